"""Getting a roster onto the desk: the manager's own, or one that Turnus made."""

from collections.abc import Sequence

import streamlit as st

from roster_core.dashboard.comparing import comparison
from roster_core.dashboard.drafts import previous_plan_button
from roster_core.dashboard.views import choice
from roster_core.dashboard.views.desk import state as desk
from roster_core.dashboard.views.upload import as_file, ask_date_order
from roster_core.dashboard.waiting import is_solving
from roster_core.dashboard.widgets import headline, message
from roster_core.domain.errors import InputError
from roster_core.domain.plan import Plan
from roster_core.domain.words import long_date
from roster_core.files.layout import ReadOptions
from roster_core.files.rosters import RosterFile, read_roster_file


def set_replacing(wanted: bool) -> None:
    st.session_state["desk-replacing"] = wanted


def load_roster(plan: Plan) -> None:
    headline(
        "Load a roster to check, edit or repair it. The plan starts on "
        f"{long_date(plan.settings.start)}."
    )
    previous_plan_button()
    left, right = st.columns(2, gap="large")
    with left:
        loaded = _uploaded(plan)
    with right:
        loaded = loaded or _made_by_turnus(plan)
    if loaded:
        desk.put_on_desk(plan, loaded.roster, loaded.notes)
        set_replacing(False)
        st.rerun()


def _uploaded(plan: Plan) -> RosterFile | None:
    uploaded = st.file_uploader("Your roster: one row per duty, or drivers by dates")
    options = ReadOptions(dates=ask_date_order())
    st.caption(
        "In a grid, rest is a blank, R, off or a dash. "
        "The duties come from the plan under Data entry."
    )
    if uploaded is None:
        return None
    faults: Sequence[object]
    try:
        loaded = read_roster_file(plan, as_file(uploaded), options)
        if not (faults := loaded.doubles):
            return loaded
    except InputError as error:
        faults = error.faults
    message("error", "This roster cannot be read.", faults)
    return None


def _made_by_turnus(plan: Plan) -> RosterFile | None:
    st.markdown("Or start from a roster that Turnus made for this plan.")
    for model in ("deterministic", "stochastic") if plan.probabilities else ("deterministic",):
        st.button(
            f"Use the {model} roster",
            on_click=st.session_state.update,
            args=({"desk-from": model},),
        )
    if not (wanted := st.session_state.get("desk-from")):
        return None
    found = comparison(plan, wanted)
    made = (
        found.stochastic(choice.chosen_price()) if wanted == "stochastic" else found.deterministic
    )
    if made is None or (is_solving() and not st.button("Use the best one so far")):
        return None
    del st.session_state["desk-from"]
    return RosterFile(made.plan, made.roster)
