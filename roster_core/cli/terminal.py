"""What the commands print, and stopping a solve with Ctrl+C."""

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from roster_core.domain.result import Result
from roster_core.domain.words import count, duration
from roster_core.solving.options import Progress, Watcher

MOST_LINES = 40


def say(*lines: str, error: bool = False) -> None:
    for line in lines:
        print(line, file=sys.stderr if error else sys.stdout, flush=True)


@contextmanager
def progress_shown() -> Iterator[Watcher]:
    """The first Ctrl+C stops the solve and keeps its best roster; a second one aborts."""
    live, stop, shown = sys.stderr.isatty(), False, 0.0

    def interrupt(*_: object) -> None:
        nonlocal stop
        stop = True
        signal.signal(signal.SIGINT, previous)

    def watch(progress: Progress) -> bool:
        nonlocal shown
        if progress.seconds - shown >= (0.2 if live else 2):
            shown = progress.seconds
            line = f"{progress.seconds:3.0f} s  {progress}"
            print(f"\r{line}\x1b[K" if live else f"{line}\n", end="", file=sys.stderr, flush=True)
        return stop

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield watch
    finally:
        signal.signal(signal.SIGINT, previous)
        if live and shown:
            print("\r\x1b[K", end="", file=sys.stderr)


def report(result: Result) -> None:
    say(*(f"Note: {notice}" for notice in result.notices))
    say(
        f"{result.status}: objective {result.objective:,.2f}, lower bound "
        f"{result.lower_bound:,.2f} ({result.engine}, {result.seconds:.1f} s)"
    )
    for each in result.periods:
        changes = count(each.changeovers, "changeover" if each.scenario else "changed cell")
        name = each.scenario or "current period"
        spread = duration(each.measures.spread)
        say(f"{name}: spread {spread}" + (f", {changes}" if each.scenario or each.changes else ""))
        _some([f"broken: {violation}" for violation in each.violations])
        _some([f"uncovered: {gap.duty} on {gap.date}" for gap in each.uncovered])
    say(*result.reasons)


def _some(lines: Sequence[str]) -> None:
    say(*(f"  {line}" for line in lines[:MOST_LINES]))
    if len(lines) > MOST_LINES:
        say(f"  and {len(lines) - MOST_LINES:,} more, in summary.json")
