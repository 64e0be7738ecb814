"""One driver's published days, as their page and their calendar show them."""

import datetime
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from roster_core.depot.planning.taken_back import taken_back_since
from roster_core.depot.planning.versions import settings_between
from roster_core.depot.planning.views import View, view_of
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import Cell, DriverKey, PublishedPeriod, Shift
from roster_core.domain.calendar.actual_times import as_one_day
from roster_core.domain.calendar.events import CalendarEvent, taken_over_id, training_id
from roster_core.domain.formatting import month_of
from roster_core.domain.plan.duties import Duty


class DriverDay(NamedTuple):
    """`absence` is leave, unpaid, sick or training. `cell` is None if no duty was ever given."""

    date: datetime.date
    cell: Cell | None
    absence: str
    # The duty with its breaks, or the day's training.
    work: Duty | None
    # What the actual times give the driver of other duties, such as one that was left early.
    taken_over: tuple[Duty, ...] = ()

    @property
    def shift(self) -> Shift | None:
        return self.cell.shift if self.cell else None

    @property
    def is_changed(self) -> bool:
        """Whether the duty or its times differ from what was first published."""
        return self.cell is not None and _as_told(self.shift) != _as_told(self.cell.first_published)


def _as_told(shift: Shift | None) -> tuple[object, ...]:
    """What a driver is shown of a duty. Its type and its driving time are not."""
    return (shift.name, shift.minutes, shift.start, shift.end) if shift else ()


def first_of_last_month(today: date) -> date:
    """Drivers are shown every published date from this one on."""
    return month_of(month_of(today)[0] - timedelta(1))[0]


def periods_for_drivers(depot: Depot, today: date) -> list[PublishedPeriod]:
    """Every period from last month on, or the latest one if they are all older."""
    return depot.periods_between(first_of_last_month(today), date.max) or depot.periods[-1:]


def days_of(depot: Depot, driver: DriverKey, period: PublishedPeriod) -> list[DriverDay]:
    """Empty if the driver is not on that period's roster."""
    key, view = depot.person(driver).key, view_of(depot, period.first, period.last)
    if key not in view.names:
        return []
    days = []
    for day, when in enumerate(view.calendar.dates):
        place, cell = (view.names[key], day), view.cells.get((key, when))
        duty = _published_duty(view, cell) if cell else None
        work = duty or view.calendar.training.get(place)
        taken_over = _taken_over(view, key, when)
        days.append(DriverDay(when, cell, view.calendar.absence(place), work, taken_over))
    return days


def _taken_over(view: View, driver: DriverKey, when: date) -> tuple[Duty, ...]:
    """What the actual times give the driver of other duties than the published one."""
    cell = view.cells.get((driver, when))
    pieces = view.calendar.pieces.get((view.names.get(driver, ""), view.day_of(when)), ())
    return tuple(piece for piece in pieces if not (cell and cell.duty == piece.name))


def _published_duty(view: View, cell: Cell) -> Duty | None:
    """The cell's duty as it was published, with the breaks that the timetable gives it."""
    if cell.shift is None:
        return None
    planned = view.calendar.duties[view.day_of(cell.date)].get(cell.shift.name)
    return _duty_of(cell.shift)._replace(breaks=planned.breaks if planned else ())


def _duty_of(shift: Shift) -> Duty:
    return Duty(shift.name, shift.minutes, shift.start, shift.end)


def events_of(
    depot: Depot, driver: DriverKey, periods: Iterable[PublishedPeriod], made: datetime.datetime
) -> Iterator[CalendarEvent]:
    """The driver's work and training in those periods. `made` is the newest edition's time."""
    key = depot.person(driver).key
    for period in periods:
        view = view_of(depot, period.first, period.last)
        stamp = _Stamp(view.plan.settings.time_zone, made, depot.edition)
        for day, when in enumerate(view.calendar.dates):
            # A driver whom the period no longer lists may still have duties to cancel in it.
            if cell := view.cells.get((key, when)):
                yield from _duty_event(cell, _published_duty(view, cell), stamp)
            if course := view.calendar.training.get((view.names.get(key, ""), day)):
                yield _training_event(key, when, course, stamp, cancelled=False)
            pieces = _taken_over(view, key, when)
            for name in dict.fromkeys(piece.name for piece in pieces):
                if worked := as_one_day(piece for piece in pieces if piece.name == name):
                    # The planned breaks are those of the whole duty.
                    worked = worked._replace(breaks=())
                    yield _taken_over_event(key, when, worked, stamp, cancelled=False)


def feed_events(
    depot: Depot, driver: DriverKey, today: date, made: datetime.datetime
) -> list[CalendarEvent]:
    """What a subscribed calendar holds: every published date from last month on, by date.

    Training and taken-over work that were withdrawn, and the duties of a period that was undone,
    are cancelled events.
    """
    key, events = depot.person(driver).key, list[CalendarEvent]()
    taken_back = taken_back_since(depot, first_of_last_month(today))

    def stamp_on(when: date) -> _Stamp:
        return _Stamp(settings_between(depot, when, when).time_zone, made, depot.edition)

    for cell in taken_back.cells.get(key, ()):
        events += _duty_event(cell, None, stamp_on(cell.date))
    for when, course in taken_back.training.get(key, {}).items():
        events.append(_training_event(key, when, course, stamp_on(when), cancelled=True))
    for (when, _), piece in taken_back.taken_over.get(key, {}).items():
        events.append(_taken_over_event(key, when, piece, stamp_on(when), cancelled=True))
    # These come last, so that what still stands, or was entered again, replaces its cancellation.
    events += events_of(depot, key, periods_for_drivers(depot, today), made)
    by_slot = {event.slot: event for event in events}
    return [by_slot[slot] for slot in sorted(by_slot)]


class _Stamp(NamedTuple):
    """The fields that the events of one period share, in the order of `CalendarEvent`."""

    time_zone: str
    made: datetime.datetime
    edition: int


def _duty_event(cell: Cell, duty: Duty | None, stamp: _Stamp) -> Iterator[CalendarEvent]:
    """The event for `duty`, or else a cancelled one if the cell ever held a duty."""
    if duty:
        yield CalendarEvent(cell.event_id, cell.date, duty, False, *stamp)
    elif cell.previous:
        yield CalendarEvent(cell.event_id, cell.date, _duty_of(cell.previous), True, *stamp)


def _training_event(
    driver: DriverKey, when: date, course: Duty, stamp: _Stamp, cancelled: bool
) -> CalendarEvent:
    # The UID comes from the driver's key alone, so that no change of a name can alter it.
    uid = training_id("", driver, when)
    return CalendarEvent(uid, when, course, cancelled, *stamp, is_training=True)


def _taken_over_event(
    driver: DriverKey, when: date, piece: Duty, stamp: _Stamp, cancelled: bool
) -> CalendarEvent:
    uid = taken_over_id(driver, when, piece.name)
    return CalendarEvent(uid, when, piece, cancelled, *stamp, is_taken_over=True)
