"""The search's assert mode: every index is checked, and the whole cost after each move.

Pass `asserting_kernel` to `Search` or `kernel.run_moves`. It runs the kernel's own source as plain
Python, which is a thousand times as slow and needs no compiling.
"""

from unittest.mock import patch

import numpy as np

from roster_core.solving.search import kernel
from roster_core.solving.search.moves import propose
from roster_core.solving.search.state import centred, totals_of
from roster_core.solving.search.terms import BREACH


class _Bounded(np.ndarray):
    """NumPy refuses an index beyond the end. This array also refuses one before the start."""

    def __getitem__(self, index):
        return super().__getitem__(_not_negative(index))

    def __setitem__(self, index, value):
        super().__setitem__(_not_negative(index), value)


def _not_negative(index):
    if min(index if isinstance(index, tuple) else (index,)) < 0:
        raise IndexError(f"the index {index} is negative")
    return index


def _bounded(fields):
    views = (field.view(_Bounded) if isinstance(field, np.ndarray) else field for field in fields)
    return type(fields)(*views)


def asserting_kernel(problem, state):
    arrays, bounded_state = _bounded(problem.arrays), _bounded(state)

    def run(controls, moves):
        made, first = 0, state.lines.copy()
        while made < moves and not (controls.until_lawful and state.tally[BREACH] == 0):
            # The random numbers rely on products that overflow.
            with np.errstate(over="ignore"), patch.object(kernel, "propose", _checked_proposal):
                made += kernel.run_moves(arrays, bounded_state, controls, 1)
            _check_lines(problem, state, controls, first)
            _check_totals(problem, state, made)
        return made

    return run


def _checked_proposal(arrays, state, controls, threshold):
    proposal = propose(arrays, state, controls, threshold)
    if proposal.cycles:
        lines = np.asarray(state.chain)[: state.cycle_ends[proposal.cycles - 1]].tolist()
        days = np.asarray(state.block)[: proposal.days].tolist()
        members = np.asarray(state.members)[: controls.members].tolist()
        assert len(set(lines)) == len(lines), f"a line is named twice in {lines}"
        assert set(lines) <= set(members), f"not all of {lines} are in the team"
        assert len(set(days)) == len(days), f"a day is named twice in {days}"
    return proposal


def _check_lines(problem, state, controls, first):
    arrays, cells = problem.arrays, problem.open_cells
    offered, held = (np.sort(lines[:, cells], axis=0) for lines in (first, state.lines))
    assert (offered == held).all(), "a duty is lost or doubled"
    given = slice(controls.first_layer * arrays.days)
    assert (first[:, given] == state.lines[:, given]).all(), "a given layer has changed"
    for cell in filter(problem.must_match_published, cells):
        published = state.lines[:, cell % arrays.days]
        assert (state.lines[:, cell] == published).all(), "a scenario parts before it is known"


def _check_totals(problem, state, made):
    """The tally is the whole roster's only if there is one team, as in a plan of a test's size."""
    for name, expected in totals_of(problem, state.lines).items():
        kept = getattr(state, name)
        if name == "distance":
            kept, expected = centred(problem.arrays, kept), centred(problem.arrays, expected)
        wrong = np.argwhere(~np.isclose(kept, expected, rtol=1e-9, atol=1e-4))
        if len(wrong):
            at = tuple(wrong[0].tolist())
            raise AssertionError(
                f"after {made} moves, {name}{list(at)} is {kept[at]}, and not {expected[at]}"
            )
