"""Whether planning for uncertainty paid: in hours, rests and changeovers, and as VSS and EVPI."""

from collections.abc import Callable
from operator import mul

import streamlit as st

from roster_core.analysis.comparison import Comparison
from roster_core.analysis.worth import cost_in, evpi, regret_of, vss
from roster_core.charts import decisions
from roster_core.charts.style import brief
from roster_core.dashboard.components.cards import Figure, Tone
from roster_core.dashboard.components.grid import plain_table
from roster_core.dashboard.components.matrix import DETERMINISTIC, MEAN, STOCHASTIC
from roster_core.dashboard.components.reports import widest_spread
from roster_core.dashboard.components.roster_figures import most_broken_rules
from roster_core.dashboard.components.widgets import chart
from roster_core.domain.formatting import count, duration
from roster_core.domain.roster.result import Result

_NAMES = {"deterministic": DETERMINISTIC, "mean": MEAN, "stochastic": STOCHASTIC}


def _figure(value: float | None, exact: bool, sign: str = "") -> str:
    """Format a cost in minutes². One that is not proved is rounded, and marked with ≈."""
    if value is None:
        return "no roster" if exact else "none found"
    return f"{value:{sign},.2f}" if exact else f"≈ {value:{sign},.0f}"


def verdict(comparison: Comparison) -> str:
    """Finish the sentence "Planning for uncertainty …".

    It compares the stochastic roster with the one that was made for the mean duty times.
    """
    mean, stochastic = (
        comparison.candidates.get(key) for key in (("mean", ""), ("stochastic", ""))
    )
    rival, about = (
        "a roster made for the scenarios' mean times",
        "" if comparison.exact else "an estimated ",
    )
    if mean and mean.impossible:
        return f"pays: {rival} cannot be carried through every scenario"
    if not (mean and stochastic) or (gain := vss(comparison)) is None:
        return f"is not judged yet: {rival} has not been carried through every scenario"
    if "" in comparison.unsearched:
        return f"is not judged yet: {rival} has not had a search of its own"
    extra = round(
        mean.evaluation.expected_changeovers - stochastic.evaluation.expected_changeovers, 1
    )
    ours, theirs = (round(widest_spread(result)) for result in (stochastic, mean))
    if extra > 0 and ours >= theirs:
        return f"pays: to keep the rules, {rival} needs {about}{count(extra, 'more changeover')}"
    if extra <= 0 and gain < 0.005:
        return f"gains nothing here: {rival} does as well"
    spreads = f"{duration(ours)}, against {about}{duration(theirs)} for {rival}"
    if extra > 0:
        spreads += f", which also needs {count(extra, 'more changeover')}"
    return f"pays: the widest spread is {spreads}"


def value_figures(comparison: Comparison) -> list[Figure]:
    """What the stochastic roster gains over the deterministic one, and what foresight would add."""
    stochastic = comparison.stochastic()
    deterministic = comparison.candidates.get(("deterministic", ""))
    if not (stochastic and deterministic):
        return []

    results = stochastic, deterministic
    spread, rival_spread = (round(widest_spread(result)) for result in results)
    changeovers, rival_changeovers = (
        round(result.evaluation.expected_changeovers, 1) for result in results
    )
    broken = max(len(report.broken_rules) for report in stochastic.periods)
    figures = [
        _gain("Hours differ by at most", spread, rival_spread, brief),
        _gain("Short rests and other breaches", broken, most_broken_rules(comparison) or 0),
        _gain("Changeovers forced by the rules", changeovers, rival_changeovers),
    ]
    if not deterministic.evaluation.sound:
        beside = "none found that mends the deterministic roster"
        figures[-1] = figures[-1]._replace(beside=beside, tone="good")
    return [*figures, _foresight(comparison, stochastic)]


def _gain(
    title: str, ours: float, theirs: float, say: Callable[[float], str] = "{:,.10g}".format
) -> Figure:
    """The stochastic roster's figure beside the deterministic one's, where less is better."""
    tone: Tone = "good" if ours < theirs else "warning" if ours > theirs else "neutral"
    return Figure(title, say(ours), f"Deterministic roster: {say(theirs)}", tone)


def _foresight(comparison: Comparison, stochastic: Result) -> Figure:
    """How much smaller the expected spread would be if the scenario were known in advance."""
    title, probabilities = "Knowing the scenario would gain", comparison.plan.probabilities
    foreseen = [comparison.for_scenario(name) for name in probabilities]
    if not all(comparison.solved_for("scenario", name) for name in probabilities):
        return Figure(title, "–", "not searched yet")
    spreads = [result.periods[1].measures.spread for result in foreseen if result]
    known = round(sum(map(mul, probabilities.values(), spreads)))
    ours = round(sum(r.probability * r.measures.spread for r in stochastic.periods[1:]))
    beside = f"expected spread from {brief(ours)} to {brief(known)}"
    return Figure(title, brief(ours - known) if ours > known else "Nothing", beside)


def show_measures(comparison: Comparison) -> None:
    """Show the study's measures of value: VSS, EVPI, and each roster's unevenness and regret."""
    exact, scenarios = comparison.exact, comparison.plan.probabilities
    results_by_title = {
        _NAMES.get(purpose, f"For {name}"): result
        for (purpose, name), result in comparison.candidates.items()
    }
    left, right = st.columns(2)
    left.metric("Value of the stochastic solution (VSS)", _figure(vss(comparison), exact))
    left.caption("The unevenness, in minutes², that planning for the mean times alone would add.")
    right.metric("Value of perfect information (EVPI)", _figure(evpi(comparison), exact))
    right.caption("The unevenness that you would save if you knew today which scenario will come.")
    rows, points = [], []
    for name, result in results_by_title.items():
        cells, costs = [], [cost_in(result, scenario) for scenario in scenarios]
        for scenario, cost in zip(scenarios, costs, strict=True):
            cells.append(_figure(cost, exact))
            if (regret := regret_of(comparison, result, scenario)) is not None:
                cells[-1] += f" ({_figure(regret, exact, '+').removeprefix('≈ ')})"
                points.append((name, scenario, regret))
        sound = result.evaluation.sound
        totals = result.evaluation.unevenness, max(cost or 0 for cost in costs)
        rows.append([name, *cells, *(_figure(total if sound else None, exact) for total in totals)])
    plain_table(["Roster", *scenarios, "Expected", "Worst case"], rows)
    st.caption(
        "Unevenness, in minutes², at the planned times and in the scenario together. "
        "In brackets is the regret: the excess over the best roster for that scenario."
        + ("" if exact else " ≈ marks estimates.")
    )
    chart(decisions.regrets(comparison.plan, points), "regrets")
