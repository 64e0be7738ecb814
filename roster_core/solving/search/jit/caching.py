"""The kernel as machine code: from Numba's cache where that is sound, or else compiled."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from numba import njit

from roster_core.solving.model import arrays, costs
from roster_core.solving.model.problem import Problem
from roster_core.solving.search.jit.structs import make_structs
from roster_core.solving.search.kernel import run_moves
from roster_core.solving.search.terms import Controls, State

# Makes a number of moves on one team's state, and returns how many it made.
Kernel = Callable[[Controls, int], int]
MakeKernel = Callable[[Problem, State], Kernel]

_SOURCES = sorted(Path(__file__).parents[1].rglob("*.py"))
_SOURCES += [Path(module.__file__ or "") for module in (arrays, costs)]
VERSION = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:8]


def _cached(function: Callable[..., Any]) -> Any:
    # Numba's cache watches only a function's own file, so the name carries the others' digest.
    function.__qualname__ += f"_{VERSION}"
    try:
        return njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:
        # No folder can be written to, so every process compiles for itself.
        return njit(nogil=True, error_model="numpy")(function)


compiled_structs, compiled_moves = _cached(make_structs), _cached(run_moves)


def compiled_kernel(problem: Problem, state: State) -> Kernel:
    """The kernel for one team. The first call in a process loads or compiles it."""
    is_loaded = bool(compiled_moves.signatures)
    if not is_loaded:
        is_cached()
    kernel = partial(compiled_moves, *_despite_full_disk(compiled_structs, problem.arrays, state))
    if not is_loaded:
        _despite_full_disk(kernel, Controls(), 0)
        if compiled_moves.stats.cache_misses or compiled_structs.stats.cache_misses:
            _seal_cache()
    return kernel


@cache
def is_cached() -> bool:
    """Whether the cache held a sound kernel when this process first looked."""
    with suppress(OSError):
        kept = [discard_if_damaged(folder) for folder in cache_folders()]
        return bool(kept) and all(kept)
    return False


def cache_folders() -> list[Path]:
    paths = (function.stats.cache_path for function in (compiled_structs, compiled_moves))
    return [Path(path) for path in paths if path]


def _despite_full_disk(function: Callable[..., Any], *arguments: Any) -> Any:
    """Numba keeps the machine code before it writes the cache, so a second call succeeds."""
    try:
        return function(*arguments)
    except OSError as error:
        message = "The compiled search cannot be cached, so the next process compiles it again: %s"
        logging.getLogger(__name__).warning(message, error)
        return function(*arguments)


def discard_if_damaged(folder: Path) -> bool:
    """Returns whether the cache is kept. Numba would load damaged machine code unseen."""
    if _seal(folder).exists() and _seal(folder).read_bytes() == _digest(folder):
        return True
    for path in _files(folder):
        path.unlink()
    return False


def _seal_cache() -> None:
    for folder in cache_folders():
        with suppress(OSError):
            if {path.suffix for path in _files(folder)} == {".nbi", ".nbc"}:
                _seal(folder).write_bytes(_digest(folder))


def _seal(folder: Path) -> Path:
    return folder / f"kernel_{VERSION}.sha256"


def _files(folder: Path) -> list[Path]:
    return sorted(folder.glob(f"*_{VERSION}-*.nb[ci]"))


def _digest(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(path.read_bytes() for path in _files(folder))).digest()
