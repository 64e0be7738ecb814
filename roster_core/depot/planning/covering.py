"""Covering open duties one after another, as a dispatcher does on the telephone.

`domain/roster/cover.py` ranks the drivers for one duty. This module asks it for each open duty in
turn, so that a later date's offers allow for the earlier choices, and turns those into a command.
That ranking sees one duty, so the driver whom a repair of all the dates would take is put first.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from roster_core.depot.commands.actual_times import FinishDuty
from roster_core.depot.commands.base import Command, Together
from roster_core.depot.commands.duties import CancelDuty, Move, Reassign, holders_of
from roster_core.depot.planning.days import Contact, Place, contact_of, day_on, minutes_into
from roster_core.depot.planning.views import view_on
from roster_core.depot.preview import Preview, preview
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import DriverKey, days_after
from roster_core.domain.formatting import clock, listing, short_date
from roster_core.domain.plan.duties import Duty
from roster_core.domain.roster.cover import Offer, who_can_cover


class NoDriver(Enum):
    """What becomes of an open duty that is given to nobody."""

    LEAVE_OPEN = "Leave it open"
    CANCEL = "Cancel the duty"


Choice = DriverKey | NoDriver
# The drivers to whom a repair gives each date and duty.
Advice = Mapping[tuple[date, str], Collection[DriverKey]]


class Candidate(NamedTuple):
    driver: Contact
    offer: Offer
    # The standby duty that the driver would leave.
    leaves: str | None


class Cover(NamedTuple):
    """One open place, with the drivers who can take it in the order of cover, and the outcome."""

    place: Place
    able: tuple[Candidate, ...]
    unable: tuple[Candidate, ...]
    outcome: Candidate | NoDriver

    @property
    def move(self) -> Move | None:
        if isinstance(self.outcome, NoDriver):
            return None
        taker = self.outcome
        return Move(taker.driver.key, self.place.date, taker.leaves, self.place.duty.name)


def places_opened_by(tried: Preview) -> list[Place]:
    """The duties that a command such as a sick call takes from their drivers, by date."""
    places = []
    for cell in tried.cells:
        if cell.before and not cell.after:
            view = view_on(tried.after, cell.date)
            if duty := view.calendar.duties[view.day_of(cell.date)].get(cell.before.name):
                places.append(Place(cell.date, duty, None))
    return places


def with_later_places(depot: Depot, place: Place) -> list[Place]:
    """An open place, and the later ones that the same absence has left open.

    The list is empty if the place is no longer open.
    """
    day = day_on(depot, place.date)
    if place not in day.places:
        return []
    places = [place]
    if absence := next((a for a in day.away if a.lost_duty == place.duty.name), None):
        for cell in depot.cells(days_after(place.date, 1), absence.last):
            if cell.driver == absence.driver.key and cell.lost_to_absence and cell.previous:
                view, name = view_on(depot, cell.date), cell.previous.name
                duty = view.calendar.duties[view.day_of(cell.date)].get(name)
                if duty and len(holders_of(view, name, cell.date)) < duty.drivers:
                    places.append(Place(cell.date, duty, None))
    return sorted(places, key=lambda open_place: open_place.date)


def covers_for(
    depot: Depot,
    places: Sequence[Place],
    choices: Mapping[Place, Choice],
    passed_over: Collection[DriverKey] = (),
    advice: Advice | None = None,
    now: datetime | None = None,
) -> Iterator[Cover]:
    """Yield the cover of each open place. The places are on different dates, the earliest first.

    A place goes to the driver in `choices`, or else in `advice`, or else to the first in the order
    of cover, as far as they can still take it. Those who were `passed_over` are not offered the
    first place. Nor is a place of today offered to a driver whose standby has ended by `now`.
    """
    moves: tuple[Move, ...] = ()
    for place in places:
        if moves and depot.period_on(moves[-1].date) != depot.period_on(place.date):
            # The next period's rules must see the duties that were given in this one.
            depot, moves = preview(depot, Reassign(moves)).after, ()
        advised = (advice or {}).get((place.date, place.duty.name), ())
        view = view_on(depot, place.date)
        duties = view.calendar.duties[view.day_of(place.date)]
        candidates = [
            _unless_gone_home(candidate, duties, _needed_from(place, now))
            for candidate in _candidates(depot, moves, place)
        ]
        candidates.sort(key=lambda candidate: candidate.driver.key not in advised)
        left_out = passed_over if place == places[0] else ()
        able = {
            candidate.driver.key: candidate
            for candidate in candidates
            if not candidate.offer.obstacle and candidate.driver.key not in left_out
        }
        unable = tuple(candidate for candidate in candidates if candidate.offer.obstacle)
        cover = Cover(place, tuple(able.values()), unable, _outcome(place, able, choices))
        moves += (cover.move,) if cover.move else ()
        yield cover


def _outcome(
    place: Place, able: Mapping[DriverKey, Candidate], choices: Mapping[Place, Choice]
) -> Candidate | NoDriver:
    choice = choices.get(place)
    if isinstance(choice, NoDriver):
        return choice
    if choice is not None and choice in able:
        return able[choice]
    return NoDriver.LEAVE_OPEN if not able else next(iter(able.values()))


# A page asks again at each click, and a long absence has many dates.
@lru_cache(maxsize=64)
def _candidates(depot: Depot, moves: tuple[Move, ...], place: Place) -> tuple[Candidate, ...]:
    view = view_on(depot, place.date)
    roster, day = view.roster, view.day_of(place.date)
    for move in moves:
        roster = roster.with_cell(view.names[move.driver], view.day_of(move.date), move.after)
    return tuple(
        Candidate(contact_of(depot, view, offer.driver), offer, roster.lines[offer.driver][day])
        for offer in who_can_cover(view.plan, roster, place.date, place.duty.name)
    )


def _needed_from(place: Place, now: datetime | None) -> int:
    """The time of the place's date until which a standby must last, for its driver to take it.

    The rest of a duty is added to a standby. A whole duty replaces one, unless it has been worked.
    """
    if place.is_rest:
        return place.duty.start or 0
    return minutes_into(place.date, now) if now and now.date() == place.date else 0


def _unless_gone_home(candidate: Candidate, duties: Mapping[str, Duty], minute: int) -> Candidate:
    standby = duties.get(candidate.leaves or "") if candidate.offer.leaves_standby else None
    if standby is None or standby.end is None or standby.end > minute:
        return candidate
    obstacle = f"was on standby until {clock(standby.end)}"
    return candidate._replace(offer=Offer(candidate.offer.driver, obstacle))


def command_for(covers: Iterable[Cover], cause: Command | None = None) -> Command:
    """One edition: the cause, if there is one, and what was chosen for each place.

    The depot refuses it if a chosen driver has been given something else meanwhile.
    """
    commands: list[Command] = [cause] if cause else []
    moves, gifts = [], []
    for cover in covers:
        when = cover.place.date
        if cover.outcome is NoDriver.CANCEL:
            commands.append(CancelDuty(when, cover.place.duty.name))
        elif isinstance(cover.outcome, Candidate) and cover.place.is_rest:
            commands.append(FinishDuty(cover.outcome.driver.key, when, cover.place.duty.name))
        elif isinstance(cover.outcome, Candidate) and cover.move:
            moves.append(cover.move)
            gifts.append(f"{cover.move.after} on {short_date(when)} to {cover.outcome.driver.name}")
    if moves:
        commands.append(Reassign(tuple(moves), listing(gifts, 2)))
    return Together(tuple(commands))
