"""25 visitors on the study while two depot solves run, on loopback.

Visitors speak Streamlit's websocket protocol, because 25 browsers would fill both cores.
"""

import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.common import depot, headings, row
from roster_core.files.tables import tables_of
from roster_core.store.database import Store
from roster_core.store.snapshot import Snapshot, pack
from tests.support.servers import turnus

VISITORS, SECONDS = 25, 120
PAGES = ("data_entry", "deterministic", "scenarios", "stochastic")


class Visitor:
    def __init__(self, socket: Any) -> None:
        self.socket, self.errors, self.waiting = socket, 0, False
        self.sliders: list[Any] = []

    def ask(self, page: str, query: str = "", slider: Any = None, value: Any = None) -> None:
        message = BackMsg()
        message.rerun_script.page_name = page
        message.rerun_script.query_string = query
        if slider is not None:
            state = message.rerun_script.widget_states.widgets.add(id=slider.id)
            (state.string_array_value if slider.options else state.double_array_value).data.append(
                value
            )
        self.socket.send(message.SerializeToString())
        self.sliders, self.waiting = [], False
        while True:
            reply = ForwardMsg.FromString(self.socket.recv(60))
            element = reply.delta.new_element
            self.errors += element.HasField("exception") or 'role="alert"' in element.html.body
            self.waiting |= element.HasField("progress")
            if element.HasField("slider"):
                self.sliders.append(element.slider)
            if (
                reply.HasField("script_finished")
                and reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            ):
                return

    def interact(self, page: str, slider: Any = None, value: Any = None) -> float:
        """Seconds until the answer is there, any solve included."""
        began = time.perf_counter()
        self.ask(page, slider=slider, value=value)
        while self.waiting and time.perf_counter() - began < 60:
            time.sleep(0.5)
            self.ask(page)
        return time.perf_counter() - began


def _browse(address: str, seed: int, until: float) -> tuple[list[float], int]:
    """Every 4 to 12 seconds: another page, λ, or a probability that nobody has tried."""
    draw, times, page = random.Random(seed), [], "stochastic"
    time.sleep(draw.uniform(0, 8))
    with connect(address, max_size=None, proxy=None) as socket:
        visitor = Visitor(socket)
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


def solve_depot(address: str, link: str, until: float) -> bool:
    with connect(address, max_size=None, proxy=None) as socket:
        visitor = Visitor(socket)
        visitor.ask("stochastic", f"share={link}")
        time.sleep(until - time.monotonic())
        visitor.ask("stochastic", f"share={link}")
        return visitor.waiting and not visitor.errors


def run() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        turnus(Path(folder)) as server,
        ThreadPoolExecutor(30) as pool,
    ):
        address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        store = Store(f"sqlite:///{folder}/turnus.db")
        with connect(address, max_size=None, proxy=None) as socket:
            for page in PAGES:
                Visitor(socket).interact(page)
        until = time.monotonic() + SECONDS
        plans = (depot(name, comfort=True) for name in ("dublin-large", "new-york-depot"))
        links = [
            store.share("host", "", pack(Snapshot(tables_of(plan), {"seconds": 300})))
            for plan in plans
        ]
        depots = [pool.submit(solve_depot, address, link, until) for link in links]
        visits = [pool.submit(_browse, address, seed, until) for seed in range(VISITORS)]
        process, memory = psutil.Process(server.process.pid), []
        for _ in range(4):
            time.sleep(SECONDS / 4 - 0.5)
            memory.append(
                sum(each.memory_info().rss for each in (process, *process.children(True))) >> 20
            )
        times = [took for visit in visits for took in visit.result()[0]]
        errors = sum(visit.result()[1] for visit in visits)
        usual, high = np.percentile(times, [50, 95])
        good = (
            not errors
            and high <= 2
            and memory[3] <= 1.05 * memory[2]
            and all(each.result() for each in depots)
        )
    headings(
        "Interactions", "Errors", "Median, s", "95% within, s", "MB of all processes, every 30 s"
    )
    row(len(times), errors, f"{usual:.2f}", f"{high:.2f}", ", ".join(map(str, memory)), met=good)
