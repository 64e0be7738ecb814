"""The rows of a plan's tables, as they were entered and before they are checked."""

import datetime
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from itertools import count, islice

from roster_core.domain.duties import Delay, DutyRow, Week, week_of
from roster_core.domain.settings import Settings


@dataclass(frozen=True)
class Scenario:
    """`probability` is a weight: the plan divides it by the sum of all of them.

    `longer_by` is a percentage of the planned times, for duties with no row in this scenario.
    """

    scenario: str
    probability: float | None = None
    longer_by: float | None = None
    on_route: str = ""
    from_time: int | None = None
    to_time: int | None = None

    @property
    def delay(self) -> Delay:
        whole_day = self.from_time is None and self.to_time is None
        hours = None if whole_day else (self.from_time or 0, self.to_time or 0)
        return Delay(self.longer_by or 0, self.on_route, hours)


@dataclass(frozen=True)
class Driver:
    driver: str
    share: float = 1.0
    carried_minutes: int = 0
    qualifications: frozenset[str] = frozenset()
    routes: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Request:
    """`minutes` is the credit for each day of leave."""

    driver: str
    date: date
    kind: str
    until: datetime.date | None = None
    duty: str = ""
    minutes: int | None = None


@dataclass(frozen=True)
class Holiday:
    date: date
    runs_as: int


@dataclass(frozen=True)
class EarlierDuty:
    """A duty worked before the plan's start, which the rules still see."""

    driver: str
    date: date
    duty: str = ""
    minutes: int | None = None
    start: int | None = None
    end: int | None = None
    driving: int | None = None


@dataclass(frozen=True)
class Entries:
    duties: tuple[DutyRow, ...]
    scenarios: tuple[Scenario, ...] = ()
    drivers: tuple[Driver, ...] = ()
    requests: tuple[Request, ...] = ()
    holidays: tuple[Holiday, ...] = ()
    earlier: tuple[EarlierDuty, ...] = ()
    settings: Settings = field(default_factory=Settings)

    @cached_property
    def crew(self) -> tuple[Driver, ...]:
        """The named drivers, and unnamed ones up to the `drivers` setting. May be empty."""
        named = {entry.driver for entry in self.drivers}
        numbered = (f"Driver {number}" for number in count(1))
        missing = max(0, (self.settings.drivers or 0) - len(self.drivers))
        extra = islice((name for name in numbered if name not in named), missing)
        return (*self.drivers, *map(Driver, extra))

    def date_of(self, offset: int) -> date:
        return self.settings.start + timedelta(days=offset)

    def week(self, scenario: str = "") -> Week:
        """Each weekday's duties, at the planned times or at a scenario's."""
        if scenario not in self._weeks:
            delay = next((s.delay for s in self.scenarios if s.scenario == scenario), None)
            self._weeks[scenario] = week_of(self.duties, scenario, delay)
        return self._weeks[scenario]

    @cached_property
    def _weeks(self) -> dict[str, Week]:
        return {}
