"""Compile the search into Numba's cache, as the first solve would otherwise do."""

from roster_core.solving.search.loading import load_kernel

load_kernel()
