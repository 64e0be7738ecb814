"""The record of one depot at one edition."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TypeVar

from roster_core.depot.record.archive import Archive, Dated, NoArchive, PeriodTotals
from roster_core.depot.record.editions import Edition, FactChange
from roster_core.depot.record.facts import (
    Cell,
    DatedFact,
    DriverKey,
    Fact,
    Person,
    PublishedPeriod,
    dates_of,
    identity_of,
    reach_of,
)
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import long_date
from roster_core.domain.plan.driver_names import with_id
from roster_core.domain.plan.rows import ActualTime, Request

Kind = TypeVar("Kind", bound=Fact)
_DATED_KINDS: tuple[type[DatedFact], ...] = (Cell, ActualTime, Request)


@dataclass(frozen=True, eq=False)
class Depot:
    """A set of facts. It never changes: `changed` returns another depot, so visitors can share one.

    `Depot()` is empty, and `Depot.of` is one that was stored.
    """

    # The number of the newest edition.
    edition: int = 0
    _archive: Archive = field(default_factory=NoArchive)
    # Every fact but the archive's dated ones. None hides one of those.
    _facts: Mapping[Hashable, Fact | None] = field(default_factory=dict)
    # The editions that are newer than the archive, and the changes that are in no edition yet.
    _editions: tuple[Edition, ...] = ()
    _pending: Mapping[Hashable, FactChange] = field(default_factory=dict)
    # By a period's first date. None means that the archive's totals no longer hold.
    _totals: dict[date, PeriodTotals | None] = field(default_factory=dict)

    @classmethod
    def of(cls, facts: Iterable[Fact], edition: int, archive: Archive | None = None) -> "Depot":
        """With an archive, `facts` need not include any cell, request or actual time."""
        return cls(edition, archive or NoArchive(), {identity_of(fact): fact for fact in facts})

    def all_of(self, kind: type[Kind]) -> list[Kind]:
        """Every fact of a kind. For dated ones, ask `cells`, `requests` and `actual_times`."""
        return [fact for fact in self._facts.values() if isinstance(fact, kind)]

    @cached_property
    def people(self) -> dict[DriverKey, Person]:
        return {person.key: person for person in self.all_of(Person)}

    def person(self, key: DriverKey) -> Person:
        """The driver with that key, or the one whom they have been joined to."""
        if key not in self.people:
            raise InputError("that driver is not in the depot")
        person = self.people[key]
        return self.person(person.joined_to) if person.joined_to else person

    def name_of(self, key: DriverKey) -> str:
        """The driver's name for a message, with their id if the depot has had a namesake."""
        person = self.person(key)
        namesakes = (p for p in self.people.values() if p.name == person.name and not p.joined_to)
        if person.staff_id and any(other != person for other in namesakes):
            return with_id(person.name, person.staff_id)
        return person.name

    @cached_property
    def periods(self) -> list[PublishedPeriod]:
        """The earliest first."""
        return sorted(self.all_of(PublishedPeriod), key=lambda period: period.first)

    def periods_between(self, first: date, last: date) -> list[PublishedPeriod]:
        return [period for period in self.periods if period.overlaps(first, last)]

    def period_on(self, when: date) -> PublishedPeriod:
        for period in self.periods_between(when, when):
            return period
        raise InputError(f"no roster is published for {long_date(when)} {when.year}")

    def cells(self, first: date, last: date) -> list[Cell]:
        return self._of_kind_between(Cell, first, last)

    def cell(self, driver: DriverKey, when: date) -> Cell | None:
        return next((cell for cell in self.cells(when, when) if cell.driver == driver), None)

    def requests(self, first: date, last: date) -> list[Request]:
        """In an order that does not depend on how they were stored."""
        found = self._of_kind_between(Request, first, last)
        return sorted(found, key=_request_order)

    def actual_times(self, first: date, last: date) -> list[ActualTime]:
        """In an order that does not depend on how they were stored."""
        found = self._of_kind_between(ActualTime, first, last)
        return sorted(found, key=lambda row: (row.date, row.duty, row.start or 0, repr(row)))

    def facts_between(self, first: date, last: date) -> list[DatedFact]:
        return [fact for kind in _DATED_KINDS for fact in self._of_kind_between(kind, first, last)]

    def _of_kind_between(self, kind: type[Dated], first: date, last: date) -> list[Dated]:
        found = list(self._archive.facts_between(kind, first, last))
        if self._hides_stored_facts:
            found = [fact for fact in found if identity_of(fact) not in self._facts]
        for fact in self._dated_in_memory:
            if isinstance(fact, kind) and fact.date <= last and first <= dates_of(fact)[1]:
                found.append(fact)
        return found

    @cached_property
    def _dated_in_memory(self) -> list[DatedFact]:
        return [fact for fact in self._facts.values() if isinstance(fact, DatedFact)]

    @cached_property
    def _hides_stored_facts(self) -> bool:
        """False for a depot as it was opened, which is how most visitors see it."""
        return bool(self._dated_in_memory) or any(fact is None for fact in self._facts.values())

    def editions_from(self, number: int) -> list[Edition]:
        """That edition and the later ones, oldest first."""
        newer = (edition for edition in self._editions if edition.number >= number)
        return [*self._archive.editions_from(number), *newer]

    @property
    def pending(self) -> tuple[FactChange, ...]:
        """What has changed since the newest edition."""
        return tuple(self._pending.values())

    def changed(self, put: Iterable[Fact] = (), drop: Iterable[Fact] = ()) -> "Depot":
        """The depot without the facts in `drop`, and with those in `put`."""
        wanted: dict[Hashable, tuple[Fact, Fact | None]] = {}
        wanted |= {identity_of(fact): (fact, None) for fact in drop}
        wanted |= {identity_of(fact): (fact, fact) for fact in put}
        present = self._present([fact for fact, _ in wanted.values()])
        changes = {
            identity: FactChange(present.get(identity), after)
            for identity, (_, after) in wanted.items()
            if present.get(identity) != after
        }
        if not changes:
            return self
        pending = dict(self._pending)
        for identity, change in changes.items():
            original = pending.pop(identity, change).before
            if original != change.after:
                pending[identity] = FactChange(original, change.after)
        facts = {**self._facts, **{identity: change.after for identity, change in changes.items()}}
        depot = replace(self, _facts=facts, _pending=pending, _totals=dict(self._totals))
        for period in depot.periods_reached_by(changes.values()):
            depot._totals[period.first] = None
        return depot

    def _present(self, facts: list[Fact]) -> dict[Hashable, Fact | None]:
        """What the record holds now under the identities of these facts, among others."""
        stored: list[DatedFact] = []
        for kind in _DATED_KINDS:
            if dates := [fact.date for fact in facts if isinstance(fact, kind)]:
                stored += self._archive.facts_between(kind, min(dates), max(dates))
        return {**{identity_of(fact): fact for fact in stored}, **self._facts}

    def periods_reached_by(self, changes: Iterable[FactChange]) -> list[PublishedPeriod]:
        """The periods whose duties, hours or faults may depend on those changes."""
        reaches = {reach for change in changes if (reach := reach_of(change.fact))}
        return [
            period for period in self.periods if any(period.overlaps(*reach) for reach in reaches)
        ]

    def with_edition(self, edition: Edition) -> "Depot":
        """The depot once its pending changes have become that edition."""
        editions = (*self._editions, edition)
        return replace(self, edition=edition.number, _editions=editions, _pending={})

    def as_of(self, number: int) -> "Depot":
        """The depot as that edition left it, to be read and not to be changed."""
        earlier: dict[Hashable, FactChange] = {}
        for edition in reversed(self.editions_from(number + 1)):
            earlier |= {change.identity: change for change in edition.changes}
        put = [change.before for change in earlier.values() if change.before]
        drop = [change.fact for change in earlier.values() if not change.before]
        return replace(self.changed(put, drop), edition=number, _pending={})

    def cached_totals(self, period: PublishedPeriod) -> PeriodTotals | None:
        if period.first in self._totals:
            return self._totals[period.first]
        return self._archive.totals(period)

    def cache_totals(self, period: PublishedPeriod, totals: PeriodTotals) -> None:
        self._totals[period.first] = totals

    def excerpt(self, first: date, last: date) -> "Depot":
        """A copy that needs no archive, such as for a worker process.

        It has dated facts for those dates only, and whatever totals are cached.
        """
        undated = (f for f in self._facts.values() if f and not isinstance(f, DatedFact))
        copy = Depot.of([*undated, *self.facts_between(first, last)], self.edition)
        return replace(copy, _totals={p.first: self.cached_totals(p) for p in self.periods})


def _request_order(request: Request) -> tuple[object, ...]:
    """Where requests of one kind share a day, the last one's credit holds: a stated one."""
    credit = -1 if request.minutes is None else request.minutes
    details = request.kind, request.duty, sorted(request.days), request.hours or ()
    return request.date, credit, request.driver, request.until or request.date, *details
