"""The assignment move, against values from paper."""

import numpy as np
import pytest

from roster_core import example_plan
from roster_core.domain.plan.rows import Driver
from roster_core.domain.rules.working_time import PRESETS
from roster_core.solving.model.builder import build_problem
from roster_core.solving.options import Budget, Options
from roster_core.solving.search.phases import Search
from roster_core.solving.search.state import new_state
from roster_core.solving.search.terms import Controls
from tests.support import kernel
from tests.support.plans import duty, plan_of, roster_of, with_settings


def test_three_drivers_pass_round_what_no_two_may_exchange():
    """Each is qualified for their own duty and the next, so only a cycle of three changes anything.

    With 400, 450 and 500 minutes and balances of 50, 0 and 100, the cycle gives all of them 500.
    """
    duties = [
        duty(name, "Mon", minutes, requires=frozenset(name))
        for name, minutes in {"X": 400, "Y": 450, "Z": 500}.items()
    ]
    crew = [
        Driver(name, qualifications=frozenset(may), carried_minutes=carried)
        for name, may, carried in [("a", "XY", 50), ("b", "YZ", 0), ("c", "ZX", 100)]
    ]
    problem = build_problem(plan_of(*duties, crew=crew), {})
    lines = problem.lines([roster_of(a="X......", b="Y......", c="Z......")])
    spreads = []
    for move in ({}, {"best_exchange": 1, "most_pieces": 12}, {"assignment": 1}):
        state = new_state(problem, lines, np.random.default_rng(0))
        kernel.run_moves(problem, state, Controls(1, evenness=1, **move), 300)
        spreads.append(problem.evaluate(state.lines).periods[0].measures.spread)
    assert spreads == pytest.approx([150, 150, 0])


@pytest.mark.parametrize("rules", PRESETS)
def test_assignments_alone_improve_a_month_and_keep_every_rule(rules):
    plan = with_settings(example_plan("depot"), rules=rules).with_drivers(46)
    problem, budget = build_problem(plan, plan.probabilities), Budget.of(Options(iterations=10**6))
    search = Search(problem, budget)
    search.restore_feasibility(budget)
    before = problem.evaluate(search.best)
    controls = Controls(10, evenness=1, comfort=1, assignment=1, comfort_reach=np.inf)
    search.anneal(lambda _: controls, 30_000, budget, lambda: False, "")
    after = problem.evaluate(search.best)
    assert before.sound and after.sound
    assert after.objective() < before.objective() / 2
