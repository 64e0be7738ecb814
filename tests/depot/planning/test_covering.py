from datetime import datetime

import pytest

from roster_core import repair
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.actual_times import WentHome
from roster_core.depot.commands.duties import GiveDuty
from roster_core.depot.planning.covering import (
    NoDriver,
    command_for,
    covers_for,
    places_opened_by,
    with_later_places,
)
from roster_core.depot.planning.days import day_on
from roster_core.depot.planning.views import view_on
from roster_core.depot.preview import preview
from roster_core.domain.errors import InputError
from roster_core.domain.plan.rows import Driver
from tests.support.depots import after, dec, founded, jan, key, lines_on, with_next
from tests.support.plans import duty

E, L = duty("E", "Mon,Tue", "05:00-13:00"), duty("L", "Mon", "14:00-22:00")


def sick_call(depot, name, first, last):
    tried = preview(depot, ReportAbsence(key(depot, name), first, last))
    return tried, places_opened_by(tried)


@pytest.fixture
def depot():
    """Driver x is further behind than y. The spare is asked after them, and the standby before."""
    crew = ["a", "c", "s", Driver("x", carried_minutes=-600), "y", Driver("z", spare=True)]
    lines = {"a": "EE..", "c": "L...", "s": "S...", "x": "....", "y": "....", "z": "...."}
    standby = duty("S", "Mon", "04:00-12:00", type="standby")
    return founded(E, L, standby, crew=crew, lines=lines)


@pytest.mark.parametrize(("name", "hour", "first"), [("a", 11, "s"), ("c", 20, "x")])
def test_the_rest_of_a_duty_goes_to_a_standby_only_while_it_lasts(depot, name, hour, first):
    depot = after(depot, WentHome(key(depot, name), dec(28), 60 * hour))
    (cover,) = covers_for(depot, day_on(depot, dec(28)).open_places, {})
    assert cover.outcome.driver.name == first


def test_each_date_goes_to_the_first_in_the_order_of_cover_in_one_edition(depot):
    tried, places = sick_call(depot, "a", dec(28), dec(31))
    monday, tuesday = covers_for(tried.after, places, {})
    assert [(c.driver.name, c.offer.reason) for c in monday.able] == [
        ("s", "on standby from 04:00"),
        ("x", "day off"),
        ("y", "day off"),
        ("z", "spare"),
    ]
    x, y = (candidate.offer.distance for candidate in monday.able[1:3])
    assert x - y == pytest.approx(-600)
    assert "7 hours of rest" in {c.driver.name: c.offer.obstacle for c in tuesday.unable}["c"]
    covered = after(depot, command_for([monday, tuesday], tried.command))
    assert (covered.edition, lines_on(covered, dec(28))) == (
        2,
        {"a": "....", "c": "L...", "s": "E...", "x": ".E..", "y": "....", "z": "...."},
    )


def test_passing_over_holds_for_the_first_date_only(depot):
    tried, places = sick_call(depot, "a", dec(28), dec(29))
    covers = covers_for(tried.after, places, {}, {key(depot, "s"), key(depot, "x")})
    assert [cover.outcome.driver.name for cover in covers] == ["y", "x"]


def test_a_duty_is_left_open_or_cancelled(depot):
    tried, places = sick_call(depot, "a", dec(28), dec(29))
    choices = dict(zip(places, NoDriver, strict=True))
    made = after(depot, command_for(covers_for(tried.after, places, choices), tried.command))
    assert [len(day_on(made, when).open_places) for when in (dec(28), dec(29))] == [1, 0]
    assert [fact.duty for fact in day_on(made, dec(29)).cancelled] == ["E"]


def test_a_choice_on_31_december_binds_1_january():
    """After L on the 31st, E on the 1st would leave 7 hours of rest."""
    duties = duty("L", "Thu", "14:00-22:00"), duty("E", "Fri", "05:00-13:00")
    crew = ["a", Driver("x", carried_minutes=-6000), "y"]
    depot = founded(*duties, crew=crew, lines={"a": "...L", "x": "....", "y": "...."})
    depot = with_next(depot, a="E...", x="....", y="....")
    tried, places = sick_call(depot, "a", dec(31), jan(1))
    assert [c.outcome.driver.name for c in covers_for(tried.after, places, {})] == ["x", "y"]


def test_one_free_driver_is_not_given_two_duties(depot):
    commands = []
    for name in "ac":
        tried, (place,) = sick_call(depot, name, dec(28), dec(28))
        covers = covers_for(tried.after, [place], {place: key(depot, "y")})
        commands.append(command_for(covers, tried.command))
    with pytest.raises(InputError, match="the duty of y on Monday 28 December has changed since"):
        after(depot, *commands)


def test_an_open_duty_brings_the_later_ones_of_its_absence_that_are_still_open(depot):
    depot = after(depot, ReportAbsence(key(depot, "a"), dec(28), dec(31)))
    (place,) = day_on(depot, dec(28)).open_places
    assert [later.date for later in with_later_places(depot, place)] == [dec(28), dec(29)]
    depot = after(depot, GiveDuty(key(depot, "y"), dec(29), "E"))
    assert with_later_places(depot, place) == [place]
    assert with_later_places(after(depot, GiveDuty(key(depot, "x"), dec(28), "E")), place) == []


def test_a_standby_that_ends_before_the_duty_starts_is_asked_last(depot):
    tried, places = sick_call(depot, "c", dec(28), dec(28))
    (cover,) = covers_for(tried.after, places, {})
    assert [c.driver.name for c in cover.able] == ["x", "y", "z", "s"]
    assert cover.able[-1].offer.reason == "on standby only until 12:00"
    view = view_on(tried.after, dec(28))
    assert repair(view.plan, view.roster, dec(28)).roster.lines["x"][0] == "L"


@pytest.mark.parametrize(("hour", "first"), [(11, "s"), (12, "x")])
def test_a_driver_whose_standby_is_over_by_now_is_not_offered_a_whole_duty(depot, hour, first):
    tried, places = sick_call(depot, "a", dec(28), dec(28))
    (cover,) = covers_for(tried.after, places, {}, now=datetime(2026, 12, 28, hour))
    assert cover.outcome.driver.name == first
