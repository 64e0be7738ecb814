"""Small synthetic databases with the tables of release 414d8ed, filled as its pages filled them."""

from itertools import count

import sqlalchemy as sql

from roster_core.files.tables import tables_of
from roster_core.store import tables
from roster_core.store.database import new_id
from roster_core.store.editions import edition_of, pack_edition, unpack_edition
from roster_core.store.snapshot import Snapshot, pack
from tests.store.databases import plain_engine, restore
from tests.support.depots import EARLY
from tests.support.plans import plan_of, roster_of

SERIES = "series"


def month(first, last, lines, duties=(EARLY,), work=None, **more):
    """The content of a plan. Without `last` it is a repeating one."""
    plan = plan_of(*duties, **{"crew": list(lines), "start": first, "until": last, **more})
    desk = {"lines": roster_of(**lines).lines, "original": {}, "undo": [], "notes": []}
    return Snapshot(tables_of(plan), work={"desk": desk, **(work or {})})


class Released:
    def __init__(self, url):
        restore("database-2.sqlite", url)
        self.engine, self.clock = plain_engine(url), count(1_790_000_000, 60)
        with self.engine.begin() as db:
            for name in sql.inspect(db).get_table_names():
                db.execute(tables.schema.tables[name].delete())

    def publish(self, content, name="North", members=None, series=SERIES):
        """Returns the id of a new plan, whose first edition is `content`."""
        plan_id, members = new_id(), {"browser": ""} if members is None else members
        row = {"id": plan_id, "owner": "browser", "name": name, "dates": "", "series": series}
        with self.engine.begin() as db:
            db.execute(tables.plans.insert().values(**row, saved=0, size=0, version=1, edition=0))
            for member, email in members.items():
                db.execute(tables.members.insert().values(plan=plan_id, member=member, email=email))
        self.add_edition(plan_id, content)
        return plan_id

    def add_edition(self, plan_id, content):
        with self.engine.begin() as db:
            earlier = db.execute(
                tables.editions.select().filter_by(plan=plan_id).order_by("number")
            ).all()
            body = pack_edition(
                edition_of(content, unpack_edition(earlier[-1].body) if earlier else None)
            )
            row = {
                "number": len(earlier) + 1,
                "saved": next(self.clock),
                "author": "",
                "reason": "",
            }
            db.execute(tables.editions.insert().values(plan=plan_id, body=body, **row))
            db.execute(tables.plans.update().filter_by(id=plan_id).values(edition=row["number"]))
        self.edit(plan_id, content)

    def edit(self, plan_id, content):
        with self.engine.begin() as db:
            db.execute(tables.plans.update().filter_by(id=plan_id).values(body=pack(content)))

    def link(self, driver):
        link = new_id()
        with self.engine.begin() as db:
            db.execute(tables.driver_links.insert().values(series=SERIES, driver=driver, id=link))
        return link
