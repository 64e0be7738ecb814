"""A sheet of text as it stands in a file, and the limits on the size of an upload."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import PurePosixPath

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.formatting import listing
from roster_core.files.text import clean

MEGABYTE = 1024 * 1024
MOST_FILE_BYTES = 20 * MEGABYTE
MOST_UNPACKED_BYTES = 200 * MEGABYTE
MOST_FILES = 200
MOST_ROWS = 500_000
MOST_CELLS = 5_000_000
MOST_COLUMNS = 1_000
# A workbook's faulty cell reads `#REF! in Sheet!B2`, and is a fault only if its column is read.
UNCALCULATED = "#UNCALCULATED!"
# LibreOffice numbers its own errors, as in `Err:502`, and both programs translate the words.
_ERROR = re.compile(
    r"(#N/A|#DIV/0!|#[A-ZÁČÉÍÚÝ_]{3,14}[!?]|#NV|(?:Err|Fehler|Chyba): ?[5-7]\d\d)(?: in (.+))?"
)
# A spreadsheet's days before March 1900 are no dates, but times of 24:00 or later.
FIRST_DATE = 61
EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True)
class Sheet:
    """One CSV file or one tab of a workbook, as text.

    `rows` holds the rows that are not empty, by their number in the file, counted from 1.
    A part of a sheet begins `left` columns into it. A transposed copy has in `turned_rows` the row
    of the file from which each of its columns came.
    """

    file: str
    rows: dict[int, list[str]]
    tab: str = ""
    delimiter: str = ""
    left: int = 0
    turned_rows: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.file}: {self.tab}" if self.tab else self.file

    @property
    def titles(self) -> list[str]:
        """The tab's name, if there is one, and then the file's name without its ending."""
        return [*filter(None, [self.tab]), PurePosixPath(self.file).stem]

    @property
    def names(self) -> list[str]:
        """Every name by which an answer in `ReadOptions` may refer to this sheet."""
        return [self.name, self.file, PurePosixPath(self.file).name, *self.titles]


def error_in(text: str) -> str:
    """A message if the cell holds a spreadsheet's error such as #REF!, else ""."""
    if not (found := _ERROR.fullmatch(text)):
        return ""
    place = found[2] or "a cell"
    if found[1] == UNCALCULATED:
        return f"the formula in {place} has no value; open and save the workbook"
    return f"{place} holds the error {found[1]}"


def column_letters(index: int) -> str:
    """A column's name in a spreadsheet: index 0 is A, and index 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_at(row: Sequence[str], index: int) -> str:
    """The cell at this index, or "" beyond the row's last filled cell."""
    return row[index] if index < len(row) else ""


def refusal(file: str, message: str) -> InputError:
    """The error to raise for a file that cannot be read at all."""
    return InputError([Fault(message, file)])


@dataclass
class Intake:
    """Counts the bytes, rows and cells of one upload against the limits, and collects notes."""

    unpacked: int = 0
    rows: int = 0
    cells: int = 0
    notes: list[str] = field(default_factory=list)

    def unpack(self, file: str, size: int) -> None:
        """Count `size` more unpacked bytes, and refuse the file if they exceed the limit."""
        self.unpacked += size
        if self.unpacked > MOST_UNPACKED_BYTES:
            raise refusal(file, f"it unpacks to more than {MOST_UNPACKED_BYTES // MEGABYTE} MB")

    def take(self, file: str, rows: Iterable[tuple[int, Sequence[str]]]) -> dict[int, list[str]]:
        """Clean numbered rows, drop the empty ones, and refuse the file if it exceeds a limit."""
        kept = {}
        for number, row in rows:
            self.cells += len(row) or 1
            if self.cells > MOST_CELLS:
                raise refusal(file, f"there are more than {MOST_CELLS:,} cells")
            if not any(row):
                continue
            cells = [clean(cell) for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            self.rows += 1
            if self.rows > MOST_ROWS:
                raise refusal(file, f"there are more than {MOST_ROWS:,} rows")
            if len(cells) > MOST_COLUMNS:
                raise refusal(file, f"row {number} has more than {MOST_COLUMNS:,} columns")
            if cells:
                kept[number] = cells
        return kept

    def note_hidden(self, sheet: Sheet, rows: Iterable[int]) -> None:
        if hidden := [str(number) for number in rows if number in sheet.rows]:
            self.notes.append(f"{sheet.name}: row {listing(hidden, 20)} is hidden, and was read.")


def fill_down(rows: dict[int, list[str]], merged: Iterable[tuple[int, int, int]]) -> None:
    """Copy the text of each merged cell into the rows below that it covers.

    `merged` holds (column, top row, bottom row), counted from 1.
    """
    allowance = MOST_ROWS
    for column, top, bottom in merged:
        if column <= min(MOST_COLUMNS, len(rows.get(top, ()))):
            below = range(top + 1, bottom + 1)[: max(0, allowance)]
            allowance -= len(below)
            for row in filter(None, map(rows.get, below)):
                row += [""] * (column - len(row))
                row[column - 1] = rows[top][column - 1]
