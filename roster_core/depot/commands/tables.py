"""Editing a depot's tables, and taking on those of a plan from outside it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from roster_core.depot.commands.base import Command, Together
from roster_core.depot.commands.dated_rows import (
    dated_rows,
    keys_by_text,
    refuse_faulty_rows,
    with_shown_names,
)
from roster_core.depot.commands.matching import match_drivers
from roster_core.depot.commands.periods import Publish, refuse_partial_overlap
from roster_core.depot.commands.recording import BEGINNING, Recorder, Staff, keys_of_rows, staff_of
from roster_core.depot.commands.scenarios import with_in_force
from roster_core.depot.planning.tables import ShownTables, tables_to_edit
from roster_core.depot.planning.views import view_of
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import OPENING, Adjustment, DriverKey
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import listing, long_date, short_date
from roster_core.domain.plan.contracts import as_one_driver
from roster_core.domain.plan.driver_names import plain_name
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import Driver, EarlierDuty, PlanRows, Request
from roster_core.domain.roster.plan_for_roster import plan_for_roster
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rota.rota import Rota

_TABLES = (
    "duties",
    "scenarios",
    "drivers",
    "requests",
    "holidays",
    "actual",
    "types",
    "in_force",
    "settings",
)


@dataclass(frozen=True)
class EditTables:
    """The tables that were `shown` now read as `typed`. Dates before `since` stay as they were.

    Only the rows that differ are written, so other people's edits since then are kept. Rows with
    dates of their own, such as requests, go by those. `answers` say who a row of drivers is, by
    its place; see `matching.py`. Other tables may still name a renamed driver as before.
    """

    shown: ShownTables
    typed: PlanRows
    rota: Rota | None
    since: date
    answers: Mapping[int, DriverKey] = field(default_factory=dict)

    def carry_out(self, depot: Depot) -> Depot:
        shown, typed = self.shown, _with_ring(self.typed, self.rota)
        matched = match_drivers(depot, shown.drivers, typed.driver_rows, self.answers)
        row_keys = keys_of_rows(depot, matched, typed.driver_rows)
        staff = staff_of(row_keys, typed.driver_rows)
        keys = keys_by_text(staff, shown.names)
        old = dated_rows(shown.rows, {name: [key] for key, name in shown.names.items()})
        new = dated_rows(typed, keys)
        refuse_faulty_rows(typed, with_shown_names(typed, row_keys, keys), shown.rows)
        recorder = Recorder(shown, min(max(self.since, shown.first), shown.last))
        depot = recorder.balances(_record(recorder, depot, typed, self.rota, staff), staff)
        for row in old ^ new:
            if isinstance(row, EarlierDuty) and depot.periods_between(row.date, row.date):
                raise InputError(
                    f"the duties of {long_date(row.date)} are published; change them in that roster"
                )
        for row in old - new:
            if isinstance(row, Request) and row not in depot.requests(row.date, row.date):
                name = depot.name_of(row.driver)
                raise InputError(
                    f"someone else has changed a request of {name} since you opened it"
                )
        depot = depot.changed(new - old, old - new)
        if typed.in_force != shown.rows.in_force:
            depot = with_in_force(depot, list(typed.in_force), shown.first, shown.last)
        view_of(depot, shown.first, shown.last)  # Refuses tables that make no usable plan.
        return depot

    def describe(self, depot: Depot) -> str:
        old, new = self.shown.rows, self.typed
        edited = [name for name in _TABLES if getattr(old, name) != getattr(new, name)]
        edited += ["rota"] if self.rota != self.shown.rota else []
        since = f" from {short_date(self.since)}" if {"duties", "drivers"} & {*edited} else ""
        return f"{listing(edited, len(edited)).replace('_', ' ') or 'tables'} edited{since}"


@dataclass(frozen=True)
class AdoptPlan:
    """A dated plan's tables become the depot's from its start. Requests and holidays are united.

    The depot's own balances hold. The plan's open the accounts of new drivers, or of all drivers if
    it begins before the depot's first period.
    """

    plan: Plan
    rota: Rota | None = None
    answers: Mapping[int, DriverKey] = field(default_factory=dict)
    strangers_are_new: bool = False

    def carry_out(self, depot: Depot) -> Depot:
        first, last = dates_of_plan(self.plan)
        refuse_partial_overlap(depot, first, last)
        shown, typed = tables_to_edit(depot, first, last), _with_ring(self.plan, self.rota)
        matched = match_drivers(
            depot, shown.drivers, typed.driver_rows, self.answers, self.strangers_are_new
        )
        row_keys = keys_of_rows(depot, matched, typed.driver_rows)
        # A plan that says nothing of ids and phones does not take them away.
        staff = {
            key: tuple(_with_known_details(depot, key, row) for row in rows)
            for key, rows in staff_of(row_keys, typed.driver_rows).items()
        }
        is_new, is_earliest = not depot.periods, not depot.periods_between(date.min, last)
        opened = {key: rows for key, rows in staff.items() if is_earliest or key not in matched}
        # A plan for dates before a published period, as in a gap, says nothing about that period.
        following = (period.first for period in depot.periods_between(first, date.max))
        unchanged_from = next(following, first)
        recorder = Recorder(
            shown, BEGINNING if is_new else first, unchanged_from if unchanged_from > last else None
        )
        depot = _record(recorder, depot, typed, self.rota, staff)
        depot = depot.changed(_openings(opened, first))
        keys = {row.driver: [key] for key, row in zip(row_keys, typed.driver_rows, strict=True)}
        depot = depot.changed(
            row
            for row in dated_rows(typed, keys)
            if not (isinstance(row, EarlierDuty) and depot.periods_between(row.date, row.date))
        )
        if typed.in_force:
            depot = with_in_force(depot, list(typed.in_force), first, last)
        return depot

    def describe(self, depot: Depot) -> str:
        return "a plan's tables taken on" if depot.periods else ""


def publish_plan(
    plan: Plan,
    roster: Roster,
    rota: Rota | None = None,
    answers: Mapping[int, DriverKey] | None = None,
    now: datetime | None = None,
) -> Command:
    """Publish a draft: as the first period of an empty depot, or as a period of one that exists."""
    plan = plan_for_roster(plan, roster)
    first, last = dates_of_plan(plan)
    return _PublishPlan(
        AdoptPlan(plan, rota, answers=answers or {}),
        Publish(first, last, roster, None, plan.settings.scenarios_from, now),
    )


@dataclass(frozen=True)
class _PublishPlan:
    """As `Together`, but the roster's names are the plan's, which the depot may show otherwise."""

    adopt: AdoptPlan
    publish: Publish

    def carry_out(self, depot: Depot) -> Depot:
        rows, first, last = self.adopt.plan.driver_rows, self.publish.first, self.publish.last
        present = tables_to_edit(depot, first, last).drivers
        keys = keys_of_rows(depot, match_drivers(depot, present, rows, self.adopt.answers), rows)
        by_name = {row.driver: key for row, key in zip(rows, keys, strict=True)}
        return replace(self.publish, keys=by_name).carry_out(self.adopt.carry_out(depot))

    def describe(self, depot: Depot) -> str:
        return Together((self.adopt, self.publish)).describe(depot)


def dates_of_plan(plan: Plan) -> tuple[date, date]:
    if plan.settings.until is None:
        raise InputError("a depot takes only plans with a last day; give one under Settings")
    return plan.settings.start, plan.settings.until


def _record(
    recorder: Recorder,
    depot: Depot,
    typed: PlanRows,
    rota: Rota | None,
    staff: Staff,
) -> Depot:
    old, new = recorder.shown.rows.settings, typed.settings
    rings = [(each.rota_lines, each.rota_week_starts, each.week_starts) for each in (old, new)]
    ring_changed = rota != recorder.shown.rota or rings[0] != rings[1]
    return recorder.drivers(recorder.tables(depot, typed, rota), staff, ring_changed)


def _openings(staff: Staff, first: date) -> list[Adjustment]:
    """Where any of these drivers has a balance, a zero is as much a statement as the others."""
    rows = {key: as_one_driver(contracts, first, first) for key, contracts in staff.items()}
    if not any(row.carried_minutes or row.carried_types for row in rows.values()):
        return []
    return [
        Adjustment(key, first, OPENING, row.carried_minutes, tuple(sorted(row.carried_types)))
        for key, row in rows.items()
    ]


def _with_ring(rows: PlanRows, rota: Rota | None) -> PlanRows:
    """Drivers move down the lines, so the depot must know how many there are."""
    highest = max((row.line or 0 for row in rows.drivers), default=0)
    if rota or not highest or rows.settings.rota_lines:
        return rows
    return replace(rows, settings=replace(rows.settings, rota_lines=highest))


def _with_known_details(depot: Depot, key: DriverKey, row: Driver) -> Driver:
    if not (person := depot.people.get(key)):
        return row
    staff_id, phone = row.id or person.staff_id, row.phone or person.phone
    return replace(row, driver=plain_name(row), id=staff_id, phone=phone)
