"""The rows under a grid's headings, and which of them are titles, counts or remarks."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from roster_core.files import cells, vocabulary
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.formats.sheets import Sheet, cell_at, error_in
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import clock_text
from roster_core.files.reading.grids.dates.bands import Band
from roster_core.files.reading.grids.dates.titles import dates_in
from roster_core.files.reading.grids.day_cells import is_amount
from roster_core.files.reading.grids.entries import Context, SheetEntries
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.grids.side import Side
from roster_core.files.text import fold, is_total, unguard

TITLE, COUNTS, REMARKS = "a title", "counts or totals", "remarks on the days"


@dataclass
class Body:
    """The rows `numbers` of one grid, which are neither its headings nor a key to its codes."""

    sheet: Sheet
    band: Band
    side: Side
    numbers: list[int]
    context: Context
    matcher: NameMatcher
    found: SheetEntries
    # The name of every row, if the side has none and the whole sheet is one person's.
    owner: str = ""

    @cached_property
    def texts(self) -> dict[int, list[str]]:
        """Each row's filled cells under the days."""
        days = {index for column in self.band.columns for index in self.band.span(column)}
        return {
            number: [
                unguard(text)
                for index, text in enumerate(self.sheet.rows[number])
                if text and index in days
            ]
            for number in self.numbers
        }

    def name_in(self, number: int) -> str:
        parts = (cell_at(self.sheet.rows[number], index) for index in self.side.targets)
        return unguard(" ".join(filter(None, parts))) or self.owner

    def role_in(self, number: int) -> str:
        row, roles = self.sheet.rows[number], self.side.roles
        return "" if roles is None else words.role_of(cell_at(row, roles))

    @cached_property
    def _worked_rows(self) -> list[int]:
        """The named rows that have more than numbers under the days."""
        return [n for n in self.numbers if self.name_in(n) and not self._only_amounts(n)]

    @cached_property
    def named_texts(self) -> set[str]:
        return {text for n in self._worked_rows for text in self.texts[n] if fold(text)}

    @cached_property
    def _texts_of_people(self) -> set[str]:
        named = (
            n for n in self.numbers if (name := self.name_in(n)) and not words.is_summary(name)
        )
        return {text for number in named for text in self.texts[number]}

    def _is_like_a_person(self, number: int, name: str) -> bool:
        """Whether a row with a label such as Max has the same texts as the people's rows."""
        is_short = words.is_summary(name) and len(name.split()[0]) < 4 and not is_total(name)
        texts = {*self.texts[number]} - {*self.context.known.duties}
        is_count = any(text.isdecimal() and len(text) < 3 for text in texts)
        return is_short and not is_count and 2 * len(texts & self._texts_of_people) >= len(texts)

    def _works(self, number: int) -> bool:
        """Whether a row has clock times or absences, as no row of totals has."""
        return any(clock_text(text) or words.kind_named(text) for text in self.texts[number])

    def _only_amounts(self, number: int) -> bool:
        return all(is_amount(text) or error_in(text) for text in self.texts[number])

    def why_nobody(self, number: int, name: str) -> str:
        """What a named row is if it is no person's or duty's line, and else ""."""
        texts, duties = self.texts[number], self.context.known.duties
        if self.matcher.knows(name) or (self.side.by_duty and name in duties) or self.owner:
            return ""
        if not texts:
            return TITLE if self._is_title(number, name) else ""
        has_duties = any(text in duties for text in texts)
        if not self.context.known.drivers and self._is_like_a_person(number, name):
            return ""
        if is_total(name) or (words.is_summary(name) and self._only_amounts(number)):
            return COUNTS
        if vocabulary.mentions("summary", name) and not (
            has_duties or self.side.by_duty or self._works(number)
        ):
            return COUNTS
        is_remark = words.is_one("remark", name) or words.is_one("opening", name)
        if is_remark and not has_duties and not self.side.by_duty:
            return REMARKS
        if all(fold(text) in words.WEEKDAYS and len(text) > 1 for text in texts) and not has_duties:
            return REMARKS if len(set(texts)) > 3 else ""
        if not self._only_amounts(number):
            return REMARKS if self._is_detail(number, name) else ""
        labels_counts = name in duties or name in self.named_texts
        labels_counts |= words.kind_named(name) is not None and not has_duties
        is_dense = len(texts) >= 0.6 * len(self.band.columns) and not has_duties
        is_unlike = self._worked_rows and self.named_texts.isdisjoint(texts)
        is_week = words.is_one("week", name) or words.is_one("calendar_week", name)
        is_apart = is_unlike and not has_duties and number >= self._first_after_people
        # With no telling label, only numbers that could count the grid's people are counts.
        could_count = all(text.isdecimal() and int(text) <= len(self.numbers) for text in texts)
        could_count &= not (name.istitle() and " " in name and name.replace(" ", "").isalpha())
        is_sum = words.role_of(name) == "hours" or (
            could_count and (is_apart or (is_dense and is_unlike))
        )
        return COUNTS if labels_counts or is_week or is_sum else ""

    @cached_property
    def _first_after_people(self) -> int:
        """The first row after an empty one that follows every row with codes."""
        later = (
            n for n in self.numbers if n > self._worked_rows[-1] and n - 1 not in self.sheet.rows
        )
        return next(later, self.numbers[-1] + 1)

    @cached_property
    def _name_counts(self) -> Counter[str]:
        return Counter(map(self.name_in, self.numbers))

    def _is_detail(self, number: int, name: str) -> bool:
        """Whether a row with a common label has only words, such as routes, under times."""
        is_work = (
            text in self.context.known.duties or clock_text(text) or words.kind_named(text)
            for text in self.texts[number]
        )
        has_times_above = any(map(clock_text, self.texts.get(number - 1, ())))
        return self._name_counts[name] > 1 and has_times_above and not any(is_work)

    def _is_title(self, number: int, name: str) -> bool:
        """Whether a row with nothing under the days is a title, and not a person with no duties."""
        if try_parse(cells.line_number, name):
            return False
        if self.context.known.drivers or self.side.by_duty or words.is_summary(name):
            return True
        is_like_title = (
            vocabulary.mentions("page", name)
            or any(words.mentions(key, name) for key in ("made", "remark", "legend", "roster"))
            or words.heads_people(name)
            or dates_in([[name]], "dmy", None)
            or ":" in name
            or clock_text(name)
        )
        if is_like_title:
            return True
        if not self._usual:
            return False
        side = self.sheet.rows[number][: self.band.left]
        return bool(self._usual - self._traits(name, side))

    @cached_property
    def _usual(self) -> set[object]:
        """The traits that the names and sides of all the rows with duties or absences share."""
        traits = [
            self._traits(self.name_in(n), self.sheet.rows[n][: self.band.left])
            for n in self._worked_rows
            if not words.is_summary(self.name_in(n))
        ]
        shared = set.intersection(*traits) if traits else set()
        return shared if len(traits) > 1 else shared & {"no group", "short", "no placeholder"}

    @staticmethod
    def _traits(name: str, side: Iterable[str]) -> set[object]:
        """What a row's side is like. A sub-heading lacks something that the people's rows have."""
        traits = {
            "several words": " " in name,
            "short": len(name.split()) < 5,
            "no group": not words.mentions("group", name),
            "no placeholder": not (
                name[-1:].isdigit() and words.heads_people(name.rstrip("0123456789"))
            ),
            "not capitals": not name.isupper(),
            "more than a name": sum(map(bool, side)) > 1,
        }
        return {trait for trait, holds in traits.items() if holds}
