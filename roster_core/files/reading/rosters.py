"""Reading a roster from a file, and matching its drivers, duties and dates to a plan.

The file may have one row for each assignment, or be a grid of drivers by dates, or be a rota.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.roster import Roster
from roster_core.files.reading.account.answers import unused_answers
from roster_core.files.reading.account.questions import (
    Question,
    questions_in,
)
from roster_core.files.reading.account.settle import Account, settle
from roster_core.files.reading.account.signs import Signs
from roster_core.files.reading.formats.files import Source, read_sheets
from roster_core.files.reading.formats.sheets import Intake, Sheet
from roster_core.files.reading.grids.find_roster import find_roster
from roster_core.files.reading.grids.fit_roster import RosterFile, fit_roster
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rows.extract import Extract

__all__ = ["RosterFile", "RosterReading", "read_roster", "read_roster_file", "read_roster_upload"]


@dataclass(frozen=True)
class RosterReading:
    """The outcome of reading a roster: `loaded`, or else the faults that prevent it.

    `layouts` and `account` serve the page that asks about the file, as in `plans.Reading`.
    """

    loaded: RosterFile | None
    faults: tuple[Fault, ...]
    layouts: tuple[Layout, ...] = ()
    account: Account = field(default_factory=Account)

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.account.questions


def read_roster(plan: Plan, path: Source, *, options: ReadOptions | None = None) -> Roster:
    """Read the published roster from a file. Raises InputError."""
    loaded = read_roster_file(plan, path, options or ReadOptions())
    if loaded.doubles:
        raise InputError(Fault(str(double), "roster") for double in loaded.doubles)
    return loaded.roster


def read_roster_file(
    plan: Plan, source: Source, options: ReadOptions, plan_layouts: Sequence[Layout] | None = None
) -> RosterFile:
    """Read a roster and adjust the plan to it. Raises InputError.

    If the plan was read with the same options, pass its layouts as `plan_layouts`. An answer that
    fits neither the plan's files nor the roster's is then reported as a fault.
    """
    reading = read_roster_upload(plan, source, options)
    unused = (
        [] if plan_layouts is None else unused_answers([*plan_layouts, *reading.layouts], options)
    )
    if reading.loaded is None or unused:
        raise InputError(questions_in(unused) or reading.faults or unused)
    return reading.loaded


def read_roster_upload(plan: Plan, source: Source, options: ReadOptions) -> RosterReading:
    """Read a roster for a plan. Faults are returned in the result, and not raised."""
    intake, extract, layouts = Intake(), Extract(), list[Layout]()
    sheets, loaded, faults = list[Sheet](), None, tuple[Fault, ...]()
    try:
        sheets = read_sheets([source], options.encoding, intake)
        found = find_roster(plan, sheets, options, extract, layouts)
        loaded = fit_roster(plan, found, options, extract)
        loaded = replace(loaded, notes=(*intake.notes, *dict.fromkeys(extract.notes)))
    except InputError as error:
        faults = error.faults
    signs = Signs.of_plan(plan, loaded.roster.lines if loaded else ())
    account = settle("roster", sheets, layouts, extract, options, signs, faults)
    return RosterReading(
        None if account.faults else loaded, account.faults, tuple(layouts), account
    )
