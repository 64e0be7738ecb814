"""A depot as one record: six ways in which separate monthly plans went wrong."""

from datetime import timedelta
from urllib.request import urlopen

import pytest
from icalendar import Calendar
from playwright.sync_api import expect

from roster_core import write_plan
from roster_core.depot.commands.periods import Publish
from roster_core.domain.formatting import short_date
from roster_core.domain.plan.rows import Driver, Scenario
from tests.dashboard.depots import DECEMBER, JANUARY, StoredDepot, december_plan
from tests.support.browsing import (
    confirm,
    edit_cell,
    go_to,
    headline,
    open_tab,
    press,
    select,
    settle,
    slide,
    upload_plan,
)
from tests.support.depots import dec, jan
from tests.support.plans import duty, roster_of


@pytest.fixture
def database(server):
    return f"sqlite:///{server.folder}/turnus.db"


def open_page(tab, server, depot, page="repair", period=""):
    tab.goto(f"{server.url}/{page}?depot={depot.id}&period={period}")
    settle(tab)


def report_sick(tab, driver, first, last=None, button="Give"):
    edit_cell(tab, driver, first, "Absent")
    select(tab, "Last day away", short_date(last or first))
    press(tab, button)


def feed_of(server, link):
    with urlopen(f"{server.url}/calendar/{link}.ics") as reply:
        return {event.start.date(): event for event in Calendar.from_ical(reply.read()).events}


def page_of(tab, server, link):
    """What the driver's page shows for each day, without its note or times."""
    tab.goto(f"{server.url}/?driver={link}")
    expect(tab.locator(".turnus-days").first).to_be_visible()
    read = "rows => rows.map(row => [row.cells[0].innerText, row.cells[1].firstChild.textContent])"
    return dict(tab.locator(".turnus-days tr").evaluate_all(read))


def test_a_sick_call_on_31_december_sees_january(server, database, tab):
    """Driver e has the fewest hours, but starts at 05:00 on 1 January, 7 hours after L ends."""
    north = StoredDepot(database).with_january(a="....", e="EE..")
    open_page(tab, server, north)
    report_sick(tab, "d", dec(31))
    confirm(tab)
    december = north.lines(dec(31))
    assert (december["d"], december["e"], north.now.edition) == ("..L.", "....", 3)
    expect(headline(tab)).to_contain_text("covers every duty")
    edit_cell(tab, "e", dec(31), "Give a duty")
    tab.get_by_role("dialog").get_by_role("combobox").click()
    tab.get_by_role("option", name="L 14:00").click()
    expect(tab.get_by_role("dialog")).to_contain_text("7 hours of rest")
    tab.get_by_text("Break this rule anyway").click()
    confirm(tab)
    expect(tab.locator(".turnus-error")).to_contain_text("7 hours of rest")
    select(tab, "Period", "1 January to 4 January 2027")
    expect(headline(tab)).to_contain_text("1 January to 4 January")
    expect(tab.locator(".turnus-error")).to_contain_text("7 hours of rest")


def test_january_hears_of_december_and_starting_it_again_makes_no_second_one(
    server, database, tab, tmp_path
):
    north = StoredDepot(database).with_january()
    open_page(tab, server, north, period="2027-01-01")
    row_of_e = tab.locator(
        ".turnus-grid tr", has=tab.get_by_role("rowheader", name="e", exact=True)
    )
    # Each period has 64 hours for five drivers, and e works none of them.
    expect(row_of_e).to_contain_text("-1,536 min")
    select(tab, "Period", "28 December to 31 December 2026")
    report_sick(tab, "d", dec(31), jan(1), "Leave it open")
    tab.get_by_text("Cover the later days too").click()
    settle(tab)
    confirm(tab)
    tab.goto(f"{server.url}/today?depot={north.id}&date=2026-12-31")
    press(tab, "Give")
    tab.get_by_text("Cover the later days too").click()
    settle(tab)
    confirm(tab)
    open_page(tab, server, north, period="2027-01-01")
    # Now e has worked 8 hours, and 8 more are credited for d's sick day in December.
    expect(row_of_e).to_contain_text("-1,152 min")
    expect(tab.locator(".turnus-grid td.sick")).to_have_count(1)

    write_plan(december_plan(start=jan(1), until=jan(4)), tmp_path / "january.zip")
    tab.goto(f"{server.url}/data_entry?example=study")
    upload_plan(tab, tmp_path / "january.zip")
    go_to(tab, "Deterministic roster")
    press(tab, "Publish")
    expect(tab.get_by_role("dialog")).to_contain_text("published again")
    press(tab, "Publish this roster")
    expect(tab.get_by_text("Saved, as edition 5.")).to_be_visible()
    assert [period.first for period in north.now.periods] == [dec(28), jan(1)]
    link, line = north.link("d"), north.lines(jan(1))["d"]
    shown, feed = page_of(tab, server, link), feed_of(server, link)
    assert shown["Fri 1 Jan"] == "sick" and line != JANUARY["d"]
    for number, name in enumerate(line, 1):
        event = feed.get(jan(number))
        in_feed = event["summary"] if event and event["status"] == "CONFIRMED" else "."
        on_page = shown[short_date(jan(number))]
        assert (in_feed, "." if on_page in ("day off", "sick") else on_page) == (name, name)


def test_a_corrected_name_keeps_its_duties_also_beside_a_new_driver(server, database, tab):
    north = StoredDepot(database)
    link = north.link("a")
    before = feed_of(server, link)
    open_page(tab, server, north, "data_entry", "2026-12-28")
    open_tab(tab, "Drivers")
    # The editor is a canvas, so the first driver's name is found by its place.
    editor = tab.get_by_test_id("stDataFrame").locator("visible=true").first
    editor.click(position={"x": 120, "y": 52})
    tab.wait_for_timeout(150)
    tab.keyboard.press("Enter")
    tab.locator("#portal textarea").fill("Anna")
    tab.wait_for_timeout(150)
    tab.keyboard.press("Enter")
    expect(tab.get_by_text("Saved, as edition 2.")).to_be_visible()
    tab.get_by_label("Paste names").fill("Fero")
    press(tab, "Add the drivers")
    # A newcomer to a published period is short of hours, which the manager is shown first.
    press(tab, "Confirm")
    expect(tab.get_by_text("Saved, as edition 3.")).to_be_visible()
    go_to(tab, "Check and repair")
    expect(headline(tab)).to_contain_text("covers every duty")
    assert north.lines(dec(28)) == {"Anna": "EE..", **dict([*DECEMBER.items()][1:]), "Fero": "...."}
    assert page_of(tab, server, link)["Tue 29 Dec"] == "E"
    expect(headline(tab)).to_have_text("Anna")
    assert {day: (e["uid"], e["status"]) for day, e in feed_of(server, link).items()} == {
        day: (before[day]["uid"], "CONFIRMED") for day in (dec(28), dec(29))
    }


def test_after_publishing_no_tab_works_on_the_old_draft(page, server, tmp_path):
    write_plan(december_plan(), tmp_path / "plan.zip")
    upload_plan(page, tmp_path / "plan.zip")
    go_to(page, "Check and repair")
    press(page, "Use the deterministic roster")
    stale = page.context.new_page()
    stale.goto(page.url)
    open_tab(stale, "Report an absence")
    press(page, "Publish")
    press(page, "Publish this roster")
    expect(page.get_by_text("Saved, as edition 1.")).to_be_visible()
    press(stale, "Only report it")
    expect(stale.get_by_text("not saved, and reached nobody")).to_be_visible()
    expect(stale.get_by_text("Your work is saved")).to_have_count(0)
    assert "depot=" in stale.url
    stale.goto(server.url)
    expect(stale.get_by_text("Depot: My depot")).to_be_visible()
    stale.get_by_role("link", name="Check and repair").click()
    settle(stale)
    stale.locator("[role=grid] td:is(.early, .late)").first.click()
    stale.get_by_role("radio", name="Absent").click()
    press(stale, "Leave it open")
    confirm(stale)
    page.reload()
    expect(page.locator(".turnus-grid td.sick")).to_have_count(1)


def test_a_fifth_period_leaves_the_current_one_and_the_probabilities(server, database, tab):
    scenarios = [Scenario("mild", 1, 0), Scenario("snow", 1, 5)]
    north = StoredDepot(database, plan=december_plan(scenarios=scenarios, rules="none"))
    for first in (jan(1), jan(5), jan(9)):
        north.apply(Publish(first, first + timedelta(3), roster_of(**JANUARY)))
    open_page(tab, server, north, "stochastic")
    slide(tab, "Probability of snow", "End")
    press(tab, "Publish")
    confirm(tab)
    expect(headline(tab)).to_contain_text("The roster for 13 January to 16 January")
    open_page(tab, server, north, "stochastic")
    snow = tab.get_by_test_id("stSlider").filter(has_text="Probability of snow")
    expect(snow.get_by_test_id("stSliderThumbValue")).to_have_text("100%")
    assert tab.url.endswith("period=2027-01-17")
    link = north.link("a")
    shown = page_of(tab, server, link)
    assert (shown["Today"], len(shown)) == ("E", 20)
    assert feed_of(server, link)[dec(28)]["status"] == "CONFIRMED"


def test_a_repair_takes_the_standby_driver_and_minds_the_scenarios(server, database, tab):
    """In snow L ends at 20:00, 10 hours before E. Driver x is furthest behind, but has E next."""
    duties = (
        duty("L", "Mon,Wed", "11:00-19:00"),
        duty("L", times=540, scenario="snow"),
        duty("E", "Thu", "06:00-14:00"),
        duty("S", "Mon", "10:00-18:00", type="standby"),
    )
    crew = ["a", "s", Driver("x", carried_minutes=-3000), "y"]
    lines = {"a": "L.L.", "s": "S...", "x": "...E", "y": "...."}
    north = StoredDepot(database, plan=december_plan(*duties, crew=crew), lines=lines)
    open_page(tab, server, north)
    report_sick(tab, "a", dec(28), dec(30))
    confirm(tab)
    assert north.lines(dec(28)) == {"a": "....", "s": "L...", "x": "...E", "y": "..L."}
