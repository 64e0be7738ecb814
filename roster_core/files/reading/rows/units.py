"""Working out the unit of a column of plain numbers."""

from roster_core.files import cells, schema
from roster_core.files.reading.account.questions import (
    about_notation,
    place_in,
)
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import NO_VALUE, columns_of, try_parse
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
        return ""
    kind = schema.DURATION if target.startswith(SCENARIO) else table.column(target).kind
    if kind in (schema.TEXT, schema.NAMES, schema.DAYS, schema.SERVICE):
        return None
    texts = {cell_at(row, index) for row in body.values()} - {""}
    if kind is not schema.DURATION:
        return "%" if "%" in heading or (kind is schema.SHARE and _are_percentages(texts)) else ""
    unit = match_headings.unit_of(heading) or options.durations
    all_at_most_24 = all(
        (number := try_parse(cells.number, text)) is not None and number <= 24 for text in texts
    )
    place = place_in(layout.sheet, [layout.heading_row, *body], [index])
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
