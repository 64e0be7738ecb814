"""Plans to measure on, and Markdown rows to report in."""

import random
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, TypeVar

from roster_core import Options, Plan, Result, evaluate, read_plan, solve
from roster_core.domain.plan.rows import Request

DEPOTS = Path(__file__).resolve().parents[2] / "shared" / "depots"
THREE_DEPOTS = ("dublin-medium", "dublin-large", "new-york-depot")
# The drivers of new-york-fleet as a month, which are enough to cover their leave.
FLEET_DRIVERS = 2358
SEEDS = (0, 1, 2)
MISSED: list[str] = []

Value = TypeVar("Value")


def depot(name: str, **settings: Any) -> Plan:
    plan = read_plan(DEPOTS / name)
    return replace(plan, settings=replace(plan.settings, **settings))


def as_a_month(plan: Plan, drivers: int) -> Plan:
    """January, with a fifth of the drivers on one or two weeks of synthetic leave."""
    settings = replace(plan.settings, start=date(2027, 1, 1), until=date(2027, 1, 31), weeks=1)
    plan = replace(plan, settings=replace(settings, comfort=True, drivers=drivers))
    draw = random.Random(0)
    leave = [
        Request(
            entry.driver,
            first := plan.date_of(draw.randrange(18)),
            "leave",
            first + timedelta(draw.choice([6, 13])),
        )
        for entry in draw.sample(plan.crew, drivers // 5)
    ]
    return replace(plan, requests=tuple(leave))


def timed(function: Callable[..., Value], *args: Any, **keywords: Any) -> tuple[Value, float]:
    began = time.perf_counter()
    return function(*args, **keywords), time.perf_counter() - began


def sound(result: Result) -> bool:
    upcoming = {report.scenario: report.roster for report in result.periods[1:]}
    return evaluate(result.plan, result.roster, upcoming).sound


def span(values: Iterable[float], form: str = ",.0f") -> str:
    """`3`, or `3–5` over several runs."""
    ordered = sorted(values)
    return "–".join(dict.fromkeys(format(value, form) for value in (ordered[0], ordered[-1])))


def headings(*names: str) -> None:
    print(f"\n| {' | '.join(names)} |\n|{'---|' * len(names)}", flush=True)


def row(*cells: object, met: bool = True) -> None:
    if not met:
        MISSED.append(" ".join(map(str, cells[:2])))
    print(f"| {' | '.join(map(str, cells))}{'' if met else ' **missed**'} |", flush=True)


def solves(
    plan: Plan, seconds: float, model: str = "deterministic"
) -> tuple[list[Result], str, bool]:
    """The results over the seeds, their seconds, and whether all are sound and in time."""
    runs = [timed(solve, plan, Options(model=model, seconds=seconds, seed=seed)) for seed in SEEDS]
    good = all(sound(result) and took <= seconds * 1.02 for result, took in runs)
    return [result for result, _ in runs], span((took for _, took in runs), ".1f"), good


def spreads(results: Iterable[Result]) -> list[float]:
    return [max(report.measures.spread for report in result.periods) for result in results]
