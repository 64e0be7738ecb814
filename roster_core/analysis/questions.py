"""The dashboard's questions. Each runs in a worker, and answers with results by name."""

from collections.abc import Sequence
from datetime import date

from roster_core.analysis.outlook import outlook
from roster_core.analysis.pool import find_pool
from roster_core.analysis.repair import repair
from roster_core.analysis.stress import Stress, stress_test
from roster_core.analysis.worth import find_candidates
from roster_core.domain.history import Actual
from roster_core.domain.plan import Plan
from roster_core.domain.result import Result
from roster_core.domain.roster import Roster
from roster_core.solving.options import Budget, Options, Watcher
from roster_core.solving.solve import solve


def _budget(seconds: float, watcher: Watcher) -> Budget:
    return Budget.of(Options(seconds=seconds), watcher)


def outlooks(
    plan: Plan, scenarios: Sequence[str], seconds: float, watcher: Watcher
) -> dict[str, Result]:
    """Named `<field of Outlook>:<scenario>`, where the deterministic roster has no scenario."""
    budget = _budget(seconds, watcher)
    answer = dict[str, Result]()
    for done, scenario in enumerate(scenarios):
        found = outlook(plan, scenario, budget.part(1 / (len(scenarios) - done)))
        answer |= {
            f"{part}:{scenario}": result for part, result in found._asdict().items() if result
        }
    return answer


def pool(plan: Plan, seconds: float, watcher: Watcher) -> dict[str, Result]:
    return {str(n): result for n, result in enumerate(find_pool(plan, _budget(seconds, watcher)))}


def candidates(stochastic: Result, seconds: float, watcher: Watcher) -> dict[str, Result]:
    return find_candidates(stochastic, _budget(seconds, watcher))


def stress(result: Result, history: Sequence[Actual], seconds: float, watcher: Watcher) -> Stress:
    return stress_test(result, history, _budget(seconds, watcher))


def deterministic(plan: Plan, seconds: float, watcher: Watcher) -> Result:
    return solve(plan, Options(seconds=seconds), watcher)


def revision(
    plan: Plan,
    roster: Roster,
    start: date,
    most_changes: int | None,
    seconds: float,
    watcher: Watcher,
) -> Result:
    return repair(plan, roster, start, most_changes=most_changes, seconds=seconds, watcher=watcher)
