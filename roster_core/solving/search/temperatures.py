"""Measuring a problem's temperatures from the cost of moves, so that they suit any weights."""

import numpy as np

from roster_core.solving.model.arrays import MINUTES, Arrays, Ints
from roster_core.solving.model.line_costs import discomfort
from roster_core.solving.search import params


def comfort_unit(arrays: Arrays, lines: Ints, generator: np.random.Generator) -> float:
    """What a cheap move costs in comfort: the mean of the cheapest sampled moves that lose any.

    In each of them, two drivers exchange everything from one day on. Only cheap moves are ever
    accepted, so one term with a very high weight hardly raises this, and does not melt the others.
    """
    if not any(arrays.comfort):
        return 0.0
    samples = min(params.COOLING.sampled_cells // arrays.days, arrays.drivers**2 * arrays.days)
    one, other = generator.integers(arrays.drivers, size=(2, samples))
    read = lines[: arrays.drivers, : None if arrays.ring else arrays.days]
    days = np.arange(read.shape[1]) % arrays.days
    moved = days >= generator.integers(arrays.days, size=(samples, 1))
    before, added = discomfort(arrays, np.arange(arrays.drivers), read, 0), np.zeros(samples)
    for taker, giver in ((one, other), (other, one)):
        added += discomfort(arrays, taker, np.where(moved, read[giver], read[taker]), 0)
        added -= before[taker]
    uphill = np.sort(added[added > 1e-6]) * arrays.weight.sum()
    cheapest = uphill[: 1 + int(params.COOLING.cheap_share * len(uphill))]
    return float(cheapest.mean()) if len(cheapest) else params.COOLING.cold


def whole_duty_cost(arrays: Arrays) -> float:
    """What it costs a driver on their fair share to gain or lose a duty of the usual length."""
    minutes = arrays.amounts[MINUTES]
    return float(np.mean(minutes[minutes > 0] ** 2.0)) if minutes.any() else params.COOLING.cold
