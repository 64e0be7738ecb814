"""Expanding and joining the rows of a list of duties, until each is a row of the plan."""

import re
from collections import defaultdict
from collections.abc import Iterator

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import DAY, clock, listing
from roster_core.files import cells, vocabulary
from roster_core.files.reading.account.questions import (
    about_days,
    about_rows,
    place_in,
)
from roster_core.files.reading.columns.column import ASK, try_parse
from roster_core.files.reading.layout.find_layout import BY_TIMES, Layout
from roster_core.files.reading.options import (
    ON,
    SCENARIO,
    ReadOptions,
)
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.join_pieces import join_columns, join_rows
from roster_core.files.reading.rows.units import HEADS
from roster_core.files.tables import Row


def take_duties(
    extract: Extract, layout: Layout, rows: list[tuple[int, Row]], options: ReadOptions
) -> Iterator[str]:
    """Add rows to the duties table, and yield notes on what was joined or skipped.

    Columns for single weekdays are expanded into rows, and the pieces of split duties are
    joined. Each column of a scenario's minutes becomes a further row for that scenario.
    """
    sheet, label = layout.sheet, layout.label
    duty_rows, never_running, whole_days = [], [], []
    if _take_dates_from_starts([row for _, row in rows]):
        yield "each duty runs on the date of its start"
    by_weekday = any(target.startswith(ON) for target in layout.targets)
    if _move_ends_to_the_afternoon([row for _, row in rows]):
        yield "its times have a 12-hour clock, so an end such as 5:00 is in the afternoon"
    for number, row in rows:
        if row.get("duty") == BY_TIMES:
            times = (row.get(side, "") for side in ("start", "end"))
            row["duty"] = "-".join(cells.date_and_time(text)[1] or text for text in times)
        try:
            variants = _expand_weekday_columns(row) if by_weekday else [row]
            if not layout.is_written_by_turnus and [*filter(_lengthen_to_a_day, variants)]:
                whole_days.append(str(number))
            variants = [*map(join_columns, variants)]
        except ValueError as error:
            extract.faults.append(Fault(str(error), label, number))
            continue
        duty_rows += [(number, variant) for variant in variants]
        if not variants:
            never_running.append(str(number))
    if unclear := [number for number, row in duty_rows if row.get("days") == ASK]:
        message = "a title above names a day; say on which days the duties under it run"
        extract.faults.append(
            about_days(sheet, place_in(sheet, unclear), message, label, "Mon-Fri")
        )
        return
    joined = []
    for numbers, row in join_rows(duty_rows):
        for number in numbers if len(numbers) > 1 else ():
            joined.append(str(number))
            pauses = [
                text for text in layout.sheet.rows[number] if vocabulary.mentions("pause", text)
            ]
            if pauses and options.for_row(layout.sheet, number) is None:
                message = f"'{pauses[0][:60]}' may be an unpaid piece; skip such rows, or keep them"
                extract.faults.append(about_rows(sheet, [number], message, label, pauses[0]))
        scenarios = {name: row.pop(name) for name in list(row) if name.startswith(SCENARIO)}
        if row.keys() - {"duty", "days", "route", "requires"} or not scenarios:
            extract.add("duties", row, label, numbers[0])
        for name, minutes in scenarios.items():
            identity: Row = {
                key: row[key]
                for key in ("duty", "days", "date", "first_day", "last_day")
                if key in row
            }
            scenario_row = {
                **identity,
                "scenario": name.removeprefix(SCENARIO),
                "minutes": minutes,
            }
            extract.add("duties", scenario_row, label, numbers[0])
    if never_running:
        yield f"skipped row {listing(never_running)} (it runs on no day)"
    if whole_days:
        yield f"the duty in row {listing(whole_days)} ends when it starts, so it lasts 24 hours"
    if joined:
        yield f"joined the pieces of a duty in row {listing(joined, 20)}"


def _lengthen_to_a_day(row: Row) -> bool:
    """Give 24 hours to a planned duty that ends when it starts, and return whether it does.

    From midnight to midnight may mean no duty, and so may such times on a date or in a scenario.
    """
    texts = row.get("start_to_end") or f"{row.get('start')}-{row.get('end')}"
    (start, end), *others = try_parse(cells.time_ranges, texts) or [(0, 0)]
    is_planned = row.keys().isdisjoint(("scenario", "date", "first_day", "last_day", "start_2"))
    worked = try_parse(cells.minutes, row.get("minutes", ""))
    if others or not (start and start == end and is_planned and worked in (None, DAY)):
        return False
    row.pop("start_to_end", None)
    row |= {"start": clock(start), "end": clock(start + DAY)}
    return True


def _move_ends_to_the_afternoon(rows: list[Row]) -> bool:
    """Read `9:00` to `5:00` as eight hours if no time shows a 24-hour clock, and say if any was."""
    texts = [row[side] for row in rows for side in ("start", "end") if side in row]
    if not all(re.fullmatch(r"(?:[1-9]|1[0-2]):[0-5]\d", text) for text in texts):
        return False
    moved = False
    for row in (row for row in rows if {"start", "end"} <= row.keys()):
        start, end = cells.time_of_day(row["start"]), cells.time_of_day(row["end"])
        if end < start and end + DAY - start > 14 * 60:
            row["end"], moved = clock(end + DAY // 2), True
    return moved


def _take_dates_from_starts(rows: list[Row]) -> bool:
    """Date duties by their starts, such as `2026-11-02 06:00`, and return whether it was done.

    An export of one day's duties has that day, or the next, in every time. Those dates are dropped.
    """
    dates = [cells.date_and_time(row.get("start", ""))[0] for row in rows]
    if not all(dates) or any(row.keys() & {"days", "date", "first_day"} for row in rows):
        return False
    names = [row.get("duty") for row in rows]
    names_repeat = len(set(names)) < len(set(zip(names, dates, strict=True)))
    if len(set(dates)) < 3 and not names_repeat:
        return False
    for row, day in zip(rows, dates, strict=True):
        row["date"] = day
    return True


def _expand_weekday_columns(row: Row) -> list[Row]:
    """Expand a duty that has a column for each weekday into ordinary rows with `days`.

    The ticked days share one row. Days with times or a count get a row for each different text.
    """
    marks = {name: row.pop(name) for name in list(row) if name.startswith(ON)}
    days = defaultdict[str, set[int]](set)
    for name, text in marks.items():
        if (ticked := try_parse(cells.switch, text.removesuffix(HEADS))) is not False:
            days["" if ticked else text] |= cells.weekdays(name.removeprefix(ON))
    rows = []
    for text, weekdays in days.items():
        times = {"start_to_end" if try_parse(cells.time_ranges, text) else "minutes": text}
        times = {"count": text.removesuffix(HEADS)} if text.endswith(HEADS) else times
        rows.append(
            {**row, **(times if text else {}), "days": cells.say_weekdays(frozenset(weekdays))}
        )
    return rows
