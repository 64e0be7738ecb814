"""From a sheet and its layout to rows of a table, reporting whatever is passed over."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from roster_core.domain.errors import Fault
from roster_core.domain.words import listing
from roster_core.files import cells, headings, schema
from roster_core.files.layout import SCENARIO, SKIP, Layout, ReadOptions, answer_for
from roster_core.files.respelling import respell
from roster_core.files.schema import Table
from roster_core.files.settings_table import is_date_setting
from roster_core.files.sheets import cell_at
from roster_core.files.tables import Row, Tables
from roster_core.files.text import fold, is_total, unguard

_NO_VALUE = {"-", "–", "—", "n/a"}


@dataclass
class Extract:
    """The rows gathered from an upload, and where each came from."""

    tables: Tables = field(default_factory=lambda: defaultdict(list))
    places: dict[str, list[tuple[str, int]]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def add(self, table: str, row: Row, label: str, number: int) -> None:
        self.tables[table].append(row)
        self.places[table].append((label, number))

    def take(self, layout: Layout, options: ReadOptions) -> None:
        sheet, table = layout.sheet, layout.table
        if table is None:
            why = "it is none of the plan's tables" if sheet.rows else "it is empty"
            self.notes.append(f"{sheet.name} was skipped: {why}.")
            return
        label = (
            table.name if fold(sheet.titles[0]) == table.name else f"{table.name} ({sheet.name})"
        )
        if faults := [
            Fault(text, label, layout.heading_row)
            for text in _heading_faults(layout, table, options)
        ]:
            self.faults += faults
            return
        body = self._data_rows(layout, label)
        columns = [(i, target) for i, target in enumerate(layout.targets) if target != SKIP]
        self.notes += [f"{sheet.name}: {note}." for note in respell(layout, table, body)]
        units = {i: self._unit(layout, table, i, body, options, label) for i, _ in columns}
        for number, texts in body.items():
            row = {
                target: text
                for i, target in columns
                if (text := _cell(cell_at(texts, i), units[i]))
            }
            row = layout.defaults | row
            scenarios = {name: row.pop(name) for name in list(row) if name.startswith(SCENARIO)}
            if row.keys() - {"duty", "days", "route", "requires"} or not scenarios:
                self.add(table.name, row, label, number)
            for name, minutes in scenarios.items():
                same: Row = {key: row[key] for key in ("duty", "days") if key in row}
                wide = {**same, "scenario": name.removeprefix(SCENARIO), "minutes": minutes}
                self.add(table.name, wide, label, number)
        self.notes += [f"{sheet.name}: {note}." for note in _column_notes(layout, body)]

    def _data_rows(self, layout: Layout, label: str) -> dict[int, list[str]]:
        sheet, width = layout.sheet, len(layout.targets)
        skipped = defaultdict(list)
        skipped["above the headings"] = [n for n in sheet.rows if n < layout.heading_row]
        heading_row, body = sheet.rows[layout.heading_row], {}
        used = [i for i, target in enumerate(layout.targets) if target != SKIP]
        # Among duties that all have numbers, a lone word such as LATES is no duty.
        full = (next(filter(None, row)) for row in layout.body.values() if sum(map(bool, row)) > 1)
        numbered = layout.table is schema.DUTIES and all(
            is_total(text) or any(map(str.isdigit, text)) for text in full
        )
        for number, row in layout.body.items():
            first = next(filter(None, row))
            if row == heading_row:
                skipped["headings again"].append(number)
            elif layout.table is not schema.SETTINGS and is_total(first):
                skipped["a total"].append(number)
            elif not any(cell_at(row, i) for i in used):
                skipped["nothing in the columns read"].append(number)
            elif first.startswith(("#", "```")) and sum(map(bool, row)) == 1 and len(used) > 1:
                skipped["a comment"].append(number)
            elif numbered and sum(map(bool, row)) == 1 and not any(map(str.isdigit, first)):
                skipped["a section heading"].append(number)
            else:
                body[number] = row
            one_more = sheet.delimiter == "," and len(row) == width + 1 and width - 1 in used
            if one_more and row[-2].isdecimal() and row[-1].isdecimal():
                message = f"'{row[-2]},{row[-1]}' may be one number; write it with a point"
                self.faults.append(Fault(message, label, number))
        for why, numbers in skipped.items():
            if numbers:
                rows = listing(map(str, numbers), 20)
                self.notes.append(f"{sheet.name}: skipped row {rows} ({why}).")
        return body

    def _unit(
        self,
        layout: Layout,
        table: Table,
        index: int,
        body: dict[int, list[str]],
        options: ReadOptions,
        label: str,
    ) -> str | None:
        """What to put after a plain number in this column; None for a column of text."""
        target = layout.targets[index]
        heading = layout.headings[index]
        kind = schema.DURATION if target.startswith(SCENARIO) else table.column(target).kind
        if kind in (schema.TEXT, schema.NAMES, schema.DAYS):
            return None
        if kind is not schema.DURATION:
            return "%" if "%" in heading else ""
        unit = headings.unit_of(heading) or options.durations
        texts = {cell_at(row, index) for row in body.values()} - {""}
        small = all(text.isdecimal() and len(text) < 3 and int(text) <= 24 for text in texts)
        whole_duty = target in ("minutes", "driving") or target.startswith(SCENARIO)
        if not unit and whole_duty and texts - {"0"} and small:
            message = f"the column '{heading}' could be hours or minutes; say which"
            self.faults.append(Fault(message, label, layout.heading_row))
        if unit == "hours":
            return " h"
        return " min" if options.durations == "minutes" else ""

    def settle_dates(self, tables: Iterable[Table], order: str | None) -> None:
        """A date such as 25/11/2026 shows how to read 02/11/2026 in the same upload."""
        dated = [
            (row, column.name)
            for table in tables
            for row in self.tables.get(table.name, ())
            for column in table.columns
            if column.name in row
            and (
                column.kind is schema.DATE
                or (column.name == "value" and is_date_setting(row.get("setting", "")))
            )
        ]
        order = order or shown_order(row[name] for row, name in dated)
        for row, name in dated:
            with suppress(ValueError):
                row[name] = cells.calendar_date(row[name], order).isoformat()


def shown_order(texts: Iterable[str]) -> str | None:
    orders = {cells.order_shown_by(text) for text in set(texts)} - {None}
    return orders.pop() if len(orders) == 1 else None


def _cell(text: str, unit: str | None) -> str:
    if unit is not None and text.lower() in _NO_VALUE:
        return ""
    return text + unit if unit and cells.BARE_NUMBER.fullmatch(text) else unguard(text)


def _heading_faults(layout: Layout, table: Table, options: ReadOptions) -> Iterator[str]:
    targets, found = layout.targets, listing(layout.headings, 12)
    for column in table.columns:
        needed = column.required or (table is schema.HISTORY and column.name == "minutes")
        if needed and column.name not in (*targets, *layout.defaults):
            yield f"the column '{column.name}' is missing; the headings are {found}"
    if table is schema.DUTIES and not (
        {"minutes", "in_service"} & {*targets} or {"start", "end"} <= {*targets}
    ):
        needs = "'minutes' (or the four parts, or start and end)"
        yield f"the column {needs} is missing; the headings are {found}"
    for target in sorted({target for target in targets if targets.count(target) > 1} - {SKIP}):
        yield f"more than one column is read as '{target}'"
    row = layout.sheet.rows[layout.heading_row]
    for index, heading in enumerate(row):
        first = row.index(heading)
        if heading and first != index and targets[first] != SKIP:
            differs = any(
                cell_at(own, index) != cell_at(own, first) for own in layout.body.values()
            )
            if differs and answer_for(options.columns, [layout.headings[index]]) is None:
                yield f"the heading '{heading}' stands twice; skip it or '{layout.headings[index]}'"


def _column_notes(layout: Layout, body: dict[int, list[str]]) -> Iterator[str]:
    pairs = list(zip(layout.headings, layout.targets, strict=True))
    filled = {i for row in body.values() for i, text in enumerate(row) if text}
    if renamed := [f"{h} as {t}" for h, t in pairs if t != SKIP and fold(h) != fold(t)]:
        yield f"read {listing(renamed, 60)}"
    if unused := [h for i, (h, target) in enumerate(pairs) if target == SKIP and i in filled]:
        yield f"skipped the column {listing(unused, 60)}"
    if "kind" in layout.defaults:
        yield f"its rows are read as {layout.defaults['kind']}"
    if not body:
        yield "it has headings, but no rows"
    if blank := [str(n) for n, row in body.items() if any(text.lower() == "n/a" for text in row)]:
        yield f"n/a in place of a number counts as empty in row {listing(blank)}"
    if longer := [str(number) for number, row in body.items() if len(row) > len(pairs)]:
        yield f"skipped the cells beyond the last heading in row {listing(longer)}"
    if layout.days and any(
        "days" not in layout.targets or not cell_at(row, layout.targets.index("days"))
        for row in body.values()
    ):
        yield f"its duties run on {layout.days}"
