"""One colour and one shape for each period, on every chart."""

from collections.abc import Iterable
from typing import Any

import altair as alt
import pandas as pd

from roster_core.domain.plan import Plan

CURRENT = "Current period"
GREY, ACCENT = "#8A919C", "#2F7FD1"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = ("#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#D55E00", "#0072B2", "#B8A900")
_SHAPES = ("square", "diamond", "triangle-up", "cross", "triangle-down")

Chart = alt.Chart | alt.LayerChart | alt.FacetChart


def label(scenario: str) -> str:
    return f"{scenario} (scenario)" if scenario == CURRENT else scenario or CURRENT


def by_period(
    plan: Plan, shown: Iterable[str], legend: bool = True, shapes: bool = False
) -> dict[str, Any]:
    """Encodings of the field `period`. A scenario's look follows its place in the plan."""
    looks = {"": (GREY, "circle")} | {
        name: (_COLOURS[n % len(_COLOURS)], _SHAPES[n % len(_SHAPES)])
        for n, name in enumerate(plan.probabilities)
    }
    names = list(dict.fromkeys(shown))
    domain = [label(name) for name in names]
    key = {"orient": "top", "title": None, "columns": 4, "labelLimit": 120} if legend else None
    channels = (("color", 0), ("shape", 1))[: 1 + shapes]
    return {
        channel: {
            "field": "period",
            "type": "nominal",
            "scale": {"domain": domain, "range": [looks[name][index] for name in names]},
            "legend": key,
        }
        for channel, index in channels
    }


def zero_line(axis: str) -> Chart:
    rule = alt.Chart(pd.DataFrame({"zero": [0]})).mark_rule(color=GREY)
    return sized(rule.encode(**{axis: alt.datum(0)}))


def sized(chart: Any, height: int | None = None) -> Chart:
    finished: Chart = chart.properties(height=height) if height else chart
    return finished
