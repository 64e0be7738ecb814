"""Reading a history of actual duty times."""

from datetime import date

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.history import Actual
from roster_core.domain.words import DAY
from roster_core.files import schema
from roster_core.files.extraction import Extract
from roster_core.files.layout import ReadOptions
from roster_core.files.lone_table import choose_sheet, read_rows
from roster_core.files.sheets import Intake
from roster_core.files.sources import Source


def read_history(source: Source, options: ReadOptions) -> tuple[list[Actual], list[str]]:
    """The actual times, and notes on how they were read. Raises InputError."""
    intake, extract = Intake(), Extract()
    sheet = choose_sheet(source, schema.HISTORY, options, intake)
    actuals: dict[tuple[date, str], int] = {}
    for number, row in read_rows(sheet, schema.HISTORY, options, extract):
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
    if extract.faults:
        raise InputError(extract.faults)
    history = [Actual(day, duty, minutes) for (day, duty), minutes in actuals.items()]
    return history, [*intake.notes, *extract.notes]
