"""Giving targets to the columns whose headings say nothing, by what they hold."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from roster_core.domain.plan.validation import REQUEST_KINDS
from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import (
    KnownNames,
    SheetColumn,
    any_date,
    assign,
    loose_date,
)
from roster_core.files.reading.columns.name_by_headings import target_given_values
from roster_core.files.reading.options import ON
from roster_core.files.schema import DUTIES, Table
from roster_core.files.text import fold


def name_by_values(table: Table, sources: Sequence[SheetColumn], known: KnownNames) -> None:
    """Assign targets to the columns whose headings said nothing, by what they hold.

    A target is assigned only if there is no doubt about which column fits it.
    """
    targets = {source.target for source in sources}
    has_name_parts = {"first_name", "last_name"} <= targets
    has_weekday_columns = any(target.startswith(ON) for target in targets)
    needs_duty = table is not DUTIES and schema.DUTY in table.columns
    tests: dict[str, Callable[[SheetColumn], bool]] = {
        "driver": lambda source: not has_name_parts and source.holds_names(known.drivers),
        "duty": lambda source: needs_duty and source.holds_names(known.duties, 0.4),
        "status": lambda source: source.holds(_is_status, 0.3),
        "kind": lambda source: source.holds(is_kind) and not source.is_flags,
        "days": lambda source: table is DUTIES and not has_weekday_columns and _is_days(source),
        "start_to_end": lambda source: "start" not in targets and source.holds(cells.time_ranges),
    }
    unassigned = [source for source in sources if not source.target]
    for reason in sources if any(map(tests["kind"], unassigned)) else ():
        # A `Reason` in free words gives way to a column that holds the kinds.
        if reason.target == "kind" and not (reason.answered or reason.holds(is_kind, 0.3)):
            reason.target = ""
    readable = {column.name for column in table.readable}
    for target, fits in tests.items():
        if target in readable and len(fitting := list(filter(fits, unassigned))) == 1:
            assign(sources, fitting[0], target)
    if table is schema.DRIVERS and [source.heading for source in sources] == ["column 1"]:
        assign(sources, sources[0], "driver")
    if table is not DUTIES:
        _name_dates(table, sources)
    for source in sources if "driver" in table.names and not has_name_parts else ():
        # A roster may have numbered lines in place of drivers.
        if fold(source.heading) == "line" and source.target in ("", "line") and not source.answered:
            source.target = ""
            assign(sources, source, "driver")
            source.target = source.target or target_given_values(table, "line", source)


def _is_status(text: str) -> bool | None:
    return any(vocabulary.is_one(key, text) for key in ("granted", "refused", "undecided")) or None


def is_kind(text: str) -> bool | None:
    return schema.REQUEST.read(text) in REQUEST_KINDS or None


def _name_dates(table: Table, sources: Sequence[SheetColumn]) -> None:
    """Take one or two columns of dates as the first and the last day, if no heading names them."""
    dates = [source for source in sources if not source.target and source.holds(loose_date)]
    for source in dates if table is schema.REQUESTS else ():
        if source.mentions("returning"):
            assign(sources, source, "back_on")
    for source in dates if table is schema.DRIVERS else ():
        match = match_headings.match(DUTIES, source.heading)
        if match and match[0] == "end" and source.holds(any_date):
            assign(sources, source, "last_day")
    for left, right in pairwise(sources):
        # Beside `Start` and `End`, a column `Date` is that of the entry.
        first = next((source for source in sources if source.target == "date"), left)
        is_pair = left in dates and not left.target and right.target == "until"
        if (
            is_pair
            and not first.answered
            and "start" in match_headings.loose_matches(DUTIES, left.heading)
        ):
            first.target, left.target = "", "date"
    dates = [source for source in dates if not source.target]
    dates = [source for source in dates if not source.mentions("paperwork")] or dates
    targets = {source.target for source in sources}
    lacking = [name for name in ("date", "until") if name in table.names and name not in targets]
    if "date" in lacking and len(dates) <= len(lacking):
        for source, column in zip(dates, lacking, strict=False):
            source.target = column


def _is_days(source: SheetColumn) -> bool:
    """Whether the column lists the weekdays on which each duty runs.

    Single letters or `all` are not enough evidence, and a heading such as `Days off` rules it out.
    """
    if vocabulary.mentions("negation", match_headings.spaced(source.heading)):
        return False
    telling = any(len(text) > 2 and fold(text) != "all" for text in source.filled)
    return telling and source.holds(cells.weekdays, 0.9)


def name_duties_by_values(sources: Sequence[SheetColumn]) -> None:
    """If no heading names the duties, take the first column if its values all differ."""
    first = next((source for source in sources if source.filled), None)
    timed = {"start", "start_to_end"} & {source.target for source in sources}
    if first and timed and not first.clocks and len(set(first.filled)) == len(first.texts) > 1:
        assign(sources, first, "duty")
