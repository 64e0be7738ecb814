"""Asking about tables that were read without a fault, but are hardly what the file means."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from roster_core.files import cells, schema
from roster_core.files.reading.account.columns import about_source
from roster_core.files.reading.account.questions import (
    Answer,
    Question,
    about_rows,
    about_sheet,
    place_in,
)
from roster_core.files.reading.account.signs import Sign, Signs
from roster_core.files.reading.columns.column import NO_VALUE, loose_date, try_parse
from roster_core.files.reading.columns.name_times import filled_pairs, mostly, spans
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.layout.find_layout import Layout, chosen_table, is_called
from roster_core.files.reading.layout.find_titles import is_about_absence
from roster_core.files.reading.options import ABSENCE_LISTS, AS, KEEP, SKIP, ReadOptions, scoped
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.tables import Row, read_row

MOST_WEEKLY_HOURS = 60
# Drivers who all stay for fewer days than this are more likely away for those days.
SHORTEST_USUAL_STAY = 32
LONGEST_USUAL_LEAVE = 180


def ask_about_tables(
    layouts: Sequence[Layout], extract: Extract, options: ReadOptions
) -> Iterator[Question]:
    """Yield a question for each implausible duty, contract, or list of drivers or of leave."""
    for layout in layouts:
        if layout.table is schema.DUTIES and not layout.is_written_by_turnus:
            yield from _work_and_span_disagree(layout)
            yield from _types_that_are_days(layout)
            yield from _duties_that_are_none(layout, extract, options)
        elif layout.table is schema.DRIVERS:
            yield from _unknown_contracts(layout, extract, options)
            yield from _drivers_who_are_absences(layout, extract, options)
        elif layout.table is schema.REQUESTS and layout.defaults:
            yield from _absences_that_are_years(layout, extract, options)


def _rows_of(layout: Layout, extract: Extract) -> list[tuple[int, Row]]:
    """The rows that were taken from a layout, with their numbers in the file."""
    assert layout.table is not None
    name, label = layout.table.name, layout.label
    placed = zip(extract.places[name], extract.tables[name], strict=True)
    return [(number, row) for (of, number), row in placed if of == label and number in layout.body]


def _work_and_span_disagree(layout: Layout) -> Iterator[Question]:
    """Ask if the working time does not fit the time from start to end, which may be a break's."""
    by_target = {source.target: source for source in layout.sources}
    if not {"start", "end", "minutes"} <= by_target.keys() or "start_2" in by_target:
        return
    start, end, work = by_target["start"], by_target["end"], by_target["minutes"]
    if any(column.answered for column in (start, end, work)) or work.heading == work.target:
        return
    pairs = filled_pairs(spans(start, end), work.lengths)
    if mostly((worked > 1.4 * span + 30 for span, worked in pairs if span), 0.5):
        message = (
            f"to '{end.heading}' is too short to hold '{work.heading}'; "
            "say which columns are the duty's start and end"
        )
        yield about_source(layout, start, message)
    pairs = filled_pairs(spans(start, end), work.lengths)
    if mostly(worked < 0.3 * span for span, worked in pairs if worked):
        message = "is far less than the time from start to end; say whether it is the minutes"
        yield about_source(layout, work, message)


def _types_that_are_days(layout: Layout) -> Iterator[Question]:
    """Ask about types such as `Weekday` and `Weekend`, if nothing else gives the duties' days."""
    if layout.days or {"days", "date"} & {*layout.targets}:
        return
    for source in layout.sources:
        names_days = source.holds(cells.weekdays) and any(len(text) > 2 for text in source.filled)
        if source.target == "type" and names_days and not source.answered:
            yield about_source(layout, source, "names days; read it as days, or as the type")


def _absences_that_are_years(
    layout: Layout, extract: Extract, options: ReadOptions
) -> Iterator[Question]:
    """Ask about a list with no kinds whose absences last about a year, as entitlements do."""
    requests = (read_row(schema.REQUESTS, row)[0] for _, row in _rows_of(layout, extract))
    lengths = ((row.get("until", row["date"]) - row["date"]).days for row in requests)
    is_leave = layout.defaults["kind"] == "leave" and not chosen_table(layout.sheet, options)
    if is_leave and mostly(days > LONGEST_USUAL_LEAVE for days in lengths):
        message = "its leave lasts most of a year; say whether it lists absences"
        yield about_sheet(layout.sheet, message, layout.label, [*ABSENCE_LISTS, "drivers"])


def _duties_that_are_none(
    layout: Layout, extract: Extract, options: ReadOptions
) -> Iterator[Question]:
    """Ask about a duty that never has any minutes, or that is named like an absence."""
    sheet, rows = layout.sheet, _rows_of(layout, extract)
    empty = [(number, row) for number, row in rows if _has_no_minutes(row)]
    rows_by_name = Counter(row.get("duty") for row in extract.tables["duties"])
    empty_by_name = Counter(row.get("duty") for _, row in empty)
    for number, row in empty:
        # Beside other rows of the duty, zero minutes cancel it on some days or in a scenario.
        name = row.get("duty")
        if empty_by_name[name] == rows_by_name[name] and options.for_row(sheet, number) != KEEP:
            message = "a duty has zero minutes, so it never runs; skip such rows, or keep them"
            yield about_rows(sheet, [number], message, layout.label)
    has_clock_times = any("start" in row for _, row in rows)
    for number, row in rows if has_clock_times else ():
        name = row.get("duty", "")
        is_absence = len(name) > 1 and schema.REQUEST.read(name) in ("off", "leave", "sick")
        if is_absence and "start" not in row and options.for_row(sheet, number) != KEEP:
            message = f"'{name}' may be an absence, and no duty; skip the row, or keep it"
            yield about_rows(sheet, [number], message, layout.label, name)


def _has_no_minutes(row: Row) -> bool:
    if "minutes" in row:
        return try_parse(cells.minutes, row["minutes"]) == 0
    start, end = (try_parse(cells.time_of_day, row.get(side, "")) for side in ("start", "end"))
    return start is not None and start == end and "in_service" not in row


def _unknown_contracts(
    layout: Layout, extract: Extract, options: ReadOptions
) -> Iterator[Question]:
    """Ask about too many hours for a week, and about a word such as n/a in place of a contract."""
    sheet = layout.sheet
    for index, source in enumerate(layout.sources):
        if source.target not in ("contract_hours", "share"):
            continue
        hours = (try_parse(cells.hours, text) or 0 for text in source.filled)
        is_guessed = source.target == "contract_hours" != source.heading and not source.answered
        if is_guessed and max(hours, default=0) > MOST_WEEKLY_HOURS:
            message = "has too many hours for a week; skip it, or give weekly hours"
            yield about_source(layout, source, message)
        for number, row in _rows_of(layout, extract):
            text = cell_at(sheet.rows[number], index)
            is_word = text in NO_VALUE and text[:1].isalpha() and source.target not in row
            if is_word and options.for_row(sheet, number) != KEEP:
                message = f"'{text}' under '{source.label}' gives no contract; say what it is"
                choices = {KEEP: "Full time", SKIP: "Skip these drivers"}
                question = about_rows(sheet, [number], message, layout.label, choices=choices)
                example = "0.5" if source.target == "share" else "20"
                typed = Answer("Type it", "codes", scoped(sheet, text), AS, example)
                yield replace(
                    question,
                    places=(place_in(sheet, [number], [index]),),
                    answers=(*question.answers, typed),
                )


def _drivers_who_are_absences(
    layout: Layout, extract: Extract, options: ReadOptions
) -> Iterator[Question]:
    """Ask about a list of names with a first and a last day that are only days apart."""
    if is_called(layout.sheet, schema.DRIVERS) or chosen_table(layout.sheet, options):
        return
    drivers = (read_row(schema.DRIVERS, row)[0] for _, row in _rows_of(layout, extract))
    short_stays = (
        {"first_day", "last_day"} <= driver.keys()
        and (driver["last_day"] - driver["first_day"]).days < SHORTEST_USUAL_STAY
        for driver in drivers
    )
    if mostly(short_stays, 0.6):
        message = "its drivers join and leave within days; say whether it lists absences"
        yield about_sheet(layout.sheet, message, layout.label, [*ABSENCE_LISTS, "drivers"])


def ask_about_leave_sheets(
    sheets: Sequence[Sheet],
    layouts: Sequence[Layout],
    extract: Extract,
    options: ReadOptions,
    signs: Signs,
) -> Iterator[Question]:
    """Ask about each sheet that is named after absences, has rows, and gave no request.

    A list that was read is not asked about, since all its requests may have been cancelled.
    """
    labels = {label for label, _ in extract.places["requests"]}
    read = {layout.sheet.name for layout in layouts if layout.table and not layout.is_grid}
    gave_leave = {s.name for s in sheets if any(s.name in label for label in labels)}
    gave_leave |= {s.name for s in sheets if s.titles[0] == "requests" and "requests" in labels}
    files_with_leave = {s.file for s in sheets if s.name in gave_leave}
    for sheet in sheets:
        if sheet.name in read | gave_leave or chosen_table(sheet, options) or len(sheet.rows) < 2:
            continue
        # Where only the workbook is named so, its other tabs may be notes or empty months.
        alone = replace(sheet, file="") if sheet.file in files_with_leave else sheet
        if is_about_absence(alone) and _has_people_or_days(sheet, signs):
            message = "it seems to be about absences, but gave none; say what it is, or skip it"
            yield about_sheet(sheet, message, sheet.name, ["requests", *ABSENCE_LISTS])


def _has_people_or_days(sheet: Sheet, signs: Signs) -> bool:
    """Whether a sheet has a driver, a date or a row of day numbers. A key to the codes has none."""
    return any(
        sum(map(str.isdecimal, row)) > 4
        or any(signs.of(text) is Sign.DRIVER or try_parse(loose_date, text) for text in row)
        for row in sheet.rows.values()
    )
