"""The chart of workloads: how far each driver is from the fair share, in every period."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import altair as alt
import numpy as np
import pandas as pd

from roster_core.charts.style import (
    GREY,
    TEXT,
    Chart,
    Spec,
    brief,
    colour_of,
    label,
    layered,
    sized,
    spec_with_named_data,
    time_unit,
    with_data,
)
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.evaluation import PeriodReport

# Up to this many drivers each get a mark. Of more, only the farthest on each side do.
MOST_MARKS, FARTHEST = 100, 5
# Multiples of this number, less their whole part, spread evenly between 0 and 1.
_GOLDEN_RATIO = 0.618


def widest(reports: Iterable[PeriodReport]) -> float:
    """The largest distance of any driver from the fair share, in minutes, and at least 1."""
    return max([1.0, *(max(map(abs, report.distances.values())) for report in reports)])


def workloads(
    plan: Plan,
    rosters: Mapping[str, Sequence[PeriodReport]],
    reach: float = 0,
    height: int = 225,
    rival_shape: str = "diamond",
) -> Spec:
    """Plot a row for each period, with a strip of drivers for each of one or two named rosters.

    The first roster has dots in its period's colour, and the second grey marks of `rival_shape`.
    A strip ends with its spread. The axis reaches at least `reach` minutes, so that compared charts
    can share a scale. A click on a driver sets the selection named `driver`.
    """
    reach = max(reach, widest(report for reports in rosters.values() for report in reports))
    unit, minutes = time_unit(reach)
    marks, strips = [], []
    for number, (roster, reports) in enumerate(rosters.items()):
        middle = 0.5 if len(rosters) == 1 else (0.27, 0.73)[number]
        for report in reports:
            period = label(report.scenario)
            colour = GREY if number else colour_of(plan, report.scenario)
            distances = report.distances
            quartiles = np.percentile(list(distances.values()), [0, 25, 75, 100]) / minutes
            strips.append((period, middle, colour, brief(report.measures.spread), *quartiles))
            marks += [
                (
                    period,
                    middle + 0.26 * (rank * _GOLDEN_RATIO % 1 - 0.5),
                    colour,
                    rival_shape if number else "circle",
                    roster,
                    driver,
                    distances[driver] / minutes,
                    ("+" if distances[driver] >= 0.5 else "") + brief(distances[driver]),
                )
                for rank, driver in enumerate(_marked_drivers(distances))
            ]
    shared = ["period", "offset", "colour"]
    height = max(height, 45 + 36 * len({strip[0] for strip in strips}))
    return with_data(
        _layout(1.04 * reach / minutes, unit, height, len(plan.crew) > MOST_MARKS),
        strips=pd.DataFrame(strips, columns=[*shared, "spread", "least", "low", "high", "most"]),
        marks=pd.DataFrame(
            marks, columns=[*shared, "shape", "roster", "driver", "distance", "text"]
        ),
    )


@lru_cache(64)
def _layout(limit: float, unit: str, height: int, has_quartiles: bool) -> Spec:

    def x(field: str) -> alt.X:
        return alt.X(
            f"{field}:Q",
            title=f"{unit.capitalize()} above or below the fair share",
            scale=alt.Scale(domain=[-limit, limit], nice=False),
            axis=alt.Axis(grid=True, tickCount=8),
        )

    place = {
        "y": alt.Y(
            "period:N",
            sort=None,
            title=None,
            scale=alt.Scale(paddingInner=0.08, paddingOuter=0),
            axis=alt.Axis(grid=True, tickBand="extent", labelLimit=90),
        ),
        "yOffset": alt.YOffset("offset:Q", scale=alt.Scale(domain=[1, 0])),
    }
    coloured = {**place, "color": alt.Color("colour:N", scale=None)}

    def band(start: str, end: str, width: int, opacity: float) -> Chart:
        return alt.Chart(
            alt.NamedData("strips"),
            mark=alt.MarkDef("rule", strokeWidth=width, opacity=opacity),
            encoding=alt.FacetedEncoding(x=x(start), x2=alt.X2(end), **coloured),
        )

    layers = [band("least", "most", 1, 0.6)]
    if has_quartiles:
        layers.append(band("low", "high", 12, 0.6))
    spreads = alt.Chart(
        alt.NamedData("strips"),
        mark=alt.MarkDef("text", align="left", x="width", dx=8, color=TEXT, fontSize=12),
        encoding=alt.FacetedEncoding(text=alt.Text("spread:N"), **place),
    )
    drivers = alt.Chart(
        alt.NamedData("marks"),
        # Altair's own name would change with the data, and the browser would then redraw the chart.
        name="drivers",
        mark=alt.MarkDef("point", filled=True, size=42, opacity=0.8, cursor="pointer"),
        encoding=alt.FacetedEncoding(
            x=x("distance"),
            shape=alt.Shape("shape:N", scale=None),
            tooltip=[
                alt.Tooltip("driver:N", title="Driver"),
                alt.Tooltip("text:N", title="From the fair share"),
                alt.Tooltip("roster:N", title="Roster"),
            ],
            **coloured,
        ),
        params=[alt.selection_point("driver", fields=["driver"], toggle=False).param],
    )
    return spec_with_named_data(sized(layered(*layers, spreads, drivers), height))


def _marked_drivers(distances: Mapping[str, float]) -> list[str]:
    """The drivers who get a mark, by rising distance, so that neighbours can be set apart."""
    ordered = sorted(distances, key=distances.__getitem__)
    return ordered if len(ordered) <= MOST_MARKS else ordered[:FARTHEST] + ordered[-FARTHEST:]
