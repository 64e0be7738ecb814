"""Publishing, closing, scenarios, cancelling, pinning and undoing."""

from datetime import datetime

import pytest

from roster_core import InputError
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.actual_times import Overran
from roster_core.depot.commands.drivers import CarryNothing
from roster_core.depot.commands.duties import CancelDuty, GiveDuty, Pin, Swap
from roster_core.depot.commands.periods import ClosePeriod, Publish
from roster_core.depot.commands.scenarios import TakeOnScenario
from roster_core.depot.commands.undo import Undo, latest_to_undo
from roster_core.depot.planning.views import view_on
from roster_core.depot.preview import preview
from roster_core.domain.plan.rows import Driver, Holiday, Request, Scenario
from tests.support.depots import (
    after,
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
from tests.support.plans import duty, roster_of

JANUARY = {"a": "EE..", "b": "..EE", "c": "..LL", "d": "LL.."}


def test_a_roster_that_was_solved_earlier_keeps_a_later_absence_and_a_rename():
    depot = founded()
    keys = view_on(depot, dec(28)).keys
    depot = after(depot, ReportAbsence(keys["a"], dec(31), jan(1)))
    depot = after(depot, renaming(depot, dec(28), "b", "Bea"))
    tried = preview(depot, Publish(jan(1), jan(4), roster_of(**JANUARY), keys))
    assert tried.opened == [(jan(1), "E")]
    assert lines_on(tried.after, jan(1)) == {"a": ".E..", "Bea": "..EE", "c": "..LL", "d": "LL.."}


def test_publishing_again_can_keep_the_days_that_have_passed():
    swapped = roster_of(a="..EE", b="EE..", c="LL..", d="..LL")
    depot = after(founded(), Publish(dec(28), dec(31), swapped, now=datetime(2026, 12, 29, 4, 59)))
    assert [lines_on(depot, dec(28))[name] for name in "ab"] == ["E.EE", ".E.."]


def test_publishing_again_moves_no_duty_that_has_begun():
    noon = datetime(2026, 12, 29, 12)
    earlies = roster_of(a="..EE", b="EE..", c="LL..", d="..LL")
    depot = after(founded(), Publish(dec(28), dec(31), earlies, now=noon))
    assert [lines_on(depot, dec(28))[name] for name in "ab"] == ["EEEE", "...."]
    lates = roster_of(a="EE..", b="..EE", c="..LL", d="LL..")
    depot = after(founded(), Publish(dec(28), dec(31), lates, now=noon))
    assert [lines_on(depot, dec(28))[name] for name in "cd"] == ["L.LL", ".L.."]


def test_a_period_that_overlaps_another_in_part_is_refused():
    with pytest.raises(InputError, match="overlaps the published period 28 December to 31"):
        preview(founded(), Publish(dec(31), jan(3), roster_of(**JANUARY)))


@pytest.mark.parametrize(
    "change",
    [
        lambda depot: ReportAbsence(key(depot, "a"), dec(31), jan(1)),
        lambda depot: GiveDuty(key(depot, "a"), dec(31), "E"),
        lambda depot: CancelDuty(dec(30), "E"),
        lambda depot: CarryNothing((key(depot, "a"),), dec(28)),
        lambda depot: edit(depot, dec(30), duties=changing("E", end=800)),
        lambda depot: edit(depot, dec(28), drivers=changing("a", share=0.5)),
        lambda depot: edit(depot, jan(1), holidays=lambda _: (Holiday(dec(30), 7),)),
    ],
)
def test_a_closed_period_refuses_a_change_until_it_is_reopened(change):
    depot = after(with_next(founded()), ClosePeriod(dec(28)))
    with pytest.raises(InputError, match="28 December to 31 December 2026 is closed"):
        preview(depot, change(depot))
    depot = after(depot, ClosePeriod(dec(28), closed=False))
    assert not preview(depot, change(depot)).changes_nothing


def test_a_closed_period_allows_a_rename_and_changes_after_it():
    depot = after(with_next(founded()), ClosePeriod(dec(28)))
    depot = after(depot, renaming(depot, dec(28), "a", "Ann"))
    depot = after(depot, ReportAbsence(key(depot, "Ann"), jan(1), jan(1)))
    depot = after(depot, edit(depot, jan(1), drivers=lambda rows: (*rows, Driver("e"))))
    assert lines_on(depot, dec(28))["Ann"] == "EE.."
    assert ("e" in lines_on(depot, dec(28)), "e" in lines_on(depot, jan(1))) == (False, True)


def test_a_scenario_retimes_the_rest_of_its_period_only():
    depot = with_next(founded(scenarios=[Scenario("snow", longer_by=10)]))
    tried = preview(depot, TakeOnScenario("snow", dec(31)))
    assert [(cell.date, cell.after.end) for cell in tried.cells] == [
        (dec(31), 828),
        (dec(31), 1368),
    ]
    both = preview(depot, TakeOnScenario("snow", dec(31), jan(1)))
    assert {cell.date for cell in both.cells} == {dec(31), jan(1)}


def test_a_cancelled_duty_is_not_open_and_loses_one_place_at_a_time():
    pair = duty("E", "Mon-Sun", "05:00-13:00", count=2)
    depot = founded(pair, lines={"a": "EEEE", "b": "EEEE"})
    depot = after(depot, Pin(key(depot, "a"), dec(29)), CancelDuty(dec(29), "E"))
    assert lines_on(depot, dec(28)) == {"a": "EEEE", "b": "E.EE"}
    depot = after(depot, CancelDuty(dec(29), "E"))
    assert lines_on(depot, dec(28)) == {"a": "E.EE", "b": "E.EE"}
    assert view_on(depot, dec(28)).checked.periods[0].sound


def test_a_day_is_pinned_beside_a_weekly_day_off():
    thursdays = Request("a", dec(28), "off", jan(31), days=frozenset([3]))
    depot = founded(requests=[thursdays])
    depot = after(depot, Pin(key(depot, "a"), dec(29)))
    assert view_on(depot, dec(28)).calendar.fixed == {("a", 1): "E", ("a", 3): None}
    depot = after(depot, Pin(key(depot, "a"), dec(31), pinned=False))
    assert view_on(depot, dec(28)).calendar.fixed == {("a", 1): "E"}
    assert [r.dates_within(jan(1), jan(8)) for r in depot.requests(jan(1), jan(8))] == [[jan(7)]]


def test_undo_is_a_new_edition_and_goes_back_step_by_step():
    start = founded()
    a, b = key(start, "a"), key(start, "b")
    depot = after(start, Swap(a, b, dec(29), dec(30)), ReportAbsence(a, dec(30), dec(30)))
    with pytest.raises(InputError, match=r"edition 3 \(a: sick.*duty of a on Wednesday 30"):
        preview(depot, Undo(2))
    for number in (3, 2):
        assert latest_to_undo(depot) == number
        depot = after(depot, Undo(number))
    assert (depot.edition, latest_to_undo(depot)) == (5, None)
    assert lines_on(depot, dec(28)) == lines_on(start, dec(28))
    assert view_on(depot, dec(28)).totals == view_on(start, dec(28)).totals
    # The duty that a held for a while must be cancelled in their calendar.
    assert depot.cell(a, dec(30)).previous.name == "E"
    assert lines_on(depot.as_of(2), dec(28))["a"] == "E.E."
    with pytest.raises(InputError, match="already undone, by edition 5"):
        preview(depot, Undo(2))


def test_a_publication_is_undone_only_while_nothing_in_it_has_changed():
    depot = with_next(founded())
    assert len(after(depot, Undo(2)).periods) == 1
    with pytest.raises(InputError, match="edition 3"):
        preview(after(depot, GiveDuty(key(depot, "c"), jan(1), "L")), Undo(2))
    with pytest.raises(InputError, match="actual times of Friday 1 January"):
        preview(after(depot, Overran(key(depot, "a"), jan(1), 840)), Undo(2))
    with pytest.raises(InputError, match="only period"):
        preview(founded(), Undo(1))
