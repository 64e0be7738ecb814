"""A scenario has come: taking on its times, and proposing the changeovers."""

import streamlit as st

from roster_core.dashboard.pages.repair.desk import Desk
from roster_core.dashboard.pages.repair.pickers import pick_date
from roster_core.dashboard.pages.repair.proposals import ask_for
from roster_core.depot.commands.scenarios import TakeOnScenario
from roster_core.depot.cover import RepairQuestion
from roster_core.domain.formatting import long_date

_PLANNED = "the planned times"


def scenario_tool(desk: Desk) -> None:
    plan = desk.plan
    if not plan.probabilities:
        st.markdown("The plan has no scenarios. Add one under Data entry, Scenarios.")
        return
    for entry in sorted(plan.in_force, key=lambda entry: entry.date):
        st.text(f"From {long_date(entry.date)}: {entry.scenario or _PLANNED}")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = [*plan.probabilities, ""] if plan.in_force else list(plan.probabilities)
        scenario = st.selectbox(
            "What has come", names, format_func=lambda name: name or _PLANNED, width=220
        )
        start = pick_date(desk, "From", "come-from")
        pressed = st.button("Use its times and repair", type="primary")
    if pressed:
        ask_for(RepairQuestion(start, desk.last, TakeOnScenario(scenario, start)))
        st.rerun()
