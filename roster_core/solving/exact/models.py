"""The exact models by name. Importing this loads CBC, so only a worker does."""

from collections.abc import Callable

from roster_core.solving.exact.cover import solve_cover
from roster_core.solving.exact.launch import Model
from roster_core.solving.exact.lines import solve_lines
from roster_core.solving.exact.multisets import solve_multisets
from roster_core.solving.exact.weekend import solve_weekend
from roster_core.solving.outcome import Tell
from roster_core.solving.problem import Problem

MODELS: dict[Model, Callable[[Problem, float, Tell], None]] = {
    "weekend": solve_weekend,
    "lines": solve_lines,
    "multisets": solve_multisets,
    "cover": solve_cover,
}
