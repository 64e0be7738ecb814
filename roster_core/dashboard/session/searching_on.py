"""Searching on, while someone is looking, for the rosters that the first search had no time for."""

from dataclasses import dataclass, field
from typing import NamedTuple

import streamlit as st

from roster_core.analysis.comparison import Comparison, Finding, Purpose
from roster_core.analysis.pruning import with_shared_plan
from roster_core.dashboard.server import tasks
from roster_core.dashboard.session.opening import is_shared_link
from roster_core.dashboard.session.state import open_plan, workspace
from roster_core.dashboard.session.waiting import Task, ask, was_stopped
from roster_core.domain.plan.plan import Plan


class _Search(NamedTuple):
    """A further search: the plan and controls that it is for, and what it should find."""

    situation: tuple[object, ...]
    needed: Purpose
    lacking: tuple[str, ...]


@dataclass
class _Searches:
    running: _Search | None = None
    ended: list[_Search] = field(default_factory=list)


def search_on(
    question: str, known: Comparison, needed: Purpose, saved_plan: Plan
) -> tuple[tuple[Finding, ...] | None, list[Finding]]:
    """Begin or follow a further search, and return what `ask` does. Every roster page follows it.

    One begins by itself when the page lacks a roster, and again for as long as each leaves fewer.
    After a fruitless search, after the visitor's Stop, or in a shared link, a button begins it.
    """
    searches: _Searches = st.session_state.setdefault("further searches", _Searches())
    situation = workspace().fingerprint, workspace().seconds, *known.plan.probabilities.values()
    if searches.running and searches.running.situation != situation:
        searches.running = None
    if not searches.running and (lacking := _lacking(known, needed)):
        search = _Search(situation, needed, lacking)
        waits_to_be_asked = search in searches.ended or was_stopped() or is_shared_link(open_plan())
        if waits_to_be_asked:
            st.button("Search further", on_click=setattr, args=(searches, "running", search))
        else:
            searches.running = search
    if not (running := searches.running):
        return None, []
    question = f"{question} further {len(searches.ended)}"
    task = Task(
        question,
        tasks.rest_of_comparison,
        (known, running.needed, saved_plan),
        compact=with_shared_plan,
    )
    found, parts = ask(task, wait=0)
    if found is not None:
        searches.running = None
        searches.ended.append(running)
    return found, parts


def _lacking(known: Comparison, needed: Purpose) -> tuple[str, ...]:
    """The names of what the page that needs this purpose has not had searched."""
    stochastic = known.stochastic() if known.plan.probabilities else None
    if not (stochastic and stochastic.evaluation.sound):
        return ()
    if needed == "stochastic":
        return ("the curve",) if known.lacks_curve else ()
    if needed == "mean" or (needed == "scenario" and any(known.unsearched)):
        return tuple(name for name in known.unsearched if name or needed == "mean")
    return tuple(f"changeovers of {name}" for name in known.without_evenest(needed))
