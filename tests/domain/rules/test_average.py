"""The average week, in the evaluator, the engines, next plans, files and the depot.

Seventeen weeks of 48 hours are 816 hours.
"""

from dataclasses import replace

import pytest

from roster_core import InputError, Options, evaluate, next_plan, read_plan, solve, write_plan
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.periods import Publish
from roster_core.depot.commands.tables import publish_plan
from roster_core.depot.planning.faults import faults_in
from roster_core.depot.planning.to_plan import next_dates
from roster_core.depot.planning.views import view_of, view_on
from roster_core.depot.record.depot import Depot
from roster_core.domain.plan.notices import plan_notices
from roster_core.domain.plan.rows import WEEK_TOTAL, Driver, EarlierDuty, Request
from roster_core.solving.model import line_costs
from roster_core.solving.model.builder import build_problem
from tests.support.depots import after, key
from tests.support.plans import day, duty, plan_of, roster_of

RULE = "max_average_week_hours"
TEN = duty("T", "Mon-Fri", "07:00-17:00", driving=420)
FIFTY, FORTY, NONE = "TTTTT..", "TTTT...", "......."


def plan_for(days, first=0, **more):
    settings = {"rules": "eu", "crew": "a", "start": day(first), "until": day(first + days - 1)}
    return plan_of(TEN, **{**settings, **more})


def totals(hours, weeks, driver="a"):
    """A week total for each of these weeks, where week 0 begins on day 0."""
    return [EarlierDuty(driver, day(7 * n), minutes=60 * hours, type=WEEK_TOTAL) for n in weeks]


def verdict(plan, line):
    """The rule's state and its greatest excess in hours, once the engines' checks have agreed."""
    roster = roster_of(a=line)
    (report,) = evaluate(plan, roster).periods
    problem = build_problem(plan, {})
    every_check = range(len(problem.arrays.checks))
    lawful = line_costs.lawful(problem.arrays, 0, problem.lines([roster]), every_check)
    assert lawful.all() == (not report.violations)
    excess = max((v.amount for v in report.violations if v.rule == RULE), default=0)
    return report.rules[RULE], excess / 60


@pytest.mark.parametrize("rules", ["eu", "slovakia"])
@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (FIFTY * 17, ("broken", 34)),
        (FIFTY * 14 + FORTY * 3, ("broken", 4)),
        (FIFTY * 13 + FORTY * 4, ("met", 0)),
        (FIFTY * 16, ("not checked", 0)),
        # Sixteen weeks and two days already hold 820 hours.
        (FIFTY * 16 + "TT", ("broken", 4)),
        (NONE * 3 + FIFTY * 17 + NONE, ("broken", 34)),
    ],
)
def test_seventeen_weeks_hold_at_most_816_hours(rules, line, expected):
    assert verdict(plan_for(len(line), rules=rules), line) == expected


def test_the_limit_itself_is_allowed_and_any_preset_can_have_it():
    line = FIFTY * 17
    assert verdict(plan_for(119, rules="basic", limits={RULE: 50}), line) == ("met", 0)
    assert RULE not in evaluate(plan_for(119, rules="basic"), roster_of(a=line)).periods[0].rules


def test_a_notice_says_when_too_few_weeks_are_on_record():
    notice = "The average week is not checked in full until 17 weeks are on record."
    assert notice in plan_notices(plan_for(118))
    assert notice not in plan_notices(plan_for(119))


def test_weeks_are_calendar_weeks():
    # From a Wednesday, 119 days touch 18 weeks. The first 17 of them hold 30 + 16 × 50 hours.
    line = (FIFTY * 18)[2:121]
    assert verdict(plan_for(119, first=2, week_starts=2), line) == ("broken", 14)
    assert verdict(plan_for(119, first=2), (FORTY * 18)[2:121]) == ("not checked", 0)


@pytest.mark.parametrize(("kind", "excess"), [("leave", 24), ("sick", 24), ("off", 0)])
def test_leave_and_sickness_count_as_credited(kind, excess):
    away = Request("a", day(7), kind, day(11), minutes=None if kind == "off" else 480)
    plan = plan_for(119, requests=[away])
    assert verdict(plan, FIFTY + NONE + FIFTY * 15)[1] == excess


def test_training_counts_once():
    course = Request("a", day(4), "training", start=420, end=900)
    assert verdict(plan_for(119, requests=[course]), FORTY + FIFTY * 16) == ("broken", 32)


def test_earlier_duties_and_leave_are_on_record():
    worked = [EarlierDuty("a", day(n), "T") for n in range(-112, 0) if n % 7 < 5 and n // 7 != -9]
    leave = Request("a", day(-63), "leave", day(-59))
    plan = plan_for(7, crew=[Driver("a", contract_hours=40)], earlier=worked, requests=[leave])
    assert verdict(plan, "TT.....") == ("met", 0)
    assert verdict(plan, "TTT....") == ("broken", 4)


def test_a_week_total_replaces_the_duties_of_its_week():
    plan = plan_for(7, earlier=[*totals(49, range(-16, 0)), EarlierDuty("a", day(-4), "T")])
    assert verdict(plan, "TTT....") == ("met", 0)
    assert verdict(plan, FORTY) == ("broken", 8)


def test_later_weeks_bind_the_plan():
    plan = replace(plan_for(7), later=tuple(totals(49, range(1, 17))))
    assert verdict(plan, FORTY) == ("broken", 8)


def test_a_repeating_plan_counts_every_repeat():
    plan = plan_of(TEN, crew="a", rules="eu", repeats=17)
    assert verdict(plan, FIFTY) == ("broken", 34)
    assert verdict(plan, FORTY) == ("met", 0)


@pytest.mark.parametrize("values", [{}, {"minutes": 10_081}, {"minutes": 60, "duty": "T"}])
def test_a_faulty_week_total_is_named(values):
    with pytest.raises(InputError, match="a week total"):
        plan_for(7, earlier=[EarlierDuty("a", day(-7), type=WEEK_TOTAL, **values)])


def test_the_roster_spares_a_driver_who_is_near_the_limit():
    # Driver a has 16 hours left, although an even split would give them 20 or 30.
    plan = plan_for(7, crew="ab", earlier=totals(50, range(-16, 0)))
    result = solve(plan, Options(iterations=5000))
    assert (result.status, result.periods[0].worked) == ("optimal", {"a": 600, "b": 2400})


def test_too_few_drivers_are_proved_so():
    result = solve(plan_for(119), Options(seconds=3, iterations=20_000))
    assert result.impossible
    assert "850 hours of work, and at 816 hours each" in result.reasons[0]


def test_no_check_is_laid_out_that_cannot_bind():
    def checks(plan):
        return len(build_problem(plan, {}).arrays.checks)

    month = plan_for(28, earlier=totals(40, range(-13, 0)))
    assert checks(month) == checks(plan_for(28, limits={RULE: None}))


@pytest.mark.parametrize("days", [10, 30])
def test_plans_in_a_chain_find_what_one_plan_finds(days, tmp_path):
    line = (FIFTY + NONE + FIFTY * 16)[:120]
    leave = Request("a", day(7), "leave", day(11), minutes=480)
    plan = plan_for(days, requests=[leave])
    for first in range(0, 120 - days, days):
        assert verdict(plan, line[first : first + days]) == ("not checked", 0)
        write_plan(next_plan(plan, roster_of(a=line[first : first + days])), tmp_path / "next.xlsx")
        plan = read_plan(tmp_path / "next.xlsx")
    assert verdict(plan, line[-days:]) == ("broken", 24)
    assert len(plan.earlier) <= 17 + 11


def depot_of(line, **more):
    """A depot that has published the line in periods of 30 days."""
    depot = after(Depot(), publish_plan(plan_for(30, **more), roster_of(a=line[:30])))
    for first in range(30, len(line), 30):
        depot = after(depot, Publish(*next_dates(depot), roster_of(a=line[first : first + 30])))
    return depot


def excesses(depot):
    found = faults_in(depot, depot.periods).violations
    return [(v.date, v.amount / 60) for _, v in found if v.rule == RULE]


def test_a_depot_sees_the_average_from_every_period():
    depot = depot_of((FIFTY * 17 + NONE)[:120])
    assert excesses(depot) == [(day(118), 34)]
    for first, last in [(0, 29), (60, 89), (90, 119), (40, 50)]:
        (report,) = view_of(depot, day(first), day(last)).checked.periods
        assert [v.amount / 60 for v in report.violations] == [34]
    # Sickness is credited with the lost duties, and days off are not.
    sick = ReportAbsence(key(depot, "a"), day(0), day(3))
    assert excesses(after(depot, sick)) == [(day(118), 34)]
    assert excesses(after(depot, replace(sick, kind="off"))) == []
    assert (
        view_on(after(depot, replace(sick, kind="off")), day(100)).checked.periods[0].rules[RULE]
        == "met"
    )


def test_a_depot_keeps_the_weeks_from_before_its_first_period():
    opening = [*totals(50, range(-9, 0)), EarlierDuty("a", day(-7), "T")]
    assert excesses(depot_of((FIFTY * 8 + NONE)[:60], earlier=opening)) == [(day(55), 34)]
