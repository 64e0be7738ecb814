"""A plan laid out on the calendar: which duties run and who is available on each day."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from roster_core.domain.calendar.absences import Absences, lay_out_requests
from roster_core.domain.calendar.actual_times import (
    RecordedDuty,
    as_one_day,
    pieces_by_driver,
    recorded_duties,
    replaced_holders,
)
from roster_core.domain.calendar.clock_changes import clocks_change_near, with_elapsed_time
from roster_core.domain.calendar.frames import Cell, Frame, frame_of
from roster_core.domain.hours.pay_rules import LEAVE, SICK, UNPAID
from roster_core.domain.plan.contracts import share_of
from roster_core.domain.plan.duties import Duty
from roster_core.domain.plan.rows import NO_SERVICE, Driver, PlanRows
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rules.working_time import WorkedDuty

_NO_DUTIES: Mapping[str, Duty] = {}


@dataclass(frozen=True, kw_only=True)
class Period(Frame, Absences):
    """The days that one roster covers, with their duties and absences.

    There is one period for the published roster, and one for each scenario.
    """

    # Empty for the published period.
    scenario: str
    # For each day of the cycle, the weekday whose duties run, or NO_SERVICE.
    weekdays: tuple[int, ...]
    # For each day of the cycle, its duties by name.
    duties: tuple[Mapping[str, Duty], ...]
    # Each driver's share of full time, reduced for unpaid leave and days without a contract.
    shares: Mapping[str, float]
    # The days that run other duties than in the published period, as on a holiday. A change on such
    # a day is forced, so it is not a changeover.
    days_with_other_duties: frozenset[int] = frozenset()
    # The cells whose requests differ from the published period's. A change there is forced too.
    excused: frozenset[Cell] = frozenset()
    # The duties that have actual times, by day and name, and each cell's pieces of them.
    recorded: Mapping[tuple[int, str], RecordedDuty] = field(default_factory=dict)
    pieces: Mapping[Cell, Sequence[Duty]] = field(default_factory=dict)

    @cached_property
    def credits(self) -> Counter[str]:
        """Each driver's minutes of paid absence in one cycle."""
        totals: Counter[str] = Counter()
        for (driver, _), minutes in self.credited.items():
            totals[driver] += minutes
        return totals

    @cached_property
    def worked_days(self) -> dict[Cell, Duty]:
        """Each cell's actual times as one duty, if anything was worked in it."""
        days = ((cell, as_one_day(pieces)) for cell, pieces in self.pieces.items())
        return {cell: duty for cell, duty in days if duty}

    @cached_property
    def recorded_minutes(self) -> Counter[str]:
        """Each driver's minutes of actual times."""
        totals: Counter[str] = Counter()
        for (driver, _), duty in self.worked_days.items():
            totals[driver] += duty.minutes
        return totals

    @cached_property
    def left_to_roster(self) -> "Period":
        """The period without the places on duties that actual times fill."""
        if not self.recorded:
            return self
        filled = {place: duty.places for place, duty in self.recorded.items()}
        return replace(self.with_fewer_places(filled), recorded={})

    def with_fewer_places(self, places: Mapping[tuple[int, str], int]) -> "Period":
        """Return a copy in which duties, given by day and name, take so many drivers fewer."""
        duties = list(self.duties)
        for day in {day for day, _ in places}:
            duties[day] = {
                name: duty._replace(drivers=left)
                for name, duty in duties[day].items()
                if (left := duty.drivers - places.get((day, name), 0)) > 0
            }
        return replace(self, duties=tuple(duties))

    def without_recorded(self, roster: Roster) -> Roster:
        """Return the roster without the cells that actual times replace."""
        if not self.recorded:
            return roster
        holders = defaultdict[tuple[int, str], list[str]](list)
        for driver, line in roster.lines.items():
            for day, name in enumerate(line):
                if name and (day, name) in self.recorded:
                    holders[day, name].append(driver)
        lines = {driver: list(line) for driver, line in roster.lines.items()}
        for (day, name), drivers in holders.items():
            for driver in self._replaced(day, name, drivers):
                lines[driver][day] = None
        return Roster({driver: tuple(line) for driver, line in lines.items()})

    def as_worked(self, roster: Roster) -> Roster:
        """Return the roster without the duties that actual times replace, or that absences took."""
        lines = {driver: list(line) for driver, line in self.without_recorded(roster).lines.items()}
        for (driver, day), kind in self.away.items():
            if kind in (LEAVE, SICK, UNPAID) and driver in lines:
                lines[driver][day] = None
        return Roster({driver: tuple(line) for driver, line in lines.items()})

    def _replaced(self, day: int, name: str, holders: Sequence[str]) -> list[str]:
        duty = self.duties[day].get(name)
        # If there are too many, an absent driver is the one whom a colleague has replaced.
        present_first = sorted(holders, key=lambda who: self.fixed.get((who, day), "") is None)
        return replaced_holders(
            present_first, self.recorded[day, name], duty.drivers if duty else 0
        )

    def overlapping_piece(self, cell: Cell, duty: Duty) -> Duty | None:
        """Return a piece of the cell's actual times that overlaps a duty, if there is one."""
        pieces = (piece for piece in self.pieces.get(cell, ()) if piece.minutes)
        return next((p for p in pieces if duty.overlap(p.start or 0, p.end or 0)), None)

    def running(self, roster: Roster) -> Roster:
        """Return the roster without the duties that do not run in this period.

        If more drivers have a duty than it takes, the first ones in the roster keep it.
        """
        taken = Counter[tuple[int, str]]()

        def kept(day: int, name: str | None) -> str | None:
            if not (duty := self.duties[day].get(name or "")):
                return None
            taken[day, duty.name] += 1
            return name if taken[day, duty.name] <= duty.drivers else None

        days = range(self.days)
        return Roster({who: tuple(map(kept, days, line)) for who, line in roster.lines.items()})

    def work_of(self, driver: str, line: Sequence[str | None]) -> list[Duty | None]:
        """List a driver's duty or training on each day of the cycle, or None if there is neither.

        A name in `line` that does not run on its day counts as no duty. Actual times replace the
        duty that they are about, and are joined to any other.
        """
        work = [
            day.get(name) if name else None for day, name in zip(self.duties, line, strict=True)
        ]
        for day, name in enumerate(line) if self.recorded else ():
            if name and (day, name) in self.recorded and self._replaced(day, name, [driver]):
                work[day] = None
        for day, course in self._training_by_driver.get(driver, ()):
            work[day] = work[day] or course
        for day in range(self.days) if self.pieces else ():
            if recorded := self.worked_days.get((driver, day)):
                work[day] = as_one_day([recorded, work[day]])
        return work

    def worked(self, driver: str, line: Sequence[str | None]) -> list[WorkedDuty]:
        """Return a driver's timeline: their duties and training in every repeat, by plan day."""
        work = enumerate(self.work_of(driver, line) * self.repeats, self.first_day)
        return [WorkedDuty(day, duty) for day, duty in work if duty]

    @cached_property
    def _training_by_driver(self) -> dict[str, list[tuple[int, Duty]]]:
        courses = defaultdict(list)
        for (driver, day), course in self.training.items():
            courses[driver].append((day, course))
        return courses


def period_of(plan: PlanRows, scenario: str = "") -> Period:
    """Return the published period, or a scenario's. It is built once and kept with the plan."""
    periods = plan.cache.periods
    if scenario not in periods:
        period = _build_period(plan, scenario)
        follows_published = period.first_day > 0
        periods[scenario] = _with_forced_changes(plan, period) if follows_published else period
    return periods[scenario]


def _with_forced_changes(plan: PlanRows, period: Period) -> Period:
    """Mark where a later period's holidays, duties and requests differ from the published one's."""
    published = period_of(plan)

    def service(source: Period, day: int) -> tuple[int, dict[str, int]]:
        duties = duties_on(plan, source.date_of(day), source.weekdays[day])
        return source.weekdays[day], {name: duty.drivers for name, duty in duties.items()}

    days = range(period.days)
    differing = {cell for cell, _ in published.fixed.items() ^ period.fixed.items()}
    for before, after in (
        (published.blocked, period.blocked),
        (published.training, period.training),
    ):
        differing |= before.keys() ^ after.keys()
    days_with_other_duties = {
        day for day in days if service(published, day) != service(period, day)
    }
    days_with_other_duties |= {day for day, _ in (*published.recorded, *period.recorded)}
    return replace(
        period,
        days_with_other_duties=frozenset(days_with_other_duties),
        excused=frozenset(differing),
    )


def weekdays_in(plan: PlanRows, frame: Frame) -> tuple[int, ...]:
    """The weekday whose duties run on each day of the cycle, or NO_SERVICE."""
    weekdays = [frame.date_of(day).weekday() for day in range(frame.days)]
    for holiday in plan.holidays:
        for day in frame.days_of(holiday.date):
            weekdays[day] = holiday.runs_as
    return tuple(weekdays)


def duties_on(
    plan: PlanRows, when: date, weekday: int | None = None, scenario: str = ""
) -> Mapping[str, Duty]:
    """Return the duties that run on a date, by name.

    By default the weekday follows the holidays, and the scenario is the one in force on that date.
    """
    known, key = plan.cache.duties_by_date, (when, weekday, scenario)
    if key not in known:
        known[key] = _duties_on(plan, when, weekday, scenario or plan.scenario_on(when))
    return known[key]


def _duties_on(
    plan: PlanRows, when: date, weekday: int | None, scenario: str
) -> Mapping[str, Duty]:
    if weekday is None:
        weekday = next((h.runs_as for h in plan.holidays if h.date == when), when.weekday())
    if weekday == NO_SERVICE:
        return _NO_DUTIES
    duties, zone = plan.week(scenario, when)[weekday], plan.settings.time_zone
    if not (zone and clocks_change_near(zone, when)):
        return duties
    return {name: with_elapsed_time(duty, zone, when) for name, duty in duties.items()}


def _build_period(plan: PlanRows, scenario: str) -> Period:
    """Build a period from the plan. Days before the scenario is known keep the published times."""
    frame = frame_of(plan, bool(scenario))
    weekdays = weekdays_in(plan, frame)
    duties = tuple(
        duties_on(plan, frame.date_of(day), weekday, scenario if day >= frame.known_days else "")
        for day, weekday in enumerate(weekdays)
    )
    rows = (row for row in plan.actual if frame.start <= row.date <= frame.last)
    recorded = recorded_duties(
        rows, lambda when, name: duties_on(plan, when).get(name), plan.settings.time_zone
    )
    pieces = {
        (driver, frame.day_of(when)): worked
        for (driver, when), worked in pieces_by_driver(recorded).items()
    }
    absences = lay_out_requests(
        plan, frame, duties, lambda when: bool(duties_on(plan, when)), pieces
    )
    return Period(
        **vars(frame),
        **vars(absences),
        scenario=scenario,
        weekdays=weekdays,
        duties=duties,
        shares=_shares(plan, frame, absences),
        recorded={(frame.day_of(duty.date), duty.name): duty for duty in recorded},
        pieces=pieces,
    )


def unpaid_dates(frame: Frame, absences: Absences) -> dict[str, list[date]]:
    """List each driver's dates of unpaid leave in a period, repeats included."""
    dates = defaultdict[str, list[date]](list)
    for (driver, day), kind in absences.away.items():
        if kind == UNPAID:
            dates[driver] += [frame.date_of(day, repeat) for repeat in range(frame.repeats)]
    return dates


def days_paid(contract: Driver, first: date, last: date, unpaid: Sequence[date]) -> int:
    """Count the dates from `first` to `last` that a contract covers, less the `unpaid` ones."""
    return contract.days_employed(first, last) - sum(contract.days_employed(d, d) for d in unpaid)


def _shares(plan: PlanRows, frame: Frame, absences: Absences) -> dict[str, float]:
    """Weigh each contract's share by its paid days, among all those whose hours are evened out."""
    first, last, unpaid = frame.start, frame.last, unpaid_dates(frame, absences)
    if frame.earlier_cycles:
        published = period_of(plan)
        first = published.start
        for driver, dates in unpaid_dates(published, published).items():
            unpaid[driver] += dates
    days = (last - first).days + 1
    return {
        driver: sum(
            share_of(contract, plan.full_time_hours)
            * (days_paid(contract, first, last, unpaid.get(driver, ())) / days)
            for contract in contracts
        )
        for driver, contracts in plan.contracts.items()
    }
