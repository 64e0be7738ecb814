"""The drivers-by-dates grid, and plain tables in the same look."""

from collections.abc import Collection, Sequence
from html import escape

import streamlit as st

from roster_core.dashboard.workspace import workspace
from roster_core.domain.evaluation import PeriodReport
from roster_core.domain.periods import Cell, Period, period_of
from roster_core.domain.plan import Plan
from roster_core.domain.words import clock, duration, short_date
from roster_core.files.text import fold

FEW_DRIVERS = 16
ROWS_PER_PAGE = 50


def period_for(plan: Plan, scenario: str) -> Period:
    key = ("period", scenario, plan.settings.weeks, len(plan.crew), plan.requests)
    return workspace().memo(key, lambda: period_of(plan, scenario))


def pick_drivers(names: Sequence[str], key: str) -> list[str]:
    """All of a few drivers; of many, a page of those that match a search."""
    if len(names) <= FEW_DRIVERS:
        return list(names)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = st.text_input(
            "Find a driver", key=f"find-{key}", placeholder="Part of a name", width=260
        )
        found = [name for name in names if fold(wanted) in fold(name)] if wanted else list(names)
        first = 0
        if len(found) > ROWS_PER_PAGE:
            first = st.selectbox(
                "Drivers shown",
                range(0, len(found), ROWS_PER_PAGE),
                format_func=lambda n: (
                    f"{n + 1} to {min(len(found), n + ROWS_PER_PAGE)} of {len(found):,}"
                ),
                key=f"page-{key}",
                width=220,
            )
    if not found:
        st.caption("No driver has that in their name.")
    return found[first : first + ROWS_PER_PAGE]


def changed_cells(period: Period, report: PeriodReport) -> set[Cell]:
    return {(change.driver, (change.date - period.start).days) for change in report.changes}


def roster_grid(
    plan: Plan, report: PeriodReport, drivers: Sequence[str], marked: Collection[Cell] | None = None
) -> None:
    """One cycle. Changed cells are marked, unless `marked` names others."""
    period = period_for(plan, report.scenario)
    marked = changed_cells(period, report) if marked is None else marked
    length = len(period.duties)
    broken = {(v.driver, (v.date - period.start).days % length) for v in report.violations}
    days = [
        day for day in range(length) if period.duties[day] or any(cell[1] == day for cell in broken)
    ]
    heads = "".join(
        f'<th scope="col">{short_date(period.date_of(day)).replace(" ", "<small>", 1)}</small></th>'
        for day in days
    )
    rows = []
    for driver in drivers:
        cells = []
        for day in days:
            name = report.roster.lines[driver][day]
            duty, cell = period.duties[day].get(name or ""), (driver, day)
            look = duty.part_of_day if duty else "rest"
            text = escape(name or ("leave" if cell in period.leave else "–"))
            if cell in broken or cell in marked:
                sign, state = ("⚠", "broken") if cell in broken else ("●", "changed")
                look, text = f"{look} {state}", f"{sign} {text}"
            start = f"<small>{clock(duty.start)}</small>" if duty and duty.start is not None else ""
            cells.append(f'<td class="{look}">{text}{start}</td>')
        distance = round(report.totals[driver] - report.fair_shares[driver])
        total = f"<td>{duration(report.totals[driver])}<small>{distance:+,} min</small></td>"
        rows.append(f'<tr><th scope="row">{escape(driver)}</th>{total}{"".join(cells)}</tr>')
    _show(f"<th>Driver</th><th>Total<small>from fair share</small></th>{heads}", rows)


def grid_legend(plan: Plan, marks: str = "") -> None:
    timed = any(row.start is not None for row in plan.duties)
    parts = ["Yellow starts before 08:00, green before 13:00, blue later; – is rest."] * timed
    if plan.settings.repeats > 1 or plan.settings.upcoming_repeats > 1:
        parts.append("One cycle is shown; it repeats through its period.")
    if text := " ".join([marks, *parts]).strip():
        st.caption(text)


def plain_table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """A small table that is read rather than searched."""
    heads = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in headings)
    body = [
        f'<tr><th scope="row">{escape(str(first))}</th>'
        + "".join(f"<td>{escape(str(cell))}</td>" for cell in rest)
        + "</tr>"
        for first, *rest in rows
    ]
    _show(heads, body, "turnus-plain")


def _show(heads: str, rows: Sequence[str], look: str = "") -> None:
    content = f"<table><thead><tr>{heads}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
    st.html(f'<div class="turnus-grid {look}" tabindex="0">{content}</div>')
