"""Reading a roster that is laid out as drivers by dates."""

from collections.abc import Collection
from contextlib import suppress
from datetime import date
from itertools import islice
from typing import NamedTuple

from roster_core.domain.errors import Fault
from roster_core.domain.words import listing
from roster_core.files import cells, headings, schema
from roster_core.files.extraction import Extract, shown_order
from roster_core.files.layout import ReadOptions
from roster_core.files.sheets import Sheet, cell_at
from roster_core.files.text import is_total, unguard


class Entry(NamedTuple):
    row: int
    driver: str
    date: date
    duty: str


def _is_date(text: str) -> bool:
    with suppress(ValueError):
        return bool(cells.calendar_date(text, "dmy"))
    return False


def read_grid(sheet: Sheet, options: ReadOptions, extract: Extract) -> list[Entry] | None:
    """None unless some row near the top is a row of dates."""
    for top in islice(sheet.rows, 30):
        row = sheet.rows[top]
        dated = [index for index, text in enumerate(row) if index and _is_date(text)]
        if len(dated) > 1 or (dated and headings.match(schema.DRIVERS, row[0])):
            break
        if headings.count_known(row, [schema.ROSTER]) > 2:
            return None
    else:
        return None
    order, dates = options.dates or shown_order(row), {}
    for index, text in enumerate(row):
        try:
            if index in dated:
                dates[index] = cells.calendar_date(text, order)
            elif dated[0] < index < dated[-1] and text[:1].isdigit():
                cells.calendar_date(text, order)
        except ValueError as error:
            extract.faults.append(Fault(f"the heading '{text}' {error}", "roster", top))
    body = {number: texts for number, texts in sheet.rows.items() if number > top}
    column = _driver_column(row[: dated[0]], body.values())
    entries: list[Entry] = []
    skipped = [number for number in sheet.rows if number < top]
    for number, texts in body.items():
        texts = texts + [""] * (len(row) - len(texts))
        if not texts[column] or is_total(texts[column]) or texts == row:
            skipped.append(number)
        else:
            entries += [
                Entry(number, unguard(texts[column]), day, unguard(texts[i]))
                for i, day in dates.items()
            ]
    if unused := [text for i, text in enumerate(row) if text and i != column and i not in dates]:
        extract.notes.append(f"{sheet.name}: skipped the column {listing(unused)}.")
    if skipped:
        extract.notes.append(f"{sheet.name}: skipped row {listing(map(str, skipped))}.")
    return entries


def _driver_column(before_dates: list[str], body: Collection[list[str]]) -> int:
    """The column headed as the drivers', or else the first that holds anything."""
    matches = [headings.match(schema.DRIVERS, heading) for heading in before_dates]
    named = [index for index, match in enumerate(matches) if match and match[0] == "driver"]
    used = [index for index in range(len(matches)) if any(cell_at(row, index) for row in body)]
    return [*named, *used, 0][0]
