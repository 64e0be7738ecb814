"""Working out which table a sheet holds, and which of its columns is which."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from roster_core.domain.errors import InputError
from roster_core.domain.validation import REQUEST_KINDS
from roster_core.files import cells, headings, schema
from roster_core.files.scenario_columns import like_planned, scenario_named
from roster_core.files.schema import DUTIES, Table
from roster_core.files.sheets import Sheet
from roster_core.files.text import fold

SKIP = "skip"
SCENARIO = "scenario:"


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """A manager's answers, where a file leaves something open or is understood wrongly.

    `columns` maps a heading to a column's name, `scenario:NAME` or `skip`. `tables` and `days`
    map a file or sheet to its table (or `skip`) and to its weekdays. `durations` is the unit of
    plain numbers, `hours` or `minutes`; `dates` is `dmy` or `mdy`; `unpaid` lists TODS event types.
    `settings` are written as in the settings table, and override it.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, str] = field(default_factory=dict)
    days: Mapping[str, str] = field(default_factory=dict)
    durations: str | None = None
    dates: str | None = None
    encoding: str | None = None
    unpaid: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.durations not in (None, "hours", "minutes"):
            raise InputError(f"durations must be hours or minutes, not '{self.durations}'")
        if self.dates not in (None, "dmy", "mdy"):
            raise InputError(f"dates must be dmy or mdy, not '{self.dates}'")


@dataclass(frozen=True)
class Layout:
    """`targets` has a column's name, `scenario:NAME` or `skip` for each heading."""

    sheet: Sheet
    table: Table | None
    heading_row: int
    targets: list[str]
    days: str = ""

    @cached_property
    def headings(self) -> list[str]:
        return labels(self.sheet.rows.get(self.heading_row, []))

    @cached_property
    def defaults(self) -> dict[str, str]:
        """What the sheet's name says of rows that do not: their days, or that they are leave."""
        if self.table is schema.REQUESTS and "kind" not in self.targets:
            kind = schema.REQUEST.read(self.sheet.titles[0])
            return {"kind": kind} if kind in REQUEST_KINDS else {}
        return {"days": self.days} if self.days else {}

    @cached_property
    def body(self) -> dict[int, list[str]]:
        return {n: row for n, row in self.sheet.rows.items() if n > self.heading_row}


def labels(row: Sequence[str]) -> list[str]:
    """The headings, with a name for those that are empty or stand twice."""
    return [
        cell if cell and cell not in row[:index] else f"{cell} column {index + 1}".strip()
        for index, cell in enumerate(row)
    ]


def answer_for(answers: Mapping[str, str], names: Iterable[str]) -> str | None:
    folded = {fold(key) or key: value for key, value in answers.items()}
    found = (answers.get(name, folded.get(fold(name) or name)) for name in names)
    return next((answer for answer in found if answer is not None), None)


def lay_out(
    sheet: Sheet, tables: Sequence[Table], options: ReadOptions, scenarios: Iterable[str] = ()
) -> Layout:
    """`tables` are those that the sheet might hold; `scenarios` are names already known."""
    names = [sheet.name, sheet.file, *sheet.titles]
    chosen = answer_for(options.tables, names)
    if chosen not in (None, SKIP, *(table.name for table in tables)):
        raise InputError(
            f"a table is one of {', '.join(t.name for t in tables)} or skip, not '{chosen}'"
        )
    named = [table for table in tables if table.name == chosen] or _named_by(sheet, tables)
    top = dict(islice(sheet.rows.items(), 30))
    merits = [
        (_merit(table, row, options), -number, -order)
        for order, table in enumerate(named or tables)
        for number, row in top.items()
    ]
    (complete, found), number, order = max(merits, default=((False, 0), 0, 0))
    table, number = (named or tables)[-order], -number
    if not found:
        number = max(top, key=lambda n: sum(map(bool, top[n])), default=0)
    if chosen == SKIP or not top or not (named or len(tables) == 1 or complete or found > 1):
        return Layout(sheet, None, number, [SKIP] * len(top.get(number, [])))
    body = [row for n, row in sheet.rows.items() if n > number][:500]
    targets = _targets(table, labels(top[number]), body, options, set(scenarios))
    days = ""
    if table is DUTIES:
        answered = answer_for(options.days, names)
        days = _days_in_title(sheet, number) if answered is None else answered
    return Layout(sheet, table, number, targets, days)


def _named_by(sheet: Sheet, tables: Sequence[Table]) -> list[Table]:
    title = fold(sheet.titles[0])
    own = [table for table in tables if table.name == title]
    return own + [t for t in tables if title in map(fold, filter(None, t.other_names.split(",")))]


def _merit(table: Table, row: list[str], options: ReadOptions) -> tuple[bool, int]:
    """Whether the row names all that the table needs, and how many of its columns."""
    found = {answer_for(options.columns, [cell]) for cell in row[:60]} & set(table.names)
    found |= {match[0] for cell in row[:60] if (match := headings.match(table, cell))}
    needed = {column.name for column in table.columns if column.required}
    if table in (schema.EARLIER, schema.TYPES):
        # A roster has the same columns, so this table is known only by its name.
        needed.add("")
    return needed <= found and len(found) >= min(2, len(row) + (table is DUTIES)), len(found)


def _targets(
    table: Table, names: list[str], body: list[list[str]], options: ReadOptions, scenarios: set[str]
) -> list[str]:
    columns = [[row[i] for row in body if i < len(row) and row[i]] for i in range(len(names))]
    answers = [answer_for(options.columns, [name]) or "" for name in names]
    targets = [
        answer
        if answer in (SKIP, *table.names) or (table is DUTIES and answer.startswith(SCENARIO))
        else ""
        for answer in answers
    ]
    matches = []
    for index, name in enumerate(names):
        if not targets[index] and (found := headings.match(table, name)):
            column, rank = found
            if (table, column) == (schema.REQUESTS, "days") and _are_numbers(columns[index]):
                continue  # A count of days.
            doubtful = column == "duty" and _is_code(columns[index], rank)
            matches.append((not columns[index], doubtful, rank, index, column))
    for *_, index, column in sorted(matches):
        if column not in targets:
            targets[index] = column
    if table is DUTIES and "scenario" not in targets:
        planned = targets.index("minutes") if "minutes" in targets else None
        for index, name in enumerate(names):
            if not targets[index] and not headings.match(table, name):
                like = planned is not None and like_planned(
                    name, columns[index], names[planned], columns[planned]
                )
                scenario = scenario_named(name, scenarios, like)
                targets[index] = scenario and SCENARIO + scenario
    return [target or SKIP for target in targets]


def _are_numbers(texts: list[str]) -> bool:
    return bool(texts) and all(map(cells.BARE_NUMBER.fullmatch, texts))


def _is_code(texts: list[str], rank: int) -> bool:
    """Beside a column of duty names, numbers are a payroll code and "early" is a kind."""
    repeats = rank > 0 and len(set(texts)) < 0.9 * len(texts)
    return repeats or all(text.isdecimal() for text in texts)


def _days_in_title(sheet: Sheet, heading_row: int) -> str:
    """The weekdays in a name such as `M-F_DUTIES` or `Turnusy sobota`, or in a title row."""
    above = [" ".join(row) for n, row in sheet.rows.items() if n < heading_row]
    for title in (*sheet.titles, *(text for text in above if not any(map(str.isdigit, text)))):
        words = cells.day_words(title)
        ranges = {i + step for i, word in enumerate(words) if word == "-" for step in (-1, 1)}
        only_days = all(word in cells.DAY_WORDS or word == "-" for word in words)
        # Short words such as "so" name a day only in a range, or among other days.
        kept = [
            word if word == "-" or _names_day(word, only_days or i in ranges) else "."
            for i, word in enumerate(words)
        ]
        runs = [run.strip(" -") for run in " ".join(kept).split(".")]
        with suppress(ValueError):
            sure = [run for run in runs if len(run) > 2 or only_days]
            return cells.say_weekdays(cells.weekdays(" ".join(sure)))
    return ""


def _names_day(word: str, even_if_short: bool) -> bool:
    return word in cells.DAY_WORDS and word != "all" and (len(word) > 2 or even_if_short)
