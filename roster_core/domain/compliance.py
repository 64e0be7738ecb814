"""Whether a roster covers its duties, honours requests and keeps the rules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from roster_core.domain.periods import Period
from roster_core.domain.plan import Plan
from roster_core.domain.roster import Roster
from roster_core.domain.rules import Worked
from roster_core.domain.words import listing, long_date

MET, BROKEN, NOT_CHECKED = "met", "broken", "not checked"


@dataclass(frozen=True)
class Violation:
    """`amount` is how far the limit is missed, in the rule's minutes or days."""

    rule: str
    driver: str
    date: date
    amount: int
    message: str

    def __str__(self) -> str:
        return f"{self.driver}, {long_date(self.date)}: {self.message}"


class Uncovered(NamedTuple):
    date: date
    duty: str


def check_cover(
    plan: Plan, period: Period, roster: Roster
) -> tuple[list[Violation], list[Uncovered]]:
    violations, uncovered = [], []
    qualifications = {entry.driver: entry.qualifications for entry in plan.crew}
    for day, duties in enumerate(period.duties):
        cells = {driver: line[day] for driver, line in roster.lines.items()}
        holders = defaultdict(list)
        for driver, name in cells.items():
            if name is not None:
                holders[name].append(driver)
        faults = list(_cell_faults(period, day, cells, holders, qualifications))
        for repeat in range(period.repeats):
            when = period.date_of(day, repeat)
            violations += [Violation(rule, who, when, 1, text) for rule, who, text in faults]
            uncovered += [Uncovered(when, name) for name in duties if name not in holders]
    return violations, sorted(uncovered, key=lambda entry: entry.date)


def _cell_faults(
    period: Period,
    day: int,
    cells: Mapping[str, str | None],
    holders: Mapping[str, list[str]],
    qualifications: Mapping[str, frozenset[str]],
) -> Iterator[tuple[str, str, str]]:
    for driver, name in cells.items():
        wanted = period.bound.get((driver, day), name)
        # A pinned duty that nobody works is reported once, as uncovered.
        if name != wanted and (name is not None or wanted in holders):
            bound = f"is pinned to {wanted}" if wanted else "must be off"
            yield "requests", driver, f"{bound}, but has {name or 'the day off'}"
        if name is None:
            continue
        duty = period.duties[day].get(name)
        if duty is None:
            yield "cover", driver, f"{name} does not run on that day"
            continue
        if holders[name][0] != driver:
            yield "cover", driver, f"{name} is also given to {holders[name][0]}"
        if not duty.requires <= qualifications[driver]:
            lacking = listing(sorted(duty.requires - qualifications[driver]))
            yield "qualifications", driver, f"{name} requires {lacking}"


def check_rules(
    plan: Plan, timelines: Mapping[str, Sequence[Worked]], first_day: int
) -> tuple[list[Violation], dict[str, str]]:
    """The breaches from `first_day` on, and the state of each rule in force."""
    violations, states = [], {}
    weeks = plan.settings.week_counting
    duties = {entry.duty for worked in timelines.values() for entry in worked}
    for rule, limit in plan.settings.active_rules:
        lacking = {duty for duty in duties if getattr(duty, rule.needs) is None}
        found = [
            Violation(rule.setting, driver, plan.date_of(breach.day), breach.amount, breach.message)
            for driver, worked in timelines.items()
            for breach in rule.breaches(
                [entry for entry in worked if entry.duty not in lacking] if lacking else worked,
                limit,
                weeks,
            )
            if breach.day >= first_day
        ]
        violations += found
        states[rule.setting] = BROKEN if found else NOT_CHECKED if lacking else MET
    return violations, states
