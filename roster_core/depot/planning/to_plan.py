"""The dates that are left to plan: unpublished periods, and the rest of a published one."""

from datetime import date, datetime

from roster_core.depot.planning.versions import settings_between
from roster_core.depot.planning.views import view_of
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import PublishedPeriod, Shift, days_after
from roster_core.domain.calendar.frames import next_period_settings
from roster_core.domain.errors import InputError
from roster_core.domain.plan.rows import PlanRows


def next_dates(depot: Depot) -> tuple[date, date]:
    """The period after the last published one."""
    if not depot.periods:
        raise InputError("the depot has no published period")
    return _dates_after(depot, depot.periods[-1])


def unpublished_dates(depot: Depot) -> list[tuple[date, date]]:
    """The first period of each gap between two published ones, and then the one after the last."""
    followed = {days_after(period.first, -1) for period in depot.periods}
    return [_dates_after(depot, period) for period in depot.periods if period.last not in followed]


def last_unpublished(depot: Depot, first: date) -> date:
    """The latest date on which a new period that begins on `first` may end."""
    later = depot.periods_between(first, date.max)
    return days_after(later[0].first, -1) if later else date.max


def _dates_after(depot: Depot, period: PublishedPeriod) -> tuple[date, date]:
    """A month follows a month, and otherwise as many days, as far as they are not published."""
    settings = settings_between(depot, period.first, period.last)
    following = next_period_settings(PlanRows((), settings=settings))
    assert following.until is not None
    return following.start, min(following.until, last_unpublished(depot, following.start))


def first_day_to_plan(depot: Depot, first: date, last: date, now: datetime) -> date | None:
    """The first of a period's dates that is still to come, or None if it is published and over.

    The view from that date on has the days that were worked as its earlier duties and balances, so
    a roster for it keeps the rules across the join and makes up for the hours so far. Today is
    still to come until one of its duties has begun.
    """
    today = now.date()
    if today < first or not depot.periods_between(first, last):
        return first
    if today > last:
        return None
    view = view_of(depot, first, last)
    duties = view.calendar.duties[view.day_of(today)].values()
    if not any(Shift.of(duty).has_begun(now) for duty in duties):
        return today
    return days_after(today, 1) if today < last else None
