import gzip
import json

import pytest

from roster_core import NEVER, Options, example_plan, solve
from roster_core.analysis.curve import Curve
from roster_core.files.tables import plan_from, tables_of
from roster_core.store.snapshot import Snapshot, UnknownFormatError, pack, unpack
from tests.support.servers import ROOT

VERSION_1 = gzip.compress((ROOT / "tests" / "fixtures" / "snapshot-1.json").read_bytes())


def test_results_come_back_equal():
    plan = example_plan("depot")
    result = solve(
        plan.with_probabilities({"snow": 3}),
        Options(model="stochastic", price=9, iterations=200_000),
    )
    opened = unpack(pack(Snapshot(tables_of(plan), {"lambda": 9}, {"curve": {"0": result}})))
    back = opened.answers["curve"]["0"]
    assert (plan_from(opened.tables), opened.controls) == (plan, {"lambda": 9})
    assert [report.roster for report in back.periods] == [
        report.roster for report in result.periods
    ]
    assert (back.status, back.objective) == (result.status, pytest.approx(result.objective))


def test_a_faulty_plan_is_kept_as_typed():
    tables = {"duties": [{"duty": "A", "minutes": "four hundred"}]}
    assert unpack(pack(Snapshot(tables))).tables == tables


def test_version_1_opens():
    """The fixture is never changed: every later release must open it."""
    opened = unpack(VERSION_1)
    curve = Curve(list(opened.answers["curve"].values()))
    assert plan_from(opened.tables) == example_plan()
    assert [segment.end for segment in curve.segments] == [7, 36, 78, 102, NEVER]
    assert curve.at(opened.controls["lambda"]).objective == pytest.approx(8673.81, abs=0.005)
    assert curve.exact
    assert json.loads(gzip.decompress(pack(opened))) == json.loads(gzip.decompress(VERSION_1))


def test_a_newer_version_is_refused():
    with pytest.raises(UnknownFormatError, match="format 2 by a newer Turnus"):
        unpack(gzip.compress(json.dumps({"format": 2}).encode()))
