"""The plans that ship with Turnus."""

from functools import cache
from pathlib import Path

from roster_core.domain.errors import InputError
from roster_core.domain.plan import Plan
from roster_core.files.reading import read_plan
from roster_core.files.tables import Tables, tables_of

_PACKAGE = Path(__file__).resolve().parents[1]
# The folder of app.py and data/: inside the package once installed, beside it in a checkout.
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
EXAMPLES = ("study", "depot")


@cache
def example_plan(name: str = "study") -> Plan:
    """`study`, the published seven-driver weekend, or `depot`, a synthetic depot."""
    if name not in EXAMPLES:
        raise InputError(f"the examples are {' and '.join(EXAMPLES)}, not '{name}'")
    return read_plan(APP_FOLDER / "data" / name)


def template() -> Tables:
    """A small synthetic plan to fill in."""
    return tables_of(read_plan(APP_FOLDER / "data" / "template"))
