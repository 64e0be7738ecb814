"""The limits on driving and the average week, in random plans built round a lawful roster."""

import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from roster_core import NEVER, Options, Roster, evaluate, repair, solve
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.plan.duties import DutyRow
from roster_core.domain.plan.rows import WEEK_TOTAL, EarlierDuty, Request, Scenario
from roster_core.solving.bounds.shortage import shortages
from roster_core.solving.exact.launch import run_exact
from roster_core.solving.model import line_costs
from roster_core.solving.model.builder import build_problem
from roster_core.solving.model.revision import build_revision
from roster_core.solving.options import Budget
from roster_core.solving.rota.design import design_rota
from roster_core.solving.search.phases import Search
from tests.solving.test_random_plans import SCALE, agree
from tests.support.plans import dated, duty, plan_of, random_plan, with_settings

NEW_RULES = {"max_average_week_hours", "max_long_driving_days", "max_24h_driving_hours"}
ONLY_NEW = {"max_average_week_hours": 48, "max_long_driving_days": 1, "max_24h_driving_hours": 10}


def planted(seed, drivers=5):
    """A plan and a lawful roster for it, with drivers who are within hours of their average."""
    draw = random.Random(seed)
    # The clocks go forward on 28 March.
    start, days = date(2027, 3, 17) + timedelta(seed % 7), draw.randint(8, 16)
    crew = [f"P{number}" for number in range(drivers)]
    leave = Request("P0", start + timedelta(2), "leave", start + timedelta(4), minutes=480)
    course = Request("P1", start + timedelta(5), "training", start=480, end=900)
    rules = ("eu", "slovakia", "none")[seed % 3]
    empty = plan_of(
        duty("unused", times=1),
        crew=crew,
        requests=[leave, course],
        start=start,
        until=start + timedelta(days - 1),
        rules=rules,
        limits=ONLY_NEW if rules == "none" else {},
        time_zone=draw.choice(["", "Europe/Bratislava"]),
    )
    rows, lines = [], {driver: [None] * days for driver in crew}
    for driver in crew:
        for day in draw.sample(range(days), days * 4 // 5):
            begins, minutes = draw.choice([300, 480, 720, 900, 1200, 1470]), draw.randint(480, 620)
            times = {"start": begins, "end": begins + minutes, "date": start + timedelta(day)}
            driving = min(600, minutes - draw.choice([10, 30, 150]))
            row = DutyRow(f"{driver}-{day}", minutes=minutes, driving=driving, **times)
            lines[driver][day] = row.duty
            if (
                evaluate(replace(empty, duties=(*rows, row)), as_roster(lines))
                .periods[0]
                .violations
            ):
                lines[driver][day] = None
            else:
                rows.append(row)
    plan, roster = replace(empty, duties=tuple(rows)), as_roster(lines)
    totals = evaluate(plan, roster).periods[0].totals
    # Ten weeks on one side of the plan take all but a little of what the roster leaves.
    monday = start - timedelta(start.weekday())
    weeks = range(-10, 0) if seed % 2 else range(4, 14)
    room = {driver: 816 * 60 - totals[driver] - draw.choice([0, 60, 700]) for driver in crew}
    history = tuple(
        EarlierDuty(driver, monday + timedelta(7 * n), minutes=room[driver] // 10, type=WEEK_TOTAL)
        for driver in crew
        for n in weeks
    )
    plan = replace(plan, earlier=history) if seed % 2 else replace(plan, later=history)
    assert evaluate(plan, roster).sound
    return plan, roster


def as_roster(lines):
    return Roster({driver: tuple(line) for driver, line in lines.items()})


def test_a_line_fails_a_check_exactly_if_it_breaks_a_rule():
    broken_rules = set()
    for seed in range(18 * SCALE):
        (plan, published), draw = planted(seed), random.Random(seed)
        is_revision = seed % 4 > 1
        problem = build_revision(plan, published, 3) if is_revision else build_problem(plan, {})
        period, arrays = period_of(plan), problem.arrays
        for _ in range(12):
            tried = {
                driver: [
                    name
                    if day < problem.first_day
                    or (driver, day) in period.fixed
                    or draw.random() < 0.8
                    else draw.choice([None, *period.duties[day]])
                    for day, name in enumerate(line)
                ]
                for driver, line in published.lines.items()
            }
            lines = problem.lines([*[published] * is_revision, as_roster(tried)])
            everyone, checks = np.arange(arrays.drivers), range(len(arrays.checks))
            lawful = line_costs.lawful(arrays, everyone, lines, checks)
            failing = {entry.driver for entry, ok in zip(plan.crew, lawful, strict=True) if not ok}
            (report,) = problem.evaluate(lines).periods
            assert failing == {fault.driver for fault in report.broken_rules}, seed
            broken_rules |= {fault.rule for fault in report.broken_rules}
    assert broken_rules >= NEW_RULES


@pytest.mark.parametrize("seed", range(9 * SCALE))
def test_the_search_finds_a_lawful_roster(seed):
    problem = build_problem(planted(seed)[0], {})
    assert not shortages(problem)
    budget = Budget.of(Options(seed=seed, iterations=400_000))
    search = Search(problem, budget)
    search.run(budget)
    assert problem.evaluate(search.best).sound


@pytest.mark.parametrize("seed", range(6 * SCALE))
def test_so_does_the_cover_model(seed):
    problem = build_problem(planted(seed, drivers=3)[0], {})
    (outcome,) = run_exact("cover", problem, Budget.of(Options(seconds=120)))
    assert problem.evaluate(outcome.lines).sound


@pytest.mark.parametrize("seed", range(3 * SCALE))
def test_a_repair_and_a_scenario_keep_the_rules(seed, caplog):
    plan, roster = planted(seed)
    first = next(day for day, name in enumerate(roster.lines["P2"]) if name and day > 1)
    sick = replace(plan, requests=(*plan.requests, Request("P2", plan.date_of(first), "sick")))
    slow = replace(plan, scenarios=(Scenario("slow", longer_by=2),))
    for result in (
        repair(sick, roster, plan.date_of(first), seconds=2),
        solve(slow, Options(model="stochastic", seconds=2, iterations=50_000)),
    ):
        assert not any(report.violations for report in result.periods)
    assert "rejected" not in caplog.text


@pytest.mark.parametrize("seed", range(18 * SCALE))
def test_the_optimum_is_the_one_that_enumeration_finds(seed):
    draw, scenarios = random.Random(seed), seed % 2
    plan = random_plan(5000 + seed, days=(5, 6) if scenarios else (4, 5, 6), scenarios=scenarios)
    plan = dated(plan, 7) if seed % 3 else plan
    limits = {"max_24h_driving_hours": draw.choice([7, 9]), "max_average_week_hours": 4}
    monday = plan.date_of(-28 - plan.settings.start.weekday())
    history = (
        EarlierDuty(entry.driver, monday, minutes=draw.randint(1500, 3600), type=WEEK_TOTAL)
        for entry in plan.crew
    )
    plan = replace(with_settings(plan, limits=limits), earlier=(*history,))
    agree(plan, "stochastic" if scenarios else "deterministic", NEVER)


def designed(*duties, **settings):
    return design_rota(
        plan_of(*duties, **settings), Budget.of(Options(seconds=20, iterations=50_000))
    )


def test_a_rota_needs_enough_lines_for_the_average():
    # Five lines could work these 250 hours within every weekly limit, but not at 48 on average.
    ten_hours = duty("T", "Mon-Fri", "07:00-17:00", driving=420, count=5)
    assert designed(ten_hours, rules="eu").lines == 6
    refused = designed(ten_hours, rules="eu", drivers=5)
    assert refused.impossible
    assert "250 hours of work, and at 48 hours on average, 5 lines can do 240" in refused.reasons[1]


def test_a_rota_spreads_its_long_weeks_round_the_ring():
    # Of 24 lines, 11 work 50 hours and the others 40 on average. Any 17 may hold nine long weeks.
    duties = (
        duty("T", "Mon-Thu", "07:00-17:00", count=24),
        duty("F", "Fri", "07:00-17:00", count=11),
    )
    design = designed(*duties, rules="none", drivers=24, limits={"max_average_week_hours": 45.3})
    long_weeks = [minutes == 3000 for minutes in design.report.minutes] * 2
    assert max(sum(long_weeks[first : first + 17]) for first in range(24)) <= 9


def test_a_rota_keeps_the_limits_on_driving():
    long = duty("X", "Mon-Fri", "06:00-16:00", driving=570)
    assert designed(long, rules="eu").lines == 3
    late, early = (
        duty("L", "Mon", "13:00-22:00", driving=480),
        duty("M", "Tue", "09:00-18:00", driving=480),
    )
    assert designed(late, early, rules="eu").lines == 1
    assert designed(late, early, rules="slovakia", drivers=1).report is None
    apart = designed(late, early, rules="slovakia", drivers=2).report
    assert apart.minutes == (540, 540)
