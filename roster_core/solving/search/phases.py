"""The search's phases: first keep the rules, then even out the hours, then let changeovers pay."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from roster_core.domain.roster.evaluation import NEVER
from roster_core.solving.bounds.objective import changeover_bound, unevenness_bound
from roster_core.solving.model.arrays import Ints
from roster_core.solving.model.line_costs import changed
from roster_core.solving.model.problem import Problem
from roster_core.solving.options import Budget
from roster_core.solving.outcome import Outcome
from roster_core.solving.search import params, schedules
from roster_core.solving.search.first_lines import first_lines, shed_breaches
from roster_core.solving.search.jit.caching import MakeKernel, compiled_kernel
from roster_core.solving.search.rounds import Annealer
from roster_core.solving.search.temperatures import comfort_unit, whole_duty_cost
from roster_core.solving.search.terms import CHANGEOVERS, UNCOVERED

# The released name of this simulated annealing, which `summary.json` reports.
ENGINE = "block re-assignment"


class Search(Annealer):
    """Each phase improves on the best lines within a budget."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        start: Ints | None = None,
        make_kernel: MakeKernel = compiled_kernel,
    ) -> None:
        super().__init__(problem, budget, make_kernel)
        self.lower_bound = unevenness_bound(problem)
        self.fewest = changeover_bound(problem)
        # Called between rounds, when the best lines have improved.
        self.on_better: Callable[[], object] | None = None
        # Whether the start is as comfortable as the search would make it.
        self.resumed = False
        self.restart(first_lines(problem, self.generator, start))

    @cached_property
    def unit(self) -> float:
        """What a cheap move costs in comfort, or zero if comfort does not count."""
        return comfort_unit(self.arrays, self.best, self.generator)

    def run(self, budget: Budget, hopeless: bool = False) -> None:
        """Solve the problem at its own price."""
        shares = params.TIME_SHARES
        self.restore_feasibility(budget.part(shares.long_shot if hopeless else shares.feasibility))
        if self.score.breach or self.score.uncovered:
            self.cover_most(budget.part(shares.leading_phase))
        if self.problem.changeover_price != NEVER and self.arrays.layers > 1:
            if not self.problem.published_is_fixed:
                # An iteration limit is shared out like the time.
                kept = (1 - shares.leading_phase) * self.moves_left if budget.iterations else 0
                self.moves_left -= kept
                self.optimise(budget.part(shares.leading_phase))
                self.moves_left += kept
            for _ in self.sweep_lambda(
                self.problem.changeover_price, budget.part(shares.leading_phase)
            ):
                pass
        self.optimise(budget)

    def restore_feasibility(self, budget: Budget) -> None:
        """Keep every rule, with as few changeovers as can be found."""

        def done() -> bool:
            settled = not (self.score.breach or self.score.open_standby or self.score.called_in)
            return settled and self.score.changeovers <= self.fewest + 1e-9

        is_given, scenarios = self.problem.published_is_fixed, self.arrays.layers - 1
        # An open duty is dearer than any usual breach.
        open_duty = 10.0 * params.PENALTIES.failed_check
        soon = budget.part(params.TIME_SHARES.long_shot)
        for number, moves in enumerate(self.round_lengths(budget, done)):
            if not self.score.breach and not soon.left:
                break
            fixed = {"changeover": schedules.NEVER_PRICE, "apart": self._share_apart()}
            if scenarios and (is_given or number >= params.ROUNDS.before_changeovers):
                fixed = {"apart": params.PROPOSALS.apart, "single": params.PROPOSALS.single}
            if is_given:
                # A little evenness breaks ties, since a changeover seldom moves later.
                fixed["evenness"] = 1e-4
            elif number == 0 and self.unit:
                # The first roster's comfort is not to be shuffled away.
                fixed["comfort"] = 2 * params.PENALTIES.temperatures[0] / self.unit
            schedule = schedules.penalties(scenarios, open_duty, **fixed)
            part = budget if self.score.breach else soon
            self.anneal(schedule, moves, part, done, "Keeping the rules")

    def cover_most(self, budget: Budget) -> None:
        """Give up duties until the rules hold, then win back as many as possible."""

        def done() -> bool:
            return not self.score.uncovered

        self.restart(shed_breaches(self.problem, self.best))
        scenarios, proposals = self.arrays.layers - 1, params.PROPOSALS
        # An open duty is now a little cheaper than any breach.
        open_duty, apart = 0.9 * params.PENALTIES.failed_check, proposals.apart * bool(scenarios)
        schedule = schedules.penalties(scenarios, open_duty, apart=apart, single=proposals.single)
        for moves in self.round_lengths(budget, done):
            self.anneal(schedule, moves, budget, done, "Covering what can be covered")

    def optimise(self, budget: Budget) -> None:
        """Lower the true objective, with the rules kept."""
        if self.problem.revised_from is not None and self.changeover_price == NEVER:
            self._optimise_repair(budget)
            return
        is_free = self.changeover_price == NEVER and not self.problem.published_is_fixed
        comfort_first = is_free and self.unit > 0
        # Short rounds are worth their time only to a small plan, or to someone who watches.
        is_large = self.cells >= params.ROUNDS.cells_for_one_round
        at_once = comfort_first and is_large and not self.on_better
        shown, shown_at = self.score, budget.elapsed
        for number, moves in enumerate(self.round_lengths(budget, self.proved, at_once)):
            self.restart(self.best)
            is_due = budget.elapsed > shown_at + params.ROUNDS.seconds_between_reports
            if self.on_better and self.score < shown and is_due:
                self.on_better()
                shown, shown_at = self.score, budget.elapsed
            apart = self._share_apart()
            if comfort_first:
                schedule = schedules.comfort_first(self.arrays, self.unit, apart, self.resumed)
            else:
                heat = self._heat(number)
                schedule = schedules.true_objective(self.unit, self.changeover_price, apart, heat)
            self.anneal(schedule, moves, budget, self.proved, "Evening out the hours")

    def _optimise_repair(self, budget: Budget) -> None:
        """A repair can only hand its few changes to other drivers, which one round tries out."""
        self.restart(self.best)
        changes = changed(self.arrays, self.best[: self.arrays.drivers], 1).sum()
        moves = min(params.ROUNDS.repair_per_change * max(1, changes), params.ROUNDS.most_patience)
        schedule = schedules.true_objective(self.unit, NEVER, apart=1, heat=self._heat(0))
        self.anneal(schedule, moves, budget, self.proved, "Evening out the hours")

    def _heat(self, number: int) -> float:
        """The temperature at which a round of the true objective starts."""
        is_repair = self.problem.revised_from is not None
        if self.arrays.excused.any() and self.changeover_price == NEVER and not is_repair:
            # How many days a driver back from leave takes on is settled only when hot.
            return whole_duty_cost(self.arrays)
        # The first round is often the last, so it is only warm enough to cross a tie. The others
        # are as warm as the roster is uneven.
        return self.squares(self.distances()) / self.arrays.drivers if number else 1.0

    def sweep_lambda(
        self, lowest: float, budget: Budget, most_steps: int = params.ROUNDS.most_price_steps
    ) -> Iterator[Ints]:
        """Lower λ by steps from where a changeover first pays, yielding the best lines at each."""
        self.restart(self.best)
        # Two drivers who are d apart gain d²/2 by meeting in the middle.
        highest = max(1.0, float(np.ptp(self.distances()[:, 1:], axis=0).max()) ** 2 / 2)
        least = max(lowest, params.ROUNDS.least_price)
        steps = max(1, min(most_steps, math.ceil(4 * math.log2(highest / least))))
        prices = [*np.geomspace(highest, least, steps + 1)[1:-1].tolist(), lowest]
        usual = 8 * params.ROUNDS.first_per_cell * self.cells
        for left, price in zip(range(len(prices), 0, -1), prices, strict=True):
            self.changeover_price = float(price)
            self.restart(self.best)
            # It is so cold that only changeovers that pay are made.
            schedule = schedules.true_objective(self.unit, price, params.PROPOSALS.single, heat=0)
            moves, stage = min(usual, self.moves_left / left), "Trading changeovers for evenness"
            self.anneal(schedule, moves, budget.part(1 / left), self.proved, stage)
            yield self.best

    def outcome(self) -> Outcome:
        """The best lines so far. They are tentative while the search knows of a broken rule."""
        return Outcome(ENGINE, self.best, tentative=bool(self.score.breach))

    def proved(self) -> bool:
        """Whether the best lines meet the lower bounds."""
        term = 0 if self.changeover_price == NEVER else self.changeover_price * self.fewest
        return (
            self.score.objective <= self.lower_bound + term + 1e-6
            and not self.score.drops_duty_or_uses_spare
            and self.score.changeovers <= self.fewest + 1e-9
        )

    def _share_apart(self) -> float:
        """The share of exchanges in some layers only. It is zero while all can move together."""
        problem, tally = self.problem, self.state.tally
        is_free = self.changeover_price != NEVER or problem.published_is_fixed
        differ = problem.has_forced_changes or tally[CHANGEOVERS] > 1e-9 or tally[UNCOVERED] > 0
        return params.PROPOSALS.apart * (self.arrays.layers > 1 and bool(is_free or differ))
