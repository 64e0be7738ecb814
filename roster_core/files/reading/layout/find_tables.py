"""Deciding which of the plan's tables each block of an upload holds."""

from collections.abc import Sequence
from dataclasses import replace

from roster_core.files import schema
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.columns.name_by_values import is_kind
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.layout.find_blocks import has_values
from roster_core.files.reading.layout.find_layout import (
    Layout,
    chosen_table,
    is_called,
    lay_out,
)
from roster_core.files.reading.options import SKIP, ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.take_rows import take_table
from roster_core.files.schema import PLAN_TABLES


def lay_out_blocks(
    blocks: Sequence[Sheet], options: ReadOptions, has_duties: bool, extract: Extract
) -> list[Layout]:
    """Work out which table each block holds, and what its columns are.

    The first pass finds the lists of drivers and scenarios. Duties and requests are then laid out
    again, because those names show what some of their columns hold. `has_duties` says that a feed
    or the open plan supplies duties, so that the blocks need not.
    """
    layouts = [lay_out(block, list(PLAN_TABLES.values()), options) for block in blocks]
    layouts = [_unless_a_phone_list(layout, layouts, options, extract) for layout in layouts]
    name_lists = Extract()
    for layout in layouts:
        if layout.table in (schema.SCENARIOS, schema.DRIVERS):
            take_table(name_lists, layout, options)
    known = KnownNames(
        scenarios=[row.get("scenario", "") for row in name_lists.tables["scenarios"]],
        drivers=[row.get("driver", "") for row in name_lists.tables["drivers"]],
        ids=name_lists.names_by_id(),
    )
    layouts = [_as_requests(layout, options, known) or layout for layout in layouts]
    not_of_plan = [layout for layout in layouts if _is_roster_or_history(layout, options)]
    has_duties |= any(
        layout.table is schema.DUTIES and layout not in not_of_plan for layout in layouts
    )
    # If no duties were recognised, the longest spare block is read as duties anyway. The faults
    # then say which columns it lacks.
    candidates = [
        layout
        for layout in layouts
        if (layout.table is None or layout in not_of_plan or len(layouts) == 1) and not has_duties
    ]
    taken_as_duties = max(candidates, key=lambda candidate: len(candidate.sheet.rows), default=None)

    def second_pass(layout: Layout) -> Layout:
        if layout is taken_as_duties or (
            layout.table is schema.DUTIES and layout not in not_of_plan
        ):
            return lay_out(layout.sheet, [schema.DUTIES], options, known)
        if layout in not_of_plan:
            reason = "a roster or a history, which is loaded beside the plan"
            extract.ledger.dismiss(layout.sheet, layout.sheet.rows, reason)
            return replace(layout, table=None, targets=[SKIP] * len(layout.targets))
        return (
            lay_out(layout.sheet, [layout.table], options, known)
            if layout.table in (schema.REQUESTS, schema.EARLIER, schema.LATER, schema.ACTUAL)
            else layout
        )

    return [second_pass(layout) for layout in layouts]


def _unless_a_phone_list(
    layout: Layout, layouts: Sequence[Layout], options: ReadOptions, extract: Extract
) -> Layout:
    """Skip a list of names and phone numbers whose people are all in the list of drivers."""
    sheet = layout.sheet
    is_phone_list = layout.table is schema.DRIVERS and {*layout.targets} == {"driver", "phone"}
    if not is_phone_list or is_called(sheet, schema.DRIVERS) or chosen_table(sheet, options):
        return layout
    listed = {
        other.cell(row, "driver")
        for other in layouts
        if other.table is schema.DRIVERS and is_called(other.sheet, schema.DRIVERS)
        for row in other.body.values()
    }
    if not listed or any(layout.cell(row, "driver") not in listed for row in layout.body.values()):
        return layout
    extract.ledger.dismiss(sheet, sheet.rows, "phone numbers of drivers who are already listed")
    return replace(layout, table=None, targets=[SKIP] * len(layout.targets))


def _as_requests(layout: Layout, options: ReadOptions, known: KnownNames) -> Layout | None:
    """Lay out an unrecognised block as requests, if its values are drivers, dates and kinds."""
    if layout.table not in (None, schema.DRIVERS) or chosen_table(layout.sheet, options):
        return None
    if layout.table and is_called(layout.sheet, layout.table):
        return None
    requests = lay_out(layout.sheet, [schema.REQUESTS], options, known)
    by_target = {source.target: source for source in requests.sources}
    if not {"driver", "date"} <= by_target.keys() or has_values(requests.headings):
        return None
    if "kind" in by_target:
        return requests if by_target["kind"].holds(is_kind, 0.5) else None
    return requests if requests.defaults and "first_day" not in layout.targets else None


def _is_roster_or_history(layout: Layout, options: ReadOptions) -> bool:
    """Whether the block is a roster or a history, which may be stored with a plan's tables."""
    sheet = layout.sheet
    if layout.table is schema.ACTUAL and not chosen_table(sheet, options):
        # Without drivers, such a sheet holds only how long the duties took.
        return sorted(layout.targets) == sorted(schema.HISTORY.names)
    if layout.table is None or chosen_table(sheet, options) or is_called(sheet, layout.table):
        return False
    if is_called(sheet, schema.HISTORY):
        return True
    roster = lay_out(sheet, [schema.ROSTER], options)
    return {"driver", "date", "duty"} <= {*roster.targets} and "kind" not in layout.targets
