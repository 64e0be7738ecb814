"""The study's published values."""

import pytest
from pytest import approx

from roster_core import NEVER, Options, example_plan, solve
from tests.support.plans import with_settings


@pytest.mark.parametrize(
    ("model", "scenario", "sundays", "measures", "objective"),
    [
        ("deterministic", None, ["6325417"], (54, 845, 4224.86), 4224.86),
        ("scenario", "good", ["2164735"], (61, 848, 4508.86), 8536.86),
        ("scenario", "average", ["6324715"], (58, 845, 4400.86), 9190.29),
        ("scenario", "bad", ["6325417"], (54, 845, 4224.86), 8310.29),
        ("stochastic", None, ["6325714", "6327415"], (58, 845, 4296.86), 8753.81),
    ],
)
def test_the_five_models(model, scenario, sundays, measures, objective):
    result = solve(example_plan(), Options(model=model, scenario=scenario))
    saturday, sunday = (
        "".join(line[d][1] for line in result.roster.lines.values()) for d in (0, 1)
    )
    found = result.periods[0].measures
    assert (result.status, "CBC" in result.engine) == ("optimal", True)
    assert saturday == "1234567"
    assert sunday in sundays
    assert (found.spread, found.max, found.sum_of_squares) == approx(measures, abs=0.005)
    assert found.mean_deviation == approx(0.0294, abs=5e-5)
    assert result.objective == approx(objective, abs=0.005)
    assert result.periods[0].comfort.penalty == 0


@pytest.mark.parametrize(
    ("prices", "changeovers", "unevenness"),
    [
        ((0, 6.9), [7, 3, 4], 8516.48),
        ((7, 35.9), [7, 3, 0], 8525.81),
        ((36, 77.9), [3, 3, 0], 8573.81),
        ((78, 101.9), [3, 0, 0], 8651.81),
        ((102, 1e9, NEVER), [0, 0, 0], 8753.81),
    ],
)
def test_the_price_table(prices, changeovers, unevenness):
    for price in prices:
        result = solve(example_plan(), Options(model="stochastic", price=price))
        assert (result.status, "CBC" in result.engine) == ("optimal", True)
        assert [report.changeovers for report in result.periods[1:]] == changeovers
        assert result.evaluation.unevenness == approx(unevenness, abs=0.005)


@pytest.mark.parametrize(
    ("price", "objective"), [(0, 49948.57), (1000, 62151.24), (5000, 90651.24), (NEVER, 145123.24)]
)
def test_cumulative_balance(price, objective):
    plan = with_settings(example_plan(), balance="cumulative")
    result = solve(plan, Options(model="stochastic", price=price, seconds=300))
    assert (result.status, result.objective) == ("optimal", approx(objective, abs=0.005))


def test_three_weekends_as_one_problem():
    result = solve(with_settings(example_plan(), weeks=3, repeats=1), Options(seconds=120))
    assert (result.status, result.objective) == ("optimal", approx(315.71, abs=0.005))
