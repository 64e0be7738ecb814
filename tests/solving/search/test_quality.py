"""The quality of the example depot's month, with a seed and a limit on iterations."""

import pytest

from roster_core import Options, example_plan, solve
from tests.support.plans import with_settings


@pytest.mark.parametrize(
    "levels, days_off_together",
    [({}, 0.9), ({"days_off_together": "high"}, 0.98)],
    ids=["defaults", "one term high"],
)
def test_the_month_is_even_and_regular(levels, days_off_together):
    """The limits are the targets of the benchmarks `months` and `weights`."""
    plan = with_settings(example_plan("depot"), levels=levels)
    result = solve(plan, Options(model="stochastic", iterations=3_000_000, seconds=300))
    comfort = result.periods[0].comfort
    assert result.evaluation.sound and result.evaluation.expected_changeovers == 0
    assert max(report.measures.spread for report in result.periods) <= 60
    assert comfort.same_duty >= 0.7
    assert comfort.days_off_together >= days_off_together
