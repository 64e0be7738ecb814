"""Asking the engines to repair a depot's roster. The answer is a command, and changes nothing."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from roster_core.analysis.repair import repair
from roster_core.depot.commands.base import Command, Together
from roster_core.depot.commands.duties import Move, Reassign
from roster_core.depot.planning.days import minutes_into
from roster_core.depot.planning.versions import settings_between
from roster_core.depot.planning.views import View, dates_seen, rows_between, totals_of, view_of
from roster_core.depot.preview import ChangedCell, preview
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import DriverKey, days_after
from roster_core.domain.plan.duties import STANDBY
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import Request
from roster_core.domain.roster.evaluation import cells_changed
from roster_core.domain.roster.roster import Roster
from roster_core.solving.options import Watcher


@dataclass(frozen=True)
class RepairQuestion:
    """Repair from `first` on, in each published period up to the one that holds `last`.

    A `cause`, such as a sick call, is tried first, and is one edition with its cover. With
    `most_changes`, the roster is also made more even. The drivers who are `passed_over` take no
    further duty on `first`.
    """

    first: date
    last: date
    cause: Command | None = None
    most_changes: int | None = None
    passed_over: frozenset[DriverKey] = frozenset()


class Proposal(NamedTuple):
    """`notes` say why a duty stays open or more cells change, and warn of scenarios."""

    command: Command
    notes: tuple[str, ...]
    moves: tuple[Move, ...]

    @property
    def takers(self) -> dict[tuple[date, str], list[DriverKey]]:
        """The drivers who are newly given each duty, by its date and name."""
        takers = defaultdict[tuple[date, str], list[DriverKey]](list)
        for move in self.moves:
            if move.after:
                takers[move.date, move.after].append(move.driver)
        return dict(takers)


def local_time(depot: Depot, now: datetime) -> datetime:
    """What the depot's clocks read at a moment. With no time zone, they are the server's."""
    zone = settings_between(depot, now.date(), now.date()).time_zone
    return now.astimezone(ZoneInfo(zone) if zone else None).replace(tzinfo=None)


def for_worker(depot: Depot, question: RepairQuestion) -> Depot:
    """As much of the depot as the question needs, so that it can be sent to another process."""
    for period in depot.periods_between(date.min, question.last):
        totals_of(depot, period)
    # A cause reaches a week beyond its dates, and a scenario any later period.
    reached = depot.periods_between(days_after(question.first, -7), date.max)
    if not reached:
        return depot.excerpt(question.first, question.last)
    first, last = reached[0].first, reached[-1].last
    rows, _ = rows_between(depot, first, reached[0].last)
    return depot.excerpt(*dates_seen(depot, rows, first, last))


def propose_repair(
    depot: Depot,
    question: RepairQuestion,
    now: datetime,
    seconds: float,
    watcher: Watcher | None = None,
) -> Proposal:
    """`now` is the depot's `local_time`. No duty that has begun by then is moved."""
    commands: list[Command] = [question.cause] if question.cause else []
    start, notes = max(question.first, now.date()), list[str]()
    tried = preview(depot, Together(tuple(commands)))
    depot, lost = tried.after, [cell for cell in tried.cells if cell.date >= start]
    periods = depot.periods_between(start, max(start, question.last))
    if question.first < start:
        notes.append("Days that have passed are left as they are. Give their duties by hand.")
    moves: list[Move] = []
    for period in periods:
        view = view_of(depot, period.first, period.last)
        result = repair(
            _with_fixed_cells(view, now, question.first, question.passed_over),
            _with_lost_standby(view, lost),
            max(start, period.first),
            most_changes=question.most_changes,
            seconds=seconds / len(periods),
            watcher=watcher,
        )
        in_period = tuple(
            Move(view.keys[change.driver], change.date, change.before, change.after)
            for change in cells_changed(view.plan, view.roster, result.roster)
        )
        # The next period is repaired beside this one's new duties.
        depot = preview(depot, Reassign(in_period)).after if period != periods[-1] else depot
        moves += in_period
        notes += [n for n in (*result.reasons, *result.notices) if n not in view.checked.notices]
    if moves:
        reason = "covered" if question.cause else "repaired"
        commands.append(Reassign(tuple(moves), "improved" if question.most_changes else reason))
    return Proposal(Together(tuple(commands)), tuple(dict.fromkeys(notes)), tuple(moves))


def _with_lost_standby(view: View, changed: Iterable[ChangedCell]) -> Roster:
    """The roster with the absent drivers still on their standby duties.

    A repair refills such a duty, as it does in files. It leaves one that is open already, since
    that driver has gone to cover.
    """
    roster = view.roster
    for driver, when, before, _ in changed:
        cell = view.cells.get((driver, when))
        if cell and cell.lost_to_absence and before and before.type == STANDBY:
            roster = roster.with_cell(view.names[driver], view.day_of(when), before.name)
    return roster


def _with_fixed_cells(
    view: View, now: datetime, first: date, passed_over: Collection[DriverKey]
) -> Plan:
    """The plan with pins on the duties that have begun today, and on those who were passed over.

    A driver on standby is waiting for just such a call, until their standby ends.
    """
    fixed = {(key, first) for key in passed_over if key in view.names}
    minute = minutes_into(now.date(), now)
    for (key, when), cell in view.cells.items():
        if when == now.date() and (shift := cell.shift):
            free_until = shift.end if shift.type == STANDBY else shift.start
            # With no clock times, a duty of today may have begun.
            if minute >= (free_until or 0) and (shift.type != STANDBY or shift.end is not None):
                fixed.add((key, when))
    requests = []
    for key, when in sorted(fixed):
        name, day = view.names[key], view.day_of(when)
        if view.first <= when <= view.last and (name, day) not in view.calendar.fixed:
            duty = view.roster.lines[name][day]
            requests.append(Request(name, when, "pin" if duty else "off", duty=duty or ""))
    return replace(view.plan, requests=(*view.plan.requests, *requests)) if requests else view.plan
