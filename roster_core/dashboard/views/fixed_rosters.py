"""The deterministic roster and the scenario rosters: one fixed roster each, and its prospects."""

import streamlit as st

from roster_core.analysis import questions
from roster_core.analysis.outlook import Outlook
from roster_core.charts.rosters import widest
from roster_core.dashboard import reports
from roster_core.dashboard.details import details
from roster_core.dashboard.grid import (
    fits_side_by_side,
    grid_legend,
    pick_drivers,
    roster_grid,
    stacked_grid,
)
from roster_core.dashboard.waiting import answer_to
from roster_core.dashboard.widgets import choose, headline, literal
from roster_core.domain.periods import Cell
from roster_core.domain.plan import Plan
from roster_core.domain.result import Result
from roster_core.domain.words import count, duration, listing
from roster_core.store.snapshot import Answer


def outlook_in(answer: Answer, scenario: str) -> Outlook:
    return Outlook(
        answer[f"chosen:{scenario}"],
        answer.get(f"kept:{scenario}"),
        answer.get(f"evenest:{scenario}"),
    )


def deterministic_outlook(plan: Plan) -> Outlook | None:
    answer = answer_to("deterministic", questions.outlooks, plan, [""])
    return outlook_in(answer, "") if answer else None


def deterministic(plan: Plan) -> None:
    if not (found := deterministic_outlook(plan)):
        return
    result, plan = found.chosen, found.chosen.plan
    if result.status != "incomplete":
        text = f"{reports.evenness(plan, result.periods[0].measures.spread)} at the planned times."
        if found.kept:
            worst = max(found.kept.periods[1:], key=lambda report: report.measures.spread)
            text += (
                " If the roster is kept, the widest gap is "
                f"{duration(worst.measures.spread)}, under “{worst.scenario}”."
            )
        headline(text)
    reports.trouble(result)
    roster_grid(plan, result.periods[0], pick_drivers(list(result.roster.lines), "deterministic"))
    grid_legend(plan)
    _prospects(found)


def scenarios(plan: Plan) -> None:
    names = list(plan.probabilities)
    if not (answer := answer_to("scenarios", questions.outlooks, plan, names)):
        return
    found = {name: outlook_in(answer, name) for name in names}
    rosters = [each.chosen.roster.lines for each in found.values()]
    drivers = list(dict.fromkeys(driver for lines in rosters for driver in lines))
    differing = {
        (driver, day)
        for driver in drivers
        for day, cells in enumerate(
            zip(*(lines[driver] for lines in rosters if driver in lines), strict=True)
        )
        if len(set(cells)) > 1
    }
    results = {name: each.chosen for name, each in found.items()}
    headline(_comparison(results, len(differing)))
    for name, result in results.items():
        reports.trouble(result, f" for “{name}”")
    _side_by_side(results, pick_drivers(drivers, "scenarios"), differing)
    chosen = choose("Look closer at the roster for", "scenario", names)
    kept = [report for each in found.values() if each.kept for report in each.kept.periods]
    most = max(
        (r.changeovers for each in found.values() if each.evenest for r in each.evenest.periods),
        default=0,
    )
    _prospects(found[chosen], widest(kept) if kept else None, most)


def _comparison(results: dict[str, Result], differing: int) -> str:
    if lacking := [f"“{name}”" for name, each in results.items() if each.status == "incomplete"]:
        return f"Some duties are left uncovered in the roster for {listing(lacking)}."
    best = "best" if all(each.status == "optimal" for each in results.values()) else "best found"
    cells = f"differ in {count(differing, 'cell')}" if differing else "are the same"
    return f"Each roster is the {best} if its scenario is sure to come. They {cells}."


def _side_by_side(results: dict[str, Result], drivers: list[str], differing: set[Cell]) -> None:
    plan = next(iter(results.values())).plan
    beside = fits_side_by_side(plan, len(results))
    marks = "● marks a cell that differs between the rosters."
    with st.container(horizontal=True, gap="medium"):
        for name, result in results.items():
            with st.container(width="content"):
                now, later = (duration(report.measures.spread) for report in result.periods)
                st.markdown(f"**For** {literal(name)}  \nSpread {now} now, {later} later")
                if beside:
                    roster_grid(result.plan, result.periods[0], drivers, differing)
    if not beside:
        if 2 * len(differing) > len(plan.crew) * plan.settings.cycle_days:
            differing = set()
            marks = "A long cycle has many equally good rosters, so most cells differ."
        current = {name: each.periods[0] for name, each in results.items()}
        stacked_grid(plan, current, drivers, differing)
    grid_legend(plan, marks)


def _prospects(found: Outlook, reach: float | None = None, most: int = 0) -> None:
    result = found.chosen
    kept = (found.kept or found.chosen).periods
    about = "There are no scenarios, or no complete roster, to compare."
    if found.evenest:
        about = (
            "This roster stays fixed. The bars show how many changeovers are enough to reach "
            "each scenario's most even roster"
        )
        about += "." if found.evenest.status == "optimal" else " that was found."
    reports.comparison(
        result.plan, kept, found.evenest.periods[1:] if found.evenest else (), about, reach, most
    )
    if found.kept and any(change.forced_by for report in kept for change in report.changes):
        st.caption(
            "Requests or holidays differ between the periods, "
            "so the roster is carried on with the fewest changes."
        )
    if found.kept and not found.kept.evaluation.sound:
        st.markdown(
            "**This roster was not made for every scenario.** If it is kept, the following goes "
            "wrong. The stochastic roster is made for them all."
        )
        reports.faults(kept[1:])
    st.subheader("Measures", anchor=False)
    reports.measures(kept)
    reports.downloads(result)
    details(result, kept)
