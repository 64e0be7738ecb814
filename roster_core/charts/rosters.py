"""Charts of one roster: its changeovers, one driver's days, and the running balance."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from roster_core.charts.style import (
    ACCENT,
    CHOSEN,
    PARTS_OF_DAY,
    TEXT,
    Chart,
    Spec,
    colour_of,
    label,
    layered,
    sized,
    spec_with_named_data,
    time_unit,
    tooltips,
    with_data,
    zero_line,
)
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.formatting import clock, short_date
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.evaluation import PeriodReport


def changeovers(
    plan: Plan,
    reports: Sequence[PeriodReport],
    evenest: Sequence[PeriodReport],
    evenest_label: str,
    most: int = 0,
    height: int = 195,
) -> Spec:
    """Plot a solid bar of changeovers for each scenario in `reports`.

    Under it, a pale bar marked `evenest_label` shows how many the most even roster would take. The
    axis reaches at least to `most`.
    """
    rows = [
        (
            label(report.scenario),
            is_pale,
            report.changeovers,
            f"{report.changeovers:,} {evenest_label}" if is_pale else f"{report.changeovers:,}",
            colour_of(plan, report.scenario),
        )
        for is_pale, group in enumerate([reports, evenest])
        for report in group
    ]
    frame = pd.DataFrame(rows, columns=["period", "pale", "changeovers", "text", "colour"])
    top = 1.75 * max(most, 2, frame["changeovers"].max())
    return with_data(_changeovers_layout(top, max(height, 50 + 34 * len(reports))), bars=frame)


@lru_cache(64)
def _changeovers_layout(top: float, height: int) -> Spec:
    place = {
        "x": alt.X(
            "changeovers:Q",
            title="Changeovers",
            scale=alt.Scale(domain=[0, top], nice=False),
            axis=alt.Axis(tickMinStep=1, format=",d", tickCount=4),
        ),
        "y": alt.Y("period:N", sort=None, title=None, axis=alt.Axis(labelLimit=90)),
        "yOffset": alt.YOffset("pale:O", scale=alt.Scale(paddingInner=0.12)),
    }
    bars = alt.Chart(
        mark=alt.MarkDef("bar", cornerRadiusEnd=3),
        encoding=alt.FacetedEncoding(
            color=alt.Color("colour:N", scale=None),
            opacity=alt.Opacity(
                "pale:O", scale=alt.Scale(domain=[0, 1], range=[1, 0.3]), legend=None
            ),
            **place,
        ),
    )
    numbers = alt.Chart(
        mark=alt.MarkDef("text", align="left", dx=5, color=TEXT, fontSize=12),
        encoding=alt.FacetedEncoding(text=alt.Text("text:N"), **place),
    )
    chart = layered(bars, numbers)
    chart.data = alt.NamedData("bars")
    return spec_with_named_data(sized(chart, height))


def timeline(plan: Plan, report: PeriodReport, driver: str) -> Chart:
    """One driver's cycle, a day to a row, with each duty at its clock times."""
    period, rows = period_of(plan, report.scenario), []
    for day, name in enumerate(report.roster.lines[driver]):
        when = short_date(period.date_of(day))
        duty = period.duties[day].get(name or "")
        if duty:
            start, end = duty.start or 0, duty.end or duty.minutes
            times = (
                f"{clock(duty.start)}–{clock(duty.end)}"
                if duty.start is not None
                else f"{duty.minutes} min"
            )
            rows.append((when, start / 60, end / 60, duty.part_of_day, f"{duty.name}  {times}"))
        else:
            rows.append((when, 0, 0, "untimed", period.absence((driver, day)) or "rest"))
    frame = pd.DataFrame(rows, columns=["day", "start", "end", "part", "duty"])
    scale = alt.Scale(domain=[0, max(24, frame["end"].max()) + 9], nice=False)
    base = alt.Chart(frame).encode(
        y=alt.Y("day:N", sort=None, title=None, axis=alt.Axis(labelOverlap=False))
    )
    bars = base.mark_bar().encode(
        x=alt.X("start:Q", title="Hour", scale=scale, axis=alt.Axis(values=list(range(0, 31, 3)))),
        x2="end:Q",
        color=alt.Color(
            "part:N",
            legend=None,
            scale=alt.Scale(domain=[*PARTS_OF_DAY], range=[*PARTS_OF_DAY.values()]),
        ),
        tooltip=tooltips("day:N", "duty:N"),
    )
    names = base.mark_text(align="left", dx=4, color=TEXT).encode(x="end:Q", text="duty:N")
    return sized(layered(bars, names), 60 + 20 * len(rows))


def _running_distances(
    plan: Plan, reports: Sequence[PeriodReport]
) -> tuple[list[date], NDArray[np.float64]]:
    """The dates, and by date and driver the distance from the fair share so far."""
    crew, dates, minutes_by_day = plan.crew, list[date](), list[list[int]]()
    for report in reports:
        period = period_of(plan, report.scenario)
        cycle = [
            [
                period.credited.get((name, day), 0)
                + (duty.minutes if (duty := duties.get(line[day] or "")) else 0)
                for name, line in report.roster.lines.items()
            ]
            for day, duties in enumerate(period.duties)
        ]
        # A scenario on the same dates takes the place of the planned times.
        dates[period.first_day :] = period.dates
        minutes_by_day[period.first_day :] = cycle * period.repeats
    employed = [[entry.days_employed(dates[0], when) for entry in crew] for when in dates]
    shares = np.array([*plan.shares.values()]) * employed
    totals = np.cumsum(minutes_by_day, axis=0) + np.array([entry.carried_minutes for entry in crew])
    totals *= shares > 0
    fair = totals.sum(axis=1, keepdims=True) * shares / shares.sum(axis=1, keepdims=True).clip(1e-9)
    return dates, totals - fair


def running_distance(plan: Plan, reports: Sequence[PeriodReport]) -> Chart:
    """Plot how the distance from the fair share builds up from day to day.

    Two bands hold all the drivers and their middle half. The drivers who stray farthest above and
    below their share are drawn as named lines.
    """
    dates, distances = _running_distances(plan, reports)
    unit, minutes = time_unit(np.abs(distances).max())
    distances = (distances / minutes).round(2)
    days = [when.isoformat() for when in dates]
    bands = {"All drivers": [0, 100], "The middle half": [25, 75]}
    band_rows = [
        (day, name, low, high)
        for name, percentiles in bands.items()
        for day, low, high in zip(days, *np.percentile(distances, percentiles, axis=1), strict=True)
    ]
    farthest = {
        "Farthest above": int(distances.max(axis=0).argmax()),
        "Farthest below": int(distances.min(axis=0).argmin()),
    }
    line_rows = [
        (day, f"{side}: {plan.crew[index].driver}", distance)
        for side, index in farthest.items()
        for day, distance in zip(days, distances[:, index], strict=True)
    ]
    x = alt.X("date:T", title=None, scale=alt.Scale(type="utc"), axis=alt.Axis(format="%-d %b"))
    title = f"{unit.capitalize()} above or below the fair share"
    key = alt.Legend(orient="top", title=None, direction="vertical", labelLimit=220)
    areas = (
        alt.Chart(pd.DataFrame(band_rows, columns=["date", "band", "low", "high"]))
        .mark_area()
        .encode(
            x=x,
            y=alt.Y("low:Q", title=title),
            y2="high:Q",
            fill=alt.Fill(
                "band:N", scale=alt.Scale(range=[f"{ACCENT}30", f"{ACCENT}80"]), legend=key
            ),
        )
    )
    lines = (
        alt.Chart(pd.DataFrame(line_rows, columns=["date", "driver", "distance"]))
        .mark_line(stroke=CHOSEN)
        .encode(
            x=x,
            y=alt.Y("distance:Q", title=title),
            strokeDash=alt.StrokeDash("driver:N", legend=key),
            tooltip=tooltips("driver:N", "distance:Q"),
        )
    )
    return sized(layered(areas, lines, zero_line("y")), 340)
