"""Loading the compiled search. Numba takes a second to import, which a weekend need not pay."""

import time
from functools import cache

from roster_core.domain.plan.duties import DutyRow
from roster_core.domain.plan.plan import Plan
from roster_core.solving.model.builder import build_problem
from roster_core.solving.options import Budget, Options

# However long loading, or compiling, takes, the solve keeps this many of its seconds.
AFTER_LOADING, AFTER_COMPILING = 0.5, 3.0
COMPILING = "Compiling the search for this computer. That happens once, and takes half a minute"


@cache
def load_kernel() -> None:
    from roster_core.solving.search.phases import Search

    duties = (DutyRow("1", minutes=1), DutyRow("2", minutes=9))
    Search(build_problem(Plan(duties).with_drivers(2), {}), Budget.of(Options()))


def load_within(budget: Budget) -> None:
    """Load the kernel if this process has not yet, and tell the watcher if that will be slow."""
    if load_kernel.cache_info().currsize:
        return
    began, left = time.monotonic(), budget.left
    budget.report("Starting the search")
    from roster_core.solving.search.jit.caching import is_cached

    if not is_cached():
        budget.report(COMPILING)
    load_kernel()
    kept = min(left, AFTER_LOADING if is_cached() else AFTER_COMPILING)
    budget.extend(max(0, time.monotonic() - began - (left - kept)))
