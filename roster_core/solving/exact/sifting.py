"""Solving a large pairing model through the few pairs that can matter.

Prices on the cover constraints give a lower bound, and for each pair the least that using it
would add. A pair that adds more than the gap to a known roster is in no better roster, so
CBC's optimum over the remaining pairs is the optimum over all.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import mip
import numpy as np
from scipy.optimize import linear_sum_assignment

from roster_core.solving.arrays import Bools, Floats, Ints
from roster_core.solving.exact.cbc import optimise
from roster_core.solving.exact.pairing import PairingModel, Weekend

# Up to this many pairs, CBC takes the whole model.
SMALL = 400
PAIRS_PER_DUTY = 6


class Pairings(NamedTuple):
    """With no `pairs`, `proved` means that none exist."""

    pairs: list[Ints] | None
    proved: bool
    bound: float


def best_pairings(
    weekend: Weekend, deadline: float, interim: Callable[[Pairings], None]
) -> Pairings:
    possible = np.isfinite(weekend.cost)
    start = [_assign(weekend, layer, weekend.cost[layer]) for layer in range(len(possible))]
    if any(pairs is None for pairs in start):
        return Pairings(None, True, 0.0)
    known = [pairs for pairs in start if pairs is not None]
    interim(Pairings(known, False, 0.0))
    allowed, bound, extra = possible, 0.0, np.zeros_like(weekend.cost)
    if possible.sum() > SMALL:
        allowed = possible & _promising(weekend, known)
        bound, extra = _price_out(weekend, allowed, deadline)
        interim(Pairings(known, False, bound))
        allowed = _marked(weekend, known) & possible | (extra <= 1e-6)
    while True:
        built = PairingModel(weekend, allowed)
        found, proved = optimise(built.model, deadline)
        if not found:
            return Pairings(known, False, bound)
        known, value = built.chosen(), built.model.objective_value + built.constant
        missing = possible & ~allowed & (extra < value - bound - 1e-7)
        if not (proved and missing.any()):
            return Pairings(known, proved, value if proved else bound)
        interim(Pairings(known, False, bound))
        # Widen by steps, since a better roster usually closes most of the gap.
        limit = np.sort(extra[missing])[: max(SMALL, allowed.sum())][-1]
        allowed = allowed | (missing & (extra <= limit))


def _assign(weekend: Weekend, layer: int, cost: Floats) -> Ints | None:
    first, second = (np.repeat(np.arange(day.shape[1]), day[layer]) for day in weekend.wanted)
    try:
        rows, columns = linear_sum_assignment(cost[np.ix_(first, second)])
    except ValueError:
        return None
    return np.stack([first[rows], second[columns]], axis=1)


def _marked(weekend: Weekend, pairings: list[Ints]) -> Bools:
    marked = np.zeros(weekend.cost.shape[1:], bool)
    for pairs in pairings:
        marked[pairs[:, 0], pairs[:, 1]] = True
    return marked


def _promising(weekend: Weekend, own: list[Ints]) -> Bools:
    """The pairs that are best for some mixture of the layers."""
    generator, pairings = np.random.default_rng(0), list(own)
    for _ in range(4 * PAIRS_PER_DUTY if len(own) > 1 else 0):
        shares = generator.dirichlet(np.ones(len(own))) + 1e-9
        pairs = _assign(weekend, 0, np.tensordot(shares, weekend.cost, 1))
        pairings += [] if pairs is None else [pairs]
    return _marked(weekend, pairings)


def _price_out(weekend: Weekend, allowed: Bools, deadline: float) -> tuple[float, Floats]:
    """Column generation on the linear relaxation: the bound, and what each pair would add."""
    best = (0.0, np.where(np.isfinite(weekend.cost), 0.0, np.inf))
    while time.monotonic() < deadline:
        built = PairingModel(weekend, allowed, relaxed=True)
        if built.model.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
            break
        duals: list[Floats] = [np.zeros(day.shape) for day in weekend.wanted]
        for (layer, day, slot), constraint in built.cover.items():
            duals[day][layer, slot] = constraint.pi
        bound, extra, gain = _lagrangian(weekend, duals, built.constant)
        best = max(best, (bound, extra), key=lambda entry: entry[0])
        gain[allowed.any(axis=0)] = 0
        if gain.max() < 1e-7:
            break
        ranks = np.argsort(np.argsort(-gain, axis=1), axis=1)
        allowed = allowed | (gain > 1e-7) & (ranks < PAIRS_PER_DUTY) & np.isfinite(weekend.cost)
    return best


def _lagrangian(
    weekend: Weekend, duals: list[Floats], constant: float
) -> tuple[float, Floats, Floats]:
    """Valid for any duals: without the cover constraints, each pair is decided by itself."""
    first, second = weekend.wanted
    reduced = weekend.cost - duals[0][:, :, None] - duals[1][:, None, :]
    alone, kept = reduced[1:], reduced[1:] - weekend.prices[1:, None, None]
    without_x = np.minimum(0, alone).sum(axis=0)
    with_x = reduced[0] + np.minimum(0, kept).sum(axis=0)
    least = np.minimum(with_x, without_x)
    most_drivers = np.minimum.outer(first.max(axis=0), second.max(axis=0))
    bound = constant + (duals[0] * first).sum() + (duals[1] * second).sum()
    with_y = np.minimum(with_x + np.maximum(0, kept), without_x + np.maximum(0, alone))
    extra = np.concatenate([with_x[None], with_y]) - least
    return float(bound + (least * most_drivers).sum()), extra, -least
