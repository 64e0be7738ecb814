"""Pattern rules in every engine."""

import random
from dataclasses import replace

import numpy as np
import pytest

from roster_core import NEVER, Options, repair, solve
from roster_core.domain.plan.rows import Driver, EarlierDuty, Request, Scenario
from roster_core.solving.exact.launch import run_exact
from roster_core.solving.model.builder import build_problem
from roster_core.solving.options import Budget
from roster_core.solving.search.first_lines import first_lines
from roster_core.solving.search.state import new_state
from tests.solving.test_random_plans import SCALE, agree
from tests.support import kernel
from tests.support.enumeration import optimum
from tests.support.patterns import patterned, random_rules, rows_for
from tests.support.plans import day, duty, roster_of


def drawn(seed, drivers, **settings):
    draw = random.Random(seed)
    lines = [
        "".join(draw.choice("EL..") * draw.randint(1, 3) for _ in range(7))[:7]
        for _ in range(drivers)
    ]
    rows = [*rows_for(lines), duty("E", "Sun", 400, type="E")][
        : -1 if set(lines) != {"." * 7} else 1
    ]
    crew = [
        Driver(name, last_day=draw.choice([None, None, None, day(4)])) for name in "abcde"[:drivers]
    ]
    requests = [
        Request(entry.driver, day(first := draw.randrange(7)), kind, day(first + draw.randrange(4)))
        for entry in crew
        if (kind := draw.choice(["leave", "sick", "off", "training", "", "", ""]))
    ]
    earlier = [EarlierDuty("a", day(-back), minutes=400) for back in draw.sample(range(1, 9), 3)]
    more = {"crew": crew, "requests": requests, "earlier": earlier[: 3 * (seed % 2)], **settings}
    return patterned(rows, random_rules(draw, 0.4), **more)


@pytest.mark.parametrize("seed", range(30 * SCALE))
def test_the_kernel_and_the_evaluator_find_the_same_offenders(seed):
    shape = [{"until": day(15), "scenarios_from": day(3)}, {"repeats": 2}, {}][seed % 3]
    plan, generator = (
        drawn(seed, 5, scenarios=[Scenario("s", 1, 5)], **shape),
        np.random.default_rng(seed),
    )
    problem = build_problem(plan, plan.probabilities)
    state = new_state(problem, first_lines(problem, generator), generator)
    for temperature in (900, 300, 100, 30):
        controls = kernel.hot(temperature, breach=1, uncovered=300, apart=0.3)
        kernel.run_moves(problem, state, controls, 2000)
        offenders = {v.driver for r in problem.evaluate(state.lines).periods for v in r.violations}
        offenders -= {each.driver for each in problem.unavoidable}
        assert {plan.crew[n].driver for n in np.flatnonzero(state.breach)} == offenders


@pytest.mark.parametrize("seed", range(12 * SCALE))
def test_tiny_plans_against_enumeration(seed):
    plan = drawn(seed, 2, until=day(6))
    plan = replace(plan, requests=plan.requests[: seed % 2])
    # No open duty mends too long a rest, or a run that began before the plan and cannot go on.
    begun = ["min_days_in_row"] * bool(plan.earlier or plan.requests)
    agree(plan, "deterministic", NEVER, ["max_days_off", *begun])
    (found,) = run_exact("cover", build_problem(plan, {}), Budget.of(Options(seconds=300)))
    assert found.impossible == (optimum(plan) is None)


def test_too_few_drivers_leave_duties_open_and_too_many_cannot_be_hidden():
    rows = rows_for(["EEEEEEE"])
    short = solve(
        patterned(rows, {"max_days_in_row": 3, "min_days_off": 2}, crew="a"), Options(seconds=3)
    )
    assert (short.periods[0].violations, len(short.periods[0].uncovered)) == ((), 2)
    idle = solve(patterned(rows, {"max_days_off": 1}, crew="abc"), Options(seconds=3))
    assert (idle.status, idle.impossible) == ("incomplete", True)
    assert "most days off together" in idle.reasons[0]


def test_a_repair_keeps_two_days_off_together():
    sick = [Request("a", day(3), "sick")]
    plan = patterned(rows_for(["EEEEEEE"]), {"min_days_off": 2}, crew="abc", requests=sick)
    # Thursday would leave b a single day off before it, and c a single one after it.
    mended = repair(plan, roster_of(a="..EEE..", b="EE.....", c=".....EE"), day(3), seconds=3)
    assert (mended.status, mended.periods[0].changeovers) == ("optimal", 4)
