"""Reading a roster that has a block for each day, with the hours of that day along its top."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby, pairwise

from roster_core.domain.formatting import DAY
from roster_core.files import cells, schema
from roster_core.files.reading.account.questions import about_days, place_in
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import clock_text, is_clock, name_for
from roster_core.files.reading.grids.dates.column_dates import in_week
from roster_core.files.reading.grids.dates.headings import LEAST_RUN, weekday_of
from roster_core.files.reading.grids.dates.titles import dates_in
from roster_core.files.reading.grids.entries import Context, Entry, SheetEntries
from roster_core.files.reading.layout.find_layout import Layout, labels
from roster_core.files.reading.options import SKIP, answer_for
from roster_core.files.text import fold, unguard


def hour_columns(row: Sequence[str]) -> dict[int, tuple[int, int]]:
    """Map the columns of a row of hours, in equal steps of at most one, to their start and end."""
    starts = {index: start for index, text in enumerate(row) if index and (start := _start(text))}
    steps = {(after[0] - before[0]) % DAY for before, after in pairwise(starts.values())}
    if len(starts) < LEAST_RUN or len(steps) > 1 or not 0 < (step := steps.pop()) <= 60:
        return {}
    first = next(iter(starts.values()))[0]
    return {
        index: (first + position * step, first + (position + 1) * step)
        for position, index in enumerate(starts)
    }


def _start(text: str) -> tuple[int] | None:
    """The time at which a heading's hour begins, in a tuple so that midnight is true as well."""
    if not text[:1].isdigit():
        return None
    if times := clock_text(text):
        return (times.as_written[0][0],)
    start = try_parse(cells.time_of_day, text) if is_clock(text) else None
    return None if start is None else (start,)


def read_hours(sheet: Sheet, context: Context, found: SheetEntries) -> None:
    """Add to `found` each person's times, which are the hours that are filled in their row."""
    ledger, titles = found.extract.ledger, [[title] for title in sheet.titles]
    hours, day, top, blocks = dict[int, tuple[int, int]](), None, list[str](), 0
    for number, row in sheet.rows.items():
        if columns := hour_columns(row):
            hours, top, blocks = columns, row, blocks + 1
            ledger.use(sheet, [number], "headings")
            targets = ["driver", *("start" if n in hours else SKIP for n in range(1, len(row)))]
            found.layouts += [
                Layout(sheet, schema.ROSTER, (number,), labels(row), targets, is_grid=True)
            ]
            day = _day_of(
                sheet, [row[: min(hours)], *titles[:1], *titles[1:][-12:]], context, found, blocks
            )
            if day is None:
                message = (
                    "its hours have no date; write each day's date above them, or give the first"
                )
                place = place_in(sheet, [number])
                found.extract.faults.append(
                    about_days(sheet, place, message, context.label, str(context.start))
                )
            continue
        name = unguard(next(filter(None, row[: min(hours, default=0)]), ""))
        marks = {index: cell_at(row, index) for index in hours}
        is_title = not any(marks.values()) and (sum(map(bool, row)) == 1 or _names_day(name))
        if not hours or not name or is_title:
            titles.insert(0, [*filter(None, row)])
            del titles[1:-12]
        elif words.is_summary(name) or context.for_row(sheet, number) == SKIP or day is None:
            ledger.dismiss(sheet, [number], "counts or totals" if day else "it waits for its date")
        else:
            # A column after the hours, such as `Sick?`, may mark the day as an absence.
            after = range(max(hours) + 1, len(row))
            ticked = [
                cell_at(top, n) for n in after if try_parse(cells.switch, row[n]) and row[n] != "1"
            ]
            said = [*marks.values(), *ticked, *row[after.start :]]
            absence = next((t for t in said if words.kind_named(t) in words.ABSENCES), "")
            text = absence or name_for(tuple(_ranges(marks, hours)))
            found.entries.append(Entry(sheet, number, min(hours), name, day, text))
            ledger.use(sheet, [number], "the hours of a duty")


def _names_day(text: str) -> bool:
    return bool(_weekday_in([text]) is not None or dates_in([[text]], None, None))


def _weekday_in(texts: Sequence[str]) -> int | None:
    named = (weekday_of(word) for text in texts for word in fold(text).split())
    return next((day for day in named if day is not None), None)


def _day_of(
    sheet: Sheet, titles: Sequence[Sequence[str]], context: Context, found: SheetEntries, block: int
) -> date | None:
    """The date of a block, from its own title or from its weekday and the title of its week."""
    weekday = _weekday_in([*titles[0], *titles[1]])
    given = answer_for(context.options.days, sheet.names)
    named = dates_in([[given]] if given else titles, context.options.dates, context.start)
    if len(named) > 1:
        # The first block is the day that a title names, or a day of the week that it begins.
        named = [day for day in named if day.weekday() in ((weekday,) if block == 1 else ())] or [
            day for day in named if found.entries and day == found.entries[0].date
        ]
    if weekday is None:
        first = named[0] if len(named) == 1 else None
        return first and first + timedelta(block - 1 if given else 0)
    if not named and dates_in(titles, context.options.dates, None):
        return None
    found.is_week = not named
    monday = context.start - timedelta(context.start.weekday())
    return in_week(monday + timedelta(weekday), named[0] if named else context.start)


def _ranges(marks: dict[int, str], hours: dict[int, tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Join the filled hours that follow each other. A break is a gap."""

    def is_worked(index: int) -> bool:
        text = marks[index]
        is_free = len(text) > 1 and (
            words.kind_named(text) == "off" or words.role_of(text) == "pause"
        )
        return text.strip("-–0 ") != "" and not is_free

    for worked, run in groupby(marks, is_worked):
        if worked:
            indexes = list(run)
            yield hours[indexes[0]][0], hours[indexes[-1]][1]
