"""Reading a roster, as rows or as a grid, and fitting it to a plan."""

from dataclasses import dataclass

from roster_core.domain.compliance import Violation
from roster_core.domain.errors import Fault, InputError
from roster_core.domain.fitting import for_roster
from roster_core.domain.frames import frame_of
from roster_core.domain.plan import Plan
from roster_core.domain.roster import Roster
from roster_core.domain.words import listing
from roster_core.files import schema
from roster_core.files.extraction import Extract
from roster_core.files.layout import ReadOptions
from roster_core.files.lone_table import choose_sheet, read_rows
from roster_core.files.roster_grid import Entry, read_grid
from roster_core.files.sheets import Intake
from roster_core.files.sources import Source
from roster_core.files.text import fold

_REST = {"", "r", "off", "rest", "day off", "leave", "sick", "training", "volno", "v"}


@dataclass(frozen=True)
class RosterFile:
    """`plan` is the plan fitted to the roster. `doubles` are second duties on one driver's day."""

    plan: Plan
    roster: Roster
    doubles: tuple[Violation, ...] = ()
    notes: tuple[str, ...] = ()


def read_roster(plan: Plan, path: Source, *, options: ReadOptions | None = None) -> Roster:
    """The current period's roster from a file. Raises InputError."""
    loaded = read_roster_file(plan, path, options or ReadOptions())
    if loaded.doubles:
        raise InputError(Fault(str(double), "roster") for double in loaded.doubles)
    return loaded.roster


def read_roster_file(plan: Plan, source: Source, options: ReadOptions) -> RosterFile:
    intake, extract = Intake(), Extract()
    sheet = choose_sheet(source, schema.ROSTER, options, intake)
    entries = read_grid(sheet, options, extract)
    if entries is None:
        rows = read_rows(sheet, schema.ROSTER, options, extract, optional="duty")
        entries = [
            Entry(n, r["driver"], r["date"], r["duty"]) for n, r in rows if "scenario" not in r
        ]
    names = _driver_names(plan, entries, extract)
    frame = frame_of(plan)
    days, cycle = frame.length, frame.days
    inside = [entry for entry in entries if 0 <= (entry.date - plan.settings.start).days < days]
    span = f"the plan's period, {frame.start} to {frame.last}"
    remedy = "the plan's settings start, and until or weeks, decide that"
    if not inside and not extract.faults:
        extract.faults.append(Fault(f"none of its dates lies in {span}; {remedy}", "roster"))
    if extract.faults:
        raise InputError(dict.fromkeys(extract.faults))
    if outside := sorted({entry.date for entry in entries} - {entry.date for entry in inside}):
        extract.notes.append(f"Skipped {listing(map(str, outside))}: not in {span}.")
    lines, doubles = _lines(plan, names, inside, days)
    first = Roster({driver: tuple(line[:cycle]) for driver, line in lines.items()})
    roster = Roster({driver: tuple(line) for driver, line in lines.items()})
    if all(entry.date < plan.date_of(cycle) for entry in inside) or roster == first.repeated(days):
        if roster != first.repeated(days):
            extract.notes.append("The file holds the first cycle only, which is taken to repeat.")
        roster = first
    else:
        extract.notes.append("The roster does not repeat, so the period is taken as one cycle.")
    return RosterFile(
        for_roster(plan, roster), roster, tuple(doubles), (*intake.notes, *extract.notes)
    )


def _driver_names(plan: Plan, entries: list[Entry], extract: Extract) -> list[str]:
    """The plan's drivers. Where it has only a count, the roster's names take the places."""
    found = {entry.driver: entry.row for entry in reversed(entries)}
    given = list(dict.fromkeys(entry.driver for entry in entries))
    crew = [d.driver for d in plan.crew]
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
    plan: Plan, names: list[str], entries: list[Entry], days: int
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
