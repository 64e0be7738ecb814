"""Working out which table a block holds, where its headings are, and what its columns are."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, takewhile

from roster_core.domain.errors import InputError
from roster_core.files import schema, vocabulary
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import ASK, KnownNames, SheetColumn, columns_of
from roster_core.files.reading.columns.name_columns import name_columns
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.layout.find_blocks import (
    TOP_ROWS,
    columns_named,
    has_values,
    heading_score,
)
from roster_core.files.reading.layout.find_headings import find_headings
from roster_core.files.reading.layout.find_titles import (
    days_in_title,
    is_about_absence,
    kind_in_titles,
)
from roster_core.files.reading.options import ABSENCE_LISTS, HEADING, SKIP, ReadOptions, answer_for
from roster_core.files.schema import DUTIES, PLAN_TABLES, Table
from roster_core.files.text import fold, is_total

# The values of so many rows decide what a column holds.
SAMPLE_ROWS = 500
# The default name of a duty that has none: its start and end.
BY_TIMES = "{start}-{end}"
TABLES = {**PLAN_TABLES, "roster": schema.ROSTER, "history": schema.HISTORY}
# A roster has the columns of `earlier` and `in_force`, and a list of duties those of `types`.
_ONLY_BY_NAME = (schema.EARLIER, schema.LATER, schema.ACTUAL, schema.IN_FORCE, schema.TYPES)


@dataclass(frozen=True)
class Layout:
    """How one block of a sheet is read: which table it holds, and what each column is.

    table         the table, or None if the block is skipped
    heading_rows  the numbers of the rows in which the headings stand
    targets       for each heading: a column's name, `scenario:NAME`, `on:DAYS` or SKIP
    days          the duties' weekdays, if the sheet's name or a title gives them
    sources       the columns of the first rows, by which the targets were chosen
    defaults      values for every row, such as the kind `leave` on a sheet of that name
    """

    sheet: Sheet
    table: Table | None
    heading_rows: tuple[int, ...]
    headings: list[str]
    targets: list[str]
    days: str = ""
    sources: Sequence[SheetColumn] = field(default=(), compare=False, repr=False)
    is_grid: bool = False
    defaults: Mapping[str, str] = field(default_factory=dict)

    @property
    def heading_row(self) -> int:
        return self.heading_rows[-1]

    @property
    def label(self) -> str:
        """What faults call the block: its table, with the sheet's name if that is another."""
        if self.table is None:
            return self.sheet.name
        is_named_so = fold(self.sheet.titles[0]) == fold(self.table.name)
        return self.table.name if is_named_so else f"{self.table.name} ({self.sheet.name})"

    @property
    def is_written_by_turnus(self) -> bool:
        """Whether it is a table of duties with the exact headings that Turnus writes."""
        return self.headings == self.targets and "scenario" in self.targets

    @cached_property
    def column_index(self) -> dict[str, int]:
        """The index of the column that is read as each target."""
        return {target: index for index, target in enumerate(self.targets) if target != SKIP}

    def cell(self, row: Sequence[str], target: str) -> str:
        """A row's text in the column that is read as `target`, or "" if none is."""
        return cell_at(row, self.column_index[target]) if target in self.column_index else ""

    @cached_property
    def top_rows(self) -> set[tuple[str, ...]]:
        """The titles and headings, which a page break may repeat."""
        return {tuple(row) for n, row in self.sheet.rows.items() if n <= self.heading_row}

    @cached_property
    def german(self) -> bool:
        return match_headings.has_heading_in(self.headings, "de")

    @cached_property
    def titles(self) -> list[str]:
        """The rows above the headings from the nearest up, and then the names of sheet and file."""
        top = self.heading_rows[0]
        above = takewhile(lambda numbered: numbered[0] < top, self.sheet.rows.items())
        return [" ".join(filter(None, row)) for _, row in above][::-1] + self.sheet.titles

    @cached_property
    def body(self) -> dict[int, list[str]]:
        """The rows below the headings, by their number in the file."""
        return {n: row for n, row in self.sheet.rows.items() if n > self.heading_row}


def labels(row: Sequence[str]) -> list[str]:
    """Make the headings unique, by adding `column N` to those that are empty or repeated."""
    return [
        cell if cell and cell not in row[:index] else f"{cell} column {index + 1}".strip()
        for index, cell in enumerate(row)
    ]


def chosen_table(sheet: Sheet, options: ReadOptions) -> str | None:
    """The table that the manager chose for this sheet, or `skip`, or None if there is no answer."""
    chosen = answer_for(options.tables, sheet.names)
    if chosen in ABSENCE_LISTS:
        return schema.REQUESTS.name
    if chosen not in (None, SKIP, *TABLES):
        raise InputError(f"a table is one of {', '.join(TABLES)} or skip, not '{chosen}'")
    return chosen


def is_called(sheet: Sheet, table: Table) -> bool:
    """Whether the name of the sheet or file is one of this table's names."""
    return fold(sheet.titles[0]) in (fold(table.name), *vocabulary.phrases("tables", table.name))


def lay_out(
    sheet: Sheet, tables: Sequence[Table], options: ReadOptions, known: KnownNames | None = None
) -> Layout:
    """Decide which of `tables` a block holds, where its headings are, and what each column is.

    The manager's answer or the sheet's name narrows down the tables. Each of the top rows is then
    scored as the headings of each table, and the best pair wins. If the block fits none of them,
    the layout's `table` is None.
    """
    options, chosen = options.within(sheet), chosen_table(sheet, options)
    called = sorted(
        (candidate for candidate in tables if is_called(sheet, candidate)),
        key=lambda candidate: fold(candidate.name) != fold(sheet.titles[0]),
    )
    named = [table for table in tables if table.name == chosen] or called
    unnamed = [candidate for candidate in tables if candidate not in _ONLY_BY_NAME]
    candidates = named or unnamed or list(tables)
    top_rows = dict(islice(sheet.rows.items(), TOP_ROWS))
    answered_rows = {
        row_number: row
        for row_number, row in sheet.rows.items()
        if options.for_row(sheet, row_number) == HEADING
    }
    is_leave = is_about_absence(sheet)
    scores = [
        (
            is_leave and table is schema.REQUESTS and _heads_absences(row, options),
            heading_score(table, row, options),
            -number,
            -order,
        )
        for order, table in enumerate(candidates)
        for number, row in (dict(islice(answered_rows.items(), 1)) or top_rows).items()
    ]
    _, (complete, found), number, order = max(scores, default=(False, (False, 0), 0, 0))
    table, number = candidates[-order], -number
    if not found and not answered_rows:
        number = max(
            top_rows,
            key=lambda row_number: (
                not has_values(top_rows[row_number]),
                sum(map(bool, top_rows[row_number])),
            ),
            default=0,
        )
    rows, headings = find_headings(sheet, number, table, options)
    width = max(map(len, sheet.rows.values()), default=0)
    if options.has_no_headings(sheet):
        rows, headings = (0,), [""] * width
    elif any(options.for_column(f"column {n + 1}") for n in range(len(headings), width)):
        headings = [*headings, *[""] * (width - len(headings))]
    chosen_as_other = chosen is not None and chosen not in (candidate.name for candidate in tables)
    if chosen_as_other or not top_rows or not (named or len(tables) == 1 or complete or found > 1):
        return Layout(sheet, None, rows, labels(headings), [SKIP] * len(headings))
    body = (
        row
        for row_number, row in sheet.rows.items()
        if row_number > rows[-1] and _is_data(row, sheet, rows)
    )
    sources = columns_of(labels(headings), list(islice(body, SAMPLE_ROWS)))
    known = known or KnownNames()
    name_columns(table, sources, options, known)
    targets = [source.target or SKIP for source in sources]
    days = _days_of_sheet(sheet, rows[0], headings, options) if table is DUTIES else ""
    layout = Layout(sheet, table, rows, labels(headings), targets, days, sources)
    if table is schema.REQUESTS and "kind" not in targets:
        answer = answer_for(options.tables, sheet.names)
        kind = answer if answer in ABSENCE_LISTS else kind_in_titles(layout.titles)
        return replace(layout, defaults={"kind": kind} if kind else {})
    if table is schema.HOLIDAYS and (runs_as := answer_for(options.days, sheet.names)):
        return replace(layout, defaults={"runs_as": runs_as})
    if table is DUTIES and named and "duty" not in targets and _times_tell_apart(sources):
        return replace(layout, defaults={"duty": BY_TIMES})
    return layout


def _times_tell_apart(sources: Sequence[SheetColumn]) -> bool:
    """Whether a list of duties names nobody, and no two rows have the same days and times."""
    read = {source.target: source.texts for source in sources if source.target}
    if not ({"start", "end"} <= read.keys() and read.keys() & {"days", "date"}):
        return False
    rows = list(
        zip(*(read[name] for name in read.keys() & {"days", "date", "start", "end"}), strict=True)
    )
    names_people = any(
        match_headings.match(schema.ROSTER, s.heading) for s in sources if not s.target
    )
    return len(set(rows)) == len(rows) and not names_people


def _heads_absences(row: Sequence[str], options: ReadOptions) -> bool:
    """Whether headings name a driver, a first day and a last day.

    Those are a driver's contract too, but on a sheet called `Leave 2026` they are a request.
    """
    found = columns_named(schema.REQUESTS, row, options)
    return "driver" in found and all(found & side for side in ({"date", "start"}, {"until", "end"}))


def _is_data(row: list[str], sheet: Sheet, heading_rows: Iterable[int]) -> bool:
    """Whether a row may be sampled to judge the columns: no total, title or repeated heading."""
    again = any(row == sheet.rows.get(number) for number in heading_rows)
    first, wide = next(filter(None, row)), len(sheet.rows.get(max(heading_rows), ())) > 2
    summary = is_total(first) or (wide and vocabulary.is_one("summary", first))
    return not (again or summary or (wide and sum(map(bool, row)) == 1))


def _days_of_sheet(
    sheet: Sheet, first_heading: int, headings: list[str], options: ReadOptions
) -> str:
    """The weekdays of a sheet's duties, from the manager's answer, a title or the sheet's name."""
    if (answered := answer_for(options.days, sheet.names)) is not None:
        return answered
    german = match_headings.has_heading_in(headings, "de")
    above = [" ".join(row) for n, row in sheet.rows.items() if n < first_heading]
    titled = [days_in_title(text, german) for text in reversed(above)]
    named = [days_in_title(name, german, is_name=True) for name in sheet.titles]
    return min(filter(None, [*titled, *named]), key=lambda days: days == ASK, default="")
