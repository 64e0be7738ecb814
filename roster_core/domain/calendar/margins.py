"""The margins of a period: the days just before and just after it, which its rules can see.

They are known from the tables `earlier`, `later` and `actual`, and from the requests dated on them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache, partial

from roster_core.domain.calendar.absences import lay_out_requests
from roster_core.domain.calendar.actual_times import (
    as_one_day,
    pieces_by_driver,
    recorded_duties,
    replaced_holders,
)
from roster_core.domain.calendar.clock_changes import with_elapsed_time
from roster_core.domain.calendar.frames import Frame
from roster_core.domain.calendar.periods import Period, duties_on
from roster_core.domain.plan.duties import Duty, DutyRow, resolve
from roster_core.domain.plan.rows import OFF, EarlierDuty, PlanRows
from roster_core.domain.rules.reach import (
    days_the_rules_look_across,
    days_to_see_whole_runs,
    training_days,
)
from roster_core.domain.rules.working_time import WorkedDuty


@dataclass(frozen=True)
class Margin:
    """What is known of the days on one side of a period. Days count from the plan's start."""

    days: range
    # Each driver's duties and training, in the order of their days.
    worked: Mapping[str, list[WorkedDuty]]
    # The days on which the table has a row for each driver, whether a duty or a day off.
    listed: Mapping[str, set[int]]
    # For each driver, the days that a request takes, each with the request's kind.
    away: Mapping[str, Mapping[int, str]]


def margin_before(plan: PlanRows) -> Margin:
    """Return the days before the plan's start. They are worked out once and kept with the plan."""
    margins = plan.cache.margins
    if 0 not in margins:
        margins[0] = _margin(plan, range(-_width(plan, plan.earlier, 0, -1), 0))
    return margins[0]


def margin_after(plan: PlanRows, period: Period) -> Margin:
    """Return the days after a period's last. They are kept with the plan too."""
    margins, first = plan.cache.margins, period.plan_days.stop
    if first not in margins:
        margins[first] = _margin(plan, range(first, first + _width(plan, plan.later, first - 1, 1)))
    return margins[first]


def earlier_duties(plan: PlanRows) -> Mapping[str, list[WorkedDuty]]:
    """Return what each driver worked before the start, oldest first."""
    return margin_before(plan).worked


def later_duties(plan: PlanRows, period: Period) -> Mapping[str, list[WorkedDuty]]:
    """Return what each driver is already bound to work after a period, earliest first."""
    return margin_after(plan, period).worked


def _width(plan: PlanRows, rows: Iterable[EarlierDuty], edge: int, step: int) -> int:
    """Return the number of days in the margin that has these rows, beside a day of the plan."""
    duties = [(row.driver, row.date) for row in rows if not (row.is_day_off or row.is_week_total)]
    duties += [(row.driver, row.date) for row in plan.actual]
    return days_to_see_whole_runs(
        days_the_rules_look_across(plan),
        plan.date_of(edge),
        step,
        lambda first, last: [*duties, *training_days(plan.requests, first, last)],
    )


def _margin(plan: PlanRows, days: range) -> Margin:
    """Join a table's rows with the requests on some days. A row wins over a request."""
    is_after = days.start > 0
    work, away = _requests_on(plan, days, with_pins=is_after)
    listed = defaultdict[str, set[int]](set)
    for row in plan.later if is_after else plan.earlier:
        day = (row.date - plan.settings.start).days
        # The later duties of a repeating plan may fall within a scenario's own period.
        if row.is_week_total or (is_after and day < days.start):
            continue
        listed[row.driver].add(day)
        if not row.is_day_off:
            work[row.driver][day] = listed_duty(plan, row)
        elif away[row.driver].get(day) != "training":
            work[row.driver].pop(day, None)
    for driver, day in _apply_actual_times(plan, days, work):
        listed[driver].add(day)
    worked = {
        driver: [WorkedDuty(day, duties[day]) for day in sorted(duties)]
        for driver, duties in work.items()
        if duties
    }
    return Margin(days, worked, dict(listed), dict(away))


def _apply_actual_times(
    plan: PlanRows, days: range, work: dict[str, dict[int, Duty]]
) -> list[tuple[str, int]]:
    """Put the actual times on some days in place of the `work` listed, and return their cells."""
    start = plan.settings.start
    rows = (row for row in plan.actual if (row.date - start).days in days)
    recorded = recorded_duties(rows, partial(planned_duty, plan), plan.settings.time_zone)
    for duty in recorded:
        holders = [row.driver for row in plan.duties_outside.get((duty.date, duty.name), ())]
        planned = planned_duty(plan, duty.date, duty.name)
        for driver in replaced_holders(holders, duty, planned.drivers if planned else 0):
            work[driver].pop((duty.date - start).days, None)
    cells = []
    for (driver, when), pieces in pieces_by_driver(recorded).items():
        day = (when - start).days
        if worked := as_one_day([*pieces, work[driver].get(day)]):
            work[driver][day] = worked
            cells.append((driver, day))
    return cells


def planned_duty(plan: PlanRows, when: date, name: str) -> Duty | None:
    """Return a duty as it was planned for a date: in `earlier` or `later`, or else as it runs."""
    running = duties_on(plan, when).get(name)
    if not (listed := plan.duties_outside.get((when, name))):
        return running
    duty = listed_duty(plan, listed[0])
    places = max(len(listed), running.drivers if running else 1)
    return duty._replace(drivers=places) if duty.minutes else running


def _requests_on(
    plan: PlanRows, days: range, with_pins: bool
) -> tuple[dict[str, dict[int, Duty]], dict[str, dict[int, str]]]:
    """Return, by driver and day, the work that requests give, and the whole days that they take.

    The work is training, and `with_pins` also the duties that are pinned.
    """
    work, away = defaultdict[str, dict[int, Duty]](dict), defaultdict[str, dict[int, str]](dict)
    frame = Frame(title="Margin", start=plan.date_of(days.start), days=len(days))
    if not any(frame.days_of(request.date, request.until) for request in plan.requests):
        return work, away
    duties = [duties_on(plan, when) for when in frame.dates]
    absences = lay_out_requests(plan, frame, duties, lambda when: bool(duties_on(plan, when)))
    for (driver, day), name in absences.fixed.items():
        if name is None:
            away[driver][days[day]] = absences.away.get((driver, day), OFF)
        elif with_pins:
            work[driver][days[day]] = duties[day][name]
    for (driver, day), course in absences.training.items():
        work[driver][days[day]] = course
    return work, away


def listed_duty(plan: PlanRows, row: EarlierDuty) -> Duty:
    """Turn a row of `earlier` or `later` into a duty.

    A row with no clock times or no type takes them from the plan's duty of that name, if one runs
    on its date.
    """
    unnamed = "an earlier duty" if row.date < plan.settings.start else "a later duty"
    stated = _stated(row.duty or unnamed, row.minutes, row.start, row.end, row.driving, row.type)
    stated = with_elapsed_time(stated, plan.settings.time_zone, row.date)
    planned = duties_on(plan, row.date).get(row.duty)
    if planned is None:
        return stated
    kind = stated.type or planned.type
    if stated.start is not None:
        return stated if kind == stated.type else stated._replace(type=kind)
    planned = planned.lasting(stated.minutes) if stated.minutes else planned
    driving = planned.driving if stated.driving is None else stated.driving
    return planned._replace(driving=driving, type=kind)


# The same duties come round on every day of a margin, and in every plan beside it.
@lru_cache(maxsize=4096)
def _stated(
    name: str,
    minutes: int | None,
    start: int | None,
    end: int | None,
    driving: int | None,
    kind: str,
) -> Duty:
    return resolve(DutyRow(name, frozenset(), "", minutes, start, end, driving=driving, type=kind))
