"""Uploading a plan: how it was read, before anything is replaced."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from roster_core.dashboard.components.corrections import (
    ROWS_SHOWN,
    Review,
    corrections,
    review,
    side_by_side,
)
from roster_core.dashboard.components.widgets import message
from roster_core.dashboard.pages.data_entry.depot_upload import tables_to_read_beside, take_tables
from roster_core.dashboard.session.open_depot import OpenDepot, open_depot
from roster_core.dashboard.session.opening import load_tables
from roster_core.dashboard.session.state import workspace
from roster_core.domain.formatting import count, listing
from roster_core.files.examples import example_plan
from roster_core.files.reading.formats.files import File
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.plans import Reading, read_upload
from roster_core.files.schema import DUTIES, PLAN_TABLES
from roster_core.files.settings_table import setting_name
from roster_core.files.tables import Tables, tables_of


def as_file(uploaded: UploadedFile) -> File:
    return File(uploaded.name, uploaded.getvalue())


def upload(may_merge: bool = True) -> bool:
    """Draw the uploader and the review of its files. Returns whether they have just been loaded.

    With `may_merge`, the manager may replace only the uploaded tables and keep the rest. Otherwise
    the upload becomes a new draft, and an open depot stays as it is.
    """
    current_workspace, opened = workspace(), open_depot()
    uploaded = st.file_uploader(
        "Upload a plan: CSV files, a workbook, a zip, or a TODS feed",
        accept_multiple_files=True,
        key=f"upload-{current_workspace.editor_key}",
    )
    if not uploaded:
        st.session_state.pop("review-plan", None)
        return False
    # A corrected file takes the place of its namesake.
    uploaded = list({file.name: file for file in uploaded}.values())
    base = None
    label = "Keep the rest of my plan, and replace only the tables in this upload"
    if may_merge and st.toggle(label, bool(opened)):
        base = tables_to_read_beside(opened) if opened else current_workspace.tables

    def read(options: ReadOptions) -> Reading:
        return read_upload(
            map(as_file, uploaded), options, base, as_month=True, shared_options=True
        )

    batch = "".join(file.file_id for file in uploaded)
    upload_review = review("plan", batch, bool(base) and current_workspace.fingerprint, read)
    with st.container():
        _show_reading(upload_review)
        if opened and base:
            is_loaded = _offer_tables(opened, upload_review, base)
        else:
            is_loaded = _offer_plan(upload_review.reading, may_merge and not opened, base is None)
        if upload_review.reading.notes:
            message("note", "How it was read", upload_review.reading.notes)
    if is_loaded:
        upload_review.remember()
        workspace().reset_editors()
    else:
        corrections(upload_review)
    return is_loaded


def _tables_read(reading: Reading) -> Tables:
    return tables_of(reading.plan) if reading.plan else reading.tables


def _show_reading(upload_review: Review[Reading]) -> None:
    """Show what was read, or what is wrong."""
    reading = upload_review.reading
    if reading.plan is None:
        message("error", "This upload cannot be used yet. Your plan is unchanged.", reading.faults)
    else:
        found = (
            f"{name}: {count(len(rows), 'row')}"
            for name in PLAN_TABLES
            if (rows := reading.tables.get(name))
        )
        message("note", f"Read {'; '.join(found)}.")
    duties = _tables_read(reading).get("duties", [])[:ROWS_SHOWN]
    columns = [name for name in DUTIES.names if any(name in row for row in duties)]
    side_by_side(
        upload_review,
        columns or ["No duty yet"],
        [[row.get(name, "") for name in columns] for row in duties],
    )


def _offer_tables(opened: OpenDepot, upload_review: Review[Reading], base: Tables) -> bool:
    reading = upload_review.reading
    if reading.plan is None:
        return False
    changed = {
        name: rows
        for name, rows in tables_of(reading.plan).items()
        if reading.tables.get(name) and reading.tables[name] != base.get(name)
    }
    columns = {column for row in reading.tables.get("drivers", ()) for column in row} | {"driver"}
    return take_tables(opened, changed, columns, upload_review.batch)


def _offer_plan(reading: Reading, replaces: bool, is_new: bool) -> bool:
    """Draw the button that loads the upload. With `replaces`, warn of tables that would be lost."""
    tables = _tables_read(reading) if reading.plan else reading.correctable
    if reading.plan:
        typed = workspace().tables
        lost = [name for name, rows in typed.items() if rows and not reading.tables.get(name)]
        if lost and replaces and workspace().plan != example_plan():
            st.caption(f"This replaces your whole plan, including its {listing(lost, 9)}.")
        pressed = st.button("Use this plan", type="primary")
    else:
        pressed = bool(tables) and st.button("Load it, and mend those cells here")
    if not (pressed and tables):
        return False
    given = {setting_name(row.get("setting", "")) for row in reading.tables.get("settings", ())}
    if is_new and "cover_first" not in given:
        settings = [
            row for row in tables.get("settings", ()) if row.get("setting") != "cover_first"
        ]
        tables = {**tables, "settings": [*settings, {"setting": "cover_first", "value": "spares"}]}
    load_tables(tables)
    return True
