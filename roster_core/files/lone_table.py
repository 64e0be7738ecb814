"""Reading a file that holds one table beside a plan, such as a roster or a history."""

from collections.abc import Iterator
from typing import Any

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.words import listing
from roster_core.files import schema
from roster_core.files.extraction import Extract
from roster_core.files.layout import ReadOptions, lay_out
from roster_core.files.sheets import Intake, Sheet
from roster_core.files.sources import Source, read_sheets
from roster_core.files.tables import read_row
from roster_core.files.text import fold


def choose_sheet(
    source: Source, table: schema.Table, options: ReadOptions, intake: Intake
) -> Sheet:
    """The sheet named after the table, or else the first that is more than a page of notes."""
    sheets = [sheet for sheet in read_sheets([source], options.encoding, intake) if sheet.rows]
    if not sheets:
        raise InputError([Fault("the file is empty", table.name)])

    def merit(sheet: Sheet) -> tuple[bool, bool]:
        return fold(sheet.titles[0]) == table.name, any(len(row) > 1 for row in sheet.rows.values())

    chosen = max(sheets, key=merit)
    if others := [sheet.name for sheet in sheets if sheet is not chosen]:
        intake.notes.append(f"Read {chosen.name}, and skipped {listing(others)}.")
    return chosen


def read_rows(
    sheet: Sheet, table: schema.Table, options: ReadOptions, extract: Extract, optional: str = ""
) -> Iterator[tuple[int, dict[str, Any]]]:
    extract.take(lay_out(sheet, [table], options), options)
    extract.settle_dates([table], options.dates)
    for row, (label, number) in zip(
        extract.tables[table.name], extract.places[table.name], strict=True
    ):
        values, messages = read_row(table, row)
        messages = [message for message in messages if message != f"{optional} is empty"]
        extract.faults += [Fault(message, label, number) for message in messages]
        if not messages:
            yield number, values
