"""Grouping a sheet's rows of days into bands, each of which is the top of one grid."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from roster_core.files import schema
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.dates.headings import (
    LEAST_RUN,
    day_and_role,
    day_columns,
    days_once,
    partial_date,
    weekday_columns,
    whole_date,
)
from roster_core.files.reading.grids.dates.titles import month_alone
from roster_core.files.reading.grids.entries import Context
from roster_core.files.reading.layout.find_blocks import TOP_ROWS
from roster_core.files.reading.options import HEADING, SKIP
from roster_core.files.text import fold, unguard


@dataclass
class Band:
    """The heading rows of one grid, and the rows around them, by their numbers.

    top      the heading row that gives the days
    columns  the column in which `top` names each day
    above    the few rows above the headings that may be titles, the nearest first
    roles    for each of a day's columns, what it holds by `words.role_of`
    shift    how many columns before its heading a day begins

    Where blocks of days stand side by side, `names_again` maps the first day of each later block
    to that block's column of names.
    """

    rows: list[int]
    top: int
    columns: list[int]
    above: list[int] = field(default_factory=list)
    body: list[int] = field(default_factory=list)
    roles: list[str] = field(default_factory=lambda: [""])
    shift: int = 0
    names_again: dict[int, int] = field(default_factory=dict)

    @property
    def left(self) -> int:
        """The first day's first column. The columns before it are the grid's side."""
        return self.columns[0] - self.shift

    def span(self, column: int) -> range:
        """All the columns of the day that is named in this one."""
        return range(column - self.shift, column - self.shift + len(self.roles))


def find_bands(sheet: Sheet, context: Context) -> list[Band]:
    """Find the top of each grid on a sheet. Rows of days that follow each other head one grid."""
    numbers, known = list(sheet.rows), context.known
    day_rows = _day_rows(sheet, context)
    groups: list[list[int]] = []
    for position in day_rows:
        before = groups[-1][-1] if groups else -9
        # A row of week numbers or holidays may stand between the weekdays and the day numbers.
        completes = position == before + 2 and (
            _has_digits(sheet.rows[numbers[position]], day_rows[position])
            != _has_digits(sheet.rows[numbers[before]], day_rows[before])
        )
        if position == before + 1 or (completes and len(groups[-1]) == 1):
            groups[-1].append(position)
        else:
            groups.append([position])
    bands, last_end = list[Band](), 0
    for group, following in pairwise([*groups, [len(numbers)]]):
        top = max(
            group,
            key=lambda n: (_has_digits(sheet.rows[numbers[n]], day_rows[n]), len(day_rows[n])),
        )
        reach = max(last_end, group[0] - 3) if bands else 0
        band = Band(numbers[group[0] : group[-1] + 1], numbers[top], day_rows[top])
        band.above = numbers[reach : group[0]][::-1]
        band.body = numbers[group[-1] + 1 : following[0]]
        _take_in_neighbours(sheet, band, known)
        _find_spans(sheet, band, known)
        band.names_again = {
            after: index
            for before, after in pairwise(band.columns)
            for index in range(band.span(before).stop, band.span(after).start)
            if any(words.heads_people(cell_at(sheet.rows[n], index)) for n in band.rows)
        }
        bands.append(band)
        last_end = group[-1] + 1
    for band, below in pairwise(bands):
        band.body = [number for number in band.body if number < below.rows[0]]
    return bands


def _day_rows(sheet: Sheet, context: Context) -> dict[int, list[int]]:
    """Map the position of each row of days among the sheet's rows to its day columns."""
    found, first_side = dict[int, list[int]](), list[str]()
    for position, (number, row) in enumerate(sheet.rows.items()):
        answer, known = context.for_row(sheet, number), context.known
        is_heading = answer == HEADING
        names_driver = any(unguard(text) in known.drivers for text in row[:3])
        is_line = not is_heading and (names_driver or (bool(found) and row[0] in known.duties))
        columns = (
            [] if is_line or answer == SKIP else day_columns(row) or _few_days(row, first_side)
        )
        if columns:
            side = row[: columns[0]]
            are_duties = all(row[n] in known.duties and not row[n].isdecimal() for n in columns)
            are_duties = are_duties or (
                bool(found) and _are_duties(row, columns, known, first_side)
            )
            if is_heading or not are_duties:
                found[position], first_side = columns, first_side or side
        elif not found and (
            position >= TOP_ROWS or match_headings.count_known(row, [schema.ROSTER]) > 2
        ):
            return {}
    # Beside a whole grid, a date or two are a title, unless they are the last days of its month.
    wide = [position for position, columns in found.items() if len(columns) >= LEAST_RUN]
    wide_columns = {column for position in wide for column in found[position]}
    rows = list(sheet.rows.values())
    return {
        position: columns
        for position, columns in found.items()
        if not wide
        or len(columns) > 2
        or (
            (wide_columns.issuperset(columns) and _are_neighbours(rows[position], columns))
            and (position > wide[0] or len(columns) > 1)
        )
    }


def _few_days(row: list[str], side: list[str]) -> list[int]:
    """The columns of a month's last days, under the same side headings as a longer grid above."""
    if not any(side) or row[: len(side)] != side:
        return []
    columns = (index for index in range(len(side), len(row)) if row[index])
    return list(takewhile(lambda n: whole_date(row[n]) or partial_date(row[n]), columns))


def _are_duties(row: list[str], columns: list[int], known: KnownNames, side: list[str]) -> bool:
    """Whether numbers that count up in a row below the first headings are one driver's duties."""
    if all(row[column] in known.duties for column in columns) and len(columns) < 28:
        return row[: columns[0]] != side or not any(side)
    labels = [text for text in row[: columns[0]] if text and text not in side]
    is_heading = not labels or any(
        words.heads_people(text) or words.is_one("remark", text) or month_alone(text)
        for text in labels
    )
    are_bare = all(row[column].isdecimal() and len(row[column]) < 3 for column in columns)
    return are_bare and not is_heading and len(columns) < 14 and not known.duties


def _are_neighbours(row: Sequence[str], columns: list[int]) -> bool:
    """Whether whole dates in these columns are at most a day apart, read one way or the other."""
    readings = ([whole_date(row[n], order) for n in columns] for order in ("dmy", "mdy"))
    return any(
        not (days[0] and days[-1]) or abs((days[-1] - days[0]).days) <= 1 for days in readings
    )


def _has_digits(row: Sequence[str], columns: list[int]) -> bool:
    return any(map(str.isdigit, row[columns[0]]))


def _take_in_neighbours(sheet: Sheet, band: Band, known: KnownNames) -> None:
    """Add a row above or below the headings that gives the weekdays of only a few days."""
    for neighbours in (band.above, band.body):
        row = sheet.rows[neighbours[0]] if neighbours else []
        names_driver = any(text in known.drivers for text in row[: band.columns[0]])
        weekdays = weekday_columns(days_once(row), len(band.columns))
        is_spelt = all(len(row[column]) > 1 for column in weekdays)
        if list(weekdays) == band.columns and is_spelt and not names_driver:
            band.rows = sorted([*band.rows, neighbours.pop(0)])


def _find_spans(sheet: Sheet, band: Band, known: KnownNames) -> None:
    """Work out how many columns each day has, and what they hold by any row of sub-headings."""
    top, columns = sheet.rows[band.top], band.columns
    gaps = [after - before for before, after in pairwise(columns)]
    width = min(gaps, default=1)
    if width == 1:
        return
    below = sheet.rows[band.body[0]] if band.body else []

    def repeats(row: Sequence[str], offset: int) -> bool:
        return len({cell_at(row, column + offset) for column in columns[:-1][:7]}) == 1

    texts = [cell_at(below, columns[0] + offset) for offset in range(width)]
    has_sub_headings = (
        any(map(words.role_of, texts))
        and sum(map(bool, texts)) > 1
        and all(repeats(below, offset) for offset in range(width))
        and not any(text in known.drivers for text in below[: columns[0]])
    )
    # A day's heading may stand over its middle column, or after its weekday.
    for offset in range(1, min(width, columns[0])):
        before = columns[0] - offset
        is_sub_heading = has_sub_headings and cell_at(below, before) and repeats(below, -offset)
        if is_sub_heading or any(
            all(fold(cell_at(sheet.rows[n], c - offset)) in words.WEEKDAYS for c in columns[:2])
            for n in band.rows
        ):
            band.shift = offset
    band.roles = [""] * width
    if has_sub_headings:
        band.rows.append(band.body.pop(0))
        band.roles = [words.role_of(cell_at(below, n)) for n in band.span(columns[0])]
        # A morning and an afternoon may each have a start and an end in a further row.
        further = sheet.rows[band.body[0]] if band.body else []
        roles = [words.role_of(cell_at(further, n)) for n in band.span(columns[0])]
        if "part" in band.roles and {"start", "end"} <= set(roles):
            band.rows.append(band.body.pop(0))
            band.roles = roles
    else:
        band.roles = [day_and_role(cell_at(top, n))[1] for n in band.span(columns[0])]
