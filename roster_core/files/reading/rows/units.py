"""Working out the unit of a column of plain numbers."""

import re
from dataclasses import replace

from roster_core.files import cells, schema
from roster_core.files.reading.account.questions import (
    about_notation,
    place_in,
)
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import (
    LONGEST_BREAK_HOURS,
    NO_VALUE,
    columns_of,
    try_parse,
)
from roster_core.files.reading.columns.name_times import filled_pairs, mostly, spans
from roster_core.files.reading.formats.sheets import cell_at
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import ON, SCENARIO, ReadOptions
from roster_core.files.reading.rows.ambiguous_cells import (
    Body,
    may_be_dotted,
)
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.schema import Table
from roster_core.files.text import unguard

# The suffix of a number that counts drivers.
HEADS = " drivers"
_DOTTED_TIME = re.compile(r"\d\d?[.,][0-5]\d?")


def unit_suffix(
    extract: Extract,
    layout: Layout,
    table: Table,
    index: int,
    body: Body,
    options: ReadOptions,
) -> str | None:
    """The suffix that gives a plain number in this column its unit, such as " h" or "%".

    It is "" if none is needed, and None for a column of text. If the numbers could be hours or
    minutes, a fault asks the manager which.
    """
    target = layout.targets[index]
    heading = layout.headings[index]
    if target.startswith(ON):
        return _unit_under_weekdays(extract, layout, body, options)
    kind = schema.DURATION if target.startswith(SCENARIO) else table.column(target).kind
    if kind in (schema.TEXT, schema.NAMES, schema.DAYS, schema.SERVICE):
        return None
    texts = {cell_at(row, index) for row in body.values()} - {""}
    place = place_in(layout.sheet, [layout.heading_row, *body], [index])
    if kind is schema.CLOCK and any(map(_DOTTED_TIME.fullmatch, texts)):
        # All the columns of times get the same message, and so become one question.
        clocks = {column.name for column in table.readable if column.kind is kind}
        target, first = next(
            (name, text)
            for row in body.values()
            for name, text in zip(layout.targets, row, strict=False)
            if name in clocks and _DOTTED_TIME.fullmatch(text)
        )
        message = f"{target} '{first}' is not a time of day, unless it is h.mm; say if it is"
        question = about_notation(layout.sheet, place, "durations", message, layout.label)
        answers = tuple(answer for answer in question.answers if answer.value == "h.mm")
        extract.faults.append(replace(question, answers=answers))
    if kind is not schema.DURATION:
        return "%" if "%" in heading or (kind is schema.SHARE and _are_percentages(texts)) else ""
    unit = match_headings.unit_of(heading) or options.durations
    all_at_most_24 = all(
        (number := try_parse(cells.number, text)) is not None and number <= 24 for text in texts
    )
    if (
        not unit
        and target == "unpaid"
        and all_at_most_24
        and max(map(cells.number, texts), default=0) <= LONGEST_BREAK_HOURS
    ):
        unit = "hours"
    whole_duty = target in ("minutes", "driving") or target.startswith(SCENARIO)
    if not unit and whole_duty and texts - {"0"} and all_at_most_24:
        unit = "hours" if _fits_as_hours(layout, index, body) else None
        if not unit:
            message = f"the column '{heading}' could be hours or minutes; say which"
            extract.faults.append(
                about_notation(layout.sheet, place, "durations", message, layout.label)
            )
    if unit == "hours" and not options.durations and may_be_dotted(texts):
        message = f"in '{heading}', {max(texts)} could be decimal hours or h.mm; say which"
        extract.faults.append(
            about_notation(layout.sheet, place, "durations", message, layout.label)
        )
    if unit in ("hours", "h.mm"):
        return " h"
    return " min" if options.durations == "minutes" else ""


def _unit_under_weekdays(extract: Extract, layout: Layout, body: Body, options: ReadOptions) -> str:
    """The suffix for small numbers in the columns of weekdays, which count drivers or hours.

    Beside a duty's own times they count drivers, unless they could be those hours.
    """
    columns = [index for index, target in enumerate(layout.targets) if target.startswith(ON)]
    texts = {cell_at(row, index) for row in body.values() for index in columns}
    largest = max((try_parse(cells.number, text) or 0 for text in texts), default=0)
    if not 1 < largest <= 24:
        return ""
    is_timed = not {"minutes", "start_to_end", "end"}.isdisjoint(layout.targets)
    if is_timed and not any(_fits_as_hours(layout, index, body) for index in columns):
        return HEADS
    if not options.durations:
        place = place_in(layout.sheet, [layout.heading_row, *body], columns)
        message = "the numbers under the weekdays could be hours or minutes; say which"
        extract.faults.append(
            about_notation(layout.sheet, place, "durations", message, layout.label)
        )
    return " min" if options.durations == "minutes" else " h"


def _are_percentages(texts: set[str]) -> bool:
    """Whether shares are plain numbers such as 100, 80 and 50."""
    numbers = [try_parse(cells.number, text) or 0 for text in texts - NO_VALUE]
    return bool(numbers) and min(numbers) >= 10 and max(numbers) == 100


def _fits_as_hours(layout: Layout, index: int, body: Body) -> bool:
    """Whether a column's numbers, as hours, are most of the time from start to end."""
    if not {"start", "end"} <= {*layout.targets}:
        return False
    sources = columns_of(layout.headings, list(body.values()))
    start, end = (sources[layout.targets.index(name)] for name in ("start", "end"))
    pairs = filled_pairs(spans(start, end), sources[index].lengths)
    return mostly(span / 2 <= worked <= span + 30 for span, worked in pairs)


def with_unit(text: str, unit: str | None) -> str:
    """A cell's text, with `unit` after a plain number. Unless it is text, a dash is empty."""
    if unit is not None and text in NO_VALUE:
        return ""
    return text + unit if unit and cells.BARE_NUMBER.fullmatch(text) else unguard(text)
