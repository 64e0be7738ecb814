"""The example depot as a running month, which lives in one session and saves nothing."""

import json
from datetime import date
from zoneinfo import ZoneInfo

from roster_core.dashboard.server import access, clock
from roster_core.dashboard.server.hosting import SharedDepot, depots
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.tables import publish_plan
from roster_core.depot.cover import local_time
from roster_core.depot.planning.days import day_on, minutes_into
from roster_core.depot.preview import Preview, preview
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import days_after
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.roster import Roster
from roster_core.files.examples import example_plan
from roster_core.store.depots.depots import DepotEntry, EditionEntry

# Its name in an address, as `?example=running`.
RUNNING_EXAMPLE = "running"
# Set in the session's state from the moment it is asked for until its roster is ready.
EXAMPLE_WANTED = "running example wanted"


def example_today() -> date:
    return clock.now().astimezone(ZoneInfo(example_plan("depot").settings.time_zone)).date()


class ExampleDepot(OpenDepot):
    """It begins with a sick call that has no cover yet, so that there is something to do."""

    def __init__(self, plan: Plan, roster: Roster) -> None:
        self._latest = Depot()
        self._editions: list[tuple[Preview, EditionEntry]] = []
        self._controls_text = "{}"
        self._store_edition(preview(self._latest, publish_plan(plan, roster)))
        if sick_call := _next_sick_call(self._latest):
            self._store_edition(preview(self._latest, sick_call))
        super().__init__(RUNNING_EXAMPLE)

    def _find(self, depot_id: str) -> DepotEntry:
        return DepotEntry(depot_id, "Example depot", self._latest.edition, self._controls_text, 0)

    def _load(self) -> SharedDepot:
        return SharedDepot(self._latest, self._editions[-1][1])

    def _store_edition(self, tried: Preview) -> bool:
        edition = tried.edition(clock.now())
        entry = EditionEntry(edition.number, edition.made, "", edition.reason, edition.undoes)
        self._latest = tried.after.with_edition(edition)
        self._editions.append((tried, entry))
        return True

    def _store_controls(self, controls: str) -> bool:
        self._controls_text = controls
        return True

    def history(self, limit: int | None = None) -> list[EditionEntry]:
        return [entry for _, entry in self._editions][-limit if limit else 0 :]

    @property
    def is_stored(self) -> bool:
        return False

    def address(self) -> dict[str, str]:
        return {"example": RUNNING_EXAMPLE}

    def status(self) -> str:
        return "This is an example. Nothing is saved."

    def kept(self) -> OpenDepot:
        """Save it with its editions as a depot of the visitor's. Raises StoreError."""
        first, *later = (tried for tried, _ in self._editions)
        controls = json.dumps(self._controls())
        depot_id = depots().create(access.owner(), access.email(), self.entry.name, first, controls)
        for tried in later:
            depots().save(depot_id, tried, access.email())
        return OpenDepot(depot_id)


def _next_sick_call(depot: Depot) -> ReportAbsence | None:
    """Three days for the driver who is next to sign on today, or who was the last to."""
    now = local_time(depot, clock.now())
    today, minute = now.date(), minutes_into(now.date(), now)
    places = day_on(depot, today).places if depot.periods_between(today, today) else ()
    coming = [place for place in places if (place.duty.start or 0) > minute] or places[-1:]
    if not (coming and coming[0].driver):
        return None
    return ReportAbsence(coming[0].driver.key, today, days_after(today, 2))
