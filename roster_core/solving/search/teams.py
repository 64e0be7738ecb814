"""A burst of moves, shared among the cores.

For each burst the drivers are dealt into teams, and a team exchanges only among its own. No team
reads what another writes, so the result is the same whether they run together or in turn.
"""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
from numpy.random import Generator

from roster_core.runtime.cores import cores_to_use
from roster_core.solving.model.arrays import Bools, Floats, Ints
from roster_core.solving.model.problem import Problem
from roster_core.solving.search import params
from roster_core.solving.search.jit.caching import MakeKernel
from roster_core.solving.search.state import for_a_team
from roster_core.solving.search.terms import BREACH, START, UNTIMED, Controls, State


@cache
def _threads(_process: int) -> ThreadPoolExecutor:
    """By process, since a forked one has none of its parent's threads."""
    return ThreadPoolExecutor(2 ** len(params.BURSTS.team_steps), "search")


class Teams:
    def __init__(
        self, problem: Problem, state: State, generator: Generator, make_kernel: MakeKernel
    ) -> None:
        arrays, self._state, self._generator = problem.arrays, state, generator
        # In these problems a move changes what third drivers' lines cost, so there is one team.
        steps = () if arrays.ring or problem.has_forced_changes else params.BURSTS.team_steps
        number = 2 ** sum(arrays.drivers >= step for step in steps)
        self._states = [for_a_team(arrays, state, generator) for _ in range(number)]
        self._days = arrays.days
        self._kernels = [make_kernel(problem, team_state) for team_state in self._states]

    def burst(self, controls: Controls, moves: int, needy: Bools) -> int:
        """Returns how many moves were made. Most begin from the `needy`, if there are any."""
        state, controls = self._state, controls.typed()
        alone = moves < params.BURSTS.shortest_shared or controls.most_changeovers < np.inf
        lines = self._by_start()
        teams = np.array_split(lines, 1 if alone else len(self._states))
        is_needy = np.append(needy, np.zeros(len(lines) - len(needy), bool))

        def play(number: int) -> tuple[int, Floats]:
            """The moves that a team made, and what they add to the tally."""
            members, team_state = teams[number], self._states[number]
            focus = np.flatnonzero(is_needy[members])
            team_state.members[: len(members)], team_state.focus[: len(focus)] = members, focus
            team_state.tally[:] = state.tally
            team_state.tally[BREACH] = state.breach[members].sum()
            before = team_state.tally.copy()
            team_controls = controls._replace(members=len(members), focus=len(focus))
            made = self._kernels[number](team_controls, (moves + number) // len(teams))
            return made, team_state.tally - before

        cores = min(len(teams), cores_to_use())
        first, *others = (map(play, range(core, len(teams), cores)) for core in range(cores))
        running = [_threads(os.getpid()).submit(list, share) for share in others]
        played = [*first, *(result for share in running for result in share.result())]
        made, changes = zip(*played, strict=True)
        # Summed exactly, so that the order does not matter.
        state.tally[:] += [math.fsum(column) for column in zip(*changes, strict=True)]
        return int(sum(made))

    def _by_start(self) -> Ints:
        """The lines in order of their usual start in some week. Neighbours exchange most easily."""
        draw, lines = self._generator, len(self._state.lines)
        order, day = draw.permutation(lines), draw.integers(self._days)
        starts = self._state.traits[order, 0, START, day : day + 7]
        timed = starts < UNTIMED
        usual = (starts * timed).sum(axis=1) / np.maximum(1, timed.sum(axis=1))
        # The order is turned by chance, so that no two neighbours are always kept apart.
        return np.roll(order[np.argsort(usual, kind="stable")], draw.integers(lines))
