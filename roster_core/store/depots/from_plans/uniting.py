"""The plan of each period, with its dated rows made to agree with the other periods'.

Each released plan had its own copy of the requests and holidays, which reached beyond its dates.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from roster_core.depot.record.facts import dates_of
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import Request, without_dates
from roster_core.store.depots.from_plans.choosing import Piece


def plan_for(piece: Piece, pieces: Sequence[Piece], unite_requests: bool) -> Plan:
    """The piece's plan, on its dates. Only the depot's first period keeps its balances.

    Without `unite_requests`, a period has no requests but those of its own plan.
    """
    plan = piece.source.newest_edition.plan
    others = [other for other in pieces if other.source is not piece.source]
    known_from = plan.settings.scenarios_from
    settings = replace(
        plan.settings,
        start=piece.first,
        until=piece.last,
        scenarios_from=known_from and min(max(known_from, piece.first), piece.last),
    )
    requests = list(plan.requests)
    for other in others:
        # A plan that lost dates to another one has no say about them.
        has_say = unite_requests and not _overlap(piece.source.dates, (other.first, other.last))
        is_latest = other is pieces[-1]
        requests = [part for request in requests for part in _unless_removed(request, piece, other)]
        requests = [
            part for request in requests for part in _beside(request, other, is_latest, has_say)
        ]
    return replace(
        plan,
        settings=settings,
        drivers=tuple(
            row if piece is pieces[0] else replace(row, carried_minutes=0) for row in plan.crew
        ),
        requests=tuple(requests),
        # A holiday decides which duties run, so only the plan that was published for it counts.
        holidays=tuple(
            holiday
            for holiday in plan.holidays
            if not any(other.first <= holiday.date <= other.last for other in others)
        ),
        earlier=tuple(duty for duty in plan.earlier if duty.date < piece.first),
    )


def _unless_removed(request: Request, piece: Piece, other: Piece) -> list[Request]:
    """What remains of a request, less the days that a later period's plan has had and removed.

    That plan began as a copy. It has had what its own first edition states, and on its own dates
    also what this plan had published before it. Any other request may have been booked since.
    """
    ours, theirs = piece.source, other.source
    if other.first < piece.first or request in theirs.newest_edition.plan.requests:
        return [request]
    removed = list(_restated(request, theirs.first_edition.plan.requests, other.first, date.max))
    if ours.first_saved < theirs.first_saved:
        removed += _restated(request, ours.first_edition.plan.requests, other.first, other.last)
    return _without_runs(request, removed)


def _without_runs(request: Request, runs: Iterable[tuple[date, date]]) -> list[Request]:
    parts = [request]
    for first, last in runs:
        parts = [rest for part in parts for rest in without_dates(part, first, last)]
    return parts


def _beside(request: Request, other: Piece, is_latest: bool, has_say: bool) -> list[Request]:
    """What remains of a request beside another period, less the days that both plans state."""
    theirs = other.source.newest_edition.plan.requests
    if request in theirs:
        return [request]
    if not has_say:
        return list(without_dates(request, other.first, other.last))
    # The latest period's copy is also the better one for the dates after it.
    last = date.max if is_latest else other.last
    return _without_runs(request, _restated(request, theirs, other.first, last))


def _restated(
    request: Request, theirs: Sequence[Request], first: date, last: date
) -> Iterator[tuple[date, date]]:
    """The runs from `first` to `last` on which `theirs` ask for the same, at whatever credit."""
    for rival in (rival for rival in theirs if rival.driver == request.driver):
        same = replace(rival, date=request.date, until=request.until, minutes=request.minutes)
        begins, ends = dates_of(rival)
        if same == request and _overlap((begins, ends), (first, last)):
            yield max(begins, first), min(ends, last)


def _overlap(one: tuple[date, date], other: tuple[date, date]) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]
