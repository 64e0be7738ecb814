"""The best exchange between two drivers, out of thousands.

Evening out several periods at once needs a rare combination of days, which chance would not find.
So the two lines are cut into *pieces*, and every set of pieces is tried by meeting in the middle.
A piece is a bit mask of days, counted from `Trade.first`.

If one driver gains g minutes from the other, their squares are u (apart + g)² plus a constant,
where u is their urgencies together. Every other cost is divided by `worth`, to compare with that.
A row of `steps` or `sums` holds g for each layer, then those other costs, then the weighted sum
of g, by which the two halves meet.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from roster_core.solving import costs
from roster_core.solving.arrays import OFF, Arrays
from roster_core.solving.search.compiled import (
    CUTS,
    LENGTH,
    MARGIN,
    NAME,
    WINDOW_DAYS,
    Knobs,
    State,
    Trade,
    below,
    compiled,
    count_bits,
)
from roster_core.solving.search.cuts import choose_cuts, price_cuts


@compiled
def best_block(
    p: Arrays, s: State, k: Knobs, one: int, other: int, low: int, high: int, most: float
) -> int:
    """Fills `State.block` with days to exchange in layers `low` up to `high`. Returns how many.

    That is none if no exchange seems to cost less than `most`.
    """
    earliest = 0 if high - low == p.layers else p.known_days
    first = earliest + below(s.random, max(1, p.days - earliest - WINDOW_DAYS + 1))
    worth = k.evenness * (s.urgency[one] + s.urgency[other])
    t = Trade(one, other, low, high, first, min(p.days, first + WINDOW_DAYS), worth)
    price_cuts(p, s, k, t)
    found = _price_pieces(p, s, k, t, choose_cuts(p, s, k, t))
    days, size = _best_set(p, s, t, found, _add_up(p, s, t, found) + most / worth), 0
    while days:
        s.block[size] = first + trailing_zeros(days)
        days &= days - 1
        size += 1
    return size


@compiled
def _price_pieces(p: Arrays, s: State, k: Knobs, t: Trade, cuts: int) -> int:
    """Fills `steps` for the pieces that both may take. Returns how many.

    `shared` is what a piece saves beside the one before it, when the cut between them is not made.
    """
    found, adjoins = 0, False
    while cuts & (cuts - 1):
        begin = trailing_zeros(cuts)
        cuts &= cuts - 1
        end = trailing_zeros(cuts)
        if _refused(p, s, t, t.first + begin, t.first + end):
            adjoins = False
            continue
        carried, key = 0, 0.0
        for layer in range(p.layers):
            cell, minutes = layer * p.days + t.first, 0
            if t.low <= layer < t.high:
                minutes = _minutes_gained(s, t, cell + begin, cell + end)
            s.steps[found, layer] = p.cycles[layer] * minutes + carried
            key += p.weight[layer] * s.steps[found, layer]
            carried = carried if layer else p.carry * minutes
        cost = s.cut_cost[begin] + s.cut_cost[end] + 0.0
        if t.low > 0:
            cost += k.changeover * _changeovers(p, s, t, t.first + begin, t.first + end)
        s.steps[found, p.layers] = cost / t.worth
        s.steps[found, p.layers + 1] = key
        s.shared[found] = adjoins * 2 * s.cut_cost[begin] / t.worth
        s.pieces[found] = (1 << end) - (1 << begin)
        found += 1
        adjoins = True
    return found


@compiled
def _refused(p: Arrays, s: State, t: Trade, begin: int, end: int) -> bool:
    refused = False
    if p.restricted[t.one] or p.restricted[t.other]:
        for cell in range(t.low * p.days + begin, t.low * p.days + end):
            refused |= costs.refuses(p, t.one, cell, s.lines[t.other, cell])
            refused |= costs.refuses(p, t.other, cell, s.lines[t.one, cell])
    return refused


@compiled
def _minutes_gained(s: State, t: Trade, begin: int, end: int) -> int:
    mine = s.traits[t.one, LENGTH, MARGIN + begin :]
    theirs = s.traits[t.other, LENGTH, MARGIN + begin :]
    # Too short a loop to repay the vector code that a `range` would get.
    minutes, day = 0, np.uint64(0)
    while day != np.uint64(end - begin):
        minutes += theirs[day] - mine[day]
        day += np.uint64(1)
    return minutes


@compiled
def _changeovers(p: Arrays, s: State, t: Trade, begin: int, end: int) -> float:
    """The expected changeovers that exchanging these days would add, if no request excuses any."""
    mine, theirs, added = s.lines[t.one], s.lines[t.other], 0.0
    for layer in range(t.low, t.high):
        for day in range(begin, end):
            cell = layer * p.days + day
            kept = int(mine[cell] == mine[day]) + int(theirs[cell] == theirs[day])
            restored = int(theirs[cell] == mine[day]) + int(mine[cell] == theirs[day])
            added += p.weight[layer] * (kept - restored)
    return added


@compiled
def _add_up(p: Arrays, s: State, t: Trade, found: int) -> float:
    """Fills `sums` for every set of each half of the pieces. Returns the cost of taking none."""
    half, sums, unchanged = found // 2, s.sums, 0.0
    mine, theirs = s.urgency[t.one], s.urgency[t.other]
    for column in range(p.layers + 2):
        sums[0, 0, column] = sums[1, 0, column] = 0.0
    for layer in range(p.layers):
        apart = mine * s.distance[t.one, layer] - theirs * s.distance[t.other, layer]
        apart = sums[0, 0, layer] = apart / (mine + theirs)
        sums[0, 0, p.layers + 1] += p.weight[layer] * apart
        unchanged += p.weight[layer] * apart * apart
    for piece in range(found):
        side, known = (0, 1 << piece) if piece < half else (1, 1 << (piece - half))
        for number in range(known):
            for column in range(p.layers + 2):
                sums[side, known + number, column] = (
                    sums[side, number, column] + s.steps[piece, column]
                )
            sums[side, known + number, p.layers] -= s.shared[piece] * (2 * number >= known)
    return unchanged


@compiled
def _best_set(p: Arrays, s: State, t: Trade, found: int, lowest: float) -> int:
    """The days of the cheapest set below `lowest`.

    Each set from the first half meets only those from the second that nearly cancel its key.
    """
    half, sums, key = found // 2, s.sums, p.layers + 1
    least, span = 0.0, 1.0
    for piece in range(half, found):
        least += min(0.0, s.steps[piece, key])
        span += abs(s.steps[piece, key])
    buckets = 2 << (found - half)
    scale = buckets / span
    for bucket in range(buckets):
        s.heads[bucket] = -1
    for second in range(buckets // 2):
        bucket = int((sums[1, second, key] - least) * scale)
        s.links[second], s.heads[bucket] = s.heads[bucket], second
    mine, theirs = _working_days(p, s, t, t.one), _working_days(p, s, t, t.other)
    # Exchanging whole lines would always look best, and changes nothing between equals.
    best, everything = 0, (1 << found) - 1
    for number in range(1 << half):
        middle = min(buckets - 1, max(0, int((-sums[0, number, key] - least) * scale)))
        saved = s.shared[half] * (2 * number >= 1 << half)
        for bucket in range(max(0, middle - 1), min(buckets, middle + 2)):
            second = s.heads[bucket]
            while second >= 0:
                cost = sums[0, number, p.layers] + sums[1, second, p.layers] - saved * (second & 1)
                for layer in range(p.layers):
                    apart = sums[0, number, layer] + sums[1, second, layer]
                    cost += p.weight[layer] * apart * apart
                chosen = number | (second << half)
                if cost < lowest and 0 < chosen < everything:
                    days = _days_in(s, chosen)
                    moved = days & (mine ^ theirs)
                    if moved:
                        cost += _other_days_cost(p, s, t, t.one, mine, mine ^ moved)
                        cost += _other_days_cost(p, s, t, t.other, theirs, theirs ^ moved)
                    if cost < lowest:
                        best, lowest = days, cost
                second = s.links[second]
    return best


@compiled
def _days_in(s: State, chosen: int) -> int:
    days = 0
    while chosen:
        days |= s.pieces[trailing_zeros(chosen)]
        chosen &= chosen - 1
    return days


@compiled
def _working_days(p: Arrays, s: State, t: Trade, driver: int) -> int:
    names, days = s.traits[driver, NAME, MARGIN + t.low * p.days + t.first :], 0
    for day in range(CUTS):
        days |= int(names[day] != OFF) << day
    return days & ((1 << (t.last - t.first)) - 1)


@compiled
def _other_days_cost(p: Arrays, s: State, t: Trade, driver: int, old: int, new: int) -> float:
    """What it adds to work on the days `new`: infinite if they are too many for a rule."""
    for cap in range(len(s.day_caps)):
        shift, mask = s.day_caps[cap, 0] - t.first, s.day_caps[cap, 1]
        if abs(shift) < WINDOW_DAYS:
            days = mask << shift if shift >= 0 else mask >> -shift
            if count_bits(new & days) > s.day_caps[cap, 2]:
                return math.inf
    weekend, before = s.weekends[t.first % 7], s.weekend[driver, t.low]
    after = before + count_bits(new & weekend) - count_bits(old & weekend)
    unfair = costs.weekend_discomfort(p, driver, t.low, after)
    return float(unfair - costs.weekend_discomfort(p, driver, t.low, before)) / t.worth
