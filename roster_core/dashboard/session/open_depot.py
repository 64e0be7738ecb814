"""A depot that a session has open: the periods on screen, and the changes that wait."""

import json
from datetime import date, datetime
from typing import Any

from roster_core.dashboard.server import access, clock
from roster_core.dashboard.server.hosting import SharedDepot, depots, shared_depot
from roster_core.dashboard.session.depot_workspace import DepotWorkspace, PlannedDates
from roster_core.dashboard.session.draft import ENDED_DRAFTS
from roster_core.dashboard.session.open_plan import NOT_SAVED, NoAccessError, OpenPlan
from roster_core.dashboard.session.pending import PendingChange
from roster_core.dashboard.session.state import open_plan
from roster_core.dashboard.session.workspace import LASTING_CONTROLS
from roster_core.depot.commands.base import Command
from roster_core.depot.commands.periods import Publish
from roster_core.depot.cover import local_time
from roster_core.depot.planning.to_plan import (
    first_day_to_plan,
    last_unpublished,
    unpublished_dates,
)
from roster_core.depot.preview import Preview
from roster_core.depot.record.facts import PublishedPeriod
from roster_core.domain.errors import InputError
from roster_core.domain.roster.roster import Roster
from roster_core.store.depots.depots import DepotEntry, EditionEntry
from roster_core.store.errors import UnknownLinkError

# The control with the dates that the manager has chosen for the next period.
_NEXT_PERIOD = "next period"
_STORED_CONTROLS = (*LASTING_CONTROLS, _NEXT_PERIOD, ENDED_DRAFTS)


def open_depot() -> "OpenDepot | None":
    plan = open_plan()
    return plan if isinstance(plan, OpenDepot) else None


def required_depot() -> "OpenDepot":
    """For a form that is offered only in a depot."""
    opened = open_depot()
    assert opened is not None
    return opened


class OpenDepot(OpenPlan):
    """Raises NoAccessError unless the depot is there, and open to the visitor."""

    workspace: DepotWorkspace

    def __init__(self, depot_id: str) -> None:
        self.entry = self._find(depot_id)
        self.depot, self.newest_edition = self._load()
        self._saved_controls: dict[str, Any] = json.loads(self.entry.controls)
        self.workspace = DepotWorkspace(dict(self._saved_controls))
        # A date in the period of Check and repair, and one in that of the planning pages.
        # Until the manager chooses, those are today's period and the next unpublished one.
        self.running_date: date | None = None
        self.planning_date: date | None = None
        self.is_planning = False
        # The date on the page Today, unless that is today's.
        self.day: date | None = None
        # A command from a tool or a button, and one made from what was typed into the tables.
        self.change: PendingChange | None = None
        self.table_edit: PendingChange | None = None
        # Set while the typed text cannot be read.
        self.unreadable: InputError | None = None
        # Set once a planning page has published its roster, which Check and repair then shows.
        self.just_published = False
        # The depot's time when `question` was asked. No duty that had begun by then is moved.
        self.asked_at = self.now()

    def _find(self, depot_id: str) -> DepotEntry:
        try:
            entry = depots().find(depot_id)
        except UnknownLinkError as error:
            raise NoAccessError(str(error)) from error
        if access.signed_in() and access.owner() not in depots().members_of(entry.id):
            raise NoAccessError(
                "This depot is not open to you. Ask a colleague in it to let you in."
            )
        return entry

    def _load(self) -> SharedDepot:
        return shared_depot(self.entry)

    def _store_edition(self, tried: Preview) -> bool:
        """False, with nothing saved, if another edition has come first."""
        return depots().save(self.entry.id, tried, access.email()) is not None

    def _store_controls(self, controls: str) -> bool:
        """False, with nothing saved, if they have changed since `entry` was read."""
        return depots().save_controls(self.entry.id, controls, self.entry.controls)

    def history(self, limit: int | None = None) -> list[EditionEntry]:
        """The editions up to the one on screen, oldest first. `limit` keeps only the newest."""
        return depots().history(self.entry.id, last=self.edition, limit=limit)

    @property
    def is_stored(self) -> bool:
        """False for the example, which the database does not know."""
        return True

    def now(self) -> datetime:
        return local_time(self.depot, clock.now())

    def today(self) -> date:
        return self.now().date()

    def is_running_today(self) -> bool:
        return bool(self.depot.periods_between(self.today(), self.today()))

    def unpublished_periods(self) -> list[PlannedDates]:
        """Those that can be planned, the earliest first, with any dates that the manager chose."""
        return [self._as_chosen(*dates) for dates in unpublished_dates(self.depot)]

    def _as_chosen(self, first: date, last: date) -> PlannedDates:
        chosen = self.workspace.controls.get(_NEXT_PERIOD)
        if not chosen or chosen[0] != str(first):
            return PlannedDates(first, last)
        last = min(date.fromisoformat(chosen[1]), last_unpublished(self.depot, first))
        scenarios_from = min(date.fromisoformat(chosen[2]), last) if chosen[2] else None
        return PlannedDates(first, last, scenarios_from)

    def next_period(self) -> PlannedDates:
        """The period after the last published one, unless the manager has chosen a gap."""
        *gaps, following = self.unpublished_periods()
        when = self.planning_date if self.is_planning else self.running_date
        return next((gap for gap in gaps if when and gap.first <= when <= gap.last), following)

    def _is_unpublished(self, when: date) -> bool:
        """Whether a date lies after the last period, or in a gap."""
        return when > self.depot.periods[0].last and not self.depot.periods_between(when, when)

    def set_next_period(self, dates: PlannedDates) -> None:
        self.workspace.set_control(_NEXT_PERIOD, [when and str(when) for when in dates])

    def running_period(self) -> PublishedPeriod | None:
        """The period of Check and repair. None if the manager has chosen an unpublished one."""
        if self.running_date and self._is_unpublished(self.running_date):
            return None
        when = self.running_date or self.today()
        return min(self.depot.periods, key=lambda p: max(p.first - when, when - p.last))

    def planned_dates(self) -> PlannedDates:
        """The period of the planning pages."""
        if when := self.planning_date:
            for period in self.depot.periods_between(when, when):
                return PlannedDates(period.first, period.last, period.scenarios_from)
        return self.next_period()

    def first_day_on_screen(self) -> date:
        period = self.planned_dates() if self.is_planning else self.running_period()
        return (period or self.next_period()).first

    def choose_period(self, first_day: date) -> None:
        """For every page. From a planning page, the next period leaves Check and repair alone."""
        is_next = first_day > self.depot.periods[-1].last
        if not (is_next and self.is_planning):
            self.running_date = first_day
        self.planning_date, self.question = None if is_next else first_day, None

    def first_day_to_plan(self) -> date | None:
        """Where the planning pages' roster begins. None if their period is over."""
        dates = self.planned_dates()
        return first_day_to_plan(self.depot, dates.first, dates.last, self.now())

    def prepare_planning(self, plan_from: date | None) -> None:
        """Without a date to plan from, the workspace's plan is that of the whole period."""
        self.workspace.show(self.depot, self.planned_dates(), self.today(), plan_from)

    def publish_command(self, roster: Roster) -> Publish:
        """The command that publishes a roster of the planning pages."""
        dates, view = self.workspace.dates, self.workspace.view
        assert dates is not None and view is not None
        first, last, scenarios_from = dates
        return Publish(first, last, roster, view.keys, scenarios_from, self.now(), view.first)

    def propose(self, command: Command, notes: tuple[str, ...] = ()) -> PendingChange:
        """Preview a command, which then waits to be confirmed."""
        self.change = PendingChange(command, notes)
        self.change.try_on(self.depot)
        return self.change

    def discard_change(self) -> None:
        self.change = None

    def discard_table_edit(self) -> None:
        self.workspace.discard_edit()
        self.table_edit = self.unreadable = None

    def save(self) -> bool:
        try:
            return super().save()
        finally:
            # After a failure the manager confirms again, so that nothing is published by surprise.
            if self.change:
                self.change.is_confirmed = False

    def _rebase(self) -> bool:
        self.entry = self._find(self.entry.id)
        outdated = self._merge_controls()
        if self.entry.edition > self.depot.edition:
            self.depot, self.newest_edition = self._load()
            outdated = True
        outdated |= self._read_table_edit()
        for pending in (self.change, self.table_edit):
            if pending:
                pending.try_on(self.depot)
        if (edit := self.table_edit) and edit.preview and not edit.preview.needs_confirming:
            edit.confirm()
        return outdated

    def _merge_controls(self) -> bool:
        """Take on the stored controls that this session has not changed itself."""
        controls, before = self.workspace.controls, self._controls()
        theirs = json.loads(self.entry.controls)
        for name in _STORED_CONTROLS:
            if controls.get(name) == self._saved_controls.get(name):
                controls.pop(name, None)
                controls |= {name: theirs[name]} if name in theirs else {}
        self._saved_controls = theirs
        return self._controls() != before

    def _controls(self) -> dict[str, Any]:
        chosen = self.workspace.controls
        return {name: chosen[name] for name in _STORED_CONTROLS if chosen.get(name) is not None}

    def _read_table_edit(self) -> bool:
        """Returns True if the text was dropped, because it says the same as the depot."""
        try:
            command, self.unreadable = self.workspace.edit_command(), None
        except InputError as error:
            command, self.unreadable = None, error
        if command is None:
            self.table_edit = None
        elif self.table_edit is None or self.table_edit.command != command:
            self.table_edit = PendingChange(command)
        if edit := self.table_edit:
            edit.try_on(self.depot)
            if edit.preview and edit.preview.changes_nothing:
                self._finish(edit)
                return True
        return False

    def _confirmed(self) -> PendingChange | None:
        waiting = (self.change, self.table_edit)
        return next((pending for pending in waiting if pending and pending.is_confirmed), None)

    def has_something_to_save(self) -> bool:
        return bool(self._confirmed()) or self._controls() != self._saved_controls

    def _compare_and_set(self) -> bool:
        if (controls := self._controls()) != self._saved_controls:
            if not self._store_controls(json.dumps(controls)):
                return False
            self._saved_controls = controls
        if (pending := self._confirmed()) and (tried := pending.preview):
            if not tried.changes_nothing:
                if not self._store_edition(tried):
                    return False
                self.news, self.warning = f"Saved: {tried.reason}.", ""
            self._finish(pending)
            if self.is_stored:
                depots().let_in(self.entry.id, access.owner(), access.email())
            self.entry = self._find(self.entry.id)
            self.depot, self.newest_edition = self._load()
        return True

    def _finish(self, pending: PendingChange) -> None:
        if pending is self.table_edit:
            self.workspace.mark_saved()
            self.table_edit = None
            return
        self.change = None
        if self.is_planning and isinstance(pending.command, Publish):
            self.running_date, self.planning_date = pending.command.first, None
            self.just_published = True

    @property
    def edition(self) -> int:
        return self.depot.edition

    def address(self) -> dict[str, str]:
        return {"depot": self.entry.id, "period": str(self.first_day_on_screen())}

    def status(self) -> str:
        is_waiting = self.workspace.is_edited or self.change or self.question
        return NOT_SAVED if is_waiting else super().status()
