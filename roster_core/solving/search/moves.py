"""Choosing an exchange: its layers, its days and the second driver."""

from roster_core.solving.arrays import OFF, Arrays
from roster_core.solving.search.compiled import Knobs, State, below, compiled, uniform


@compiled
def pick_layers(p: Arrays, s: State, k: Knobs) -> tuple[int, int]:
    if k.apart == 0 or uniform(s.random) >= k.apart:
        return k.first_layer, p.layers
    if uniform(s.random) < k.single:
        layer = 1 + below(s.random, p.layers - 1)
        return layer, layer + 1
    return (0, 1) if k.first_layer == 0 and uniform(s.random) < 0.3 else (1, p.layers)


@compiled
def pick_block(p: Arrays, s: State, earliest: int, day: int, step: int) -> int:
    """A run of days from `day`, and sometimes a second one. Returns how many days."""
    draw = uniform(s.random)
    length = 1 if draw < 0.4 else 2 + below(s.random, 6 if draw < 0.9 else 26)
    last = min(p.days - 1, max(earliest, day + step * (length - 1)))
    low, high, size = min(day, last), max(day, last), 0
    for each in range(low, high + 1):
        s.block[size] = each
        size += 1
    draw = uniform(s.random)
    if draw < 0.35:
        reach = 6 if draw < 0.25 else 27
        first = max(earliest, low - reach)
        other = first + below(s.random, min(p.days, high + reach + 1) - first)
        for each in range(other, min(p.days, other + 1 + below(s.random, 2))):
            if each < low or each > high:
                s.block[size] = each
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
