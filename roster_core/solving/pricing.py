"""The costs of `costs.py` added up over whole lines. `lines` is indexed by line, then cell."""

from collections.abc import Iterable, Iterator

import numpy as np

from roster_core.solving import costs
from roster_core.solving.arrays import (
    FIRST,
    KIND,
    MINUTES,
    OFF,
    PAST,
    PATTERN,
    SIZE,
    Arrays,
    Bools,
    Floats,
    Ints,
)

Who = int | Ints


def cells_of(p: Arrays, layer: int) -> slice:
    return slice(layer * p.days, (layer + 1) * p.days)


def rows_in(p: Arrays, check: int) -> Ints:
    first = p.checks[check, FIRST]
    return p.check_rows[first : first + p.checks[check, SIZE]]


def cells_in(p: Arrays, check: int) -> Ints:
    first = p.checks[check, FIRST]
    return p.check_cells[first : first + p.checks[check, SIZE]]


def checks_within(p: Arrays, *layers: int) -> list[int]:
    """The checks that read only these layers and the days before the start."""
    known = {*layers, p.layers}
    return [
        check
        for check in range(len(p.checks))
        if known.issuperset(np.minimum(cells_in(p, check) // p.days, p.layers).tolist())
    ]


def cell_minutes(p: Arrays, lines: Ints, layer: int) -> Ints:
    cells = cells_of(p, layer)
    return np.asarray(p.amounts[MINUTES][p.base[cells] + lines[:, cells]])


def distance(p: Arrays, who: Who, lines: Ints, layer: int) -> Floats:
    """Total less fair share."""
    minutes = p.cycles[layer] * cell_minutes(p, lines, layer).sum(axis=1)
    if layer and p.carry:
        minutes += p.carry * cell_minutes(p, lines, 0).sum(axis=1)
    return np.asarray((p.offset[who, layer] + minutes) * (p.share[who, layer] > 0))


def weekend_days(p: Arrays, lines: Ints, layer: int) -> Ints:
    weekend = [costs.is_weekend(p, day) for day in range(p.days)]
    return np.asarray((lines[:, cells_of(p, layer)][:, weekend] != OFF).sum(axis=1))


def week_minutes(p: Arrays, lines: Ints, layer: int) -> Ints:
    weeks = p.week[cells_of(p, layer)]
    return np.asarray(
        cell_minutes(p, lines, layer) @ (weeks[:, None] == np.arange(p.week.max() + 1))
    )


def type_counts(p: Arrays, lines: Ints, layer: int) -> Ints:
    cells = cells_of(p, layer)
    kinds = p.fair_type[p.base[cells] + lines[:, cells]]
    return np.asarray((kinds[..., None] == np.arange(p.type_most.shape[2])).sum(axis=1))


def changed(p: Arrays, lines: Ints, layer: int) -> Bools:
    """By line and day, whether a layer holds another duty than the published one."""
    names = p.name[p.base[: p.layers * p.days] + lines[:, : p.layers * p.days]]
    return np.asarray(names[:, cells_of(p, layer)] != names[:, : p.days])


def relieving(p: Arrays, who: Who, lines: Ints) -> Bools:
    """By line and day, whether a change there is relief work, and so no changeover."""
    return np.asarray(p.relief[who, None] & (lines[:, : p.days] == OFF))


def changeovers(p: Arrays, lines: Ints, layer: int) -> Ints:
    """Each driver's changeovers in a layer."""
    cells = cells_of(p, layer)
    before = lines[: p.drivers, : p.days]
    after = lines[: p.drivers, cells]
    excused = p.excused[:, cells]
    moved = changed(p, lines[: p.drivers], layer) & ~excused & ~p.holiday
    moved &= ~relieving(p, np.arange(p.drivers), before)
    for day in np.flatnonzero(excused.any(axis=0)):
        old = before[excused[:, day], day]
        new = after[excused[:, day], day]
        moved[:, day] &= ~np.isin(before[:, day], new[new != OFF])
        moved[:, day] &= ~np.isin(after[:, day], old[(new == OFF) & (old != OFF)])
    return np.asarray(moved.sum(axis=1))


def discomfort(p: Arrays, who: Who, lines: Ints, layer: int) -> Floats:
    total = np.zeros(len(lines))
    if any(p.comfort):
        for day in range(p.days):
            cell = layer * p.days + day
            total += costs.sequence_discomfort(p, lines.T, cell, day)
            total += costs.personal_discomfort(p, who, cell, lines[:, cell])
        total += costs.weekend_discomfort(p, who, layer, weekend_days(p, lines, layer))
        for week, minutes in enumerate(week_minutes(p, lines, layer).T):
            total += costs.overtime_discomfort(p, who, layer, week, minutes)
        for kind, worked in list(enumerate(type_counts(p, lines, layer).T))[1:]:
            total += costs.type_discomfort(p, who, layer, kind, worked)
        if p.ring:
            total += costs.ring_discomfort(p, lines.T)
    return total


def unevenness(p: Arrays, who: Who, lines: Ints, layer: int) -> Floats:
    """Each line's (total − fair share)² and comfort terms in one layer, unweighted."""
    return distance(p, who, lines, layer) ** 2 + discomfort(p, who, lines, layer)


def shortfalls(p: Arrays, who: Who, lines: Ints, checks: Iterable[int]) -> Ints:
    """Checks by lines."""
    found = [costs.shortfall(p, who, lines.T, check) for check in checks]
    return np.array(found, np.int64).reshape(len(found), len(lines))


def lawful(p: Arrays, who: Who, lines: Ints, checks: Iterable[int]) -> Bools:
    return np.asarray(~shortfalls(p, who, lines, checks).any(axis=0))


def cells_at_fault(p: Arrays, driver: int, line: Ints, check: int) -> Iterator[Ints]:
    """Runs of cells, each enough to fail a check that the line fails."""
    cells = cells_in(p, check)
    if p.checks[check, KIND] != PATTERN:
        yield cells
        return
    kinds = costs.day_kind(p, driver, cells, line[cells]).tolist()  # type: ignore[arg-type]
    # The state that reading from each earlier day would have reached.
    states = np.zeros(len(cells), np.int32)
    for day, kind in enumerate(kinds):
        firsts = np.flatnonzero(p.misses[states[: day + 1], kind])
        if len(firsts) and day >= p.checks[check, PAST]:
            yield cells[firsts[-1] : day + 1]
        states[: day + 1] = p.follows[states[: day + 1], kind]
