"""Solving a large pairing model through the few pairs that can matter.

Prices on the cover constraints give a lower bound, and for each pair the least that using it
would add. A pair that adds more than the gap to a known roster is in no better roster, so
CBC's optimum over the remaining pairs is the optimum over all.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from roster_core.solving.arrays import Bools, Floats, Ints
from roster_core.solving.exact.cbc import optimise
from roster_core.solving.exact.duals import Priced, price_pairs
from roster_core.solving.exact.pairing import PairingModel, Weekend

# Up to this many pairs, CBC takes the whole model.
SMALL = 400
# CBC first tries the pairs that add no more than this, and no more than so many.
FIRST_GAP, PAIRS_PER_DRIVER = 1.0, 4


class Pairings(NamedTuple):
    """With no `pairs`, `proved` means that none exist."""

    pairs: list[Ints] | None
    proved: bool
    bound: float


def best_pairings(
    weekend: Weekend, deadline: float, interim: Callable[[Pairings], None]
) -> Pairings:
    possible = np.isfinite(weekend.cost)
    start = [_assign(weekend, layer, weekend.cost[layer]) for layer in range(len(possible))]
    if any(pairs is None for pairs in start):
        return Pairings(None, True, 0.0)
    known = [pairs for pairs in start if pairs is not None]
    # Each layer by itself gives a first bound, and with one layer the optimum.
    bound = sum(
        float(cost[*pairs.T].sum()) for cost, pairs in zip(weekend.cost, known, strict=True)
    )
    interim(Pairings(known, False, bound))
    allowed, priced = possible, Priced(0.0, np.zeros_like(weekend.cost))
    if possible.sum() > SMALL:
        priced = price_pairs(weekend, (time.monotonic() + deadline) / 2)
        bound = max(bound, priced.bound)
        interim(Pairings(known, False, bound))
        likeliest = np.sort(priced.extra[possible])[
            : PAIRS_PER_DRIVER * weekend.drivers * len(known)
        ]
        allowed = _marked(weekend, known) | (priced.extra <= min(FIRST_GAP, likeliest[-1]))
    extra = priced.extra
    while True:
        built = PairingModel(weekend, allowed)
        found, proved = optimise(built.model, deadline)
        if not found:
            return Pairings(known, False, bound)
        known, value = built.chosen(), built.model.objective_value + weekend.constant
        missing = possible & ~allowed & (extra < value - priced.bound - 1e-7)
        if not (proved and missing.any()):
            return Pairings(known, proved, value if proved else bound)
        interim(Pairings(known, False, bound))
        # Widen by steps, since a better roster usually closes most of the gap.
        limit = np.sort(extra[missing])[: max(SMALL, allowed.sum())][-1]
        allowed = allowed | (missing & (extra <= limit))


def _assign(weekend: Weekend, layer: int, cost: Floats) -> Ints | None:
    first, second = (np.repeat(np.arange(day.shape[1]), day[layer]) for day in weekend.wanted)
    try:
        rows, columns = linear_sum_assignment(cost[np.ix_(first, second)])
    except ValueError:
        return None
    return np.stack([first[rows], second[columns]], axis=1)


def _marked(weekend: Weekend, pairings: list[Ints]) -> Bools:
    marked = np.zeros(weekend.cost.shape, bool)
    for layer, pairs in enumerate(pairings):
        marked[layer, *pairs.T] = True
    return marked
