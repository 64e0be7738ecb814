"""The fewest drivers that suffice, for a plan that names none."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import NamedTuple

from roster_core.domain.plan import Plan
from roster_core.domain.validation import MOST_DRIVERS
from roster_core.domain.words import count
from roster_core.solving.arrays import Ints
from roster_core.solving.building import build_problem
from roster_core.solving.engines import Attempt
from roster_core.solving.options import Budget
from roster_core.solving.problem import Problem
from roster_core.solving.shortage import shortages


class Staffed(NamedTuple):
    plan: Plan
    notice: str = ""
    start: Ints | None = None


def staff(plan: Plan, scenarios: Mapping[str, float], budget: Budget) -> Staffed:
    """The plan with a number of drivers, and lines that show the number to suffice."""
    if plan.crew:
        return Staffed(plan)
    budget.report("Counting the drivers needed")
    probe = build_problem(plan.with_drivers(1), scenarios)
    busiest = max(1, *(len(day) for period in probe.periods for day in period.duties))

    def with_drivers(number: int) -> Problem:
        return build_problem(plan.with_drivers(number), scenarios)

    # Past one driver for each duty of a fortnight, more drivers mend nothing.
    most = min(MOST_DRIVERS, 14 * busiest)
    high = busiest
    while shortages(with_drivers(high)):
        if high >= most:
            return Staffed(plan.with_drivers(busiest))
        high = min(most, high + max(1, high // 2))
    least = number = busiest + bisect_left(
        range(busiest, high), True, key=lambda n: not shortages(with_drivers(n))
    )
    lines, step = None, 1
    while number < most and budget.left:
        lines, impossible = _try(with_drivers(number), budget.part(0.3))
        if lines is not None:
            break
        least = number + 1 if impossible else least
        # Failures in a row lengthen the stride, so that a large depot gets there in time.
        number, step = min(most, number + step), step if impossible else step + 1 + number // 200
    if lines is None and not budget.left:
        number += number // 10
    notice = f"The plan names no drivers, so it has {count(number, 'driver')}: the fewest that "
    notice += (
        "suffice." if number == least else f"were found to suffice. Fewer than {least} cannot."
    )
    return Staffed(plan.with_drivers(number), notice, lines)


def _try(problem: Problem, budget: Budget) -> tuple[Ints | None, bool]:
    """Complete lines if any are found, and whether it is proved that there are none."""
    attempt = Attempt(problem)
    attempt.find_any(budget)
    return attempt.lines if attempt.complete else None, attempt.impossible
