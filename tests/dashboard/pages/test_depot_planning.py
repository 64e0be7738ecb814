"""The planning pages on a period that is running, that is over, or that lies in a gap."""

import json
from datetime import UTC, datetime

import pytest

from roster_core.dashboard.server import clock
from roster_core.depot.commands.duties import GiveDuty
from roster_core.depot.commands.periods import Publish
from roster_core.depot.planning.views import view_on
from roster_core.domain.plan.rows import Driver
from roster_core.store.depots.depots import Depots
from tests.dashboard.apps import (
    go_to,
    press,
    settled,
    text_of,
    use_tool,
    visit,
    widget,
    workspace_of,
)
from tests.dashboard.depots import JANUARY, StoredDepot, december_plan
from tests.support.depots import EARLY, dec, jan
from tests.support.plans import roster_of


def at(monkeypatch, *moment):
    monkeypatch.setattr(clock, "now", lambda: datetime(*moment, tzinfo=UTC))


def planning(depot, first):
    app = visit("deterministic", depot=depot.id)
    widget(app.sidebar.selectbox, "Period").set_value(first)
    return settled(app)


@pytest.mark.parametrize("worker", "ab")
@pytest.mark.parametrize("now", [(29, 6), (30, 4)])
@pytest.mark.parametrize("page", ["deterministic", "repair"])
def test_planning_again_makes_up_for_the_days_worked(
    database, owner, monkeypatch, worker, now, page
):
    """One driver has worked the first two of four days, so the other is due both that are left."""
    lines = {"a": "....", "b": "....", worker: "EEEE"}
    depot = StoredDepot(database, plan=december_plan(EARLY, crew="ab"), lines=lines)
    at(monkeypatch, 2026, 12, *now)
    if page == "repair":
        app = use_tool(visit("repair"), "Repair or improve", "Solve around my pins")
    else:
        app = planning(depot, dec(28))
        assert "The days before Wednesday 30 December stay as they are" in text_of(app)
        press(app, "Publish")
    press(app, "Confirm")
    assert depot.lines(dec(28)) == {"a": "..EE", "b": "..EE", worker: "EE.."}


def test_a_duty_that_stayed_open_does_not_keep_the_rest_from_being_planned(north, monkeypatch):
    north.apply(GiveDuty(north.key("a"), dec(28), None))
    at(monkeypatch, 2026, 12, 31, 4)
    app = planning(north, dec(28))
    assert "No complete roster" not in text_of(app)
    assert workspace_of(app).plan.dates == (dec(31), dec(31))
    assert workspace_of(go_to(app, "data_entry")).plan.dates == (dec(28), dec(31))


def test_a_period_that_is_over_says_so(north, monkeypatch):
    at(monkeypatch, 2026, 12, 31, 6)
    assert "No day of this period is left to plan" in text_of(planning(north, dec(28)))


def test_a_gap_between_two_periods_is_planned_and_published(north):
    north.apply(Publish(jan(4), jan(7), roster_of(**JANUARY)))
    app = planning(north, jan(1))
    assert workspace_of(app).plan.dates == (jan(1), jan(3))
    assert "No roster is published for 1 January to 3 January" in text_of(go_to(app, "repair"))
    press(press(go_to(app, "deterministic"), "Publish"), "Confirm")
    assert [period.first for period in north.now.periods] == [dec(28), jan(1), jan(4)]
    assert view_on(north.now, jan(1)).checked.periods[0].sound


def test_a_control_that_a_colleague_saves_at_the_same_moment_is_kept(north, monkeypatch):
    app, save_controls = visit("data_entry"), Depots.save_controls

    def overtaken(depots, *arguments):
        save_controls(depots, north.id, '{"lambda": 9}', "{}")
        return save_controls(depots, *arguments)

    monkeypatch.setattr(Depots, "save_controls", overtaken)
    widget(app.sidebar.selectbox, "Time for each solve").set_value(5)
    settled(app)
    assert json.loads(north.depots.find(north.id).controls) == {"lambda": 9, "seconds": 5}


def test_a_line_that_is_set_for_the_rest_of_a_period_is_that_of_its_week(
    database, owner, monkeypatch
):
    """On a rota of three lines, line 1 in the second week was line 3 in the first."""
    crew = [Driver(name, line=line) for line, name in enumerate("abc", 1)]
    plan = december_plan(EARLY, crew=[*crew, Driver("d", last_day=dec(22))], start=dec(21))
    depot = StoredDepot(database, plan=plan, lines=dict.fromkeys("abcd", "." * 11))
    at(monkeypatch, 2026, 12, 29, 3)
    app = planning(depot, dec(21))
    workspace_of(app).set_lines({"a": 1, "b": 3, "c": 2})
    assert [row.line for row in workspace_of(settled(app)).plan.crew] == [1, 3, 2]
    assert [row.line for row in view_on(depot.now, dec(21)).plan.crew] == [3, 2, 1, None]
