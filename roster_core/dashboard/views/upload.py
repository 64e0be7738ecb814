"""Uploading a plan: how it was read, and the manager's corrections, before anything is replaced."""

from dataclasses import replace
from datetime import date
from itertools import islice

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from roster_core.dashboard.grid import plain_table
from roster_core.dashboard.widgets import literal, message
from roster_core.dashboard.workspace import workspace
from roster_core.domain.settings import Settings, next_month
from roster_core.domain.words import count, date_span, listing
from roster_core.files.examples import example_plan
from roster_core.files.headings import without_unit
from roster_core.files.layout import SCENARIO, SKIP, Layout, ReadOptions
from roster_core.files.reading import Reading, read_upload
from roster_core.files.schema import DUTIES, PLAN_TABLES
from roster_core.files.settings_table import setting_name
from roster_core.files.sheets import cell_at
from roster_core.files.sources import File
from roster_core.files.tables import Tables, tables_of

_DATE_ORDERS = {"": "Ask if unclear", "dmy": "Day first", "mdy": "Month first"}
_UNITS = {"": "Ask if unclear", "minutes": "Minutes", "hours": "Hours"}
_ENCODINGS = {"": "Detect", "windows-1250": "Central European", "windows-1252": "Western"}
MOST_COLUMNS_SHOWN = 40


def as_file(uploaded: UploadedFile) -> File:
    return File(uploaded.name, uploaded.getvalue())


def ask_date_order() -> str | None:
    return _ask("Dates such as 02/11/2026 are", _DATE_ORDERS)


def _ask(label: str, answers: dict[str, str], batch: str = "") -> str | None:
    key = f"{label}{batch}" if batch else None
    return st.selectbox(label, answers, format_func=answers.__getitem__, key=key) or None


def upload(may_merge: bool = True) -> None:
    space = workspace()
    uploaded = st.file_uploader(
        "Upload a plan: CSV files, a workbook, a zip, or a TODS feed",
        accept_multiple_files=True,
        key=f"upload-{space.epoch}",
    )
    if not uploaded:
        st.session_state.pop("reading", None)
        return
    # A corrected file takes the place of its namesake.
    uploaded = list({each.name: each for each in uploaded}.values())
    merge = may_merge and st.toggle(
        "Keep the rest of my plan, and replace only the tables in this upload"
    )
    batch = "".join(each.file_id for each in uploaded)
    basis = (batch, merge and space.fingerprint)
    known, options, reading = st.session_state.get("reading", ((None,), None, None))
    options = options if known[0] == batch else ReadOptions()
    if known != basis or reading is None:
        reading = _read([*map(as_file, uploaded)], options, space.tables if merge else None)
    st.session_state["reading"] = (basis, options, reading)
    _verdict(reading)
    with st.expander("Correct how it is read", expanded=bool(reading.faults)):
        corrected = _corrections(reading, options, batch)
    if corrected != options:
        st.session_state["reading"] = (basis, corrected, None)
        st.rerun()


def _read(files: list[File], options: ReadOptions, base: Tables | None) -> Reading:
    """An upload that says nothing of its dates is a plan for next month."""
    reading = read_upload(files, options, base)
    given = {setting_name(row.get("setting", "")) for row in reading.tables.get("settings", ())}
    if given & {"start", "until", *Settings(until=date.max).idle}:
        return reading
    dates = dict(zip(("start", "until"), map(str, next_month()), strict=True))
    dated = read_upload(files, replace(options, settings=dates), base)
    note = f"It names no dates, so it plans {date_span(*next_month())}. Settings can change that."
    return replace(dated, notes=(note, *dated.notes))


def _verdict(reading: Reading) -> None:
    if reading.plan is None:
        message("error", "This upload cannot be used yet. Your plan is unchanged.", reading.faults)
        if reading.mendable:
            st.button(
                "Load it, and mend those cells here",
                on_click=workspace().load_tables,
                args=(reading.mendable,),
            )
    else:
        tables = tables_of(reading.plan)
        found = [
            f"{name}: {count(len(reading.tables[name]), 'row')}"
            for name in PLAN_TABLES
            if reading.tables.get(name)
        ]
        message("note", f"Read {'; '.join(found)}. The first duties:")
        columns = [
            name for name in DUTIES.names if any(name in row for row in tables["duties"][:5])
        ]
        plain_table(
            columns, [[row.get(name, "") for name in columns] for row in tables["duties"][:5]]
        )
        lost = [
            name
            for name, rows in workspace().tables.items()
            if rows and not reading.tables.get(name)
        ]
        if lost and workspace().plan != example_plan():
            st.caption(f"This replaces your whole plan, including its {listing(lost, 9)}.")
        st.button(
            "Use this plan", type="primary", on_click=workspace().load_plan, args=(reading.plan,)
        )
    if reading.notes:
        message("note", "How it was read", reading.notes)


def _corrections(reading: Reading, options: ReadOptions, batch: str) -> ReadOptions:
    with st.container(horizontal=True):
        options = replace(
            options,
            durations=_ask("Plain numbers are", _UNITS, batch),
            dates=_ask("Dates such as 02/11/2026 are", _DATE_ORDERS, batch),
            encoding=_ask("Encoding, if not Unicode", _ENCODINGS, batch),
        )
    if reading.event_types:
        unpaid = st.multiselect("Unpaid event types", reading.event_types, key=f"unpaid{batch}")
        options = replace(options, unpaid=tuple(unpaid))
    for number, layout in enumerate(reading.layouts):
        with st.container(border=True):
            options = _sheet(layout, options, f"{batch}{number}")
    return options


def _sheet(layout: Layout, options: ReadOptions, key: str) -> ReadOptions:
    """Each widget is keyed by what it shows, so that it follows the reading."""
    name = layout.sheet.name
    read_as = layout.table.name if layout.table else SKIP
    tables = [*PLAN_TABLES, SKIP]
    with st.container(horizontal=True):
        chosen = st.selectbox(
            f"{literal(name)} holds", tables, tables.index(read_as), key=f"{key}{read_as}"
        )
        if chosen != read_as:
            return replace(options, tables={**options.tables, name: chosen})
        if layout.table is DUTIES:
            days = st.text_input(
                "Days, for rows that name none",
                layout.days,
                placeholder="Every day",
                key=f"{key}days{layout.days}",
            )
            if days != layout.days:
                return replace(options, days={**options.days, name: days})
    if layout.table is None:
        return options
    first = next(iter(layout.body.values()), [])
    with st.container(horizontal=True):
        columns = zip(layout.headings, layout.targets, strict=True)
        for index, (heading, target) in enumerate(islice(columns, MOST_COLUMNS_SHOWN)):
            targets = [SKIP, *layout.table.names]
            if layout.table is DUTIES:
                targets.append(SCENARIO + (without_unit(heading) or heading))
            if target not in targets:
                targets.append(target)
            example = cell_at(first, index)[:20]
            label = literal(heading[:30]) + (f" e.g. {literal(example)}" if example else "")
            chosen = st.selectbox(
                label, targets, targets.index(target), key=f"{key}-{index}{target}", width=210
            )
            if chosen != target:
                # A column has one heading, so whichever had it gives it up.
                kept = {
                    h: t
                    for h, t in options.columns.items()
                    if t != chosen or t == SKIP or h not in layout.headings
                }
                options = replace(options, columns={**kept, heading: chosen})
    return options
