"""The facts of which a depot's record consists.

Each fact has an identity, and the record holds at most one fact for each identity. An edition
replaces some facts by others, so undoing, storing and exporting work alike for every kind.

Wherever a fact names a driver, it holds the driver's permanent key and never their name. That
includes the rows that the record shares with a plan: `Driver`, `Request`, `ActualTime` and
`EarlierDuty`.
"""

import datetime
from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, Literal, NamedTuple, assert_never

from roster_core.domain.plan.duties import Duty
from roster_core.domain.plan.rows import ActualTime, EarlierDuty, Holiday, InForce, Request

DriverKey = str
VersionedTable = Literal["duties", "scenarios", "types", "drivers", "settings", "rota"]

# Why a balance was adjusted.
OPENING, BY_HAND, UPGRADE, CARRY_NOTHING = "opening", "by hand", "upgrade", "carry nothing"


@dataclass(frozen=True)
class Person:
    """Who a driver is, at all dates. Their contract is a `TableVersion` of the drivers table.

    A person is never deleted. One who proved to be the same as another is `joined_to` that key,
    so that their link still works.
    """

    key: DriverKey
    name: str
    staff_id: str = ""
    phone: str = ""
    joined_to: DriverKey = ""


class SettingValue(NamedTuple):
    """A row of the settings table."""

    name: str
    value: Any


@dataclass(frozen=True)
class TableVersion:
    """The rows that a table has for one subject, from `since` until its next version.

    The subject is the name of a duty, scenario, type or setting, or a driver's key. The rota's is
    empty, and its one row is a `Rota`. With no rows, the subject is removed from that date.
    `place` orders the subjects of a table. A driver's rows are their contracts, and their
    `line` is theirs in the week of `since`.
    """

    table: VersionedTable
    subject: str
    since: date
    place: int
    rows: tuple[Any, ...]


@dataclass(frozen=True)
class PublishedPeriod:
    """A run of dates whose roster drivers can see. Periods never overlap."""

    first: date
    last: date
    scenarios_from: date | None = None
    closed: bool = False

    def overlaps(self, first: date, last: date) -> bool:
        return self.first <= last and first <= self.last


class Shift(NamedTuple):
    """A duty with the times at which a driver was told to work it."""

    name: str
    minutes: int
    start: int | None = None
    end: int | None = None
    driving: int | None = None
    type: str = ""

    @classmethod
    def of(cls, duty: Duty) -> "Shift":
        return cls(duty.name, duty.minutes, duty.start, duty.end, duty.driving, duty.type)

    def has_begun(self, now: datetime.datetime) -> bool:
        """For a duty of today. With no clock times, it may have begun."""
        return 60 * now.hour + now.minute >= (self.start or 0)


class Cell(NamedTuple):
    """One driver's duty on one date. A date on which they never had one has no cell.

    A cell is never deleted, so that a calendar can be told that its event is cancelled.
    """

    driver: DriverKey
    date: datetime.date
    # The calendar event's UID, which is fixed when the cell is made and so survives any rename.
    event_id: str
    shift: Shift | None = None
    # What the cell held when its period was first published.
    first_published: Shift | None = None
    # What it held before its duty last changed.
    previous: Shift | None = None
    # Whether `previous` was taken away by an absence, and so is due back if that ends early.
    lost_to_absence: bool = False

    @property
    def duty(self) -> str | None:
        return self.shift.name if self.shift else None

    def holding(self, shift: Shift | None) -> "Cell":
        """The cell with another duty, the same duty at other times, or the day off."""
        if (shift.name if shift else None) == self.duty:
            return self._replace(shift=shift)
        return self._replace(shift=shift, previous=self.shift, lost_to_absence=False)


@dataclass(frozen=True)
class Cancellation:
    """So many of the places on a duty do not run on one date."""

    date: date
    duty: str
    places: int = 1


@dataclass(frozen=True)
class Adjustment:
    """Added to a driver's balance, and to their counts of fair types, as `date` begins.

    With the reason OPENING or CARRY_NOTHING, the balance and the counts are first set to zero. An
    opening balance holds all that came before, also if an earlier period is published afterwards.
    """

    driver: DriverKey
    date: date
    reason: str
    minutes: int = 0
    types: tuple[tuple[str, float], ...] = ()

    def plus(self, other: "Adjustment") -> "Adjustment":
        types = dict(self.types)
        for kind, surplus in other.types:
            types[kind] = round(types.get(kind, 0) + surplus, 6)
        nonzero = tuple(sorted(item for item in types.items() if item[1]))
        return replace(self, minutes=self.minutes + other.minutes, types=nonzero)


# These grow with every month, so the store loads them only for the dates that are asked for.
DatedFact = Cell | Request | ActualTime
# An `EarlierDuty` is a duty on a date that the depot has not published, such as before its first.
Fact = (
    DatedFact
    | Person
    | TableVersion
    | PublishedPeriod
    | Holiday
    | InForce
    | EarlierDuty
    | Cancellation
    | Adjustment
)


def identity_of(fact: Fact) -> Hashable:
    """What stays the same when the fact is changed."""
    match fact:
        case Cell():
            return type(fact).__name__, fact.driver, fact.date
        case EarlierDuty():
            return EarlierDuty, fact.driver, fact.date, fact.is_week_total
        case Request() | ActualTime():
            return fact
        case Person():
            return Person, fact.key
        case TableVersion():
            return TableVersion, fact.table, fact.subject, fact.since
        case PublishedPeriod():
            return PublishedPeriod, fact.first
        case Holiday() | InForce():
            return type(fact).__name__, fact.date
        case Cancellation():
            return Cancellation, fact.date, fact.duty
        case Adjustment():
            return Adjustment, fact.driver, fact.date, fact.reason
    assert_never(fact)


def dates_of(fact: DatedFact) -> tuple[date, date]:
    """The first and the last date that the fact is about."""
    return fact.date, (fact.until or fact.date) if isinstance(fact, Request) else fact.date


def reach_of(fact: Fact) -> tuple[date, date] | None:
    """The dates whose duties, hours or faults may depend on the fact, if there are any."""
    match fact:
        case Person():
            return None
        case TableVersion():
            return fact.since, date.max
        case InForce():
            return fact.date, date.max
        case PublishedPeriod():
            return fact.first, fact.last
        case Cell() | ActualTime() | Cancellation() | Adjustment():
            return fact.date, fact.date
        case Request():
            return _week_around(*dates_of(fact))
        case Holiday() | EarlierDuty():
            return _week_around(fact.date, fact.date)
    assert_never(fact)


def _week_around(first: date, last: date) -> tuple[date, date]:
    """An absence rules out a late duty on its eve, and only five days of its week are credited."""
    return days_after(first, -6), days_after(last, 6)


def days_after(when: date, days: int) -> date:
    """Stops at the ends of the calendar, where an open-ended request may lie."""
    room = range((date.min - when).days, (date.max - when).days + 1)
    return when + timedelta(min(max(days, room[0]), room[-1]))
