"""The moves. Each has a file with one function of the same signature, and this one picks a move.

    propose(arrays, state, controls, threshold) -> Proposal

A move only proposes: it fills `State.block`, `State.chain` and `State.cycle_ends`, and changes
nothing else but scratch space. The kernel then costs each cycle exactly and checks every rule, so a
move may guess. `threshold` is the most that the kernel will accept, and a move may ignore it.

    random_exchange.py  two drivers exchange a random block of days
    best_exchange.py    two drivers exchange the best of thousands of sets of days
    assignment.py       a window of days is dealt again among many drivers

They share `choices.py`, which picks lines, days and layers, and `estimates.py`, which guesses at
costs. docs/search.md shows how to add a move.
"""

from roster_core.solving.model.arrays import Arrays
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.moves import assignment, best_exchange, random_exchange
from roster_core.solving.search.primitives import uniform
from roster_core.solving.search.terms import Controls, Proposal, State


@compiled
def propose(arrays: Arrays, state: State, controls: Controls, threshold: float) -> Proposal:
    draw = uniform(state)
    if draw < controls.assignment:
        return assignment.propose(arrays, state, controls, threshold)
    draw -= controls.assignment
    if draw < controls.best_exchange:
        return best_exchange.propose(arrays, state, controls, threshold)
    return random_exchange.propose(arrays, state, controls, threshold)
