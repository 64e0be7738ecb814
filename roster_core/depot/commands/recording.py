"""Writing the differences between two states of the tables into the record."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from roster_core.depot.commands.carrying import turning_dates
from roster_core.depot.commands.matching import first_rows
from roster_core.depot.commands.versioning import Edit, VersionWriter
from roster_core.depot.planning.staff import staff_between
from roster_core.depot.planning.tables import ShownTables
from roster_core.depot.planning.versions import (
    rows_by_subject,
    setting_rows,
)
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import (
    BY_HAND,
    Adjustment,
    DriverKey,
    Person,
    SettingValue,
    VersionedTable,
    identity_of,
)
from roster_core.domain.errors import InputError
from roster_core.domain.plan.contracts import as_one_driver
from roster_core.domain.plan.driver_names import plain_name
from roster_core.domain.plan.rows import Driver, PlanRows
from roster_core.domain.rota.rota import Rota

# A new depot's tables hold from here, so that an earlier period can be published later.
BEGINNING = date(1900, 1, 8)

# Each driver's contracts, the earliest first.
Staff = Mapping[DriverKey, tuple[Driver, ...]]
BySubject = Mapping[str, tuple[Any, ...]]


@dataclass(frozen=True)
class Recorder:
    """Records one edit of the tables that were `shown`, which applies from `since`.

    A plan has one set of settings and types, and one rota. Changes to those therefore apply
    from the period's first day. From `unchanged_from` on, the tables stay as they were.
    """

    shown: ShownTables
    since: date
    unchanged_from: date | None = None

    @property
    def period_start(self) -> date:
        return min(self.since, self.shown.first)

    def tables(self, depot: Depot, typed: PlanRows, rota: Rota | None) -> Depot:
        """The tables that name no driver and whose rows have no dates of their own."""
        old, new = _subjects(self.shown.rows, self.shown.rota), _subjects(typed, rota)
        for table, subjects in new.items():
            since = self.since if table in ("duties", "scenarios") else self.period_start
            present = rows_by_subject(depot, table, self.shown.last)
            changed = _changed(old[table], subjects, present, lambda name: name or "the rota")
            edits = {n: Edit(since, old[table].get(n, ()), rows) for n, rows in changed.items()}
            depot = self._versioned(depot, table, edits)
        return depot

    def drivers(self, depot: Depot, typed: Staff, ring_changed: bool) -> Depot:
        """Names and contracts. With `ring_changed`, lines must be counted anew from this period."""
        shown = self.shown.contracts
        present = staff_between(depot, self.shown.first, self.shown.last)
        if ring_changed:
            # The lines that the depot works out now follow the new rota, and are nobody's edit.
            present |= {
                key: tuple(replace(row, line=shown[key][0].line) for row in rows)
                for key, rows in present.items()
                if key in shown
            }
        old, new, now = (
            {key: _terms(key, rows) for key, rows in staff.items()}
            for staff in (shown, typed, present)
        )
        changed = _changed(old, new, now, lambda key: depot.people[key].name)
        if ring_changed:
            changed |= {key: rows for key, rows in new.items() if rows[0].line}
        edits = {}
        for key, rows in changed.items():
            was = old.get(key, ())
            edits[key] = Edit(self._contracts_apply_from(was, rows), was, rows)
        people = {key: as_one_driver(rows, self.since, self.since) for key, rows in typed.items()}
        return self._versioned(_with_people(depot, self.shown.drivers, people), "drivers", edits)

    def _contracts_apply_from(self, old: Sequence[Driver], new: Sequence[Driver]) -> date:
        """The edit's date, or an earlier one in the period that the edited rows themselves name."""
        if not old:
            return min(self.since, new[0].first_day or self.since)
        if not new:
            return self.period_start
        known = {replace(row, line=None, first_day=None, last_day=None) for row in old}
        ended = {
            row.first_day or date.min
            for row in new
            if (row.last_day or self.since) < self.since
            if replace(row, line=None, first_day=None, last_day=None) not in known
        }
        moved = turning_dates(old) ^ turning_dates(new)
        return max(self.period_start, min({self.since, *ended, *moved}))

    def balances(self, depot: Depot, typed: Staff) -> Depot:
        """A balance that was typed over becomes an adjustment by the difference."""
        shown = self.shown.drivers
        known = {identity_of(each): each for each in depot.all_of(Adjustment)}
        put, drop = list[Adjustment](), list[Adjustment]()
        for key, rows in typed.items():
            was, row = shown.get(key, Driver(key)), as_one_driver(rows, self.since, self.since)
            minutes = row.carried_minutes - was.carried_minutes
            taken_back = ((kind, -surplus) for kind, surplus in was.carried_types)
            change = Adjustment(
                key, self.shown.first, BY_HAND, minutes, (*row.carried_types, *taken_back)
            )
            nothing = replace(change, minutes=0, types=())
            total = known.get(identity_of(change), nothing).plus(change)
            (drop if total == nothing else put).append(total)
        return depot.changed(put, drop)

    def _versioned(self, depot: Depot, table: VersionedTable, edits: Mapping[str, Edit]) -> Depot:
        writer = VersionWriter(depot, table, self.shown.first, self.shown.last, self.unchanged_from)
        return writer.with_edits(edits)


def _subjects(rows: PlanRows, rota: Rota | None) -> dict[VersionedTable, BySubject]:
    return {
        "settings": _grouped(setting_rows(rows.settings), "name") if rows.duties else {},
        "rota": {"": (rota,)} if rota else {},
        "duties": _grouped(rows.duties, "duty"),
        "scenarios": _grouped(rows.scenarios, "scenario"),
        "types": _grouped(rows.types, "type"),
    }


def _grouped(rows: Iterable[Any], column: str) -> BySubject:
    groups = defaultdict[str, tuple[Any, ...]](tuple)
    for row in rows:
        groups[getattr(row, column)] += (row,)
    return dict(groups)


def _changed(
    shown: BySubject, typed: BySubject, present: BySubject, name_of: Callable[[str], str]
) -> dict[str, tuple[Any, ...]]:
    """The subjects that the manager changed. Refuses one that somebody else has changed too."""
    changed = {}
    for subject in {**typed, **shown}:
        was, wanted, now = (rows.get(subject, ()) for rows in (shown, typed, present))
        if wanted in (was, now):
            continue
        # A setting that the record lacks is shown with its default.
        if now != was and (now or not isinstance(was[0], SettingValue)):
            raise InputError(f"someone else has changed {name_of(subject)} since you opened it")
        changed[subject] = wanted
    return changed


def _terms(key: DriverKey, rows: Sequence[Driver]) -> tuple[Driver, ...]:
    """A driver's rows less what is kept elsewhere: who they are, and their balances."""
    line = next((row.line for row in rows if row.line), None)
    return tuple(
        replace(row, driver=key, id="", phone="", carried_minutes=0, carried_types=(), line=line)
        for row in rows
    )


def _with_people(
    depot: Depot, shown: Mapping[DriverKey, Driver], typed: Mapping[DriverKey, Driver]
) -> Depot:
    """Only what the manager changed is written, so that a colleague's correction stays."""
    people = []
    for key, row in typed.items():
        person = depot.people.get(key, Person(key, ""))
        was = _details(shown.get(key, Driver("")))
        changes = {name: text for name, text in _details(row).items() if text != was[name]}
        people.append(replace(person, **changes))
    return depot.changed(people)


def _details(row: Driver) -> dict[str, str]:
    return {"name": plain_name(row), "staff_id": row.id, "phone": row.phone}


def with_keys(depot: Depot, matched: Sequence[DriverKey]) -> list[DriverKey]:
    """New drivers get keys that no edition has used, and that are the same in every preview."""
    first = len(depot.people) + 1
    return [key or f"{depot.edition + 1}.{number}" for number, key in enumerate(matched, first)]


def keys_of_rows(
    depot: Depot, matched: Sequence[DriverKey], rows: Sequence[Driver]
) -> list[DriverKey]:
    """As `with_keys`, but a new driver's contracts share one key."""
    keys = with_keys(depot, matched)
    return [keys[place] for place in first_rows(rows)]


def staff_of(keys: Sequence[DriverKey], rows: Sequence[Driver]) -> Staff:
    grouped = defaultdict[DriverKey, list[Driver]](list)
    for key, row in zip(keys, rows, strict=True):
        grouped[key].append(row)
    return {
        key: tuple(sorted(contracts, key=lambda row: row.first_day or date.min))
        for key, contracts in grouped.items()
    }
