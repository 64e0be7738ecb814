"""A round of annealing, as short bursts of moves, and the best lines that any burst has left."""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from roster_core.domain.roster.evaluation import NEVER
from roster_core.solving.model.arrays import Bools, Floats, Ints
from roster_core.solving.model.line_costs import changed
from roster_core.solving.model.problem import Problem
from roster_core.solving.options import Budget
from roster_core.solving.search import params
from roster_core.solving.search.jit.caching import MakeKernel
from roster_core.solving.search.outliers import urge_outliers
from roster_core.solving.search.schedules import Schedule
from roster_core.solving.search.state import centred, new_state
from roster_core.solving.search.teams import Teams
from roster_core.solving.search.terms import BREACH, CHANGEOVERS, DISCOMFORT, Controls

Done = Callable[[], bool]


class Score(NamedTuple):
    """Lower is better, in this order. `changeovers` counts only at "never"."""

    breach: float
    uncovered: float
    open_standby: float
    called_in: float
    changeovers: float
    objective: float

    @property
    def drops_duty_or_uses_spare(self) -> bool:
        return bool(self.uncovered or self.open_standby or self.called_in)


class Annealer:
    """`state` is where the search stands, and `best` the best lines since the last restart."""

    def __init__(self, problem: Problem, budget: Budget, make_kernel: MakeKernel) -> None:
        self.problem, self.arrays, self._make_kernel = problem, problem.arrays, make_kernel
        self.changeover_price = NEVER
        self.most_changeovers = math.inf
        self.generator = np.random.default_rng(budget.seed)
        self.moves_left = budget.iterations or math.inf
        self.cells = self.arrays.drivers * len(problem.working_days)
        # Whether the last rounds ended for want of gains, and not of time.
        self.stalled = False

    def restart(self, lines: Ints) -> None:
        self.state = new_state(self.problem, lines, self.generator)
        self._teams = Teams(self.problem, self.state, self.generator, self._make_kernel)
        self.best = self.state.lines.copy()
        self.score = self._score(self.distances())

    def distances(self) -> Floats:
        return centred(self.arrays, self.state.distance)

    def squares(self, distances: Floats) -> float:
        return float((distances**2).sum(axis=0) @ self.arrays.weight)

    def _score(self, distances: Floats) -> Score:
        tally = self.state.tally.tolist()
        changeovers = round(tally[CHANGEOVERS], 9)
        objective = self.squares(distances) + tally[DISCOMFORT]
        if self.changeover_price != NEVER:
            # A tiny penalty breaks ties in favour of fewer changeovers.
            changeovers, objective = 0, objective + (self.changeover_price + 1e-9) * changeovers
        return Score._make([*tally[:CHANGEOVERS], changeovers, objective])

    def round_lengths(
        self, budget: Budget, done: Done, longest_first: bool = False
    ) -> Iterator[float]:
        """Ever more moves, until rounds have long stopped improving. The last fills the time."""
        rounds, idle = params.ROUNDS, 0.0
        longest = float(max(rounds.shortest, rounds.longest_per_cell * self.cells))
        moves = (
            longest if longest_first else max(rounds.shortest, rounds.first_per_cell * self.cells)
        )
        while budget.left and self.moves_left > 0 and idle < self._patience() and not done():
            if self._keeps_changes():
                moves = min(moves, self._patience() - idle)
            score, began = self.score, time.monotonic()
            yield moves
            gained = self.score < score._replace(objective=score.objective - 1e-6)
            idle = 0 if gained else idle + moves
            # A round that is too long for the time left is cut to fit it.
            took, growth = time.monotonic() - began, rounds.growth
            is_last = budget.iterations is None and budget.left < took * growth * (1 + growth)
            moves = min(longest, moves * (max(growth, budget.left / took) if is_last else growth))
        self.stalled = idle >= self._patience()

    def _patience(self) -> float:
        """The moves without a gain that end a phase."""
        rounds = params.ROUNDS
        most = rounds.repair_patience if self._keeps_changes() else rounds.most_patience
        return min(most, rounds.patience_per_cell * self.cells)

    def _keeps_changes(self) -> bool:
        """Whether a given roster is mended, and no further cell of it may change."""
        is_given = self.problem.published_is_fixed and self.changeover_price == NEVER
        return is_given and not self.score.breach

    def anneal(
        self, schedule: Schedule, moves: float, budget: Budget, done: Done, stage: str
    ) -> None:
        """One round of `moves`, or a faster one if time is short and no iteration limit is set."""
        moves, seconds = min(moves, self.moves_left), budget.left
        made, share, distances = 0, 0.0, self.distances()
        while made < moves and budget.left and not done():
            before = share
            share = max(made / moves, 0 if budget.iterations else 1 - budget.left / seconds)
            controls = self._fitted(schedule(share))
            if controls.may_break_rules or self._keeps_changes():
                needy = self._at_fault(controls)
            else:
                if controls.evenness < 1 and self.arrays.layers > 1:
                    urge_outliers(self.state, distances, share - before)
                cost = distances**2 @ self.arrays.weight * self.state.urgency[: len(distances)]
                needy = cost >= np.quantile(cost, 1 - params.PROPOSALS.least_even)
            # Where time is the limit, the round will have fewer moves than it was given.
            likely = made / share if made else moves
            size = min(moves - made, self._burst_length(likely, controls))
            made += self._teams.burst(controls, math.ceil(size), needy)
            distances = self.distances()
            budget.report(stage, self._keep_if_best(distances))
        self.moves_left -= made

    def _fitted(self, controls: Controls) -> Controls:
        """A schedule's controls, with what this problem and its state demand."""
        if self.problem.published_is_fixed:
            controls = controls._replace(first_layer=1, apart=1.0, single=params.PROPOSALS.single)
        # The best set of days would mostly exceed a limit on changeovers.
        if self._keeps_changes() or self.most_changeovers < math.inf:
            controls = controls._replace(best_exchange=0.0)
        return controls._replace(
            most_changeovers=self.most_changeovers,
            until_lawful=bool(self.score.breach and self.state.tally[BREACH]),
        )

    def _burst_length(self, moves: float, controls: Controls) -> float:
        bursts = params.BURSTS
        # Who breaks a rule changes quickly, so those bursts are as short as can be shared out.
        short = bursts.shortest_shared + 5 * self.arrays.drivers
        longest = short if controls.may_break_rules else bursts.longest
        return max(bursts.shortest, min(moves / bursts.per_round, longest))

    def _keep_if_best(self, distances: Floats) -> float | None:
        """Returns the widest spread of a new best roster, if it is complete."""
        if not (score := self._score(distances)) < self.score:
            return None
        self.best, self.score = self.state.lines.copy(), score
        return None if score.breach or score.uncovered else float(np.ptp(distances, axis=0).max())

    def _at_fault(self, controls: Controls) -> Bools:
        """The lines that break a rule, hold an open duty or call in a spare; else those changed."""
        arrays, lines = self.arrays, self.state.lines
        driven, needy = lines[: arrays.drivers], self.state.breach > 0
        needy[arrays.drivers :] = lines[arrays.drivers :].any(axis=1)
        called_in = arrays.last_resort & (driven[:, : arrays.layers * arrays.days] > 0)
        needy[: arrays.drivers] |= called_in.any(axis=1)
        for layer in range(1, arrays.layers if controls.apart and not needy.any() else 0):
            needy[: arrays.drivers] |= changed(arrays, driven, layer).any(axis=1)
        return np.asarray(needy)
