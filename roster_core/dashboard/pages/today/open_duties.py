"""The card that asks for a driver while a duty is open."""

from functools import partial

import streamlit as st

from roster_core.dashboard.components.cards import card
from roster_core.dashboard.components.form_dialog import open_form
from roster_core.dashboard.pages.today.advice import advised_first_cover
from roster_core.dashboard.pages.today.cover import Calls, open_duty_form
from roster_core.dashboard.pages.today.offers import needs_a_driver, show_offers
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.depot.planning.covering import Choice, NoDriver, with_later_places
from roster_core.depot.planning.days import Day, Place
from roster_core.domain.formatting import long_date, short_date

_PASSED_OVER = "passed over"


def open_duty_card(opened: OpenDepot, day: Day) -> None:
    places = list(dict.fromkeys(day.open_places))
    if not places:
        return
    place = places[0]
    if len(places) > 1:
        label = f"{len(day.open_places)} duties are open"
        place = st.selectbox(label, places, format_func=lambda p: f"{p.duty.name} {p.times}")
    # Someone who did not answer for one of the day's duties will not answer for the next.
    passed_over = st.session_state.setdefault(_PASSED_OVER, {}).setdefault(
        (opened.entry.id, day.date), set()
    )

    title = f"{place.duty.name} on {long_date(day.date)}"

    def choose(choice: Choice) -> None:
        form = partial(open_duty_form, place, Calls({place: choice}, passed_over))
        open_form(title, form)

    with card("needs-driver", needs_a_driver(place), _cause(day, place)):
        absence = with_later_places(opened.depot, place)
        cover = advised_first_cover(opened, absence, passed_over)
        show_offers("card", cover, passed_over, choose)
        with st.container(horizontal=True):
            if not place.is_rest:
                st.button("Cancel this duty", on_click=choose, args=(NoDriver.CANCEL,))
            if not cover.able:
                form = partial(open_duty_form, place, Calls({}, passed_over))
                st.button("Other ways to cover it", on_click=open_form, args=(title, form))


def _cause(day: Day, place: Place) -> str:
    if place.is_rest:
        return "Its driver has gone home."
    for absence in day.away:
        if absence.lost_duty == place.duty.name:
            return f"{absence.driver.name} is away until {short_date(absence.last)}."
    return ""
