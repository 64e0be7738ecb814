"""Running the search's kernel by itself, as one team."""

import numpy as np

from roster_core.solving.search.jit.caching import compiled_kernel
from roster_core.solving.search.terms import Controls

# The share of each move but the random exchange, which makes the rest.
SHARES = {"assignment": 0.01, "best_exchange": 0.1}


def run_moves(problem, state, controls, moves, make_kernel=compiled_kernel):
    controls = controls._replace(members=len(state.lines)).typed()
    return make_kernel(problem, state)(controls, moves)


def hot(temperature=300, **controls):
    """Controls under which rules are broken and mended all the time, by every move."""
    usual = {"breach": 1, "comfort_reach": np.inf, "evenness": 1e-6, "most_pieces": 12, **SHARES}
    return Controls(temperature, **usual | controls)
