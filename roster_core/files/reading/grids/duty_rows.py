"""Working out a table of duties from the duties that a roster gives out on each date."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from roster_core.domain.formatting import DAY
from roster_core.domain.plan.duties import DutyRow
from roster_core.files.reading.grids.clock_text import Ranges


class Worked(NamedTuple):
    """One driver's duty on one date. `unpaid` is a break that lies within its `times`."""

    name: str
    date: date
    times: Ranges
    unpaid: int = 0


def duty_rows(worked: Iterable[Worked], dates: Sequence[date]) -> Iterator[DutyRow]:
    """Yield rows that give exactly these duties on `dates`, and a usual week for other dates.

    A duty gets a weekday if it runs on more than half of those among the dates. Each date on which
    it differs from that, in its times, its number of drivers or by not running, gets its own row.
    """
    by_duty = defaultdict[str, dict[date, list[Worked]]](lambda: defaultdict(list))
    for duty in worked:
        by_duty[duty.name][duty.date].append(duty)
    by_weekday = defaultdict[int, list[date]](list)
    for day in dates:
        by_weekday[day.weekday()].append(day)
    for name, by_date in by_duty.items():
        rows = {day: _row(duties[0], len(duties)) for day, duties in by_date.items()}
        weekdays_of, exceptions = defaultdict[DutyRow, set[int]](set), dict[date, DutyRow]()
        for weekday in sorted({day.weekday() for day in rows}):
            running = {day: row for day, row in rows.items() if day.weekday() == weekday}
            if 2 * len(running) <= len(by_weekday[weekday]):
                exceptions |= running
                continue
            ((usual, _),) = Counter(running.values()).most_common(1)
            weekdays_of[usual].add(weekday)
            others = (day for day in by_weekday[weekday] if running.get(day) != usual)
            exceptions |= {day: running.get(day, DutyRow(name, minutes=0)) for day in others}
        yield from (replace(row, days=frozenset(days)) for row, days in weekdays_of.items())
        yield from (replace(exceptions[day], date=day) for day in sorted(exceptions))


def _row(duty: Worked, drivers: int) -> DutyRow:
    """A duty's times as a row. The gaps between its pieces are unpaid breaks."""
    start, end = duty.times[0][0], duty.times[-1][1]
    minutes = sum(last - first for first, last in duty.times) - duty.unpaid
    gaps = ((before[1], after[0]) for before, after in pairwise(duty.times))
    return DutyRow(
        duty.name,
        minutes=minutes if minutes != end - start else None,
        start=start,
        end=end % DAY if start < DAY and end - start < DAY else end,
        count=drivers if drivers > 1 else None,
        breaks=tuple(gap for gap in gaps if gap[0] < gap[1]),
    )
