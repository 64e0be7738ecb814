"""What drivers were once shown, and the published periods no longer hold.

Some calendars keep an event that merely vanishes from a feed, so these are served as cancelled.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from roster_core.depot.record.depot import Depot
from roster_core.depot.record.editions import Edition
from roster_core.depot.record.facts import Cell, DriverKey, Fact, PublishedPeriod
from roster_core.domain.plan.duties import Duty
from roster_core.domain.plan.rows import ActualTime, Request


class TakenBack(NamedTuple):
    # The cells of periods whose publication was undone.
    cells: Mapping[DriverKey, Sequence[Cell]]
    # Every day of training that a published period has had. The caller knows which still stand.
    training: Mapping[DriverKey, Mapping[date, Duty]]
    # The actual times that were removed, by date and duty, unless that is the driver's own duty.
    taken_over: Mapping[DriverKey, Mapping[tuple[date, str], Duty]]


# A depot never changes, so the feeds of one edition share the answer.
@lru_cache(maxsize=8)
def taken_back_since(depot: Depot, first: date) -> TakenBack:
    """For dates from `first` on. Training that was withdrawn before that date is forgotten."""
    cells = defaultdict[DriverKey, list[Cell]](list)
    editions, rostered = _editions_since(depot, first), set()
    for cell in depot.cells(first, date.max):
        rostered.add((cell.driver, cell.date, cell.duty))
        if cell.previous and not depot.periods_between(cell.date, cell.date):
            cells[cell.driver].append(cell)
    training = defaultdict[DriverKey, dict[date, Duty]](dict)
    for request, when in _published_training(depot, first, editions):
        start, end = request.hours or (None, None)
        course = Duty(request.kind, 0, start, end)
        training[depot.person(request.driver).key].setdefault(when, course)
    taken_over = defaultdict[DriverKey, dict[tuple[date, str], Duty]](dict)
    for row in (change.before for edition in editions for change in edition.changes):
        if isinstance(row, ActualTime) and row.date >= first:
            key = depot.person(row.driver).key
            if (key, row.date, row.duty) not in rostered:
                taken_over[key][row.date, row.duty] = Duty(row.duty, 0, row.start, row.end)
    return TakenBack(dict(cells), dict(training), dict(taken_over))


def _published_training(
    depot: Depot, first: date, editions: Sequence[Edition]
) -> Iterator[tuple[Request, date]]:
    """Each request for training with each of its published dates, the newest edition's first.

    A withdrawn request is no longer in the record, so the editions are taken back one by one.
    """
    facts: set[Fact] = {
        *depot.periods,
        *filter(_bears_on_training, depot.requests(first, date.max)),
    }
    yield from _training_dates(facts, first)
    for edition in reversed(editions):
        if changes := [change for change in edition.changes if _bears_on_training(change.fact)]:
            facts -= {change.after for change in changes if change.after}
            facts |= {change.before for change in changes if change.before}
            yield from _training_dates(facts, first)


def _bears_on_training(fact: Fact) -> bool:
    is_training = isinstance(fact, Request) and fact.kind == "training"
    return is_training or isinstance(fact, PublishedPeriod)


def _training_dates(facts: Collection[Fact], first: date) -> Iterable[tuple[Request, date]]:
    periods = [fact for fact in facts if isinstance(fact, PublishedPeriod)]
    # Where two courses share a date, every server must choose the same one.
    requests = sorted((f for f in facts if isinstance(f, Request)), key=lambda r: r.hours or ())
    return [
        (request, when)
        for request in requests
        for period in periods
        for when in request.dates_within(max(first, period.first), period.last)
    ]


def _editions_since(depot: Depot, first: date) -> list[Edition]:
    """The editions made from a date on. An old depot has many more, which are never loaded."""
    number = depot.edition
    while True:
        editions = depot.editions_from(number)
        if number <= 1 or editions[0].made.date() < first:
            return [edition for edition in editions if edition.made.date() >= first]
        number = max(1, number - len(editions))
