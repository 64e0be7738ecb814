"""Charts that compare several rosters."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import altair as alt
import numpy as np
import pandas as pd

from roster_core.charts.style import (
    ACCENT,
    CHOSEN,
    GREY,
    TEXT,
    Chart,
    Spec,
    brief,
    by_period,
    label,
    layered,
    sized,
    spec_with_named_data,
    time_unit,
    tooltips,
    with_data,
)
from roster_core.domain.plan.plan import Plan

BINS = 40


def curve(points: Sequence[tuple[float, float, str]], chosen: int, is_on_line: bool = True) -> Spec:
    """Plot the trade-off between changeovers and spread, with point number `chosen` marked.

    Each point is (expected changeovers, expected spread, range of λ as text). A click sets the
    selection named `point`. The line passes the chosen point only if it `is_on_line`.
    """
    frame = pd.DataFrame(points, columns=["changeovers", "spread", "prices"]).round(2)
    frame["number"] = range(len(points))
    frame["chosen"] = (frame["number"] == chosen).astype(int)
    frame["text"] = np.where(frame["chosen"], "this roster", "")
    frame["on_line"] = ((frame["number"] != chosen) | is_on_line).astype(int)
    most, widest = (max(1.0, frame[field].max()) for field in ("changeovers", "spread"))
    return with_data(_curve_layout(most, widest), curve=frame)


@lru_cache(64)
def _curve_layout(most: float, widest: float) -> Spec:
    # The first few changeovers buy the most, so a long axis gives them more room.
    is_long = most > 20
    ticks = [0, *(step * 10**power for power in range(6) for step in (1, 3))]
    place = {
        "x": alt.X(
            "changeovers:Q",
            title="Changeovers to expect",
            scale=alt.Scale(
                type="symlog" if is_long else "linear", domain=[0, 1.1 * most], nice=False
            ),
            axis=alt.Axis(values=ticks, grid=True) if is_long else alt.Axis(tickMinStep=1),
        ),
        "y": alt.Y(
            "spread:Q",
            title="Expected spread, min",
            scale=alt.Scale(domain=[0, 1.3 * widest], nice=False),
            axis=alt.Axis(tickCount=4, labelPadding=11),
        ),
    }
    line = alt.Chart(mark=alt.MarkDef("line", color=ACCENT), encoding=alt.FacetedEncoding(**place))
    line = line.transform_filter("datum.on_line")
    name = alt.Chart(
        mark=alt.MarkDef(
            "text",
            color=TEXT,
            dy=-16,
            fontSize=12,
            fontWeight="bold",
            align=alt.ExprRef(f"datum.changeovers > {most / 2} ? 'right' : 'left'"),
        ),
        encoding=alt.FacetedEncoding(text=alt.Text("text:N"), **place),
    )
    marks = alt.Chart(
        # Altair's own name would change with the data, and the browser would then redraw the chart.
        name="points",
        mark=alt.MarkDef("point", filled=True, opacity=1, cursor="pointer"),
        encoding=alt.FacetedEncoding(
            size=alt.Size("chosen:O", scale=alt.Scale(domain=[0, 1], range=[80, 260]), legend=None),
            color=alt.Color(
                "chosen:O", scale=alt.Scale(domain=[0, 1], range=[ACCENT, CHOSEN]), legend=None
            ),
            tooltip=[
                alt.Tooltip("changeovers:Q", title="Changeovers"),
                alt.Tooltip("spread:Q", title="Spread, min", format=".0f"),
                alt.Tooltip("prices:N", title="λ"),
            ],
            **place,
        ),
        params=[alt.selection_point("point", fields=["number"], toggle=False).param],
    )
    chart = layered(line, name, marks)
    chart.data = alt.NamedData("curve")
    return spec_with_named_data(sized(chart, 195))


def widest_spreads(spreads: Mapping[str, float], ours: str, notes: Mapping[str, str]) -> Chart:
    """Plot a bar of minutes for each named roster. That of the roster `ours` stands out.

    A roster's entry in `notes` follows the length in its bar's label.
    """
    unit, minutes = time_unit(max(spreads.values()))
    rows = [
        (
            roster,
            spread / minutes,
            brief(spread) + notes.get(roster, ""),
            ACCENT if roster == ours else GREY,
        )
        for roster, spread in spreads.items()
    ]
    frame = pd.DataFrame(rows, columns=["roster", "spread", "text", "colour"])
    base = alt.Chart(frame).encode(
        x=alt.X(
            "spread:Q",
            title=f"Spread in the worst scenario, {unit}",
            scale=alt.Scale(
                domain=[0, max(1.0, (1.9 if notes else 1.3) * frame["spread"].max())], nice=False
            ),
            axis=alt.Axis(tickCount=5),
        ),
        y=alt.Y(
            "roster:N",
            sort=None,
            title=None,
            scale=alt.Scale(paddingInner=0.35),
            axis=alt.Axis(labelLimit=140),
        ),
    )
    bars = base.mark_bar(cornerRadiusEnd=3).encode(color=alt.Color("colour:N", scale=None))
    texts = base.mark_text(align="left", dx=5, color=TEXT, fontSize=12).encode(text="text:N")
    return sized(layered(bars, texts), max(300, 50 + 26 * len(rows)))


def regrets(plan: Plan, rows: Sequence[tuple[str, str, float]]) -> Chart:
    """Plot how much worse each roster is than the best one for each scenario.

    Each row is (roster, scenario, regret).
    """
    frame = pd.DataFrame(
        [(roster, label(scenario), round(regret, 2)) for roster, scenario, regret in rows],
        columns=["roster", "period", "regret"],
    )
    chart = (
        alt.Chart(frame)
        .mark_point(filled=True, size=110, opacity=0.9)
        .encode(
            x=alt.X(
                "regret:Q",
                title="Regret, minutes² (lower is better)",
                scale=alt.Scale(padding=10, nice=False),
                axis=alt.Axis(labelBound=True, labelSeparation=12),
            ),
            y=alt.Y(
                "roster:N",
                sort=None,
                title=None,
                scale=alt.Scale(paddingInner=0.5),
                axis=alt.Axis(grid=True, labelLimit=160),
            ),
            yOffset=alt.YOffset("period:N", sort=None),
            tooltip=tooltips("roster:N", "period:N", "regret:Q"),
            **by_period(plan, plan.probabilities),
        )
    )
    return sized(chart, 110 + 42 * frame["roster"].nunique())


def spread_distributions(spreads: Mapping[str, Sequence[float]]) -> Chart:
    """Plot a histogram of the spread over simulated outcomes, for one or two named rosters."""
    longest = max(1.0, *(max(values) for values in spreads.values()))
    unit, minutes = time_unit(longest)
    edges = np.linspace(0, longest, BINS + 1)
    rows = [
        (roster, start / minutes, end / minutes, outcomes / len(values))
        for roster, values in spreads.items()
        for start, end, outcomes in zip(
            edges[:-1], edges[1:], np.histogram(values, edges)[0], strict=True
        )
        if outcomes
    ]
    looks = {"domain": list(spreads)}
    key = alt.Legend(orient="top", title=None, labelLimit=200)
    chart = (
        alt.Chart(pd.DataFrame(rows, columns=["roster", "start", "end", "share"]))
        .mark_rect(strokeWidth=1.2)
        .encode(
            x=alt.X("start:Q", title=f"Spread, {unit}", scale=alt.Scale(zero=True)),
            x2="end:Q",
            y=alt.Y("share:Q", title="Share of outcomes", axis=alt.Axis(format="%", tickCount=4)),
            y2=alt.Y2Datum(0),
            # The second roster is drawn in outline, so that the first shows through it.
            fill=alt.Fill("roster:N", scale={**looks, "range": [ACCENT, f"{GREY}30"]}, legend=key),
            stroke=alt.Stroke("roster:N", scale={**looks, "range": [ACCENT, GREY]}, legend=key),
            tooltip=[alt.Tooltip("roster:N"), alt.Tooltip("share:Q", format=".0%")],
        )
    )
    return sized(chart, 300)
