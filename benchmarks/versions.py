"""Solving the same plan with this checkout and with an earlier release, each in its own process.

Run as a script, this file is such a process. It uses only the public API, which both versions have.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from roster_core import Options, Plan, example_plan, read_plan, solve, write_plan

RELEASE = "414d8ed"
NEWER_SETTINGS = ("cover_first", "night_hours", "absence_rate", "standby_", "call_in_", "cancel_")
ROOT = Path(__file__).resolve().parents[1]


class Figures(NamedTuple):
    objective: float
    spread: float
    same_duty: float
    days_off_together: float
    seconds: float


# Takes a plan, the seconds and the seeds. Gives the release's figures and then this checkout's.
SolveBoth = Callable[[Plan, float, tuple[int, ...]], tuple[list[Figures], list[Figures]]]


@contextmanager
def both_versions() -> Iterator[SolveBoth]:
    """The two take turns, so that the machine's changing speed is the same for both."""
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        solvers = [stack.enter_context(_solver(root)) for root in (folder, str(ROOT))]

        def solve_both(
            plan: Plan, seconds: float, seeds: tuple[int, ...]
        ) -> tuple[list[Figures], list[Figures]]:
            path = _written_for_both(plan, Path(tempfile.mkdtemp(dir=folder)))
            runs = [[ask(path, seconds, seed) for ask in solvers] for seed in seeds]
            return [released for released, _ in runs], [current for _, current in runs]

        yield solve_both


def _written_for_both(plan: Plan, folder: Path) -> Path:
    """Write a plan's tables, less the settings that the release does not know or solve by."""
    write_plan(plan, archive := folder / "plan.zip")
    shutil.unpack_archive(archive, tables := folder / "tables")
    rows = (tables / "settings.csv").read_text("utf-8").splitlines(keepends=True)
    known = (row for row in rows if not row.startswith(NEWER_SETTINGS))
    (tables / "settings.csv").write_text("".join(known), "utf-8")
    return tables


@contextmanager
def _solver(root: str) -> Iterator[Callable[[Path, float, int], Figures]]:
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    env = {**os.environ, "PYTHONPATH": root}
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=env, text=True) as process:
        questions, answers = process.stdin, process.stdout
        assert questions and answers
        assert answers.readline() == "ready\n"

        def ask(path: Path, seconds: float, seed: int) -> Figures:
            print(json.dumps([str(path), seconds, seed]), file=questions, flush=True)
            return Figures(*json.loads(answers.readline()))

        yield ask


def _answer_questions() -> None:
    solve(example_plan("depot"), Options(iterations=1000))
    print("ready", flush=True)
    for line in sys.stdin:
        path, seconds, seed = json.loads(line)
        result = solve(read_plan(path), Options(model="stochastic", seconds=seconds, seed=seed))
        assert result.evaluation.sound and not result.evaluation.expected_changeovers
        comfort = result.periods[0].comfort
        spread = max(report.measures.spread for report in result.periods)
        shares = comfort.same_duty or 0, comfort.days_off_together or 0
        print(json.dumps(Figures(result.objective, spread, *shares, result.seconds)), flush=True)


if __name__ == "__main__":
    _answer_questions()
