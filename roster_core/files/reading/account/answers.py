"""Checking that each of the manager's answers fits one of the files."""

from collections.abc import Sequence

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import listing
from roster_core.files.reading.account.questions import Answer, Question, place_in
from roster_core.files.reading.layout.find_layout import TABLES, Layout
from roster_core.files.reading.options import (
    ON,
    SCENARIO,
    SKIP,
    ReadOptions,
    answer_for,
    rows_key,
    scoped,
    unscoped,
)


def ambiguous_answers(layouts: Sequence[Layout], options: ReadOptions) -> list[Fault]:
    """A question for each bare row number that several of the sheets which are read have."""
    questions: list[Fault] = []
    for key, answer in options.rows.items():
        numbers = rows_key(key)
        sheets = {
            layout.sheet.name: layout.sheet
            for layout in layouts
            if layout.table and any(number in layout.sheet.rows for number in numbers)
        }
        if len(sheets) > 1:
            first = next(iter(sheets.values()))
            questions.append(
                Question(
                    f"row {key} is in {listing(sheets)}; say which is meant, "
                    f"as in '{scoped(first, key)}={answer}'",
                    topic="row",
                    sheet=first.name,
                    places=(place_in(first, numbers),),
                    answers=tuple(
                        Answer(name, "rows", scoped(sheet, key), answer, replaces=key)
                        for name, sheet in sheets.items()
                    ),
                    subject=key,
                )
            )
    return questions


def _has_heading(layout: Layout, key: str) -> bool:
    """Whether a key of `columns` names a heading of the layout, or a column beyond the last."""
    heading = unscoped(layout.sheet, key) or key
    width = max(map(len, layout.sheet.rows.values()), default=0)
    headings = [*layout.headings, *(f"column {n + 1}" for n in range(width))]
    return answer_for({heading: ""}, headings) is not None


def unused_answers(layouts: Sequence[Layout], options: ReadOptions) -> list[Fault]:
    """A fault for each answer that names an unknown heading, column or sheet, as a typo does.

    A row number that fits several of the layouts is a question.
    """
    faults = ambiguous_answers(layouts, options)
    known = {SKIP, *(column.name for table in TABLES.values() for column in table.readable)}
    for heading, target in options.columns.items():
        if not any(_has_heading(layout, heading) for layout in layouts):
            faults.append(Fault(f"no file of the plan has the heading '{heading}'"))
        if target not in known and not (target.startswith((SCENARIO, ON)) and target[-1] != ":"):
            faults.append(
                Fault(f"'{target}' is not a column's name, scenario:NAME, on:DAYS or skip")
            )
    names = [name for layout in layouts for name in layout.sheet.names]
    for name in (*options.tables, *options.days):
        if answer_for({name: ""}, names) is None:
            faults.append(Fault(f"there is no file or sheet '{name}'"))
    return faults
