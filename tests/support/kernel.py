"""Running the search's kernel by itself."""

from roster_core.solving.search.compiling import run_kernel
from roster_core.solving.search.packing import Packed


def exchange_blocks(arrays, state, knobs, moves):
    return run_kernel(Packed(arrays), Packed(state), Packed(knobs), moves)
