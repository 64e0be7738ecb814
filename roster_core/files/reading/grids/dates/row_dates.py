"""Dating the grids in which the side says which week or month each row is.

One set of headings then serves several weeks or months. A week or a month holds for the rows below
it too, until the next is named.
"""

import re
from calendar import monthrange
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from roster_core.files.reading.columns.column import SheetColumn
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.dates import titles as in_titles
from roster_core.files.reading.grids.dates.bands import Band
from roster_core.files.reading.grids.dates.column_dates import ColumnDates, in_week
from roster_core.files.reading.grids.dates.headings import whole_date
from roster_core.files.reading.grids.dates.runs import Run
from roster_core.files.reading.grids.entries import UnclearDatesError
from roster_core.files.reading.rows.settle_dates import shown_order
from roster_core.files.text import fold


class RowDates(NamedTuple):
    """The dates of each row of a grid, and the side's column and rows that name them."""

    runs: dict[int, Run]
    column: int
    naming_rows: frozenset[int]


def weeks_of_rows(
    band: Band, side: dict[int, SheetColumn], week: Run, dates: ColumnDates
) -> RowDates | None:
    """Date a grid of weekdays by a column of dates or week numbers, or by titles among its rows."""
    days = [*filter(None, week)]
    for index, column in side.items():
        firsts = (
            _dated_weeks(column, dates)
            or _numbered_weeks(column, days[0], dates)
            or _titled_weeks(band, column, days[0].weekday(), dates)
        )
        if firsts:
            runs: dict[str, Run] = {
                text: tuple(in_week(day, first) for day in days) for text, first in firsts.items()
            }
            # Rows above the first of several titles belong to the week that the headings give.
            is_titled = len(firsts) < len(set(column.filled)) / 2
            return _carried_down(band, index, column.texts, runs, week if is_titled else None)
    return None


def _dated_weeks(column: SheetColumn, dates: ColumnDates) -> dict[str, date]:
    """The first date of each week in a column such as `Week beginning`."""
    if not column.holds(whole_date):
        return {}
    order = dates.order or shown_order(column.filled)
    firsts = {text: whole_date(text, order) for text in column.filled if whole_date(text)}
    known = {text: day for text, day in firsts.items() if day}
    if known and max(known.values()) < dates.near - timedelta(62):
        return {}  # Such as the days on which the drivers joined.
    if len(known) < len(firsts) or len({day.weekday() for day in known.values()}) > 1:
        raise UnclearDatesError(
            f"the column '{column.heading}' may say which week a row is; "
            "write each week's first date as 2026-11-02, or skip it",
            "cell",
        )
    ending = {"ending", "ended", "we", "e"} & {*fold(column.heading).split()}
    return {text: day - timedelta(6 * bool(ending)) for text, day in known.items()}


def _numbered_weeks(column: SheetColumn, first: date, dates: ColumnDates) -> dict[str, date]:
    """The first date of each week in a column of week numbers, each of which has several rows.

    Numbers that all differ are those of a rota's lines.
    """
    by_calendar = words.is_one("calendar_week", column.heading)
    if not (by_calendar or words.mentions("week", column.heading)):
        return {}
    found = {text: re.fullmatch(r"\D*(\d\d?)\.?", text) for text in column.filled}
    numbers = {text: int(match[1]) for text, match in found.items() if match}
    if not by_calendar and len(numbers) > len(column.texts) / 2:
        return {}
    if not dates.is_week and min(numbers.values(), default=0) == 1 and not by_calendar:
        return {text: first + timedelta(7 * (number - 1)) for text, number in numbers.items()}
    return {
        text: dates.numbered_week(number, by_calendar, first.weekday())
        for text, number in numbers.items()
    }


def _titled_weeks(
    band: Band, column: SheetColumn, weekday: int, dates: ColumnDates
) -> dict[str, date]:
    """The first date of each week that a title such as `Week 2` names between the drivers' rows."""
    rows = dates.sheet.rows
    titles = [
        text
        for number, text, following in zip(band.body, column.texts, band.body[1:], strict=False)
        if text and not any(rows[number][band.left :]) and any(rows[following][band.left :])
    ]
    # In a rota every row is called a week, and one of them may be empty.
    if any(in_titles.week_number_in([[text]]) for text in set(column.filled) - set(titles)):
        return {}
    firsts = {text: dates.first_of_week(weekday, [[text]]) for text in titles}
    return {text: first for text, first in firsts.items() if first}


def months_of_rows(band: Band, side: dict[int, SheetColumn], dates: ColumnDates) -> RowDates | None:
    """Date a grid of the numbers 1 to 31 by months that follow each other down its side."""
    top = dates.sheet.rows[band.top]
    numbers = [top[column].rstrip(".") for column in band.columns]
    if numbers != [str(day).zfill(len(numbers[0])) for day in range(1, 32)]:
        return None
    titles = [*dates.titles_of(band), *dates.names]
    title_month, _ = in_titles.month_in(titles)
    for index, column in side.items():
        found = {text: named for text in column.filled if (named := in_titles.month_alone(text))}
        months = [month for month, _ in found.values()]
        # One month among the rows may be a first name, unless it follows that of the title.
        has_title = bool(title_month and months and (months[0] - title_month) % 12 == 1)
        chain = [title_month or 0, *months] if has_title else months
        if len(chain) < 2 or any((after - before) % 12 != 1 for before, after in pairwise(chain)):
            continue
        year = in_titles.year_in(titles) or dates.near.year - (chain[0] > dates.near.month)
        above, runs = _month(year, chain[0]), dict[str, Run]()
        for position, (text, (month, stated_year)) in enumerate(found.items(), has_title):
            year = stated_year or year + (month == 1 and position > 0)
            runs[text] = _month(year, month)
        return _carried_down(band, index, column.texts, runs, above if has_title else None)
    return None


def _month(year: int, month: int) -> Run:
    length = monthrange(year, month)[1]
    return tuple(date(year, month, day) if day <= length else None for day in range(1, 32))


def _carried_down(
    band: Band, index: int, texts: Sequence[str], runs: dict[str, Run], first: Run | None
) -> RowDates:
    """Give each row the run that it names, or else the run of the row above it."""
    run, by_row = first or next(iter(runs.values())), {}
    for number, text in zip(band.body, texts, strict=True):
        by_row[number] = run = runs.get(text, run)
    naming = (number for number, text in zip(band.body, texts, strict=True) if text in runs)
    return RowDates(by_row, index, frozenset(naming))
