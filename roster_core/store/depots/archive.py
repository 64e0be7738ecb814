"""Reading a stored depot. Its dated facts are loaded only for the dates that are needed."""

import json
import threading
import zlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any, cast

import sqlalchemy as sql

from roster_core.depot.record.archive import Dated, DriverTotals, PeriodTotals
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.editions import Edition
from roster_core.depot.record.facts import (
    Cell,
    DatedFact,
    Fact,
    PublishedPeriod,
    dates_of,
    days_after,
    identity_of,
)
from roster_core.domain.plan.rows import ActualTime, Request
from roster_core.store.database import Store, clean_id
from roster_core.store.depots import tables
from roster_core.store.depots.changes import changes_from
from roster_core.store.depots.codecs import CODECS
from roster_core.store.errors import UnknownLinkError

GONE = "This depot has been deleted, or its link is not whole."
# Requests are few, so they are loaded this far beyond the dates asked for, to save queries.
_REQUEST_MARGIN_DAYS = 31
# The dated facts that belong to a single day.
_OF_ONE_DAY: tuple[type, ...] = (Cell, ActualTime)


def open_depot(store: Store, depot_id: str) -> Depot:
    """The depot at its newest edition."""
    with store.transaction(writes=False) as db:
        archive = StoredArchive(store, db, depot_id)
        kinds = (kind for kind in CODECS if not issubclass(kind, DatedFact))
        facts = [fact for kind in kinds for fact in _select(db, depot_id, kind)]
    return Depot.of(facts, archive.edition, archive)


def newest_edition(db: sql.Connection, depot_id: str) -> int:
    depots = tables.depots
    number: int | None = db.scalar(
        sql.select(depots.c.edition).where(depots.c.id == clean_id(depot_id))
    )
    if number is None:
        raise UnknownLinkError(GONE)
    return number


def _select(db: sql.Connection, depot_id: str, kind: type, *conditions: Any) -> list[Any]:
    codec = CODECS[kind]
    columns = [column for column in codec.table.c if column.name != "depot"]
    query = sql.select(*columns).where(codec.table.c.depot == depot_id, *conditions)
    names = [column.name for column in columns]
    rows = db.execute(query.order_by(*codec.table.primary_key)).all()
    return [codec.from_row(dict(zip(names, row, strict=True))) for row in rows]


def _editions_between(db: sql.Connection, depot_id: str, first: int, last: int) -> list[Edition]:
    editions = tables.editions
    query = editions.select().where(
        editions.c.depot == depot_id, editions.c.number.between(first, last)
    )
    return [
        Edition(
            row.number,
            datetime.fromtimestamp(row.made, UTC),
            row.author,
            row.reason,
            changes_from(json.loads(zlib.decompress(row.changes))),
            row.undoes,
        )
        for row in db.execute(query.order_by(editions.c.number))
    ]


def _span_of(db: sql.Connection, depot_id: str, kind: type) -> tuple[date, date]:
    """The first and last date with such a fact. Each end is a query, so that both use the index."""
    table = CODECS[kind].table
    first, last = (
        db.scalar(sql.select(end(table.c.day)).where(table.c.depot == depot_id))
        for end in (sql.func.min, sql.func.max)
    )
    return first or date.max, last or date.min


def _days(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(offset) for offset in range((last - first).days + 1))


class StoredArchive:
    """The `Archive` of a depot in the database. Threads may share it.

    The tables hold the newest edition, which may be later than this archive's by the time that
    some dates are first asked for. What those later editions changed is then taken back.
    """

    def __init__(self, store: Store, db: sql.Connection, depot_id: str) -> None:
        self._store, self._depot_id = store, depot_id
        self.edition = newest_edition(db, depot_id)
        self._lock = threading.Lock()
        cached = tables.totals.select().where(tables.totals.c.depot == depot_id)
        self._totals_json = {row.first_day: row.by_driver for row in db.execute(cached)}
        self._totals: dict[date, PeriodTotals] = {}
        self._spans = {kind: _span_of(db, depot_id, kind) for kind in _OF_ONE_DAY}
        self._by_day: dict[type, dict[date, list[DatedFact]]] = {kind: {} for kind in _OF_ONE_DAY}
        self._requests: dict[Request, tuple[date, date]] = {}
        self._request_ranges: list[tuple[date, date]] = []
        # What this edition had in place of each fact that has changed since, up to `_latest_seen`.
        self._overwritten: dict[Hashable, Fact | None] = {}
        self._latest_seen = self.edition

    def facts_between(self, kind: type[Dated], first: date, last: date) -> Iterable[Dated]:
        with self._lock:
            if kind is Request:
                return cast(list[Dated], self._requests_between(first, last))
            return cast(list[Dated], self._on_days(kind, first, last))

    def totals(self, period: PublishedPeriod) -> PeriodTotals | None:
        if period.first not in self._totals and period.first in self._totals_json:
            stored = json.loads(self._totals_json[period.first])
            self._totals[period.first] = {
                driver: DriverTotals(
                    worked, credited, share, tuple(map(tuple, surpluses)), tuple(weeks), paused
                )
                for driver, (worked, credited, share, surpluses, weeks, paused) in stored.items()
            }
        return self._totals.get(period.first)

    def editions_from(self, number: int) -> Sequence[Edition]:
        if number > self.edition:
            return ()
        with self._store.transaction(writes=False) as db:
            return _editions_between(db, self._depot_id, number, self.edition)

    def _on_days(self, kind: type, first: date, last: date) -> list[DatedFact]:
        known, (earliest, latest) = self._by_day[kind], self._spans[kind]
        days = list(_days(max(first, earliest), min(last, latest)))
        if missing := [day for day in days if day not in known]:
            loaded: dict[date, list[DatedFact]] = {day: [] for day in missing}
            runs = (CODECS[kind].table.c.day.between(*run) for run in _runs_of(missing))
            for fact in self._load(kind, list(runs)):
                if fact.date in loaded:
                    loaded[fact.date].append(fact)
            known |= loaded
        return [fact for day in days for fact in known[day]]

    def _requests_between(self, first: date, last: date) -> list[Request]:
        if not any(since <= first and last <= until for since, until in self._request_ranges):
            since = days_after(first, -_REQUEST_MARGIN_DAYS)
            until = days_after(last, _REQUEST_MARGIN_DAYS)
            overlaps = (tables.requests.c.last_day >= since) & (
                tables.requests.c.first_day <= until
            )
            self._requests |= {each: dates_of(each) for each in self._load(Request, [overlaps])}
            self._request_ranges.append((since, until))
        spans = self._requests.items()
        return [request for request, (begins, ends) in spans if begins <= last and first <= ends]

    def _load(self, kind: type, conditions: list[Any]) -> list[Any]:
        """This edition's facts that meet any of the conditions, and perhaps some others."""
        with self._store.transaction(writes=False) as db:
            latest = newest_edition(db, self._depot_id)
            for edition in _editions_between(db, self._depot_id, self._latest_seen + 1, latest):
                for change in edition.changes:
                    self._overwritten.setdefault(change.identity, change.before)
            self._latest_seen = latest
            facts = [f for each in conditions for f in _select(db, self._depot_id, kind, each)]
        if not self._overwritten:
            return facts
        unchanged = [fact for fact in facts if identity_of(fact) not in self._overwritten]
        return unchanged + [fact for fact in self._overwritten.values() if isinstance(fact, kind)]


def _runs_of(days: list[date]) -> list[tuple[date, date]]:
    """The first and last of each run of consecutive dates."""
    runs: list[tuple[date, date]] = []
    for day in days:
        if runs and (day - runs[-1][1]).days == 1:
            runs[-1] = runs[-1][0], day
        else:
            runs.append((day, day))
    return runs
