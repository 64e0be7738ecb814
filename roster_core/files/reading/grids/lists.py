"""Reading the rosters that are lists: a row for each duty, with its date beside it or above it."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import pairwise

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import listing
from roster_core.files import schema, vocabulary
from roster_core.files.reading.account.questions import about_notation, about_rows, place_in
from roster_core.files.reading.columns.column import columns_of
from roster_core.files.reading.formats.sheets import Sheet, cell_at, error_in
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import clock_text
from roster_core.files.reading.grids.dates.column_dates import in_week
from roster_core.files.reading.grids.dates.headings import partial_date, weekday_of, whole_date
from roster_core.files.reading.grids.dates.titles import dates_in
from roster_core.files.reading.grids.day_cells import joined
from roster_core.files.reading.grids.entries import Context, Entry, SheetEntries
from roster_core.files.reading.grids.list_columns import (
    FULL_NAME,
    NAME_PARTS,
    day_of,
    heading_row,
    targets_of,
    time_of,
)
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.layout.find_layout import Layout, labels
from roster_core.files.reading.options import KEEP, SKIP
from roster_core.files.reading.rows.settle_dates import shown_order
from roster_core.files.text import unguard


def date_rows(sheet: Sheet) -> dict[int, str]:
    """The rows that hold nothing but a date or a weekday, and so head that day's rows."""
    found = {}
    for number, row in sheet.rows.items():
        if len(texts := [*filter(None, row)]) <= 2:
            label, _, rest = (text := " ".join(texts)).partition(" ")
            text = rest if words.is_one("date", label) else text
            parts = None if text.isdecimal() else partial_date(text)
            is_date = whole_date(text) or (parts and (parts.month or len(parts.numbers) > 1))
            if is_date or weekday_of(text) is not None:
                found[number] = text
    return found


def read_list(sheet: Sheet, context: Context, matcher: NameMatcher, found: SheetEntries) -> None:
    """Add to `found` the entries of a list, if the sheet is one."""
    top, sections = heading_row(sheet, context), date_rows(sheet)
    if top is None and len(sections) < 2:
        return
    first = top or min(sections)
    headings = sheet.rows[top] if top else []
    body = {
        number: row
        for number, row in sheet.rows.items()
        if number > first and number not in sections and row != headings
        if sum(map(bool, row)) > 1 and not words.is_summary(next(filter(None, row)))
        if context.options.for_row(sheet, number) != SKIP
    }
    width = max(map(len, [headings, *body.values()]))
    columns = columns_of(labels([cell_at(headings, n) for n in range(width)]), [*body.values()])
    targets = targets_of(columns, context, matcher)
    # A name may also be a title above that person's rows.
    titles = {
        n: row[-1] for n, row in sheet.rows.items() if not any(row[:-1]) and n not in sections
    }
    owners = {
        n: text for n, text in titles.items() if matcher.knows(text) or FULL_NAME.fullmatch(text)
    }
    has_names = {*targets} & {"driver", "last_name"}
    has_dates = "date" in targets or bool(sections)
    has_dates = has_dates or ("start" in targets and columns[targets.index("start")].holds(time_of))
    if not (has_dates and (has_names or len(owners) > 1) and {*targets} & {"duty", "start"}):
        return
    shown, names = [target or SKIP for target in targets], [column.heading for column in columns]
    found.layouts.append(Layout(sheet, schema.ROSTER, (first,), names, shown, is_grid=True))
    ledger, owners = found.extract.ledger, {} if has_names else owners
    ledger.use(sheet, [n for n, row in sheet.rows.items() if row == headings], "headings")
    ledger.use(sheet, [*sections, *owners], "the date or the driver of the rows below")
    for index, column in enumerate(columns):
        if not targets[index] and words.is_one("end_date", column.heading):
            ledger.dismiss(sheet, body, "the day on which a duty ends, as its times show", [index])
    body = _in_force(body, found)
    ledger.use(sheet, body, "a duty", [n for n, target in enumerate(targets) if target])
    dates = _dates_of_rows(body, sections, targets, context, found)
    people = _people_of_rows(body, owners, dates, targets, context, found)
    work = [n for n, target in enumerate(targets) if target in ("duty", "start", "end", "pause")]
    entries = []
    for number in (number for number in body if number in dates and number in people):
        texts = [(targets[n], unguard(cell_at(body[number], n))) for n in work]
        errors = map(error_in, (people[number], *(text for _, text in texts)))
        found.extract.faults += [Fault(error, context.label, number) for error in errors if error]
        parts = [
            ("", text) if role == "duty" else (role, time_of(text) or text) for role, text in texts
        ]
        text, unpaid = joined(parts, context.known.duties)
        entries.append(Entry(sheet, number, work[0], people[number], dates[number], text, unpaid))
    found.entries += _with_pieces_joined(entries)


def _in_force(body: dict[int, list[str]], found: SheetEntries) -> dict[int, list[str]]:
    """Leave out the rows that have a status such as `cancelled`."""
    withdrawn = {
        n for n, row in body.items() if any(vocabulary.is_one("refused", t) for t in row[1:])
    }
    if withdrawn:
        found.note(f"skipped row {listing(map(str, sorted(withdrawn)), 20)} (it is not in force)")
        found.extract.ledger.dismiss(found.sheet, withdrawn, "it is not in force")
    return {number: row for number, row in body.items() if number not in withdrawn}


def _dates_of_rows(
    body: dict[int, list[str]],
    sections: dict[int, str],
    targets: list[str],
    context: Context,
    found: SheetEntries,
) -> dict[int, date]:
    """The date of each row, or else of the row or title above it. Unclear dates are faults."""
    sheet, written = found.sheet, dict(sections)
    dated = next((targets.index(target) for target in ("date", "start") if target in targets), None)
    for number, row in body.items() if dated is not None else ():
        text = cell_at(row, dated or 0)
        if text and ("date" in targets or time_of(text)):
            written[number] = day_of(text)
    order = context.options.dates or shown_order(written.values())
    readings = {text: dates_in([[text]], order, context.start) for text in set(written.values())}
    if weekdays := {text: day for text in readings if (day := weekday_of(text)) is not None}:
        above = [row for number, row in sheet.rows.items() if number < min(written)]
        firsts = dates_in([*above[::-1], [sheet.tab]], order, context.start)
        found.is_week = not firsts
        monday = context.start - timedelta(context.start.weekday())
        for text, weekday in weekdays.items():
            readings[text] = [
                in_week(monday + timedelta(weekday), first) for first in firsts or [context.start]
            ]
    dates, days = {}, list[date]()
    for number in sorted(written.keys() | body.keys()):
        if number in written and len(days := readings[written[number]]) != 1:
            found.extract.faults.append(
                _unclear_date(sheet, number, written[number], days, context)
            )
        elif len(days) == 1:
            dates[number] = days[0]
        elif number < min(written, default=number + 1):
            found.extract.faults.append(Fault("date is empty", context.label, number))
    return dates


def _people_of_rows(
    body: dict[int, list[str]],
    owners: dict[int, str],
    dates: dict[int, date],
    targets: list[str],
    context: Context,
    found: SheetEntries,
) -> dict[int, str]:
    """The name for each row. One with none is open, unless each name is written only once."""
    columns = [targets.index(part) for part in NAME_PARTS if part in targets]
    columns = columns[:1] if "driver" in targets else columns
    written = owners | {
        number: unguard(name)
        for number, row in body.items()
        if (name := " ".join(filter(None, (cell_at(row, index) for index in columns))))
    }
    are_written_once = len(set(written.values())) == len(written)
    people, above, days_above = {}, "", set[date | None]()
    for number in sorted(written.keys() | body.keys()):
        if number in written:
            above, days_above = written[number], set()
        row = found.sheet.rows[number]
        is_kept = context.options.for_row(found.sheet, number) == KEEP
        is_open = any(vocabulary.is_one("nobody", text) for text in row)
        goes_on = are_written_once and not is_open and dates.get(number) not in days_above
        if number in written or owners or is_kept or (goes_on and 2 * len(written) <= len(body)):
            people[number] = above
            days_above.add(dates.get(number))
        elif goes_on:
            message = "a row has no name; skip it, or keep it as the driver's above"
            found.extract.faults.append(about_rows(found.sheet, [number], message, context.label))
        else:
            people[number] = ""
    return people


def _unclear_date(
    sheet: Sheet, number: int, text: str, days: list[date], context: Context
) -> Fault:
    if not days:
        return Fault(f"'{text[:40]}' is not a date such as 2026-11-02", context.label, number)
    message = "its dates could be day first or month first; say which"
    return about_notation(sheet, place_in(sheet, [number]), "dates", message, context.label)


def _with_pieces_joined(entries: list[Entry]) -> list[Entry]:
    """Join one person's rows of times on one date, which are the pieces of a split duty."""
    by_day = defaultdict[object, list[Entry]](list)
    for entry in entries:
        times = clock_text(entry.text)
        key = (entry.driver, entry.date, times.words) if times and entry.driver else entry.row
        by_day[key].append(entry)
    joined_entries = []
    for pieces in by_day.values():
        timed = {times.as_written: piece for piece in pieces if (times := clock_text(piece.text))}
        spans = sorted(timed)
        if len(spans) > 1 and all(a[-1][1] <= b[0][0] for a, b in pairwise(spans)):
            text = " / ".join(timed[span].text for span in spans)
            pieces = [pieces[0]._replace(text=text, unpaid=sum(piece.unpaid for piece in pieces))]
        joined_entries += pieces
    return joined_entries
