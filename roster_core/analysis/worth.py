"""Was planning for uncertainty worth it? Each candidate roster under each scenario, at "never"."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from roster_core.domain.duties import Duty, DutyRow, week_of
from roster_core.domain.evaluation import NEVER
from roster_core.domain.plan import Plan, Scenario
from roster_core.domain.result import Result
from roster_core.domain.roster import Roster
from roster_core.solving.arrays import MINUTES
from roster_core.solving.building import build_problem
from roster_core.solving.engines import weekend_models
from roster_core.solving.exact.launch import run_exact
from roster_core.solving.options import Budget
from roster_core.solving.solve import solve_within

DETERMINISTIC, STOCHASTIC, MEAN, SCENARIO = "deterministic", "stochastic", "mean", "scenario:"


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

    def cost(self, candidate: str, scenario: str) -> float | None:
        """The unevenness of both periods, or None if the roster cannot be carried on."""
        current, *later = self.candidates[candidate].periods
        reply = next((report for report in later if report.scenario == scenario), None)
        return (
            current.unevenness + reply.unevenness
            if reply and current.sound and reply.sound
            else None
        )

    def best(self, scenario: str) -> float | None:
        """The scenario model's objective. Unproved, it is the best that any candidate reaches."""
        own = SCENARIO + scenario
        rivals = [own] if self.candidates[own].status == "optimal" else self.candidates
        return min(
            (c for name in rivals if (c := self.cost(name, scenario)) is not None), default=None
        )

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
    plan, scenarios = stochastic.plan, stochastic.plan.probabilities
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
        own_plan = _at_mean_times(plan) if name == MEAN else plan
        first = solve_within(own_plan, bound, NEVER, part.part(0.6), hint=hint)
        roster = _unrounded(plan, first, part) if name == MEAN else first.roster
        hint = first if roster == first.roster else None
        reply = solve_within(plan, dict.fromkeys(scenarios, 1.0), NEVER, part, roster, hint)
        proved = first.status == "optimal" or reply.status == "incomplete"
        candidates[name] = replace(reply, status=reply.status if proved else "feasible")
    return {**candidates, STOCHASTIC: stochastic}


def _runs_by_scenario(plan: Plan) -> dict[tuple[int, str], list[tuple[float, Duty]]]:
    """Each weekday's duties, as they run in each scenario that has them."""
    runs: dict[tuple[int, str], list[tuple[float, Duty]]] = {}
    for scenario, probability in {"": 0.0, **plan.probabilities}.items():
        for weekday, duties in enumerate(week_of(plan.duties, scenario)):
            for name, duty in duties.items():
                runs.setdefault((weekday, name), []).append((probability, duty))
    return runs


def _at_mean_times(plan: Plan) -> Plan:
    rows = [row for row in plan.duties if not row.scenario]
    for (weekday, name), runs in _runs_by_scenario(plan).items():
        weight = sum(probability for probability, _ in runs)

        def mean(
            field: str, runs: list[tuple[float, Duty]] = runs, weight: float = weight
        ) -> int | None:
            values = [(p, getattr(duty, field)) for p, duty in runs if p]
            known = weight and all(value is not None for _, value in values)
            return round(sum(p * value for p, value in values) / weight) if known else None

        minutes = round(sum(probability * duty.minutes for probability, duty in runs))
        last = runs[-1][1]
        times = {"start": mean("start"), "end": mean("end"), "driving": mean("driving")}
        rows.append(
            DutyRow(
                name,
                frozenset([weekday]),
                MEAN,
                minutes,
                route=last.route,
                requires=last.requires,
                **times,
            )
        )
    return replace(plan, duties=tuple(rows), scenarios=(Scenario(MEAN),))


def _unrounded(plan: Plan, rounded: Result, budget: Budget) -> Roster:
    """Plans hold whole minutes, but an exact model can take the true means."""
    if rounded.status != "optimal":
        return rounded.roster
    problem, runs = build_problem(rounded.plan, {MEAN: 1.0}), _runs_by_scenario(plan)
    p = problem.arrays
    amounts, offset = p.amounts.astype(float), p.offset.copy()
    shares = np.array([driver.share for driver in plan.crew])
    for day, weekday in enumerate(problem.periods[1].weekdays):
        cell = p.days + day
        for slot in problem.running(cell):
            true = sum(
                each * duty.minutes for each, duty in runs[weekday, str(problem.names[cell][slot])]
            )
            duty = p.base[cell] + slot
            offset[:, 1] -= p.cycles[1] * (true - p.amounts[MINUTES, duty]) * shares / shares.sum()
            amounts[MINUTES, duty] = true
    exact = replace(problem, arrays=p._replace(amounts=amounts, offset=offset))
    model = [*weekend_models(problem), "lines"][0]
    found = [each.lines for each in run_exact(model, exact, budget.part(0.6)) if each.fewest]
    return problem.rosters(found[-1])[0] if found and found[-1] is not None else rounded.roster
