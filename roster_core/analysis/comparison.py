"""A pool of solved rosters, and the best one in it for each question.

Every question is answered with the best roster in the whole pool, whichever model found it. So the
figures agree with each other, even where a search stopped short of the optimum. `comparing.py`
fills the pool, `pruning.py` thins it, and `worth.py` draws regret, EVPI and VSS from it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import isclose
from typing import Literal, NamedTuple

from roster_core.analysis.curve import Curve
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.evaluation import NEVER, Evaluation, PeriodReport
from roster_core.domain.roster.result import Result

Purpose = Literal["deterministic", "scenario", "mean", "stochastic", "reply", "replay"]
# Recourse is the second stage: the best changes to a published roster in each scenario. A replay
# changes nothing. The value is "reply" because stored snapshots name such results by that word.
RECOURSE: Purpose = "reply"


class Finding(NamedTuple):
    """A result, and the purpose for which it was solved.

    Its status says what is proved for that purpose, at the probabilities of the result's own plan.
    """

    purpose: Purpose
    result: Result


@dataclass(frozen=True)
class Comparison:
    """The findings for one plan, read at the scenario probabilities of `plan`.

    Findings may have been solved for other probabilities. For one purpose, the latest comes first.
    """

    plan: Plan
    findings: tuple[Finding, ...] = ()

    @cached_property
    def staffed_plan(self) -> Plan:
        """The plan, with the number of drivers that the findings used if it names none itself."""
        if self.plan.crew or not self.findings:
            return self.plan
        return self.plan.with_drivers(len(self.findings[0].result.roster.lines))

    def solved_for(self, purpose: Purpose, scenario: str = "") -> Result | None:
        """The latest result of the model for this purpose, or None if it has not been solved.

        A stochastic or mean-times result counts only if it was solved for these probabilities.
        """
        for result in self.results_for(purpose):
            if purpose in ("mean", "stochastic") and not self.has_same_probabilities(result):
                continue
            if not scenario or result.periods[1].scenario == scenario:
                return result
        return None

    @property
    def deterministic(self) -> Result | None:
        """The roster that was made for the planned times, ignoring the scenarios."""
        return self.solved_for("deterministic")

    def stochastic(self, changeover_price: float = NEVER) -> Result | None:
        """The pool's best roster for the two-stage problem, where `changeover_price` is λ."""
        return self.curve.at(changeover_price) if self.curve else None

    def for_scenario(self, name: str) -> Result | None:
        """The pool's best roster if this scenario were certain: the wait-and-see solution."""
        solved = self.solved_for("scenario", name)
        rivals = (self.with_recourse(result, scenarios=[name]) for result in self._rosters)
        best = min(
            filter(None, [solved, *rivals]), key=lambda result: _rank(result.periods), default=None
        )
        return best if best is solved or best is None else _unproved(best)

    @cached_property
    def unsearched(self) -> list[str]:
        """The scenarios that have no roster of their own yet. The empty name is the mean times.

        A scenario's search starts from the stochastic roster, and that for the mean times from the
        deterministic one. If it ends there without a proof, it may simply have had no time.
        """
        stochastic = {result.roster for result in self.results_for("stochastic")}

        def lacks_a_roster(name: str) -> bool:
            solved, best = self.solved_for("scenario", name), self.for_scenario(name)
            if solved is None or best is None:
                return True
            return solved.status == "feasible" and best.roster in stochastic

        names = list(filter(lacks_a_roster, self.plan.probabilities))
        mean, start = self.solved_for("mean"), self.deterministic
        if mean is None or (start and mean.status == "feasible" and mean.roster == start.roster):
            names.append("")
        return names

    @property
    def lacks_curve(self) -> bool:
        """Whether the curve is one unproved point, as it is before any search with changeovers."""
        return bool(self.curve and len(self.curve.segments) == 1 and not self.curve.exact)

    def lacks_evenest(self, result: Result) -> bool:
        """Whether no changeover is known that evens this roster out, and none is ruled out."""
        evenest, fewest = self.with_recourse(result, 0), self.with_recourse(result)
        if evenest is None or fewest is None:
            return True
        return evenest.status != "optimal" and evenest.evaluation == fewest.evaluation

    def without_evenest(self, purpose: Purpose) -> dict[str, Result]:
        """The complete rosters of a purpose that lack their recourse at λ = 0, by scenario."""
        results: dict[str, Result | None] = {}
        if purpose == "deterministic":
            results = {"": self.deterministic}
        elif purpose == "scenario":
            results = {name: self.for_scenario(name) for name in self.plan.probabilities}
        return {
            name: result
            for name, result in results.items()
            if result and result.status != "incomplete" and self.lacks_evenest(result)
        }

    def with_recourse(
        self, result: Result, changeover_price: float = NEVER, scenarios: Iterable[str] = ()
    ) -> Result | None:
        """Combine a published roster with the best recourse that the pool has in each scenario.

        `changeover_price` is λ, and `scenarios` limits which are included. The result is None if
        some scenario has no recourse yet. Its status is optimal if the recourse is proved, whatever
        the roster itself is.
        """
        known = self._recourses[result.roster]
        weights = dict.fromkeys(scenarios, 1.0) or self.plan.probabilities
        if any(name not in known for name in weights):
            return None
        best = (
            min(known[name], key=lambda candidate: _rank([candidate], changeover_price))
            for name in weights
        )
        evaluation = Evaluation((result.periods[0], *best)).weighed(weights)
        solved = [
            candidate
            for candidate in self.results_for(RECOURSE, result)
            if candidate.price == changeover_price
        ]
        combined = replace(
            result, plan=self.staffed_plan, evaluation=evaluation, price=changeover_price
        )
        if not evaluation.sound:
            cause = solved[0] if solved else result
            combined = replace(combined, impossible=cause.impossible, reasons=cause.reasons)
        proved = evaluation.sound and any(candidate.status == "optimal" for candidate in solved)
        return replace(combined, status="optimal") if proved else _unproved(combined)

    def replayed(self, result: Result) -> Evaluation | None:
        """A roster's figures in each scenario if no duty is reassigned, with any broken rules."""
        return next((replay.evaluation for replay in self.results_for("replay", result)), None)

    @cached_property
    def curve(self) -> Curve | None:
        """The trade-off curve over λ, from the stochastic results and every other sound roster."""
        stochastic = [self._reweighed(result) for result in self.results_for("stochastic")]
        others = (
            self.with_recourse(candidate, changeover_price)
            for candidate in self._rosters
            for changeover_price in (NEVER, 0)
        )
        sound = [
            _unproved(candidate) for candidate in others if candidate and candidate.evaluation.sound
        ]
        return Curve([*stochastic, *sound]) if stochastic or sound else None

    @cached_property
    def candidates(self) -> dict[tuple[Purpose, str], Result]:
        """By (purpose, scenario), each model's roster with its recourse at λ = NEVER."""
        chosen: dict[tuple[Purpose, str], Result | None] = {
            ("deterministic", ""): self.deterministic,
            **{("scenario", name): self.for_scenario(name) for name in self.plan.probabilities},
            ("mean", ""): self.solved_for("mean"),
            ("stochastic", ""): self.stochastic(),
        }
        return {
            key: combined
            for key, result in chosen.items()
            if result and (combined := self.with_recourse(result))
        }

    @property
    def exact(self) -> bool:
        """Whether every model's roster is proved optimal, and so is its recourse."""
        made = [self.deterministic, self.solved_for("mean")]
        made += [self.solved_for("scenario", name) for name in self.plan.probabilities]
        proofs = [*made, *(result and self.with_recourse(result) for result in made)]
        proofs.append(self.stochastic())
        return all(result and result.status == "optimal" for result in proofs)

    def results_for(self, purpose: Purpose, like: Result | None = None) -> Iterator[Result]:
        """The results for a purpose, latest first.

        With `like`, only those of its published roster.
        """
        results = (
            finding.result for finding in reversed(self.findings) if finding.purpose == purpose
        )
        return (result for result in results if like is None or result.roster == like.roster)

    @cached_property
    def _rosters(self) -> list[Result]:
        """One result for each different published roster in the pool."""
        return list(
            {finding.result.roster: finding.result for finding in self.findings[::-1]}.values()
        )

    @cached_property
    def _recourses(self) -> dict[object, dict[str, list[PeriodReport]]]:
        """Every known recourse, by published roster and then by scenario."""
        recourses: dict[object, dict[str, list[PeriodReport]]] = defaultdict(dict)
        for _, result in self.findings:
            for report in result.periods[1:]:
                recourses[result.roster].setdefault(report.scenario, []).append(report)
        return recourses

    def has_same_probabilities(self, result: Result) -> bool:
        """Whether the result was solved for this comparison's probabilities."""
        pairs = zip(
            *(plan.probabilities.values() for plan in (self.plan, result.plan)), strict=True
        )
        return all(isclose(ours, theirs, abs_tol=1e-9) for ours, theirs in pairs)

    def _reweighed(self, result: Result) -> Result:
        """The result measured at this comparison's probabilities.

        If they differ, its proof is lost.
        """
        if self.has_same_probabilities(result):
            return result
        evaluation = result.evaluation.weighed(self.plan.probabilities)
        return _unproved(replace(result, plan=self.staffed_plan, evaluation=evaluation))


def _rank(reports: Iterable[PeriodReport], changeover_price: float = NEVER) -> tuple[float, ...]:
    """A sort key: broken rules first, then uncovered duties, then the objective at λ."""
    figures = (
        (len(report.violations), len(report.gaps), report.changeovers, report.unevenness)
        for report in reports
    )
    broken, uncovered, changeovers, unevenness = map(sum, zip(*figures, strict=True))
    if changeover_price == NEVER:
        return broken, uncovered, changeovers, round(unevenness, 6)
    return broken, uncovered, round(unevenness + changeover_price * changeovers, 6), changeovers


def _unproved(result: Result) -> Result:
    """The result without its claim to be optimal, and without its lower bound."""
    sound = result.evaluation.sound
    return replace(result, status="feasible" if sound else "incomplete", lower_bound=0.0)
