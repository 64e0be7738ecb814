"""Whether planning for uncertainty paid, the running balance, and the stress test."""

from datetime import date

import numpy as np
import streamlit as st

from roster_core.analysis import questions
from roster_core.analysis.worth import DETERMINISTIC, MEAN, SCENARIO, STOCHASTIC, Worth
from roster_core.charts import decisions
from roster_core.charts.rosters import FEW_DRIVERS, MOST_RUNNING_LINES, running_distance
from roster_core.dashboard.grid import plain_table
from roster_core.dashboard.views import choice
from roster_core.dashboard.waiting import answer_to, outcome_of
from roster_core.dashboard.widgets import chart, choose, control, headline, message, table
from roster_core.dashboard.workspace import digest, workspace
from roster_core.domain.evaluation import NEVER
from roster_core.domain.history import Actual
from roster_core.domain.plan import Plan
from roster_core.domain.result import Result
from roster_core.domain.rules import RULES
from roster_core.domain.words import count, duration, short_date

_NAMES = {DETERMINISTIC: "Deterministic", MEAN: "For the mean times", STOCHASTIC: "Stochastic"}


def risk(plan: Plan) -> None:
    if not (curve := choice.current_curve(plan)):
        return
    never, chosen = curve.at(NEVER), curve.at(choice.chosen_price())
    if never.status == "incomplete":
        message("error", "There is no complete stochastic roster to judge.", never.reasons)
        return
    with st.container():
        question = (
            choice.question_for("worth", never.plan.probabilities) + f" [{never.objective:.2f}]"
        )
        if answer := answer_to(question, questions.candidates, never):
            _worth(never.plan, Worth(answer))
    price = choice.say_price(chosen.price)
    st.subheader("Even over the whole time", anchor=False)
    _running(chosen)
    st.subheader("Stress test", anchor=False)
    st.caption(f"Both use the stochastic roster as you chose it, at λ = {price}.")
    if st.toggle("Replay the roster against sampled outcomes", **control("stress", False)):
        _stress(chosen)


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

    about, rival = "about " * (not worth.exact), "a roster made for the mean times"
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


def _worth(plan: Plan, worth: Worth) -> None:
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
            cost, regret = worth.cost(candidate, scenario), worth.regret(candidate, scenario)
            costs.append(cost)
            cells.append(_figure(cost, exact))
            if regret is not None:
                cells[-1] += f" ({_figure(regret, exact, '+').removeprefix('≈ ')})"
                points.append((_name(candidate), scenario, regret))
        worst = None if None in costs else max(cost or 0 for cost in costs)
        cells += [_figure(worth.expected(candidate), exact), _figure(worst, exact)]
        rows.append([_name(candidate), *cells, max(each.changeovers for each in result.periods)])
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


def _running(result: Result) -> None:
    by_name = {report.scenario: report for report in result.periods[1:]}
    scenario = choose("Followed by the scenario", "running", list(by_name))
    chart(running_distance(result.plan, [result.periods[0], by_name[scenario]]), "running")
    drivers = len(result.plan.crew)
    text = "Each line is one driver's running distance from the fair share"
    text += ", at the end of each week." if drivers > FEW_DRIVERS else "."
    text += f" The {MOST_RUNNING_LINES} who stray farthest are shown." * (
        drivers > MOST_RUNNING_LINES
    )
    if result.plan.settings.balance == "period":
        text += (
            " To bring the lines together at the end, choose to even out everything worked so "
            "far, under Data entry, Settings."
        )
    st.caption(text)


def _stress(result: Result) -> None:
    rows = workspace().content.work.get("history", [])
    history = [Actual(date.fromisoformat(day), duty, minutes) for day, duty, minutes in rows]
    rosters = [(report.probability, dict(report.roster.lines)) for report in result.periods]
    if not (
        stress := outcome_of(f"stress {digest([rosters, rows])}", questions.stress, result, history)
    ):
        return
    outcomes = len(stress.spreads)
    usual, high = np.percentile(stress.spreads, [50, 95])
    headline(
        f"Over {count(outcomes, 'outcome')} the spread is typically {duration(usual)}, and "
        f"within {duration(high)} 19 times in 20."
    )
    chart(decisions.spreads(stress.spreads), "spreads")
    source = (
        "whole days of your history"
        if history
        else "each scenario's delays, varied by day and by duty"
    )
    st.caption(f"Outcomes are synthetic, drawn from {source}.")
    titles = {rule.setting: rule.title for rule in RULES}
    states = [
        [
            rule.title,
            f"{stress.rules[rule.setting] / outcomes:.0%}"
            if rule.setting in stress.rules
            else "not checked",
        ]
        for rule, _ in result.plan.settings.active_rules
    ]
    plain_table(["Rule", "Outcomes in which it breaks"], states)
    if stress.places:
        table(
            [
                [
                    v.driver,
                    short_date(v.date),
                    titles[v.rule],
                    round(100 * n / outcomes, 1),
                    v.message,
                ]
                for v, n in stress.places
            ],
            ["Driver", "Day", "Rule", "Breaks in % of outcomes", "At worst"],
        )
