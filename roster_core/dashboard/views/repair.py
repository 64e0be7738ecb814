"""Checking, editing and repairing a roster that already exists."""

from dataclasses import replace

import streamlit as st

from roster_core.analysis.outlook import replay
from roster_core.analysis.rollover import next_plan
from roster_core.dashboard import reports
from roster_core.dashboard.drafts import previous_plan_button
from roster_core.dashboard.grid import grid_legend, pick_drivers, roster_grid
from roster_core.dashboard.views import choice, desk, desk_tools
from roster_core.dashboard.views.desk import Desk
from roster_core.dashboard.views.fixed_rosters import deterministic_outlook
from roster_core.dashboard.views.upload import DATE_ORDERS, as_file
from roster_core.dashboard.widgets import control, download, headline, message
from roster_core.dashboard.workspace import workspace
from roster_core.domain.errors import InputError
from roster_core.domain.evaluation import evaluate, evaluate_revision
from roster_core.domain.plan import Plan
from roster_core.domain.words import count, long_date
from roster_core.files.layout import ReadOptions
from roster_core.files.results import change_messages
from roster_core.files.rosters import read_roster_file
from roster_core.files.tables import tables_of
from roster_core.files.writing import plan_workbook


def repair(plan: Plan) -> None:
    try:
        opened = desk.open_desk(plan)
    except InputError as error:
        title = (
            "Your roster no longer fits the plan. It is kept, and returns once the plan fits again."
        )
        message("warning", title, error.faults)
        opened = None
    if opened and st.session_state.get("desk-replacing"):
        st.button(
            "Keep the roster that is loaded",
            on_click=_replacing,
            args=(False,),
            icon=":material/undo:",
        )
        opened = None
    if opened is None:
        _start(plan)
        return
    report = opened.checked.periods[0]
    state = "keeps every rule that can be checked, and covers every duty"
    if not report.sound:
        state = (
            f"has {count(len(report.violations), 'broken rule')} and "
            f"{count(len(report.uncovered), 'uncovered duty')}"
        )
    headline(f"This roster {state}. {reports.evenness(opened.plan, report.measures.spread)}.")
    reports.faults([report])
    edited = (
        workspace()
        .memo(
            ("edits", opened.key, id(opened.checked)),
            lambda: evaluate_revision(opened.plan, opened.original, opened.roster, 0),
        )
        .periods[0]
    )
    roster_grid(
        opened.plan,
        replace(report, changes=edited.changes),
        pick_drivers(list(opened.roster.lines), "repair"),
    )
    grid_legend(
        opened.plan, "● marks a cell changed since the roster was loaded, and ⚠ a broken rule."
    )
    with st.container(horizontal=True):
        st.button("Undo", on_click=desk.undo, disabled=not desk.can_undo(), icon=":material/undo:")
        st.button("Load another roster", on_click=_replacing, args=(True,))
    desk_tools.desk_tools(opened)
    if edited.changes:
        st.subheader(f"{count(len(edited.changes), 'changed cell')}, by driver", anchor=False)
        st.code(
            text := change_messages(edited),
            language=None,
            height=min(300, 40 + 24 * text.count("\n")),
        )
        download("Changes, ready to send", "changes.txt", text.encode)
    _compare(plan, opened)
    reports.downloads(opened.checked)
    _next_period(plan, opened)
    reports.details(
        replace(opened.checked, notices=(*desk.reading_notes(), *opened.checked.notices)), [report]
    )


def _replacing(wanted: bool) -> None:
    st.session_state["desk-replacing"] = wanted


def _start(plan: Plan) -> None:
    headline(
        "Load a roster to check, edit or repair it. The plan starts on "
        f"{long_date(plan.settings.start)}."
    )
    previous_plan_button()
    left, right = st.columns(2, gap="large")
    with left:
        uploaded = st.file_uploader("Your roster: one row per duty, or drivers by dates")
        order = st.selectbox(
            "Dates such as 02/11/2026", DATE_ORDERS, format_func=DATE_ORDERS.__getitem__
        )
        st.caption(
            "In a grid, rest is a blank, R, off or a dash. The duties come "
            "from the plan under Data entry."
        )
        if uploaded:
            try:
                loaded = read_roster_file(plan, as_file(uploaded), ReadOptions(dates=order or None))
                if loaded.doubles:
                    raise InputError("\n".join(map(str, loaded.doubles)))
            except InputError as error:
                message("error", "This roster cannot be read.", str(error).splitlines())
            else:
                desk.put_on_desk(plan, loaded.roster, loaded.notes)
                _replacing(False)
                st.rerun()
    with right:
        st.markdown("Or start from a roster that Turnus made for this plan.")
        for model in ("deterministic", "stochastic")[: 1 + bool(plan.probabilities)]:
            st.button(
                f"Use the {model} roster",
                on_click=st.session_state.update,
                args=({"desk-from": model},),
            )
        made = None
        if st.session_state.get("desk-from") == "deterministic":
            made = found.chosen if (found := deterministic_outlook(plan)) else None
        elif st.session_state.get("desk-from") == "stochastic" and plan.probabilities:
            made = (
                curve.at(choice.chosen_price()) if (curve := choice.current_curve(plan)) else None
            )
        if made:
            del st.session_state["desk-from"]
            desk.put_on_desk(plan, made.roster)
            _replacing(False)
            st.rerun()


def _compare(plan: Plan, opened: Desk) -> None:
    st.subheader("Measures", anchor=False)
    shown, names = [opened.checked.periods[0]], ["This roster"]
    beside = st.toggle(
        "Set it beside the roster that Turnus would make", **control("beside", False)
    )
    if beside and (found := deterministic_outlook(plan)):
        own = found.chosen.roster.repeated(opened.plan.settings.cycle_days)
        shown.append(evaluate(opened.plan, own).periods[0])
        names.append("Turnus's roster")
    with st.container(horizontal=True, gap="large"):
        for comfort in (False, True):
            with st.container(width="content"):
                reports.measures(shown, names, comfort)
    if plan.probabilities and st.toggle(
        "Show how it fares in each scenario", **control("fares", False)
    ):
        later = (
            workspace()
            .memo(("replay", opened.key), lambda: replay(opened.plan, opened.roster))
            .periods[1:]
        )
        reports.measures(later)
        reports.faults(later)


def _next_period(plan: Plan, opened: Desk) -> None:
    start = opened.plan.date_of(opened.plan.settings.cycle_days)

    def following() -> Plan:
        rolled = next_plan(opened.plan, opened.roster)
        return replace(rolled, settings=replace(plan.settings, start=start))

    st.subheader("Next period", anchor=False)
    st.caption(
        f"A plan from {long_date(start)} that carries each driver's surplus or "
        "deficit, and their last duties."
    )
    with st.container(horizontal=True):
        st.button("Start the next period", on_click=lambda: workspace().load_plan(following()))
        download(
            "Its plan as a workbook",
            "next-plan.xlsx",
            lambda: plan_workbook(tables_of(following())),
        )
