"""A grid: drivers or duties down the side, and dates, day numbers or weekdays along the top."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from roster_core.domain.errors import Fault
from roster_core.domain.words import listing
from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading import match_headings
from roster_core.files.reading.columns import sources_of, tried
from roster_core.files.reading.find_blocks import TOP_ROWS
from roster_core.files.reading.find_dates import complete, date_in, is_whole_date, partial_date
from roster_core.files.reading.find_layout import Layout, labels
from roster_core.files.reading.name_columns import Known, name_columns, weekday_headings
from roster_core.files.reading.options import HEADING, KEEP, SKIP, ReadOptions, answer_for
from roster_core.files.reading.sheets import Sheet, cell_at, error_in
from roster_core.files.reading.take_rows import Extract, shown_order
from roster_core.files.text import fold, is_total, unguard

MOST_COLUMNS_TURNED = 400


class Entry(NamedTuple):
    row: int
    driver: str
    date: date
    duty: str


@dataclass(frozen=True)
class Grid:
    """`is_week` if it has only weekdays, which were then put in the plan's first week."""

    layout: Layout
    entries: list[Entry]
    is_week: bool = False


def day_columns(row: Sequence[str]) -> list[int]:
    """The columns that a row heads as days; none if it is no such row."""
    if len(row) < 2:
        return []
    dated = [index for index, text in enumerate(row) if index and text[:1] and is_whole_date(text)]
    if len(dated) > 1 or (dated and match_headings.match(schema.DRIVERS, row[0])):
        others = sum(map(bool, row)) - len(dated)
        # A request has two dates too, but no other heading and so no run of them.
        return dated if len(dated) > 2 or others < 2 or match_headings.count_known(row) else []
    german = any(map(cells.has_german_days, row))
    partials = {
        n: each for n, text in enumerate(row) if n and text and (each := partial_date(text, german))
    }
    steps = [
        b.numbers != a.numbers and _follows(a.numbers, b.numbers)
        for a, b in pairwise(partials.values())
    ]
    bare = all(row[index].isdecimal() for index in partials)
    if len(partials) >= (5 if bare else 2) and sum(steps) >= (
        len(steps) if bare else 0.4 * len(steps)
    ):
        return list(partials)
    weekdays = {n: min(days) for n, days in weekday_headings(row).items() if n and len(days) == 1}
    in_order = all((b - a) % 7 == 1 for a, b in pairwise(weekdays.values()))
    return list(weekdays) if len(weekdays) >= 5 and in_order else []


def _follows(before: tuple[int, ...], after: tuple[int, ...]) -> bool:
    return any(b == a + 1 or (b == 1 and a >= 28) for a, b in zip(before, after, strict=False))


def turned(sheet: Sheet) -> Sheet:
    """The sheet with its rows as columns, for dates that run down the side."""
    wide = [row for row in islice(sheet.rows.values(), MOST_COLUMNS_TURNED + 1) if len(row) > 1]
    if len(wide) > MOST_COLUMNS_TURNED:
        return replace(sheet, rows={})
    columns = zip_longest(*wide, fillvalue="")
    return replace(sheet, rows={n: list(row) for n, row in enumerate(columns, 1) if any(row)})


def read_grids(
    sheet: Sheet, options: ReadOptions, known: Known, start: date, extract: Extract
) -> list[Grid]:
    """One for each row of days on the sheet. `start` is the plan's."""
    tops = dict[int, list[int]]()
    for count, (number, row) in enumerate(sheet.rows.items()):
        answer = options.for_row(sheet, number)
        named = answer != HEADING and any(unguard(text) in known.drivers for text in row[:3])
        if not named and answer != SKIP and (columns := day_columns(row)):
            # Numbered duties can count up too, but a grid's own headings are no duties.
            if not (tops and all(row[n] in known.duties for n in columns)):
                tops[number] = columns
        elif not tops and (
            count >= TOP_ROWS or match_headings.count_known(row, [schema.ROSTER]) > 2
        ):
            return []
    groups = list[list[int]]()
    for number in tops:
        if groups and number == groups[-1][-1] + 1:
            groups[-1].append(number)
        else:
            groups.append([number])
    reader = _Reader(sheet, options, known, start, extract)
    ends = [*(group[0] for group in groups[1:]), max(sheet.rows, default=0) + 1]
    return [
        reader.grid({n: tops[n] for n in group}, end)
        for group, end in zip(groups, ends, strict=False)
    ]


@dataclass
class _Reader:
    sheet: Sheet
    options: ReadOptions
    known: Known
    start: date
    extract: Extract
    # Where the block above ended, which shows the month of the next one's day numbers.
    last: date | None = None

    def grid(self, tops: dict[int, list[int]], end: int) -> Grid:
        rows = self.sheet.rows
        numbered = [n for n, columns in tops.items() if any(map(str.isdigit, rows[n][columns[0]]))]
        top = (numbered or list(tops))[0]
        columns = [n for n in tops[top] if self.options.for_column(rows[top][n]) != SKIP] or tops[
            top
        ]
        side = [
            next(filter(None, (cell_at(rows[n], i) for n in tops)), "") for i in range(columns[0])
        ]
        headings = labels([*side, *rows[top][columns[0] :]])
        body = {n: row for n, row in rows.items() if max(tops) < n < end}
        places, by_duty = self._side(headings[: columns[0]], body.values())
        targets = ["date" if n in columns else SKIP for n in range(len(headings))]
        for place, target in places.items():
            targets[place] = target
        layout = Layout(self.sheet, schema.ROSTER, tuple(tops), headings, targets, is_grid=True)
        try:
            dates, is_week = self._dates(tops, top, columns)
        except ValueError as error:
            self.extract.faults.append(Fault(str(error), "roster", top))
            return Grid(layout, [])
        self.last = dates[-1]
        entries = list(self._entries(body, places, dict(zip(columns, dates, strict=True))))
        if by_duty:
            entries = [
                each._replace(driver=name.strip(), duty=each.driver)
                for each in entries
                for name in (
                    [each.duty] if each.duty in self.known.drivers else each.duty.split(",")
                )
                if fold(name) and not vocabulary.is_one("nobody", name)
            ]
        if unused := [
            h
            for h, target in zip(headings, targets, strict=True)
            if target == SKIP and not h.startswith("column ")
        ]:
            self.extract.notes.append(f"{self.sheet.name}: skipped the column {listing(unused)}.")
        return Grid(layout, entries, is_week)

    def _side(
        self, headings: list[str], body: Collection[list[str]]
    ) -> tuple[dict[int, str], bool]:
        """The columns that name each row, and whether they name duties and not drivers."""
        sources = sources_of(headings, list(body))
        name_columns(schema.ROSTER, sources, self.options, self.known)
        places = {source.target: index for index, source in enumerate(sources)}
        if "driver" not in places and {"first_name", "last_name"} <= places.keys():
            return {places[name]: name for name in ("first_name", "last_name")}, False
        in_cells = any(text in self.known.duties for row in body for text in row[len(headings) :])
        by_duty = "duty" in places and (sources[places["duty"]].answered or not in_cells)
        if by_duty and "driver" not in places:
            return {places["duty"]: "duty"}, True
        used = next((index for index, source in enumerate(sources) if source.filled), 0)
        return {places.get("driver", used): "driver"}, False

    def _dates(
        self, tops: dict[int, list[int]], top: int, columns: list[int]
    ) -> tuple[list[date], bool]:
        rows, options = self.sheet.rows, self.options
        texts = [rows[top][index] for index in columns]
        order = options.dates or shown_order(texts)
        above = [" ".join(row) for n, row in rows.items() if n < min(tops)][::-1][:3]
        titles = [" ".join(rows[n][: columns[0]]) for n in tops] + above + self.sheet.titles
        given = answer_for(options.days, self.sheet.names)
        first = tried(lambda text: cells.calendar_date(text, order), given or "")
        if is_whole_date(texts[0]):
            return self._whole_dates(rows[top], columns, order), False
        weekdays = dict[int, int]()
        for number in tops:
            weekdays |= {n: min(days) for n, days in weekday_headings(rows[number]).items()}
        german = any(map(cells.has_german_days, texts))
        if partials := [each for text in texts if (each := partial_date(text, german))]:
            partials = [
                each._replace(weekday=weekdays.get(index, each.weekday))
                for index, each in zip(columns, partials, strict=True)
            ]
            return complete(partials, titles, self.last or self.start, order, first), False
        named = first or date_in(titles[: len(tops) + 2], order)
        ending = named and any(
            word in fold(" ".join(titles[: len(tops) + 2])).split() for word in ("ending", "ended")
        )
        begins = (named or self.start) - timedelta(6 * bool(ending))
        begins -= timedelta((begins.weekday() - weekdays[columns[0]]) % 7 if not ending else 0)
        if ending:
            begins += timedelta((weekdays[columns[0]] - begins.weekday()) % 7)
        return [begins + timedelta(offset) for offset in range(len(columns))], not named

    def _whole_dates(self, row: list[str], columns: list[int], order: str | None) -> list[date]:
        for text in row[columns[0] : columns[-1]]:
            if text[:1].isdigit() and not is_whole_date(text):
                raise ValueError(f"the heading '{text}' is not a date such as 2026-11-02")
        readers = [
            partial(cells.calendar_date, order=own)
            for own in ([order] if order else ["dmy", "mdy"])
        ]
        readings = [[tried(read, row[index]) for index in columns] for read in readers]
        runs = {tuple(filter(None, run)) for run in readings if all(run)}
        if len(runs) > 1 and len(columns) > 2:
            runs = {run for run in runs if all((b - a).days == 1 for a, b in pairwise(run))} or runs
        if len(runs) != 1:
            raise ValueError(
                f"the heading '{row[columns[0]]}' could be day first or month first; "
                "say which, or write 2026-11-02"
            )
        return list(min(runs))

    def _entries(
        self, body: dict[int, list[str]], places: dict[int, str], dates: dict[int, date]
    ) -> Iterator[Entry]:
        skipped, known = [], {*self.known.drivers, *self.known.duties}
        for number, row in body.items():
            name = " ".join(filter(None, (cell_at(row, place) for place in places)))
            texts = {when: cell_at(row, index) for index, when in dates.items()}
            answer = self.options.for_row(self.sheet, number)
            duties = any(unguard(text) in self.known.duties for text in texts.values())
            stranger = unguard(name) not in known and answer != KEEP
            # A title has nothing under the days. Without a list of drivers, so may a driver.
            title = not any(texts.values()) and (
                self.known.drivers or vocabulary.mentions("page", name) or date_in([name], "dmy")
            )
            summary = is_total(name) or (vocabulary.mentions("summary", name) and not duties)
            if errors := [error for text in (name, *texts.values()) if (error := error_in(text))]:
                self.extract.faults += [Fault(error, "roster", number) for error in errors]
            elif not name and duties and answer != SKIP:
                self.extract.ask(
                    str(number),
                    "is a row with duties and no driver; skip it, or name one",
                    "roster",
                    number,
                )
            elif (
                not name
                or answer == SKIP
                or (stranger and (title or summary or vocabulary.is_one("nobody", name)))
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
