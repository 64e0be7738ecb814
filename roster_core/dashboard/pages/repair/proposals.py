"""Asking Turnus for a revised roster, which the manager accepts or discards."""

from dataclasses import replace

import streamlit as st

from roster_core.analysis.repair import UNROLLED
from roster_core.dashboard.components import reports
from roster_core.dashboard.components.widgets import message
from roster_core.dashboard.pages.repair.desk import Desk, loaded_trial, send
from roster_core.dashboard.pages.repair.pickers import pick_date
from roster_core.dashboard.server import tasks
from roster_core.dashboard.session.open_depot import OpenDepot, open_depot
from roster_core.dashboard.session.open_plan import Question
from roster_core.dashboard.session.state import open_plan
from roster_core.dashboard.session.waiting import Task, ask, begin
from roster_core.dashboard.session.workspace import digest
from roster_core.depot.commands.periods import Publish
from roster_core.depot.cover import RepairQuestion, for_worker
from roster_core.depot.planning.to_plan import first_day_to_plan
from roster_core.depot.planning.views import View, view_of, view_on
from roster_core.depot.trial import reassignment
from roster_core.domain.formatting import count, duration
from roster_core.domain.roster.evaluation import cells_changed
from roster_core.domain.roster.result import Result

LATEST_ABSENCE = "latest absence"


def revise_tool(desk: Desk) -> None:
    latest = st.session_state.get(LATEST_ABSENCE)
    shown = latest if latest and desk.first <= latest <= desk.last else None
    start = pick_date(desk, "Change nothing before", "revise-from", shown=shown)
    repair, improve, anew = st.columns(3, border=True)
    with repair:
        st.markdown("Cover everything within the rules, with the fewest changed cells.")
        if st.button("Repair"):
            ask_for(RepairQuestion(start, desk.last))
    with improve:
        most = st.number_input("Make it more even with at most this many changes", 2, 1000, 10)
        if st.button("Improve"):
            ask_for(RepairQuestion(start, desk.last, most_changes=most))
    with anew:
        st.markdown("Propose a new roster for the days to come, which keeps only the pinned cells.")
        st.button("Solve around my pins", on_click=ask_for, args=("solve again",))


def ask_for(question: Question) -> None:
    """The question lapses with the visitor's next command. After anyone else's it is asked again.

    In a depot, its cause and the repair make one edition. Elsewhere the cause takes effect at once.
    """
    if opened := open_depot():
        opened.asked_at = opened.now()
    elif question != "solve again" and question.cause:
        send(question.cause)
    open_plan().question = question
    if question != "solve again":
        # The worker need not wait while the page checks and draws the roster.
        begin(_repair_task(question))


def _repair_task(question: RepairQuestion) -> Task:
    if opened := open_depot():
        name = f"proposal {opened.entry.id} {opened.edition} {question} {opened.asked_at}"
        arguments = for_worker(opened.depot, question), question, opened.asked_at
        return Task(name, tasks.cover, arguments, view_on(opened.depot, question.first).plan)
    plan, roster = loaded_trial()
    name = f"proposal {digest(roster.lines)} {question.first} {question.most_changes}"
    return Task(name, tasks.revision, (plan, roster, question.first, question.most_changes))


def show_proposal(desk: Desk) -> None:
    """Show the wait for the engines' answer, and then offer it."""
    if not (question := open_plan().question):
        return
    opened = open_depot()
    if question == "solve again":
        rest = _rest_of_period(opened, desk) if opened else None
        if opened and not rest:
            opened.question = None
            message("note", "No day of this period is left to plan.")
            return
        plan = rest.plan if rest else desk.plan
        name = f"proposal {desk.version if opened else list(desk.roster.lines)} {plan.dates}"
        answer, _ = ask(Task(name, tasks.deterministic, (plan,), plan))
    else:
        # A repair is mostly done before the page could be drawn twice.
        answer, _ = ask(_repair_task(question), wait=0.1 if question.most_changes else 1.5)
    if answer is None:
        st.button("Discard it", on_click=_discard)
    elif opened is None:
        with st.container(border=True, key="proposal"):
            _offer(desk, answer)
    elif isinstance(answer, Result):
        _propose_roster(opened, desk, answer)
    else:
        opened.question = None
        opened.propose(answer.command, answer.notes)


def _rest_of_period(opened: OpenDepot, desk: Desk) -> View | None:
    first = first_day_to_plan(opened.depot, desk.first, desk.last, opened.asked_at)
    return view_of(opened.depot, first, desk.last) if first else None


def _discard() -> None:
    open_plan().question = None


def _propose_roster(opened: OpenDepot, desk: Desk, result: Result) -> None:
    opened.question = None
    since = result.plan.settings.start
    keys = view_of(opened.depot, since, desk.last).keys
    command = Publish(desk.first, desk.last, result.roster, keys, now=opened.now(), since=since)
    opened.propose(command, result.reasons)


def _offer(desk: Desk, result: Result) -> None:
    changes = cells_changed(desk.plan, desk.roster, result.roster)
    report = replace(result.periods[0], changes=changes)
    reports.trouble(result)
    if not report.changes:
        hopeless = result.status == "incomplete"
        st.markdown("No change was found that helps." if hopeless else "Nothing needs to change.")
        return
    before, after = (duration(side.measures.spread) for side in (desk.checked.periods[0], report))
    changed = count(report.changeovers, "changed cell")
    st.markdown(f"**Proposal.** {changed}; the spread goes from {before} to {after}.")
    known = (*desk.checked.notices, UNROLLED)
    if notes := [note for note in result.notices if note not in known]:
        message("note", "Notes", notes)
    reports.change_list(desk.plan, report)
    with st.container(horizontal=True):
        if st.button("Accept the proposal", type="primary"):
            send(reassignment(loaded_trial(), result.roster))
            st.rerun()
        st.button("Discard it", on_click=_discard)
