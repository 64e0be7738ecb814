"""A first roster that honours requests, and a last resort that keeps the rules."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from roster_core.solving.model import costs, line_costs
from roster_core.solving.model.arrays import FREE, KIND, OFF, PATTERN, Floats, Ints
from roster_core.solving.model.problem import Problem
from roster_core.solving.search.dealing import deal_day
from roster_core.solving.search.params import FIRST_ROSTER


def first_lines(
    problem: Problem, generator: np.random.Generator, given: Ints | None = None
) -> Ints:
    """Cover each day by one assignment, keeping what it can of `given` or of the current layer."""
    arrays, repairing = problem.arrays, problem.revised_from is not None
    if repairing and given is None:
        given = problem.unchanged()
    lines = (problem.fixed_lines if given is None else given[: arrays.drivers]).copy()
    special = np.flatnonzero(arrays.has_restrictions)
    for cell in problem.open_cells:
        day, slots = cell % arrays.days, problem.running(cell)
        if problem.must_match_published(cell):
            lines[:, cell] = lines[:, day]
            continue
        if given is not None:
            wanted = lines[:, cell]
        elif cell >= arrays.days and not arrays.holiday[day]:
            wanted = lines[:, day]
        elif cell >= 2 * arrays.days:
            wanted = lines[:, cell - arrays.days]
        else:
            wanted = deal_day(problem, lines, cell, generator)
        covers = np.array_equal(np.sort(wanted[wanted != OFF]), slots)
        if covers and not costs.refuses(arrays, special, cell, wanted[special]).any():
            lines[:, cell] = wanted
            continue
        refused = costs.refuses(arrays, np.arange(arrays.drivers)[:, None], cell, slots)
        pinned = arrays.fixed_slot[:, cell, None] == slots
        refused |= pinned.any(axis=0) & ~pinned
        # Cover comes first, then standby, then leaving spares at home, then what was wanted.
        worth = (
            4
            + 4 * pinned
            - arrays.standby[arrays.base[cell] + slots]
            - arrays.last_resort[:, cell, None]
        )
        value = np.where(refused, 0, 4 * arrays.drivers * worth + 2 * (wanted[:, None] == slots))
        value -= ~refused & (wanted[:, None] == OFF) & ~arrays.relief[:, None]
        if repairing:
            value = value - ~refused * _drawbacks(problem, lines, cell)
        drivers, chosen = linear_sum_assignment(value, maximize=True)
        lines[:, cell] = OFF
        lines[drivers, cell] = np.where(refused[drivers, chosen], OFF, slots[chosen])
    return with_uncovered_lines(problem, lines)


def _drawbacks(problem: Problem, lines: Ints, cell: int) -> Floats:
    """By driver and running duty, below one: why someone who is off should not take an open duty.

    Breaking a rule counts most, and then the minutes that they already have.
    """
    arrays, slots = problem.arrays, problem.running(cell)
    drawbacks = np.zeros((arrays.drivers, len(slots)))
    held = lines[:, cell] * ~costs.refuses(arrays, np.arange(arrays.drivers), cell, lines[:, cell])
    free, vacant = np.flatnonzero(held == OFF), np.flatnonzero(~np.isin(slots, held))
    if 0 < len(free) * len(vacant) <= FIRST_ROSTER.most_handovers:
        who, place = np.repeat(free, len(vacant)), np.tile(vacant, len(free))
        tried = lines[who]
        tried[:, cell] = slots[place]
        rank = line_costs.distance(arrays, who, tried, cell // arrays.days).argsort().argsort()
        lawful = line_costs.lawful(arrays, who, tried, line_costs.checks_reading(arrays, cell))
        drawbacks[who, place] = (~lawful + rank / len(rank)) / 2
    return drawbacks


def with_uncovered_lines(problem: Problem, lines: Ints) -> Ints:
    """The drivers' lines, followed by as many as it takes to hold the uncovered duties.

    An uncovered duty that is pinned is left out, so that nobody else can take it.
    """
    arrays = problem.arrays
    cells = problem.open_cells
    left = {
        c: np.setdiff1d(problem.running(c), [lines[: arrays.drivers, c], arrays.fixed_slot[:, c]])
        for c in cells
    }
    # There is room to give up any standby duty, which may be what keeps the rules.
    room = (len(left[c]) + len(problem.running(c)) - len(problem.needed(c)) for c in cells)
    uncovered = np.zeros((max(room), lines.shape[1]), np.int32)
    for cell, slots in left.items():
        uncovered[: len(slots), cell] = slots
    return np.concatenate([lines[: arrays.drivers], uncovered])


def shed_breaches(problem: Problem, lines: Ints) -> Ints:
    """Uncover duties while that can mend a rule: in each week, the one in most failed checks."""
    arrays = problem.arrays
    lines, live = lines[: arrays.drivers].copy(), arrays.layers * arrays.days
    movable = np.isin(np.arange(live), problem.open_cells)
    # Pins go last.
    weight = movable * np.where(arrays.fixed_slot == FREE, 1, 1 / (len(arrays.checks) + 1))
    weight *= problem.fixed_lines[:, :live] == OFF
    everyone, checks = np.arange(arrays.drivers), np.arange(len(arrays.checks))
    while len(checks):
        failed = line_costs.shortfalls(arrays, everyone, lines, checks.tolist()) > 0
        blame = np.zeros(lines.shape)
        for check, offenders in zip(checks.tolist(), failed, strict=True):
            if arrays.checks[check, KIND] != PATTERN:
                blame[:, line_costs.cells_in(arrays, check)] += offenders[:, None]
                continue
            for driver in np.flatnonzero(offenders).tolist():
                for cells in line_costs.cells_at_fault(arrays, driver, lines[driver], check):
                    blame[driver, cells] += 1
        # Taking a duty away can break a pattern, but fails no other check.
        checks = checks[failed.any(axis=1) | (arrays.checks[checks, KIND] == PATTERN)]
        blame = blame[:, :live] * weight * (lines[:, :live] != OFF)
        blame *= (blame >= 1) | (blame.max(axis=1, keepdims=True) < 1)
        weeks = np.pad(blame, ((0, 0), (0, -live % 7))).reshape(arrays.drivers, -1, 7)
        drivers, week = np.nonzero(weeks.any(axis=2))
        if not len(drivers):
            break
        cells = 7 * week + weeks[drivers, week].argmax(axis=1)
        lines[drivers, cells] = OFF
        known = cells % arrays.days < arrays.known_days
        for layer in range(arrays.layers):
            lines[drivers[known], layer * arrays.days + cells[known] % arrays.days] = OFF
    return with_uncovered_lines(problem, lines)
