from itertools import pairwise

import pytest
from pytest import approx

from roster_core import NEVER, Options, Result, evaluate, example_plan, tradeoff
from roster_core.analysis.curve import Curve, reweighed
from roster_core.analysis.outlook import best_in_each_scenario, outlook
from roster_core.analysis.pool import find_pool
from roster_core.analysis.worth import DETERMINISTIC, STOCHASTIC, Worth, find_candidates
from roster_core.solving.options import Budget
from tests.support.plans import duty, plan_of, roster_of, with_settings
from tests.support.weekends import Weekend


def budget(**options):
    return Budget.of(Options(seconds=300, **options))


def test_the_study():
    found = tradeoff(example_plan(), seconds=300)
    assert [segment.end for segment in found.segments] == [7, 36, 78, 102, NEVER]
    assert (found.evpi, found.vss, found.exact) == (approx(74.67, abs=0.005), 0, True)


def test_a_plan_that_its_bound_proves_has_an_exact_curve():
    rows = duty("A", "Sat", 400), duty("A", times=410, scenario="s")
    assert tradeoff(plan_of(*rows), seconds=300).exact


def test_keeping_the_deterministic_roster_costs_58():
    worth = Worth(find_candidates(Curve(find_pool(example_plan(), budget())).at(NEVER), budget()))
    assert worth.expected(DETERMINISTIC) - worth.expected(STOCHASTIC) == approx(58)
    assert worth.regret("scenario:good", "good") == 0


def test_what_becomes_of_the_deterministic_roster():
    found = outlook(example_plan(), "", budget())
    # Under "good", T1 + T6 is 873 minutes and T4 + T5 is 809.
    assert found.kept.periods[1].measures.spread == 64
    assert [report.changeovers for report in found.evenest.periods[1:]] == [7, 3, 4]


def test_each_scenario_takes_the_better_of_two_rosters():
    """Both rosters are even when calm. When wet, only the changed one is: 900 minutes each."""
    planned = duty("A", "Sat", 400), duty("B", "Sat", 500), duty("C", "Sun", 500)
    wet = duty("A", "Sat", 500, scenario="wet"), duty("B", "Sat", 400, scenario="wet")
    calm = duty("A", "Sat", 400, scenario="calm")
    plan = plan_of(*planned, duty("D", "Sun", 400), calm, *wet, crew=["P", "Q"])
    current = roster_of(P=".....AC", Q=".....BD")

    def result(**upcoming):
        return Result(plan, evaluate(plan, current, upcoming), 0, "feasible", 0, "", 0)

    found = result(
        calm=roster_of(P=".....BD", Q=".....AC"), wet=roster_of(P=".....AD", Q=".....BC")
    )
    best = best_in_each_scenario(found, result(calm=current, wet=current))
    assert [(r.measures.spread, r.changeovers) for r in best.periods[1:]] == [(0, 0), (0, 2)]


def test_a_positive_vss_on_paper():
    """With a = A − B and c = C − D, U is (a + c)²/2 for AC, BD and (a − c)²/2 for AD, BC.

    Planned (a, c) = (10, 10), wet (60, −40), dry (−20, 40); the means are (20, 0).
    AC: 200 + (200 + 200)/2 = 400. AD: 0 + (5000 + 1800)/2 = 3400.
    At the means AC costs 200 + 200 and AD 0 + 200, so they choose AD, and VSS = 3000.
    Knowing the scenario, AC is still best (400 against 5000 and 1800), so EVPI = 0.
    """
    times = {"": (410, 410), "wet": (460, 360), "dry": (380, 440)}
    rows = [duty("B", "Sat", 400), duty("D", "Sun", 400)]
    for name, (a, c) in times.items():
        rows += [duty("A", "Sat", a, scenario=name), duty("C", "Sun", c, scenario=name)]
    found = tradeoff(plan_of(*rows, drivers=2), seconds=300)
    assert (found.vss, found.evpi, found.exact) == (approx(3000), approx(0), True)


def test_vss_uses_the_unrounded_means():
    """As above: planned (0, 0), x (101, −40), y (−100, 140); the means are (0.5, 50).

    Only the half minute tells the rosters apart at the means, where it chooses AD.
    AC: (61² + 40²)/4 = 1330.25. AD: (141² + 240²)/4 = 19370.25. The mirror image chooses AC.
    """
    for shift, vss in ((1, 18040), (-1, 0)):
        rows = [duty("B", "Sat", 400), duty("D", "Sun", 400)]
        for name, (a, c) in {"": (0, 0), "x": (100 + shift, -40), "y": (-100, 140)}.items():
            rows += [
                duty("A", "Sat", 400 + a, scenario=name),
                duty("C", "Sun", 400 + c, scenario=name),
            ]
        assert tradeoff(plan_of(*rows, drivers=2), seconds=300).vss == approx(vss)


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_exact_curve_is_the_enumerated_one(seed):
    weekend = Weekend(seed, cancellations=seed % 4 == 0)
    points, curve = weekend.points(), Curve(find_pool(weekend.plan, budget()))
    if not points:
        assert curve.at(NEVER).impossible
        return
    expected, price = [], 0
    changes = min(points, key=lambda c: (points[c], c))
    while True:
        expected += [price, changes, points[changes]]
        if changes == min(points):
            break
        price, changes = min(
            ((points[c] - points[changes]) / (changes - c), c) for c in points if c < changes
        )
    found = [v for s in curve.segments for v in (s.start, s.expected_changeovers, s.unevenness)]
    assert curve.exact
    assert found == approx([float(value) for value in expected], abs=1e-4)


def test_a_searched_curve_is_monotone_under_any_probabilities():
    plan = with_settings(example_plan("depot"), comfort=False, weeks=2)
    pool = find_pool(plan, budget(iterations=1_000_000))
    for curve in (Curve(pool), Curve(reweighed(pool, {"mild": 0.1, "roadworks": 0, "snow": 0.9}))):
        assert len(curve.segments) >= 3
        assert not curve.exact
        for looser, tighter in pairwise(curve.segments):
            assert looser.start < looser.end == tighter.start
            assert looser.expected_changeovers > tighter.expected_changeovers
            assert looser.unevenness < tighter.unevenness
        for segment in curve.segments:
            result = curve.at(segment.start)
            assert (result.status, result.evaluation.sound) == ("feasible", True)
            assert result.lower_bound <= result.objective
