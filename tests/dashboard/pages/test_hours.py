"""The page Hours, for a depot and for a draft. E runs from 05:00 to 13:00."""

from datetime import UTC, datetime

from roster_core.dashboard.server import clock
from roster_core.depot.commands.actual_times import Overran, RecordActual
from roster_core.domain.plan.rows import ActualTime, Driver
from roster_core.files.tables import tables_of
from tests.dashboard.apps import (
    load_roster,
    open_tab,
    press,
    settled,
    text_of,
    visit,
    widget,
    workspace_of,
)
from tests.dashboard.depots import DECEMBER, StoredDepot, december_plan
from tests.support.depots import dec
from tests.support.plans import roster_of


def worked(app):
    accounts = app.dataframe[0].value
    return dict(zip(accounts["driver"], accounts["worked"], strict=True))


def type_end(app, text):
    widget(app.text_input, "End").set_value(text)
    return press(app, "Record these times")


def test_an_overrun_is_typed_previewed_and_stored(north):
    app = type_end(visit("hours", depot=north.id), "20:30")
    assert "1 rule would break" in text_of(app)
    assert north.now.actual_times(dec(28), dec(31)) == []
    widget(app.checkbox, "Break this rule anyway").check()
    press(settled(app), "Confirm")
    stored = north.now.actual_times(dec(28), dec(31))
    assert stored == [ActualTime(north.key("a"), dec(28), "E", end=1230)]
    assert worked(visit("hours", depot=north.id))["a"] == 23.5
    assert worked(press(press(app, "Remove them"), "Confirm"))["a"] == 16


def test_a_time_that_cannot_be_read_changes_nothing(north):
    assert "end 'soon'" in text_of(type_end(visit("hours", depot=north.id), "soon")).replace(
        "&#x27;", "'"
    )
    assert north.now.edition == 1


def test_closing_the_period_takes_the_tools_away(north):
    app = press(press(visit("hours", depot=north.id), "Close this period"), "Confirm")
    assert north.now.periods[0].closed
    assert "Record these times" not in [button.label for button in app.button]


def test_the_year_adds_up_its_periods_and_shows_the_days_behind_a_figure(north):
    north.with_january().apply(Overran(north.key("d"), dec(31), 23 * 60))
    app = visit("hours", depot=north.id)
    widget(app.toggle, "Show all of 2026").set_value(True)
    widget(settled(app).selectbox, "Driver").set_value("d")
    widget(settled(app).selectbox, "The days behind").set_value("night")
    assert worked(settled(app))["d"] == 17
    days = app.dataframe[1].value.to_numpy().tolist()
    assert days[0] == ["Thu 31 Dec", "L", "14:00", "23:00", "09:00", "01:00", "", "", "Actual time"]


def test_full_timers_far_under_their_contracts_are_pointed_out(database, owner):
    crew = [Driver(name, contract_hours=40) for name in DECEMBER]
    depot = StoredDepot(database, plan=december_plan(crew=crew))
    assert "44% under their contracts" in text_of(visit("hours", depot=depot.id))


def test_a_draft_shows_its_solved_roster_and_records_times_on_a_loaded_one(before_dawn):
    app = visit("hours", tables_of(december_plan()))
    assert sum(worked(app).values()) == 64
    load_roster(app, roster_of(**DECEMBER))
    type_end(settled(app), "14:00")
    assert workspace_of(app).plan.actual == (ActualTime("a", dec(28), "E", end=840),)
    assert worked(app)["a"] == 17


def test_a_depot_makes_scenarios_from_its_own_actual_times(north, monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime(2026, 12, 31, 23, tzinfo=UTC))
    rows = (
        ActualTime(north.key(name), dec(28 + day), duty, minutes=480 + 60 * (day // 2))
        for name, line in DECEMBER.items()
        for day, duty in enumerate(line)
        if duty != "."
    )
    north.apply(RecordActual(tuple(rows)))
    app = open_tab(visit("data_entry", depot=north.id), "Scenarios")
    widget(app.number_input, "Number of scenarios").set_value(2)
    widget(app.button, "Make the scenarios").click()
    plan = workspace_of(open_tab(open_tab(app, "Scenarios"), "Scenarios")).plan
    minutes = [plan.week(name)[0]["E"].minutes for name in plan.probabilities]
    assert minutes == [480, 540]


def test_pasted_actual_times_are_previewed_with_their_misfits_and_recorded(north):
    app = visit("hours", depot=north.id)
    rows = "driver\tdate\tduty\tend\na\t2026-12-28\tE\t13:30\na\t2026-12-29\tE\tlate\n"
    app.text_area[0].set_value(rows)
    assert "3 ⚠" in text_of(press(app, "Read these cells"))
    press(press(app, "Record 1 row"), "Confirm")
    stored = north.now.actual_times(dec(28), dec(31))
    assert stored == [ActualTime(north.key("a"), dec(28), "E", end=810)]
