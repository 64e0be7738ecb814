"""What the columns before a grid's days hold: people, duties or the lines of a rota."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.columns.column import SheetColumn, try_parse
from roster_core.files.reading.columns.name_columns import name_columns
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import clock_text, is_clock
from roster_core.files.reading.grids.dates.headings import whole_date
from roster_core.files.reading.grids.day_cells import is_tick
from roster_core.files.reading.grids.entries import Context
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.options import SKIP
from roster_core.files.text import fold


class Side(NamedTuple):
    """How the rows of a grid are named.

    targets  the columns that name a row, each as `driver`, `duty`, `first_name` or `last_name`
    roles    the column that says what each of a person's rows holds, such as Start and End
    clocks   the columns with the times of a row's duty
    marks    the column that says for which absence or duty the ticks in a row stand
    """

    targets: dict[int, str]
    roles: int | None = None
    clocks: tuple[int, ...] = ()
    marks: int | None = None

    @property
    def by_duty(self) -> bool:
        """Whether the duties stand down the side, so that the cells hold people."""
        return "duty" in self.targets.values()


def find_side(
    columns: Mapping[int, SheetColumn], texts: set[str], context: Context, matcher: NameMatcher
) -> Side:
    """Find the columns that name each row. `texts` are those of the cells under the days."""
    known, sources = context.known, list(columns.values())
    name_columns(schema.ROSTER, sources, context.options, known)
    places = {column.target: index for index, column in columns.items()}
    answered = {column.target for column in sources if column.answered}
    free = {n: column for n, column in columns.items() if column.filled and column.target != SKIP}
    labelled = (n for n, column in free.items() if _holds_roles(column))
    roles = next((n for n in labelled if not free[n].holds_names(known.duties, 0.4)), None)
    free.pop(-1 if roles is None else roles, None)
    duties = places["duty"] if "duty" in answered else _duty_column(free, texts, context, matcher)
    if duties is not None and "driver" not in answered:
        clocks = tuple(n for n, column in free.items() if n != duties and column.holds(_times, 0.5))
        return Side({duties: "duty"}, None, clocks)
    marks = _marks_column(free, texts, context)
    ends = (n for n, column in free.items() if words.role_of(column.heading) in ("start", "end"))
    clocks = tuple(n for n in ends if free[n].holds(_times) and any(map(is_tick, texts)))
    if "driver" not in answered:
        for part in ("first_name", "last_name"):
            found = [n for n, column in free.items() if words.is_one(part, column.heading)]
            if found:
                places.setdefault(part, found[0])
    if {"first_name", "last_name"} <= places.keys() and places.get("driver") not in free:
        return Side(
            {places[part]: part for part in ("first_name", "last_name")}, roles, clocks, marks
        )
    if places.get("driver") in free or "driver" in answered:
        return Side({places["driver"]: "driver"}, roles, clocks, marks)
    candidates = [n for n, column in free.items() if not column.holds(whole_date)]
    best = max(candidates, key=lambda index: _like_names(free[index], matcher), default=None)
    return Side({} if best is None else {best: "driver"}, roles, clocks, marks)


def _times(text: str) -> object:
    return clock_text(text) or is_clock(text) or None


def _marks_column(
    columns: Mapping[int, SheetColumn], texts: set[str], context: Context
) -> int | None:
    """The column of absences, duties or times, if the cells under the days hold ticks."""

    def is_meaning(text: str) -> object:
        return text in context.known.duties or words.kind_named(text) or clock_text(text)

    if not any(map(is_tick, texts - {*context.known.duties})):
        return None
    return next((n for n, column in columns.items() if column.holds(is_meaning, 0.9)), None)


def _holds_roles(column: SheetColumn) -> bool:
    """Whether a column repeats labels such as Start, End and Hours for each person."""
    labels = set(column.filled)
    roles = {words.role_of(text) for text in labels}
    has_roles = (bool(roles & {"hours", "part"}) and len(labels) < len(column.filled)) or {
        "start",
        "end",
    } <= roles
    return has_roles and 1 < len(labels) <= 6 and not column.target.endswith(("driver", "_name"))


def _duty_column(
    columns: Mapping[int, SheetColumn], texts: set[str], context: Context, matcher: NameMatcher
) -> int | None:
    """The column of duties, if the cells under the days hold people and no column does."""
    duties = context.known.duties
    if any(text in duties for text in texts) or any(
        column.target == "driver" and not column.holds_names(duties, 0.5)
        for column in columns.values()
        if column.holds(lambda text: matcher.knows(text) or None, 0.3) or not matcher.drivers
    ):
        return None
    filled = [text for text in texts if fold(text)]
    if 2 * sum(bool(_times(text) or words.kind_named(text)) for text in filled) > len(filled):
        return None
    tests: tuple[Callable[[SheetColumn], bool], ...] = (
        lambda column: column.holds_names(duties, 0.4),
        lambda column: column.target == "duty" or words.heads_duties(column.heading),
        lambda column: column.holds(clock_text, 0.5),
        lambda column: column.holds(lambda text: words.kind_named(text) if text[2:] else None),
        lambda column: 2 * sum(map(matcher.knows, filled)) > len(filled),
        lambda column: (
            column.holds(lambda text: words.mentions("shift", text) or None, 0.6)
            and 2 * sum(len(text) > 2 and text[0].isupper() for text in filled) > len(filled)
        ),
    )
    return next((n for fits in tests for n, column in columns.items() if fits(column)), None)


def _like_names(column: SheetColumn, matcher: NameMatcher) -> tuple[bool, ...]:
    """Rank a column by how surely it holds people: a grade repeats, and `No.` counts rows."""
    return (
        column.holds(lambda text: matcher.knows(text) or None, 0.3),
        words.heads_people(column.heading),
        len(set(column.filled)) > 0.9 * len(column.filled),
        column.holds(lambda text: any(map(str.isalpha, text)) or None),
        not words.mentions("group", column.heading),
        not vocabulary.is_one("filler", column.heading),
        column.holds(lambda text: (" " in text and not any(map(str.isdigit, text))) or None),
    )


def line_column(columns: Mapping[int, SheetColumn], context: Context) -> int | None:
    """The column that numbers a rota's lines: by its heading, or by cells such as `Line 3`."""
    for index, column in columns.items():
        texts: Sequence[str] = [text for text in column.texts if try_parse(cells.line_number, text)]
        numbers = sorted(cells.line_number(text) or 0 for text in texts)
        headed = fold(column.heading) in vocabulary.phrases("headings", "line")
        worded = not any(text.isdecimal() or text in context.known.drivers for text in texts)
        distinct = len(set(numbers)) == len(numbers) > len(column.texts) / 2
        # Beside the drivers' names, numbers that do not count up are bus lines.
        likely = distinct and (len(columns) == 1 or numbers[-1] - numbers[0] < len(numbers))
        is_free = context.options.for_column(column.heading) in (None, "line")
        if likely and (headed or worded) and is_free:
            return index
    return None
