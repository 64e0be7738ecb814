"""Reading a month that is drawn as a wall calendar, with people and their times under each day."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from roster_core.files import schema
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import clock_text, split_after_times
from roster_core.files.reading.grids.dates.column_dates import ask_about_dates
from roster_core.files.reading.grids.dates.headings import PartialDate, weekday_columns, whole_date
from roster_core.files.reading.grids.dates.runs import complete_dates, only_run, runs_from
from roster_core.files.reading.grids.dates.titles import dates_in, month_in, year_in
from roster_core.files.reading.grids.entries import (
    Context,
    Entry,
    SheetEntries,
    Titles,
    UnclearDatesError,
)
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.layout.find_blocks import TOP_ROWS
from roster_core.files.reading.layout.find_layout import Layout, labels
from roster_core.files.reading.options import SKIP, answer_for

# Stands for the code of somebody who is only named under a day, so that the manager is asked.
ONLY_NAMED = "(named)"
_DAY_NUMBER = re.compile(r"(\d\d?)\.?(?: (?![ap]m\b|[-–])(.*))?")


def calendar_tops(sheet: Sheet) -> dict[int, dict[int, int]]:
    """Map each row of weekdays that heads a calendar to the weekday of each of its columns.

    A calendar has day numbers right under the weekdays, and at its side at most the weeks.
    """
    tops, rows = dict[int, dict[int, int]](), list(sheet.rows.items())
    for position, ((number, row), (_, below)) in enumerate(pairwise(rows)):
        if not tops and position > TOP_ROWS:
            break
        weekdays = {index - 1: day for index, day in weekday_columns(["", *row]).items()}
        if 0 < len(weekdays) <= 7 and _days_in(below, weekdays):
            week = (later for _, later in rows[position + 1 : position + 6])
            has_week_numbers = any(words.is_one("calendar_week", text) for text in row)
            if has_week_numbers or not any(
                text for later in week for text in later[: min(weekdays)]
            ):
                tops[number] = weekdays
    return tops


def _days_in(row: Sequence[str], weekdays: dict[int, int]) -> dict[int, tuple[PartialDate, str]]:
    """The day in each column of a row of day numbers, and any text after it. Else {}."""
    days = {}
    for index in (index for index in weekdays if cell_at(row, index)):
        allowed = frozenset([weekdays[index]])
        if day := whole_date(row[index]):
            days[index] = PartialDate((day.day,), day.month, allowed), ""
        elif (found := _DAY_NUMBER.fullmatch(row[index])) and 0 < int(found[1]) <= 31:
            days[index] = PartialDate((int(found[1]),), None, allowed), found[2] or ""
        else:
            return {}
    return days


def read_calendar(
    sheet: Sheet, context: Context, matcher: NameMatcher, found: SheetEntries
) -> None:
    """Add to `found` what stands under each day of each calendar on the sheet."""
    tops, numbers = calendar_tops(sheet), list(sheet.rows)
    positions = [position for position, number in enumerate(numbers) if number in tops]
    for position, end in pairwise([*positions, len(numbers)]):
        top, weekdays = numbers[position], tops[numbers[position]]
        targets = ["date" if n in weekdays else SKIP for n in range(len(sheet.rows[top]))]
        headings = labels(sheet.rows[top])
        found.layouts.append(Layout(sheet, schema.ROSTER, (top,), headings, targets, is_grid=True))
        found.extract.ledger.use(sheet, [top], "headings")
        above = numbers[max(0, position - (2 if position != positions[0] else TOP_ROWS)) : position]
        titles = [
            *([*filter(None, sheet.rows[n])] for n in above[::-1]),
            *([t] for t in sheet.titles),
        ]
        body = {n: _days_in(sheet.rows[n], weekdays) for n in numbers[position + 1 : end]}
        try:
            given = (
                answer_for(context.options.days, sheet.names) if position == positions[0] else None
            )
            dates = _dates(body, titles, given, context)
        except UnclearDatesError as error:
            found.extract.faults.append(ask_about_dates(error, sheet, top, weekdays, context))
            found.extract.ledger.dismiss(sheet, body, "it waits for the calendar's dates")
            continue
        week = dict[int, date]()
        width = min(after - before for before, after in pairwise(weekdays))
        for number, days in body.items():
            week = {index: next(dates) for index in days} if days else week
            found.extract.ledger.use(sheet, [number], "the days", days)
            for index, day in week.items() if context.for_row(sheet, number) != SKIP else ():
                texts = sheet.rows[number][index : index + width]
                text = " ".join([days[index][1], *texts[1:]] if days else texts).strip()
                people = [*_people_in(text, matcher)]
                found.entries += [
                    Entry(sheet, number, index, name, day, code) for name, code in people
                ]
                found.entries += [Entry(sheet, number, index, "", day, "")] if days else []
                if people:
                    found.extract.ledger.use(
                        sheet, [number], "a day's people", range(index, index + width)
                    )


def _dates(
    body: dict[int, dict[int, tuple[PartialDate, str]]],
    titles: Titles,
    given: str | None,
    context: Context,
) -> Iterator[date]:
    """The dates of a calendar's day numbers, in the order in which they stand."""
    partials = [partial for days in body.values() for partial, _ in days.values()]
    month, year = month_in(titles)
    run = (
        only_run(runs_from(dates_in([[given]], context.options.dates, None), partials, "dmy"))
        if given
        else complete_dates(partials, month, year or year_in(titles), context.start, "dmy")
    )
    if None in run:
        raise UnclearDatesError("it has a day that the month does not have", "cell")
    return filter(None, run)


def _people_in(text: str, matcher: NameMatcher) -> Iterator[tuple[str, str]]:
    """Yield (name, times or code) for each person in a text such as `Ann 9-5, Bo sick`."""
    for part in (part for piece in re.split("[;,]", text) for part in split_after_times(piece)):
        if times := clock_text(part):
            yield times.words, part.replace(times.words, "").strip(" :-–()")
            continue
        tokens = [token for token in re.split(r"[\s:()]+| [-–] ", part) if token.strip("-–")]
        splits = [(" ".join(tokens[:n]), " ".join(tokens[n:])) for n in range(1, len(tokens) + 1)]
        splits = [*splits[:8], *((name, code) for code, name in splits[:3] if name)]
        known = [(name, code or ONLY_NAMED) for name, code in splits if matcher.knows(name)]
        coded = [(name, code) for name, code in splits if words.kind_named(code)]
        unlisted = [(part.strip(), ONLY_NAMED)] if tokens and not matcher.drivers else []
        yield from (known or coded or unlisted)[:1]
