"""The drivers' calendars that a page offers to download."""

from collections.abc import Callable

from roster_core.dashboard.server import clock
from roster_core.dashboard.session.open_depot import open_depot
from roster_core.depot.planning.driver_days import events_of
from roster_core.depot.planning.views import view_of
from roster_core.depot.preview import preview
from roster_core.domain.roster.result import Result
from roster_core.files.writing.calendars import calendar_files, driver_calendars


def calendars_of(result: Result) -> Callable[[], dict[str, bytes]]:
    """A function that makes the files. In a depot their events have the UIDs of the feeds.

    It runs on a click, outside the session, so all that it needs is taken now.
    """
    if not (opened := open_depot()):
        return lambda: driver_calendars(result)
    depot, made = opened.depot, opened.newest_edition.made
    unpublished = opened.publish_command(result.roster) if opened.is_planning else None

    def make() -> dict[str, bytes]:
        shown = preview(depot, unpublished).after if unpublished else depot
        stamped = max(made, clock.now()) if unpublished else made
        period = shown.period_on(result.plan.settings.start)
        names = view_of(shown, period.first, period.last).names
        return calendar_files(
            {name: events_of(shown, key, [period], stamped) for key, name in names.items()}
        )

    return make
