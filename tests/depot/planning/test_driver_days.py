from datetime import date

from roster_core.depot.commands.absences import EndAbsence, ReportAbsence
from roster_core.depot.commands.actual_times import WentHome
from roster_core.depot.commands.undo import Undo
from roster_core.depot.planning.driver_days import days_of, feed_events
from roster_core.domain.plan.rows import Request
from tests.support.depots import (
    NOW,
    after,
    changing,
    dec,
    edit,
    founded,
    jan,
    key,
    renaming,
    with_next,
)

TODAY = dec(28)


def feed(depot, name="a", today=TODAY):
    return feed_events(depot, key(depot, name), today, NOW)


def shown(depot, name="a", today=TODAY):
    return [(event.day.day, event.summary) for event in feed(depot, name, today)]


def with_training(depot, when):
    course = Request("a", when, "training", start=9 * 60, end=12 * 60)
    return after(depot, edit(depot, when, requests=lambda rows: (*rows, course)))


def without_requests(depot, when):
    return after(depot, edit(depot, when, requests=lambda _: ()))


def changed_days(depot):
    return [day.date for day in days_of(depot, key(depot, "a"), depot.periods[0]) if day.is_changed]


def test_a_feed_has_every_published_date_from_last_month_on():
    depot, january = with_next(founded()), [(1, "E"), (2, "E")]
    assert shown(depot, today=jan(31)) == [(28, "E"), (29, "E"), *january]
    assert shown(depot, today=date(2027, 2, 1)) == january


def test_training_keeps_its_uid_through_a_rename_and_is_cancelled_when_withdrawn():
    depot = with_training(founded(), dec(29))
    assert shown(depot) == [(28, "E"), (29, "Cancelled: E"), (29, "Training")]
    uids = [event.uid for event in feed(depot)]
    depot = without_requests(after(depot, renaming(depot, dec(28), "a", "Anna")), dec(28))
    assert [event.uid for event in feed(depot, "Anna")] == uids
    withdrawn = feed(depot, "Anna")[-1]
    assert (withdrawn.summary, withdrawn.duty.start) == ("Cancelled: Training", 9 * 60)
    assert shown(after(depot, Undo(depot.edition)), "Anna")[-1] == (29, "Training")
    assert shown(depot, "b") == [(30, "E"), (31, "E")]


def test_sickness_cancels_training():
    depot = with_training(founded(), dec(30))
    depot = after(depot, ReportAbsence(key(depot, "a"), dec(30), dec(30)))
    assert shown(depot)[-1] == (30, "Cancelled: Training")


def test_training_that_was_never_published_leaves_no_event():
    depot = with_training(founded(), jan(3))
    assert shown(depot) == [(28, "E"), (29, "E")]
    assert shown(with_next(without_requests(depot, jan(3))))[2:] == [(1, "E"), (2, "E")]


def test_undoing_a_publication_cancels_its_duties_and_its_training():
    published = with_next(with_training(founded(), jan(3)))
    depot = after(published, Undo(published.edition))
    assert shown(depot)[2:] == [
        (1, "Cancelled: E"),
        (2, "Cancelled: E"),
        (3, "Cancelled: Training"),
    ]
    assert [event.uid for event in feed(depot)] == [event.uid for event in feed(published)]
    assert shown(with_next(depot)) == shown(published)


def test_a_day_is_no_longer_changed_once_it_is_back_as_it_was():
    depot = founded()
    depot = after(depot, ReportAbsence(key(depot, "a"), dec(28), dec(29)))
    assert changed_days(depot) == [dec(28), dec(29)]
    assert changed_days(after(depot, EndAbsence(key(depot, "a"), dec(29)))) == [dec(28)]


def test_only_what_a_driver_can_see_marks_a_day_as_changed():
    depot = founded()
    assert changed_days(after(depot, edit(depot, dec(29), duties=changing("E", type="x")))) == []
    later = edit(depot, dec(29), duties=changing("E", start=6 * 60))
    assert changed_days(after(depot, later)) == [dec(29)]


def test_breaks_that_are_entered_from_a_date_reach_the_feed_from_that_date():
    depot, breaks = founded(), ((9 * 60, 9 * 60 + 30),)
    depot = after(depot, edit(depot, dec(29), duties=changing("E", breaks=breaks)))
    assert [event.duty.breaks for event in feed(depot)] == [(), breaks]


def test_a_piece_that_is_taken_over_is_an_event_beside_the_own_duty_until_it_is_undone():
    depot = founded()
    depot = after(depot, WentHome(key(depot, "a"), dec(28), 11 * 60, key(depot, "c")))
    assert shown(depot, "c") == [(28, "L"), (28, "E (taken over)"), (29, "L")]
    own, piece, _ = feed(depot, "c")
    assert (piece.duty.start, piece.duty.end, piece.uid != own.uid) == (660, 780, True)
    assert shown(depot) == [(28, "E"), (29, "E")]
    undone = after(depot, Undo(depot.edition))
    assert shown(undone, "c") == [(28, "L"), (28, "Cancelled: E (taken over)"), (29, "L")]
    assert feed(undone, "c")[1].uid == piece.uid
    assert shown(undone) == [(28, "E"), (29, "E")]
