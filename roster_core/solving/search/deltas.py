"""What an exchange changes.

`one` and `other` exchange the first `size` days of `State.block`, in layers `low` up to `high`.
"""

import math

from roster_core.solving import costs
from roster_core.solving.arrays import MINUTES, OFF, Arrays
from roster_core.solving.search.compiled import (
    BREACH_BASE,
    CALLED_IN,
    LENGTH,
    MARGIN,
    OPEN_STANDBY,
    UNCOVERED,
    State,
    compiled,
)


@compiled
def evenness_change(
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
        mine = s.urgency[one] * (2 * s.distance[one, layer] + gain)
        theirs = s.urgency[other] * (2 * s.distance[other, layer] - gain)
        change += p.weight[layer] * gain * (mine - theirs)
    return change


@compiled
def swap(p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int) -> None:
    for layer in range(low, high):
        for index in range(size):
            day = s.block[index]
            cell = layer * p.days + day
            given, taken = s.lines[one, cell], s.lines[other, cell]
            s.lines[one, cell], s.lines[other, cell] = taken, given
            for trait in range(LENGTH + 1):
                own = s.traits[one, trait, MARGIN + cell]
                s.traits[one, trait, MARGIN + cell] = s.traits[other, trait, MARGIN + cell]
                s.traits[other, trait, MARGIN + cell] = own
            s.holder[cell, taken], s.holder[cell, given] = one, other
            minutes = p.amounts[MINUTES, p.base[cell] + taken]
            minutes -= p.amounts[MINUTES, p.base[cell] + given]
            s.week_minutes[one, layer, p.week[cell]] += minutes
            s.week_minutes[other, layer, p.week[cell]] -= minutes
            gained, lost = p.fair_type[p.base[cell] + taken], p.fair_type[p.base[cell] + given]
            s.typed[one, layer, gained] += 1
            s.typed[one, layer, lost] -= 1
            s.typed[other, layer, gained] -= 1
            s.typed[other, layer, lost] += 1
            days = (int(taken != OFF) - int(given != OFF)) * costs.is_weekend(p, day)
            s.weekend[one, layer] += days
            s.weekend[other, layer] -= days
            for echo in range(1, s.lines.shape[1] // 7 if p.ring else 0):
                lag = (echo - 1) % (p.ring + 1)
                s.lines[(one + lag) % p.drivers, 7 * echo + day] = taken
                s.lines[(other + lag) % p.drivers, 7 * echo + day] = given


@compiled
def find_touched(p: Arrays, s: State, one: int, other: int) -> int:
    """Fills `touched` with the two, and a rota's lines that echo them. Returns how many."""
    s.touched[0], s.touched[1], found = one, other, 2
    for lag in range(1, min(p.ring + 1, p.drivers)):
        for side in range(2):
            line, new = ((other if side else one) + lag) % p.drivers, True
            for index in range(found):
                new &= s.touched[index] != line
            s.touched[found] = line
            found += new
    return found


@compiled
def may_exchange(p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int) -> bool:
    """Whether each may take what is offered. Leaves in `lost` what is given up by it."""
    s.lost[UNCOVERED] = s.lost[OPEN_STANDBY] = s.lost[CALLED_IN] = 0
    for layer in range(low, high):
        for index in range(size):
            cell = layer * p.days + s.block[index]
            for side in range(2):
                taker, giver = (one, other) if side else (other, one)
                slot, own = s.lines[giver, cell], s.lines[taker, cell]
                if slot == own:
                    continue
                if taker >= p.drivers:
                    s.lost[int(p.standby[p.base[cell] + slot])] += slot != OFF
                    s.lost[int(p.standby[p.base[cell] + own])] -= own != OFF
                elif costs.refuses(p, taker, cell, slot):
                    return False
                elif p.reserve[taker, cell]:
                    s.lost[CALLED_IN] += int(slot != OFF) - int(own != OFF)
    return True


@compiled
def _is_changeover(p: Arrays, s: State, driver: int, cell: int, day: int) -> bool:
    before, after = s.lines[driver, day], s.lines[driver, cell]
    if before == after or driver >= p.drivers or p.holiday[day] or p.excused[driver, cell]:
        return False
    if not costs.differs(p, s.lines[driver], cell, day) or (p.relief[driver] and before == OFF):
        return False
    taker, giver = s.holder[cell, before], s.holder[day, after]
    if before != OFF and 0 <= taker < p.drivers and p.excused[taker, cell]:
        return False
    if after != OFF and 0 <= giver < p.drivers and p.excused[giver, cell]:
        return bool(s.lines[giver, cell] != OFF)
    return True


@compiled
def expected_changeovers(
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


@compiled
def find_edges(p: Arrays, s: State, size: int, inside_too: bool) -> int:
    """The days whose neighbours change hands. Inside a block two drivers' comfort only moves."""
    for index in range(size):
        s.moved[s.block[index] + 2] = 1
    edges = 0
    for index in range(size):
        inside = s.block[index]
        for day in range(max(0, inside - 1), min(p.days, inside + 2)):
            around = s.moved[day + 1] + s.moved[day + 2] + s.moved[day + 3]
            own = day == inside or (not s.moved[day + 2] and (day > inside or not s.moved[day + 1]))
            if own and (around < 3 or inside_too):
                s.edges[edges] = day
                edges += 1
    for index in range(size):
        s.moved[s.block[index] + 2] = 0
    return edges


@compiled
def pair_discomfort(
    p: Arrays, s: State, one: int, other: int, low: int, high: int, size: int, edges: int
) -> float:
    """The pair's discomfort, in all the terms that the exchange can affect."""
    total = 0.0
    for side in range(2):
        driver = one if side else other
        for layer in range(low, high if driver < p.drivers else low):
            first, last, cost = layer * p.days, -1, 0.0
            for index in range(edges):
                day = s.edges[index]
                cost += costs.sequence_discomfort(p, s.lines[driver], first + day, day)
            for index in range(size):
                cell = first + s.block[index]
                cost += costs.personal_discomfort(p, driver, cell, s.lines[driver, cell])
                if p.week[cell] != last and _first_of_week(p, s, first, index):
                    minutes = s.week_minutes[driver, layer, p.week[cell]]
                    cost += costs.overtime_discomfort(p, driver, layer, p.week[cell], minutes)
                last = p.week[cell]
            cost += costs.weekend_discomfort(p, driver, layer, s.weekend[driver, layer])
            for kind in range(1, s.typed.shape[2]):
                cost += costs.type_discomfort(p, driver, layer, kind, s.typed[driver, layer, kind])
            total += p.weight[layer] * cost
    return total


@compiled
def rough_discomfort(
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


@compiled
def _first_of_week(p: Arrays, s: State, first: int, index: int) -> bool:
    repeats = 0
    for earlier in range(index):
        repeats += p.week[first + s.block[earlier]] == p.week[first + s.block[index]]
    return repeats == 0


@compiled
def block_breach(
    p: Arrays, s: State, driver: int, low: int, high: int, size: int, most: float
) -> int:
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
                    missed = costs.shortfall(p, driver, s.lines[driver], check)
                    if missed > 0:
                        total += BREACH_BASE + missed
                        if most == math.inf:
                            s.trouble[driver] = cell
                        if total > most:
                            return int(total)
    return total
