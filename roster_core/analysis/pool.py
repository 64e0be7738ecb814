"""Finding the results that make up a trade-off curve."""

from dataclasses import replace

from roster_core.analysis.curve import CLOSE, Curve, reweighed
from roster_core.domain.evaluation import NEVER
from roster_core.domain.plan import Plan
from roster_core.domain.result import Result
from roster_core.solving.building import build_problem
from roster_core.solving.options import Budget, Options
from roster_core.solving.search.loading import load_within
from roster_core.solving.shapes import evaluation_seconds, is_small
from roster_core.solving.solve import scenarios_of, solve_within

# An unlikely scenario is still searched, so that the pool serves other probabilities too.
LEAST_PROBABILITY = 0.01


def find_pool(plan: Plan, budget: Budget) -> list[Result]:
    """Solve at each breakpoint while that can be proved, and search along λ where it cannot."""
    scenarios = scenarios_of(plan, Options(model="stochastic"))
    pool = [solve_within(plan, scenarios, NEVER, budget.part(0.55))]
    if pool[0].status == "incomplete":
        return pool
    if pool[0].status == "optimal" and is_small(build_problem(pool[0].plan, scenarios)):
        _solve_breakpoints(pool, budget)
    if len(pool) == 1 or pool[-1].status != "optimal":
        pool += _search_along(Curve(pool).segments[-1].result, budget)
    return pool


def _solve_breakpoints(pool: list[Result], budget: Budget) -> None:
    """A solve where two neighbours cross proves that breakpoint, or finds a roster between."""
    plan = pool[0].plan
    while budget.left and pool[-1].status == "optimal":
        tried = [result.price for result in pool]
        starts = (segment.start for segment in Curve(pool).segments)
        untried = [price for price in starts if all(abs(price - t) >= CLOSE for t in tried)]
        if not untried:
            return
        # Farthest from any λ tried, so that a curve cut short is evenly coarse.
        price = max(untried, key=lambda own: min(abs(own - t) / (1 + min(own, t)) for t in tried))
        pool.append(solve_within(plan, plan.probabilities, price, budget.part(0.85)))


def _search_along(never: Result, budget: Budget) -> list[Result]:
    load_within(budget)
    from roster_core.solving.search.anneal import ENGINE, Search

    plan = never.plan
    weights = {name: max(LEAST_PROBABILITY, each) for name, each in plan.probabilities.items()}
    problem = build_problem(plan, weights)
    search = Search(problem, budget, problem.lines([report.roster for report in never.periods]))
    found, seen = [], set()
    # Each step is checked by the evaluator, which may take at most half the time.
    check = evaluation_seconds(problem)
    steps = min(24, int(budget.left / (2 * check)))
    for lines in search.loosen(0, budget.part(1, reserve=check), steps):
        if lines.tobytes() not in seen and (evaluation := problem.evaluate(lines)).sound:
            price, seconds = search.price, budget.elapsed
            found.append(
                replace(never, evaluation=evaluation, engine=ENGINE, price=price, seconds=seconds)
            )
        seen.add(lines.tobytes())
        if not budget.left:
            break
    return reweighed(found, plan.probabilities) if found else []
