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


def first_sheet(source: Source, options: ReadOptions, intake: Intake, what: str) -> Sheet:
    sheets = [sheet for sheet in read_sheets([source], options.encoding, intake) if sheet.rows]
    if not sheets:
        raise InputError([Fault("the file is empty", what)])
    chosen = next((sheet for sheet in sheets if fold(sheet.titles[0]) == what), sheets[0])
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
