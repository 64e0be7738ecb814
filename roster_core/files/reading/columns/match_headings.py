"""Recognising headings in several languages, whatever their case, spacing or unit."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache

from roster_core.files import vocabulary
from roster_core.files.cells import HOUR_WORDS, MINUTE_WORDS
from roster_core.files.schema import DURATION, HOURS, LENGTHS, PLAN_TABLES, Table
from roster_core.files.text import fold

# Words around a unit, as in `Time in hours` or `Length (hh:mm)`.
_FILLERS = {"in", "v", "hh", "mm", "ss", "decimal"}


def _key(heading: str) -> str:
    return fold(heading).replace(" ", "")


def unit_of(heading: str) -> str | None:
    """Return `hours` or `minutes` if the heading names that unit, else None."""
    words = set(fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).split())
    if words & MINUTE_WORDS:
        return "minutes"
    return "hours" if words & HOUR_WORDS and "mm" not in words else None


def without_unit(heading: str) -> str:
    """Remove the unit from a heading: `Winter (min)` gives `Winter`."""
    words = [word for word in re.split(r"[\s_()\[\]:,]+", heading) if word]
    while words and fold(words[-1]) in HOUR_WORDS | MINUTE_WORDS | _FILLERS | {""}:
        words.pop()
    return " ".join(word for word in words if fold(word) not in HOUR_WORDS | MINUTE_WORDS)


@cache
def _ranks(table: Table) -> dict[str, tuple[str, int]]:
    """Map each known heading of a table to its column, and its place among the synonyms."""
    ranks: dict[str, tuple[str, int]] = {}
    # A heading such as `Breaks` says too little alone, so `name_breaks.py` decides about it.
    # Only the manager can say how a request's days are counted.
    for column in (column for column in table.readable if column.name not in ("breaks", *LENGTHS)):
        for rank, heading in enumerate(column.headings):
            ranks.setdefault(_key(heading), (column.name, rank))
    return ranks


def match(table: Table, heading: str) -> tuple[str, int] | None:
    """The column that a heading names and the heading's rank, or None if it names none.

    Rank 0 is the column's own name. Later synonyms have higher ranks, and are less certain.
    """
    return _match(table, heading) if len(heading) <= 80 else None


@lru_cache(maxsize=8192)
def _match(table: Table, heading: str) -> tuple[str, int] | None:
    ranks = _ranks(table)
    if found := ranks.get(_key(heading)):
        return found
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    if found := ranks.get(_key(without_unit(spaced))):
        return (
            found
            if table.column(found[0]).kind in (DURATION, HOURS) or not unit_of(heading)
            else None
        )
    return None


def count_known(row: Iterable[str], tables: Iterable[Table] = PLAN_TABLES.values()) -> int:
    """The largest number of columns of any one table that the row's cells name."""
    cells = list(row)[:60]
    return max(
        len({found[0] for cell in cells if (found := match(table, cell))}) for table in tables
    )


def has_heading_in(row: Iterable[str], *languages: str) -> bool:
    """Whether the row has a heading that exists only in these languages."""
    distinctive = vocabulary.headings_in(*languages)
    return any(fold(without_unit(cell)) in distinctive for cell in row if len(cell) <= 80)


def spaced(heading: str) -> str:
    """Split a heading into plain words: `startTime2` gives `start time 2`."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", heading[:80]))


def without_shared_prefix(headings: Sequence[str]) -> list[str]:
    """Drop a first word that several headings share: `Staff_Forename` gives `Forename`.

    Only words that are joined on, as a database does it, are dropped. `Break start` keeps its own.
    """
    parts = [re.fullmatch(r"([^\W_]{2,})[_.](\w.*)", heading) for heading in headings]
    prefixes = Counter(found[1] for found in parts if found)
    telling = ("pause", "paperwork", "on_the_road", "length", "other_person")
    shared = {
        prefix
        for prefix, count in prefixes.items()
        if count > 1 and not any(vocabulary.mentions(key, prefix) for key in telling)
    }
    return [
        found[2] if found and found[1] in shared and not count_known([heading]) else heading
        for heading, found in zip(headings, parts, strict=True)
    ]


def is_staff_number(heading: str) -> bool:
    """Whether a heading such as `Staff no` or `EmpID` means the drivers' staff numbers."""
    return _key(heading[:80]) in _staff_number_keys()


@cache
def _staff_number_keys() -> frozenset[str]:
    return frozenset(map(_key, vocabulary.phrases("words", "staff_number")))


def piece_of(heading: str) -> int:
    """The piece of a split duty that a heading numbers, as in `Start 2`, or 0 if none."""
    ordinals = enumerate(("first", "second", "third"), 1)
    numbered = (n for n, key in ordinals if vocabulary.mentions(key, spaced(heading)))
    return next(numbered, 4 * ("4" in spaced(heading).split()))


def loose_matches(table: Table, heading: str) -> Iterator[str]:
    """Yield the columns that a heading names once filler words and ordinals are left out.

    `Allocated duty no` gives `duty`. Matches of more words come first.
    """
    keys = ("filler", "first", "second", "third")
    ignorable = {"4", *(word for key in keys for word in vocabulary.phrases("words", key))}
    words = spaced(without_unit(heading[:80])).split()[:8]
    if len(words) == 1 and (run_together := re.fullmatch("(.{3,}?)(no|nr|num|id|code)", words[0])):
        words = list(run_together.groups())
    spans = [
        (begin, end) for begin in range(len(words)) for end in range(begin + 1, len(words) + 1)
    ]
    for first, last in sorted(spans, key=lambda span: span[0] - span[1]):
        found = _ranks(table).get("".join(words[first:last]))
        if found and ignorable.issuperset(words[:first] + words[last:]):
            yield found[0]
