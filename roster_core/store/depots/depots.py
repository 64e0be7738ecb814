"""Opening and saving depots. An edition is one transaction. A method that returns has committed."""

from collections.abc import Iterable
from datetime import UTC, date, datetime
from typing import NamedTuple

import sqlalchemy as sql

from roster_core.depot.preview import Preview
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.editions import Edition
from roster_core.depot.record.facts import DriverKey
from roster_core.store import tables as plan_tables
from roster_core.store.connection import insert_if_absent
from roster_core.store.database import Store, clean_id, new_id
from roster_core.store.depots import tables
from roster_core.store.depots.archive import GONE, newest_edition, open_depot
from roster_core.store.depots.tables import depots, driver_links, editions, former_plans, members
from roster_core.store.depots.writing import append_edition, insert_depot, replace_totals
from roster_core.store.errors import StoreError, UnknownLinkError
from roster_core.store.plans import check_room, clean_name, delete_plans

MOST_CONTROL_LETTERS = 100_000


class DepotEntry(NamedTuple):
    """A depot without its record. `controls` is JSON text, and `saved` is the last save's time."""

    id: str
    name: str
    edition: int
    controls: str
    saved: float


class EditionEntry(NamedTuple):
    """An edition without its changes."""

    number: int
    made: datetime
    author: str
    reason: str
    undoes: int | None


class DriverLink(NamedTuple):
    depot: str
    driver: DriverKey


class OldAddress(NamedTuple):
    """Where a `?plan=` address now leads: the depot, at the period that holds `first_day`."""

    depot: str
    first_day: date


_ENTRY = sql.select(*(depots.c[name] for name in DepotEntry._fields))


class Depots:
    def __init__(self, store: Store) -> None:
        self.store = store

    def create(
        self, owner: str, email: str, name: str, preview: Preview, controls: str = "{}"
    ) -> str:
        """Saves a command that was tried on an empty depot as edition 1, and returns the new id."""
        edition, totals = preview.edition(datetime.now(UTC), email), preview.totals
        with self.store.transaction() as db:
            depot_id = insert_depot(
                db, owner, clean_name(name, "depot"), {owner: email}, checked_controls(controls)
            )
            if (size := append_edition(db, depot_id, edition)) is None:
                raise ValueError("a new depot must start from an empty one")
            replace_totals(db, depot_id, totals)
            check_room(db, self.store, owner, size, "depot")
        return depot_id

    def save(self, depot_id: str, preview: Preview, author: str = "") -> Edition | None:
        """Returns None and saves nothing if another edition has overtaken `preview.before`."""
        # Calendars order revisions by their time, so it never runs backwards, whatever the clock.
        times = [datetime.now(UTC), *(entry.made for entry in self.history(depot_id, limit=1))]
        edition, totals = preview.edition(max(times), author), preview.totals
        with self.store.transaction() as db:
            if (size := append_edition(db, depot_id, edition)) is None:
                # A depot that has been deleted is an error, since trying again would not help.
                newest_edition(db, depot_id)
                return None
            replace_totals(db, depot_id, totals)
            owner = db.scalars(sql.select(depots.c.owner).where(depots.c.id == depot_id)).one()
            check_room(db, self.store, owner, size, "depot")
        return edition

    def open(self, depot_id: str) -> Depot:
        """The depot at its newest edition. It stays at that edition, whatever is saved later."""
        return open_depot(self.store, depot_id)

    def find(self, depot_id: str) -> DepotEntry:
        with self.store.transaction(writes=False) as db:
            if not (row := db.execute(_ENTRY.where(depots.c.id == clean_id(depot_id))).first()):
                raise UnknownLinkError(GONE)
        return DepotEntry(*row)

    def listed(self, member: str | None = None) -> list[DepotEntry]:
        """A member's depots, or all of them, the latest saved first."""
        joined = depots.c.id.in_(sql.select(members.c.depot).where(members.c.member == member))
        query = _ENTRY if member is None else _ENTRY.where(joined)
        with self.store.transaction(writes=False) as db:
            return [DepotEntry(*row) for row in db.execute(query.order_by(depots.c.saved.desc()))]

    def history(
        self, depot_id: str, first: int = 1, last: int | None = None, limit: int | None = None
    ) -> list[EditionEntry]:
        """The editions from `first` to `last`, oldest first. `limit` keeps only the newest ones."""
        query = sql.select(*(editions.c[name] for name in EditionEntry._fields)).where(
            editions.c.depot == clean_id(depot_id), editions.c.number >= first
        )
        if last is not None:
            query = query.where(editions.c.number <= last)
        with self.store.transaction(writes=False) as db:
            rows = db.execute(query.order_by(editions.c.number.desc()).limit(limit)).all()
        return [
            EditionEntry(number, datetime.fromtimestamp(made, UTC), *rest)
            for number, made, *rest in reversed(rows)
        ]

    def rename(self, depot_id: str, name: str) -> None:
        self._update(depot_id, {"name": clean_name(name, "depot")})

    def save_controls(self, depot_id: str, controls: str, replaced: str) -> bool:
        """Returns False and saves nothing unless the stored controls still read as `replaced`.

        Controls are no part of the record, so this makes no edition.
        """
        values = {"controls": checked_controls(controls)}
        return self._update(depot_id, values, depots.c.controls == replaced)

    def _update(
        self, depot_id: str, values: dict[str, str], *conditions: sql.ColumnElement[bool]
    ) -> bool:
        """Returns whether the conditions held. Raises UnknownLinkError if the depot is gone."""
        update = depots.update().where(depots.c.id == clean_id(depot_id), *conditions)
        with self.store.transaction() as db:
            if db.execute(update.values(values)).rowcount:
                return True
            newest_edition(db, depot_id)
        return False

    def delete(self, depot_id: str) -> None:
        """Deletes the record, its editions and links, and the plans that became its periods."""
        replaced = sql.select(former_plans.c.plan).where(
            former_plans.c.depot == depot_id, former_plans.c.replaced
        )
        with self.store.transaction() as db:
            db.execute(depots.delete().where(depots.c.id == depot_id))
            delete_plans(db, db.scalars(replaced).all())
            for table in tables.ALL_PARTS:
                db.execute(table.delete().where(table.c.depot == depot_id))

    def members_of(self, depot_id: str) -> dict[str, str]:
        """Each member's address, which is empty on a server without sign-in."""
        with self.store.transaction(writes=False) as db:
            rows = db.execute(members.select().where(members.c.depot == clean_id(depot_id)))
            return {row.member: row.email for row in rows}

    def let_in(self, depot_id: str, member: str, email: str) -> None:
        if member not in self.members_of(depot_id):
            with self.store.transaction() as db:
                newest_edition(db, depot_id)
                insert_if_absent(db, members, {"depot": depot_id, "member": member, "email": email})

    def shut_out(self, depot_id: str, member: str) -> None:
        """The member also loses the old editions of the plans that became the depot's periods."""
        replaced = sql.select(former_plans.c.plan).where(
            former_plans.c.depot == depot_id, former_plans.c.replaced
        )
        old = plan_tables.members
        with self.store.transaction() as db:
            db.execute(
                members.delete().where(members.c.depot == depot_id, members.c.member == member)
            )
            db.execute(old.delete().where(old.c.plan.in_(replaced), old.c.member == member))

    def links_in(self, depot_id: str) -> dict[DriverKey, str]:
        """By driver's key. A key that has been joined to another keeps its link."""
        with self.store.transaction(writes=False) as db:
            rows = db.execute(driver_links.select().where(driver_links.c.depot == depot_id))
            return {row.driver: row.id for row in rows}

    def make_links(self, depot_id: str, drivers: Iterable[DriverKey]) -> None:
        """Makes a link for each of these drivers who has none."""
        with self.store.transaction() as db:
            newest_edition(db, depot_id)
            # In one order, so that two servers which do this at once cannot deadlock.
            for driver in sorted(drivers):
                link = {"depot": depot_id, "driver": driver, "id": new_id()}
                insert_if_absent(db, driver_links, link)

    def revoke_link(self, link: str) -> None:
        """A link from before the upgrade is also revoked for the named plans of its series."""
        with self.store.transaction() as db:
            for table in (driver_links, plan_tables.driver_links):
                db.execute(table.delete().where(table.c.id == link))

    def follow_link(self, link: str) -> DriverLink | None:
        """None if the link is no depot's. `Plans.follow_link` may still know it."""
        query = sql.select(driver_links.c.depot, driver_links.c.driver)
        with self.store.transaction(writes=False) as db:
            row = db.execute(query.where(driver_links.c.id == clean_id(link))).first()
        return DriverLink(*row) if row else None

    def old_address(self, plan_id: str) -> OldAddress | None:
        """None for a plan that is still a named plan."""
        query = sql.select(former_plans.c.depot, former_plans.c.first_day).where(
            former_plans.c.plan == clean_id(plan_id), former_plans.c.replaced
        )
        with self.store.transaction(writes=False) as db:
            row = db.execute(query).first()
        return OldAddress(*row) if row else None

    def end_plan(self, depot_id: str, plan_id: str, first_day: date) -> None:
        """Records that a named plan was published into the depot, where its address now leads."""
        row = {"plan": plan_id, "depot": depot_id, "first_day": first_day, "replaced": True}
        with self.store.transaction() as db:
            newest_edition(db, depot_id)
            db.execute(former_plans.delete().filter_by(plan=plan_id, replaced=False))
            insert_if_absent(db, former_plans, row)

    def former_plans(self, depot_id: str) -> dict[str, date]:
        """Each plan that the depot was made from, with its first date. `Plans` has its editions."""
        query = former_plans.select().where(former_plans.c.depot == depot_id)
        with self.store.transaction(writes=False) as db:
            rows = db.execute(query.order_by(former_plans.c.first_day))
            return {row.plan: row.first_day for row in rows}

    def of_series(self, series: str) -> str | None:
        """The depot that a series has become, for those of its plans that are still named plans."""
        plans = plan_tables.plans
        query = sql.select(former_plans.c.depot).join(plans, plans.c.id == former_plans.c.plan)
        with self.store.transaction(writes=False) as db:
            depot_id: str | None = db.scalar(query.where(plans.c.series == series).limit(1))
        return depot_id


def checked_controls(controls: str) -> str:
    if len(controls) > MOST_CONTROL_LETTERS:
        raise StoreError("These settings of the pages are too many to save.")
    return controls
