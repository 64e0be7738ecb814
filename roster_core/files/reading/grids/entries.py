"""The one form into which every shape of roster or leave planner is brought."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple

from roster_core.files.reading.account.questions import Place, place_in
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.grids import words
from roster_core.files.reading.layout.find_blocks import TOP_ROWS
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import ReadOptions, answer_for
from roster_core.files.reading.rows.extract import Extract

# The filled cells of each title, the nearest title first.
Titles = Sequence[Sequence[str]]


class Entry(NamedTuple):
    """What a file says about one person on one date, at a row and a column of `sheet`.

    `text` may be a duty, clock times, a code for rest or leave, or empty. `driver` is empty on a
    vacant line. `unpaid` holds the minutes of a break that is stated beside the times.
    """

    sheet: Sheet
    row: int
    column: int
    driver: str
    date: date
    text: str
    unpaid: int = 0

    @property
    def place(self) -> Place:
        """Where the cell stands in the file."""
        return place_in(self.sheet, [self.row], [self.column])


class UnclearDatesError(ValueError):
    """A grid's dates cannot be told. The message can be shown as it is.

    `about` says what would settle it: the grid's first date as its `days`, the `order` of day and
    month, or a corrected `cell`.
    """

    def __init__(self, message: str, about: Literal["days", "order", "cell"] = "days") -> None:
        super().__init__(message)
        self.about = about


@dataclass(frozen=True)
class Context:
    """What is known before a sheet is read.

    `start` is the plan's first day. Faults are reported under `label`.
    """

    options: ReadOptions
    known: KnownNames
    start: date
    label: str = "roster"

    def for_row(self, sheet: Sheet, number: int) -> str | None:
        """The manager's answer about a row. A turned sheet's row is named by a cell's text."""
        if sheet.turned_rows:
            options, names = self.options.within(sheet), [*filter(None, sheet.rows[number][:2])]
            return answer_for(options.rows, names) or answer_for(options.columns, names)
        return self.options.for_row(sheet, number)


@dataclass
class SheetEntries:
    """The entries of one sheet, with the notes, questions and account of its reading in `extract`.

    is_week    the grid has only weekdays, which were put in the plan's first week
    holders    for a rota, whose entries name lines, the driver who is written beside each line
    legend     what a key says about each code
    by_person  it is a grid in which each person has a line
    """

    sheet: Sheet
    extract: Extract = field(default_factory=Extract)
    layouts: list[Layout] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    is_week: bool = False
    holders: dict[str, str] | None = None
    legend: dict[str, str] = field(default_factory=dict)
    by_person: bool = False

    @property
    def is_grid(self) -> bool:
        return any(layout.is_grid for layout in self.layouts)

    @cached_property
    def languages(self) -> frozenset[str]:
        """The languages that the top of the sheet shows."""
        top = islice(self.sheet.rows.values(), TOP_ROWS)
        return words.languages_shown_by([self.sheet.tab, *(text for row in top for text in row)])

    def note(self, text: str) -> None:
        self.extract.notes.append(f"{self.sheet.name}: {text}.")
