"""Random plans with rules and requests: sound rosters, true bounds and true impossibility."""

import os

import numpy as np
import pytest
from pytest import approx

from roster_core import NEVER, Options, solve
from roster_core.domain.calendar.periods import period_of
from roster_core.solving.bounds.objective import changeover_bound, unevenness_bound
from roster_core.solving.bounds.shortage import shortages
from roster_core.solving.exact.launch import run_exact
from roster_core.solving.model.builder import build_problem
from roster_core.solving.options import Budget
from roster_core.solving.search import terms
from roster_core.solving.search.first_lines import first_lines
from roster_core.solving.search.jit.caching import compiled_moves
from roster_core.solving.search.phases import Search
from roster_core.solving.search.state import new_state
from tests.support import kernel
from tests.support.enumeration import optimum
from tests.support.plans import dated, random_plan

# TURNUS_TEST_SCALE=20 tries twenty times the plans.
SCALE = int(os.environ.get("TURNUS_TEST_SCALE", "1"))


def agree(plan, model, price, unmendable=()):
    best = optimum(plan, model == "stochastic", price)
    result = solve(plan, Options(model=model, price=price, iterations=20_000))
    broken = {each.rule for report in result.periods for each in report.violations}
    assert broken <= set(unmendable if best is None else ())
    if best is None:
        assert (result.status, result.impossible, bool(result.reasons)) == (
            "incomplete",
            True,
            True,
        )
        return result
    assert result.status == "optimal"
    assert result.objective == approx(best[1], abs=1e-2)
    assert price != NEVER or result.evaluation.expected_changeovers == approx(best[0])
    problem = build_problem(plan, plan.probabilities if model == "stochastic" else {}, price)
    assert not shortages(problem)
    assert unevenness_bound(problem) <= best[1] + 1e-6
    assert changeover_bound(problem) <= best[0] + 1e-9
    return result


@pytest.mark.parametrize("seed", range(40 * SCALE))
def test_deterministic(seed):
    agree(random_plan(seed, days=(0, 4, 5, 6)[seed % 2 :], scenarios=0), "deterministic", NEVER)


@pytest.mark.parametrize("seed", range(30 * SCALE))
def test_stochastic(seed):
    plan = random_plan(1000 + seed, days=[(5, 6), (0, 6)][seed % 2], scenarios=1 + seed % 3 // 2)
    agree(plan, "stochastic", [NEVER, 0, NEVER, 900, 20_000][seed % 5])


@pytest.mark.parametrize("seed", range(36 * SCALE))
def test_dated(seed):
    plan = random_plan(2000 + seed, days=[(5, 6), (0, 6), (0, 1)][seed % 3], scenarios=1 + seed % 2)
    working = [day for day, duties in enumerate(period_of(plan).duties) if duties]
    # The scenarios begin at the start, or between the two working days.
    known = working[-1] * (seed % 4 > 0)
    plan = dated(plan, working[-1] + 1, known)
    result = agree(plan, "stochastic", [NEVER, 0, 900, NEVER, 20_000][seed % 5])
    for report in result.periods[1:]:
        assert all(change.date >= plan.date_of(known) for change in report.changes)
        assert report.changeovers == len(report.changes)


def depot(seed):
    plan = random_plan(seed, 12, range(7), 6, scenarios=2, weeks=1 + seed % 2, tight=False)
    return dated(plan, 9 + seed % 23, seed % 8) if seed % 4 > 1 else plan


@pytest.mark.parametrize("seed", range(12 * SCALE))
def test_the_kernels_running_totals_are_the_evaluators(seed):
    plan, generator = depot(seed), np.random.default_rng(seed)
    problem = build_problem(plan, plan.probabilities)
    state = new_state(problem, first_lines(problem, generator), generator)
    assert len(state.lines) == len(plan.crew)
    hot = kernel.hot(
        temperature=300,
        evenness=1e-3,
        comfort=1,
        changeover=1,
        breach=1,
        apart=0.5,
        single=0.5,
    )
    for _ in range(4):
        kernel.run_moves(problem, state, hot, 3000)
        judged = problem.evaluate(state.lines)
        squares = (state.distance**2).sum(axis=0) @ problem.arrays.weight
        assert squares + state.tally[terms.DISCOMFORT] == approx(judged.unevenness)
        assert state.tally[terms.CHANGEOVERS] == approx(judged.expected_changeovers)
        offenders = {v.driver for report in judged.periods for v in report.violations}
        assert {plan.crew[n].driver for n in np.flatnonzero(state.breach)} == offenders


@pytest.mark.parametrize("seed", range(12 * SCALE))
def test_the_search_alone_breaks_no_rule(seed):
    plan = depot(seed) if seed % 3 else random_plan(seed, 6, range(7), 6, tight=True)
    problem = build_problem(plan, plan.probabilities, [NEVER, 50][seed % 2])
    budget = Budget.of(Options(seed=seed, iterations=150_000))
    search = Search(problem, budget)
    search.run(budget)
    judged = problem.evaluate(search.best)
    assert not any(report.violations for report in judged.periods)
    if not (judged.sound or shortages(problem)):
        # The search may leave a duty open only if CBC proves that every roster does.
        outcomes = run_exact("cover", problem, Budget.of(Options(seconds=120)))
        assert [outcome.impossible for outcome in outcomes] == [True]
    assert len(compiled_moves.signatures) == 1
