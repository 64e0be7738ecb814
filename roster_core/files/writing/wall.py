"""A workbook to print and pin on the wall."""

import io
import re
from collections import defaultdict
from math import ceil
from typing import Any

from roster_core.domain.duties import Duty
from roster_core.domain.evaluation import PeriodReport
from roster_core.domain.frames import frame_of
from roster_core.domain.periods import period_of
from roster_core.domain.result import Result
from roster_core.domain.words import clock
from roster_core.files.cells import say_weekdays
from roster_core.files.text import unique
from roster_core.files.writing.formats import new_workbook
from roster_core.files.writing.results import hours_rows

_FILLS = {"early": "#FFF2C6", "middle": "#DFF0DC", "late": "#D8E4F8", "untimed": "#FFFFFF"}
DAYS_PER_PAGE = 14
A4 = 9


def wall_workbook(result: Result) -> bytes:
    stream = io.BytesIO()
    with new_workbook(stream) as book:
        taken = set[str]()
        for report in result.periods:
            later = "Later, if" if frame_of(result.plan, True).first_day else "If"
            name = f"{later} {report.scenario}" if report.scenario else "Roster"
            _grid(book, _sheet_name(name, taken), result, report)
        _duties(book, result)
        _hours(book, result)
        _totals(book, result)
        _changes(book, result)
    return stream.getvalue()


def _sheet_name(wanted: str, taken: set[str]) -> str:
    """Excel allows 31 characters, none of a few signs, and no name twice."""
    return unique(re.sub(r"[\[\]:*?/\\']", "_", wanted)[:27], taken)


def _page(book: Any, name: str, title: str) -> Any:
    sheet = book.add_worksheet(name)
    sheet.set_paper(A4)
    sheet.set_landscape()
    sheet.set_margins(0.4, 0.4, 0.7, 0.6)
    sheet.set_header("&L&B" + title[:100].replace("&", "&&"))
    sheet.set_footer("&RPage &P of &N")
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    sheet.fit_to_pages(1, 0)
    return sheet


def _grid(book: Any, name: str, result: Result, report: PeriodReport) -> None:
    period = period_of(result.plan, report.scenario)
    dates = period.dates
    cell = {"border": 1, "border_color": "#999999", "align": "center"}
    title = f"Roster, {dates[0]:%d %b %Y} to {dates[-1]:%d %b %Y}"
    title += f", scenario {report.scenario}" if report.scenario else ""
    sheet = _page(book, name, title + ("" if report.sound else " (INCOMPLETE OR BREAKS A RULE)"))
    sheet.set_footer("&LYellow: early. Green: middle. Blue: late. Bold: changed.&RPage &P of &N")
    heading = book.add_format(
        {**cell, "bold": True, "num_format": "ddd d mmm", "bg_color": "#EEEEEE"}
    )
    styles = {
        (kind, bold): book.add_format({**cell, "bg_color": fill, "bold": bold})
        for kind, fill in _FILLS.items()
        for bold in (False, True)
    }
    names = book.add_format({**cell, "bold": True, "align": "left"})
    changed = period.cells_of(report.changes)
    sheet.write_row(0, 0, ["Driver", *dates], heading)
    for row, (driver, line) in enumerate(report.roster.lines.items(), 1):
        sheet.write_string(row, 0, driver, names)
        for column, own in enumerate(line * period.repeats):
            day = column % len(line)
            duty = period.duties[day].get(own or "")
            style = styles[duty.part_of_day if duty else "untimed", (driver, day) in changed]
            rest = period.absence((driver, day)) or "–"
            sheet.write_string(row, column + 1, own or rest, style)
    longest = max((len(name) for day in period.duties for name in day), default=0)
    sheet.set_column(0, 0, min(40, 3 + max(map(len, report.roster.lines))))
    shown = []
    for column in range(len(dates)):
        runs = bool(period.duties[column % len(period.duties)])
        sheet.set_column(
            column + 1, column + 1, max(11, min(30, longest + 2)), None, {"hidden": not runs}
        )
        if runs:
            shown.append(column + 1)
    sheet.fit_to_pages(ceil(len(shown) / DAYS_PER_PAGE), 0)
    sheet.set_v_pagebreaks(shown[DAYS_PER_PAGE::DAYS_PER_PAGE])


def _table(
    book: Any, name: str, headings: list[str], rows: list[list[object]], formats: list[str]
) -> None:
    sheet = _page(book, name, name)
    sheet.write_row(0, 0, headings, book.add_format({"bold": True, "bottom": 1, "text_wrap": True}))
    for column, code in enumerate(formats):
        style = book.add_format({"num_format": code, "align": "left"})
        sheet.set_column(column, column, 23, style)
        sheet.write_column(1, column, [row[column] for row in rows], style)


def _duties(book: Any, result: Result) -> None:
    """The key to the grid's names, at the planned times."""
    days: dict[Duty, set[int]] = defaultdict(set)
    period = period_of(result.plan)
    for weekday, duties in zip(period.weekdays, period.duties, strict=True):
        for duty in duties.values():
            days[duty].add(weekday)
    rows: list[list[object]] = [
        [duty.name, say_weekdays(frozenset(on)), *map(clock, (duty.start, duty.end, duty.minutes))]
        for duty, on in days.items()
    ]
    _table(book, "Duties", ["Duty", "Days", "Start", "End", "Working time"], rows, ["@"] * 5)


def _hours(book: Any, result: Result) -> None:
    """The time account. Excel cannot show a negative time, so every time is text."""
    headings, *rows = hours_rows(result)
    texts = [[driver, duties, *map(clock, minutes)] for driver, duties, *minutes in rows]
    titles = [heading.replace("_", " ").capitalize() for heading in headings]
    _table(book, "Hours", titles, texts, ["@", "0", *["@"] * 6])


def _totals(book: Any, result: Result) -> None:
    labels = [report.scenario or "Current" for report in result.periods]
    headings = [
        f"{label}: {what}"
        for label in labels
        for what in ("hours worked", "minutes from fair share")
    ]
    rows: list[list[object]] = [[driver] for driver in result.roster.lines]
    for report in result.periods:
        repeats = period_of(result.plan, report.scenario).repeats
        for row, driver in zip(rows, result.roster.lines, strict=True):
            row += [repeats * report.worked[driver] / 60, round(report.distances[driver])]
    _table(book, "Totals", ["Driver", *headings], rows, ["@", *["0.00", "+0;-0;0"] * len(labels)])


def _changes(book: Any, result: Result) -> None:
    rows: list[list[object]] = [
        [
            report.scenario or "Current",
            c.driver,
            c.date,
            c.before or "day off",
            c.after or "day off",
            c.forced_by,
        ]
        for report in result.periods
        for c in report.changes
    ]
    headings = ["Scenario", "Driver", "Date", "From", "To", "Forced by"]
    _table(book, "Changeovers", headings, rows, ["@", "@", "ddd d mmm yyyy", "@", "@", "@"])
