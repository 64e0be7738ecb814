"""The server's job queue: all visitors' solves wait here for a limited number of workers."""

import logging
import pickle
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cachetools import LRUCache

from roster_core.domain.errors import InputError
from roster_core.runtime.cores import all_cores
from roster_core.runtime.progress import Progress
from roster_core.runtime.worker import WorkerError, borrowed_worker, packed

# A worker that overruns its own time limit by this much is ended.
GRACE_SECONDS = 60.0
# Long enough for a reload, or a dropped connection, to find its solve still running.
ABANDONED_SECONDS = 20.0
# Answers are cached as pickles, so that their size is known. Each counts as at least a 64th of the
# cache, which also limits their number.
CACHE_BYTES, CACHE_ENTRIES = 64 << 20, 64


class QueueFullError(Exception):
    """No more solves can wait."""


class Interim(NamedTuple):
    """News from a worker that is part of its answer, and not just progress."""

    part: Any


@dataclass(eq=False)
class Job:
    """One call of `function(*args, watcher)` in a worker, and how far it has got.

    Jobs with the same `key` are the same solve, and share one answer. `seconds` is its time limit.
    A `quick` job is small enough for the worker that is reserved for those. `parts` collects the
    interim results. Setting `stopping` asks the solve to return its best answer so far.
    """

    key: tuple[Hashable, ...]
    function: Callable[..., Any]
    args: tuple[Any, ...]
    seconds: float
    quick: bool = False
    # Makes a new part ready to keep, given the parts so far, such as by sharing what they repeat.
    compact: Callable[[Any, list[Any]], Any] | None = None
    progress: Progress | None = None
    parts: list[Any] = field(default_factory=list)
    answer: Any = None
    error: str = ""
    running: bool = False
    stopping: bool = False
    done: threading.Event = field(default_factory=threading.Event)
    # Who waits for it, each with a way to ask whether they are still there.
    waiters: dict[Hashable, Callable[[], bool]] = field(default_factory=dict)
    wanted_at: float = field(default_factory=time.monotonic)

    @property
    def abandoned(self) -> bool:
        """Whether every waiter has withdrawn, or none has been seen for ABANDONED_SECONDS."""
        waiters = list(self.waiters.values())
        if any(present() for present in waiters):
            self.wanted_at = time.monotonic()
            return False
        return not waiters or time.monotonic() - self.wanted_at > ABANDONED_SECONDS


class JobQueue:
    """Runs jobs in order on `workers` processes, and caches their answers.

    One further worker takes only quick jobs, so that they never wait behind a large solve. At most
    `most_waiting` quick jobs, and as many others, may wait.
    """

    def __init__(self, workers: int, most_waiting: int) -> None:
        self._most_waiting = most_waiting
        self._changed = threading.Condition()
        self._waiting: list[Job] = []
        self._unfinished: dict[Hashable, Job] = {}
        self._finished: LRUCache[Hashable, bytes] = LRUCache(
            CACHE_BYTES,
            lambda answer: min(CACHE_BYTES, max(len(answer), CACHE_BYTES // CACHE_ENTRIES)),
        )
        for only_quick in (True, *[False] * max(1, workers)):
            threading.Thread(target=self._work, args=(only_quick,), daemon=True).start()

    def submit(self, job: Job, waiter: Hashable, present: Callable[[], bool]) -> Job:
        """Queue a job, and return the job to wait for: an identical one if there is one.

        A cached answer finishes the job at once. `waiter` identifies the visitor, and `present`
        tells whether they are still connected. Raises QueueFullError if no more jobs can wait.
        """
        with self._changed:
            if cached_answer := self._finished.get(job.key):
                job.answer = pickle.loads(cached_answer)
                job.done.set()
                return job
            shared = self._unfinished.get(job.key)
            if shared is None or shared.stopping:
                self._waiting = [
                    queued for queued in self._waiting if not self._drop_if_abandoned(queued)
                ]
                if sum(queued.quick == job.quick for queued in self._waiting) >= self._most_waiting:
                    raise QueueFullError
                shared = self._unfinished[job.key] = job
                self._waiting.append(job)
                self._changed.notify_all()
            shared.waiters[waiter] = present
            return shared

    def ahead_of(self, job: Job) -> int:
        """How many waiting jobs stand before this one."""
        with self._changed:
            return self._waiting.index(job) if job in self._waiting else 0

    def _drop_if_abandoned(self, job: Job) -> bool:
        """Close the job with an error if nobody waits for it. Returns whether it did."""
        if abandoned := job.abandoned:
            job.stopping = True
            job.error = "The solve was stopped, because nobody was waiting for it."
            self._close(job)
        return abandoned

    def _close(self, job: Job) -> None:
        """Mark the job as done, cache its answer if it is complete, and release its inputs."""
        # A solve that was stopped early is not cached, since the next visitor expects a full one.
        answer_to_cache = None if job.error or job.stopping else packed(job.answer)
        with self._changed:
            if self._unfinished.get(job.key) is job:
                del self._unfinished[job.key]
            if answer_to_cache:
                self._finished[job.key] = answer_to_cache
            job.done.set()
            job.args, job.waiters, job.parts = (), {}, []

    def _work(self, only_quick: bool) -> None:
        """One thread's loop: take the first job that suits it, run it, and record any error."""
        while True:
            with self._changed:
                while not (
                    job := next(
                        (queued for queued in self._waiting if queued.quick or not only_quick), None
                    )
                ):
                    self._changed.wait()
                self._waiting.remove(job)
                job.running = True
            try:
                self._run(job)
            except InputError as error:
                job.error = str(error)
            except Exception:
                logging.getLogger(__name__).exception("A solve failed")
                job.error = "The solve ended unexpectedly. Your plan is unchanged."
            self._close(job)

    def _cores_for_each(self) -> int:
        """An equal share of the cores for each large solve that is running."""
        with self._changed:
            searching = sum(job.running and not job.quick for job in self._unfinished.values())
        return max(1, all_cores() // max(1, searching))

    def _run(self, job: Job) -> None:
        """Run the job in a worker, and copy its progress into the job until it ends.

        Leaving while the worker is busy, because the job is abandoned or overdue, kills the worker.
        """
        if self._drop_if_abandoned(job):
            return
        deadline = time.monotonic() + job.seconds + GRACE_SECONDS
        asked_to_stop = False
        with borrowed_worker(background=not job.quick) as worker:
            worker.start(job.function, *job.args)
            while worker.busy:
                worker.allow_cores(self._cores_for_each())
                for news in worker.poll(0.1):
                    if isinstance(news, Interim):
                        part = job.compact(news.part, job.parts) if job.compact else news.part
                        job.parts.append(part)
                    else:
                        job.progress = news
                if job.stopping and not asked_to_stop:
                    worker.ask_to_stop()
                    asked_to_stop = True
                if worker.busy and self._drop_if_abandoned(job):
                    return
                if worker.busy and time.monotonic() > deadline:
                    raise WorkerError("the solve overran its time limit")
            job.answer = worker.result
