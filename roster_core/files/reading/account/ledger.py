"""The record of what became of each cell of an upload."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from roster_core.files.reading.account.questions import Place, Question, place_in
from roster_core.files.reading.formats.sheets import Sheet, cell_at


class Fate(StrEnum):
    USED = "used"
    HARMLESS = "harmless"
    QUESTION = "question"


class Verdict(NamedTuple):
    """What became of a cell. `reason` says what it was read as, or why it was not read."""

    fate: Fate
    reason: str
    question: Question | None = None


class _Mark(NamedTuple):
    """A verdict on some columns of a row. Of several marks on a cell, the highest rank holds."""

    rank: int
    columns: frozenset[int]
    verdict: Verdict


_EXPLAINED, _DISMISSED, _USED, _ASKED = range(4)
_NO_DATA = Verdict(Fate.HARMLESS, "it holds none of the plan's names, dates, codes or times")


@dataclass
class Ledger:
    """What the code for each shape did with the cells of the sheets.

    Each method takes a sheet, or a part or turned copy of one, with row numbers and column indexes
    as that sheet has them. Without `columns`, the whole rows are meant.
    """

    _marks: dict[str, dict[int, list[_Mark]]] = field(default_factory=lambda: defaultdict(dict))

    def use(
        self, sheet: Sheet, rows: Iterable[int], read_as: str, columns: Iterable[int] | None = None
    ) -> None:
        """Record cells whose content is in the result, or that show how to read others."""
        self._mark(sheet.name, place_in(sheet, rows, columns), _USED, Verdict(Fate.USED, read_as))

    def dismiss(
        self, sheet: Sheet, rows: Iterable[int], reason: str, columns: Iterable[int] | None = None
    ) -> None:
        """Record cells that were understood and do not apply, such as a cancelled request."""
        verdict = Verdict(Fate.HARMLESS, reason)
        self._mark(sheet.name, place_in(sheet, rows, columns), _DISMISSED, verdict)

    def explain(
        self, sheet: Sheet, rows: Iterable[int], reason: str, columns: Iterable[int] | None = None
    ) -> None:
        """Say what unread cells seem to be, such as a title. They are still judged as left over."""
        verdict = Verdict(Fate.HARMLESS, reason)
        self._mark(sheet.name, place_in(sheet, rows, columns), _EXPLAINED, verdict)

    def put_in_question(self, question: Question) -> None:
        verdict = Verdict(Fate.QUESTION, question.message, question)
        for place in question.places:
            self._mark(question.sheet, place, _ASKED, verdict)

    def _mark(self, name: str, place: Place, rank: int, verdict: Verdict) -> None:
        mark, marks = _Mark(rank, frozenset(place.columns), verdict), self._marks[name]
        for number in place.rows:
            marks.setdefault(number, []).append(mark)

    def merge(self, other: "Ledger") -> None:
        """Add the records of another ledger, such as that of a trial reading which was chosen."""
        for name, rows in other._marks.items():
            for number, marks in rows.items():
                self._marks[name].setdefault(number, []).extend(marks)

    def uses(self, sheet: Sheet, number: int) -> bool:
        """Whether any cell of a row was used."""
        return any(mark.rank == _USED for mark in self._marks[sheet.name].get(number, ()))

    def left_over(self, sheet: Sheet, number: int) -> list[int]:
        """The filled columns of a whole sheet's row that are not used, dismissed or in question."""
        columns = {index for index, text in enumerate(sheet.rows[number]) if text}
        for mark in self._marks[sheet.name].get(number, ()):
            if mark.rank > _EXPLAINED:
                columns = columns - mark.columns
        return sorted(columns)

    def verdict(self, sheet: Sheet, number: int, column: int) -> Verdict:
        marks = self._marks[sheet.name].get(number, ())
        on_cell = [mark for mark in marks if column in mark.columns]
        return max(on_cell, key=lambda mark: mark.rank).verdict if on_cell else _NO_DATA


@dataclass(frozen=True)
class SheetAccount:
    """One whole sheet, and the settled verdict on each of its filled cells."""

    sheet: Sheet
    _ledger: Ledger = field(repr=False, compare=False)

    def verdict(self, number: int, column: int) -> Verdict | None:
        """The verdict on a cell, or None if it is empty. Rows count from 1, and columns from 0."""
        filled = cell_at(self.sheet.rows.get(number, ()), column)
        return self._ledger.verdict(self.sheet, number, column) if filled else None

    def cells(self) -> Iterator[tuple[int, int, str, Verdict]]:
        """Yield (row number, column index, text, verdict) for each filled cell."""
        for number, row in self.sheet.rows.items():
            for column, text in enumerate(row):
                if text:
                    yield number, column, text, self._ledger.verdict(self.sheet, number, column)

    def counts(self) -> Counter[Fate]:
        return Counter(verdict.fate for *_, verdict in self.cells())
