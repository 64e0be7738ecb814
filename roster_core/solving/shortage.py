"""Quick proofs that no complete roster exists, in the depot's terms."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from roster_core.domain.words import count, duration, listing, long_date
from roster_core.solving import costs, pricing
from roster_core.solving.arrays import (
    AMOUNT,
    CAP,
    DAYS,
    DRIVING,
    GAP,
    KIND,
    OFF,
    PARAMETER,
    PAST,
    Ints,
)
from roster_core.solving.problem import Problem

MOST_REASONS = 8


def shortages(problem: Problem) -> list[str]:
    """Each reason proves that the problem is impossible. Finding none proves nothing."""
    for find in (_pins, _days, _checks):
        if reasons := list(islice(_distinct(find(problem)), MOST_REASONS)):
            return reasons
    return []


def _distinct(reasons: Iterator[tuple[object, str]]) -> Iterator[str]:
    """The same weekday is short every week and in every scenario: say it once."""
    seen = set()
    for key, reason in reasons:
        if key not in seen:
            seen.add(key)
            yield reason


def _when(problem: Problem, cell: int) -> str:
    period = problem.periods[cell // problem.arrays.days]
    under = f" (scenario {period.scenario})" if period.scenario else ""
    return long_date(period.date_of(cell % problem.arrays.days)) + under


def _pins(problem: Problem) -> Iterator[tuple[object, str]]:
    """Adding duties mends no rule, so pins that break one by themselves cannot be kept."""
    p, lines = problem.arrays, problem.blank.copy()
    cells = problem.open_cells
    lines[:, cells] = np.maximum(OFF, p.bound[:, cells])
    if lines[:, cells].any():
        for report in problem.open_reports(problem.evaluate(lines)):
            for fault in report.violations:
                reason = f"A pin cannot be kept. {fault}. Move or remove it."
                yield (fault.driver, fault.message), reason


def _days(problem: Problem) -> Iterator[tuple[object, str]]:
    p = problem.arrays
    for cell in problem.open_cells:
        slots = problem.running(cell)
        available = int((p.bound[:, cell] != OFF).sum())
        if len(slots) > available:
            found = f"{count(len(slots), 'duty')} and {count(available, 'available driver')}"
            remedy = f"Add {count(len(slots) - available, 'driver')}"
            remedy += ", or move a request." if available < p.drivers else "."
            yield (cell % 7, found), f"{_when(problem, cell)} has {found}. {remedy}"
        elif p.barred.any() and len(stuck := _unmatched(problem, cell, slots)):
            names = listing(str(problem.names[cell][slot]) for slot in stuck)
            able = (~costs.refuses(p, np.arange(p.drivers)[:, None], cell, stuck)).any(axis=1).sum()
            found = f"{count(able, 'available driver')} qualified for {names}"
            yield found, f"{_when(problem, cell)} has {found}. Qualify another, or move a request."


def _unmatched(problem: Problem, cell: int, slots: Ints) -> Ints:
    """Duties that together have fewer able drivers than they need (Hall's condition)."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    p = problem.arrays
    able = ~costs.refuses(p, np.arange(p.drivers), cell, slots[:, None])
    driver_of = maximum_bipartite_matching(csr_array(able), perm_type="column")
    stuck = np.zeros(len(slots), bool)
    stuck[np.flatnonzero(driver_of < 0)[:1]] = True
    while (more := np.isin(driver_of, np.flatnonzero(able[stuck].any(axis=0))) & ~stuck).any():
        stuck |= more
    return np.asarray(slots[stuck])


def _checks(problem: Problem) -> Iterator[tuple[object, str]]:
    p, seen = problem.arrays, set()
    for check in np.flatnonzero(p.checks[:, PAST] == 0).tolist():
        cells = pricing.cells_in(p, check).tolist()
        kind, most, quantity = p.checks[check, [KIND, AMOUNT, PARAMETER]].tolist()
        alike = (kind, most, quantity, p.base[cells].tobytes(), p.bound[:, cells].tobytes())
        if alike in seen:
            continue
        seen.add(alike)
        duties = [p.base[cell] + problem.running(cell) for cell in cells]
        span = f"{_when(problem, cells[0])} to {_when(problem, cells[-1])}"
        if kind == GAP and (needed := _drivers_for_rest(problem, duties, most)) > p.drivers:
            found = f"the daily rest takes {needed} drivers, and there are {p.drivers}"
            yield found, f"From {span} {found}. Add {count(needed - p.drivers, 'driver')}."
        if kind == CAP:
            amounts = [p.amounts[quantity, day] for day in duties]
            longest = [day.max(initial=0) for day in amounts]
            if max(longest) > most:
                day = int(np.argmax(longest))
                name = problem.names[cells[day]][problem.running(cells[day])[amounts[day].argmax()]]
                limit = f"the limit of {duration(most)} for a driver"
                yield name, f"{name} alone exceeds {limit}. Shorten it, or ease that rule."
                continue
            work = int(sum(day.sum() for day in amounts))
            capacity = int(np.minimum(most, (p.bound[:, cells] != OFF) @ longest).sum())
            if work > capacity:
                found = _overload(work, capacity, most, quantity)
                more = count(-((capacity - work) // max(1, most)), "driver")
                yield found, f"{span} has {found}. Add at least {more}, or ease that rule."


def _overload(work: int, capacity: int, most: int, quantity: int) -> str:
    if quantity == DAYS:
        return (
            f"{count(work, 'duty')}, and at {count(most, 'day')} each "
            f"the drivers can work {capacity:,}"
        )
    what = "driving" if quantity == DRIVING else "work"
    return (
        f"{duration(work)} of {what}, and at {duration(most)} each the "
        f"drivers can do {duration(capacity)}"
    )


def _drivers_for_rest(problem: Problem, duties: list[Ints], gap: int) -> int:
    """The most duties of two days of which no driver can work two."""
    p = problem.arrays
    before, after = (day[p.timed[day] > 0] for day in duties)
    ends, starts = np.sort(p.end[before]), np.sort(p.start[after])
    clashing = len(ends) - np.arange(len(ends)) + np.searchsorted(starts, ends + gap)
    return int(clashing.max(initial=0))
