"""Each rule's limit, laid along the timeline as checks on a few cells."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from roster_core.domain.limits import Cap, Gap, Limit, LongRest
from roster_core.domain.words import DAY
from roster_core.solving.arrays import CAP, DAYS, DRIVING, GAP, LONG_REST, MINUTES, Ints

QUANTITIES = {"days": DAYS, "minutes": MINUTES, "driving": DRIVING}


class Extremes(NamedTuple):
    """The most that each cell can hold, to drop checks that cannot fail."""

    amounts: Ints  # quantity, cell
    earliest_start: Ints
    latest_end: Ints


class Check(NamedTuple):
    """`past` counts the leading cells that lie before the start."""

    kind: int
    cells: tuple[int, ...]
    past: int
    amount: int
    parameter: int = 0


def reach(limit: Limit) -> int:
    """The most days that one check of this limit can span."""
    if isinstance(limit, Cap):
        return limit.days
    within = limit.within if isinstance(limit, LongRest) else 0
    return (limit.minutes + within) // DAY + 4


def lay_out(
    limit: Limit, timeline: Sequence[int], past: int, week_start: int, extremes: Extremes
) -> Iterator[Check]:
    """`timeline` lists cells day by day; its first `past` days lie before the start."""
    if isinstance(limit, Gap):
        return _gaps(limit, timeline, past, extremes)
    if isinstance(limit, Cap):
        return _caps(limit, timeline, past, week_start, extremes)
    return _long_rests(limit, timeline, past, extremes)


def _gaps(limit: Gap, timeline: Sequence[int], past: int, extremes: Extremes) -> Iterator[Check]:
    for apart in range(1, reach(limit)):
        needed = limit.minutes - apart * DAY
        for later in range(max(past, apart), len(timeline)):
            first, second = timeline[later - apart], timeline[later]
            if extremes.earliest_start[second] - extremes.latest_end[first] < needed:
                yield Check(GAP, (first, second), int(later - apart < past), needed)


def _caps(
    limit: Cap, timeline: Sequence[int], past: int, week_start: int, extremes: Extremes
) -> Iterator[Check]:
    quantity = QUANTITIES[limit.quantity]
    most = extremes.amounts[quantity]
    if limit.rolling:
        firsts = range(max(1, len(timeline) - limit.days + 1))
    else:
        firsts = range((past + week_start) % 7 - limit.days, len(timeline), 7)
    for first in firsts:
        window = range(max(0, first), min(len(timeline), first + limit.days))
        days = [day for day in window if most[timeline[day]]]
        cells = tuple(timeline[day] for day in days)
        if days and days[-1] >= past and sum(most[cell] for cell in cells) > limit.most:
            yield Check(CAP, cells, sum(day < past for day in days), limit.most, quantity)


def _long_rests(
    limit: LongRest, timeline: Sequence[int], past: int, extremes: Extremes
) -> Iterator[Check]:
    starts, ends = extremes.earliest_start, extremes.latest_end
    for first, opening in enumerate(timeline):
        # Follow the longest stretch that could run from here without a long rest.
        last, end = first, ends[opening]
        for day in range(first + 1, min(len(timeline), first + reach(limit))):
            shift, cell = (day - first) * DAY, timeline[day]
            due = min(end, extremes.latest_end[opening] + limit.within)
            if starts[cell] + shift - due < limit.minutes:
                last, end = day, max(end, ends[cell] + shift)
        if last >= past and end - starts[opening] > limit.within:
            cells = tuple(timeline[first : last + 1])
            yield Check(LONG_REST, cells, max(0, past - first), limit.minutes, limit.within)


def pack(checks: Sequence[Check]) -> tuple[Ints, Ints]:
    """The checks as `Arrays.checks` and `Arrays.check_cells`."""
    table = np.zeros((len(checks), 6), np.int32)
    cells = list[int]()
    for row, check in zip(table, checks, strict=True):
        row[:] = check.kind, len(cells), len(check.cells), check.past, check.amount, check.parameter
        cells += check.cells
    return table, np.array(cells, np.int32)
