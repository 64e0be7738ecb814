"""The fields that say by hand what one sheet, its columns, its rows and its codes are."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

import streamlit as st

from roster_core.dashboard.components.uploads.given_answers import taken_back
from roster_core.dashboard.components.uploads.review import Read, Review
from roster_core.dashboard.components.uploads.sheet_table import COLUMNS_AT_ONCE
from roster_core.dashboard.components.widgets import literal
from roster_core.domain.formatting import WEEKDAYS
from roster_core.files.reading.account.questions import Answer
from roster_core.files.reading.columns.column import ASK
from roster_core.files.reading.columns.match_headings import without_unit
from roster_core.files.reading.formats.sheets import Sheet, cell_at
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import (
    ABSENCE_LISTS,
    AS,
    DUTY,
    HEADING,
    KEEP,
    MEANINGS,
    ON,
    SCENARIO,
    SKIP,
    ReadOptions,
    rows_key,
    scoped,
    unscoped,
)
from roster_core.files.schema import DUTIES, PLAN_TABLES
from roster_core.files.text import clean

TOP_ROWS, MOST_CODES, FIELD_WIDTH = 60, 300, 210
NO_HEADINGS = 0


def named_headings(layout: Layout) -> list[str]:
    """The headings whose columns can be corrected, which a grid's dates cannot."""
    columns = zip(layout.headings, layout.targets, strict=True)
    return [heading for heading, target in columns if not (layout.is_grid and target == "date")]


def select(
    label: str, choices: Mapping[str, str], shown: str | None, key: str, take: Callable[[str], None]
) -> None:
    """A select box of `choices`, which maps values to their labels. A change goes to `take`."""
    st.selectbox(
        label,
        choices,
        None if shown is None else list(choices).index(shown),
        choices.__getitem__,
        key,
        on_change=lambda: take(st.session_state[key] or ""),
        placeholder="Not recognised",
        width=FIELD_WIDTH,
    )


class SheetForm:
    """Each answer that is given here holds for this sheet alone."""

    def __init__(self, upload: Review[Read], sheet: Sheet) -> None:
        self.upload, self.sheet = upload, sheet

    def _key(self, *parts: object) -> str:
        return self.upload.key(self.sheet.name, *parts)

    def _give(self, option: str, key: str, value: str, options: ReadOptions | None = None) -> None:
        """Give an answer, on top of `options` if those are to replace the present ones."""
        self.upload.sheet_shown = self.sheet.name
        answer, options = Answer("", option, key, value), options or self.upload.options
        self.upload.set_options(
            answer.applied_to(options) if value else taken_back(options, answer)
        )

    def whole_sheet(self, layouts: Sequence[Layout]) -> None:
        """Ask which table the sheet holds, where its headings are, and which days it is for."""
        name, options, kind = self.sheet.name, self.upload.options, self.upload.kind
        layout = next((layout for layout in layouts if layout.table), None)
        holds = options.tables.get(name) or (layout.table.name if layout and layout.table else None)
        offered = [*PLAN_TABLES, *ABSENCE_LISTS, "roster"] if kind == "plan" else [kind]
        tables = {table: table.replace("_", " ") for table in filter(None, [*offered, holds])}
        top = layout.heading_row if layout else None
        numbers = {*islice(self.sheet.rows, TOP_ROWS), top or NO_HEADINGS} - {NO_HEADINGS}
        rows = {str(number): str(number) for number in sorted(numbers)}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            select(
                f"{literal(name)} holds",
                {**tables, SKIP: "nothing to read"},
                holds,
                self._key("table"),
                lambda table: self._give("tables", name, table),
            )
            select(
                "Headings are in row",
                {**rows, str(NO_HEADINGS): "There are none"},
                None if top is None else str(top),
                self._key("top"),
                self._take_heading_row,
            )
            if layout and (layout.table is DUTIES or layout.is_grid):
                key = self._key("days")
                st.text_input(
                    "First date, if unclear" if layout.is_grid else "Days, where a row names none",
                    options.days.get(name, "" if layout.days == ASK else layout.days),
                    key=key,
                    on_change=lambda: self._give("days", name, clean(st.session_state[key])),
                    placeholder="2027-01-04" if layout.is_grid else "Every day",
                    width=FIELD_WIDTH,
                )

    def _take_heading_row(self, number: str) -> None:
        """Mark a row as the headings, in place of any other.

        The row is remembered by a text that only it has, since the next file may have more lines
        above it. Failing that, it is remembered by its number.
        """
        sheet, options = self.sheet, self.upload.options
        top_rows = {str(n): row for n, row in islice(sheet.rows.items(), TOP_ROWS)}
        row = top_rows.pop(number, [])
        elsewhere = {text for other in top_rows.values() for text in other}
        distinctive = (
            text
            for text in row
            if text and text not in elsewhere and not any(map(str.isdigit, text))
        )
        kept = {
            key: role
            for key, role in options.rows.items()
            if role != HEADING or not (key in elsewhere or unscoped(sheet, key))
        }
        key = scoped(sheet, next(distinctive, number))
        self._give("rows", key, HEADING if number else "", replace(options, rows=kept))

    def columns(self, layout: Layout, block: int) -> None:
        """Draw a select box for what each column of one table on the sheet holds."""
        assert layout.table is not None
        first_row = next(iter(layout.body.values()), [])
        names = [column.name for column in layout.table.readable]
        if layout.is_grid:
            names = ["driver", "duty", "first_name", "last_name"]

        def column(heading: str, index: int) -> None:
            targets = [SKIP, *names]
            if layout.table is DUTIES:
                targets += [SCENARIO + (without_unit(heading) or heading)]
                targets += [ON + days for days in ("Mon-Fri", *WEEKDAYS)]
            example, target = cell_at(first_row, index)[:20], layout.targets[index]
            select(
                literal(heading[:30]) + (f" e.g. {literal(example)}" if example else ""),
                {name: name for name in [*targets, target]},
                target,
                self._key("column", block, index),
                lambda chosen: self._take_column(layout, heading, chosen),
            )

        with st.container(horizontal=True, vertical_alignment="bottom"):
            for heading in named_headings(layout)[:COLUMNS_AT_ONCE]:
                column(heading, layout.headings.index(heading))

    def _take_column(self, layout: Layout, heading: str, chosen: str) -> None:
        """Only one heading can fill a column, so any other that had it loses it."""
        options = self.upload.options
        kept = {
            key: target
            for key, target in options.columns.items()
            if target != chosen
            or target == SKIP
            or (unscoped(self.sheet, key) or key) not in layout.headings
        }
        self._give("columns", scoped(self.sheet, heading), chosen, replace(options, columns=kept))

    def rows(self) -> None:
        key = self._key("rows")

        def take(role: str) -> None:
            if text := clean(st.session_state[key]):
                numbers = text.replace(" ", "")
                self._give("rows", scoped(self.sheet, numbers if rows_key(numbers) else text), role)

        with st.container(horizontal=True, vertical_alignment="bottom"):
            label, example = "Rows, by number or by a cell's text", "Such as 5, 9 or Trainee"
            st.text_input(label, key=key, placeholder=example, width=250)
            st.button("Skip them", f"{key}-skip", on_click=take, args=(SKIP,))
            st.button("Keep them", f"{key}-keep", on_click=take, args=(KEEP,))

    def texts(self) -> None:
        """Let every cell of a list that has some text be read as another."""
        keys = self._key("text"), self._key("read-as")

        def take() -> None:
            text, wanted = (clean(st.session_state[key]) for key in keys)
            if text and wanted:
                self._give("codes", scoped(self.sheet, text), AS + wanted)

        with st.container(horizontal=True, vertical_alignment="bottom"):
            for label, key in zip(("Where a cell says", "Read it as"), keys, strict=True):
                st.text_input(label, key=key, on_change=take, width=250)

    def codes(self, layouts: Sequence[Layout], duties: Sequence[str]) -> None:
        """Let any code be given a meaning, also one that was understood and asked no question."""
        texts = (
            text
            for layout in layouts
            for row in islice(layout.body.values(), MOST_CODES)
            for text, target in zip(row, layout.targets, strict=False)
            if text and target == ("date" if layout.is_grid else "duty")
        )
        code_key, meaning_key = self._key("code"), self._key("meaning")

        def take() -> None:
            code, meaning = (clean(st.session_state[key] or "") for key in (code_key, meaning_key))
            if code and meaning:
                self._give("codes", scoped(self.sheet, code), meaning)

        with st.container(horizontal=True, vertical_alignment="bottom"):
            for label, choices, key, placeholder in (
                ("The code", sorted(set(texts))[:MOST_CODES], code_key, "Choose or type it"),
                (
                    "Means",
                    [*MEANINGS, *(DUTY + duty for duty in duties)],
                    meaning_key,
                    "Choose, or type 06:00-14:00",
                ),
            ):
                st.selectbox(
                    label,
                    choices,
                    None,
                    key=key,
                    on_change=take,
                    placeholder=placeholder,
                    accept_new_options=True,
                    width=250,
                )
