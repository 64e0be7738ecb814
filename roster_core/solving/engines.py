"""Running the engines on a problem, and keeping the best roster that the evaluator accepts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from roster_core.domain.roster.evaluation import NEVER, Evaluation
from roster_core.domain.rules.patterns import PATTERN_TITLES
from roster_core.solving.bounds.objective import changeover_bound, unevenness_bound
from roster_core.solving.bounds.shortage import shortages
from roster_core.solving.engine_choice import (
    can_be_paired,
    evaluation_seconds,
    is_small,
    is_weekend,
    weekend_models,
)
from roster_core.solving.exact.launch import Model, run_exact
from roster_core.solving.model.arrays import OFF, Ints
from roster_core.solving.model.problem import Problem
from roster_core.solving.options import Budget
from roster_core.solving.outcome import Outcome
from roster_core.solving.rejections import log_rejection
from roster_core.solving.search.loading import load_within


def tolerance(objective: float) -> float:
    """The gap between an objective and its lower bound that is put down to rounding."""
    return 1e-4 + 1e-10 * abs(objective)


class Portfolio:
    """The engines at work on one problem, with the incumbent and the bounds that they share.

    The incumbent is the best solution so far: `lines`, with its `evaluation`. Solutions come in
    only through `offer`, which has the evaluator check them. A caller may set `hint`, a warm start
    for the search, and `on_better`, which is called during a search once the incumbent is complete.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.evaluation: Evaluation | None = None
        self.lines: Ints | None = None
        self.hint: Ints | None = None
        self.on_better: Callable[[], object] | None = None
        self.engines: dict[str, None] = {}
        self.reasons = shortages(problem)
        self.impossible = bool(self.reasons)
        self._changeover_bound = changeover_bound(problem)
        self._unevenness_bound = unevenness_bound(problem)
        self._best_rank: tuple[float, ...] = (NEVER,)
        self._outcomes: list[Outcome] = []
        # The rank at which the search stalled. It runs again only if CBC finds a better roster.
        self._stalled_at: tuple[float, ...] | None = None

    @property
    def engine(self) -> str:
        """The names of the engines that gave a roster or a proof."""
        return " + ".join(filter(None, self.engines)) or "evaluator"

    @property
    def complete(self) -> bool:
        """Whether the incumbent keeps every rule and covers every duty but standby."""
        reports = self.problem.open_reports(self.evaluation) if self.evaluation else ()
        return bool(reports) and all(report.sound for report in reports)

    @property
    def uses_spare_or_drops_standby(self) -> bool:
        """Whether a spare works or a standby duty is open. No bound holds for such a roster."""
        if self.evaluation is None or self.lines is None:
            return False
        reports = self.problem.open_reports(self.evaluation)
        calls_in = self.problem.uses_spares(self.lines) or self.problem.called_in(self.lines) > 0
        return calls_in or any(report.uncovered for report in reports)

    @property
    def lower_bound(self) -> float:
        """The best proved lower bound on the objective.

        At `NEVER` it holds for rosters with no more changeovers than the incumbent has.
        """
        changeover_price = self.problem.changeover_price
        if self.uses_spare_or_drops_standby:
            return 0.0
        if changeover_price != NEVER:
            return max(
                [
                    self._unevenness_bound + changeover_price * self._changeover_bound,
                    *(c.bound for c in self._outcomes),
                ]
            )
        changeovers = self.evaluation.expected_changeovers if self.evaluation else 0
        valid = [claim for claim in self._outcomes if changeovers <= claim.changeovers + 1e-9]
        return max([self._unevenness_bound, *(claim.bound for claim in valid)])

    @property
    def fewest_proved(self) -> bool:
        """Whether it is proved that no roster has fewer changeovers than the incumbent."""
        changeovers = self.evaluation.expected_changeovers if self.evaluation else NEVER
        return changeovers <= self._changeover_bound + 1e-9

    @property
    def optimal(self) -> bool:
        """Whether the incumbent is complete and meets the lower bounds."""
        if self.evaluation is None or not self.complete or self.uses_spare_or_drops_standby:
            return False
        objective = self.evaluation.objective(self.problem.changeover_price)
        return objective <= self.lower_bound + tolerance(objective) and (
            self.fewest_proved or self.problem.changeover_price != NEVER
        )

    def run(self, budget: Budget) -> None:
        """Solve the problem.

        A weekend goes to the exact models first. Any other problem is searched first, and then an
        exact model tries for a proof if the problem is small enough.
        """
        problem = self.problem
        provable = is_small(problem) and not is_weekend(problem)
        if problem.published_is_fixed and problem.changeover_price == NEVER:
            self._try_unchanged()
        for model in weekend_models(problem):
            self._run_exact(model, budget.part(0.9, reserve=0.5))
        if not self.optimal:
            self._search(budget.part(0.6 if provable and not self.impossible else 1))
        if (
            provable
            and problem.arrays.layers == 1
            and self.complete
            and not self.uses_spare_or_drops_standby
        ):
            self._run_exact("multisets", budget.part(0.5))
        if provable:
            self._run_exact("lines", budget.part(0.8))
        revised = problem.revised_from is not None and not self.fewest_proved
        if not self.complete or self.uses_spare_or_drops_standby or revised:
            self._run_exact("cover", budget.part(0.8))
        # A manager waits for a repair, and another search would gain a few minutes of evenness.
        repairing = problem.revised_from is not None and problem.changeover_price == NEVER
        settled = repairing and (self.fewest_proved or self._best_rank == self._stalled_at)
        has_time = budget.left > 1 + 2 * evaluation_seconds(problem) and not budget.iterations
        if self.complete and has_time and not (self.optimal or settled):
            self._search(budget)

    def _try_unchanged(self) -> None:
        """Offer the published roster unchanged. At `NEVER` it is optimal if it keeps the rules."""
        if not (self.problem.has_forced_changes or self._changeover_bound):
            self.offer(Outcome("", self.problem.unchanged(), tentative=True))
            if self.evaluation and self.complete:
                self.offer(Outcome("", bound=self.evaluation.unevenness))

    def find_feasible(self, budget: Budget) -> None:
        """Find any complete roster, or prove that there is none, without optimising."""
        if can_be_paired(self.problem):
            self._run_exact("weekend", budget.part(0.5))
        if not (self.complete or self.impossible):
            self._search(budget.part(0.6), until_complete=True)
        if not self.complete:
            self._run_exact("cover", budget)

    def improve_within(self, most_changes: int, start: "Portfolio", budget: Budget) -> None:
        """Search from `start` for the most even revision within `most_changes` changed cells."""
        load_within(budget)
        from roster_core.solving.search.phases import Search

        self.offer(Outcome("", start.lines))
        search = Search(self.problem, budget, start.lines)
        search.most_changeovers = most_changes + 1e-9
        for _ in search.sweep_lambda(0, budget.part(0.4)):
            pass
        search.optimise(budget.part(0.95))
        self.offer(search.outcome())

    def offer(self, outcome: Outcome) -> None:
        """Record an outcome's bounds, and keep its roster if it is lawful and the best so far."""
        if outcome.lines is not None or outcome.bound > 0 or outcome.impossible:
            self.engines |= dict.fromkeys(outcome.engine.split(" + "))
        self.impossible |= outcome.impossible
        self._outcomes.append(outcome)
        if outcome.fewest:
            self._changeover_bound = max(self._changeover_bound, outcome.changeovers)
        if outcome.lines is None:
            return
        lines = _in_canonical_order(self.problem, outcome.lines)
        checked = self.problem.evaluate(lines)
        reports = self.problem.open_reports(checked)
        broken = {each for report in reports for each in report.violations}
        broken -= self.problem.unavoidable
        if broken and not outcome.tentative:
            log_rejection(outcome.engine or "an earlier solve", broken)
        # A roster may break a pattern rule, because too many days off in a row cannot be mended
        # by leaving duties open. Every other rule can be kept that way.
        rank = len(broken), *self._rank(checked, lines)
        if all(each.rule in PATTERN_TITLES for each in broken) and rank < self._best_rank:
            self.evaluation, self.lines, self._best_rank = checked, lines, rank

    def _rank(self, evaluation: Evaluation, lines: Ints) -> tuple[float, ...]:
        """The key by which solutions are compared, most important term first. Lower is better."""
        gaps = sum(len(report.gaps) for report in evaluation.periods)
        uncovered = sum(len(report.uncovered) for report in evaluation.periods)
        lost = gaps, uncovered, self.problem.called_in(lines)
        changeovers = round(evaluation.expected_changeovers, 9)
        objective = round(evaluation.objective(self.problem.changeover_price), 6)
        return *lost, changeovers * (self.problem.changeover_price == NEVER), objective, changeovers

    def _run_exact(self, model: Model, budget: Budget) -> None:
        """Offer the outcomes of an exact model, unless nothing is left to prove."""
        if self.optimal or self.impossible:
            return
        # Only the cover model knows that spares may work and standby duties stay open.
        strict = model != "cover" and self.problem.has_spares_or_standby
        for outcome in run_exact(
            model, self.problem.without_spares() if strict else self.problem, budget
        ):
            self.offer(replace(outcome, impossible=False) if strict else outcome)
            if self.evaluation and self.complete:
                spread = max(report.measures.spread for report in self.evaluation.periods)
                budget.report("Proving with CBC", spread)

    def _search(self, budget: Budget, until_complete: bool = False) -> None:
        """Run simulated annealing from the incumbent or the hint, and offer its best roster."""
        if self.complete and not budget.left:
            return
        load_within(budget)
        from roster_core.solving.search.phases import Search

        search = Search(self.problem, budget, self.lines if self.complete else self.hint)
        search.fewest = self._changeover_bound
        search.resumed = self.hint is not None and self.problem.arrays.layers > 1
        if self.problem.arrays.layers == 1 or self.problem.changeover_price == NEVER:
            search.lower_bound = self.lower_bound
        if self.on_better:
            search.on_better = lambda: self._offer_interim(search.outcome())
        # Time is set aside for the evaluator to check the result.
        budget = budget.part(1, reserve=evaluation_seconds(self.problem))
        if until_complete:
            search.restore_feasibility(budget)
        else:
            search.run(budget, self.impossible)
        self.offer(search.outcome())
        self._stalled_at = self._best_rank if search.stalled else None

    def _offer_interim(self, outcome: Outcome) -> None:
        self.offer(outcome)
        if self.on_better and self.complete:
            self.on_better()


def _in_canonical_order(problem: Problem, lines: Ints) -> Ints:
    """Sort the lines of interchangeable drivers by their duties, from the first day on."""
    lines = lines[: problem.arrays.drivers].copy()
    if problem.published_is_fixed:
        return lines
    keys = []
    for day in problem.working_days:
        order = {name: place for place, name in enumerate(problem.periods[0].duties[day])}
        places = np.array([order.get(name or "", len(order)) for name in problem.names[day]])
        places[OFF] = len(order)
        keys.append(places[lines[:, day]])
    if keys:
        table = np.array(keys[::-1])
        for drivers in problem.interchangeable_drivers():
            lines[drivers] = lines[drivers[np.lexsort(table[:, drivers])]]
    return lines
