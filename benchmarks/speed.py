"""The stochastic month: on two cores, beside CP-SAT, for a whole fleet, and from a cold start."""

import os
import subprocess
import sys
import tempfile
from statistics import median

from benchmarks.common import (
    DEPOTS,
    FLEET_DRIVERS,
    SEEDS,
    as_a_month,
    depot,
    headings,
    row,
    span,
    timed,
)
from benchmarks.cp_sat_month import month_with_cp_sat
from benchmarks.months import is_good
from benchmarks.scaling import apart
from roster_core import Options, solve
from roster_core.runtime.cores import use_cores

# Moves that reach the quality of the `months` benchmark.
ENOUGH = {"dublin-january": 3_000_000, "new-york-january": 5_000_000}


def _cores() -> None:
    headings("To the month's quality", "Moves", "One core, s", "Two, s", "Median ratio", "Good")
    for name, moves in ENOUGH.items():
        plan, times, good, same = depot(name), list[list[float]](), 0, True
        for seed in SEEDS:
            runs = []
            # In turns, and the best of three, since virtual cores are not always whole ones.
            for cores in (1, 2) * 3:
                use_cores(cores)
                runs.append(
                    timed(solve, plan, Options(model="stochastic", seed=seed, iterations=moves))
                )
            times.append([min(took for _, took in own) for own in (runs[::2], runs[1::2])])
            good += is_good(runs[0][0], 0.75)
            same &= all(result.roster == runs[0][0].roster for result, _ in runs)
        ratio = median(one / two for one, two in times)
        each = (span(own, ".1f") for own in zip(*times, strict=True))
        met = same and good == len(SEEDS) and ratio >= 1.6
        row(name, f"{moves:,}", *each, f"{ratio:.2f}", f"{good} of {len(SEEDS)}", met=met)
    use_cores(None)


def _beside_cp_sat() -> None:
    headings("Objective", "Turnus in 1 s", "CP-SAT in 60 s")
    plans = {
        "dublin-small as a month": as_a_month(depot("dublin-small"), 24),
        "dublin-january": depot("dublin-january"),
    }
    for name, plan in plans.items():
        ours = [solve(plan, Options(model="stochastic", seconds=1, seed=seed)) for seed in SEEDS]
        theirs = month_with_cp_sat(plan, 60)
        assert theirs is None or theirs.sound
        good = all(
            r.evaluation.sound and not r.evaluation.expected_changeovers and r.seconds <= 1.05
            for r in ours
        )
        good &= theirs is None or max(each.objective for each in ours) < theirs.objective()
        row(
            name,
            span(r.objective for r in ours),
            f"{theirs.objective():,.0f}" if theirs else "no roster",
            met=good,
        )


def _fleet() -> None:
    headings("new-york-fleet as a month", "Seconds", "Widest spread", "Same duty", "Peak MB")
    plan = as_a_month(depot("new-york-fleet"), FLEET_DRIVERS)
    runs = [apart(plan, Options(model="stochastic", seconds=30, seed=seed)) for seed in SEEDS[:2]]
    good = all(
        r.seconds <= 30 and r.spread <= 90 and r.same_duty >= 0.6 and r.peak <= 1024 for r in runs
    )
    figures = (
        span((r.seconds for r in runs), ".1f"),
        span(r.spread for r in runs),
        span((r.same_duty for r in runs), ".0%"),
    )
    row("2,358 drivers", *figures, span(r.peak for r in runs), met=good)


def _cold_start() -> None:
    headings("turnus solve", "With nothing compiled, s", "The next, s", "Longer by, s")
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "roster_core",
            "solve",
            DEPOTS / "new-york-depot",
            "--out",
            folder,
        ]
        env = {**os.environ, "NUMBA_CACHE_DIR": folder}
        first, second = (
            timed(subprocess.run, command, env=env, check=True, capture_output=True)[1]
            for _ in range(2)
        )
    row(
        "new-york-depot",
        f"{first:.1f}",
        f"{second:.1f}",
        f"{first - second:.1f}",
        met=first - second <= 25,
    )


def run() -> None:
    _cores()
    _beside_cp_sat()
    _fleet()
    _cold_start()
