"""The sidebar's account of what is open, and its choices of the period and the time limit."""

from datetime import date

import streamlit as st

from roster_core.dashboard.addresses import FRONT
from roster_core.dashboard.components.widgets import bound
from roster_core.dashboard.server.hosting import most_seconds
from roster_core.dashboard.session.draft import PREVIOUS, Draft
from roster_core.dashboard.session.named_plan import NamedPlan
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.dashboard.session.opening import back_to_depot, back_to_own_work, is_example
from roster_core.dashboard.session.state import open_plan, session, workspace
from roster_core.domain.formatting import date_span, month_of

TIME_LIMITS = (5, 10, 20, 30, 60, 120, 300)


def period_name(first: date, last: date) -> str:
    return f"{first:%B %Y}" if (first, last) == month_of(first) else date_span(first, last)


def what_is_open(page: str) -> None:
    plan = open_plan()
    if isinstance(plan, NamedPlan):
        st.text(plan.named.name)
    elif isinstance(plan, OpenDepot):
        st.text(f"Depot: {plan.entry.name}")
        if page not in (FRONT, "today"):
            _period_selector(plan)


def _period_selector(opened: OpenDepot) -> None:
    labels = {
        first: f"{period_name(first, last)}, not published"
        for first, last, _ in opened.unpublished_periods()
    }
    for period in opened.depot.periods:
        closed = ", closed" if period.closed else ""
        labels[period.first] = period_name(period.first, period.last) + closed
    labels = dict(sorted(labels.items(), reverse=True))
    shown = opened.first_day_on_screen()
    st.selectbox(
        "Period",
        labels,
        format_func=labels.__getitem__,
        disabled=opened.workspace.is_edited,
        # The browser knows an option by its label, so the widget starts afresh with new labels.
        **bound(
            "depot-period",
            shown,
            opened.choose_period,
            opened.entry.id,
            hash(tuple(labels.values())),
            index=list(labels).index(shown),
        ),
    )


def own_work_button() -> None:
    """From a draft or an example, offer the way back to the depot or to the visitor's plan."""
    plan, set_aside = open_plan(), session().set_aside
    if not isinstance(plan, Draft):
        return
    has_a_plan = plan.workspace.controls.get(PREVIOUS) or isinstance(set_aside, NamedPlan)
    if isinstance(set_aside, OpenDepot) or (plan.depots and not set_aside):
        st.button("Back to my depot", on_click=back_to_depot, width="stretch")
    elif is_example(plan) and has_a_plan:
        st.button("Back to my plan", on_click=back_to_own_work, width="stretch")


def time_limit() -> None:
    current = workspace()
    limits = sorted({min(limit, most_seconds()) for limit in (*TIME_LIMITS, current.seconds)})
    shown = min(current.seconds, most_seconds())

    def change(seconds: int) -> None:
        current.set_control("seconds", seconds)
        current.forget_answers()

    st.selectbox(
        "Time for each solve",
        limits,
        format_func=lambda seconds: f"up to {seconds} seconds",
        help="A solve ends sooner once it is proved. Changing this solves again.",
        **bound("seconds", shown, change, index=limits.index(shown)),
    )
