"""Trying each shape of roster or leave planner on a sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice, pairwise

from roster_core.domain.plan.rows import Driver
from roster_core.files import cells, schema
from roster_core.files.reading.account.questions import Answer, Question, about_rows
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import KnownNames, try_parse
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.across import read_across
from roster_core.files.reading.grids.clock_text import clock_text
from roster_core.files.reading.grids.dates.bands import Band, find_bands
from roster_core.files.reading.grids.dates.headings import LEAST_RUN, day_columns, whole_date
from roster_core.files.reading.grids.day_cells import is_amount
from roster_core.files.reading.grids.down import day_columns_down, turned_grids
from roster_core.files.reading.grids.entries import Context, SheetEntries
from roster_core.files.reading.grids.hours import hour_columns, read_hours
from roster_core.files.reading.grids.legends import KEY, add_to_legend
from roster_core.files.reading.grids.list_columns import heading_row
from roster_core.files.reading.grids.lists import date_rows, read_list
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.grids.spells import read_spells, spell_headings
from roster_core.files.reading.grids.wall_calendar import calendar_tops, read_calendar
from roster_core.files.reading.layout.find_blocks import (
    TOP_ROWS,
    columns_named,
    has_values,
    heading_score,
)
from roster_core.files.reading.options import KEEP, SKIP, ReadOptions

# A sheet with more rows is no key to another sheet's codes.
_LONGEST_KEY = 200


def read_entries(sheet: Sheet, context: Context, drivers: Sequence[Driver]) -> SheetEntries:
    """Read a sheet in the first shape that fits it. If none does, the result has no layouts."""
    context = replace(context, options=context.options.within(sheet))
    matcher, found = NameMatcher(drivers), SheetEntries(sheet)
    found.extract.sheets[context.label] = sheet
    read_spells(sheet, context, found)
    if not found.layouts and _has_hours(sheet):
        read_hours(sheet, context, found)
    if not found.layouts:
        read_calendar(sheet, context, matcher, found)
    if not found.layouts:
        read_across(sheet, context, matcher, found)
    if not found.layouts:
        read_list(sheet, context, matcher, found)
    if not found.layouts:
        for turned in turned_grids(sheet, context, found):
            read_across(turned.sheet, context, matcher, found, turned.titles)
    if found.layouts and (found.layouts[0].sheet.turned_rows or not find_bands(sheet, context)):
        read_keys(found, [sheet])
    return found


def read_keys(found: SheetEntries, sheets: Iterable[Sheet]) -> None:
    """Add to the legend what the unread rows of these sheets say about the entries' codes."""
    codes, ledger = {entry.text for entry in found.entries}, found.extract.ledger
    for sheet in sheets:
        unread = [number for number in sheet.rows if not ledger.uses(sheet, number)]
        for number in unread if len(unread) <= _LONGEST_KEY else ():
            texts = [*filter(None, sheet.rows[number])]
            # A person's row on another sheet also has codes beside words, but begins with a name.
            may_explain = (
                sheet is found.sheet or len(texts) == 1 or len(texts[0]) <= 6 or texts[0] in codes
            )
            if may_explain and add_to_legend(found.legend, texts, codes):
                ledger.use(sheet, [number], KEY)


def ask_about_long_columns(found: SheetEntries, options: ReadOptions, label: str) -> list[Question]:
    """Ask about a grid whose dates are a week or more apart, as each may stand for all its days."""
    dates = sorted({entry.date for entry in found.entries})
    sheet, top = found.layouts[0].sheet, found.layouts[0].heading_rows[0]
    is_sparse = len(dates) > 2 and all((b - a).days >= 7 for a, b in pairwise(dates))
    if not (is_sparse and found.by_person) or options.for_row(sheet, top) == KEEP:
        return []
    message = "its dates may stand for whole weeks or months; give each day a column, or keep them"
    question = about_rows(sheet, [top], message, label, choices={KEEP: "Each is a single day"})
    skip = Answer("Skip the sheet", "tables", sheet.name, SKIP)
    return [replace(question, answers=(*question.answers, skip))]


def is_grid(sheet: Sheet, options: ReadOptions) -> bool:
    """Whether a sheet that comes with a plan's tables is a grid of people and days.

    A list of duties with a column for each weekday or date is no such grid.
    """
    if spell_headings(sheet) or _has_hours(sheet) or calendar_tops(sheet):
        return True
    context = Context(options.within(sheet), KnownNames(), date.min)
    top = replace(sheet, rows=dict(islice(sheet.rows.items(), 2 * TOP_ROWS)))
    bands = find_bands(top, context)
    before = [row for number, row in top.rows.items() if not bands or number < bands[0].rows[0]]
    if not bands:
        return _has_days_down(sheet, before)
    band = bands[0]
    if len(band.columns) < LEAST_RUN:
        is_table = any(match_headings.count_known(row) > 1 or _lists_duties(row) for row in before)
        is_table |= any(len(columns_named(schema.REQUESTS, row, options)) > 2 for row in before)
        is_table |= len(band.columns) == 1 and match_headings.count_known(top.rows[band.top]) > 1
    else:
        is_table = any(_heads_a_table(row, options) for row in before)
    return not (is_table or _is_list_of_duties(top, band))


def may_be_list(sheet: Sheet, options: ReadOptions) -> bool:
    """Whether a sheet may be a roster with a row for each duty."""
    context = Context(options.within(sheet), KnownNames(), date.min)
    return heading_row(sheet, context) is not None or len(date_rows(sheet)) > 1


def _has_hours(sheet: Sheet) -> bool:
    """Whether the hours of a day head the sheet's first rows of values."""
    for row in islice(sheet.rows.values(), TOP_ROWS):
        if hour_columns(row):
            return True
        if (
            len(day_columns(row)) >= LEAST_RUN
            or match_headings.count_known(row) > 2
            or _lists_duties(row)
        ):
            break
    return False


def _lists_duties(row: Sequence[str]) -> bool:
    return len(row) > 1 and any(map(words.heads_duties, row))


def _heads_a_table(row: Sequence[str], options: ReadOptions) -> bool:
    tables = schema.PLAN_TABLES.values()
    is_headings = not has_values(row) and match_headings.count_known(row) > 1
    return is_headings and any(heading_score(table, row, options)[0] for table in tables)


def _is_list_of_duties(sheet: Sheet, band: Band) -> bool:
    """Whether duties stand down the side, with ticks, times or lengths under the days."""
    for number in band.rows:
        row = sheet.rows[number]
        named = [
            text
            for text in row[: band.left]
            if words.heads_people(text) or words.heads_duties(text)
        ]
        of_people = bool(named) and not words.heads_duties(named[0])
        roles = {words.role_of(text) for text in row[: band.left]}
        is_dated = any(map(str.isdigit, sheet.rows[band.top][band.columns[0]]))
        if of_people and (is_dated or not {"start", "end"} & roles):
            return False
        if (named and not of_people) or match_headings.count_known(
            row[: band.left], [schema.DUTIES]
        ) > 1:
            texts = [cell_at(sheet.rows[n], column) for n in band.body for column in band.columns]
            marks = [
                try_parse(cells.switch, text) is not None or is_amount(text) or clock_text(text)
                for text in texts
                if any(map(str.isalnum, text))
            ]
            return 2 * sum(map(bool, marks)) >= len(marks)
    return False


def _has_days_down(sheet: Sheet, rows: Sequence[Sequence[str]]) -> bool:
    """Whether days run down the side, under headings that are people or duties and no table's."""
    if not (indexes := day_columns_down(sheet)):
        return False
    if len(indexes) > 1:
        return True
    (index,) = indexes
    headings = [row for row in rows[:TOP_ROWS] if len(row) > index + 2 and not has_values(row)]
    dated = [row for row in rows if whole_date(cell_at(row, index))]
    # A list of absences has a name before each date, or a second date after it.
    if not headings or any(
        whole_date(text) or (n < index and " " in text and not words.mentions("week", text))
        for row in dated
        for n, text in enumerate(row)
        if n != index and text != row[index]
    ):
        return False
    others = [text for text in headings[0][index + 1 :] if text and not words.is_one("date", text)]
    known = [text for text in others if match_headings.count_known([text]) or words.role_of(text)]
    return (
        len(others) > 1
        and 2 * len(known) < len(others)
        and not any(map(words.heads_people, others))
    )
