"""The assignment move: a window of days is dealt again among many drivers at once.

This is the stochastic decomposition that the study cites. The days are split into the window and
the rest, and an assignment problem rejoins the parts. Its solution is a permutation, whose cycles
the kernel then tries one by one. A cycle of many drivers can gain where no exchange of two would.
"""

import math

import numpy as np
from numba import objmode
from scipy.optimize import linear_sum_assignment

from roster_core.solving.model.arrays import Arrays, Floats, Ints
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.moves import estimates
from roster_core.solving.search.moves.choices import Frame, pick_frame
from roster_core.solving.search.moves.window import Window, cost_matrix, pick_window
from roster_core.solving.search.params import PROPOSALS
from roster_core.solving.search.primitives import bit_range, exponential, lowest_bit
from roster_core.solving.search.terms import ROW, Controls, Proposal, State


@compiled
def propose(arrays: Arrays, state: State, controls: Controls, threshold: float) -> Proposal:
    frame = pick_frame(arrays, state, 0, arrays.layers)
    window = pick_window(arrays, state, controls, frame)
    cost = cost_matrix(arrays, state, controls, frame, window)
    movable = _rule_out(arrays, state, controls, frame, window, cost)
    cycles = _list_cycles(state, window.group, movable, _solve(cost, movable))
    for day in range(window.first, window.last):
        state.block[day - window.first] = day
    return Proposal(0, arrays.layers, window.last - window.first, cycles, max(1, len(cost)))


@compiled
def _rule_out(
    arrays: Arrays, state: State, controls: Controls, frame: Frame, window: Window, cost: Floats
) -> Ints:
    """Make each hopeless or forbidden entry infinite, and add the weekends to the others.

    Returns the members who could both take another's window and give theirs away.
    """
    group, size = window.group, len(window.group)
    days = bit_range(window.first - frame.first, window.last - frame.first)
    weight = estimates.join_weights(arrays, controls, frame).comfort
    works = np.empty(size, np.int64)
    takes, gives = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for member in range(size):
        works[member] = estimates.working_days(state, frame, group[member])
    for taker in range(size):
        driver, old, staying = group[taker], int(works[taker]), cost[taker, taker]
        hopeless = np.float32(staying + PROPOSALS.hopeless * controls.temperature)
        cost[taker, taker] = math.inf
        for row in range(cost.shape[1] // ROW):
            hopeful = _keep_hopeful(cost, taker, row, hopeless)
            while hopeful:
                giver = row * ROW + lowest_bit(hopeful)
                hopeful &= hopeful - 1
                if giver >= size:
                    break
                new, added = (old & ~days) | (int(works[giver]) & days), 0.0
                if new != old:
                    added = estimates.other_days_cost(
                        arrays, state, frame, driver, old, new, weight
                    )
                # Two who are both off throughout the window have nothing to exchange.
                refused = estimates.refused_days(arrays, state, frame, driver, group[giver])
                is_open = (added < math.inf) & (refused & days == 0) & ((old | new) & days != 0)
                cost[taker, giver] += added if is_open else math.inf
                takes[taker], gives[giver] = takes[taker] | is_open, gives[giver] | is_open
        noise = PROPOSALS.restlessness * controls.temperature * exponential(state)
        cost[taker, taker] = staying + noise
    movable, count = np.empty(size, np.int64), 0
    for member in range(size):
        movable[count] = member
        count += takes[member] & gives[member]
    return movable[:count]


@compiled
def _keep_hopeful(cost: Floats, taker: int, row: int, hopeless: np.float32) -> int:
    """Make the dearer of a row of entries infinite, and return the mask of the others."""
    hopeful, first = 0, max(0, row * ROW)
    for place in range(ROW):
        entry = cost[taker, first + place]
        hopeful |= int(entry <= hopeless) << place
        cost[taker, first + place] = entry if entry <= hopeless else np.float32(math.inf)
    return hopeful


@compiled
def _solve(cost: Floats, movable: Ints) -> Ints:
    """For each of the movable members, the place among them of the one whose window they take."""
    matrix = np.empty((len(movable), len(movable)))
    for taker in range(len(movable)):
        for giver in range(len(movable)):
            matrix[taker, giver] = cost[movable[taker], movable[giver]]
    # The block runs in the interpreter, where SciPy can be called.
    with objmode(givers="int64[::1]"):
        givers: Ints = linear_sum_assignment(matrix)[1]
    return givers


@compiled
def _list_cycles(state: State, group: Ints, movable: Ints, givers: Ints) -> int:
    """Write the permutation's cycles into the state, and count them. `givers` is used up."""
    cycles = length = 0
    for first in range(len(movable)):
        if givers[first] == first:
            continue
        place = first
        while givers[place] != place:
            state.chain[length], length = group[movable[place]], length + 1
            following = givers[place]
            givers[place], place = place, following
        state.cycle_ends[cycles], cycles = length, cycles + 1
    return cycles
