"""What the text of an entry means: a duty, a day off, an absence, or something to ask about."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

from roster_core.domain.plan.rows import Request
from roster_core.files import vocabulary
from roster_core.files.reading.account.questions import Answer, Place, Question, about_code
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import (
    ClockText,
    clock_text,
    is_clock,
    without_clocks,
)
from roster_core.files.reading.grids.entries import Entry, SheetEntries
from roster_core.files.reading.options import DRIVER, DUTY, MEANINGS, SKIP, ReadOptions, scoped
from roster_core.files.reading.rows.extract import Extract, RosterCell
from roster_core.files.text import fold

# The kinds of a meaning, besides `words.ABSENCES`.
BLANK, OFF, WORK, UNKNOWN = "blank", "off", "work", "unknown"
_BLANK = re.compile(r"[-–—_./\\*= ]*|0(?:[:.,]0+)?|00:00")
_CROSSES = ("×", "✗", "✘", "✕", "✖")


class Meaning(NamedTuple):
    """What a text means. For work, `name` is the duty's name or other words beside its `times`."""

    kind: str
    name: str = ""
    times: ClockText | None = None
    is_answered: bool = False


def duty_key(name: str) -> str:
    """Remove what spreadsheets and typists change in a name: case, spaces and leading zeros."""
    return re.sub(r"\b0+(?=\d)", "", name.casefold()).replace(" ", "")


def aliases(names: Collection[str]) -> dict[str, str]:
    """Map the `duty_key` of each name to the name. Names that share a key are left out."""
    keys = Counter(map(duty_key, names))
    return {duty_key(name): name for name in names if keys[duty_key(name)] == 1}


@dataclass
class Codes:
    """The meanings of the texts on one sheet, beside a plan that has these `duties`.

    A duty's exact name comes first, then the manager's answer, the sheet's key and the vocabulary.
    """

    found: SheetEntries
    options: ReadOptions
    duties: Collection[str]
    _meanings: dict[str, Meaning] = field(default_factory=dict)

    @cached_property
    def _aliases(self) -> dict[str, str]:
        return aliases(self.duties)

    @cached_property
    def _texts(self) -> set[str]:
        return {entry.text for entry in self.found.entries}

    def of(self, text: str) -> Meaning:
        if text not in self._meanings:
            self._meanings[text] = self._meaning(text)
        return self._meanings[text]

    def _meaning(self, text: str) -> Meaning:
        described = self._described(text)
        if text in self.duties and not (described and described.kind in words.ABSENCES):
            return Meaning(WORK, text)
        answer = self.options.for_code(text, self.found.sheet) if text else None
        if answer and not answer.startswith(DRIVER):
            return self._answered(text, answer)
        if _BLANK.fullmatch(text):
            return Meaning(BLANK)
        if duty_key(text) in self._aliases and not (described and described.kind in words.ABSENCES):
            return Meaning(WORK, self._aliases[duty_key(text)])
        if described and (described.kind != UNKNOWN or not clock_text(text)):
            return described
        if kind := words.kind_named("x" if text in _CROSSES else text):
            return Meaning(UNKNOWN if self._is_doubtful(text) else kind)
        return self._with_times(text)

    def _answered(self, text: str, answer: str) -> Meaning:
        if answer in MEANINGS and answer != "duty":
            return Meaning(OFF if answer == "rest" else answer, is_answered=True)
        if answer.startswith(DUTY):
            name = answer.removeprefix(DUTY)
            if name in self.duties or not clock_text(name):
                return Meaning(WORK, self._aliases.get(duty_key(name), name), None, True)
            answer = name
        times = clock_text(text if answer == "duty" else answer)
        name = "" if clock_text(text) or is_clock(text) else text
        return Meaning(WORK, name, times and times._replace(by_day=None), True)

    def _described(self, code: str) -> Meaning | None:
        """What the sheet's key says that a code means, or None if it says nothing."""
        if (description := self.found.legend.get(code.casefold())) is None:
            return None
        times, said = clock_text(description), without_clocks(description)
        if duty_key(said) in self._aliases:
            return Meaning(WORK, self._aliases[duty_key(said)], times)
        if kind := words.kind_named(said):
            return Meaning(kind)
        if times:
            return Meaning(WORK, code, times)
        is_qualified = words.is_part_day(said) or any(
            vocabulary.mentions(key, said) for key in ("undecided", "refused", "relief")
        )
        is_qualified |= any(map(words.heads_duties, fold(said).split()))
        return Meaning(UNKNOWN if is_qualified else words.kind_mentioned(said) or UNKNOWN)

    def _is_doubtful(self, code: str) -> bool:
        """Whether a single letter may mean something else here than in the vocabulary.

        `V` is a day off in Czech and a vacation in English. `R` is rest in English, and the early
        duty in Czech. A cross that is a sheet's only mark may as well stand for work or leave.
        """
        if len(code) > 1:
            return False
        languages = self.found.languages
        if code.casefold() == "x" or code in _CROSSES:
            return sum(bool(fold(text)) for text in self._texts - {code}) == 0
        if words.is_code_in(code, ["en"]) and self.duties:
            return any(name.isalpha() and name[0] == code for name in self.duties if name[3:])
        return bool(languages) and not words.is_code_in(code, languages)

    def _with_times(self, text: str) -> Meaning:
        """The meaning of a text that has clock times, perhaps beside a code or other words."""
        times, said = clock_text(text), without_clocks(text)
        if said == text:
            return Meaning(UNKNOWN)
        beside = self.of(said)
        if beside.kind == WORK:
            return beside._replace(times=times or beside.times)
        if beside.kind in words.ABSENCES or (beside.kind == OFF and not times):
            return beside._replace(times=times)
        is_withdrawn = words.kind_mentioned(said) or vocabulary.mentions("refused", said)
        is_work = times and not (is_withdrawn or "?" in said)
        return Meaning(WORK, said, times) if is_work else Meaning(UNKNOWN)

    def ask(
        self,
        entries: Iterable[Entry],
        message: str,
        label: str,
        meanings: Iterable[str] = MEANINGS,
        with_times: bool = True,
    ) -> Iterator[Question]:
        """Ask once about each text of these entries. `with_times` lets clock times be an answer."""
        places = defaultdict[str, list[Place]](list)
        for entry in entries:
            places[entry.text].append(entry.place)
        sheet, meanings = self.found.sheet, list(meanings)
        duties = sorted(self.duties) if len(self.duties) * len(places) < 100_000 else []
        for text, found in places.items():
            description = self.found.legend.get(text.casefold())
            said = f"({description[:60]}) {message}" if description else message
            question = about_code(sheet, found[0], text, said, label, meanings, duties)
            times = Answer(
                "A duty with these times", "codes", scoped(sheet, text), "", "06:00-14:00"
            )
            answers = (*question.answers, times) if with_times else question.answers
            if len(rows := {place.rows[0] for place in found}) == 1:
                answers += (Answer("Skip its row", "rows", scoped(sheet, str(min(rows))), SKIP),)
            yield replace(question, places=tuple(found), answers=answers)


def as_requests(absences: Iterable[tuple[Entry, Meaning]]) -> Iterator[tuple[Entry, Request]]:
    """Join absences on successive days into requests, and yield each with its first entry."""
    days = {
        (
            entry.driver,
            meaning.kind,
            meaning.times.as_written if meaning.times else (),
            entry.date,
        ): entry
        for entry, meaning in absences
    }
    for driver, kind, times, first in sorted(days):
        if (driver, kind, times, first - timedelta(1)) not in days:
            last = first
            while (driver, kind, times, last + timedelta(1)) in days:
                last += timedelta(1)
            start, end = (times[0][0], times[-1][1]) if times else (None, None)
            until = last if last > first else None
            yield (
                days[driver, kind, times, first],
                Request(driver, first, kind, until, start=start, end=end),
            )


def report_cells(
    found: SheetEntries, read: Iterable[tuple[Entry, Meaning]], extract: Extract
) -> None:
    """Hand a grid's cells to the account, which asks about results that are implausible."""
    written = {(id(entry.sheet), entry.row): entry.driver for entry in found.entries}
    extract.roster_cells += [
        RosterCell(
            entry.sheet,
            entry.row,
            entry.column,
            written[id(entry.sheet), entry.row],
            entry.driver,
            entry.date,
            entry.text,
            meaning.name if meaning.kind == WORK else "",
        )
        for entry, meaning in read
        if found.by_person
    ]
