"""Whether planning for uncertainty paid: VSS, EVPI and each roster under each scenario."""

import streamlit as st

from roster_core.analysis.mean_times import MEAN
from roster_core.analysis.worth import DETERMINISTIC, SCENARIO, STOCHASTIC, Worth
from roster_core.charts import decisions
from roster_core.dashboard.grid import plain_table
from roster_core.dashboard.widgets import chart, headline
from roster_core.domain.plan import Plan
from roster_core.domain.words import count

_NAMES = {DETERMINISTIC: "Deterministic", MEAN: "For the mean times", STOCHASTIC: "Stochastic"}


def _name(candidate: str) -> str:
    return _NAMES.get(candidate) or f"For {candidate.removeprefix(SCENARIO)}"


def _figure(value: float | None, exact: bool, sign: str = "") -> str:
    if value is None:
        return "no roster" if exact else "none found"
    return f"{value:{sign},.2f}" if exact else f"≈ {value:{sign},.0f}"


def _verdict(worth: Worth) -> str:
    def changeovers(candidate: str) -> float:
        later = worth.candidates[candidate].periods[1:]
        return sum(worth.probabilities[each.scenario] * each.changeovers for each in later)

    about = "" if worth.exact else "about "
    rival = "a roster made for the mean times"
    extra = round(changeovers(MEAN) - changeovers(STOCHASTIC), 1)
    if worth.vss is None:
        if worth.candidates[MEAN].impossible:
            return f"pays: {rival} cannot be carried through every scenario"
        return "could not be judged in the time. Allow more in the sidebar"
    if extra > 0:
        return f"pays: to keep the rules, {rival} needs {about}{count(extra, 'more changeover')}"
    if worth.vss < 0.005:
        return f"gains nothing here: {rival} does as well"
    return f"saves {about}{worth.vss:,.0f} minutes² of unevenness over {rival}"


def show_worth(plan: Plan, worth: Worth) -> None:
    exact = worth.exact
    headline(f"Planning for uncertainty {_verdict(worth)}.")
    left, right = st.columns(2)
    left.metric("Value of the stochastic solution (VSS)", _figure(worth.vss, exact))
    left.caption("The unevenness, in minutes², that planning for the mean times alone would add.")
    right.metric("Value of perfect information (EVPI)", _figure(worth.evpi, exact))
    right.caption("The unevenness that you would save if you knew today which scenario will come.")
    rows, points = [], []
    for candidate, result in worth.candidates.items():
        cells, costs = [], []
        for scenario in worth.probabilities:
            cost = worth.cost(candidate, scenario)
            regret = worth.regret(candidate, scenario)
            costs.append(cost)
            cells.append(_figure(cost, exact))
            if regret is not None:
                cells[-1] += f" ({_figure(regret, exact, '+').removeprefix('≈ ')})"
                points.append((_name(candidate), scenario, regret))
        worst = None if None in costs else max(cost or 0 for cost in costs)
        cells += [_figure(worth.expected(candidate), exact), _figure(worst, exact)]
        most = max(each.changeovers for each in result.periods)
        rows.append([_name(candidate), *cells, f"{most:,}"])
    st.subheader("Each roster under each scenario", anchor=False)
    plain_table(
        ["Roster", *worth.probabilities, "Expected", "Worst case", "Most changeovers"], rows
    )
    st.caption(
        "Unevenness of both periods in minutes², with as few changeovers as possible. "
        "In brackets is the regret: the excess over the best roster for that scenario."
        + ("" if exact else " ≈ marks estimates: these rosters are not proved to be the best.")
    )
    chart(decisions.regrets(plan, points), "regrets")
