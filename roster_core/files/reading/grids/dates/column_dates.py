"""Which date each column of a grid stands for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from roster_core.domain.errors import Fault
from roster_core.files.reading.account.questions import about_days, about_notation, place_in
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.dates import titles as in_titles
from roster_core.files.reading.grids.dates.bands import Band
from roster_core.files.reading.grids.dates.headings import (
    PartialDate,
    days_once,
    partial_dates,
    weekday_columns,
    whole_date,
)
from roster_core.files.reading.grids.dates.runs import (
    Run,
    complete_dates,
    days_from,
    only_run,
    runs_from,
    unclear,
)
from roster_core.files.reading.grids.entries import Context, Titles, UnclearDatesError
from roster_core.files.reading.rows.settle_dates import shown_order
from roster_core.files.text import fold

# A higher number is a week of the calendar, and not of a cycle that begins with week 1.
MOST_COUNTED_WEEKS = 12


def in_week(day: date, first: date) -> date:
    """The same weekday in the seven days from `first`."""
    return first + timedelta((day - first).days % 7)


@dataclass
class ColumnDates:
    """Dates the grids of one sheet, from top to bottom.

    near     the plan's first day, to which dates without a year are taken to be near
    order    `dmy` or `mdy`, if the manager or the sheet shows which
    given    the first grid's first date, if the manager gave it
    names    titles that hold for the whole sheet, such as the names of its tab and file
    is_week  whether the last grid gave only weekdays, and nothing that dates them
    """

    sheet: Sheet
    near: date
    order: str | None
    given: date | None
    names: Titles
    is_week: bool = False
    # The headings and the dates of the grid above, and the titles of the first grid.
    _previous: tuple[list[str], Run] | None = None
    _first_titles: Titles = field(default_factory=list)
    _first_week: tuple[int, date] | None = None

    def titles_of(self, band: Band) -> Titles:
        """A grid's own titles: the corner of its headings, and the rows above them."""
        rows = self.sheet.rows
        outside = [
            [*rows[n][: band.left], *rows[n][band.columns[-1] + len(band.roles) :]]
            for n in band.rows
        ]
        above = [rows[n] for n in band.above]
        if self._previous:
            # The rows above a later grid may still be those of the drivers before it.
            above = [row for row in above if sum(map(bool, row)) <= 4]
            above = [row for row in above if not words.is_summary(" ".join(row))]
        return [[*filter(None, row)] for row in (*outside, *above) if any(row)]

    def of(self, band: Band) -> Run:
        """Return the date of each day column. Raises UnclearDatesError."""
        row = days_once(self.sheet.rows[band.top])
        texts = [row[column] for column in band.columns]
        titles = self.titles_of(band)
        self._first_titles = self._first_titles or [*titles, *self.names]
        self.is_week = False
        if whole_date(texts[0]):
            run = self._whole_dates(band, row)
        elif partials := self._partials(band, row):
            run = self._completed(partials, texts, titles)
        elif weekdays := weekday_columns(row):
            run = self._from_weekdays(list(weekdays.values()), titles)
        else:
            raise unclear(several=False)
        self._previous = texts, run
        return run

    def _weekdays(self, band: Band) -> dict[int, frozenset[int]]:
        """The weekdays that the band's other rows allow for each day column."""
        found = dict[int, frozenset[int]]()
        for number in band.rows:
            row = self.sheet.rows[number]
            named = {
                n: words.WEEKDAYS.get(fold(cell_at(row, n - band.shift))) for n in band.columns
            }
            if 2 * sum(map(bool, named.values())) > len(named):
                found |= {column: days for column, days in named.items() if days}
        return found

    def _partials(self, band: Band, row: list[str]) -> list[PartialDate]:
        """The parts of each day's date, with the weekday and the month that stand over it."""
        parsed = partial_dates(row)
        if not all(column in parsed for column in band.columns):
            return []
        weekdays, months = self._weekdays(band), self._months_across(band)
        return [
            parsed[column]._replace(
                weekdays=weekdays.get(column, parsed[column].weekdays),
                month=parsed[column].month or months.get(column),
            )
            for column in band.columns
        ]

    def _months_across(self, band: Band) -> dict[int, int]:
        """The month of each day column over which a row of several months names one."""
        for number in (*band.rows, *band.above[:4]):
            row = self.sheet.rows[number]
            months = {
                column: found[0]
                for column in band.columns
                if (found := in_titles.month_alone(cell_at(row, column)))
            }
            if len(set(months.values())) > 1 and number != band.top:
                return months
        return {}

    def _completed(self, partials: list[PartialDate], texts: list[str], titles: Titles) -> Run:
        """Date headings that lack the year or the month."""
        order = self.order or shown_order(texts)
        if self.given and not self._previous:
            return only_run(runs_from([self.given], partials, order))
        month, year = in_titles.month_in(titles)
        near = self.near
        if self._previous:
            earlier_texts, earlier = self._previous
            near = max(filter(None, earlier))
            # With no month of its own, a grid has the days of the one above, or goes on from them.
            firsts = [*filter(None, earlier[:1])] if texts == earlier_texts and not month else []
            for candidates in (firsts, days_from(near + timedelta(1), 7)):
                runs = runs_from(candidates, partials, order)
                days = [day for run in runs for day in run if day]
                fits = (month in (None, day.month) and year in (None, day.year) for day in days)
                if len(runs) == 1 and any(fits):
                    return only_run(runs)
        if not month:
            month, year = in_titles.month_in(self._first_titles)
        named = in_titles.dates_in(titles, order, None)
        # Over a whole month's days, a date in another month is likely to be when it was agreed.
        firsts = [day for day in named if len(partials) < 20 or day.month == month]
        if len(runs := runs_from(firsts, partials, order)) == 1:
            return only_run(runs)
        if named and not partials[0].weekdays and texts[0].isdecimal() and 1 < int(texts[0]) < 12:
            raise unclear(several=True)  # Under one date, such numbers may be hours.
        if stated_year := None if year else in_titles.year_in([*titles, *self._first_titles]):
            try:
                return complete_dates(partials, month, stated_year, near, order)
            except UnclearDatesError:
                pass  # A year that stands apart from the month may be that of the form.
        return complete_dates(partials, month, year, near, order)

    def _from_weekdays(self, weekdays: list[int], titles: Titles) -> Run:
        """Put weekdays in the week that a title names, or else in the plan's first week."""
        first = self.first_of_week(weekdays[0], titles if self._previous else self._first_titles)
        self.is_week = first is None
        days = [first or self.week_of(self.near, weekdays[0])]
        for before, after in pairwise(weekdays):
            days.append(days[-1] + timedelta((after - before) % 7))
        return tuple(days)

    @staticmethod
    def week_of(day: date, weekday: int) -> date:
        """The last date with this weekday that is not after `day`."""
        return day - timedelta((day.weekday() - weekday) % 7)

    def first_of_week(self, weekday: int, titles: Titles) -> date | None:
        """The first date of a week that begins on `weekday`, if its titles date or number it."""
        is_first = not (self._previous or self._first_week)
        own = titles[: -len(self.names)] if titles is self._first_titles else titles
        numbered = in_titles.week_number_in(titles)
        named = [self.given] if self.given and is_first else []
        named = named or in_titles.dates_in(own[:6], self.order, self.near)
        named = named or in_titles.dates_in(titles[len(own) :][:-1], self.order, self.near)
        if named:
            ending = not self.given and any(words.mentions("ending", " ".join(t)) for t in own[:6])
            day = self._likeliest(named, (weekday - 1) % 7 if ending else weekday)
            first = (
                in_week(self.week_of(day, weekday), day - timedelta(6))
                if ending
                else self.week_of(day, weekday)
            )
            self._first_week = self._first_week or (numbered[0] if numbered else 1, first)
            return first
        return self.numbered_week(*numbered, weekday) if numbered else None

    def numbered_week(self, number: int, by_calendar: bool, weekday: int) -> date:
        """The first date of a numbered week, counted from the first week or by the calendar."""
        if self._first_week and number >= self._first_week[0]:
            return self._first_week[1] + timedelta(7 * (number - self._first_week[0]))
        if by_calendar or number > MOST_COUNTED_WEEKS or self._first_week:
            year = None if self._first_week else in_titles.year_in(self._first_titles)
            monday = in_titles.calendar_week(number, year, self.near)
            return monday + timedelta(weekday if weekday < 5 else weekday - 7)
        first = self.week_of(self.near, weekday) + timedelta(7 * (number - 1))
        by_year = self.numbered_week(number, True, weekday)
        if number > 1 and by_year != first and abs(by_year - self.near).days < 28:
            if number < 5 and by_year != self.week_of(self.near, weekday):
                raise unclear(several=True)  # In January it may count either way.
            first = by_year
        self._first_week = number, first
        return first

    def _likeliest(self, readings: list[date], weekday: int) -> date:
        """Of two readings of a title's date, the one on the right weekday or in the plan."""
        fitting = [day for day in readings if day.weekday() == weekday] or readings
        close = [day for day in fitting if -7 < (day - self.near).days < 28]
        if len(fitting := close or fitting) > 1:
            message = "the date above it could be day first or month first; say which"
            raise UnclearDatesError(message, "order")
        return fitting[0]

    def _whole_dates(self, band: Band, row: list[str]) -> Run:
        """Parse full dates. In doubt, take the order that gives successive days or the weekdays."""
        for text in row[band.columns[0] : band.columns[-1]]:
            if text[:1].isdigit() and not whole_date(text):
                message = f"the heading '{text}' is not a date such as 2026-11-02"
                raise UnclearDatesError(message, "cell")
        texts = [row[column] for column in band.columns]
        order = self.order or shown_order(texts)
        readings = (
            tuple(whole_date(text, tried) for text in texts)
            for tried in ([order] if order else ["dmy", "mdy"])
        )
        runs = {tuple(filter(None, run)) for run in readings if all(run)}
        if len(texts) > 2:
            runs = {run for run in runs if _are_close(run)} or runs
        if len(runs) != 1:
            raise UnclearDatesError(
                f"the heading '{texts[0]}' could be day first or month first; "
                "say which, or write 2026-11-02",
                "order",
            )
        return min(runs)


def _are_close(days: Sequence[date]) -> bool:
    return all(0 < (after - before).days <= 7 for before, after in pairwise(days))


def ask_about_dates(
    error: UnclearDatesError, sheet: Sheet, row: int, columns: Iterable[int], context: Context
) -> Fault:
    """Turn an error in a row of days into the question that settles it, if one does."""
    place = place_in(sheet, [row], columns)
    if error.about == "order":
        return about_notation(sheet, place, "dates", str(error), context.label)
    if error.about == "days":
        return about_days(sheet, place, str(error), context.label, str(context.start))
    return Fault(str(error), context.label, place.rows[0])
