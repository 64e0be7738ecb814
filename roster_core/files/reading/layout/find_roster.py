"""Finding the roster among a file's sheets, as a grid or as rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.formatting import listing
from roster_core.domain.plan.driver_names import plain_name
from roster_core.domain.plan.plan import Plan
from roster_core.files import schema
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.layout.find_layout import Layout, chosen_table, lay_out
from roster_core.files.reading.layout.grids import Entry, read_grids, transposed
from roster_core.files.reading.options import SKIP, ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.settle_dates import settle_dates
from roster_core.files.reading.rows.take_rows import take_table
from roster_core.files.tables import read_row
from roster_core.files.text import fold


@dataclass
class FoundRoster:
    """A roster as it stands in a file, before its names and codes are matched to the plan.

    `is_week` says that it is a grid of weekdays with no dates. `holders` is None unless it is a
    rota, and then maps each line's label to the driver who is written beside it.
    """

    layouts: list[Layout]
    extract: Extract
    entries: list[Entry] = field(default_factory=list)
    is_grid: bool = False
    is_week: bool = False
    holders: dict[str, str] | None = None


def likeliest_sheets(
    sheets: Sequence[Sheet], table: schema.Table, options: ReadOptions
) -> list[Sheet]:
    """The sheets that may hold a table: those chosen for it, else named after it, else all."""
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError([Fault("the file is empty", table.name)])
    chosen = [sheet for sheet in sheets if chosen_table(sheet, options) == table.name]
    others = [sheet for sheet in sheets if chosen_table(sheet, options) is None]
    if not (chosen or others):
        raise InputError(
            [Fault("every sheet is skipped; choose the one that holds it", table.name)]
        )
    return chosen or [sheet for sheet in others if fold(sheet.titles[0]) == table.name] or others


def table_rows(
    layout: Layout, options: ReadOptions, extract: Extract, optional: str = ""
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield (row number, parsed values) for each sound row of a roster or a history.

    Input-only columns stay text. Faults go to `extract`. The column `optional` may be empty.
    """
    assert layout.table is not None
    table = layout.table
    take_table(extract, layout, options)
    settle_dates(extract, [table], options.dates)
    for row, (label, number) in zip(
        extract.tables[table.name], extract.places[table.name], strict=True
    ):
        values, messages = read_row(table, row)
        messages = [message for message in messages if message != f"{optional} is empty"]
        extract.faults += [Fault(message, label, number) for message in messages]
        if not messages:
            yield number, row | values


def find_roster(
    plan: Plan,
    sheets: Sequence[Sheet],
    options: ReadOptions,
    extract: Extract,
    layouts: list[Layout],
) -> FoundRoster:
    """Find the roster among the sheets, and append each sheet's layout to `layouts`.

    All the sheets that name a duty of the plan are joined into one roster. Raises InputError if two
    of them disagree about a driver's day.
    """
    known = KnownNames(
        (),
        {entry.driver for entry in plan.drivers},
        {row.duty for row in plan.duties},
        {entry.id: plain_name(entry) for entry in plan.drivers if entry.id},
    )
    candidates = [
        _read_sheet(plan, sheet, options, known)
        for sheet in likeliest_sheets(sheets, schema.ROSTER, options)
    ]
    with_duties = [
        candidate
        for candidate in candidates
        if any(entry.duty in known.duties for entry in candidate.entries)
    ]
    chosen = with_duties or [
        max(
            candidates,
            key=lambda candidate: (
                candidate.is_grid,
                sum(target != SKIP for target in candidate.layouts[0].targets),
            ),
        )
    ]
    layout_by_sheet = {
        layout.sheet.name: layout for candidate in chosen for layout in candidate.layouts[::-1]
    }
    layouts += [
        layout_by_sheet.get(sheet.name) or Layout(sheet, None, (0,), [], []) for sheet in sheets
    ]
    if others := [
        sheet.name for sheet in sheets if sheet.name not in layout_by_sheet and sheet.rows
    ]:
        extract.notes.append(f"Read {listing(layout_by_sheet)}, and skipped {listing(others)}.")
    cells = dict[object, tuple[str, FoundRoster]]()
    for candidate in chosen:
        extract.merge(candidate.extract)
        for entry in candidate.entries:
            duty, first_seen_in = cells.setdefault(
                (entry.driver, entry.date), (entry.duty, candidate)
            )
            if first_seen_in is not candidate and duty != entry.duty:
                names = listing(layout_by_sheet)
                message = f"{names} hold different rosters for the same dates; choose one"
                raise InputError([Fault(message, "roster")])
    return replace(
        chosen[0], entries=[entry for candidate in chosen for entry in candidate.entries]
    )


def _read_sheet(plan: Plan, sheet: Sheet, options: ReadOptions, known: KnownNames) -> FoundRoster:
    """Read one sheet as a roster: as rows, as a grid, or as a grid with dates down the side."""
    start, extract = plan.settings.start, Extract()
    layout = lay_out(sheet, [schema.ROSTER], options, known)
    by_rows = {"date", "duty"} <= {*layout.targets} and {"driver", "last_name"} & {*layout.targets}
    grids = (
        []
        if by_rows and len(layout.targets) < 7
        else read_grids(sheet, options, known, start, extract)
    )
    headed = match_headings.count_known(layout.headings, [schema.ROSTER]) > 1
    if not (grids or by_rows or (headed and {"date", "duty"} <= {*layout.targets})):
        grids = read_grids(transposed(sheet), options, known, start, extract)
    if grids:
        entries = [entry for grid in grids for entry in grid.entries]
        weeks = [grid for grid in grids if grid.is_week]
        if len(weeks) > 1 and len({entry.driver for entry in entries}) < sum(
            len({entry.driver for entry in week.entries}) for week in weeks
        ):
            message = "it has several weeks with no dates; write each week's first date above it"
            extract.faults.append(Fault(message, "roster", weeks[1].layout.heading_row))
        rotas = [grid.holders for grid in weeks if grid.holders is not None]
        holders = (
            {line: driver for rota in rotas for line, driver in rota.items()} if rotas else None
        )
        return FoundRoster(
            [grid.layout for grid in grids], extract, entries, True, bool(weeks), holders
        )
    entries = []
    for number, row in table_rows(layout, options, extract, optional="duty"):
        if "scenario" not in row:
            # A feed's run has its service in its name where two services share a number.
            qualified = f"{row['duty']} ({row.get('service')})"
            duty = qualified if qualified in known.duties else row["duty"]
            entries.append(Entry(number, row["driver"], row["date"], duty))
    return FoundRoster([layout], extract, entries)
