"""What the commands print, and stopping a solve with Ctrl+C."""

import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from roster_core.domain.calendar.frames import frame_of
from roster_core.domain.formatting import count, duration
from roster_core.domain.roster.evaluation import PeriodReport
from roster_core.domain.roster.result import Result
from roster_core.files.writing.own_roster import yardsticks
from roster_core.files.writing.results import verdict
from roster_core.runtime.progress import Progress
from roster_core.solving.options import Watcher
from roster_core.solving.search.loading import COMPILING

MOST_LINES = 40


def say(*lines: str, error: bool = False) -> None:
    for line in lines:
        print(line, file=sys.stderr if error else sys.stdout, flush=True)


@contextmanager
def progress_shown() -> Iterator[Watcher]:
    """Provide a watcher that prints a solve's progress and lets Ctrl+C stop it.

    The first Ctrl+C stops the solve and keeps its best roster. A second one aborts the program.
    """
    is_terminal, stop, last_shown_at = sys.stderr.isatty(), False, 0.0

    def interrupt(*_: object) -> None:
        nonlocal stop
        stop = True
        signal.signal(signal.SIGINT, previous_handler)

    def watch(progress: Progress) -> bool:
        nonlocal last_shown_at
        is_due = progress.seconds - last_shown_at >= (0.2 if is_terminal else 2)
        # Nothing more is reported while the search is compiled, so that line cannot wait.
        if is_due or progress.stage == COMPILING:
            last_shown_at = progress.seconds
            line = f"{progress.seconds:3.0f} s  {progress}"
            print(
                f"\r{line}\x1b[K" if is_terminal else f"{line}\n",
                end="",
                file=sys.stderr,
                flush=True,
            )
        return stop

    previous_handler = signal.signal(signal.SIGINT, interrupt)
    try:
        yield watch
    finally:
        signal.signal(signal.SIGINT, previous_handler)
        if is_terminal and last_shown_at:
            print("\r\x1b[K", end="", file=sys.stderr)


def report(result: Result) -> None:
    """Print a result: its notices, its status, and each period's spread and faults."""
    say(*(f"Note: {notice}" for notice in result.notices))
    frame, drivers = frame_of(result.plan), count(len(result.plan.crew), "driver")
    say(f"The roster for {drivers}, {frame.start} to {frame.last}, {verdict(result.periods[0])}.")
    say(
        f"{result.status}: objective {result.objective:,.2f}, "
        f"lower bound {result.lower_bound:,.2f} ({result.engine}, {result.seconds:.1f} s)"
    )
    for period in result.periods:
        changes = count(period.changeovers, "changeover" if period.scenario else "changed cell")
        spread = (
            f"{period.scenario or frame.title.lower()}: spread {duration(period.measures.spread)}"
        )
        say(f"{spread}, {changes}" if period.scenario or period.changes else spread)
        list_faults(period, MOST_LINES)
    say(*result.reasons)


def report_figures(reports: Mapping[str, PeriodReport]) -> None:
    """Print the figures of the manager's roster, and of any other, in a column for each title."""
    rows = [
        [stick.name, *map(stick.text, reports.values())] for stick in yardsticks(*reports.values())
    ]
    for name, *texts in (["", *reports], *rows):
        say(f"{name:<28}" + "".join(f"{text:>14}" for text in texts))


def list_faults(period: PeriodReport, most: int) -> None:
    """Print up to `most` broken rules of a period, and as many uncovered duties."""
    for lines in (
        [f"broken: {violation}" for violation in period.violations],
        [f"uncovered: {gap.duty} on {gap.date}" for gap in period.uncovered],
    ):
        say(*(f"  {line}" for line in lines[:most]))
        if len(lines) > most:
            say(f"  and {len(lines) - most:,} more")
