"""The roster on the manager's desk, with its undo history."""

from dataclasses import dataclass
from typing import Any

from roster_core.analysis.check import check
from roster_core.dashboard.workspace import digest, workspace
from roster_core.domain.errors import InputError
from roster_core.domain.plan import Plan
from roster_core.domain.result import Result
from roster_core.domain.roster import Roster
from roster_core.files.tables import Row
from roster_core.store.snapshot import roster_from

MOST_UNDOS = 30


@dataclass(frozen=True)
class Desk:
    """`checked` judges the roster against the plan with its cycle unrolled."""

    checked: Result
    original: Roster
    key: str

    @property
    def plan(self) -> Plan:
        return self.checked.plan

    @property
    def roster(self) -> Roster:
        return self.checked.roster


def _state() -> dict[str, Any]:
    """`lines` is the roster now; each of `undo` holds what one edit replaced."""
    return workspace().content.work.get("desk") or {}


def open_desk(plan: Plan) -> Desk | None:
    """Raises InputError if the plan has changed so that the roster no longer fits it."""
    if not (state := _state()):
        return None
    key = workspace().memo(("desk key", id(state)), lambda: (state, digest(state["lines"])))[1]
    roster = roster_from(state["lines"])
    checked = workspace().memo(
        ("desk", key), lambda: check(plan.for_roster(roster).unrolled(roster), roster)
    )
    return Desk(checked, roster_from(state["lines"] | state["original"]), key)


def put_on_desk(plan: Plan, roster: Roster, notes: tuple[str, ...] = ()) -> None:
    space = workspace()
    if not plan.crew or plan.for_roster(roster).crew != plan.crew:
        # Requests can name only drivers that the plan knows.
        settings = [
            row for row in space.tables.get("settings", []) if row.get("setting") != "drivers"
        ]
        space.set_tables(
            {
                **space.tables,
                "drivers": [{"driver": name} for name in roster.lines],
                "settings": settings,
            }
        )
    lines = roster.repeated(plan.settings.cycle_days * plan.settings.repeats).lines
    space.set_work("desk", {"lines": dict(lines), "original": {}, "undo": [], "notes": notes})


def edit(roster: Roster, requests: list[Row] | None = None) -> None:
    """Replace the roster, and perhaps the plan's requests, in one step that can be undone."""
    space, state = workspace(), _state()
    old = {name: line for name, line in state["lines"].items() if tuple(line) != roster.lines[name]}
    step: dict[str, Any] = {"lines": old}
    if requests is not None:
        before = space.tables.get("requests", [])
        space.set_table("requests", requests)
        if faults := space.faults:
            space.set_table("requests", before)
            raise InputError(faults)
        step |= {
            "added": [r for r in requests if r not in before],
            "removed": [r for r in before if r not in requests],
        }
    undo = [*state["undo"], step][-MOST_UNDOS:]
    space.set_work(
        "desk",
        {**state, "lines": dict(roster.lines), "original": old | state["original"], "undo": undo},
    )


def can_undo() -> bool:
    return bool(_state().get("undo"))


def undo() -> None:
    space, state = workspace(), _state()
    if not state.get("undo"):
        return
    *earlier, step = state["undo"]
    kept = [row for row in space.tables.get("requests", []) if row not in step.get("added", [])]
    space.set_table("requests", kept + step.get("removed", []))
    space.set_work("desk", {**state, "lines": state["lines"] | step["lines"], "undo": earlier})


def reading_notes() -> list[str]:
    return list(_state().get("notes", ()))
