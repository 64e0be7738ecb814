"""The search's inner loop, compiled by Numba: two drivers exchange a block of days.

An exchange keeps every duty covered. It is priced from the cheapest term to the dearest, and
dropped as soon as it cannot be accepted, so that the rules are rarely read at all.
"""

import hashlib
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import register_jitable
from numpy.typing import NDArray

from roster_core.solving import arrays, costs
from roster_core.solving.arrays import MINUTES, OFF, Arrays, Bools, Floats, Ints

# The entries of `State.tally`.
UNCOVERED, BREACH, CHANGEOVERS, DISCOMFORT = range(4)
# Added to every failed check, so that mending one beats easing two.
BREACH_BASE = 120
SCANNED_DAYS = 9

Function = TypeVar("Function", bound=Callable[..., Any])


class State(NamedTuple):
    """Lines beyond the drivers' are spare: they hold the duties that are uncovered."""

    lines: Ints
    holder: Ints  # cell, slot
    distance: Floats  # driver, layer
    breach: Ints  # driver
    weekend: Ints  # driver, layer
    week_minutes: Ints  # driver, layer, week
    tally: Floats
    random: NDArray[np.uint64]
    focus: Ints
    # Fixed look-ups.
    checks_from: Ints  # cell: where its entries in `checks_of` begin
    checks_of: Ints
    similar: Ints  # backwards or forwards, cell, slot: the most similar duty on the next day
    gap: Ints  # cell: the least start less the previous day's end
    requested: Bools  # cell: whether anyone is excused there
    # Scratch space for one move.
    block: Ints
    moved: Ints
    edges: Ints
    gain: Ints
    steps: Floats
    seen: Ints


class Knobs(NamedTuple):
    """The weights of the terms, and how moves are chosen."""

    temperature: float = 0.0
    evenness: float = 0.0
    comfort: float = 0.0
    changeover: float = 0.0
    breach: float = 1e12
    uncovered: float = 1e11
    most_changeovers: float = math.inf
    # The most that one exchange is thought to gain in comfort.
    comfort_reach: float = 0.0
    # The share of moves in one period only, and of those, in one scenario only.
    apart: float = 0.0
    single: float = 0.0
    # The share of moves with the holder of a similar duty.
    near: float = 0.7
    # The share of moves whose block is the best of many.
    scan: float = 0.0
    focused: int = 0
    first_layer: int = 0
    first_day: int = 0
    until_lawful: bool = False

    def typed(self) -> "Knobs":
        """An int in place of a float would make Numba compile the kernel again."""
        values: list[Any] = [type(usual)(own) for own, usual in zip(self, Knobs(), strict=True)]
        return Knobs(*values)


def _compiled(function: Function) -> Function:
    # Nothing here allocates, and reference counting would triple the cost of a move.
    options = {"_nrt": False, "error_model": "numpy", "forceinline": True, "no_cfunc_wrapper": True}
    return cast(Function, register_jitable(**options)(function))


for _function in vars(costs).values():
    if getattr(_function, "__module__", None) == costs.__name__:
        _compiled(_function)


@_compiled
def _uniform(random: NDArray[np.uint64]) -> float:
    """xorshift64*, kept in the state so that no two searches share a generator."""
    x = random[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    random[0] = x
    return float(np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@_compiled
def _below(random: NDArray[np.uint64], bound: int) -> int:
    return int(_uniform(random) * bound)


@_compiled
def _pick_layers(p: Arrays, s: State, k: Knobs) -> tuple[int, int]:
    if k.apart == 0 or _uniform(s.random) >= k.apart:
        return k.first_layer, p.layers
    if _uniform(s.random) < k.single:
        layer = 1 + _below(s.random, p.layers - 1)
        return layer, layer + 1
    return (0, 1) if k.first_layer == 0 and _uniform(s.random) < 0.3 else (1, p.layers)


@_compiled
def _pick_block(p: Arrays, s: State, k: Knobs, day: int, step: int) -> int:
    """A run of days from `day`, and sometimes a second one. Returns how many days."""
    draw = _uniform(s.random)
    length = 1 if draw < 0.4 else 2 + _below(s.random, 6 if draw < 0.9 else 26)
    last = min(p.days - 1, max(k.first_day, day + step * (length - 1)))
    low, high, size = min(day, last), max(day, last), 0
    for each in range(low, high + 1):
        s.block[size] = each
        size += 1
    draw = _uniform(s.random)
    if draw < 0.35:
        reach = 6 if draw < 0.25 else 27
        first = max(k.first_day, low - reach)
        other = first + _below(s.random, min(p.days, high + reach + 1) - first)
        for each in range(other, min(p.days, other + 1 + _below(s.random, 2))):
            if each < low or each > high:
                s.block[size] = each
                size += 1
    return size


@_compiled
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


@_compiled
def _best_block(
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
            _evenness_change(p, s, one, other, low, high, 1)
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


@_compiled
def _pick_partner(p: Arrays, s: State, k: Knobs, one: int, cell: int, day: int, step: int) -> int:
    """Often whoever holds a duty much like the driver's own, that day or the day before."""
    draw = _uniform(s.random)
    if draw < k.near:
        slot = s.lines[one, cell] + 0
        if draw < k.near / 2 and 0 <= day - step < p.days and s.lines[one, cell - step] != OFF:
            slot = s.similar[(step + 1) // 2, cell - step, s.lines[one, cell - step]] + 0
        if slot != OFF:
            if s.holder[cell, slot] == one or _uniform(s.random) < 0.5:
                width = 2 + _below(s.random, 2 + p.slots[cell] // 8)
                slot += _below(s.random, 2 * width + 1) - width
            if 0 < slot < p.slots[cell] and s.holder[cell, slot] >= 0:
                return int(s.holder[cell, slot])
    return _below(s.random, len(s.lines))


@_compiled
def _counterpart(p: Arrays, s: State, one: int, low: int, day: int) -> int:
    """Whoever is at the other end of a change of the driver's on that day, or −1."""
    cell = max(1, low) * p.days + day
    before, after = s.lines[one, day], s.lines[one, cell]
    if before == after or p.holiday[day]:
        return -1
    return int(s.holder[cell, before] if before != OFF else s.holder[day, after])


@_compiled
def _evenness_change(
    p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int
) -> float:
    """Also leaves in `gain` the minutes that `one` gains in each layer."""
    change, carried = 0.0, 0
    for layer in range(p.layers):
        minutes = 0
        if low <= layer < high:
            for index in range(size):
                cell = layer * p.days + s.block[index]
                minutes += p.amounts[MINUTES, p.base[cell] + s.lines[other, cell]]
                minutes -= p.amounts[MINUTES, p.base[cell] + s.lines[one, cell]]
        gain = s.gain[layer] = p.cycles[layer] * minutes + carried
        if layer == 0:
            carried = p.carry * minutes
        change += (
            p.weight[layer] * gain * (s.distance[one, layer] - s.distance[other, layer] + gain)
        )
    return 2 * change


@_compiled
def _swap(p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int) -> None:
    for layer in range(low, high):
        for index in range(size):
            day = s.block[index]
            cell = layer * p.days + day
            given, taken = s.lines[one, cell], s.lines[other, cell]
            s.lines[one, cell], s.lines[other, cell] = taken, given
            s.holder[cell, taken], s.holder[cell, given] = one, other
            minutes = p.amounts[MINUTES, p.base[cell] + taken]
            minutes -= p.amounts[MINUTES, p.base[cell] + given]
            s.week_minutes[one, layer, p.week[cell]] += minutes
            s.week_minutes[other, layer, p.week[cell]] -= minutes
            days = (int(taken != OFF) - int(given != OFF)) * costs.is_weekend(p, day)
            s.weekend[one, layer] += days
            s.weekend[other, layer] -= days


@_compiled
def _newly_uncovered(
    p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int
) -> float:
    """The change in uncovered duties; infinite if a driver may not take what is offered."""
    change = 0.0
    for layer in range(low, high):
        for index in range(size):
            cell = layer * p.days + s.block[index]
            for side in range(2):
                taker, giver = (one, other) if side else (other, one)
                slot = s.lines[giver, cell]
                if taker >= p.drivers:
                    change += int(slot != OFF) - int(s.lines[taker, cell] != OFF)
                elif slot != s.lines[taker, cell] and costs.refuses(p, taker, cell, slot):
                    return math.inf
    return change


@_compiled
def _is_changeover(p: Arrays, s: State, driver: int, cell: int, day: int) -> bool:
    before, after = s.lines[driver, day], s.lines[driver, cell]
    if before == after or driver >= p.drivers or p.holiday[day] or p.excused[driver, cell]:
        return False
    taker, giver = s.holder[cell, before], s.holder[day, after]
    if before != OFF and 0 <= taker < p.drivers and p.excused[taker, cell]:
        return False
    if after != OFF and 0 <= giver < p.drivers and p.excused[giver, cell]:
        return bool(s.lines[giver, cell] != OFF)
    return True


@_compiled
def _changeovers(
    p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int
) -> float:
    """The expected changeovers in all the cells that the exchange can affect."""
    total = 0.0
    for layer in range(max(1, low), p.layers if low == 0 else high):
        for index in range(size):
            day = s.block[index]
            cell = layer * p.days + day
            # An excused driver's move changes which colleague is excused.
            everyone = s.requested[cell] and (
                max(one, other) >= p.drivers or p.excused[one, cell] or p.excused[other, cell]
            )
            for each in range(p.drivers if everyone else 2):
                driver = each if everyone else (one if each else other)
                total += p.weight[layer] * _is_changeover(p, s, driver, cell, day)
    return total


@_compiled
def _find_edges(p: Arrays, s: State, size: int) -> int:
    """The days whose neighbours change hands. Inside a block the pair's comfort only moves."""
    for index in range(size):
        s.moved[s.block[index] + 2] = 1
    edges = 0
    for index in range(size):
        inside = s.block[index]
        for day in range(max(0, inside - 1), min(p.days, inside + 2)):
            around = s.moved[day + 1] + s.moved[day + 2] + s.moved[day + 3]
            own = day == inside or (not s.moved[day + 2] and (day > inside or not s.moved[day + 1]))
            if own and around < 3:
                s.edges[edges] = day
                edges += 1
    for index in range(size):
        s.moved[s.block[index] + 2] = 0
    return edges


@_compiled
def _discomfort(
    p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int, edges: int
) -> float:
    """The pair's discomfort, in all the terms that the exchange can affect."""
    total = 0.0
    for side in range(2):
        driver = one if side else other
        for layer in range(low, high):
            first, last, cost = layer * p.days, -1, 0.0
            for index in range(edges):
                day = s.edges[index]
                cost += costs.sequence_discomfort(p, s.lines[driver], first + day, day)
            for index in range(size):
                cell = first + s.block[index]
                cost += costs.personal_discomfort(p, driver, cell, s.lines[driver, cell])
                if p.week[cell] != last and _first_of_week(p, s, first, index):
                    cost += costs.overtime_discomfort(
                        p, s.week_minutes[driver, layer, p.week[cell]]
                    )
                last = p.week[cell]
            cost += costs.weekend_discomfort(p, driver, layer, s.weekend[driver, layer])
            total += p.weight[layer] * cost
    return total


@_compiled
def _rough_discomfort(
    p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int, edges: int
) -> float:
    """The change in the day-to-day terms, judged by one layer. It rules out most moves cheaply."""
    first, change, weight = low * p.days, 0.0, 0.0
    mine, theirs = s.lines[one], s.lines[other]
    for sign in range(-1, 2, 2):
        for index in range(edges):
            day = s.edges[index]
            change += sign * costs.sequence_discomfort(p, mine, first + day, day)
            change += sign * costs.sequence_discomfort(p, theirs, first + day, day)
        for index in range(size):
            cell = first + s.block[index]
            mine[cell], theirs[cell] = theirs[cell], mine[cell]
    for layer in range(low, high):
        weight += p.weight[layer]
    return change * weight


@_compiled
def _first_of_week(p: Arrays, s: State, first: int, index: int) -> bool:
    repeats = 0
    for earlier in range(index):
        repeats += p.week[first + s.block[earlier]] == p.week[first + s.block[index]]
    return repeats == 0


@_compiled
def _breach(p: Arrays, s: State, driver: int, low: int, high: int, size: int, most: float) -> int:
    """The driver's breach of the checks on the block, counted only until it exceeds `most`."""
    total = 0
    if driver >= p.drivers:
        return total
    s.seen[-1] += 1
    for layer in range(low, high):
        for index in range(size):
            cell = layer * p.days + s.block[index]
            for entry in range(s.checks_from[cell], s.checks_from[cell + 1]):
                check = s.checks_of[entry]
                if s.seen[check] != s.seen[-1]:
                    s.seen[check] = s.seen[-1]
                    missed = costs.shortfall(p, s.lines[driver], check)
                    if missed > 0:
                        total += BREACH_BASE + missed
                        if total > most:
                            return int(total)
    return total


def _exchange_blocks(p: Arrays, s: State, k: Knobs, moves: int) -> int:
    """Try `moves` exchanges under the Metropolis rule. Returns how many were tried."""
    for move in range(moves):
        if k.focused and _uniform(s.random) < 0.75:
            one = int(s.focus[_below(s.random, k.focused)])
        else:
            one = _below(s.random, len(s.lines))
        low, high = _pick_layers(p, s, k)
        day, step = (
            k.first_day + _below(s.random, p.days - k.first_day),
            2 * _below(s.random, 2) - 1,
        )
        other = _pick_partner(p, s, k, one, low * p.days + day, day, step)
        together = high - low == p.layers
        if not together and _uniform(s.random) < 0.7:
            counterpart = _counterpart(p, s, one, low, day)
            other = other if counterpart < 0 else counterpart
        if one == other:
            continue
        real = max(one, other) < p.drivers
        if k.scan > 0 and real and together and _uniform(s.random) < k.scan:
            size = _best_block(p, s, k, one, other, low, high, day)
        else:
            size = _pick_block(p, s, k, day, step)
        cost = k.evenness * _evenness_change(p, s, one, other, low, high, size) * real
        clean = real and s.breach[one] + s.breach[other] == 0
        counted = not together and s.tally[CHANGEOVERS] > 1e-9
        if clean and not counted and cost - k.comfort_reach > 12 * k.temperature:
            continue
        # What is left to spend: the move is accepted if this stays at or above zero.
        room = -k.temperature * math.log(1 - _uniform(s.random)) - cost
        if clean and not counted and room + k.comfort_reach < 0:
            continue
        comfortable = real and k.comfort > 0
        edges = _find_edges(p, s, size) if comfortable else 0
        if comfortable and clean and not counted and _uniform(s.random) < 0.9:
            rough = _rough_discomfort(p, s, one, other, low, high, size, edges)
            if room + k.temperature < rough:
                continue
        uncovered = _newly_uncovered(p, s, one, other, low, high, size)
        if uncovered == math.inf:
            continue
        room -= k.uncovered * uncovered
        changeovers, discomfort, breach_one, breach_other = 0.0, 0.0, 0, 0
        # Two passes of the same sums, before and after, keep the compiled code small.
        for sign in range(-1, 2, 2):
            if sign > 0:
                _swap(p, s, one, other, low, high, size)
            if p.layers > 1:
                changeovers += sign * _changeovers(p, s, one, other, low, high, size)
            if comfortable:
                discomfort += sign * _discomfort(p, s, one, other, low, high, size, edges)
            if sign > 0:
                changeovers *= abs(changeovers) > 1e-12
                room -= k.changeover * changeovers + k.comfort * discomfort
                if changeovers > 0 and s.tally[CHANGEOVERS] + changeovers > k.most_changeovers:
                    room = -math.inf
            for side in range(2):
                driver = one if side else other
                most = math.inf if sign < 0 else room / k.breach - breach_one - breach_other
                if s.breach[driver] > 0 if sign < 0 else most >= 0:
                    change = sign * _breach(p, s, driver, low, high, size, most)
                    breach_one += change * side
                    breach_other += change * (1 - side)
        if room < k.breach * (breach_one + breach_other):
            _swap(p, s, one, other, low, high, size)
            continue
        for layer in range(p.layers):
            s.distance[one, layer] += s.gain[layer]
            s.distance[other, layer] -= s.gain[layer]
        s.breach[one] += breach_one
        s.breach[other] += breach_other
        s.tally[UNCOVERED] += uncovered
        s.tally[BREACH] += breach_one + breach_other
        s.tally[CHANGEOVERS] += changeovers
        s.tally[DISCOMFORT] += discomfort
        if k.until_lawful and s.tally[BREACH] == 0:
            return move + 1
    return moves


# Numba's cache watches only this file, so the name carries the other sources' digest.
_sources = b"".join(Path(str(module.__file__)).read_bytes() for module in (arrays, costs))
_exchange_blocks.__qualname__ += "_" + hashlib.sha256(_sources).hexdigest()[:8]
_options: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "nogil": True}
try:
    exchange_blocks = njit(cache=True, **_options)(_exchange_blocks)
except RuntimeError:
    # No folder can be written to, so every process compiles for itself.
    exchange_blocks = njit(**_options)(_exchange_blocks)
