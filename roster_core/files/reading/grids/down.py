"""Turning a grid that has days down the side, so that it reads like one with days along the top."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from roster_core.files.reading.account.questions import about_rows
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.dates.headings import (
    LEAST_RUN,
    day_columns,
    partial_date,
    whole_date,
)
from roster_core.files.reading.grids.dates.titles import month_alone
from roster_core.files.reading.grids.day_cells import is_amount
from roster_core.files.reading.grids.entries import Context, SheetEntries, Titles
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


def day_columns_down(sheet: Sheet) -> list[int]:
    """The column in which the days run down a sheet, and that of each further month beside it.

    Dates are preferred to weekdays.
    """
    if len(sheet.rows) > MOST_ROWS:
        return []
    top = list(islice(sheet.rows.values(), 2 * TOP_ROWS))
    runs = dict[int, tuple[str, int]]()
    for index in range(max(map(len, top), default=0)):
        if index >= _SIDE and not runs:
            return []
        texts = ["", *(text for row in top if _is_day(text := cell_at(row, index)))]
        if columns := day_columns(texts):
            runs[index] = texts[columns[0]], len(columns)
    at_left = [index for index in runs if index < _SIDE]
    if not at_left:
        return []
    first = max(at_left, key=lambda n: (any(map(str.isdigit, runs[n][0])), runs[n][1] >= LEAST_RUN))
    months = [index for index in runs if index >= first and _begins_month(*runs[index])]
    is_spaced = all(after - before > 1 for before, after in pairwise(months))
    return months if first in months and is_spaced else [first]


def _begins_month(text: str, length: int) -> bool:
    day, parts = whole_date(text), partial_date(text)
    return length >= LEAST_RUN and (day.day if day else parts and parts.numbers[0]) == 1


def _is_day(text: str) -> bool:
    return bool(text and (whole_date(text) or partial_date(text) or fold(text) in words.WEEKDAYS))


def turned_grids(sheet: Sheet, context: Context, found: SheetEntries) -> Iterator[Turned]:
    """Turn each of the grids that stand side by side or under each other."""
    indexes = day_columns_down(sheet)
    if len(indexes) == 1:
        yield from _turned_runs(sheet, indexes[0], context, found)
        return
    # Each month has as many columns before its days as the first has.
    edges = [index - indexes[0] for index in indexes]
    top = islice(sheet.rows.values(), _SIDE)
    titles = [texts for row in top if len(texts := [*filter(None, row)]) < len(indexes)]
    for index, left, right in zip(indexes, edges, [*edges[1:], None], strict=False):
        rows = {n: row[left:right] for n, row in sheet.rows.items() if any(row[left:right])}
        for turned in _turned_runs(replace(sheet, rows=rows), index - left, context, found):
            moved = {number + left: row for number, row in turned.sheet.rows.items()}
            yield Turned(replace(turned.sheet, rows=moved), [*turned.titles, *titles])


def _turned_runs(
    sheet: Sheet, index: int, context: Context, found: SheetEntries
) -> Iterator[Turned]:
    """Turn each run of days with the headings above it. New headings or a title begin a new run."""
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
        if days and between and not _begins_again(sheet, between, headings, index):
            strays = [n for n in between if any(sheet.rows[n][index + 1 :])]
            if strays:
                message = "a row has no date; write its date as the others have, or skip it"
                found.extract.faults.append(
                    about_rows(sheet, strays, message, context.label, "", {SKIP: "Skip"})
                )
            between = [n for n in between if n not in strays]
        if between:
            if days:
                yield Turned(_turned(sheet, [*headings, *days]), titles)
            headings = _headings(sheet, between, index) or headings
            above = [[*filter(None, sheet.rows[n])] for n in between[::-1] if n not in headings]
            titles, days, between = [*above, *titles[-TOP_ROWS:]], [], []
        days.append(number)
    if days:
        yield Turned(_turned(sheet, [*headings, *days]), titles)


def _begins_again(sheet: Sheet, numbers: list[int], headings: list[int], index: int) -> bool:
    """Whether rows among the days hold new headings, which share a text with the earlier ones."""
    earlier = {text for number in headings for text in sheet.rows[number] if text}
    new = _headings(sheet, numbers, index)
    return not new or any(text in earlier for number in new for text in sheet.rows[number])


def _headings(sheet: Sheet, numbers: list[int], index: int) -> list[int]:
    """The last of these rows that names people or duties, and any row of roles under it."""
    wide = [number for number in numbers[-3:] if any(sheet.rows[number][index + 1 :])]
    roles = [words.role_of(text) for text in sheet.rows[wide[-1]][index + 1 :]] if wide else []
    if not wide:
        # One person's calendar has only its month above the days.
        return [
            number for number in numbers[-1:] if month_alone(cell_at(sheet.rows[number], index))
        ]
    return wide[-2:] if sum(map(bool, roles)) > max(1, len(roles) / 2) else wide[-1:]


def _turned(sheet: Sheet, numbers: list[int]) -> Sheet:
    columns = zip_longest(*(sheet.rows[number] for number in numbers), fillvalue="")
    rows = {number: list(row) for number, row in enumerate(columns, 1) if any(row)}
    return replace(sheet, rows=rows, turned_rows=tuple(numbers))
