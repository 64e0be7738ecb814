"""The manager's probabilities and λ, and the curve that answers them."""

import json
import math
from collections.abc import Mapping
from typing import Any

import streamlit as st

from roster_core.analysis import questions
from roster_core.analysis.curve import Curve, reweighed
from roster_core.dashboard.waiting import answer_to
from roster_core.dashboard.widgets import bound, literal, message
from roster_core.dashboard.workspace import memo, workspace
from roster_core.domain.evaluation import NEVER
from roster_core.domain.plan import Plan
from roster_core.domain.result import Result

PRICE_HELP = (
    "λ is what one changeover costs, in minutes² of unevenness. At 0, drivers change duty whenever "
    "that evens out the hours. At “never”, they change only where the rules leave no choice."
)


def slider_weights(plan: Plan) -> dict[str, int]:
    kept = workspace().controls.get("weights", {})
    return {name: kept.get(name, round(100 * each)) for name, each in plan.probabilities.items()}


def chosen_probabilities(plan: Plan) -> dict[str, float] | None:
    """The plan's own until a slider is moved. None if the sliders are all at zero."""
    weights = slider_weights(plan)
    if weights == {name: round(100 * each) for name, each in plan.probabilities.items()}:
        return plan.probabilities
    whole = sum(weights.values())
    return {name: weight / whole for name, weight in weights.items()} if whole else None


def probability_sliders(plan: Plan) -> None:
    space = workspace()
    weights = slider_weights(plan)
    used = chosen_probabilities(plan)
    for number, (name, weight) in enumerate(weights.items()):
        if number % 4 == 0:
            columns = st.columns(min(4, len(weights)))

        def change(value: int, name: str = name) -> None:
            space.set_control("weights", {**slider_weights(plan), name: value})

        with columns[number % 4]:
            st.slider(
                f"Probability of {literal(name)}", 0, 100, **bound("weight", weight, change, number)
            )
            st.caption(f"Used as {used[name]:.1%}" if used else "Not used")


def chosen_price() -> float:
    price = workspace().controls.get("lambda")
    return NEVER if price is None else float(price)


def set_price(price: float) -> None:
    workspace().set_control("lambda", None if price == NEVER else price)


def question_for(slot: str, probabilities: Mapping[str, float]) -> str:
    return f"{slot} {json.dumps([round(each, 9) for each in probabilities.values()])}"


def current_curve(plan: Plan) -> Curve | None:
    """An exact curve is solved again for other probabilities; a searched one is re-weighted."""
    space, probabilities = workspace(), chosen_probabilities(plan)
    if probabilities is None:
        message("error", "The probabilities are all zero. Raise at least one of them.")
        return None
    answer = answer_to("curve", questions.pool, plan)
    if not answer:
        return None
    curve = memo("curve", lambda: Curve(list(answer.values())))
    if probabilities == plan.probabilities:
        return curve
    question = question_for("recurve", probabilities)
    if curve.exact or space.controls.get("search") == question or question in space.content.answers:
        own = answer_to(question, questions.pool, plan.with_probabilities(probabilities))
        return memo(question, lambda: Curve(list(own.values()))) if own else None
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "These are the rosters already found, weighed by your probabilities.", width="content"
        )
        st.button("Search again for them", on_click=space.set_control, args=("search", question))
    return memo(("reweighed", question), lambda: Curve(reweighed(curve.pool, probabilities)))


def add_to_curve(plan: Plan, result: Result) -> None:
    """Put a roster into the pool that answers its probabilities."""
    space, question = workspace(), question_for("recurve", result.plan.probabilities)
    if question not in space.content.answers:
        question, (result,) = "curve", reweighed([result], plan.probabilities)
    pool = space.content.answers[question]
    space.keep(question, {**pool, str(len(pool)): result})
    space.memos.clear()


def round_price(start: float, end: float) -> float:
    """The shortest number that lies inside a segment."""
    if start == 0 or end == NEVER:
        return NEVER if end == NEVER else 0.0
    middle = math.sqrt(start * end)
    shortest = (float(f"{middle:.{digits}g}") for digits in range(1, 12))
    return next((price for price in shortest if start < price < end), middle)


def price_stops(curve: Curve) -> list[float]:
    """A stop inside every segment, round numbers across their range, and "never"."""
    starts = [segment.start for segment in curve.segments[1:]] or [1.0, 50.0]
    ladder = (step * 10.0**power for power in range(-1, 9) for step in (1, 2, 5))
    rounds = [price for price in ladder if starts[0] / 4 <= price <= 2.5 * starts[-1]]
    inside = [round_price(segment.start, segment.end) for segment in curve.segments]
    return sorted({0.0, *rounds, *inside, chosen_price(), NEVER})


def say_price(price: float) -> str:
    return "never" if price == NEVER else f"{price:,.10g}"


def price_slider(curve: Curve) -> None:
    stops = {say_price(price): price for price in price_stops(curve)}
    arguments: dict[str, Any] = bound(
        "lambda", say_price(chosen_price()), lambda stop: set_price(stops[stop])
    )
    st.select_slider("Price of a changeover (λ)", list(stops), help=PRICE_HELP, **arguments)
