"""A plan laid out on the calendar: what runs, and who is bound, on each day of a period.

A *dated* plan is one run of dates, and each scenario is those dates again. A *repeating* plan is
a cycle, and each scenario is the period after it. Both become `Period`s here, so that nothing
which reads one need ask which kind it came from.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Protocol

from roster_core.domain.duties import Duty, DutyRow, resolve
from roster_core.domain.entries import Entries
from roster_core.domain.roster import Roster
from roster_core.domain.rules import Worked
from roster_core.domain.settings import Settings
from roster_core.domain.words import month_of

# A driver's name and a day of the cycle.
Cell = tuple[str, int]


class Dated(Protocol):
    """A change or a violation."""

    @property
    def driver(self) -> str: ...
    @property
    def date(self) -> date: ...


@dataclass(frozen=True, kw_only=True)
class Frame:
    """Where a period lies: `repeats` cycles of `days` days, from the plan's day `first_day`.

    Its first `known_days` pass before anyone knows the scenario, so they are worked as published.
    A driver's total counts `cycles` of this period, `earlier_cycles` of the published one, and,
    if it `carries`, the minutes carried into the plan.
    """

    title: str
    start: date
    days: int
    first_day: int = 0
    repeats: int = 1
    known_days: int = 0
    cycles: int = 1
    earlier_cycles: int = 0
    carries: bool = True

    @property
    def length(self) -> int:
        return self.days * self.repeats

    @property
    def last(self) -> date:
        return self.date_of(self.length - 1)

    @property
    def dates(self) -> list[date]:
        """Every date of the period, repeats included."""
        return [self.date_of(day) for day in range(self.length)]

    def date_of(self, day: int, repeat: int = 0) -> date:
        return self.start + timedelta(days=repeat * self.days + day)

    def day_of(self, when: date) -> int:
        """The day of the cycle on which a date falls."""
        return (when - self.start).days % self.days

    def days_of(self, first: date, last: date | None = None) -> list[int]:
        """The days of the cycle on which those of these dates fall that lie in the period."""
        stop = min(self.length, ((last or first) - self.start).days + 1)
        return [day % self.days for day in range(max(0, (first - self.start).days), stop)]

    def cells_of(self, entries: Iterable[Dated]) -> set[Cell]:
        return {(entry.driver, self.day_of(entry.date)) for entry in entries}

    @property
    def weekend_days(self) -> list[int]:
        return [day for day in range(self.days) if self.date_of(day).weekday() >= 5]

    def week_numbers(self, week_starts: int) -> list[int]:
        """Each day's pay week. In a repeated cycle the last days join the first ones."""
        lead = (self.start.weekday() - week_starts) % 7
        weeks = [(day + lead) // 7 for day in range(self.days)]
        return [week % (len(weeks) // 7) for week in weeks] if self.repeats > 1 else weeks


def frame_of(settings: Settings, scenario: bool = False) -> Frame:
    """The frame of the published roster, or the one that all the scenarios share."""
    start = settings.start
    if settings.until:
        days = (settings.until - start).days + 1
        if not scenario:
            return Frame(title="Planned times", start=start, days=days)
        known = ((settings.scenarios_from or start) - start).days
        return Frame(title="If", start=start, days=days, known_days=known)
    days, cumulative = 7 * settings.weeks, settings.balance == "cumulative"
    if not scenario:
        cycles = settings.repeats if cumulative else 1
        return Frame(
            title="Current period", start=start, days=days, repeats=settings.repeats, cycles=cycles
        )
    first_day = days * settings.repeats
    return Frame(
        title="Upcoming, if",
        start=start + timedelta(first_day),
        days=days,
        first_day=first_day,
        repeats=settings.upcoming_repeats,
        cycles=settings.upcoming_repeats if cumulative else 1,
        earlier_cycles=settings.repeats * cumulative,
        carries=cumulative,
    )


def following(settings: Settings) -> Settings:
    """The settings of the next plan: the next month after a month, and else as many days."""
    frame = frame_of(settings)
    start = frame.last + timedelta(1)
    if not settings.until:
        return replace(settings, start=start)
    is_month = (frame.start, frame.last) == month_of(frame.start)
    until = month_of(start)[1] if is_month else start + timedelta(frame.length - 1)
    return replace(settings, start=start, until=until, scenarios_from=None)


@dataclass(frozen=True, kw_only=True)
class Period(Frame):
    """The published period (`scenario` is empty), or a scenario's.

    `bound` holds the cells that a request fixes, to a duty or to None for a day off.
    `leave` holds the minutes credited for each cell of paid leave.
    A change from the published roster is forced, and so no changeover, on the `other_days` that
    run another weekday's duties, and in the `excused` cells that are bound otherwise.
    """

    scenario: str
    weekdays: tuple[int, ...]
    duties: tuple[Mapping[str, Duty], ...]
    bound: Mapping[Cell, str | None]
    leave: Mapping[Cell, int]
    prefers_off: frozenset[Cell]
    other_days: frozenset[int] = frozenset()
    excused: frozenset[Cell] = frozenset()

    @property
    def credits(self) -> Counter[str]:
        """Each driver's minutes of paid leave in one cycle."""
        totals: Counter[str] = Counter()
        for (driver, _), minutes in self.leave.items():
            totals[driver] += minutes
        return totals

    def running(self, roster: Roster) -> Roster:
        """The roster without the duties that do not run in this period."""
        return Roster(
            {
                driver: tuple(
                    n if n in day else None for n, day in zip(line, self.duties, strict=True)
                )
                for driver, line in roster.lines.items()
            }
        )

    def worked(self, line: Sequence[str | None]) -> list[Worked]:
        """A driver's duties through every repeat, less any that do not run."""
        duties = [day.get(name or "") for day, name in zip(self.duties, line, strict=True)]
        return [
            Worked(n, duty) for n, duty in enumerate(duties * self.repeats, self.first_day) if duty
        ]


def period_of(plan: Entries, scenario: str = "") -> Period:
    period = _laid_out(plan, scenario)
    if not period.first_day:
        return period
    # On other dates, other holidays and requests hold.
    published = _laid_out(plan, "")
    weekdays = enumerate(zip(published.weekdays, period.weekdays, strict=True))
    return replace(
        period,
        other_days=frozenset(day for day, (before, after) in weekdays if before != after),
        excused=frozenset(cell for cell, _ in published.bound.items() ^ period.bound.items()),
    )


def weekdays_in(plan: Entries, frame: Frame) -> tuple[int, ...]:
    """The weekday whose duties run on each day of the cycle."""
    weekdays = [frame.date_of(day).weekday() for day in range(frame.days)]
    for holiday in plan.holidays:
        for day in frame.days_of(holiday.date):
            weekdays[day] = holiday.runs_as
    return tuple(weekdays)


def _laid_out(plan: Entries, scenario: str) -> Period:
    frame = frame_of(plan.settings, bool(scenario))
    weekdays = weekdays_in(plan, frame)
    duties = tuple(
        plan.week(scenario if day >= frame.known_days else "")[weekday]
        for day, weekday in enumerate(weekdays)
    )
    shares = {entry.driver: entry.share for entry in plan.crew}
    all_shares = sum(shares.values())
    day_minutes = [sum(duty.minutes for duty in day.values()) for day in duties]
    bound: dict[Cell, str | None] = {}
    leave: dict[Cell, int] = {}
    prefers_off = set()
    for request in plan.requests:
        for day in frame.days_of(request.date, request.until):
            cell = (request.driver, day)
            if request.kind == "prefers_off":
                prefers_off.add(cell)
            elif request.kind != "pin":
                bound[cell] = None
            elif request.duty in duties[day]:
                bound[cell] = request.duty
            if request.kind == "leave":
                fair = round(day_minutes[day] * shares[request.driver] / all_shares)
                leave[cell] = fair if request.minutes is None else request.minutes
    return Period(
        **vars(frame),
        scenario=scenario,
        weekdays=weekdays,
        duties=duties,
        bound=bound,
        leave=leave,
        prefers_off=frozenset(prefers_off),
    )


def earlier_duties(plan: Entries) -> dict[str, list[Worked]]:
    """What each driver worked before the start, oldest first."""
    worked = defaultdict(list)
    for entry in sorted(plan.earlier, key=lambda entry: entry.date):
        row = DutyRow(
            entry.duty or "an earlier duty",
            minutes=entry.minutes,
            start=entry.start,
            end=entry.end,
            driving=entry.driving,
        )
        worked[entry.driver].append(Worked((entry.date - plan.settings.start).days, resolve(row)))
    return dict(worked)
