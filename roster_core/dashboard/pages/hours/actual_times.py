"""Typing the actual times of one duty, and uploading a month's export of them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import streamlit as st

from roster_core.dashboard.components.cards import card
from roster_core.dashboard.components.uploads.corrections import corrections
from roster_core.dashboard.components.uploads.preview import preview
from roster_core.dashboard.components.uploads.review import review
from roster_core.dashboard.components.uploads.sources import ask_for_files
from roster_core.dashboard.components.widgets import message, table
from roster_core.dashboard.pages.repair.desk import Desk, send
from roster_core.depot.commands.actual_times import RecordActual
from roster_core.domain.calendar.periods import Period, period_of
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import clock, count, short_date
from roster_core.domain.plan.rows import ActualTime
from roster_core.files import schema
from roster_core.files.reading.actual_times import read_actual_upload
from roster_core.files.reading.formats.files import File
from roster_core.files.tables import Row, read_row, write_row
from roster_core.files.text import clean

_HEADINGS = ("Date", "Duty", "Driver", "Start", "End", "Paid", "Planned")


def actual_times(desk: Desk) -> None:
    left, right = st.columns(2)
    with left, card("typed", "One duty", "An empty time is the planned one."):
        _one_duty(desk)
    about = "A table with driver, date and duty, and the start, the end or the minutes"
    with right, card("export", "An export of many duties", about):
        files = ask_for_files("actual", "Actual times")
    if files:
        _review_export(desk, files)
    if (period := period_of(desk.plan)).recorded:
        st.text(f"{count(len(period.recorded), 'duty')} with actual times")
        table(_recorded_rows(period), _HEADINGS)


def _record(desk: Desk, rows: Sequence[ActualTime], *cleared: tuple[date, str]) -> None:
    by_key = (replace(row, driver=desk.keys[row.driver]) for row in rows)
    try:
        send(RecordActual(tuple(by_key), cleared))
    except InputError as error:
        message("error", "Nothing was changed.", (fault.message for fault in error.faults))
    else:
        st.rerun()


def _one_duty(desk: Desk) -> None:
    period, latest = period_of(desk.plan), min(max(desk.today, desk.first), desk.last)
    with st.container(horizontal=True):
        when = st.date_input(
            "Date", latest, desk.first, desk.last, f"actual-{desk.first}", format="YYYY-MM-DD"
        )
        duties = period.duties[desk.day_of(when)]
        name = st.selectbox("Duty", duties, placeholder="No duty runs")
    if name is None:
        return
    recorded = [row for row in desk.plan.actual if (row.date, row.duty) == (when, name)]
    holders = [who for who, line in desk.roster.lines.items() if line[desk.day_of(when)] == name]
    shown = recorded or [ActualTime(driver, when, name) for driver in holders]
    planned = {"start": clock(duties[name].start), "end": clock(duties[name].end)}
    key = f"{when} {name} {hash(tuple(shown))}"
    with st.form(f"actual {key}", border=False):
        # One more row lets a second driver have part of the duty.
        typed = [
            _row_fields(desk, row, planned, f"{key} {number}", has_labels=not number)
            for number, row in enumerate([*(write_row(schema.ACTUAL, row) for row in shown), {}])
        ]
        with st.container(horizontal=True):
            is_sent = st.form_submit_button("Record these times")
            is_cleared = st.form_submit_button("Remove them", disabled=not recorded)
    if is_cleared:
        _record(desk, (), (when, name))
    elif is_sent:
        filled = [{**row, "date": str(when), "duty": name} for row in typed if any(row.values())]
        read = [read_row(schema.ACTUAL, row) for row in filled]
        faults = [text for _, texts in read for text in texts] if read else ["no driver is chosen"]
        if faults:
            message("error", "Nothing was changed.", faults)
        else:
            _record(desk, [ActualTime(**values) for values, _ in read])


def _row_fields(desk: Desk, row: Row, planned: Row, key: str, has_labels: bool) -> Row:
    drivers, columns = list(desk.keys), st.columns([3, 2, 2, 2])
    driver = columns[0].selectbox(
        "Worked by",
        drivers,
        drivers.index(row["driver"]) if row else None,
        key=f"actual driver {key}",
        placeholder="Nobody else",
        label_visibility="visible" if has_labels else "collapsed",
    )
    texts = {
        name: column.text_input(
            name.capitalize(),
            row.get(name, ""),
            key=f"actual {name} {key}",
            placeholder=planned.get(name),
            label_visibility="visible" if has_labels else "collapsed",
        )
        for name, column in zip(("start", "end", "minutes"), columns[1:], strict=True)
    }
    return {"driver": driver or "", **{name: clean(text) for name, text in texts.items()}}


def _review_export(desk: Desk, files: list[File]) -> None:
    """Preview a file's rows, name those that fit no duty, and offer to record the others."""
    upload = review("actual", files, desk.version, partial(read_actual_upload, desk.plan, files))
    loaded = upload.reading.loaded
    rows, misfits = (loaded.rows, loaded.misfits) if loaded else ((), ())
    if misfits:
        left_out = count(len({fault.row for fault in misfits}), "row")
        message("warning", f"{left_out} cannot be used, and will be left out.", misfits)
    understood = _recorded_rows(period_of(replace(desk.plan, actual=rows))) if rows else []
    unusable = "This file cannot be used yet. Nothing was changed."
    preview(upload, unusable, _HEADINGS, understood, misfits)
    if rows and set(rows) <= set(desk.plan.actual):
        st.text(f"Its {count(len(rows), 'row')} of actual times are on record.")
    elif rows and st.button(f"Record {count(len(rows), 'row')}", type="primary"):
        upload.remember()
        _record(desk, rows)
    corrections(upload, upload.reading.notes)


def _recorded_rows(period: Period) -> list[list[str]]:
    return [
        [
            short_date(recorded.date),
            name,
            row.driver,
            *map(clock, (piece.start, piece.end, piece.minutes, period.duties[day][name].minutes)),
        ]
        for (day, name), recorded in sorted(period.recorded.items())
        for row, piece in recorded.pieces
    ]
