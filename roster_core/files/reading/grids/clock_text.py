"""Finding clock times in a roster's cell, such as `6-14`, `9am-5pm` or `E1 06:00-14:00`."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from roster_core.domain.formatting import DAY, clock
from roster_core.files import cells, vocabulary
from roster_core.files.reading.columns.column import try_parse

Ranges = tuple[tuple[int, int], ...]

_CLOCK = r"(\d\d?)(?:[:.h]?([0-5]\d)(?::00)?)? ?(?:([ap])(?:\.? ?m\b\.?|\b)|h\b|uhr\b)?"
_BETWEEN = r" ?(?:[-–—]|to|bis|à|a|až|do) ?"
_RANGE = re.compile(rf"(?<![\w:.-]){_CLOCK}{_BETWEEN}{_CLOCK}(?![\w:-]|\.\d)", re.IGNORECASE)
_LONE = r"\d\d?(?:[:h][0-5]\d(?::00)?(?: ?[ap]m)?|h| ?[ap]m)"
# A start and an end on two lines of a cell have only a space between them.
_ON_TWO_LINES = re.compile(rf"(?<![\w:-])({_LONE}) ({_LONE})(?![\w:-])", re.IGNORECASE)
_LENGTH = r"(\d{1,3}(?::\d\d)?(?: ?(?:min|m|h)\b)?)"
_PAUSE = "|".join(vocabulary.phrases("words", "pause"))
_BREAK = re.compile(rf"(?:{_LENGTH} )?\b(?:{_PAUSE})\b(?::? {_LENGTH})?", re.IGNORECASE)
_NOON, _LONGEST_DUTY = 12 * 60, 16 * 60


class ClockText(NamedTuple):
    """The clock times in a cell, and its other words.

    `as_written` takes the times by the 24-hour clock. `by_day` is set if they may also be those of
    a 12-hour clock with no am or pm, as in `9-5`, and holds that reading. `unpaid` is the length
    of a break that the cell states, as in `06:00-14:30 (30 min break)`.
    """

    as_written: Ranges
    by_day: Ranges | None
    words: str
    unpaid: int = 0

    @property
    def readings(self) -> list[Ranges]:
        return [self.as_written, *filter(None, [self.by_day])]

    def settled(self, has_24_hour_clock: bool) -> Ranges | None:
        """The one likely reading on a sheet with or without a 24-hour clock, or None."""
        start, end = self.as_written[0][0], self.as_written[-1][1]
        if self.by_day is None:
            return self.as_written if end > start else None
        if end - start > _LONGEST_DUTY:
            # `10-6` is as often a night as a day.
            is_night = start // 60 in (10, 11) and end - DAY >= 5 * 60
            return None if is_night or start < 6 * 60 else self.by_day
        return self.as_written if has_24_hour_clock or start >= 6 * 60 else None


def name_for(times: Ranges) -> str:
    """The name of a duty that is known only by its times, such as `22:00-06:00`."""
    return " / ".join(f"{clock(start % DAY)}-{clock(end % DAY)}" for start, end in times)


def is_clock(text: str) -> bool:
    """Whether the text is a single time of day that cannot be a plain number."""
    return bool(re.fullmatch(rf"{_LONE}|0\d[0-5]\d", text, re.IGNORECASE))


def without_clocks(text: str) -> str:
    """A cell's words without its clock times: `D12 (06:00)` gives `D12`."""
    found = clock_text(text)
    lone = re.sub(r"(?<![\w/])\d\d?:[0-5]\d\b", " ", found.words if found else text)
    return _tidied(lone) if lone != text else text


@lru_cache(maxsize=8192)
def clock_text(text: str) -> ClockText | None:
    """Find the starts and ends in a cell. Return None if it has none."""
    if len(text) > 120:
        return None
    text = text if _RANGE.search(text) else _ON_TWO_LINES.sub(r"\1-\2", text)
    matches = list(_RANGE.finditer(text))
    clocks = [match.groups()[side : side + 3] for match in matches for side in (0, 3)]
    if not clocks or any(int(hour) > (12 if half else 32) for hour, _, half in clocks):
        return None
    times = [
        60 * (int(hour) % 12 + 12 * (half in "pP") if half else int(hour)) + int(minute or 0)
        for hour, minute, half in clocks
    ]
    for index in range(0, len(clocks), 2):
        # In `2-10pm` and `9-5pm` the start is the last such hour before the end.
        if clocks[index + 1][2] and not clocks[index][2] and times[index] < _NOON + 60:
            times[index] = (times[index + 1] - (times[index + 1] - times[index]) % _NOON) % DAY
        elif clocks[index][2] and not clocks[index + 1][2] and times[index + 1] < _NOON + 60:
            times[index + 1] = times[index] + (times[index + 1] - times[index]) % _NOON
    if times[0] >= DAY + 8 * 60:
        return None
    is_certain = any(half or hour[0] == "0" or int(hour) > 12 for hour, _, half in clocks)
    if len(times) == 4 and times[0] < times[2] < times[3] < times[1]:
        times = [times[0], times[2], times[3], times[1]]  # The second range is a break.
    as_written, by_day = _in_order(times, DAY), _in_order(times, _NOON)
    if by_day == as_written:
        by_day = _in_order([time + _NOON for time in times], DAY)
    if is_certain and as_written[-1][1] - as_written[0][0] > DAY:
        return None
    said, unpaid = _without_break(_RANGE.sub(" ", text))
    return ClockText(as_written, None if is_certain else by_day, _tidied(said), unpaid)


def split_after_times(text: str) -> list[str]:
    """Split a cell that had a person on each line, as in `Ann 9-5 Bo 1-9` or `9-5 Ann 1-9 Bo`."""
    matches = list(_RANGE.finditer(text := text.strip()))
    has_times_first = bool(matches) and matches[0].start() == 0
    cuts = [match.start() if has_times_first else match.end() for match in matches]
    parts = (text[start:end].strip() for start, end in pairwise([0, *cuts, len(text)]))
    return [part for part in parts if part]


def _in_order(times: list[int], period: int) -> Ranges:
    """Pair the times, after moving each that reads earlier than the one before on by `period`."""
    ordered = times[:1]
    for time in times[1:]:
        gap = time - ordered[-1]
        ordered.append(time if gap == DAY else ordered[-1] + gap % period)
    return tuple(zip(ordered[::2], ordered[1::2], strict=True))


def _without_break(words: str) -> tuple[str, int]:
    """Take a remark such as `30 min break` out of a cell's words, and return its minutes too."""
    if not (found := _BREAK.search(words)):
        return words, 0
    lengths = (
        try_parse(cells.minutes, length.strip()) or 0 for length in found.groups("") if length
    )
    minutes = next(lengths, 0)
    return words.replace(found[0], " ", 1), minutes if 5 <= minutes <= 240 else 0


def _tidied(words: str) -> str:
    """Remove the brackets and separators that are left where times were taken out."""
    words = re.sub(r"[(\[][\s/,;&+]*[)\]]", " ", words)
    return " ".join(words.split()).strip(" /,;&+:-–|*•")
