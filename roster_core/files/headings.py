"""Recognising headings in any case, spacing or of three languages, with or without a unit."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from roster_core.files.schema import DURATION, PLAN_TABLES, Table
from roster_core.files.text import fold

_HOURS = {"h", "hr", "hrs", "hour", "hours", "hod", "hodin", "hodiny", "hodinach"}
_MINUTES = {"min", "mins", "minute", "minutes", "minut", "minuty", "minutach"}
_FILLERS = {"in", "v", "hh", "mm", "ss", "decimal"}


def _key(heading: str) -> str:
    return fold(heading).replace(" ", "")


def unit_of(heading: str) -> str | None:
    """`hours` or `minutes`, if the heading says so."""
    words = set(fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).split())
    if words & _MINUTES:
        return "minutes"
    return "hours" if words & _HOURS and "mm" not in words else None


def without_unit(heading: str) -> str:
    """`Winter (min)` gives `Winter`."""
    words = [word for word in re.split(r"[\s_()\[\]:,]+", heading) if word]
    while words and fold(words[-1]) in _HOURS | _MINUTES | _FILLERS | {""}:
        words.pop()
    return " ".join(word for word in words if fold(word) not in _HOURS | _MINUTES)


@cache
def _ranks(table: Table) -> dict[str, tuple[str, int]]:
    ranks: dict[str, tuple[str, int]] = {}
    for column in table.columns:
        for rank, heading in enumerate(column.headings):
            ranks.setdefault(_key(heading), (column.name, rank))
    return ranks


def match(table: Table, heading: str) -> tuple[str, int] | None:
    """The column that a heading names, and how far down its list of synonyms."""
    return _match(table, heading) if len(heading) <= 80 else None


@lru_cache(maxsize=8192)
def _match(table: Table, heading: str) -> tuple[str, int] | None:
    ranks = _ranks(table)
    if found := ranks.get(_key(heading)):
        return found
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    if found := ranks.get(_key(without_unit(spaced))):
        return found if table.column(found[0]).kind is DURATION or not unit_of(heading) else None
    return None


def count_known(row: Iterable[str], tables: Iterable[Table] = PLAN_TABLES.values()) -> int:
    """How many columns of one table the row names, at most."""
    cells = list(row)[:60]
    return max(len({found[0] for cell in cells if (found := match(t, cell))}) for t in tables)


@cache
def _slavic_keys() -> frozenset[str]:
    columns = [column for table in PLAN_TABLES.values() for column in table.columns]
    return frozenset(_key(word) for column in columns for word in column.slavic.split(",")) - {""}


def is_slavic(row: Iterable[str]) -> bool:
    return any(_key(without_unit(cell)) in _slavic_keys() for cell in row)
