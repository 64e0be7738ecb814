"""25 visitors on the study while two depot solves run, on loopback.

Visitors speak Streamlit's websocket protocol, because 25 browsers would fill both cores.
"""

import random
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import depot, headings, row
from roster_core.files.tables import tables_of
from roster_core.store.database import Store
from roster_core.store.snapshot import Snapshot, pack
from tests.support.servers import Service, turnus
from tests.support.sockets import visitor_of

VISITORS, SECONDS, SAMPLES, SOLVE_SECONDS = 25, 1200, 10, 300
# Memory is level if it ends within this factor of its peak in the first half.
LEVEL = 1.03
PAGES = ("data_entry", "deterministic", "scenarios", "stochastic")


@contextmanager
def hosted() -> Iterator[tuple[Service, Store]]:
    with tempfile.TemporaryDirectory() as folder, turnus(Path(folder)) as server:
        yield server, Store(f"sqlite:///{folder}/turnus.db")


def _browse(server: Service, seed: int, until: float) -> tuple[list[float], int]:
    """Every 4 to 12 seconds: another page, λ, or a probability that nobody has tried."""
    draw, times, page = random.Random(seed), [], "stochastic"
    time.sleep(draw.uniform(0, 8))
    with visitor_of(server) as visitor:
        while time.monotonic() < until:
            chance = draw.random()
            sliders = visitor.sliders if page == "stochastic" else []
            if not sliders or chance < 0.4:
                page = draw.choice(PAGES) if sliders else "stochastic"
                times.append(visitor.interact(page))
            elif chance < 0.85:
                times.append(visitor.interact(page, sliders[-1], draw.choice(sliders[-1].options)))
            else:
                times.append(visitor.interact(page, draw.choice(sliders[:3]), draw.randint(1, 100)))
            time.sleep(draw.uniform(4, 12))
    return times, visitor.errors


def keep_solving(server: Service, store: Store, name: str, until: float) -> bool:
    """One long solve of a depot after another. Returns whether the last still runs at the end."""
    plan, busy = depot(name, comfort=True), False
    while time.monotonic() < until:
        # Another start makes it another plan, whose answer is not in the server's cache.
        start = plan.settings.start + timedelta(7)
        plan = replace(plan, settings=replace(plan.settings, start=start))
        link = store.share("host", "", pack(Snapshot(tables_of(plan), {"seconds": SOLVE_SECONDS})))
        with visitor_of(server) as visitor:
            visitor.ask("stochastic", f"share={link}")
            time.sleep(max(0, min(0.8 * SOLVE_SECONDS, until - time.monotonic())))
            visitor.ask("stochastic", f"share={link}")
            if not (busy := visitor.waiting and not visitor.errors):
                break
    return busy


def run() -> None:
    with hosted() as (server, store), ThreadPoolExecutor(30) as pool:
        with visitor_of(server) as visitor:
            for page in PAGES:
                visitor.interact(page)
        until = time.monotonic() + SECONDS
        names = ("dublin-large", "new-york-depot")
        depots = [pool.submit(keep_solving, server, store, name, until) for name in names]
        visits = [pool.submit(_browse, server, seed, until) for seed in range(VISITORS)]
        process, own, everything = psutil.Process(server.process.pid), [], []
        for _ in range(SAMPLES):
            time.sleep(SECONDS / SAMPLES - 0.5)
            own.append(process.memory_info().rss >> 20)
            everything.append(own[-1] + (sum(map(_memory, process.children(True))) >> 20))
        times = [took for visit in visits for took in visit.result()[0]]
        errors = sum(visit.result()[1] for visit in visits)
        usual, high = np.percentile(times, [50, 95])
        level = all(each[-1] <= LEVEL * max(each[: SAMPLES // 2]) for each in (own, everything))
        good = not errors and high <= 2 and level and all(each.result() for each in depots)
    headings(
        "Interactions",
        "Errors",
        "Median, s",
        "95% within, s",
        "MB of the server, every 2 min",
        "With its workers",
    )
    memory = (", ".join(map(str, each)) for each in (own, everything))
    row(len(times), errors, f"{usual:.2f}", f"{high:.2f}", *memory, met=good)


def _memory(worker: psutil.Process) -> int:
    with suppress(psutil.NoSuchProcess):
        return int(worker.memory_info().rss)
    return 0
