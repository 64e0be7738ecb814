"""Absence rates from a depot's record."""

from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.scenarios import TakeOnScenario
from roster_core.depot.planning.absence_rates import RecordedRate, offered_rates, recorded_rates
from roster_core.domain.plan.rows import Scenario
from tests.support.depots import after, dec, founded, jan, key


def test_duties_lost_to_sickness_are_counted_on_past_days_by_scenario():
    lines = {"a": "E" * 62, "b": "L" * 62, "c": "." * 62}
    scenarios = [Scenario("snow", absence_rate=20)]
    depot = founded(lines=lines, start=dec(1), until=jan(31), rules="none", scenarios=scenarios)
    depot = after(
        depot,
        ReportAbsence(key(depot, "a"), dec(30), jan(6)),
        ReportAbsence(key(depot, "b"), dec(5), dec(9), "leave"),
        ReportAbsence(key(depot, "c"), dec(5), dec(9)),
        TakeOnScenario("snow", jan(1)),
    )
    assert recorded_rates(depot, dec(1)) == {"": (0, 0, 0)}
    assert recorded_rates(depot, jan(3)) == {"": (33, 66, 4)}
    assert recorded_rates(depot, jan(31)) == {"": (31, 62, 2), "snow": (30, 60, 6)}


def test_rates_are_offered_once_there_are_enough_days():
    assumed, chances = {"mild": 5, "flu": 20, "snow": 9}, {"mild": 0.4, "flu": 0.1, "snow": 0.5}
    assert offered_rates({"": RecordedRate(27, 100, 4)}, assumed, chances) == {}
    assert offered_rates({"": RecordedRate(28, 100, 4)}, {"": 8}, {}) == {"": 4}
    # Mild and flu were assumed to average 8%, and the record shows half of that.
    recorded = {"": RecordedRate(28, 100, 4), "snow": RecordedRate(30, 100, 15)}
    assert offered_rates(recorded, assumed, chances) == {"mild": 2.5, "flu": 10, "snow": 15}
