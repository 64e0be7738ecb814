"""What surrounds every page: navigation, sign-in, the header, the sidebar and saving."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from roster_core.dashboard.addresses import FRONT, GROUPS, PAGES, RUNNING_PAGES, page_path
from roster_core.dashboard.components.confirming import confirm_change, unsaved_edit
from roster_core.dashboard.components.header import HeaderPlace, header_place, page_header
from roster_core.dashboard.components.plan_facts import depot_name, plan_facts
from roster_core.dashboard.components.publishing import keep_button, publish_button
from roster_core.dashboard.components.saving import save
from roster_core.dashboard.components.sharing import share_button
from roster_core.dashboard.components.sidebar import own_work_button, time_limit, what_is_open
from roster_core.dashboard.components.widgets import PAGE_IS_NEW, message
from roster_core.dashboard.pages.data_entry.front import front
from roster_core.dashboard.pages.driver import driver_page
from roster_core.dashboard.server import access
from roster_core.dashboard.session.open_depot import OpenDepot, open_depot
from roster_core.dashboard.session.open_plan import NOT_SAVED
from roster_core.dashboard.session.opening import (
    copy_shared_link,
    is_shared_link,
    open_session,
    show_address,
)
from roster_core.dashboard.session.state import open_plan, session, workspace
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import long_date
from roster_core.domain.plan.plan import Plan
from roster_core.store.errors import StoreError

YEAR = 365 * 24 * 3600
SIDEBAR_PIXELS = 240
LOGO, ICON, STYLE = (
    Path(__file__).parent / "components" / name for name in ("logo.svg", "icon.svg", "style.css")
)
# A dialog lies outside the page's element, and would show light cards in the dark theme.
THEME_SCRIPT = """<script>
(() => {
  const app = document.querySelector(".stApp");
  const follow = () => { document.body.style.colorScheme = getComputedStyle(app).colorScheme; };
  follow();
  window.turnusTheme?.disconnect();
  window.turnusTheme = new MutationObserver(follow);
  window.turnusTheme.observe(app, { attributeFilter: ["class"] });
})();
</script>"""


def run_app() -> None:
    st.set_page_config("Turnus", ICON, "wide", SIDEBAR_PIXELS)
    if link := st.query_params.get("driver"):
        # No other page is offered, or can be reached from this session.
        st.navigation(
            [st.Page(lambda: driver_page(link), title="Your duties")], position="hidden"
        ).run()
        return
    # The front page is app.py's own, so that every named page keeps its address.
    start = st.Page(
        lambda: show_page(FRONT, front), title="Start", icon=":material/home:", default=True
    )
    pages = {
        name: st.Page(page_path(name), title=title, icon=f":material/{icon}:", url_path=name)
        for name, (title, icon) in PAGES.items()
    }
    groups = {group: [pages[name] for name in names] for group, names in GROUPS.items()}
    next(iter(groups.values())).insert(0, start)
    chosen = st.navigation(groups, expanded=True)
    st.session_state["navigation built"] = True
    chosen.run()


def show_page(name: str, draw: Callable[[], None]) -> None:
    """Every page goes through here: a deep link to a new server runs it without app.py."""
    if not st.session_state.get("navigation built"):
        run_app()
        return
    st.html(STYLE)
    st.logo(LOGO, size="large", icon_image=ICON)
    st.session_state[PAGE_IS_NEW] = st.session_state.get("page drawn") != name
    access.admit()
    access.wait_for_cookies()
    if (wanted := open_session(name)) in PAGES and name == FRONT:
        st.switch_page(page_path(str(wanted)))
    with st.sidebar:
        buttons, limit, status = st.container(), st.container(), st.empty()
        access.set_cookie(access.BROWSER_COOKIE, access.browser_id(), YEAR)
        if access.signed_in():
            access.forget_link()
            st.button("Sign out", on_click=st.logout, type="tertiary")
    session().on_screen, session().has_dialog_open = None, False
    with header_place() as header:
        notices, can_save, is_saved = st.container(), True, False
        # A depot is brought up to date first. Not so on Data entry, whose editors hold what has
        # just been typed until they are drawn.
        if (opened := open_depot()) and name != "data_entry":
            with notices, _guarded(name):
                can_save = save(redraw=False)
        with _guarded(name):
            _draw(name, draw, limit)
        if not header.is_filled:
            plan = None if opened else workspace().plan
            facts = plan_facts(plan) if plan else [depot_name(None)]
            page_header(PAGES[name][0] if name else "Turnus", *facts)
    with notices, _guarded(name):
        is_saved = can_save and save(redraw=True)
        if open_plan().warning:
            message("warning", open_plan().warning)
        if opened:
            unsaved_edit(opened)
    with buttons, _guarded(name):
        what_is_open(name)
        if name != FRONT:
            keep_button()
        own_work_button()
    with notices, _guarded(name):
        if name != FRONT and (session().on_screen or not opened or opened.is_planning):
            _share_and_publish(name, header)
    if opened:
        with notices, _guarded(name):
            confirm_change(opened)
    status.caption(open_plan().status() if is_saved else NOT_SAVED)
    with st.sidebar:
        show_address(name)
    st.html(THEME_SCRIPT, unsafe_allow_javascript=True)
    st.session_state["page drawn"] = name


def _draw(name: str, draw: Callable[[], None], limit: DeltaGenerator) -> None:
    """Draw the page's body, and the time limit in its place."""
    if opened := open_depot():
        opened.is_planning = name not in (FRONT, *RUNNING_PAGES)
        if name == "data_entry":
            opened.prepare_planning(None)
        elif opened.is_planning:
            _plan_what_is_to_come(opened)
    if not is_shared_link(open_plan()):
        with limit:
            time_limit()
    draw()


def _plan_what_is_to_come(opened: OpenDepot) -> None:
    """In a published period, the days that were worked are no part of the plan. Say so."""
    try:
        first = opened.first_day_to_plan()
    except InputError:
        # The page lists the faults of the period's plan.
        first = opened.planned_dates().first
    opened.prepare_planning(first)
    if first is None:
        text = "No day of this period is left to plan, so publishing would change nothing."
        message("note", f"{text} Choose another under Period.")
    elif first > opened.planned_dates().first:
        text = f"The days before {long_date(first)} stay as they are."
        message("note", f"{text} This page plans the rest, from their hours and last duties.")


def _share_and_publish(name: str, header: HeaderPlace) -> None:
    with header.before_actions:
        share_button(name, PAGES[name][0])
    with header.after_actions:
        if is_shared_link(open_plan()):
            st.button("Make an editable copy", type="primary", on_click=copy_shared_link)
        else:
            # A scenario's roster is a gamble, so its page leads on to the stochastic one.
            shown = session().on_screen
            publish_button(shown.periods[1].scenario if shown and name == "scenarios" else "")


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    """A failure in one part of the page leaves the others, and no visitor sees a traceback."""
    try:
        yield
    except StoreError as error:
        message("error", "This page could not be drawn in full.", [error])
    except Exception:
        logging.getLogger(__name__).exception("The page %s failed", name)
        message("error", "This page could not be drawn. Your plan is unchanged.")


def with_plan(
    draw: Callable[[Plan], None],
    needs_scenarios: bool = False,
    in_depot: Callable[[OpenDepot], None] | None = None,
) -> Callable[[], None]:
    """A page's body that runs only once the plan is usable. `in_depot` is its body for a depot."""

    def guarded() -> None:
        plan = workspace().plan
        if in_depot and (opened := open_depot()):
            in_depot(opened)
            return
        if plan is None:
            message("error", "The plan has faults, so there is no roster yet.", workspace().faults)
        elif needs_scenarios and not plan.probabilities:
            message(
                "note",
                "This page needs scenarios. Add some under Data entry, in the tab Scenarios.",
            )
        else:
            draw(plan)
            return
        st.page_link(page_path("data_entry"), label="Go to Data entry", icon=":material/edit_note:")

    return guarded
