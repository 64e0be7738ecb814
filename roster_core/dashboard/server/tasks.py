"""The functions that pages run in a worker.

Each ends with the same two arguments: the seconds allowed, and `tell`, which sends progress to the
page and returns True once the solve should stop.
"""

from collections.abc import Callable, Sequence
from datetime import date, datetime

from roster_core.analysis.comparing import compare, search_the_rest
from roster_core.analysis.comparison import Comparison, Finding, Purpose
from roster_core.analysis.pruning import pruned
from roster_core.analysis.repair import repair
from roster_core.analysis.standby.advice import Advice, trace_curve
from roster_core.analysis.standby.duties import with_standby
from roster_core.analysis.standby.trial import Staffing, Trial, staffing_of, try_standby
from roster_core.analysis.stress import Stress, stress_test
from roster_core.depot.cover import Proposal, RepairQuestion, propose_repair
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import DriverKey
from roster_core.domain.plan.duties import DutyRow
from roster_core.domain.plan.history import Actual
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.result import Result
from roster_core.domain.roster.roster import Roster
from roster_core.runtime.jobs import Interim
from roster_core.solving.options import Budget, Options
from roster_core.solving.rota.design import Design, design_rota
from roster_core.solving.solve import solve

Tell = Callable[[object], bool]
# A dispatcher waits for the advice on cover, so its repair gets no longer than this.
ADVICE_SECONDS = 3


def comparison(
    known: Comparison, saved_plan: Plan, seconds: float, tell: Tell
) -> tuple[Finding, ...]:
    """Add rosters to the comparison `known`, and send each to the page as it is found.

    `known` has the probabilities on the sliders, and `saved_plan` those in the plan's tables. The
    rosters that matter under either are returned.
    """
    budget = Budget.of(Options(seconds=seconds), tell)
    return pruned(
        compare(known, budget, lambda finding: tell(Interim(finding))), saved_plan
    ).findings


def rest_of_comparison(
    known: Comparison, needed: Purpose, saved_plan: Plan, seconds: float, tell: Tell
) -> tuple[Finding, ...]:
    """Like `comparison`, but only for what `known` still lacks for the purpose `needed`."""
    budget = Budget.of(Options(seconds=seconds), tell)
    fuller = search_the_rest(known, needed, budget, lambda finding: tell(Interim(finding)))
    return pruned(fuller, saved_plan).findings


def stress(result: Result, history: Sequence[Actual], seconds: float, tell: Tell) -> Stress:
    return stress_test(result, history, Budget.of(Options(seconds=seconds), tell))


def deterministic(plan: Plan, seconds: float, tell: Tell) -> Result:
    return solve(plan, Options(seconds=seconds), tell)


def revision(
    plan: Plan, roster: Roster, start: date, most_changes: int | None, seconds: float, tell: Tell
) -> Result:
    """Repair a roster from the date `start` on, changing at most `most_changes` cells."""
    return repair(plan, roster, start, most_changes=most_changes, seconds=seconds, watcher=tell)


def cover(
    depot: Depot, question: RepairQuestion, now: datetime, seconds: float, tell: Tell
) -> Proposal:
    return propose_repair(depot, question, now, seconds, tell)


def cover_advice(
    depot: Depot, question: RepairQuestion, now: datetime, seconds: float, tell: Tell
) -> dict[tuple[date, str], list[DriverKey]]:
    """Whom a repair gives the open duties. Only a search for a chain of swaps is cut short."""
    return propose_repair(depot, question, now, min(seconds, ADVICE_SECONDS), tell).takers


def rota(plan: Plan, seconds: float, tell: Tell) -> Design:
    return design_rota(plan, Budget.of(Options(seconds=seconds), tell))


def standby_curve(plan: Plan, seconds: float, tell: Tell) -> list[Advice]:
    """Find the best reserve at each price, and send each to the page as it is found."""
    curve = []
    for advice in trace_curve(plan, Budget.of(Options(seconds=seconds), tell)):
        curve.append(advice)
        tell(Interim(advice))
    return curve


def standby_staffing(plan: Plan, rows: Sequence[DutyRow], seconds: float, tell: Tell) -> Staffing:
    return staffing_of(with_standby(plan, rows), Budget.of(Options(seconds=seconds), tell))


def standby_trial(
    plan: Plan, rows: Sequence[DutyRow], drivers: int, seconds: float, tell: Tell
) -> Trial:
    return try_standby(plan, rows, drivers, Budget.of(Options(seconds=seconds), tell))
