"""The page Standby, without a browser."""

from datetime import UTC, datetime

import pytest

from roster_core.dashboard.server import clock
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.planning.to_plan import next_dates
from roster_core.depot.planning.views import view_of, view_on
from roster_core.domain.plan.rows import Scenario
from roster_core.files.tables import tables_of
from tests.dashboard.apps import go_to, press, settled, text_of, visit, widget, workspace_of
from tests.dashboard.depots import StoredDepot, december_plan
from tests.support.depots import dec, jan
from tests.support.plans import day, duty, plan_of

pytestmark = pytest.mark.usefixtures("database")
ADD, PRICE = "Add these standby duties", "A cancelled hour costs, in paid hours"


def standby_in(plan):
    return [(row.duty, row.count) for row in plan.duties if row.type == "standby"]


def test_the_sliders_move_the_answer_and_the_button_saves_it():
    plan = plan_of(
        duty("A", "Mon-Fri", "06:00-14:00", count=40),
        duty("Old", "Mon", "05:00-13:00", type="standby"),
        scenarios=[Scenario("*flu*", absence_rate=8)],
        drivers=44,
        most_call_ins=0,
        until=day(4),
    )
    app = visit("data_entry", tables_of(plan))
    workspace_of(app).set_control("seconds", 100)
    go_to(app, "standby")
    # Of 40 drivers at 8%, more than three are absent on 40% of days, four on 21% and five on 10%.
    assert "On Mon–Fri, put 5 drivers on standby: 5 at 06:00." in text_of(app)
    assert "it takes 1 more driver" in text_of(app)
    assert any("An assumption" in caption.value for caption in app.caption)
    widget(app.select_slider, PRICE).set_value(3.0)
    assert "put 4 drivers" in text_of(settled(app))
    assert "The present drivers suffice" in text_of(app)
    widget(app.slider, "Absent in ` *flu* `").set_value(2.0)
    # At 2%, somebody is absent on 55% of days, and more than one on 19%.
    assert "put 1 driver on standby" in text_of(settled(app))
    saved = workspace_of(press(app, ADD)).plan
    assert standby_in(saved) == [("Standby 06:00", 1)]
    assert (saved.scenarios[0].absence_rate, saved.settings.cancel_price) == (2, 3)
    assert widget(app.button, "These are in the plan").disabled
    app.session_state["tabs-standby"] = "The month as lived"
    assert "Rest days lost" in text_of(settled(app))


def test_duties_with_no_clock_times_are_named():
    app = visit("standby", tables_of(plan_of(duty("Early", "", 400))))
    assert "no clock times: Early" in text_of(app)


def test_a_depot_takes_its_recorded_rate_and_gains_standby_from_the_next_period(
    database, owner, monkeypatch
):
    lines = {"a": "E" * 31, "b": "L" * 31, "c": "." * 31}
    plan = december_plan(crew="abc", start=dec(1), rules="none", most_call_ins=0)
    north = StoredDepot(database, plan=plan, lines=lines)
    north.apply(ReportAbsence(north.key("a"), dec(1), dec(14)))
    north.apply(
        ReportAbsence(north.key("b"), jan(1).replace(month=6), jan(5).replace(month=6), "leave")
    )
    app = visit("standby", depot=north.id)
    assert any("has 27 of the 28 days needed" in caption.value for caption in app.caption)
    assert "standby costs more than it saves" in text_of(app)
    monkeypatch.setattr(clock, "now", lambda: datetime(2026, 12, 29, 3, tzinfo=UTC))
    assert any("28 days, 14 of 56 duties (25.0%)" in c.value for c in settled(app).caption)
    press(app, "Use the recorded rates")
    assert "1 at 05:00 and 1 at 14:00" in text_of(app)
    edition, requests = north.now.edition, north.now.requests(dec(1), jan(1).replace(month=12))
    press(app, ADD)
    january = view_of(north.now, *next_dates(north.now)).plan
    assert standby_in(january) == [("Standby 05:00", 1), ("Standby 14:00", 1)]
    assert (january.settings.absence_rate, north.now.edition) == (25, edition + 1)
    assert standby_in(view_on(north.now, dec(31)).plan) == []
    assert north.now.requests(dec(1), jan(1).replace(month=12)) == requests
    assert widget(app.button, "These are in the plan").disabled
