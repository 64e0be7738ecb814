"""What can be done to the roster on the desk."""

from datetime import date, timedelta

import streamlit as st

from roster_core.analysis import questions
from roster_core.analysis.cover import who_can_cover
from roster_core.dashboard import reports
from roster_core.dashboard.grid import period_for
from roster_core.dashboard.views import desk
from roster_core.dashboard.views.desk import Desk
from roster_core.dashboard.views.editors import request_row
from roster_core.dashboard.waiting import outcome_of
from roster_core.dashboard.widgets import message, table
from roster_core.dashboard.workspace import workspace
from roster_core.domain.errors import InputError
from roster_core.domain.plan import Request
from roster_core.domain.result import Result
from roster_core.domain.words import count, duration, short_date
from roster_core.files import schema
from roster_core.files.results import change_messages
from roster_core.files.tables import Row, write_row


def desk_tools(opened: Desk) -> None:
    tools = {
        "Edit": _edit,
        "Report an absence": _absence,
        "Who can cover?": _cover,
        "Repair or improve": _revise,
    }
    for tab, tool in zip(
        st.tabs(list(tools), key="desk-tabs", on_change="rerun"), tools.values(), strict=True
    ):
        with tab:
            try:
                if tab.open:
                    tool(opened)
            except InputError as error:
                message("error", "Nothing was changed.", error.faults)
    _proposal(opened)


def _day(opened: Desk, label: str, key: str, first: int = 0) -> int:
    days = range(first, opened.plan.settings.cycle_days)
    return st.selectbox(
        label,
        days,
        format_func=lambda day: short_date(opened.plan.date_of(day)),
        key=key,
        width=180,
    )


def _driver(opened: Desk, label: str, key: str, index: int = 0) -> str:
    names = list(opened.roster.lines)
    return st.selectbox(label, names, min(index, len(names) - 1), key=key, width=220)


def _requests_with(
    opened: Desk, new: Request | None, driver: str, first: date, last: date
) -> list[Row]:
    """The plan's requests, less the driver's pins on those days, and with a new one."""
    rows = []
    for old in opened.plan.requests:
        spans = [(old.date, old.until or old.date)]
        if old.driver == driver and old.kind == "pin" and old.date <= last and spans[0][1] >= first:
            spans = [(old.date, first - timedelta(1)), (last + timedelta(1), spans[0][1])]
            rows += [request_row(driver, a, b, "pin", old.duty) for a, b in spans if a <= b]
        else:
            rows.append(write_row(schema.REQUESTS, old))
    return [*rows, write_row(schema.REQUESTS, new)] if new else rows


def _edit(opened: Desk) -> None:
    roster = opened.roster
    with st.container(horizontal=True):
        driver, day = _driver(opened, "Driver", "edit-driver"), _day(opened, "Day", "edit-day")
    own, when = roster.lines[driver][day], opened.plan.date_of(day)
    period = period_for(opened.plan, "")
    pinned = period.bound.get((driver, day))
    st.text(
        f"{driver} has {own or 'the day off'} on {short_date(when)}."
        + f" The cell is pinned to {pinned}." * bool(pinned)
    )
    give, swap, pin = st.columns(3, border=True)
    with give:
        duty = st.selectbox(
            "Duty",
            ["", *period.duties[day]],
            format_func=lambda name: name or "Day off",
            key="edit-duty",
        )
        if st.button("Give it to the driver"):
            desk.edit(
                roster.given(day, duty, driver) if duty else roster.with_cell(driver, day, None)
            )
            st.rerun()
    with swap:
        other, last = (
            _driver(opened, "Swap with", "edit-other", 1),
            _day(opened, "Until", f"edit-until-{day}", day),
        )
        if st.button("Swap their duties"):
            desk.edit(roster.swapped(driver, other, range(day, last + 1)))
            st.rerun()
    with pin:
        if st.button("Unpin this cell" if pinned else "Pin this cell"):
            request = (
                None if pinned else Request(driver, when, "pin" if own else "off", duty=own or "")
            )
            desk.edit(roster, _requests_with(opened, request, driver, when, when))
            st.rerun()
        st.button("Solve around my pins", on_click=_propose, args=(opened, None, None))
        st.caption("Pins are requests in the plan, listed under Data entry.")


def _absence(opened: Desk) -> None:
    with st.container(horizontal=True):
        driver = _driver(opened, "Absent driver", "absent")
        first = _day(opened, "First day away", "absent-from")
        last = _day(opened, "Last day away", f"absent-until-{first}", first)
    paid = st.toggle(
        "Count the missed duties as worked",
        True,
        help="Otherwise the driver falls behind their fair share.",
    )
    with st.container(horizontal=True):
        repair, record = (
            st.button("Report it and repair", type="primary"),
            st.button("Only report it"),
        )
    if not (repair or record):
        return
    roster, period, days = opened.roster, period_for(opened.plan, ""), range(first, last + 1)
    missed = sum(
        duty.minutes
        for day in days
        if (duty := period.duties[day].get(roster.lines[driver][day] or ""))
    )
    start, end = opened.plan.date_of(first), opened.plan.date_of(last)
    minutes = round(missed / len(days)) if paid else None
    request = Request(driver, start, "leave" if paid else "off", end, minutes=minutes)
    for day in days:
        roster = roster.with_cell(driver, day, None)
    desk.edit(roster, _requests_with(opened, request, driver, start, end))
    if repair and (plan := workspace().plan):
        _propose(desk.open_desk(plan) or opened, start, None)
    st.rerun()


def _cover(opened: Desk) -> None:
    gaps = opened.checked.periods[0].uncovered
    if not gaps:
        st.markdown(
            "No duty is open. Report an absence, or give a driver the day off, to open one."
        )
        return
    gap = st.selectbox(
        "Open duty", gaps[:500], format_func=lambda each: f"{each.duty} on {short_date(each.date)}"
    )
    offers = workspace().memo(
        ("cover", opened.key, gap), lambda: who_can_cover(opened.plan, opened.roster, *gap)
    )
    day, able = (
        (gap.date - opened.plan.settings.start).days,
        [each for each in offers if not each.obstacle],
    )
    if able:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            taker = st.selectbox(
                "Drivers who may take it, the evenest first",
                [each.driver for each in able],
                width=320,
            )
            st.button(
                "Give it to this driver",
                type="primary",
                on_click=desk.edit,
                args=(opened.roster.given(day, gap.duty, taker),),
            )
    else:
        st.markdown("Nobody can take it directly.")
        st.button(
            "Find the shortest chain of swaps",
            type="primary",
            on_click=_propose,
            args=(opened, gaps[0].date, None),
        )
    rows = [
        [
            o.driver,
            o.obstacle or "may take it",
            *((None, None) if o.obstacle else (round(o.spread), round(o.sum_of_squares))),
        ]
        for o in offers
    ]
    table(rows, ["Driver", "Can they?", "Spread after, minutes", "Unevenness after, minutes²"])


def _revise(opened: Desk) -> None:
    start = opened.plan.date_of(_day(opened, "Change nothing before", "revise-from"))
    repair, improve = st.columns(2, border=True)
    with repair:
        st.markdown("Cover everything within the rules, with the fewest changed cells.")
        st.button("Repair", on_click=_propose, args=(opened, start, None))
    with improve:
        most = st.number_input("Make it more even with at most this many changes", 2, 1000, 10)
        st.button("Improve", on_click=_propose, args=(opened, start, most))


def _propose(opened: Desk, start: date | None, most: int | None) -> None:
    """A proposal is for one roster and plan, and lapses with the next edit."""
    st.session_state["proposal"] = ((opened.key, workspace().fingerprint), start, most)


def _proposal(opened: Desk) -> None:
    subject, start, most = st.session_state.get("proposal", (None, None, None))
    if subject != (opened.key, workspace().fingerprint):
        return
    result: Result | None
    if start is None:
        result = outcome_of(
            f"proposal {list(opened.roster.lines)}", questions.deterministic, opened.plan
        )
    else:
        question = f"proposal {opened.key} {start} {most}"
        result = outcome_of(question, questions.revision, opened.plan, opened.roster, start, most)
    if result is None:
        return
    with st.container(border=True):
        report, before = result.periods[0], opened.checked.periods[0].measures.spread
        what = "A new roster" if start is None else count(report.changeovers, "changed cell")
        st.markdown(
            f"**Proposal.** {what}; the spread goes from {duration(before)} to "
            f"{duration(report.measures.spread)}."
        )
        reports.trouble(result)
        if own := [note for note in result.notices if note not in opened.checked.notices]:
            message("note", "Notes", own)
        if report.changes:
            st.code(change_messages(report), language=None, height=200)
        with st.container(horizontal=True):
            if st.button("Accept the proposal", type="primary"):
                del st.session_state["proposal"]
                desk.edit(result.roster)
                st.rerun()
            st.button("Discard it", on_click=st.session_state.pop, args=("proposal", None))
