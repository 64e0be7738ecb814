"""The search with each comfort term at `high`, and at both ends of `favour`, beside a release."""

from statistics import mean, median
from typing import Any

from benchmarks.common import SEEDS, depot, headings, row, span
from benchmarks.versions import RELEASE, both_versions
from roster_core.domain.plan.settings import COMFORT_TERMS

# The case with targets of its own gets longer than the others.
SECONDS, SECONDS_FOR_DAYS_OFF = 3, 10
SETTINGS: dict[str, dict[str, Any]] = {
    **{f"`{term.setting}` high": {"levels": {term.setting: "high"}} for term in COMFORT_TERMS},
    **{f"`{end}`": {"favour": end} for end in ("most_even", "most_regular")},
}


def run() -> None:
    figures = ("Spread", "Same duty", "Days off together")
    headings("Plan", "Setting", f"Objective, {RELEASE}", "Now", "Change", *figures)
    changes = []
    with both_versions() as solve_both:
        for name in ("dublin-january", "new-york-january"):
            for label, settings in SETTINGS.items():
                has_targets = name == "dublin-january" and "days_off_together" in label
                seconds = SECONDS_FOR_DAYS_OFF if has_targets else SECONDS
                released, current = solve_both(depot(name, **settings), seconds, SEEDS)
                before, now = (median(r.objective for r in runs) for runs in (released, current))
                changes.append(now / before - 1)
                met = changes[-1] <= 0.03
                if has_targets:
                    met &= all(
                        r.same_duty >= 0.7 and r.days_off_together >= 0.98 and r.spread <= 60
                        for r in current
                    )
                row(
                    name,
                    label,
                    f"{before:,.0f}",
                    f"{now:,.0f}",
                    f"{changes[-1]:+.1%}",
                    span(r.spread for r in current),
                    span((r.same_duty for r in current), ".0%"),
                    span((r.days_off_together for r in current), ".1%"),
                    met=met,
                )
    row("Both", "Mean", "", "", f"{mean(changes):+.1%}", "", "", "", met=mean(changes) <= -0.1)
