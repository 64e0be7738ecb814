"""What the titles above a grid say about its year, its month or its week."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from roster_core.files import vocabulary
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.dates.headings import partial_date, whole_date
from roster_core.files.reading.grids.entries import Titles
from roster_core.files.text import fold

_NUMERIC_MONTH = re.compile(r"(?<![\d./-])(?:(\d\d?) ?[/.] ?20\d\d|20\d\d-(\d\d))(?![\d./-]\d)")
_WHOLE_DATE = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?(?:st|nd|rd|th|er)?[./ -]+(?:de )?\w+[./, -]+(?:de )?\d{4}"
    r"|[^\W\d]{3,}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}|\b\d\d?[./]\d\d?[./]\d\d\b"
)
_DAY_AND_MONTH = re.compile(
    r"\b\d\d?(?:st|nd|rd|th|er|\.)? [^\W\d]{3,}|\b[^\W\d]{3,} \d\d?(?:st|nd|rd|th)?\b"
    r"|\b\d\d?\. ?\d\d?\.|\b\d\d?/\d\d?\b"
)
_FIRST_NAMES = ("jan", "april", "may", "mai", "june", "august", "mar", "julio", "abril", "avril")


def _lines(titles: Titles) -> Iterator[str]:
    """Each title as one text, up to any words about when the sheet was made."""
    for title in titles:
        parts = " ".join(title)[:400].split()
        made = (n for n, part in enumerate(parts) if "©" in part or words.mentions("made", part))
        yield " ".join(parts[: next(made, None)])


def year_in(titles: Titles) -> int | None:
    """The year that the nearest title names."""
    years = (re.search(r"\b20\d\d\b", fold(line)) for line in _lines(titles))
    return next((int(year[0]) for year in years if year), None)


def month_alone(text: str) -> tuple[int, int | None] | None:
    """The month and any year of a cell that holds nothing else, such as `März` or `Nov-26`."""
    if (day := whole_date(text)) is not None:
        return (day.month, day.year) if day.day == 1 else None
    found = re.fullmatch(r"([a-z]+)(?: (?:de )?(?:20)?(\d\d))?", fold(text[:30]))
    if not found or found[1] not in words.MONTHS:
        return None
    return words.MONTHS[found[1]], 2000 + int(found[2]) if found[2] else None


def month_in(titles: Titles) -> tuple[int | None, int | None]:
    """The month and the year that the nearest title names, such as `November 2026` or `11/2026`."""
    for title, line in zip(titles, _lines(titles), strict=True):
        parts = re.findall(r"[^\W_]+", line)
        months = [
            words.MONTHS[fold(part)]
            for part, following in pairwise([*parts, ""])
            if fold(part) in words.MONTHS and (part in title or not _is_name(part, following))
        ]
        if numeric := _NUMERIC_MONTH.search(line):
            months.append(int(numeric[1] or numeric[2]))
        months += [
            int(number)
            for label, number in pairwise(parts)
            if words.is_one("month", label) and re.fullmatch(r"\d\d?", number)
        ]
        months += [day.month for day in dates_in([[line]], None, None)[:1] if day.day == 1]
        if months and 1 <= months[0] <= 12:
            return months[0], year_in([title])
    return None, None


def _is_name(word: str, following: str) -> bool:
    """Whether a month's word begins a person's name, as in `Jan Novák`."""
    is_title = words.mentions("roster", following) or words.mentions("planner", following)
    is_surname = following.istitle() and not is_title and fold(following) not in words.MONTHS
    return fold(word) in _FIRST_NAMES and is_surname


def dates_in(titles: Titles, order: str | None, near: date | None) -> list[date]:
    """The readings of the first date in a title such as `Week commencing 2 Nov 2026`.

    There are two if the day and the month could be either way round. A date with no year counts
    only if `near` is given, and is then taken in the year that brings it nearest.
    """
    orders = [order] if order else ["dmy", "mdy"]
    for title, line in zip(titles, _lines(titles), strict=True):
        if vocabulary.mentions("page", line):
            continue
        for written in _WHOLE_DATE.findall(line):
            if readings := [day for tried in orders if (day := whole_date(written, tried))]:
                return list(dict.fromkeys(readings))
        for written in _DAY_AND_MONTH.findall(line) if near else ():
            parts = partial_date(written)
            if near and parts and (parts.month or len(parts.numbers) > 1):
                year = year_in([title])
                years = [year] if year else [near.year - 1, near.year, near.year + 1]
                numbers = f"{parts.numbers[0]}{'.' if parts.month else '/'}"
                numbers += f"{parts.month}." if parts.month else f"{parts.numbers[1]}/"
                by_order = (
                    [day for year in years if (day := whole_date(f"{numbers}{year}", tried))]
                    for tried in orders
                )
                nearest = (min(days, key=lambda day: abs(day - near)) for days in by_order if days)
                return list(dict.fromkeys(nearest))
    return []


def week_number_in(titles: Titles) -> tuple[int, bool] | None:
    """The number in a title such as `Week 2`, and whether it is surely a week of the calendar."""
    for line in _lines(titles):
        parts = re.findall(r"\d+|[^\W\d]+", fold(line))
        for label, number in (*pairwise(parts), *pairwise(parts[::-1] if "." in line else [])):
            by_calendar = words.is_one("calendar_week", label)
            is_week = by_calendar or words.is_one("week", label)
            if is_week and re.fullmatch(r"\d\d?", number) and 0 < int(number) <= 53:
                return int(number), by_calendar
    return None


def calendar_week(number: int, year: int | None, near: date) -> date:
    """The Monday of an ISO week: in that year, or else the one that is nearest to `near`."""
    years = [year] if year else [near.year - 1, near.year, near.year + 1]
    firsts = (date.fromisocalendar(tried, 1, 1).toordinal() for tried in years)
    mondays = (date.fromordinal(first + 7 * (number - 1)) for first in firsts)
    return min(mondays, key=lambda monday: abs(monday - near))
