"""Reading a grid of drivers by dates that is uploaded with a plan.

A leave planner becomes requests. A roster is skipped, since it is loaded separately.
"""

from dataclasses import replace
from datetime import date
from itertools import islice

from roster_core.files import schema
from roster_core.files.reading.account.questions import (
    about_code,
    place_in,
)
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.layout.find_blocks import TOP_ROWS
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.layout.grids import day_columns, read_grids
from roster_core.files.reading.options import SKIP, ReadOptions
from roster_core.files.reading.rows.codes import ABSENCES, UNKNOWN_CODE, as_requests, meaning_of
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.tables import write_row


def is_grid(sheet: Sheet) -> bool:
    """Whether the sheet has days along the top and people down the side.

    The first row that looks like headings decides. A list of duties with a column for each weekday
    or date is not such a grid.
    """
    for row in islice(sheet.rows.values(), TOP_ROWS):
        columns = day_columns(row)
        side_headings = row[: columns[0]] if columns else row
        lists_duties = any(
            "duty" in match_headings.loose_matches(schema.DUTIES, text) for text in side_headings
        )
        if columns or match_headings.count_known(row) > 1 or (lists_duties and len(row) > 1):
            return (
                bool(columns)
                and not lists_duties
                and match_headings.count_known(row, [schema.DUTIES]) < 2
            )
    return False


def take_leave_grid(extract: Extract, sheet: Sheet, options: ReadOptions, start: date) -> Layout:
    """Add a leave planner's absences to `extract` as requests, and return its layout.

    A grid that holds duties, or no absence, is skipped with a note. If the plan lists no drivers,
    the planner's are added. `start` is the plan's first day, which helps to date the columns.
    """
    drivers = [row.get("driver", "") for row in extract.tables["drivers"]]
    duties = {row.get("duty", "") for row in extract.tables["duties"]}
    options, grid_extract = options.within(sheet), Extract()
    grids = read_grids(
        sheet,
        options,
        KnownNames((), set(drivers), duties, extract.names_by_id()),
        start,
        grid_extract,
    )
    entries = [entry for grid in grids for entry in grid.entries]
    layout = grids[0].layout if grids else Layout(sheet, None, (0,), [], [])
    skipped = replace(layout, table=None, targets=[SKIP] * len(layout.targets), is_grid=False)
    if any(
        text in duties for row in sheet.rows.values() for text in row[1:] if not text.isdecimal()
    ) or any(entry.duty in duties for entry in entries):
        extract.ledger.dismiss(sheet, sheet.rows, "a roster, which is loaded beside the plan")
        extract.notes.append(
            f"{sheet.name} was skipped: it is a roster, to check or repair beside the plan."
        )
        return skipped
    meanings = {code: meaning_of(code, options) for code in {entry.duty for entry in entries}}
    codes = {text for row in sheet.rows.values() for text in row[1:]}
    if all(grid.is_week for grid in grids) or not any(
        meaning_of(code, options) in ABSENCES for code in codes
    ):
        extract.notes.append(f"{sheet.name} was skipped: it is a grid with no leave in it.")
        return skipped
    label = f"requests ({sheet.name})"
    extract.faults += [replace(fault, table=label) for fault in grid_extract.faults]
    for entry in entries:
        if not meanings[entry.duty]:
            place = place_in(sheet, [entry.row])
            extract.faults.append(about_code(sheet, place, entry.duty, UNKNOWN_CODE, label))
    absences = (
        entry._replace(duty=kind)
        for entry in entries
        if (kind := meanings[entry.duty] or "") in ABSENCES
    )
    for row, request in as_requests(absences):
        extract.add("requests", write_row(schema.REQUESTS, request), label, row)
    if not drivers:
        for entry in {entry.driver: entry for entry in entries}.values():
            extract.add("drivers", {"driver": entry.driver}, label, entry.row)
    extract.notes.append(f"{sheet.name}: its codes were read as requests.")
    return layout
