"""Uploading a plan: how it was read, before anything is replaced."""

import streamlit as st

from roster_core.dashboard.addresses import page_path
from roster_core.dashboard.components.uploads.corrections import corrections
from roster_core.dashboard.components.uploads.preview import preview, sheet_on_show
from roster_core.dashboard.components.uploads.review import Review, review
from roster_core.dashboard.components.uploads.sheet_table import ROWS_AT_ONCE
from roster_core.dashboard.components.uploads.sources import ask_for_files
from roster_core.dashboard.components.widgets import message
from roster_core.dashboard.pages.data_entry.depot_upload import tables_to_read_beside, take_tables
from roster_core.dashboard.pages.own_roster import keep_own_roster
from roster_core.dashboard.session.open_depot import OpenDepot, open_depot
from roster_core.dashboard.session.opening import load_tables
from roster_core.dashboard.session.state import workspace
from roster_core.domain.calendar.frames import frame_of
from roster_core.domain.formatting import count, date_span, listing
from roster_core.files.examples import example_plan
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.plans import Reading, read_upload
from roster_core.files.schema import DUTIES, PLAN_TABLES
from roster_core.files.settings_table import setting_name
from roster_core.files.tables import Tables, tables_of
from roster_core.files.writing.results import grid_rows


def upload(may_merge: bool = True) -> bool:
    """Draw the uploader and the review of its files. Returns whether they have just been loaded.

    With `may_merge`, the manager may replace only the uploaded tables and keep the rest. Otherwise
    the upload becomes a new draft, and an open depot stays as it is.
    """
    current_workspace, opened = workspace(), open_depot()
    label = "Upload a plan, or just a roster: CSV files, a workbook, a zip, or a TODS feed"
    if not (files := ask_for_files("plan", label, current_workspace.editor_key, several=True)):
        return False
    base = None
    label = "Keep the rest of my plan, and replace only the tables in this upload"
    if may_merge and st.toggle(label, bool(opened)):
        base = tables_to_read_beside(opened) if opened else current_workspace.tables

    def read(options: ReadOptions) -> Reading:
        return read_upload(files, options, base, as_month=True, shared_options=True)

    upload_review = review("plan", files, bool(base) and current_workspace.fingerprint, read)
    with st.container():
        _show_reading(upload_review)
        if opened and base:
            is_loaded = _offer_tables(opened, upload_review, base)
        else:
            is_loaded = _offer_plan(upload_review.reading, may_merge and not opened, base is None)
    if is_loaded:
        upload_review.remember()
        workspace().reset_editors()
        if upload_review.reading.roster and not (opened and base):
            keep_own_roster(upload_review.reading.roster)
            st.switch_page(page_path("deterministic"))
    else:
        reading = upload_review.reading
        duties = {row["duty"] for row in reading.tables.get("duties", ()) if "duty" in row}
        corrections(upload_review, reading.notes, duties)
    return is_loaded


def _tables_read(reading: Reading) -> Tables:
    return tables_of(reading.plan) if reading.plan else reading.tables


def _show_reading(upload_review: Review[Reading]) -> None:
    """Show what was read, or what is wrong."""
    reading = upload_review.reading
    unusable = "This upload cannot be used yet. Your plan is unchanged."
    if reading.plan and (own := reading.roster):
        plan, frame = reading.plan, frame_of(reading.plan)
        duties, dates = (
            count(len({row.duty for row in plan.duties}), "duty"),
            date_span(frame.start, frame.last),
        )
        message(
            "note", f"Read a roster of {count(len(plan.crew), 'driver')} and {duties}, for {dates}."
        )
        if own.doubles:
            title = "A driver can have one duty a day, so in your roster the second counts as open."
            message("warning", title, own.doubles)
        headings, *lines = grid_rows(own.plan, own.roster)
        preview(upload_review, unusable, headings, lines)
        return
    if reading.plan:
        found = (
            f"{name}: {count(len(rows), 'row')}"
            for name in PLAN_TABLES
            if (rows := reading.tables.get(name))
        )
        message("note", f"Read {'; '.join(found)}.")
    # The table that the sheet on show holds is set beside it.
    account = sheet_on_show(upload_review)
    on_sheet = (
        layout.table
        for layout in reading.layouts
        if account and layout.sheet.name == account.sheet.name
    )
    table = next((found for found in on_sheet if found and found.name in PLAN_TABLES), DUTIES)
    entries = _tables_read(reading).get(table.name, [])[:ROWS_AT_ONCE]
    columns = [name for name in table.names if any(name in row for row in entries)]
    cells = [[row.get(name, "") for name in columns] for row in entries]
    preview(upload_review, unusable, columns, cells)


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
        label = "Use it, and compare with Turnus's roster" if reading.roster else "Use this plan"
        pressed = st.button(label, type="primary")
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
