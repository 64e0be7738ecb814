"""The published, dated plans of a series, as release 414d8ed stored them."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import sqlalchemy as sql

from roster_core.domain.errors import InputError
from roster_core.domain.rota.rota import Rota
from roster_core.store.editions import PlanEdition, published_in, unpack_edition
from roster_core.store.snapshot import Snapshot, unpack
from roster_core.store.tables import editions, members, plans


@dataclass(frozen=True, eq=False)
class ReleasedPlan:
    """`row` is the plan's row of its table, and `working_copy` is what its pages showed."""

    row: Any
    members: dict[str, str]
    working_copy: Snapshot
    first_edition: PlanEdition
    newest_edition: PlanEdition
    first_saved: float
    newest_saved: float

    @property
    def dates(self) -> tuple[date, date]:
        settings = self.newest_edition.plan.settings
        assert settings.until is not None
        return settings.start, settings.until

    @property
    def rota(self) -> Rota | None:
        """Editions did not hold the rota, so it comes from the working copy."""
        if not (kept := self.working_copy.work.get("rota")):
            return None
        return Rota(tuple(map(tuple, kept["lines"])), kept["week_starts"], tuple(kept["numbers"]))

    @property
    def has_unpublished_edits(self) -> bool:
        try:
            edited = published_in(self.working_copy)
        except InputError:
            return True
        return edited != (self.newest_edition.plan, self.newest_edition.roster)


def published_series(db: sql.Connection) -> list[str]:
    query = sql.select(plans.c.series).where(plans.c.edition > 0).distinct()
    return sorted(db.scalars(query))


def dated_plans_of(db: sql.Connection, series: str) -> list[ReleasedPlan]:
    """The plans whose newest edition has a last day, in the order of their first editions."""
    found = []
    published = plans.select().where(plans.c.series == series, plans.c.edition > 0)
    for row in db.execute(published).all():
        first, newest = (
            db.execute(editions.select().filter_by(plan=row.id, number=number)).one()
            for number in (1, row.edition)
        )
        newest_edition = unpack_edition(bytes(newest.body))
        if newest_edition.plan.settings.until is None:
            continue
        emails = {m.member: m.email for m in db.execute(members.select().filter_by(plan=row.id))}
        first_edition = unpack_edition(bytes(first.body)) if row.edition > 1 else newest_edition
        working_copy = unpack(bytes(row.body))
        found.append(
            ReleasedPlan(
                row, emails, working_copy, first_edition, newest_edition, first.saved, newest.saved
            )
        )
    return sorted(found, key=lambda plan: (plan.first_saved, plan.row.id))
