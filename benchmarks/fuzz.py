"""Ten minutes of mutated and cut-off files, none of which may give a reader a traceback.

The environment's FUZZ_SECONDS and FUZZ_FIRST_SEED choose another length and other files.
"""

import os
import time
import traceback
from collections import Counter
from itertools import count
from pathlib import Path

from benchmarks.common import DEPOTS, headings, row, timed
from roster_core import InputError, Plan, example_plan, read_plan
from tests.support.fuzzing import FORMATS, damaged_upload, read_everywhere, tables_in

CASES = DEPOTS.parent / "cases"


def _cases() -> list[tuple[object, Plan]]:
    """The tables of the files as depots save them, each with the plan that they should give."""
    samples = []
    for saved in sorted(CASES.glob("*/*/saved")):
        try:
            plan = read_plan(saved.with_name("clean"))
        except InputError:
            plan = example_plan()
        # The last file is the one that is also read as a roster.
        files = sorted(saved.iterdir(), key=lambda path: (path.stem.startswith("roster"), path))
        samples.append((tables_in(files), plan))
    return samples


def run() -> None:
    samples = _cases()
    deadline = time.monotonic() + float(os.environ.get("FUZZ_SECONDS", 600))
    tried, used, failed = Counter[str](), Counter[str](), Counter[str]()
    slowest, places = dict.fromkeys(FORMATS, (0.0, 0)), set[str]()
    for seed in count(int(os.environ.get("FUZZ_FIRST_SEED", 0))):
        if time.monotonic() > deadline:
            break
        upload = damaged_upload(seed, samples)
        tried[upload.format] += 1
        try:
            is_used, seconds = timed(read_everywhere, upload)
        except Exception as error:  # Finding these is the purpose. Each one misses the target.
            failed[upload.format] += 1
            frames = reversed(traceback.extract_tb(error.__traceback__)[-3:])
            place = " < ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
            if place not in places:
                places.add(place)
                print(f"Seed {seed}: {error!r:.120} at {place}", flush=True)
        else:
            used[upload.format] += is_used
            slowest[upload.format] = max(slowest[upload.format], (seconds, seed))
    headings("Format", "Uploads", "Still usable", "Tracebacks", "Slowest, s (its seed)")
    for name in FORMATS:
        figures = (f"{counter[name]:,}" for counter in (tried, used, failed))
        seconds, seed = slowest[name]
        row(name, *figures, f"{seconds:.1f} ({seed})", met=not failed[name])
