"""A stored depot of 241 drivers with six months on record, with and without the average week."""

import random
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.common import depot, headings, row
from benchmarks.depot_record import MOST_SECONDS, RUNS, add_sick_calls, measure, roster_for
from roster_core.depot.commands.periods import Publish
from roster_core.depot.commands.tables import publish_plan
from roster_core.depot.planning.to_plan import next_dates
from roster_core.depot.planning.views import view_of
from roster_core.depot.preview import preview
from roster_core.depot.record.depot import Depot
from roster_core.store.database import Store
from roster_core.store.depots.depots import Depots

MONTHS = 6
LIMITS = {"Average lifted": {"max_average_week_hours": None}, "Average kept": {}}


def _build(path: Path, limits: dict[str, None], draw: random.Random) -> str:
    """Write the depot under `eu`, and return its id."""
    plan, depots = depot("new-york-january"), Depots(Store(f"sqlite:///{path}"))
    plan = replace(plan, settings=replace(plan.settings, rules="eu", limits=limits))
    depot_id = depots.create(
        "host", "", "New York", preview(Depot(), publish_plan(plan, roster_for(plan)))
    )
    for _ in range(MONTHS - 1):
        record = depots.open(depot_id)
        dates = next_dates(record)
        depots.save(
            depot_id, preview(record, Publish(*dates, roster_for(view_of(record, *dates).plan)))
        )
        add_sick_calls(depots, depot_id, draw)
    return depot_id


def run() -> None:
    draw = random.Random(0)
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{name}.db") for name in LIMITS]
        depots = [(path, _build(path, LIMITS[path.stem], draw)) for path in paths]
        # The two take turns, so that other work on the machine slows both alike.
        runs = [[measure(path, depot_id, draw) for path, depot_id in depots] for _ in range(RUNS)]
    headings("241 drivers under eu", *LIMITS)
    for column, name in enumerate(("Opening the depot, s", "Applying a sick call, s")):
        lifted, kept = (median(run[side][column] for run in runs) for side in range(2))
        row(name, f"{lifted:.2f}", f"{kept:.2f}", met=kept < MOST_SECONDS)
