"""How the controls move from the start of a round (a share of 0) to its end (1)."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from roster_core.domain.roster.evaluation import NEVER
from roster_core.solving.model.arrays import Arrays
from roster_core.solving.search import params
from roster_core.solving.search.temperatures import whole_duty_cost
from roster_core.solving.search.terms import Controls

Schedule = Callable[[float], Controls]

# At "never" a changeover is dearer than any gain in evenness, and cheaper than an open duty.
NEVER_PRICE = 1e9


def _glide(share: float, shares: Sequence[float], values: Sequence[float]) -> float:
    """Geometric interpolation between the values at these shares of the round."""
    return math.exp(np.interp(share, shares, np.log(values)))


def penalties(scenarios: int, open_duty: float, **fixed: Any) -> Schedule:
    """Rules may be broken at a cost, which rises until they hold. `fixed` sets other controls."""
    penalty = params.PENALTIES
    usual = Controls(
        changeover=penalty.changeover * scenarios,
        uncovered=open_duty,
        open_standby=min(penalty.open_standby, open_duty / 2),
        called_in=min(penalty.called_in, open_duty / 4),
        comfort_reach=math.inf,
    )._replace(**fixed)
    return lambda share: usual._replace(
        temperature=_glide(share, (0, 1), penalty.temperatures),
        breach=_glide(share, (0.7, 1), (1, 10)),
    )


def true_objective(unit: float, changeover_price: float, apart: float, heat: float) -> Schedule:
    """The objective itself, cooled from `heat`. `unit` is that of the comfort terms, or 0."""
    cooling, proposals, has_comfort = params.COOLING, params.PROPOSALS, unit > 0
    pieces = proposals.most_pieces_with_comfort if has_comfort else proposals.most_pieces

    def controls(share: float) -> Controls:
        temperature = _glide(share, (0, 1), (max(cooling.cold, heat), cooling.cold))
        # Warmth alone must not make changeovers: they are hard to take back.
        price = NEVER_PRICE if changeover_price == NEVER else max(changeover_price, temperature)
        return Controls(
            temperature=temperature,
            evenness=1.0,
            comfort=float(has_comfort),
            changeover=price,
            best_exchange=proposals.best_exchange,
            apart=apart,
            single=proposals.single,
            # At the very end every exchange is costed, so that a small plan misses no rare gain.
            comfort_reach=cooling.reach * unit if share < 0.9 or not has_comfort else math.inf,
            dearest_cut=cooling.reach * unit + temperature,
            most_pieces=pieces,
        )

    return controls


def comfort_first(arrays: Arrays, unit: float, apart: float, resumed: bool) -> Schedule:
    """Comfort sets while uneven totals cost little, since evenness would freeze it in place.

    Evenness begins so light that drivers gain and lose whole duties, and then rises.
    A `resumed` round starts from a comfortable roster, and so skips the first part.
    """
    cooling, proposals = params.COOLING, params.PROPOSALS
    shares = cooling.shares
    temperatures = np.array(cooling.temperatures) * unit / arrays.drivers**cooling.crowding
    light = temperatures[:2] / whole_duty_cost(arrays) * (1, cooling.evenness_rise)
    evenness = [*np.minimum(cooling.evenness, light), cooling.evenness, cooling.evenness]
    exact = true_objective(unit, NEVER, apart, heat=0)

    def controls(share: float) -> Controls:
        share += shares[1] * (1 - share) * resumed
        if share > 0.99:
            return exact(share)
        return exact(0)._replace(
            temperature=_glide(share, shares, temperatures.tolist()),
            evenness=_glide(share, shares, evenness),
            # Scenarios that part too soon can no longer be improved together.
            single=proposals.single * (share > shares[2]),
            assignment=proposals.assignment,
            best_exchange=proposals.best_exchange_for_comfort,
            dearest_cut=cooling.dearest_cut * unit,
        )

    return controls
