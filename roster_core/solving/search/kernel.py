"""The search's inner loop, compiled by Numba: propose, cost, and accept by the Metropolis rule.

A proposal only passes duties round, so it keeps every duty covered. Each of its cycles is costed
from the cheapest term to the dearest, and dropped as soon as it cannot be accepted. That way the
rules are rarely read at all.
"""

import math

from roster_core.solving.model.arrays import Arrays
from roster_core.solving.search import deltas, terms, updates
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.moves import propose
from roster_core.solving.search.primitives import exponential
from roster_core.solving.search.terms import BREACH, CHANGEOVERS, DISCOMFORT, Controls, Cycle, State


def run_moves(arrays: Arrays, state: State, controls: Controls, moves: int) -> int:
    """Make about `moves` moves. Returns how many were made."""
    updates.find_holders(arrays, state, controls)
    made = 0
    while made < moves and not (controls.until_lawful and state.tally[BREACH] == 0):
        # The most that may be accepted is drawn first, so that a move need not propose more.
        threshold = controls.temperature * exponential(state)
        proposal = propose(arrays, state, controls, threshold)
        begin = 0
        for number in range(proposal.cycles):
            end = state.cycle_ends[number]
            cycle = Cycle(proposal.low, proposal.high, proposal.days, begin, end)
            # A cycle of k lines does the work of k − 1 exchanges, and may cost as much.
            slack = threshold * (end - begin - 1)
            slack -= controls.evenness * deltas.evenness_change(arrays, state, cycle)
            if (
                (slack + controls.comfort_reach >= 0 or _may_mend(arrays, state, cycle))
                and deltas.may_pass_round(arrays, state, cycle)
                and _pass_round_within(arrays, state, controls, cycle, slack)
            ):
                updates.commit(arrays, state, cycle)
            begin = end
        made += proposal.effort
    return made


@compiled
def _may_mend(arrays: Arrays, state: State, cycle: Cycle) -> bool:
    """Whether the cycle might gain in something other than evenness and comfort."""
    may_take_back = (cycle.high - cycle.low < arrays.layers) & (state.tally[CHANGEOVERS] > 1e-9)
    return bool(may_take_back | (arrays.ring > 0) | (not deltas.is_ordinary(state, cycle)))


@compiled
def _pass_round_within(
    arrays: Arrays, state: State, controls: Controls, cycle: Cycle, slack: float
) -> bool:
    """Make the change and cost it exactly, into `State.change`. Undo it if it exceeds `slack`."""
    change = state.change
    slack -= (
        controls.uncovered * change[terms.UNCOVERED]
        + controls.open_standby * change[terms.OPEN_STANDBY]
    )
    slack -= controls.called_in * change[terms.CALLED_IN]
    edges = deltas.find_edges(arrays, state, cycle)
    touched = deltas.find_touched(arrays, state, cycle)
    change[BREACH] = change[CHANGEOVERS] = change[DISCOMFORT] = 0
    # The same sums are taken before (−1) and after (+1).
    for sign in state.signs:
        if arrays.layers > 1:
            change[CHANGEOVERS] += sign * deltas.expected_changeovers(arrays, state, cycle)
        if controls.comfort > 0:
            change[DISCOMFORT] += sign * deltas.discomfort(arrays, state, cycle, edges, touched)
        if sign > 0:
            slack -= _cost_of_changeovers(state, controls) + controls.comfort * change[DISCOMFORT]
        deltas.add_breaches(arrays, state, cycle, edges, touched, sign, slack / controls.breach)
        if sign < 0 or slack < controls.breach * change[BREACH]:
            updates.pass_round(arrays, state, cycle, sign > 0)
    accepted = slack >= controls.breach * change[BREACH]
    for index in range(touched if accepted else 0):
        state.breach[state.touched[index]] += state.breach_change[index]
    return bool(accepted)


@compiled
def _cost_of_changeovers(state: State, controls: Controls) -> float:
    # Probabilities that cancel leave a rounding error, which a very high price would magnify.
    added = state.change[CHANGEOVERS] if abs(state.change[CHANGEOVERS]) > 1e-12 else 0.0
    state.change[CHANGEOVERS] = added
    too_many = (added > 0) & (state.tally[CHANGEOVERS] + added > controls.most_changeovers)
    return math.inf if too_many else float(controls.changeover * added)
