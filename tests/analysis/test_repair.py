import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from roster_core import InputError, Options, evaluate, example_plan, next_plan, repair, solve
from roster_core.domain.plan.plan import Driver, Holiday, Request
from roster_core.domain.roster.cover import who_can_cover
from roster_core.solving.model.revision import build_revision
from roster_core.solving.options import Budget
from roster_core.solving.search import params
from roster_core.solving.search.first_lines import first_lines
from roster_core.solving.search.phases import Search
from tests.solving.test_random_plans import SCALE
from tests.support.enumeration import every_roster
from tests.support.plans import (
    day,
    duty,
    plan_of,
    random_plan,
    repeating_depot,
    roster_of,
    with_settings,
)


@pytest.mark.parametrize("seed", range(30 * SCALE))
def test_the_fewest_changes_then_the_evenest(seed):
    draw = random.Random(seed)
    plan = with_settings(random_plan(seed, days=(2, 3, 4, 5), scenarios=0), repeats=1)
    published = draw.choice(list(every_roster(plan)))
    first, absent = draw.randrange(5), draw.choice(plan.crew).driver
    requests = [request for request in plan.requests if request.driver != absent]
    requests.append(Request(absent, plan.date_of(first), "off", plan.date_of(first + 1)))
    withdrawn = [
        row for row in plan.duties[-1:] if seed % 3 == 0 and not any(r.duty for r in requests)
    ]
    plan = replace(
        plan, requests=tuple(requests), duties=plan.duties[: len(plan.duties) - len(withdrawn)]
    )
    start, options = plan.date_of(first), []
    for roster in every_roster(plan, fixed=published, first_day=first):
        (report,) = evaluate(plan, roster).periods
        if all(violation.date < start for violation in report.violations):
            cells = (
                zip(line, published.lines[name], strict=True) for name, line in roster.lines.items()
            )
            options.append((sum(a != b for pairs in cells for a, b in pairs), report.unevenness))
    result = repair(plan, published, start)
    for driver, line in result.roster.lines.items():
        assert line[:first] == published.lines[driver][:first]
    assert all(v.date < start for v in evaluate(plan, result.roster).periods[0].violations)
    if not options:
        assert (result.status, result.impossible) == ("incomplete", True)
        return
    assert result.periods[0].changeovers == min(options)[0]
    assert result.objective == approx(min(options)[1])


LATE, EARLY = duty("L", "Mon,Tue", "14:00-22:00"), duty("E", "Mon,Tue", "06:00-12:00")


def test_a_chain_where_nobody_can_cover_directly():
    """c, the only one off on Tuesday, ends too late for E. So b moves to E, and c takes L."""
    requests = [Request("a", day(1), "off")]
    plan = plan_of(LATE, EARLY, crew="abc", requests=requests)
    roster = roster_of(a="E......", b=".L.....", c="L......")
    offers = {offer.driver: offer.obstacle for offer in who_can_cover(plan, roster, day(1), "E")}
    assert offers == {
        "a": "must be off",
        "b": "already works L",
        "c": "would have 8 hours of rest between L and E; 11 hours needed",
    }
    result = repair(plan, roster, day(1))
    assert result.roster == roster_of(a="E......", b=".E.....", c="LL.....")
    assert "2 is proved to be the fewest" in result.notices[-1]


def test_a_repair_soon_stops_looking_for_a_shorter_chain(monkeypatch):
    monkeypatch.setattr(params, "ROUNDS", params.ROUNDS._replace(repair_patience=1000))
    plan = plan_of(LATE, EARLY, crew="abc", requests=[Request("a", day(1), "off")])
    problem = build_revision(plan, roster_of(a="E......", b=".L.....", c="L......"), 1)
    budget = Budget.of(Options(iterations=1_000_000))
    search = Search(problem, budget)
    assert search.score.breach
    search.restore_feasibility(budget)
    assert (search.score.breach, search.score.changeovers, search.stalled) == (0, 2, True)
    assert 1_000_000 - search.moves_left < 2 * params.ROUNDS.shortest


@pytest.mark.parametrize("short, taker", [("08:00-12:00", "Bo"), ("19:00-23:00", "Cy")])
def test_a_repair_begins_with_the_rested_driver_who_has_worked_least(short, taker):
    plan = plan_of(
        duty("S", "Mon", short),
        duty("M", "Mon", "08:00-15:00"),
        duty("L", "Mon", "08:00-17:00"),
        duty("E", "Tue", "06:00-14:00"),
        crew=["Al", "Di", "Cy", "Bo"],
        requests=[Request("Al", day(1), "off")],
        until=day(1),
    )
    problem = build_revision(plan, roster_of(Al=".E", Di="L.", Cy="M.", Bo="S."), 1)
    _, begun = problem.rosters(first_lines(problem, np.random.default_rng(0)))
    assert [name for name, line in begun.lines.items() if line[1]] == [taker]


def test_those_who_can_cover_come_evenest_first():
    plan = plan_of(EARLY, crew=["a", Driver("b", carried_minutes=100), "c"])
    offers = who_can_cover(plan, roster_of(a="E......", b=".......", c="......."), day(1), "E")
    assert [(offer.driver, offer.spread) for offer in offers] == [
        ("c", 260),
        ("b", 460),
        ("a", 720),
    ]


def test_a_repair_in_one_repeat_leaves_the_others():
    plan = plan_of(EARLY, crew="ab", repeats=2, requests=[Request("a", day(7), "off")])
    result = repair(plan, roster_of(a="E......", b=".E....."), day(7))
    assert result.roster == roster_of(a="E.............", b=".E.....EE.....")


def test_a_repair_leaves_a_sound_repeating_roster_alone():
    plan = plan_of(
        EARLY,
        crew="ab",
        repeats=2,
        holidays=[Holiday(day(2), 0)],
        requests=[Request("b", day(0), "leave", minutes=99)],
    )
    result = repair(plan, roster_of(a="E.E....", b=".E....."), day(0))
    assert (result.periods[0].changes, result.periods[0].totals["b"]) == ((), 2 * (360 + 99))


@pytest.mark.parametrize(("most", "spread"), [(0, 1440), (3, 720), (4, 0)])
def test_improving_within_a_number_of_changes(most, spread):
    plan, roster = (
        plan_of(duty("E", "Mon-Thu", 360), crew="ab"),
        roster_of(a="EEEE...", b="......."),
    )
    report = repair(plan, roster, day(0), most_changes=most).periods[0]
    assert report.measures.spread == spread
    assert report.changeovers <= most


def test_a_date_outside_the_period_is_refused():
    with pytest.raises(InputError, match="from 2026-11-02 to 2026-11-08"):
        repair(plan_of(EARLY, crew="a"), roster_of(a="EE....."), day(7))


def test_the_next_plan_carries_balances_and_last_duties():
    plan = plan_of(
        duty("E", "Mon,Sun", "06:00-12:00"), duty("L", "Sun", "14:00-22:00"), crew="ab", repeats=2
    )
    following = next_plan(plan, roster_of(a="E.....L", b="......E"))
    assert following.settings.start == day(14)
    assert [entry.carried_minutes for entry in following.drivers] == [480, -480]
    assert (
        "8 hours of rest"
        in evaluate(following, roster_of(a="E.....E", b="......L")).periods[0].violations[0].message
    )


def test_six_chained_periods_stay_even_and_lawful_at_the_joins():
    plan = first = repeating_depot()
    lines, carried = dict.fromkeys((entry.driver for entry in plan.crew), ()), []
    for seed in range(6):
        result = solve(plan, Options(seed=seed, iterations=1_500_000, seconds=300))
        lines = {name: line + result.roster.lines[name] for name, line in lines.items()}
        plan = next_plan(plan, result.roster)
        carried.append(max(abs(entry.carried_minutes) for entry in plan.drivers))
    whole = evaluate(with_settings(first, weeks=24), replace(result.roster, lines=lines))
    assert whole.sound
    assert max(carried) <= max(abs(entry.carried_minutes) for entry in first.drivers)
    assert whole.periods[0].measures.spread <= 2 * carried[-1] + 6


def test_the_next_plan_keeps_its_cycle_after_a_repair_has_unrolled_it():
    plan = example_plan()
    unrolled = solve(plan).roster.repeated(21)
    settings = next_plan(plan, unrolled).settings
    assert (settings.weeks, settings.repeats, settings.upcoming_repeats) == (1, 3, 2)
    assert str(settings.start) == "2010-12-25"
