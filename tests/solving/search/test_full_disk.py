"""A write to Numba's cache that fails loses the cache, and not the solve."""

import os
import subprocess
import sys

import pytest

from tests.support.servers import ROOT

# With a size limit of zero, every write to a file fails, as it does on a full disk.
SOLVE = """
import resource
from roster_core import Options, example_plan, solve
from roster_core.cli.terminal import progress_shown
import roster_core.solving.search.jit.caching

resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
with progress_shown() as watcher:
    print(solve(example_plan("depot"), Options(iterations=100_000, seconds=600), watcher).status)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on the size of files")
def test_a_full_disk_loses_only_the_cache_and_the_wait_is_explained(tmp_path):
    run = subprocess.run(
        [sys.executable, "-B", "-c", SOLVE],
        cwd=ROOT,
        env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "TURNUS_CORES": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.stdout == "feasible\n", run.stderr
    # Both compiled functions meet the full disk.
    assert run.stderr.count("cannot be cached") == 2
    assert "Compiling the search for this computer" in run.stderr
    assert not list(tmp_path.rglob("*.sha256"))
