"""The trade-off curve of real depots, with EVPI and VSS, in 30 seconds."""

from itertools import pairwise

from benchmarks.common import SEEDS, depot, headings, row, sound, span, timed
from roster_core import tradeoff


def run() -> None:
    headings(
        "Plan", "Segments", "Seconds", "Spread at never", "Spread at λ = 0", "Changeovers at λ = 0"
    )
    for name in ("dublin-january", "new-york-january", "dublin-medium", "new-york-depot"):
        runs = [timed(tradeoff, depot(name), seconds=30, seed=seed) for seed in SEEDS]
        curves = [found.segments for found, _ in runs]
        good = all(len(curve) >= 5 for curve in curves) and all(took <= 30 for _, took in runs)
        good &= all(sound(segment.result) for curve in curves for segment in curve)
        good &= all(
            a.expected_changeovers > b.expected_changeovers and a.unevenness < b.unevenness
            for curve in curves
            for a, b in pairwise(curve)
        )
        good &= all(found.evpi is not None and found.evpi >= 0 for found, _ in runs)
        ends = (span((curve[end].spread for curve in curves), ".1f") for end in (-1, 0))
        changeovers = span(curve[0].expected_changeovers for curve in curves)
        row(
            name,
            span(map(len, curves)),
            span((t for _, t in runs), ".1f"),
            *ends,
            changeovers,
            met=good,
        )
