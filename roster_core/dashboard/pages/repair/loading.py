"""Getting a roster onto the desk: the manager's own, or one that Turnus made."""

import streamlit as st

from roster_core.dashboard.components import choice
from roster_core.dashboard.components.confirming import ask_who
from roster_core.dashboard.components.uploads.corrections import corrections
from roster_core.dashboard.components.uploads.preview import preview
from roster_core.dashboard.components.uploads.review import review
from roster_core.dashboard.components.uploads.sources import ask_for_files, forget_pasted
from roster_core.dashboard.components.widgets import headline, message
from roster_core.dashboard.pages.repair import desk
from roster_core.dashboard.session.comparing import comparison
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.dashboard.session.opening import previous_plan_button
from roster_core.dashboard.session.state import open_plan, session, workspace
from roster_core.dashboard.session.waiting import is_solving
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.base import Together
from roster_core.depot.commands.periods import Publish
from roster_core.depot.planning.views import View
from roster_core.depot.record.facts import dates_of
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import date_span, long_date
from roster_core.domain.plan.plan import Plan
from roster_core.files.reading.formats.files import File
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rosters import RosterFile, RosterReading, read_roster_upload
from roster_core.files.writing.results import grid_rows


def set_replacing(wanted: bool) -> None:
    session().is_replacing_roster = wanted
    st.session_state.pop("replacement", None)


def replace_button() -> None:
    st.button("Load another roster", on_click=set_replacing, args=(True,))


def keep_button() -> None:
    label = "Keep the roster that is loaded"
    st.button(label, on_click=set_replacing, args=(False,), icon=":material/undo:")


def misfit(plan: Plan, error: InputError) -> None:
    """Say that the loaded roster no longer fits, and ask whether drivers were only renamed."""
    title = "Your roster no longer fits the plan. It is kept, and returns once the plan fits again."
    message("warning", title, error.faults)
    loaded, crew = workspace().work.loaded, [entry.driver for entry in plan.drivers]
    lines = loaded.roster.lines if loaded else {}
    strangers = {place: name for place, name in enumerate(crew) if name not in lines}
    missing = {name: name for name in lines if name not in crew}
    if strangers and missing and (answers := ask_who(strangers, missing, "misfit")):
        workspace().follow_drivers({crew[place]: name for place, name in answers.items()})
        st.rerun()


def upload_into_depot(opened: OpenDepot, view: View) -> None:
    """Offer to publish the manager's own roster for a period, with the absences that it marks."""
    dates = date_span(view.first, view.last)
    files = ask_for_files(
        "roster", f"Your roster for {dates}: one row per duty, or drivers by dates"
    )
    basis = f"{opened.entry.id} {opened.edition} {view.first} {view.last}"
    if not (file := reviewed(view.plan, files, basis)):
        return
    following = opened.next_period()
    scenarios_from = following.scenarios_from if following.first == view.first else None
    absences = (
        ReportAbsence(view.keys[row.driver], *dates_of(row), row.kind) for row in file.absences
    )
    publish = Publish(view.first, view.last, file.roster, view.keys, scenarios_from, opened.now())
    desk.send(Together((*absences, publish)))
    set_replacing(False)


def load_roster(plan: Plan) -> None:
    headline(
        "Load a roster to check, edit or repair it. The plan starts on "
        f"{long_date(plan.settings.start)}."
    )
    previous_plan_button()
    left, right = st.columns(2, gap="large")
    with left:
        files = ask_for_files(
            "roster", "Your roster: one row per duty, drivers by dates, or a rota"
        )
        st.caption("In a grid, rest is a blank, R, off or a dash. The duties come from the plan.")
    with right:
        loaded = _made_by_turnus(plan)
    loaded = loaded or reviewed(plan, files)
    if loaded := _confirmed(loaded) if open_plan().edition else loaded:
        desk.put_on_desk(plan, loaded)
        set_replacing(False)
        st.rerun()


def _confirmed(loaded: RosterFile | None) -> RosterFile | None:
    """Drivers have the published roster, so the manager first sees what replacing it costs."""
    if loaded:
        st.session_state["replacement"] = workspace().fingerprint, loaded
    plan, waiting = st.session_state.get("replacement", ("", None))
    if plan != workspace().fingerprint:
        return None
    message("warning", desk.replacing_warning(waiting.roster))
    return st.session_state.pop("replacement")[1] if st.button("Replace it") else None


def reviewed(plan: Plan, files: list[File], basis: str = "") -> RosterFile | None:
    """The roster, once the manager accepts it. `basis` names a plan that is not the workspace's."""
    if not files:
        return None

    def read(options: ReadOptions) -> RosterReading:
        return read_roster_upload(plan, files, options)

    upload = review("roster", files, basis or workspace().fingerprint, read)
    loaded, used = upload.reading.loaded, False
    with st.container():
        unusable = "This roster cannot be used yet."
        if loaded and loaded.doubles:
            message("error", unusable, loaded.doubles)
        headings, *rows = grid_rows(loaded.plan, loaded.roster) if loaded else [[]]
        preview(upload, unusable, headings, rows)
        if loaded and not loaded.doubles and (used := st.button("Use this roster", type="primary")):
            upload.remember()
            forget_pasted("roster")
    corrections(upload, loaded.notes if loaded else (), {row.duty for row in plan.duties})
    return loaded if used else None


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
