"""An edition of a named plan: a snapshot of its plan and roster, and the cells that changed."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from roster_core.domain.calendar.periods import period_of
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import count, listing, short_date
from roster_core.domain.plan.duties import Duty
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.changes import Change
from roster_core.domain.roster.evaluation import evaluate
from roster_core.domain.roster.plan_for_roster import plan_for_roster, with_repeats_unrolled
from roster_core.domain.roster.roster import Roster
from roster_core.files.tables import plan_from
from roster_core.store.snapshot import Snapshot, pack, roster_from, unpack


class PlanEdition(NamedTuple):
    """The content of one edition.

    `marks` are the cells that any edition since the first has changed, or given other times.
    A mark's `before` is the last duty that the cell held, so that a calendar can cancel it.
    """

    content: Snapshot
    plan: Plan
    roster: Roster
    marks: tuple[Change, ...] = ()


def published_in(content: Snapshot) -> tuple[Plan, Roster | None]:
    """The plan, fitted to the roster on its desk if there is one. Raises InputError."""
    plan = plan_from(content.tables)
    if not (desk := content.work.get("desk")):
        return plan, None
    roster = roster_from(desk["lines"])
    return with_repeats_unrolled(plan_for_roster(plan, roster), roster), roster


def edition_of(content: Snapshot, last: PlanEdition | None = None) -> PlanEdition:
    """The edition after `last`. Raises InputError unless there is a roster that fits the plan."""
    plan, roster = published_in(content)
    if roster is None:
        raise InputError("there is no roster")
    evaluate(plan, roster)
    new = PlanEdition(
        Snapshot(content.tables, work={"desk": {"lines": roster.lines}}), plan, roster
    )
    if last is None:
        return new
    marks = {(mark.driver, mark.date): mark for mark in last.marks}
    for change in differences(last, new):
        earlier = marks.get((change.driver, change.date), change)
        marks[change.driver, change.date] = Change(
            change.driver, change.date, change.before or earlier.before, change.after
        )
    return new._replace(marks=tuple(marks.values()))


def differences(old: PlanEdition, new: PlanEdition) -> list[Change]:
    """The changed cells, by driver and date. If only the times changed, `before` is `after`."""
    before, after = (dict(_cells(each)) for each in (old, new))
    found = []
    for cell in sorted(before.keys() | after.keys()):
        was, now = before.get(cell), after.get(cell)
        if (was and was[:4]) != (now and now[:4]):
            found.append(Change(*cell, was.name if was else None, now.name if now else None))
    return found


def _cells(edition: PlanEdition) -> Iterator[tuple[tuple[str, date], Duty]]:
    period = period_of(edition.plan)
    for driver, line in edition.roster.lines.items():
        for when, duties, name in zip(period.dates, period.duties, line, strict=True):
            if name:
                yield (driver, when), duties.get(name) or Duty(name, 0)


def reason_for(old: PlanEdition, new: PlanEdition) -> str:
    """What has changed, in a few words. Empty if nothing has."""
    causes = [
        f"{each.driver}: {each.kind} from {short_date(each.date)}"
        for each in new.plan.requests
        if each not in old.plan.requests
    ]
    causes += [
        f"{each.scenario or 'planned times'} from {short_date(each.date)}"
        for each in new.plan.in_force
        if each not in old.plan.in_force
    ]
    if not causes and new.plan != old.plan:
        causes.append("the plan was edited")
    moved = sum(change.before != change.after for change in differences(old, new))
    cells = count(moved, "changed cell") if moved else ""
    return "; ".join(filter(None, [listing(causes), cells]))


def pack_edition(edition: PlanEdition) -> bytes:
    marks = [[each.driver, str(each.date), each.before, each.after] for each in edition.marks]
    return pack(Snapshot(edition.content.tables, work={**edition.content.work, "marks": marks}))


def unpack_edition(body: bytes) -> PlanEdition:
    content = unpack(body)
    plan, roster = published_in(content)
    assert roster is not None
    marks = (
        Change(driver, date.fromisoformat(day), before, after)
        for driver, day, before, after in content.work.pop("marks")
    )
    return PlanEdition(content, plan, roster, tuple(marks))
