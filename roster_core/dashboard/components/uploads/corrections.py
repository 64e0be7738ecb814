"""The form "Correct how it is read", which needs nothing to have been recognised.

Its fields for the sheet on show are in `sheet_form.py`. Those for the whole upload are here.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import streamlit as st

from roster_core.dashboard.components.uploads.given_answers import NOTATIONS, taken_back
from roster_core.dashboard.components.uploads.preview import sheet_on_show
from roster_core.dashboard.components.uploads.review import Read, Review
from roster_core.dashboard.components.uploads.sheet_form import SheetForm, named_headings, select
from roster_core.dashboard.components.widgets import message
from roster_core.files.reading.account.questions import Answer, Question
from roster_core.files.reading.plans import Reading

MOST_BLOCKS = 6


def corrections(upload: Review[Read], notes: Sequence[str], duties: Iterable[str] = ()) -> None:
    """Draw the form, and the reader's `notes` under it. A code can be mapped to one of `duties`."""
    reading, account = upload.reading, sheet_on_show(upload)
    needs_a_hand = any(not isinstance(fault, Question) for fault in reading.faults)
    # A form that is in use stays open when the last fault goes.
    is_open = needs_a_hand or bool(upload.changes and upload.sheet_shown)
    with st.expander("Correct how it is read", is_open):
        if account:
            sheet = account.sheet
            if len(reading.account.sheets) > 1:
                st.caption("This is for the sheet that is shown above. Choose another one there.")
            form = SheetForm(upload, sheet)
            layouts = [layout for layout in reading.layouts if layout.sheet.name == sheet.name]
            form.whole_sheet(layouts)
            tables = [layout for layout in layouts if layout.table]
            by_headings = {tuple(named_headings(layout)): layout for layout in reversed(tables)}
            for number, layout in enumerate(list(by_headings.values())[::-1][:MOST_BLOCKS]):
                form.columns(layout, number)
            form.rows()
            if upload.kind == "roster" or any(layout.is_grid for layout in layouts):
                form.codes(tables, sorted(duties))
            else:
                form.texts()
        _notations(upload)
    if notes:
        message("note", "How it was read", notes)


def _notations(upload: Review[Read]) -> None:
    """Draw the choices that hold for every file of the upload."""

    def notation(option: str, label: str, choices: Mapping[str, str]) -> None:
        def take(value: str) -> None:
            answer = Answer("", option, "", value)
            options = upload.options
            upload.set_options(answer.applied_to(options) if value else taken_back(options, answer))

        shown = getattr(upload.options, option) or ""
        select(label, {"": "Work it out", **choices}, shown, upload.key(option), take)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for option, (label, choices) in NOTATIONS.items():
            notation(option, label, choices)
    reading = upload.reading
    if isinstance(reading, Reading) and reading.event_types:
        unpaid_key, jobs_key = f"unpaid-{upload.batch}", f"jobs-{upload.batch}"

        def take_types() -> None:
            unpaid, jobs = (tuple(st.session_state[key]) for key in (unpaid_key, jobs_key))
            upload.set_options(replace(upload.options, unpaid=unpaid, jobs=jobs))

        for label, types, key in (
            ("Unpaid event types", reading.event_types, unpaid_key),
            ("The drivers' job types", reading.job_types, jobs_key),
        ):
            st.multiselect(label, types, key=key, on_change=take_types)
