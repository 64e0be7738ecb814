"""Who can take an open duty, and why the others cannot."""

from dataclasses import dataclass
from datetime import date

from roster_core.domain.compliance import check_rules
from roster_core.domain.evaluation import evaluate
from roster_core.domain.measures import fair_shares, measure
from roster_core.domain.periods import earlier_duties, period_of
from roster_core.domain.plan import Plan
from roster_core.domain.roster import Roster
from roster_core.domain.rules import Worked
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
    period, day = period_of(plan), (when - plan.settings.start).days
    duty, earlier = period.duties[day][name], earlier_duties(plan)
    roster = roster.given(day, name, None)
    (report,) = evaluate(plan, roster).periods
    shares, offers = [driver.share for driver in plan.crew], []
    pinned = [who for (who, on), slot in period.bound.items() if (on, slot) == (day, name)]

    def breaches(
        driver: str, line: tuple[str | None, ...]
    ) -> dict[tuple[str, date], tuple[int, str]]:
        cells = enumerate(zip(line, period.duties, strict=True))
        worked = [Worked(n, duties[own]) for n, (own, duties) in cells if own and own in duties]
        found, _ = check_rules(plan, {driver: earlier.get(driver, []) + worked}, 0)
        return {(fault.rule, fault.date): (fault.amount, fault.message) for fault in found}

    for entry in plan.crew:
        driver, line = entry.driver, roster.lines[entry.driver]
        if period.bound.get((driver, day), name) is None:
            obstacle = "is on leave" if (driver, day) in period.leave else "must be off"
        elif line[day] is not None:
            obstacle = f"already works {line[day]}"
        elif period.bound.get((driver, day), name) != name or pinned not in ([], [driver]):
            obstacle = "a pin stands in the way"
        elif lacking := duty.requires - entry.qualifications:
            obstacle = f"lacks {listing(sorted(lacking))}"
        else:
            before, after = (
                breaches(driver, line),
                breaches(driver, (*line[:day], name, *line[day + 1 :])),
            )
            obstacle = next(
                (f"would have {new[1]}" for key, new in after.items() if new != before.get(key)), ""
            )
        if obstacle:
            offers.append(Offer(driver, obstacle))
            continue
        totals = [total + duty.minutes * (who == driver) for who, total in report.totals.items()]
        measures = measure(totals, fair_shares(totals, shares))
        offers.append(Offer(driver, "", measures.spread, measures.sum_of_squares))
    return sorted(offers, key=lambda offer: (bool(offer.obstacle), offer.sum_of_squares))
