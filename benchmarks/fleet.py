"""Each depot of New York's fleet as a month with leave, and then all as one, beside a release."""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from benchmarks.common import FLEET_DRIVERS, SEEDS, as_a_month, depot, headings, row, span
from benchmarks.versions import RELEASE, Figures, both_versions
from roster_core import Plan


def _weekly_duties(plan: Plan) -> int:
    return sum(len(duty.days) for duty in plan.duties if not duty.scenario)


def depots_of(fleet: Plan) -> Iterator[tuple[str, Plan]]:
    """A duty's name begins with its depot's. Each gets its share of the fleet's drivers."""
    for name in sorted({duty.duty[:2] for duty in fleet.duties}):
        plan = replace(fleet, duties=tuple(d for d in fleet.duties if d.duty.startswith(name)))
        drivers = math.ceil(FLEET_DRIVERS * _weekly_duties(plan) / _weekly_duties(fleet))
        yield name, as_a_month(plan, drivers)


def _medians(runs: list[Figures]) -> Figures:
    return Figures(*map(median, zip(*runs, strict=True)))


def _show(
    name: str, plan: Plan, released: list[Figures], current: list[Figures], met: bool
) -> None:
    before, now = _medians(released), _medians(current)
    row(
        name,
        f"{len(plan.crew):,}",
        *(span(run.spread for run in runs) for runs in (released, current)),
        f"{before.same_duty:.1%}",
        f"{now.same_duty:.1%}",
        f"{before.days_off_together:.1%}",
        f"{now.days_off_together:.1%}",
        f"{now.objective / before.objective - 1:+.1%}",
        met=met,
    )


def run() -> None:
    pairs = (
        (f"{figure}, {RELEASE}", "Now") for figure in ("Spread", "Same duty", "Days off together")
    )
    headings("Depot", "Drivers", *(heading for pair in pairs for heading in pair), "Objective")
    fleet = depot("new-york-fleet")
    with both_versions() as solve_both:
        for name, plan in depots_of(fleet):
            released, current = solve_both(plan, 20, SEEDS)
            before, now = _medians(released), _medians(current)
            met = now.spread <= 60 and now.same_duty >= before.same_duty
            met &= now.days_off_together >= min(0.9, before.days_off_together + 0.03)
            _show(name, plan, released, current, met)
        plan = as_a_month(fleet, FLEET_DRIVERS)
        released, current = solve_both(plan, 30, SEEDS)
        before, now = _medians(released), _medians(current)
        met = now.spread <= before.spread and now.same_duty >= before.same_duty
        met &= now.objective <= before.objective and now.seconds <= 30
        _show("All", plan, released, current, met)
