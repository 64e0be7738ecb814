"""The depot's commands, tried on a plan and a roster that belong to no depot, such as a draft's.

There is no record here, so a driver's key is their name, and a command takes effect at once.
"""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.actual_times import RecordActual
from roster_core.depot.commands.base import Command, Together
from roster_core.depot.commands.duties import GiveDuty, Move, Pin, Reassign, Swap
from roster_core.depot.commands.scenarios import TakeOnScenario
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import dates_from, long_date
from roster_core.domain.hours.lost_duties import report_absence
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import Request, without_dates
from roster_core.domain.roster.evaluation import cells_changed, evaluate
from roster_core.domain.roster.plan_for_roster import plan_for_roster, with_repeats_unrolled
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rules.compliance import Violation


class Trial(NamedTuple):
    """The roster spells out every date of the period, even where the plan repeats a cycle."""

    plan: Plan
    roster: Roster

    @property
    def unrolled(self) -> Plan:
        """The plan with as many days as the roster has."""
        return with_repeats_unrolled(plan_for_roster(self.plan, self.roster), self.roster)

    def day_of(self, driver: str, when: date) -> int:
        """The date's place in the driver's line. Raises InputError if there is no such cell."""
        day = (when - self.plan.settings.start).days
        if not 0 <= day < len(self.roster.lines.get(driver, ())):
            raise InputError(f"{driver} is not on the roster for {long_date(when)}")
        return day


def tried(trial: Trial, command: Command) -> Trial:
    """The plan and the roster after the command. Raises InputError, with the reason, to refuse."""
    match command:
        case Together(commands):
            for part in commands:
                trial = tried(trial, part)
            return trial
        case ReportAbsence():
            return _with_absence(trial, command)
        case GiveDuty():
            return trial._replace(roster=_with_duty_given(trial, command))
        case Swap(one, other, first, last):
            dates = dates_from(first, last)
            days = {trial.day_of(driver, when) for driver in (one, other) for when in dates}
            return trial._replace(roster=trial.roster.swapped(one, other, days))
        case Reassign():
            return trial._replace(roster=_with_moves(trial, command))
        case Pin():
            return trial._replace(plan=_with_pin(trial, command))
        case RecordActual(rows):
            kept = (row for row in trial.plan.actual if (row.date, row.duty) not in command.places)
            return trial._replace(plan=replace(trial.plan, actual=(*kept, *rows)))
        case TakeOnScenario(scenario, first, None):
            return trial._replace(plan=trial.plan.with_scenario_in_force(scenario, first))
    raise InputError("only a depot can do that; publish the roster first")


def newly_broken(trial: Trial, command: Command) -> list[Violation]:
    """The rules that the command would break, and that are not broken in the same way already."""
    old, new = (
        evaluate(side.unrolled, side.roster).periods[0].violations
        for side in (trial, tried(trial, command))
    )
    return [violation for violation in new if violation not in old]


def reassignment(trial: Trial, wanted: Roster) -> Reassign:
    """The command that turns the trial's roster into another one, such as a repair's."""
    changes = cells_changed(trial.unrolled, trial.roster, wanted)
    return Reassign(
        tuple(Move(cell.driver, cell.date, cell.before, cell.after) for cell in changes)
    )


def _with_absence(trial: Trial, absence: ReportAbsence) -> Trial:
    trial.day_of(absence.driver, absence.first)
    if absence.last < absence.first:
        raise InputError(f"the last day ({absence.last}) is before the first ({absence.first})")
    request = Request(absence.driver, absence.first, absence.kind, absence.last)
    roster, new = report_absence(trial.unrolled, trial.roster, request)
    return Trial(replace(trial.plan, requests=(*trial.plan.requests, *new)), roster)


def _with_duty_given(trial: Trial, command: GiveDuty) -> Roster:
    day = trial.day_of(command.driver, command.date)
    if command.duty is None:
        return trial.roster.with_cell(command.driver, day, None)
    if (duty := period_of(trial.unrolled).duties[day].get(command.duty)) is None:
        raise InputError(f"duty '{command.duty}' does not run on {long_date(command.date)}")
    return trial.roster.given(day, duty.name, command.driver, duty.drivers)


def _with_moves(trial: Trial, command: Reassign) -> Roster:
    lines = {driver: list(line) for driver, line in trial.roster.lines.items()}
    for move in command.moves:
        day = trial.day_of(move.driver, move.date)
        if lines[move.driver][day] != move.before:
            when = long_date(move.date)
            raise InputError(f"the duty of {move.driver} on {when} has changed since")
        lines[move.driver][day] = move.after
    return Roster({driver: tuple(line) for driver, line in lines.items()})


def _with_pin(trial: Trial, pin: Pin) -> Plan:
    """Only a request that fixes this very cell gives way, so a weekly day off stays as it is."""
    day, requests = trial.day_of(pin.driver, pin.date), list[Request]()
    for request in trial.plan.requests:
        fixes_days = request.kind == "pin" or (request.kind == "off" and request.takes_the_day)
        if request.driver == pin.driver and fixes_days and request.dates_within(pin.date, pin.date):
            requests += without_dates(request, pin.date, pin.date)
        else:
            requests.append(request)
    if pin.pinned:
        duty = trial.roster.lines[pin.driver][day]
        requests.append(Request(pin.driver, pin.date, "pin" if duty else "off", duty=duty or ""))
    return replace(trial.plan, requests=tuple(requests))
