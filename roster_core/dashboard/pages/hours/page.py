"""Who has worked and earned how much, in a period or in its year."""

from datetime import date

import streamlit as st

from roster_core.dashboard.components.header import page_header
from roster_core.dashboard.components.widgets import control, download, message
from roster_core.dashboard.pages.hours import accounts
from roster_core.dashboard.pages.hours.actual_times import actual_times
from roster_core.dashboard.pages.repair.desk import Desk, depot_desk, loaded_desk, send
from roster_core.dashboard.session.comparing import comparison
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.dashboard.session.state import memo
from roster_core.depot.commands.periods import ClosePeriod
from roster_core.depot.planning.hours import statement_between
from roster_core.depot.record.facts import PublishedPeriod
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import count, date_span
from roster_core.domain.hours.statement import Statement, statement_of
from roster_core.domain.plan.plan import Plan
from roster_core.files.writing.payroll import payroll_csv, payroll_workbook

TITLE = "Hours"
NEEDS_A_ROSTER = "To record actual times, publish this roster or load one under Check and repair."
IS_CLOSED = "This period is closed. Reopen it to change its actual times."


def hours_in_depot(opened: OpenDepot) -> None:
    period = opened.running_period()
    if period is None:
        period = opened.depot.periods[-1]
        message("note", "That period has no roster yet, so these are the latest one's hours.")
    year = period.first.year
    first, last = period.first, period.last
    if st.toggle(f"Show all of {year}", **control("whole year", False)):
        first, last = date(year, 1, 1), date(year, 12, 31)
    statement = statement_between(opened.depot, first, last)
    state = "closed" if period.closed else "open"
    is_period = (statement.first, statement.last) == (period.first, period.last)
    dates = date_span(statement.first, statement.last)
    desk = depot_desk(opened, period.first)
    with page_header(TITLE, opened.entry.name, dates, state if is_period else ""):
        _downloads(statement)
        if is_period:
            _close_button(opened, period, desk)
    _draw(statement, None if period.closed else desk, IS_CLOSED)


def hours(plan: Plan) -> None:
    """The page for a draft or a named plan: the loaded roster, or else the one that is solved."""
    try:
        desk = loaded_desk(plan)
    except InputError as error:
        message("error", "The loaded roster no longer fits the plan.", error.faults)
        return
    if (
        result := desk.checked if desk else comparison(plan, "deterministic").deterministic
    ) is None:
        return
    statement = memo(("statement", result.roster), lambda: statement_of(result.plan, result.roster))
    source = "the loaded roster" if desk else "the deterministic roster"
    with page_header(TITLE, plan.settings.name, date_span(statement.first, statement.last), source):
        _downloads(statement)
    _draw(statement, desk, NEEDS_A_ROSTER)


def _downloads(statement: Statement) -> None:
    name = f"payroll-{statement.first}-to-{statement.last}"
    download("Payroll workbook", f"{name}.xlsx", lambda: payroll_workbook(statement))
    download("CSV", f"{name}.csv", lambda: payroll_csv(statement))


def _close_button(opened: OpenDepot, period: PublishedPeriod, desk: Desk) -> None:
    if period.closed:
        if st.button("Reopen this period"):
            send(ClosePeriod(period.first, closed=False))
    elif st.button("Close this period", type="primary"):
        notes = ["Its roster and hours then stay as they are, until it is reopened."]
        if (days_left := (period.last - opened.today()).days) > 0:
            notes.append(f"It ends only in {count(days_left, 'day')}.")
        if gaps := desk.checked.periods[0].gaps:
            notes.append(f"Nobody is paid for {count(len(gaps), 'open duty')}.")
        opened.propose(ClosePeriod(period.first), tuple(notes))


def _draw(statement: Statement, desk: Desk | None, why_no_desk: str) -> None:
    """`desk` is the roster whose actual times may be changed, if there is one."""
    accounts.figures(statement)
    if warning := statement.contract_warning:
        message("warning", warning)
    accounts.charts(statement)
    tabs = st.tabs(["All drivers", "One driver's days", "Actual times", "Rules of pay"])
    with tabs[0]:
        accounts.all_drivers(statement)
    with tabs[1]:
        accounts.one_driver(statement)
    with tabs[2]:
        if desk:
            actual_times(desk)
        else:
            st.caption(why_no_desk)
    with tabs[3]:
        accounts.rules_of_pay()
