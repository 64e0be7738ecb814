"""The whole trade-off in one call."""

from dataclasses import dataclass

from roster_core.analysis.curve import Curve, Segment
from roster_core.analysis.pool import find_pool
from roster_core.analysis.worth import STOCHASTIC, Worth, find_candidates
from roster_core.domain.evaluation import NEVER
from roster_core.domain.plan import Plan
from roster_core.solving.options import DEFAULT_SECONDS, Budget, Options, Watcher


@dataclass(frozen=True)
class Tradeoff:
    """Segments in rising λ. EVPI and VSS are at "never", and None where they do not exist."""

    segments: tuple[Segment, ...]
    evpi: float | None
    vss: float | None
    exact: bool


def tradeoff(
    plan: Plan, *, seconds: float = DEFAULT_SECONDS, seed: int = 0, watcher: Watcher | None = None
) -> Tradeoff:
    """The best roster for every λ, and the value of information. `exact` means all is proved."""
    budget = Budget.of(Options(seconds=seconds, seed=seed), watcher)
    curve = Curve(find_pool(plan, budget.part(0.6)))
    never = curve.at(NEVER)
    if never.status == "incomplete":
        return Tradeoff(curve.segments, None, None, False)
    worth = Worth(find_candidates(never, budget.part(0.85)))
    if worth.beats(never):
        curve = Curve([*curve.pool, worth.candidates[STOCHASTIC]])
    return Tradeoff(curve.segments, worth.evpi, worth.vss, curve.exact and worth.exact)
