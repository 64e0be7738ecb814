"""The tables as they were typed, with the visitor's controls and the rosters solved for them."""

import hashlib
import json
import math
import uuid
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from cachetools import LRUCache

from roster_core.dashboard.session.work import Work, read_work, write_work
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.errors import Fault, InputError
from roster_core.domain.plan.driver_names import with_id
from roster_core.domain.plan.plan import Plan
from roster_core.domain.rota.rota import Rota, with_rota_shape
from roster_core.files.settings_table import settings_text
from roster_core.files.tables import Row, Tables, plan_from
from roster_core.store.snapshot import Answer, Snapshot

# The time for each solve until the visitor sets one, by the most duties in a cycle that it suits.
USUAL_SECONDS = {7_000: 30, 20_000: 60, math.inf: 120}
# The controls that outlast a period: the probabilities, λ and the time limit.
LASTING_CONTROLS = ("weights", "lambda", "seconds")

# Who each row of the drivers table is, or None where that is not known.
DriverKeys = Sequence[str | None]


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


def duties_in_a_cycle(plan: Plan) -> int:
    return sum(map(len, period_of(plan).duties))


class Entries(NamedTuple):
    """What the visitor has entered. Nothing in it is changed in place, so it can be compared."""

    tables: Tables
    work: Work

    def snapshot(self) -> Snapshot:
        return Snapshot(self.tables, work=write_work(self.work))


class Workspace:
    """`plan` is None while the tables have `faults`. `fingerprint` changes whenever it does."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.controls: dict[str, Any] = snapshot.controls
        self.answers: dict[str, Answer] = snapshot.answers
        self.tables: Tables = snapshot.tables
        self.work = read_work(snapshot.work)
        # The plan that this one replaced, which the visitor can bring back.
        self.previous: Snapshot | None = None
        # Widgets whose keys include this start afresh when it is renewed.
        self.editor_key = uuid.uuid4().hex
        self.memos: LRUCache[Hashable, Any] = LRUCache(24)
        self.plan: Plan | None = None
        # Forms list its drivers and routes, so that a passing fault does not empty them.
        self.last_sound_plan: Plan | None = None
        self.faults: tuple[Fault, ...] = ()
        self.fingerprint = ""
        # Here a driver's key is their name as it was when the tables were last sound.
        self.driver_keys: DriverKeys = self._names()
        self._tables_changed()

    @property
    def entries(self) -> Entries:
        return Entries(self.tables, self.work)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.tables, dict(self.controls), self.answers, write_work(self.work))

    def catch_up(self, newer: Snapshot) -> None:
        """Take on what others have saved."""
        self.work = read_work(newer.work)
        if newer.tables != self.tables:
            self.tables = newer.tables
            self.driver_keys = self._names()
            self.forget_answers()
            self._tables_changed()

    def set_table(self, name: str, rows: list[Row], driver_keys: DriverKeys | None = None) -> None:
        if rows != self.tables.get(name, []):
            self.set_tables({**self.tables, name: rows}, driver_keys)

    def set_tables(self, tables: Tables, driver_keys: DriverKeys | None = None) -> None:
        """Without `driver_keys`, a row of drivers keeps its key only if its name and id stay."""
        old_tables, self.tables = self.tables, tables
        if driver_keys is not None:
            self.driver_keys = driver_keys
        elif tables.get("drivers") != old_tables.get("drivers"):
            old_rows = map(_identity, old_tables.get("drivers", []))
            known = dict(zip(old_rows, self.driver_keys, strict=True))
            self.driver_keys = [known.get(_identity(row)) for row in tables.get("drivers", [])]
        self._edited(old_tables)

    def _edited(self, old_tables: Tables) -> None:
        """Results, and probabilities tried on the sliders, belong to the plan as it was."""
        if old_tables.get("scenarios") != self.tables.get("scenarios"):
            self.controls.pop("weights", None)
        self.forget_answers()
        self._tables_changed()
        self.follow_drivers()

    def _tables_changed(self) -> None:
        self.fingerprint = digest(self.tables)
        try:
            self.plan = self.last_sound_plan = plan_from(self.tables)
            self.faults = ()
        except InputError as error:
            self.plan, self.faults = None, error.faults

    def _names(self) -> DriverKeys:
        return [row.get("driver") for row in self.tables.get("drivers", [])]

    def follow_drivers(self, former_names: Mapping[str, str] | None = None) -> None:
        """Fit the loaded roster to the drivers, once the tables are sound.

        A driver takes over a line only if their name was edited in place, or `former_names` says
        whose it was. The order of the rows plays no part.
        """
        if self.plan is None:
            return
        rows = self.tables.get("drivers", [])
        names = (entry.driver for entry in self.plan.drivers)
        now_called = [next(names) if any(row.values()) else None for row in rows]
        rows_now_and_before = zip(now_called, self.driver_keys, strict=True)
        was_called = {new: old for new, old in rows_now_and_before if new and old}
        self.driver_keys = now_called
        if not ((loaded := self.work.loaded) and self.plan.crew):
            return
        crew, lines = [entry.driver for entry in self.plan.crew], loaded.roster.lines
        renamed = {
            new: old
            for new, old in {**was_called, **(former_names or {})}.items()
            if old != new and old in lines
        }
        if self.plan.drivers or lines.keys() <= set(crew):
            self.work = replace(self.work, loaded=loaded.for_crew(crew, renamed))

    def plan_as_typed(self) -> Plan:
        """The plan for a tool that rewrites its duties and scenarios. Raises InputError."""
        if self.plan is None:
            raise InputError("mend the plan's faults first")
        return self.plan

    @property
    def settings(self) -> dict[str, str]:
        """The settings as they were typed."""
        rows = self.tables.get("settings", [])
        return {row.get("setting", ""): row.get("value", "") for row in rows}

    def set_settings(self, **texts: str) -> None:
        """An empty text removes a setting."""
        rows = [{"setting": k, "value": v} for k, v in (self.settings | texts).items() if v]
        self.set_table("settings", rows)

    def set_rota(self, rota: Rota | None) -> None:
        self.work = replace(self.work, rota=rota)

    def follow_rota(self, rota: Rota, with_lines: Plan) -> None:
        """Take on a rota, with the drivers' lines and the rota's shape that the plan gives."""
        self.set_rota(rota)
        self.set_lines({entry.driver: entry.line for entry in with_lines.crew})
        texts = settings_text(with_rota_shape(with_lines.settings, rota))
        self.set_settings(
            **{name: texts.get(name, "") for name in ("rota_lines", "rota_week_starts")}
        )

    def set_lines(self, lines: Mapping[str, int | None]) -> None:
        """Every driver's line of the rota. The rest of each row stays as it was typed."""
        typed = self.tables.get("drivers", [])
        by_id, by_name = defaultdict[str, list[Row]](list), defaultdict[str, list[Row]](list)
        for row in typed:
            by_id[with_id(*_identity(row))].append(row)
            by_name[row.get("driver", "")].append(row)
        drivers = (
            {**row, "line": str(line or "")}
            for name, line in lines.items()
            for row in by_name.get(name) or by_id.get(name) or [{"driver": name}]
        )
        self.set_table("drivers", [{k: v for k, v in row.items() if v} for row in drivers])

    def reset_editors(self) -> None:
        self.editor_key = uuid.uuid4().hex

    def set_control(self, name: str, value: object) -> None:
        self.controls[name] = value

    def keep(self, question: str, answer: Answer) -> None:
        """The one answer that every page reads, in place of any other."""
        self.answers = {question: answer}
        self.memos.clear()

    def forget_answers(self) -> None:
        self.answers = {}
        self.memos.clear()

    @property
    def seconds(self) -> int:
        duties = duties_in_a_cycle(self.plan) if self.plan else 0
        usual = next(seconds for most, seconds in USUAL_SECONDS.items() if duties <= most)
        return int(self.controls.get("seconds", usual))


def _identity(row: Row) -> tuple[str, str]:
    return row.get("driver", ""), row.get("id", "")
