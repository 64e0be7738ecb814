"""The dispatcher's morning in Chromium. The server's clock stands before dawn on 28 December."""

import pytest
from playwright.sync_api import expect

from roster_core.dashboard.server.access import BROWSER_COOKIE, browser_owner
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.duties import GiveDuty
from roster_core.domain.plan.rows import Driver
from roster_core.store.database import new_id
from tests.dashboard.depots import DECEMBER, StoredDepot, december_plan
from tests.support.browsing import confirm, download, press, select, settle
from tests.support.depots import dec


@pytest.fixture
def database(server):
    return f"sqlite:///{server.folder}/turnus.db"


@pytest.fixture
def own_depot(server, database, tab):
    """A depot that the tab's visitor has published, so that Turnus opens on it."""
    browser_id = new_id()
    tab.context.add_cookies([{"name": BROWSER_COOKIE, "value": browser_id, "url": server.url}])
    size = tab.viewport_size
    yield StoredDepot(database, browser_owner(browser_id))
    tab.set_viewport_size(size)


def open_turnus(tab, server, width):
    """From here on the page counts the clicks."""
    tab.set_viewport_size({"width": width, "height": 850})
    tab.goto(server.url)
    expect(tab.get_by_role("heading", name="Monday 28 December")).to_be_visible()
    settle(tab)
    assert tab.evaluate("document.querySelector('[data-testid=stMain]').scrollWidth") <= width
    tab.evaluate("window.clicks = 0; addEventListener('mousedown', () => window.clicks++, true)")


def todays_duties(server, tab, depot, *names):
    """What these drivers' own pages say of today."""
    phone, shown = tab.context.new_page(), []
    for name in names:
        phone.goto(f"{server.url}/?driver={depot.link(name)}")
        row = phone.locator(".turnus-days tr").filter(has_text="Today").first
        shown.append(row.evaluate("row => row.cells[1].firstChild.textContent"))
    phone.close()
    return shown


@pytest.mark.parametrize("width", [1440, 390])
def test_a_sick_call_is_covered_in_five_clicks_and_undone(server, tab, own_depot, width):
    open_turnus(tab, server, width)
    press(tab, "Report an absence")
    form = tab.get_by_role("dialog")
    form.get_by_role("combobox").click()
    tab.get_by_role("option", name="a · E").click()
    form.get_by_role("button", name="Give").first.click()
    expect(form).to_contain_text("E instead of a day off")
    assert todays_duties(server, tab, own_depot, "a", "e") == ["E", "day off"]
    confirm(tab)
    assert (tab.evaluate("window.clicks"), own_depot.now.edition) == (5, 2)
    assert todays_duties(server, tab, own_depot, "a", "e") == ["sick", "E"]
    press(tab, "Undo")
    confirm(tab)
    assert todays_duties(server, tab, own_depot, "a", "e") == ["E", "day off"]


@pytest.mark.parametrize("width", [1440, 390])
def test_a_driver_is_back_early_in_two_clicks_and_it_is_undone(server, tab, own_depot, width):
    own_depot.apply(ReportAbsence(own_depot.key("a"), dec(28), dec(29)))
    own_depot.apply(GiveDuty(own_depot.key("e"), dec(28), "E"))
    open_turnus(tab, server, width)
    press(tab, "Back early")
    confirm(tab)
    assert (tab.evaluate("window.clicks"), own_depot.lines(dec(28))) == (2, DECEMBER)
    assert todays_duties(server, tab, own_depot, "a", "e") == ["E", "day off"]
    press(tab, "Undo")
    confirm(tab)
    assert todays_duties(server, tab, own_depot, "a", "e") == ["sick", "E"]


def test_two_dispatchers_give_one_free_driver_two_duties(server, database, tab):
    north, tabs = StoredDepot(database), [tab, tab.context.new_page()]
    for page, label in zip(tabs, ("E · a", "L · c"), strict=True):
        page.goto(f"{server.url}/today?depot={north.id}")
        page.locator(".st-key-chart-day").get_by_label(label).click()
        page.get_by_role("dialog").get_by_text("Absent", exact=True).click()
        press(page, "Give")
    for page in tabs:
        page.get_by_role("button", name="Confirm").click()
        settle(page)
    expect(tabs[1].locator(".turnus-error")).to_have_text(
        "Nothing was changed.the duty of e on Monday 28 December has changed since"
    )
    assert (north.now.edition, north.lines(dec(28))) == (2, DECEMBER | {"a": ".E..", "e": "E..."})


def test_names_and_numbers_stay_text_in_the_page_the_link_and_the_print(server, database, tab):
    name, phone = '<i>A</i> **b** "c" ![d](e)', '+421 905"><i>x</i>'
    crew = [Driver(name, phone=phone), Driver(f"{name} 2", phone=phone)]
    lines = {name: "EE..", f"{name} 2": "...."}
    north = StoredDepot(database, plan=december_plan(crew=crew), lines=lines)
    tab.goto(f"{server.url}/today?depot={north.id}")
    expect(tab.locator(".st-key-chart-day")).to_contain_text(name)
    tab.get_by_role("radio", name="List").click()
    tab.locator(".turnus-duties").get_by_role("button", name=name).click()
    form = tab.get_by_role("dialog")
    expect(form.get_by_role("heading").first).to_contain_text(name)
    form.get_by_text("Absent", exact=True).click()
    expect(form.get_by_role("link", name=phone)).to_have_attribute("href", "tel:+421905")
    expect(tab.locator("[data-testid=stMain], [role=dialog]").locator("i, img")).to_have_count(0)
    tab.keyboard.press("Escape")
    settle(tab)
    tab.set_content(download(tab, "Sign-on sheet").decode())
    expect(tab.locator(".signing tr", has_text="05:00")).to_contain_text(f"{name}{phone}")


def test_a_forms_cards_follow_the_dark_theme(server, database, tab):
    north = StoredDepot(database)
    north.apply(ReportAbsence(north.key("a"), dec(28), dec(28)))
    tab.emulate_media(color_scheme="dark")
    try:
        tab.goto(f"{server.url}/today?depot={north.id}")
        on_page = tab.locator(".st-key-card-free").evaluate(
            "e => getComputedStyle(e).backgroundColor"
        )
        press(tab, "Give")
        assert on_page != "rgb(255, 255, 255)"
        expect(tab.locator(".st-key-card-chosen")).to_have_css("background-color", on_page)
    finally:
        tab.emulate_media(color_scheme="light")


def test_the_grid_is_edited_from_the_keyboard(server, database, tab):
    north = StoredDepot(database)
    tab.goto(f"{server.url}/repair?depot={north.id}")
    expect(tab.locator("th.today")).to_contain_text("28")
    settle(tab)
    tab.locator(".st-key-editor .turnus-grid").focus()
    for key in ("ArrowDown", "ArrowDown", "ArrowDown", "End", "Home", "ArrowRight", "Enter"):
        tab.keyboard.press(key)
    form = tab.get_by_role("dialog")
    expect(form).to_contain_text("c has L 14:00–22:00 on Tue 29 Dec")
    form.get_by_role("radio", name="Swap").press("Space")
    select(tab, "Swap with", "a · E 05:00–13:00")
    expect(form).to_contain_text("7 hours of rest")
    expect(form.get_by_role("button", name="Confirm")).to_be_disabled()
    form.get_by_role("checkbox").press("Space")
    expect(form.get_by_role("button", name="Confirm")).to_be_enabled()
    assert north.now.edition == 1
    form.get_by_role("button", name="Confirm").press("Enter")
    expect(tab.locator("td.broken")).to_be_focused()
    assert north.lines(dec(28)) == DECEMBER | {"a": "EL..", "c": "LE.."}


def test_confirm_stays_in_sight_below_a_long_form(server, tab, own_depot):
    own_depot.with_january()
    open_turnus(tab, server, 1440)
    tab.set_viewport_size({"width": 1440, "height": 700})
    press(tab, "Report an absence")
    form = tab.get_by_role("dialog")
    form.get_by_role("combobox").click()
    tab.get_by_role("option", name="a · E").click()
    select(tab, "Last day away", "Sat 2 Jan")
    form.get_by_role("button", name="Give").first.click()
    expect(form.get_by_role("button", name="Confirm")).to_be_in_viewport(timeout=10_000)
    tab.mouse.move(720, 90)
    tab.mouse.wheel(0, 600)
    expect(form.get_by_role("heading", name="Report an absence")).not_to_be_in_viewport(
        timeout=10_000
    )


def test_a_dialog_outside_today_follows_the_dark_scheme(server, tab, own_depot):
    page = tab.context.new_page()
    page.emulate_media(color_scheme="dark")
    page.goto(f"{server.url}/deterministic")
    press(page, "Publish")
    scheme = page.get_by_role("dialog").evaluate("form => getComputedStyle(form).colorScheme")
    page.close()
    assert scheme == "dark"
