"""The search's best exchange between two drivers, against enumeration."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

from roster_core.domain.formatting import WEEKDAYS
from roster_core.domain.plan.plan import Driver
from roster_core.solving.model.builder import build_problem
from roster_core.solving.search.first_lines import first_lines
from roster_core.solving.search.state import new_state
from roster_core.solving.search.terms import Controls
from tests.support import kernel
from tests.support.plans import duty, plan_of


@pytest.mark.parametrize("seed", range(8))
def test_a_few_moves_find_the_evenest_of_16384_ways_to_share_a_fortnight(seed):
    draw = random.Random(seed)
    extras = [draw.randint(1, 150) for _ in WEEKDAYS]
    rows = [duty("Short", times=300)]
    rows += [duty("Long", day, 300 + extra) for day, extra in zip(WEEKDAYS, extras, strict=True)]
    carried = draw.randint(50, 300)
    plan = plan_of(*rows, weeks=2, rules="none", comfort=False)
    plan = replace(plan, drivers=(Driver("A", carried_minutes=carried), Driver("B")))
    gap = min(abs(carried + np.dot(signs, extras * 2)) for signs in product((-1, 1), repeat=14))

    problem, generator = build_problem(plan, {}), np.random.default_rng(seed)
    state = new_state(problem, first_lines(problem, generator), generator)
    kernel.run_moves(problem, state, Controls(evenness=1, best_exchange=1, most_pieces=14), 20)
    assert problem.evaluate(state.lines).periods[0].measures.spread == approx(gap)
