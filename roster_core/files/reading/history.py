"""Reading a history of actual duty times."""

from datetime import date

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.formatting import DAY, listing
from roster_core.domain.plan.history import Actual
from roster_core.files import schema
from roster_core.files.reading.account.settle import settle
from roster_core.files.reading.account.signs import Signs
from roster_core.files.reading.formats.files import Source, read_sheets
from roster_core.files.reading.formats.sheets import Intake, Sheet
from roster_core.files.reading.layout.find_layout import Layout, lay_out
from roster_core.files.reading.options import SKIP, ReadOptions
from roster_core.files.reading.outcome import Outcome
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.single_table import likeliest_sheets, table_rows


def read_history(source: Source, options: ReadOptions) -> tuple[list[Actual], list[str]]:
    """Read the actual duty times, and return them with notes. Raises InputError."""
    outcome = read_history_upload(source, options)
    return outcome.loaded_or_error(), list(outcome.notes)


def read_history_upload(source: Source, options: ReadOptions) -> Outcome[list[Actual]]:
    """Read the actual duty times. Faults are returned in the outcome, and not raised.

    Of several sheets, the one with the most recognised columns is read.
    """
    intake, extract, sheets, layouts = Intake(), Extract(), list[Sheet](), list[Layout]()
    history = list[Actual]()
    try:
        sheets = read_sheets([source], options.encoding, intake)
        candidates = [
            lay_out(sheet, [schema.HISTORY], options)
            for sheet in likeliest_sheets(sheets, schema.HISTORY, options)
        ]
        layout = max(candidates, key=lambda found: sum(target != SKIP for target in found.targets))
        layouts.append(layout)
        if others := [sheet.name for sheet in sheets if sheet is not layout.sheet and sheet.rows]:
            intake.notes.append(f"Read {layout.sheet.name}, and skipped {listing(others)}.")
        history = _actuals(layout, options, extract)
    except InputError as error:
        extract.faults += error.faults
    signs = Signs(duties={actual.duty for actual in history})
    account = settle("history", sheets, layouts, extract, options, signs)
    notes = (*intake.notes, *extract.notes)
    return Outcome(None if account.faults else history, notes, tuple(layouts), account)


def _actuals(layout: Layout, options: ReadOptions, extract: Extract) -> list[Actual]:
    actuals: dict[tuple[date, str], int] = {}
    for number, row in table_rows(layout, options, extract):
        day = row["date"]
        duty = row["duty"]
        minutes = row.get("minutes")
        if minutes is None:
            cause = "minutes is empty"
        elif not 0 <= minutes <= DAY:
            cause = f"minutes must be between 0 and {DAY:,}, not {minutes}"
        elif actuals.setdefault((day, duty), minutes) != minutes:
            cause = f"{duty} already has other minutes on {day}"
        else:
            continue
        extract.faults.append(Fault(cause, "history", number))
    return [Actual(day, duty, minutes) for (day, duty), minutes in actuals.items()]
