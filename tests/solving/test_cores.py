"""The search on several cores, and its compiled form."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from roster_core import NEVER, Options, example_plan, solve
from roster_core.solving.building import build_problem
from roster_core.solving.options import Budget
from roster_core.solving.search import compiled, compiling
from roster_core.solving.search.anneal import Search
from roster_core.solving.search.state import new_state
from tests.support.servers import ROOT


@pytest.mark.parametrize("price", [NEVER, 50])
def test_the_cores_do_not_change_the_roster(price, monkeypatch):
    plan, found = example_plan("depot"), []
    for cores in ("1", "2"):
        monkeypatch.setenv("TURNUS_CORES", cores)
        options = Options(model="stochastic", price=price, iterations=200_000, seconds=300)
        found.append([report.roster for report in solve(plan, options).periods])
    assert found[0] == found[1]


def test_the_teams_totals_add_up():
    plan, budget = example_plan("depot"), Budget.of(Options(iterations=700_000, seconds=300))
    search = Search(problem := build_problem(plan, plan.probabilities), budget)
    hot = compiled.Knobs(300, 1e-3, 1, 1, breach=1, apart=0.5, single=0.5, scan=0.1)
    search.anneal(lambda _: hot, 1e6, budget, lambda: False, "")
    afresh = new_state(problem, search.state.lines, np.random.default_rng())
    assert search.state.tally == approx(afresh.tally) and afresh.tally[compiled.CHANGEOVERS] > 0
    assert search.state.distance == approx(afresh.distance)
    assert (search.state.breach == afresh.breach).all()


def test_a_damaged_cache_is_rebuilt(tmp_path):
    """The damage leaves the file readable, so only its digest can show it."""
    package = shutil.copytree(ROOT / "roster_core", tmp_path / "roster_core")
    cache = package / "solving" / "search" / "__pycache__"
    shutil.copytree(Path(compiling.kernel.stats.cache_path), cache, dirs_exist_ok=True)
    for path in cache.glob("*.nbc"):
        data = path.read_bytes()
        path.write_bytes(data[: len(data) // 4] + bytes(4096) + data[len(data) // 4 + 4096 :])
    script = "from roster_core.solving.search.loading import load_kernel; print(load_kernel())"
    env = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    runs = [
        subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=env) for _ in "12"
    ]
    assert [each.strip() for each in runs] == [b"True", b"False"]
