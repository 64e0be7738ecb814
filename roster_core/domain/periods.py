"""A plan laid out on the calendar: what runs, and who is bound, on each day of a period."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Protocol

from roster_core.domain.duties import Duty, DutyRow, resolve, week_of
from roster_core.domain.plan import Plan
from roster_core.domain.rules import Worked

# A driver's name and a day of the cycle.
Cell = tuple[str, int]


class Dated(Protocol):
    """A change or a violation."""

    @property
    def driver(self) -> str: ...
    @property
    def date(self) -> date: ...


@dataclass(frozen=True)
class Period:
    """The current period (`scenario` is empty), or the upcoming one under a scenario.

    `bound` holds the cells that a request fixes, to a duty or to None for a day off.
    `leave` holds the minutes credited for each cell of paid leave.
    """

    scenario: str
    start: date
    first_day: int
    repeats: int
    weekdays: tuple[int, ...]
    duties: tuple[Mapping[str, Duty], ...]
    bound: Mapping[Cell, str | None]
    leave: Mapping[Cell, int]
    prefers_off: frozenset[Cell]

    def date_of(self, day: int, repeat: int = 0) -> date:
        return self.start + timedelta(days=repeat * len(self.duties) + day)

    def day_of(self, when: date) -> int:
        """The day of the cycle on which a date falls."""
        return (when - self.start).days % len(self.duties)

    def cells_of(self, entries: Iterable[Dated]) -> set[Cell]:
        return {(entry.driver, self.day_of(entry.date)) for entry in entries}

    @property
    def dates(self) -> list[date]:
        """Every date of the period, repeats included."""
        return [self.date_of(day) for day in range(len(self.duties) * self.repeats)]

    @property
    def credits(self) -> Counter[str]:
        """Each driver's minutes of paid leave in one cycle."""
        totals: Counter[str] = Counter()
        for (driver, _), minutes in self.leave.items():
            totals[driver] += minutes
        return totals

    @property
    def weekend_days(self) -> list[int]:
        return [day for day in range(len(self.duties)) if self.date_of(day).weekday() >= 5]

    def week_numbers(self, week_starts: int) -> list[int]:
        """Each day's pay week. In a repeated cycle the last days join the first ones."""
        lead = (self.start.weekday() - week_starts) % 7
        weeks = [(day + lead) // 7 for day in range(len(self.duties))]
        return [week % (len(weeks) // 7) for week in weeks] if self.repeats > 1 else weeks


def period_of(plan: Plan, scenario: str = "") -> Period:
    settings, upcoming = plan.settings, bool(scenario)
    week = week_of(plan.duties, scenario)
    weekdays = plan.weekdays(upcoming)
    duties = tuple(week[weekday] for weekday in weekdays)
    shares = {entry.driver: entry.share for entry in plan.crew}
    all_shares = sum(shares.values())
    day_minutes = [sum(duty.minutes for duty in day.values()) for day in week]
    bound: dict[Cell, str | None] = {}
    leave: dict[Cell, int] = {}
    prefers_off = set()
    for request in plan.requests:
        for later, day in plan.days_of(request.date, request.until):
            cell = (request.driver, day)
            if later != upcoming:
                continue
            if request.kind == "prefers_off":
                prefers_off.add(cell)
            elif request.kind != "pin":
                bound[cell] = None
            elif request.duty in duties[day]:
                bound[cell] = request.duty
            if request.kind == "leave":
                fair = round(day_minutes[weekdays[day]] * shares[request.driver] / all_shares)
                leave[cell] = fair if request.minutes is None else request.minutes
    first_day = settings.period_days if upcoming else 0
    repeats = settings.upcoming_repeats if upcoming else settings.repeats
    start = plan.date_of(first_day)
    return Period(
        scenario, start, first_day, repeats, weekdays, duties, bound, leave, frozenset(prefers_off)
    )


def earlier_duties(plan: Plan) -> dict[str, list[Worked]]:
    """What each driver worked before the start, oldest first."""
    worked = defaultdict(list)
    for entry in sorted(plan.earlier, key=lambda entry: entry.date):
        row = DutyRow(
            entry.duty or "an earlier duty",
            minutes=entry.minutes,
            start=entry.start,
            end=entry.end,
            driving=entry.driving,
        )
        worked[entry.driver].append(Worked((entry.date - plan.settings.start).days, resolve(row)))
    return dict(worked)
