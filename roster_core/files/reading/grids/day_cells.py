"""Joining a person's cells under one day, in several columns or rows, into one text."""

import re
from collections.abc import Container, Sequence

from roster_core.domain.formatting import DAY
from roster_core.files import cells
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.grids.clock_text import clock_text, is_clock, without_clocks

_AMOUNT = re.compile(r"-?\d{1,4}(?:[.,]\d+|:\d\d(?::00)?)? ?(?:h|hrs?|std|min|%)?", re.IGNORECASE)
_DATE_BEFORE_TIME = re.compile(r"^\d{4}-\d\d-\d\d[ T](?=\d)")


def is_amount(text: str) -> bool:
    """Whether the text is a count, a length of time or a lone time of day."""
    return bool(_AMOUNT.fullmatch(text))


def is_tick(text: str) -> bool:
    """Whether a cell only marks its day, and leaves it to the row to say what for."""
    return text.casefold() in ("x", "1", "y", "✓", "✔", "•", "●", "×")


def joined(parts: Sequence[tuple[str, str]], duties: Container[str]) -> tuple[str, int]:
    """Join a day's cells, each given as (role, text). Return the text and the minutes of a break.

    Starts and ends become ranges such as `06:00-14:00`, and the hours beside them are left out. A
    code that fills only the morning or the afternoon is marked as half a day.
    """
    if len(parts) == 1 and not parts[0][0]:
        return parts[0][1], 0
    halves = [text for role, text in parts if role == "part"]
    if (
        len(halves) > 1
        and len(set(halves)) > 1
        and not any(clock_text(text) or is_clock(text) for text in halves)
    ):
        filled = [*filter(None, halves)]
        if not (len(filled) == 1 and filled[0] in duties):
            return " / ".join(filled) + (" (half day)" if len(filled) == 1 else ""), 0
    clocks, others, unpaid = list[str](), list[str](), 0
    for role, text in ((role, _DATE_BEFORE_TIME.sub("", text)) for role, text in parts if text):
        if role == "pause" and (minutes := _break_minutes(text)) is not None:
            unpaid += minutes
        elif role == "hours" and is_amount(text):
            continue
        elif is_clock(text) or (role in ("start", "end") and is_amount(text)):
            clocks.append(text)
        elif text not in others and text not in ("-", "–"):
            others.append(text)
    if len(clocks) == 3 and _is_length(*clocks):
        clocks.pop()
    ranges = [f"{start}-{end}" for start, end in zip(clocks[::2], clocks[1::2], strict=False)]
    if len(clocks) % 2:
        ranges = clocks
    elif not any(text.strip("0:") for text in clocks):
        ranges = []
    if ranges or not all(map(is_amount, others)) or any(text in duties for text in others):
        others = [text for text in others if text in duties or not _is_hours(text)]
    return " ".join([*others, " / ".join(ranges)]).strip(), unpaid


def _is_hours(text: str) -> bool:
    return is_amount(text) and (try_parse(cells.number, without_clocks(text)) or 0) <= 24


def _break_minutes(text: str) -> int | None:
    """The length of a break that is written as `30`, `0:30`, `0.5` or `12:00-12:30`."""
    if times := clock_text(text):
        return sum(end - start for start, end in times.as_written)
    number = try_parse(cells.number, text)
    return round(60 * number) if number and number < 5 else try_parse(cells.minutes, text)


def _is_length(start: str, end: str, third: str) -> bool:
    """Whether the third of three times is the hours worked between the other two."""
    first, last, length = (try_parse(cells.time_of_day, text) for text in (start, end, third))
    return first is not None and last is not None and (length or 0) <= (last - first) % DAY
