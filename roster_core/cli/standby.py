"""`turnus standby`: how many drivers should stand by against sickness, and when."""

from argparse import Namespace
from pathlib import Path

from roster_core.analysis.standby.advice import Advice, DayAdvice, Figures, Reserve, advise
from roster_core.analysis.standby.duties import standby_rows, with_standby
from roster_core.analysis.standby.wording import day_type_names, proof, reach_notice, reporting
from roster_core.cli.sources import read_plan_and_notes
from roster_core.cli.terminal import progress_shown, say
from roster_core.domain.formatting import clock, count
from roster_core.files.cells import say_weekdays
from roster_core.files.writing.formats import write_files
from roster_core.files.writing.plans import standby_csv, write_plan
from roster_core.files.writing.results import json_bytes
from roster_core.solving.options import Budget, Options


def run_standby(args: Namespace) -> int:
    """Write `standby.csv`, `plan.xlsx` with those duties, and `summary.json`."""
    plan, notes = read_plan_and_notes(args)
    with progress_shown() as watcher:
        budget = Budget.of(Options(seconds=args.seconds, seed=args.seed), watcher)
        advice = advise(plan, budget)
    notes += reach_notice(advice, plan.settings)
    rows = standby_rows(plan, advice)
    reinforced = with_standby(plan, rows)
    if dropped := len(plan.requests) - len(reinforced.requests):
        notes.append(f"plan.xlsx leaves out {count(dropped, 'request')} for the earlier standby.")
    summary = {
        "status": "optimal" if advice.proved else "feasible",
        "seconds": round(budget.elapsed, 3),
        "day_types": [_day_summary(day) for day in advice.days],
        "month": _figures(advice.month.best),
        "out_of_reach": advice.out_of_reach,
        "notices": notes,
    }
    write_files(args.out, {"standby.csv": standby_csv(rows), "summary.json": json_bytes(summary)})
    write_plan(reinforced, Path(args.out) / "plan.xlsx")
    say(*(f"Note: {note}" for note in notes), *_report(advice), f"The files are in {args.out}.")
    return 0


def _report(advice: Advice) -> list[str]:
    names = day_type_names([day.day_type for day in advice.days])
    lines = []
    for name, day in zip(names, advice.days, strict=True):
        best, flat, none = day.figures
        times = f", {reporting(day.reserve)}" if day.reserve else ""
        lines += [
            f"{name}: {count(day.drivers, 'standby driver')}{times}.",
            f"  A day costs {best.cost} paid hours; {flat.cost} with the best flat reserve, "
            f"and {none.cost} with none.",
        ]
    cancelled, without = advice.month.best.cancelled, advice.month.none.cancelled
    month = f"In a month, {cancelled} duties are still cancelled; {without} with no standby."
    return [*lines, month, proof(advice)]


def _day_summary(day: DayAdvice) -> dict[str, object]:
    return {
        "days": say_weekdays(frozenset(day.day_type.weekdays.values())),
        "dates": list(day.day_type.weekdays),
        **_reserve(day.reserve, day.figures.best),
        "flat": _reserve(day.flat_reserve, day.figures.flat),
        "none": _reserve({}, day.figures.none),
        "optimal_on_sample": day.proved,
        "model_days": day.model_days,
        "fresh_days": day.fresh_days,
    }


def _reserve(reserve: Reserve, figures: Figures) -> dict[str, object]:
    times = {clock(60 * hour): drivers for hour, drivers in reserve.items()}
    return {"standby": sum(reserve.values()), "reporting": times, **_figures(figures)}


def _figures(figures: Figures) -> dict[str, object]:
    estimates = figures._asdict().items()
    margins = {name: round(estimate.margin, 4) for name, estimate in estimates}
    return {**{name: round(estimate.mean, 4) for name, estimate in estimates}, "margins": margins}
