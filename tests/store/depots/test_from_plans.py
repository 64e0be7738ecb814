"""The upgrade that turns a series of published plans into a depot. Each duty lasts 480 minutes."""

from datetime import date

import pytest

from roster_core.depot.commands.absences import EndAbsence
from roster_core.depot.commands.drivers import DropAdjustments, JoinDrivers, pairs_to_join
from roster_core.depot.planning.versions import rota_on
from roster_core.depot.planning.views import view_of, view_on
from roster_core.depot.record.facts import UPGRADE, Adjustment
from roster_core.domain.errors import InputError
from roster_core.domain.plan.rows import NO_SERVICE, Driver, Holiday, Request, Scenario
from roster_core.store.database import Store, StoreError, UnknownLinkError
from roster_core.store.depots.depots import Depots
from roster_core.store.depots.from_plans import convert
from roster_core.store.editions import unpack_edition
from roster_core.store.plans import Plans
from roster_core.store.snapshot import unpack
from tests.store.databases import contents, restore
from tests.store.depots.released import SERIES, Released, month
from tests.store.depots.saving import save
from tests.store.served import SERVED, depot_events_of
from tests.support.depots import carried_into, dec, jan, key, lines_on
from tests.support.plans import duty, roster_of

LINES = {"a": "EE..", "b": "..EE"}


def december(lines=LINES, **more):
    return month(dec(28), dec(31), lines, **more)


def january(lines=LINES, **more):
    return month(jan(1), jan(4), lines, **more)


@pytest.fixture
def released(url):
    return Released(url)


@pytest.fixture
def depots(url):
    """Its first use upgrades the database."""
    return Depots(Store(url))


@pytest.fixture
def plans(depots):
    return Plans(depots.store)


def only(depots):
    (entry,) = depots.listed()
    return entry.id, depots.open(entry.id)


def test_each_series_is_a_depot_and_each_period_takes_its_newest_edition(released, depots):
    first = released.publish(december())
    released.publish(january())
    released.add_edition(first, december({"a": "E..E", "b": ".EE."}))
    released.publish(december({"x": "EEEE"}), "South", series="another")
    found = {entry.name: depots.open(entry.id) for entry in depots.listed("browser")}
    assert lines_on(found["South"], dec(28)) == {"x": "EEEE"}
    assert lines_on(found["North"], dec(28)) == {"a": "E..E", "b": ".EE."}
    assert lines_on(found["North"], jan(1)) == LINES
    assert view_on(found["North"], dec(28)).first_published == roster_of(**LINES)


def test_tables_that_differ_hold_from_their_period(released, depots):
    rota = {"lines": [["E"] * 7, [None] * 7], "week_starts": 0, "numbers": []}
    snowy = december(scenarios=[Scenario("snow", 1, 10)], holidays=[Holiday(jan(2), NO_SERVICE)])
    snowy.tables["in_force"] = [{"date": "2026-12-31", "scenario": "snow"}]
    released.publish(snowy)
    later, crew = duty("E", "Mon-Sun", "06:00-13:00"), ["a", Driver("b", share=0.5)]
    released.publish(january(duties=[later], crew=crew, rules="eu", work={"rota": rota}))
    _, depot = only(depots)
    old, new = view_on(depot, dec(28)), view_on(depot, jan(1))
    assert [day["E"].minutes for day in old.calendar.duties] == [480, 480, 480, 528]
    assert [day["E"].minutes for day in new.calendar.duties] == [420] * 4
    assert [(v.plan.shares["b"], v.plan.settings.rules) for v in (old, new)] == [
        (1, "basic"),
        (0.5, "eu"),
    ]
    assert (rota_on(depot, dec(31)), rota_on(depot, jan(1)).lines[0]) == (None, ("E",) * 7)


def test_requests_are_united_without_duplicates(released, depots):
    in_both = Request("b", dec(29), "leave", jan(1), minutes=100)
    spell, its_rest = Request("a", dec(31), "off", jan(4)), Request("a", jan(3), "off", jan(4))
    booked_late = Request("a", jan(20), "leave")
    lines = {"a": "EEE.", "b": "....", "c": "...E"}
    first = released.publish(december(lines, requests=[in_both]))
    released.publish(january({"a": "....", "b": ".EEE", "c": "E..."}, requests=[in_both, its_rest]))
    released.add_edition(first, december(lines, requests=[in_both, spell, booked_late]))
    requests = view_of(only(depots)[1], dec(28), jan(31)).plan.requests
    assert set(requests) == {in_both, Request("a", dec(31), "off", jan(2)), its_rest, booked_late}
    assert len(requests) == 4


def test_where_requests_contradict_each_other_each_period_keeps_its_own(released, depots):
    duties = [duty("E", "Mon-Sun", 480), duty("L", "Mon-Sun", 480)]
    early, late = (Request("a", jan(1), "pin", duty=name) for name in "EL")
    released.publish(december({"a": "EEEE", "b": "LLLL"}, duties=duties, requests=[early]))
    released.publish(january({"a": "LLLL", "b": "EEEE"}, duties=duties, requests=[late]))
    assert view_on(only(depots)[1], jan(1)).plan.requests == (late,)


def test_a_stale_balance_stays_as_an_adjustment_that_can_be_dropped(released, depots):
    first = released.publish(december())
    released.publish(january())
    released.add_edition(first, december({"a": "EEE.", "b": "...E"}))
    depot_id, depot = only(depots)
    adjustments = depot.all_of(Adjustment)
    assert set(adjustments) == {
        Adjustment(key(depot, "a"), jan(1), UPGRADE, -480),
        Adjustment(key(depot, "b"), jan(1), UPGRADE, 480),
    }
    assert carried_into(depot, jan(1), jan(4)) == {"a": 0, "b": 0}
    save(depots, depot_id, lambda _: DropAdjustments(tuple(adjustments)))
    assert carried_into(depots.open(depot_id), jan(1), jan(4)) == {"a": 480, "b": -480}


def test_a_balance_that_was_carried_rightly_needs_no_adjustment(released, depots):
    released.publish(december({"a": "EEE.", "b": "...E"}))
    released.publish(
        january(crew=[Driver("a", carried_minutes=480), Driver("b", carried_minutes=-480)])
    )
    assert only(depots)[1].all_of(Adjustment) == []


def test_of_two_januaries_the_one_first_published_last_wins(released, depots, plans):
    loser, winner = (
        released.publish(january()),
        released.publish(january({"a": "E.E.", "b": ".E.E"})),
    )
    released.add_edition(loser, january({"a": "EEEE", "b": "...."}))
    link = released.link("a")
    depot_id, depot = only(depots)
    assert lines_on(depot, jan(1)) == {"a": "E.E.", "b": ".E.E"}
    assert (depots.old_address(winner), depots.old_address(loser)) == ((depot_id, jan(1)), None)
    assert [plan.id for plan in plans.listed()] == [loser]
    assert plans.follow_link(link) == ("a", [])
    assert depots.of_series(SERIES) == depot_id


def test_a_plan_that_loses_some_dates_keeps_its_address_and_the_others(released, depots, plans):
    leave = Request("b", dec(30), "leave", dec(31), minutes=100)
    lines = {"a": "EEEE....", "b": "....EEEE"}
    loser = released.publish(month(dec(28), jan(4), lines, requests=[leave], scenarios_from=jan(2)))
    released.publish(month(dec(31), jan(1), {"a": ".E", "b": "E."}))
    _, depot = only(depots)
    assert [lines_on(depot, period.first)["a"] for period in depot.periods] == ["EEE", ".E", "..."]
    assert [(r.date, r.until or r.date) for r in depot.requests(date.min, date.max)] == [
        (dec(30),) * 2
    ]
    named, body = plans.open(loser)
    assert plans.listed() == [named]
    assert plans.save(named, "", body).version == 2


def test_edits_that_never_became_an_edition_stay_a_named_plan(released, depots, plans):
    edited, broken = released.publish(december(), "December"), december()
    broken.tables["duties"][0]["minutes"] = "many"
    released.edit(edited, broken)
    released.publish(january(), "January")
    depot_id, depot = only(depots)
    (kept,) = plans.listed("browser")
    assert (kept.name, kept.edition) == ("December (unpublished edits)", 0)
    assert unpack(plans.open(kept.id)[1]).tables == broken.tables
    assert (depots.old_address(edited), lines_on(depot, dec(28))) == ((depot_id, dec(28)), LINES)


def test_a_repeating_plan_in_the_series_stays_behind_the_same_links(released, depots, plans):
    released.publish(december())
    repeating, link = released.publish(month(jan(4), None, {"a": "EEEEEEE"})), released.link("a")
    depot_id, depot = only(depots)
    assert depots.follow_link(link) == (depot_id, key(depot, "a"))
    assert [edition.plan for edition in plans.follow_link(link)[1]] == [repeating]
    depots.revoke_link(link)
    with pytest.raises(UnknownLinkError):
        plans.follow_link(link)


def test_a_former_plan_can_be_read_but_not_changed_and_goes_with_its_depot(
    released, depots, plans, url
):
    plan_id = released.publish(december())
    released.link("a")
    depot_id, _ = only(depots)
    assert depots.former_plans(depot_id) == {plan_id: dec(28)}
    assert unpack_edition(plans.edition(plan_id, 1)).roster == roster_of(**LINES)
    for change in (
        lambda: plans.save(plans.find(plan_id), "", b""),
        lambda: plans.rename(plan_id, "South"),
        lambda: plans.delete(plan_id),
    ):
        with pytest.raises(StoreError, match="has become a period"):
            change()
    depots.delete(depot_id)
    assert [name for name, rows in contents(url).items() if rows] == ["turnus_version"]


def accounts(*names):
    return {name: f"{name}@depot.example" for name in names}


def test_only_an_account_on_every_month_joins_the_depot(released, depots, plans):
    first = released.publish(december(), members=accounts("both", "left") | {"browser": ""})
    second = released.publish(january(), members=accounts("both", "joined"))
    depot_id, _ = only(depots)
    assert depots.members_of(depot_id) == accounts("both") | {"browser": ""}
    assert plans.members_of(first).keys() == {"both", "left", "browser"}
    depots.shut_out(depot_id, "both")
    assert plans.members_of(second) == accounts("joined")


def test_with_no_account_on_every_month_the_earlier_ones_stay_named_plans(released, depots, plans):
    first = released.publish(december(), members=accounts("left"))
    released.publish(january(), members=accounts("joined"))
    link = released.link("a")
    depot_id, depot = only(depots)
    assert depots.members_of(depot_id) == accounts("joined")
    assert [period.first for period in depot.periods] == [jan(1)]
    assert [plan.id for plan in plans.listed("left")] == [first]
    assert [edition.plan for edition in plans.follow_link(link)[1]] == [first]


def test_a_link_whose_driver_is_on_no_roster_still_opens(released, depots):
    released.publish(december())
    link = released.link("gone")
    assert only(depots)[1].person(depots.follow_link(link).driver).name == "gone"


def test_a_series_that_makes_no_depot_stays_as_it_was(released, depots, plans, monkeypatch, caplog):
    def refuse(*_):
        raise InputError("no usable plan")

    monkeypatch.setattr(convert, "depot_from", refuse)
    plan_id, link = released.publish(december()), released.link("a")
    assert (depots.listed(), [plan.id for plan in plans.listed()]) == ([], [plan_id])
    assert len(plans.follow_link(link)[1]) == 1
    assert "stay named plans: no usable plan" in caplog.text


def test_a_renamed_driver_is_offered_to_join_and_both_links_then_work(url, depots):
    restore("database-2.sqlite", url)
    depot_id, depot = only(depots)
    (((gone,), (come,)),) = pairs_to_join(depot).values()
    assert (gone.name, come.name) == ("Drvier E", "Driver E")
    save(depots, depot_id, lambda _: JoinDrivers(gone.key, come.key))
    depots.rename(depot_id, "South")
    theirs = [link for link in SERVED["links"] if link["driver"] in (gone.name, come.name)]
    events = [event.split(" | ")[:-1] for link in theirs for event in link["events"]]
    duties = sorted((event for event in events if event[-1] == "CONFIRMED"), key=lambda e: e[1])
    assert [depot_events_of(depots.store, link["link"]) for link in theirs] == [duties] * 2
    hours = SERVED["plans"][1]["hours"]
    carried = carried_into(depots.open(depot_id), date(2027, 2, 1), date(2027, 2, 28))
    assert carried == {name: account["carried"] for name, account in hours.items()}
    cells = depots.open(depot_id).cells(date(2027, 2, 1), date(2027, 2, 28))
    assert {c.shift == c.first_published for c in cells if c.driver == come.key} == {True}


def test_a_sick_call_from_before_the_upgrade_can_be_ended(url, depots):
    restore("database-2.sqlite", url)
    depot_id, _ = only(depots)
    save(depots, depot_id, lambda depot: EndAbsence(key(depot, "Driver A"), jan(19)))
    view = view_on(depots.open(depot_id), jan(19))
    assert view.roster == view.first_published


@pytest.mark.parametrize("removed", ["before publishing", "in an edition"])
def test_leave_that_the_later_month_removed_stays_removed(released, depots, removed):
    leave, booked_late = Request("a", jan(1), "leave", jan(2)), Request("b", jan(20), "leave")
    lines = {"a": "EE..", "b": "..EE"}
    if removed == "before publishing":
        first = released.publish(december(lines, requests=[leave]))
        released.publish(january(lines))
    else:
        first = released.publish(december(lines))
        released.add_edition(first, december(lines, requests=[leave]))
        second = released.publish(january({"a": "..EE", "b": "EE.."}, requests=[leave]))
        released.add_edition(second, january(lines))
    released.add_edition(first, december(lines, requests=[leave, booked_late]))
    assert view_of(only(depots)[1], dec(28), jan(31)).plan.requests == (booked_late,)
