"""Reading the rosters that are lists: a row for each duty, with its date beside it or above it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice, pairwise

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import listing
from roster_core.files import schema, vocabulary
from roster_core.files.reading.account.questions import about_notation, place_in
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import SheetColumn, columns_of
from roster_core.files.reading.formats.sheets import Sheet, cell_at, error_in
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import clock_text, is_clock
from roster_core.files.reading.grids.dates.headings import partial_date, whole_date
from roster_core.files.reading.grids.dates.titles import dates_in
from roster_core.files.reading.grids.day_cells import joined
from roster_core.files.reading.grids.entries import Context, Entry, SheetEntries
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.layout.find_blocks import TOP_ROWS
from roster_core.files.reading.layout.find_layout import Layout, labels
from roster_core.files.reading.options import SKIP
from roster_core.files.reading.rows.settle_dates import shown_order
from roster_core.files.text import unguard

_NAME_PARTS = ("driver", "first_name", "last_name")
_FULL_NAME = re.compile(r"[^\W\da-z][^\d\s]* (?:[^\d\s]+ )?[^\W\da-z][^\d\s]*")
_TARGETS = (*_NAME_PARTS, "date", "duty", "start", "end", "pause")


def _target_of(heading: str, context: Context) -> str:
    """What a heading of a list names: one of `_TARGETS`, or ""."""
    if answer := context.options.for_column(heading):
        return "pause" if answer == "unpaid" else answer if answer in _TARGETS else ""
    if words.is_one("date", heading):
        return "date"
    if words.heads_people(heading):
        match = match_headings.match(schema.ROSTER, heading)
        return match[0] if match else "driver"
    role = words.role_of(heading)
    return role if role in _TARGETS else "duty" if words.heads_duties(heading) else ""


def heading_row(sheet: Sheet, context: Context) -> int | None:
    """The number of the row that heads a list of people with duties or times, if there is one."""
    for number, row in islice(sheet.rows.items(), TOP_ROWS):
        targets = {_target_of(text, context) for text in row[:60] if text}
        has_times = {"start", "end"} <= targets or "duty" in targets
        if targets & {"driver", "last_name"} and (has_times or "date" in targets):
            return number
        if {"date", "start", "end"} <= targets and "duty" not in targets:
            return number
    return None


def date_rows(sheet: Sheet) -> dict[int, str]:
    """The rows that hold nothing but a date, and so head that day's rows."""
    found = {}
    for number, row in sheet.rows.items():
        if len(texts := [*filter(None, row)]) <= 2:
            text = " ".join(texts)
            parts = None if text.isdecimal() else partial_date(text)
            if whole_date(text) or (parts and (parts.month or len(parts.numbers) > 1)):
                found[number] = text
    return found


def read_list(sheet: Sheet, context: Context, matcher: NameMatcher, found: SheetEntries) -> None:
    """Add to `found` the entries of a list, if the sheet is one."""
    top, sections = heading_row(sheet, context), date_rows(sheet)
    if top is None and len(sections) < 2:
        return
    first = min(filter(None, [top, *sections]))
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
    targets = _targets(columns, context, matcher)
    has_dates = "date" in targets or bool(sections)
    has_dates = has_dates or (
        "start" in targets and columns[targets.index("start")].holds(_time_of)
    )
    if not (has_dates and {*targets} & {"driver", "last_name"} and {*targets} & {"duty", "start"}):
        return
    shown = [target or SKIP for target in targets]
    names = [column.heading for column in columns]
    found.layouts.append(Layout(sheet, schema.ROSTER, (top or first,), names, shown, is_grid=True))
    ledger = found.extract.ledger
    ledger.use(sheet, [n for n, row in sheet.rows.items() if row == headings], "headings")
    ledger.use(sheet, sections, "the date of the rows below")
    for index, column in enumerate(columns):
        if not targets[index] and words.is_one("end_date", column.heading):
            ledger.dismiss(sheet, body, "the day on which a duty ends, as its times show", [index])
    withdrawn = [
        n for n, row in body.items() if any(vocabulary.is_one("refused", text) for text in row[1:])
    ]
    if withdrawn:
        found.note(f"skipped row {listing(map(str, withdrawn), 20)} (it is not in force)")
        ledger.dismiss(sheet, withdrawn, "it is not in force")
    for number in withdrawn:
        del body[number]
    ledger.use(sheet, body, "a duty", [n for n, target in enumerate(targets) if target])
    entries = _entries(sheet, body, sections, targets, context, found)
    found.entries += _with_pieces_joined([*entries])


def _targets(columns: Sequence[SheetColumn], context: Context, matcher: NameMatcher) -> list[str]:
    """What each column holds, by its heading where its values agree, and else by its values."""
    targets = [_target_of(column.heading, context) if column.filled else "" for column in columns]
    duties = context.known.duties
    for index, column in enumerate(columns):
        has_dates = column.holds(lambda text: whole_date(_day_of(text)) or partial_date(text))
        has_dates &= not column.holds(lambda text: len(text) < 3 or None)
        if targets[index] == "date" and (not has_dates or "date" in targets[:index]):
            targets[index] = ""
        elif targets[index] in ("start", "end") and has_dates and not column.holds(_time_of):
            targets[index] = "" if "date" in targets or targets[index] == "end" else "date"
    # Of several columns of names, the one that the plan knows or that is no number is read.
    for target in ("driver", "duty"):
        claiming = [index for index, claimed in enumerate(targets) if claimed == target]
        claiming.sort(key=lambda n: (not columns[n].holds_names(duties), columns[n].holds(int)))
        for index in claiming[1:]:
            targets[index] = ""
    for target, fits in (
        ("duty", lambda text: text in duties or clock_text(text)),
        ("start", is_clock),
        ("end", is_clock),
        ("driver", matcher.knows),
        ("driver", _FULL_NAME.fullmatch),
        (
            "driver",
            lambda text: "date" not in targets and text[0].isalpha() and not words.kind_named(text),
        ),
    ):
        is_given = target in targets or (target == "driver" and "last_name" in targets)
        candidates = [
            index
            for index, column in enumerate(columns)
            if not targets[index] and context.options.for_column(column.heading) is None
            if column.filled and 2 * sum(map(bool, map(fits, column.filled))) > len(column.filled)
        ]
        ranges = [index for index in candidates if columns[index].holds(clock_text, 0.5)]
        if target == "duty" and ranges and "start" not in targets:
            targets[ranges[0]] = "duty"
        elif candidates and not is_given and (target != "driver" or len(candidates) == 1):
            targets[candidates[0]] = target
    return targets


def _day_of(text: str) -> str:
    """The date in a cell that may also have a time of day."""
    return re.sub(r"[ T]\d\d?:\d\d.*", "", text)


def _time_of(text: str) -> str | None:
    """The time of day in a cell that also has a date."""
    return text[len(_day_of(text)) + 1 :] or None


def _entries(
    sheet: Sheet,
    body: dict[int, list[str]],
    sections: dict[int, str],
    targets: list[str],
    context: Context,
    found: SheetEntries,
) -> Iterator[Entry]:
    """Yield an entry for each row. A row with no date has that of the row or title above it."""
    name_columns = [targets.index(part) for part in _NAME_PARTS if part in targets]
    name_columns = name_columns[:1] if "driver" in targets else name_columns
    work = [n for n, target in enumerate(targets) if target in ("duty", "start", "end", "pause")]
    dated = next((targets.index(t) for t in ("date", "start") if t in targets), work[0])
    written = {
        number: _day_of(text)
        for number, row in body.items()
        if (text := cell_at(row, dated)) and (targets[dated] == "date" or _time_of(text))
    }
    written = sections | written
    order = context.options.dates or shown_order(written.values())
    readings = {text: dates_in([[text]], order, context.start) for text in set(written.values())}
    days: list[date] = []
    for number in sorted(written.keys() | body.keys()):
        if number in written and len(days := readings[written[number]]) != 1:
            found.extract.faults.append(
                _unclear_date(sheet, number, written[number], days, context)
            )
        if number not in body or len(days) != 1:
            continue
        texts = [unguard(cell_at(body[number], index)) for index in range(len(targets))]
        errors = [error_in(texts[index]) for index in (*name_columns, *work)]
        found.extract.faults += [Fault(error, context.label, number) for error in errors if error]
        parts = [(targets[n], _time_of(texts[n]) or texts[n]) for n in work if targets[n] != "duty"]
        parts += [("", texts[n]) for n in work if targets[n] == "duty"]
        text, unpaid = joined(parts, context.known.duties)
        name = " ".join(filter(None, (texts[index] for index in name_columns)))
        yield Entry(sheet, number, work[0], name, days[0], text, unpaid)
    if not written:
        found.extract.faults.append(Fault("the column 'date' is missing", context.label))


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
