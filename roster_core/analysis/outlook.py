"""What becomes of one fixed roster under each scenario."""

from dataclasses import replace
from typing import NamedTuple

from roster_core.domain.evaluation import NEVER, Evaluation, PeriodReport, evaluate
from roster_core.domain.periods import period_of
from roster_core.domain.plan import Plan
from roster_core.domain.result import Result
from roster_core.domain.roster import Roster
from roster_core.solving.options import Budget
from roster_core.solving.solve import solve_within


class Outlook(NamedTuple):
    """In every scenario, `kept` keeps the chosen roster and `evenest` changes it freely."""

    chosen: Result
    kept: Result | None = None
    evenest: Result | None = None


def replay(plan: Plan, roster: Roster) -> Evaluation:
    """The roster under each scenario's times, less the duties that do not run there."""
    upcoming = {}
    for name in plan.probabilities:
        days = period_of(plan, name).duties
        upcoming[name] = Roster(
            {
                driver: tuple(n if n in day else None for n, day in zip(line, days, strict=True))
                for driver, line in roster.lines.items()
            }
        )
    return evaluate(plan, roster, upcoming)


def outlook(plan: Plan, scenario: str, budget: Budget) -> Outlook:
    """The deterministic roster (`scenario` is empty) or one scenario's, and its prospects."""
    bound = {scenario: 1.0} if scenario else {}
    chosen = solve_within(plan, bound, NEVER, budget.part(0.65 if plan.probabilities else 1))
    if not plan.probabilities or chosen.status == "incomplete":
        return Outlook(chosen)
    plan, each = chosen.plan, dict.fromkeys(plan.probabilities, 1.0)
    current = period_of(plan)
    upcoming = period_of(plan, next(iter(each)))
    if (current.bound, current.weekdays) == (upcoming.bound, upcoming.weekdays):
        kept = replace(chosen, evaluation=replay(plan, chosen.roster))
    else:
        # Unchanged, it would leave a driver who is back from leave without work.
        kept = solve_within(plan, each, NEVER, budget.part(0.4), chosen.roster, chosen)
    evenest = solve_within(plan, each, 0, budget, chosen.roster, kept)
    return Outlook(chosen, kept, best_in_each_scenario(evenest, kept))


def best_in_each_scenario(found: Result, rival: Result) -> Result:
    """Both have the same current roster and scenarios, so each scenario can take either's.

    A search that is short of time may spoil one scenario while it improves the sum.
    """

    def rank(report: PeriodReport) -> tuple[float, ...]:
        faults = len(report.violations), len(report.uncovered)
        return *faults, round(report.unevenness, 6), report.changeovers

    periods = (min(pair, key=rank) for pair in zip(found.periods, rival.periods, strict=True))
    return replace(found, evaluation=Evaluation(tuple(periods)))
