"""Turning a grid that has days down the side, so that it reads like one with days along the top."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest
from typing import NamedTuple

from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.dates.headings import day_columns, partial_date, whole_date
from roster_core.files.reading.grids.day_cells import is_amount
from roster_core.files.reading.grids.entries import Context, Titles
from roster_core.files.reading.layout.find_blocks import TOP_ROWS
from roster_core.files.reading.options import SKIP
from roster_core.files.text import fold

# A turned sheet has a column for each row, and a year has no more days than this.
MOST_ROWS = 800
# The days are looked for in so many columns at the left.
_SIDE = 3


class Turned(NamedTuple):
    """One turned grid, and the titles that stood above it."""

    sheet: Sheet
    titles: Titles


def day_column(sheet: Sheet) -> int | None:
    """The column in which the days run down a sheet, or None. Dates are preferred to weekdays."""
    if len(sheet.rows) > MOST_ROWS:
        return None
    top = list(islice(sheet.rows.values(), 2 * TOP_ROWS))
    counts = {}
    for index in range(_SIDE):
        texts = ["", *(text for row in top if _is_day(text := cell_at(row, index)))]
        if columns := day_columns(texts):
            counts[index] = any(map(str.isdigit, texts[columns[0]])), len(columns)
    return max(counts, key=counts.__getitem__, default=None)


def _is_day(text: str) -> bool:
    return bool(text and (whole_date(text) or partial_date(text) or fold(text) in words.WEEKDAYS))


def turned_grids(sheet: Sheet, context: Context) -> Iterator[Turned]:
    """Turn each run of days with the headings above it. New headings or a title begin a new run."""
    if (index := day_column(sheet)) is None:
        return
    headings, days, between = list[int](), list[int](), list[int]()
    titles: list[list[str]] = []
    for number, row in sheet.rows.items():
        if context.options.for_row(sheet, number) == SKIP:
            continue
        if not (_is_day(cell_at(row, index)) and (headings or _headings(sheet, between, index))):
            is_total = words.is_summary(" ".join(row[:_SIDE])) and all(
                is_amount(text) for text in row[_SIDE:] if text
            )
            if not (days and is_total):
                between.append(number)
            continue
        if between:
            if days:
                yield Turned(_turned(sheet, [*headings, *days]), titles)
            headings = _headings(sheet, between, index) or headings
            above = [[*filter(None, sheet.rows[n])] for n in between[::-1] if n not in headings]
            titles, days, between = [*above, *titles[-TOP_ROWS:]], [], []
        days.append(number)
    if days:
        yield Turned(_turned(sheet, [*headings, *days]), titles)


def _headings(sheet: Sheet, numbers: list[int], index: int) -> list[int]:
    """The last of these rows that names people or duties, and any row of roles under it."""
    wide = [number for number in numbers[-3:] if any(sheet.rows[number][index + 1 :])]
    roles = [words.role_of(text) for text in sheet.rows[wide[-1]][index + 1 :]] if wide else []
    return wide[-2:] if sum(map(bool, roles)) > max(1, len(roles) / 2) else wide[-1:]


def _turned(sheet: Sheet, numbers: list[int]) -> Sheet:
    columns = zip_longest(*(sheet.rows[number] for number in numbers), fillvalue="")
    rows = {number: list(row) for number, row in enumerate(columns, 1) if any(row)}
    return replace(sheet, rows=rows, turned_rows=tuple(numbers))
