"""What one driver's line costs, and which checks it fails.

`line[cell]` is one slot when the search compiles these functions, and an array of slots when
the exact models price many lines at once. So they use arithmetic where one would expect `if`.
"""

from typing import Any

import numpy as np

from roster_core.domain.words import DAY, SATURDAY, SUNDAY
from roster_core.solving.arrays import (
    AMOUNT,
    CAP,
    CLOCKS_AT,
    CLOCKS_BY,
    DAYS,
    FIRST,
    FREE,
    GAP,
    KIND,
    OFF,
    PARAMETER,
    PAST,
    PATTERN,
    SIZE,
    Arrays,
)

# A number, or an array with one number for each line.
Each = Any

# So that a day too many weighs about as much as a badly short rest.
MINUTES_PER_DAY_OVER = 180


def shortfall(p: Arrays, driver: Each, line: Each, check: int) -> Each:
    """By how many minutes the line fails a check; zero if it passes."""
    kind, first = p.checks[check, KIND], p.checks[check, FIRST]
    if kind == GAP:
        one, other = p.check_cells[first], p.check_cells[first + 1]
        before = p.base[one] + line[one]
        after = p.base[other] + line[other]
        missing = rest_missing(p, check, p.end[before], p.start[after])
        return np.maximum(0, missing) * p.timed[before] * p.timed[after]
    if kind == CAP:
        return over_cap(p, line, check)
    if kind == PATTERN:
        return out_of_pattern(p, driver, line, check)
    return without_long_rest(p, line, check)


def elapsed(minutes: Each, jump_at: int, jump: int) -> Each:
    """A clock time from a check's first midnight, less any jump of the clocks by then."""
    return minutes - jump * (minutes >= jump_at)


def rest_missing(p: Arrays, check: int, end: Each, start: Each) -> Each:
    apart = p.checks[check, PARAMETER] * DAY
    at, by = p.checks[check, CLOCKS_AT], p.checks[check, CLOCKS_BY]
    rest = elapsed(start + apart, at, by) - elapsed(end, at, by)
    return p.checks[check, AMOUNT] + apart - rest


def over_cap(p: Arrays, line: Each, check: int) -> Each:
    quantity = p.checks[check, PARAMETER]
    first = p.checks[check, FIRST]
    total: Each = 0
    unchangeable: Each = 0
    for index in range(p.checks[check, SIZE]):
        cell = p.check_cells[first + index]
        total = total + p.amounts[p.check_rows[first + index], p.base[cell] + line[cell]]
        if index < p.checks[check, PAST]:
            unchangeable = total
    over = np.maximum(0, total - np.maximum(unchangeable, p.checks[check, AMOUNT]))
    return over * (MINUTES_PER_DAY_OVER if quantity == DAYS else 1)


def without_long_rest(p: Arrays, line: Each, check: int) -> Each:
    """Work that runs on from the check's first cell must stop for a long rest in time."""
    first = p.checks[check, FIRST]
    opening = p.base[p.check_cells[first]] + line[p.check_cells[first]]
    at, by = p.checks[check, CLOCKS_AT], p.checks[check, CLOCKS_BY]
    past, rest = p.checks[check, PAST], p.checks[check, AMOUNT]
    due = elapsed(p.start[opening], at, by) + p.checks[check, PARAMETER]
    end: Each = elapsed(p.end[opening], at, by)
    longest: Each = 0
    worst: Each = 0
    for index in range(1, p.checks[check, SIZE]):
        cell = p.check_cells[first + index]
        duty = p.base[cell] + line[cell]
        works = p.timed[duty]
        longest = np.maximum(longest, (elapsed(p.start[duty] + index * DAY, at, by) - end) * works)
        end = end + (elapsed(p.end[duty] + index * DAY, at, by) - end) * works
        if index >= past:
            missed = np.minimum(end - due, rest - longest)
            worst = np.maximum(worst, missed * works)
    return worst * p.timed[opening]


def day_kind(p: Arrays, driver: Each, cell: int, slot: Each) -> Each:
    kind = p.duty_kind[p.base[cell] + slot]
    return kind + p.free_kind[driver, cell] * (kind == 0)


def out_of_pattern(p: Arrays, driver: Each, line: Each, check: int) -> Each:
    """Runs the automaton along the check's cells."""
    first = p.checks[check, FIRST]
    state: Each = 0
    missed: Each = 0
    for index in range(p.checks[check, SIZE]):
        cell = p.check_cells[first + index]
        kind = day_kind(p, driver, cell, line[cell])
        if index >= p.checks[check, PAST]:
            missed = missed + p.misses[state, kind]
        state = p.follows[state, kind]
    return missed * MINUTES_PER_DAY_OVER


def refuses(p: Arrays, driver: Each, cell: int, slot: Each) -> Each:
    """Whether a request or a missing qualification rules the slot out."""
    bound = p.bound[driver, cell]
    requested = ((bound != FREE) & (bound != slot)) | p.vetoes[p.veto[driver, cell], slot]
    return requested | p.barred[driver, p.sort[p.base[cell] + slot]]


def differs(p: Arrays, line: Each, cell: int, day: int) -> Each:
    """Whether a cell holds another duty than the published one of its day."""
    return p.name[p.base[cell] + line[cell]] != p.name[p.base[day] + line[day]]


def sequence_discomfort(p: Arrays, line: Each, cell: int, day: int) -> Each:
    """The cost of how a day follows the one before it, and of being a lone day off."""
    lone = line[cell] == OFF
    if day + 1 < p.days:
        lone = lone & (line[cell + 1] != OFF)
    if day == 0:
        return p.comfort.days_off_together * lone
    cost = p.comfort.days_off_together * (lone & (line[cell - 1] != OFF))
    return cost + change_discomfort(p, line, cell - 1, cell, day)


def change_discomfort(p: Arrays, line: Each, eve: int, cell: int, day: int) -> Each:
    """The cost of a start that moves, and of another duty than on the eve."""
    duty = p.base[cell] + line[cell]
    before = p.base[eve] + line[eve]
    moved = np.abs(p.start[duty] - p.start[before]) * p.timed[duty] * p.timed[before]
    cost = p.comfort.steady_starts * moved
    if (p.first_weekday + day) % 7 != SUNDAY:
        changed = (line[eve] != OFF) & (line[cell] != OFF) & (p.name[duty] != p.name[before])
        cost = cost + p.comfort.same_duty * changed
    return cost


def ring_discomfort(p: Arrays, line: Each) -> Each:
    """What a rota's line adds by following the one above it, and by splitting a weekend."""
    eve = 3 * 7 - 1
    rests, rested = line[0] == OFF, line[eve] == OFF
    # Each line by itself counts a single day off at its end as lone.
    miscounted = (rests & rested) * (1 * (line[1] != OFF) + 1 * (line[eve - 1] != OFF))
    sunday = SUNDAY - p.first_weekday
    split = (line[sunday] == OFF) != (line[sunday - 1 if sunday else eve] == OFF)
    cost = p.comfort.split_weekend * split - p.comfort.days_off_together * miscounted
    return cost + change_discomfort(p, line, eve, 0, 0)


def personal_discomfort(p: Arrays, driver: Each, cell: int, slot: Each) -> Each:
    unwanted = p.prefers_off[driver, cell] & (slot != OFF)
    unfamiliar = p.unfamiliar[driver, p.sort[p.base[cell] + slot]]
    return p.comfort.preferred_days_off * unwanted + p.comfort.familiar_routes * unfamiliar


def weekend_discomfort(p: Arrays, driver: Each, layer: int, worked: Each) -> Each:
    under = p.weekend_least[driver, layer] - worked
    over = worked - p.weekend_most[driver, layer]
    beyond = np.maximum(0, np.maximum(under, over))
    return p.comfort.fair_weekends * beyond * beyond


def type_discomfort(p: Arrays, driver: Each, layer: int, kind: int, worked: Each) -> Each:
    under = p.type_least[driver, layer, kind] - worked
    beyond = np.maximum(0, np.maximum(under, worked - p.type_most[driver, layer, kind]))
    return p.comfort.fair_types * beyond * beyond


def overtime_discomfort(p: Arrays, driver: Each, layer: int, week: int, minutes: Each) -> Each:
    return p.comfort.less_overtime * np.maximum(0, minutes - p.overtime_after[driver, layer, week])


def is_weekend(p: Arrays, day: int) -> bool:
    return (p.first_weekday + day) % 7 >= SATURDAY
