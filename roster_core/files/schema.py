"""The plan format: its tables, their columns, and how each column's cells are read and written."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from roster_core.domain.formatting import WEEKDAYS, clock
from roster_core.domain.plan.duties import PARTS, DutyRow
from roster_core.domain.plan.rows import (
    NO_SERVICE,
    ActualTime,
    Driver,
    DutyType,
    EarlierDuty,
    Holiday,
    InForce,
    Request,
    Scenario,
)
from roster_core.domain.plan.validation import REQUEST_KINDS
from roster_core.files import cells, vocabulary
from roster_core.files.text import fold


class CellFormat(NamedTuple):
    """A type of cell, such as a date: how to parse its text, and how to write its value."""

    read: Callable[[str], Any]
    write: Callable[[Any], str]


def say_number(value: float) -> str:
    """Write a number in full, without `.0` after a whole one."""
    return str(int(value)) if value % 1 == 0 and abs(value) < 1e12 else repr(float(value))


def say_fraction(value: float) -> str:
    """Write a number, as a fraction such as `1/3` if its decimals would be long."""
    text = say_number(value)
    simple = Fraction(value).limit_denominator(100)
    return str(simple) if len(text) > 8 and float(simple) == value else text


def keyword(words: Iterable[str], **synonyms: str) -> CellFormat:
    """Make the format of a cell that holds one of `words`, in any case.

    `synonyms` maps further words to those. An unknown word is passed on unchanged, so that the
    plan's validation can report it.
    """
    known = {fold(word): word for word in words} | synonyms
    return CellFormat(lambda text: known.get(fold(text), text), str)


TEXT = CellFormat(str, str)
DURATION = CellFormat(cells.minutes, str)
CLOCK = CellFormat(cells.time_of_day, clock)
DATE = CellFormat(cells.calendar_date, date.isoformat)
DAYS = CellFormat(cells.weekdays, cells.say_weekdays)
WEEKDAY = CellFormat(cells.weekday, WEEKDAYS.__getitem__)
FRACTION = CellFormat(cells.fraction, say_fraction)
PERCENT = CellFormat(cells.percent, lambda percent: f"{say_number(percent)}%")
SHARE = CellFormat(cells.share, say_fraction)
NAMES = CellFormat(cells.names, lambda names: ", ".join(sorted(names)))
WHOLE = CellFormat(cells.whole_number, str)
HOURS = CellFormat(cells.hours, say_number)
YES = CellFormat(cells.switch, lambda yes: "yes" if yes else "no")
# What runs on a holiday: the duties of some weekday, or none.
SERVICE = CellFormat(
    lambda text: NO_SERVICE if fold(text) in ("none", "no service") else cells.weekday(text),
    (*WEEKDAYS, "none").__getitem__,
)
_REQUEST_KIND_BY_WORD = vocabulary.meanings("kinds") | {fold(kind): kind for kind in REQUEST_KINDS}
REQUEST = CellFormat(lambda text: _REQUEST_KIND_BY_WORD.get(fold(text), text), str)
RANGES = CellFormat(lambda text: tuple(cells.time_ranges(text)), cells.say_time_ranges)


@dataclass(frozen=True)
class Column:
    """One column of a table. Its other headings are listed in `vocabulary.toml`.

    They stand under the column's name there, unless `vocabulary_key` gives another key.
    """

    name: str
    kind: CellFormat
    vocabulary_key: str = ""
    required: bool = False

    @property
    def headings(self) -> list[str]:
        """Every heading that names this column, the most exact first."""
        return [self.name, *vocabulary.phrases("headings", self.vocabulary_key or self.name)]


@dataclass(frozen=True, eq=False)
class Table:
    """One table of the plan format. `row_type` builds the domain's object from a row's values.

    `input_only_columns` may stand in an uploaded file, but not in a plan. The reader converts them:
    `first_name` and `last_name` become `driver`, for example.
    """

    name: str
    columns: tuple[Column, ...]
    row_type: Callable[..., Any] = dict
    input_only_columns: tuple[Column, ...] = ()

    def column(self, name: str) -> Column:
        return next(column for column in self.readable if column.name == name)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def readable(self) -> tuple[Column, ...]:
        """All the columns that an uploaded file may have."""
        return (*self.columns, *self.input_only_columns)


DRIVER, DATED = Column("driver", TEXT, required=True), Column("date", DATE, required=True)
DUTY, MINUTES = Column("duty", TEXT, required=True), Column("minutes", DURATION)
START, END, DRIVING = Column("start", CLOCK), Column("end", CLOCK), Column("driving", DURATION)
STATUS = Column("status", TEXT)
STAFF_ID = Column("id", TEXT)
_NAME_PARTS = Column("first_name", TEXT), Column("last_name", TEXT)
# A request's length from its first day: in all days, in days from Monday to Friday, or in weeks.
LENGTHS = ("calendar_days", "working_days", "weeks")
# The start and end columns of each piece of a split duty.
PIECES = [("start", "end"), *((f"start_{n}", f"end_{n}") for n in (2, 3, 4))]

DUTIES = Table(
    "duties",
    (
        DUTY,
        Column("days", DAYS),
        Column("scenario", TEXT),
        MINUTES,
        START,
        END,
        *(Column(part, DURATION) for part in PARTS),
        DRIVING,
        Column("route", TEXT),
        Column("requires", NAMES),
        Column("date", DATE, "duty_date"),
        Column("first_day", DATE),
        Column("last_day", DATE),
        Column("count", WHOLE),
        Column("type", TEXT),
        Column("breaks", RANGES),
    ),
    DutyRow,
    (
        *(Column(name, CLOCK) for piece in PIECES[1:] for name in piece),
        Column("start_to_end", RANGES),
        Column("days_off", DAYS),
        Column("unpaid", DURATION),
        Column("unpaid_start", CLOCK),
        Column("unpaid_end", CLOCK),
        STATUS,
    ),
)
SCENARIOS = Table(
    "scenarios",
    (
        Column("scenario", TEXT, required=True),
        Column("probability", FRACTION),
        Column("longer_by", PERCENT),
        Column("on_route", TEXT),
        Column("from_time", CLOCK),
        Column("to_time", CLOCK),
        Column("absence_rate", PERCENT),
    ),
    Scenario,
)
DRIVERS = Table(
    "drivers",
    (
        DRIVER,
        Column("share", SHARE),
        Column("carried_minutes", DURATION),
        Column("qualifications", NAMES),
        Column("routes", NAMES),
        Column("contract_hours", HOURS),
        Column("max_week_hours", HOURS),
        Column("first_day", DATE, "joins"),
        Column("last_day", DATE, "leaves"),
        Column("spare", YES),
        Column("line", CellFormat(cells.line_number, str)),
        STAFF_ID,
        Column("phone", TEXT),
        Column("carried_types", CellFormat(cells.surpluses, cells.say_surpluses)),
    ),
    Driver,
    (*_NAME_PARTS, STATUS),
)
REQUESTS = Table(
    "requests",
    (
        DRIVER,
        DATED,
        Column("until", DATE),
        Column("kind", REQUEST, required=True),
        Column("duty", TEXT),
        MINUTES,
        Column("days", DAYS),
        Column("start", CLOCK, "from_time"),
        Column("end", CLOCK, "to_time"),
    ),
    Request,
    (*_NAME_PARTS, STATUS, Column("back_on", DATE), *(Column(name, WHOLE) for name in LENGTHS)),
)
HOLIDAYS = Table(
    "holidays", (DATED, Column("runs_as", SERVICE, required=True), Column("paid", YES)), Holiday
)
EARLIER = Table(
    "earlier",
    (DRIVER, DATED, Column("duty", TEXT), MINUTES, START, END, DRIVING, Column("type", TEXT)),
    EarlierDuty,
)
LATER = Table("later", EARLIER.columns, EarlierDuty)
ACTUAL = Table(
    "actual",
    (
        DRIVER,
        DATED,
        DUTY,
        Column("start", CLOCK, "actual_start"),
        Column("end", CLOCK, "actual_end"),
        Column("minutes", DURATION, "actual_minutes"),
    ),
    ActualTime,
    (*_NAME_PARTS, STATUS),
)
TYPES = Table(
    "types",
    (
        Column("type", TEXT, required=True),
        Column("fair", YES),
        Column("min_in_row", WHOLE),
        Column("max_in_row", WHOLE),
    ),
    DutyType,
)
IN_FORCE = Table("in_force", (DATED, Column("scenario", TEXT)), InForce)
SETTINGS = Table(
    "settings", (Column("setting", TEXT, required=True), Column("value", TEXT, required=True))
)
PLAN_TABLES = {
    table.name: table
    for table in (
        DUTIES,
        SCENARIOS,
        DRIVERS,
        REQUESTS,
        HOLIDAYS,
        EARLIER,
        LATER,
        ACTUAL,
        TYPES,
        IN_FORCE,
        SETTINGS,
    )
}

# Tables that are read beside a plan.
HISTORY = Table("history", (DATED, DUTY, MINUTES))
ROSTER = Table(
    "roster",
    (Column("scenario", TEXT), DRIVER, DATED, DUTY),
    input_only_columns=(*_NAME_PARTS, STATUS, Column("service", TEXT)),
)
