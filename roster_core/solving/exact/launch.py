"""Running an exact model in a worker, within a budget. Only the worker loads CBC."""

import logging
import time
from collections.abc import Iterator
from typing import Literal

from roster_core.solving.options import Budget
from roster_core.solving.outcome import Outcome, Tell
from roster_core.solving.problem import Problem
from roster_core.solving.worker import WorkerError, borrowed_worker

Model = Literal["weekend", "lines", "multisets", "cover"]


def run_exact(model: Model, problem: Problem, budget: Budget) -> Iterator[Outcome]:
    """What the model finds before the budget ends."""
    if not budget.left:
        return
    with borrowed_worker() as worker:
        # CBC overruns its own limit, and loses its best roster if it has to be ended.
        worker.start(_solve, model, problem, time.time() + 0.9 * budget.left)
        while worker.busy and budget.left:
            budget.report("Proving with CBC")
            try:
                yield from worker.poll(0.05)
            except WorkerError as error:
                logging.getLogger(__name__).warning("CBC gave up: %s", error)


def _solve(model: Model, problem: Problem, until: float, tell: Tell) -> None:
    from roster_core.solving.exact.models import MODELS

    MODELS[model](problem, time.monotonic() + until - time.time(), tell)
