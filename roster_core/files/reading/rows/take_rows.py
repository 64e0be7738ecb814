"""Turning a sheet with a known layout into rows of a plan's table, with notes and faults."""

from collections.abc import Iterator
from itertools import chain

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import listing
from roster_core.files import cells, schema
from roster_core.files.reading.account.ledger import Ledger
from roster_core.files.reading.account.questions import (
    about_rows,
)
from roster_core.files.reading.formats.sheets import cell_at, error_in
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import AS, DRIVER, DUTY, SKIP, ReadOptions
from roster_core.files.reading.rows.ambiguous_cells import (
    rewrite_ambiguous_cells,
)
from roster_core.files.reading.rows.classified_rows import UNREAD, ClassifiedRows
from roster_core.files.reading.rows.classify_rows import classify_rows
from roster_core.files.reading.rows.column_messages import column_notes, heading_faults
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.take_duties import take_duties
from roster_core.files.reading.rows.take_requests import take_requests
from roster_core.files.reading.rows.units import unit_suffix, with_unit
from roster_core.files.schema import Table
from roster_core.files.tables import Row


def take_table(extract: Extract, layout: Layout, options: ReadOptions) -> None:
    """Add the data rows of one laid-out sheet to its table, and note what was skipped.

    If its headings are faulty, only those faults are added.
    """
    sheet, table = layout.sheet, layout.table
    if table is None:
        reason = "it is none of the plan's tables" if sheet.rows else "it is empty"
        extract.notes.append(f"{sheet.name} was skipped: {reason}.")
        return
    options, label = options.within(sheet), layout.label
    extract.sheets[label] = sheet
    if faults := [*heading_faults(layout, table, options)]:
        extract.faults += faults
        return
    classified = classify_rows(layout, options)
    _record(extract.ledger, layout, classified)
    for number, (text, question) in classified.questions.items():
        shared = text if text in sheet.rows[number] else ""
        extract.faults.append(
            about_rows(sheet, [number], f"'{text[:60]}' {question}", label, shared)
        )
    notes = [
        f"skipped row {listing(map(str, numbers), 20)} ({reason})"
        for reason, numbers in classified.skipped.items()
        if numbers
    ]
    _replace_answered_texts(classified.entries, layout, options)
    notes += rewrite_ambiguous_cells(layout, table, classified.entries, options.durations == "h.mm")
    rows = list(_named_rows(extract, layout, table, classified, options))
    if table is schema.DUTIES:
        notes += take_duties(extract, layout, rows, options)
    elif table is schema.REQUESTS:
        notes += take_requests(extract, layout, rows, options)
    else:
        for number, row in rows:
            extract.add(table.name, row, label, number)
    extract.notes += [
        f"{sheet.name}: {note}." for note in (*notes, *column_notes(layout, classified))
    ]


def _record(ledger: Ledger, layout: Layout, classified: ClassifiedRows) -> None:
    """Write in the ledger what becomes of the table's cells."""
    sheet = layout.sheet
    read = {index: target for index, target in enumerate(layout.targets) if target != SKIP}
    ledger.use(sheet, layout.heading_rows, "a heading", read)
    ledger.explain(sheet, layout.heading_rows, "the heading of a column that is not read")
    for index, target in read.items():
        ledger.use(sheet, classified.entries, target, [index])
    for reason, numbers in classified.skipped.items():
        (ledger.explain if reason in UNREAD else ledger.dismiss)(sheet, numbers, reason)


def _replace_answered_texts(
    body: dict[int, list[str]], layout: Layout, options: ReadOptions
) -> None:
    """Put the manager's words in place of the texts that were answered with `as:` or a name."""
    if not options.codes:
        return
    prefixes = [
        (AS, *{"driver": [DRIVER], "duty": [DUTY]}.get(name, ())) for name in layout.targets
    ]
    answers = {text: options.for_code(text) or "" for text in {*chain(*body.values())} if text}
    for number, row in body.items():
        body[number] = [
            answer.partition(":")[2]
            if (answer := answers.get(text, "")).startswith(allowed)
            else text
            for text, allowed in zip(row, prefixes, strict=False)
        ] + row[len(prefixes) :]


def _named_rows(
    extract: Extract,
    layout: Layout,
    table: Table,
    classified: ClassifiedRows,
    options: ReadOptions,
) -> Iterator[tuple[int, Row]]:
    """Yield (row number, row) for each data row, with the plan's column names as keys.

    Plain numbers get their column's unit. First and last names are joined, `days_off` becomes
    `days`, and a title's weekdays are filled in. A row with a spreadsheet's error is a fault.
    """
    label = layout.label
    columns = [(index, target) for index, target in enumerate(layout.targets) if target != SKIP]
    units = {
        index: unit_suffix(extract, layout, table, index, classified.entries, options)
        for index, _ in columns
    }
    width, last_date = len(layout.targets), ""
    for number, texts in classified.entries.items():
        if errors := [error for index, _ in columns if (error := error_in(cell_at(texts, index)))]:
            extract.faults += [Fault(error, label, number) for error in errors]
            continue
        has_extra_cell = layout.sheet.delimiter == "," and len(texts) == width + 1
        if (
            has_extra_cell
            and layout.targets[-1] != SKIP
            and texts[-2].isdecimal()
            and texts[-1].isdecimal()
        ):
            message = f"'{texts[-2]},{texts[-1]}' may be one number; write it with a point"
            extract.faults.append(Fault(message, label, number))
        row = {
            name: text
            for index, name in columns
            if (text := with_unit(cell_at(texts, index), units[index]))
        }
        row.pop("status", None)
        if table is schema.ROSTER and (last_date := row.get("date", last_date)):
            row["date"] = last_date  # A day's date is often written only once.
        if full_name := " ".join(
            filter(None, (row.pop(part, "") for part in ("first_name", "last_name")))
        ):
            row.setdefault("driver", _answered_name(full_name, options))
        if days_off := row.pop("days_off", ""):
            given = row.get("days") or classified.days[number] or "daily"
            try:
                row["days"] = cells.say_weekdays(cells.weekdays(given) - cells.weekdays(days_off))
            except ValueError as error:
                extract.faults.append(Fault(f"'{given}' less '{days_off}' {error}", label, number))
        if (days := classified.days[number]) and row.keys().isdisjoint(("days", "date")):
            row["days"] = days
        if number in classified.kinds:
            row.setdefault("kind", classified.kinds[number])
        yield number, {**layout.defaults, **row}


def _answered_name(name: str, options: ReadOptions) -> str:
    """The driver whom the manager gave for a name that was joined from two columns, or the name."""
    answer = options.for_code(name) or ""
    return answer.removeprefix(DRIVER) if answer.startswith(DRIVER) else name
