"""Closing the account of an upload, after every shape has been read."""

from collections.abc import Sequence
from dataclasses import dataclass

from roster_core.domain.errors import Fault
from roster_core.files.reading.account.answers import ambiguous_answers
from roster_core.files.reading.account.columns import ask_about_columns
from roster_core.files.reading.account.implausible import (
    ask_about_leave_sheets,
    ask_about_tables,
)
from roster_core.files.reading.account.implausible_grids import ask_about_grids
from roster_core.files.reading.account.ledger import SheetAccount
from roster_core.files.reading.account.leftovers import Purpose, ask_about_leftovers
from roster_core.files.reading.account.questions import Question, grouped, questions_in
from roster_core.files.reading.account.signs import Signs
from roster_core.files.reading.account.ways_out import ways_out_of
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rows.extract import Extract


@dataclass(frozen=True)
class Account:
    """Every sheet with the verdict on each cell, and the faults that keep it from loading.

    `ways_out` are questions beside the faults: what to do with the rows that have a wrong value.
    """

    sheets: tuple[SheetAccount, ...] = ()
    faults: tuple[Fault, ...] = ()
    ways_out: tuple[Question, ...] = ()

    @property
    def questions(self) -> tuple[Question, ...]:
        return (*questions_in(self.faults), *self.ways_out)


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
    unread = [question for layout in layouts for question in ask_about_columns(layout)]
    implausible = [
        *ask_about_tables(layouts, extract, options),
        *ask_about_grids(extract.roster_cells, options, signs),
    ]
    # The other faults of a table may only follow from a column or a sheet that is in question.
    held_up = {q.table for q in (*unread, *implausible) if q.topic in ("column", "sheet")}
    others = [fault for fault in (*faults, *extract.faults) if fault.table not in held_up]
    no_unit = {question.table for question in questions_in(others) if question.topic == "durations"}
    others = [
        fault for fault in others if isinstance(fault, Question) or fault.table not in no_unit
    ]
    found = grouped(dict.fromkeys([*unread, *implausible, *others]))
    if purpose == "plan":
        asked = {question.sheet for question in questions_in(found)}
        unasked = [sheet for sheet in sheets if sheet.name not in asked]
        found += ask_about_leave_sheets(unasked, layouts, extract, options, signs)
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
    ways_out = grouped(ways_out_of(found, extract))
    for question in questions_in(ways_out):
        ledger.put_in_question(question)
    return Account(
        tuple(SheetAccount(sheet, ledger) for sheet in sheets), tuple(found), questions_in(ways_out)
    )
