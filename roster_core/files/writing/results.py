"""A result as rows, CSV files and `summary.json`."""

import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

from roster_core.domain.calendar.periods import period_of
from roster_core.domain.formatting import clock, count, listing, long_date
from roster_core.domain.hours.account import Account, time_account
from roster_core.domain.plan.duties import Duty
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.changes import Change
from roster_core.domain.roster.evaluation import NEVER, PeriodReport
from roster_core.domain.roster.result import Result
from roster_core.domain.roster.roster import Roster
from roster_core.files.writing.formats import Grid, csv_bytes, write_files

CHANGE_HEADINGS = ["scenario", "driver", "date", "before", "after", "forced_by"]
VIOLATION_FIELDS = ["rule", "driver", "date", "amount", "message"]
HOURS_HEADINGS = list(Account._fields)


class Assignment(NamedTuple):
    driver: str
    date: date
    duty: Duty


def assignments(plan: Plan, report: PeriodReport) -> Iterator[Assignment]:
    """Every duty worked in a period, repeats included, by driver and date."""
    period = period_of(plan, report.scenario)
    dates = period.dates
    for driver, line in report.roster.lines.items():
        for when, name, duties in zip(
            dates, line * period.repeats, period.duties * period.repeats, strict=True
        ):
            if name is not None:
                yield Assignment(driver, when, duties.get(name) or Duty(name, 0))


def roster_rows(result: Result) -> Iterator[list[object]]:
    """The rows of `roster.csv`: one for each duty worked, in every period."""
    yield ["scenario", "driver", "date", "duty", "start", "end", "minutes"]
    for report in result.periods:
        for driver, when, duty in assignments(result.plan, report):
            times = [clock(duty.start), clock(duty.end), duty.minutes]
            yield [report.scenario, driver, when.isoformat(), duty.name, *times]


def grid_rows(plan: Plan, roster: Roster) -> Grid:
    """Drivers by dates, with a word for an absence and an empty cell for a day off."""
    period, rows = period_of(plan), []
    for driver, line in roster.lines.items():
        cells = [name or period.absence((driver, day)) for day, name in enumerate(line)]
        rows.append([driver, *cells * period.repeats])
    return [["driver", *(day.isoformat() for day in period.dates)], *rows]


def hours_rows(result: Result) -> Grid:
    """The rows of `hours.csv`: each driver's time account, in minutes."""
    accounts = time_account(result.plan, result.roster)
    return [
        HOURS_HEADINGS,
        *([getattr(account, name) for name in HOURS_HEADINGS] for account in accounts),
    ]


def change_rows(result: Result) -> Grid:
    """The rows of `changes.csv`, without its headings."""
    return [
        [
            report.scenario,
            change.driver,
            change.date.isoformat(),
            change.before,
            change.after,
            change.forced_by,
        ]
        for report in result.periods
        for change in report.changes
    ]


def summary(result: Result) -> dict[str, Any]:
    """The content of `summary.json`."""
    periods = result.periods
    return {
        "status": result.status,
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "lambda": None if result.price == NEVER else result.price,
        "engine": result.engine,
        "seconds": round(result.seconds, 3),
        "drivers": len(result.plan.crew),
        "impossible": result.impossible,
        "reasons": result.reasons,
        "violations": [
            {
                "scenario": period.scenario,
                **{name: getattr(violation, name) for name in VIOLATION_FIELDS},
            }
            for period in periods
            for violation in period.violations
        ],
        "uncovered": [
            {"scenario": period.scenario, **gap._asdict()}
            for period in periods
            for gap in period.uncovered
        ],
        "notices": result.notices,
        "periods": [
            {
                "scenario": report.scenario,
                "probability": report.probability,
                **asdict(report.measures),
                "changeovers": report.changeovers,
                "forced_changes": len(report.changes) - report.changeovers,
                "comfort": asdict(report.comfort),
                "rules": report.rules,
            }
            for report in periods
        ],
    }


def json_bytes(content: object) -> bytes:
    return json.dumps(content, indent=2, default=date.isoformat, allow_nan=False).encode() + b"\n"


def verdict(report: PeriodReport) -> str:
    """Say whether a roster is sound, in words that complete the sentence "This roster …"."""
    if report.sound:
        standby = f" but {len(report.uncovered)} on standby" if report.uncovered else ""
        return f"keeps every rule that can be checked, and covers every duty{standby}"
    faults = {"broken rule": len(report.violations), "uncovered duty": len(report.gaps)}
    return "has " + listing(count(number, fault) for fault, number in faults.items() if number)


def change_messages(
    plan: Plan, report: PeriodReport, absences: Mapping[tuple[str, date], str] | None = None
) -> str:
    """The changes by driver, as plain text to send.

    `absences` has the kind of absence that a driver had on a date before the changes.
    """
    period = period_of(plan, report.scenario)

    def line(change: Change) -> str:
        day = period.day_of(change.date)
        free = period.absence((change.driver, day)) or "day off"
        was_free = (absences or {}).get((change.driver, change.date)) or "a day off"
        text = f"{change.after or free} instead of {change.before or was_free}"
        text = f"{change.after} has new times" if change.after == change.before else text
        duty = period.duties[day].get(change.after or "")
        times = f", {clock(duty.start)} to {clock(duty.end)}" if duty and duty.span else ""
        return f"  {long_date(change.date)}: {text}{times}"

    by_driver = groupby(report.changes, key=lambda change: change.driver)
    blocks = ["\n".join([driver, *map(line, changes)]) for driver, changes in by_driver]
    return "\n\n".join(blocks or ["No changes."]) + "\n"


def result_files(result: Result, more: Mapping[str, object] | None = None) -> dict[str, bytes]:
    """The files of a result, by name. `more` holds further keys for `summary.json`."""
    return {
        "roster.csv": csv_bytes(roster_rows(result)),
        "grid.csv": csv_bytes(grid_rows(result.plan, result.roster)),
        "hours.csv": csv_bytes(hours_rows(result)),
        "changes.csv": csv_bytes([CHANGE_HEADINGS, *change_rows(result)]),
        "summary.json": json_bytes({**summary(result), **(more or {})}),
    }


def write_result(result: Result, folder: str | os.PathLike[str]) -> None:
    """Write `roster.csv`, `grid.csv`, `hours.csv`, `changes.csv` and `summary.json`."""
    write_files(folder, result_files(result))
