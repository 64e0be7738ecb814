"""One day of a first roster: nearly lawful, even and regular, so the search has less to do."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from roster_core.solving.model import arrays as model
from roster_core.solving.model import costs
from roster_core.solving.model.arrays import KIND, MINUTES, OFF, Arrays, Bools, Floats, Ints
from roster_core.solving.model.problem import Problem
from roster_core.solving.search.params import FIRST_ROSTER

# Outweighs every wish: in days behind the fair share, and in minutes of a moved start.
LAST_RESORT = 1e5


def deal_day(problem: Problem, lines: Ints, cell: int, generator: np.random.Generator) -> Ints:
    """Each driver's slot, given the days before. Most who worked yesterday keep that duty."""
    arrays, slots = problem.arrays, problem.running(cell)
    wanted = np.zeros(arrays.drivers, np.int32)
    if not len(slots):
        return wanted
    usual = arrays.amounts[MINUTES, arrays.base[cell] + slots].mean()
    behind = _days_behind(arrays, lines, cell)
    working = np.argsort(-_urge_to_work(arrays, lines, cell, behind, generator))[: len(slots)]
    day = _Day(arrays, lines, cell)
    by_name = np.zeros(arrays.name.max() + 1, np.int32)
    by_name[arrays.name[arrays.base[cell] + slots]] = slots
    same = by_name[arrays.name[day.eves[working]]] * day.worked[working]
    _, firsts = np.unique(same, return_index=True)
    wanted[working[firsts]] = same[firsts]
    others = working[wanted[working] == OFF]
    wanted[others] = generator.permutation(np.setdiff1d(slots, wanted))[: len(others)]
    for group in np.array_split(
        generator.permutation(working), len(working) // FIRST_ROSTER.group + 1
    ):
        offered = wanted[group]
        eves, duties = day.eves[group, None], arrays.base[cell] + offered
        changed = FIRST_ROSTER.other_duty * (arrays.name[duties] != arrays.name[eves])
        cost = (np.abs(arrays.start[duties] - arrays.start[eves]) + changed) * day.worked[
            group, None
        ]
        # A duty is kept for some days, and so is chosen to make up the driver's lag over those.
        lag = usual * behind[group, None] - FIRST_ROSTER.days_kept * (
            arrays.amounts[MINUTES, duties] - usual
        )
        cost = (
            cost
            + lag**2 / FIRST_ROSTER.lag_scale
            + LAST_RESORT * day.ruled_out(group[:, None], offered)
        )
        wanted[group] = offered[linear_sum_assignment(cost)[1]]
    return wanted


class _Day:
    def __init__(self, arrays: Arrays, lines: Ints, cell: int) -> None:
        self.arrays, self.cell, eve = arrays, cell, cell - bool(cell % arrays.days)
        self.eve_slots = lines[:, eve] * (eve < cell)
        self.worked, self.eves = self.eve_slots != OFF, arrays.base[eve] + self.eve_slots
        # The later layers will hold the same, unless it is a holiday in one of them.
        alike = not arrays.holiday[[eve % arrays.days, cell % arrays.days]].any()
        self.cells = range(cell, arrays.layers * arrays.days if alike else cell + 1, arrays.days)
        gaps = np.flatnonzero(arrays.checks[:, KIND] == model.GAP)
        earlier, later = (
            arrays.check_cells[arrays.checks[gaps, model.FIRST] + side] for side in range(2)
        )
        into_day = np.isin(later, self.cells) & (earlier == later - 1)
        self.gaps = list(zip(gaps[into_day].tolist(), later[into_day].tolist(), strict=True))

    def ruled_out(self, drivers: Ints, slots: Ints) -> Bools:
        """By a request or the daily rest, in any layer. Takes a column and a row."""
        arrays, found = self.arrays, np.zeros(np.broadcast_shapes(drivers.shape, slots.shape), bool)
        choosy = np.flatnonzero(arrays.has_restrictions[drivers[:, 0]])
        for cell in self.cells:
            found[choosy] |= costs.refuses(arrays, drivers[choosy], cell, slots)
        for check, cell in self.gaps:
            before, after = (
                arrays.base[cell - 1] + self.eve_slots[drivers],
                arrays.base[cell] + slots,
            )
            short = costs.rest_missing(arrays, check, arrays.end[before], arrays.start[after]) > 0
            found |= short & (arrays.timed[before] * arrays.timed[after] > 0)
        return found


def _days_behind(arrays: Arrays, lines: Ints, cell: int) -> Floats:
    """How far each driver lags behind an even pace towards their fair share, in usual duties."""
    layer, day = divmod(cell, arrays.days)
    cells = slice(cell - day, cell - day + arrays.days)
    free = arrays.fixed_slot[:, cells] != OFF
    pace = free * arrays.slots[cells]
    due = (
        -arrays.offset[:, layer]
        / arrays.cycles[layer]
        * pace[:, :day].sum(axis=1)
        / np.maximum(1, pace.sum(axis=1))
    )
    worked = arrays.amounts[MINUTES][
        arrays.base[cell - day : cell] + lines[:, cell - day : cell]
    ].sum(axis=1)
    usual = arrays.amounts[MINUTES].sum() / max(1, arrays.amounts[model.DAYS].sum())
    return np.asarray((due - worked) / max(1, usual))


def _urge_to_work(
    arrays: Arrays, lines: Ints, cell: int, behind: Floats, generator: np.random.Generator
) -> Floats:
    day = cell % arrays.days
    # The days before, the latest first.
    recent = np.pad(
        lines[:, cell - day : cell][:, ::-1] != OFF, ((0, 0), (0, FIRST_ROSTER.usual_run))
    )
    goes_on = recent[:, 0] & ~recent[:, : FIRST_ROSTER.usual_run].all(axis=1)
    # Chance, up to a third of a day, keeps the drivers from all resting on the same days.
    urge = behind + generator.random(arrays.drivers) / 3
    urge += FIRST_ROSTER.keeping_on * (1 * goes_on - (~recent[:, 0] & recent[:, 1]))
    checks = np.repeat(np.arange(len(arrays.checks)), arrays.checks[:, model.SIZE])[
        arrays.check_cells == cell
    ]
    full = np.zeros(arrays.drivers, bool)
    caps = checks[
        (arrays.checks[checks, KIND] == model.CAP)
        & (arrays.checks[checks, model.PARAMETER] == model.DAYS)
    ]
    for first, size, most in arrays.checks[caps][:, [model.FIRST, model.SIZE, model.AMOUNT]]:
        full |= np.count_nonzero(lines[:, arrays.check_cells[first : first + size]], axis=1) >= most
    bound = arrays.fixed_slot[:, cell]
    unable = 4 * (bound == OFF) + 2 * arrays.last_resort[:, cell] + full - 8 * (bound > OFF)
    return np.asarray(urge - LAST_RESORT * unable)
