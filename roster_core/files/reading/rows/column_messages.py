"""What the manager is told about a sheet's columns: faults in its headings, and notes."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from roster_core.domain.formatting import listing
from roster_core.files import schema
from roster_core.files.reading.account.questions import Answer, Question, about_sheet
from roster_core.files.reading.formats.sheets import cell_at
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import ABSENCE_LISTS, HEADING, ON, SKIP, ReadOptions, scoped
from roster_core.files.reading.rows.classified_rows import ClassifiedRows
from roster_core.files.schema import Table
from roster_core.files.text import fold


def heading_faults(layout: Layout, table: Table, options: ReadOptions) -> Iterator[Question]:
    """Yield a question for each column that is missing, or that the sheet has twice."""
    targets, found = layout.targets, listing(layout.headings, 12)
    given = {*targets, *layout.defaults}
    if {"first_name", "last_name"} <= {*targets}:
        given.add("driver")
    for column in table.columns:
        needed = column.required or (table is schema.HISTORY and column.name == "minutes")
        if needed and column.name not in given:
            message = f"the column '{column.name}' is missing; the headings are {found}"
            question = _which_column(layout, message, [column.name])
            all_alike = [
                Answer(f"Every row is {kind}", "tables", layout.sheet.name, kind)
                for kind in (ABSENCE_LISTS if column.name == "kind" else ())
            ]
            all_alike += [
                Answer(f"Every date runs as {day}", "days", layout.sheet.name, day)
                for day in (("Sun", "Sat", "none") if column.name == "runs_as" else ())
            ]
            yield replace(question, answers=(*all_alike, *question.answers))
    timed = given & {"minutes", "in_service", "start_to_end"} or {"start", "end"} <= given
    if table is schema.DUTIES and not (timed or any(name.startswith(ON) for name in given)):
        needs = "'minutes' (or the four parts, or start and end)"
        message = f"the column {needs} is missing; the headings are {found}"
        lacking = [
            name for name in ("minutes", "start", "end", "start_to_end") if name not in given
        ]
        yield _which_column(layout, message, lacking)
    for target in sorted({target for target in targets if targets.count(target) > 1} - {SKIP}):
        twice = [
            name
            for name, read_as in zip(layout.headings, targets, strict=True)
            if read_as == target
        ]
        yield _which_to_skip(layout, f"more than one column is read as '{target}'", twice)
    row = layout.sheet.rows.get(layout.heading_row, []) if len(layout.heading_rows) == 1 else []
    for index, heading in enumerate(row):
        first = row.index(heading)
        if heading and first != index and targets[first] != SKIP == targets[index]:
            differs = any(
                cell_at(data_row, index) != cell_at(data_row, first)
                for data_row in layout.body.values()
            )
            # A second start or end column was already checked against the working time.
            timed_twice = targets[first] in ("start", "end") and "minutes" in given
            if differs and not timed_twice and options.for_column(layout.headings[index]) is None:
                second = layout.headings[index]
                message = f"the heading '{heading}' stands twice; skip it or '{second}'"
                yield _which_to_skip(layout, message, [heading, second])


def _which_column(layout: Layout, message: str, targets: list[str]) -> Question:
    """Ask which of the unread columns is one of `targets`, or else of those that are read."""
    pairs = zip(layout.headings, layout.targets, strict=True)
    headings = [heading for heading, target in pairs if target == SKIP] or layout.headings
    answers = (
        Answer(f"{heading} is {target}", "columns", scoped(layout.sheet, heading), target)
        for target in targets
        for heading in headings
    )
    none = Answer("There are no headings", "rows", scoped(layout.sheet, "0"), HEADING)
    return _about_headings(layout, message, [*answers, none] if layout.heading_row else answers)


def _which_to_skip(layout: Layout, message: str, headings: list[str]) -> Question:
    answers = (
        Answer(f"Skip {heading}", "columns", scoped(layout.sheet, heading), SKIP)
        for heading in headings
    )
    return _about_headings(layout, message, answers)


def _about_headings(layout: Layout, message: str, answers: Iterable[Answer]) -> Question:
    """A question that holds up the whole table, which may also be skipped."""
    others = [table for table in schema.PLAN_TABLES.values() if table is not layout.table]
    tables = [table.name for table in others] if len(others) < len(schema.PLAN_TABLES) else []
    question = about_sheet(layout.sheet, message, layout.label, tables)
    return replace(question, row=layout.heading_row or None, answers=(*answers, *question.answers))


def column_notes(layout: Layout, classified: ClassifiedRows) -> Iterator[str]:
    """Yield the notes that tell the manager which columns were renamed, skipped or assumed."""
    body = classified.entries
    pairs = list(zip(layout.headings, layout.targets, strict=True))
    filled = {index for row in body.values() for index, text in enumerate(row) if text}
    if renamed := [
        f"{heading} as {target}"
        for heading, target in pairs
        if target != SKIP and fold(heading) != fold(target)
    ]:
        yield f"read {listing(renamed, 60)}"
    if unused := [
        heading
        for index, (heading, target) in enumerate(pairs)
        if target == SKIP and index in filled
    ]:
        yield f"skipped the column {listing(unused, 60)}"
    if "kind" in layout.defaults:
        yield f"its rows are read as {layout.defaults['kind']}"
    if not body:
        yield "it has headings, but no rows"
    if blank := [
        str(row_number)
        for row_number, row in body.items()
        if any(text.lower() == "n/a" for text in row)
    ]:
        yield f"n/a in place of a number counts as empty in row {listing(blank)}"
    if longer := [str(number) for number, row in body.items() if len(row) > len(pairs)]:
        yield f"skipped the cells beyond the last heading in row {listing(longer)}"
    if layout.days and any(
        "days" not in layout.targets or not cell_at(row, layout.targets.index("days"))
        for row in body.values()
    ):
        yield f"its duties run on {layout.days}"
