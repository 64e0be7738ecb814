"""What follows from a change: credits across periods, duties that return, and names that clash."""

import pytest

from roster_core import InputError
from roster_core.depot.commands.absences import EndAbsence, ReportAbsence
from roster_core.depot.commands.duties import GiveDuty
from roster_core.depot.commands.undo import Undo
from roster_core.depot.planning.views import view_on
from roster_core.depot.preview import preview
from roster_core.domain.plan.rows import Driver, Request
from tests.support.depots import (
    EARLY,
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

# A day of leave earns e eight hours.
WITH_E = [*"abcd", Driver("e", contract_hours=40)]


def credited(depot, name):
    totals = (view_on(depot, period.first).totals for period in depot.periods)
    return [by_key[key(depot, name)].credited for by_key in totals]


def test_a_week_of_leave_with_no_duty_in_it_earns_the_contract_across_a_join():
    depot = with_next(founded(crew=WITH_E))
    depot = after(depot, ReportAbsence(key(depot, "e"), dec(28), jan(1), "leave"))
    assert credited(depot, "e") == [4 * 480, 480]


def test_undoing_an_early_return_restores_the_credit_of_the_leave():
    depot = founded(crew=WITH_E, requests=[Request("e", dec(28), "leave", dec(31))])
    depot = after(depot, EndAbsence(key(depot, "e"), dec(30)))
    assert credited(depot, "e") == [2 * 480]
    depot = after(depot, Undo(2))
    assert credited(depot, "e") == [4 * 480]
    assert credited(after(depot, Undo(3)), "e") == [2 * 480]


def test_undo_is_refused_once_the_duty_has_gone_to_somebody_else():
    depot = founded(crew=WITH_E)
    sick = ReportAbsence(key(depot, "a"), dec(28), dec(28))
    depot = after(depot, sick, GiveDuty(key(depot, "e"), dec(28), "E"))
    with pytest.raises(InputError, match="E on Monday 28 December has since gone to e"):
        preview(depot, Undo(2))


def test_leave_that_is_deleted_returns_the_open_duties_and_earns_nothing_later():
    depot = founded(crew=WITH_E)
    a, e = key(depot, "a"), key(depot, "e")
    depot = after(depot, ReportAbsence(a, dec(28), dec(29), "leave"), GiveDuty(e, dec(29), "E"))
    depot = after(depot, edit(depot, dec(28), requests=lambda _: ()))
    assert [lines_on(depot, dec(28))[name] for name in "ae"] == ["E...", ".E.."]
    # The 29th is now a day off, and no longer a duty that sickness takes away.
    assert credited(after(depot, ReportAbsence(a, dec(29), dec(29))), "a") == [0]


def test_a_duty_that_two_drivers_lost_in_turn_returns_to_the_first():
    depot = founded(crew=WITH_E)
    a, e = key(depot, "a"), key(depot, "e")
    depot = after(depot, ReportAbsence(a, dec(28), dec(28)), GiveDuty(e, dec(28), "E"))
    depot = after(depot, ReportAbsence(e, dec(28), dec(28)))
    depot = after(depot, edit(depot, dec(28), requests=lambda _: ()))
    assert [lines_on(depot, dec(28))[name] for name in "ae"] == ["EE..", "...."]


def test_a_driver_cannot_take_the_name_of_one_who_shares_an_earlier_roster():
    depot = with_next(founded(crew=WITH_E))
    depot = after(depot, edit(depot, dec(28), drivers=changing("e", last_day=dec(30))))
    with pytest.raises(InputError, match="from Monday 28 December 2026 would be called e"):
        preview(depot, renaming(depot, jan(1), "a", "e"))


def test_a_rename_is_not_undone_once_a_newcomer_has_the_old_name():
    depot = founded()
    depot = after(depot, renaming(depot, dec(28), "a", "Ann"))
    depot = after(depot, edit(depot, jan(1), drivers=lambda rows: (*rows, Driver("a"))))
    with pytest.raises(InputError, match="from Friday 1 January 2027 would be called a"):
        preview(depot, Undo(2))


def test_a_last_day_opens_the_duties_of_later_periods_until_it_is_withdrawn():
    depot = with_next(founded())
    tried = preview(depot, edit(depot, dec(28), drivers=changing("a", last_day=dec(31))))
    assert tried.opened == [(jan(1), "E"), (jan(2), "E")]
    depot = after(depot, tried.command)
    assert "a" not in lines_on(depot, jan(1))
    depot = after(depot, edit(depot, dec(28), drivers=changing("a", last_day=None)))
    assert lines_on(depot, jan(1))["a"] == "EE.."


def test_a_preview_has_the_same_faults_at_the_join_as_within_a_period():
    """A run of five days that loses its last is still too long, and now ends in December."""
    limits = {"max_days_in_row": 3}
    depot = with_next(founded(EARLY, lines={"a": "EEEE"}, limits=limits), a="E...")
    (fault,) = preview(depot, GiveDuty(key(depot, "a"), jan(1), None)).broken
    assert (fault.date, fault.amount) == (dec(31), 1)
