"""The editions of a depot or of a published plan: what changed between two, and taking one back."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime

import streamlit as st

from roster_core.dashboard.components import reports
from roster_core.dashboard.components.confirming import changes_text
from roster_core.dashboard.components.grid import pick_drivers, roster_grid
from roster_core.dashboard.components.widgets import download
from roster_core.dashboard.pages.repair.desk import Desk, send
from roster_core.dashboard.server import access
from roster_core.dashboard.server.hosting import depots, edition, plans
from roster_core.dashboard.session.named_plan import NamedPlan
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.dashboard.session.state import memo
from roster_core.dashboard.session.work import LoadedRoster
from roster_core.depot.commands.undo import Undo, latest_to_undo
from roster_core.depot.preview import changed_cells
from roster_core.depot.record.depot import Depot
from roster_core.domain.roster.evaluation import PeriodReport, evaluate
from roster_core.store.editions import differences

# A depot's lists offer so many of its newest editions, unless the manager asks for all.
MOST_EDITIONS_LISTED = 200


def title_of(number: int, made: datetime) -> str:
    return f"edition {number} of {made:%d %b, %H:%M} UTC"


def _label(number: int, made: datetime, author: str, reason: str) -> str:
    return ", ".join(filter(None, [f"E{title_of(number, made)[1:]}", author, reason]))


def _pick_two(labels: Mapping[int, str], key: str) -> tuple[int, int]:
    """Two editions' numbers. At first they are the newest and the one before it."""
    left, right = st.columns(2)
    numbers, key = sorted(labels, reverse=True), f"{key}{max(labels)}-{len(labels)}"
    last = right.selectbox("To", numbers, format_func=labels.__getitem__, key=f"to{key}")
    before = numbers.index(max(min(labels), last - 1))
    first = left.selectbox("Changes from", numbers, before, labels.__getitem__, f"from{key}{last}")
    return first, last


def undo_button(opened: OpenDepot) -> None:
    if not st.button("Undo", disabled=opened.edition == 1, icon=":material/undo:"):
        return
    if number := latest_to_undo(opened.depot):
        send(Undo(number))
    else:
        opened.news = "Every recent change has been undone. Older ones are under Editions."


def depot_history(opened: OpenDepot) -> None:
    if opened.edition == 1:
        st.markdown("This is edition 1. Each change that you confirm becomes the next.")
        return
    shows_all = opened.edition > MOST_EDITIONS_LISTED and st.toggle("List the older editions too")
    limit = None if shows_all else MOST_EDITIONS_LISTED
    entries = opened.history(limit)
    labels = {e.number: _label(e.number, e.made, e.author, e.reason) for e in entries}
    first, last = sorted(_pick_two(labels, opened.entry.id))
    text = memo(("editions", first, last), lambda: _changes_between(opened.depot, first, last))
    reports.show_change_text(text)
    with st.container(horizontal=True):
        download("Changes, ready to send", "changes.txt", text.encode)
        if st.button(f"Take back edition {last}"):
            send(Undo(last))


def _changes_between(depot: Depot, first: int, last: int) -> str:
    editions = (later for later in depot.editions_from(first + 1) if later.number <= last)
    cells = changed_cells([change for made in editions for change in made.changes])
    after = depot if last == depot.edition else depot.as_of(last)
    return changes_text(depot.as_of(first), after, cells)


def old_editions(opened: OpenDepot, desk: Desk) -> None:
    """The editions that this period had as a named plan, before there were depots."""
    former_plans = depots().former_plans(opened.entry.id) if opened.is_stored else {}
    for plan_id, first_day in former_plans.items():
        if not desk.first <= first_day <= desk.last:
            continue
        if access.signed_in() and not (
            depots().old_address(plan_id) or access.owner() in plans().members_of(plan_id)
        ):
            continue
        if labels := _plan_labels(plan_id):
            box = st.expander("Editions from before the upgrade", key=plan_id, on_change="rerun")
            if box.open:
                with box:
                    _show_old_edition(plan_id, labels)


def _show_old_edition(plan_id: str, labels: Mapping[int, str]) -> None:
    first, last = _pick_two(labels, plan_id)
    shown, report = edition(plan_id, last), _plan_changes(plan_id, first, last)
    reports.change_list(shown.plan, report)
    roster_grid(shown.plan, report, pick_drivers(list(shown.roster.lines), plan_id))


def _plan_labels(plan_id: str) -> dict[int, str]:
    return {
        e.number: _label(e.number, datetime.fromtimestamp(e.saved, UTC), e.author, e.reason)
        for e in plans().history(plan_id)
    }


def _plan_changes(plan_id: str, first: int, last: int) -> PeriodReport:
    """The report of edition `last`, with its changes since edition `first`."""
    old, new = (edition(plan_id, number) for number in (first, last))
    (report,) = evaluate(new.plan, new.roster).periods
    return replace(report, changes=tuple(differences(old, new)))


def newest_title(plan: NamedPlan) -> str:
    newest = plans().history(plan.named.id)[-1]
    return title_of(newest.number, datetime.fromtimestamp(newest.saved, UTC))


def plan_history(plan: NamedPlan) -> None:
    if plan.edition == 1:
        st.markdown("This is edition 1. Each change that you make or accept becomes the next.")
    else:
        first, last = _pick_two(_plan_labels(plan.named.id), plan.named.id)
        report = _plan_changes(plan.named.id, first, last)
        text = reports.change_list(edition(plan.named.id, last).plan, report)
        with st.container(horizontal=True):
            download("Changes, ready to send", "changes.txt", text.encode)
            st.button(f"Bring back edition {first}", on_click=_bring_back, args=(plan, first))


def _bring_back(plan: NamedPlan, number: int) -> None:
    old, workspace = edition(plan.named.id, number), plan.workspace
    workspace.set_tables(old.content.tables)
    workspace.work = replace(workspace.work, loaded=LoadedRoster(old.roster))
    plan.reason, plan.question = f"edition {number} brought back", None
