"""Going on from the roster on the desk to the next period."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

import streamlit as st

from roster_core.analysis.rollover import next_on_rota
from roster_core.dashboard.addresses import page_path
from roster_core.dashboard.components.widgets import download
from roster_core.dashboard.pages.repair.desk import Desk, send
from roster_core.dashboard.server.hosting import plans
from roster_core.dashboard.session.named_plan import NamedPlan, usual_name
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.dashboard.session.opening import start_draft
from roster_core.dashboard.session.state import open_plan, switch_to, workspace
from roster_core.dashboard.session.work import Work, write_work
from roster_core.dashboard.session.workspace import LASTING_CONTROLS
from roster_core.depot.commands.drivers import CarryNothing
from roster_core.domain.formatting import duration, long_date
from roster_core.domain.hours.account import starting_afresh
from roster_core.domain.plan.plan import Plan
from roster_core.files.tables import tables_of
from roster_core.files.writing.plans import plan_workbook
from roster_core.store.errors import StoreError
from roster_core.store.snapshot import Snapshot


def _pick_fresh_starters(desk: Desk, default: Sequence[str] = ()) -> list[str]:
    distances = desk.checked.periods[0].distances
    return st.multiselect(
        "Carry nothing for these drivers, such as newcomers",
        sorted(distances, key=lambda name: -abs(distances[name])),
        [name for name in default if name in distances],
        lambda name: f"{name}: {duration(distances[name])}",
        placeholder="The largest balances are listed first",
    )


def next_period_of_depot(opened: OpenDepot, desk: Desk) -> None:
    start = desk.last + timedelta(1)
    st.caption(
        f"Each driver's surplus or deficit, and their last duties, carry into {long_date(start)} "
        "by themselves, also when this period changes later."
    )
    afresh = tuple(desk.keys[name] for name in _pick_fresh_starters(desk))
    with st.container(horizontal=True):
        if st.button("Carry nothing for them", disabled=not afresh):
            send(CarryNothing(afresh, start))
        plan_next_button(opened, desk.plan)


def plan_next_button(opened: OpenDepot, latest: Plan) -> None:
    if st.button("Plan the next period"):
        # The period that is named may be a gap between two published ones.
        opened.planning_date = opened.next_period().first
        st.switch_page(page_path("stochastic" if latest.probabilities else "deterministic"))


def next_period_of_plan(plan: Plan, desk: Desk, joined: Sequence[str]) -> None:
    start, rota = desk.last + timedelta(1), workspace().work.rota
    st.caption(
        f"A plan from {long_date(start)} that carries each driver's surplus or deficit, "
        "and their last duties."
    )
    afresh = _pick_fresh_starters(desk, joined)

    def following() -> Plan:
        rolled = next_on_rota(plan, desk.roster, rota)
        return starting_afresh(rolled, afresh) if afresh else rolled

    def begin() -> None:
        before = open_plan()
        controls = {k: v for k, v in before.workspace.controls.items() if k in LASTING_CONTROLS}
        start_draft(Snapshot(tables_of(following()), controls, work=write_work(Work(rota=rota))))
        if isinstance(before, NamedPlan):
            # If the database is down, the page says so when it saves the plan as a draft.
            with suppress(StoreError):
                named = NamedPlan.create(workspace(), usual_name(workspace()), before.named.series)
                switch_to(named)
                for member, email in plans().members_of(before.named.id).items():
                    plans().let_in(named.named.id, member, email)
        st.toast(
            f"The plan now starts on {long_date(start)}. Balances are under Data entry, Drivers."
        )

    with st.container(horizontal=True):
        st.button("Start the next period", on_click=begin)
        download(
            "Its plan as a workbook",
            "next-plan.xlsx",
            lambda: plan_workbook(tables_of(following())),
        )
