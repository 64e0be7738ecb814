"""A stored depot of 241 drivers after one month, and after three years of months and sick calls."""

import random
import shutil
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import sqlalchemy as sql

from benchmarks.common import depot, headings, row, span, timed
from roster_core import Options, Plan, Roster, solve
from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.periods import Publish
from roster_core.depot.commands.tables import publish_plan
from roster_core.depot.planning.to_plan import next_dates
from roster_core.depot.planning.views import view_of, view_on
from roster_core.depot.preview import preview
from roster_core.depot.record.depot import Depot
from roster_core.store.database import Store
from roster_core.store.depots import tables
from roster_core.store.depots.depots import Depots
from roster_core.store.depots.export import export_depot, import_depot

MONTHS, RUNS = 36, 7
# So that building three years takes minutes, each of a month's editions holds several sick calls.
EDITIONS_A_MONTH, CALLS_IN_AN_EDITION = 2, 20
MOST_SECONDS, MOST_RATIO = 1, 1.5


@dataclass(frozen=True)
class _SickCalls:
    calls: list[ReportAbsence]

    def carry_out(self, depot: Depot) -> Depot:
        for call in self.calls:
            depot = call.carry_out(depot)
        return depot

    def describe(self, depot: Depot) -> str:
        return f"{len(self.calls)} sick calls"


def roster_for(plan: Plan) -> Roster:
    return solve(plan, Options(seconds=5, iterations=100_000)).roster


def _sick_call(record: Depot, draw: random.Random) -> ReportAbsence:
    """Three days within the latest month, from one on which the driver has a duty."""
    latest = record.periods[-1]
    cells = [cell for cell in record.cells(latest.first, latest.last - timedelta(2)) if cell.shift]
    cell = draw.choice(cells)
    return ReportAbsence(cell.driver, cell.date, cell.date + timedelta(2))


def add_sick_calls(depots: Depots, depot_id: str, draw: random.Random) -> None:
    for _ in range(EDITIONS_A_MONTH):
        record = depots.open(depot_id)
        calls = [_sick_call(record, draw) for _ in range(CALLS_IN_AN_EDITION)]
        depots.save(depot_id, preview(record, _SickCalls(calls)))


def _build(young: Path, old: Path, draw: random.Random) -> str:
    """Writes the depot after one month and after all of them, and returns its id."""
    plan, depots = depot("new-york-january"), Depots(Store(f"sqlite:///{old}"))
    first = preview(Depot(), publish_plan(plan, roster_for(plan)))
    depot_id = depots.create("host", "", "New York", first)
    add_sick_calls(depots, depot_id, draw)
    shutil.copy(old, young)
    for _ in range(MONTHS - 1):
        record = depots.open(depot_id)
        dates = next_dates(record)
        roster = roster_for(view_of(record, *dates).plan)
        depots.save(depot_id, preview(record, Publish(*dates, roster)))
        add_sick_calls(depots, depot_id, draw)
    return depot_id


def _open(depots: Depots, depot_id: str) -> Depot:
    """As far as the first page needs: the latest month's plan, roster and evaluation."""
    record = depots.open(depot_id)
    assert view_on(record, record.periods[-1].first).checked.periods
    return record


def _apply(depots: Depots, depot_id: str, record: Depot, call: ReportAbsence) -> None:
    """The preview with what it opens and breaks, and the save."""
    tried = preview(record, call)
    assert tried.opened or tried.broken
    assert depots.save(depot_id, tried)


def measure(path: Path, depot_id: str, draw: random.Random) -> tuple[float, float, int]:
    """Seconds to open with a new store, seconds for a sick call, and its edition's bytes."""
    depots = Depots(Store(f"sqlite:///{path}"))
    record, opening = timed(_open, depots, depot_id)
    _, applying = timed(_apply, depots, depot_id, record, _sick_call(record, draw))
    newest = sql.select(tables.editions.c.changes).filter_by(number=record.edition + 1)
    with depots.store.transaction(writes=False) as db:
        return opening, applying, len(db.scalars(newest).one())


def _report_file(folder: Path, old: Path, depot_id: str) -> None:
    file, writing = timed(export_depot, Store(f"sqlite:///{old}"), depot_id)
    _, loading = timed(import_depot, Store(f"sqlite:///{folder / 'other.db'}"), "host", "", file)
    headings("Three years: database, MB", "File, MB", "Writing it, s", "Loading it, s")
    row(*(f"{x:.1f}" for x in (old.stat().st_size / 2**20, len(file) / 2**20, writing, loading)))


def run() -> None:
    draw = random.Random(0)
    with TemporaryDirectory() as folder:
        paths = Path(folder, "young.db"), Path(folder, "old.db")
        depot_id = _build(*paths, draw)
        # The two take turns, so that other work on the machine slows both alike.
        runs = [[measure(path, depot_id, draw) for path in paths] for _ in range(RUNS)]
        young, old = (list(zip(*results, strict=True)) for results in zip(*runs, strict=True))
        headings("241 drivers", "One month", "Three years", "Ratio")
        for column, name in enumerate(("Opening the depot, s", "Applying a sick call, s")):
            before, after = median(young[column]), median(old[column])
            met = max(before, after) < MOST_SECONDS and after <= MOST_RATIO * before
            row(name, f"{before:.2f}", f"{after:.2f}", f"{after / before:.2f}", met=met)
        ratio = median(old[2]) / median(young[2])
        row(
            "Its edition, bytes",
            span(young[2]),
            span(old[2]),
            f"{ratio:.2f}",
            met=ratio <= MOST_RATIO,
        )
        _report_file(Path(folder), paths[1], depot_id)
