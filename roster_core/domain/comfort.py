"""How pleasant a roster is to work, measured over one cycle with no wrap-around."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor

from roster_core.domain.duties import Duty
from roster_core.domain.periods import Period
from roster_core.domain.plan import Driver, Plan
from roster_core.domain.words import SUNDAY

Line = Sequence[Duty | None]


@dataclass(frozen=True)
class Comfort:
    """Shares are from 0 to 1, and None where there is nothing to measure."""

    same_duty: float | None
    start_move_minutes: float | None
    days_off_together: float | None
    weekend_days_range: int
    preferred_days_worked: int
    unfamiliar_duties: int
    overtime_hours: float
    overtime_cost: float | None
    penalty: float


def measure_comfort(plan: Plan, period: Period, lines: Mapping[str, Line]) -> Comfort:
    settings, crew = plan.settings, plan.crew
    weeks = period.week_numbers(settings.week_starts)
    threshold = round(60 * settings.overtime_after_hours)
    tally: Counter[str] = Counter()
    for driver in crew:
        line = lines[driver.driver]
        _count_sequence(tally, line, period.start.weekday())
        weekly = [0] * (max(weeks) + 1)
        for day, duty in enumerate(line):
            if duty:
                weekly[weeks[day]] += duty.minutes
                if (driver.driver, day) in period.prefers_off:
                    tally["preferred_days_off"] += 1
                if driver.routes and duty.route and duty.route not in driver.routes:
                    tally["familiar_routes"] += 1
        tally["less_overtime"] += sum(max(0, minutes - threshold) for minutes in weekly)
    weekend = period.weekend_days
    worked = [sum(lines[driver.driver][day] is not None for day in weekend) for driver in crew]
    tally["fair_weekends"] = _weekend_unfairness(period, crew, worked)
    hours = tally["less_overtime"] / 60
    return Comfort(
        same_duty=_share_without(tally["same_duty"], tally["pairs"]),
        start_move_minutes=tally["steady_starts"] / tally["timed"] if tally["timed"] else None,
        days_off_together=_share_without(tally["days_off_together"], tally["days off"]),
        weekend_days_range=max(worked) - min(worked),
        preferred_days_worked=tally["preferred_days_off"],
        unfamiliar_duties=tally["familiar_routes"],
        overtime_hours=hours,
        overtime_cost=None if settings.overtime_rate is None else hours * settings.overtime_rate,
        penalty=sum(weight * tally[term] for term, weight in settings.comfort_weights.items()),
    )


def _share_without(faults: int, cases: int) -> float | None:
    return 1 - faults / cases if cases else None


def _count_sequence(tally: Counter[str], line: Line, first_weekday: int) -> None:
    last = len(line) - 1
    for day, duty in enumerate(line):
        before = line[day - 1] if day else None
        if duty is None:
            tally["days off"] += 1
            if (before or day == 0) and (day == last or line[day + 1]):
                tally["days_off_together"] += 1
        elif before:
            if (first_weekday + day) % 7 != SUNDAY:
                tally["pairs"] += 1
                tally["same_duty"] += duty.name != before.name
            if duty.start is not None and before.start is not None:
                tally["timed"] += 1
                tally["steady_starts"] += abs(duty.start - before.start)


def _weekend_unfairness(period: Period, crew: Sequence[Driver], worked: Sequence[int]) -> int:
    """Σ (days beyond the fair number, rounded either way)². Leave lowers the fair number."""
    weekend = [day for day in period.weekend_days if period.duties[day]]
    duties = sum(len(period.duties[day]) for day in weekend)
    weights = [
        driver.share * sum((driver.driver, day) not in period.leave for day in weekend)
        for driver in crew
    ]
    whole, total = sum(weights) or 1, 0
    for weight, days in zip(weights, worked, strict=True):
        fair = round(duties * weight / whole, 6)
        total += max(0, floor(fair) - days, days - ceil(fair)) ** 2
    return total
