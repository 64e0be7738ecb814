"""Fitting a plan to a roster that already exists."""

from dataclasses import replace
from datetime import date

from roster_core.domain.entries import Driver
from roster_core.domain.periods import Frame, frame_of
from roster_core.domain.plan import Plan
from roster_core.domain.roster import Roster


def for_roster(plan: Plan, roster: Roster) -> Plan:
    """The plan with the roster's drivers if it names none, and unrolled if the roster is."""
    if not plan.drivers and set(roster.lines) != {entry.driver for entry in plan.crew}:
        drivers = tuple(map(Driver, roster.lines))
        plan = replace(plan, drivers=drivers, settings=replace(plan.settings, drivers=None))
    lengths = {len(line) for line in roster.lines.values()}
    return unrolled(plan, roster) if lengths == {frame_of(plan.settings).length} else plan


def unrolled(plan: Plan, roster: Roster) -> Plan:
    """The current period as one long cycle, so that its repeats may differ.

    Holidays still hold in every repeat, and so do requests that the roster keeps in all.
    Any other request, such as a new absence, now binds its own dates only.
    """
    frame = frame_of(plan.settings)
    if frame.repeats == 1:
        return plan
    lines = roster.repeated(frame.length).lines
    requests = list(plan.requests)
    for each in plan.requests:
        offsets = _in_every_repeat(frame, each.date, each.until)
        line = lines.get(each.driver, ())
        wanted = each.duty if each.kind == "pin" else None
        if all(line[day:][:1] == (wanted,) for day in offsets):
            dates = (plan.date_of(day) for day in offsets)
            others = (day for day in dates if not each.date <= day <= (each.until or each.date))
            requests += [replace(each, date=day, until=None) for day in others]
    copies = (
        replace(holiday, date=plan.date_of(day))
        for holiday in plan.holidays
        for day in _in_every_repeat(frame, holiday.date)
    )
    return replace(
        plan,
        requests=tuple(requests),
        holidays=tuple(dict.fromkeys((*plan.holidays, *copies))),
        settings=replace(plan.settings, weeks=frame.length // 7, repeats=1, upcoming_repeats=1),
    )


def _in_every_repeat(frame: Frame, first: date, last: date | None = None) -> list[int]:
    own = set(frame.days_of(first, last))
    return [day for day in range(frame.length) if day % frame.days in own]
