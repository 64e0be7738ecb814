"""Giving columns the targets that their headings name, as far as their values agree."""

from collections.abc import Sequence

from roster_core.files import cells, schema
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import (
    KnownNames,
    SheetColumn,
    any_date,
    assign,
    loose_date,
)
from roster_core.files.schema import DUTIES, Table
from roster_core.files.text import fold

# A heading that only resembles one of these is taken for it if its values fit.
_LOOSELY_MATCHED = (
    "duty",
    "driver",
    "date",
    "until",
    "kind",
    "days",
    "minutes",
    "status",
    "contract_hours",
    "first_name",
    "last_name",
    "start_to_end",
)


def name_by_headings(table: Table, sources: Sequence[SheetColumn], known: KnownNames) -> None:
    """Assign targets by heading. Where several columns claim one target, the best gets it.

    The best has values, holds names that the plan knows, is not a mere code, and has the most exact
    heading, in that order.
    """
    matches = []
    for index, source in enumerate(sources):
        exact = match_headings.match(table, source.heading)
        loose = (
            candidate
            for candidate in match_headings.loose_matches(table, source.heading)
            if candidate in _LOOSELY_MATCHED
        )
        found = (
            [exact]
            if exact
            else [(candidate, 99) for candidate in loose if _values_fit(table, candidate, source)][
                :1
            ]
        )
        for column, rank in found:
            if column := target_given_values(table, column, source):
                # Under `Employee no` stand staff numbers, which name a driver only if nothing does.
                is_id = column == "driver" and source.is_headed_staff_number
                names = {"driver": known.drivers, "duty": known.duties}.get(column, ())
                has_unknown_names = bool(names) and not source.holds_names(names, 0.3)
                doubtful = column in ("duty", "driver") and _is_code(table, source, column, rank)
                matches.append(
                    (not source.filled, has_unknown_names, doubtful, is_id, rank, index, column)
                )
    for *_, index, column in sorted(matches):
        assign(sources, sources[index], column)
    _name_other_name_part(sources, known)


def name_lone_name_part(sources: Sequence[SheetColumn]) -> None:
    """Where only first names or only surnames are given, they name the drivers."""
    parts = [source for source in sources if source.target in ("driver", "first_name", "last_name")]
    if len(parts) == 1:
        parts[0].target = "driver"


def _name_other_name_part(sources: Sequence[SheetColumn], known: KnownNames) -> None:
    """Take a column headed `Name` for the part of the name that the column beside it lacks."""
    by_target = {source.target: source for source in sources}
    if "last_name" in by_target and "first_name" not in by_target and "driver" in by_target:
        # "Name" beside "Surname" is the first name, unless it holds the surname too.
        name_column, last = by_target["driver"], by_target["last_name"]
        holds_full_names = any(
            part and part in name for name, part in zip(name_column.texts, last.texts, strict=True)
        )
        if not (
            holds_full_names
            or name_column.answered
            or name_column.holds(cells.number)
            or name_column.holds_names(known.drivers)
        ):
            name_column.target = "first_name"
    elif (
        "first_name" in by_target
        and "driver" in by_target
        and fold(by_target["driver"].heading) in ("name", "nom", "naam")
    ):
        # Likewise, "Name" beside "First name" is the surname.
        name_column, first = by_target["driver"], by_target["first_name"]
        if not name_column.answered and not any(
            part and part in name for name, part in zip(name_column.texts, first.texts, strict=True)
        ):
            name_column.target = "last_name"


def _values_fit(table: Table, column: str, source: SheetColumn) -> bool:
    """Whether the values have the type that this column of the table needs."""
    kind = table.column(column).kind
    if kind is schema.DATE:
        return source.holds(loose_date)
    if kind is schema.RANGES:
        return source.holds(cells.hour_ranges)
    if kind is schema.DURATION:
        return bool(source.lengths) and not match_headings.piece_of(source.heading)
    return not source.clocks if kind is schema.TEXT else source.holds(kind.read)


def target_given_values(table: Table, column: str, source: SheetColumn) -> str:
    """Check the target that a heading suggests against the values under it.

    Return the same target, a better one, or "" for none. A request's `Start` that holds dates is
    its `date`, for example.
    """
    has_digits = any(map(str.isdigit, "".join(source.filled)))
    if table is schema.REQUESTS and column == "date" and source.holds(cells.time_of_day):
        return column if source.holds(loose_date) else "start"
    if table is schema.REQUESTS and column == "until" and source.holds(cells.time_of_day):
        return column if source.holds(loose_date) else "end"
    if table is schema.REQUESTS and column in ("start", "end") and source.holds(loose_date):
        return "date" if column == "start" else "until"
    if column == "days" and "date" in table.names and source.holds(any_date):
        return "date"
    if table is schema.REQUESTS and column == "days" and source.holds(cells.number):
        return ""  # A count of days.
    if column == "line" and not (column in table.names and _are_rota_lines(source)):
        return ""
    if (
        column == "count"
        and fold(source.heading) != column
        and not source.holds(_count_of_drivers, 1)
    ):
        return ""
    if column in ("first_name", "last_name") and source.holds(loose_date):
        return ""
    if column == "minutes" and source.filled and not has_digits and source.is_flags:
        return ""  # Paid: yes or no.
    is_contract_type = fold(source.heading) == "contract" and not has_digits
    if (
        column == "share"
        and is_contract_type
        and source.filled
        and not source.holds(cells.share, 0)
    ):
        return ""
    if column == "date" and source.holds(cells.weekdays):
        return ""
    has_ranges = source.holds(cells.time_ranges, 0.5) or source.holds(cells.hour_ranges, 0.5)
    if column in ("minutes", "start_to_end") and has_ranges:
        return "start_to_end" if table is DUTIES else ""
    if column == "start_to_end" and source.heading != column:
        return ""
    if (
        column in ("start", "end")
        and source.filled
        and not has_digits
        and fold(source.heading) != column
    ):
        return ""  # From and To may name places.
    if column == "share" and "%" not in source.heading and source.holds(cells.hours, 1):
        hours = [cells.hours(text) for text in source.filled]
        if min(hours) > 2 and 20 <= max(hours) <= 60:
            return "contract_hours"
    return column


def _count_of_drivers(text: str) -> int | None:
    """Parse how many drivers work a duty. A larger number is more likely somebody's id."""
    return number if (number := cells.whole_number(text)) < 100 else None


def _are_rota_lines(source: SheetColumn) -> bool:
    """Whether a column headed `Line` numbers a rota's lines, and not bus lines.

    Nearly every driver has a different rota line, while many share a bus line.
    """
    try:
        lines = [line for line in map(cells.line_number, source.filled) if line is not None]
    except ValueError:
        return False
    return 0 not in lines and len(set(lines)) >= 0.7 * len(lines)


def _is_code(table: Table, source: SheetColumn, column: str, rank: int) -> bool:
    """Whether a column that seems to name drivers or duties may only hold a code for them.

    Examples are payroll numbers, and a `Shift` column that repeats `early` and `late`. Such a
    column gives way to one with real names.
    """
    if column == "driver":
        return rank > 0 and all(text.isdecimal() for text in source.filled)
    repeats = rank > 0 and len(set(source.filled)) < 0.9 * len(source.filled)
    return (repeats and table is not schema.ROSTER) or all(
        text.isdecimal() for text in source.filled
    )
