"""Reading a grid, which has drivers or duties down the side and days along the top."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import listing
from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.account.questions import (
    about_rows,
)
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import KnownNames, columns_of, try_parse
from roster_core.files.reading.columns.name_columns import name_columns
from roster_core.files.reading.columns.name_weekdays import weekday_headings
from roster_core.files.reading.formats.sheets import Sheet, cell_at, error_in
from roster_core.files.reading.layout.find_blocks import TOP_ROWS
from roster_core.files.reading.layout.find_dates import date_in, is_whole_date, partial_date
from roster_core.files.reading.layout.find_layout import Layout, labels
from roster_core.files.reading.layout.grid_dates import GridDates, in_week, may_be_date
from roster_core.files.reading.options import HEADING, KEEP, SKIP, ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.text import fold, is_total, unguard

MOST_ROWS_TO_TRANSPOSE = 400


class Entry(NamedTuple):
    """One cell of a roster. `duty` is its text, which may also be a code for rest or leave."""

    row: int
    driver: str
    date: date
    duty: str


@dataclass(frozen=True)
class Grid:
    """The cells of one grid, and how it was read.

    `is_week` says that it has only weekdays, which were put in the plan's first week.
    """

    layout: Layout
    entries: list[Entry]
    is_week: bool = False
    # Set only for a rota, whose entries name lines. It maps each line to the driver beside it.
    holders: dict[str, str] | None = None


def day_columns(row: Sequence[str]) -> list[int]:
    """The indexes of a row's cells that head days, or [] if it is not a row of days.

    Full dates are tried first, then day numbers that count up, then five or more weekdays in order.
    """
    if len(row) < 2:
        return []
    dated = [index for index, text in enumerate(row) if index and text[:1] and is_whole_date(text)]
    if len(dated) > 1 or (dated and match_headings.match(schema.DRIVERS, row[0])):
        others = sum(map(bool, row)) - len(dated)
        # A row of requests also has two dates, but its other cells are not headings.
        return dated if len(dated) > 2 or others < 2 or match_headings.count_known(row) else []
    german = any(map(cells.has_german_days, row))
    partials = {
        position: parsed
        for position, text in enumerate(row)
        if position and text and (parsed := partial_date(text, german))
    }
    steps = [
        after.numbers != before.numbers and _follows(before.numbers, after.numbers)
        for before, after in pairwise(partials.values())
    ]
    bare = all(row[index].isdecimal() for index in partials)
    if len(partials) >= (5 if bare else 2) and sum(steps) >= (
        len(steps) if bare else 0.4 * len(steps)
    ):
        return list(partials)
    weekdays = {
        position: min(days)
        for position, days in weekday_headings(row).items()
        if position and len(days) == 1
    }
    in_order = all((after - before) % 7 == 1 for before, after in pairwise(weekdays.values()))
    return list(weekdays) if len(weekdays) >= 5 and in_order else []


def _follows(before: tuple[int, ...], after: tuple[int, ...]) -> bool:
    """Whether one heading's day number is the day after another's, also across a month's end."""
    return any(b == a + 1 or (b == 1 and a >= 28) for a, b in zip(before, after, strict=False))


def transposed(sheet: Sheet) -> Sheet:
    """Transpose a sheet, so that dates down the side can be read as dates along the top."""
    wide = [row for row in islice(sheet.rows.values(), MOST_ROWS_TO_TRANSPOSE + 1) if len(row) > 1]
    if len(wide) > MOST_ROWS_TO_TRANSPOSE:
        return replace(sheet, rows={})
    columns = zip_longest(*wide, fillvalue="")
    return replace(sheet, rows={n: list(row) for n, row in enumerate(columns, 1) if any(row)})


def read_grids(
    sheet: Sheet, options: ReadOptions, known: KnownNames, start: date, extract: Extract
) -> list[Grid]:
    """Read one grid for each row of days on the sheet. Adjacent such rows head the same grid.

    `start` is the plan's first day. Notes and faults go to `extract`.
    """
    options, heading_rows = options.within(sheet), dict[int, list[int]]()
    for count, (number, row) in enumerate(sheet.rows.items()):
        answer = options.for_row(sheet, number)
        names_driver = answer != HEADING and any(unguard(text) in known.drivers for text in row[:3])
        if not names_driver and answer != SKIP and (columns := day_columns(row)):
            # Numbered duties can count up too, but a grid's own headings are no duties.
            if not (heading_rows and all(row[n] in known.duties for n in columns)):
                heading_rows[number] = columns
        elif not heading_rows and (
            count >= TOP_ROWS or match_headings.count_known(row, [schema.ROSTER]) > 2
        ):
            return []
    groups = list[list[int]]()
    for number in heading_rows:
        if groups and number == groups[-1][-1] + 1:
            groups[-1].append(number)
        else:
            groups.append([number])
    reader = _GridReader(sheet, options, known, GridDates(sheet, options, start), extract)
    ends = [*(group[0] for group in groups[1:]), max(sheet.rows, default=0) + 1]
    return [
        reader.grid({n: heading_rows[n] for n in group}, end)
        for group, end in zip(groups, ends, strict=False)
    ]


@dataclass
class _GridReader:
    """Reads the grids of one sheet."""

    sheet: Sheet
    options: ReadOptions
    known: KnownNames
    grid_dates: GridDates
    extract: Extract

    def grid(self, heading_rows: dict[int, list[int]], end: int) -> Grid:
        """Read the grid that lies between its heading rows and row `end`.

        `heading_rows` maps each of those rows to its day columns. A grid with duties down the side
        is turned round, so that every entry has its driver in `driver`.
        """
        rows = self.sheet.rows
        numbered = [
            n for n, columns in heading_rows.items() if any(map(str.isdigit, rows[n][columns[0]]))
        ]
        top = (numbered or list(heading_rows))[0]
        columns = [
            n for n in heading_rows[top] if self.options.for_column(rows[top][n]) != SKIP
        ] or heading_rows[top]
        side = [
            next(filter(None, (cell_at(rows[n], i) for n in heading_rows)), "")
            for i in range(columns[0])
        ]
        headings = labels([*side, *rows[top][columns[0] :]])
        body = {n: row for n, row in rows.items() if max(heading_rows) < n < end}
        label_columns, by_duty = self._label_columns(headings[: columns[0]], body.values())
        targets = ["date" if n in columns else SKIP for n in range(len(headings))]
        for place, target in label_columns.items():
            targets[place] = target
        layout = Layout(
            self.sheet, schema.ROSTER, tuple(heading_rows), headings, targets, is_grid=True
        )
        try:
            dates, is_week = self.grid_dates.of_columns(heading_rows, top, columns)
            weeks = (
                {} if numbered else self.grid_dates.of_rows(headings[: columns[0]], body, targets)
            )
        except ValueError as error:
            self.extract.faults.append(Fault(str(error), "roster", top))
            return Grid(layout, [])
        self.grid_dates.last = dates[-1]
        line_column, holders = self._line_column(headings[: columns[0]], body), None
        names_drivers = any(
            cell_at(row, n) in self.known.drivers for row in body.values() for n in label_columns
        )
        # A column of line numbers makes it a rota. But if the grid is dated and names the plan's
        # drivers, it is that week's roster.
        if (
            line_column is not None
            and not (numbered or by_duty or weeks)
            and (is_week or ([*label_columns] == [line_column] and not names_drivers))
        ):
            beside = [place for place in label_columns if place != line_column]
            names = {
                cell_at(row, line_column): [cell_at(row, n) for n in beside]
                for row in body.values()
            }
            holders = {
                line: unguard(" ".join(filter(None, name_parts)))
                for line, name_parts in names.items()
            }
            label_columns, targets[line_column], is_week = {line_column: "driver"}, "driver", True
        entries = list(self._entries(body, label_columns, dict(zip(columns, dates, strict=True))))
        if weeks:
            entries = [
                entry._replace(date=in_week(entry.date, weeks[entry.row])) for entry in entries
            ]
        if by_duty:
            entries = [
                entry._replace(driver=name.strip(), duty=entry.driver)
                for entry in entries
                for name in (
                    [entry.duty] if entry.duty in self.known.drivers else entry.duty.split(",")
                )
                if fold(name) and not vocabulary.is_one("nobody", name)
            ]
        if unused := [
            heading
            for heading, target in zip(headings, targets, strict=True)
            if target == SKIP and not heading.startswith("column ")
        ]:
            self.extract.notes.append(f"{self.sheet.name}: skipped the column {listing(unused)}.")
        return Grid(layout, entries, is_week and not weeks, holders)

    def _label_columns(
        self, headings: list[str], body: Collection[list[str]]
    ) -> tuple[dict[int, str], bool]:
        """Find the columns that name each row, and whether they name duties and not drivers."""
        sources = columns_of(headings, list(body))
        name_columns(schema.ROSTER, sources, self.options, self.known)
        places = {source.target: index for index, source in enumerate(sources)}
        if "driver" not in places and {"first_name", "last_name"} <= places.keys():
            return {places[name]: name for name in ("first_name", "last_name")}, False
        in_cells = any(text in self.known.duties for row in body for text in row[len(headings) :])
        by_duty = "duty" in places and (sources[places["duty"]].answered or not in_cells)
        if by_duty and "driver" not in places:
            return {places["duty"]: "duty"}, True
        names = (
            n
            for n, candidate in enumerate(sources)
            if candidate.filled and not candidate.holds(may_be_date)
        )
        used = next(names, 0)
        return {places.get("driver", used): "driver"}, False

    def _line_column(self, headings: list[str], body: dict[int, list[str]]) -> int | None:
        """The column that numbers a rota's lines: by its heading, or by cells such as `Line 3`."""
        for index, heading in enumerate(headings):
            texts = [
                cell
                for row in body.values()
                if try_parse(cells.line_number, cell := cell_at(row, index))
            ]
            numbers = sorted(cells.line_number(text) or 0 for text in texts)
            headed = fold(heading) in vocabulary.phrases("headings", "line")
            worded = not any(text.isdecimal() or text in self.known.drivers for text in texts)
            distinct = len(set(numbers)) == len(numbers) > len(body) / 2
            # Beside the drivers' names, numbers that do not count up are bus lines.
            likely = distinct and (len(headings) == 1 or numbers[-1] - numbers[0] < len(numbers))
            if likely and (headed or worded) and self.options.for_column(heading) in (None, "line"):
                return index
        return None

    def _entries(
        self, body: dict[int, list[str]], label_columns: dict[int, str], dates: dict[int, date]
    ) -> Iterator[Entry]:
        """Yield an entry for each row and date. Titles, totals and vacant rows are skipped."""
        skipped, known = [], {*self.known.drivers, *self.known.duties}
        for number, row in body.items():
            name = " ".join(filter(None, (cell_at(row, place) for place in label_columns)))
            texts = {when: cell_at(row, index) for index, when in dates.items()}
            answer = self.options.for_row(self.sheet, number)
            has_duties = any(unguard(text) in self.known.duties for text in texts.values())
            is_unknown = unguard(name) not in known and answer != KEEP
            # A title has nothing under the days. Without a list of drivers, so may a driver.
            title = not any(texts.values()) and (
                self.known.drivers or vocabulary.mentions("page", name) or date_in([name], "dmy")
            )
            summary = is_total(name) or (vocabulary.mentions("summary", name) and not has_duties)
            title = title and not try_parse(cells.line_number, name)
            if errors := [error for text in (name, *texts.values()) if (error := error_in(text))]:
                self.extract.faults += [Fault(error, "roster", number) for error in errors]
            elif not name and has_duties and answer != SKIP:
                message = "a row has duties and no driver; skip it, or name one"
                self.extract.faults.append(about_rows(self.sheet, [number], message, "roster"))
            elif (
                not name
                or answer == SKIP
                or (is_unknown and (title or summary or vocabulary.is_one("nobody", name)))
            ):
                skipped.append(str(number))
            else:
                yield from (
                    Entry(number, unguard(name), when, unguard(text))
                    for when, text in texts.items()
                )
        if skipped:
            self.extract.notes.append(
                f"{self.sheet.name}: skipped row {listing(skipped)}, which names no driver."
            )
