"""A dated month with leave, planned against three scenarios with default settings."""

from benchmarks.common import depot, headings, row, solves, span, spreads
from roster_core import Plan, Result, example_plan


def months() -> list[tuple[str, Plan, int, float]]:
    """Each plan, with its seconds and the least share of days on the same duty."""
    return [
        ("The example depot", example_plan("depot"), 10, 0.70),
        ("dublin-january", depot("dublin-january"), 10, 0.75),
        ("new-york-january", depot("new-york-january"), 20, 0.75),
    ]


def is_good(result: Result, same_duty: float) -> bool:
    comfort = result.periods[0].comfort
    return (
        spreads([result])[0] <= 60
        and (comfort.same_duty or 0) >= same_duty
        and (comfort.start_move_minutes or 0) <= 15
        and (comfort.days_off_together or 0) >= 0.9
        and not result.evaluation.expected_changeovers
    )


def run() -> None:
    figures = ("Widest spread", "Same duty", "Start moves", "Days off together")
    headings("Stochastic at never", "Drivers", "Seconds", *figures)
    for name, plan, seconds, same_duty in months():
        results, took, good = solves(plan, seconds, "stochastic")
        each = [result.periods[0].comfort for result in results]
        row(
            name,
            len(plan.crew),
            took,
            span(spreads(results)),
            span((c.same_duty or 0 for c in each), ".0%"),
            span((c.start_move_minutes or 0 for c in each), ".1f"),
            span((c.days_off_together or 0 for c in each), ".0%"),
            met=good and all(is_good(result, same_duty) for result in results),
        )
