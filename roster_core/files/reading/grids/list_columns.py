"""What each column holds in a roster that is a list."""

import re
from collections.abc import Sequence
from itertools import islice

from roster_core.files import schema
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import SheetColumn
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import clock_text, is_clock
from roster_core.files.reading.grids.dates.headings import partial_date, weekday_of, whole_date
from roster_core.files.reading.grids.entries import Context
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.layout.find_blocks import TOP_ROWS

NAME_PARTS = ("driver", "first_name", "last_name")
FULL_NAME = re.compile(r"[^\W\da-z][^\d\s]* (?:[^\d\s]+ )?[^\W\da-z][^\d\s]*")
_TARGETS = (*NAME_PARTS, "date", "duty", "start", "end", "pause")


def _target_of(heading: str, context: Context) -> str:
    """What a heading of a list names: one of `_TARGETS`, or ""."""
    if answer := context.options.for_column(heading):
        return "pause" if answer == "unpaid" else answer if answer in _TARGETS else ""
    if words.is_one("date", heading):
        return "date"
    if words.heads_people(heading):
        match = match_headings.match(schema.ROSTER, heading)
        return match[0] if match else "driver"
    role = words.role_of(heading)
    return role if role in _TARGETS else "duty" if words.heads_duties(heading) else ""


def heading_row(sheet: Sheet, context: Context) -> int | None:
    """The number of the row that heads a list of people with duties or times, if there is one."""
    for number, row in islice(sheet.rows.items(), TOP_ROWS):
        targets = {_target_of(text, context) for text in row[:60] if text}
        has_times = {"start", "end"} <= targets or "duty" in targets
        if targets & {"driver", "last_name"} and (has_times or "date" in targets):
            return number
        if {"date", "start", "end"} <= targets and "duty" not in targets:
            return number
    return None


def targets_of(columns: Sequence[SheetColumn], context: Context, matcher: NameMatcher) -> list[str]:
    """What each column holds, by its heading where its values agree, and else by its values."""
    targets = [_target_of(column.heading, context) if column.filled else "" for column in columns]
    duties = context.known.duties
    for index, column in enumerate(columns):
        has_dates = column.holds(
            lambda text: whole_date(day_of(text)) or partial_date(text) or weekday_of(text)
        )
        has_dates &= not column.holds(lambda text: len(text) < 3 or None)
        is_weekday = column.holds(weekday_of) and "date" in targets[index + 1 :]
        if targets[index] == "date" and (not has_dates or is_weekday or "date" in targets[:index]):
            targets[index] = ""
        elif targets[index] in ("start", "end") and has_dates and not column.holds(time_of):
            targets[index] = "" if "date" in targets or targets[index] == "end" else "date"
    # Of several columns of names, the one that the plan knows or that is no number is read.
    for target in ("driver", "duty"):
        claiming = [index for index, claimed in enumerate(targets) if claimed == target]
        claiming.sort(key=lambda n: (not columns[n].holds_names(duties), columns[n].holds(int)))
        for index in claiming[1:]:
            targets[index] = ""
    for target, fits in (
        ("duty", lambda text: text in duties or clock_text(text)),
        ("start", is_clock),
        ("end", is_clock),
        ("driver", matcher.knows),
        ("driver", FULL_NAME.fullmatch),
        (
            "driver",
            lambda text: "date" not in targets and text[0].isalpha() and not words.kind_named(text),
        ),
    ):
        is_given = target in targets or (target == "driver" and "last_name" in targets)
        candidates = [
            index
            for index, column in enumerate(columns)
            if not targets[index] and context.options.for_column(column.heading) is None
            if column.filled and 2 * sum(map(bool, map(fits, column.filled))) > len(column.filled)
        ]
        ranges = [index for index in candidates if columns[index].holds(clock_text, 0.5)]
        if target == "duty" and ranges and "start" not in targets:
            targets[ranges[0]] = "duty"
        elif candidates and not is_given and (target != "driver" or len(candidates) == 1):
            targets[candidates[0]] = target
    return targets


def day_of(text: str) -> str:
    """The date in a cell that may also have a time of day."""
    return re.sub(r"[ T]\d\d?:\d\d.*", "", text)


def time_of(text: str) -> str | None:
    """The time of day in a cell that also has a date."""
    return text[len(day_of(text)) + 1 :] or None
