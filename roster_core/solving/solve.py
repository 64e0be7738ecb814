"""The entry point for solving a plan, which the pages, the command line and the API all use."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from roster_core.domain.errors import InputError
from roster_core.domain.formatting import listing
from roster_core.domain.plan.notices import plan_notices
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.evaluation import evaluate
from roster_core.domain.roster.result import Result, Status
from roster_core.domain.roster.roster import Roster
from roster_core.solving.advice import advice_on
from roster_core.solving.engine_choice import evaluation_seconds
from roster_core.solving.engines import Portfolio
from roster_core.solving.model.builder import build_problem
from roster_core.solving.options import Budget, Options, Watcher
from roster_core.solving.rejections import log_rejection
from roster_core.solving.search.loading import load_within
from roster_core.solving.staffing import staff

# An unlikely scenario is still searched, so that the rosters serve other probabilities too.
LEAST_PROBABILITY = 0.01
FEWEST_PRICES, MOST_PRICES = 8, 16


def solve(plan: Plan, options: Options | None = None, watcher: Watcher | None = None) -> Result:
    """Find the best roster for a plan, by whichever method suits it.

    `watcher` is called with the progress, and stops the solve early by returning True.
    """
    options = options or Options()
    return solve_within(
        plan, scenarios_of(plan, options), options.price, Budget.of(options, watcher)
    )


def scenarios_of(plan: Plan, options: Options) -> dict[str, float]:
    """The scenarios that the chosen model plans for, with their probabilities."""
    probabilities = plan.probabilities
    if options.model == "deterministic":
        return {}
    if not probabilities:
        remedy = "add one as a column of times, such as 'Scenario winter', beside the planned ones"
        raise InputError(
            f"the {options.model} model needs a scenario, and the plan has none; {remedy}"
        )
    if options.model == "stochastic":
        return probabilities
    if options.scenario is None and len(probabilities) == 1:
        return probabilities
    if options.scenario is None or options.scenario not in probabilities:
        asked = "none was named" if options.scenario is None else f"not '{options.scenario}'"
        known = listing(probabilities, 50)
        raise InputError(f"the scenario model needs one of the scenarios {known}; {asked}")
    return {options.scenario: 1.0}


def solve_within(
    plan: Plan,
    scenarios: Mapping[str, float],
    changeover_price: float,
    budget: Budget,
    current: Roster | None = None,
    hint: Result | None = None,
    show: Callable[[Result], object] | None = None,
) -> Result:
    """Solve the two-stage model over `scenarios`. With none, it is the deterministic model.

    If `current` is given, it is the published roster, and only the recourse is solved. `hint` is a
    warm start, whose last roster stands in for any scenario that it lacks. `show` is called with
    better results as they are found.
    """
    began = budget.elapsed
    notices = tuple(plan_notices(plan))
    plan, staffing, start = staff(plan, scenarios, budget.part(0.5))
    likely = {name: weight for name, weight in scenarios.items() if weight > 0}
    portfolio = Portfolio(build_problem(plan, likely, changeover_price, current))
    if hint:
        known = {report.scenario: report.roster for report in hint.periods}
        later = (known.get(name, hint.periods[-1].roster) for name in likely)
        portfolio.hint = portfolio.problem.lines([current or hint.roster, *later])
    if show and likely == scenarios:
        portfolio.on_better = lambda: show(replace(result_of(portfolio, budget), notices=notices))
    if start is not None and likely == scenarios:
        portfolio.offer(start)
    portfolio.run(budget.part(1 if likely == scenarios else 0.7))
    result = result_of(portfolio, budget)
    if likely != scenarios:
        result = with_unlikely(result, scenarios, budget)
    return replace(
        result,
        seconds=budget.elapsed - began,
        notices=(*notices, *filter(None, [staffing]), *result.notices),
    )


def result_of(portfolio: Portfolio, budget: Budget) -> Result:
    """The incumbent as a result, with its status and any reasons why it is incomplete."""
    evaluation, changeover_price = portfolio.evaluation, portfolio.problem.changeover_price
    if evaluation is None:
        raise RuntimeError("the evaluator accepted none of the engines' rosters")
    status: Status = (
        "optimal" if portfolio.optimal else "feasible" if portfolio.complete else "incomplete"
    )
    reasons = portfolio.reasons
    if not portfolio.complete and not reasons:
        advice = advice_on(portfolio.problem.plan, evaluation)
        reasons = [
            f"It is proved that no roster covers every duty within the rules and requests. {advice}"
            if portfolio.impossible
            else f"No complete roster was found in the time, but one may exist. {advice} "
            "More time may also help."
        ]
    return Result(
        plan=portfolio.problem.plan,
        evaluation=evaluation,
        price=changeover_price,
        status=status,
        lower_bound=min(
            evaluation.objective(changeover_price),
            math.inf if portfolio.optimal else portfolio.lower_bound,
        ),
        engine=portfolio.engine,
        seconds=budget.elapsed,
        impossible=portfolio.impossible and not portfolio.complete,
        reasons=() if portfolio.complete else tuple(reasons),
        notices=("Stopped early, with the best roster so far.",) if budget.stopped else (),
    )


def with_unlikely(result: Result, scenarios: Mapping[str, float], budget: Budget) -> Result:
    """Add the recourse for scenarios of probability zero, which the objective ignores."""
    upcoming = {report.scenario: report.roster for report in result.periods[1:]}
    missing = {name: 1.0 for name in scenarios if name not in upcoming}
    recourse = Portfolio(build_problem(result.plan, missing, result.price, result.roster))
    recourse.run(budget)
    answer = result_of(recourse, budget)
    upcoming |= {report.scenario: report.roster for report in answer.periods[1:]}
    evaluation = evaluate(result.plan, result.roster, {name: upcoming[name] for name in scenarios})
    if evaluation.sound or result.status == "incomplete":
        return replace(result, evaluation=evaluation)
    return replace(result, evaluation=evaluation, status="incomplete", reasons=answer.reasons)


def search_along_lambda(never: Result, budget: Budget) -> Iterator[Result]:
    """Yield the search's rosters as λ falls by steps to zero. None of them is proved optimal.

    The search starts from `never`, the stochastic result at `NEVER`.
    """
    load_within(budget)
    from roster_core.solving.search.phases import ENGINE, Search

    probabilities = never.plan.probabilities
    weights = {name: max(LEAST_PROBABILITY, each) for name, each in probabilities.items()}
    problem = build_problem(never.plan, weights)
    search = Search(problem, budget, problem.lines([report.roster for report in never.periods]))
    unproved = replace(never, engine=ENGINE, status="feasible", lower_bound=0.0)
    # Each step is checked by the evaluator, which should take at most half the time.
    check, seen = evaluation_seconds(problem), set()
    steps = min(MOST_PRICES, max(FEWEST_PRICES, int(budget.left / (2 * check))))
    for lines in search.sweep_lambda(0, budget.part(1, reserve=check), steps):
        if lines.tobytes() not in seen:
            found = problem.evaluate(lines)
            broken = {fault for report in found.periods for fault in report.violations}
            if found.sound:
                evaluation = found.weighed(probabilities)
                yield replace(unproved, evaluation=evaluation, price=search.changeover_price)
            elif broken - problem.unavoidable and not search.outcome().tentative:
                log_rejection(ENGINE, broken - problem.unavoidable)
        seen.add(lines.tobytes())
        if not budget.left:
            return
