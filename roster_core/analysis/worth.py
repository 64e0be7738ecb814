"""Was planning for uncertainty worth it? Each candidate roster under each scenario, at "never"."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from roster_core.analysis.mean_times import MEAN, at_mean_times, unrounded
from roster_core.domain.evaluation import NEVER
from roster_core.domain.result import Result
from roster_core.solving.options import Budget
from roster_core.solving.solve import solve_within

DETERMINISTIC, STOCHASTIC, SCENARIO = "deterministic", "stochastic", "scenario:"


@dataclass(frozen=True)
class Worth:
    """`candidates` holds each roster with its best reply to every scenario.

    A candidate's `status` is optimal only if both the roster and the replies are proved.
    """

    candidates: Mapping[str, Result]

    @property
    def exact(self) -> bool:
        return all(result.status == "optimal" for result in self.candidates.values())

    @property
    def probabilities(self) -> dict[str, float]:
        return self.candidates[STOCHASTIC].plan.probabilities

    def beats(self, stochastic: Result) -> bool:
        """Whether the comparison came upon a better roster than the one it was given."""
        return abs(self.candidates[STOCHASTIC].objective - stochastic.objective) > 0.01

    def cost(self, candidate: str, scenario: str) -> float | None:
        """The unevenness of both periods, or None if the roster cannot be carried on."""
        current, *later = self.candidates[candidate].periods
        reply = next((report for report in later if report.scenario == scenario), None)
        if reply and current.sound and reply.sound:
            return current.unevenness + reply.unevenness
        return None

    def best(self, scenario: str) -> float | None:
        """The scenario model's objective. Unproved, it is the best that any candidate reaches."""
        own = SCENARIO + scenario
        rivals = [own] if self.candidates[own].status == "optimal" else self.candidates
        costs = (self.cost(name, scenario) for name in rivals)
        return min((cost for cost in costs if cost is not None), default=None)

    def regret(self, candidate: str, scenario: str) -> float | None:
        return _less(self.cost(candidate, scenario), self.best(scenario))

    def expected(self, candidate: str) -> float | None:
        return self._mean({name: self.cost(candidate, name) for name in self.probabilities})

    @property
    def evpi(self) -> float | None:
        informed = self._mean({name: self.best(name) for name in self.probabilities})
        return _less(self.expected(STOCHASTIC), informed)

    @property
    def vss(self) -> float | None:
        return _less(self.expected(MEAN), self.expected(STOCHASTIC))

    def _mean(self, costs: Mapping[str, float | None]) -> float | None:
        likely = [(p, costs[name]) for name, p in self.probabilities.items() if p]
        known = [p * cost for p, cost in likely if cost is not None]
        return sum(known) if len(known) == len(likely) else None


def _less(one: float | None, other: float | None) -> float | None:
    return None if one is None or other is None else round(one - other, 6) + 0.0


def find_candidates(stochastic: Result, budget: Budget) -> dict[str, Result]:
    plan = stochastic.plan
    scenarios = plan.probabilities
    models = {
        DETERMINISTIC: {},
        **{SCENARIO + name: {name: 1.0} for name in scenarios},
        MEAN: {MEAN: 1.0},
    }
    candidates = {}
    for done, (name, bound) in enumerate(models.items()):
        part = budget.part(1 / (len(models) - done))
        # Knowing the scenario can only improve on the stochastic roster, so that is the start.
        hint = stochastic if name.startswith(SCENARIO) else None
        own_plan = at_mean_times(plan) if name == MEAN else plan
        first = solve_within(own_plan, bound, NEVER, part.part(0.6), hint=hint)
        roster = unrounded(plan, first, part) if name == MEAN else first.roster
        hint = first if roster == first.roster else None
        reply = solve_within(plan, dict.fromkeys(scenarios, 1.0), NEVER, part, roster, hint)
        proved = first.status == "optimal" or reply.status == "incomplete"
        candidates[name] = replace(reply, status=reply.status if proved else "feasible")
    return {**candidates, STOCHASTIC: _best_of(stochastic, candidates.values())}


def _best_of(stochastic: Result, rivals: Iterable[Result]) -> Result:
    """Each rival, with its replies, is a stochastic roster too, and may beat an unproved one."""

    def rank(result: Result) -> tuple[float, float]:
        return round(result.evaluation.expected_changeovers, 9), result.objective

    best = min((stochastic, *(each for each in rivals if each.evaluation.sound)), key=rank)
    if stochastic.status == "optimal" or best is stochastic:
        return stochastic
    return replace(stochastic, evaluation=best.evaluation, engine=best.engine)
