"""Setting apart the rosters and leave planners in an upload from the plan's plain tables."""

from collections.abc import Sequence
from typing import NamedTuple

from roster_core.domain.plan.settings import next_monday
from roster_core.files import schema
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.codes import Codes
from roster_core.files.reading.grids.entries import Context
from roster_core.files.reading.grids.planners import is_roster
from roster_core.files.reading.grids.shapes import is_grid, may_be_list, read_entries
from roster_core.files.reading.layout.find_blocks import blocks_of
from roster_core.files.reading.layout.find_layout import Layout, chosen_table, is_called, lay_out
from roster_core.files.reading.options import ON, ReadOptions
from roster_core.files.text import fold

_TABLES = list(schema.PLAN_TABLES.values())


class SortedSheets(NamedTuple):
    """The sheets of an upload by what they hold.

    tables   those that may hold the plan's plain tables
    rosters  those from which the plan is to be made, since the upload has no list of duties
    grids    the other grids of people and dates
    keys     those that only explain the codes
    """

    tables: list[Sheet]
    rosters: list[Sheet]
    grids: list[Sheet]
    keys: list[Sheet]


def set_apart(sheets: Sequence[Sheet], options: ReadOptions, has_duties: bool) -> SortedSheets:
    """Sort the sheets. `has_duties` says that a feed or the open plan supplies the duties."""
    choices = (None, schema.ROSTER.name, schema.REQUESTS.name)
    grids = [s for s in sheets if chosen_table(s, options) in choices and is_grid(s, options)]
    in_grids = {id(sheet) for sheet in grids}
    keys = [
        sheet
        for sheet in sheets
        if words.mentions("legend", sheet.tab) and not chosen_table(sheet, options)
        if id(sheet) not in in_grids
    ]
    others = [sheet for sheet in sheets if id(sheet) not in in_grids]
    tables = [sheet for sheet in others if sheet not in keys]
    if has_duties or any(_is_list_of_duties(sheet) for sheet in tables):
        lists = [sheet for sheet in tables if _is_named_list(sheet, options)]
        tables = [sheet for sheet in (tables if grids else others) if sheet not in lists]
        return SortedSheets(tables, [], [*grids, *lists], keys)
    context = Context(options, KnownNames(), next_monday())
    lists = [sheet for sheet in tables if _is_listed_roster(sheet, context)]
    tables = [sheet for sheet in tables if sheet not in lists]
    rosters = [
        *(grid for grid in grids if is_roster(Codes(read_entries(grid, context, ()), options, ()))),
        *lists,
    ]
    shifts = [sheet for sheet in tables if _is_key_to(rosters, sheet, options)]
    tables, keys = [sheet for sheet in tables if sheet not in shifts], [*keys, *shifts]
    if rosters and not any(
        layout.table is schema.DUTIES for sheet in tables for layout in _layouts(sheet, options)
    ):
        return SortedSheets(tables, rosters, [grid for grid in grids if grid not in rosters], keys)
    return SortedSheets(others, [], grids, [])


def _is_list_of_duties(sheet: Sheet) -> bool:
    """Whether a sheet is the plan's duties by its name. A tab called Shifts may be only a key."""
    return is_called(sheet, schema.DUTIES) and fold(sheet.tab) in ("", schema.DUTIES.name)


def _is_key_to(rosters: Sequence[Sheet], sheet: Sheet, options: ReadOptions) -> bool:
    """Whether a tab of a roster's workbook gives the times of its codes, and not their days."""
    if chosen_table(sheet, options) or all(roster.file != sheet.file for roster in rosters):
        return False
    targets = {target for layout in _layouts(sheet, options) for target in layout.targets}
    has_days = targets & {"days", "date", "days_off", "count"} or any(
        t.startswith(ON) for t in targets
    )
    return bool(targets & {"start", "start_to_end"}) and not has_days


def _is_named_list(sheet: Sheet, options: ReadOptions) -> bool:
    """Whether a sheet that is called a roster is a list in a shape that no plain table has."""
    if not is_called(sheet, schema.ROSTER) or chosen_table(sheet, options):
        return False
    return (
        may_be_list(sheet, options)
        and "duty" not in lay_out(sheet, [schema.ROSTER], options).targets
    )


def _layouts(sheet: Sheet, options: ReadOptions) -> list[Layout]:
    return [lay_out(block, _TABLES, options) for block in blocks_of(sheet, options)]


def _is_listed_roster(sheet: Sheet, context: Context) -> bool:
    """Whether a sheet has a row for each duty of a driver, and is no other table."""
    options = context.options
    chosen = chosen_table(sheet, options)
    if chosen not in (None, schema.ROSTER.name) or not may_be_list(sheet, options):
        return False
    for layout in () if chosen else _layouts(sheet, options):
        # With working times and no clock times, such rows are a list of dated duties.
        is_duties = "minutes" in layout.targets and "start" not in layout.targets
        has_people = any(map(words.heads_people, layout.headings))
        is_duties |= any(map(words.heads_duties, layout.headings)) and not has_people
        if (
            is_duties
            or "kind" in layout.targets
            or (layout.table and is_called(sheet, layout.table))
        ):
            return False
    found = read_entries(sheet, context, ())
    return bool(found.layouts) and (not found.entries or is_roster(Codes(found, options, ())))
