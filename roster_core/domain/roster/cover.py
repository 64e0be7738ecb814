"""Who can take an open duty, in which order they are asked, and why the others cannot.

After the rules, the order of cover is: relief drivers; that day's standby drivers who are
on standby at the duty's start; colleagues on a day off or spares, as `cover_first` says; and then
the other of those two. Among equals, a cover that keeps the rules in every scenario comes first,
and then the one that leaves the hours most even.
"""

from dataclasses import dataclass
from datetime import date
from enum import IntEnum

from roster_core.domain.calendar.periods import period_of
from roster_core.domain.formatting import clock, listing
from roster_core.domain.hours.measures import evenness
from roster_core.domain.plan.duties import STANDBY, Duty
from roster_core.domain.plan.plan import Driver, Plan
from roster_core.domain.roster.changed_lines import Line, new_scenario_violations, new_violations
from roster_core.domain.roster.evaluation import evaluate
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rules.compliance import why_off


class Turn(IntEnum):
    """When a driver is asked to cover a duty. The lowest is asked first."""

    RELIEF = 0
    STANDBY = 1
    # Those whom `cover_first` names, and then the others.
    FIRST = 2
    SECOND = 3
    # A driver who reports for standby after the duty's start, or whose standby has ended by then,
    # is asked only if nobody else can.
    OTHER_STANDBY = 4


@dataclass(frozen=True)
class Offer:
    """Whether one driver can take an open duty, and what would follow if they did."""

    driver: str
    # Why the driver cannot take the duty, in words. It is empty if they can, and only then are the
    # other fields filled in.
    obstacle: str
    # The roster's measures if the driver took the duty.
    spread: float = 0.0
    sum_of_squares: float = 0.0
    # Why the driver stands at this place in the order, such as "on standby from 05:00".
    reason: str = ""
    # Whether the driver gives up a standby duty for it, which then stays open.
    leaves_standby: bool = False
    # The rule that this cover would break if a scenario came, in words.
    warning: str = ""
    # How many minutes the driver is above their fair share, before they take the duty.
    distance: float = 0.0


def who_can_cover(plan: Plan, roster: Roster, when: date, name: str) -> list[Offer]:
    """Return an offer from every driver for the duty `name` on a date.

    Drivers who may take it come first, in the order of cover. Those who may not come last.
    """
    vacancy = Vacancy(plan, when, name)
    roster = roster.given(vacancy.day, name, None, vacancy.duty.drivers)
    (report,) = evaluate(plan, roster).periods
    able, unable = [], []
    for entry in plan.crew:
        driver, line = entry.driver, roster.lines[entry.driver]
        if obstacle := vacancy.obstacle(entry, line)[1]:
            unable.append(Offer(driver, obstacle))
            continue
        totals = {**report.totals, driver: report.totals[driver] + vacancy.minutes_gained(line)}
        fair_shares, measures = evenness(totals, vacancy.period.shares)
        turn, reason = vacancy.turn(entry, line)
        offer = Offer(
            driver,
            "",
            measures.spread,
            measures.sum_of_squares,
            reason,
            leaves_standby=vacancy.standby_left(line) is not None,
            warning=vacancy.warning(driver, line),
            distance=report.totals[driver] - fair_shares[driver],
        )
        able.append(((turn, bool(offer.warning), offer.sum_of_squares), offer))
    return [offer for _, offer in sorted(able, key=lambda ranked: ranked[0])] + unable


class Vacancy:
    """An open duty on one date, against which drivers can be checked one at a time."""

    def __init__(self, plan: Plan, when: date, name: str, scenario: str = "") -> None:
        self.plan = plan
        self.period = period_of(plan, scenario)
        self.day = self.period.day_of(when)
        self.duty = self.period.duties[self.day][name]
        fixed = self.period.fixed
        self.pinned = [who for who in plan.shares if fixed.get((who, self.day)) == name]

    def obstacle(self, entry: Driver, line: Line) -> tuple[str, str]:
        """Return the first thing that keeps a driver from the duty, as a category and in words.

        Both are empty if the driver may take it. A rule counts only if taking the duty adds a
        violation to those that the driver's `line` already has.
        """
        driver, day, name = entry.driver, self.day, self.duty.name
        wanted = self.period.fixed.get((driver, day), name)
        if wanted is None:
            return "away", why_off(self.period, (driver, day))
        if recorded := self.period.worked_days.get((driver, day)):
            return "working", f"has already worked {recorded.name}"
        if line[day] is not None and not self.standby_left(line):
            return "working", f"already works {line[day]}"
        if wanted != name or (driver not in self.pinned and len(self.pinned) >= self.duty.drivers):
            return "requests", "a pin stands in the way"
        if lacking := self.duty.requires - entry.qualifications:
            return "qualifications", f"lacks {listing(sorted(lacking))}"
        if reason := self.period.blocked.get((driver, day), {}).get(name):
            return "requests", f"it {reason}"
        broken = new_violations(self.plan, self.period, driver, line, self._taken(line))
        return (broken[0].rule, f"would have {broken[0].message}") if broken else ("", "")

    def standby_left(self, line: Line) -> Duty | None:
        """Return the standby duty that a driver with this line would leave to take the duty."""
        rostered = self.period.duties[self.day].get(line[self.day] or "")
        is_on_standby = rostered is not None and rostered.type == STANDBY
        return rostered if is_on_standby and self.duty.type != STANDBY else None

    def turn(self, entry: Driver, line: Line) -> tuple[Turn, str]:
        """Return the driver's place in the order of cover, and the reason in a few words."""
        if standby := self.standby_left(line):
            if standby.start is None:
                return Turn.STANDBY, "on standby"
            start = standby.start if self.duty.start is None else self.duty.start
            if start < standby.start:
                return Turn.OTHER_STANDBY, f"on standby only from {clock(standby.start)}"
            if standby.end is not None and start >= standby.end:
                return Turn.OTHER_STANDBY, f"on standby only until {clock(standby.end)}"
            return Turn.STANDBY, f"on standby from {clock(standby.start)}"
        if entry.driver in self.plan.relief:
            return Turn.RELIEF, "relief"
        group, reason = ("spares", "spare") if entry.spare else ("colleagues", "day off")
        return Turn.FIRST if group == self.plan.settings.cover_first else Turn.SECOND, reason

    def warning(self, driver: str, line: Line) -> str:
        """Say which rule the driver would break by taking the duty, in each scenario with one."""
        found = new_scenario_violations(self.plan, driver, line, self._taken(line))
        first_by_scenario: dict[str, str] = {}
        for scenario, violation in found:
            first_by_scenario.setdefault(scenario, f"If {scenario} comes: {violation.message}.")
        return " ".join(first_by_scenario.values())

    def minutes_gained(self, line: Line) -> int:
        """Return the minutes that taking the duty adds to a line."""
        standby = self.standby_left(line)
        return self.duty.minutes - (standby.minutes if standby else 0)

    def _taken(self, line: Line) -> Line:
        return (*line[: self.day], self.duty.name, *line[self.day + 1 :])
