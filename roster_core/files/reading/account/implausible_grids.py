"""Asking about grids that were read without a fault, but are hardly what the file means."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from roster_core.files.reading.account.questions import (
    Question,
    about_code,
    about_rows,
    place_in,
)
from roster_core.files.reading.account.signs import Signs, name_key
from roster_core.files.reading.formats.sheets import cell_at
from roster_core.files.reading.options import KEEP, SKIP, ReadOptions
from roster_core.files.reading.rows.extract import RosterCell


def ask_about_grids(
    roster_cells: Sequence[RosterCell], options: ReadOptions, signs: Signs
) -> Iterator[Question]:
    """Yield a question for rows that became one driver, and for a code that is hardly a duty."""
    by_sheet = defaultdict[str, list[RosterCell]](list)
    for cell in roster_cells:
        by_sheet[cell.sheet.name].append(cell)
    for of_sheet in by_sheet.values():
        yield from _rows_that_became_one(of_sheet, options)
        yield from _duties_that_fill_the_gaps(of_sheet, options, set(signs.duties))


def _rows_that_became_one(
    roster_cells: Sequence[RosterCell], options: ReadOptions
) -> Iterator[Question]:
    """Ask about rows for the same driver and dates that have other names or clash on several days.

    A second row may hold a driver's extra duty, which is then reported as a second one that day.
    """
    first_of_day, clashes = dict[object, RosterCell](), Counter[tuple[int, int]]()
    example = dict[tuple[int, int], RosterCell]()
    for cell in roster_cells:
        text = cell_at(cell.sheet.rows.get(cell.row, ()), cell.column)
        if set(name_key(cell.written_name).split()) <= set(name_key(text).split()):
            continue  # The drivers stand in the cells, and the rows are duties.
        first = first_of_day.setdefault((cell.driver, cell.date), cell)
        if first.row != cell.row:
            other_name = name_key(first.written_name) != name_key(cell.written_name)
            clash = first.code and cell.code and first.code != cell.code
            clashes[first.row, cell.row] += bool(other_name or clash)
            example[first.row, cell.row] = cell
    for (upper, lower), count in clashes.items():
        cell = example[upper, lower]
        if count > 1 and options.for_row(cell.sheet, lower) != KEEP:
            message = (
                "a row names the same driver as an earlier row, for the same dates; "
                "say which column has the names, or skip or keep such rows"
            )
            choices = {SKIP: "Skip the later rows", KEEP: "They are one driver's"}
            yield about_rows(cell.sheet, [lower], message, "roster", choices=choices)


def _duties_that_fill_the_gaps(
    roster_cells: Sequence[RosterCell], options: ReadOptions, duties: set[str]
) -> Iterator[Question]:
    """Ask about a duty that the plan lacks, if it stands where days off would.

    That is so if most drivers have it, and it is more frequent than the days without a duty.
    """
    drivers = {cell.driver for cell in roster_cells}
    free_cells = sum(not cell.duty for cell in roster_cells)
    by_code = defaultdict[str, list[RosterCell]](list)
    for cell in roster_cells:
        if cell.duty and cell.duty not in duties:
            by_code[cell.code].append(cell)
    for code, found in by_code.items():
        sheet = found[0].sheet
        is_everyones = 2 * len({cell.driver for cell in found}) > len(drivers)
        if is_everyones and len(found) > max(free_cells, 1) and not options.for_code(code, sheet):
            message = "is no duty of the plan, and fills the free days; say what it is"
            for cell in found:
                place = place_in(sheet, [cell.row], [cell.column])
                yield about_code(sheet, place, code, message, "roster")
