"""Plans to measure on, and Markdown rows to report in."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from roster_core import Options, Plan, Result, evaluate, read_plan, solve

DEPOTS = Path(__file__).resolve().parents[2] / "shared" / "depots"
THREE_DEPOTS = ("dublin-medium", "dublin-large", "new-york-depot")
SEEDS = (0, 1, 2)
MISSED: list[str] = []

Value = TypeVar("Value")


def depot(name: str, **settings: Any) -> Plan:
    plan = read_plan(DEPOTS / name)
    return replace(plan, settings=replace(plan.settings, **settings))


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
