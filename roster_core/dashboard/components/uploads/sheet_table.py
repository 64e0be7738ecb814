"""A sheet as it stands in the file, with each cell marked by what became of it.

The work does not grow with the sheet: only a window of its rows is drawn, with the rows that need
attention, and only its first cells are searched for reasons.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from itertools import islice

import streamlit as st

from roster_core.dashboard.components.grid import html_table
from roster_core.domain.formatting import count, listing
from roster_core.files.reading.account.ledger import Fate, SheetAccount
from roster_core.files.reading.account.questions import Question
from roster_core.files.reading.formats.sheets import cell_at, column_letters

ROWS_AT_ONCE, COLUMNS_AT_ONCE = 50, 40
ROWS_PER_QUESTION, MOST_FAULTY_ROWS = 3, 20
CELLS_SEARCHED, MOST_REASONS, LONGEST_TEXT = 20_000, 8, 30
_LEGEND = {Fate.USED: "Read", Fate.HARMLESS: "Left out", Fate.QUESTION: "In question"}


def sheet_table(
    account: SheetAccount, questions: Sequence[Question], faulty_rows: Collection[int], first: int
) -> None:
    """Draw the rows from number `first` on. `questions` are in the order of their numbers."""
    sheet = account.sheet
    places = [asked.places[0] for asked in questions if asked.sheet == sheet.name and asked.places]
    window = islice((number for number in sheet.rows if number >= first), ROWS_AT_ONCE)
    wanted = {number for place in places for number in place.rows[:ROWS_PER_QUESTION]}
    wanted.update(sorted(faulty_rows)[:MOST_FAULTY_ROWS], window)
    numbers = sorted(number for number in wanted if number in sheet.rows)
    width = max((len(sheet.rows[number]) for number in numbers), default=0)
    asked_columns = (index for place in places for index in place.columns[:ROWS_PER_QUESTION])
    columns = sorted({*range(min(width, COLUMNS_AT_ONCE)), *asked_columns})
    badges = {id(question): number for number, question in enumerate(questions, 1)}
    rows = []
    for before, number in zip([first - 1, *numbers], numbers, strict=False):
        if number - before > 1 and number - 1 in sheet.rows:
            rows.append(f'<tr><th scope="row">⋮</th><td colspan="{len(columns)}"></td></tr>')
        cells = "".join(_cell(account, number, index, badges) for index in columns)
        sign = " ⚠" if number in faulty_rows else ""
        css_class = "faulty" if sign else ""
        rows.append(f'<tr class="{css_class}"><th scope="row">{number}{sign}</th>{cells}</tr>')
    letters = "".join(f'<th scope="col">{column_letters(index)}</th>' for index in columns)
    html_table(f"<th>Row</th>{letters}", rows, "turnus-sheet")
    _legend(account, bool(places), bool(faulty_rows), width - len(columns))


def _cell(account: SheetAccount, number: int, index: int, badges: Mapping[int, int]) -> str:
    if (verdict := account.verdict(number, index)) is None:
        return "<td></td>"
    text = cell_at(account.sheet.rows[number], index)
    shown = escape(text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…")
    # Of a block of cells that share a question, the top left one carries its number.
    before = (
        account.verdict(number - 1, index),
        account.verdict(number, index - 1) if index else None,
    )
    if verdict.fate is Fate.QUESTION and not any(other is verdict for other in before):
        shown = f'<b class="turnus-badge">{badges.get(id(verdict.question), "?")}</b>{shown}'
    reason = escape(f"{_LEGEND[verdict.fate]}: {verdict.reason[:200]}")
    return f'<td class="{verdict.fate}" title="{reason}">{shown}</td>'


def _legend(account: SheetAccount, has_questions: bool, has_faults: bool, hidden: int) -> None:
    """Explain the marks, and say for each reason which cells were left out."""
    left_out, is_whole = _left_out(account)
    keys = ['<span class="used">Read</span>']
    if left_out:
        keys.append('<span class="harmless">Left out</span>')
    if has_questions:
        keys.append('<span class="question">In question</span>')
    if has_faults:
        keys.append('<span class="faulty">⚠ Row with a fault</span>')
    reasons = [f"{_place(cells)} ({reason})" for reason, cells in left_out.items()]
    lines = [f"Left out: {'; '.join(reasons[:MOST_REASONS])}."] if reasons else []
    if len(left_out) > MOST_REASONS:
        lines.append("Point at any other cell to see why it was left out.")
    if not is_whole:
        lines.append(f"Only the first {CELLS_SEARCHED:,} cells are listed here. All were checked.")
    if hidden > 0:
        lines.append(f"Not shown: {count(hidden, 'more column')} to the right.")
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    st.html(f'<div class="turnus-legend"><p>{"".join(keys)}</p><ul>{items}</ul></div>')


def _left_out(account: SheetAccount) -> tuple[dict[str, list[tuple[int, int]]], bool]:
    """The (row, column) of the harmless cells by their reason, and whether all were searched."""
    cells, by_reason = account.cells(), dict[str, list[tuple[int, int]]]()
    for number, index, _, verdict in islice(cells, CELLS_SEARCHED):
        if verdict.fate is Fate.HARMLESS:
            by_reason.setdefault(verdict.reason, []).append((number, index))
    return by_reason, next(cells, None) is None


def _place(cells: Sequence[tuple[int, int]]) -> str:
    """Name some cells singly if they are few, and otherwise by their rows or their columns."""

    def named(noun: str, names: Iterable[object]) -> str:
        texts = list(map(str, names))
        return f"{noun if len(texts) == 1 else f'{noun}s'} {listing(texts, 5)}"

    if len(cells) <= 2:
        return listing(f"{column_letters(index)}{number}" for number, index in cells)
    rows, columns = (sorted(set(side)) for side in zip(*cells, strict=True))
    if len(columns) < len(rows):
        return f"cells of {named('column', map(column_letters, columns))}"
    return f"cells of {named('row', rows)}"
