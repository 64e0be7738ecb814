"""Reading a file that holds one table, such as a roster or a history, among its sheets."""

from collections.abc import Iterator, Sequence
from typing import Any

from roster_core.domain.errors import Fault, InputError
from roster_core.files import schema
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.layout.find_layout import Layout, chosen_table
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.settle_dates import settle_dates
from roster_core.files.reading.rows.take_rows import take_table
from roster_core.files.tables import read_row
from roster_core.files.text import fold


def likeliest_sheets(
    sheets: Sequence[Sheet], table: schema.Table, options: ReadOptions
) -> list[Sheet]:
    """The sheets that may hold a table: those chosen for it, else named after it, else all."""
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError([Fault("the file is empty", table.name)])
    chosen = [sheet for sheet in sheets if chosen_table(sheet, options) == table.name]
    others = [sheet for sheet in sheets if chosen_table(sheet, options) is None]
    if not (chosen or others):
        raise InputError(
            [Fault("every sheet is skipped; choose the one that holds it", table.name)]
        )
    return chosen or [sheet for sheet in others if fold(sheet.titles[0]) == table.name] or others


def table_rows(
    layout: Layout, options: ReadOptions, extract: Extract, optional: str = ""
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield (row number, parsed values) for each sound row of a roster or a history.

    Input-only columns stay text. Faults go to `extract`. The column `optional` may be empty.
    """
    assert layout.table is not None
    table = layout.table
    take_table(extract, layout, options)
    settle_dates(extract, [table], options.dates)
    for row, (label, number) in zip(
        extract.tables[table.name], extract.places[table.name], strict=True
    ):
        values, messages = read_row(table, row)
        messages = [message for message in messages if message != f"{optional} is empty"]
        extract.faults += [Fault(message, label, number) for message in messages]
        if not messages:
            yield number, row | values
