"""The plan and the roster that a depot makes for any run of dates.

A `Plan` stays the engines' only input. Whatever it needs from other months is worked out here each
time: the duties before and after it, the balances, the counts of fair types and the rota's lines.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache, partial

from roster_core.analysis.check import check
from roster_core.depot.planning.average_week import with_weeks_around
from roster_core.depot.planning.balances import Balances, totals_by_name
from roster_core.depot.planning.staff import staff_between
from roster_core.depot.planning.timetable import duty_rows_between
from roster_core.depot.planning.versions import rota_on, rows_on, settings_between
from roster_core.depot.record.archive import PeriodTotals
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import Adjustment, Cell, DriverKey, PublishedPeriod, days_after
from roster_core.domain.calendar.periods import Period, duties_on, period_of
from roster_core.domain.formatting import dates_from
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import (
    ActualTime,
    EarlierDuty,
    Holiday,
    InForce,
    PlanRows,
    Request,
    with_days_off,
)
from roster_core.domain.roster.result import Result
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rota.rota import Rota
from roster_core.domain.rules.patterns import pattern_rules
from roster_core.domain.rules.reach import (
    days_the_rules_look_across,
    days_to_see_whole_runs,
    training_days,
)


@dataclass(frozen=True, eq=False)
class View:
    """Some dates of a depot. The plan and the roster know drivers by name, and the record by key.

    On dates that are not published, the roster has no duties.
    """

    first: date
    last: date
    plan: Plan
    names: Mapping[DriverKey, str]
    cells: Mapping[tuple[DriverKey, date], Cell]
    rota: Rota | None

    @cached_property
    def keys(self) -> dict[str, DriverKey]:
        return {name: key for key, name in self.names.items()}

    @property
    def calendar(self) -> Period:
        """What runs, and who is away, on each day."""
        return period_of(self.plan)

    def day_of(self, when: date) -> int:
        return (when - self.first).days

    def is_off(self, driver: DriverKey, when: date) -> bool:
        """Whether a request or their contract rules out every duty for the driver on a date."""
        return self.calendar.fixed.get((self.names.get(driver, ""), self.day_of(when)), "") is None

    @cached_property
    def roster(self) -> Roster:
        return self._roster_of({place: cell.duty for place, cell in self.cells.items()})

    @cached_property
    def first_published(self) -> Roster:
        cells = self.cells.items()
        return self._roster_of({at: c.first_published.name for at, c in cells if c.first_published})

    def _roster_of(self, duties: Mapping[tuple[DriverKey, date], str | None]) -> Roster:
        dates = self.calendar.dates
        return Roster(
            {
                name: tuple(duties.get((key, when)) for when in dates)
                for key, name in self.names.items()
            }
        )

    @cached_property
    def checked(self) -> Result:
        """The roster as the evaluator finds it."""
        return check(self.plan, self.roster)

    @cached_property
    def totals(self) -> PeriodTotals:
        by_name = totals_by_name(self.plan, self.roster)
        return {key: by_name[name] for key, name in self.names.items()}


# A depot never changes, so the visitors of one edition share its views.
@lru_cache(maxsize=24)
def view_of(depot: Depot, first: date, last: date) -> View:
    """Raises InputError if the tables make no usable plan for those dates."""
    view = _near_view(depot, first, last)
    if not view.plan.settings.limits_the_average:
        return view
    plan = with_weeks_around(depot, view.plan, view.names, partial(_totals_within, depot))
    return replace(view, plan=plan)


@lru_cache(maxsize=24)
def _near_view(depot: Depot, first: date, last: date) -> View:
    """A view without the weeks for the average, which come from other periods' views like it."""
    rows, names = rows_between(depot, first, last)
    rows = replace(rows, duties=duty_rows_between(depot, first, last))
    in_play = tuple(request for request in rows.requests if not _has_lapsed(request, rows))
    plan = Plan.of(replace(rows, requests=in_play))
    cells = {(cell.driver, cell.date): cell for cell in depot.cells(first, last)}
    return View(first, last, plan, names, cells, rota_on(depot, last))


def view_on(depot: Depot, when: date) -> View:
    """The published period that holds a date."""
    period = depot.period_on(when)
    return view_of(depot, period.first, period.last)


def rows_between(
    depot: Depot, first: date, last: date, days_ahead: int = 0
) -> tuple[PlanRows, dict[DriverKey, str]]:
    """The tables for those dates, with the duties as entered for the last, and the drivers' names.

    Requests and holidays reach as far as the rules can see, or `days_ahead` if that is further.
    """
    staff, balances = staff_between(depot, first, last), balances_on(depot, first)
    names = {key: contracts[0].driver for key, contracts in staff.items()}
    rows = PlanRows(
        duties=rows_on(depot, "duties", last),
        scenarios=rows_on(depot, "scenarios", last),
        types=rows_on(depot, "types", last),
        settings=settings_between(depot, first, last),
        drivers=tuple(
            replace(row, carried_minutes=balances.minutes[key], carried_types=balances.types(key))
            for key, contracts in staff.items()
            for row in contracts
        ),
    )
    days_off, (since, until) = bool(pattern_rules(rows)), dates_seen(depot, rows, first, last)
    horizon = max(until, days_after(last, days_ahead))
    requests = (request for request in depot.requests(since, horizon) if request.driver in names)
    holidays = (holiday for holiday in depot.all_of(Holiday) if since <= holiday.date <= horizon)
    rows = replace(
        rows,
        requests=tuple(replace(request, driver=names[request.driver]) for request in requests),
        holidays=tuple(sorted(holidays, key=lambda holiday: holiday.date)),
        actual=tuple(
            replace(row, driver=names[row.driver])
            for row in depot.actual_times(since, until)
            if row.driver in names
        ),
        in_force=_in_force(depot, first, last),
        earlier=_duties(depot, names, since, first - timedelta(1), days_off),
        later=_duties(depot, names, last + timedelta(1), until, days_off),
    )
    return rows, names


def dates_seen(depot: Depot, rows: PlanRows, first: date, last: date) -> tuple[date, date]:
    """The earliest and the latest date that the rules of `rows` look at, around those dates."""

    def worked(since: date, until: date) -> list[tuple[DriverKey, date]]:
        entered = (r for r in depot.all_of(EarlierDuty) if not (r.is_day_off or r.is_week_total))
        cells = (cell for cell in depot.cells(since, until) if cell.shift)
        duties: list[EarlierDuty | Cell | ActualTime]
        duties = [*entered, *cells, *depot.actual_times(since, until)]
        training = training_days(depot.requests(since, until), since, until)
        return [*((duty.driver, duty.date) for duty in duties), *training]

    margin = days_the_rules_look_across(rows)
    before = days_to_see_whole_runs(margin, first, -1, worked)
    after = days_to_see_whole_runs(margin, last, 1, worked)
    return days_after(first, -before), days_after(last, after)


def _in_force(depot: Depot, first: date, last: date) -> tuple[InForce, ...]:
    """The scenario that holds as the dates begin, and those that come within them."""
    rows = sorted(depot.all_of(InForce), key=lambda row: row.date)
    opening = [row for row in rows if row.date <= first][-1:]
    return (*(row for row in opening if row.scenario), *(r for r in rows if first < r.date <= last))


def _duties(
    depot: Depot, names: Mapping[DriverKey, str], first: date, last: date, days_off: bool
) -> tuple[EarlierDuty, ...]:
    """The duties on dates beside a plan: as published, or else as they were entered.

    `days_off` adds a row for each published day with no duty, which the pattern rules count.
    """
    published = [when for when in dates_from(first, last) if depot.periods_between(when, when)]
    duties = [
        replace(row, driver=names[row.driver])
        for row in depot.all_of(EarlierDuty)
        if first <= row.date <= last and row.driver in names and row.date not in published
    ]
    for cell in depot.cells(first, last):
        if (shift := cell.shift) and cell.driver in names:
            times = shift.minutes, shift.start, shift.end, shift.driving
            duties.append(
                EarlierDuty(names[cell.driver], cell.date, shift.name, *times, shift.type)
            )
    rows = with_days_off(duties, names.values(), published if days_off else ())
    return tuple(sorted(rows, key=lambda row: (row.date, row.driver, row.type)))


def _has_lapsed(request: Request, rows: PlanRows) -> bool:
    """Whether a request names a duty that is gone, as after a cancellation or a new timetable."""
    if request.kind == "pin":
        assert rows.settings.until is not None
        dates = request.dates_within(rows.settings.start, rows.settings.until)
        return not any(request.duty in duties_on(rows, when) for when in dates)
    names_a_duty = request.kind == "off" and bool(request.duty)
    return names_a_duty and not any(row.duty == request.duty for row in rows.duties)


def balances_on(depot: Depot, when: date) -> Balances:
    """Each driver's balance as that date begins."""
    balances, waiting = Balances(), [a for a in depot.all_of(Adjustment) if a.date <= when]
    for period in depot.periods_between(date.min, when - timedelta(1)):
        balances.adjust(adjustment for adjustment in waiting if adjustment.date <= period.first)
        waiting = [adjustment for adjustment in waiting if adjustment.date > period.first]
        last = min(period.last, when - timedelta(1))
        balances.add_period(_totals_within(depot, period, period.first, last))
    balances.adjust(waiting)
    return balances


def _totals_within(depot: Depot, period: PublishedPeriod, first: date, last: date) -> PeriodTotals:
    """The totals of a period, or of some of its dates."""
    if (first, last) == (period.first, period.last):
        return totals_of(depot, period)
    return _near_view(depot, first, last).totals


def totals_of(depot: Depot, period: PublishedPeriod) -> PeriodTotals:
    totals = depot.cached_totals(period)
    if totals is None:
        totals = _near_view(depot, period.first, period.last).totals
        depot.cache_totals(period, totals)
    return totals
