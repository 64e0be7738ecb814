"""Reading a roster from a file, and matching its drivers, duties and dates to a plan.

The file may have one row for each assignment, or be a grid of drivers by dates, or be a rota.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta

from roster_core.domain.calendar.frames import frame_of
from roster_core.domain.calendar.periods import duties_on
from roster_core.domain.errors import Fault, InputError
from roster_core.domain.formatting import DAY, count, listing
from roster_core.domain.hours.lost_duties import with_absences, with_rest_days_settled
from roster_core.domain.plan.driver_names import DriverNames
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import Driver, Request
from roster_core.domain.roster.plan_for_roster import plan_for_roster
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rota.rota import Rota, rolled_out, with_lines
from roster_core.domain.rules.compliance import Violation
from roster_core.files import cells, vocabulary
from roster_core.files.reading.account.answers import unused_answers
from roster_core.files.reading.account.questions import (
    Question,
    questions_in,
)
from roster_core.files.reading.account.settle import Account, settle
from roster_core.files.reading.account.signs import Signs
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.formats.files import Source, read_sheets
from roster_core.files.reading.formats.sheets import Intake, Sheet
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.layout.find_roster import FoundRoster, find_roster
from roster_core.files.reading.layout.grids import Entry
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rows import codes
from roster_core.files.reading.rows.extract import Extract

# Clock times that follow a duty's name in a cell, as in `D12 (06:00-14:00)`.
_TRAILING_TIMES = r"[ (]+(?:\d\d?:\d\d(?: ?[-–] ?\d\d?:\d\d)?|\d{4} ?[-–] ?\d{4})\)?$"


@dataclass(frozen=True)
class RosterFile:
    """A roster that was read from a file, with the plan adjusted to match it.

    `plan` has the roster's drivers and cycle length, and includes the `absences` that the roster's
    codes record. `doubles` reports each second duty on one driver's day, which `roster` cannot
    hold. If the file is a `rota`, then `roster` is that rota rolled out over the plan's dates, and
    the plan's drivers have their line numbers.
    """

    plan: Plan
    roster: Roster
    doubles: tuple[Violation, ...] = ()
    notes: tuple[str, ...] = ()
    absences: tuple[Request, ...] = ()
    rota: Rota | None = None


@dataclass(frozen=True)
class RosterReading:
    """The outcome of reading a roster: `loaded`, or else the faults that prevent it.

    `layouts` and `account` serve the page that asks about the file, as in `plans.Reading`.
    """

    loaded: RosterFile | None
    faults: tuple[Fault, ...]
    layouts: tuple[Layout, ...] = ()
    account: Account = field(default_factory=Account)

    @property
    def questions(self) -> tuple[Question, ...]:
        return questions_in(self.faults)


def read_roster(plan: Plan, path: Source, *, options: ReadOptions | None = None) -> Roster:
    """Read the published roster from a file. Raises InputError."""
    loaded = read_roster_file(plan, path, options or ReadOptions())
    if loaded.doubles:
        raise InputError(Fault(str(double), "roster") for double in loaded.doubles)
    return loaded.roster


def read_roster_file(
    plan: Plan, source: Source, options: ReadOptions, plan_layouts: Sequence[Layout] | None = None
) -> RosterFile:
    """Read a roster and adjust the plan to it. Raises InputError.

    If the plan was read with the same options, pass its layouts as `plan_layouts`. An answer that
    fits neither the plan's files nor the roster's is then reported as a fault.
    """
    reading = read_roster_upload(plan, source, options)
    unused = (
        [] if plan_layouts is None else unused_answers([*plan_layouts, *reading.layouts], options)
    )
    if reading.loaded is None or unused:
        raise InputError(questions_in(unused) or reading.faults or unused)
    return reading.loaded


def read_roster_upload(plan: Plan, source: Source, options: ReadOptions) -> RosterReading:
    """Read a roster for a plan. Faults are returned in the result, and not raised."""
    intake, extract, layouts = Intake(), Extract(), list[Layout]()
    sheets, loaded, faults = list[Sheet](), None, tuple[Fault, ...]()
    try:
        sheets = read_sheets([source], options.encoding, intake)
        found = find_roster(plan, sheets, options, extract, layouts)
        build = _roster_from_entries if found.holders is None else _roster_from_rota
        loaded = build(plan, found, options, extract)
        loaded = replace(loaded, notes=(*intake.notes, *dict.fromkeys(extract.notes)))
    except InputError as error:
        faults = error.faults
    signs = Signs.of_plan(plan, loaded.roster.lines if loaded else ())
    account = settle("roster", sheets, layouts, extract, options, signs, faults)
    return RosterReading(
        None if account.faults else loaded, account.faults, tuple(layouts), account
    )


def _roster_from_entries(
    plan: Plan, found: FoundRoster, options: ReadOptions, extract: Extract
) -> RosterFile:
    """Build the roster from entries that name drivers, and adjust the plan to it.

    Dates outside the plan's period are skipped with a note. Absences become requests of the plan.
    The roster is kept as one repeating cycle if it repeats, or if the file holds only the first
    cycle.
    """
    frame = frame_of(plan)
    entries = _with_names_as_in_plan(plan, found.entries)
    if found.is_week:
        # A grid of weekdays has no dates. Days before the plan's start move to the next week.
        entries = [
            entry._replace(date=entry.date + timedelta(7)) if entry.date < frame.start else entry
            for entry in entries
        ]
    names = _driver_names(plan, entries, extract)
    inside = [entry for entry in entries if frame.start <= entry.date <= frame.last]
    period_text = f"the plan's period, {frame.start} to {frame.last}"
    remedy = "the plan's settings start, and until or weeks, decide that"
    if not inside and not extract.faults:
        extract.faults.append(Fault(f"none of its dates lies in {period_text}; {remedy}", "roster"))
    worked, absences = list[Entry](), list[Entry]()
    for entry, is_duty in _interpret_codes(plan, inside, options, found.is_grid, extract):
        (worked if is_duty else absences).append(entry)
    if extract.faults:
        raise InputError(dict.fromkeys(extract.faults))
    if outside := sorted({entry.date for entry in entries} - {entry.date for entry in inside}):
        extract.notes.append(f"Skipped {listing(map(str, outside))}: not in {period_text}.")
    roster, doubles = _build_roster(plan, names, worked)
    first_cycle = Roster({driver: line[: frame.days] for driver, line in roster.lines.items()})
    repeats = roster == first_cycle.repeated(frame.length)
    if repeats or all(entry.date < plan.date_of(frame.days) for entry in inside):
        if not repeats:
            extract.notes.append("The file holds the first cycle only, which is taken to repeat.")
        roster = first_cycle
    else:
        extract.notes.append("The roster does not repeat, so the period is taken as one cycle.")
    fitted_plan = plan_for_roster(plan, roster)
    plan_with_absences = with_absences(
        fitted_plan, [request for _, request in codes.as_requests(absences)]
    )
    return RosterFile(
        plan_with_absences,
        roster,
        tuple(doubles),
        absences=plan_with_absences.requests[len(fitted_plan.requests) :],
    )


def _roster_from_rota(
    plan: Plan, found: FoundRoster, options: ReadOptions, extract: Extract
) -> RosterFile:
    """Build a rota from entries that name its lines, and roll it out over the plan's dates.

    In these entries, `driver` holds the label of a line, such as `Line 3`.
    """
    week_starts, lines = found.entries[0].date.weekday(), dict[int, list[str | None]]()
    for entry in found.entries:
        if number := try_parse(cells.line_number, entry.driver):
            lines.setdefault(number, [None] * 7)
        elif entry.duty:
            message = (
                f"'{entry.driver[:40]}' is not the number of a line; number it, or skip the row"
            )
            extract.faults.append(Fault(message, "roster", entry.row))
    for entry, is_duty in _interpret_codes(plan, found.entries, options, True, extract):
        if not is_duty:
            extract.notes.append(f"A rota holds no {entry.duty}, so that is read as rest.")
        elif number := try_parse(cells.line_number, entry.driver):
            lines[number][(entry.date.weekday() - week_starts) % 7] = entry.duty
    plan = _with_line_holders(plan, found, extract)
    if extract.faults:
        raise InputError(dict.fromkeys(extract.faults))
    rota = Rota(tuple(map(tuple, lines.values())), week_starts, tuple(lines))
    extract.notes.append(
        f"Read as a rota of {count(len(lines), 'line')}: each week, one line down."
    )
    plan = with_lines(plan, rota)
    roster = rolled_out(plan, rota)
    return RosterFile(
        with_rest_days_settled(plan_for_roster(plan, roster), roster), roster, rota=rota
    )


def _with_line_holders(plan: Plan, found: FoundRoster, extract: Extract) -> Plan:
    """Give the plan's drivers the lines beside which the rota names them.

    The plan is returned unchanged if the rota names nobody, or if the plan already gives lines.
    """
    holders, entry_by_line = found.holders or {}, {entry.driver: entry for entry in found.entries}
    # These entries have the line's holder as `driver`, and its label as `duty`.
    named = [
        entry._replace(driver=holders[label], duty=label)
        for label, entry in entry_by_line.items()
        if holders.get(label)
    ]
    if not named or any(entry.line for entry in plan.drivers):
        return plan
    named = _with_names_as_in_plan(plan, named)
    lines = {entry.driver: try_parse(cells.line_number, entry.duty) for entry in named}
    drivers = (
        replace(contract, line=lines.get(name))
        for name in _driver_names(plan, named, extract)
        for contract in plan.contracts.get(name, [Driver(name)])
    )
    return replace(plan, drivers=tuple(drivers), settings=replace(plan.settings, drivers=None))


def _with_names_as_in_plan(plan: Plan, entries: list[Entry]) -> list[Entry]:
    """Spell each driver's name as the plan does: `NOVAK, Jan` or his id becomes `Jan Novák`.

    Entries whose driver is a word for nobody, such as `vacant`, are dropped.
    """
    names = DriverNames(plan.crew)
    known = codes.aliases(list(names.fitting), any_order=True)
    spelling = {
        name: names.shown(
            name if name in names.fitting else known.get(codes.key_of(name, True), name)
        )
        for name in {entry.driver for entry in entries}
    }
    nobody = {
        name for name in spelling if name not in plan.shares and vocabulary.is_one("nobody", name)
    }
    return [
        entry._replace(driver=spelling[entry.driver])
        for entry in entries
        if entry.driver not in nobody
    ]


def _interpret_codes(
    plan: Plan, entries: list[Entry], options: ReadOptions, is_grid: bool, extract: Extract
) -> Iterator[tuple[Entry, bool]]:
    """Yield (entry, is_duty) for each entry that is not a day off.

    The entry's `duty` becomes the plan's name for the duty, or the kind of absence. An unknown code
    in a grid is not yielded, and the manager is asked once what it means.
    """
    duties = {row.duty for row in plan.duties}
    known, name_patterns = codes.aliases(list(duties)), set(map(_name_pattern, duties))
    asked = set[str]()
    for entry in entries:
        code = entry.duty
        meaning = None if code in duties else codes.meaning_of(code, options)
        if meaning in codes.ABSENCES:
            yield entry._replace(duty=str(meaning)), False
        elif meaning != "rest":
            without_times = re.sub(_TRAILING_TIMES, "", code)
            name = (
                code
                if code in duties
                else known.get(codes.key_of(without_times)) or _duty_with_times(plan, entry)
            )
            # An unknown code that is formed like the plan's duty names is kept as a duty.
            # The evaluator then reports that no such duty runs.
            if name or meaning or not is_grid or _name_pattern(code) in name_patterns:
                yield entry._replace(duty=name or code), True
            elif code not in asked:
                asked.add(code)
                extract.faults.append(
                    Fault(f"'{code[:40]}' {codes.UNKNOWN_CODE}", "roster", entry.row)
                )


def _name_pattern(name: str) -> str:
    """Replace each letter with `a` and each number with `9`: `E12` and `L7` both give `a9`."""
    return re.sub(r"[^\W\d]", "a", re.sub(r"\d+", "9", name))


def _duty_with_times(plan: Plan, entry: Entry) -> str | None:
    """For a cell such as `06:00-14:00`, the duty with those times on that date, if only one."""
    if not (ranges := try_parse(cells.time_ranges, entry.duty)):
        return None
    times = ranges[0][0] % DAY, ranges[-1][1] % DAY
    running = duties_on(plan, entry.date).values()
    names = [
        duty.name
        for duty in running
        if duty.span and ((duty.start or 0) % DAY, (duty.end or 0) % DAY) == times
    ]
    return names[0] if len(names) == 1 else None


def _driver_names(plan: Plan, entries: list[Entry], extract: Extract) -> list[str]:
    """The names of the roster's drivers, who are normally the plan's.

    If the plan gives only a number of drivers, the roster's names replace its made-up ones.
    Otherwise a name that the plan lacks is a fault.
    """
    first_row_of = {entry.driver: entry.row for entry in reversed(entries)}
    in_roster = list(dict.fromkeys(entry.driver for entry in entries))
    crew = list(plan.shares)
    if set(in_roster) <= set(crew):
        return crew
    if not plan.drivers:
        if crew and len(in_roster) > len(crew):
            extract.notes.append(
                f"The roster has {len(in_roster)} drivers, and the plan {len(crew)}."
            )
        unused_names = [name for name in crew if name not in first_row_of]
        return in_roster + unused_names[: max(0, len(crew) - len(in_roster))]
    for name in (name for name in in_roster if name not in plan.shares):
        message = DriverNames(plan.drivers).ambiguity(name) or f"driver '{name}' is not in the plan"
        extract.faults.append(Fault(message, "roster", first_row_of[name]))
    return crew


def _build_roster(
    plan: Plan, names: list[str], entries: list[Entry]
) -> tuple[Roster, list[Violation]]:
    """Put the entries into a roster. A second duty on a driver's day becomes a violation."""
    lines: dict[str, list[str | None]] = {name: [None] * frame_of(plan).length for name in names}
    doubles = []
    for _, driver, when, duty in entries:
        day = (when - plan.settings.start).days
        if lines[driver][day] not in (None, duty):
            message = f"has two duties, {lines[driver][day]} and {duty}"
            doubles.append(Violation("cover", driver, when, 1, message))
        else:
            lines[driver][day] = duty
    return Roster({driver: tuple(line) for driver, line in lines.items()}), doubles
