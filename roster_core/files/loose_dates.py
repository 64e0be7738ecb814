"""Dates as lists of leave write them: with no year, or several in one cell."""

import re
from contextlib import suppress
from datetime import date

from roster_core.files import cells
from roster_core.files.text import fold

_RANGE = re.compile(r" [-–—] |[–—]| (?:to|bis|au|al|až|do) |(?<=\.)-|(?<=\.\d{4})-|(?<=/\d{4})-")
_DAYS_OF_ONE_MONTH = re.compile(r"(\d\d?)-(\d\d? [^\W\d].*)")


def lacks_year(text: str) -> bool:
    """Whether the text is a day and a month only, such as `2 Nov`, `Mon 2 Nov` or `2.11.`."""
    if re.fullmatch(r"\d\d?\. ?\d\d?\.|\d\d?/\d\d?", text):
        return True
    words = [word for word in fold(text[:40]).split() if word not in ("of", "de")]
    words = words[1:] if words[2:] and words[0] in cells.DAY_WORDS else words
    days = [word for word in words if re.fullmatch(r"\d\d?(st|nd|rd|th)?", word)]
    return len(words) == 2 and len(days) == 1 and any(word in cells.MONTH_WORDS for word in words)


def with_year(text: str, year: int) -> str:
    """Write a year after a day and a month, in the same style."""
    return f"{text}/{year}" if "/" in text else f"{text} {year}"


def nearest(text: str, near: date, order: str | None) -> date:
    """The date with this day and month that is closest to `near`. Raises ValueError if none is."""
    dates = [cells.calendar_date(with_year(text, 2000), order)]
    for year in range(max(near.year - 1, 100), near.year + 2):
        with suppress(ValueError):
            dates.append(dates[0].replace(year=year))
    if abs((found := min(dates, key=lambda day: abs(day - near))) - near).days > 366:
        raise ValueError("is not a day of the calendar")
    return found


def listed(text: str) -> list[str]:
    """Split a cell such as `2 Nov, 4-6 Nov` into its dates and ranges. One date stays whole."""
    parts = [part.strip() for part in re.split(r"[;,]", text)]
    has_day_and_month = (
        len(fold(part).split()) > 1 and any(map(str.isdigit, part)) for part in parts
    )
    return (
        parts
        if all(has_day_and_month) and not any(re.match(r"\d\d?:", p) for p in parts)
        else [text]
    )


def first_and_last(text: str) -> tuple[str, str]:
    """Split a range such as `2.11.-6.11.2026` or `2-6 Nov`. One date gives an empty last one.

    A first date that is only a day gets the month and year of the last.
    """
    one_month = _DAYS_OF_ONE_MONTH.fullmatch(text)
    parts = list(one_month.groups()) if one_month else _RANGE.split(text[:80])
    if len(parts) != 2:
        return text, ""
    first, last = (part.strip() for part in parts)
    if re.fullmatch(r"\d\d?\.?", first) and (day := re.match(r"\d\d?(?=[. ])", last)):
        first = first.rstrip(".") + last[day.end() :]
    return first, last
