"""What can be done to the roster on the desk."""

from bisect import bisect_left
from dataclasses import replace
from datetime import date, timedelta

import streamlit as st

from roster_core.analysis import questions
from roster_core.analysis.cover import who_can_cover
from roster_core.dashboard import reports
from roster_core.dashboard.grid import period_for
from roster_core.dashboard.views import desk
from roster_core.dashboard.views.desk import Desk
from roster_core.dashboard.waiting import outcome_of
from roster_core.dashboard.widgets import message, table
from roster_core.dashboard.workspace import workspace
from roster_core.domain.errors import InputError
from roster_core.domain.evaluation import evaluate_revision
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


def _day(opened: Desk, label: str, key: str, first: int = 0, shown: int = 0) -> int:
    duties = period_for(opened.plan, "").duties
    days = [day for day in range(first, len(duties)) if duties[day]] or [first]
    return st.selectbox(
        label,
        days,
        min(bisect_left(days, shown), len(days) - 1),
        format_func=lambda day: short_date(opened.plan.date_of(day)),
        key=key,
        width=180,
    )


def _driver(opened: Desk, label: str, key: str, index: int = 0) -> str:
    names = list(opened.roster.lines)
    return st.selectbox(label, names, min(index, len(names) - 1), key=key, width=220)


def _requests_with(
    new: list[Request], driver: str, first: date, last: date, kinds: tuple[str, ...]
) -> list[Row]:
    """The plan's requests with new ones, less the driver's own of `kinds` on those days."""
    plan, kept = workspace().plan, []
    assert plan is not None
    for old in plan.requests:
        until = old.until or old.date
        if old.driver == driver and old.kind in kinds and old.date <= last and until >= first:
            spans = [(old.date, first - timedelta(1)), (last + timedelta(1), until)]
            kept += [replace(old, date=a, until=b) for a, b in spans if a <= b]
        else:
            kept.append(old)
    return [write_row(schema.REQUESTS, each) for each in (*kept, *new)]


def _edit(opened: Desk) -> None:
    roster = opened.roster
    with st.container(horizontal=True):
        driver, day = _driver(opened, "Driver", "edit-driver"), _day(opened, "Day", "edit-day")
    own, when = roster.lines[driver][day], opened.plan.date_of(day)
    period = period_for(opened.plan, "")
    pinned = (driver, day) in period.bound and (driver, day) not in period.leave
    state = f" The cell is pinned to {period.bound[driver, day] or 'a day off'}." if pinned else ""
    st.text(f"{driver} has {own or 'the day off'} on {short_date(when)}.{state}")
    give, swap, pin = st.columns(3, border=True)
    with give:
        duties = ["", *period.duties[day]]
        shown = duties.index(own) if own and own in duties else 0
        duty = st.selectbox(
            "Duty",
            duties,
            shown,
            lambda name: name or "Day off",
            key=f"edit-duty-{driver}-{day}-{own}",
        )
        if st.button("Give it to the driver", disabled=duty == (own or "")):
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
        label = "Unpin this cell" if pinned else "Pin this cell"
        if st.button(label, disabled=(driver, day) in period.leave):
            new = [] if pinned else [Request(driver, when, "pin" if own else "off", duty=own or "")]
            desk.edit(roster, _requests_with(new, driver, when, when, ("pin", "off")))
            st.rerun()
        st.button("Solve around my pins", on_click=_propose, args=(opened, None, None))
        st.caption("This proposes a whole new roster. Pins are requests, listed under Data entry.")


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
    roster, period, new = opened.roster, period_for(opened.plan, ""), []
    for day in range(first, last + 1):
        duty = period.duties[day].get(roster.lines[driver][day] or "")
        # A day that is already reported keeps its credit.
        if period.bound.get((driver, day), "") is not None:
            minutes = duty.minutes if duty and paid else None
            new.append(
                Request(
                    driver, opened.plan.date_of(day), "leave" if minutes else "off", minutes=minutes
                )
            )
        roster = roster.with_cell(driver, day, None)
    start, end = opened.plan.date_of(first), opened.plan.date_of(last)
    desk.edit(roster, _requests_with(new, driver, start, end, ("pin",)))
    st.session_state["latest-absence"] = first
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
    today = (date.today() - opened.plan.settings.start).days
    usual = st.session_state.get(
        "latest-absence", today if 0 <= today < opened.plan.settings.cycle_days else 0
    )
    start = opened.plan.date_of(_day(opened, "Change nothing before", "revise-from", shown=usual))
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
        (report,) = evaluate_revision(opened.plan, opened.roster, result.roster, 0).periods
        before, what = (
            opened.checked.periods[0].measures.spread,
            count(report.changeovers, "changed cell"),
        )
        if not report.changes and result.status != "incomplete":
            st.markdown("Nothing needs to change.")
            return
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
