"""Where two lines could cross over at little cost, such as beside days off.

Cut n lies just before day n of the pair's frame.
"""

import math

import numpy as np

from roster_core.solving.model.arrays import Arrays
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.moves.choices import Pair
from roster_core.solving.search.moves.estimates import join_cost, join_weights, sides_of
from roster_core.solving.search.primitives import below, bit_range, lowest_bit, uniform
from roster_core.solving.search.terms import CUTS, END, MARGIN, NAME, START, Controls, State


@compiled
def fill_cut_costs(arrays: Arrays, state: State, controls: Controls, pair: Pair) -> None:
    """Fill `cut_costs` with the discomfort that each cut adds, or infinity if it takes a rest."""
    one, other, frame = pair
    traits, cost, gaps = state.traits, state.cut_costs, state.least_gap
    weights, counted = join_weights(arrays, controls, frame), state.counts_changes
    # The compiler vectorises a loop only if it can tell that no index is negative.
    first = max(0, frame.first)
    for cut in range(CUTS):
        my_eve, my_day = sides_of(traits, one, frame.low, first + cut)
        their_eve, their_day = sides_of(traits, other, frame.low, first + cut)
        counts = counted[first + cut]
        cost[cut] = (
            join_cost(weights, counts, my_eve, their_day)
            + join_cost(weights, counts, their_eve, my_day)
            - join_cost(weights, counts, my_eve, my_day)
            - join_cost(weights, counts, their_eve, their_day)
        )
    for layer in range(frame.low, frame.high):
        for cut in range(CUTS):
            day, gap = MARGIN + first + cut, gaps[layer, first + cut]
            mine = traits[other, layer, START, day] - traits[one, layer, END, day - 1]
            theirs = traits[one, layer, START, day] - traits[other, layer, END, day - 1]
            cost[cut] = np.float32(math.inf) if (mine < gap) | (theirs < gap) else cost[cut]


@compiled
def choose_cuts(state: State, controls: Controls, pair: Pair) -> int:
    """A mask of the cuts that might pay. Around days that are alike, only the cheapest counts."""
    one, other, frame = pair
    traits, cost, first = state.traits, state.cut_costs, MARGIN + max(0, frame.first)
    urgency = max(state.urgency[one], state.urgency[other])
    dearest = np.float32(controls.dearest_cut * math.sqrt(urgency) * (0.5 + uniform(state)))
    cheap = alike = 0
    for cut in range(CUTS):
        mine = traits[one, frame.low, NAME, first + cut]
        alike |= int(mine == traits[other, frame.low, NAME, first + cut]) << cut
        cheap |= int(cost[cut] <= dearest) << cut
    cheap &= bit_range(0, frame.last - frame.first + 1)
    cuts = previous = count = 0
    while cheap:
        cut = lowest_bit(cheap)
        cheap &= cheap - 1
        if count and not bit_range(previous, cut) & ~alike:
            if cost[cut] >= cost[previous]:
                continue
            cuts, count = cuts ^ (1 << previous), count - 1
        cuts, count, previous = cuts | (1 << cut), count + 1, cut
    # Of two cuts drawn by chance the dearer goes, until few enough are left.
    for _ in range(count - controls.most_pieces - 1):
        cut, rival = _cut_from(cuts, below(state, CUTS)), _cut_from(cuts, below(state, CUTS))
        cuts ^= 1 << (cut if cost[cut] > cost[rival] else rival)
    return cuts


@compiled
def _cut_from(cuts: int, day: int) -> int:
    """The first of the cuts from a day on, or else the first of all."""
    later = cuts >> day << day
    return lowest_bit(later if later else cuts)
