"""Small synthetic depots for tests, and commands that name their drivers."""

from dataclasses import replace
from datetime import UTC, date, datetime

from roster_core.depot.commands.periods import Publish
from roster_core.depot.commands.tables import EditTables, publish_plan
from roster_core.depot.planning.tables import tables_to_edit
from roster_core.depot.planning.to_plan import next_dates
from roster_core.depot.planning.views import view_of, view_on
from roster_core.depot.preview import preview
from roster_core.depot.record.depot import Depot
from tests.support.plans import duty, plan_of, roster_of

NOW = datetime(2026, 12, 1, tzinfo=UTC)
# Early and late are 8 hours each. After L, E leaves 7 hours of rest.
EARLY, LATE = duty("E", "Mon-Sun", "05:00-13:00"), duty("L", "Mon-Sun", "14:00-22:00")


def dec(number):
    """28 December 2026 is a Monday."""
    return date(2026, 12, number)


def jan(number):
    return date(2027, 1, number)


def after(depot, *commands):
    for command in commands:
        if not (tried := preview(depot, command)).changes_nothing:
            depot = tried.after.with_edition(tried.edition(NOW))
    return depot


def founded(*duties, crew=None, rota=None, lines=None, **more):
    """A depot that has published 28 to 31 December."""
    lines = lines or {"a": "EE..", "b": "..EE", "c": "LL..", "d": "..LL"}
    settings = {"start": dec(28), "until": dec(31), **more}
    plan = plan_of(*(duties or (EARLY, LATE)), crew=crew or list(lines), **settings)
    return after(Depot(), publish_plan(plan, roster_of(**lines), rota))


def with_next(depot, **lines):
    """The depot with its next period published, by default 1 to 4 January."""
    lines = lines or {"a": "EE..", "b": "..EE", "c": "..LL", "d": "LL.."}
    return after(depot, Publish(*next_dates(depot), roster_of(**lines)))


def key(depot, name):
    (found,) = (p.key for p in depot.people.values() if p.name == name and not p.joined_to)
    return found


def lines_on(depot, when):
    """The roster of the period that holds a date, one letter a day."""
    lines = view_on(depot, when).roster.lines
    return {name: "".join(duty or "." for duty in line) for name, line in lines.items()}


def edit(depot, when, since=None, answers=None, **tables):
    """A command that passes tables of the period on a date through functions, by table."""
    published = depot.periods_between(when, when)
    first, last = (published[0].first, published[0].last) if published else next_dates(depot)
    shown = tables_to_edit(depot, first, last)
    typed = {name: change(getattr(shown.rows, name)) for name, change in tables.items()}
    return EditTables(shown, replace(shown.rows, **typed), shown.rota, since or when, answers or {})


def changing(name, /, **values):
    """For `edit`: changes the row of a driver or a duty."""

    def change(rows):
        return tuple(
            replace(row, **values) if name == (getattr(row, "driver", None) or row.duty) else row
            for row in rows
        )

    return change


def renaming(depot, when, old, new):
    place = list(view_on(depot, when).keys).index(old)
    return edit(depot, when, answers={place: key(depot, old)}, drivers=changing(old, driver=new))


def carried_into(depot, first, last):
    return {row.driver: row.carried_minutes for row in view_of(depot, first, last).plan.drivers}
