"""The temperatures that are measured from a problem."""

import numpy as np
from pytest import approx

from roster_core import example_plan
from roster_core.solving.model.builder import build_problem
from roster_core.solving.search import temperatures
from roster_core.solving.search.first_lines import first_lines
from tests.support.plans import duty, plan_of, roster_of, with_settings


def unit_of(**settings):
    plan, generator = with_settings(example_plan("depot"), **settings), np.random.default_rng(0)
    problem = build_problem(plan, plan.probabilities)
    return temperatures.comfort_unit(problem.arrays, first_lines(problem, generator), generator)


def test_the_unit_is_the_cost_of_a_cheap_move():
    """Two drivers keep their duties all week. Any exchange gives each one change, which costs 2."""
    plan = plan_of(duty("A", "Mon-Fri", 480), duty("B", "Mon-Fri", 480), crew="ab", comfort=True)
    problem = build_problem(plan, {})
    lines = problem.lines([roster_of(a="AAAAA..", b="BBBBB..")])
    assert temperatures.comfort_unit(problem.arrays, lines, np.random.default_rng(0)) == 4


def test_the_temperature_follows_all_the_weights_but_hardly_one_high_term():
    usual = unit_of()
    assert unit_of(favour="most_regular") == approx(10 * usual)
    assert usual <= unit_of(levels={"days_off_together": "high"}) < 2 * usual
    assert unit_of(comfort=False) == 0


def test_a_whole_duty_costs_its_square():
    arrays = build_problem(
        plan_of(duty("A", times=300), duty("B", times=400), crew="ab"), {}
    ).arrays
    assert temperatures.whole_duty_cost(arrays) == approx((300**2 + 400**2) / 2)
