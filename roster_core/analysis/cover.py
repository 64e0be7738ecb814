"""Who can take an open duty, and why the others cannot."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from roster_core.domain.compliance import Violation, check_rules
from roster_core.domain.evaluation import evaluate
from roster_core.domain.measures import fair_shares, measure
from roster_core.domain.periods import earlier_duties, period_of
from roster_core.domain.plan import Driver, Plan
from roster_core.domain.roster import Roster
from roster_core.domain.words import listing


@dataclass(frozen=True)
class Offer:
    """`obstacle` is empty if the driver may take the duty; the measures are those after it."""

    driver: str
    obstacle: str
    spread: float = 0.0
    sum_of_squares: float = 0.0


def who_can_cover(plan: Plan, roster: Roster, when: date, name: str) -> list[Offer]:
    """Those who may take it, the evenest first, and then the others. The cycle must not repeat."""
    vacancy = _Vacancy(plan, when, name)
    roster = roster.given(vacancy.day, name, None)
    (report,) = evaluate(plan, roster).periods
    shares = [driver.share for driver in plan.crew]
    offers = []
    for place, entry in enumerate(plan.crew):
        if obstacle := vacancy.obstacle(entry, roster.lines[entry.driver]):
            offers.append(Offer(entry.driver, obstacle))
            continue
        totals = list(report.totals.values())
        totals[place] += vacancy.duty.minutes
        measures = measure(totals, fair_shares(totals, shares))
        offers.append(Offer(entry.driver, "", measures.spread, measures.sum_of_squares))
    return sorted(offers, key=lambda offer: (bool(offer.obstacle), offer.sum_of_squares))


class _Vacancy:
    def __init__(self, plan: Plan, when: date, name: str) -> None:
        self.plan = plan
        self.period = period_of(plan)
        self.earlier = earlier_duties(plan)
        self.day = self.period.day_of(when)
        self.duty = self.period.duties[self.day][name]
        bound = self.period.bound.items()
        self.pinned = [who for (who, day), own in bound if (day, own) == (self.day, name)]

    def obstacle(self, entry: Driver, line: Sequence[str | None]) -> str:
        """Why the driver may not take it; empty if they may."""
        driver, day, name = entry.driver, self.day, self.duty.name
        wanted = self.period.bound.get((driver, day), name)
        if wanted is None:
            return "is on leave" if (driver, day) in self.period.leave else "must be off"
        if line[day] is not None:
            return f"already works {line[day]}"
        if wanted != name or self.pinned not in ([], [driver]):
            return "a pin stands in the way"
        if lacking := self.duty.requires - entry.qualifications:
            return f"lacks {listing(sorted(lacking))}"
        before = self._breaches(driver, line)
        after = self._breaches(driver, (*line[:day], name, *line[day + 1 :]))
        return next((f"would have {new.message}" for new in after if new not in before), "")

    def _breaches(self, driver: str, line: Sequence[str | None]) -> list[Violation]:
        worked = self.earlier.get(driver, []) + self.period.worked(line)
        return check_rules(self.plan, {driver: worked}, 0)[0]
