"""The kernel as machine code, from Numba's cache where that is sound."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit

from roster_core.solving.search.kernel import exchange_blocks
from roster_core.solving.search.packing import Packed

_HERE = Path(__file__).parent
_INLINED = ("compiled", "cuts", "deltas", "moves", "packing", "trades", "tuning", "../costs")
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "nogil": True}

# Numba's cache watches only the kernel's own file, so its name carries the others' digest.
_sources = b"".join((_HERE / f"{name}.py").read_bytes() for name in (*_INLINED, "../arrays"))
exchange_blocks.__qualname__ += "_" + hashlib.sha256(_sources).hexdigest()[:8]
try:
    kernel = njit(cache=True, **_OPTIONS)(exchange_blocks)
except RuntimeError:
    # No folder can be written to, so every process compiles for itself.
    kernel = njit(**_OPTIONS)(exchange_blocks)


def run_kernel(arrays: Packed, state: Packed, knobs: Packed, moves: int) -> int:
    if kernel.signatures or not kernel.stats.cache_path:
        return int(kernel(arrays, state, knobs, moves))
    folder = Path(kernel.stats.cache_path)
    with suppress(OSError):
        discard_if_damaged(folder)
    made = int(kernel(arrays, state, knobs, moves))
    with suppress(OSError):
        if kernel.stats.cache_misses:
            _seal(folder).write_bytes(_digest(folder))
    return made


def discard_if_damaged(folder: Path) -> None:
    """Numba would load damaged machine code unseen, so its files are held against a digest."""
    if not _seal(folder).exists() or _seal(folder).read_bytes() != _digest(folder):
        for path in _files(folder):
            path.unlink()


def _seal(folder: Path) -> Path:
    return folder / f"{exchange_blocks.__qualname__}.sha256"


def _files(folder: Path) -> list[Path]:
    return sorted(folder.glob(f"kernel.{exchange_blocks.__qualname__}-*.nb[ci]"))


def _digest(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(path.read_bytes() for path in _files(folder))).digest()
