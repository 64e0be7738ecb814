"""Reading an export of actual times, and naming the rows that do not fit."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.plan.driver_names import plain_name
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import ActualTime
from roster_core.files import schema
from roster_core.files.reading.account.questions import questions_in
from roster_core.files.reading.account.settle import settle
from roster_core.files.reading.account.signs import Signs
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.formats.files import Source, read_sheets
from roster_core.files.reading.formats.sheets import Intake, Sheet
from roster_core.files.reading.grids.codes import aliases, duty_key
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.layout.find_layout import Layout, lay_out
from roster_core.files.reading.options import SKIP, ReadOptions
from roster_core.files.reading.outcome import Outcome
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.settle_dates import settle_dates
from roster_core.files.reading.rows.single_table import likeliest_sheets
from roster_core.files.reading.rows.take_rows import take_table
from roster_core.files.tables import read_row


class ActualReading(NamedTuple):
    """`rows` fit the plan. `misfits` name the others by their row in the file."""

    rows: tuple[ActualTime, ...]
    misfits: tuple[Fault, ...]
    notes: tuple[str, ...]


def read_actual_times(plan: Plan, source: Source, options: ReadOptions) -> ActualReading:
    """Read the actual times of a plan's dates. Raises InputError if the file has no such table."""
    return read_actual_upload(plan, source, options).loaded_or_error()


def read_actual_upload(plan: Plan, source: Source, options: ReadOptions) -> Outcome[ActualReading]:
    """Read the actual times of a plan's dates. Faults are returned in the outcome, and not raised.

    Drivers may be named by their staff number, and names may be spelt as in a roster. A row that
    does not fit the plan is a misfit, which keeps no other row from loading.
    """
    intake, extract, sheets, layouts = Intake(), Extract(), list[Sheet](), list[Layout]()
    known = KnownNames(
        drivers=set(plan.contracts),
        duties={row.duty for row in plan.duties},
        ids={entry.id: plain_name(entry) for entry in plan.crew if entry.id},
    )
    faults = tuple[Fault, ...]()
    try:
        sheets = read_sheets([source], options.encoding, intake)
        candidates = [
            lay_out(sheet, [schema.ACTUAL], options, known)
            for sheet in likeliest_sheets(sheets, schema.ACTUAL, options)
        ]
        layout = max(candidates, key=lambda found: sum(target != SKIP for target in found.targets))
        layouts.append(layout)
        take_table(extract, layout, options)
        settle_dates(extract, [schema.ACTUAL], options.dates)
        if not extract.tables["actual"]:
            raise InputError(extract.faults or "the file has no rows of actual times")
        if {"start", "end", "minutes"}.isdisjoint(layout.targets):
            raise InputError("the file has no column for the start, the end or the minutes")
    except InputError as error:
        faults = error.faults
    account = settle("actual", sheets, layouts, extract, options, Signs.of_plan(plan), faults)
    notes = (*intake.notes, *extract.notes)
    if faults or questions_in(account.faults):
        return Outcome(None, notes, tuple(layouts), account)
    return Outcome(
        _fitted(plan, extract, notes),
        notes,
        tuple(layouts),
        replace(account, faults=(), ways_out=()),
    )


def _fitted(plan: Plan, extract: Extract, notes: tuple[str, ...]) -> ActualReading:
    """Sort the rows that were read into those that fit the plan and the misfits."""
    as_in_plan, dates = _speller(plan), plan.dates
    rows, places, misfits = [], [], list(extract.faults)
    for row, place in zip(extract.tables["actual"], extract.places["actual"], strict=True):
        values, messages = read_row(schema.ACTUAL, row)
        if not messages and not dates[0] <= values["date"] <= dates[1]:
            messages.append(f"{values['date']} is not from {dates[0]} to {dates[1]}")
        misfits += [Fault(message, *place) for message in messages]
        if not messages:
            rows.append(as_in_plan(ActualTime(**values)))
            places.append(place)
    faults = _faults_of(plan, rows)
    misfits += [Fault(fault.message, *places[(fault.row or 1) - 1]) for fault in faults]
    faulty = {fault.row for fault in faults}
    return ActualReading(
        tuple(row for number, row in enumerate(rows, 1) if number not in faulty),
        tuple(sorted(misfits, key=lambda fault: fault.row or 0)),
        notes,
    )


def _speller(plan: Plan) -> Callable[[ActualTime], ActualTime]:
    """Return a function that spells a row's driver and duty as the plan does."""
    matcher, duties = NameMatcher(plan.crew), {row.duty for row in plan.duties}
    duties_by_key = aliases(duties)

    def as_in_plan(row: ActualTime) -> ActualTime:
        duty = row.duty if row.duty in duties else duties_by_key.get(duty_key(row.duty), row.duty)
        return replace(row, driver=matcher.shown(row.driver), duty=duty)

    return as_in_plan


def _faults_of(plan: Plan, rows: Sequence[ActualTime]) -> Sequence[Fault]:
    try:
        replace(plan, actual=tuple(rows))
    except InputError as error:
        return error.faults
    return ()
