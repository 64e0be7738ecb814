"""Giving targets to the columns whose headings say nothing, by what they hold."""

from collections.abc import Sequence

from roster_core.domain.plan.validation import REQUEST_KINDS
from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import KnownNames, SheetColumn, any_date, assign
from roster_core.files.reading.columns.name_by_headings import target_given_values
from roster_core.files.reading.options import ON
from roster_core.files.schema import DUTIES, Table
from roster_core.files.text import fold


def name_by_values(table: Table, sources: Sequence[SheetColumn], known: KnownNames) -> None:
    """Assign targets to the columns whose headings said nothing, by what they hold.

    A target is assigned only if there is no doubt about which column fits it.
    """

    def is_status(text: str) -> bool | None:
        return (
            any(vocabulary.is_one(key, text) for key in ("granted", "refused", "undecided")) or None
        )

    def is_kind(text: str) -> bool | None:
        return schema.REQUEST.read(text) in REQUEST_KINDS or None

    def unassigned() -> list[SheetColumn]:
        return [source for source in sources if not source.target]

    targets = {source.target for source in sources}
    has_name_parts = {"first_name", "last_name"} <= targets
    has_weekday_columns = any(target.startswith(ON) for target in targets)
    for column, candidates in (
        (
            "driver",
            [
                candidate
                for candidate in unassigned()
                if not has_name_parts and candidate.holds_names(known.drivers)
            ],
        ),
        (
            "duty",
            [
                other
                for other in unassigned()
                if table is not DUTIES and other.holds_names(known.duties, 0.4)
            ],
        ),
        ("status", [candidate for candidate in unassigned() if candidate.holds(is_status, 0.3)]),
        (
            "kind",
            [
                candidate
                for candidate in unassigned()
                if candidate.holds(is_kind) and not candidate.is_flags
            ],
        ),
        (
            "days",
            [
                other
                for other in unassigned()
                if table is DUTIES and not has_weekday_columns and _is_days(other)
            ],
        ),
        (
            "start_to_end",
            [
                other
                for other in unassigned()
                if "start" not in targets and other.holds(cells.time_ranges)
            ],
        ),
    ):
        wanted = any(readable.name == column for readable in table.readable)
        if wanted and len(candidates) == 1 and (column != "duty" or table.column(column).required):
            assign(sources, candidates[0], column)
    for source in unassigned() if table is schema.REQUESTS else ():
        if source.holds(any_date) and source.mentions("returning"):
            assign(sources, source, "back_on")
    dates = [source for source in unassigned() if source.holds(any_date)]
    lacking = [name for name in ("date", "until") if name in table.names and name not in targets]
    if table is not DUTIES and "date" in lacking and len(dates) <= len(lacking):
        for source, column in zip(dates, lacking, strict=False):
            source.target = column
    for source in sources if "driver" in table.names and not has_name_parts else ():
        if fold(source.heading) == "line" and source.target in ("", "line") and not source.answered:
            source.target = ""
            assign(sources, source, "driver")
            source.target = source.target or target_given_values(table, "line", source)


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
