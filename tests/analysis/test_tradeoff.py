import pickle
from dataclasses import replace
from datetime import date
from itertools import pairwise

import pytest
from pytest import approx

from roster_core import NEVER, Options, Result, evaluate, example_plan, tradeoff
from roster_core.analysis.comparing import compare, search_the_rest
from roster_core.analysis.comparison import RECOURSE, Comparison, Finding
from roster_core.analysis.curve import Curve
from roster_core.analysis.pruning import pruned, with_shared_plan
from roster_core.analysis.worth import cost_in, evpi, regret_of, vss
from roster_core.dashboard.components.choice import price_stops
from roster_core.domain.plan.plan import Scenario
from roster_core.solving.options import Budget
from tests.support.plans import day, duty, plan_of, roster_of, with_settings
from tests.support.weekends import Weekend


def compared(plan, **options):
    return compare(Comparison(plan), Budget.of(Options(seconds=300, **options)))


@pytest.fixture(scope="module")
def study():
    return compared(example_plan())


@pytest.fixture(scope="module")
def month():
    return compared(
        with_settings(example_plan("depot"), until=date(2027, 1, 17), comfort=False),
        iterations=400_000,
    )


def test_the_study():
    found = tradeoff(example_plan(), seconds=300)
    assert [segment.end for segment in found.segments] == [7, 36, 78, 102, NEVER]
    assert (found.evpi, found.vss, found.exact) == (approx(74.67, abs=0.005), 0, True)


def test_a_plan_that_its_bound_proves_has_an_exact_curve():
    rows = duty("A", "Sat", 400), duty("A", times=410, scenario="s")
    assert tradeoff(plan_of(*rows), seconds=300).exact


def test_keeping_the_deterministic_roster_costs_58(study):
    assert study.with_recourse(
        study.deterministic
    ).objective - study.stochastic().objective == approx(58)
    assert regret_of(study, study.candidates["scenario", "good"], "good") == 0


def test_what_becomes_of_the_deterministic_roster(study):
    # Under "good", T1 + T6 is 873 minutes and T4 + T5 is 809.
    assert study.with_recourse(study.deterministic).periods[1].measures.spread == 64
    evenest = study.with_recourse(study.deterministic, 0)
    assert [report.changeovers for report in evenest.periods[1:]] == [7, 3, 4]


def test_new_probabilities_are_answered_at_once_and_then_proved(study):
    """With "bad" certain, the best roster is that scenario's own: 8,310.29 in the study."""
    plan = study.plan.with_probabilities({"good": 0, "average": 0})
    weighed = replace(pruned(study), plan=plan)
    assert (weighed.stochastic().status, weighed.solved_for("stochastic")) == ("feasible", None)
    assert weighed.stochastic().objective == approx(8310.29, abs=0.005)
    refined = pruned(compare(weighed, Budget.of(Options(seconds=300))), study.plan)
    assert (refined.stochastic().status, evpi(refined), refined.exact) == ("optimal", 0, True)
    assert replace(refined, plan=study.plan).curve.exact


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
    findings = (Finding(RECOURSE, each) for each in (found, result(calm=current, wet=current)))
    best = Comparison(plan, tuple(findings)).with_recourse(found, 0)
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
    for shift, value in ((1, 18040), (-1, 0)):
        rows = [duty("B", "Sat", 400), duty("D", "Sun", 400)]
        for name, (a, c) in {"": (0, 0), "x": (100 + shift, -40), "y": (-100, 140)}.items():
            rows += [
                duty("A", "Sat", 400 + a, scenario=name),
                duty("C", "Sun", 400 + c, scenario=name),
            ]
        assert tradeoff(plan_of(*rows, drivers=2), seconds=300).vss == approx(value)


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_exact_curve_is_the_enumerated_one(seed):
    weekend = Weekend(seed, cancellations=seed % 4 == 0)
    points, curve = weekend.points(), compared(weekend.plan).curve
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


def test_a_searched_curve_is_monotone_under_any_probabilities(month):
    snowy = month.plan.with_probabilities({"mild": 0.1, "roadworks": 0, "snow": 0.9})
    for curve in (month.curve, replace(month, plan=snowy).curve):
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


def test_no_roster_beats_the_one_made_for_a_scenario(month):
    shown = [*month.candidates.values(), *(segment.result for segment in month.curve.segments)]
    for place, name in enumerate(month.plan.probabilities, 1):
        best = month.for_scenario(name)
        assert best.periods[1].changeovers == 0
        unchanged = [each for each in shown if not each.periods[place].changeovers]
        assert len(unchanged) > 1
        assert cost_in(best, name) == min(cost_in(each, name) for each in unchanged)
    assert evpi(month) >= 0 and vss(month) >= 0 and not month.exact


def test_pruning_changes_no_answer(month):
    thinned = pruned(month)
    assert (evpi(thinned), vss(thinned), thinned.candidates) == (
        evpi(month),
        vss(month),
        month.candidates,
    )
    assert thinned.curve.segments == month.curve.segments


def test_a_better_roster_found_for_another_purpose_becomes_the_stochastic_one():
    # Of the two pairings, one gives 700 and 900 minutes, and the other 800 each.
    rows = [duty(name, "Sat,Sun", minutes) for name, minutes in (("A", 350), ("B", 450))]
    plan = plan_of(*rows, crew="ab", scenarios=[Scenario("s")])
    poor, even = roster_of(a=".....AA", b=".....BB"), roster_of(a=".....AB", b=".....BA")
    findings = (
        Finding(
            purpose, Result(plan, evaluate(plan, each, {"s": each}), NEVER, "feasible", 0, "", 0)
        )
        for purpose, each in (("stochastic", poor), ("scenario", even))
    )
    assert Comparison(plan, tuple(findings)).stochastic().roster == even


def test_what_was_found_for_other_probabilities_does_not_pile_up(study):
    kept = pruned(study)
    other = study.plan.with_probabilities(dict.fromkeys([*study.plan.probabilities][:1], 2))
    again = [Finding(purpose, replace(result, plan=other)) for purpose, result in kept.findings]
    thinned = pruned(replace(kept, findings=(*again * 5, *kept.findings)))
    assert thinned.findings == kept.findings
    assert (evpi(thinned), vss(thinned), thinned.exact) == (approx(74.67, abs=0.005), 0, True)


def test_what_had_no_time_is_listed_and_searched_later(study):
    first = [f for f in study.findings if f.purpose == "deterministic"]
    first += [f for f in study.findings if f.purpose == "stochastic" and f.result.price == NEVER]
    hurried, budget = Comparison(study.plan, tuple(first)), Budget.of(Options(seconds=300))
    assert (hurried.unsearched, hurried.lacks_curve) == (["good", "average", "bad", ""], True)
    with_curve = search_the_rest(hurried, "stochastic", budget)
    assert [segment.end for segment in with_curve.curve.segments] == [7, 36, 78, 102, NEVER]
    assert (with_curve.unsearched, with_curve.lacks_curve) == (hurried.unsearched, False)
    whole = search_the_rest(with_curve, "scenario", budget)
    assert (whole.unsearched, evpi(whole)) == ([], approx(74.67, abs=0.005))


def test_a_search_that_ends_unproved_where_it_began_counts_as_not_searched(study):
    start = study.stochastic()
    only_good = evaluate(study.plan, start.roster, {"good": start.roster})
    stopped = Finding("scenario", replace(start, evaluation=only_good, status="feasible"))
    assert "good" in Comparison(study.plan, (Finding("stochastic", start), stopped)).unsearched
    assert study.unsearched == []


def test_changeovers_that_had_no_time_are_searched_later(study):
    kept = (
        f
        for f in study.findings
        if f.result.price == NEVER and f.purpose not in (RECOURSE, "replay")
    )
    hurried = Comparison(study.plan, tuple(kept))
    assert list(hurried.without_evenest("deterministic")) == [""]
    whole = search_the_rest(hurried, "deterministic", Budget.of(Options(seconds=300)))
    assert whole.without_evenest("deterministic") == {}
    assert whole.with_recourse(whole.deterministic).evaluation.expected_changeovers == 0
    evenest = whole.with_recourse(whole.deterministic, 0)
    assert [report.changeovers for report in evenest.periods[1:]] == [7, 3, 4]


@pytest.mark.parametrize(("minutes", "offered"), [((30, 30, 150, 150), 2), ((15, 45, 135, 165), 1)])
def test_a_roster_with_more_changeovers_and_a_wider_spread_is_not_offered(minutes, offered):
    """The drivers first work 60, 60, 300 and 300 minutes, which is a spread of 240.

    With changeovers the middle two have 180 each, so the sum of squares falls. The outer two keep
    their spread in the first case, and have 30 and 330 in the second.
    """
    rows = [duty(name, "Mon,Tue", time) for name, time in zip("PQRS", minutes, strict=True)]
    plan = plan_of(*rows, crew="abcd", scenarios=[Scenario("same")], until=day(1))
    published = roster_of(a="PQ", b="QP", c="RS", d="SR")
    curve = Curve(
        [
            Result(plan, evaluate(plan, published, {"same": roster}), NEVER, "feasible", 0, "", 0)
            for roster in (published, roster_of(a="PP", b="QR", c="RQ", d="SS"))
        ]
    )
    assert (len(curve.segments), len(curve.offered)) == (2, offered)
    assert len({curve.segment_at(stop).start for stop in price_stops(curve, NEVER)}) == offered


def test_findings_from_a_worker_share_one_plan_where_it_is_the_same(study):
    first, second = (pickle.loads(pickle.dumps(finding)) for finding in study.findings[:2])
    assert with_shared_plan(second, [first]).result.plan is first.result.plan
    weighed = replace(first.result, plan=study.plan.with_probabilities({"good": 9}))
    assert with_shared_plan(second, [first._replace(result=weighed)]) is second
