"""Files in the layouts of real offices give what their clean twins give, with no options.

The cases are kept outside the repository. TURNUS_CASES names their folder, in which `layouts/` has
one folder for each case, with `saved/` and `clean/`.
"""

import os
from pathlib import Path

import pytest

from roster_core import ReadOptions
from roster_core.domain.calendar.periods import period_of
from roster_core.files.reading.plans import read_upload
from roster_core.files.reading.rosters import read_roster_file
from tests.support.servers import ROOT

FOLDER = Path(os.environ.get("TURNUS_CASES", ROOT.parent / "shared" / "cases")) / "layouts"
ABSENT = pytest.param(None, marks=pytest.mark.skip(f"the cases are not in {FOLDER}"), id="absent")
CASES = [pytest.param(path.parent, id=path.parent.name) for path in sorted(FOLDER.glob("*/saved"))]


def content(folder):
    """The dates, duties, shares and absences of a folder's plan, and the cells of its roster."""
    plan = read_upload([folder], ReadOptions()).plan_or_error()
    cells = None
    for path in folder.glob("roster*"):
        loaded = read_roster_file(plan, path, ReadOptions())
        assert not loaded.doubles
        cells = loaded.roster.lines
    period = period_of(plan)
    duties = [{name: duty[:4] for name, duty in day.items()} for day in period.duties]
    shares = {} if cells else plan.shares
    return plan.dates, duties, shares, dict(period.away), cells


@pytest.mark.parametrize("case", CASES or [ABSENT])
def test_a_saved_layout_gives_what_the_clean_one_gives(case):
    expected = content(case / "clean")
    if case.name == "absence-export-no-year":
        # The export says Training for these three days, where its clean twin says leave.
        expected[3].update({("Driver A", day): "training" for day in (2, 3, 4)})
    assert content(case / "saved") == expected
