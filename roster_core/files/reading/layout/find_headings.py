"""Completing a table's headings from a second row of them, or from a row of units."""

from collections.abc import Sequence
from itertools import zip_longest

from roster_core.files import cells, vocabulary
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.layout.find_blocks import (
    has_values,
    heading_score,
)
from roster_core.files.reading.options import ReadOptions
from roster_core.files.schema import Table


def find_headings(
    sheet: Sheet, number: int, table: Table, options: ReadOptions
) -> tuple[tuple[int, ...], list[str]]:
    """Return the numbers of the heading rows, and the headings.

    That is row `number` alone, unless the row below or above it completes its headings.
    """
    row = sheet.rows.get(number, [])
    units = [text for text in sheet.rows.get(number + 1, ()) if text]
    are_units = all(
        match_headings.unit_of(text) and not match_headings.without_unit(text) for text in units
    )
    if units and are_units and len(row) > 1:
        pairs = zip_longest(row, sheet.rows[number + 1], fillvalue="")
        return (number, number + 1), [" ".join(pair).strip() for pair in pairs]
    for upper, lower in ((number, number + 1), (number - 1, number)):
        above, below = sheet.rows.get(upper, []), sheet.rows.get(lower, [])
        if not (above and len([*filter(None, below)]) > 1) or has_values([*above, *below]):
            continue
        joined = _join_heading_rows(above, below, table)
        scores_better = heading_score(table, joined, options) > heading_score(table, row, options)
        if lower == number:
            filled = [text for text in row if text]
            has_repeats = len(set(filled)) < len(filled) and sum(map(bool, above)) > 1
            grouped = any(vocabulary.mentions("pause", text) for text in above[1:])
            completes = scores_better or has_repeats or grouped
        else:
            first = next(index for index, text in enumerate(row) if text)
            beneath = cell_at(below, first) in ("", row[first]) and has_values(
                sheet.rows.get(lower + 1, ())
            )
            completes = beneath or (scores_better and has_values(sheet.rows.get(lower + 1, ())))
        if completes:
            return (upper, lower), joined
    return (number,), row


def _join_heading_rows(upper: Sequence[str], lower: Sequence[str], table: Table) -> list[str]:
    """Combine two rows of headings into one, so that `Break` over `Start` is `Break Start`.

    An upper heading also covers the empty cells to its right. It is dropped where only the lower
    heading is a known one, unless it names a break or weekdays.
    """
    headings, group = [], ""
    for index in range(max(len(upper), len(lower))):
        above, below = cell_at(upper, index), cell_at(lower, index)
        group = above or (group if below and cell_at(lower, index - 1) else "")
        joined = f"{group} {below}".strip() if below != above else below
        known = match_headings.match(table, joined) or any(
            match_headings.loose_matches(table, joined)
        )
        lower_suffices = match_headings.match(table, below) and not vocabulary.mentions(
            "pause", group
        )
        headings.append(below if lower_suffices and not known and not _is_days(group) else joined)
    return headings


def _is_days(text: str) -> bool:
    return try_parse(cells.weekdays, text[:40]) is not None
