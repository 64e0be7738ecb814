"""Costing every set of the best exchange's pieces. A set is a mask of pieces.

The sets of the first `LOW` pieces lie side by side in a *row*. Each set of the other pieces, a
*high set*, is added to the whole row at once, in a few vector instructions. Listing the sums of two
halves apart is Horowitz and Sahni's idea (1974).
"""

import numpy as np

from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.terms import LOW, ROW, State

# By piece and place in a row, 1 if that set holds the piece.
HOLDS = (np.arange(ROW) >> np.arange(LOW)[:, None] & 1).astype(np.float32)


@compiled
def add_up(state: State, count: int) -> None:
    """Add up the gains and costs of the sets in a row, and of each high set.

    `low_costs` has a second row, for the high sets whose first piece adjoins the last low one.
    A row of `high_sets` has the gain in each layer, and then the cost.
    """
    pieces, gains, high, layers = state.pieces, state.gains, state.high_sets, len(state.gains)
    low_gains, low_costs = state.low_gains, state.low_costs
    # A piece that does not exist is too dear to take.
    for number in range(count, LOW + 1):
        pieces[number]["cost"], pieces[number]["saving"] = 1e30, 0
    for layer in range(layers):
        for place in range(ROW):
            gain = np.float32(0)
            for number in range(LOW):
                gain += HOLDS[number, place] * gains[layer, number]
            low_gains[layer, place] = gain
    for place in range(ROW):
        cost = HOLDS[0, place] * pieces[0]["cost"]
        for number in range(1, LOW):
            saving = HOLDS[number - 1, place] * pieces[number]["saving"]
            cost += HOLDS[number, place] * (pieces[number]["cost"] - saving)
        low_costs[0, place] = cost
        low_costs[1, place] = cost - HOLDS[LOW - 1, place] * pieces[LOW]["saving"]
    for number in range(LOW, count):
        known = max(0, 1 << (number - LOW))
        for smaller in range(known):
            for layer in range(layers):
                high[known + smaller, layer] = high[smaller, layer] + gains[layer, number]
            # The upper half of the smaller sets are those that hold the piece before.
            saving = pieces[number]["saving"] * (2 * smaller >= known)
            high[known + smaller, layers] = high[smaller, layers] + pieces[number]["cost"] - saving


@compiled
def cheaper_than(state: State, high_set: int, most: float) -> int:
    """The mask of the places in a high set's row that cost less than `most`."""
    row, low_gains, low_costs, high = state.row, state.low_gains, state.low_costs, state.high_sets
    limit, any_left, places = np.float32(most - high[high_set, len(low_gains)]), True, 0
    for layer in range(len(low_gains)):
        apart, any_left = high[high_set, layer], False
        for place in range(ROW):
            distance = apart + low_gains[layer, place]
            at_first, so_far = low_costs[high_set & 1, place], row[place]
            row[place] = (so_far if layer else at_first) + distance * distance
            any_left |= row[place] < limit
        # Further layers only add to the costs.
        if not any_left:
            break
    for place in range(ROW if any_left else 0):
        places |= int(row[place] < limit) << place
    return places


@compiled
def cost_of(state: State, high_set: int, place: int) -> float:
    """What a set costs that `cheaper_than` has just found."""
    return float(state.row[place] + state.high_sets[high_set, len(state.gains)])
