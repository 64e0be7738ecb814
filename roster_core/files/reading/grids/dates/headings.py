"""Recognising a row of days: whole dates, parts of dates that count up, or weekdays in order."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from roster_core.files import cells, schema
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.grids import words
from roster_core.files.text import fold

# Numbers and initials can count up by chance, so they head days only in a run of so many.
LEAST_RUN = 5
_FILLERS = ("st", "nd", "rd", "th", "er", "de", "of")

# The years that a roster may be for. Days can be counted on and back from any of their dates.
YEARS = range(1901, 2300)


class PartialDate(NamedTuple):
    """The parts of a date that one heading gives, such as `Mon 2` or `2/11`.

    `numbers` is a day of the month, or a day and a month in either order. `weekdays` holds every
    weekday that the heading's word may mean, as `S` may mean several.
    """

    numbers: tuple[int, ...]
    month: int | None = None
    weekdays: frozenset[int] = frozenset()


@lru_cache(maxsize=8192)
def whole_date(text: str, order: str | None = "dmy") -> date | None:
    """Parse a date with its year, or Excel's day number for a recent date. Else return None."""
    if len(text) > 45 or (text.isdecimal() and not re.fullmatch(r"4[5-9]\d{3}|\d{8}", text)):
        return None
    if parsed := try_parse(lambda written: cells.calendar_date(written, order), text):
        return parsed if parsed.year in YEARS else None
    # The weekday may stand at either end, and the words may be French or Spanish.
    spelt = re.fullmatch(r"(.*\S)[ ,]+(20\d\d)", text)
    if spelt and (parts := partial_date(spelt[1])) and parts.month:
        return try_parse(cells.calendar_date, f"{spelt[2]}-{parts.month}-{parts.numbers[0]}")
    word = re.search(r"^[^\W\d]+[.,]* | \(?[^\W\d]+\.?\)?$", text)
    if word and fold(word[0]) in words.WEEKDAYS:
        return whole_date(text.replace(word[0], "", 1), order)
    return None


@lru_cache(maxsize=8192)
def partial_date(text: str, mar_is_tuesday: bool = False) -> PartialDate | None:
    """Parse a heading such as `2`, `Mon 2nd` or `2 Nov`. Return None if it is no part of a date."""
    if len(text) > 36 or ":" in text:
        return None
    parts = re.findall(r"\d+|[^\W\d]+", fold(text))
    parts = [
        part
        for before, part in pairwise(["", *parts])
        if not (before.isdecimal() and part in _FILLERS and not re.search(r"\d\W+St\b", text))
    ]
    numbers = tuple(int(part) for part in parts if part.isdecimal())
    months = [part for part in parts if part in words.MONTHS]
    if "mar" in months and (mar_is_tuesday or len(months) > 1 or len(numbers) > 1):
        months.remove("mar")
    weekdays = [part for part in parts if part in words.WEEKDAYS and part not in months]
    understood = len(numbers) + len(months) + len(weekdays) == len(parts) and len(weekdays) < 2
    if not (
        understood and 0 < len(numbers) <= 2 - len(months) and all(0 < n <= 31 for n in numbers)
    ):
        return None
    dotted = len(numbers) == 2 and bool(re.search(r"\d\. ?\d", text))
    return PartialDate(
        numbers[:1] if dotted else numbers,
        numbers[1] if dotted else words.MONTHS[months[0]] if months else None,
        words.WEEKDAYS[weekdays[0]] if weekdays else frozenset(),
    )


def weekday_of(text: str) -> int | None:
    """The weekday that a word of three letters or more names, counted from Monday as 0."""
    days = words.WEEKDAYS.get(fold(text), ()) if len(text) > 2 else ()
    return min(days) if len(days) == 1 else None


def partial_dates(row: Sequence[str]) -> dict[int, PartialDate]:
    """Parse each cell of a row that is part of a date. Beside `lun`, `mar` is not March."""
    has_lun = any(text[:3].casefold() == "lun" for text in row)
    parsed = ((index, partial_date(text, has_lun)) for index, text in enumerate(row) if text)
    return {index: heading for index, heading in parsed if index and heading}


@lru_cache(maxsize=8192)
def day_and_role(text: str) -> tuple[str, str]:
    """Split a heading such as `Mon start` into its day and its role. Others have the role ""."""
    day, _, last_word = text.rpartition(" ")
    is_day = len(fold(day)) > 1 and (fold(day) in words.WEEKDAYS or whole_date(day))
    role = words.role_of(last_word) if day and (is_day or partial_date(day)) else ""
    return (day, role) if role else (text, "")


def days_once(row: Sequence[str]) -> list[str]:
    """A row of headings in which a day that has several columns is named only in the first."""
    days = [day_and_role(text)[0] for text in row]
    if any(text.count(" ") > 1 for text in days[1:]):
        days = _without_remarks(days)
    return [
        "" if day == before and (len(day) > 1 or day.isdecimal()) else day
        for before, day in pairwise(["", *days])
    ]


def _without_remarks(row: list[str]) -> list[str]:
    """Cut a few headings such as `Wed 4 Bank holiday` down to the form of the days beside them."""
    is_day = [bool(text and (whole_date(text) or partial_date(text))) for text in row]
    forms = Counter(text.count(" ") + 1 for text, found in zip(row, is_day, strict=True) if found)
    if forms.total() < 3:
        return row
    ((length, _),) = forms.most_common(1)
    first = is_day.index(True)
    starts = (" ".join(text.split()[:length]) for text in row)
    return [
        start
        if index >= first
        and not is_day[index]
        and " " in text
        and (whole_date(start) or partial_date(start))
        else text
        for index, (text, start) in enumerate(zip(row, starts, strict=True))
    ]


def day_columns(row: Sequence[str]) -> list[int]:
    """The indexes of a row's cells that head days, or [] if it is not a row of days."""
    if len(row) < 2:
        return []
    row = days_once(row)
    dated = [index for index, text in enumerate(row) if index and text and whole_date(text)]
    if len(dated) > 1 or (dated and match_headings.match(schema.DRIVERS, row[0])):
        others = sum(map(bool, row)) - len(dated)
        # A row of requests also has two dates, but its other cells are not headings.
        return dated if len(dated) > 2 or others < 2 or match_headings.count_known(row) else []
    return _counting_columns(row) or list(weekday_columns(row))


def _counting_columns(row: Sequence[str]) -> list[int]:
    """The longest run of parts of dates that count up, if it is most of those in the row."""
    partials = partial_dates(row)
    runs: list[list[int]] = []
    for index, heading in partials.items():
        if runs and _days_between(partials[runs[-1][-1]], heading):
            runs[-1].append(index)
        else:
            runs.append([index])
    run = max(runs, key=len, default=[])
    if len(run) < max(2, 0.6 * len(partials)):
        return []
    steps = [_days_between(partials[before], partials[after]) for before, after in pairwise(run)]
    # These could also be numbers of duties or weeks, hours, codes such as `L1`, or `6-14`.
    if all(re.fullmatch(r"\d+|\d+[-–,]\d+|\d\.\d|[^\W\d] ?\d+", row[index]) for index in run):
        label = " ".join(row[: run[0]])
        spacing = (run[-1] - run[0]) / len(steps)
        counts_weeks = spacing >= (5 if words.is_one("week", label) else 7)
        counts_weeks |= words.is_one("calendar_week", label) or "32" in row[run[-1] + 1 :][:1]
        fits = len(run) >= LEAST_RUN and steps.count(1) >= 0.7 * len(steps)
        return run if fits and not counts_weeks else []
    return run if steps.count(1) >= 0.4 * len(steps) else []


def _days_between(before: PartialDate, after: PartialDate) -> int:
    """About how many days one heading lies after another, or 0 if it is not within a week or so."""
    if len(before.numbers) != len(after.numbers):
        return 0
    for position in range(len(before.numbers)):
        first, second = before.numbers[position], after.numbers[position]
        months = [
            heading.numbers[1 - position] if len(heading.numbers) > 1 else heading.month
            for heading in (before, after)
        ]
        same_month = None in months or months[0] == months[1]
        if same_month and 0 < second - first <= 8:
            step = second - first
            shifted = {(day + step) % 7 for day in before.weekdays}
            # A wrong weekday in full is a slip to report. A wrong initial shows a code.
            are_codes = before.weekdays == after.weekdays and not shifted & after.weekdays
            return 0 if before.weekdays and are_codes else step
        if first >= 24 and second <= 7 and (None in months or not same_month):
            return 1 if first >= 28 and second == 1 else 3
    return 0


def weekday_columns(row: Sequence[str], least: int = LEAST_RUN) -> dict[int, int]:
    """Map the columns of a row of weekdays in one language to those weekdays, or return {}."""
    named = [(index, fold(text)) for index, text in enumerate(row) if index and text]
    named = [(index, word) for index, word in named if word in words.WEEKDAYS]
    if len(named) < least:
        return {}
    runs = (
        _weekdays_from(first_day, named[skipped:], week)
        for week in words.WEEKS
        for skipped in range(min(3, len(named)))
        for first_day in sorted(week.get(named[skipped][1], ()))
    )
    run = max(runs, key=len, default={})
    return run if len(run) >= max(least, 0.6 * len(named)) else {}


def _weekdays_from(
    day: int, named: Sequence[tuple[int, str]], week: dict[str, frozenset[int]]
) -> dict[int, int]:
    """Follow the words for as long as each is the next weekday. The weekend may be left out."""
    run = {named[0][0]: day}
    for index, word in named[1:]:
        following = [(day + 1) % 7, *([0] if day in (4, 5) else [])]
        fitting = [candidate for candidate in following if candidate in week.get(word, ())]
        if not fitting:
            break
        run[index] = day = fitting[0]
    return run
