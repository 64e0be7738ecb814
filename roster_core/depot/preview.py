"""Trying a command: what it would change and break. Applying it is saving that as an edition."""

import datetime
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from roster_core.depot.commands.base import Command
from roster_core.depot.commands.undo import Undo
from roster_core.depot.planning.faults import Faults, faults_in
from roster_core.depot.planning.views import balances_on, totals_of
from roster_core.depot.record.archive import PeriodTotals
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.editions import Edition, FactChange
from roster_core.depot.record.facts import (
    Cell,
    DriverKey,
    Person,
    PublishedPeriod,
    Shift,
    TableVersion,
    days_after,
)
from roster_core.depot.settling import settled
from roster_core.domain.formatting import count
from roster_core.domain.rules.compliance import Uncovered, Violation


class ChangedCell(NamedTuple):
    """A driver's date with another duty, or with the same duty at other times."""

    driver: DriverKey
    date: datetime.date
    before: Shift | None
    after: Shift | None

    @property
    def is_retimed(self) -> bool:
        return bool(self.before and self.after and self.before.name == self.after.name)


class Shortfall(NamedTuple):
    """A driver's balance, in minutes, at the end of a published period."""

    driver: DriverKey
    period: PublishedPeriod
    balance: int


def changed_cells(changes: list[FactChange]) -> tuple[ChangedCell, ...]:
    """The cells that differ once these changes are made in turn, by date and driver.

    Joining two drivers moves cells from one key to the other, which changes nobody's duty.
    """
    people = (side for change in changes for side in change if isinstance(side, Person))
    joined_to = {person.key: person.joined_to for person in people if person.joined_to}
    before: dict[tuple[datetime.date, DriverKey], Shift | None] = {}
    after: dict[tuple[datetime.date, DriverKey], Shift | None] = {}
    for change in changes:
        if isinstance(cell := change.fact, Cell):
            old, new = (side.shift if isinstance(side, Cell) else None for side in change)
            before.setdefault((cell.date, cell.driver), old)
            after[cell.date, cell.driver] = new
    was, now = (
        {(when, joined_to.get(key, key)): shift for (when, key), shift in side.items() if shift}
        for side in (before, after)
    )
    cells = (
        ChangedCell(key, when, was.get((when, key)), now.get((when, key)))
        for when, key in sorted({*was, *now})
    )
    return tuple(cell for cell in cells if cell.before != cell.after)


@dataclass(frozen=True, eq=False)
class Preview:
    """A command tried on a depot. `before` is untouched, and nobody else sees `after`."""

    command: Command
    before: Depot
    after: Depot

    @property
    def changes_nothing(self) -> bool:
        return not self.after.pending

    @cached_property
    def cells(self) -> tuple[ChangedCell, ...]:
        return changed_cells(list(self.after.pending))

    @property
    def broken(self) -> list[Violation]:
        """The rules that would break, and are not broken in the same way already."""
        old, new = self._faults
        known = {_without_name(*violation) for violation in old.violations}
        return [found for key, found in new.violations if _without_name(key, found) not in known]

    @property
    def opened(self) -> list[Uncovered]:
        """The duties that would be left open, and are not open already."""
        old, new = self._faults
        return list((Counter(new.open_duties) - Counter(old.open_duties)).elements())

    @cached_property
    def _faults(self) -> tuple[Faults, Faults]:
        return self._faults_in(self.before), self._faults_in(self.after)

    def _faults_in(self, depot: Depot) -> Faults:
        """A run or a week that loses a duty may now end in the period beside the changed one."""
        periods = set(depot.periods_reached_by(self.after.pending))
        for when in {cell.date for cell in self.cells}:
            periods.update(depot.periods_between(days_after(when, -6), days_after(when, 6)))
        return faults_in(depot, sorted(periods, key=lambda period: period.first))

    @cached_property
    def shortfalls(self) -> list[Shortfall]:
        """Those who get a larger share of a published period, such as newcomers, and fall behind.

        The roster was made without that share, so it has no duties for it.
        """
        facts = (change.fact for change in self.after.pending)
        edited = {f.subject for f in facts if isinstance(f, TableVersion) and f.table == "drivers"}
        found = []
        for period in self.before.periods_reached_by(self.after.pending) if edited else ():
            if period not in self.after.periods:
                continue
            old, new = totals_of(self.before, period), totals_of(self.after, period)
            balances = balances_on(self.after, days_after(period.last, 1)).minutes
            for key in sorted(edited & new.keys()):
                share, minutes = (old[key].share, old[key].worked) if key in old else (0, 0)
                has_no_more_work = new[key].worked <= minutes
                if round(new[key].share - share, 9) > 0 and has_no_more_work and balances[key] < 0:
                    found.append(Shortfall(key, period, balances[key]))
        return found

    @property
    def needs_confirming(self) -> bool:
        """Whether drivers would notice it, or it does harm."""
        return bool(self.cells or self.broken or self.opened or self.shortfalls)

    def does_the_same_as(self, other: "Preview") -> bool:
        """Whether a manager who agreed to `other`, on an older edition, has agreed to this."""
        no_worse = set(self.broken) <= set(other.broken) and set(self.opened) <= set(other.opened)
        return self.cells == other.cells and no_worse

    @property
    def totals(self) -> dict[PublishedPeriod, PeriodTotals]:
        """The totals of the periods that it reaches, for the store's cache."""
        reached = self.after.periods_reached_by(self.after.pending)
        return {period: totals_of(self.after, period) for period in reached}

    @property
    def reason(self) -> str:
        # The cells of a period that is published for the first time are no changes.
        known = (c for c in self.cells if self.before.periods_between(c.date, c.date))
        moved = sum(not cell.is_retimed for cell in known)
        what = self.command.describe(self.before)
        return f"{what}; {count(moved, 'changed cell')}" if moved else what

    def edition(self, made: datetime.datetime, author: str = "") -> Edition:
        undoes = self.command.edition if isinstance(self.command, Undo) else None
        number = self.before.edition + 1
        return Edition(number, made, author, self.reason, self.after.pending, undoes)


def _without_name(key: DriverKey, violation: Violation) -> tuple[object, ...]:
    """So that renaming a driver does not make their old faults look new."""
    return key, violation.rule, violation.date, violation.amount


def preview(depot: Depot, command: Command) -> Preview:
    """Raises InputError, with the reason, if the depot refuses the command."""
    after = settled(depot, command.carry_out(depot), is_undoing=isinstance(command, Undo))
    return Preview(command, depot, after)
