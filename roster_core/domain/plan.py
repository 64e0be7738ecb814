"""The plan: everything a manager enters."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import count, islice

from roster_core.domain.duties import DutyRow
from roster_core.domain.errors import InputError
from roster_core.domain.roster import Roster
from roster_core.domain.settings import Settings
from roster_core.domain.validation import find_faults
from roster_core.domain.words import listing


@dataclass(frozen=True)
class Scenario:
    """`probability` is a weight: the plan divides it by the sum of all of them."""

    scenario: str
    probability: float | None = None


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
class Plan:
    """The tables of a plan. Building one raises InputError if any of them has a fault."""

    duties: tuple[DutyRow, ...]
    scenarios: tuple[Scenario, ...] = ()
    drivers: tuple[Driver, ...] = ()
    requests: tuple[Request, ...] = ()
    holidays: tuple[Holiday, ...] = ()
    earlier: tuple[EarlierDuty, ...] = ()
    settings: Settings = field(default_factory=Settings)

    def __post_init__(self) -> None:
        if faults := find_faults(self):
            raise InputError(faults)

    @property
    def probabilities(self) -> dict[str, float]:
        """Each scenario's probability, normalised. With none stated they are equal."""
        whole = sum(self._weights.values())
        return {name: weight / whole for name, weight in self._weights.items()}

    @cached_property
    def _weights(self) -> dict[str, float]:
        if not self.scenarios:
            return {row.scenario: 1.0 for row in self.duties if row.scenario}
        return {s.scenario: 1.0 if s.probability is None else s.probability for s in self.scenarios}

    @cached_property
    def crew(self) -> tuple[Driver, ...]:
        """The named drivers, and unnamed ones up to the `drivers` setting. May be empty."""
        named = {entry.driver for entry in self.drivers}
        numbered = (f"Driver {number}" for number in count(1))
        missing = max(0, (self.settings.drivers or 0) - len(self.drivers))
        extra = islice((name for name in numbered if name not in named), missing)
        return (*self.drivers, *map(Driver, extra))

    @property
    def credits_minutes(self) -> bool:
        """Whether paid leave or carried minutes count beside the duties."""
        carried = any(entry.carried_minutes for entry in self.drivers)
        return carried or any(request.kind == "leave" for request in self.requests)

    def with_probabilities(self, weights: Mapping[str, float]) -> "Plan":
        """The same plan with other weights. A scenario that is not named keeps its probability."""
        if unknown := [name for name in weights if name not in self._weights]:
            raise InputError(f"the plan has no scenario named {listing(unknown)}")
        merged = {**self.probabilities, **weights}
        return replace(self, scenarios=tuple(Scenario(*entry) for entry in merged.items()))

    def with_drivers(self, number: int) -> "Plan":
        return replace(self, settings=replace(self.settings, drivers=number))

    def unrolled(self, roster: Roster) -> "Plan":
        """The current period as one long cycle, so that its repeats may differ.

        Holidays still hold in every repeat, and so do requests that the roster keeps in all.
        Any other request, such as a new absence, now binds its own dates only.
        """
        settings, days = self.settings, self.settings.cycle_days
        if settings.repeats == 1:
            return self
        lines = roster.repeated(settings.period_days).lines
        requests = list(self.requests)

        def repeats_of(first: date, last: date | None = None) -> list[int]:
            own = {day for later, day in self.days_of(first, last) if not later}
            return [day for day in range(settings.period_days) if day % days in own]

        for each in self.requests:
            offsets = repeats_of(each.date, each.until)
            line = lines.get(each.driver, ())
            wanted = each.duty if each.kind == "pin" else None
            if all(line[day:][:1] == (wanted,) for day in offsets):
                dates = (self.date_of(day) for day in offsets)
                others = (day for day in dates if not each.date <= day <= (each.until or each.date))
                requests += [replace(each, date=day, until=None) for day in others]
        copies = (
            replace(h, date=self.date_of(day)) for h in self.holidays for day in repeats_of(h.date)
        )
        weeks = settings.weeks * settings.repeats
        return replace(
            self,
            requests=tuple(requests),
            holidays=tuple(dict.fromkeys((*self.holidays, *copies))),
            settings=replace(settings, weeks=weeks, repeats=1, upcoming_repeats=1),
        )

    def for_roster(self, roster: Roster) -> "Plan":
        """The plan with the roster's drivers if it names none, and unrolled if the roster is."""
        plan, settings = self, self.settings
        if not self.drivers and set(roster.lines) != {entry.driver for entry in self.crew}:
            drivers = tuple(map(Driver, roster.lines))
            plan = replace(self, drivers=drivers, settings=replace(settings, drivers=None))
        lengths = {len(line) for line in roster.lines.values()}
        return plan.unrolled(roster) if lengths == {settings.period_days} else plan

    def days_of(self, first: date, last: date | None = None) -> Iterator[tuple[bool, int]]:
        """Where dates fall: whether in the upcoming period, and on which day of the cycle."""
        settings = self.settings
        current = settings.period_days
        total = current + settings.cycle_days * settings.upcoming_repeats
        stop = min(total, ((last or first) - settings.start).days + 1)
        for offset in range(max(0, (first - settings.start).days), stop):
            yield offset >= current, offset % settings.cycle_days

    def date_of(self, offset: int) -> date:
        return self.settings.start + timedelta(days=offset)

    def weekdays(self, upcoming: bool) -> tuple[int, ...]:
        """The weekday whose duties run on each day of a period's cycle."""
        days = [self.date_of(day).weekday() for day in range(self.settings.cycle_days)]
        for holiday in self.holidays:
            for later, day in self.days_of(holiday.date):
                if later == upcoming:
                    days[day] = holiday.runs_as
        return tuple(days)
