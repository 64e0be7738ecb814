"""Whether an unread column of a list of duties may say when they run or how long they are.

Each function named `ask_…` returns the question for one column, or "" if it is harmless.
"""

import re
from collections.abc import Sequence

from roster_core.files import cells, vocabulary
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import SheetColumn, try_parse
from roster_core.files.reading.columns.name_times import (
    LONGEST_SPAN,
    filled_pairs,
    minutes_after,
    mostly,
    spans,
)
from roster_core.files.reading.options import ON
from roster_core.files.schema import PIECES

_DAY_SIGNS = re.compile("[X+†1-7, -]+")
# Such as SX for Saturdays excepted, FO for Fridays only, and MTWRF.
_DAY_CODES = re.compile("(?:M|Th|T|W|F|Su|S){1,4}[OX]|MF|SSu|MTW[A-Za-z]*")


def ask_about_days(source: SheetColumn, by_target: dict[str, SheetColumn]) -> str:
    """Ask about a skipped column of duties that may say on which days they run."""
    question = "may say on which days a duty runs; read it as days or as on:DAYS, or skip it"
    if any(target.startswith(ON) for target in by_target):
        return question if source.is_flags and len(source.heading) <= 4 else ""
    if by_target.keys() & {"days", "date", "days_off"}:
        stated = by_target["days"].texts if "days" in by_target else [""] * len(source.texts)
        return question if any(map(_limits_days, source.texts, stated)) else ""
    words = {word for text in set(source.filled) for word in cells.day_words(text[:60])}
    names_weekdays = any(
        word in cells.DAY_WORDS and len(word) > 2 and word != "all" for word in words
    )
    heading_is_weekday = try_parse(cells.weekdays, source.heading[:40]) and len(source.heading) > 1
    about_days = vocabulary.mentions("days", match_headings.spaced(source.heading))
    # A timetable's signs: X for working days, 6 for Saturday, a cross for Sunday.
    has_day_codes = source.holds(_DAY_SIGNS.fullmatch) and not set("+†").isdisjoint(
        "".join(source.filled)
    )
    has_digit_patterns = source.holds(
        lambda text: (set(text) <= set("01234567") and len(text) == 7) or None
    )
    has_day_codes |= source.holds(_DAY_CODES.fullmatch, 0.5)
    if (
        names_weekdays
        or heading_is_weekday
        or about_days
        or has_day_codes
        or (has_digit_patterns and len(set(source.filled)) < 8)
    ):
        return question
    return ""


def _limits_days(note: str, days: str) -> bool:
    """Whether a note such as "Fridays only" says more than the row's own days."""
    limits = any(vocabulary.mentions(key, note[:80]) for key in ("only", "negation"))
    if not limits or try_parse(cells.weekdays, note[:80]) == (
        try_parse(cells.weekdays, days) or {}
    ):
        return False
    words = cells.day_words(note[:80])
    named = any(len(word) > 2 and word != "all" and word in cells.DAY_WORDS for word in words)
    return named or vocabulary.mentions("season", note[:80])


def ask_about_times(
    source: SheetColumn, by_target: dict[str, SheetColumn], skipped: Sequence[SheetColumn]
) -> str:
    """Ask about a skipped column of duties that may hold breaks, pieces or the working time.

    There is no question if the column only repeats what is known, or if it holds clock times inside
    a duty whose working time is given.
    """
    start, work = by_target.get("start"), by_target.get("minutes") or by_target.get("in_service")
    ends = [by_target[end] for _, end in PIECES if end in by_target]
    ranges = source.holds(cells.time_ranges, 0.5)
    if (
        source.mentions("pause")
        and not work
        and not by_target.keys() & {"unpaid", "unpaid_start", "start_2"}
    ):
        paid = match_headings.spaced(source.heading).split()[:1] == ["paid"]
        if not paid and (any(source.lengths) or source.clocks or ranges):
            return "may be unpaid time; read it as unpaid, unpaid_start or unpaid_end, or skip it"
    if source.mentions("length") or source.mentions("pause"):
        return ""
    further_times = "holds further clock times; say what they are, or skip it"
    if ranges:
        return further_times
    if not (start and start.clocks):
        timed = [other for other in skipped if other.clocks and not other.mentions("length")]
        late = any(time and time > 14 * 60 for time in source.clocks)
        return (
            further_times
            if source.clocks and "start_to_end" not in by_target and (late or len(timed) > 2)
            else ""
        )
    if not (ends := [end for end in ends if end.clocks]):
        return further_times if source.clocks else ""
    spans_by_row = zip(
        *(spans(start, end) or [None] * len(start.texts) for end in ends), strict=True
    )
    duty_spans = [
        max((span for span in row if span is not None), default=None) for row in spans_by_row
    ]
    if _repeats_known_times(source, duty_spans, work):
        return ""
    if source.clocks and mostly((gap <= LONGEST_SPAN for gap in minutes_after(start, source)), 0.9):
        inside = mostly(
            (minutes <= span for minutes, span in filled_pairs(spans(start, source), duty_spans)),
            0.9,
        )
        inner_times = [
            candidate
            for candidate in skipped
            if candidate.clocks
            and not (candidate.mentions("on_the_road") or candidate.mentions("length"))
        ]
        if not inside or not (work or len(inner_times) < 2):
            return further_times
    fits = mostly(
        0.6 * span <= minutes <= span for span, minutes in filled_pairs(duty_spans, source.lengths)
    )
    is_time = match_headings.unit_of(source.heading) or not source.holds(cells.whole_number)
    if fits and is_time and not work:
        return "may be the working time; read it as minutes, or skip it"
    return ""


def _repeats_known_times(
    source: SheetColumn, duty_spans: list[int | None], work: SheetColumn | None
) -> bool:
    """Whether a column only repeats the duty's span, its working time or their difference."""
    worked = work.lengths if work else []
    unpaid = [
        None if a is None or b is None else a - b for a, b in zip(duty_spans, worked, strict=False)
    ]
    return any(
        mostly(abs(a - b) <= 1 for a, b in filled_pairs(known, source.lengths))
        for known in (duty_spans, worked, unpaid)
    )
