import argparse
import subprocess
import sys
from importlib import import_module

from benchmarks.common import DEPOTS, MISSED
from roster_core import Options, example_plan, solve

NAMES = (
    "months",
    "weights",
    "fleet",
    "speed",
    "depots",
    "quality",
    "weekends",
    "curves",
    "repairs",
    "rotas",
    "standby",
    "standby_sample",
    "history",
    "scaling",
    "pages",
    "today",
    "load",
    "drivers",
    "depot_record",
    "average_week",
    "fuzz",
)

parser = argparse.ArgumentParser(
    prog="python -m benchmarks", description="Exits with 1 if a target is missed."
)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(NAMES)}; default all")
chosen = parser.parse_args().names or NAMES
if unknown := set(chosen) - set(NAMES):
    parser.error(f"there is no benchmark {unknown.pop()}")
if not DEPOTS.is_dir():
    parser.error(f"the operators' duties are not in {DEPOTS}")

if len(chosen) > 1:
    # OR-Tools brings its own CBC libraries, and python-mip's cannot load in the same process.
    command = [sys.executable, "-m", "benchmarks"]
    failed = [name for name in chosen if subprocess.call([*command, name])]
    sys.exit(f"Missed or failed: {', '.join(failed)}" if failed else 0)

# Load the compiled search and start CBC's worker, as on a server that has solved before.
solve(example_plan("depot"), Options(iterations=1000))
solve(example_plan())
print(f"\n## {chosen[0]}\n", flush=True)
import_module(f"benchmarks.{chosen[0]}").run()
sys.exit(f"Missed: {'; '.join(MISSED)}" if MISSED else 0)
