"""What all charts share: a colour for each period, their lettering, and units of time."""

import re
from collections.abc import Iterable
from copy import deepcopy
from itertools import cycle
from typing import Any

import altair as alt
import pandas as pd
from altair.utils.schemapi import disable_debug_mode

from roster_core.domain.formatting import duration
from roster_core.domain.plan.plan import Plan

# Altair would validate every part of a chart as it is built, and not only the finished one.
disable_debug_mode()

CURRENT = "Planned times"
GREY, ACCENT, CHOSEN = "#8A919C", "#2F7FD1", "#D55E00"
# Text in this colour takes that of the page, and so suits the light and the dark theme.
TEXT = "currentColor"
PARTS_OF_DAY = {"early": "#E3B022", "middle": "#4FA85C", "late": "#5B84D6", "untimed": GREY}
_PLANNED = "#5F7FA3"
_LETTERING = {"labelColor": TEXT, "titleColor": TEXT, "labelFontSize": 12, "titleFontSize": 12}
# Streamlit's own greys for labels have too little contrast.
_CONFIG = {
    "background": "transparent",
    "axis": {**_LETTERING, "titlePadding": 6, "labelPadding": 5, "gridColor": "#8A919C33"},
    "legend": {**_LETTERING, "padding": 0, "offset": 6},
}
# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = ("#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#D55E00", "#0072B2", "#B8A900")
_SHAPES = ("square", "diamond", "triangle-up", "cross", "triangle-down")

Chart = alt.Chart | alt.LayerChart | alt.FacetChart
# A Vega-Lite specification. The charts that λ moves are of this kind: their layout is built once,
# and only their data for each redraw.
Spec = dict[str, Any]


def label(scenario: str) -> str:
    """The name of a period in a chart. The scenario "" stands for the planned times."""
    return f"{scenario} (scenario)" if scenario == CURRENT else scenario or CURRENT


def colour_of(plan: Plan, scenario: str) -> str:
    """A period's colour. It follows the scenario's place in the plan, and so is always the same."""
    if not scenario:
        return _PLANNED
    return _COLOURS[list(plan.probabilities).index(scenario) % len(_COLOURS)]


def by_period(plan: Plan, shown: Iterable[str]) -> dict[str, Any]:
    """The colour and shape of the field `period`, with a legend, for the scenarios `shown`."""
    shapes = {"": "circle"} | dict(zip(plan.probabilities, cycle(_SHAPES)))
    names = list(dict.fromkeys(shown))
    domain = [label(name) for name in names]
    key = alt.Legend(orient="top", title=None, columns=4, labelLimit=120)
    colours = alt.Scale(domain=domain, range=[colour_of(plan, name) for name in names])
    marks = alt.Scale(domain=domain, range=[shapes[name] for name in names])
    return {
        "color": alt.Color("period:N", scale=colours, legend=key),
        "shape": alt.Shape("period:N", scale=marks, legend=key),
    }


def brief(minutes: float) -> str:
    """A length of time for a label, where room is short: `23 min`, `9 h 10 min`."""
    return re.sub(" hours$", " h", re.sub(" minutes?$", " min", duration(minutes)))


def time_unit(longest: float) -> tuple[str, int]:
    """The unit for an axis that reaches to `longest` minutes: its name, and its minutes."""
    return ("hours", 60) if longest > 180 else ("minutes", 1)


def tooltips(*fields: str) -> list[alt.Tooltip]:
    """Make tooltips for fields. Altair would take 10 ms to convert each plain name itself."""
    return [alt.Tooltip(field) for field in fields]


def zero_line(axis: str) -> Chart:
    """A grey line at zero on the axis `x` or `y`."""
    rule = alt.Chart(pd.DataFrame({"zero": [0]})).mark_rule(color=GREY)
    return sized(rule.encode(x=alt.XDatum(0)) if axis == "x" else rule.encode(y=alt.YDatum(0)))


def layered(*layers: Chart) -> Chart:
    """Layer charts as Altair's `+` does, but without its slow deep copies."""
    chart = alt.LayerChart()
    chart.layer = list(layers)
    return chart


def sized(chart: Any, height: int | None = None) -> Chart:
    """Set a chart's height in place, which avoids the copy that Altair's `properties` makes."""
    finished: Chart = chart
    if height:
        finished.height = height
    return finished


def with_data(layout: Spec, **frames: pd.DataFrame) -> Spec:
    """Fill a layout's named data sets. The layout itself is left as it was."""
    return deepcopy(layout) | {"datasets": frames}


def spec_with_named_data(chart: Chart | Spec) -> Spec:
    """The chart's Vega-Lite specification, with its data sets named `data0`, `data1` and so on.

    Altair would name a data set by a hash of its content. With fixed names, the browser updates the
    chart when the figures change, and does not build it anew. The data is moved out of `chart`, and
    stays in data frames, which is much faster than Altair's conversion to JSON.
    """
    if isinstance(chart, dict):
        return chart
    frames: dict[str, pd.DataFrame] = {}

    def name_data(view: Any) -> None:
        if isinstance(view.data, pd.DataFrame):
            known = (name for name, frame in frames.items() if frame is view.data)
            name = next(known, f"data{len(frames)}")
            frames[name], view.data = view.data, alt.NamedData(name)
        for layer in view.layer if isinstance(view, alt.LayerChart) else ():
            name_data(layer)

    name_data(chart)
    # Validating it against Vega-Lite's schema would take half of a page's time.
    spec = chart.to_dict(validate=False)
    # The configuration replaces Altair's default sizes, which would override the page's.
    padding = {"top": 4, "bottom": 2, "left": 2, "right": 6}
    return spec | {"config": deepcopy(_CONFIG), "padding": padding, "datasets": frames}
