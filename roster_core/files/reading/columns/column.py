"""A column of a sheet, and what its values look like."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple, TypeVar

from roster_core.files import cells, loose_dates, schema, vocabulary
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.formats.sheets import cell_at
from roster_core.files.text import unguard

NO_VALUE = frozenset(["", "-", "–", "—", "n/a", "N/A", "none", "None", "null", "NULL"])
# The share of a column's cells that must fit a type. A stray note then does not hide the type.
USUAL_SHARE = 0.75
LONGEST_BREAK_HOURS = 2
# Stands in place of a title's weekdays until the manager has answered.
ASK = "?"

Value = TypeVar("Value")


class KnownNames(NamedTuple):
    """The names that the plan already has. They show which column holds drivers, for example."""

    scenarios: Collection[str] = ()
    drivers: Collection[str] = ()
    duties: Collection[str] = ()
    # Each staff number, with the driver's plain name.
    ids: Mapping[str, str] = MappingProxyType({})


def try_parse(read: Callable[[str], Value], text: str) -> Value | None:
    """Parse the text with `read`, and return None if that raises ValueError."""
    try:
        return read(text)
    except ValueError:
        return None


def any_date(text: str) -> object:
    """Parse a date, only to test whether the text is one. Raises ValueError if it is not.

    A plain number other than YYYYMMDD gives None, since it may be a duty's or a driver's number.
    """
    return None if text.isdecimal() and len(text) != 8 else cells.calendar_date(text, "dmy")


def loose_date(text: str) -> object:
    """As `any_date`, but the year may be missing, a time may follow, and there may be several."""
    first = loose_dates.first_and_last(loose_dates.listed(text)[0])[0]
    first = cells.date_and_time(first)[0] or first
    return any_date(loose_dates.with_year(first, 2000) if loose_dates.lacks_year(first) else first)


@dataclass(eq=False)
class SheetColumn:
    """One column of an uploaded sheet, and what the reader has decided about it.

    `label` is its heading as written, and `heading` the part of that which the reader goes by.
    `target` is the plan's column that it is read as, or "" if it is skipped. `answered` says that
    the manager chose the target.
    """

    heading: str
    texts: Sequence[str]
    target: str = ""
    answered: bool = False
    label: str = ""

    @cached_property
    def filled(self) -> list[str]:
        return [text for text in self.texts if text not in NO_VALUE]

    def holds(self, read: Callable[[str], object], share: float = USUAL_SHARE) -> bool:
        """Whether the column has values, and `read` accepts at least `share` of them."""
        good = {text for text in set(self.filled) if try_parse(read, text) is not None}
        return bool(good) and sum(text in good for text in self.filled) >= share * len(self.filled)

    def holds_names(self, names: Iterable[str], share: float = USUAL_SHARE) -> bool:
        """Whether at least `share` of the column's values are among these names."""
        known = set(names)
        return self.holds(lambda text: unguard(text) in known or None, share)

    def mentions(self, key: str) -> bool:
        """Whether the heading has one of the vocabulary's words for `key`."""
        words = match_headings.spaced(self.heading)
        # German, and headings without spaces, run their words together.
        inside = (word for word in vocabulary.phrases("words", key) if len(word) > 4)
        return vocabulary.mentions(key, words) or any(word in words for word in inside)

    @cached_property
    def is_flags(self) -> bool:
        """Whether every value is a yes, a no or a tick."""
        return all(try_parse(cells.switch, text) is not None for text in set(self.filled))

    @cached_property
    def clocks(self) -> list[int | None]:
        """Each row's time of day in minutes, or [] if the column does not hold clock times.

        Plain numbers such as 1234 may be bus numbers, so they count only if the heading supports
        it.
        """
        times = [try_parse(cells.time_of_day, text) for text in self.texts]
        found = [text for text, time in zip(self.texts, times, strict=True) if time is not None]
        # 101A may be a bus or a block.
        written_as_time = any(not re.fullmatch(r"[1-9]\d*[aApP]?", text) for text in found)
        plausible = 2 * len(found) >= len(self.filled) and (
            written_as_time or self.target or self.is_headed_start_or_end
        )
        return times if found and plausible else []

    @property
    def is_headed_staff_number(self) -> bool:
        return match_headings.is_staff_number(self.heading)

    @cached_property
    def is_headed_start_or_end(self) -> bool:
        """Whether the heading means a duty's start or end."""
        return any(
            name in ("start", "end")
            for name in match_headings.loose_matches(schema.DUTIES, self.heading)
        )

    @cached_property
    def lengths(self) -> list[int | None]:
        """Each row's duration in minutes, or [] if the column does not hold durations.

        Plain numbers are hours if the heading says so, or if none is above 24, or above 2 for a
        break.
        """
        numbers = [try_parse(cells.number, text) for text in self.filled]
        small = all(number is not None and number <= 24 for number in numbers)
        unit = match_headings.unit_of(self.heading)
        is_short = all(number is not None and number <= LONGEST_BREAK_HOURS for number in numbers)
        hours = unit == "hours" or (not unit and (is_short if self.mentions("pause") else small))

        def read(text: str) -> int:
            return cells.minutes(
                f"{text} h" if hours and cells.BARE_NUMBER.fullmatch(text) else text
            )

        return [try_parse(read, text) for text in self.texts] if self.holds(read) else []


def columns_of(headings: Sequence[str], body: Sequence[Sequence[str]]) -> list[SheetColumn]:
    """Split a table's rows into columns, one for each heading."""
    short = match_headings.without_shared_prefix(headings)
    return [
        SheetColumn(short[index], [cell_at(row, index) for row in body], label=label)
        for index, label in enumerate(headings)
    ]


def assign(sources: Sequence[SheetColumn], source: SheetColumn, target: str) -> None:
    """Give a column this target, unless it has one or another column has taken the target."""
    if not source.target and all(other.target != target for other in sources):
        source.target = target
