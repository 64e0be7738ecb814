"""Finding the columns that give the clock times of a duty's breaks.

A column headed `Break` may be unpaid time that is still to be taken off the duty. So it is read as
`breaks`, which change no working time, only where the list states the working time as well.
"""

from collections.abc import Sequence

from roster_core.files import cells
from roster_core.files.reading.columns.column import SheetColumn
from roster_core.files.reading.columns.name_times import LONGEST_SPAN, spans
from roster_core.files.text import fold


def name_written_breaks(sources: Sequence[SheetColumn]) -> None:
    """Take a column that is as Turnus writes it, with the exact heading and only clock ranges."""
    for source in sources:
        is_as_written = source.heading == "breaks" and (_holds_ranges(source) or not source.filled)
        if is_as_written and not source.target and all(s.target != "breaks" for s in sources):
            source.target = "breaks"


def name_other_breaks(sources: Sequence[SheetColumn]) -> None:
    """Take the breaks from columns that would be skipped: one of ranges, or a start and an end."""
    by_target = {source.target: source for source in sources}
    if "minutes" not in by_target or by_target.keys() & {"breaks", "unpaid_start", "unpaid_end"}:
        return
    pauses = [s for s in sources if not s.target and s.filled and s.mentions("pause")]
    ranges = [source for source in pauses if _holds_ranges(source)]
    clocks = [source for source in pauses if source.holds(cells.time_of_day, 1) and source.clocks]
    if len(ranges) == 1:
        ranges[0].target = "breaks"
    elif len(clocks) == 2 and _are_one_break(clocks[0], clocks[1], by_target):
        clocks[0].target, clocks[1].target = "unpaid_start", "unpaid_end"


def name_meal_break(sources: Sequence[SheetColumn]) -> None:
    """Take the length of a meal as unpaid, if nothing else says how much of a duty is worked."""
    pauses = [s for s in sources if not s.target and s.filled and s.mentions("pause")]
    stated = {"minutes", "in_service", "unpaid", "unpaid_start", "start_2"}
    if len(pauses) != 1 or any(source.target in stated for source in sources):
        return
    (meal,) = pauses
    is_length = meal.lengths and all(10 <= minutes <= 90 for minutes in meal.lengths if minutes)
    if is_length and meal.mentions("meal") and "paid" not in fold(meal.heading):
        meal.target = "unpaid"


def _holds_ranges(source: SheetColumn) -> bool:
    return source.holds(cells.time_ranges, 1)


def _are_one_break(
    begins: SheetColumn, ends: SheetColumn, by_target: dict[str, SheetColumn]
) -> bool:
    """Whether each row has neither time, or both within a duty whose working time it states."""
    start, end, work = by_target.get("start"), by_target.get("end"), by_target["minutes"]
    if not (start and end and start.clocks and end.clocks and work.lengths):
        return False
    rows = zip(spans(start, begins), spans(start, ends), spans(start, end), strict=True)
    for row, (first, last, span) in enumerate(rows):
        if begins.clocks[row] is None and ends.clocks[row] is None:
            continue
        if first is None or last is None or span is None or work.lengths[row] is None:
            return False
        if not first <= last <= span <= LONGEST_SPAN:
            return False
    return True
