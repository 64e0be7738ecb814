"""Dated duties, contracts, absences, spares and standby, in every engine."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from roster_core import (
    NEVER,
    Options,
    evaluate,
    example_plan,
    next_plan,
    read_plan,
    repair,
    solve,
    write_plan,
)
from roster_core.analysis.check import replay
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.hours.account import time_account
from roster_core.domain.plan.rows import Driver, Request
from roster_core.domain.roster.roster import Roster
from roster_core.solving.exact.launch import run_exact
from roster_core.solving.model.builder import build_problem
from roster_core.solving.options import Budget
from roster_core.solving.search import terms
from roster_core.solving.search.first_lines import first_lines
from roster_core.solving.search.state import centred, new_state
from tests.solving.test_random_plans import SCALE, agree
from tests.support import kernel
from tests.support.lifelike import lifelike
from tests.support.payroll import mixed
from tests.support.plans import day, duty, plan_of, roster_of, with_settings


@pytest.mark.parametrize("make", [lifelike, mixed])
@pytest.mark.parametrize("seed", range(16 * SCALE))
def test_a_roster_is_found_where_one_is_known(seed, make, tmp_path):
    plan, known = make(seed)
    assert replay(plan, known).sound
    model = ["deterministic", "stochastic"][seed % 2]
    result = solve(plan, Options(model=model, seed=seed, iterations=200_000, seconds=4))
    assert result.evaluation.sound
    write_plan(plan, path := tmp_path / ["plan.xlsx", "plan.zip"][seed % 2])
    assert period_of(read_plan(path), "snow") == period_of(plan, "snow")


@pytest.mark.parametrize("make", [lifelike, mixed])
@pytest.mark.parametrize("seed", range(16 * SCALE))
def test_the_kernel_agrees_with_the_evaluator(seed, make):
    (plan, _), generator = make(seed), np.random.default_rng(seed)
    problem = build_problem(plan, plan.probabilities)
    p, state = problem.arrays, new_state(problem, first_lines(problem, generator), generator)
    weights = {"breach": 1, "uncovered": 300, "open_standby": 100, "called_in": 100}
    hot = kernel.hot(evenness=1e-3, comfort=1e-4, changeover=1, apart=0.5, single=0.5, **weights)
    for _ in range(4):
        kernel.run_moves(problem, state, hot, 3000)
        judged = problem.evaluate(state.lines)
        squares = (centred(p, state.distance) ** 2).sum(axis=0) @ p.weight
        assert squares + state.tally[terms.DISCOMFORT] == approx(judged.unevenness)
        assert state.tally[terms.CHANGEOVERS] == approx(judged.expected_changeovers)
        assert state.tally[terms.UNCOVERED] == sum(len(each.gaps) for each in judged.periods)
        assert state.tally[terms.CALLED_IN] == problem.called_in(state.lines)
        offenders = {v.driver for report in judged.periods for v in report.violations}
        assert {plan.crew[n].driver for n in np.flatnonzero(state.breach)} == offenders


@pytest.mark.parametrize("seed", range(6 * SCALE))
def test_the_cover_model_finds_a_lawful_roster(seed):
    problem = build_problem(lifelike(seed, 5, 12)[0], {})
    (found,) = run_exact("cover", problem, Budget.of(Options(seconds=300)))
    assert problem.evaluate(found.lines).sound


@pytest.mark.parametrize("seed", range(16 * SCALE))
def test_tiny_plans_against_enumeration(seed):
    plan, _ = lifelike(seed, 3, 3)
    rows = tuple(row for row in plan.duties if row.type != "standby")
    plan = replace(plan, duties=rows, drivers=tuple(replace(e, spare=None) for e in plan.drivers))
    agree(plan, "stochastic", [NEVER, 0, 900][seed % 3])


DAY_SHIFT = duty("D", "Mon-Wed", "06:00-14:00")
QUICK = Options(iterations=30_000)


def test_a_spare_works_only_where_no_chain_of_changes_helps():
    """b cannot follow the late duty with E, but can swap it with c."""
    rows = duty("L", "Mon", "14:00-23:00"), duty("E", "Tue", "06:00-12:00")
    crew = ["b", "c", Driver("s", spare=True)]
    plan = plan_of(*rows, crew=crew, requests=[Request("c", day(1), "off")])
    assert solve(plan, QUICK).roster == roster_of(b=".E.....", c="L......", s=".......")
    stuck = replace(plan, requests=(Request("c", day(0), "off", day(1)),))
    result = solve(stuck, QUICK)
    assert sum(map(bool, result.roster.lines["s"])) == 1
    assert (result.evaluation.sound, result.periods[0].fair_shares["s"]) == (True, 0)


def test_standby_is_given_up_to_keep_a_weekly_limit():
    rows = duty("D", "Mon-Thu", 400), duty("S", "Fri-Sun", 400, type="Standby")
    (report,) = solve(plan_of(*rows, crew="a"), QUICK).periods
    assert ([gap.duty for gap in report.uncovered], report.sound) == (["S", "S"], True)


def test_a_repair_leaves_a_spare_who_was_called_in_and_those_who_share_a_duty():
    shared = duty("C", "Mon,Tue", 400, count=2)
    crew = ["a", "b", "c", Driver("s", spare=True)]
    plan = plan_of(shared, crew=crew, requests=[Request("a", day(1), "sick")])
    published = roster_of(a="CC.....", b=".C.....", c=".......", s="C......")
    mended = repair(plan, published, day(0), seconds=2).roster
    assert mended == roster_of(a="C......", b=".C.....", c=".C.....", s="C......")


def test_training_that_breaks_a_rule_by_itself_is_named():
    course = Request("a", day(0), "training", day(6), minutes=300)
    result = solve(plan_of(DAY_SHIFT, crew="ab", requests=[course]), QUICK)
    assert (result.status, result.periods[0].uncovered) == ("incomplete", ())
    assert "Training breaks a rule by itself" in result.reasons[0]


@pytest.mark.parametrize(
    ("rows", "requests", "advice"),
    [
        ([duty("X", times=400)], [], "the drivers qualified for coach can work 5. Qualify"),
        ([duty("X", "Mon", "14:00-23:00"), duty("Y", "Tue", "06:00-12:00")], [], "Qualify"),
        ([duty("X", "Mon", 400)], [Request("a", day(0), "leave")], "Qualify another"),
        (
            [duty("X", "Mon-Wed", 600)],
            [
                Request("a", day(3), "training", minutes=1300),
                Request("a", day(4), "training", minutes=1300),
            ],
            "Qualify",
        ),
    ],
)
def test_a_shortage_of_one_qualification_is_not_answered_with_more_drivers(rows, requests, advice):
    coach = frozenset(["coach"])
    crew = [Driver("a", qualifications=coach), "b", "c"]
    plan = plan_of(*(replace(row, requires=coach) for row in rows), crew=crew, requests=requests)
    reasons = " ".join(solve(plan, QUICK).reasons)
    assert advice in reasons and "dd a" not in reasons and "Add" not in reasons


def test_twelve_months_account_for_every_minute_and_keep_the_rules_at_the_joins():
    first = example_plan("depot")
    leaver = replace(first.drivers[0], last_day=date(2027, 5, 12))
    joiner = Driver("Driver 41", first_day=date(2027, 3, 17), qualifications=frozenset(["coach"]))
    plan = first = replace(first, drivers=(leaver, *first.drivers[1:], joiner))
    lines, accounted = {entry.driver: () for entry in first.crew}, dict.fromkeys(first.shares, 0)
    for month in range(12):
        roster = solve(plan, Options(seed=month, iterations=150_000, seconds=300)).roster
        ill = plan.date_of(9)
        sick = Request(f"Driver {10 + month}", ill, "sick", ill + timedelta(2))
        mended = repair(replace(plan, requests=(*plan.requests, sick)), roster, ill, seconds=0.7)
        plan, roster = mended.plan, mended.roster
        for account in time_account(plan, roster):
            accounted[account.driver] += account.worked
        days = len(roster.lines["Driver 02"])
        lines = {
            name: line + roster.lines.get(name, (None,) * days) for name, line in lines.items()
        }
        plan = next_plan(plan, roster)
        assert abs(sum(entry.carried_minutes for entry in plan.drivers)) < 20 or month == 4
    (year,) = evaluate(with_settings(first, until=date(2027, 12, 31)), Roster(lines)).periods
    assert (year.violations, year.uncovered) == ((), ())
    assert accounted == year.worked
    assert leaver.driver not in plan.shares and accounted[joiner.driver] > 0


@pytest.mark.parametrize("seed", range(4 * SCALE))
def test_the_cover_model_keeps_actual_times(seed):
    problem = build_problem(mixed(seed, days=8)[0], {})
    (found,) = run_exact("cover", problem, Budget.of(Options(seconds=300)))
    assert problem.evaluate(found.lines).sound


@pytest.mark.parametrize("seed", range(8 * SCALE))
def test_a_repair_leaves_actual_times_alone(seed):
    plan, published = mixed(seed)
    assert repair(plan, published, plan.date_of(3), seconds=3).roster == published
    recorded = {(row.date, row.duty) for row in plan.actual}
    when = next(
        plan.date_of(number)
        for number, name in enumerate(published.lines["E0"])
        if number > 3 and name and (plan.date_of(number), name) not in recorded
    )
    ill = replace(plan, requests=(*plan.requests, Request("E0", when, "sick")))
    mended = repair(ill, published, when, seconds=3)
    assert mended.evaluation.sound
    assert all((c.date, c.before) not in recorded for c in mended.periods[0].changes)
    before, after = time_account(plan, published), time_account(mended.plan, mended.roster)
    assert sum(a.worked for a in after) == sum(a.worked for a in before)
