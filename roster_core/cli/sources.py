"""Reading the plan and the roster that a command names."""

from argparse import Namespace
from typing import NamedTuple

from roster_core.cli.answers import read_options
from roster_core.cli.terminal import say
from roster_core.domain.errors import InputError
from roster_core.domain.plan.plan import Plan
from roster_core.files.reading.plans import Reading, read_upload
from roster_core.files.reading.rosters import RosterFile, read_roster_file
from roster_core.files.schema import DUTIES
from roster_core.files.writing.formats import write_files


class PlanAndRoster(NamedTuple):
    plan: Plan
    # The roster, with the plan adjusted to it.
    loaded: RosterFile
    notes: list[str]
    # Whether no file listed the duties, so that the plan was made from the roster.
    is_alone: bool


def read_plan_files(args: Namespace) -> Reading:
    return _accepted(args, read_upload(args.plan, read_options(args)))


def read_plan_and_notes(args: Namespace) -> tuple[Plan, list[str]]:
    reading = read_plan_files(args)
    return reading.plan_or_error(), list(reading.notes)


def read_plan_and_roster(args: Namespace) -> PlanAndRoster:
    """Read the last file as the roster of the others' plan, or as the source of its duties too."""
    options = read_options(args)
    if args.roster is None:
        return _roster_alone(read_plan_files(args))
    reading = read_upload(args.plan, options, shared_options=True)
    if not reading.tables.get("duties"):
        together = read_upload([*args.plan, args.roster], options)
        if _has_only_other_tables(reading, together) and (together.roster or together.questions):
            return _roster_alone(_accepted(args, together))
    plan = _accepted(args, reading).plan_or_error()
    loaded = read_roster_file(plan, args.roster, options, reading.layouts)
    return PlanAndRoster(plan, loaded, [*reading.notes, *loaded.notes], False)


def _has_only_other_tables(plan_files: Reading, together: Reading) -> bool:
    """Whether every sheet of the plan's files is a known table, and none a list of duties.

    Otherwise it may be a list of duties that was not understood, and its own faults matter.
    """
    known = {layout.sheet.name for layout in together.layouts if layout.table not in (None, DUTIES)}
    return all(found.sheet.name in known for found in plan_files.account.sheets if found.sheet.rows)


def _roster_alone(reading: Reading) -> PlanAndRoster:
    if reading.roster is None:
        raise InputError("this is a plan; name the roster's file after it")
    return PlanAndRoster(reading.plan_or_error(), reading.roster, list(reading.notes), True)


def _accepted(args: Namespace, reading: Reading) -> Reading:
    """Return a sound reading. Of a faulty one the notes are printed, and InputError is raised."""
    if reading.faults:
        say(*(f"Note: {note}" for note in reading.notes), error=True)
        raise InputError((*reading.faults, *reading.account.ways_out))
    # Make the output folder now, so that a bad path fails before a long solve.
    write_files(args.out, {})
    return reading
