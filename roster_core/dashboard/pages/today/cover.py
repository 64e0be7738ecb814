"""Choosing the cover for some open duties, which with its cause makes one edition."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from roster_core.dashboard.components.cards import card, card_title
from roster_core.dashboard.components.form_dialog import (
    close_form,
    form_state,
    preview_and_confirm,
    preview_of,
)
from roster_core.dashboard.components.proposal import ring_link
from roster_core.dashboard.components.widgets import literal, message
from roster_core.dashboard.pages.repair.proposals import ask_for
from roster_core.dashboard.pages.today.advice import advised_covers
from roster_core.dashboard.pages.today.offers import (
    candidate_text,
    needs_a_driver,
    option_text,
    show_offers,
)
from roster_core.dashboard.session.open_depot import OpenDepot, required_depot
from roster_core.depot.commands.base import Command
from roster_core.depot.cover import RepairQuestion
from roster_core.depot.planning.covering import (
    Candidate,
    Choice,
    Cover,
    NoDriver,
    command_for,
    places_opened_by,
    with_later_places,
)
from roster_core.depot.planning.days import Place
from roster_core.depot.record.facts import DriverKey
from roster_core.domain.formatting import long_date, short_date

# The later days of a longer absence scroll in a box, so that the preview stays near.
MOST_DAYS_UNSCROLLED, LATER_DAYS_PIXELS = 4, 250


@dataclass
class Calls:
    """What the dispatcher has settled so far."""

    choices: dict[Place, Choice] = field(default_factory=dict)
    passed_over: set[DriverKey] = field(default_factory=set)

    def reconsider(self, place: Place) -> None:
        self.choices.pop(place, None)


def open_duty_form(place: Place, calls: Calls | None = None) -> None:
    """Cover a duty that is already open, and those that the same absence has left open later."""
    opened = required_depot()
    calls = calls or form_state().setdefault(place, Calls())
    if places := with_later_places(opened.depot, place):
        _cover(opened, places, None, calls)
    else:
        message("note", f"{place.duty.name} is no longer open. Someone else has dealt with it.")


def cover_for(opened: OpenDepot, cause: Command) -> None:
    """Cover the duties that a command such as a sick call takes away, and then confirm both."""
    cover_places(opened, places_opened_by(preview_of(opened, cause)), cause)


def cover_places(opened: OpenDepot, places: Sequence[Place], cause: Command) -> None:
    """The same, for the places that the cause is known to leave open."""
    if places:
        _cover(opened, places, cause, form_state().setdefault(places[0], Calls()))
    else:
        preview_and_confirm(opened, cause)


def _cover(opened: OpenDepot, places: Sequence[Place], cause: Command | None, calls: Calls) -> None:
    covers = advised_covers(opened, places, cause, calls.choices, calls.passed_over)
    is_settled = _first_duty(covers[0], calls)
    if len(places) > 1 and st.toggle("Cover the later days too", True):
        is_long = len(places) > MOST_DAYS_UNSCROLLED
        with st.container(height=LATER_DAYS_PIXELS if is_long else "content"):
            for number, cover in enumerate(covers[1:], 1):
                _later_duty(cover, covers[1:number], calls)
    else:
        covers = covers[:1]
    is_stuck = any(not (cover.able or cover.place.is_rest) for cover in covers)
    if is_stuck and st.button("Find the shortest chain of swaps"):
        first, last = places[0].date, covers[-1].place.date
        ask_for(RepairQuestion(first, last, cause, passed_over=frozenset(calls.passed_over)))
        close_form()
        st.rerun()
    if is_settled:
        preview_and_confirm(opened, command_for(covers, cause))


def _first_duty(cover: Cover, calls: Calls) -> bool:
    """Draw the offers, or the one that was chosen. Returns whether there is a choice."""
    place, choice = cover.place, calls.choices.get(cover.place)
    about = ", ".join(filter(None, [long_date(place.date), place.times]))
    for candidate in cover.unable:
        if candidate.driver.key == choice:
            name, obstacle = candidate.driver.name, candidate.offer.obstacle
            message("warning", f"{name} can no longer take {place.duty.name}: {obstacle}.")
    if choice is None or choice != _choice_of(cover.outcome):
        choose = partial(calls.choices.__setitem__, place)
        card_title(needs_a_driver(place), about)
        show_offers("form", cover, calls.passed_over, choose)
        with st.container(horizontal=True):
            for outcome in [NoDriver.LEAVE_OPEN] if place.is_rest else NoDriver:
                st.button(outcome.value, on_click=choose, args=(outcome,))
        return False
    card_title(place.duty.name, about)
    with card("chosen"), st.container(horizontal=True, vertical_alignment="center"):
        if isinstance(cover.outcome, Candidate):
            candidate_text(cover.outcome)
        else:
            is_cancelled = cover.outcome is NoDriver.CANCEL
            st.text("It is cancelled." if is_cancelled else "It stays open.", width="stretch")
        st.button("Choose again", on_click=calls.reconsider, args=(place,))
    return True


def _choice_of(outcome: Candidate | NoDriver) -> Choice:
    return outcome if isinstance(outcome, NoDriver) else outcome.driver.key


def _later_duty(cover: Cover, earlier: Sequence[Cover], calls: Calls) -> None:
    """A choice also settles the `earlier` dates as shown, whose drivers may have been rung."""
    place, shown = cover.place, _choice_of(cover.outcome)
    labels: dict[Choice, str] = {c.driver.key: option_text(c) for c in cover.able}
    labels |= {outcome: outcome.value for outcome in NoDriver}
    # An earlier date's choice may change this one, and the box then starts afresh.
    key = f"later-{place.date}-{hash((shown, *labels.values()))}"
    settled = {before.place: _choice_of(before.outcome) for before in earlier}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            literal(f"{short_date(place.date)}: {place.duty.name} {place.times}"),
            labels,
            list(labels).index(shown),
            labels.__getitem__,
            key,
            on_change=lambda: calls.choices.update({**settled, place: st.session_state[key]}),
        )
        if isinstance(cover.outcome, Candidate) and (ring := ring_link(cover.outcome.driver.phone)):
            st.html(f'<p class="turnus-row">{ring}</p>', width="content")
