"""Dropping the findings of a comparison that no answer needs, so that they do not pile up."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from roster_core.analysis.comparison import Comparison, Finding
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.result import Result


def pruned(comparison: Comparison, *others: Plan) -> Comparison:
    """Drop the findings that no answer needs, at its own probabilities or those of `others`.

    It keeps the latest finding of each kind for every roster that is shown, and any finding that
    supplies a recourse which is shown.
    """
    weighings = [comparison, *(replace(comparison, plan=plan) for plan in others)]
    shown = [answer for weighing in weighings for answer in _answers(weighing) if answer]
    rosters = {answer.roster for answer in shown}
    lacking = {part for answer in shown for part in _parts(answer)}
    kept, roles = [], set[object]()
    for purpose, result in reversed(comparison.findings):
        solved_for = tuple(weighing.has_same_probabilities(result) for weighing in weighings)
        solved_for = solved_for if purpose in ("mean", "stochastic") else (True,)
        scenarios = tuple(report.scenario for report in result.periods)
        role = purpose, result.roster, result.price, result.status, scenarios, solved_for
        # What was found for other probabilities stays only while it is the best of something.
        is_latest_of_role = any(solved_for) and role not in roles and result.roster in rosters
        if is_latest_of_role or not lacking.isdisjoint(_parts(result)):
            kept.append(Finding(purpose, result))
            roles.add(role)
            lacking -= _parts(result)
    return replace(comparison, findings=tuple(reversed(kept)))


def with_shared_plan(finding: Finding, earlier: Sequence[Finding]) -> Finding:
    """The finding with an earlier one's plan, if that is equal.

    Each finding that comes from a worker brings a copy of the plan, which is most of its size.
    """
    if earlier and (plan := earlier[-1].result.plan) == finding.result.plan:
        return finding._replace(result=replace(finding.result, plan=plan))
    return finding


def _answers(comparison: Comparison) -> Iterator[Result | None]:
    """Every result that a page may show at the comparison's probabilities, and their proofs."""
    yield comparison.deterministic
    yield comparison.solved_for("stochastic")
    yield from comparison.candidates.values()
    yield from (comparison.solved_for("scenario", name) for name in comparison.plan.probabilities)
    if comparison.curve:
        yield from (segment.result for segment in comparison.curve.segments)
    for result in comparison.results_for("stochastic"):
        if result.status == "optimal" and comparison.has_same_probabilities(result):
            yield result


def _parts(result: Result) -> set[object]:
    """Keys for what a result supplies: its roster with each recourse, and with all together."""
    recourses = [(report.scenario, report.roster) for report in result.periods[1:]]
    return {(result.roster, part) for part in (*recourses, tuple(recourses))}
