"""Reading a leave record in which each person's row has several spells, each with From and To."""

from itertools import islice

from roster_core.domain.errors import Fault
from roster_core.files import schema
from roster_core.files.reading.account.questions import about_notation, place_in
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.dates.runs import days_from
from roster_core.files.reading.grids.dates.titles import dates_in
from roster_core.files.reading.grids.entries import Context, Entry, SheetEntries
from roster_core.files.reading.layout.find_blocks import TOP_ROWS
from roster_core.files.reading.layout.find_layout import Layout, labels
from roster_core.files.reading.options import SKIP
from roster_core.files.reading.rows.settle_dates import shown_order
from roster_core.files.text import fold, unguard

_LONGEST_SPELL = 3 * 366


def _target_of(heading: str) -> str:
    match = match_headings.match(schema.REQUESTS, heading.rstrip(" 0123456789"))
    target = match[0] if match else words.role_of(heading)
    return {"start": "date", "end": "until"}.get(target, target)


def spell_headings(sheet: Sheet) -> tuple[int, list[int]] | None:
    """The row that has From and To several times over, and the column of each From."""
    rows = list(islice(sheet.rows.items(), TOP_ROWS))
    for position, (number, row) in enumerate(rows):
        targets = [_target_of(text) if text else "" for text in row]
        firsts = [n for n in range(len(row) - 1) if targets[n : n + 2] == ["date", "until"]]
        if len(firsts) > 1 and len({fold(row[n]).rstrip(" 0123456789") for n in firsts}) == 1:
            below = (cell_at(later, n) for _, later in rows[position + 1 :] for n in firsts)
            is_dated = any(":" not in text and dates_in([[text]], None, None) for text in below)
            return (number, firsts) if is_dated else None
    return None


def read_spells(sheet: Sheet, context: Context, found: SheetEntries) -> None:
    """Add to `found` an entry for each day of each spell. A spell of no stated kind is leave."""
    if not (headed := spell_headings(sheet)):
        return
    top, firsts = headed
    row, above = sheet.rows[top], sheet.rows.get(top - 1, [])
    headings = [cell_at(row, n) or cell_at(above, n) for n in range(max(len(row), len(above)))]
    names = [n for n in range(firsts[0]) if words.heads_people(headings[n])]
    parts = [n for n in names if _target_of(headings[n]).endswith("_name")]
    names = parts if len(parts) > 1 else names[-1:] or [0]
    kinds = [n for n, heading in enumerate(row) if _target_of(heading) == "kind"]
    offset = kinds[0] - firsts[0] if len(kinds) == len(firsts) else None
    targets = dict.fromkeys(names, "driver") | dict.fromkeys(kinds if offset else (), "kind")
    targets |= dict.fromkeys(firsts, "date") | {first + 1: "until" for first in firsts}
    shown = [targets.get(index, SKIP) for index in range(len(headings))]
    found.layouts.append(
        Layout(sheet, schema.ROSTER, (top,), labels(headings), shown, is_grid=True)
    )
    body = {
        number: texts
        for number, texts in sheet.rows.items()
        if number > top and not words.is_summary(cell_at(texts, names[0]))
        if cell_at(texts, names[0]) and context.options.for_row(sheet, number) != SKIP
    }
    found.extract.ledger.use(sheet, {top - 1, top} & sheet.rows.keys(), "headings")
    found.extract.ledger.use(sheet, body, "a spell of absence", targets)
    order = context.options.dates or shown_order(text for row in body.values() for text in row)
    for number, texts in body.items():
        name = unguard(" ".join(cell_at(texts, index) for index in names))
        found.entries.append(Entry(sheet, number, names[0], name, context.start, ""))
        for first in firsts:
            kind = cell_at(texts, first + offset) if offset else ""
            written = [text for n in (first, first + 1) if fold(text := cell_at(texts, n))]
            if not (written or fold(kind)):
                continue
            ends = [dates_in([[text]], order, context.start) for text in written]
            length = (ends[-1][0] - ends[0][0]).days + 1 if ends and all(ends) else 0
            if any(len(readings) > 1 for readings in ends):
                message = "its dates could be day first or month first; say which"
                place = place_in(sheet, [number], [first, first + 1])
                fault: Fault = about_notation(sheet, place, "dates", message, context.label)
                found.extract.faults.append(fault)
            elif not 0 < length <= _LONGEST_SPELL:
                message = f"'{' to '.join(written) or kind}' is not a first and a last date"
                found.extract.faults.append(Fault(message, context.label, number))
            else:
                days = days_from(ends[0][0], length)
                found.entries += [
                    Entry(sheet, number, first, name, d, kind or "leave") for d in days
                ]
