"""Choosing which columns of clock times are a duty's start and end.

A list may have several, such as sign-on, departure, break and sign-off.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import median

from roster_core.domain.formatting import DAY
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import SheetColumn
from roster_core.files.schema import DUTIES, PIECES

LONGEST_SPAN = 17 * 60


def minutes_after(start: SheetColumn, other: SheetColumn) -> list[int]:
    """For each row that has both times, the minutes from `start` to `other`.

    Clock times wrap at midnight, so the result is taken to lie between −3 and 21 hours.
    """
    pairs = zip(start.clocks, other.clocks, strict=False)
    return [
        (other_time - start_time + 180) % DAY - 180
        for start_time, other_time in pairs
        if start_time is not None and other_time is not None
    ]


def spans(start: SheetColumn, end: SheetColumn) -> list[int | None]:
    """For each row, the minutes from start to end across midnight, or None if one is missing."""
    pairs = zip(start.clocks, end.clocks, strict=False)
    return [
        None if start_time is None or end_time is None else (end_time - start_time) % DAY
        for start_time, end_time in pairs
    ]


def mostly(facts: Iterator[bool], share: float = 0.8) -> bool:
    """Whether there are any facts, and at least `share` of them are true."""
    listed = list(facts)
    return bool(listed) and sum(listed) >= share * len(listed)


def filled_pairs(
    one: Sequence[int | None], other: Sequence[int | None]
) -> Iterator[tuple[int, int]]:
    """Pair two columns row by row, leaving out the rows in which either has no value."""
    return ((a, b) for a, b in zip(one, other, strict=False) if a is not None and b is not None)


def name_times(sources: Sequence[SheetColumn]) -> None:
    """Assign the start and end of the duty or of its pieces, and perhaps its working time.

    Starts and ends that follow one another are pieces of a split duty. Otherwise the earliest start
    and the latest end are taken. The manager's answers are never changed.
    """
    named = {source.target: source for source in sources}
    for piece in PIECES[1:]:
        # "Start 2" beside "Finish 2" is paired below, with the other starts and ends.
        half_pair = [named[name] for name in piece if name in named]
        if len(half_pair) == 1 and not half_pair[0].answered:
            half_pair[0].target = ""
    starts, ends = (_headed_as(sources, side) for side in ("start", "end"))
    answered = {source.target for source in sources if source.answered}
    if starts and ends and answered.isdisjoint(name for piece in PIECES for name in piece):
        pieces = _pieces(starts, ends) or [
            (_outermost(starts, -1, starts[0]), _outermost(ends, 1, starts[0]))
        ]
        for source in sources:
            source.target = "" if source.target in ("start", "end") else source.target
        for pair, names in zip(pieces, PIECES, strict=False):
            pair[0].target, pair[1].target = names
    targets = {source.target: source for source in sources}
    if targets.keys().isdisjoint(("start", "end", "start_to_end")):
        _assign_by_values(sources, targets.get("minutes"))
    targets = {source.target: source for source in sources}
    if "minutes" not in targets and {"start", "end"} <= targets.keys():
        _assign_working_time(sources, spans(targets["start"], targets["end"]))


def _headed_as(sources: Sequence[SheetColumn], side: str) -> list[SheetColumn]:
    """The columns of clock times whose headings say start, or end, and do not say break."""
    return [
        source
        for source in sources
        if source.target in ("", side) and not source.answered and source.clocks
        if side in match_headings.loose_matches(DUTIES, source.heading.partition(" column ")[0])
    ]


def _pieces(
    starts: list[SheetColumn], ends: list[SheetColumn]
) -> list[tuple[SheetColumn, SheetColumn]]:
    """Pair the starts with the ends if they follow one another in every row, else return []."""
    pairs = list(zip(starts, ends, strict=False))
    if len(starts) != len(ends) or not 1 < len(pairs) <= len(PIECES):
        return []
    offsets = [minutes_after(starts[0], source) for pair in pairs for source in pair]
    rows = zip(*(source.clocks for pair in pairs for source in pair), strict=True)
    given = (
        [(time - row[0]) % DAY for time in row if time is not None]
        for row in rows
        if row[0] is not None
    )
    in_order = all(row == sorted(row) and row[-1] <= LONGEST_SPAN for row in given)
    return pairs if in_order and all(offsets) else []


def _outermost(sources: list[SheetColumn], side: int, start: SheetColumn) -> SheetColumn:
    """The column with the earliest times if `side` is -1, or the latest if it is 1.

    Times are measured from the column `start`. Columns with many empty cells are not considered.
    """
    most_filled = max(sum(time is not None for time in source.clocks) for source in sources)
    well_filled = [
        candidate
        for candidate in sources
        if sum(time is not None for time in candidate.clocks) >= 0.9 * most_filled
    ]

    def reach(source: SheetColumn) -> float:
        pairs = filled_pairs(start.clocks, source.clocks)
        # A start lies within twelve hours of any other; an end may be a whole day later.
        slack = 720 if side < 0 else 0
        gaps = [
            (other_time - start_time + slack) % DAY - slack for start_time, other_time in pairs
        ] or [0]
        return side * sum(gaps) / len(gaps)

    return max(well_filled, key=lambda source: (reach(source), bool(source.target)))


def _assign_by_values(sources: Sequence[SheetColumn], work: SheetColumn | None) -> None:
    """Take two columns with unknown headings as start and end, if no other pair could be."""
    unassigned = [
        source
        for source in sources
        if not source.target
        and source.clocks
        and not (source.mentions("length") or source.mentions("pause"))
    ]

    def could_be(start: SheetColumn, end: SheetColumn) -> bool:
        duty_spans = spans(start, end)
        if work:
            return mostly(
                worked <= span <= min(worked + 240, LONGEST_SPAN)
                for span, worked in filled_pairs(duty_spans, work.lengths)
            )
        return len(unassigned) == 2 and mostly(
            120 <= span <= 15 * 60 for span in duty_spans if span is not None
        )

    pairs = [pair for pair in combinations(unassigned, 2) if could_be(*pair)]
    if len(pairs) == 1 and median(time or 0 for time in pairs[0][0].clocks) >= 180:
        pairs[0][0].target, pairs[0][1].target = PIECES[0]


def _assign_working_time(sources: Sequence[SheetColumn], duty_spans: list[int | None]) -> None:
    """Take a column as the working time if it equals the span less a break, whatever its name."""
    if not duty_spans:
        return  # The start or the end was named by its heading, and holds no clock times.
    unassigned = [source for source in sources if not source.target and source.lengths]
    for pause in (source for source in unassigned if source.mentions("pause")):
        expected = [
            None if span is None else span - (break_minutes or 0)
            for span, break_minutes in zip(duty_spans, pause.lengths, strict=True)
        ]
        for source in unassigned:
            if source is not pause and mostly(
                (abs(a - b) <= 1 for a, b in filled_pairs(expected, source.lengths)), 0.95
            ):
                source.target = "minutes"
                return
