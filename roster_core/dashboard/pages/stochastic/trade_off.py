"""The card that shows what changeovers buy."""

from collections.abc import Mapping
from typing import Any

from roster_core.analysis.curve import Curve, Segment
from roster_core.charts import decisions
from roster_core.dashboard.components import choice
from roster_core.dashboard.components.cards import chart_card, on_click
from roster_core.dashboard.components.reports import say_changeovers
from roster_core.domain.formatting import duration

# While no changeover is chosen, the card says what about this many would buy.
EXAMPLE_CHANGEOVERS = 10


def trade_off_card(curve: Curve, price: float) -> None:
    """Draw the curve of spread against changeovers, on which a click on a point sets λ."""
    chosen = curve.segment_at(price)
    # A λ that was chosen earlier may now lie in a segment that is not offered.
    offered = {segment.start for segment in curve.offered}
    segments = [s for s in curve.segments if s.start in offered or s is chosen]
    points = [
        (
            segment.expected_changeovers,
            segment.spread,
            " to ".join(choice.say_price(round(end, 2)) for end in (segment.start, segment.end)),
        )
        for segment in segments
    ]
    prices = [choice.round_price(segment.start, segment.end) for segment in segments]

    def clicked(fields: Mapping[str, Any]) -> None:
        choice.set_price(prices[min(int(fields["number"]), len(prices) - 1)])

    drawn = decisions.curve(
        points, [segment is chosen for segment in segments].index(True), chosen.start in offered
    )
    about = _what_they_buy(curve, chosen)
    chart_card("curve", "What changeovers buy", drawn, about, **on_click("point", clicked))


def _what_they_buy(curve: Curve, chosen: Segment) -> str:
    *others, fewest = curve.offered
    if len(curve.segments) == 1 and curve.exact:
        return "No changeover makes the hours more even."
    if not others and chosen is fewest:
        return "No changeover has been found that narrows the spread."

    def extra(segment: Segment) -> float:
        return segment.expected_changeovers - fewest.expected_changeovers

    shown, verb = chosen, "will"
    if chosen is fewest:
        shown = min(others, key=lambda segment: abs(extra(segment) - EXAMPLE_CHANGEOVERS))
        verb = "would"
    before, after = duration(fewest.spread), duration(shown.spread)
    effect = "leave the spread at" if before == after else f"take the spread from {before} to"
    text = f"{say_changeovers(extra(shown))} {verb} {effect} {after}, averaged over the scenarios."
    if any(change.forced_by for report in fewest.result.periods for change in report.changes):
        text += " At “never” nobody is moved to make up for leave or a holiday in one period."
    return f"{text} Click a point to choose it."
