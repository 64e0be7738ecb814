"""Every move under the assert mode, and that the mode catches what it should."""

from unittest.mock import Mock

import numpy as np
import pytest

from roster_core import Options
from roster_core.solving.model.builder import build_problem
from roster_core.solving.options import Budget
from roster_core.solving.search import deltas, updates
from roster_core.solving.search.first_lines import first_lines
from roster_core.solving.search.moves import assignment, best_exchange, random_exchange
from roster_core.solving.search.phases import Search
from roster_core.solving.search.state import new_state
from roster_core.solving.search.terms import Proposal
from tests.solving.test_law import planted
from tests.solving.test_random_plans import SCALE, depot
from tests.support import kernel
from tests.support.asserting import asserting_kernel
from tests.support.lifelike import lifelike

# For each move, the controls under which it makes every proposal, and how many moves are tried.
MOVES = {
    random_exchange: ({}, 30),
    best_exchange: ({"best_exchange": 1, "most_pieces": 8}, 20),
    assignment: ({"assignment": 1}, 100),
}
PLANS = {
    "random": depot,
    "lifelike": lambda seed: lifelike(seed)[0],
    "law": lambda seed: planted(seed)[0],
}


def run_asserting(plan, seed, controls, moves):
    """Returns whether any line changed."""
    problem, generator = build_problem(plan, plan.probabilities), np.random.default_rng(seed)
    state = new_state(problem, first_lines(problem, generator), generator)
    before, apart = state.lines.copy(), 0.3 * (problem.arrays.layers > 1)
    usual = {"comfort": 1, "changeover": 1, "uncovered": 300, "apart": apart, "single": 0.5}
    alone = kernel.hot(**dict.fromkeys(kernel.SHARES, 0) | usual | controls)
    kernel.run_moves(problem, state, alone, moves, asserting_kernel)
    return (before != state.lines).any()


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("move", MOVES, ids=lambda move: move.__name__.split(".")[-1])
def test_each_move_keeps_in_bounds_and_keeps_every_total(move, plan, monkeypatch):
    monkeypatch.setattr(move, "propose", propose := Mock(wraps=move.propose))
    changed = [run_asserting(PLANS[plan](seed), seed, *MOVES[move]) for seed in range(3 * SCALE)]
    assert propose.called and any(changed)


def test_a_whole_search_gives_the_same_roster_asserting_as_compiled():
    plan = depot(2)
    problem, found = build_problem(plan, plan.probabilities), []
    for arguments in ((), (None, asserting_kernel)):
        budget = Budget.of(Options(iterations=150, seconds=300))
        search = Search(problem, budget, *arguments)
        first = search.best
        search.run(budget)
        found.append(search.best.tolist())
    assert found[0] == found[1] != first.tolist()


@pytest.mark.parametrize("day", [-1, 10**4])
def test_an_index_out_of_bounds_is_caught(day, monkeypatch):
    def propose(arrays, state, controls, threshold):
        state.block[0], state.cycle_ends[0], state.chain[0], state.chain[1] = day, 2, 0, 1
        return Proposal(0, arrays.layers, 1, 1, 1)

    monkeypatch.setattr(random_exchange, "propose", propose)
    with pytest.raises(IndexError):
        run_asserting(depot(0), 0, *MOVES[random_exchange])


@pytest.mark.parametrize(
    "module, function, total",
    [(deltas, "expected_changeovers", "tally"), (updates, "_add_up_minutes", "traits")],
)
def test_a_wrong_total_is_caught(module, function, total, monkeypatch):
    monkeypatch.setattr(module, function, lambda *_: 0)
    with pytest.raises(AssertionError, match=total):
        run_asserting(depot(0), 0, {"apart": 0.5}, 200)


@pytest.mark.parametrize(
    "lines, days, fault", [((0, 1, 0), (1,), "a line"), ((0, 1), (1, 1), "a day")]
)
def test_a_line_or_a_day_that_is_named_twice_is_caught(lines, days, fault, monkeypatch):
    def propose(arrays, state, controls, threshold):
        np.asarray(state.chain)[: len(lines)], np.asarray(state.block)[: len(days)] = lines, days
        state.cycle_ends[0] = len(lines)
        return Proposal(0, arrays.layers, len(days), 1, 1)

    monkeypatch.setattr(random_exchange, "propose", propose)
    with pytest.raises(AssertionError, match=f"{fault} is named twice"):
        run_asserting(depot(0), 0, *MOVES[random_exchange])
