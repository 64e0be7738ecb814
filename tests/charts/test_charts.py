"""What the charts plot, read from their data."""

import pytest

from roster_core import Roster, evaluate
from roster_core.charts import decisions, plans, rosters
from roster_core.charts.style import spec_with_named_data
from roster_core.charts.workloads import workloads
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.plan.plan import Request, Scenario
from tests.support.plans import day, duty, plan_of, roster_of


def data_with(chart, column):
    return next(
        frame for frame in spec_with_named_data(chart)["datasets"].values() if column in frame
    )


def one_day(drivers):
    """Driver n works 300 + n minutes."""
    names = [f"d{n}" for n in range(drivers)]
    rows = (duty(name, "Mon", 300 + n) for n, name in enumerate(names))
    plan = plan_of(*rows, crew=names, until=day(0))
    return plan, evaluate(plan, Roster({name: (name,) for name in names})).periods


def test_few_drivers_each_have_a_mark_at_their_distance():
    plan, reports = one_day(3)
    marks = data_with(workloads(plan, {"ours": reports}), "driver")
    assert list(zip(marks["driver"], marks["distance"], marks["text"], strict=True)) == [
        ("d0", -1, "-1 min"),
        ("d1", 0, "0 min"),
        ("d2", 1, "+1 min"),
    ]


def test_many_drivers_give_way_to_quartiles_and_the_farthest():
    plan, reports = one_day(201)
    marks = data_with(workloads(plan, {"ours": reports}), "driver")
    assert list(marks["distance"]) == [*range(-100, -95), *range(96, 101)]
    strip = data_with(workloads(plan, {"ours": reports}), "spread").iloc[0]
    assert (strip["low"], strip["high"], strip["spread"]) == (-50, 50, "3 h 20 min")


def test_the_changeover_chart_shows_what_the_most_even_roster_would_take():
    rows = duty("A", "Mon", 300), duty("B", "Mon", 400)
    plan = plan_of(*rows, crew="ab", scenarios=[Scenario("snow")], until=day(0))
    published = roster_of(a="A", b="B")
    kept, swapped = (
        evaluate(plan, published, {"snow": later}).periods[1:]
        for later in (published, roster_of(a="B", b="A"))
    )
    bars = data_with(rosters.changeovers(plan, kept, swapped, "at λ = 0"), "changeovers")
    assert list(bars["text"]) == ["0", "2 at λ = 0"]


def test_a_chart_keeps_its_specification_when_only_its_figures_change():
    points = [(0, 12, "5 to never"), (2, 7, "0 to 5")]
    first, second = (spec_with_named_data(decisions.curve(points, chosen)) for chosen in (0, 1))
    drawn = [spec.pop("datasets")[spec["data"]["name"]] for spec in (first, second)]
    assert [list(frame["chosen"]) for frame in drawn] == [[1, 0], [0, 1]]
    assert first == second


def test_each_distribution_holds_all_its_outcomes():
    chart = decisions.spread_distributions({"ours": [0, 10, 10, 40], "theirs": [40]})
    bins = data_with(chart, "share")
    assert list(zip(bins["roster"], bins["start"], bins["share"], strict=True)) == [
        ("ours", 0, 0.25),
        ("ours", 10, 0.5),
        ("ours", 39, 0.25),
        ("theirs", 39, 1),
    ]


def test_leave_lowers_the_drivers_available_and_a_count_raises_those_needed():
    rows = duty("A", "Mon,Tue", 300), duty("B", "Tue", 300, count=2)
    plan = plan_of(*rows, crew="abc", requests=[Request("a", day(1), "leave")], until=day(2))
    assert [row[1:] for row in plans.drivers_by_day(plan)] == [(1, 3), (3, 2), (0, 3)]


@pytest.mark.parametrize(("duties", "column", "most"), [(2, "end", 14), (80, "drivers", 80)])
def test_a_days_duties_are_bars_or_a_count_of_drivers_at_work(duties, column, most):
    plan = plan_of(*(duty(f"D{n}", "Mon", "06:00-14:00") for n in range(duties)), until=day(0))
    chart = plans.duties_of_a_day(period_of(plan).duties[0].values())
    assert data_with(chart, column)[column].max() == most
