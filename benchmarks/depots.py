"""Whole depots, with CP-SAT beside the deterministic ones."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta

from benchmarks.common import SEEDS, THREE_DEPOTS, depot, headings, row, sound, span, timed
from benchmarks.cp_sat import solve_with_cp_sat
from roster_core import Options, Plan, Result, evaluate, solve
from roster_core.domain.measures import Measures
from roster_core.domain.plan import Request

EU_DRIVERS = dict(zip(THREE_DEPOTS, (72, 184, 224), strict=True))


def solves(
    plan: Plan, seconds: float, model: str = "deterministic"
) -> tuple[list[Result], str, bool]:
    """The results over the seeds, their seconds, and whether all are sound and in time."""
    runs = [timed(solve, plan, Options(model=model, seconds=seconds, seed=seed)) for seed in SEEDS]
    good = all(sound(result) and took <= seconds * 1.02 for result, took in runs)
    return [result for result, _ in runs], span((took for _, took in runs), ".1f"), good


def spreads(results: Iterable[Result]) -> list[float]:
    return [max(report.measures.spread for report in result.periods) for result in results]


def peer(plan: Plan, objective: str) -> Measures | None:
    roster = solve_with_cp_sat(plan, objective, 60)
    if roster is None:
        return None
    (report,) = evaluate(plan, roster).periods
    assert report.sound
    return report.measures


def run() -> None:
    _deterministic()
    _one_week()
    _comfort()
    _stochastic()


def _deterministic() -> None:
    headings(
        "Four weeks", "Drivers", "Rules", "Spread", "Seconds", "Proved", "CP-SAT's spread in 60 s"
    )
    cases = [(name, depot(name), 10, 1) for name in ("dublin-small", *THREE_DEPOTS)]
    cases += [("new-york-fleet", depot("new-york-fleet"), 30, 1)]
    cases += [(name, depot(name, rules="eu", drivers=n), 30, 5) for name, n in EU_DRIVERS.items()]
    for name, plan, seconds, target in cases:
        results, took, good = solves(plan, seconds)
        rival, worst = "not run", max(spreads(results))
        if seconds == 10:
            measures = peer(plan, "spread")
            rival = f"{measures.spread:,.0f}" if measures else "no roster"
            good &= not measures or worst <= measures.spread
        proved = f"{sum(result.status == 'optimal' for result in results)} of {len(results)}"
        cells = (
            f"{len(plan.crew):,}",
            plan.settings.rules,
            span(spreads(results)),
            took,
            proved,
            rival,
        )
        row(name, *cells, met=good and worst <= target)


def _one_week() -> None:
    headings(
        "One week",
        "Unevenness",
        "Above the bound",
        "Spread",
        "Seconds",
        "CP-SAT's unevenness and spread in 60 s",
    )
    for name in ("dublin-small", "dublin-medium", "dublin-large"):
        plan = depot(name, weeks=1)
        (results, took, good), rival = solves(plan, 10), peer(plan, "squares")
        objectives = [result.objective for result in results]
        gap = span((result.objective / result.lower_bound - 1 for result in results), ".2%")
        theirs = f"{rival.sum_of_squares:,.0f}; {rival.spread:,.0f}" if rival else "no roster"
        good &= not rival or max(objectives) <= rival.sum_of_squares + 1e-6
        row(name, span(objectives), gap, span(spreads(results)), took, theirs, met=good)


def _comfort() -> None:
    headings(
        "Comfort on",
        "Seconds",
        "Spread",
        "Same duty",
        "Start moves, minutes",
        "Days off together",
        "Weekend days differ by",
    )
    for seconds, widest, same_duty in ((10, 30, 0.6), (30, 15, 0.75)):
        for name in THREE_DEPOTS:
            results, _, good = solves(depot(name, comfort=True), seconds)
            each = [result.periods[0].comfort for result in results]
            same, moves = (
                [c.same_duty or 0 for c in each],
                [c.start_move_minutes or 0 for c in each],
            )
            together, weekends = (
                [c.days_off_together or 0 for c in each],
                [c.weekend_days_range for c in each],
            )
            good &= max(spreads(results)) <= widest and min(same) >= same_duty
            good &= max(moves) <= 20 and min(together) >= 0.8 and max(weekends) <= 2
            cells = (span(same, ".0%"), span(moves), span(together, ".0%"), span(weekends))
            row(name, seconds, span(spreads(results)), *cells, met=good)


def _stochastic() -> None:
    headings("Stochastic at never", "Seconds", "Widest spread of any period", "Changeovers")
    for seconds, widest in ((10, 25), (30, 15)):
        for name in THREE_DEPOTS:
            results, _, good = solves(depot(name), seconds, "stochastic")
            changes = [result.evaluation.expected_changeovers for result in results]
            good &= max(spreads(results)) <= widest and not any(changes)
            row(name, seconds, span(spreads(results)), span(changes), met=good)
    headings(
        "Two weeks' leave, at never",
        "The driver's distance from the fair share, now",
        "Later",
        "Widest spread",
    )
    plan = depot("dublin-medium")
    first = plan.settings.start + timedelta(7)
    leave = Request("Driver 1", first, "leave", first + timedelta(13))
    results, _, good = solves(replace(plan, requests=(leave,)), 10, "stochastic")
    distances = [
        [abs(p.totals["Driver 1"] - p.fair_shares["Driver 1"]) for p in r.periods] for r in results
    ]
    now, later = [each[0] for each in distances], [max(each[1:]) for each in distances]
    good &= max(now + later) < 225 and not any(r.evaluation.expected_changeovers for r in results)
    row("dublin-medium", span(now), span(later), span(spreads(results)), met=good)
