"""The best exchange between two drivers, out of thousands.

Evening out several periods at once needs a rare combination of days, which chance would not find.
So the two lines are cut into *pieces*, where `cuts.py` finds that cheap, and `subsets.py` costs
every set of pieces.

If one driver gains g minutes from the other, their two squares are u (apart + g)² plus a constant,
where u is their urgencies together. Gains are scaled by the root of all the weights of that term.
So a set costs Σ over layers of (apart + its pieces' gains)², plus its cuts and changeovers.
"""

import math

from roster_core.solving.model.arrays import Arrays
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.moves import cuts, estimates, subsets
from roster_core.solving.search.moves.choices import Pair, exchange_of, pick_pair
from roster_core.solving.search.primitives import bit_range, lowest_bit
from roster_core.solving.search.terms import LOW, Controls, Proposal, State


@compiled
def propose(arrays: Arrays, state: State, controls: Controls, threshold: float) -> Proposal:
    pair, size = pick_pair(arrays, state, controls), 0
    have_shares = min(state.urgency[pair.one], state.urgency[pair.other]) > 0
    # The changeovers that a change to the published roster alone would cause are not estimated.
    if have_shares & (pair.one != pair.other) & (pair.frame.high > min(1, arrays.layers - 1)):
        cuts.fill_cut_costs(arrays, state, controls, pair)
        count = _fill_pieces(arrays, state, controls, pair, cuts.choose_cuts(state, controls, pair))
        lowest = _fill_gains(arrays, state, controls, pair, count) + threshold
        subsets.add_up(state, count)
        days = _best_days(arrays, state, controls, pair, count, lowest)
        while days:
            state.block[size] = pair.frame.first + lowest_bit(days)
            days, size = days & (days - 1), size + 1
    return exchange_of(state, pair, size)


@compiled
def _fill_pieces(arrays: Arrays, state: State, controls: Controls, pair: Pair, chosen: int) -> int:
    """Fill `pieces` with those between the chosen cuts that both may take, and count them."""
    pieces, cut_costs, count, adjoins = state.pieces, state.cut_costs, 0, False
    refused = estimates.refused_days(arrays, state, pair.frame, pair.one, pair.other)
    refused |= estimates.refused_days(arrays, state, pair.frame, pair.other, pair.one)
    while chosen & (chosen - 1):
        begin = lowest_bit(chosen)
        chosen &= chosen - 1
        end, piece = lowest_bit(chosen), pieces[count]
        piece["first"], piece["last"] = pair.frame.first + begin, pair.frame.first + end
        piece["cost"] = cut_costs[begin] + cut_costs[end]
        piece["saving"] = 2 * cut_costs[begin] * adjoins
        adjoins = not refused & bit_range(begin, end)
        count += int(adjoins)
    for number in range(count if pair.frame.low > 0 else 0):
        first, last = pieces[number]["first"], pieces[number]["last"]
        pieces[number]["cost"] += controls.changeover * _changeovers(
            arrays, state, pair, first, last
        )
    return count


@compiled
def _changeovers(arrays: Arrays, state: State, pair: Pair, first: int, last: int) -> float:
    """The expected changeovers that exchanging these days would add, if no request excuses any."""
    lines, one, other, added = state.lines, pair.one, pair.other, 0.0
    for layer in range(pair.frame.low, pair.frame.high):
        for day in range(first, last):
            cell = layer * arrays.days + day
            mine, theirs = lines[one, cell], lines[other, cell]
            kept = int(mine == lines[one, day]) + int(theirs == lines[other, day])
            restored = int(theirs == lines[one, day]) + int(mine == lines[other, day])
            added += arrays.weight[layer] * (kept - restored)
    return added


@compiled
def _fill_gains(arrays: Arrays, state: State, controls: Controls, pair: Pair, count: int) -> float:
    """Fill `gains`, with `apart` as those of the empty set. Returns what that set costs."""
    one, other, frame = pair
    pieces, gains, unchanged = state.pieces, state.gains, 0.0
    mine, theirs = state.urgency[one], state.urgency[other]
    for layer in range(arrays.layers):
        scale = math.sqrt(controls.evenness * arrays.weight[layer] * (mine + theirs))
        apart = mine * state.distance[one, layer] - theirs * state.distance[other, layer]
        apart = state.high_sets[0, layer] = apart * scale / (mine + theirs)
        unchanged += apart * apart
        # With a cumulative balance, the published roster's minutes count in each scenario too.
        worked = scale * arrays.cycles[layer] * (frame.low <= layer < frame.high)
        carried = scale * arrays.carry * (frame.low == 0) * (layer > 0)
        for number in range(count):
            first, last = pieces[number]["first"], pieces[number]["last"]
            gains[layer, number] = worked * _minutes_gained(state, pair, layer, first, last)
            if carried:
                gains[layer, number] += carried * _minutes_gained(state, pair, 0, first, last)
    return unchanged


@compiled
def _minutes_gained(state: State, pair: Pair, layer: int, first: int, last: int) -> float:
    taken = estimates.minutes_between(state, pair.other, layer, first, last)
    return taken - estimates.minutes_between(state, pair.one, layer, first, last)


@compiled
def _best_days(
    arrays: Arrays, state: State, controls: Controls, pair: Pair, count: int, lowest: float
) -> int:
    """The mask of the days in the cheapest set that costs less than `lowest`, or none."""
    one, other, frame = pair
    mine = estimates.working_days(state, frame, one)
    theirs = estimates.working_days(state, frame, other)
    weight, best = estimates.join_weights(arrays, controls, frame).comfort, 0
    for high_set in range(1 << max(0, count - LOW)):
        places = subsets.cheaper_than(state, high_set, lowest)
        while places:
            place = lowest_bit(places)
            places &= places - 1
            chosen, cost = high_set << LOW | place, subsets.cost_of(state, high_set, place)
            # Exchanging whole lines would often look best, and changes nothing between equals.
            if cost < lowest and 0 < chosen < bit_range(0, count):
                days = _days_in(state, chosen, frame.first)
                moved = days & (mine ^ theirs)
                for side in range(2 if moved else 0):
                    driver, old = (other, theirs) if side else (one, mine)
                    new = old ^ moved
                    cost += estimates.other_days_cost(
                        arrays, state, frame, driver, old, new, weight
                    )
                if cost < lowest:
                    best, lowest = days, cost
    return best


@compiled
def _days_in(state: State, chosen: int, first: int) -> int:
    pieces, days = state.pieces, 0
    while chosen:
        piece = pieces[lowest_bit(chosen)]
        days |= bit_range(int(piece["first"]) - first, int(piece["last"]) - first)
        chosen &= chosen - 1
    return days
