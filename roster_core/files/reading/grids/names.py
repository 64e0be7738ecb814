"""Matching the names in a roster to the plan's drivers, and splitting a cell of several names."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from roster_core.domain.formatting import listing
from roster_core.domain.plan.driver_names import DriverNames
from roster_core.domain.plan.rows import Driver
from roster_core.files import vocabulary
from roster_core.files.reading.account.questions import Answer, Question, about_rows
from roster_core.files.reading.account.signs import name_key
from roster_core.files.reading.grids.entries import Entry
from roster_core.files.reading.options import DRIVER, SKIP, ReadOptions, scoped
from roster_core.files.text import fold

_SEPARATORS = re.compile(r" ?[/;&+|] ?| (?:and|und|et) ")
# So many of the plan's drivers are offered as answers. Beyond that, the name is typed.
_MOST_CHOICES = 300


class NameMatcher:
    """Finds the driver whom a cell names: `NOVAK, Jan`, his id and `Jan Novák 5501` are one."""

    def __init__(self, drivers: Iterable[Driver]) -> None:
        self.drivers = tuple(drivers)
        self.names = DriverNames(self.drivers)
        keys = Counter(map(_key, self.names.fitting))
        self._by_key = {_key(text): text for text in self.names.fitting if keys[_key(text)] == 1}
        self._ids = {driver.driver: _key(driver.id) for driver in self.drivers}

    def shown(self, text: str) -> str:
        """The name under which the plan has this driver, or else the text itself."""
        if text in self.names.fitting:
            return self.names.shown(text)
        if (spelling := self._by_key.get(_key(text))) is not None:
            return self.names.shown(spelling)
        # A staff number or a remark in brackets may stand beside the name.
        bare = re.sub(r"\([^)]*\)|\S*\d{3}\S*", " ", text)
        name = self.names.shown(self._by_key.get(_key(bare), text)) if fold(bare) else text
        numbers = [_key(number) for number in re.findall(r"\S*\d{3}\S*", text)]
        is_namesake = numbers and self._ids.get(name) and self._ids[name] not in numbers
        return text if is_namesake else name

    def knows(self, text: str) -> bool:
        return self.shown(text) in self.names.fitting


def _key(name: str) -> str:
    return re.sub(r"\b0+(?=\d)", "", name_key(name)).replace(" ", "")


def with_names_as_in_plan(
    entries: Sequence[Entry], matcher: NameMatcher, options: ReadOptions
) -> list[Entry]:
    """Spell each entry's driver as the plan or the manager does. A word for nobody becomes ""."""
    spellings: dict[tuple[str, str], str] = {}

    def spelling(entry: Entry) -> str:
        if (key := (entry.sheet.name, entry.driver)) not in spellings:
            answer = options.for_code(entry.driver, entry.sheet) or ""
            name = answer.removeprefix(DRIVER) if answer.startswith(DRIVER) else entry.driver
            is_nobody = vocabulary.is_one("nobody", name) and not matcher.knows(name)
            spellings[key] = "" if is_nobody else matcher.shown(name)
        return spellings[key]

    return [entry._replace(driver=spelling(entry)) for entry in entries]


def ask_about_strangers(
    entries: Iterable[Entry], matcher: NameMatcher, label: str
) -> list[Question]:
    """Ask about each name that is none of the plan's drivers: who it is, or whether to skip it."""
    crew = dict.fromkeys(driver.driver for driver in matcher.drivers)
    first_entries: dict[tuple[str, str], Entry] = {}
    for entry in entries:
        if entry.driver and entry.driver not in crew:
            first_entries.setdefault((entry.sheet.name, entry.driver), entry)
    questions = []
    for (_, name), entry in first_entries.items():
        message = matcher.names.ambiguity(name) or f"driver '{name}' is not in the plan"
        question = about_rows(entry.sheet, [entry.row], message, label, name, {SKIP: "Skip"})
        key = scoped(entry.sheet, name)
        if len(crew) * len(first_entries) <= _MOST_CHOICES**2 and len(crew) <= _MOST_CHOICES:
            answers = [Answer(f"It is {other}", "codes", key, DRIVER + other) for other in crew]
        else:
            answers = [Answer("It is", "codes", key, DRIVER, listing([*crew][:1]))]
        questions.append(replace(question, answers=(*question.answers, *answers)))
    return questions


def split_names(texts: Collection[str], matcher: NameMatcher) -> dict[str, list[str]]:
    """Map each cell of a grid of duties by dates to the people that it names."""
    pieces = {
        text: [text] if matcher.knows(text) else [*filter(fold, _SEPARATORS.split(text))]
        for text in texts
    }
    # The two halves of `Quill, Ada` are never seen apart, as the names in `Ann, Bo` would be.
    seen_in = defaultdict[str, set[str]](set)
    for piece in {piece for found in pieces.values() for piece in found}:
        for part in piece.split(","):
            seen_in[part.strip()].add(piece)
    all_have_one_comma = all(piece.count(",") == 1 for found in seen_in.values() for piece in found)

    def by_commas(piece: str) -> list[str]:
        parts = [part.strip() for part in piece.split(",") if fold(part)]
        is_surname_first = (
            all_have_one_comma
            and not any(matcher.knows(part) or " " in part or len(part) < 3 for part in parts)
            and any(len(seen_in[part]) == 1 for part in parts)
        )
        return [piece] if is_surname_first or matcher.knows(piece) else parts

    names = {text: [n for piece in pieces[text] for n in by_commas(piece)] for text in texts}
    alone = {name for found in names.values() for name in found}
    return {
        text: [name for joined in found for name in _by_lines(joined, alone, matcher)]
        for text, found in names.items()
    }


def _by_lines(text: str, alone: Collection[str], matcher: NameMatcher) -> list[str]:
    """Split names that stood on several lines of a cell, and so have only spaces between them."""
    parts, names = text.split(), list[str]()
    if matcher.knows(text) or len(parts) > 40:
        return [text]
    while parts:
        starts = (" ".join(parts[:length]) for length in range(min(4, len(parts)), 0, -1))
        name = next((s for s in starts if s != text and (s in alone or matcher.knows(s))), None)
        if name is None:
            return [text]
        names.append(name)
        parts = parts[len(name.split()) :]
    return names
