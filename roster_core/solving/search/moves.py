"""Choosing an exchange: its layers, its days and the second driver."""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from roster_core.solving.arrays import OFF, Arrays
from roster_core.solving.search.compiled import SCANNED_DAYS, Knobs, State, below, compiled, uniform
from roster_core.solving.search.deltas import evenness_change


@compiled
def pick_layers(p: Arrays, s: State, k: Knobs) -> tuple[int, int]:
    if k.apart == 0 or uniform(s.random) >= k.apart:
        return k.first_layer, p.layers
    if uniform(s.random) < k.single:
        layer = 1 + below(s.random, p.layers - 1)
        return layer, layer + 1
    return (0, 1) if k.first_layer == 0 and uniform(s.random) < 0.3 else (1, p.layers)


@compiled
def pick_block(p: Arrays, s: State, k: Knobs, day: int, step: int) -> int:
    """A run of days from `day`, and sometimes a second one. Returns how many days."""
    draw = uniform(s.random)
    length = 1 if draw < 0.4 else 2 + below(s.random, 6 if draw < 0.9 else 26)
    last = min(p.days - 1, max(k.first_day, day + step * (length - 1)))
    low, high, size = min(day, last), max(day, last), 0
    for each in range(low, high + 1):
        s.block[size] = each
        size += 1
    draw = uniform(s.random)
    if draw < 0.35:
        reach = 6 if draw < 0.25 else 27
        first = max(k.first_day, low - reach)
        other = first + below(s.random, min(p.days, high + reach + 1) - first)
        for each in range(other, min(p.days, other + 1 + below(s.random, 2))):
            if each < low or each > high:
                s.block[size] = each
                size += 1
    return size


@compiled
def _may_take(p: Arrays, s: State, driver: int, cell: int, day: int, slot: int) -> bool:
    """A quick look at qualifications and the rest on either side, if the driver took this duty."""
    duty, line = p.base[cell] + slot, s.lines[driver]
    if p.barred[driver, p.sort[duty]] or line[day] == OFF:
        return False
    follows_work = day > 0 and line[cell - 1] != OFF
    if follows_work and p.start[duty] - p.end[p.base[cell - 1] + line[cell - 1]] < s.gap[cell]:
        return False
    if day + 1 < p.days and line[cell + 1] != OFF:
        return bool(p.start[p.base[cell + 1] + line[cell + 1]] - p.end[duty] >= s.gap[cell + 1])
    return True


@compiled
def best_block(
    p: Arrays, s: State, k: Knobs, one: int, other: int, low: int, high: int, day: int
) -> int:
    """The most even of all sets of a few days on which the two could simply trade duties.

    Evening out several periods at once needs a rare combination, which chance would not find.
    """
    found = 0
    for _ in range(min(28, p.days - k.first_day)):
        day = day + 1 if day + 1 < p.days else k.first_day
        cell = (high - 1) * p.days + day
        mine, theirs = s.lines[one, cell], s.lines[other, cell]
        if mine == OFF or theirs == OFF or found == SCANNED_DAYS:
            continue
        if _may_take(p, s, one, cell, day, theirs) and _may_take(p, s, other, cell, day, mine):
            s.block[0] = s.edges[found] = day
            evenness_change(p, s, one, other, low, high, 1)
            for layer in range(p.layers):
                s.steps[found, layer] = s.gain[layer]
            found += 1
    apart = s.steps[SCANNED_DAYS]
    for layer in range(p.layers):
        apart[layer] = (s.distance[one, layer] - s.distance[other, layer]) / 2
    best, least = 0, math.inf
    # In Gray-code order each set differs from the last by one day.
    for number in range(1, 1 << found):
        flipped, chosen, cost = trailing_zeros(number), number ^ (number >> 1), 0.0
        sign = 2 * ((chosen >> flipped) & 1) - 1
        for layer in range(p.layers):
            apart[layer] += sign * s.steps[flipped, layer]
            cost += p.weight[layer] * apart[layer] * apart[layer]
        if cost < least:
            best, least = chosen, cost
    size = 0
    for index in range(found):
        if (best >> index) & 1:
            s.block[size] = s.edges[index]
            size += 1
    return size


@compiled
def pick_partner(p: Arrays, s: State, k: Knobs, one: int, cell: int, day: int, step: int) -> int:
    """Often whoever holds a duty much like the driver's own, that day or the day before."""
    draw = uniform(s.random)
    if draw < k.near:
        slot = s.lines[one, cell] + 0
        if draw < k.near / 2 and 0 <= day - step < p.days and s.lines[one, cell - step] != OFF:
            slot = s.similar[(step + 1) // 2, cell - step, s.lines[one, cell - step]] + 0
        if slot != OFF:
            if s.holder[cell, slot] == one or uniform(s.random) < 0.5:
                width = 2 + below(s.random, 2 + p.slots[cell] // 8)
                slot += below(s.random, 2 * width + 1) - width
            if 0 < slot < p.slots[cell] and s.holder[cell, slot] >= 0:
                return int(s.holder[cell, slot])
    return below(s.random, len(s.lines))


@compiled
def counterpart_of(p: Arrays, s: State, one: int, low: int, day: int) -> int:
    """Whoever is at the other end of a change of the driver's on that day, or −1."""
    cell = max(1, low) * p.days + day
    before, after = s.lines[one, day], s.lines[one, cell]
    if before == after or p.holiday[day]:
        return -1
    return int(s.holder[cell, before] if before != OFF else s.holder[day, after])
