"""The deterministic roster: the best for the planned times, and how it fares in the scenarios."""

import streamlit as st

from roster_core.analysis.comparison import Comparison
from roster_core.dashboard.components import reports
from roster_core.dashboard.components.cards import Figure, figure_cards
from roster_core.dashboard.components.choice import favour_slider
from roster_core.dashboard.components.details import details
from roster_core.dashboard.components.fixed_roster import fixed_roster_charts, what_would_break
from roster_core.dashboard.components.frame import begin_roster_page
from roster_core.dashboard.components.grid import grid_legend, pick_drivers, roster_grid
from roster_core.dashboard.components.roster_charts import STOCHASTIC_RIVAL
from roster_core.dashboard.components.roster_figures import (
    most_broken_rules,
    regularity_figure,
    rules_figure,
)
from roster_core.dashboard.components.study import study_tab
from roster_core.dashboard.components.widgets import headline
from roster_core.dashboard.pages.own_roster import beside_own_roster, own_report
from roster_core.domain.formatting import count, duration
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.result import Result
from roster_core.files.writing.own_roster import comparison_sentence

STOCHASTIC = "Stochastic, λ = never"


def deterministic(plan: Plan) -> None:
    headline_area, comparison = begin_roster_page(
        plan, "deterministic", "Deterministic roster", "made for the planned times alone"
    )
    if not (result := comparison.deterministic):
        return
    carried = comparison.with_recourse(result) if plan.probabilities else None
    own = own_report(plan)
    with headline_area:
        if own:
            headline(comparison_sentence(own, result.periods[0]))
        elif result.status != "incomplete":
            headline(_headline_text(result, carried))
    with st.container():
        if own:
            beside_own_roster(own, result)
        if carried or not own:
            figure_cards(_figures(comparison, result, carried))
        if not own:
            reports.trouble(result)
    rivals = {STOCHASTIC_RIVAL: comparison.stochastic()}
    fixed_roster_charts(comparison, result, "this roster", rivals, height=240)
    reports.downloads(result)
    views = {} if own else {"Roster": lambda: _roster(plan, result)}
    if plan.probabilities:
        views["What would break"] = lambda: what_would_break(comparison, result)
    details(
        result, (carried or result).periods, {**views, **study_tab(comparison)}, "deterministic"
    )


def _roster(plan: Plan, result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        drivers = pick_drivers(list(result.roster.lines), "deterministic")
        with st.container(width=460, gap=None):
            favour_slider(plan)
    roster_grid(result.plan, result.periods[0], drivers)
    grid_legend(result.plan)


def _headline_text(result: Result, carried: Result | None) -> str:
    spread = result.periods[0].measures.spread
    text = f"{reports.evenness(result.plan, spread)} at the planned times."
    if carried:
        worst = max(carried.periods[1:], key=lambda report: report.measures.spread)
        gap = duration(worst.measures.spread)
        text += f" If the roster is kept, the widest gap is {gap}, under “{worst.scenario}”."
    return text


def _figures(comparison: Comparison, result: Result, carried: Result | None) -> list[Figure]:
    """The roster's figures. Where there are scenarios, the stochastic roster's stand beside."""
    planned = result.periods[0]
    stochastic = comparison.stochastic() if carried else None
    mean = sum(planned.worked.values()) / max(1, len(planned.worked))
    figures: list[Figure | None] = [
        Figure(
            "As planned, hours differ by",
            duration(planned.measures.spread),
            f"{STOCHASTIC}: {duration(stochastic.periods[0].measures.spread)}"
            if stochastic
            else f"of {duration(mean)} that a driver works on average",
        )
    ]
    if carried:
        figures.append(
            Figure(
                "At worst, hours differ by",
                duration(reports.widest_spread(carried)),
                f"{STOCHASTIC}: {duration(reports.widest_spread(stochastic))}"
                if stochastic
                else "",
            )
        )
    figures.append(regularity_figure(result, stochastic, STOCHASTIC))
    if broken := most_broken_rules(comparison):
        beside = f"but {count(broken, 'breach', 'breaches')} in the worst scenario"
        figures.append(rules_figure(result, beside, is_warning=True))
    else:
        figures.append(rules_figure(result, "and every duty is covered"))
    return [figure for figure in figures if figure]
