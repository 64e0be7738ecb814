"""Setting up the kernel's state from a problem and some lines."""

import numpy as np

from roster_core.domain.words import SUNDAY
from roster_core.solving import costs, pricing
from roster_core.solving.arrays import (
    AMOUNT,
    CAP,
    DAYS,
    GAP,
    KIND,
    MINUTES,
    OFF,
    PARAMETER,
    SIZE,
    Arrays,
    Floats,
    Ints,
)
from roster_core.solving.problem import Problem
from roster_core.solving.search.compiled import (
    BREACH_BASE,
    CUTS,
    MARGIN,
    MOST_PIECES,
    UNTIMED,
    WINDOW_DAYS,
    State,
)


def new_state(problem: Problem, lines: Ints, generator: np.random.Generator) -> State:
    p = problem.arrays
    lines = np.ascontiguousarray(lines, np.int32).copy()
    live = p.layers * p.days
    layers = range(p.layers)
    everyone = np.arange(p.drivers)
    real = lines[: p.drivers]
    holder = np.full((live, p.slots[:live].max()), -1, np.int32)
    holder[np.arange(live), lines[:, :live]] = np.arange(len(lines))[:, None]
    distance = np.zeros((len(lines), p.layers))
    distance[: p.drivers].T[:] = [pricing.distance(p, everyone, real, layer) for layer in layers]
    breach = np.zeros(len(lines), np.int64)
    breach[: p.drivers] = breaches(p, real)
    distance[: p.drivers] = centred(p, distance)
    left = lines[p.drivers :, problem.open_cells]
    standby = np.count_nonzero(p.standby[p.base[problem.open_cells] + left])
    tally = [
        np.count_nonzero(left) - standby,
        standby,
        problem.called_in(lines),
        breach.sum(),
        sum(p.weight[layer] * pricing.changeovers(p, real, layer).sum() for layer in layers[1:]),
        sum(
            p.weight[layer] * pricing.discomfort(p, everyone, real, layer).sum() for layer in layers
        ),
    ]
    checks_from, checks_of = _checks_by_cell(p)
    sets = 2 ** (MOST_PIECES // 2)
    return State(
        lines=lines,
        holder=holder,
        traits=_traits(p, lines[:, :live]),
        distance=distance,
        urgency=np.append(p.share.any(axis=1), np.zeros(len(lines) - p.drivers)),
        breach=breach,
        weekend=np.stack([pricing.weekend_days(p, lines, n) for n in layers], 1, dtype=np.int64),
        typed=np.stack([pricing.type_counts(p, lines, n) for n in layers], 1, dtype=np.int64),
        week_minutes=np.stack(
            [pricing.week_minutes(p, lines, n) for n in layers], 1, dtype=np.int64
        ),
        tally=np.array(tally, float),
        random=generator.integers(1, 2**63, 1, np.uint64),
        focus=np.zeros(len(lines), np.int64),
        trouble=np.full(len(lines), -1, np.int64),
        checks_from=checks_from,
        checks_of=checks_of,
        similar=_similar_duties(p, holder.shape[1]),
        gap=_gaps(p),
        counts_changes=((p.first_weekday + np.arange(p.days + CUTS)) % 7 != SUNDAY).astype(
            np.int32
        ),
        day_caps=_day_caps(p),
        weekends=np.array(
            [
                sum(costs.is_weekend(p, first + n) << n for n in range(WINDOW_DAYS))
                for first in range(7)
            ]
        ),
        requested=np.asarray(p.excused.any(axis=0)),
        block=np.zeros(p.days, np.int64),
        moved=np.zeros(p.days + 4, np.int64),
        touched=np.zeros(2 * p.ring + 3, np.int64),
        breach_change=np.zeros(2 * p.ring + 3, np.int64),
        edges=np.zeros(p.days, np.int64),
        gain=np.zeros(p.layers, np.int64),
        lost=np.zeros(3, np.int64),
        pieces=np.zeros(p.days, np.int64),
        cut_cost=np.zeros(CUTS, np.float32),
        shared=np.zeros(MOST_PIECES + 1),
        steps=np.zeros((MOST_PIECES, p.layers + 2)),
        sums=np.zeros((2, sets, p.layers + 2)),
        heads=np.zeros(2 * sets, np.int32),
        links=np.zeros(sets, np.int32),
        seen=np.zeros(len(p.checks) + 1, np.int64),
    )


def centred(p: Arrays, distance: Floats) -> Floats:
    """The true distances: work that is uncovered, or a spare's, lowers every fair share."""
    own = distance[: p.drivers] * (p.share > 0)
    return np.asarray(own - own.sum(axis=0) * p.share)


def breaches(p: Arrays, lines: Ints) -> Ints:
    missed = pricing.shortfalls(p, np.arange(p.drivers), lines, range(len(p.checks)))
    return np.asarray((missed + BREACH_BASE * (missed > 0)).sum(axis=0))


def _traits(p: Arrays, lines: Ints) -> Ints:
    duties = p.base[: lines.shape[1]] + lines
    timed = p.timed[duties] > 0
    traits = (
        (p.name[duties] + 1) * (lines != OFF),
        np.where(timed, p.start[duties], UNTIMED),
        np.where(timed, p.end[duties], -UNTIMED),
        p.amounts[MINUTES, duties],
    )
    return np.pad(
        np.stack(traits, 1, dtype=np.int32), ((0, 0), (0, 0), (MARGIN, CUTS + 1)), constant_values=1
    )


def _day_caps(p: Arrays) -> Ints:
    """The caps on working days that lie within one cycle, the narrowest first."""
    caps = set()
    for check in np.flatnonzero((p.checks[:, KIND] == CAP) & (p.checks[:, PARAMETER] == DAYS)):
        cells = pricing.cells_in(p, int(check)).tolist()
        first, last = cells[0], cells[-1]
        within = first // p.days == last // p.days < p.layers and last - first < WINDOW_DAYS
        if within and cells == sorted(set(cells)):
            mask = sum(1 << (cell - first) for cell in cells)
            caps.add((int(p.checks[check, AMOUNT]), first % p.days, mask))
    rows = [(first, mask, most) for most, first, mask in sorted(caps)]
    return np.array(rows, np.int64).reshape(-1, 3)


def _checks_by_cell(p: Arrays) -> tuple[Ints, Ints]:
    """In a rota, a check that reads an echo is listed under the day that it echoes."""
    cells = p.check_cells % p.days if p.ring else p.check_cells
    order = np.argsort(cells, kind="stable")
    checks = np.repeat(np.arange(len(p.checks)), p.checks[:, SIZE])
    begins = np.searchsorted(cells[order], np.arange(len(p.base) + 1))
    return begins.astype(np.int32), checks[order].astype(np.int32)


def _gaps(p: Arrays) -> Ints:
    gaps = np.full(len(p.base) + CUTS, np.iinfo(np.int32).min, np.int32)
    for check in np.flatnonzero(p.checks[:, KIND] == GAP).tolist():
        before, after = pricing.cells_in(p, check)
        if after == before + 1:
            gaps[after] = max(gaps[after], p.checks[check, AMOUNT])
    return gaps


def _similar_duties(p: Arrays, width: int) -> Ints:
    """For each duty, the one of the same name on a neighbouring day, or else of nearest start."""
    similar = np.zeros((2, p.layers * p.days, width), np.int32)
    known: dict[tuple[int, int], Ints] = {}
    for cell in range(p.layers * p.days):
        for side, step in enumerate((-1, 1)):
            if not 0 <= cell % p.days + step < p.days or p.slots[cell + step] == 1:
                continue
            key = (p.base[cell], p.base[cell + step])
            if key not in known:
                own, next_day = (p.base[c] + np.arange(p.slots[c]) for c in (cell, cell + step))
                nearest = 1 + np.searchsorted(p.start[next_day[1:-1]], p.start[own])
                by_name = np.zeros(p.name.max() + 1, np.int64)
                by_name[p.name[next_day]] = np.arange(len(next_day))
                known[key] = np.where(by_name[p.name[own]], by_name[p.name[own]], nearest)
            similar[side, cell, : p.slots[cell]] = known[key]
    return similar
