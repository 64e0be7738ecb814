"""The API's `tradeoff`: the best roster for every λ, with EVPI and VSS."""

from dataclasses import dataclass

from roster_core.analysis.comparing import compare
from roster_core.analysis.comparison import Comparison
from roster_core.analysis.curve import Segment
from roster_core.analysis.worth import evpi, vss
from roster_core.domain.plan.plan import Plan
from roster_core.solving.options import DEFAULT_SECONDS, Budget, Options, Watcher
from roster_core.solving.solve import scenarios_of


@dataclass(frozen=True)
class Tradeoff:
    """The trade-off curve as segments in rising λ, and the value of planning for scenarios.

    `evpi` is the expected value of perfect information, and `vss` the value of the stochastic
    solution. Both are taken at λ = NEVER, and are None if a roster that they need is missing or
    unsound. `exact` says that every figure is proved.
    """

    segments: tuple[Segment, ...]
    evpi: float | None
    vss: float | None
    exact: bool


def tradeoff(
    plan: Plan, *, seconds: float = DEFAULT_SECONDS, seed: int = 0, watcher: Watcher | None = None
) -> Tradeoff:
    """Find the best roster for every λ, and work out EVPI and VSS, within `seconds` in all."""
    options = Options(model="stochastic", seconds=seconds, seed=seed)
    scenarios_of(plan, options)
    found = compare(Comparison(plan), Budget.of(options, watcher))
    assert found.curve
    return Tradeoff(
        found.curve.segments, evpi(found), vss(found), found.curve.exact and found.exact
    )
