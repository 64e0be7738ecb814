"""How the search's weights and temperature move from the start of a round (0) to its end (1)."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from roster_core.domain.evaluation import NEVER
from roster_core.domain.settings import COMFORT_TERMS
from roster_core.solving.arrays import Arrays
from roster_core.solving.search.compiled import BREACH_BASE, Knobs

Schedule = Callable[[float], Knobs]

COLD = 0.05
# Warm enough for a driver to gain or lose a whole duty.
WHOLE_DUTY_HEAT = 2e5
# Dearer than any gain in evenness, and cheaper than an uncovered duty.
NEVER_PRICE = 1e9


def _glide(done: float, *points: Sequence[float]) -> float:
    """Geometric interpolation through (share of the round, value) points."""
    shares, values = zip(*points, strict=True)
    return math.exp(np.interp(done, shares, np.log(values)))


def mending(p: Arrays, apart: float, single: float, uncovered: float) -> Schedule:
    """Rules may be broken at a cost, which rises until they hold."""
    return lambda done: Knobs(
        temperature=_glide(done, (0, 30), (1, 8)),
        breach=_glide(done, (0, 1), (0.7, 1), (1, 10)),
        changeover=BREACH_BASE / 3 * (p.layers - 1),
        uncovered=uncovered,
        apart=apart,
        single=single,
        near=0.4,
    )


def without_changeovers(schedule: Schedule) -> Schedule:
    return lambda done: schedule(done)._replace(changeover=NEVER_PRICE)


def evening(p: Arrays, price: float, apart: float, heat: float) -> Schedule:
    """The true objective, cooled from `heat`. Rules stay kept."""
    comfortable = any(p.comfort)
    reach = 10 * _comfort_scale(p) if comfortable else 0.0
    start = [(0.0, max(COLD, heat))]
    if heat >= WHOLE_DUTY_HEAT:
        start.append((0.4, WHOLE_DUTY_HEAT / 20))

    def knobs(done: float) -> Knobs:
        temperature = _glide(done, *start, (0.9, 0.3), (1, COLD))
        return Knobs(
            temperature=temperature,
            evenness=1.0,
            comfort=float(comfortable),
            # Warmth alone must not make changeovers: they are hard to take back.
            changeover=NEVER_PRICE if price == NEVER else max(price, temperature),
            comfort_reach=reach if done < 0.9 or not comfortable else math.inf,
            apart=apart,
            # Scenarios that part early can no longer be improved together.
            single=0.7 if price != NEVER or temperature < 2 else 0.0,
            scan=0.2 if comfortable or p.layers > 1 else 0.05,
            scan_upcoming=0.0 if price == NEVER else 0.1,
        )

    return knobs


def loosening(p: Arrays, price: float) -> Schedule:
    """A step down in λ, so cold beside it that only changeovers that pay are made."""
    warm, price = evening(p, price, 0.7, 0.3), max(price, COLD)

    def knobs(done: float) -> Knobs:
        usual = warm(done)
        return usual._replace(temperature=min(usual.temperature, price / 30), changeover=price)

    return knobs


def comforting(p: Arrays, apart: float) -> Schedule:
    """Comfort first, while uneven totals cost little, since evenness would freeze it in place."""
    scale = _comfort_scale(p) * p.weight.sum()
    cold = evening(p, NEVER, apart, scale)

    temperatures = (0, 1.3), (0.4, 0.31), (0.8, 1), (1, 0.15)
    evenness = (0, 1.2e-6 * scale), (0.4, 4e-4 * scale), (0.8, 1 / p.layers), (0.97, 1)

    def knobs(done: float) -> Knobs:
        if done > 0.97:
            return cold(done)
        return cold(0)._replace(
            temperature=scale * _glide(done, *temperatures),
            evenness=_glide(done, *evenness),
            single=0.5 if done > 0.8 else 0.0,
            near=0.9,
            scan=0.1 if done > 0.6 else 0.0,
        )

    return knobs


def _comfort_scale(p: Arrays) -> float:
    """The typical level of the terms that are on: 1 where all are normal."""
    levels = [getattr(p.comfort, term.setting) / term.weight for term in COMFORT_TERMS]
    return float(np.exp(np.mean(np.log([level for level in levels if level] or [1]))))
