"""Making scenarios from a percentage or from history."""

from collections.abc import Callable
from dataclasses import replace
from datetime import time
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from roster_core.analysis.scenarios import from_history, with_percentage, without_scenario
from roster_core.dashboard.components.uploads.corrections import corrections
from roster_core.dashboard.components.uploads.preview import preview
from roster_core.dashboard.components.uploads.review import review
from roster_core.dashboard.components.uploads.sheet_table import ROWS_AT_ONCE
from roster_core.dashboard.components.uploads.sources import ask_for_files
from roster_core.dashboard.components.widgets import message
from roster_core.dashboard.session.open_depot import open_depot
from roster_core.dashboard.session.opening import rewrite_tables
from roster_core.dashboard.session.state import workspace
from roster_core.depot.planning.hours import actual_history
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import count
from roster_core.domain.plan.plan import Plan
from roster_core.files.reading.history import read_history_upload
from roster_core.files.tables import tables_of
from roster_core.files.text import clean


def scenario_tools() -> None:
    if plan := workspace().last_sound_plan:
        places = (st.container(), *st.columns(2))
        tools: tuple[Callable[[Plan], None], ...] = (
            _removal_form,
            _percentage_form,
            partial(_history_form, below=st.container()),
        )
        for place, tool in zip(places, tools, strict=True):
            with place:
                try:
                    tool(plan)
                except InputError as error:
                    message("error", "The scenarios are unchanged.", error.faults)


def _adopt(changed: Plan) -> None:
    """Take on the tables in which a plan differs from the one that it was made from."""
    old, new = tables_of(workspace().plan_as_typed()), tables_of(changed)
    rewrite_tables(
        workspace().tables | {name: rows for name, rows in new.items() if rows != old[name]}
    )


def _removal_form(plan: Plan) -> None:
    if plan.probabilities:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Scenario", plan.probabilities, width=260)
            if st.button("Remove it, with its times"):
                _adopt(without_scenario(workspace().plan_as_typed(), name))
                st.rerun()


def _percentage_form(plan: Plan) -> None:
    """Draw a form that adds a scenario in which duties take a percentage longer."""
    with st.form("percentage"):
        st.markdown("**Add a scenario from a percentage**")
        st.caption(
            "It follows later edits of the planned times. "
            "Your first scenario comes with “as planned”, for the chance that nothing changes."
        )
        name = st.text_input("Name", "winter")
        percent = st.number_input("Duties take longer by (%)", -50.0, 100.0, 5.0, 1.0)
        routes = sorted({row.route for row in plan.duties} - {""})
        route = st.selectbox("On the route", routes, None, placeholder="All routes")
        left, right = st.columns(2)
        first = left.time_input("Only from", None)
        last = right.time_input("Until", None)
        submitted = st.form_submit_button("Add the scenario")
    if submitted:
        opens, closes = (
            60 * moment.hour + moment.minute for moment in (first or time(), last or time())
        )
        hours = (opens, closes) if first or last else None
        _adopt(
            with_percentage(workspace().plan_as_typed(), clean(name), percent, route or "", hours)
        )
        st.rerun()


def _history_form(plan: Plan, below: DeltaGenerator) -> None:
    """Draw a form that replaces the scenarios with groups of days from actual duty times.

    A file's preview needs the page's whole width, and is drawn in `below`.
    """
    with st.container(border=True):
        st.markdown("**Replace the scenarios with ones from history**")
        about = (
            "A table with the columns date, duty and minutes. Whole days are grouped, so delays "
            "that come together stay together."
        )
        st.caption(about)
        files = ask_for_files("history", "Actual duty times")
        if opened := open_depot():
            st.caption("With no file, the depot's own actual times of the last year are used.")
        groups = st.number_input("Number of scenarios", 1, 10, 3)
        submitted = st.button("Make the scenarios")
    upload = review("history", files, "", partial(read_history_upload, files)) if files else None
    if upload:
        with below:
            actuals = (upload.reading.loaded or [])[:ROWS_AT_ONCE]
            rows = [[actual.date, actual.duty, actual.minutes] for actual in actuals]
            preview(upload, "This history cannot be used yet.", ["date", "duty", "minutes"], rows)
            corrections(upload, upload.reading.notes)
    if submitted:
        if upload:
            if upload.reading.loaded is None:
                raise InputError("first settle what is asked about the file, below")
            history, notes = upload.reading.loaded, list(upload.reading.notes)
            upload.remember()
        elif opened and (history := actual_history(opened.depot, opened.today())):
            notes = [f"The depot's own history has {count(len(history), 'duty')}."]
        else:
            raise InputError("choose a file first, or record actual times on the page Hours")
        grouped, grouping_notes = from_history(workspace().plan_as_typed(), history, groups)
        _adopt(grouped)
        workspace().work = replace(workspace().work, history=tuple(history))
        st.session_state["history-notes"] = (grouped.scenarios, [*notes, *grouping_notes])
        st.rerun()
    scenarios, notes = st.session_state.get("history-notes", (None, []))
    if scenarios and [row.scenario for row in scenarios] == list(plan.probabilities):
        message("note", "The scenarios now come from the history, the calmest days first.", notes)
