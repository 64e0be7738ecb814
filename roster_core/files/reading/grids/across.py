"""Reading the grids of a sheet that has days along the top, and people or duties down the side."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from itertools import pairwise

from roster_core.domain.errors import Fault
from roster_core.files import schema
from roster_core.files.reading.account.questions import (
    about_rows,
)
from roster_core.files.reading.columns.column import SheetColumn
from roster_core.files.reading.formats.sheets import MOST_CELLS, Sheet, cell_at, error_in, refusal
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.body import Body
from roster_core.files.reading.grids.dates.bands import Band, find_bands
from roster_core.files.reading.grids.dates.column_dates import ColumnDates, ask_about_dates
from roster_core.files.reading.grids.dates.headings import whole_date
from roster_core.files.reading.grids.dates.row_dates import RowDates, months_of_rows, weeks_of_rows
from roster_core.files.reading.grids.dates.runs import Run
from roster_core.files.reading.grids.day_cells import is_tick, joined
from roster_core.files.reading.grids.entries import (
    Context,
    Entry,
    SheetEntries,
    Titles,
    UnclearDatesError,
)
from roster_core.files.reading.grids.legends import legend_rows
from roster_core.files.reading.grids.lines import Line, lines_of
from roster_core.files.reading.grids.margins import account_for
from roster_core.files.reading.grids.names import NameMatcher, split_names
from roster_core.files.reading.grids.side import Side, find_side, line_column
from roster_core.files.reading.layout.find_layout import Layout, labels
from roster_core.files.reading.options import KEEP, SKIP, answer_for
from roster_core.files.reading.rows.settle_dates import shown_order
from roster_core.files.text import fold, unguard


def read_across(
    sheet: Sheet, context: Context, matcher: NameMatcher, found: SheetEntries, above: Titles = ()
) -> None:
    """Add to `found` one grid for each band of days on a sheet, which may be a turned one.

    `above` holds titles that the sheet itself has lost in being turned.
    """
    bands = find_bands(sheet, context)
    if sum(len(band.body) * len(band.columns) for band in bands) > MOST_CELLS:
        raise refusal(sheet.name, f"its grid has more than {MOST_CELLS:,} cells")
    options = context.options
    order = options.dates or shown_order(t for band in bands for t in sheet.rows[band.top])
    answer = None if found.layouts else answer_for(options.days, sheet.names)
    given = whole_date(answer or "", order)
    names = [*above, *([title] for title in sheet.titles)]
    dates = _covering_start(ColumnDates(sheet, context.start, order, given, names), bands)
    undated = list[set[str]]()
    for band in bands:
        first_new = len(found.entries)
        if _Grid(sheet, band, context, matcher, found, dates).read():
            people = {entry.driver for entry in found.entries[first_new:]}
            if any(people & others for others in undated[:1]):
                message = (
                    "it has several weeks with no dates; write each week's first date above it"
                )
                found.extract.faults.append(Fault(message, context.label, band.top))
            found.is_week = True
            undated.append(people)


def _covering_start(dates: ColumnDates, bands: Sequence[Band]) -> ColumnDates:
    """Date a year of grids that names no year so that it begins by the plan's start."""
    for months_back in (0, 6) if len(bands) > 5 else ():
        tried = replace(dates, near=dates.near - timedelta(31 * months_back))
        with suppress(UnclearDatesError):
            first_run = replace(tried).of(bands[0])
            if min(filter(None, first_run)) <= dates.near:
                return tried
    return dates


@dataclass
class _Grid:
    """One grid while it is read."""

    sheet: Sheet
    band: Band
    context: Context
    matcher: NameMatcher
    found: SheetEntries
    dates: ColumnDates

    @cached_property
    def headings(self) -> list[str]:
        """A different heading for each column. Those of the side may stand in any heading row."""
        band, rows = self.band, self.sheet.rows
        nearby = [*band.above[:1], *(n for n in band.body[:1] if not any(rows[n][band.left :]))]
        side = []
        for index in range(band.left):
            texts = [cell_at(rows[number], index) for number in band.rows]
            near = [cell_at(rows[number], index) for number in nearby]
            named = [text for text in (*texts, *near) if words.heads_people(text)]
            side.append(next(filter(None, (*named, *texts)), ""))
        return labels([*side, *rows[band.top][band.left :]])

    def columns_beside(self, numbers: Sequence[int]) -> dict[int, SheetColumn]:
        """The side's columns in these rows."""
        rows = [self.sheet.rows[number] for number in numbers]
        return {
            index: SheetColumn(self.headings[index], [cell_at(row, index) for row in rows])
            for index in range(self.band.left)
        }

    def read(self) -> bool:
        """Add the grid's entries to `found`, and return whether it is a week with no dates."""
        sheet, band, ledger = self.sheet, self.band, self.found.extract.ledger
        rows = {number: sheet.rows[number] for number in band.body}
        key_rows = legend_rows(rows, band.left, self.context.known.drivers)
        band.body = [number for number in band.body if number not in key_rows]
        targets = ["date" if n in band.columns else SKIP for n in range(len(self.headings))]
        layout = Layout(sheet, schema.ROSTER, (*band.rows,), self.headings, targets, is_grid=True)
        self.found.layouts.append(layout)
        ledger.explain(sheet, band.rows, "headings")
        ledger.use(sheet, band.rows, "headings", {0, *band.columns})
        try:
            run, by_row = self._dates()
        except UnclearDatesError as error:
            question = ask_about_dates(error, sheet, band.top, band.columns, self.context)
            self.found.extract.faults += [question] if band.body else []
            ledger.dismiss(sheet, band.body, "it waits for the grid's dates")
            return False
        is_week = self.dates.is_week and not by_row
        side, columns = self._side(by_row)
        lines = None if by_row or side.by_duty else self._rota_lines(side, columns, is_week)
        holders = Body(sheet, band, side, [], self.context, self.matcher, self.found)
        if lines is not None:
            beside = {n: target for n, target in side.targets.items() if n != lines}
            holders.side, side, is_week = Side(beside), Side({lines: "driver"}, side.roles), True
        for index, target in (holders.side.targets | side.targets).items():
            targets[index] = target
            ledger.use(sheet, band.rows, "headings", [index])
        naming_rows = by_row.naming_rows if by_row else frozenset()
        if by_row:
            ledger.use(sheet, naming_rows, "the dates of the rows", [by_row.column])
            targets[by_row.column] = targets[by_row.column].replace(SKIP, "date")
        numbers = [n for n in band.body if n not in naming_rows or sum(map(bool, rows[n])) > 1]
        owner = "" if side.targets else self._owner()
        body = Body(sheet, band, side, numbers, self.context, self.matcher, self.found, owner)
        grid_lines = lines_of(body)
        if lines is not None:
            named = {line.name: holders.name_in(line.rows[0]) for line in grid_lines}
            self.found.holders = (self.found.holders or {}) | named
        entries = [
            entry
            for line in grid_lines
            for entry in self._entries(body, line, by_row.runs[line.rows[0]] if by_row else run)
        ]
        self.found.entries += self._by_person(entries) if side.by_duty else entries
        self.found.by_person = not side.by_duty
        account_for(body, grid_lines, key_rows, layout)
        return is_week

    def _dates(self) -> tuple[Run, RowDates | None]:
        """The dates of the columns, and those of each row if the rows differ."""
        band = self.band
        side = self.columns_beside(band.body)
        side = {n: c for n, c in side.items() if not self.context.options.for_column(c.heading)}
        if by_month := months_of_rows(band, side, self.dates):
            return (), by_month
        run = self.dates.of(band)
        return run, None if self._is_numbered else weeks_of_rows(band, side, run, self.dates)

    @property
    def _is_numbered(self) -> bool:
        return any(map(str.isdigit, self.sheet.rows[self.band.top][self.band.columns[0]]))

    def _side(self, by_row: RowDates | None) -> tuple[Side, dict[int, SheetColumn]]:
        """Find what names the rows, judging by those that are no titles or totals."""
        band, rows = self.band, self.sheet.rows
        numbers = [n for n in band.body if not words.is_summary(" ".join(rows[n][: band.left]))]
        named = [
            number
            for number in numbers
            if any(rows[number][band.left :]) or any(map(self.matcher.knows, rows[number]))
        ]
        columns = self.columns_beside(named or numbers)
        if by_row and any(
            any(rows[n][band.left :]) or len(columns) > 1 for n in by_row.naming_rows
        ):
            naming = {rows[n][by_row.column] for n in by_row.naming_rows}
            if naming.issuperset(columns[by_row.column].filled):
                del columns[by_row.column]
        texts = {unguard(cell_at(rows[n], column)) for n in numbers for column in band.columns}
        return find_side(columns, texts - {""}, self.context, self.matcher), columns

    def _rota_lines(self, side: Side, columns: dict[int, SheetColumn], is_week: bool) -> int | None:
        """The column of line numbers, if the grid is a rota.

        A grid that is dated and names the plan's drivers is that week's roster instead.
        """
        lines = None if self._is_numbered else line_column(columns, self.context)
        if lines is None or is_week:
            return lines
        names_drivers = any(text in self.context.known.drivers for text in columns[lines].texts)
        return lines if [*side.targets] == [lines] and not names_drivers else None

    def _owner(self) -> str:
        """The person whom the titles name, on a sheet that is one person's calendar."""
        for title in (*self.dates.titles_of(self.band), *self.dates.names):
            texts = [part.strip() for text in title for part in text.split(":") if part.strip()]
            labelled = [name for label, name in pairwise(texts) if words.heads_people(label)]
            runs = (
                " ".join(t.split()[n : n + 2]) for t in texts for n in range(min(8, t.count(" ")))
            )
            if names := [*filter(self.matcher.knows, [*texts, *runs]), *labelled]:
                named_in = [n for n in self.band.above if names[0] in " ".join(self.sheet.rows[n])]
                self.found.extract.ledger.use(self.sheet, named_in, "whose calendar it is")
                return names[0]
        return ""

    def _entries(self, body: Body, line: Line, run: Run) -> Iterator[Entry]:
        """Yield an entry for each day of a line. In a grid of duties, `driver` holds the duty."""
        band, rows, options = self.band, self.sheet.rows, self.context.options
        first, name = line.rows[0], line.name
        times = [("", cell_at(rows[first], index)) for index in body.side.clocks]
        mark = "" if body.side.marks is None else cell_at(rows[first], body.side.marks)
        label = name if body.side.by_duty else mark or line.mark
        label, _ = joined([("", label), *times], self.context.known.duties)
        name, mark = (label, "") if body.side.by_duty else (name, label)
        roles = {number: body.role_in(number) for number in line.rows}
        for column, day in zip(band.columns, run, strict=True):
            if column in band.names_again:
                name = unguard(cell_at(rows[first], band.names_again[column]))
            if options.columns and options.for_column(self.headings[column]) == SKIP:
                continue
            parts = [
                (role or roles[number], unguard(cell_at(rows[number], index)))
                for number in line.rows
                for role, index in zip(band.roles, band.span(column), strict=True)
            ]
            for role, text in (("", name), *parts):
                if role != "hours" and text[:1] in "#EFC" and (error := error_in(text)):
                    self.found.extract.faults.append(Fault(error, self.context.label, first))
                    return
            text, unpaid = joined(parts, self.context.known.duties)
            text = (
                mark if mark and is_tick(text) and text not in self.context.known.duties else text
            )
            if day:
                yield Entry(self.sheet, first, column, name, day, text, unpaid)
            elif fold(text) and words.kind_named(text) != "off" and text != "0":
                message = f"'{text[:40]}' stands under a day that the month does not have"
                self.found.extract.faults.append(Fault(message, self.context.label, first))

    def _is_somebody(self, name: str) -> bool:
        """Whether a name in a cell is no word for a day off. Two capitals may be initials."""
        are_initials = len(name) == 2 and name.isupper() and not self.matcher.drivers
        return words.kind_named(name) != "off" or are_initials or self.matcher.knows(name)

    def _by_person(self, entries: list[Entry]) -> list[Entry]:
        """Turn the entries of a grid of duties round, so that each has one person in `driver`."""
        names = split_names({entry.text for entry in entries}, self.matcher)
        for entry in entries:
            for name in names[entry.text]:
                is_several = len(name.split()) > 3 and not self.matcher.drivers
                if is_several and answer_for(self.context.options.rows, [name]) != KEEP:
                    message = f"'{name[:60]}' may be several people; put commas between them"
                    choices, label = {KEEP: "It is one person"}, self.context.label
                    question = about_rows(self.sheet, [entry.row], message, label, name, choices)
                    self.found.extract.faults.append(question)
        return [
            entry._replace(driver=name, text=entry.driver if name else "")
            for entry in entries
            for name in [*filter(self._is_somebody, names[entry.text])] or [""]
        ]
