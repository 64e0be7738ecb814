"""The commands that read a plan and write a folder of results.

Each returns its exit status: 0 for success, and 1 if the roster or rota is incomplete.
"""

from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from roster_core.analysis.check import check, replay
from roster_core.analysis.repair import repair
from roster_core.analysis.rollover import next_on_rota
from roster_core.analysis.tradeoff import tradeoff
from roster_core.cli.sources import read_plan_and_notes, read_plan_and_roster, read_plan_files
from roster_core.cli.terminal import list_faults, progress_shown, report, report_figures, say
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import count, duration, listing
from roster_core.domain.hours.statement import statement_of
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.evaluation import NEVER
from roster_core.domain.roster.plan_for_roster import with_cycle_of
from roster_core.domain.roster.result import Result
from roster_core.domain.rota.evaluation import as_violations, evaluate_rota
from roster_core.domain.rota.rota import Rota
from roster_core.files.cells import calendar_date
from roster_core.files.writing.calendars import driver_calendars
from roster_core.files.writing.formats import csv_bytes, write_files
from roster_core.files.writing.own_roster import MADE, OWN, comparison_sentence
from roster_core.files.writing.payroll import payroll_workbook
from roster_core.files.writing.plans import write_plan
from roster_core.files.writing.results import (
    change_messages,
    hours_rows,
    json_bytes,
    result_files,
    summary,
    verdict,
)
from roster_core.files.writing.rotas import rota_rows, rota_sentence, rota_summary, rota_workbook
from roster_core.files.writing.wall import wall_workbook
from roster_core.solving.options import Budget, Options
from roster_core.solving.rota.design import design_rota
from roster_core.solving.solve import solve


def run_solve(args: Namespace) -> int:
    """`turnus solve`: make a roster and write its files. A roster given as the plan is compared."""
    reading = read_plan_files(args)
    plan = reading.plan_or_error()
    names = ("model", "scenario", "price", "seconds", "seed", "iterations")
    options = Options(**{name: getattr(args, name) for name in names})
    with progress_shown() as watcher:
        result = solve(plan, options, watcher)
        status = _write_and_report(args, plan, result, list(reading.notes))
    if given := reading.roster:
        own, made = check(given.plan, given.roster, given.doubles).periods[0], result.periods[0]
        report_figures({OWN: own, MADE: made})
        say(comparison_sentence(own, made))
    return status


def run_tradeoff(args: Namespace) -> int:
    """`turnus tradeoff`: find the best roster for each range of λ, and write `tradeoff.json`."""
    plan, notes = read_plan_and_notes(args)
    with progress_shown() as watcher:
        curve = tradeoff(plan, seconds=args.seconds, seed=args.seed, watcher=watcher)
    without_changeovers = curve.segments[-1].result
    complete = without_changeovers.status != "incomplete"
    segments = [
        {
            "from": segment.start,
            "to": None if segment.end == NEVER else segment.end,
            "unevenness": segment.unevenness,
            "expected_changeovers": segment.expected_changeovers,
            "spread": segment.spread,
            "proved": segment.proved,
        }
        for segment in curve.segments
        if complete
    ]
    content = {"segments": segments, "evpi": curve.evpi, "vss": curve.vss, "exact": curve.exact}
    hours = csv_bytes(hours_rows(without_changeovers))
    write_files(args.out, {"tradeoff.json": json_bytes(content), "hours.csv": hours})
    if not complete:
        write_files(args.out, result_files(without_changeovers))
        report(without_changeovers)
        return 1
    say(*(f"Note: {note}" for note in (*notes, *without_changeovers.notices)))
    for segment in curve.segments:
        changeovers = count(segment.expected_changeovers, "changeover")
        say(
            f"λ from {segment.start:,.2f}: {changeovers}, unevenness "
            f"{segment.unevenness:,.2f}, spread {duration(segment.spread)}"
        )
    evpi, vss = ("none" if value is None else f"{value:,.2f}" for value in (curve.evpi, curve.vss))
    say(
        f"EVPI {evpi}, VSS {vss}. "
        + ("All proved." if curve.exact else "Not all proved: read as estimates.")
    )
    return 0


def run_rota(args: Namespace) -> int:
    """`turnus rota`: design a rota. If none is found, `summary.json` says why."""
    plan, notes = read_plan_and_notes(args)
    with progress_shown() as watcher:
        design = design_rota(
            plan, Budget.of(Options(seconds=args.seconds, seed=args.seed), watcher)
        )
    notes += design.notices
    content = {
        "status": "feasible" if design.report else "incomplete",
        "seconds": round(design.seconds, 3),
        "lines": design.lines,
        "impossible": design.impossible,
        "reasons": design.reasons,
        "notices": notes,
        "rota": design.report and rota_summary(design.report),
    }
    write_files(args.out, {"summary.json": json_bytes(content)})
    say(*(f"Note: {note}" for note in notes), *design.reasons)
    if design.report is None:
        return 1
    write_files(args.out, {"rota.csv": csv_bytes(rota_rows(design.report.rota))})
    if args.workbook:
        write_files(args.out, {"rota.xlsx": rota_workbook(plan, design.report)})
    say(rota_sentence(design.report), f"The files are in {args.out}.")
    return 0


def run_check(args: Namespace) -> int:
    """`turnus check`: judge a roster, and say how it would fare unchanged in each scenario."""
    plan, loaded, notes, is_alone = read_plan_and_roster(args)
    rota_report = loaded.rota and evaluate_rota(loaded.plan, loaded.rota)
    faults = as_violations(loaded.plan, rota_report) if rota_report else loaded.doubles
    result = check(loaded.plan, loaded.roster, faults)
    replayed = replace(result, evaluation=replay(loaded.plan, loaded.roster))
    extra_summary = {"replays": summary(replayed)["periods"][1:]}
    extra_summary |= {"rota": rota_summary(rota_report)} if rota_report else {}
    status = _write_and_report(args, plan, result, notes, extra_summary, loaded.rota)
    for period in replayed.periods[1:]:
        spread = duration(period.measures.spread)
        say(
            f"If it is kept under {period.scenario}, the spread is {spread} "
            f"and it {verdict(period)}."
        )
        list_faults(period, 3)
    if is_alone:
        report_figures({OWN: result.periods[0]})
        say("`turnus solve` with the same files sets Turnus's roster beside it.")
    return status


def run_repair(args: Namespace) -> int:
    """`turnus repair`: repair a roster from a date on, and write the changes for the drivers."""
    try:
        start = calendar_date(args.start, args.dates)
    except ValueError as error:
        raise InputError(f"--from '{args.start}' {error}") from None
    plan, loaded, notes, _ = read_plan_and_roster(args)
    notes += [f"{double}. The second is treated as open." for double in loaded.doubles]
    if loaded.rota and (faults := evaluate_rota(loaded.plan, loaded.rota).faults):
        notes.append(
            f"The rota itself has {count(len(faults), 'fault')}. {listing(map(str, faults))}."
        )
    with progress_shown() as watcher:
        result = repair(
            loaded.plan,
            loaded.roster,
            start,
            most_changes=args.most_changes,
            scenario=args.scenario,
            price=args.price,
            seconds=args.seconds,
            seed=args.seed,
            watcher=watcher,
        )
    write_plan(with_cycle_of(plan, result.plan), Path(args.out) / "plan.xlsx")
    if args.scenario is not None:
        notes.append("For later checks and repairs, plan.xlsx is the plan with those times.")
    status = _write_and_report(args, plan, result, notes, rota=loaded.rota)
    messages = change_messages(result.plan, result.periods[0])
    write_files(args.out, {"changes.txt": messages.encode()})
    say(*messages.splitlines())
    return status


def _write_and_report(
    args: Namespace,
    plan: Plan,
    result: Result,
    notes: list[str],
    extra_summary: Mapping[str, object] | None = None,
    rota: Rota | None = None,
) -> int:
    """Write a result's files and those asked for by flags, print it, and return the exit status.

    `extra_summary` holds further keys for `summary.json`. With a `rota`, the next plan moves its
    drivers on to their next lines.
    """
    result = replace(result, notices=(*notes, *result.notices))
    out = Path(args.out)
    write_files(out, result_files(result, extra_summary))
    if args.workbook:
        payroll = payroll_workbook(statement_of(result.plan, result.roster))
        write_files(out, {"roster.xlsx": wall_workbook(result), "payroll.xlsx": payroll})
    if args.calendars:
        write_files(out / "calendars", driver_calendars(result))
    if args.next_plan:
        plan = with_cycle_of(plan, result.plan)
        write_plan(next_on_rota(plan, result.roster, rota), out / "next-plan.xlsx")
    report(result)
    say(f"The files are in {out}.")
    return int(result.status == "incomplete")
