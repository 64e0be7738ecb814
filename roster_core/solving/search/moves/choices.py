"""Picking what a move works on: a frame of days and layers, and a pair of lines."""

from typing import NamedTuple

from roster_core.solving.model.arrays import Arrays
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.params import PROPOSALS
from roster_core.solving.search.primitives import below, uniform
from roster_core.solving.search.terms import CUTS, Controls, Proposal, State


class Frame(NamedTuple):
    """Days `first` up to `last`, in layers `low` up to `high`. Masks count days from `first`."""

    first: int
    last: int
    low: int
    high: int


class Pair(NamedTuple):
    """Two lines that may exchange days of a frame."""

    one: int
    other: int
    frame: Frame


@compiled
def pick_frame(arrays: Arrays, state: State, low: int, high: int) -> Frame:
    # Until the scenario is known, the layers can only move together.
    earliest, length = arrays.known_days * (high - low < arrays.layers), CUTS - 1
    # A frame that overhangs is pushed back in, so that the first and last days have their turn.
    first = min(arrays.days - length, below(state, arrays.days + length) - length)
    first = max(earliest, first)
    return Frame(first, min(arrays.days, first + length), low, high)


@compiled
def pick_pair(arrays: Arrays, state: State, controls: Controls) -> Pair:
    """The first line is mostly one in focus. Its partner is mostly near it in the team's order."""
    needy, place = state.focus[below(state, controls.focus)], below(state, controls.members)
    place = needy if (uniform(state) < PROPOSALS.focused) & (controls.focus > 0) else place
    # The square makes most steps short, and leaves every step possible.
    step = 1 + int(uniform(state) ** 2 * controls.members / 2)
    partner = (place + step * (2 * below(state, 2) - 1)) % controls.members
    low, high = _pick_layers(arrays, state, controls)
    return Pair(state.members[place], state.members[partner], pick_frame(arrays, state, low, high))


@compiled
def exchange_of(state: State, pair: Pair, days: int) -> Proposal:
    """The proposal that the pair exchange `State.block[:days]`. With no days, it is empty."""
    state.chain[0], state.chain[1], state.cycle_ends[0] = pair.one, pair.other, 2
    cycles = int((days > 0) & (pair.one != pair.other))
    return Proposal(pair.frame.low, pair.frame.high, days, cycles, 1)


@compiled
def _pick_layers(arrays: Arrays, state: State, controls: Controls) -> tuple[int, int]:
    """All the open layers, one scenario, the published roster alone, or all the scenarios."""
    layers, draw = arrays.layers, uniform(state)
    scenario, is_published = 1 + below(state, layers - 1), below(state, 3) == 0
    if draw >= controls.apart:
        return controls.first_layer, layers
    if draw < controls.apart * controls.single:
        return scenario, scenario + 1
    return (0, 1) if is_published & (controls.first_layer == 0) else (1, layers)
