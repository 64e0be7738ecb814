"""Choosing the engines for a problem, and keeping the best roster that the evaluator accepts."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from roster_core.domain.evaluation import NEVER, Evaluation, evaluate
from roster_core.solving.arrays import OFF, Ints
from roster_core.solving.bounds import changeover_bound, unevenness_bound
from roster_core.solving.exact.launch import run_exact
from roster_core.solving.options import Budget
from roster_core.solving.outcome import Outcome
from roster_core.solving.problem import Problem
from roster_core.solving.shortage import shortages

if TYPE_CHECKING:
    from roster_core.solving.search.anneal import Search

# Beyond this many driver-days no exact model but the pairing one can be listed.
EXACT_CELLS = 700


def tolerance(objective: float) -> float:
    return 1e-4 + 1e-10 * abs(objective)


class Attempt:
    """The best checked roster for one problem, and all that is proved about it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.evaluation: Evaluation | None = None
        self.lines: Ints | None = None
        self.engines: dict[str, None] = {}
        self.reasons = shortages(problem)
        self.impossible = bool(self.reasons)
        self.search: Search | None = None
        self._fewest = changeover_bound(problem)
        self._floor = unevenness_bound(problem)
        self._claims: list[Outcome] = []

    @property
    def complete(self) -> bool:
        return self.evaluation is not None and self.evaluation.sound

    @property
    def bound(self) -> float:
        price = self.problem.price
        if price != NEVER:
            return max([self._floor + price * self._fewest, *(c.bound for c in self._claims)])
        changeovers = self.evaluation.expected_changeovers if self.evaluation else 0
        valid = [claim for claim in self._claims if changeovers <= claim.changeovers + 1e-9]
        return max([self._floor, *(claim.bound for claim in valid)])

    @property
    def optimal(self) -> bool:
        if self.evaluation is None or not self.complete:
            return False
        objective = self.evaluation.objective(self.problem.price)
        fewest = self.evaluation.expected_changeovers <= self._fewest + 1e-9
        return objective <= self.bound + tolerance(objective) and (
            fewest or self.problem.price != NEVER
        )

    def run(self, budget: Budget) -> None:
        """Exact models first for a weekend; otherwise the search, and then a proof."""
        problem, p = self.problem, self.problem.arrays
        weekend = _is_weekend(problem)
        small = p.drivers * len(problem.working_days) <= EXACT_CELLS
        if weekend:
            self._prove(["weekend"] * _interchangeable(problem), budget.part(0.9, reserve=0.5))
            self._prove(["lines"], budget.part(0.7))
        if not self.optimal:
            self._search(budget.part(0.6 if small and not (weekend or self.impossible) else 1))
        if small and not weekend:
            self._prove(["multisets"] * (p.layers == 1 and self.complete), budget.part(0.5))
            self._prove(["lines"], budget.part(0.8))
        if not self.complete:
            self._prove(["cover"], budget.part(0.8))
        if self.complete and not self.optimal and budget.left > 1 and not budget.iterations:
            self._search(budget)

    def find_any(self, budget: Budget) -> None:
        """Only settle whether a complete roster exists."""
        if _is_weekend(self.problem) and _interchangeable(self.problem):
            self._prove(["weekend"], budget.part(0.5))
        if not (self.complete or self.impossible):
            self._search(budget.part(0.6), until_complete=True)
        if not self.complete:
            self._prove(["cover"], budget)

    def offer(self, outcome: Outcome) -> None:
        self.engines[outcome.engine] = None
        self.impossible |= outcome.impossible
        self._claims.append(outcome)
        if outcome.fewest:
            self._fewest = max(self._fewest, outcome.changeovers)
        if outcome.lines is None:
            return
        lines = _in_order(self.problem, outcome.lines)
        current, *later = self.problem.rosters(lines)
        names = (period.scenario for period in self.problem.periods[1:])
        checked = evaluate(self.problem.plan, current, dict(zip(names, later, strict=True)))
        if any(checked.periods[layer].violations for layer in self.problem.free_layers):
            return
        if self.evaluation is None or self._rank(checked) < self._rank(self.evaluation):
            self.evaluation, self.lines = checked, lines

    def _rank(self, evaluation: Evaluation) -> tuple[float, ...]:
        uncovered = sum(len(report.uncovered) for report in evaluation.periods)
        changeovers = round(evaluation.expected_changeovers, 9)
        objective = round(evaluation.objective(self.problem.price), 6)
        return uncovered, changeovers * (self.problem.price == NEVER), objective, changeovers

    def _prove(self, models: Iterable[str], budget: Budget) -> None:
        for model in models:
            if not (self.optimal or self.impossible):
                for outcome in run_exact(model, self.problem, budget):
                    self.offer(outcome)
                    if self.evaluation and self.complete:
                        spread = max(report.measures.spread for report in self.evaluation.periods)
                        budget.report("Proving with CBC", spread)

    def _search(self, budget: Budget, until_complete: bool = False) -> None:
        # Numba takes a second to import, which a weekend need not pay.
        from roster_core.solving.search.anneal import ENGINE, Search

        if self.complete and not budget.left:
            return
        self.search = Search(self.problem, budget, self.lines)
        if self.problem.arrays.layers == 1 or self.problem.price == NEVER:
            self.search.bound = self.bound
        # The evaluator needs its own time.
        budget = budget.part(1, reserve=1e-5 * self.problem.blank.size + 0.05)
        if until_complete:
            self.search.mend(budget)
        else:
            self.search.run(budget, self.impossible)
        self.offer(Outcome(ENGINE, self.search.best))


def _is_weekend(problem: Problem) -> bool:
    return problem.arrays.days == 7 and len(problem.working_days) <= 2


def _interchangeable(problem: Problem) -> bool:
    p = problem.arrays
    separable = p.layers == 1 or not (p.carry or p.holiday.any() or p.excused.any())
    return separable and len(problem.classes()) == 1


def _in_order(problem: Problem, lines: Ints) -> Ints:
    """List interchangeable drivers in the order of their first day's duties."""
    lines = lines[: problem.arrays.drivers].copy()
    if problem.frozen:
        return lines
    keys = []
    for day in problem.working_days:
        order = {name: place for place, name in enumerate(problem.periods[0].duties[day])}
        places = np.array([order.get(name or "", len(order)) for name in problem.names[day]])
        places[OFF] = len(order)
        keys.append(places[lines[:, day]])
    if keys:
        table = np.array(keys[::-1])
        for drivers in problem.classes():
            lines[drivers] = lines[drivers[np.lexsort(table[:, drivers])]]
    return lines
