"""Closing the account of an upload, after every shape has been read."""

from collections.abc import Sequence
from dataclasses import dataclass

from roster_core.domain.errors import Fault
from roster_core.files.reading.account.answers import ambiguous_answers
from roster_core.files.reading.account.columns import ask_about_columns
from roster_core.files.reading.account.ledger import SheetAccount
from roster_core.files.reading.account.leftovers import Purpose, ask_about_leftovers
from roster_core.files.reading.account.questions import Question, grouped, questions_in
from roster_core.files.reading.account.signs import Signs
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rows.extract import Extract


@dataclass(frozen=True)
class Account:
    """Every sheet with the verdict on each cell, and the faults that keep it from loading."""

    sheets: tuple[SheetAccount, ...] = ()
    faults: tuple[Fault, ...] = ()

    @property
    def questions(self) -> tuple[Question, ...]:
        return questions_in(self.faults)


def settle(
    purpose: Purpose,
    sheets: Sequence[Sheet],
    layouts: Sequence[Layout],
    extract: Extract,
    options: ReadOptions,
    signs: Signs,
    faults: Sequence[Fault] = (),
) -> Account:
    """Judge every cell that was not read, and return the account with all faults and questions.

    `sheets` are the whole sheets as they were opened. `faults` are those that stopped the reading,
    if it failed. The faults of `extract` are added to them.
    """
    ledger = extract.ledger
    for layout in layouts:
        for sheet in sheets if layout.is_grid else ():
            if sheet.name == layout.sheet.name and not any(
                ledger.uses(sheet, n) for n in sheet.rows
            ):
                ledger.use(sheet, sheet.rows, "a grid")
    about_columns = [question for layout in layouts for question in ask_about_columns(layout)]
    # Other faults of a table may only follow from the column that is in question.
    held_up = {question.table for question in about_columns}
    found = [
        *about_columns,
        *(fault for fault in (*faults, *extract.faults) if fault.table not in held_up),
    ]
    found = grouped(dict.fromkeys(found))
    for question in questions_in(found):
        ledger.put_in_question(question)
    for sheet in sheets:
        of_sheet = [layout for layout in layouts if layout.sheet.name == sheet.name]
        left_over = grouped(ask_about_leftovers(purpose, sheet, of_sheet, ledger, options, signs))
        for question in questions_in(left_over):
            ledger.put_in_question(question)
        found += left_over
    # An answer that went to the wrong file makes every other fault doubtful.
    found = ambiguous_answers(layouts, options) or found
    return Account(tuple(SheetAccount(sheet, ledger) for sheet in sheets), tuple(found))
