"""The search on several cores, and its compiled form."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from roster_core import NEVER, Options, example_plan, solve
from roster_core.solving.model.builder import build_problem
from roster_core.solving.options import Budget
from roster_core.solving.search import terms
from roster_core.solving.search.jit import caching
from roster_core.solving.search.phases import Search
from roster_core.solving.search.state import new_state
from tests.support import kernel


@pytest.mark.parametrize("price", [NEVER, 50])
def test_the_cores_do_not_change_the_roster(price, monkeypatch):
    plan, found = example_plan("depot").with_drivers(64), []
    for cores in ("1", "2"):
        monkeypatch.setenv("TURNUS_CORES", cores)
        options = Options(model="stochastic", price=price, iterations=200_000, seconds=300)
        found.append([report.roster for report in solve(plan, options).periods])
    assert found[0] == found[1]


def test_the_teams_totals_add_up():
    plan, budget = (
        example_plan("depot").with_drivers(64),
        Budget.of(Options(iterations=700_000, seconds=300)),
    )
    search = Search(problem := build_problem(plan, plan.probabilities), budget)
    hot = kernel.hot(evenness=1e-3, comfort=1, changeover=1, apart=0.5, single=0.5)
    search.anneal(lambda _: hot, 1e6, budget, lambda: False, "")
    afresh = new_state(problem, search.state.lines, np.random.default_rng())
    assert search.state.tally == approx(afresh.tally) and afresh.tally[terms.CHANGEOVERS] > 0
    assert search.state.distance == approx(afresh.distance)
    assert (search.state.breach == afresh.breach).all()


@pytest.mark.parametrize("damaged", ["nbi", "nbc", "sha256", None])
def test_a_damaged_cache_is_discarded_and_a_sound_one_kept(damaged, tmp_path):
    name = caching.VERSION
    for path in Path(caching.compiled_moves.stats.cache_path).glob(f"*{name}*"):
        data = bytearray(path.read_bytes())
        data[len(data) // 2] ^= path.suffix == f".{damaged}"
        (tmp_path / path.name).write_bytes(data)
    caching.discard_if_damaged(tmp_path)
    kept = {path.suffix for path in tmp_path.glob("*.nb?")}
    assert kept == (set() if damaged else {".nbi", ".nbc"})
