"""A problem's arrays never change once it is built."""

import pickle

import numpy as np
import pytest

from roster_core import Options, read_plan
from roster_core.runtime.worker import packed
from roster_core.solving.model.builder import build_problem
from roster_core.solving.model.revision import build_revision
from roster_core.solving.options import Budget
from roster_core.solving.search.phases import Search
from tests.support.servers import ROOT


def arrays_of(problem):
    fields = {**problem.arrays._asdict(), "lines": problem.fixed_lines}
    return {name: value for name, value in fields.items() if isinstance(value, np.ndarray)}


def searched(problem):
    budget = Budget.of(Options(iterations=20_000))
    search = Search(problem, budget)
    search.run(budget)
    return search.best


@pytest.fixture(scope="module")
def problem():
    plan = read_plan(ROOT / "data" / "depot")
    return build_problem(plan, plan.probabilities, 900)


def test_no_kind_of_problem_can_be_written_to(problem):
    plan, published = problem.plan, problem.rosters(searched(problem))[0]
    for variant in (
        problem,
        problem.without_spares(),
        build_problem(plan, plan.probabilities, 900, published),
        build_revision(plan, published, 3),
        pickle.loads(packed(problem)),
    ):
        for array in arrays_of(variant).values():
            with pytest.raises(ValueError, match="read-only"):
                array[...] = 0


def test_the_kernel_leaves_the_arrays_as_they_were(problem):
    """Compiled code is given bare addresses, so the read-only flag does not restrain it."""
    before = {name: array.tobytes() for name, array in arrays_of(problem).items()}
    searched(problem)
    assert {name: array.tobytes() for name, array in arrays_of(problem).items()} == before
