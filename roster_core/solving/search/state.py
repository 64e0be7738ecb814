"""Setting up the kernel's state from a problem and some lines."""

from typing import Any

import numpy as np

from roster_core.solving.model import line_costs
from roster_core.solving.model.arrays import MINUTES, OFF, Arrays, Floats, Ints
from roster_core.solving.model.problem import Problem
from roster_core.solving.search.lookups import lookups
from roster_core.solving.search.params import PENALTIES, PROPOSALS
from roster_core.solving.search.terms import CUTS, LOW, MARGIN, PIECE, ROW, UNTIMED, WORKED, State


def new_state(problem: Problem, lines: Ints, generator: np.random.Generator) -> State:
    arrays, lines = problem.arrays, np.array(lines, np.int32, order="C")
    totals = totals_of(problem, lines)
    return State(
        lines=lines,
        urgency=np.append(arrays.share.any(axis=1), np.zeros(len(lines) - arrays.drivers)),
        **totals,
        **lookups(arrays),
        **_scratch_space(arrays, len(lines), generator),
    )


def for_a_team(arrays: Arrays, state: State, generator: np.random.Generator) -> State:
    """The same lines and totals, with a tally, scratch space and random numbers of its own."""
    scratch = _scratch_space(arrays, len(state.lines), generator)
    return state._replace(tally=_padded(state.tally), **scratch)


def totals_of(problem: Problem, lines: Ints) -> dict[str, Any]:
    """Every field of `State` that the kernel keeps up to date, worked out from the lines alone."""
    arrays = problem.arrays
    layers, everyone = range(arrays.layers), np.arange(arrays.drivers)
    driven, left_open = lines[: arrays.drivers], lines[arrays.drivers :, problem.open_cells]

    distance = np.zeros((len(lines), arrays.layers))
    distance[everyone] = np.transpose(
        [line_costs.distance(arrays, everyone, driven, n) for n in layers]
    )
    distance[everyone] = centred(arrays, distance)

    missed = line_costs.shortfalls(arrays, everyone, driven, range(len(arrays.checks)))
    breach = np.zeros(len(lines), np.int64)
    breach[everyone] = (missed + PENALTIES.failed_check * (missed > 0)).sum(axis=0)

    open_standby = np.count_nonzero(arrays.standby[arrays.base[problem.open_cells] + left_open])
    changeovers = [line_costs.changeovers(arrays, driven, n).sum() for n in layers[1:]]
    discomfort = [line_costs.discomfort(arrays, everyone, driven, n).sum() for n in layers]
    tally = [
        breach.sum(),
        np.count_nonzero(left_open) - open_standby,
        open_standby,
        problem.called_in(lines),
        arrays.weight[1:] @ changeovers,
        arrays.weight @ discomfort,
    ]
    counts = {
        count.__name__: np.stack([count(arrays, lines, n) for n in layers], 1, dtype=np.int64)
        for count in (line_costs.weekend_days, line_costs.type_counts, line_costs.week_minutes)
    }
    return {
        "traits": _traits(arrays, lines),
        "distance": distance,
        "breach": breach,
        "tally": np.array(tally, float),
        **counts,
    }


def centred(arrays: Arrays, distance: Floats) -> Floats:
    """The true distances: work that is uncovered, or a spare's, lowers every fair share."""
    shared = distance[: arrays.drivers] * (arrays.share > 0)
    return np.asarray(shared - shared.sum(axis=0) * arrays.share)


def _traits(arrays: Arrays, lines: Ints) -> Floats:
    live = arrays.layers * arrays.days
    duties = arrays.base[:live] + lines[:, :live]
    timed = arrays.timed[duties] > 0
    rows = (
        ((arrays.name[duties] + 1) * (lines[:, :live] != OFF), -1),
        (np.where(timed, arrays.start[duties], UNTIMED), UNTIMED),
        (np.where(timed, arrays.end[duties], -UNTIMED), -UNTIMED),
    )
    width = MARGIN + arrays.days + CUTS + 1
    traits = np.zeros((len(lines), arrays.layers, WORKED + 1, width), np.float32)
    for trait, (values, padding) in enumerate(rows):
        traits[:, :, trait] = padding
        traits[:, :, trait, MARGIN : MARGIN + arrays.days] = values.reshape(*traits.shape[:2], -1)
    minutes = arrays.amounts[MINUTES, duties].reshape(*traits.shape[:2], -1)
    traits[:, :, WORKED, MARGIN + 1 : MARGIN + 1 + arrays.days] = minutes.cumsum(axis=2)
    return traits


def _scratch_space(arrays: Arrays, lines: int, generator: np.random.Generator) -> dict[str, Any]:
    live, pieces = arrays.layers * arrays.days, PROPOSALS.most_pieces
    parts = {
        "members": np.arange(lines),
        "focus": np.zeros(lines, np.int64),
        "holder": np.zeros((live, arrays.slots[:live].max()), np.int32),
        "random": generator.integers(1, 2**63, 1, np.uint64),
        "block": np.zeros(arrays.days, np.int64),
        "chain": np.zeros(lines + 1, np.int64),
        "cycle_ends": np.zeros(lines, np.int64),
        "change": np.zeros(6),
        "block_minutes": np.zeros((lines + 1, arrays.layers)),
        "in_block": np.zeros(arrays.days + 2, np.int64),
        "edges": np.zeros(arrays.days + 1, np.int64),
        "touched": np.zeros(lines + 1, np.int64),
        "breach_change": np.zeros(lines, np.int64),
        "seen": np.zeros(len(arrays.checks) + 1, np.int64),
        "cut_costs": np.zeros(CUTS, np.float32),
        "pieces": np.zeros(pieces + 1, PIECE),
        "gains": np.zeros((arrays.layers, pieces), np.float32),
        "low_gains": np.zeros((arrays.layers, ROW), np.float32),
        "low_costs": np.zeros((2, ROW), np.float32),
        "row": np.zeros(ROW, np.float32),
        "high_sets": np.zeros((2 ** (pieces - LOW), arrays.layers + 1), np.float32),
    }
    return {name: _padded(part) for name, part in parts.items()}


def _padded(values: Any) -> Any:
    """A copy with 128 bytes on each side, since cores that write near each other are slowed."""
    space = 128 // values.itemsize
    padded = np.zeros(values.size + 2 * space, values.dtype)
    padded[space:-space] = values.ravel()
    return padded[space:-space].reshape(values.shape)
