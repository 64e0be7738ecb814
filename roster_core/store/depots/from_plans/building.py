"""Making a depot in memory: an edition for each period, and one more for the balances."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime

from roster_core.depot.commands.recording import with_keys
from roster_core.depot.commands.tables import AdoptPlan
from roster_core.depot.planning.views import balances_on, view_of
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.editions import Edition
from roster_core.depot.record.facts import (
    UPGRADE,
    Adjustment,
    Cell,
    DriverKey,
    Person,
    PublishedPeriod,
    Shift,
)
from roster_core.domain.calendar.events import event_id
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import date_span
from roster_core.store.depots.from_plans.choosing import Piece
from roster_core.store.depots.from_plans.uniting import plan_for
from roster_core.store.editions import PlanEdition


def depot_from(pieces: Sequence[Piece], linked: Collection[str], made: datetime) -> Depot:
    """`linked` are the names that have a link. Raises InputError if the plans make no depot."""
    try:
        return _built(pieces, linked, made, unite_requests=True)
    except InputError:
        # Two plans' requests can contradict each other, as two pins for one day do.
        return _built(pieces, linked, made, unite_requests=False)


def keys_by_name(depot: Depot) -> dict[str, DriverKey]:
    """The released plans knew drivers by name, so each name has become one driver."""
    return {person.name: key for key, person in depot.people.items()}


def _built(
    pieces: Sequence[Piece], linked: Collection[str], made: datetime, unite_requests: bool
) -> Depot:
    depot = Depot()
    for piece in pieces:
        plan, source = plan_for(piece, pieces, unite_requests), piece.source
        depot = AdoptPlan(plan, source.rota, strangers_are_new=True).carry_out(depot)
        depot = _with_people(depot, (mark.driver for mark in source.newest_edition.marks))
        if piece is pieces[-1]:
            depot = _with_people(depot, linked)
        period = PublishedPeriod(piece.first, piece.last, plan.settings.scenarios_from)
        depot = depot.changed([period, *_cells(piece, keys_by_name(depot))])
        dates = date_span(piece.first, piece.last)
        reason = f"{dates} taken over from edition {source.row.edition} of {source.row.name}"
        depot = _with_edition(depot, made, reason)
    # Only now are all requests known, and with them what each period adds to the balances.
    for piece in pieces[1:]:
        depot = depot.changed(list(_adjustments(depot, piece)))
    if depot.pending:
        depot = _with_edition(depot, made, "balances kept as they were stored")
    for piece in pieces:
        _refuse_if_different(depot, piece)
    return depot


def _with_edition(depot: Depot, made: datetime, reason: str) -> Depot:
    return depot.with_edition(Edition(depot.edition + 1, made, "", reason, depot.pending))


def _with_people(depot: Depot, names: Iterable[str]) -> Depot:
    """A name that is on no roster may still have a link, or cancelled events in a calendar."""
    new = sorted(set(names) - keys_by_name(depot).keys())
    return depot.changed(map(Person, with_keys(depot, [""] * len(new)), new))


def _shifts(edition: PlanEdition, piece: Piece) -> dict[tuple[str, date], Shift]:
    """Each driver's duty on each of the piece's dates."""
    calendar = period_of(edition.plan)
    return {
        (driver, when): Shift.of(duties[name]) if name in duties else Shift(name, 0)
        for driver, line in edition.roster.lines.items()
        for when, duties, name in zip(calendar.dates, calendar.duties, line, strict=True)
        if name and piece.first <= when <= piece.last
    }


def _cells(piece: Piece, keys: dict[str, DriverKey]) -> Iterator[Cell]:
    """Each cell has the UID that the release gave its event, and remembers how it has changed."""
    newest = piece.source.newest_edition
    calendar = period_of(newest.plan)
    shifts, first_shifts = _shifts(newest, piece), _shifts(piece.source.first_edition, piece)
    held_before = {
        (mark.driver, mark.date): mark.before
        for mark in newest.marks
        if piece.first <= mark.date <= piece.last
    }
    for driver, when in sorted(shifts.keys() | held_before.keys()):
        uid = event_id(newest.plan.settings.name, driver, when)
        cell = Cell(
            keys[driver], when, uid, shifts.get((driver, when)), first_shifts.get((driver, when))
        )
        if (name := held_before.get((driver, when))) and name != cell.duty:
            day = calendar.day_of(when)
            duty = calendar.duties[day].get(name)
            cell = cell._replace(
                previous=Shift.of(duty) if duty else Shift(name, 0),
                lost_to_absence=cell.shift is None and (driver, day) in calendar.away,
            )
        yield cell


def _adjustments(depot: Depot, piece: Piece) -> Iterator[Adjustment]:
    """Where a plan's stored balances differ from those that the depot works out."""
    if piece.first != piece.source.dates[0]:
        # The plan's balances were those of a date that it has lost to another plan.
        return
    computed, keys = balances_on(depot, piece.first).minutes, keys_by_name(depot)
    for row in piece.source.newest_edition.plan.crew:
        if minutes := row.carried_minutes - computed[keys[row.driver]]:
            yield Adjustment(keys[row.driver], piece.first, UPGRADE, minutes)


def _refuse_if_different(depot: Depot, piece: Piece) -> None:
    """The depot's tables must give each driver the duties and the times that were published."""
    view = view_of(depot, piece.first, piece.last)
    now = piece.source.newest_edition._replace(plan=view.plan, roster=view.roster)
    if _shifts(now, piece) != _shifts(piece.source.newest_edition, piece):
        raise InputError(f"the roster of {date_span(piece.first, piece.last)} would change")
