"""Choosing each column's target: by the manager's answer, else its heading, else its values."""

from collections.abc import Sequence

from roster_core.files.reading.columns.column import (
    KnownNames,
    SheetColumn,
)
from roster_core.files.reading.columns.name_breaks import (
    name_meal_break,
    name_other_breaks,
    name_written_breaks,
)
from roster_core.files.reading.columns.name_by_headings import name_by_headings, name_lone_name_part
from roster_core.files.reading.columns.name_by_values import name_by_values, name_duties_by_values
from roster_core.files.reading.columns.name_scenarios import name_scenario_columns
from roster_core.files.reading.columns.name_staff_numbers import name_staff_numbers
from roster_core.files.reading.columns.name_times import name_times
from roster_core.files.reading.columns.name_weekdays import name_weekday_columns
from roster_core.files.reading.options import ON, SCENARIO, SKIP, ReadOptions
from roster_core.files.schema import DUTIES, Table


def name_columns(
    table: Table, sources: Sequence[SheetColumn], options: ReadOptions, known: KnownNames
) -> None:
    """Set the `target` of each column. Those that are left with none will be skipped."""
    names = [column.name for column in table.readable]
    for source in sources:
        answer = options.for_column(source.label or source.heading) or ""
        if answer in (SKIP, *names) or (table is DUTIES and answer.startswith((SCENARIO, ON))):
            source.target, source.answered = answer, True
    if table is DUTIES:
        name_written_breaks(sources)
        name_weekday_columns(sources)
    name_by_headings(table, sources, known)
    name_by_values(table, sources, known)
    name_staff_numbers(table, sources, known.ids)
    name_lone_name_part(sources)
    if table is DUTIES:
        name_scenario_columns(sources, known)
        name_times(sources)
        name_duties_by_values(sources)
        name_other_breaks(sources)
        name_meal_break(sources)
