"""Aiming at the few drivers who set the spread, as in guided local search (Voudouris, 1997).

A driver on leave is credited the same in every scenario while colleagues' duties grow, so only a
few lines suit them, and the sum of squares would leave them behind. While a driver is an outlier,
their distance therefore counts ever more in the search. Rosters are still ranked by the objective.
"""

import numpy as np

from roster_core.solving.model.arrays import Floats
from roster_core.solving.search import params
from roster_core.solving.search.terms import State


def urge_outliers(state: State, distances: Floats, elapsed: float) -> None:
    """Adjust the urgencies for a share `elapsed` of the round."""
    urgency, rates = state.urgency[: len(distances)], params.OUTLIERS
    usual = np.sqrt((distances**2).mean(axis=0).max())
    excess = np.abs(distances).max(axis=1) / max(usual, 1e-9) - rates.far
    urged = urgency * np.exp(np.clip(excess, -rates.fall, 1) * rates.rise * elapsed)
    urgency[:] = np.clip(urged, urgency > 0, rates.most_urgent)
