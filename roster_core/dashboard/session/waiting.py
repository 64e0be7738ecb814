"""Asking the job queue a question from a page, and showing the wait."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from roster_core.dashboard.components.widgets import message
from roster_core.dashboard.server.hosting import job_queue, most_seconds
from roster_core.dashboard.session.state import session, workspace
from roster_core.dashboard.session.workspace import duties_in_a_cycle
from roster_core.domain.formatting import count
from roster_core.domain.plan.plan import Plan
from roster_core.runtime.jobs import Job, QueueFullError

QUICK_DUTIES = 30
# A job that has not started after this long is waiting for a worker.
SECONDS_TO_START = 0.5

Value = TypeVar("Value")


class Task(NamedTuple):
    """A worker calls `function(*arguments, seconds, tell)`.

    `question` must name everything in the arguments but the workspace's plan. Its first word is a
    slot: a visitor's new question replaces their last one in the same slot.
    """

    question: str
    function: Callable[..., Any]
    arguments: tuple[object, ...]
    # The plan whose size decides how the task is queued, where that is not the workspace's.
    plan: Plan | None = None
    # The part of the usual time that it may take.
    share: float = 1
    # As in `Job`.
    compact: Callable[[Any, list[Any]], Any] | None = None

    @property
    def slot(self) -> str:
        return self.question.split()[0]


def outcome_of(question: str, function: Callable[..., Value], *arguments: object) -> Value | None:
    """The answer to such a task, or None while it is awaited."""
    answer: Value | None = ask(Task(question, function, arguments))[0]
    return answer


def ask(task: Task, wait: float = 0.1) -> tuple[Any, list[Any]]:
    """The answer, or None and its parts so far.

    The page holds still for `wait` seconds, or for two if the plan is small and `wait` is not zero.
    """
    slot, jobs = task.slot, st.session_state.setdefault("jobs", {})
    if (job := begin(task)) is None:
        message("warning", "The server is busy with other solves. Your plan is unchanged.")
        st.button("Try again", key=f"retry-{slot}")
        return None, []
    if st.session_state.pop(f"just begun {slot}", False):
        job.done.wait(2 if job.quick and wait else wait)
    parts = list(job.parts)
    if not job.done.is_set():
        _progress(job, slot, len(parts))
        return None, parts
    if job.stopping and job.key not in st.session_state.get("stopped", ()):
        del jobs[slot]  # Someone else stopped a solve that was shared.
        st.rerun()
    if job.error:
        message("error", "There is no result.", job.error.splitlines())
        if st.button("Try again", key=f"retry-{slot}"):
            del jobs[slot]
            st.rerun()
    return job.answer, []


def answer_within(task: Task, seconds: float) -> Any:
    """Hold the page still for the answer. None if it takes longer, or if no worker is free."""
    if (job := begin(task)) is None:
        return None
    if not job.done.wait(SECONDS_TO_START) and job.running:
        job.done.wait(seconds)
    if not job.done.is_set():
        job.stopping = True
    st.session_state["jobs"].pop(task.slot)
    return None if job.stopping else job.answer


def begin(task: Task) -> Job | None:
    """Have a worker start on what `ask` will be asked. None if the queue is full."""
    current, context, slot = workspace(), get_script_run_ctx(), task.slot
    plan = task.plan or current.plan
    assert plan is not None
    quick = duties_in_a_cycle(plan) <= QUICK_DUTIES and plan.settings.balance == "period"
    seconds = min(current.seconds, most_seconds()) * (1 if quick else task.share)
    key = (current.fingerprint, task.question, seconds)
    waiter = context.session_id if context else ""
    jobs: dict[str, Job] = st.session_state.setdefault("jobs", {})
    for name, old in list(jobs.items()):
        if old.key != key and (name == slot or old.key[0] != current.fingerprint):
            jobs.pop(name).waiters.pop(waiter, None)
    if slot not in jobs:
        with suppress(QueueFullError):
            job = Job(key, task.function, (*task.arguments, seconds), seconds, quick, task.compact)
            jobs[slot] = job_queue().submit(job, waiter, lambda: _is_connected(waiter))
            st.session_state[f"just begun {slot}"] = True
    return jobs.get(slot)


def is_solving(slot: str = "") -> bool:
    """Whether the visitor waits for a job: that of this slot, or any."""
    jobs: dict[str, Job] = st.session_state.get("jobs", {})
    return any(not job.done.is_set() for name, job in jobs.items() if slot in ("", name))


def was_stopped() -> bool:
    """Whether the visitor has stopped a solve of the plan as it is now."""
    return any(key[0] == workspace().fingerprint for key in st.session_state.get("stopped", ()))


def _is_connected(session_id: str) -> bool:
    return not runtime.exists() or bool(runtime.get_instance().is_active_session(session_id))


@st.fragment(run_every=0.3)
def _progress(job: Job, slot: str, shown: int) -> None:
    """Redraws the page once the job has more than `shown` parts, or has ended."""
    # A page that is drawn in full has just looked, and must be left to finish.
    context = get_script_run_ctx()
    alone = bool(context and context.fragment_ids_this_run)
    news = job.done.is_set() or len(job.parts) > shown
    if alone and news and not session().has_dialog_open:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        if not job.running:
            ahead = count(job_queue().ahead_of(job), "solve")
            st.progress(0.0, f"Waiting for a free worker, with {ahead} ahead in the queue")
            return
        share = min(1.0, job.progress.seconds / job.seconds) if job.progress else 0.0
        stage = "Stopping" if job.stopping else str(job.progress or "Starting")
        st.progress(share, stage)
        st.button(
            "Stop and keep the best",
            key=f"stop-{slot}",
            on_click=_stop,
            args=(slot,),
            disabled=job.stopping,
        )


def _stop(slot: str) -> None:
    if (job := st.session_state["jobs"].get(slot)) and not job.done.is_set():
        job.stopping = True
        st.session_state.setdefault("stopped", set()).add(job.key)
