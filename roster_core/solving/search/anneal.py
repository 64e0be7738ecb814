"""The search: rounds of annealed block exchanges, first to keep the rules, then to even out."""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from roster_core.domain.evaluation import NEVER
from roster_core.solving.arrays import Bools, Floats, Ints
from roster_core.solving.bounds import changeover_bound, unevenness_bound
from roster_core.solving.options import Budget
from roster_core.solving.pricing import changeovers
from roster_core.solving.problem import Problem
from roster_core.solving.search import schedules
from roster_core.solving.search.compiled import (
    BREACH,
    BREACH_BASE,
    CALLED_IN,
    CHANGEOVERS,
    DISCOMFORT,
    OPEN_STANDBY,
    UNCOVERED,
    Knobs,
)
from roster_core.solving.search.first_lines import first_lines, shed_breaches
from roster_core.solving.search.kernel import exchange_blocks
from roster_core.solving.search.outliers import urge_outliers
from roster_core.solving.search.state import centred, new_state

ENGINE = "block re-assignment"
# Earlier in a round, being far from the fair share is only chance.
AIM_FROM = 0.2
TELL_SECONDS = 0.8


class Score(NamedTuple):
    """Lower is better, in this order. `changeovers` counts only at "never"."""

    breach: float
    uncovered: float
    open_standby: float
    called_in: float
    changeovers: float
    objective: float

    @property
    def gives_up(self) -> bool:
        return bool(self.uncovered or self.open_standby or self.called_in)


class Search:
    """Holds the best lines so far. Each method improves on them within a budget."""

    def __init__(self, problem: Problem, budget: Budget, start: Ints | None = None) -> None:
        self.problem, self.p = problem, problem.arrays
        self.price = NEVER
        self.bound = unevenness_bound(problem)
        self.fewest = changeover_bound(problem)
        self.most_changeovers = math.inf
        # Called between rounds, when the best lines have improved.
        self.on_better: Callable[[], object] | None = None
        self.resumed = False
        self._generator = np.random.default_rng(budget.seed)
        self._moves_left = budget.iterations or math.inf
        self._restart(first_lines(problem, self._generator, start))

    def run(self, budget: Budget, hopeless: bool = False) -> None:
        """Solve the problem at its own price."""
        price = self.problem.price
        self.mend(budget.part(0.2 if hopeless else 0.8))
        if self.score.breach or self.score.uncovered:
            self.cover_most(budget.part(0.6))
        priced = price != NEVER and self.p.layers > 1
        if not (priced and self.problem.frozen):
            # An iteration limit is shared out like the time.
            kept = 0.4 * self._moves_left if priced and budget.iterations else 0
            self._moves_left -= kept
            self.even_out(budget.part(0.6 if priced else 1))
            self._moves_left += kept
        if priced:
            for _ in self.loosen(price, budget.part(0.7)):
                pass
            self.even_out(budget)

    def mend(self, budget: Budget) -> None:
        """Keep every rule, with as few changeovers as can be found."""

        def done() -> bool:
            settled = not (self.score.breach or self.score.open_standby or self.score.called_in)
            return settled and self.score.changeovers <= self.fewest + 1e-9

        soon = budget.part(0.3 if self.problem.price == NEVER else 0.1)
        for number, moves in enumerate(self._rounds(budget, 30, done)):
            if not self.score.breach and not soon.left:
                break
            # Changeovers are allowed only once moving all the layers together has failed.
            stuck = self.p.layers > 1 and (number > 2 or self.problem.frozen)
            apart = 0.4 if stuck or (self.p.layers > 1 and self._differs()) else 0.0
            schedule = schedules.mending(
                self.p, apart, 0.6 * stuck, 10.0 * BREACH_BASE, self.problem.frozen
            )
            if not stuck:
                schedule = schedules.without_changeovers(schedule)
            self._round(
                schedule, moves, budget if self.score.breach else soon, done, "Keeping the rules"
            )

    def cover_most(self, budget: Budget) -> None:
        """Give up duties until the rules hold, then win back as many as possible."""
        self._restart(shed_breaches(self.problem, self.best))
        schedule = schedules.mending(self.p, 0.5 * (self.p.layers > 1), 0.5, BREACH_BASE * 0.9)

        def done() -> bool:
            return not self.score.uncovered

        for moves in self._rounds(budget, 100, done):
            self._round(schedule, moves, budget, done, "Covering what can be covered")

    def even_out(self, budget: Budget) -> None:
        p = self.p
        fresh = any(p.comfort) and self.price == NEVER and not self.problem.frozen
        told, told_at = self.score, budget.elapsed
        for number, moves in enumerate(self._rounds(budget, 60, self.proved, 6 if fresh else 3)):
            self._restart(self.best)
            if self.on_better and self.score < told and budget.elapsed > told_at + TELL_SECONDS:
                self.on_better()
                told, told_at = self.score, budget.elapsed
            apart = 0.3 if p.layers > 1 and (self.price != NEVER or self._differs()) else 0.0
            # As warm as the roster is uneven, and every other round much warmer.
            heat = self._squares() / p.drivers * (20 if number % 2 and moves < 1e6 else 1)
            heat = heat if number else 1
            if p.excused.any() and self.price == NEVER:
                # How many days a driver back from leave takes on is settled only when hot.
                heat = schedules.WHOLE_DUTY_HEAT
            schedule = schedules.evening(p, self.price, apart, heat)
            schedule = schedules.comforting(p, apart, self.resumed) if fresh else schedule
            aimed = fresh and p.layers > 1
            self._round(schedule, moves, budget, self.proved, "Evening out the hours", aimed)

    def loosen(self, lowest: float, budget: Budget, most_steps: int = 24) -> Iterator[Ints]:
        """Lower λ by steps from where a changeover first pays, yielding the best lines at each."""
        self._restart(self.best)
        highest = max(1.0, float(np.ptp(self._distances()[:, 1:], axis=0).max()) ** 2 / 2)
        steps = max(1, min(most_steps, math.ceil(4 * math.log2(highest / max(lowest, 0.1)))))
        prices = [*np.geomspace(highest, max(lowest, 0.1), steps + 1)[1:-1], lowest]
        for step, price in enumerate(prices):
            self.price = float(price)
            self._restart(self.best)
            schedule = schedules.loosening(self.p, self.price)
            moves = min(400 * self.p.drivers * self.p.days, self._moves_left / (len(prices) - step))
            part = budget.part(1 / (len(prices) - step))
            self._round(schedule, moves, part, self.proved, "Trading changeovers for evenness")
            yield self.best

    def proved(self) -> bool:
        term = 0 if self.price == NEVER else self.price * self.fewest
        met = self.score.objective <= self.bound + term + 1e-6
        return met and not self.score.gives_up and self.score.changeovers <= self.fewest + 1e-9

    def _differs(self) -> bool:
        """Whether the layers cannot simply be moved together."""
        forced = self.problem.has_forced_changes or self.problem.frozen
        return bool(forced or self._state.tally[CHANGEOVERS] > 1e-9 or self._state.tally[UNCOVERED])

    def _restart(self, lines: Ints) -> None:
        self._state = new_state(self.problem, lines, self._generator)
        self.best = self._state.lines.copy()
        self.score = self._score()

    def _squares(self) -> float:
        return float((self._distances() ** 2).sum(axis=0) @ self.p.weight)

    def _distances(self) -> Floats:
        return centred(self.p, self._state.distance)

    def _score(self) -> Score:
        tally = self._state.tally
        changes = round(tally[CHANGEOVERS], 9)
        objective = self._squares() + tally[DISCOMFORT]
        if self.price != NEVER:
            changes, objective = 0, objective + (self.price + 1e-9) * changes
        lost = tally[UNCOVERED], tally[OPEN_STANDBY], tally[CALLED_IN]
        return Score(tally[BREACH], *lost, changes, objective)

    def _rounds(
        self, budget: Budget, per_cell: int, done: Callable[[], bool], growth: int = 3
    ) -> Iterator[float]:
        """Ever longer rounds, until they have long stopped improving. The last fills the time."""
        cells = self.p.drivers * len(self.problem.working_days)
        moves = max(5000.0, per_cell * cells)
        idle = 0.0
        patience = min(30e6, 20_000 * cells)
        if self.problem.frozen and self.price == NEVER and not self.score.breach:
            patience = min(patience, 1.5e6)  # Few cells can move.
            moves = min(moves, patience)
        while budget.left and self._moves_left > 0 and idle < patience and not done():
            score, began = self.score, time.monotonic()
            yield moves
            gained = self.score < score._replace(objective=score.objective - 1e-6)
            idle = 0 if gained else idle + moves
            last_took = time.monotonic() - began
            moves = min(moves * growth, max(moves, 3000 * growth * cells))
            if budget.iterations is None and budget.left < last_took * growth * (1 + growth):
                moves = max(moves, min(patience * 10, moves * budget.left / last_took))

    def _round(
        self,
        schedule: schedules.Schedule,
        moves: float,
        budget: Budget,
        done: Callable[[], bool],
        stage: str,
        aimed: bool = False,
    ) -> None:
        """Anneal over `moves`, or faster if time is short and no iteration limit is set."""
        moves = min(moves, self._moves_left)
        seconds = budget.left
        made = 0
        chunks, share = 0, 0.0
        while made < moves and budget.left and not done():
            before = share
            share = max(made / moves, 0 if budget.iterations else 1 - budget.left / seconds)
            knobs = schedule(share)._replace(
                first_layer=self.problem.free_layers[0],
                most_changeovers=self.most_changeovers,
            )
            if self.problem.frozen:
                # With the current roster given, the scenarios are independent.
                knobs = knobs._replace(apart=1.0, single=0.8)
            if self.most_changeovers < math.inf:
                # The best block would mostly exceed the limit.
                knobs = knobs._replace(scan_upcoming=0.0)
            size = math.ceil(
                min(moves - made, max(500, min(moves / 300, 50_000 if not aimed else 6_000)))
            )
            if knobs.mends:
                size = min(size, 2000 + 5 * self.p.drivers)
            chunks += 1
            if aimed and share > AIM_FROM:
                far = urge_outliers(self._state, self._distances(), share - before)
                if chunks % 4 == 0:
                    # An outlier is helped by an unlike colleague.
                    knobs = knobs._replace(focused=self._focus(far), near=0.35)
            elif knobs.mends or (knobs.evenness == 1 and chunks % 2):
                knobs = knobs._replace(focused=self._focus(self._needy(knobs)))
            knobs = knobs._replace(
                until_lawful=bool(self.score.breach and self._state.tally[BREACH])
            )
            made += exchange_blocks(self.p, self._state, knobs.typed(), size)
            spread = None
            if (score := self._score()) < self.score:
                self.best, self.score = self._state.lines.copy(), score
                if not (score.breach or score.uncovered):
                    spread = float(np.ptp(self._distances(), axis=0).max())
            budget.report(stage, spread)
        self._moves_left -= made

    def _needy(self, knobs: Knobs) -> Bools:
        """The drivers who most need a move."""
        p, state = self.p, self._state
        if not knobs.mends:
            cost = self._distances() ** 2 @ p.weight
            needy = cost > cost.max() / 2
        else:
            needy = state.breach > 0
            needy[p.drivers :] = state.lines[p.drivers :].any(axis=1)
            needy[: p.drivers] |= (
                p.reserve & (state.lines[: p.drivers, : p.layers * p.days] > 0)
            ).any(axis=1)
            for layer in range(1, p.layers if knobs.apart and not needy.any() else 0):
                needy[: p.drivers] |= changeovers(p, state.lines, layer) > 0
        return np.asarray(needy)

    def _focus(self, needy: Bools) -> int:
        """Point the kernel at these drivers. Returns how many."""
        drivers = np.flatnonzero(needy)
        self._state.focus[: len(drivers)] = drivers
        return len(drivers)
