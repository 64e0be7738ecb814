"""A named plan, which colleagues can share. A published one makes an edition of each change.

Publishing a dated plan makes a depot, so the published ones here are mostly repeating plans.
"""

from roster_core.dashboard.server import access
from roster_core.dashboard.server.hosting import depots, edition, plans
from roster_core.dashboard.session.open_plan import OpenPlan, PublishedError
from roster_core.dashboard.session.work import read_work
from roster_core.dashboard.session.workspace import Entries, Workspace
from roster_core.domain.calendar.frames import frame_of
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import date_span
from roster_core.store.editions import edition_of, pack_edition, reason_for
from roster_core.store.errors import StoreError
from roster_core.store.merging import merged
from roster_core.store.plans import Named, NewEdition
from roster_core.store.snapshot import Snapshot, pack, unpack


def dates_of(workspace: Workspace) -> str:
    frame = workspace.last_sound_plan and frame_of(workspace.last_sound_plan)
    return date_span(frame.start, frame.last) if frame else ""


def usual_name(workspace: Workspace) -> str:
    return " ".join(filter(None, [workspace.settings.get("name"), dates_of(workspace)]))


def admit_to_plan(plan_id: str) -> None:
    if access.signed_in() and access.owner() not in plans().members_of(plan_id):
        raise StoreError("This plan is not open to you. Ask a colleague on it to let you in.")


class NamedPlan(OpenPlan):
    def __init__(self, named: Named, workspace: Workspace) -> None:
        self.named, self.workspace = named, workspace
        # Set for the next save: why it makes an edition.
        self.reason = ""
        # The content at `named.version`.
        self._saved = workspace.entries

    @classmethod
    def open(cls, plan_id: str) -> "NamedPlan":
        admit_to_plan(plan_id)
        named, body = plans().open(plan_id)
        return cls(named, Workspace(unpack(body)))

    @classmethod
    def create(cls, workspace: Workspace, name: str, series: str = "") -> "NamedPlan":
        body, dates = pack(workspace.entries.snapshot()), dates_of(workspace)
        named = plans().create(access.owner(), access.email(), name, dates, body, series)
        return cls(named, workspace)

    def has_something_to_save(self) -> bool:
        return bool(self.reason) or self.workspace.entries != self._saved

    def _rebase(self) -> bool:
        admit_to_plan(self.named.id)
        if moved_to := depots().old_address(self.named.id):
            raise PublishedError(*moved_to)
        if (newest := plans().find(self.named.id)).version == self.named.version:
            self.named = newest
            return False
        newest, body = plans().open(self.named.id)
        theirs = both = unpack(body)
        if self.has_something_to_save():
            both = merged(self._saved.snapshot(), self.workspace.entries.snapshot(), theirs)
        self.workspace.catch_up(both)
        self.news = "This page now has the changes that were saved elsewhere."
        self.named, self._saved = newest, Entries(theirs.tables, read_work(theirs.work))
        return True

    def _compare_and_set(self) -> bool:
        entries = self.workspace.entries
        content, dates = entries.snapshot(), dates_of(self.workspace)
        if not (saved := plans().save(self.named, dates, pack(content), self._edition_of(content))):
            return False
        self.named, self._saved, self.reason = saved, entries, ""
        plans().let_in(saved.id, access.owner(), access.email())
        return True

    def _edition_of(self, content: Snapshot) -> NewEdition | None:
        self.warning = ""
        if not (self.edition or self.reason):
            return None
        last = edition(self.named.id, self.edition) if self.edition else None
        try:
            new = edition_of(content, last)
        except InputError:
            self.warning = "Drivers keep the last edition until the plan and its roster fit again."
            return None
        changes = reason_for(last, new) if last else ""
        if last and not changes:
            return None
        reasons = filter(None, [self.reason, changes])
        return NewEdition(access.email(), "; ".join(reasons), pack_edition(new))

    @property
    def edition(self) -> int:
        return self.named.edition

    def address(self) -> dict[str, str]:
        return {"plan": self.named.id}
