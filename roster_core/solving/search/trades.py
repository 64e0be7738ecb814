"""The best exchange between two drivers, out of thousands.

Evening out several periods at once needs a rare combination of days, which chance would not find.
So the two lines are cut into *pieces*, each of which they could trade by itself, and every set of
pieces is tried by meeting in the middle. A piece is a bit mask of days, counted from `first`.
"""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from roster_core.solving import costs
from roster_core.solving.arrays import OFF, Arrays
from roster_core.solving.search.compiled import MOST_PIECES, Knobs, State, below, compiled
from roster_core.solving.search.deltas import evenness_change, find_edges, rough_discomfort

WINDOW_DAYS = 28


@compiled
def best_block(p: Arrays, s: State, k: Knobs, one: int, other: int, low: int, high: int) -> int:
    """Fills `State.block` with days to exchange in layers `low` up to `high`. Returns how many."""
    first = below(s.random, max(1, p.days - WINDOW_DAYS + 1))
    found = _cut(p, s, one, other, high - 1, first)
    found = _price(p, s, k, one, other, low, high, first, found)
    chosen, days = _best_set(p, s, one, other, low, found), 0
    for piece in range(found):
        days |= s.pieces[piece] * ((chosen >> piece) & 1)
    return _to_block(s, days, first)


@compiled
def _to_block(s: State, days: int, first: int) -> int:
    size = 0
    while days:
        s.block[size] = first + trailing_zeros(days)
        days &= days - 1
        size += 1
    return size


@compiled
def _rested(p: Arrays, s: State, cell: int, before: int, slot: int) -> bool:
    rest = p.start[p.base[cell] + slot] - p.end[p.base[cell - 1] + before]
    return bool((before == OFF) | (slot == OFF) | (rest >= s.gap[cell]))


@compiled
def _cut(p: Arrays, s: State, one: int, other: int, layer: int, first: int) -> int:
    """Cut wherever both would still get their daily rest. Returns the number of pieces.

    A stretch that moves a working day is joined with one that moves a day back in the same week.
    """
    mine, theirs = s.lines[one], s.lines[other]
    found = 0
    days = 0
    gained = 0
    refused = False
    waiting = 0
    owed = 0
    for day in range(first, min(p.days, first + WINDOW_DAYS)):
        cell = layer * p.days + day
        days |= int(mine[cell] != theirs[cell]) << (day - first)
        gained += int(theirs[cell] != OFF) - int(mine[cell] != OFF)
        refused |= costs.refuses(p, one, cell, theirs[cell])
        refused |= costs.refuses(p, other, cell, mine[cell])
        last = day + 1 == p.days
        if last or (
            _rested(p, s, cell + 1, mine[cell], theirs[cell + 1])
            & _rested(p, s, cell + 1, theirs[cell], mine[cell + 1])
        ):
            if gained != 0 and gained != owed and not refused:
                waiting, owed = days, -gained
            elif days and not refused:
                s.pieces[found] = days | (waiting if gained else 0)
                found += 1
                owed = 0 if gained else owed
            days, gained, refused = 0, 0, False
        if not last and p.week[cell + 1] != p.week[cell]:
            owed = 0
    return found


@compiled
def _price(
    p: Arrays, s: State, k: Knobs, one: int, other: int, low: int, high: int, first: int, found: int
) -> int:
    """Fills `steps` with each piece's minutes by layer, and then what else it costs.

    Keeps only so many pieces, and none too dear to pay. Returns how many.
    """
    kept, most = 0, 6 * k.temperature
    for layer in range(p.layers):
        apart = s.distance[one, layer] - s.distance[other, layer]
        most += k.evenness * p.weight[layer] * apart * apart / 2
    for piece in range(found):
        if kept == MOST_PIECES:
            break
        size, cost = _to_block(s, s.pieces[piece], first), 0.0
        if k.comfort > 0:
            edges = find_edges(p, s, size)
            cost = rough_discomfort(p, s, one, other, low, high, size, edges)
        if low > 0:
            cost += k.changeover * _changeovers(p, s, one, other, low, high, size)
        if cost <= most:
            evenness_change(p, s, one, other, low, high, size)
            for layer in range(p.layers):
                s.steps[kept, layer] = s.gain[layer]
            s.steps[kept, p.layers] = cost / (2 * k.evenness)
            s.pieces[kept] = s.pieces[piece]
            kept += 1
    return kept


@compiled
def _changeovers(
    p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int
) -> float:
    """The expected changeovers that the block would add, if no request excuses any."""
    mine, theirs, added = s.lines[one], s.lines[other], 0.0
    for layer in range(low, high):
        for index in range(size):
            day = s.block[index]
            cell = layer * p.days + day
            kept = int(mine[cell] == mine[day]) + int(theirs[cell] == theirs[day])
            restored = int(theirs[cell] == mine[day]) + int(mine[cell] == theirs[day])
            added += p.weight[layer] * (kept - restored)
    return added


@compiled
def _best_set(p: Arrays, s: State, one: int, other: int, low: int, found: int) -> int:
    """Each set from one half of the pieces meets those from the other that even out `low`."""
    half, sums = found // 2, s.sums
    for layer in range(p.layers + 1):
        sums[0, 0, layer] = sums[1, 0, layer] = 0.0
    for layer in range(p.layers):
        sums[0, 0, layer] = (s.distance[one, layer] - s.distance[other, layer]) / 2
    least, span = 0.0, 1.0
    for piece in range(found):
        side, known = (0, 1 << piece) if piece < half else (1, 1 << (piece - half))
        for number in range(known):
            for layer in range(p.layers + 1):
                sums[side, known + number, layer] = (
                    sums[side, number, layer] + s.steps[piece, layer]
                )
        least += side * min(0.0, s.steps[piece, low])
        span += side * abs(s.steps[piece, low])
    sets = 1 << (found - half)
    buckets = 2 * sets
    scale = buckets / span
    for bucket in range(buckets):
        s.heads[bucket] = -1
    for second in range(sets):
        bucket = int((sums[1, second, low] - least) * scale)
        s.links[second], s.heads[bucket] = s.heads[bucket], second
    best, lowest = 0, math.inf
    for number in range(1 << half):
        middle = min(buckets - 1, max(0, int((-sums[0, number, low] - least) * scale)))
        for bucket in range(max(0, middle - 1), min(buckets, middle + 2)):
            second = s.heads[bucket]
            while second >= 0:
                cost = sums[0, number, p.layers] + sums[1, second, p.layers]
                for layer in range(p.layers):
                    apart = sums[0, number, layer] + sums[1, second, layer]
                    cost += p.weight[layer] * apart * apart
                if cost < lowest and number + second > 0:
                    best, lowest = number | (second << half), cost
                second = s.links[second]
    return best
