"""The depot's rota, one that Turnus designs, and the roster that follows from either."""

from collections.abc import Callable, Mapping

import streamlit as st

from roster_core.dashboard.components.cards import Figure, card, figure_cards
from roster_core.dashboard.components.grid import plain_table, rota_grid
from roster_core.dashboard.components.header import page_header
from roster_core.dashboard.components.plan_facts import plan_facts
from roster_core.dashboard.components.reports import percent
from roster_core.dashboard.components.uploads.sources import ask_for_files
from roster_core.dashboard.components.widgets import control, download, headline, message
from roster_core.dashboard.pages.repair.loading import reviewed
from roster_core.dashboard.pages.rota.following import adopt, follow
from roster_core.dashboard.server import tasks
from roster_core.dashboard.session.state import memo, workspace
from roster_core.dashboard.session.waiting import Task, ask
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import clock, count, duration
from roster_core.domain.plan.plan import Plan
from roster_core.domain.rota.evaluation import RotaReport, evaluate_rota
from roster_core.files.writing.formats import csv_bytes
from roster_core.files.writing.rotas import rota_rows, rota_sentence, rota_workbook

OWN, DESIGNED = "Your rota", "Designed by Turnus"
# A rota assigns only one week's duties, so it gets this part of the time limit for a month.
SHARE_OF_TIME = 0.4
_MEASURES: dict[str, Callable[[RotaReport], object]] = {
    "Lines": lambda report: len(report.minutes),
    "Free weekends in a turn": lambda report: report.free_weekends,
    "Same duty as the day before": lambda report: percent(report.same_duty),
    "Start moves on average": lambda report: (
        "–" if (m := report.start_move_minutes) is None else duration(m)
    ),
    "Days off next to another": lambda report: percent(report.days_off_together),
    "A line's hours": lambda report: f"{clock(min(report.minutes))}–{clock(max(report.minutes))}",
}


def rota(plan: Plan) -> None:
    """Draw the roster from the depot's rota if it has one, and compare a designed rota."""
    page_header("Rota", *plan_facts(plan), "weekly lines that the drivers work in turn")
    headline_area, reports = st.container(), dict[str, RotaReport]()
    if depot_rota := workspace().work.rota:
        try:
            reports[OWN] = memo(("rota", depot_rota), lambda: evaluate_rota(plan, depot_rota))
            with headline_area:
                follow(plan, depot_rota)
        except InputError as error:
            message("error", "Your rota does not fit the plan.", error.faults)
        st.subheader("The rota", anchor=False)
    else:
        _upload(plan)
    if not depot_rota or st.toggle("Design a rota to set beside it", **control("design", False)):
        with st.container() if depot_rota else headline_area:
            reports |= _designed(plan)
    if not reports:
        return
    if len(reports) > 1:
        rows = [[name, *map(show, reports.values())] for name, show in _MEASURES.items()]
        plain_table(["Measure", *reports], rows)
    else:
        (only,) = reports.values()
        figure_cards(Figure(name, str(show(only))) for name, show in _MEASURES.items())
    st.caption("Each week every driver moves down one line, and the last goes to the first.")
    for column, (title, report) in zip(st.columns(len(reports)), reports.items(), strict=True):
        holders = {entry.line: entry.driver for entry in plan.drivers} if title == OWN else {}
        with column, card(f"rota-{title == OWN}", title, stretch=True):
            _show_rota(plan, title, report, holders)


def _upload(plan: Plan) -> None:
    with st.expander("Follow the rota that you have"):
        label = "Your rota: a column headed Line, and one for each weekday"
        if not (loaded := reviewed(plan, ask_for_files("roster", label, "rota"))):
            return
        if loaded.rota is None:
            message("error", "This file has no numbered lines. Load it under Check and repair.")
            return
        adopt(loaded.plan, loaded.rota)
        st.rerun()


def _designed(plan: Plan) -> dict[str, RotaReport]:
    """Ask a worker for a rota. Returns its report by its title, or nothing if there is none yet."""
    design, _ = ask(Task("rota", tasks.rota, (plan,), share=SHARE_OF_TIME))
    if design is None:
        return {}
    if design.report is None:
        title = "No rota exists." if design.impossible else "No rota was found."
        message("error", title, design.reasons)
        return {}
    headline(rota_sentence(design.report))
    if design.notices:
        message("note", "Worth knowing", design.notices)
    return {DESIGNED: design.report}


def _show_rota(
    plan: Plan, title: str, report: RotaReport, holders: Mapping[int | None, str]
) -> None:
    """Draw one rota with its buttons, faults and grid."""
    with st.container(horizontal=True):
        if title == OWN:
            st.button("Stop following it", on_click=workspace().set_rota, args=(None,))
        elif st.button("Follow this rota", type="primary"):
            workspace().set_control("design", False)
            adopt(plan, report.rota)
            st.rerun()
        download("CSV", "rota.csv", lambda: csv_bytes(rota_rows(report.rota)), f"csv {title}")
        download("For the wall", "rota.xlsx", lambda: rota_workbook(plan, report), f"wall {title}")
    if report.faults:
        message("error", f"{count(len(report.faults), 'fault')} round the ring", report.faults)
    rota_grid(report, holders, title)
