"""Splitting a sheet into blocks of one table each, which may be stacked or side by side."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from roster_core.files import cells
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import loose_date, try_parse
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.options import HEADING, ReadOptions
from roster_core.files.schema import DUTIES, PLAN_TABLES, REQUESTS, Table
from roster_core.files.text import fold

# Headings are looked for in so many rows at the top of a sheet.
TOP_ROWS = 30
_VALUE = re.compile(r"[-+]?\d[\d:.,/ %-]*(?:[ap]m|h|min)?", re.IGNORECASE)


def has_values(row: Sequence[str]) -> bool:
    """Whether any cell looks like a number, a time or a date, which headings do not."""
    return any(_VALUE.fullmatch(text) or cells.is_duration_with_unit(text) for text in row)


def columns_named(table: Table, row: Sequence[str], options: ReadOptions) -> set[str]:
    """The columns of a table that a row's cells name, if they are its headings."""
    names = [column.name for column in table.readable]
    found = {target for cell in row[:60] if (target := options.for_column(cell)) in names}
    for cell in filter(None, match_headings.without_shared_prefix(row[:60])):
        match = match_headings.match(table, cell)
        found.update([match[0]] if match else [*match_headings.loose_matches(table, cell)][:1])
        if "driver" in names and match_headings.is_staff_number(cell):
            found.update({"driver", "id"}.intersection(names))
    if {"first_name", "last_name"} <= found or ("driver" in names and "line" in map(fold, row)):
        found.add("driver")
    return found


def heading_score(table: Table, row: Sequence[str], options: ReadOptions) -> tuple[bool, int]:
    """Score a row as the headings of a table. A higher score is a better fit.

    The score is (whether it names every required column, how many columns it names).
    """
    found = columns_named(table, row, options)
    needed = {column.name for column in table.columns if column.required}
    if table is REQUESTS and "start" in found:
        needed.remove("date")  # Leave is often listed by its start and end.
    least = min(2, sum(map(bool, row)) + (table is DUTIES))
    return needed <= found and len(found) >= least, len(found)


def blocks_of(sheet: Sheet, options: ReadOptions) -> list[Sheet]:
    """Split a sheet into one smaller sheet for each table on it. Row numbers are kept.

    A heading row that only repeats the last one, as after a page break, begins no new block.
    """
    options = options.within(sheet)
    heading_rows, headings = list[int](), list[str]()
    for number, row in sheet.rows.items():
        if len(row) > 1 and not has_values(row) and _heads_a_table(sheet, number, options):
            folded = [*map(fold, row)]
            # Both rows of a two-row heading belong to one block.
            if folded != headings and not (heading_rows and number - 1 == heading_rows[-1]):
                heading_rows.append(number)
                headings = folded
    starts = [
        0,
        *(_first_row_of_block(sheet, top) for top in heading_rows[1:]),
        max(sheet.rows, default=0) + 1,
    ]
    if len(starts) > TOP_ROWS:
        return [sheet]
    stacked = [
        replace(sheet, rows={n: row for n, row in sheet.rows.items() if first <= n < last})
        for first, last in pairwise(starts)
    ]
    return [
        part
        for block, top in zip(stacked, heading_rows or [0], strict=True)
        for beside in _split_side_by_side(block, top)
        for part in _split_spells(beside, options)
    ]


def _heads_a_table(sheet: Sheet, number: int, options: ReadOptions) -> bool:
    """Whether this row is the headings of one of the plan's tables, or the manager says so."""
    row = sheet.rows[number]
    if options.for_row(sheet, number) == HEADING:
        return True
    if (known := match_headings.count_known(row)) < 2 or 2 * known < sum(map(bool, row[:12])) - 4:
        return False
    return any(heading_score(table, row, options)[0] for table in PLAN_TABLES.values())


def _first_row_of_block(sheet: Sheet, top: int) -> int:
    """The row at which a block begins: its heading row `top`, or up to two titles above it."""
    first = top
    while len(row := [*filter(None, sheet.rows.get(first - 1, ()))]) == 1 and not has_values(row):
        first -= 1
    # A list of names has no values either, and runs right up to the next table.
    return first if top - first <= 2 else top


def _split_side_by_side(block: Sheet, top: int) -> list[Sheet]:
    """Split lists that stand side by side, where the duty's or the driver's heading repeats."""
    row = block.rows.get(top, [])
    first = next((text for text in row if text), "")
    left_edges = [index for index, text in enumerate(row) if text == first]
    if len(left_edges) < 2:
        return [block]
    lists = {tuple(_trimmed(row[left:right])) for left, right in pairwise([*left_edges, None])}
    are_drivers = len(lists) == 1 and "driver" in match_headings.loose_matches(REQUESTS, first)
    if not (are_drivers or "duty" in match_headings.loose_matches(DUTIES, first)):
        return [block]
    parts = []
    for left, right in pairwise([0, *left_edges[1:], None]):
        rows = {
            number: _trimmed(cells_of_row[left:right])
            for number, cells_of_row in block.rows.items()
        }
        parts.append(
            replace(
                block,
                left=left or 0,
                rows={
                    number: cells_of_row for number, cells_of_row in rows.items() if cells_of_row
                },
            )
        )
    return parts


def _split_spells(block: Sheet, options: ReadOptions) -> list[Sheet]:
    """Split a list that has several spells of absence in each row into one list for each spell.

    Every part keeps the columns on the left, which name the driver, and has the others' blank.
    """
    for top, row in islice(block.rows.items(), TOP_ROWS):
        # A spell's columns have the same headings as the last one's, but for a number.
        plain = [re.sub(r"\d", "", fold(text)).strip() for text in row]
        repeated = next((text for text in plain if text and plain.count(text) > 1), None)
        edges = [index for index, text in enumerate(plain) if text == repeated]
        if not edges or "driver" not in columns_named(REQUESTS, row[: edges[0]], options):
            continue
        spells = list(pairwise([*edges, 2 * edges[-1] - edges[-2]]))
        if any(plain[left:right] != plain[edges[0] : edges[1]] for left, right in spells):
            continue
        first_spell = (
            text
            for cells_of_row in block.rows.values()
            for text in cells_of_row[edges[0] : edges[1]]
        )
        named = columns_named(REQUESTS, row[edges[0] : edges[1]], options)
        if named & {"until", "end"} and any(try_parse(loose_date, text) for text in first_spell):
            return [_only_spell(block, top, spells, spell) for spell in spells]
    return [block]


def _only_spell(
    block: Sheet, top: int, spells: list[tuple[int, int]], spell: tuple[int, int]
) -> Sheet:
    """The block with the other spells blank, and without the rows that lack this one."""
    others = set(range(spells[0][0], spells[-1][1])) - set(range(*spell))
    rows = {
        number: _trimmed(["" if index in others else text for index, text in enumerate(row)])
        for number, row in block.rows.items()
        if number <= top or any(row[slice(*spell)])
    }
    return replace(block, rows={number: row for number, row in rows.items() if row})


def _trimmed(row: list[str]) -> list[str]:
    return row[: max((n + 1 for n, text in enumerate(row) if text), default=0)]
