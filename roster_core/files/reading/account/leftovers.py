"""Judging the cells that no shape has read: by the sheet, by the row or by the column."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Literal

from roster_core.files import cells, schema
from roster_core.files.reading.account.column_signs import sign_of_column
from roster_core.files.reading.account.ledger import Ledger
from roster_core.files.reading.account.questions import (
    Answer,
    Question,
    about_column,
    about_rows,
    about_sheet,
    place_in,
)
from roster_core.files.reading.account.signs import Sign, Signs
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.layout.find_layout import Layout, chosen_table
from roster_core.files.reading.options import ABSENCE_LISTS, HEADING, SKIP, ReadOptions, scoped

# What an upload is read as.
Purpose = Literal["plan", "roster", "history", "actual"]
AS_YOU_SAID = "skipped, as you said"
# The kind of cell that each sign is, which shows what its column could be read as.
_TARGETS = {
    Sign.DRIVER: ("driver",),
    Sign.DUTY: ("duty",),
    Sign.DATE: ("date", "until", "first_day", "last_day"),
    Sign.ABSENCE: ("kind", "duty"),
    Sign.CLOCK: ("start", "end"),
}


def ask_about_leftovers(
    purpose: Purpose,
    sheet: Sheet,
    layouts: Sequence[Layout],
    ledger: Ledger,
    options: ReadOptions,
    signs: Signs,
) -> Iterator[Question]:
    """Yield a question for each unread part of a whole sheet that holds real data.

    What the manager chose to skip is recorded in the ledger as harmless.
    """
    if chosen_table(sheet, options) == SKIP:
        ledger.dismiss(sheet, sheet.rows, AS_YOU_SAID)
        return
    ledger.dismiss(sheet, [n for n in sheet.rows if options.for_row(sheet, n) == SKIP], AS_YOU_SAID)
    left = {
        number: columns for number in sheet.rows if (columns := ledger.left_over(sheet, number))
    }
    unread = {
        number: [sheet.rows[number][index] for index in columns]
        for number, columns in left.items()
        if not ledger.uses(sheet, number)
    }
    if len(unread) == len(sheet.rows):
        yield from _ask_about_sheet(purpose, sheet, signs)
        return
    label = layouts[0].label if layouts else sheet.name
    yield from _ask_about_rows(purpose, sheet, unread, signs, label)
    by_column = defaultdict[tuple[int, int], list[int]](list)
    for number in left.keys() - unread.keys():
        for index in left[number]:
            by_column[_layout_at(layouts, number, index), index].append(number)
    for (position, index), numbers in sorted(by_column.items()):
        layout = layouts[position] if layouts else Layout(sheet, None, (0,), [], [])
        heading = cell_at(layout.headings, index - layout.sheet.left) or f"column {index + 1}"
        if layout.sheet.turned_rows:
            heading = f"column {index + 1}"
        if options.for_column(heading, sheet) == SKIP:
            ledger.dismiss(sheet, numbers, AS_YOU_SAID, [index])
        elif sign := sign_of_column(sheet, layout, heading, index, numbers, ledger, signs):
            names = [] if layout.is_grid or not layout.table else layout.table.names
            twice = sign is Sign.DRIVER and "driver" in layout.targets
            holds = "also names drivers" if twice else f"holds {sign}, but is not read"
            yield about_column(
                sheet,
                place_in(sheet, sorted(numbers), [index]),
                heading,
                f"{holds}; say what it is, or skip it",
                layout.label,
                [target for target in _TARGETS[sign] if target in names],
            )


def _layout_at(layouts: Sequence[Layout], number: int, index: int) -> int:
    """The position among `layouts` of the last one that begins above and left of a cell."""
    begun = (
        position
        for position, layout in enumerate(layouts)
        if layout.heading_rows[0] <= number and layout.sheet.left <= index
    )
    return max(begun, default=0)


def _count(texts: Iterable[str], signs: Signs) -> Counter[Sign]:
    return Counter(filter(None, map(signs.of, texts)))


def _named(found: Iterable[Sign]) -> str:
    return " and ".join(sign for sign in Sign if sign in found)


def _is_record(purpose: Purpose, texts: Sequence[str], signs: Signs) -> bool:
    """Whether a row's signs say who does what, or what happens when.

    One kind of sign is not enough, since a title has a date and a key to the codes has absences.
    """
    found = _count(texts, signs)
    codes = found[Sign.DUTY] + found[Sign.ABSENCE]
    if found[Sign.DRIVER] and (codes or found[Sign.DATE]):
        return True
    if found[Sign.DATE] and codes:
        return True
    clocks = [text for text in texts if signs.of(text) is Sign.CLOCK]
    times = sum(2 if try_parse(cells.time_ranges, text) else 1 for text in clocks)
    if found[Sign.DRIVER] and times > 1:
        return True
    # A line of a grid has a few codes many times over, and a key has each of them once.
    if codes > 2 and len(set(texts)) < len(texts):
        return True
    # Beside one range, a phrase such as `Office hours` is no duty's name.
    names = [text for text in texts if not signs.of(text)]
    is_named = any(found[Sign.CLOCK] > 1 or " " not in name or name[-1].isdigit() for name in names)
    return purpose == "plan" and times > 1 and is_named and not codes


def _ask_about_sheet(purpose: Purpose, sheet: Sheet, signs: Signs) -> Iterator[Question]:
    """Ask about a sheet of which nothing was read.

    Beside a plan, a list of its names is enough, since it may say anything about them. Beside
    another file, only records count: a list of the staff or of the duties assigns nothing.
    """
    rows = [[text for text in row if text] for row in sheet.rows.values()]
    found = _count(chain(*rows), signs)
    matters = any(_is_record(purpose, row, signs) for row in rows)
    matters |= bool(found[Sign.DRIVER] and found[Sign.DATE] > 1 and found[Sign.ABSENCE])
    if purpose == "plan":
        matters |= max(found[Sign.DRIVER], found[Sign.DUTY], found[Sign.DATE] - 1) > 1
        if not signs.drivers and _lists_people(rows):
            found[Sign.DRIVER], matters = 1, True
    if matters:
        tables = [*schema.PLAN_TABLES, *ABSENCE_LISTS] if purpose == "plan" else [purpose]
        message = f"it holds {_named(found)}, but is not read; say which table it is, or skip it"
        yield about_sheet(sheet, message, sheet.name, tables)


def _lists_people(rows: Sequence[Sequence[str]]) -> bool:
    """Whether nearly every row has a person's full name, in one cell or in two."""
    pairs = (
        " ".join(row[index : index + width])
        for row in rows
        for index in range(len(row))
        for width in (1, 2)
    )
    return len({text for text in pairs if _is_full_name(text)}) >= max(3, 0.7 * len(rows))


def _is_full_name(text: str) -> bool:
    words = text.replace(",", " ").split()
    return 2 <= len(words) <= 3 and all(word.isalpha() and word.istitle() for word in words)


def _ask_about_rows(
    purpose: Purpose, sheet: Sheet, unread: dict[int, list[str]], signs: Signs, label: str
) -> Iterator[Question]:
    """Ask one question about all the unread rows of a sheet that are records."""
    records = [number for number in unread if _is_record(purpose, unread[number], signs)]
    if not records:
        return
    found = _count((text for number in records for text in unread[number]), signs)
    more = f" and {len(records) - 1} more hold" if records[1:] else " holds"
    message = f"this row{more} {_named(found)} outside any table; move or skip such rows"
    question = about_rows(sheet, records, message, label, choices={SKIP: "Skip"})
    if (above := records[0] - 1) in unread:
        heads = Answer(f"Row {above} has the headings", "rows", scoped(sheet, str(above)), HEADING)
        question = replace(question, answers=(*question.answers, heads))
    yield question
