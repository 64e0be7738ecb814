"""Building a roster or a rota from the entries of a file, and adjusting the plan to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from roster_core.domain.calendar.frames import frame_of
from roster_core.domain.errors import Fault, InputError
from roster_core.domain.formatting import count, listing
from roster_core.domain.hours.lost_duties import with_absences, with_rest_days_settled
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import Driver, Request
from roster_core.domain.roster.plan_for_roster import plan_for_roster
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rota.rota import Rota, rolled_out, with_lines
from roster_core.domain.rules.compliance import Violation
from roster_core.files import cells
from roster_core.files.reading.account.questions import about_rows
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.grids.codes import WORK, Codes, Meaning, as_requests, report_cells
from roster_core.files.reading.grids.entries import Entry, SheetEntries
from roster_core.files.reading.grids.match_duties import DutyFinder, interpret
from roster_core.files.reading.grids.names import (
    NameMatcher,
    ask_about_strangers,
    with_names_as_in_plan,
)
from roster_core.files.reading.grids.words import ABSENCES
from roster_core.files.reading.options import SKIP, ReadOptions
from roster_core.files.reading.rows.extract import Extract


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


def fit_roster(
    plan: Plan, parts: Sequence[SheetEntries], options: ReadOptions, extract: Extract
) -> RosterFile:
    """Build the roster that these sheets hold together. Raises InputError."""
    is_rota = parts[0].holders is not None and parts[0].entries
    return (_from_lines if is_rota else _from_drivers)(plan, parts, options, extract)


def _from_drivers(
    plan: Plan, parts: Sequence[SheetEntries], options: ReadOptions, extract: Extract
) -> RosterFile:
    """Build the roster from entries that name drivers.

    Dates outside the plan's period are skipped with a note. Absences become requests of the plan.
    The roster is kept as one repeating cycle if it repeats, or if the file holds only the first
    cycle.
    """
    frame, matcher, finder = frame_of(plan), NameMatcher(plan.crew), DutyFinder(plan)
    inside, outside, read = list[Entry](), list[Entry](), list[tuple[Entry, Meaning]]()
    for found in parts:
        entries = with_names_as_in_plan(found.entries, matcher, options)
        if found.is_week:
            # A grid of weekdays has no dates. Days before the plan's start move to the next week.
            entries = [
                entry._replace(date=entry.date + timedelta(7 * (entry.date < frame.start)))
                for entry in entries
            ]
        within = [entry for entry in entries if frame.start <= entry.date <= frame.last]
        inside += within
        outside += [entry for entry in entries if not frame.start <= entry.date <= frame.last]
        codes = Codes(found, options, finder.names)
        meanings = [*interpret((entry for entry in within if entry.driver), codes, finder, extract)]
        report_cells(found, meanings, extract)
        read += meanings
    period_text = f"the plan's period, {frame.start} to {frame.last}"
    remedy = "the plan's settings start, and until or weeks, decide that"
    if not inside and not extract.faults:
        extract.faults.append(Fault(f"none of its dates lies in {period_text}; {remedy}", "roster"))
    names = _driver_names(plan, inside, extract)
    if extract.faults:
        raise InputError(dict.fromkeys(extract.faults))
    if skipped := sorted({entry.date for entry in outside}):
        extract.notes.append(f"Skipped {listing(map(str, skipped))}: not in {period_text}.")
    roster, doubles = _build_roster(plan, names, read)
    first_cycle = Roster({driver: line[: frame.days] for driver, line in roster.lines.items()})
    repeats = roster == first_cycle.repeated(frame.length)
    if repeats or all(entry.date < plan.date_of(frame.days) for entry in inside):
        if not repeats:
            extract.notes.append("The file holds the first cycle only, which is taken to repeat.")
        roster = first_cycle
    else:
        extract.notes.append("The roster does not repeat, so the period is taken as one cycle.")
    fitted = plan_for_roster(plan, roster)
    absences = [(entry, Meaning(meant.kind)) for entry, meant in read if meant.kind in ABSENCES]
    adjusted = with_absences(fitted, [request for _, request in as_requests(absences)])
    added = adjusted.requests[len(fitted.requests) :]
    return RosterFile(adjusted, roster, tuple(doubles), absences=added)


def _from_lines(
    plan: Plan, parts: Sequence[SheetEntries], options: ReadOptions, extract: Extract
) -> RosterFile:
    """Build a rota from entries whose `driver` is a line's label, and roll it out over the plan."""
    week_starts, lines = parts[0].entries[0].date.weekday(), dict[int, list[str | None]]()
    finder = DutyFinder(plan)
    for found in parts:
        for entry in found.entries:
            if number := try_parse(cells.line_number, entry.driver):
                lines.setdefault(number, [None] * 7)
            elif entry.text:
                label = entry.driver[:40]
                message = f"'{label}' is not the number of a line; number it, or skip the row"
                choices = {SKIP: "Skip"}
                question = about_rows(entry.sheet, [entry.row], message, "roster", "", choices)
                extract.faults.append(question)
        codes = Codes(found, options, finder.names)
        for entry, meaning in interpret(found.entries, codes, finder, extract):
            if meaning.kind in ABSENCES:
                extract.notes.append(f"A rota holds no {meaning.kind}, so that is read as rest.")
            elif meaning.kind == WORK and (number := try_parse(cells.line_number, entry.driver)):
                lines[number][(entry.date.weekday() - week_starts) % 7] = meaning.name
    plan = _with_line_holders(plan, parts, options, extract)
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


def _with_line_holders(
    plan: Plan, parts: Sequence[SheetEntries], options: ReadOptions, extract: Extract
) -> Plan:
    """Give the plan's drivers the lines beside which the rota names them.

    The plan is returned unchanged if the rota names nobody, or if the plan already gives lines.
    """
    # These entries have the line's holder as `driver`, and its label as `text`.
    by_label = {
        entry.driver: entry._replace(driver=holder, text=entry.driver)
        for found in parts
        for entry in found.entries
        if (holder := (found.holders or {}).get(entry.driver))
    }
    if not by_label or any(entry.line for entry in plan.drivers):
        return plan
    named = with_names_as_in_plan([*by_label.values()], NameMatcher(plan.crew), options)
    lines = {entry.driver: try_parse(cells.line_number, entry.text) for entry in named}
    drivers = (
        replace(contract, line=lines.get(name))
        for name in _driver_names(plan, named, extract)
        for contract in plan.contracts.get(name, [Driver(name)])
    )
    return replace(plan, drivers=tuple(drivers), settings=replace(plan.settings, drivers=None))


def _driver_names(plan: Plan, entries: list[Entry], extract: Extract) -> list[str]:
    """The names of the roster's drivers, who are normally the plan's.

    If the plan gives only a number of drivers, the roster's names replace its made-up ones.
    Otherwise a name that the plan lacks is a question.
    """
    in_roster = dict.fromkeys(entry.driver for entry in entries if entry.driver)
    crew = list(plan.shares)
    if in_roster.keys() <= set(crew):
        return crew
    if plan.drivers:
        filled = (entry for entry in entries if entry.text)
        extract.faults += ask_about_strangers(filled, NameMatcher(plan.crew), "roster")
        return crew
    if crew and len(in_roster) > len(crew):
        extract.notes.append(f"The roster has {len(in_roster)} drivers, and the plan {len(crew)}.")
    unused_names = [name for name in crew if name not in in_roster]
    return [*in_roster, *unused_names[: max(0, len(crew) - len(in_roster))]]


def _build_roster(
    plan: Plan, names: list[str], read: Sequence[tuple[Entry, Meaning]]
) -> tuple[Roster, list[Violation]]:
    """Put the duties into a roster. A second duty on a driver's day becomes a violation."""
    length = frame_of(plan).length
    lines: dict[str, list[str | None]] = {name: [None] * length for name in names}
    doubles = []
    for entry, duty in ((entry, meaning.name) for entry, meaning in read if meaning.kind == WORK):
        line, day = lines[entry.driver], (entry.date - plan.settings.start).days
        if line[day] not in (None, duty):
            message = f"has two duties, {line[day]} and {duty}"
            doubles.append(Violation("cover", entry.driver, entry.date, 1, message))
        else:
            line[day] = duty
    return Roster({driver: tuple(line) for driver, line in lines.items()}), doubles
