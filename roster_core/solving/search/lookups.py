"""Tables that the kernel looks things up in. They follow from the problem alone."""

from typing import Any

import numpy as np

from roster_core.domain.formatting import SUNDAY
from roster_core.solving.model import arrays as model
from roster_core.solving.model import costs, line_costs
from roster_core.solving.model.arrays import AMOUNT, KIND, PARAMETER, Arrays, Bools, Floats, Ints
from roster_core.solving.search.terms import CUTS


def lookups(arrays: Arrays) -> dict[str, Any]:
    """The look-ups of `State`, by the name of their field."""
    checks_from, checks_of = _checks_by_cell(arrays)
    weekdays = (arrays.first_weekday + np.arange(arrays.days + CUTS)) % 7
    return {
        "checks_from": checks_from,
        "checks_of": checks_of,
        "always_checked": _always_checked(arrays),
        "least_gap": _least_gaps(arrays),
        # By day, 1 if another duty than on the day before is a discomfort.
        "counts_changes": (weekdays != SUNDAY).astype(np.float32),
        "day_caps": _day_caps(arrays),
        # By day of the first week, a mask of the weekend days in a frame that begins there.
        "weekends": np.array(
            [
                sum(costs.is_weekend(arrays, first + day) << day for day in range(CUTS))
                for first in range(7)
            ]
        ),
        # Before a change and after it. As an array, they keep the compiler from copying a loop.
        "signs": np.array([-1, 1]),
        # By cell, whether anyone is excused there.
        "requested": arrays.excused.any(axis=0),
        # By driver. These let the kernel pass over most drivers' days unread.
        "unrestricted": ~(arrays.has_restrictions | arrays.last_resort.any(axis=1)),
        "restricted_days": _restricted_days(arrays),
        "has_wishes": arrays.prefers_off.any(axis=1) | arrays.unfamiliar.any(axis=1),
    }


def _checks_by_cell(arrays: Arrays) -> tuple[Ints, Ints]:
    """The checks that read a cell are `checks_of[checks_from[cell] : checks_from[cell + 1]]`.

    In a rota, a check that reads an echo is listed under the day that it echoes.
    """
    cells = arrays.check_cells % arrays.days if arrays.ring else arrays.check_cells
    order = np.argsort(cells, kind="stable")
    checks = np.repeat(np.arange(len(arrays.checks)), arrays.checks[:, model.SIZE])
    begins = np.searchsorted(cells[order], np.arange(len(arrays.base) + 1))
    return begins.astype(np.uint32), checks[order].astype(np.uint32)


def _always_checked(arrays: Arrays) -> Bools:
    """By day, whether it has a check that depends on more than a run of the line's own days."""
    always = np.zeros(arrays.days, bool)
    for check in range(len(arrays.checks)):
        cells = np.unique(line_costs.cells_in(arrays, check))
        live = cells[cells < arrays.layers * arrays.days]
        is_run = len(live) == len(cells) == cells[-1] + 1 - cells[0]
        always[(cells if arrays.ring else live) % arrays.days] |= not is_run
    return always


def _least_gaps(arrays: Arrays) -> Floats:
    """By layer and day, the least that daily rest allows for the start less the last day's end."""
    gaps = np.full((arrays.layers, arrays.days + CUTS), -np.inf, np.float32)
    for check in np.flatnonzero(arrays.checks[:, KIND] == model.GAP).tolist():
        before, after = line_costs.cells_in(arrays, check).tolist()
        if after == before + 1 and after < arrays.layers * arrays.days:
            rest, days_apart = arrays.checks[check, [AMOUNT, PARAMETER]]
            place = divmod(after, arrays.days)
            gaps[place] = max(gaps[place], costs.earliest_start(0, rest, days_apart))
    return gaps


def _day_caps(arrays: Arrays) -> Ints:
    """By a frame's first day, the caps on working days: a mask of days, and the most allowed."""
    caps = set()
    is_day_cap = (arrays.checks[:, KIND] == model.CAP) & (arrays.checks[:, PARAMETER] == model.DAYS)
    for check in np.flatnonzero(is_day_cap).tolist():
        cells = line_costs.cells_in(arrays, check).tolist()
        layers = {cell // arrays.days for cell in cells}
        if len(layers) == 1 and min(layers) < arrays.layers and len(cells) == len(set(cells)):
            mask = sum(1 << cell % arrays.days for cell in cells)
            caps.add((int(arrays.checks[check, AMOUNT]), mask))
    frames = [
        [(days, most) for most, mask in sorted(caps) if (days := mask >> first & 2**CUTS - 1)]
        for first in range(arrays.days)
    ]
    table = np.zeros((arrays.days, 2, max(map(len, frames))), np.int64)
    for row, frame in zip(table, frames, strict=True):
        row[:, : len(frame)] = np.transpose(frame)
    return table


def _restricted_days(arrays: Arrays) -> Ints:
    """By driver and a frame's first day, a mask of the days on which they may refuse a slot."""
    blocks = np.asarray(arrays.blocked_slots.any(axis=1))
    restricted = (arrays.fixed_slot != model.FREE) | blocks[arrays.blocked_row]
    by_day = restricted.reshape(arrays.drivers, -1, arrays.days).any(axis=1)
    by_day |= arrays.unqualified.any(axis=1, keepdims=True)
    masks = np.zeros((arrays.drivers, arrays.days), np.int64)
    for day in range(min(CUTS, arrays.days)):
        masks[:, : arrays.days - day] |= by_day[:, day:].astype(np.int64) << day
    return masks
