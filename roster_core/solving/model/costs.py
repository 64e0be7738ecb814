"""The engines' statement of the rules and costs, for one driver's line.

The same functions run in two ways. The search compiles them with Numba, and `line[cell]` is one
slot. Other code calls them with NumPy to cost many lines at once, and `line[cell]` is an array of
slots. That is why they multiply by a condition where one would expect `if`.
"""

from typing import Any

import numpy as np

from roster_core.domain.formatting import DAY, SATURDAY, SUNDAY
from roster_core.solving.model.arrays import (
    AMOUNT,
    CAP,
    CLOCKS_AT,
    CLOCKS_BY,
    DAYS,
    DRIVING,
    FIRST,
    FREE,
    GAP,
    KIND,
    LATER,
    LONG_DRIVING_DAYS,
    OFF,
    PARAMETER,
    PAST,
    PATTERN,
    ROLLING_DRIVING,
    SIZE,
    Arrays,
)

# A number, or an array with one number for each line.
Numbers = Any

# Converts days to minutes, so that a day too many weighs about as much as a very short rest.
MINUTES_PER_DAY_OVER = 180


def shortfall(arrays: Arrays, driver: Numbers, line: Numbers, check: int) -> Numbers:
    """The minutes by which the line fails a check, or zero if it passes."""
    kind, first = arrays.checks[check, KIND], arrays.checks[check, FIRST]
    if kind == GAP:
        one, other = arrays.check_cells[first], arrays.check_cells[first + 1]
        before = arrays.base[one] + line[one]
        after = arrays.base[other] + line[other]
        missing = rest_missing(arrays, check, arrays.end[before], arrays.start[after])
        return np.maximum(0, missing) * arrays.timed[before] * arrays.timed[after]
    if kind == CAP:
        return over_cap(arrays, line, check)
    if kind == PATTERN:
        return out_of_pattern(arrays, driver, line, check)
    if kind == ROLLING_DRIVING:
        return over_rolling_driving(arrays, line, check)
    return without_long_rest(arrays, line, check)


def elapsed(minutes: Numbers, jump_at: int, jump: int) -> Numbers:
    """The real minutes from a check's first midnight to a clock time, given a clock change."""
    return minutes - jump * (minutes >= jump_at)


def earliest_start(end: Numbers, rest: Numbers, days_apart: Numbers) -> Numbers:
    """The rule of daily rest: the earliest that a duty may start after one that ends at `end`.

    Each time counts from the midnight of its duty's day, and those days are `days_apart`.
    """
    return end + rest - days_apart * DAY


def rest_missing(arrays: Arrays, check: int, end: Numbers, start: Numbers) -> Numbers:
    """The minutes by which `start` is too early for a GAP check, allowing for a clock change."""
    days_apart = arrays.checks[check, PARAMETER]
    at, by = arrays.checks[check, CLOCKS_AT], arrays.checks[check, CLOCKS_BY]
    earliest = earliest_start(elapsed(end, at, by), arrays.checks[check, AMOUNT], days_apart)
    return earliest - elapsed(start, at - days_apart * DAY, by)


def over_cap(arrays: Arrays, line: Numbers, check: int) -> Numbers:
    """The excess over a cap. An excess that the fixed cells already have is not counted."""
    quantity = arrays.checks[check, PARAMETER]
    first = arrays.checks[check, FIRST]
    total: Numbers = 0
    unchangeable: Numbers = 0
    for index in range(arrays.checks[check, SIZE]):
        cell = arrays.check_cells[first + index]
        total = (
            total + arrays.amounts[arrays.check_rows[first + index], arrays.base[cell] + line[cell]]
        )
        if index < arrays.checks[check, PAST]:
            unchangeable = total
    over = np.maximum(0, total - np.maximum(unchangeable, arrays.checks[check, AMOUNT]))
    return over * (MINUTES_PER_DAY_OVER if quantity in (DAYS, LONG_DRIVING_DAYS) else 1)


def over_rolling_driving(arrays: Arrays, line: Numbers, check: int) -> Numbers:
    """The excess of driving in the fullest 24 hours, which begin or finish with one of the duties.

    They count only if they hold parts of several duties, and one of those is in an open cell.
    """
    first, size = arrays.checks[check, FIRST], arrays.checks[check, SIZE]
    past, first_later = arrays.checks[check, PAST], size - arrays.checks[check, LATER]
    at, by = arrays.checks[check, CLOCKS_AT], arrays.checks[check, CLOCKS_BY]
    worst: Numbers = 0
    for window in range(2 * size):
        day, cell = window // 2, arrays.check_cells[first + window // 2]
        anchor = arrays.base[cell] + line[cell]
        if window % 2:
            opens = elapsed(arrays.end[anchor] + day * DAY, at, by) - DAY
        else:
            opens = elapsed(arrays.start[anchor] + day * DAY, at, by)
        total: Numbers = 0
        duties: Numbers = 0
        open_duties: Numbers = 0
        for index in range(size):
            cell = arrays.check_cells[first + index]
            duty = arrays.base[cell] + line[cell]
            start = elapsed(arrays.start[duty] + index * DAY, at, by)
            end = elapsed(arrays.end[duty] + index * DAY, at, by)
            overlap = np.maximum(0, np.minimum(end, opens + DAY) - np.maximum(start, opens))
            span = np.maximum(1, end - start)
            part = (2 * arrays.amounts[DRIVING, duty] * overlap + span) // (2 * span)
            total, duties = total + part, duties + (part > 0)
            open_duties = open_duties + (part > 0) * (past <= index < first_later)
        drives = arrays.timed[anchor] * arrays.amounts[DRIVING, anchor] > 0
        counts = drives & (duties > 1) & (open_duties > 0)
        worst = np.maximum(worst, (total - arrays.checks[check, AMOUNT]) * counts)
    return worst


def without_long_rest(arrays: Arrays, line: Numbers, check: int) -> Numbers:
    """The minutes by which work from the check's first cell misses a timely weekly rest.

    Fixed cells that miss it by themselves do not count: the line must work one of the others.
    """
    first = arrays.checks[check, FIRST]
    opening = arrays.base[arrays.check_cells[first]] + line[arrays.check_cells[first]]
    at, by = arrays.checks[check, CLOCKS_AT], arrays.checks[check, CLOCKS_BY]
    past, rest = arrays.checks[check, PAST], arrays.checks[check, AMOUNT]
    due = elapsed(arrays.start[opening], at, by) + arrays.checks[check, PARAMETER]
    end: Numbers = elapsed(arrays.end[opening], at, by)
    longest: Numbers = 0
    worst: Numbers = 0
    takes_part: Numbers = int(past == 0)
    first_later = arrays.checks[check, SIZE] - arrays.checks[check, LATER]
    for index in range(1, arrays.checks[check, SIZE]):
        cell = arrays.check_cells[first + index]
        duty = arrays.base[cell] + line[cell]
        works = arrays.timed[duty]
        longest = np.maximum(
            longest, (elapsed(arrays.start[duty] + index * DAY, at, by) - end) * works
        )
        end = end + (elapsed(arrays.end[duty] + index * DAY, at, by) - end) * works
        if index >= past:
            takes_part = np.maximum(takes_part, works * (index < first_later))
            missed = np.minimum(end - due, rest - longest)
            worst = np.maximum(worst, missed * works * takes_part)
    return worst * arrays.timed[opening]


def day_kind(arrays: Arrays, driver: Numbers, cell: int, slot: Numbers) -> Numbers:
    """The symbol that the pattern automaton reads for this slot."""
    kind = arrays.duty_kind[arrays.base[cell] + slot]
    return kind + arrays.free_kind[driver, cell] * (kind == 0)


def out_of_pattern(arrays: Arrays, driver: Numbers, line: Numbers, check: int) -> Numbers:
    """Run the automaton along the check's cells, and weigh the missed days as minutes.

    What the later cells miss when they are read by themselves is not the line's fault.
    """
    first = arrays.checks[check, FIRST]
    first_later = arrays.checks[check, SIZE] - arrays.checks[check, LATER]
    state: Numbers = 0
    later_state: Numbers = 0
    missed: Numbers = 0
    for index in range(arrays.checks[check, SIZE]):
        cell = arrays.check_cells[first + index]
        kind = day_kind(arrays, driver, cell, line[cell])
        if index >= arrays.checks[check, PAST]:
            missed = missed + arrays.misses[state, kind]
        state = arrays.next_state[state, kind]
        if index >= first_later:
            missed = missed - arrays.misses[later_state, kind]
            later_state = arrays.next_state[later_state, kind]
    return missed * MINUTES_PER_DAY_OVER


def refuses(arrays: Arrays, driver: Numbers, cell: int, slot: Numbers) -> Numbers:
    """Whether a request or a missing qualification rules the slot out."""
    fixed_slot = arrays.fixed_slot[driver, cell]
    requested = ((fixed_slot != FREE) & (fixed_slot != slot)) | arrays.blocked_slots[
        arrays.blocked_row[driver, cell], slot
    ]
    return requested | arrays.unqualified[driver, arrays.duty_class[arrays.base[cell] + slot]]


def differs(arrays: Arrays, line: Numbers, cell: int, day: int) -> Numbers:
    """Whether a cell holds another duty than the published one of its day."""
    return arrays.name[arrays.base[cell] + line[cell]] != arrays.name[arrays.base[day] + line[day]]


def is_unforced_change(
    arrays: Arrays, driver: Numbers, line: Numbers, cell: int, day: int
) -> Numbers:
    """Whether a cell changes for another reason than a holiday, the driver's request or relief.

    Such a change is a changeover, unless `is_excused_colleague` holds.
    """
    relieves = arrays.relief[driver] & (line[day] == OFF)
    forced = arrays.holiday[day] | arrays.excused[driver, cell] | relieves
    return differs(arrays, line, cell, day) & ~forced


def is_excused_colleague(
    arrays: Arrays, lines: Numbers, holder: Numbers, driver: Numbers, cell: int, day: int
) -> Numbers:
    """Whether the driver hands a duty to an excused driver, or takes it from one who is now off.

    `holder[cell, slot]` is the line that has the slot, or −1. It need list only excused drivers.
    """
    before, after = lines[driver, day], lines[driver, cell]
    taker, giver = holder[cell, before], holder[day, after]
    hands_over = (before != OFF) & _is_excused(arrays, taker, cell)
    takes_over = (after != OFF) & _is_excused(arrays, giver, cell)
    return hands_over | (takes_over & (lines[np.maximum(0, giver), cell] == OFF))


def _is_excused(arrays: Arrays, holder: Numbers, cell: int) -> Numbers:
    """Whether a slot's holder is excused. It may be nobody, or a line of uncovered duties."""
    is_driver = (holder >= 0) & (holder < arrays.drivers)
    return is_driver & arrays.excused[holder * is_driver, cell]


def sequence_discomfort(arrays: Arrays, line: Numbers, cell: int, day: int) -> Numbers:
    """The cost of how a day follows the one before it, and of being a lone day off."""
    is_first, is_last = day == 0, day + 1 == arrays.days
    # The first day stands in for its own eve, which adds no change, and the last for its morrow.
    eve, morrow = cell - int(not is_first), cell + int(not is_last)
    lone = (line[cell] == OFF) & (is_first | (line[eve] != OFF)) & (is_last | (line[morrow] != OFF))
    return arrays.comfort.days_off_together * lone + change_discomfort(arrays, line, eve, cell, day)


def change_discomfort(arrays: Arrays, line: Numbers, eve: int, cell: int, day: int) -> Numbers:
    """The cost of a different start time, and of a different duty, than on the day before."""
    duty = arrays.base[cell] + line[cell]
    before = arrays.base[eve] + line[eve]
    moved = (
        np.abs(arrays.start[duty] - arrays.start[before])
        * arrays.timed[duty]
        * arrays.timed[before]
    )
    changed = (line[eve] != OFF) & (line[cell] != OFF) & (arrays.name[duty] != arrays.name[before])
    counts = (arrays.first_weekday + day) % 7 != SUNDAY
    return arrays.comfort.steady_starts * moved + arrays.comfort.same_duty * (changed & counts)


def ring_discomfort(arrays: Arrays, line: Numbers) -> Numbers:
    """The cost of the join between a rota's line and the one before it, and of a split weekend."""
    eve = 3 * 7 - 1
    rests, rested = line[0] == OFF, line[eve] == OFF
    # A line by itself counts a single day off at its end as lone.
    miscounted = (rests & rested) * (1 * (line[1] != OFF) + 1 * (line[eve - 1] != OFF))
    sunday = SUNDAY - arrays.first_weekday
    split = (line[sunday] == OFF) != (line[sunday - 1 if sunday else eve] == OFF)
    cost = arrays.comfort.split_weekend * split - arrays.comfort.days_off_together * miscounted
    return cost + change_discomfort(arrays, line, eve, 0, 0)


def personal_discomfort(arrays: Arrays, driver: Numbers, cell: int, slot: Numbers) -> Numbers:
    """The cost of working on a preferred day off, and of an unfamiliar route."""
    unwanted = arrays.prefers_off[driver, cell] & (slot != OFF)
    unfamiliar = arrays.unfamiliar[driver, arrays.duty_class[arrays.base[cell] + slot]]
    return (
        arrays.comfort.preferred_days_off * unwanted + arrays.comfort.familiar_routes * unfamiliar
    )


def weekend_discomfort(arrays: Arrays, driver: Numbers, layer: int, worked: Numbers) -> Numbers:
    """The squared cost of a number of weekend days outside the driver's quota."""
    under = arrays.weekend_least[driver, layer] - worked
    over = worked - arrays.weekend_most[driver, layer]
    beyond = np.maximum(0, np.maximum(under, over))
    return arrays.comfort.fair_weekends * beyond * beyond


def type_discomfort(
    arrays: Arrays, driver: Numbers, layer: int, kind: int, worked: Numbers
) -> Numbers:
    """The squared cost of a number of duties of one type outside the driver's quota."""
    under = arrays.type_least[driver, layer, kind] - worked
    beyond = np.maximum(0, np.maximum(under, worked - arrays.type_most[driver, layer, kind]))
    return arrays.comfort.fair_types * beyond * beyond


def overtime_discomfort(
    arrays: Arrays, driver: Numbers, layer: int, week: int, minutes: Numbers
) -> Numbers:
    return arrays.comfort.less_overtime * np.maximum(
        0, minutes - arrays.overtime_after[driver, layer, week]
    )


def is_weekend(arrays: Arrays, day: int) -> bool:
    return (arrays.first_weekday + day) % 7 >= SATURDAY
