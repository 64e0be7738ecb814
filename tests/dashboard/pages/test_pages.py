"""The pages' logic, without a browser."""

from datetime import date, timedelta

import pytest

from roster_core import NEVER, Result, evaluate, example_plan
from roster_core.dashboard.addresses import PAGES
from roster_core.dashboard.server.access import is_allowed
from roster_core.domain.plan.plan import Driver, Request, Scenario
from roster_core.domain.rules.compliance import Uncovered
from roster_core.files.tables import tables_of
from roster_core.store.database import Store
from tests.dashboard.apps import (
    edit_cell,
    load_roster,
    open_tab,
    press,
    session_of,
    settled,
    text_of,
    use_tool,
    visit,
    widget,
    workspace_of,
)
from tests.store.test_snapshot import VERSION_1
from tests.support.plans import day, duty, plan_of, roster_of

pytestmark = pytest.mark.usefixtures("database")

AWKWARD = {
    "faulty": ({"duties": [{"duty": "A", "minutes": "x"}]}, "duties, row 1: minutes"),
    "too few drivers": (
        tables_of(example_plan().with_drivers(6)),
        "Saturday 4 December has 7 duties and 6",
    ),
    "one duty": (tables_of(plan_of(duty("A", "Sat", 400), duty("A", times=0, scenario="s"))), ""),
    "no scenario": (tables_of(plan_of(duty("A", "Sat", 400))), ""),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_every_page_copes(case):
    tables, expected = AWKWARD[case]
    texts = {page: text_of(visit(page, tables)) for page in PAGES}
    assert all(texts.values())
    assert expected in texts["deterministic"]


def test_sliders_that_the_browser_first_draws_in_a_later_run_show_their_values():
    app = visit("stochastic").run()
    price = app.select_slider[0].proto
    assert price.options[int(price.default[0])] == "never"
    assert [slider.proto.default[0] for slider in app.slider] == [34, 33, 33]


def test_moving_the_price_makes_no_new_widget_for_the_session_to_keep():
    app, drawn = visit("stochastic"), set()
    for stop in app.select_slider[0].options[:3]:
        app.select_slider[0].set_value(stop).run()
        drawn |= {chart.proto.id for chart in app.get("vega_lite_chart") if chart.proto.id}
    # One is the curve, and the other the workloads.
    assert len(drawn) == 2


def test_a_bad_setting_is_named_and_stays_across_pages():
    app = open_tab(visit("data_entry"), "Settings")
    widget(app.text_input, "Daily rest (hours)").set_value("eleven")
    assert "min_rest_hours &#x27;eleven&#x27;" in text_of(settled(app))
    settled(settled(app.switch_page("pages/deterministic.py")).switch_page("pages/data_entry.py"))
    assert widget(open_tab(app, "Settings").text_input, "Daily rest (hours)").value == "eleven"
    assert "The plan is ready" in text_of(press(app, "Return to the study"))
    assert "1 fault" in text_of(press(app, "Bring back the plan before"))


def test_pasted_names_outlive_a_page_switch_and_are_added_once():
    app = open_tab(visit("data_entry", tables_of(plan_of(duty("A", "Sat", 400)))), "Drivers")
    app.text_area[0].set_value("Ann\n\n Bo \nAnn")
    settled(settled(app).switch_page("pages/repair.py")).switch_page("pages/data_entry.py")
    press(open_tab(settled(app), "Drivers"), "Add the drivers")
    assert [entry.driver for entry in workspace_of(app).plan.crew] == ["Ann", "Bo"]
    assert app.text_area[0].value == ""


def test_an_upload_replaces_nothing_until_it_is_corrected_and_accepted():
    app = open_tab(visit("data_entry"), "Upload and download")
    app.file_uploader[-1].set_value([("mine.csv", b"code,days,minutes\nA,Sat,400\n", "text/csv")])
    assert "The column &#x27;duty&#x27; is missing" in text_of(settled(app))
    next(box for box in app.selectbox if "` code `" in box.label).set_value("duty")
    assert workspace_of(settled(app)).plan == example_plan()
    assert "ready: 1 duty" in text_of(press(app, "Use this plan"))
    settings, today = workspace_of(app).plan.settings, date.today()
    assert (settings.start.day, settings.start.month) == (1, today.month % 12 + 1)
    assert (settings.until.month, (settings.until + timedelta(1)).day) == (settings.start.month, 1)


def test_an_upload_with_a_bad_cell_can_be_loaded_and_mended():
    app = open_tab(visit("data_entry"), "Upload and download")
    app.file_uploader[-1].set_value([("mine.csv", b"duty,minutes\nA,400\nB,x\n", "text/csv")])
    press(settled(app), "Load it, and mend those cells here")
    assert "duties, row 2: minutes" in text_of(app)
    assert workspace_of(app).tables["duties"][1] == {"duty": "B", "minutes": "x"}


def test_a_form_outlives_a_fault_elsewhere():
    app = open_tab(visit("data_entry"), "Scenarios")
    workspace = workspace_of(app)
    workspace.set_table("requests", [{"driver": "Driver 1"}])
    assert "mend the plan&#x27;s faults first" in text_of(press(app, "Add the scenario"))
    assert workspace.tables["requests"] == [{"driver": "Driver 1"}]


def test_a_driver_who_joined_late_carries_no_deficit():
    plan = plan_of(duty("A", "Sat", 400), duty("B", "Sat", 500), crew=["Ann", "Bo"])
    app = press(visit("repair", tables_of(plan)), "Use the deterministic roster")
    workspace = workspace_of(app)
    workspace.set_table("drivers", [{"driver": name} for name in ("Ann", "Bo", "Cy")])
    use_tool(settled(app), "Next period", "Start the next period")
    assert [entry.carried_minutes for entry in workspace_of(app).plan.drivers] == [-50, 50, 0]


def test_a_better_roster_from_the_comparison_is_on_every_page():
    # The stochastic roster is given as the worse of two pairings: 700 and 900, not 800 each.
    rows = [duty(name, "Sat,Sun", minutes) for name, minutes in (("A", 350), ("B", 450))]
    plan = plan_of(*rows, crew="ab", scenarios=[Scenario("s")])
    poor = roster_of(a=".....AA", b=".....BB")
    given = Result(plan, evaluate(plan, poor, {"s": poor}), NEVER, "feasible", 0, "test", 0)
    app = visit("data_entry", tables_of(plan))
    workspace_of(app).keep("curve", {"0": given})
    app = settled(app.switch_page("pages/risk.py"))
    assert open_tab(app, "Method and measures", "tabs-risk").metric[0].value == "0.00"
    assert "works their fair share" in text_of(settled(app.switch_page("pages/stochastic.py")))


def test_scenarios_from_a_percentage_and_from_history():
    app = press(open_tab(visit("data_entry"), "Scenarios"), "Add the scenario")
    assert list(workspace_of(app).plan.probabilities.values()) == [0.25] * 4
    history = b"date,duty,minutes\n2010-11-06,T1,350\n2010-11-13,T1,400\n"
    app.file_uploader[0].set_value(("history.csv", history, "text/csv"))
    assert "and 2 scenarios" in text_of(press(app, "Make the scenarios"))
    assert "Over 300 outcomes" in text_of(settled(app.switch_page("pages/risk.py")))


def test_pins_are_kept_and_the_next_period_follows():
    app = press(visit("repair"), "Use the deterministic roster")
    # Three of the study's weekends, each 54 minutes apart.
    assert "2 h 42 min longer than another over all 3 weeks" in " ".join(text_of(app).split())
    saturday = date(2010, 12, 4)
    press(edit_cell(app, "Driver 1", saturday, "Swap", Swap_with="Driver 2"), "Swap their duties")
    press(edit_cell(app, "Driver 1", saturday, "Pin"), "Pin this cell")
    use_tool(app, "Repair or improve", "Solve around my pins")
    lines = workspace_of(press(app, "Accept the proposal")).work.loaded.roster.lines
    assert lines["Driver 1"][0] == "T2"
    press(press(app, "Undo"), "Undo")
    assert workspace_of(app).plan.requests == ()
    assert (
        str(workspace_of(use_tool(app, "Next period", "Start the next period")).plan.settings.start)
        == "2010-12-25"
    )


def test_reporting_an_absence_twice_keeps_its_credit():
    app = press(visit("repair"), "Use the deterministic roster")
    for _ in range(2):
        app.session_state["desk-tabs"] = "Report an absence"
        next(button for button in app.run().button if button.label == "Only report it").click()
        app.session_state["desk-tabs"] = "Report an absence"
        (request,) = workspace_of(settled(app)).plan.requests
        assert (request.driver, request.kind, request.minutes) == ("Driver 1", "sick", 342)


def test_a_scenario_comes_and_is_undone():
    rows = duty("A", "Mon-Sun", 400), duty("A", times=460, scenario="snow")
    tables = tables_of(plan_of(*rows, crew="a", until=day(2)))
    app = press(visit("repair", tables), "Use the deterministic roster")
    workspace = workspace_of(app)
    app.session_state["desk-tabs"] = "A scenario has come"
    next(each for each in app.run().button if each.label == "Use its times and repair").click()
    app.session_state["desk-tabs"] = "A scenario has come"
    assert "Nothing needs to change." in [each.value for each in settled(app).markdown]
    assert workspace.plan.scenario_on(day(0)) == "snow"
    press(app, "Undo")
    assert workspace.plan.in_force == ()


def test_a_loaded_roster_follows_drivers_who_are_renamed_added_or_removed():
    plan = plan_of(duty("A", "Sat", 400), duty("B", "Sat", 500), crew=["Ann", "Bo"])
    app = press(visit("repair", tables_of(plan)), "Use the deterministic roster")
    workspace = workspace_of(app)

    def saturday_with(*crew, rows_were=None):
        workspace.set_table("drivers", [{"driver": name} for name in crew], rows_were)
        settled(app)
        return {name: line[5] for name, line in workspace.work.loaded.roster.lines.items()}

    assert saturday_with("Ann", "Bob", rows_were=["Ann", "Bo"]) == {"Ann": "A", "Bob": "B"}
    assert "Bob has taken over the line of Bo" in text_of(app)
    assert saturday_with("Cy", "Ann", "Bob") == {"Cy": None, "Ann": "A", "Bob": "B"}
    assert saturday_with("Ann", "Bob") == {"Ann": "A", "Bob": "B"}
    assert "keeps every rule" in text_of(app)
    assert saturday_with("Ann") == {"Ann": "A", "Bob": "B"}
    assert "no longer fits the plan" in text_of(app)


def test_a_new_staff_list_is_asked_about_and_never_matched_by_position():
    plan = plan_of(duty("A", "Sat", 400), duty("B", "Sat", 500), crew=["Ann", "Bo"])
    app = press(visit("repair", tables_of(plan)), "Use the deterministic roster")
    workspace_of(app).set_table("drivers", [{"driver": name} for name in ("Cy", "Bob", "Anna")])
    assert "no longer fits the plan" in text_of(settled(app))
    for stranger, former in (("Bob", "Bo"), ("Anna", "Ann")):
        next(box for box in app.selectbox if stranger in box.label).set_value(former)
    press(settled(app), "Take the rest as new drivers")
    lines = workspace_of(app).work.loaded.roster.lines
    assert {name: line[5] for name, line in lines.items()} == {"Cy": None, "Bob": "B", "Anna": "A"}


def test_a_day_is_pinned_beside_a_weekly_day_off():
    tuesdays = Request("a", day(0), "off", day(13), days=frozenset({1}))
    plan = plan_of(duty("A", "Mon", 400), crew="ab", requests=[tuesdays], until=day(13))
    app = visit("data_entry", tables_of(plan))
    load_roster(app, roster_of(a=".......A......", b="A............."))
    press(edit_cell(app.switch_page("pages/repair.py"), "a", day(7), "Pin"), "Pin this cell")
    assert workspace_of(app).plan.requests == (tuesdays, Request("a", day(7), "pin", duty="A"))


def test_a_chain_of_swaps_starts_from_the_chosen_duty():
    """Only a may drive Q. On Wednesday a has P, which b could take. Monday's open P stays open."""
    rows = duty("P", "Mon,Wed", 400), duty("Q", "Wed", 400, requires=frozenset({"tram"}))
    crew = [Driver("a", qualifications=frozenset({"tram"})), "b"]
    app = visit("data_entry", tables_of(plan_of(*rows, crew=crew, until=day(2))))
    load_roster(app, roster_of(a="..P", b="..."))
    app.switch_page("pages/repair.py")
    tool = "Who can cover?", "Find the shortest chain of swaps"
    press(use_tool(app, *tool, Open_duty=Uncovered(day(2), "Q")), "Accept the proposal")
    assert workspace_of(app).work.loaded.roster == roster_of(a="..Q", b="..P")


def test_an_upload_asks_spares_first_unless_it_says_otherwise():
    duties = ("duties.csv", b"duty,minutes\nA,400\n", "text/csv")
    settings = ("settings.csv", b"setting,value\ncover_first,colleagues\n", "text/csv")
    for files, expected in (([duties], "spares"), ([duties, settings], "colleagues")):
        app = open_tab(visit("data_entry"), "Upload and download")
        app.file_uploader[-1].set_value(files)
        press(settled(app), "Use this plan")
        assert workspace_of(app).plan.settings.cover_first == expected


def test_public_holidays_are_offered_and_added_only_once_confirmed():
    app = open_tab(visit("data_entry", tables_of(example_plan("depot"))), "Public holidays")
    widget(app.selectbox, "Fill in the public holidays of").set_value("IE")
    workspace = workspace_of(settled(app))
    assert len(workspace.plan.holidays) == 1
    next(box for box in app.checkbox if "1 Jan 2027" in box.label).uncheck()
    press(app, "Add these holidays")
    added = {str(holiday.date): holiday.runs_as for holiday in workspace.plan.holidays}
    assert (added["2027-03-17"], "2027-01-01" in added) == (6, False)


def test_one_solve_serves_every_page():
    app = visit("stochastic")
    (job,) = app.session_state["jobs"].values()
    for page in ("deterministic", "scenarios"):
        assert not app.switch_page(f"pages/{page}.py").run().get("progress")
        assert list(app.session_state["jobs"].values()) == [job]
    jobs = settled(app.switch_page("pages/risk.py")).session_state["jobs"]
    assert (jobs.pop("comparison"), list(jobs)) == (job, ["stress", "rival-stress"])


def test_the_stochastic_page_says_what_planning_buys():
    """As planned, L then E is even and lawful. In snow L ends at 20:00, ten hours before E."""
    rows = [duty("L", "Mon", "11:00-19:00"), duty("S", "Mon", "06:00-12:00")]
    rows += [duty("E", "Tue", "06:00-12:00"), duty("M", "Tue", "12:00-20:00")]
    plan = plan_of(*rows, duty("L", times=540, scenario="snow"), crew="ab", until=day(1))
    app = visit("stochastic", tables_of(plan))
    assert "Rules All kept Deterministic roster: 1 breach" in " ".join(text_of(app).split())
    text = " ".join(text_of(open_tab(app, "Who would change", "tabs-stochastic")).split())
    assert "This roster 5 hours 0 0 The deterministic roster 5 hours 1 2" in text


def test_a_version_1_link_opens_without_solving(database):
    app = visit("stochastic", share=Store(database).share("sender", "", VERSION_1))
    assert "Expect 2 changeovers" in text_of(app)
    assert "jobs" not in app.session_state


@pytest.mark.parametrize(
    ("email", "allowed"),
    [
        ("A@depot.example", True),
        ("one@other.example", True),
        ("two@other.example", False),
        ("a@notdepot.example", False),
        ("a@depot.example.evil.example", False),
        ("depot.example", False),
        ("", False),
    ],
)
def test_who_is_allowed(email, allowed):
    assert is_allowed(email, ["depot.example", " one@other.example", ""]) == allowed


def test_a_designed_rota_is_followed_and_goes_on_into_the_next_period():
    rows = duty("E", "Mon-Fri", "06:00-14:00"), duty("L", "Wed-Sun", "10:00-18:00")
    crew, leave = [Driver("a", line=2), Driver("<b>", line=1), "r"], Request("a", day(2), "leave")
    app = visit("rota", tables_of(plan_of(*rows, crew=crew, requests=[leave], until=day(6))))
    assert "This rota of 2 lines covers every duty" in text_of(app)
    text = text_of(press(app, "Follow this rota"))
    assert "2 cells differ from your rota, 1 of them for relief" in text and "&lt;b&gt;" in text
    widget(app.selectbox, "In the first week").set_value(1)
    assert [e.line for e in workspace_of(press(app, "Set it")).plan.crew] == [
        1,
        2,
        None,
    ]
    load_roster(app, session_of(app).on_screen.roster)
    use_tool(settled(app.switch_page("pages/repair.py")), "Next period", "Start the next period")
    assert [e.line for e in workspace_of(app).plan.crew] == [2, 1, None]
    assert "9 November to 15 November" in text_of(settled(app.switch_page("pages/rota.py")))
