"""The page Today: what it shows, and that each form changes nothing until it is confirmed."""

from datetime import UTC, date, datetime, time

import pytest

from roster_core import repair
from roster_core.dashboard.components.proposal import ring_link
from roster_core.dashboard.pages.today.sign_on import sign_on_sheet
from roster_core.dashboard.server import clock
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.duties import GiveDuty
from roster_core.depot.commands.periods import ClosePeriod
from roster_core.depot.planning.days import day_on
from roster_core.depot.planning.views import view_on
from roster_core.domain.plan.rows import Driver
from roster_core.files.examples import example_month
from roster_core.runtime.jobs import JobQueue, QueueFullError
from roster_core.store.database import Store
from roster_core.store.depots.depots import Depots
from tests.dashboard.apps import (
    edit_cell,
    fill_in,
    front_page,
    go_to,
    press,
    press_in_form,
    report_absence,
    session_of,
    settled,
    text_of,
    visit,
    widget,
)
from tests.dashboard.depots import DECEMBER, JANUARY, StoredDepot, december_plan
from tests.support.depots import dec, founded, jan
from tests.support.plans import duty


def words(app):
    return " ".join(text_of(app).split())


def at(monkeypatch, *moment):
    monkeypatch.setattr(clock, "now", lambda: datetime(*moment, tzinfo=UTC))


def test_a_depot_opens_on_today_only_while_a_month_is_running(north, monkeypatch):
    assert "Monday 28 December Today · North · edition 1 · 2 of 2 duties" in words(front_page())
    at(monkeypatch, 2026, 12, 1, 12)
    assert "The roster for 28 December to 31 December" in words(front_page())
    app = visit("today")
    assert "No roster is published for this date" in words(app)
    assert "2 of 2 duties" in words(press(app, "Show Mon 28 Dec, which is published"))


def test_today_is_the_depots_by_its_time_zone(database, owner, monkeypatch):
    StoredDepot(database, plan=december_plan(time_zone="Pacific/Auckland"))
    at(monkeypatch, 2026, 12, 28, 12)
    assert "Tuesday 29 December Today" in words(visit("today"))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("2026-12-30", "Wednesday 30 December Not today"),
        ("tomorrow", "'tomorrow' is not a date"),
        ("0001-01-01", "No roster is published"),
        ("9999-12-31", "No roster is published"),
    ],
)
def test_the_address_names_the_date(north, text, shown):
    assert shown in words(visit("today", date=text)).replace("&#x27;", "'")


def test_the_address_follows_the_date_and_has_none_for_today(north):
    app = press(visit("today", depot=north.id), "›")
    assert (session_of(app).open_plan.day, "2026-12-29" in app.query_params["date"]) == (
        dec(29),
        True,
    )
    assert "date" not in press(app, "Today").query_params


def test_a_sick_call_across_the_join_is_one_edition_and_can_end_early(north):
    north.with_january()
    app = report_absence(visit("today", date="2026-12-31"), "d", Last_day_away=jan(1))
    assert "Confirm" not in [button.label for button in app.button]
    press_in_form(app, "Give")
    assert north.now.edition == 2
    press(app, "Confirm")
    assert (north.now.edition, north.lines(dec(31))["d"], north.lines(jan(1))["d"]) == (
        3,
        "..L.",
        ".L..",
    )
    assert all(view_on(north.now, when).checked.periods[0].sound for when in (dec(31), jan(1)))
    press(press(app, "Back early"), "Confirm")
    assert (north.lines(dec(31)), north.lines(jan(1))) == (DECEMBER, JANUARY)


def test_the_order_of_cover_has_its_reasons_and_a_duty_can_be_cancelled(database, owner):
    plan = december_plan(crew=[*"abcd", Driver("e", spare=True)], cover_first="spares")
    north = StoredDepot(database, plan=plan)
    north.apply(ReportAbsence(north.key("a"), dec(28), dec(29)))
    app = visit("today")
    assert "E needs a driver at 05:00 a is away until Tue 29 Dec. e Spare b Day off" in words(app)
    press(app, "Give").toggle[0].set_value(False)
    press(settled(app), "Confirm")
    press(press(press(app, "›"), "Cancel this duty"), "Confirm")
    assert north.lines(dec(28)) == DECEMBER | {"a": "....", "e": "E..."}
    assert "keeps every rule" in text_of(go_to(app, "repair"))


def test_a_driver_who_does_not_answer_is_passed_over_and_a_later_day_is_chosen(north):
    app = report_absence(visit("today"), "a", Last_day_away=dec(29))
    press_in_form(press_in_form(app, "No answer"), "Give")
    next(box for box in app.selectbox if "Tue 29 Dec" in box.label).set_value(north.key("d"))
    press(settled(app), "Confirm")
    assert north.lines(dec(28)) == DECEMBER | {"a": "....", "b": "E.EE", "d": ".ELL"}


def test_an_absence_is_extended_with_its_cover(north):
    app = press(press(report_absence(visit("today"), "a"), "Leave it open"), "Confirm")
    assert "1 of 2 duties covered" in words(app)
    press(press_in_form(press(app, "Extend"), "Give"), "Confirm")
    assert north.lines(dec(28)) == DECEMBER | {"a": "....", "e": ".E.."}
    assert "Sick until Tue 29 Dec" in words(app)


def test_a_chain_of_swaps_covers_what_nobody_can_take_directly(database, owner):
    """Only a and b may drive Q, and b has P, which c could take."""
    rows = (
        duty("P", "Mon", "08:00-16:00"),
        duty("Q", "Mon", "08:00-16:00", requires=frozenset({"tram"})),
    )
    crew = [*(Driver(name, qualifications=frozenset({"tram"})) for name in "ab"), "c"]
    lines = {"a": "Q...", "b": "P...", "c": "...."}
    north = StoredDepot(database, plan=december_plan(*rows, crew=crew), lines=lines)
    app = report_absence(visit("today"), "a")
    press(press(app, "Find the shortest chain of swaps"), "Confirm")
    assert (north.now.edition, north.lines(dec(28))) == (2, {"a": "....", "b": "Q...", "c": "P..."})


def test_two_dispatchers_who_give_one_driver_two_duties_make_one_edition(north):
    apps = [press_in_form(report_absence(visit("today"), name), "Give") for name in "ac"]
    first, second = (press(app, "Confirm") for app in apps)
    assert (north.now.edition, north.lines(dec(28))) == (2, DECEMBER | {"a": ".E..", "e": "E..."})
    assert "Nothing was changed" not in words(first)
    assert "Nothing was changed. the duty of e on Monday 28 December has changed" in words(second)


def test_an_offer_that_a_colleague_has_taken_says_so(north):
    north.apply(ReportAbsence(north.key("a"), dec(28), dec(28)))
    app = visit("today")
    north.apply(GiveDuty(north.key("e"), dec(28), "L"))
    assert "e can no longer take E: already works L" in words(press(app, "Give"))
    assert "Confirm" not in [button.label for button in app.button]


def test_a_duty_that_has_ended_or_begun_stays_by_default(north, monkeypatch):
    at(monkeypatch, 2026, 12, 28, 15)
    app = report_absence(visit("today"), "a")
    assert widget(app.selectbox, "First day away").value == dec(29)
    north.apply(ReportAbsence(north.key("c"), dec(28), dec(29)))
    app = press(visit("today"), "Back early")
    assert widget(app.selectbox, "First day back").value == dec(29)


def test_a_driver_goes_home_and_a_colleague_finishes_the_duty(north, monkeypatch):
    at(monkeypatch, 2026, 12, 28, 9)
    app = edit_cell(visit("today"), "a", dec(28), "Went home")
    assert "E needs a driver at 09:00" in words(app)
    press(press_in_form(app, "Give"), "Confirm")
    worked = view_on(north.now, dec(28)).checked.periods[0].worked
    assert (north.now.edition, worked["a"], worked["e"]) == (2, 4 * 60 + 480, 4 * 60)
    assert "2 of 2 duties covered" in words(app)


def test_an_overrun_that_breaks_a_rule_needs_a_second_confirmation(north):
    app = edit_cell(visit("today"), "a", dec(28), "Overran")
    app.time_input[0].set_value(time(20))
    assert "9 hours of rest" in words(settled(app))
    assert widget(app.button, "Confirm").disabled
    widget(app.checkbox, "Break this rule anyway").check()
    press(settled(app), "Confirm")
    assert view_on(north.now, dec(28)).checked.periods[0].worked["a"] == 15 * 60 + 480


def test_a_duty_is_changed_from_the_drivers_name(north):
    app = press(visit("today"), "Change a duty")
    widget(app.selectbox, "Driver").select_index(0)
    app.session_state["action-a"] = "Swap"
    press(fill_in(settled(app), Swap_with="e"), "Confirm")
    assert north.lines(dec(28)) == DECEMBER | {"a": ".E..", "e": "E..."}


@pytest.mark.parametrize(
    ("phone", "html"),
    [
        ("+44 (0)20 7946-0000", '<a href="tel:+442079460000">+44 (0)20 7946-0000</a>'),
        ("0905 1 or 0905 2", '<a href="tel:09051">0905 1 or 0905 2</a>'),
        ('1"><b>', '<a href="tel:1">1&quot;&gt;&lt;b&gt;</a>'),
        ("<ask>", "&lt;ask&gt;"),
    ],
)
def test_a_link_rings_the_first_number_and_the_rest_stays_text(phone, html):
    assert ring_link(phone) == html


def test_the_sign_on_sheet_keeps_text_as_text_and_tells_no_reason():
    crew = [Driver("<i>a</i>", phone="<u>1</u>"), "b", "c"]
    depot = founded(crew=crew, lines={"<i>a</i>": "E...", "b": "L...", "c": "...."})
    depot = ReportAbsence(view_on(depot, dec(28)).keys["c"], dec(28), dec(30)).carry_out(depot)
    sheet = sign_on_sheet(day_on(depot, dec(28)), "<b>North</b>", 7).decode()
    assert "<td>E</td><td>05:00–13:00</td><td></td><td>&lt;i&gt;a&lt;/i&gt;</td>" in sheet
    assert "<td>c</td><td>Wed 30 Dec</td>" in sheet
    assert not [text for text in ("<i>", "<u>", "<b>", "sick") if text in sheet]


@pytest.mark.parametrize("today", [date(2027, 2, 28), date(2028, 2, 1), date(2026, 8, 31)])
def test_the_example_moves_to_any_month_and_keeps_its_weekdays(today):
    plan = example_month(today)
    assert plan.settings.start == today.replace(day=1) and today <= plan.settings.until
    assert [holiday.date.weekday() for holiday in plan.holidays] == [2]


def test_the_example_saves_nothing_until_it_is_kept(database, owner):
    depots = Depots(Store(database))
    app = press(visit("today"), "Try it with the example depot")
    assert "26 of 27 duties covered" in words(app)
    assert "27 of 27 duties covered" in words(press(press(app, "Give"), "Confirm"))
    for page in ("repair", "hours", "data_entry", "today"):
        assert "could not be drawn" not in words(go_to(app, page))
    assert (depots.listed(), depots.store.open_draft("owner")) == ([], None)
    press(app, "Keep it as my depot")
    (entry,) = depots.listed("owner")
    assert (entry.edition, day_on(depots.open(entry.id), dec(28)).open_places) == (3, [])


def test_a_driver_gets_one_message_for_an_absence_across_the_join(north):
    north.with_january()
    app = report_absence(visit("today", date="2026-12-31"), "d", Last_day_away=jan(1))
    press_in_form(app, "Leave it open").toggle[0].set_value(False)
    assert settled(app).code[0].value.splitlines() == [
        "d",
        "  Thursday 31 December: sick instead of L",
        "  Friday 1 January: sick instead of L",
    ]


def test_undo_says_what_it_takes_back_although_no_cell_changes(north):
    north.apply(ClosePeriod(dec(28)))
    shown = words(press(visit("today"), "Undo"))
    assert "This takes back: 28 December to 31 December 2026 closed." in shown


@pytest.mark.parametrize(("hour", "is_over"), [(11, False), (12, True)])
def test_a_standby_that_has_ended_says_so(database, owner, monkeypatch, hour, is_over):
    plan = december_plan(duty("S", times="05:00-12:00", type="standby"), crew=["a"])
    StoredDepot(database, plan=plan, lines={"a": "SSSS"})
    at(monkeypatch, 2026, 12, 28, hour)
    shown = words(visit("today"))
    assert "On standby: 1 a 05:00–12:00" in shown
    assert ("now over" in shown) == is_over


@pytest.fixture
def uneven(database, owner):
    """x is 10 hours behind y and may work one more day, which is best spent on the long duty."""
    rows = duty("P", "Mon", "08:00-10:00"), duty("Q", "Tue", "08:00-18:00")
    crew = ["a", Driver("x", carried_minutes=-600), "y"]
    plan = december_plan(*rows, crew=crew, limits={"max_days_per_week": 1})
    return StoredDepot(database, plan=plan, lines={"a": "PQ..", "x": "....", "y": "...."})


def test_the_cover_of_an_absence_is_that_of_a_repair(uneven):
    press(
        press_in_form(report_absence(visit("today"), "a", Last_day_away=dec(29)), "Give"), "Confirm"
    )
    assert uneven.lines(dec(28)) == {"a": "....", "x": ".Q..", "y": "P..."}


def test_the_card_for_an_open_duty_offers_the_driver_of_a_repair_first(uneven):
    uneven.apply(ReportAbsence(uneven.key("a"), dec(28), dec(29)))
    view = view_on(uneven.now, dec(28))
    press(press(visit("today"), "Give"), "Confirm")
    assert view_on(uneven.now, dec(28)).roster == repair(view.plan, view.roster, dec(28)).roster


def test_the_later_days_follow_a_choice_that_differs_from_the_repair(uneven):
    app = report_absence(visit("today"), "a", Last_day_away=dec(29))
    press(press_in_form(press_in_form(app, "No answer"), "Give"), "Confirm")
    assert uneven.lines(dec(28)) == {"a": "....", "x": "P...", "y": ".Q.."}


def test_a_driver_who_is_back_early_is_told_what_the_day_was(north):
    north.apply(ReportAbsence(north.key("a"), dec(28), dec(28)))
    text = press(visit("today"), "Back early").code[0].value
    assert "Monday 28 December: E instead of sick, 05:00 to 13:00" in text


def test_with_no_worker_the_drivers_are_ranked_date_by_date_and_the_page_says_so(
    uneven, monkeypatch
):
    def refuse(*_):
        raise QueueFullError

    monkeypatch.setattr(JobQueue, "submit", refuse)
    app = report_absence(visit("today"), "a", Last_day_away=dec(29))
    assert any("The server is busy" in caption.value for caption in app.caption)
    press(press_in_form(app, "Give"), "Confirm")
    assert uneven.lines(dec(28)) == {"a": "....", "x": "P...", "y": ".Q.."}
