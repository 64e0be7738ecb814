"""Rewriting cells that are ambiguous alone, but clear from the other cells of their column."""

import re
from collections.abc import Callable, Iterator

from roster_core.domain.formatting import DAY, clock
from roster_core.files import cells, schema
from roster_core.files.reading.columns.column import NO_VALUE, try_parse
from roster_core.files.reading.formats.sheets import cell_at
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import SCENARIO

# The data rows of a table, by their number in the file.
Body = dict[int, list[str]]

# So many different values such as 5.45 are needed to show that they are not decimals.
FEWEST_DOTTED = 10
_DOTTED = re.compile(r"(\d\d?)[.,]([0-5]\d?)")


def _clock_times(texts: set[str]) -> dict[str, str]:
    """Map times such as 5.45 to 5:45, if there are many and none ends in .60 or more."""
    dotted = {text for text in texts if re.fullmatch(r"\d+\.\d+", text)}
    endings = {text.partition(".")[2] for text in dotted}
    if len(dotted) < FEWEST_DOTTED or endings <= {"00", "25", "50"}:
        return {}
    if not all(re.fullmatch("[0-5][0-9]", ending) for ending in endings):
        return {}
    return {text: text.replace(".", ":") for text in dotted}


def _whole_hours(texts: set[str]) -> dict[str, str]:
    """Map starts and ends such as 6 and 14 to 6:00 and 14:00, if all are hours of a 24-hour day."""
    hours = [int(text) if text.isdecimal() and len(text) < 3 else 99 for text in texts - NO_VALUE]
    return (
        {text: f"{text}:00" for text in texts - NO_VALUE}
        if 12 < max(hours, default=0) <= 24
        else {}
    )


def _without_leading_zero(texts: set[str]) -> dict[str, str]:
    """Map 515 to 5:15, if the other times show that these are no minutes from midnight."""
    times = texts - NO_VALUE
    if not all(re.fullmatch(r"[12]?\d[0-5]\d", text.lstrip("0").zfill(3)) for text in times):
        return {}
    is_clear = len(times) >= FEWEST_DOTTED or max(map(int, times), default=0) >= 1800
    return {text: f"{text[0]}:{text[1:]}" for text in times if len(text) == 3 and is_clear}


def _day_fractions(texts: set[str]) -> dict[str, str]:
    """Map a spreadsheet's fractions of a day, such as 0.58333333, to clock times."""
    fractions = {text: try_parse(cells.number, text) for text in texts - NO_VALUE}
    if not any(len(text) > 6 for text in fractions):
        return {}
    times = {
        text: clock(round(DAY * part))
        for text, part in fractions.items()
        if part is not None and 0 <= part < 2
    }
    return times if len(times) == len(fractions) else {}


def _shares_of_the_largest(texts: set[str]) -> dict[str, str]:
    """Map amounts such as 168 and 84 hours a month to the shares 1 and 0.5."""
    amounts = {text: amount for text in texts if (amount := try_parse(cells.hours, text))}
    largest = max(amounts.values(), default=0)
    return {text: schema.say_fraction(amounts[text] / largest) for text in amounts if largest > 2}


def _short_ranges(texts: set[str]) -> dict[str, str]:
    """Map ranges such as 06-14 to 06:00-14:00."""
    short = (text for text in texts if try_parse(cells.time_ranges, text) is None)
    found = {text: try_parse(cells.hour_ranges, text) for text in short}
    return {text: cells.say_time_ranges(ranges) for text, ranges in found.items() if ranges}


def _weekdays(texts: set[str], german: bool) -> dict[str, str]:
    """Map German weekdays to English ones, if the headings or other cells are German.

    `So` is Sunday in German, but Saturday in Slovak and Czech.
    """
    if not (german or any(map(cells.has_german_days, texts))):
        return {}
    return {text: translated for text in texts if (translated := cells.from_german(text)) != text}


def may_be_dotted(texts: set[str]) -> bool:
    """Whether hours such as 7.45 and 8.15 look more like hours and minutes than like decimals."""
    found = [_DOTTED.fullmatch(text) for text in texts if not text.isdecimal()]
    endings = {parts[2].ljust(2, "0") for parts in found if parts} - {"00", "25", "50"}
    rounded = all(end[1] in "05" for end in endings) and any(end[1] == "5" for end in endings)
    return all(found) and len(endings) >= (2 if rounded else FEWEST_DOTTED)


def _as_dotted(texts: set[str]) -> dict[str, str]:
    """Map h.mm to h:mm. Since a spreadsheet drops a last zero, 7.3 gives 7:30."""
    found = filter(None, map(_DOTTED.fullmatch, texts))
    return {parts[0]: f"{parts[1]}:{parts[2]:0<2}" for parts in found}


def rewrite_ambiguous_cells(
    layout: Layout, table: schema.Table, body: Body, dotted: bool
) -> Iterator[str]:
    """Rewrite ambiguous times and weekdays in `body`, and yield a note for each kind.

    `dotted` says that the manager chose the unit h.mm, in which 7.30 is seven and a half hours.
    """
    rewriters: list[tuple[object, Callable[[set[str]], dict[str, str]]]] = [
        (schema.CLOCK, _as_dotted if dotted else _clock_times),
        (schema.CLOCK, _whole_hours),
        (schema.CLOCK, _without_leading_zero),
        (schema.CLOCK, _day_fractions),
        (schema.RANGES, _short_ranges),
        (schema.DAYS, lambda texts: _weekdays(texts, layout.german)),
    ]
    if dotted:
        rewriters.append((schema.DURATION, _as_dotted))
    if any(source.target == "share" and source.answered for source in layout.sources):
        rewriters.append((schema.SHARE, _shares_of_the_largest))
    for kind, rewriter in rewriters:
        names = {column.name for column in table.readable if column.kind is kind}
        names |= {
            text for text in layout.targets if kind is schema.DURATION and text.startswith(SCENARIO)
        }
        headed = enumerate(zip(layout.headings, layout.targets, strict=True))
        columns = [i for i, (heading, target) in headed if target in names and "%" not in heading]
        if replacements := rewriter(
            {cell_at(row, index) for row in body.values() for index in columns}
        ):
            for number, row in body.items():
                body[number] = [
                    replacements.get(text, text) if i in columns else text
                    for i, text in enumerate(row)
                ]
            example = min(replacements)
            yield f"read {example} as {replacements[example]}, and the others likewise"
