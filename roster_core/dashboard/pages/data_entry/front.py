"""The front page: what Turnus is, a place to drop a file, and the examples."""

from pathlib import Path

import streamlit as st

from roster_core.dashboard.addresses import page_path
from roster_core.dashboard.components.cards import card
from roster_core.dashboard.components.header import page_header
from roster_core.dashboard.components.plan_facts import EXAMPLE_NAMES
from roster_core.dashboard.components.reports import describe
from roster_core.dashboard.components.uploads.sources import is_under_review
from roster_core.dashboard.components.widgets import headline
from roster_core.dashboard.pages.data_entry.checklist import checklist
from roster_core.dashboard.pages.data_entry.plan_list import (
    depot_list,
    go_to,
    load_depot_file,
    plan_list,
)
from roster_core.dashboard.pages.data_entry.upload import upload
from roster_core.dashboard.server import access
from roster_core.dashboard.server.hosting import store
from roster_core.dashboard.session.draft import Draft
from roster_core.dashboard.session.example_depot import EXAMPLE_WANTED
from roster_core.dashboard.session.open_depot import open_depot
from roster_core.dashboard.session.opening import open_example
from roster_core.dashboard.session.state import open_plan, workspace

PICTURE = Path(__file__).with_name("picture.png")
_ENOUGH = "A column of duty names and one of working times are enough, and so is your roster alone."
_EXAMPLES = {
    "depot": (
        "Open the example depot",
        "A synthetic depot of 40 drivers plans January against snow and roadworks, "
        "with leave, part-timers and a holiday.",
    ),
    "study": (
        "Open the study",
        "Seven drivers share a weekend's duties, as in the published study behind Turnus. "
        "Every figure is proved.",
    ),
}


def front() -> None:
    """Draw a returning visitor's own work, or for a new one a picture of what Turnus makes."""
    page_header("Turnus", "Even rosters for bus drivers")
    welcome_area = st.container()
    has_work = [depot_list(), _draft(), plan_list()]
    checklist_area = st.container()
    with card("upload", "Start from your own duties", _ENOUGH):
        if upload(may_merge=False):
            _show_roster()
        load_depot_file()
    # These give way to an upload, whose questions would otherwise lie below the screen.
    if not is_under_review("plan"):
        with checklist_area:
            checklist()
        if not any(has_work):
            with welcome_area:
                _welcome()
    if any(has_work):
        st.subheader("Or look at an example", anchor=False)
        for column, name in zip(st.columns(2), _EXAMPLES, strict=True):
            with column:
                _example_card(name)


def _welcome() -> None:
    words, picture = st.columns([2, 3], gap="medium")
    with words:
        headline(
            "Turnus rosters your bus drivers for the month, with even hours and regular work "
            "that hold up when snow or roadworks make the duties longer."
        )
        _example_card("depot", is_primary=True)
        _example_card("study")
    with picture, card("picture"):
        st.image(PICTURE, "The example depot's January, planned against three scenarios")


def _example_card(name: str, is_primary: bool = False) -> None:
    label, about = _EXAMPLES[name]
    with card(f"example-{name}", EXAMPLE_NAMES[name], about):
        buttons = st.container(horizontal=True, gap="xsmall")
        if buttons.button(label, type="primary" if is_primary else "secondary"):
            open_example(name)
            _show_roster()
        if name == "depot" and buttons.button("Try Today", help="Cover a sick call in it"):
            st.session_state[EXAMPLE_WANTED] = True
            st.switch_page(page_path("today"))


def _draft() -> bool:
    """Offer the draft that is open, or from a depot the visitor's latest. True if one is open."""
    opened = open_plan()
    is_open = isinstance(opened, Draft) and bool(opened.id)
    if is_open:
        plan = opened.workspace.plan
        with card("draft"), st.container(horizontal=True, vertical_alignment="center"):
            text = f"Your plan: {describe(plan) if plan else 'it has faults to mend'}."
            st.text(text, width="stretch")
            st.page_link(
                page_path("data_entry"), label="Go on with it", icon=":material/edit_note:"
            )
    latest = store().open_draft(access.owner()) if open_depot() else None
    if latest and st.button("Open my latest draft", icon=":material/edit_note:"):
        go_to(Draft.stored(latest))
    return is_open


def _show_roster() -> None:
    """Switch to the roster page that suits the plan, or to Data entry if it has faults."""
    plan = workspace().plan
    page = "data_entry" if plan is None else "stochastic" if plan.probabilities else "deterministic"
    st.switch_page(page_path(page))
