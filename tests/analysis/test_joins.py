"""Plans that follow each other: what the rules see across the join, and what is carried."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from roster_core import InputError, Options, evaluate, next_plan, read_plan, solve, write_plan
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.hours.lost_duties import with_lost_duties_credited
from roster_core.domain.hours.quotas import type_balances, type_quotas
from roster_core.domain.plan.rows import Driver, DutyType, EarlierDuty, Request
from roster_core.domain.rota.rota import rolled_out, with_lines
from roster_core.files.tables import plan_from, tables_of
from tests.solving.test_random_plans import SCALE
from tests.support.joins import cut, long_plan, part_of
from tests.support.patterns import patterned, rota_of
from tests.support.plans import day, duty, plan_of, roster_of, with_settings

EARLY, LATE = duty("E", "", "05:00-13:00"), duty("L", "", "15:30-23:30")


def broken(plan, roster):
    return set(evaluate(plan, roster).periods[0].broken_rules)


@pytest.mark.parametrize("seed", range(60 * SCALE))
def test_plans_that_know_their_later_duties_have_the_faults_of_one_long_plan(seed):
    plan, roster = long_plan(seed)
    first, second = sorted(random.Random(seed).sample(range(1, 30), 2))
    parts = [(0, first), (first, second), (second, 30)]
    found = [broken(part_of(plan, roster, *days), cut(roster, *days)) for days in parts]
    whole = broken(plan, roster)
    assert set().union(*found) == whole
    for days, faults in zip(parts, found, strict=True):
        since, until = map(plan.date_of, days)
        assert {fault for fault in whole if since <= fault.date < until} <= faults


@pytest.mark.parametrize("seed", range(60 * SCALE))
def test_the_next_plan_has_the_faults_of_one_long_plan(seed):
    plan, roster = long_plan(seed)
    first, second = sorted(random.Random(seed).sample(range(1, 30), 2))
    current = with_settings(plan, until=plan.date_of(first - 1))
    for done, stop in ((cut(roster, 0, first), second), (cut(roster, first, second), 30)):
        stored = plan_from(tables_of(next_plan(current, done)))
        current = with_settings(stored, until=plan.date_of(stop - 1))
    whole = [fault for fault in broken(plan, roster) if fault.date >= plan.date_of(second)]
    assert broken(current, cut(roster, second, 30)) == set(whole)


def test_a_short_rest_at_the_join_is_the_same_fault_from_both_sides():
    plan = plan_of(EARLY, LATE, crew="a", until=day(1))
    roster = roster_of(a="LE")
    before, after = (broken(part_of(plan, roster, n, n + 1), cut(roster, n, n + 1)) for n in (0, 1))
    message = "a, Tuesday 3 November: 5 h 30 min of rest between L and E; 11 hours needed"
    assert [str(fault) for fault in before] == [message]
    assert before == after
    assert period_of(part_of(plan, roster, 0, 1)).cells_of(before) == {("a", 0)}


@pytest.mark.parametrize(("line", "amounts"), [("E", [2]), (".", [])])
def test_a_week_that_is_too_long_without_the_plans_days_is_not_its_fault(line, amounts):
    later = tuple(EarlierDuty("a", day(offset), "E") for offset in range(1, 7))
    plan = plan_of(EARLY, crew="a", until=day(0), limits={"max_days_in_row": None})
    assert [
        fault.amount for fault in broken(replace(plan, later=later), roster_of(a=line))
    ] == amounts


@pytest.mark.parametrize(
    "asked",
    [
        Request("a", day(1), "training", start=420, end=900),
        Request("a", day(1), "pin", duty="E"),
    ],
)
def test_work_that_is_requested_after_the_last_day_binds_it(asked):
    plan = plan_of(EARLY, LATE, crew="ab", requests=[asked], until=day(0))
    assert [fault.rule for fault in broken(plan, roster_of(a="L", b="E"))] == ["min_rest_hours"]
    assert solve(plan).roster == roster_of(a="E", b="L")


@pytest.mark.parametrize(("kind", "amounts"), [("leave", [1]), ("sick", []), ("prefers_off", [])])
def test_leave_after_the_last_day_ends_a_run_of_work(kind, amounts):
    requests = [Request("a", day(2), kind)]
    plan = patterned([EARLY], {"min_days_in_row": 2}, crew="a", requests=requests, until=day(1))
    assert [fault.amount for fault in broken(plan, roster_of(a=".E"))] == amounts


def test_a_later_duty_must_follow_the_last_day():
    with pytest.raises(InputError, match="later, row 1: 2026-11-08 is not after the last day"):
        replace(plan_of(EARLY, crew="a"), later=(EarlierDuty("a", day(6), "E"),))


def test_the_next_plan_keeps_the_later_duties_that_follow_it(tmp_path):
    later = tuple(EarlierDuty("a", day(offset), "E") for offset in (2, 3, 4))
    plan = replace(plan_of(EARLY, crew="a", until=day(1)), later=later)
    write_plan(next_plan(plan, roster_of(a="EE")), tmp_path / "next.xlsx")
    assert read_plan(tmp_path / "next.xlsx").later == later[2:]


def test_settling_a_sickness_keeps_its_days_outside_the_plan():
    plan = plan_of(EARLY, crew="a", requests=[Request("a", day(-2), "sick", day(2))], until=day(0))
    assert set(with_lost_duties_credited(plan, roster_of(a="E"), day(0)).requests) == {
        Request("a", day(-2), "sick", day(-1)),
        Request("a", day(0), "sick", minutes=480),
        Request("a", day(1), "sick", day(2)),
    }


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ({}, [2, 3]),
        ({"numbers": (110, 120, 130)}, [120, 130]),
        # Within those 13 days two weeks begin on a Sunday, but only one on a Monday.
        ({"week_starts": 6}, [3, 1]),
    ],
)
def test_the_next_plan_moves_down_a_rota_whose_last_line_is_vacant(shape, expected):
    rota = rota_of("E......", ".E.....", "..E....", **shape)
    plan = with_lines(plan_of(EARLY, crew="ab", until=day(12)), rota)
    following = next_plan(plan_from(tables_of(plan)), rolled_out(plan, rota))
    assert [entry.line for entry in following.drivers] == expected


def test_balances_of_a_fair_type_leave_out_spares_and_add_what_was_carried():
    """Three nights go to a and b, whose shares make two and one of them fair."""
    crew = [
        Driver("a", carried_types=(("Night", 0.25),)),
        Driver("b", 0.5),
        Driver("s", spare=True),
    ]
    plan = plan_of(duty("N", times=400, type="night"), crew=crew, until=day(3))
    plan = replace(plan, types=(DutyType("Night", True),))
    assert type_balances(plan, roster_of(a="N...", b=".NN.", s="...N")) == {
        "a": {"night": -0.75},
        "b": {"night": 1},
        "s": {"night": 0},
    }


def test_what_was_carried_moves_the_fair_number():
    """Each is due one of three nights, less 1.25, less 0.5, and plus 1.75."""
    carried = {"a": 1.25, "b": 0.5, "c": -1.75}
    crew = [Driver(name, carried_types=(("night", surplus),)) for name, surplus in carried.items()]
    plan = plan_of(duty("N", times=400, type="night"), crew=crew, until=day(2))
    plan = replace(plan, types=(DutyType("night", True),))
    assert type_quotas(plan, period_of(plan)) == {"night": {"a": (-1, 0), "b": (0, 1), "c": (2, 3)}}


def test_over_twelve_months_each_count_of_a_fair_type_stays_within_one_of_its_share():
    crew = [*"abcde", Driver("f", 0.8), Driver("g", 0.5)]
    duties = duty("N", times="21:00-04:00", type="night"), duty("D", times="08:00-16:00", count=2)
    plan = plan_of(
        *duties, crew=crew, start=date(2027, 1, 1), until=date(2027, 1, 31), comfort=True
    )
    plan, nights = replace(plan, types=(DutyType("night", True),)), Counter()
    for month in range(12):
        result = solve(plan, Options(seed=month, iterations=150_000, seconds=300))
        assert result.evaluation.sound
        nights.update({name: line.count("N") for name, line in result.roster.lines.items()})
        for name, share in plan.shares.items():
            assert abs(nights[name] - nights.total() * share / 6.3) <= 1 + 1e-4, (month, name)
        plan = plan_from(tables_of(next_plan(plan, result.roster)))
    assert nights.total() == 365


def test_the_next_plan_knows_all_of_a_run_that_is_longer_than_the_margin():
    """A day of training does not break the run, although the roster has no duty on it."""
    training = [Request("a", day(number), "training") for number in (3, 15)]
    settings = {"rules": "none", "limits": {"max_days_in_row": 6}, "until": day(19)}
    plan = plan_of(duty("E", "Mon-Sun", 480), crew="a", requests=training, **settings)
    following = next_plan(plan, roster_of(a="EEE." + "E" * 11 + ".EEEE"))
    (fault,) = broken(following, roster_of(a="EE" + "." * 18))
    assert fault.message == "22 days in a row; at most 6 allowed"
