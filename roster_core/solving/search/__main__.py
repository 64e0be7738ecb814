"""Compile the search into Numba's cache, as the first solve would otherwise do."""

from roster_core.domain.duties import DutyRow
from roster_core.domain.plan import Plan
from roster_core.solving.building import build_problem
from roster_core.solving.options import Budget, Options
from roster_core.solving.search.anneal import Search

Search(build_problem(Plan((DutyRow("1", minutes=1),)).with_drivers(2), {}), Budget.of(Options()))
