"""The settings table, as a form in plain words."""

from contextlib import suppress
from datetime import date, timedelta
from typing import Any

import streamlit as st

from roster_core.dashboard.components.details import RULES_CAVEAT
from roster_core.dashboard.components.widgets import bound
from roster_core.dashboard.session.depot_workspace import PlannedDates
from roster_core.dashboard.session.open_depot import OpenDepot, open_depot
from roster_core.dashboard.session.state import workspace
from roster_core.domain.formatting import WEEKDAYS, date_span, long_date
from roster_core.domain.plan.settings import COMFORT_TERMS, LEVELS, RUN_LIMITS, Settings, next_month
from roster_core.domain.plan.validation import YEARS, time_zones
from roster_core.domain.rules.working_time import PRESETS, RULES
from roster_core.files.settings_table import KINDS, read_setting
from roster_core.files.text import clean

_BALANCES = {"period": "Each cycle by itself", "cumulative": "Everything worked so far"}
_COVER_FIRST = {"colleagues": "Colleagues on a day off", "spares": "Spares"}
_SCENARIOS_FROM = "Before this day every scenario has the planned times. Empty means the first day."
_PRESETS = {
    "basic": "Common depot practice",
    "eu": "European Union",
    "slovakia": "Slovakia",
    "none": "None",
}


def _set(name: str, value: object) -> None:
    """Write a setting into the workspace as text. None clears it."""
    workspace().set_settings(**{name: "" if value is None else KINDS[name].write(value)})


def _field(name: str, default: object = None) -> dict[str, Any]:
    """Widget arguments for a setting that is shown as a number, date or choice.

    If the setting is missing or cannot be read, the widget shows its default.
    """
    value = getattr(Settings(), name, default)
    with suppress(ValueError, KeyError):
        value = read_setting(name, workspace().settings[name])
    return bound(
        "setting",
        value,
        lambda new: _set(name, new),
        name,
    )


def _text_field(name: str) -> dict[str, Any]:
    """Widget arguments for a setting that is shown as the text that was typed."""
    return bound(
        "setting",
        workspace().settings.get(name, ""),
        lambda text: workspace().set_settings(**{name: clean(text)}),
        name,
    )


def _date(label: str, name: str, about: str | None = None) -> None:
    first, last = date(YEARS[0], 1, 1), date(YEARS[1], 12, 31)
    st.date_input(label, None, first, last, help=about, format="YYYY-MM-DD", **_field(name))


def _period() -> None:
    """Draw the plan's dates, or the fields of a repeating cycle if it has no last day."""
    current_workspace = workspace()
    first, last = next_month()

    def plan_next_month() -> None:
        idle = dict.fromkeys((*Settings(until=last).ignored_settings, "scenarios_from"), "")
        current_workspace.set_settings(start=str(first), until=str(last), **idle)

    st.button(f"Plan {date_span(first, last)}", on_click=plan_next_month)
    _date("First day", "start")
    _date("Last day", "until", "With no last day, the roster is a cycle of weeks that repeats.")
    if current_workspace.settings.get("until"):
        _date("Scenarios may come from", "scenarios_from", _SCENARIOS_FROM)
        st.button(
            "Repeat a cycle of weeks instead", on_click=_set, args=("until", None), type="tertiary"
        )
        return
    about = "How many weeks are rostered before the roster repeats"
    st.number_input("Weeks in the cycle", step=1, help=about, **_field("weeks"))
    about = "Leave it at 1, unless the same weeks are worked several times over"
    st.number_input("Cycles in the current period", step=1, help=about, **_field("repeats"))
    st.number_input("Cycles in the upcoming period", step=1, **_field("upcoming_repeats"))
    st.selectbox("Even out", _BALANCES, format_func=_BALANCES.__getitem__, **_field("balance"))


def _depot_period(opened: OpenDepot) -> None:
    """A published period's dates are fixed. The next begins the day after the latest."""
    dates = opened.planned_dates()
    if dates != opened.next_period():
        st.text(f"{date_span(dates.first, dates.last)} is published, so its dates are fixed.")
        return
    st.text(f"The next period begins on {long_date(dates.first)}.")

    def set_last(last: date | None) -> None:
        last = last or dates.last
        scenarios_from = dates.scenarios_from and min(dates.scenarios_from, last)
        opened.set_next_period(PlannedDates(dates.first, last, scenarios_from))

    def set_scenarios_from(when: date | None) -> None:
        opened.set_next_period(dates._replace(scenarios_from=when))

    latest = dates.first + timedelta(365)
    arguments = bound("next-last", dates.last, set_last, dates.first)
    st.date_input("Last day", None, dates.first, latest, format="YYYY-MM-DD", **arguments)
    st.date_input(
        "Scenarios may come from",
        None,
        dates.first,
        dates.last,
        help=_SCENARIOS_FROM,
        format="YYYY-MM-DD",
        **bound("next-scenarios", dates.scenarios_from, set_scenarios_from, *dates[:2]),
    )


def _patterns() -> None:
    with st.expander("Patterns of work and rest"):
        for name, title in RUN_LIMITS.items():
            st.text_input(title, placeholder="off", **_text_field(name))
        st.text_input(
            "Forbidden sequences of types",
            placeholder="night > early; late > off > early",
            **_text_field("forbidden_sequences"),
        )
        st.caption("Types, and the runs of each, are set in the tab Duties.")


def settings_form() -> None:
    calendar, rules, comfort = st.columns(3, gap="large")
    with calendar:
        st.subheader("Period", anchor=False)
        about = "It heads the wall print, and keeps two depots' calendars apart."
        st.text_input("The depot's name", help=about, **_text_field("name"))
        if opened := open_depot():
            _depot_period(opened)
        else:
            _period()
            st.number_input(
                "Number of drivers",
                value=None,
                step=1,
                placeholder="Those listed, or the fewest",
                **_field("drivers"),
            )
        st.number_input(
            "Lines in the rota",
            value=None,
            step=1,
            placeholder="The highest that a driver has",
            help="Needed only where the last lines are vacant",
            **_field("rota_lines"),
        )
        st.selectbox(
            "The rota's weeks start on",
            range(7),
            None,
            WEEKDAYS.__getitem__,
            placeholder="The same day as the rules' weeks",
            help="The weekday on which every driver moves down one line",
            **_field("rota_week_starts"),
        )
        zones = ["", *sorted(time_zones())]
        st.selectbox(
            "Time zone, for rests and calendars",
            zones,
            format_func=lambda zone: zone or "Not set",
            **_field("time_zone"),
        )
    with rules:
        st.subheader("Rules", anchor=False)
        preset = st.selectbox(
            "Preset",
            PRESETS,
            format_func=_PRESETS.__getitem__,
            help=RULES_CAVEAT,
            **_field("rules"),
        )
        st.selectbox(
            "Weeks start on", range(7), format_func=WEEKDAYS.__getitem__, **_field("week_starts")
        )
        for rule in RULES:
            usual = f"{rule.presets[preset]:g}" if preset in rule.presets else "off"
            about = "Empty follows the preset; “off” lifts the rule."
            st.text_input(
                f"{rule.title} ({rule.unit})",
                placeholder=usual,
                help=about,
                **_text_field(rule.setting),
            )
        about = "A duty of the day before that ends later than this breaks a day of leave."
        st.text_input(
            "A day off begins at", placeholder="03:00", help=about, **_text_field("day_starts")
        )
        st.selectbox(
            "After the standby drivers, first ask",
            _COVER_FIRST,
            format_func=_COVER_FIRST.__getitem__,
            help="Who is asked to cover a duty in a repair",
            **_field("cover_first"),
        )
        _patterns()
        st.caption(RULES_CAVEAT)
    with comfort:
        st.subheader("Comfort and cost", anchor=False)
        on = st.toggle("Make rosters pleasant to work", **_field("comfort"))
        for term in COMFORT_TERMS:
            st.select_slider(
                term.title, list(LEVELS), disabled=not on, **_field(term.setting, "normal")
            )
        st.text_input("Overtime begins after (hours a week)", **_text_field("overtime_after_hours"))
        st.text_input("Night hours", placeholder="22:00-06:00", **_text_field("night_hours"))
        st.text_input("Cost of an hour of overtime", **_text_field("overtime_rate"))
