"""A file as it is beside how it was read, and the manager's corrections, for plans and rosters."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Generic, TypeVar

import streamlit as st

from roster_core.dashboard.components.grid import plain_table
from roster_core.dashboard.components.widgets import literal
from roster_core.dashboard.server import access
from roster_core.dashboard.server.hosting import store
from roster_core.domain.formatting import WEEKDAYS
from roster_core.files.reading.columns.column import ASK
from roster_core.files.reading.columns.match_headings import without_unit
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import (
    HEADING,
    KEEP,
    MEANINGS,
    ON,
    SCENARIO,
    SKIP,
    ReadOptions,
)
from roster_core.files.reading.plans import Reading
from roster_core.files.reading.rosters import RosterReading
from roster_core.files.reading.saved_answers import recalled, to_remember
from roster_core.files.schema import DUTIES, PLAN_TABLES
from roster_core.store.errors import StoreError

DATE_ORDERS = {"": "Ask if unclear", "dmy": "Day first", "mdy": "Month first"}
_UNITS = {
    "": "Ask if unclear",
    "minutes": "Minutes",
    "hours": "Hours: 7.5 is 7:30",
    "h.mm": "Hours and minutes: 7.30 is 7:30",
}
_ENCODINGS = {"": "Detect", "windows-1250": "Central European", "windows-1252": "Western"}
MOST_COLUMNS_SHOWN, ROWS_SHOWN, MOST_QUESTIONS = 40, 8, 30

Read = TypeVar("Read", bound=Reading | RosterReading)


@dataclass
class Review(Generic[Read]):
    """An upload that the manager is checking, kept in the session between page views.

    `kind` is "plan" or "roster", and `batch` identifies the uploaded files. `first` is the layout
    that was found before any correction. `options` holds the corrections, and `reading` their
    result. `basis` is what that reading depended on, which tells when it is out of date.
    """

    kind: str
    batch: str
    first: Sequence[Layout]
    options: ReadOptions
    reading: Read
    basis: Hashable

    def remember(self) -> None:
        """Save the corrections, for the next file that has the same headings."""
        # A store that is down must not keep the file from loading.
        with suppress(StoreError):
            answers = to_remember(self.first, self.kind, self.options)
            for headings, text in answers.items() if self.options != ReadOptions() else ():
                store().remember_layout(access.owner(), headings, text)


def review(
    kind: str, batch: str, basis: Hashable, read: Callable[[ReadOptions], Read]
) -> Review[Read]:
    """Return the session's review of an upload, and call `read` only if it is out of date.

    New files (`batch`) start with the corrections that were saved for their headings. They are read
    again when the corrections change, or `basis`, which is whatever else `read` depends on.
    """
    upload: Review[Read] | None = st.session_state.get(f"review-{kind}")
    if upload is None or upload.batch != batch:
        first, options = read(ReadOptions()), ReadOptions()
        with suppress(StoreError):
            options = recalled(first.layouts, kind, store().layouts_of(access.owner()))
        upload = st.session_state[f"review-{kind}"] = Review(
            kind, batch, first.layouts, options, first, (basis, ReadOptions())
        )
    if upload.basis != (basis, upload.options):
        upload.reading = read(upload.options)
        upload.basis = (basis, upload.options)
    return upload


def _show_sheet(sheet: Sheet) -> None:
    """Show a sheet's first rows as they stand in the file."""
    rows = dict(islice(sheet.rows.items(), ROWS_SHOWN))
    width = min(MOST_COLUMNS_SHOWN, max(map(len, rows.values()), default=0))
    body = [
        [number, *(_shortened(cell_at(row, n)) for n in range(width))]
        for number, row in rows.items()
    ]
    plain_table(["Row", *map(str, range(1, width + 1))], body, "turnus-sheet")


def _shortened(text: str) -> str:
    return text if len(text) <= 36 else f"{text[:35]}…"


def side_by_side(
    upload: Review[Read], headings: Sequence[str], rows: Sequence[Sequence[object]]
) -> None:
    """Show the upload's main sheet beside the `rows` that were understood from it."""
    main_layouts = [
        candidate
        for candidate in upload.reading.layouts
        if candidate.table and candidate.table.name in ("duties", "roster")
    ]
    left, right = st.columns(2)
    with left:
        st.markdown("**The sheet as it is**")
        for layout in (main_layouts or upload.reading.layouts)[:1]:
            _show_sheet(layout.sheet)
    with right:
        st.markdown("**What was understood**")
        plain_table(headings, rows[:ROWS_SHOWN], "turnus-sheet")


def corrections(upload: Review[Read]) -> None:
    """Draw the reader's questions and the correction form. A new answer runs the page again."""
    reading, options, batch = upload.reading, upload.options, upload.batch
    with st.container(horizontal=True):
        asked = [*dict.fromkeys([*options.codes, *_subjects(reading, "code")])]
        codes = _ask_about_texts(asked, "means", MEANINGS, options.codes, batch)
        asked = [
            *dict.fromkeys(
                [*(text for text, role in options.rows.items() if role != HEADING), *_subjects(reading, "row")]
            )
        ]
        rows = _ask_about_texts(asked, "marks rows to", (SKIP, KEEP), options.rows, batch)
    options = replace(options, codes=codes, rows=rows)
    with st.expander("Correct how it is read", expanded=bool(reading.faults)):
        with st.container(horizontal=True):
            options = replace(
                options,
                durations=choice("Plain numbers are", _UNITS, options.durations, batch),
                dates=choice("Dates such as 02/11/2026 are", DATE_ORDERS, options.dates, batch),
                encoding=choice("Encoding, if not Unicode", _ENCODINGS, options.encoding, batch),
            )
        if isinstance(reading, Reading) and reading.event_types:
            unpaid = st.multiselect("Unpaid event types", reading.event_types, key=f"unpaid{batch}")
            jobs = st.multiselect("The drivers' job types", reading.job_types, key=f"jobs{batch}")
            options = replace(options, unpaid=tuple(unpaid), jobs=tuple(jobs))
        tables = [*PLAN_TABLES, SKIP] if upload.kind == "plan" else ["roster", SKIP]
        for number, layout in enumerate(reading.layouts[:MOST_QUESTIONS]):
            with st.container(border=True):
                options = _correct_sheet(layout, tables, options, f"{batch}{number}")
    if options != upload.options:
        upload.options = options
        st.rerun()


def _subjects(reading: Reading | RosterReading, topic: str) -> list[str]:
    return [asked.answers[0].key for asked in reading.questions if asked.topic == topic]


def choice(
    label: str, answers: dict[str, str], shown: str | None = None, batch: str = ""
) -> str | None:
    """A select box of `answers`, which maps values to labels. The empty value gives None."""
    index, key = list(answers).index(shown or ""), f"{label}{batch}" if batch else None
    return st.selectbox(label, answers, index, answers.__getitem__, key) or None


def _ask_about_texts(
    asked: Sequence[str], verb: str, allowed: Sequence[str], given: Mapping[str, str], batch: str
) -> dict[str, str]:
    """Ask what each unclear text means. Returns the `given` answers with any new ones."""
    answers = dict(given)
    for text in asked[:MOST_QUESTIONS]:
        shown = allowed.index(given[text]) if text in given else None
        label = f"{literal(text[:30])} {verb}"
        if answer := st.selectbox(label, allowed, shown, key=f"{batch}{verb}{text}", width=220):
            answers[text] = answer
    return answers


def _correct_sheet(
    layout: Layout, tables: list[str], options: ReadOptions, key: str
) -> ReadOptions:
    """Draw one sheet's corrections, and return the options with any change.

    A widget's key includes the value that it shows, so that it is reset when the reading changes.
    """
    name, numbers = (
        layout.sheet.name,
        [*dict.fromkeys([*islice(layout.sheet.rows, 60), layout.heading_row])],
    )
    read_as = layout.table.name if layout.table else SKIP
    tables = [*dict.fromkeys([*tables, read_as])]
    with st.container(horizontal=True):
        chosen = st.selectbox(
            f"{literal(name)} holds", tables, tables.index(read_as), key=f"{key}{read_as}"
        )
        if chosen != read_as:
            return replace(options, tables={**options.tables, name: chosen})
        if layout.table is None:
            return options
        top = layout.heading_row
        if (
            row := st.selectbox(
                "Headings are in row", numbers, numbers.index(top), key=f"{key}top{top}"
            )
        ) != top:
            return _with_heading_row(options, layout.sheet, row)
        if layout.table is DUTIES or layout.is_grid:
            label = (
                "Days, for rows that name none"
                if layout.table is DUTIES
                else "First column's date, if unclear"
            )
            shown = options.days.get(name, "" if layout.days == ASK else layout.days)
            if (days := st.text_input(label, shown, key=f"{key}days{shown}")) != shown:
                return replace(options, days={**options.days, name: days})
    _show_sheet(layout.sheet)
    return _correct_columns(layout, options, key)


def _with_heading_row(options: ReadOptions, sheet: Sheet, number: int) -> ReadOptions:
    """Return the options with row `number` marked as this sheet's heading row.

    The row is remembered by a text that only it has, since the next file may have more lines above
    it. Failing that, it is remembered by its number.
    """
    texts_in_other_rows = {
        text for other, row in islice(sheet.rows.items(), 60) if other != number for text in row
    }
    distinctive_texts = (
        cell
        for cell in sheet.rows.get(number, ())
        if cell and cell not in texts_in_other_rows and not any(map(str.isdigit, cell))
    )
    texts_in_sheet = {text for row in islice(sheet.rows.values(), 60) for text in row}
    kept = {
        marker: role
        for marker, role in options.rows.items()
        if role != HEADING or not (marker in texts_in_sheet or marker.startswith(sheet.name))
    }
    return replace(
        options, rows={**kept, next(distinctive_texts, f"{sheet.name}:{number}"): HEADING}
    )


def _correct_columns(layout: Layout, options: ReadOptions, key: str) -> ReadOptions:
    """Draw a select box for what each column holds, and return the options with any change."""
    assert layout.table is not None
    first_row = next(iter(layout.body.values()), [])
    names = (
        ["driver", "duty", "first_name", "last_name"]
        if layout.is_grid
        else [column.name for column in layout.table.readable]
    )
    with st.container(horizontal=True):
        columns = zip(layout.headings, layout.targets, strict=True)
        for index, (heading, target) in enumerate(islice(columns, MOST_COLUMNS_SHOWN)):
            if layout.is_grid and target == "date":
                continue
            targets = [SKIP, *names]
            if layout.table is DUTIES:
                targets += [SCENARIO + (without_unit(heading) or heading)]
                targets += [ON + days for days in ("Mon-Fri", *WEEKDAYS)]
            targets = [*dict.fromkeys([*targets, target])]
            example = cell_at(first_row, index)[:20]
            label = literal(heading[:30]) + (f" e.g. {literal(example)}" if example else "")
            chosen = st.selectbox(
                label, targets, targets.index(target), key=f"{key}-{index}{target}", width=210
            )
            if chosen != target:
                # Only one heading can fill a column, so any other that had it loses it.
                kept = {
                    other_heading: other_target
                    for other_heading, other_target in options.columns.items()
                    if other_target != chosen
                    or other_target == SKIP
                    or other_heading not in layout.headings
                }
                options = replace(options, columns={**kept, heading: chosen})
    return options
