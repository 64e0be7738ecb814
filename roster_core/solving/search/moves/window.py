"""The assignment move's window of days, and what each driver would cost with each other's."""

from typing import NamedTuple

import numpy as np

from roster_core.solving.model.arrays import Arrays, Floats, Ints
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.moves import estimates
from roster_core.solving.search.moves.choices import Frame
from roster_core.solving.search.moves.estimates import Side, join_cost
from roster_core.solving.search.params import PENALTIES, PROPOSALS
from roster_core.solving.search.primitives import below
from roster_core.solving.search.terms import END, MARGIN, ROW, UNTIMED, Controls, State

# The sides of the two joins, in the order of their days.
BEFORE, OPENING, CLOSING, AFTER = range(4)


class Window(NamedTuple):
    """Days `first` up to `last`, and what each member of a group of drivers has there.

    The tables are padded to whole rows of `ROW` members, for the sake of vector instructions.
    """

    first: int
    last: int
    group: Ints
    minutes: Floats  # layer, member: what the window adds to the member's total
    sides: Floats  # side, field of `Side`, member
    ends: Floats  # join, member: the latest end in any layer, on the day before the join


@compiled
def pick_window(arrays: Arrays, state: State, controls: Controls, frame: Frame) -> Window:
    """A window of any length. It may overhang the frame, so it often reaches one end."""
    days = frame.last - frame.first
    length = 1 + below(state, days - 1)
    first = frame.first + below(state, days + length - 1) - length + 1
    first, last = max(frame.first, first), min(frame.last, first + length)

    group, size = np.empty(min(controls.members, PROPOSALS.group), np.int64), 0
    skipped = below(state, controls.members)
    for place in range(skipped, skipped + len(group)):
        group[size] = state.members[place % controls.members]
        size += int(state.urgency[group[size]] > 0)

    width, traits = -(-size // ROW) * ROW, state.traits
    minutes = np.zeros((arrays.layers, width), np.float32)
    sides, ends = np.zeros((4, 3, width), np.float32), np.zeros((2, width), np.float32)
    for member in range(size):
        driver, carried = group[member], 0.0
        for layer in range(arrays.layers):
            worked = estimates.minutes_between(state, driver, layer, first, last)
            minutes[layer, member] = arrays.cycles[layer] * worked + carried
            carried = carried if layer else arrays.carry * worked
        for join, day in enumerate((first, last)):
            eve, morning = estimates.sides_of(traits, driver, 0, day)
            for field in range(3):
                sides[2 * join, field, member] = eve[field]
                sides[2 * join + 1, field, member] = morning[field]
            latest = np.float32(-UNTIMED)
            for layer in range(arrays.layers):
                latest = max(latest, traits[driver, layer, END, MARGIN + day - 1])
            ends[join, member] = latest
    return Window(first, last, group[:size], minutes, sides, ends)


@compiled
def cost_matrix(
    arrays: Arrays, state: State, controls: Controls, frame: Frame, window: Window
) -> Floats:
    """By taker and giver: the taker's unevenness, and the discomfort and rest at both joins."""
    first, last, group, minutes, sides, ends = window
    weights = estimates.join_weights(arrays, controls, frame)
    counts_first, counts_last = state.counts_changes[first], state.counts_changes[last]
    short_rest = np.float32(controls.breach * PENALTIES.failed_check)
    cost = np.empty((len(group), minutes.shape[1]), np.float32)
    for taker in range(len(group)):
        driver, before, after = (
            group[taker],
            _side(sides, BEFORE, taker),
            _side(sides, AFTER, taker),
        )
        earliest = ends[0, taker] + state.least_gap[0, first]
        latest = after.start - state.least_gap[0, last]
        for giver in range(cost.shape[1]):
            opening, closing = _side(sides, OPENING, giver), _side(sides, CLOSING, giver)
            is_short = (opening.start < earliest) | (ends[1, giver] > latest)
            joins = join_cost(weights, counts_first, before, opening)
            joins += join_cost(weights, counts_last, closing, after)
            cost[taker, giver] = joins + (short_rest if is_short else np.float32(0))
        for layer in range(arrays.layers):
            weight = np.float32(controls.evenness * arrays.weight[layer] * state.urgency[driver])
            without_window = np.float32(state.distance[driver, layer] - minutes[layer, taker])
            for giver in range(cost.shape[1]):
                distance = without_window + minutes[layer, giver]
                cost[taker, giver] += weight * distance * distance
    return cost


@compiled
def _side(sides: Floats, side: int, member: int) -> Side:
    return Side(sides[side, 0, member], sides[side, 1, member], sides[side, 2, member])
