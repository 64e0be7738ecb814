"""The drivers-by-dates grid, and plain tables in the same look."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from html import escape
from itertools import product

import streamlit as st

from roster_core.dashboard.components.widgets import literal
from roster_core.domain.calendar.frames import Cell, frame_of
from roster_core.domain.calendar.periods import Period, period_of
from roster_core.domain.formatting import SATURDAY, WEEKDAYS, clock
from roster_core.domain.plan.duties import Duty
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.evaluation import PeriodReport
from roster_core.domain.rota.evaluation import RotaReport
from roster_core.files.text import fold

# Up to this many drivers need no search box.
FEW_DRIVERS = 16
# More rows than a small depot has are shown in pages, which the browser draws much sooner.
ROWS_AT_ONCE, ROWS_PER_PAGE = 50, 25
LETTERS_IN_A_CELL = 4
_SIGNS = {"": "", "changed": "<sup>●</sup>", "broken": "<sup>⚠</sup>"}


def pick_drivers(names: Sequence[str], key: str) -> list[str]:
    """Return the drivers to show. A long list gets a search box, and is shown a page at a time."""
    if len(names) <= FEW_DRIVERS:
        return list(names)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = st.text_input(
            "Find a driver", key=f"find-{key}", placeholder="Part of a name", width=260
        )
        found = [name for name in names if fold(wanted) in fold(name)] if wanted else list(names)
        shown = _page_of(found, "Drivers shown", key)
    if not found:
        st.caption("No driver has that in their name.")
    return shown


def _page_of(rows: list[str], label: str, key: str) -> list[str]:
    """Return all the rows if they are few, and otherwise the page that the visitor selects."""
    if len(rows) <= ROWS_AT_ONCE:
        return rows
    first = st.selectbox(
        label,
        range(0, len(rows), ROWS_PER_PAGE),
        format_func=lambda n: f"{n + 1} to {min(len(rows), n + ROWS_PER_PAGE)} of {len(rows):,}",
        key=f"page-{key}",
        width=220,
    )
    return rows[first : first + ROWS_PER_PAGE]


def roster_grid(
    plan: Plan,
    report: PeriodReport,
    drivers: Sequence[str],
    marked: Collection[Cell] | None = None,
    editing_on: date | None = None,
) -> None:
    """Draw one cycle of a roster. Its changed cells are marked, unless `marked` names others.

    With `editing_on`, which is today's date, its cells can be chosen through `clicks.clicked_in`.
    """
    stacked_grid(plan, {"": report}, drivers, marked, editing_on)


def stacked_grid(
    plan: Plan,
    reports: Mapping[str, PeriodReport],
    drivers: Sequence[str],
    marked: Collection[Cell] | None,
    editing_on: date | None = None,
) -> None:
    """Draw several rosters of one period in one grid, with a row for each driver and roster.

    `reports` maps a label to each roster. The first supplies the dates.
    """
    period = period_of(plan, next(iter(reports.values())).scenario)
    states, broken, prefix = {}, set[Cell](), shared_prefix(plan)
    for label, report in reports.items():
        changed = period.cells_of(report.changes) if marked is None else marked
        faulty = period.cells_of(report.violations)
        states[label] = dict.fromkeys(changed, "changed") | dict.fromkeys(faulty, "broken")
        broken |= faulty
    running = {day for day, duties in enumerate(period.duties) if duties}
    # Only a roster of weekends is shown without its other days.
    if len({period.weekdays[day] for day in running}) > 2:
        running = set(range(period.days))
    days = sorted(running | {day for _, day in broken})
    heading_cells = "".join(
        _heading(period.date_of(day), day == days[0], editing_on) for day in days
    )
    rows = []
    for driver, (label, report) in product(drivers, reports.items()):
        if (line := report.roster.lines.get(driver)) is None:
            continue
        row_period, row_states = period_of(plan, report.scenario), states[label]
        cells = "".join(
            _cell(row_period, (driver, day), line[day], row_states.get((driver, day), ""), prefix)
            for day in days
        )
        distance = round(report.distances[driver])
        total = f"<td>{clock(report.worked[driver])}<small>{distance:+,} min</small></td>"
        name = f"{escape(driver)}<small>{escape(label)}</small>"
        rows.append(
            f'<tr data-driver="{escape(driver)}"><th scope="row">{name}</th>{total}{cells}</tr>'
        )
    # A month is squeezed to the page's width; anything longer scrolls sideways.
    css_class = "turnus-month" if 14 < len(days) <= 35 else "turnus-long" if len(days) > 35 else ""
    html_table(
        f"<th>Driver</th><th>Worked<small>± share</small></th>{heading_cells}",
        rows,
        css_class,
        is_editable=editing_on is not None,
    )


def _heading(when: date, first: bool, today: date | None) -> str:
    """The HTML heading of a date. The month is named in the first column and on each 1st."""
    month = f"{when:%b}" if first or when.day == 1 else "&nbsp;"
    css_class = "weekend" if when.weekday() >= SATURDAY else ""
    if when == today:
        css_class, month = "today", "today"
    text = f"<small>{month}</small>{when.day}<small>{when:%a}</small>"
    return f'<th scope="col" class="{css_class}" data-date="{when}">{text}</th>'


def shared_prefix(plan: Plan) -> str:
    """What all duties' names begin with, if leaving it out helps long names to fit their cells.

    It ends with a separator, as `OF-` does in `OF-M7-201`, and is never a whole name.
    """
    names = list({name for duties in period_of(plan).duties for name in duties})
    if max(map(len, names), default=0) <= LETTERS_IN_A_CELL:
        return ""
    prefixes = [names[0][: separator.end()] for separator in re.finditer("[-/_ .:]", names[0])]
    shared = (
        prefix
        for prefix in reversed(prefixes)
        if all(name.startswith(prefix) and name != prefix for name in names)
    )
    return next(shared, "")


def _cell(period: Period, cell: Cell, name: str | None, state: str, prefix: str) -> str:
    """The HTML for one driver's day: their duty, their absence, or a dash for rest."""
    duty = period.duties[cell[1]].get(name or "")
    absence = "" if name else period.absence(cell)
    text = (name or "").removeprefix(prefix) or absence or ("" if cell in period.away else "–")
    return _duty_cell(text, duty, state, absence)


def _duty_cell(text: str, duty: Duty | None, state: str, absence: str = "") -> str:
    """A cell coloured by the duty's part of the day. `state` is changed, broken or empty."""
    start = f"<small>{clock(duty.start)}</small>" if duty and duty.start is not None else ""
    # A duty that is named after its clock times already shows its start.
    if duty and text.startswith(clock(duty.start)):
        start = ""
    css_class = duty.part_of_day if duty else absence or "rest"
    name = escape(text).replace("/", "/<wbr>")
    return f'<td class="{css_class} {state}">{_SIGNS[state]}{name}{start}</td>'


def rota_grid(report: RotaReport, holders: Mapping[int | None, str], key: str) -> None:
    """Draw a rota's lines with their hours. `holders` names each line's driver in week one."""
    rota, broken = report.rota, {(fault.line, fault.weekday) for fault in report.faults}
    days = [WEEKDAYS[day] for day in rota.weekdays]
    rows = []
    for label, names, duties, minutes in zip(
        rota.labels, rota.lines, report.duties, report.minutes, strict=True
    ):
        cells = "".join(
            _duty_cell(name or "–", duty, "broken" if (label, day) in broken else "")
            for day, name, duty in zip(days, names, duties, strict=True)
        )
        line = f"{label}<small>{escape(holders.get(label, ''))}</small>"
        rows.append(f'<tr><th scope="row">{line}</th>{cells}<td>{clock(minutes)}</td></tr>')
    heading_cells = "".join(f'<th scope="col">{text}</th>' for text in ("Line", *days, "Hours"))
    html_table(heading_cells, _page_of(rows, "Lines shown", key), "turnus-rota")


def fits_side_by_side(plan: Plan, rosters: int) -> bool:
    """Whether the grids are narrow enough, with two working days at most, to share a row."""
    return rosters <= 6 and sum(map(bool, period_of(plan).duties)) <= 2


def grid_legend(plan: Plan, marks: str = "") -> None:
    """Explain the grid's colours and totals, after the caller's own sentence in `marks`."""
    parts = []
    if any(row.start is not None for row in plan.duties):
        parts.append("Yellow starts before 08:00, green before 13:00, blue later; – is rest.")
    if prefix := shared_prefix(plan):
        parts.append(f"The cells leave out “{literal(prefix)}”, with which every duty begins.")
    frames = [frame_of(plan, scenario) for scenario in (False, True)]
    if plan.credits_minutes or frames[1].earlier_cycles:
        parts.append("The distance from the fair share also counts leave and earlier minutes.")
    if any(frame.repeats > 1 for frame in frames):
        parts.append("One cycle is shown; it repeats through its period.")
    if text := " ".join([marks, *parts]).strip():
        st.caption(text)


def plain_table(
    headings: Sequence[str], rows: Sequence[Sequence[object]], css_class: str = "turnus-plain"
) -> None:
    """A small table that is read rather than searched."""
    heading_cells = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in headings)
    body = [
        f'<tr><th scope="row">{escape(str(first))}</th>'
        + "".join(f"<td>{escape(str(cell))}</td>" for cell in rest)
        + "</tr>"
        for first, *rest in rows
    ]
    html_table(heading_cells, body, css_class)


def html_table(
    heading_cells: str, rows: Sequence[str], css_class: str = "", is_editable: bool = False
) -> None:
    """Draw a table from cells and rows of HTML, in which users' text is already escaped."""
    label = "The roster. Press Enter on a cell to change it."
    role = f' role="grid" aria-label="{label}"' if is_editable else ""
    head = f"<thead><tr>{heading_cells}</tr></thead>"
    content = f"<table{role}>{head}<tbody>{''.join(rows)}</tbody></table>"
    st.html(f'<div class="turnus-grid {css_class}" tabindex="0">{content}</div>')
