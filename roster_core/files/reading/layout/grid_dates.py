"""Which date each cell of a grid stands for."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import pairwise

from roster_core.files import cells
from roster_core.files.reading.columns.column import any_date, columns_of, try_parse
from roster_core.files.reading.columns.name_weekdays import weekday_headings
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.layout.find_dates import (
    complete_dates,
    date_in,
    is_whole_date,
    partial_date,
)
from roster_core.files.reading.options import ReadOptions, answer_for
from roster_core.files.reading.rows.settle_dates import shown_order
from roster_core.files.text import fold


def may_be_date(text: str) -> object:
    """A true value if the text is a date, whether day first or month first."""
    return cells.order_shown_by(text) or try_parse(any_date, text)


def in_week(day: date, first: date) -> date:
    """The same weekday in the seven days from `first`."""
    return first + timedelta((day - first).days % 7)


@dataclass
class GridDates:
    """Finds the dates of the grids on one sheet, from top to bottom.

    `start` is the plan's first day. `last` is the last date of the grid above, which shows the
    month of the next grid's day numbers.
    """

    sheet: Sheet
    options: ReadOptions
    start: date
    last: date | None = None

    def of_columns(
        self, heading_rows: dict[int, list[int]], top: int, columns: list[int]
    ) -> tuple[list[date], bool]:
        """Return the date of each day column, and whether the grid gave only weekdays.

        `heading_rows` maps each heading row to its day columns, and `top` is the row to read.
        Weekdays alone are put in the week that a title names, or else in the plan's first week.
        Raises ValueError if the dates are unclear.
        """
        rows, options = self.sheet.rows, self.options
        texts = [rows[top][index] for index in columns]
        order = options.dates or shown_order(texts)
        above = [" ".join(row) for n, row in rows.items() if n < min(heading_rows)][::-1][:3]
        titles = [" ".join(rows[n][: columns[0]]) for n in heading_rows] + above + self.sheet.titles
        given = answer_for(options.days, self.sheet.names)
        first = try_parse(lambda text: cells.calendar_date(text, order), given or "")
        if is_whole_date(texts[0]):
            return self._whole_dates(rows[top], columns, order), False
        weekdays = dict[int, int]()
        for number in heading_rows:
            weekdays |= {n: min(days) for n, days in weekday_headings(rows[number]).items()}
        german = any(map(cells.has_german_days, texts))
        if partials := [heading for text in texts if (heading := partial_date(text, german))]:
            partials = [
                heading._replace(weekday=weekdays.get(index, heading.weekday))
                for index, heading in zip(columns, partials, strict=True)
            ]
            return complete_dates(partials, titles, self.last or self.start, order, first), False
        named_date = first or date_in(titles[: len(heading_rows) + 2], order)
        is_week_ending = named_date and any(
            word in fold(" ".join(titles[: len(heading_rows) + 2])).split()
            for word in ("ending", "ended")
        )
        begins = (named_date or self.start) - timedelta(6 * bool(is_week_ending))
        begins -= timedelta(
            (begins.weekday() - weekdays[columns[0]]) % 7 if not is_week_ending else 0
        )
        if is_week_ending:
            begins += timedelta((weekdays[columns[0]] - begins.weekday()) % 7)
        return [begins + timedelta(offset) for offset in range(len(columns))], not named_date

    def of_rows(
        self, headings: list[str], body: dict[int, list[str]], targets: list[str]
    ) -> dict[int, date]:
        """Map each row to its week's first date, if a column such as `Week beginning` gives it.

        That column's entry in `targets` is set to `date`. With no such column the result is empty.
        """
        for index, source in enumerate(columns_of(headings, list(body.values()))):
            if self.options.for_column(source.heading) or not source.holds(may_be_date):
                continue
            order = self.options.dates or shown_order(source.filled)
            read = partial(cells.calendar_date, order=order)
            dates = {text: try_parse(read, text) for text in source.filled if may_be_date(text)}
            known = [*filter(None, dates.values())]
            if known and max(known) < self.start - timedelta(62):
                continue  # Such as the days on which the drivers joined.
            if len(known) < len(dates) or len({day.weekday() for day in known}) > 1:
                raise ValueError(
                    f"the column '{source.heading}' may say which week a row is; "
                    "write each week's first date as 2026-11-02, or skip it"
                )
            ending = {"ending", "ended", "we", "e"} & {*fold(source.heading).split()}
            targets[index], first, weeks = "date", known[0], {}
            for number, text in zip(body, source.texts, strict=True):
                first = dates.get(text) or first
                weeks[number] = first - timedelta(6 * bool(ending))
            return weeks
        return {}

    def _whole_dates(self, row: list[str], columns: list[int], order: str | None) -> list[date]:
        """Parse headings that are full dates.

        In doubt, take the order that gives successive days.
        """
        for text in row[columns[0] : columns[-1]]:
            if text[:1].isdigit() and not is_whole_date(text):
                raise ValueError(f"the heading '{text}' is not a date such as 2026-11-02")
        readers = [
            partial(cells.calendar_date, order=tried_order)
            for tried_order in ([order] if order else ["dmy", "mdy"])
        ]
        readings = [[try_parse(read, row[index]) for index in columns] for read in readers]
        runs = {tuple(filter(None, run)) for run in readings if all(run)}
        if len(runs) > 1 and len(columns) > 2:
            runs = {run for run in runs if all((b - a).days == 1 for a, b in pairwise(run))} or runs
        if len(runs) != 1:
            raise ValueError(
                f"the heading '{row[columns[0]]}' could be day first or month first; "
                "say which, or write 2026-11-02"
            )
        return list(min(runs))
