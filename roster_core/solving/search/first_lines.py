"""A first roster that honours requests, and a last resort that keeps the rules."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from roster_core.solving import costs, pricing
from roster_core.solving.arrays import FREE, KIND, OFF, PATTERN, Ints
from roster_core.solving.problem import Problem


def first_lines(
    problem: Problem, generator: np.random.Generator, given: Ints | None = None
) -> Ints:
    """Cover each day by one assignment, keeping what it can of `given` or of the current layer."""
    p = problem.arrays
    lines = (problem.blank if given is None else given[: p.drivers]).copy()
    special = np.flatnonzero(p.restricted)
    for cell in problem.open_cells:
        day, slots = cell % p.days, problem.running(cell)
        if problem.follows(cell):
            lines[:, cell] = lines[:, day]
            continue
        if given is not None:
            wanted = lines[:, cell]
        elif cell >= p.days and not p.holiday[day]:
            wanted = lines[:, day]
        elif cell >= 2 * p.days:
            wanted = lines[:, cell - p.days]
        else:
            wanted = _dealt(problem, lines, cell, generator)
        covers = np.array_equal(np.sort(wanted[wanted != OFF]), slots)
        if covers and not costs.refuses(p, special, cell, wanted[special]).any():
            lines[:, cell] = wanted
            continue
        refused = costs.refuses(p, np.arange(p.drivers)[:, None], cell, slots)
        pinned = p.bound[:, cell, None] == slots
        refused |= pinned.any(axis=0) & ~pinned
        # Cover comes first, then standby, then leaving spares at home, then what was wanted.
        worth = 4 + 4 * pinned - p.standby[p.base[cell] + slots] - p.reserve[:, cell, None]
        value = np.where(refused, 0, 4 * p.drivers * worth + 2 * (wanted[:, None] == slots))
        value -= ~refused & (wanted[:, None] == OFF) & ~p.relief[:, None]
        drivers, chosen = linear_sum_assignment(value, maximize=True)
        lines[:, cell] = OFF
        lines[drivers, cell] = np.where(refused[drivers, chosen], OFF, slots[chosen])
    return with_spare_lines(problem, lines)


def _dealt(problem: Problem, lines: Ints, cell: int, generator: np.random.Generator) -> Ints:
    """Give the day to those who have worked least, and early duties to those who were early."""
    p, slots = problem.arrays, problem.running(cell)
    day = cell % p.days
    so_far = lines[:, cell - day : cell]
    this_week = (so_far[:, p.week[cell - day : cell] == p.week[cell]] != OFF).sum(axis=1)
    load = this_week + 3 * generator.random(p.drivers) * (day % 7 < 3) + generator.random(p.drivers)
    load += 100 * (p.bound[:, cell] == OFF) + 50 * p.reserve[:, cell]
    working = np.argsort(load)[: len(slots)]
    lateness = generator.random(p.drivers)
    if day:
        lateness = np.where(so_far[:, -1] != OFF, so_far[:, -1] / p.slots[cell - 1], lateness)
    wanted = np.zeros(p.drivers, np.int32)
    wanted[working[np.argsort(lateness[working])]] = slots[: len(working)]
    return wanted


def with_spare_lines(problem: Problem, lines: Ints) -> Ints:
    """The drivers' lines, followed by as many as it takes to hold the uncovered duties.

    An uncovered duty that is pinned is left out, so that nobody else can take it.
    """
    p = problem.arrays
    cells = problem.open_cells
    left = {
        c: np.setdiff1d(problem.running(c), [lines[: p.drivers, c], p.bound[:, c]]) for c in cells
    }
    # There is room to give up any standby duty, which may be what keeps the rules.
    room = (len(left[c]) + len(problem.running(c)) - len(problem.needed(c)) for c in cells)
    spare = np.zeros((max(room), lines.shape[1]), np.int32)
    for cell, slots in left.items():
        spare[: len(slots), cell] = slots
    return np.concatenate([lines[: p.drivers], spare])


def shed_breaches(problem: Problem, lines: Ints) -> Ints:
    """Uncover duties while that can mend a rule: in each week, the one in most failed checks."""
    p = problem.arrays
    lines, live = lines[: p.drivers].copy(), p.layers * p.days
    movable = np.isin(np.arange(live), problem.open_cells)
    # Pins go last.
    weight = movable * np.where(p.bound == FREE, 1, 1 / (len(p.checks) + 1))
    weight *= problem.blank[:, :live] == OFF
    everyone, checks = np.arange(p.drivers), np.arange(len(p.checks))
    while len(checks):
        failed = pricing.shortfalls(p, everyone, lines, checks.tolist()) > 0
        blame = np.zeros(lines.shape)
        for check, offenders in zip(checks.tolist(), failed, strict=True):
            if p.checks[check, KIND] != PATTERN:
                blame[:, pricing.cells_in(p, check)] += offenders[:, None]
                continue
            for driver in np.flatnonzero(offenders).tolist():
                for cells in pricing.cells_at_fault(p, driver, lines[driver], check):
                    blame[driver, cells] += 1
        # Taking a duty away can break a pattern, but fails no other check.
        checks = checks[failed.any(axis=1) | (p.checks[checks, KIND] == PATTERN)]
        blame = blame[:, :live] * weight * (lines[:, :live] != OFF)
        blame *= (blame >= 1) | (blame.max(axis=1, keepdims=True) < 1)
        weeks = np.pad(blame, ((0, 0), (0, -live % 7))).reshape(p.drivers, -1, 7)
        drivers, week = np.nonzero(weeks.any(axis=2))
        if not len(drivers):
            break
        cells = 7 * week + weeks[drivers, week].argmax(axis=1)
        lines[drivers, cells] = OFF
        known = cells % p.days < p.known_days
        for layer in range(p.layers):
            lines[drivers[known], layer * p.days + cells[known] % p.days] = OFF
    return with_spare_lines(problem, lines)
