"""The month that a manager uploaded, beside the one that Turnus makes from the same duties."""

from dataclasses import replace

import streamlit as st

from roster_core.dashboard.addresses import page_path
from roster_core.dashboard.components.cards import Figure, card, figure_cards
from roster_core.dashboard.components.choice import favour_slider
from roster_core.dashboard.components.grid import grid_legend, pick_drivers, stacked_grid
from roster_core.dashboard.components.reports import trouble
from roster_core.dashboard.pages.repair.desk import loaded_desk
from roster_core.dashboard.session.open_depot import open_depot
from roster_core.dashboard.session.state import workspace
from roster_core.dashboard.session.work import LoadedRoster
from roster_core.domain.calendar.frames import frame_of
from roster_core.domain.errors import InputError
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.evaluation import PeriodReport
from roster_core.domain.roster.result import Result
from roster_core.files.reading.rosters import RosterFile
from roster_core.files.writing.own_roster import MADE, OWN, yardsticks

# The workspace's control which says that its plan was made from the loaded roster.
FROM_OWN_ROSTER = "from own roster"


def keep_own_roster(file: RosterFile) -> None:
    """Keep the roster that the open plan was just made from, to compare and to edit."""
    current, roster = workspace(), file.roster.repeated(frame_of(file.plan).length)
    current.work = replace(current.work, loaded=LoadedRoster(roster, notes=file.notes))
    current.set_control(FROM_OWN_ROSTER, True)


def own_report(plan: Plan) -> PeriodReport | None:
    """The roster that the plan was made from, judged, for as long as it still fits the plan."""
    if open_depot() or not workspace().controls.get(FROM_OWN_ROSTER) or frame_of(plan).repeats > 1:
        return None
    try:
        desk = loaded_desk(plan)
    except InputError:
        return None
    return desk.checked.periods[0] if desk else None


def beside_own_roster(own: PeriodReport, result: Result) -> None:
    """Draw Turnus's figures with the manager's under them, and then both rosters in one grid."""
    made, figures = result.periods[0], []
    for stick in yardsticks(own, made):
        figure = Figure(stick.name, stick.text(made), f"{OWN}: {stick.text(own)}")
        if stick.judge(own, made) == "worse":
            figure = figure._replace(beside=f"{figure.beside}, which is better", tone="good")
        figures.append(figure)
    figure_cards(figures)
    trouble(result)
    about = (
        "The large figures, the downloads and Publish are for Turnus's roster. Both have the same "
        "duties, drivers and leave, and the rules under Data entry, Settings. ⚠ marks a broken one."
    )
    with card("own-roster", "Your month beside Turnus's", about):
        with st.container(horizontal=True, vertical_alignment="center"):
            drivers = pick_drivers(list(result.roster.lines), "deterministic")
            with st.container(width=460, gap=None):
                favour_slider(result.plan)
            label = "Edit yours" if own.sound else "See the faults in yours"
            st.page_link(page_path("repair"), label=label, icon=":material/edit_note:")
        stacked_grid(result.plan, {OWN: own, MADE: made}, drivers, ())
        grid_legend(result.plan)
