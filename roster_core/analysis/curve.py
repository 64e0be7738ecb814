"""The trade-off between even hours and changeovers, as the lower convex hull of some results.

A roster costs unevenness + λ × expected changeovers. λ is the `changeover_price`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from roster_core.domain.roster.evaluation import NEVER, Evaluation
from roster_core.domain.roster.result import Result
from roster_core.solving.engines import tolerance

# Two values of λ, or of unevenness, count as equal if they differ by less than this.
CLOSE = 1e-5


@dataclass(frozen=True)
class Segment:
    """`result` is the pool's best for every λ from `start` up to `end`, which may be NEVER."""

    start: float
    end: float
    result: Result
    proved: bool

    @property
    def unevenness(self) -> float:
        return self.result.evaluation.unevenness

    @cached_property
    def expected_changeovers(self) -> float:
        return self.result.evaluation.expected_changeovers

    @property
    def spread(self) -> float:
        """The scenarios' expected spread."""
        return sum(
            report.probability * report.measures.spread for report in self.result.periods[1:]
        )


class Curve:
    """The best roster of a pool for every λ.

    All values of λ are answered from the same pool, so changeovers never rise as λ does.
    """

    def __init__(self, pool: Sequence[Result]) -> None:
        self.pool = tuple(pool)
        self._proofs = [result for result in pool if result.status == "optimal"]
        hull = _hull([r for r in pool if r.status != "incomplete"] or pool[:1])
        prices = [0.0, *(crossing(a.evaluation, b.evaluation) for a, b in pairwise(hull)), NEVER]
        self.segments = tuple(
            Segment(start, end, result, self._proves(result, start) and self._proves(result, end))
            for result, (start, end) in zip(hull, pairwise(prices), strict=True)
        )

    @property
    def exact(self) -> bool:
        return all(segment.proved for segment in self.segments)

    @cached_property
    def offered(self) -> tuple[Segment, ...]:
        """The segments, less those whose spread is wider than that of one with fewer changeovers.

        The unevenness counts all the drivers and the spread only two, so the spread can rise where
        the unevenness falls. A manager who compares the spreads would never choose such a roster.
        """
        return tuple(
            segment
            for place, segment in enumerate(self.segments)
            if all(segment.spread <= fewer.spread + CLOSE for fewer in self.segments[place + 1 :])
        )

    def segment_at(self, changeover_price: float) -> Segment:
        """The segment that holds this λ. A tie goes to the one with fewer changeovers."""
        return next((s for s in self.segments if changeover_price < s.end), self.segments[-1])

    def at(self, changeover_price: float) -> Result:
        """The best result at this λ, with the status and lower bound that the pool proves."""
        segment = self.segment_at(changeover_price)
        result = replace(segment.result, price=changeover_price)
        if result.status == "incomplete":
            return result
        if segment.proved or self._proves(result, changeover_price):
            return replace(result, status="optimal", lower_bound=result.objective)
        # The optimum rises with λ, so a bound for a smaller λ also holds here. NEVER has another
        # objective, and shares no bounds with a finite λ.
        below = [
            r
            for r in self.pool
            if r.price == changeover_price or r.price < changeover_price < NEVER
        ]
        bound = max((r.lower_bound for r in below), default=0.0)
        return replace(result, status="feasible", lower_bound=min(bound, result.objective))

    def _proves(self, result: Result, changeover_price: float) -> bool:
        """Whether a proved solve at this λ shows that the result is optimal there.

        A result that is optimal at both ends of a segment is optimal between them, because the
        optimum is concave in λ.
        """
        objective = result.evaluation.objective(changeover_price)
        return any(
            (proof.price == changeover_price or abs(proof.price - changeover_price) < CLOSE)
            and objective <= proof.objective + 10 * tolerance(objective)
            for proof in self._proofs
        )


def crossing(looser: Evaluation, tighter: Evaluation) -> float:
    """The λ at which two rosters cost the same. `looser` has more changeovers than `tighter`."""
    saved = looser.expected_changeovers - tighter.expected_changeovers
    return round((tighter.unevenness - looser.unevenness) / saved, 6)


def _hull(pool: Sequence[Result]) -> list[Result]:
    """The results that are best for some λ, from most changeovers to fewest."""

    def coordinates(result: Result) -> tuple[float, float]:
        judged = result.evaluation
        return round(judged.expected_changeovers, 9), round(judged.unevenness, 6)

    def is_more_even(looser: Result, tighter: Result) -> bool:
        more, evener = coordinates(looser)
        fewer, unevener = coordinates(tighter)
        return more > fewer and evener < unevener - CLOSE

    def breakpoint_of(looser: Result, tighter: Result) -> float:
        return crossing(looser.evaluation, tighter.evaluation)

    hull: list[Result] = []
    for result in sorted(pool, key=coordinates):
        if hull and not is_more_even(result, hull[-1]):
            continue
        while (
            len(hull) > 1
            and breakpoint_of(result, hull[-1]) >= breakpoint_of(hull[-1], hull[-2]) - CLOSE
        ):
            hull.pop()
        hull.append(result)
    return hull[::-1]
