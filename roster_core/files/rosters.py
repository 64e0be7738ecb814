"""Reading a roster, as rows or as a grid, and a history of actual times."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

from roster_core.domain.compliance import Violation
from roster_core.domain.errors import Fault, InputError
from roster_core.domain.history import Actual
from roster_core.domain.plan import Plan
from roster_core.domain.roster import Roster
from roster_core.domain.words import DAY, listing
from roster_core.files import cells, headings, schema
from roster_core.files.extraction import Extract, shown_order
from roster_core.files.layout import ReadOptions, lay_out
from roster_core.files.sheets import Intake, Sheet
from roster_core.files.sources import Source, read_sheets
from roster_core.files.tables import read_row
from roster_core.files.text import fold, is_total, unguard

_REST = {"", "r", "off", "rest", "day off", "leave", "volno", "v"}


class _Entry(NamedTuple):
    row: int
    driver: str
    date: date
    duty: str


@dataclass(frozen=True)
class RosterFile:
    """`plan` is the plan fitted to the roster. `doubles` are second duties on one driver's day."""

    plan: Plan
    roster: Roster
    doubles: tuple[Violation, ...]
    notes: tuple[str, ...]


def read_roster(plan: Plan, source: Source, *, options: ReadOptions | None = None) -> Roster:
    """The current period's roster from a file. Raises InputError."""
    loaded = read_roster_file(plan, source, options or ReadOptions())
    if loaded.doubles:
        raise InputError(Fault(str(double), "roster") for double in loaded.doubles)
    return loaded.roster


def read_roster_file(plan: Plan, source: Source, options: ReadOptions) -> RosterFile:
    intake, extract = Intake(), Extract()
    sheet = _first_sheet(source, options, intake, "roster")
    entries = _grid(sheet, plan, options, extract)
    if entries is None:
        rows = _rows(sheet, schema.ROSTER, options, extract, optional="duty")
        entries = [
            _Entry(n, r["driver"], r["date"], r["duty"]) for n, r in rows if "scenario" not in r
        ]
    names = _driver_names(plan, entries, extract)
    days = plan.settings.cycle_days * plan.settings.repeats
    inside = [entry for entry in entries if 0 <= (entry.date - plan.settings.start).days < days]
    span = f"the current period, {plan.settings.start} to {plan.date_of(days - 1)}"
    if not inside and not extract.faults:
        extract.faults.append(Fault(f"none of its dates lies in {span}", "roster"))
    if extract.faults:
        raise InputError(dict.fromkeys(extract.faults))
    if outside := sorted({entry.date for entry in entries} - {entry.date for entry in inside}):
        extract.notes.append(f"Skipped {listing(map(str, outside))}: not in {span}.")
    lines, doubles = _lines(plan, names, inside, days)
    cycle = plan.settings.cycle_days
    first = Roster({driver: tuple(line[:cycle]) for driver, line in lines.items()})
    roster = Roster({driver: tuple(line) for driver, line in lines.items()})
    if all(entry.date < plan.date_of(cycle) for entry in inside) or roster == first.repeated(days):
        if roster != first.repeated(days):
            extract.notes.append("The file holds the first cycle only, which is taken to repeat.")
        roster = first
    else:
        extract.notes.append("The roster does not repeat, so the period is taken as one cycle.")
    return RosterFile(
        plan.for_roster(roster), roster, tuple(doubles), (*intake.notes, *extract.notes)
    )


def read_history(source: Source, options: ReadOptions) -> tuple[list[Actual], list[str]]:
    intake, extract = Intake(), Extract()
    rows = _rows(_first_sheet(source, options, intake, "history"), schema.HISTORY, options, extract)
    actuals: dict[tuple[date, str], int] = {}
    for number, row in rows:
        key = (row["date"], row["duty"])
        if not 0 <= row.get("minutes", -1) <= DAY:
            extract.faults.append(
                Fault(f"minutes must be between 0 and {DAY:,}", "history", number)
            )
        elif actuals.setdefault(key, row["minutes"]) != row["minutes"]:
            extract.faults.append(
                Fault(f"{key[1]} already has other minutes on {key[0]}", "history", number)
            )
    if extract.faults:
        raise InputError(extract.faults)
    return [Actual(*key, minutes) for key, minutes in actuals.items()], [
        *intake.notes,
        *extract.notes,
    ]


def _first_sheet(source: Source, options: ReadOptions, intake: Intake, what: str) -> Sheet:
    sheets = [sheet for sheet in read_sheets([source], options.encoding, intake) if sheet.rows]
    if not sheets:
        raise InputError([Fault("the file is empty", what)])
    chosen = next((sheet for sheet in sheets if fold(sheet.titles[0]) == what), sheets[0])
    if others := [sheet.name for sheet in sheets if sheet is not chosen]:
        intake.notes.append(f"Read {chosen.name}, and skipped {listing(others)}.")
    return chosen


def _rows(
    sheet: Sheet, table: schema.Table, options: ReadOptions, extract: Extract, optional: str = ""
) -> Iterator[tuple[int, dict[str, Any]]]:
    extract.take(lay_out(sheet, [table], options), options)
    extract.settle_dates([table], options.dates)
    for row, (label, number) in zip(
        extract.tables[table.name], extract.places[table.name], strict=True
    ):
        values, messages = read_row(table, row)
        messages = [message for message in messages if message != f"{optional} is empty"]
        extract.faults += [Fault(message, label, number) for message in messages]
        if not messages:
            yield number, values


def _is_date(text: str) -> bool:
    with suppress(ValueError):
        return bool(cells.calendar_date(text, "dmy"))
    return False


def _grid(sheet: Sheet, plan: Plan, options: ReadOptions, extract: Extract) -> list[_Entry] | None:
    """None unless some row near the top is a row of dates."""
    for top in islice(sheet.rows, 30):
        row = sheet.rows[top]
        dated = [index for index, text in enumerate(row) if index and _is_date(text)]
        if len(dated) > 1 or (dated and headings.match(schema.DRIVERS, row[0])):
            break
        if headings.count_known(row, [schema.ROSTER]) > 2:
            return None
    else:
        return None
    order, dates = options.dates or shown_order(row), {}
    for index, text in enumerate(row):
        try:
            if index in dated:
                dates[index] = cells.calendar_date(text, order)
            elif dated[0] < index < dated[-1] and text[:1].isdigit():
                cells.calendar_date(text, order)
        except ValueError as error:
            extract.faults.append(Fault(f"the heading '{text}' {error}", "roster", top))
    body = {number: texts for number, texts in sheet.rows.items() if number > top}
    named = [
        i for i in range(dated[0]) if (headings.match(schema.DRIVERS, row[i]) or "-")[0] == "driver"
    ]
    used = [i for i in range(dated[0]) if any(texts[i:][:1] > [""] for texts in body.values())]
    column, entries, skipped = [*named, *used, 0][0], [], [n for n in sheet.rows if n < top]
    for number, texts in body.items():
        texts = texts + [""] * (len(row) - len(texts))
        if not texts[column] or is_total(texts[column]) or texts == row:
            skipped.append(number)
        else:
            entries += [
                _Entry(number, unguard(texts[column]), day, unguard(texts[i]))
                for i, day in dates.items()
            ]
    if unused := [text for i, text in enumerate(row) if text and i != column and i not in dates]:
        extract.notes.append(f"{sheet.name}: skipped the column {listing(unused)}.")
    if skipped:
        extract.notes.append(f"{sheet.name}: skipped row {listing(map(str, skipped))}.")
    return entries


def _driver_names(plan: Plan, entries: list[_Entry], extract: Extract) -> list[str]:
    """The plan's drivers. Where it has only a count, the roster's names take the places."""
    found = {entry.driver: entry.row for entry in reversed(entries)}
    given, crew = (
        list(dict.fromkeys(entry.driver for entry in entries)),
        [d.driver for d in plan.crew],
    )
    if set(given) <= set(crew):
        return crew
    if not plan.drivers:
        if crew and len(given) > len(crew):
            extract.notes.append(f"The roster has {len(given)} drivers, and the plan {len(crew)}.")
        spare = [name for name in crew if name not in found]
        return given + spare[: max(0, len(crew) - len(given))]
    for name in (name for name in given if name not in crew):
        extract.faults.append(Fault(f"driver '{name}' is not in the plan", "roster", found[name]))
    return crew


def _lines(
    plan: Plan, names: list[str], entries: list[_Entry], days: int
) -> tuple[dict[str, list[str | None]], list[Violation]]:
    lines: dict[str, list[str | None]] = {name: [None] * days for name in names}
    duties, doubles = {row.duty for row in plan.duties}, []
    for _, driver, when, duty in entries:
        day = (when - plan.settings.start).days
        if duty not in duties and fold(duty) in _REST:
            continue
        if lines[driver][day] not in (None, duty):
            message = f"has two duties, {lines[driver][day]} and {duty}"
            doubles.append(Violation("cover", driver, when, 1, message))
        else:
            lines[driver][day] = duty
    return lines, doubles
