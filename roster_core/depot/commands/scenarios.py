"""Taking on a scenario that has come."""

from dataclasses import dataclass
from datetime import date, timedelta

from roster_core.depot.planning.views import view_on
from roster_core.depot.record.depot import Depot
from roster_core.domain.errors import InputError
from roster_core.domain.formatting import short_date
from roster_core.domain.plan.rows import InForce


@dataclass(frozen=True)
class TakeOnScenario:
    """From `first`, the duties have a scenario's times, or the planned ones if it is empty.

    That holds until `last`, or else to the end of the period.
    """

    scenario: str
    first: date
    last: date | None = None

    def carry_out(self, depot: Depot) -> Depot:
        view = view_on(depot, self.first)
        if self.scenario and self.scenario not in view.plan.probabilities:
            raise InputError(f"the depot has no scenario named '{self.scenario}'")
        last = self.last or view.last
        if last < self.first:
            raise InputError(f"the last day ({last}) is before the first ({self.first})")
        return with_in_force(depot, [InForce(self.first, self.scenario)], self.first, last)

    def describe(self, depot: Depot) -> str:
        return f"{self.scenario or 'planned times'} from {short_date(self.first)}"


def with_in_force(depot: Depot, rows: list[InForce], first: date, last: date) -> Depot:
    """The depot with only `rows` in force from `first` to `last`, and other dates as they were."""
    old = sorted(depot.all_of(InForce), key=lambda row: row.date)
    after = last + timedelta(1)

    def scenario_on(rows: list[InForce], when: date) -> str:
        return next((row.scenario for row in reversed(rows) if row.date <= when), "")

    rows = sorted(rows, key=lambda row: row.date)
    wanted = [
        *(row for row in old if row.date < first),
        InForce(first, scenario_on(rows, first)),
        *(row for row in rows if first < row.date <= last),
        InForce(after, scenario_on(old, after)),
        *(row for row in old if row.date > after),
    ]
    # A row that changes nothing would still count as the day on which a scenario became known.
    previous = ["", *(row.scenario for row in wanted)]
    turns = [row for row, before in zip(wanted, previous, strict=False) if row.scenario != before]
    return depot.changed(turns, old)
