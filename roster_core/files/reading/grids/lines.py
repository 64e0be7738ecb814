"""Grouping the rows of a grid into lines, each of which is one person's or one duty's."""

from collections import defaultdict
from dataclasses import dataclass, field

from roster_core.domain.formatting import listing
from roster_core.files.reading.account.questions import about_rows
from roster_core.files.reading.formats.sheets import cell_at
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.body import COUNTS, REMARKS, TITLE, Body
from roster_core.files.reading.grids.clock_text import clock_text, is_clock
from roster_core.files.reading.grids.day_cells import is_amount
from roster_core.files.reading.options import KEEP, SKIP
from roster_core.files.text import fold


@dataclass
class Line:
    """The rows that belong to one person or duty. `name` is empty if the line is vacant.

    `mark` is the duty or the times that a title above the line names, for which its ticks stand.
    """

    name: str
    rows: list[int]
    mark: str = ""


def lines_of(body: Body) -> list[Line]:
    """Group the rows into lines. What is left out is noted, or asked about."""
    return _Grouping(body).lines()


@dataclass
class _Grouping:
    """One grid while its rows are grouped. `_skipped` has the rows that are left out, by reason."""

    body: Body
    _skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))

    def lines(self) -> list[Line]:
        lines, previous, mark = list[Line](), -1, ""
        for number in self.body.numbers:
            name, answer = (
                self.body.name_in(number),
                self.body.context.for_row(self.body.sheet, number),
            )
            above = lines[-1] if lines and lines[-1].rows[-1] == previous == number - 1 else None
            previous = number
            if answer == SKIP:
                self.body.found.extract.ledger.dismiss(
                    self.body.sheet, [number], "you chose to skip it"
                )
            elif above and self._continues(above, number, name, answer == KEEP):
                above.rows.append(number)
            elif not name:
                lines += self._nameless(number, above, answer == KEEP)
            elif answer != KEEP and (reason := self.body.why_nobody(number, name)):
                self._skipped[reason].append(number)
                if reason == TITLE:
                    mark = (
                        name if name in self.body.context.known.duties or clock_text(name) else ""
                    )
            else:
                lines.append(Line(name, [number], mark))
        self._report_skipped()
        return lines

    def _continues(self, above: Line, number: int, name: str, is_kept: bool) -> bool:
        """Whether a row holds more about the person above it, such as the ends or the times."""
        if self.body.side.by_duty or self.body.side.marks is not None:
            return False
        if name not in ("", above.name):
            return False
        if self.body.side.roles is not None:
            labels = [
                cell_at(self.body.sheet.rows[n], self.body.side.roles)
                for n in (*above.rows, number)
            ]
            return bool(labels[-1]) and labels[-1] not in labels[:-1]
        if len(above.rows) > 5 or self._has_own_label(number, above.rows[0]):
            return False
        texts, duties = self.body.texts[number], self.body.context.known.duties
        earlier = [text for row in above.rows for text in self.body.texts[row]]
        if any(text in duties for text in texts) or not (texts and earlier):
            return is_kept and not name
        if all(is_clock(text) or words.kind_named(text) or not fold(text) for text in texts):
            row, first = self.body.sheet.rows[number], self.body.sheet.rows[above.rows[0]]
            clocks = [n for n, text in enumerate(row) if is_clock(text) and text.strip("0:")]
            return (bool(clocks) and all(cell_at(first, n) for n in clocks)) or (
                is_kept and not name
            )
        if any(map(clock_text, texts)):
            return not any(map(clock_text, earlier)) or (is_kept and not name)
        # A merged name also covers a row of hours, places or jobs under the times.
        return (bool(name) and any(map(clock_text, earlier))) or (is_kept and not name)

    def _has_own_label(self, number: int, first: int) -> bool:
        """Whether a row has something at its side that the line's first row has not."""
        sides = zip(
            self.body.sheet.rows[number][: self.body.band.left],
            self.body.sheet.rows[first],
            strict=False,
        )
        return any(text and text != above for text, above in sides)

    def _nameless(self, number: int, above: Line | None, is_kept: bool) -> list[Line]:
        """Decide about a row that has no name, and return its line if it has one."""
        texts, row = self.body.texts[number], self.body.sheet.rows[number]
        is_marked = self.body.side.marks is not None and cell_at(row, self.body.side.marks)
        if above and (is_marked or (self.body.side.by_duty and not all(map(is_amount, texts)))):
            return [Line(above.name, [number])]
        is_work = any(text in self.body.context.known.duties or clock_text(text) for text in texts)
        is_work |= len(self.body.band.roles) > 1 and sum(map(is_clock, texts)) > 1
        is_work &= not words.is_summary(" ".join(row[: self.body.band.left]))
        is_data = is_work or any(
            words.kind_named(text) in words.ABSENCES or text in self.body.named_texts
            for text in texts
        )
        is_numbered = any(text[-1:].isdecimal() for text in row[: self.body.band.left])
        if is_data and (is_numbered or is_kept):
            self.body.found.note(f"row {number} is a vacant line")
            return [Line("", [number])]
        labels = " ".join(row[: self.body.band.left])
        if words.is_summary(labels) or (texts and not is_work and all(map(is_amount, texts))):
            self._skipped[COUNTS].append(number)
        elif is_data:
            message = "a row has duties or absences and no name; skip it, or keep it"
            kept = "Keep it, as part of the row above" if above else "Keep it, as a vacant line"
            choices = {SKIP: "Skip", KEEP: kept}
            question = about_rows(
                self.body.sheet, [number], message, self.body.context.label, "", choices
            )
            self.body.found.extract.faults.append(question)
        else:
            self._skipped[REMARKS if texts else TITLE].append(number)
        return []

    def _report_skipped(self) -> None:
        ledger = self.body.found.extract.ledger
        for reason, numbers in self._skipped.items():
            (ledger.explain if reason == TITLE else ledger.dismiss)(
                self.body.sheet, numbers, reason
            )
            if not self.body.sheet.turned_rows:
                self.body.found.note(f"skipped row {listing(map(str, numbers), 20)} ({reason})")
