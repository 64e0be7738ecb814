"""Accounting for a grid's cells, and reading what stands around it: its key, totals and titles."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import listing
from roster_core.files.reading.account.questions import about_column, place_in
from roster_core.files.reading.formats.sheets import cell_at, error_in
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.body import Body
from roster_core.files.reading.grids.clock_text import clock_text, is_clock
from roster_core.files.reading.grids.day_cells import is_amount
from roster_core.files.reading.grids.legends import KEY, add_to_legend
from roster_core.files.reading.grids.lines import Line
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import SKIP
from roster_core.files.text import fold


def account_for(body: Body, lines: Sequence[Line], key_rows: set[int], layout: Layout) -> None:
    """Tell the ledger which cells of a grid were read, and read the key from the others."""
    sheet, band, found = body.sheet, body.band, body.found
    ledger = found.extract.ledger
    numbers = [number for line in lines for number in line.rows]
    days = [index for column in band.columns for index in band.span(column)]
    side = [
        n
        for n in range(band.left)
        if layout.targets[n] != SKIP or n in (body.side.roles, body.side.marks)
    ]
    side += [*body.side.clocks, *band.names_again.values()]
    ledger.use(sheet, numbers, "the rows' names", side)
    ledger.use(sheet, numbers, "a day's duty or absence", days)
    for line in lines if band.left > len(side) else ():
        # Beside a staff number that tells namesakes apart, their name says nothing more.
        known_as = set(fold(body.matcher.shown(line.name)).split())
        row = sheet.rows[line.rows[0]][: band.left]
        same = [n for n, text in enumerate(row) if text and known_as.issuperset(fold(text).split())]
        ledger.use(sheet, line.rows[:1], "the rows' names", same)
    before_days = (cell_at(sheet.rows[number], band.left - 1) for number in numbers)
    if len(band.roles) > 1 and band.left - 1 not in side and any(map(is_clock, before_days)):
        message = "its days do not stand over their first columns; move the headings there"
        found.extract.faults.append(Fault(message, body.context.label, band.top))
    codes = {text for number in numbers for text in body.texts[number]}
    codes |= {line.name for line in lines if body.side.by_duty}
    # The rows above a later grid may be lines of the grid before it.
    titles = [n for n in band.above if sheet.turned_rows or not ledger.uses(sheet, n)]
    ledger.explain(sheet, titles, "a title")
    for number in (*titles, *sorted(key_rows)):
        if add_to_legend(found.legend, sheet.rows[number], codes) or number in key_rows:
            ledger.use(sheet, [number], KEY)
    for number in body.numbers:
        _read_beyond(body, number, days[-1] + 1, codes)
    _ask_about_times(body, numbers, {*side, *days}, layout)
    if sheet.turned_rows:
        return
    if key_rows:
        found.note(f"row {listing(map(str, sorted(key_rows)))} is a key to the codes")
    read = {*side, *days}
    unread = [text for n, text in enumerate(layout.headings) if n not in read]
    if unread := [heading for heading in unread if not heading.startswith("column ")]:
        found.note(f"skipped the column {listing(unread)}")


def _ask_about_times(body: Body, numbers: Sequence[int], read: set[int], layout: Layout) -> None:
    """Ask about each unread column that has starts and ends, since it may be a day's."""
    sheet, unread = body.sheet, defaultdict[int, list[int]](list)
    for number in numbers:
        row = sheet.rows[number]
        for index in range(body.band.left - 1, min(len(row), len(layout.headings))):
            if index not in read and (times := clock_text(row[index])) and not times.words:
                unread[index].append(number)
    for index, rows in unread.items():
        heading = layout.headings[index]
        is_usual = index < body.band.left and words.role_of(heading) == "hours"
        is_key = heading.startswith("column ") or words.mentions("legend", heading)
        if not (is_usual or is_key or body.context.options.for_column(heading)):
            message = "has clock times, but is no day; write its date above it, or skip it"
            place = place_in(sheet, rows, [index])
            question = about_column(sheet, place, heading, message, body.context.label)
            body.found.extract.faults.append(question)


def _read_beyond(body: Body, number: int, first: int, codes: Collection[str]) -> None:
    """Account for a row's cells after its last day, which may be totals and a line of a key."""
    sheet, ledger = body.sheet, body.found.extract.ledger
    row = sheet.rows[number]
    filled = [index for index in range(first, len(row)) if row[index]]
    texts = [index for index in filled if not (is_amount(row[index]) or error_in(row[index]))]
    if totals := [index for index in filled if not texts or index < texts[0]]:
        ledger.explain(sheet, [number], "totals", totals)
    if not texts:
        return
    # A key beside the grid has no heading of its own, or is headed as a key.
    heading = cell_at(sheet.rows[body.band.top], texts[0])
    is_apart = not heading or words.mentions("legend", heading)
    if is_apart and add_to_legend(body.found.legend, row[texts[0] :], codes):
        ledger.use(sheet, [number], KEY, range(texts[0], len(row)))
