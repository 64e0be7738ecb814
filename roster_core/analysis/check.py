"""Judging a roster that Turnus did not make."""

from collections.abc import Sequence
from dataclasses import replace

from roster_core.domain.compliance import Violation
from roster_core.domain.evaluation import NEVER, Evaluation, evaluate
from roster_core.domain.notices import plan_notices
from roster_core.domain.plan import Plan
from roster_core.domain.result import Result
from roster_core.domain.roster import Roster


def check(plan: Plan, roster: Roster, also: Sequence[Violation] = ()) -> Result:
    """The current period as it stands. `also` adds faults that a roster cannot hold."""
    plan = plan.for_roster(roster)
    (report,) = evaluate(plan, roster).periods
    report = replace(report, violations=(*also, *report.violations))
    return Result(
        plan=plan,
        evaluation=Evaluation((report,)),
        price=NEVER,
        status="feasible" if report.sound else "incomplete",
        lower_bound=0.0,
        engine="evaluator",
        seconds=0.0,
        notices=tuple(plan_notices(plan)),
    )
