"""The random exchange: two lines exchange a run of days.

It is the cheapest move, and the only one that opens and covers duties or calls in a spare.
"""

from roster_core.solving.model.arrays import Arrays
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.moves.choices import exchange_of, pick_pair
from roster_core.solving.search.primitives import below, uniform
from roster_core.solving.search.terms import Controls, Proposal, State


@compiled
def propose(arrays: Arrays, state: State, controls: Controls, threshold: float) -> Proposal:
    pair = pick_pair(arrays, state, controls)
    days = pair.frame.last - pair.frame.first
    # A fourth power makes most runs short: in a month, four in ten are of one day.
    length = 1 + int(days * uniform(state) ** 4)
    begin = below(state, days + length - 1) - length + 1
    begin, end = max(0, begin), min(days, begin + length)
    for index in range(end - begin):
        state.block[index] = pair.frame.first + begin + index
    return exchange_of(state, pair, end - begin)
