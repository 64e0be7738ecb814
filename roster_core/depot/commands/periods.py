"""Publishing a period, and closing it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from roster_core.depot.commands.duties import cell_of
from roster_core.depot.planning.views import View, view_of
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import Cell, DriverKey, PublishedPeriod, Shift
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import date_span, dates_from, listing
from roster_core.domain.roster.roster import Roster


def refuse_partial_overlap(depot: Depot, first: date, last: date) -> None:
    for period in depot.periods_between(first, last):
        if (period.first, period.last) != (first, last):
            raise InputError(
                f"{date_span(first, last)} overlaps the published period "
                f"{date_span(period.first, period.last)} in part; plan exactly that period again, "
                "or dates that are not published"
            )


@dataclass(frozen=True)
class Publish:
    """Publish a roster for new dates, or in place of the one that a period has.

    `keys` are the drivers' keys by the roster's names, as they were when it was made. Without them
    the names are today's. With `now`, the depot's local time, the days that have passed stay as
    they are published. So does today, if the roster would move a duty that has begun. An absence
    that was reported since the roster was made stays too, and leaves that driver's duties open.
    A roster that was planned for only the rest of a period begins on `since`.
    """

    first: date
    last: date
    roster: Roster
    keys: Mapping[str, DriverKey] | None = None
    scenarios_from: date | None = None
    now: datetime | None = None
    since: date | None = None

    def carry_out(self, depot: Depot) -> Depot:
        refuse_partial_overlap(depot, self.first, self.last)
        known = depot.periods_between(self.first, self.last)
        view = view_of(depot, self.first, self.last)
        keys, dates = self.keys or view.keys, dates_from(self.since or self.first, self.last)
        working = [name for name, line in self.roster.lines.items() if any(line)]
        if strangers := [name for name in working if keys.get(name) not in view.names]:
            raise InputError(
                f"the roster has duties for {listing(strangers)}, whom the depot lacks"
            )
        if any(len(line) != len(dates) for line in self.roster.lines.values()):
            raise InputError(f"the roster does not have the period's {len(dates)} days")
        lines, cells = {keys[name]: self.roster.lines[name] for name in working}, []
        for key in view.names:
            for day, when in enumerate(dates):
                running = view.calendar.duties[view.day_of(when)]
                duty = running.get(lines[key][day] or "") if key in lines else None
                if not (duty or (key, when) in view.cells):
                    continue
                cell = cell_of(view, key, when).holding(Shift.of(duty) if duty else None)
                cells.append(cell if known else cell._replace(first_published=cell.shift))
        if known and self.now:
            cells = _still_to_come(view, cells, self.now)
        period = known[0] if known else PublishedPeriod(self.first, self.last, self.scenarios_from)
        return depot.changed([period, *cells])

    def describe(self, depot: Depot) -> str:
        again = " again" if depot.periods_between(self.first, self.last) else ""
        return f"{date_span(self.first, self.last)} published{again}"


def _still_to_come(view: View, cells: list[Cell], now: datetime) -> list[Cell]:
    """The cells that may be published. Taking only some of today's could give a duty to two."""
    today = now.date()

    def moves_a_begun_duty(cell: Cell) -> bool:
        published = view.cells.get((cell.driver, today))
        shifts = cell.shift, published.shift if published else None
        return shifts[0] != shifts[1] and any(shift.has_begun(now) for shift in shifts if shift)

    keeps_today = any(moves_a_begun_duty(cell) for cell in cells if cell.date == today)
    first = today + timedelta(1) if keeps_today else today
    return [cell for cell in cells if cell.date >= first]


@dataclass(frozen=True)
class ClosePeriod:
    """Close the period that holds a date, so that its roster and hours stay, or reopen it."""

    date: date
    closed: bool = True

    def carry_out(self, depot: Depot) -> Depot:
        return depot.changed([replace(depot.period_on(self.date), closed=self.closed)])

    def describe(self, depot: Depot) -> str:
        period = depot.period_on(self.date)
        return f"{date_span(period.first, period.last)} {'closed' if self.closed else 'reopened'}"
