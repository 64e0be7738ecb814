"""The visitor's comparison: kept with the plan, filled by one job, and shown while it grows."""

import json
from collections.abc import Iterable, Iterator, Mapping

import streamlit as st

from roster_core.analysis.comparison import RECOURSE, Comparison, Finding, Purpose
from roster_core.analysis.percentages import in_percent
from roster_core.analysis.pruning import with_shared_plan
from roster_core.dashboard.server import tasks
from roster_core.dashboard.session.searching_on import search_on
from roster_core.dashboard.session.state import memo, workspace
from roster_core.dashboard.session.waiting import Task, ask
from roster_core.domain.plan.plan import Plan
from roster_core.store.snapshot import Answer

ANSWER = "comparison"
# New probabilities start from the rosters already found, and so need less of the time.
REFINING = 0.4
# What the first release stored, one question to a page, by the start of each result's name.
_EARLIER_PURPOSES: dict[str, Purpose] = {
    "chosen:": "scenario",
    "mean": "mean",
    "stochastic": "stochastic",
}


def chosen_probabilities(plan: Plan) -> dict[str, float]:
    """The probabilities on the sliders, which are the plan's own until one is moved."""
    usual, moved = in_percent(plan.probabilities), workspace().controls.get("weights", {})
    weights = {name: moved.get(name, percent) for name, percent in usual.items()}
    whole = sum(weights.values())
    if weights == usual or not whole:
        return plan.probabilities
    return {name: weight / whole for name, weight in weights.items()}


def comparison(plan: Plan, needed: Purpose) -> Comparison:
    """What is known at the visitor's probabilities. Any solve shows its progress here."""
    current, probabilities = workspace(), chosen_probabilities(plan)
    chosen = json.dumps([round(odds, 9) for odds in probabilities.values()])
    as_typed = probabilities == plan.probabilities
    weighed = plan if as_typed else memo(chosen, lambda: plan.with_probabilities(probabilities))
    stored = _stored()
    known = memo((ANSWER, chosen), lambda: Comparison(weighed, stored))
    answers = current.answers
    found, parts = None, list[Finding]()
    if ANSWER not in answers and not known.solved_for(needed):
        question = f"{ANSWER} {_mark(stored)}"
        arguments = Comparison(plan, stored), plan
        found, parts = ask(Task(question, tasks.comparison, arguments, compact=with_shared_plan))
    elif ANSWER in answers and not _is_settled(known, chosen):
        question = f"{ANSWER} {_mark(stored)} {chosen}"
        task = Task(question, tasks.comparison, (known, plan), None, REFINING, with_shared_plan)
        found, parts = ask(task, wait=0)
    elif ANSWER in answers:
        found, parts = search_on(f"{ANSWER} {_mark(stored)} {chosen}", known, needed, plan)
    if found is not None:
        # A stopped search is not begun again for the same probabilities.
        current.controls["settled"] = chosen if ANSWER in answers or as_typed else ""
        current.keep(ANSWER, as_answer(found))
        return comparison(plan, needed)
    st.session_state["shown"] = (current.fingerprint, shown := (*stored, *parts), chosen)
    if not parts:
        return known
    return memo((ANSWER, chosen, len(parts)), lambda: Comparison(weighed, shown))


def _is_settled(known: Comparison, chosen: str) -> bool:
    """Whether these probabilities have had their search, or a link shows them as they stand."""
    if not known.plan.probabilities or workspace().controls.get("settled") == chosen:
        return True
    return bool(known.solved_for("stochastic"))


def as_shown() -> tuple[dict[str, Answer], dict[str, str]]:
    """The answers and controls with which a link opens on exactly what was last drawn."""
    current = workspace()
    fingerprint, findings, chosen = st.session_state.get("shown", ("", (), ""))
    if fingerprint != current.fingerprint or not findings:
        return current.answers, {}
    if ANSWER not in current.answers and findings == _stored():
        return current.answers, {}
    return {ANSWER: as_answer(findings)}, {"settled": chosen}


def as_answer(findings: Iterable[Finding]) -> Answer:
    return {f"{purpose} {number}": result for number, (purpose, result) in enumerate(findings)}


def _mark(findings: tuple[Finding, ...]) -> int:
    return hash(tuple(finding.result.roster for finding in findings))


def _stored() -> tuple[Finding, ...]:
    return memo("findings", lambda: tuple(_findings(workspace().answers)))


def _findings(answers: Mapping[str, Answer]) -> Iterator[Finding]:
    if ANSWER in answers:
        for name, result in answers[ANSWER].items():
            yield Finding(name.split()[0], result)  # type: ignore[arg-type]
        return
    crew = None
    for question in sorted(answers, key=lambda question: question != "curve"):
        for name, result in answers[question].items():
            # Each question used to count its own drivers, where the plan named none.
            crew = crew or result.roster.lines.keys()
            if result.roster.lines.keys() == crew:
                yield Finding(_earlier_purpose(question, name), result)


def _earlier_purpose(question: str, name: str) -> Purpose:
    if "curve" in question:
        return "stochastic"
    if name == "chosen:":
        return "deterministic"
    return next(
        (purpose for start, purpose in _EARLIER_PURPOSES.items() if name.startswith(start)),
        RECOURSE,
    )
