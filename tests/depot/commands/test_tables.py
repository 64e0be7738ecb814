"""Editing the tables: from a date, by several people, and without losing who is who."""

from dataclasses import replace

import pytest

from roster_core import InputError
from roster_core.depot.commands.drivers import JoinDrivers, pairs_to_join
from roster_core.depot.commands.matching import NEW_DRIVER, WhoIsThisError
from roster_core.depot.commands.periods import Publish
from roster_core.depot.commands.tables import AdoptPlan, publish_plan
from roster_core.depot.planning.views import view_of, view_on
from roster_core.depot.preview import preview
from roster_core.depot.record.facts import UPGRADE, Adjustment
from roster_core.domain.plan.rows import Driver, Request, Scenario
from tests.support.depots import (
    EARLY,
    LATE,
    after,
    carried_into,
    changing,
    dec,
    edit,
    founded,
    jan,
    key,
    lines_on,
    renaming,
    with_next,
)
from tests.support.plans import duty, plan_of, roster_of


def test_new_times_apply_from_their_date_in_every_scenario():
    snowy = duty("E", scenario="snow", times=500)
    scenarios = [Scenario("snow"), Scenario("works", longer_by=50)]
    depot = with_next(founded(EARLY, LATE, snowy, scenarios=scenarios))
    longer = replace(EARLY, end=14 * 60), LATE, replace(snowy, minutes=600)
    tried = preview(depot, edit(depot, dec(30), duties=lambda _: longer))
    assert [cell.date for cell in tried.cells] == [dec(30), dec(31), *map(jan, range(1, 5))]
    plan = view_on(tried.after, dec(28)).plan
    minutes = [
        [plan.week(name, when)[when.weekday()]["E"].minutes for when in (dec(29), dec(30))]
        for name in ("", "snow", "works")
    ]
    assert minutes == [[480, 540], [500, 600], [720, 810]]


def test_a_duty_that_is_removed_leaves_the_roster_from_that_date():
    depot = founded(requests=[Request("d", dec(31), "pin", duty="L")])
    depot = after(depot, edit(depot, dec(30), duties=lambda _: (EARLY,)))
    assert [lines_on(depot, dec(28))[name] for name in "cd"] == ["LL..", "...."]
    assert view_on(depot, dec(28)).checked.periods[0].sound


def test_a_rename_changes_the_name_alone():
    depot = with_next(founded(requests=[Request("a", jan(4), "leave", minutes=300)]))
    renamed = after(depot, renaming(depot, dec(28), "a", "Ann"))
    assert len(renamed.editions_from(3)[0].changes) == 1
    assert renamed.cells(dec(28), jan(4)) == depot.cells(dec(28), jan(4))
    assert view_on(renamed, jan(1)).totals[key(renamed, "Ann")][:2] == (960, 300)


def test_renaming_one_driver_and_adding_another_asks_who_is_who():
    depot = founded()

    def typed(rows):
        return Driver("New"), *rows[1:], Driver("Ann")

    with pytest.raises(WhoIsThisError, match="whether New is a new driver, or one of a") as asked:
        preview(depot, edit(depot, dec(30), drivers=typed))
    assert asked.value.strangers == {0: "New", 4: "Ann"}
    answers = {0: NEW_DRIVER, 4: key(depot, "a")}
    depot = after(depot, edit(depot, dec(30), answers=answers, drivers=typed))
    assert [lines_on(depot, dec(28))[name] for name in ("Ann", "New")] == ["EE..", "...."]
    assert view_on(depot, dec(28)).plan.drivers[-1].first_day == dec(30)


def test_a_staff_list_is_matched_by_id_before_name_and_never_by_position():
    crew = [Driver("a", id="1"), Driver("b", id="2"), Driver("c"), Driver("d")]
    depot = founded(crew=crew)
    swapped = Driver("d"), Driver("a", id="2"), Driver("c", id="3"), Driver("a", id="1")
    depot = after(depot, edit(depot, dec(28), drivers=lambda _: swapped))
    assert lines_on(depot, dec(28)) == {"a (1)": "EE..", "a (2)": "..EE", "c": "LL..", "d": "..LL"}
    assert sorted(map(depot.name_of, depot.people)) == ["a (1)", "a (2)", "c", "d"]
    leave = Request("a", dec(28), "leave")
    with pytest.raises(InputError, match="requests, row 1: driver 'a' fits several"):
        preview(depot, edit(depot, dec(28), requests=lambda _: (leave,)))
    by_id = edit(depot, dec(28), requests=lambda _: (replace(leave, driver="1"),))
    assert preview(depot, by_id).opened == [(dec(28), "E")]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"drivers": lambda rows: rows[1:]}, "a cannot be removed, because they have E on Monday"),
        ({"drivers": lambda rows: tuple(replace(r, id="7") for r in rows)}, "id 7 .* both a and b"),
        ({"drivers": changing("b", share=9)}, "drivers, row 2: share must be between"),
        ({"requests": lambda _: (Request("x", dec(28), "off"),)}, "'x' is not in the drivers"),
        ({"later": lambda rows: rows[1:]}, "duties of Friday 1 January are published"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(tables, message):
    depot = with_next(founded())
    with pytest.raises(InputError, match=message):
        preview(depot, edit(depot, dec(28), **tables))


def test_a_last_day_opens_the_later_duties():
    depot = with_next(founded())
    tried = preview(depot, edit(depot, dec(28), drivers=changing("a", last_day=jan(1))))
    assert tried.opened == [(jan(2), "E")]


def test_two_edits_of_the_same_tables_are_both_kept_unless_they_clash():
    depot = founded()
    early, late, rival = (
        edit(depot, dec(28), duties=changing(name, end=end))
        for name, end in (("E", 800), ("L", 1330), ("E", 790))
    )
    phone = edit(depot, dec(28), drivers=changing("a", phone="555"))
    both = after(depot, early, renaming(depot, dec(28), "a", "Ann"), late, phone)
    plan = view_on(both, dec(28)).plan
    assert [row.end for row in plan.duties] == [800, 1330]
    assert (plan.drivers[0].driver, plan.drivers[0].phone) == ("Ann", "555")
    with pytest.raises(InputError, match="someone else has changed E"):
        preview(both, rival)


def test_a_draft_is_published_into_a_depot_with_the_depot_s_balances_and_absences():
    depot = founded(lines={"a": "EEE.", "b": "...E", "c": "LL..", "d": "..LL"})
    depot = after(depot, edit(depot, dec(28), requests=lambda _: (Request("b", jan(4), "off"),)))
    plan = plan_of(EARLY, LATE, crew="dcba", start=jan(1), until=jan(4))
    roster = roster_of(a="EE..", b="..EE", c="..LL", d="LL..")
    tried = preview(depot, publish_plan(plan, roster))
    assert tried.opened == [(jan(4), "E")]
    assert carried_into(tried.after, jan(1), jan(4)) == {"a": 480, "b": -480, "c": 0, "d": 0}


def test_two_names_of_one_driver_are_joined_with_their_balance_counted_once():
    depot = founded(lines={"a": "EEE.", "b": "...E", "c": "LL..", "d": "..LL"})
    plan = plan_of(EARLY, LATE, crew=["Ann", "b", "c", "d"], start=jan(1), until=jan(4))
    depot = after(depot, AdoptPlan(plan, strangers_are_new=True))
    depot = after(
        depot.changed([Adjustment(key(depot, "Ann"), jan(1), UPGRADE, 480)]),
        Publish(jan(1), jan(4), roster_of(Ann="EE..", b="..EE", c="..LL", d="LL..")),
    )
    (((old,), (new,)),) = pairs_to_join(depot).values()
    with pytest.raises(InputError, match="both on the roster"):
        preview(depot, JoinDrivers(old.key, key(depot, "b")))
    assert preview(depot, JoinDrivers(old.key, new.key)).cells == ()
    joined = after(depot, JoinDrivers(old.key, new.key))
    assert (lines_on(joined, dec(28))["Ann"], joined.person(old.key).key) == ("EEE.", new.key)
    assert view_of(joined, jan(1), jan(4)).plan.drivers[0].carried_minutes == 480
    assert (joined.all_of(Adjustment), pairs_to_join(joined)) == ([], {})
    uids = [{cell.event_id for cell in each.cells(dec(28), jan(4))} for each in (depot, joined)]
    assert uids[0] == uids[1]


def test_a_period_before_the_first_does_not_count_the_opening_balances_twice():
    """January's balances were typed with December in them, in which c lost a duty to d."""
    crew = [Driver("a", carried_minutes=540), Driver("b", carried_minutes=-540), "c", "d"]
    depot = founded(crew=crew, start=jan(1), until=jan(4))
    crew = [Driver("a", carried_minutes=60), Driver("b", carried_minutes=-60), "c", "d"]
    december = plan_of(EARLY, LATE, crew=crew, start=dec(28), until=dec(31))
    roster = roster_of(a="EEE.", b="...E", c="L...", d=".LLL")
    depot = after(depot, publish_plan(december, roster))
    assert carried_into(depot, dec(28), dec(31)) == {"a": 60, "b": -60, "c": 0, "d": 0}
    assert carried_into(depot, jan(1), jan(4)) == {"a": 540, "b": -540, "c": 0, "d": 0}


def test_a_period_before_the_first_carries_into_one_that_stated_no_balances():
    december = plan_of(EARLY, LATE, crew="abcd", start=dec(28), until=dec(31))
    roster = roster_of(a="EEE.", b="...E", c="LL..", d="..LL")
    depot = after(founded(start=jan(1), until=jan(4)), publish_plan(december, roster))
    assert carried_into(depot, jan(1), jan(4)) == {"a": 480, "b": -480, "c": 0, "d": 0}


def test_a_gap_that_is_filled_does_not_count_a_newcomers_balance_twice():
    later = plan_of(
        EARLY, crew=[*"abcd", Driver("e", carried_minutes=384)], start=jan(2), until=jan(2)
    )
    gap = plan_of(EARLY, crew="abcde", start=jan(1), until=jan(1))
    roster = roster_of(a=".", b=".", c=".", d=".", e="E")
    depot = after(founded(), publish_plan(later, roster), publish_plan(gap, roster))
    assert carried_into(depot, jan(2), jan(2))["e"] == 384


def test_a_driver_who_is_added_to_a_published_period_begins_then_and_is_warned_of():
    """Of 64 hours, e is due a half share in four and a half: 7 h 7 min."""
    depot = founded()
    tried = preview(depot, edit(depot, dec(30), drivers=lambda rows: (*rows, Driver("e"))))
    assert view_of(tried.after, dec(28), dec(31)).plan.crew[-1].first_day == dec(30)
    assert tried.needs_confirming
    assert tried.shortfalls == [(key(tried.after, "e"), depot.periods[0], -427)]


@pytest.mark.parametrize("newcomer", [Driver("e", spare=True), Driver("e", first_day=jan(1))])
def test_a_driver_with_no_share_in_a_published_period_needs_no_warning(newcomer):
    depot = founded()
    tried = preview(depot, edit(depot, dec(30), drivers=lambda rows: (*rows, newcomer)))
    assert not tried.needs_confirming
