"""What planning for the scenarios is worth, by a comparison's rosters: regret, EVPI and VSS."""

from collections.abc import Callable

from roster_core.analysis.comparison import Comparison
from roster_core.domain.roster.result import Result


def regret_of(comparison: Comparison, result: Result | None, scenario: str) -> float | None:
    """How much less even a roster is in a scenario than the one made for it."""
    return _excess(result, comparison.for_scenario(scenario), scenario)


def evpi(comparison: Comparison) -> float | None:
    """The expected value of perfect information: the stochastic roster's expected regret."""
    stochastic = comparison.candidates.get(("stochastic", ""))
    return _expectation(comparison, lambda scenario: regret_of(comparison, stochastic, scenario))


def vss(comparison: Comparison) -> float | None:
    """The value of the stochastic solution: how much more uneven the mean-times roster is."""
    mean = comparison.candidates.get(("mean", ""))
    stochastic = comparison.candidates.get(("stochastic", ""))
    return _expectation(comparison, lambda scenario: _excess(mean, stochastic, scenario))


def cost_in(result: Result | None, scenario: str) -> float | None:
    """The published period's unevenness plus a scenario's, or None if either is unsound."""
    reports = [r for r in result.periods if r.scenario in ("", scenario)] if result else []
    sound = len(reports) == 2 and all(report.sound for report in reports)
    return sum(report.unevenness for report in reports) if sound else None


def _excess(result: Result | None, over: Result | None, scenario: str) -> float | None:
    """How much more `result` costs than `over` in a scenario, or None if either has no cost."""
    cost, baseline = cost_in(result, scenario), cost_in(over, scenario)
    return None if cost is None or baseline is None else round(cost - baseline, 6) + 0.0


def _expectation(comparison: Comparison, value_in: Callable[[str], float | None]) -> float | None:
    """The expectation over the scenarios that may come, or None if one of them has no value."""
    total = 0.0
    for scenario, probability in comparison.plan.probabilities.items():
        if not probability:
            continue
        if (value := value_in(scenario)) is None:
            return None
        total += probability * value
    return round(total, 6) + 0.0
