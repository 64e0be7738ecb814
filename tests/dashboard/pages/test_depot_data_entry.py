"""Data entry and the planning pages in a depot."""

from dataclasses import replace

import pytest

from roster_core.dashboard.addresses import PAGES
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.periods import ClosePeriod
from roster_core.depot.planning.views import view_of, view_on
from roster_core.domain.plan.rows import Driver, Request, Scenario
from tests.dashboard.apps import (
    go_to,
    open_tab,
    press,
    settled,
    status_of,
    text_of,
    visit,
    widget,
    workspace_of,
)
from tests.dashboard.depots import DECEMBER, StoredDepot, december_plan
from tests.support.depots import carried_into, dec, jan


def december(north):
    return visit("data_entry", depot=north.id, period="2026-12-28")


def type_in(app, table, number, **cells):
    """Change one row in place, as its editor does."""
    workspace = workspace_of(app)
    rows = list(workspace.tables[table])
    rows[number] = {name: text for name, text in (rows[number] | cells).items() if text}
    workspace.set_table(table, rows, workspace.driver_keys if table == "drivers" else None)
    return settled(app)


def upload(app, name, text):
    open_tab(app, "Upload and download").file_uploader[-1].set_value(
        [(name, text.encode(), "text/csv")]
    )
    return settled(app)


def test_looking_at_every_page_saves_nothing(database, owner):
    north = StoredDepot(database, plan=december_plan(scenarios=[Scenario("snow", 1, 5)]))
    app = visit("data_entry")
    for tab in ("Scenarios", "Drivers", "Leave and requests", "Public holidays", "Settings"):
        open_tab(app, tab)
    for page in PAGES:
        assert status_of(go_to(app, page)) == "Saved, as edition 1."
    assert north.depots.find(north.id).controls == "{}"


def test_a_harmless_edit_is_saved_at_once_and_a_name_typed_over_is_a_rename(north):
    key = north.key("a")
    app = type_in(december(north), "drivers", 0, driver="Anna", phone="0900 1")
    assert (status_of(app), north.key("Anna")) == ("Saved, as edition 2.", key)
    assert (north.lines(dec(28))["Anna"], north.now.person(key).phone) == ("EE..", "0900 1")


def test_an_edit_that_drivers_would_notice_waits_on_every_page_and_applies_from_its_date(north):
    app = december(north)
    widget(app.date_input, "Changes apply from").set_value(dec(30))
    type_in(settled(app), "duties", 0, start="05:30")
    for page in ("repair", "data_entry"):
        assert "not saved until you confirm it" in text_of(go_to(app, page))
        assert (north.now.edition, status_of(app)) == (1, "Your latest change is not saved.")
    press(app, "Confirm")
    starts = [day["E"].start for day in view_on(north.now, dec(28)).calendar.duties]
    assert (starts, status_of(app)) == ([300, 300, 330, 330], "Saved, as edition 2.")


def test_an_edit_that_waits_keeps_a_colleagues_sick_call(north):
    app = type_in(december(north), "duties", 1, start="14:30")
    north.apply(ReportAbsence(north.key("a"), dec(28), dec(28)))
    press(app, "Confirm")
    assert (north.now.edition, north.lines(dec(28))["a"]) == (3, ".E..")
    assert [row["kind"] for row in workspace_of(app).tables["requests"]] == ["sick"]


def test_faulty_text_stays_unsaved_until_it_is_discarded(north):
    app = type_in(december(north), "duties", 0, start="soon")
    go_to(go_to(app, "repair"), "data_entry")
    assert "duties, row 1: start &#x27;soon&#x27;" in text_of(app)
    assert workspace_of(app).tables["duties"][0]["start"] == "soon"
    press(app, "Discard")
    assert (workspace_of(app).tables["duties"][0]["start"], north.now.edition) == ("05:00", 1)


def test_one_id_for_two_drivers_is_refused(north):
    app = type_in(type_in(december(north), "drivers", 0, id="7"), "drivers", 1, id="7")
    assert "id 7 is given to both a and b" in text_of(app)
    assert north.now.person(north.key("b")).staff_id == ""


def test_a_name_that_fits_two_drivers_is_refused(north):
    app = type_in(december(north), "drivers", 0, driver="Jan", id="1")
    type_in(app, "drivers", 1, driver="Jan", id="2")
    assert [row["driver"] for row in workspace_of(app).tables["drivers"][:2]] == [
        "Jan (1)",
        "Jan (2)",
    ]
    workspace_of(app).set_table(
        "requests", [{"driver": "Jan", "date": "2026-12-31", "kind": "off"}]
    )
    assert "&#x27;Jan&#x27; fits" in text_of(settled(app))
    upload(press(app, "Discard"), "drivers.csv", "driver\nJan\nc\nd\ne\n")
    assert "Jan fits several drivers, whose ids are 1" in text_of(app)
    assert north.now.edition == 3


def test_a_driver_who_has_duties_cannot_be_removed(north):
    app = december(north)
    workspace_of(app).set_table("drivers", workspace_of(app).tables["drivers"][1:])
    assert "a cannot be removed, because they have E on Monday 28" in text_of(settled(app))
    assert (north.now.edition, north.lines(dec(28))) == (1, DECEMBER)


def test_an_edit_of_a_closed_period_is_refused(north):
    north.apply(ClosePeriod(dec(28)))
    assert "is closed" in text_of(type_in(december(north), "duties", 0, start="05:30"))
    assert north.now.edition == 2


def test_an_uploaded_staff_list_is_asked_about_and_keeps_the_columns_that_it_lacks(database, owner):
    leave = Request("a", jan(2), "leave")
    north = StoredDepot(database, plan=december_plan(requests=[leave]))
    key, balances = north.key("a"), carried_into(north.now, jan(1), jan(4))
    app = upload(
        visit("data_entry"), "drivers.csv", "driver,phone\nNew,1\ne,2\nd,3\nc,4\nb,5\nAnna,6\n"
    )
    next(box for box in app.selectbox if "Anna" in box.label).set_value(key)
    press(press(settled(app), "Take the rest as new drivers"), "Use these tables")
    assert (north.key("Anna"), north.now.person(key).phone) == (key, "6")
    balances |= {"Anna": balances.pop("a"), "New": 0}
    assert carried_into(north.now, jan(1), jan(4)) == balances
    assert view_of(north.now, jan(1), jan(4)).plan.requests == (replace(leave, driver="Anna"),)


def test_a_scenario_tool_leaves_leave_that_lies_months_ahead(database, owner):
    leave = Request("a", jan(1).replace(month=7), "leave")
    north = StoredDepot(database, plan=december_plan(requests=[leave]))
    app = press(open_tab(visit("data_entry"), "Scenarios"), "Add the scenario")
    assert status_of(app) == "Saved, as edition 2."
    assert "winter" in view_of(north.now, jan(1), jan(4)).plan.probabilities
    assert len(north.now.requests(leave.date, leave.date)) == 1


def test_settings_and_the_next_periods_dates_are_kept(north):
    app = open_tab(visit("data_entry"), "Settings")
    widget(app.date_input, "Last day").set_value(jan(7))
    widget(settled(app).date_input, "Scenarios may come from").set_value(jan(3))
    widget(settled(app).selectbox, "After the standby drivers, first ask").set_value("spares")
    settled(app)
    press(press(visit("deterministic"), "Publish"), "Confirm")
    settings = view_on(north.now, jan(7)).plan.settings
    assert (settings.start, settings.until, settings.scenarios_from) == (jan(1), jan(7), jan(3))
    assert settings.cover_first == "spares"


@pytest.mark.parametrize("button", ["Return to the study", "Load the example depot"])
def test_an_example_opens_beside_the_depot(north, button):
    app = press(open_tab(visit("data_entry"), "Upload and download"), button)
    assert "viewing an example" in status_of(app)
    assert "5 drivers" in text_of(press(app, "Back to my depot"))
    assert north.now.edition == 1


def test_a_rota_is_followed_and_its_lines_are_set(database, owner):
    plan = december_plan(crew=[*"abcd", Driver("e", spare=True)], rules="none")
    north = StoredDepot(database, plan=plan)
    app = press(visit("rota"), "Follow this rota")
    view = view_of(north.now, jan(1), jan(4))
    lines = [driver.line for driver in view.plan.crew]
    assert view.rota and lines[:2] == [1, 2]
    widget(app.selectbox, "In the first week").set_value(2)
    press(app, "Set it")
    assert [d.line for d in view_of(north.now, jan(1), jan(4)).plan.crew] == [2, 1, *lines[2:]]
    press(app, "Stop following it")
    assert view_of(north.now, jan(1), jan(4)).rota is None


def test_a_refused_edit_is_announced_once_where_the_tables_are_in_view(north):
    north.apply(ClosePeriod(dec(28)))
    app = december(north)
    assert "This period is closed" in text_of(app)
    assert not app.toast
    type_in(app, "duties", 0, start="05:30")
    assert [toast.value for toast in app.toast] == ["Not saved yet. See the top of the page."]
    assert not settled(app).toast


def test_a_driver_who_is_added_to_the_running_period_waits_with_a_warning(north):
    """Of 64 hours, f is due a half share in five and a half: 5 h 49 min."""
    app = december(north)
    widget(app.date_input, "Changes apply from").set_value(dec(30))
    workspace = workspace_of(settled(app))
    workspace.set_table("drivers", [*workspace.tables["drivers"], {"driver": "f"}])
    assert "f would end 28 December to 31 December 2026 5 h 49 min under" in text_of(settled(app))
    assert north.now.edition == 1
    press(app, "Confirm")
    assert view_on(north.now, dec(28)).plan.crew[-1].first_day == dec(30)


def test_the_weekday_on_which_the_rota_moves_on_has_a_field(north):
    app = open_tab(december(north), "Settings")
    widget(app.selectbox, "The rota's weeks start on").set_value(6)
    open_tab(app, "Settings")
    assert view_on(north.now, dec(28)).plan.settings.rota_week_starts == 6
