"""Recognising a column for each weekday."""

from collections.abc import Sequence
from itertools import product, takewhile

from roster_core.files import cells
from roster_core.files.reading.columns.column import SheetColumn, try_parse
from roster_core.files.reading.options import ON
from roster_core.files.text import fold

# The initials of Monday to Sunday in English, in German, and in Slovak and Czech. One alone is
# ambiguous, so they count only in a run of five or more.
_WEEKDAY_INITIALS = [
    [day.split("/") for day in week.split()]
    for week in (
        "m/mo/mon t/tu/tue w/we/wed t/th/thu/r/h f/fr/fri s/sa/sat s/su/sun/u",
        "m d m d f s s",
        "p u s s/c p s n",
    )
]


def weekday_headings(headings: Sequence[str]) -> dict[int, frozenset[int]]:
    """Map the index of each heading that names weekdays to those weekdays.

    Initials such as M T W T F count if five or more stand in the order of a week.
    """
    german = any(map(cells.has_german_days, headings))
    texts = [cells.from_german(text) if german else text for text in headings]
    found = {
        index: days
        for index, text in enumerate(texts)
        if (days := try_parse(cells.weekdays, text[:40]))
    }
    folded = [fold(text) for text in headings]
    for start_index in range(len(folded) - 4):
        for names, first_weekday in product(_WEEKDAY_INITIALS, range(7)):
            fits = (
                text in names[day % 7]
                for day, text in enumerate(folded[start_index:], first_weekday)
            )
            if (length := sum(takewhile(bool, fits))) >= 5:
                by_initials = {
                    start_index + index: frozenset([(first_weekday + index) % 7])
                    for index in range(length)
                }
                return dict(sorted((found | by_initials).items()))
    return found


def name_weekday_columns(sources: Sequence[SheetColumn]) -> None:
    """Give the target `on:DAYS` to columns headed by weekdays that hold ticks or times."""
    headings = [source.heading.partition(" column ")[0] for source in sources]
    named = {n: days for n, days in weekday_headings(headings).items() if not sources[n].target}

    def fits(source: SheetColumn) -> bool:
        return source.is_flags or source.holds(cells.time_ranges) or bool(source.lengths)

    if len(named) > 1 and all(fits(sources[n]) for n in named):
        for index, days in named.items():
            sources[index].target = ON + cells.say_weekdays(days)
