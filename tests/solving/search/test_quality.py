"""The quality of the example depot's month, with a seed and a limit on iterations."""

import pytest

from roster_core import Options, example_plan, solve
from tests.support.plans import with_settings


@pytest.mark.parametrize(
    "levels, same_duty, days_off_together",
    [({}, 0.7, 0.9), ({"days_off_together": "high"}, 0.6, 0.98)],
    ids=["defaults", "one term high"],
)
def test_the_month_is_even_and_regular(levels, same_duty, days_off_together):
    """At the defaults, the limits are this plan's targets in the benchmark `months`.

    With one term high, a search that melts the others keeps the same duty on only half the days.
    """
    plan = with_settings(example_plan("depot"), levels=levels)
    result = solve(plan, Options(model="stochastic", iterations=3_000_000, seconds=300))
    comfort = result.periods[0].comfort
    assert result.evaluation.sound and result.evaluation.expected_changeovers == 0
    assert max(report.measures.spread for report in result.periods) <= 60
    assert comfort.same_duty >= same_duty
    assert comfort.days_off_together >= days_off_together
