"""What the manager chooses: the probabilities, λ, and how far comfort is favoured."""

import math

import streamlit as st

from roster_core.analysis.curve import Curve
from roster_core.analysis.percentages import in_percent, with_percent
from roster_core.dashboard.components.widgets import bound, literal
from roster_core.dashboard.session.comparing import chosen_probabilities
from roster_core.dashboard.session.opening import is_shared_link
from roster_core.dashboard.session.state import open_plan, workspace
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.settings import FAVOURS
from roster_core.domain.roster.evaluation import NEVER

PRICE_HELP = (
    "λ is what one changeover costs, in minutes² of unevenness. At 0, drivers change duty whenever "
    "that evens out the hours. At “never”, they change only where the rules leave no choice."
)


def has_favour(plan: Plan) -> bool:
    """Whether the plan can trade even hours for regular work. Two working days cannot."""
    return bool(plan.settings.comfort) and sum(map(bool, period_of(plan).duties)) > 2


def favour_slider(plan: Plan) -> None:
    """Draw the slider between even hours and regular work, if the plan has that choice."""
    # It changes the plan, which a shared report leaves as it was sent.
    if has_favour(plan) and not is_shared_link(open_plan()):
        favour = plan.settings.favour
        st.select_slider(
            "Even hours or regular work",
            list(FAVOURS),
            format_func=lambda favour: favour.replace("_", " "),
            help="Regular work is the same duty, steady starts and days off together.",
            **bound(
                "favour", favour, lambda new: workspace().set_settings(favour=new), value=favour
            ),
        )
        st.caption("To the right, drivers keep the same duty more often. Makes a new roster.")


def probability_sliders(plan: Plan) -> None:
    """Draw a slider for each scenario. Moving one moves the others, so that they add up to 100%."""
    shown = in_percent(chosen_probabilities(plan))
    if len(shown) == 1:
        st.caption(f"The only scenario, {literal(*shown)}, counts as certain.")
        return
    for number, (name, percent) in enumerate(shown.items()):

        def change(value: int, name: str = name) -> None:
            moved = with_percent(chosen_probabilities(plan), name, value, plan.probabilities)
            workspace().set_control("weights", moved)

        st.slider(
            f"Probability of {literal(name)}",
            0,
            100,
            format="%d%%",
            **bound("weight", percent, change, number, value=percent),
        )
    st.caption("A likelier scenario counts for more. Rounded, they always add up to 100%.")


def chosen_price() -> float:
    """The price of a changeover, λ, that the manager has chosen. It starts at "never"."""
    price = workspace().controls.get("lambda")
    return NEVER if price is None else float(price)


def set_price(price: float) -> None:
    workspace().set_control("lambda", None if price == NEVER else price)


def round_price(start: float, end: float) -> float:
    """A λ with few digits that selects the segment of the curve from `start` to `end`."""
    if start == 0 or end == NEVER:
        return NEVER if end == NEVER else 0.0
    middle = math.sqrt(start * end)
    shortest = (float(f"{middle:.{digits}g}") for digits in range(1, 12))
    return next((price for price in shortest if start < price < end), middle)


def price_stops(curve: Curve, chosen: float) -> list[float]:
    """The λ slider's values: one inside each offered segment, round numbers, and "never"."""
    starts = [segment.start for segment in curve.segments[1:]] or [1.0, 50.0]
    ladder = (step * 10.0**power for power in range(-1, 9) for step in (1, 2, 5))
    round_numbers = [price for price in ladder if starts[0] / 4 <= price <= 2.5 * starts[-1]]
    inside = [round_price(segment.start, segment.end) for segment in curve.segments]
    offered = {segment.start for segment in curve.offered}
    stops = (p for p in (0.0, *round_numbers, *inside) if curve.segment_at(p).start in offered)
    return sorted({*stops, chosen, NEVER})


def say_price(price: float) -> str:
    return "never" if price == NEVER else f"{price:,.10g}"


def price_slider(curve: Curve) -> None:
    """Draw the slider for λ. It falls to the right, where the curve has more changeovers."""
    stops = {say_price(price): price for price in reversed(price_stops(curve, chosen_price()))}
    shown = say_price(chosen_price())
    arguments = bound("lambda", shown, lambda stop: set_price(stops[stop]), value=shown)
    st.select_slider("Price of a changeover (λ)", list(stops), help=PRICE_HELP, **arguments)
    st.caption("The price falls to the right, so more drivers change duty to even out the hours.")
