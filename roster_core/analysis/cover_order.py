"""The order of cover in a repair: the hand-overs that are settled before and after the search.

The search knows the rules, relief drivers, `cover_first`, changed cells and even hours. Standby
drivers and the scenarios concern single hand-overs, so one assignment for each day settles them.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from heapq import nlargest
from typing import NamedTuple

import numpy as np

from roster_core.domain.calendar.periods import period_of
from roster_core.domain.plan.duties import STANDBY
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.changed_lines import (
    Line,
    ScenarioViolation,
    new_scenario_violations,
    new_violations,
)
from roster_core.domain.roster.cover import Turn, Vacancy
from roster_core.domain.roster.evaluation import evaluate
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rules.compliance import Uncovered
from roster_core.solving.options import Budget

# The costs in a day's assignment. Each outweighs all that follow it; the last is in minutes².
NO_COVER, LATER_TURN, WARNING = 1e17, 1e14, 1e11

# A day's hand-overs are weighed against every free driver, so only this many are reconsidered.
MOST_RECONSIDERED = 6


class FirstCover(NamedTuple):
    """A roster in which standby drivers have taken the open duties that are theirs."""

    roster: Roster
    # The standby duties whose drivers cover, now or since an earlier repair. Nobody loses a day off
    # to fill them.
    left_open: tuple[Uncovered, ...]


class CoverOrder:
    """Applies the order of cover to one published roster, from `first_day` on."""

    def __init__(self, plan: Plan, published: Roster, first_day: int) -> None:
        self.plan, self.published = plan, published
        self.period = period_of(plan).left_to_roster
        self.days = range(first_day, self.period.days)
        self.crew = {entry.driver: entry for entry in plan.crew}
        # Checking the rules is slow, and the searches for a safer chain leave most lines alone.
        self._is_able, self._is_at_risk = cache(self._check_ability), cache(self._check_risk)

    def first_cover(self) -> FirstCover:
        """Hand open duties to standby drivers, and to spares if they are asked first.

        Relief drivers come before both, but the search places them better. They are only tried out
        here, to see which duties are left for the others.
        """
        spares_first = self.plan.settings.cover_first == "spares"
        spares = [name for name, entry in self.crew.items() if entry.spare and spares_first]
        has_standby = any(row.type.casefold() == STANDBY for row in self.plan.duties)
        roster = trial = self.published
        left_open: list[Uncovered] = []
        for day in self.days if has_standby or spares else ():
            unable = self._unable_to_work(day)
            trial = _without_duties(trial, day, unable)
            open_duties = [n for n in self._open(trial, day) if not self.is_standby(day, n)]
            standby = [
                name for name, line in trial.lines.items() if self.is_standby(day, line[day])
            ]
            relief = [name for name in self.crew if name in self.plan.relief]
            asked = dict.fromkeys([*relief, *standby, *spares])
            takers = self._assign(trial, day, open_duties, asked, Turn.FIRST, weigh_relief=False)
            used = self._used_earlier(day)
            for driver, name in takers.items():
                rostered, trial = trial.lines[driver][day], trial.with_cell(driver, day, name)
                if rostered or driver not in self.plan.relief:
                    losers = [other for other in unable if roster.lines[other][day] == name]
                    roster = _without_duties(roster, day, losers[:1]).with_cell(driver, day, name)
                    used += [rostered] if rostered else []
            # Relief drivers who are still free fill such duties, as they would any other.
            refills = self._assign(trial, day, used, relief, Turn.RELIEF, weigh_relief=False)
            for driver, name in refills.items():
                trial = trial.with_cell(driver, day, name)
                used.remove(name)
            left_open += [Uncovered(self.period.date_of(day), name) for name in used]
        return FirstCover(roster, tuple(left_open))

    def improved(self, repaired: Roster, budget: Budget) -> Roster:
        """Hand the duties of drivers who were called in to others who come before them.

        Those are standby drivers, where the search itself has opened a duty, and equals who keep
        the rules in every scenario. No more cells change than before.
        """
        for day in self.days:
            if budget.left:
                repaired = self._improved_day(self._without_refills(repaired, day), day)
        return repaired

    def scenario_violations(self, repaired: Roster) -> list[ScenarioViolation]:
        """The rules that the changes would break if a scenario came."""
        return [
            found
            for driver, line in repaired.lines.items()
            if line != self.published.lines[driver]
            for found in new_scenario_violations(
                self.plan, driver, self.published.lines[driver], line
            )
        ]

    def _improved_day(self, repaired: Roster, day: int) -> Roster:
        # Drivers who were off or on standby, and either still are or now have another duty.
        takers, waiting = dict[str, str](), []
        for driver, line in repaired.lines.items():
            rostered = self.published.lines[driver][day]
            if rostered is None or self.is_standby(day, rostered):
                if line[day] == rostered:
                    waiting.append(driver)
                elif (name := line[day]) and not (rostered and self.is_standby(day, name)):
                    takers[driver] = name
        if len(takers) > MOST_RECONSIDERED:
            takers = self._least_suited(repaired, day, takers)
        cleared = self._as_published(repaired, day, takers)
        present = self._rank(cleared, day, takers)
        if not present[1]:
            # With no scenario at stake, only a standby driver can come before those called in.
            waiting = [driver for driver in waiting if cleared.lines[driver][day]]
        if not (takers and waiting):
            return repaired
        last_turn = max(self._turn(cleared, day, *taken) for taken in takers.items())
        others = self._assign(cleared, day, list(takers.values()), [*takers, *waiting], last_turn)
        if len(others) < len(takers) or self._rank(cleared, day, others) >= present:
            return repaired
        better = cleared
        for driver, name in others.items():
            better = better.with_cell(driver, day, name)
        return repaired if self._breaks_a_rule(repaired, better, takers) else better

    def _least_suited(self, repaired: Roster, day: int, takers: dict[str, str]) -> dict[str, str]:
        """The few takers most worth replacing: those at risk in a scenario, then the last asked."""
        cleared = self._as_published(repaired, day, takers)

        def drawbacks(driver: str) -> tuple[int, int]:
            turn, warnings = self._rank(cleared, day, {driver: takers[driver]})
            return warnings, turn

        return {driver: takers[driver] for driver in nlargest(MOST_RECONSIDERED, takers, drawbacks)}

    def _without_refills(self, repaired: Roster, day: int) -> Roster:
        """Give back each day off that was taken to fill a standby duty whose driver now covers."""
        for driver, line in self.published.lines.items():
            name = repaired.lines[driver][day]
            if not (name and name != line[day] and self.is_standby(day, line[day])):
                continue
            if self._turn(self.published, day, driver, name) != Turn.STANDBY:
                continue
            called_in = [
                other
                for other, other_line in repaired.lines.items()
                if other_line[day] == line[day] and self.published.lines[other][day] is None
                if other not in self.plan.relief and (other, day) not in self.period.fixed
            ]
            rested = _without_duties(repaired, day, called_in[:1])
            if not self._breaks_a_rule(repaired, rested, called_in[:1]):
                repaired = rested
        return repaired

    def _assign(
        self,
        roster: Roster,
        day: int,
        duties: Sequence[str],
        drivers: Iterable[str],
        last_turn: Turn,
        weigh_relief: bool = True,
    ) -> dict[str, str]:
        """Give as many of a day's open duties as possible to these drivers, in the order of cover.

        Returns each taker's duty. A duty is listed once for each driver that it lacks, and nobody
        whose turn comes after `last_turn` is asked. Without `weigh_relief`, any relief driver is as
        good as another, which saves time where they are only tried out.
        """
        if not (duties and (drivers := list(drivers))):
            return {}
        # SciPy is slow to import, and most commands never come here.
        from scipy.optimize import linear_sum_assignment

        costs = {
            name: self._costs(
                self._vacancy(day, name), roster, drivers, last_turn, weigh_relief, len(duties)
            )
            for name in dict.fromkeys(duties)
        }
        table = np.array([costs[name] for name in duties])
        rows, columns = linear_sum_assignment(table)
        return {
            drivers[column]: duties[row]
            for row, column in zip(rows.tolist(), columns.tolist(), strict=True)
            if table[row, column] < NO_COVER
        }

    def _costs(
        self,
        vacancy: Vacancy,
        roster: Roster,
        drivers: Sequence[str],
        last_turn: Turn,
        weigh_relief: bool,
        open_places: int,
    ) -> list[float]:
        """Each driver's cost for one duty, or NO_COVER if they cannot take it or are not needed.

        An assignment of `open_places` duties gives each to one of that many cheapest drivers.
        Checking the rules is slow and can only raise a cost, so the rest are never checked.
        """
        least: dict[str, float] = {}
        for driver in drivers:
            line = roster.lines[driver]
            turn = vacancy.turn(self.crew[driver], line)[0]
            if turn == Turn.RELIEF and not weigh_relief:
                least[driver] = 0.0
            elif turn <= last_turn:
                least[driver] = LATER_TURN * turn + self._added_unevenness(vacancy, driver, line)
        costs: dict[str, float] = {}
        for driver in sorted(least, key=least.__getitem__):
            if sum(cost < least[driver] for cost in costs.values()) >= open_places:
                break
            line = roster.lines[driver]
            if self._is_able(vacancy.day, vacancy.duty.name, driver, line):
                is_weighed = weigh_relief or vacancy.turn(self.crew[driver], line)[0] != Turn.RELIEF
                is_at_risk = is_weighed and self._is_at_risk(
                    vacancy.day, vacancy.duty.name, driver, line
                )
                costs[driver] = least[driver] + (WARNING if is_at_risk else 0.0)
        return [costs.get(driver, NO_COVER) for driver in drivers]

    def _check_ability(self, day: int, name: str, driver: str, line: Line) -> bool:
        return not self._vacancy(day, name).obstacle(self.crew[driver], line)[0]

    def _check_risk(self, day: int, name: str, driver: str, line: Line) -> bool:
        """Whether taking the duty would break a rule in a scenario."""
        return bool(self._vacancy(day, name).warning(driver, line))

    def _added_unevenness(self, vacancy: Vacancy, driver: str, line: Line) -> float:
        """How much taking a duty adds to the square of a driver's distance from the fair share."""
        if not self.period.shares[driver]:
            return 0.0
        distance, published = self._distances[driver], self.published.lines[driver]
        if line != published:
            distance += self._minutes(driver, line) - self._minutes(driver, published)
        return (distance + vacancy.minutes_gained(line)) ** 2 - distance**2

    def _turn(self, roster: Roster, day: int, driver: str, name: str) -> Turn:
        return self._vacancy(day, name).turn(self.crew[driver], roster.lines[driver])[0]

    def _rank(self, roster: Roster, day: int, takers: Mapping[str, str]) -> tuple[int, int]:
        """The sum of the takers' turns, and how many of them would break a rule in a scenario."""
        turns = warnings = 0
        for driver, name in takers.items():
            vacancy, line = self._vacancy(day, name), roster.lines[driver]
            turns += vacancy.turn(self.crew[driver], line)[0]
            warnings += self._is_at_risk(day, name, driver, line)
        return turns, warnings

    @cached_property
    def _distances(self) -> Mapping[str, float]:
        return evaluate(self.plan, self.published).periods[0].distances

    def _minutes(self, driver: str, line: Line) -> int:
        return sum(duty.minutes for duty in self.period.work_of(driver, line) if duty)

    def _used_earlier(self, day: int) -> list[str]:
        """The standby duties that are already open because their drivers cover an absence.

        A roster does not say why a duty is open. A duty that it never gives to anyone is new, and
        is filled like any other unless somebody is sick.
        """
        fixed = [self.period.fixed.get((driver, day), "") for driver in self.crew]
        is_anyone_sick = any(self.period.away.get((driver, day)) == "sick" for driver in self.crew)
        return [
            name
            for name in self._open(self.published, day)
            if self.is_standby(day, name) and None in fixed and name not in fixed
            if is_anyone_sick or any(name in line for line in self.published.lines.values())
        ]

    def _unable_to_work(self, day: int) -> list[str]:
        """The drivers whom a request or a missing qualification keeps from their published duty."""
        period = self.period
        return [
            driver
            for driver, line in self.published.lines.items()
            if (duty := period.duties[day].get(line[day] or ""))
            if period.fixed.get((driver, day), duty.name) != duty.name
            or duty.name in period.blocked.get((driver, day), ())
            or not duty.requires <= self.crew[driver].qualifications
        ]

    def _open(self, roster: Roster, day: int) -> list[str]:
        """A day's duties, once for each driver that they lack."""
        needed = Counter({name: duty.drivers for name, duty in self.period.duties[day].items()})
        lines = period_of(self.plan).without_recorded(roster).lines.values()
        return list((needed - Counter(line[day] or "" for line in lines)).elements())

    def _breaks_a_rule(self, before: Roster, after: Roster, drivers: Iterable[str]) -> bool:
        return any(
            new_violations(self.plan, self.period, name, before.lines[name], after.lines[name])
            for name in drivers
        )

    def _as_published(self, roster: Roster, day: int, drivers: Iterable[str]) -> Roster:
        for driver in drivers:
            roster = roster.with_cell(driver, day, self.published.lines[driver][day])
        return roster

    def is_standby(self, day: int, name: str | None) -> bool:
        duty = self.period.duties[day].get(name or "")
        return duty is not None and duty.type == STANDBY

    def _vacancy(self, day: int, name: str) -> Vacancy:
        return Vacancy(self.plan, self.period.date_of(day), name)


def _without_duties(roster: Roster, day: int, drivers: Iterable[str]) -> Roster:
    for driver in drivers:
        roster = roster.with_cell(driver, day, None)
    return roster
