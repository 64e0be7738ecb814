"""What one period hears of the others."""

from dataclasses import replace
from datetime import date

from roster_core import Options, example_plan, solve
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.drivers import CarryNothing
from roster_core.depot.commands.duties import GiveDuty
from roster_core.depot.commands.periods import Publish
from roster_core.depot.commands.tables import publish_plan
from roster_core.depot.planning.to_plan import next_dates
from roster_core.depot.planning.views import view_of, view_on
from roster_core.depot.record.depot import Depot
from roster_core.domain.plan.rows import Driver, DutyType
from roster_core.domain.rota.rota import Rota
from tests.support.depots import (
    EARLY,
    after,
    carried_into,
    changing,
    dec,
    edit,
    founded,
    jan,
    key,
    with_next,
)
from tests.support.plans import duty, plan_of


def test_a_published_period_hears_of_later_changes_to_the_one_before():
    depot = with_next(founded())
    a = key(depot, "a")
    depot = after(depot, GiveDuty(a, dec(30), "E"), ReportAbsence(a, dec(31), jan(1), "off"))
    assert carried_into(depot, jan(1), jan(4)) == {"a": 480, "b": -480, "c": 0, "d": 0}
    january = view_on(depot, jan(1))
    assert [row.date for row in january.plan.earlier if row.driver == "a"] == [
        *map(dec, (28, 29, 30))
    ]
    assert january.roster.lines["a"] == (None, "E", None, None)
    # By the morning of the 30th, a and c have worked 16 hours, and the others none.
    assert carried_into(depot, dec(30), jan(2)) == {"a": 480, "b": -480, "c": 480, "d": -480}


def test_a_balance_can_be_typed_over_or_dropped_and_still_follows_the_rosters():
    depot = founded(crew=[Driver("a", carried_minutes=40), Driver("b", carried_minutes=-40), *"cd"])
    depot = after(depot, edit(depot, jan(1), drivers=changing("a", carried_minutes=100)))
    depot = after(depot, CarryNothing((key(depot, "b"),), jan(1)))
    depot = after(depot, GiveDuty(key(depot, "a"), dec(30), "E"))
    assert carried_into(depot, jan(1), jan(4)) == {"a": 580, "b": 0, "c": 0, "d": 0}


def test_drivers_move_down_the_rota_and_past_a_vacant_line():
    rota = Rota((("E",) * 7, ("L",) * 7, (None,) * 7), numbers=(11, 12, 13))
    crew = [Driver("a", line=11), Driver("b", line=12), *"cd"]
    depot = founded(crew=crew, rota=rota)

    def lines(depot, first):
        return [row.line for row in view_of(depot, first, jan(31)).plan.drivers[:2]]

    assert [lines(depot, jan(day)) for day in (1, 4, 11)] == [[11, 12], [12, 13], [13, 11]]
    depot = after(depot, edit(depot, jan(1), drivers=changing("a", line=13)))
    assert lines(depot, jan(4)) == [11, 13]
    assert view_on(depot, dec(28)).plan.drivers[0].line == 11


def test_the_example_depot_comes_back_as_it_was_published():
    plan = example_plan("depot")
    result = solve(plan, Options(iterations=20_000))
    view = view_on(after(Depot(), publish_plan(plan, result.roster)), jan(9))
    assert (view.roster, view.plan.drivers) == (result.roster, plan.drivers)
    assert view.checked.periods[0].totals == result.periods[0].totals
    assert set(view.plan.duties) == set(plan.duties)


def test_over_twelve_months_each_count_of_a_fair_type_is_within_one_of_the_share():
    duties = duty("N", "Fri", "20:00-23:00", type="night"), duty("D", "Mon-Thu", "08:00-16:00")
    crew = [*"abcd", Driver("half", share=0.5)]
    plan = plan_of(*duties, crew=crew, start=jan(1), until=jan(31))
    plan = replace(plan, types=(DutyType("night", fair=True),))
    options = Options(iterations=20_000, seconds=0.5)
    depot = after(Depot(), publish_plan(plan, solve(plan, options).roster))
    for _ in range(11):
        dates = next_dates(depot)
        depot = after(depot, Publish(*dates, solve(view_of(depot, *dates).plan, options).roster))
        nights = [c.driver for c in depot.cells(jan(1), dates[1]) if c.duty == "N"]
        for name, share in {"a": 1, "b": 1, "c": 1, "d": 1, "half": 0.5}.items():
            assert abs(nights.count(key(depot, name)) - len(nights) * share / 4.5) <= 1
    assert (depot.periods[-1].last, len(nights)) == (date(2027, 12, 31), 53)


def test_a_run_that_is_longer_than_the_margin_is_one_fault_of_its_whole_length():
    settings = {"rules": "none", "limits": {"max_days_in_row": 6}, "start": dec(1)}
    depot = with_next(founded(EARLY, lines={"a": "E" * 31}, **settings), a="E" * 20 + "." * 11)
    for when in (dec(1), jan(1)):
        (fault,) = view_on(depot, when).checked.periods[0].violations
        assert (fault.date, fault.message) == (jan(20), "51 days in a row; at most 6 allowed")
