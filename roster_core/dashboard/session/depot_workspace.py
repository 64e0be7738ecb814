"""One period of a depot as the planning pages see it, and the edits typed into its tables.

The plan always comes from the depot. Typed text changes it only by way of the command EditTables.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from roster_core.dashboard.session.workspace import Entries, Workspace, digest
from roster_core.depot.commands.tables import EditTables
from roster_core.depot.planning.tables import ShownTables, tables_to_edit
from roster_core.depot.planning.views import View, view_of
from roster_core.depot.record.depot import Depot
from roster_core.domain.errors import InputError
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import Driver, PlanRows
from roster_core.domain.rota.rota import lines_on
from roster_core.files.tables import Row, Tables, rows_from, tables_of
from roster_core.store.snapshot import Snapshot


class PlannedDates(NamedTuple):
    """A period that is published, or one that can be planned."""

    first: date
    last: date
    scenarios_from: date | None = None

    def rest_from(self, when: date | None) -> "PlannedDates":
        """The dates from `when` on, or all of them if it is not among them."""
        if when is None or not self.first <= when <= self.last:
            return self
        return PlannedDates(when, self.last, self.scenarios_from and max(self.scenarios_from, when))


class DepotWorkspace(Workspace):
    """It is empty until `show` is first called, since Check and repair needs none of it."""

    def __init__(self, controls: dict[str, Any]) -> None:
        super().__init__(Snapshot({}, controls))
        self.dates: PlannedDates | None = None
        self.view: View | None = None
        self.shown: ShownTables | None = None
        # The date from which an edit applies.
        self.since = date.min
        self._edition = 0
        self._plan_from: date | None = None
        self._saved, self._saved_keys = self.entries, self.driver_keys

    @property
    def is_edited(self) -> bool:
        return (self.tables, self.work.rota) != (self._saved.tables, self._saved.work.rota)

    def show(self, depot: Depot, dates: PlannedDates, today: date, plan_from: date | None) -> None:
        """Follow the depot to its edition and to those dates. An edit that waits stays as typed.

        The tables are the whole period's. With `plan_from`, the plan is only for the rest of it.
        """
        if (depot.edition, dates, plan_from) == (self._edition, self.dates, self._plan_from):
            return
        if self.is_edited:
            dates = self.dates or dates
        else:
            if not dates.first <= self.since <= dates.last:
                self.since = today if dates.first <= today <= dates.last else dates.first
            self._read_tables(depot, dates)
        self._edition, self.dates, self._plan_from = depot.edition, dates, plan_from
        self._read_plan(depot, dates.rest_from(plan_from))

    def _read_tables(self, depot: Depot, dates: PlannedDates) -> None:
        self.shown = shown = tables_to_edit(depot, dates.first, dates.last)
        tables = tables_of(shown.rows)
        # An editor loses the cursor when its rows are replaced, so the order of typed rows stays.
        for name, rows in self.tables.items():
            if _unordered(rows) == _unordered(tables.get(name, [])):
                tables[name] = rows
        keys = {name: key for key, name in shown.names.items()}
        self.tables, self.work = tables, replace(self.work, rota=shown.rota)
        self.driver_keys = [keys.get(row.get("driver", "")) for row in tables["drivers"]]
        self._saved, self._saved_keys = self.entries, self.driver_keys

    def _read_plan(self, depot: Depot, dates: PlannedDates) -> None:
        old_plan = self.plan
        try:
            self.view = view_of(depot, dates.first, dates.last)
            plan = self.view.plan
            if dates.scenarios_from != plan.settings.scenarios_from:
                settings = replace(plan.settings, scenarios_from=dates.scenarios_from)
                plan = replace(plan, settings=settings)
            self.plan, self.last_sound_plan, self.faults = plan, plan, ()
        except InputError as error:
            self.view, self.plan, self.faults = None, None, error.faults
        if self.plan != old_plan:
            self.fingerprint = digest(tables_of(self.plan)) if self.plan else ""
            self.forget_answers()

    def edit_command(self) -> EditTables | None:
        """What was typed since the tables were shown. Raises InputError for unreadable text."""
        if not (self.shown and self.is_edited):
            return None
        rows = zip(self.tables.get("drivers", []), self.driver_keys, strict=True)
        keys = [key for row, key in rows if any(row.values())]
        answers = {place: key for place, key in enumerate(keys) if key is not None}
        return EditTables(self.shown, rows_from(self.tables), self.work.rota, self.since, answers)

    def answer(self, answers: dict[int, str]) -> None:
        """Record who some drivers are, by their place among the rows that are not empty."""
        rows, keys = self.tables.get("drivers", []), list(self.driver_keys)
        filled = [number for number, row in enumerate(rows) if any(row.values())]
        for place, key in answers.items():
            keys[filled[place]] = key
        self.driver_keys = keys

    def set_lines(self, lines: Mapping[str, int | None]) -> None:
        """The lines are those of the plan's first week, and the tables have the period's."""
        if self.plan and self.shown:
            drivers = tuple(Driver(name, line=line) for name, line in lines.items())
            rows = PlanRows((), drivers=drivers, settings=self.plan.settings)
            # Drivers who have left since the period began are not in the plan.
            shown = {entry.driver: entry.line for entry in self.shown.rows.crew}
            lines = {**shown, **lines, **lines_on(rows, self.shown.first, self.work.rota)}
        super().set_lines(lines)

    def mark_saved(self) -> None:
        """The edit is in the depot, or changed nothing. The next `show` reads the tables again."""
        if self.tables.get("scenarios") != self._saved.tables.get("scenarios"):
            self.controls.pop("weights", None)
        self._saved, self._edition = Entries(self.tables, self.work), 0

    def discard_edit(self) -> None:
        self.tables, self.work = self._saved
        self.driver_keys, self._edition = self._saved_keys, 0

    def plan_as_typed(self) -> Plan:
        """The plan's own duties may have been worked out date by date, so these are the table's."""
        if self.is_edited or self.shown is None:
            raise InputError("confirm or discard the change that waits first")
        return replace(super().plan_as_typed(), duties=self.shown.rows.duties)

    def _edited(self, old_tables: Tables) -> None:
        """The plan and its rosters stay until the depot has taken the edit."""

    def _tables_changed(self) -> None:
        """The plan does not come from the text."""


def _unordered(rows: list[Row]) -> Counter[frozenset[tuple[str, str]]]:
    return Counter(frozenset(row.items()) for row in rows if row)
