"""Quick guesses at what a line would cost, by which a move chooses among many candidates.

They cover only the terms and rules that decide most choices. The kernel costs the chosen one
exactly, so a wrong guess wastes a move and does no other harm. They read `State.traits` in 32 bits
and without branches, so that a loop over them becomes a few vector instructions.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from roster_core.solving.model import costs
from roster_core.solving.model.arrays import Arrays, Floats
from roster_core.solving.search import terms
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.moves.choices import Frame
from roster_core.solving.search.primitives import bit_range, count_bits, lowest_bit
from roster_core.solving.search.terms import MARGIN, NAME, START, WORKED, Controls, State


class Side(NamedTuple):
    """One side of a join between two days: the day at the join, and the name on the day beyond."""

    name: Any
    start: Any
    name_beyond: Any


class Weights(NamedTuple):
    """What comfort weighs in all of a frame's layers together, and three of its terms with it."""

    comfort: float
    same_duty: Any
    steady_starts: Any
    days_off_together: Any


@compiled
def join_weights(arrays: Arrays, controls: Controls, frame: Frame) -> Weights:
    weight, each = 0.0, arrays.comfort
    for layer in range(frame.low, frame.high):
        weight += controls.comfort * arrays.weight[layer]
    same, steady = np.float32(weight * each.same_duty), np.float32(weight * each.steady_starts)
    return Weights(weight, same, steady, np.float32(weight * each.days_off_together))


@compiled
def sides_of(traits: Floats, line: int, layer: int, day: int) -> tuple[Side, Side]:
    """The two sides of the join before a day."""
    at = MARGIN + day
    name_before, name_after = traits[line, layer, NAME, at - 2], traits[line, layer, NAME, at + 1]
    return (
        Side(traits[line, layer, NAME, at - 1], traits[line, layer, START, at - 1], name_before),
        Side(traits[line, layer, NAME, at], traits[line, layer, START, at], name_after),
    )


@compiled
def join_cost(weights: Weights, counts_change: Any, before: Side, after: Side) -> Any:
    """The discomfort of one day following another, as in `costs.sequence_discomfort`."""
    zero, untimed = np.float32(0), np.float32(terms.UNTIMED)
    is_timed = (before.start < untimed) & (after.start < untimed)
    changes = (before.name > zero) & (after.name > zero) & (before.name != after.name)
    lone_before = (before.name == zero) & (before.name_beyond != zero) & (after.name != zero)
    lone_after = (after.name == zero) & (after.name_beyond != zero) & (before.name != zero)
    return (
        (weights.steady_starts * abs(after.start - before.start) if is_timed else zero)
        + (weights.same_duty * counts_change if changes else zero)
        + (weights.days_off_together if lone_before | lone_after else zero)
    )


@compiled
def minutes_between(state: State, line: int, layer: int, first: int, last: int) -> float:
    before = state.traits[line, layer, WORKED, MARGIN + first]
    return float(state.traits[line, layer, WORKED, MARGIN + last] - before)


@compiled
def working_days(state: State, frame: Frame, line: int) -> int:
    """The mask of the days on which the line has a duty."""
    traits, first, days = state.traits, MARGIN + max(0, frame.first), 0
    for day in range(terms.CUTS):
        days |= int(traits[line, frame.low, NAME, first + day] != np.float32(0)) << day
    return days & bit_range(0, frame.last - frame.first)


@compiled
def other_days_cost(
    arrays: Arrays, state: State, frame: Frame, driver: int, old: int, new: int, weight: float
) -> float:
    """What it adds to work on the days `new` in place of `old`: infinity if they are too many."""
    caps, too_many = state.day_caps, False
    for cap in range(caps.shape[2]):
        too_many |= count_bits(new & int(caps[frame.first, 0, cap])) > caps[frame.first, 1, cap]
    weekend, before = int(state.weekends[frame.first % 7]), state.weekend_days[driver, frame.low]
    after = before + count_bits(new & weekend) - count_bits(old & weekend)
    unfair = costs.weekend_discomfort(arrays, driver, frame.low, after)
    unfair -= costs.weekend_discomfort(arrays, driver, frame.low, before)
    return math.inf if too_many else float(weight * unfair)


@compiled
def refused_days(arrays: Arrays, state: State, frame: Frame, taker: int, giver: int) -> int:
    """The mask of the days on which a driver may not take what another line has."""
    first, refused = frame.low * arrays.days + frame.first, 0
    days = int(state.restricted_days[taker, frame.first]) & bit_range(0, frame.last - frame.first)
    while days:
        day = lowest_bit(days)
        days &= days - 1
        slot = state.lines[giver, first + day]
        refused |= int(costs.refuses(arrays, taker, first + day, slot)) << day
    return refused
