"""How an upload was read: its faults and questions, and its sheet beside what was understood."""

from collections.abc import Sequence

import streamlit as st

from roster_core.dashboard.components.grid import plain_table
from roster_core.dashboard.components.uploads.questions import MOST_QUESTIONS, ask, show_given
from roster_core.dashboard.components.uploads.review import Read, Review
from roster_core.dashboard.components.uploads.sheet_table import (
    COLUMNS_AT_ONCE,
    ROWS_AT_ONCE,
    sheet_table,
)
from roster_core.dashboard.components.widgets import message
from roster_core.domain.errors import Fault
from roster_core.domain.formatting import count
from roster_core.files.reading.account.ledger import SheetAccount
from roster_core.files.reading.account.questions import Question, questions_in


def preview(
    upload: Review[Read],
    unusable: str,
    headings: Sequence[str] = (),
    rows: Sequence[Sequence[object]] = (),
    misfits: Sequence[Fault] = (),
) -> None:
    """Draw the preview. `unusable` is the title over any faults.

    `headings` and `rows` are what was understood. The rows of `misfits` are marked as faulty too.
    """
    faults = [fault for fault in upload.reading.faults if not isinstance(fault, Question)]
    if questions := questions_in(upload.reading.faults):
        message("warning", f"Turnus has {count(len(questions), 'question')} before it can go on.")
    ask(upload, questions)
    if faults:
        message("error", unusable, faults)
    asked, ways_out = questions[:MOST_QUESTIONS], upload.reading.account.ways_out[:MOST_QUESTIONS]
    ask(upload, ways_out, len(asked) + 1)
    if upload.refusal:
        message("error", "That answer cannot be used.", [upload.refusal])
    show_given(upload)
    if (account := sheet_on_show(upload)) is None:
        return
    first = _sheet_controls(upload, account)
    has_result = bool(rows) and not upload.reading.faults
    left, right = st.columns(2) if has_result else (st.container(), None)
    with left, st.container(gap="xsmall"):
        st.markdown("**The sheet as it is**")
        faulty = _faulty_rows(upload, account, [*faults, *misfits])
        sheet_table(account, (*asked, *ways_out), faulty, first)
    if right:
        with right, st.container(gap="xsmall"):
            st.markdown("**What was understood**")
            shown = [row[:COLUMNS_AT_ONCE] for row in rows[:ROWS_AT_ONCE]]
            plain_table(headings[:COLUMNS_AT_ONCE], shown, "turnus-sheet")


def sheet_on_show(upload: Review[Read]) -> SheetAccount | None:
    """The sheet that was chosen, else the first with a question or a fault, else the main one."""
    reading = upload.reading
    accounts = {found.sheet.name: found for found in reading.account.sheets if found.sheet.rows}
    at_fault = {fault.table for fault in reading.faults}
    names = [
        upload.sheet_shown,
        *(question.sheet for question in reading.account.questions),
        *(layout.sheet.name for layout in reading.layouts if layout.label in at_fault),
        upload.sheet_answered,
        *(
            layout.sheet.name
            for layout in reading.layouts
            if layout.table and layout.table.name in ("duties", upload.kind)
        ),
        *accounts,
    ]
    return next((accounts[name] for name in names if name in accounts), None)


def _sheet_controls(upload: Review[Read], account: SheetAccount) -> int:
    """Let the manager choose among several sheets and page a long one. Returns its first row."""
    sheet, first = account.sheet, 1
    names = [found.sheet.name for found in upload.reading.account.sheets if found.sheet.rows]
    if len(names) == 1 and len(sheet.rows) <= ROWS_AT_ONCE:
        return first
    key = upload.key("sheet", sheet.name)

    def choose_sheet() -> None:
        upload.sheet_shown = st.session_state[key]

    with st.container(horizontal=True):
        if len(names) > 1:
            label = f"Look at one of the {len(names)} sheets"
            st.selectbox(
                label, names, names.index(sheet.name), key=key, on_change=choose_sheet, width=320
            )
        if len(sheet.rows) > ROWS_AT_ONCE:
            last = next(reversed(sheet.rows))
            label, rows_key = f"From row, of {last:,}", f"from-{upload.batch}-{sheet.name}"
            first = st.number_input(label, 1, last, 1, ROWS_AT_ONCE, key=rows_key, width=170)
    return first


def _faulty_rows(upload: Review[Read], account: SheetAccount, faults: Sequence[Fault]) -> set[int]:
    """The rows that faults name. A fault that may be about another sheet marks nothing."""
    sheets_by_label = dict[str, set[str]]()
    for layout in upload.reading.layouts:
        for label in (layout.label, layout.table.name) if layout.table else ():
            sheets_by_label.setdefault(label, set()).add(layout.sheet.name)
    return {
        fault.row
        for fault in faults
        if fault.row and sheets_by_label.get(fault.table) == {account.sheet.name}
    }
