"""A plan's settings, and the rules and comfort weights that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from roster_core.domain.rules import ROLLING_PRESETS, RULES, Rule, Weeks

BALANCES = ("period", "cumulative")
LEVELS = {"off": 0.0, "low": 0.2, "normal": 1.0, "high": 10.0}


class ComfortTerm(NamedTuple):
    """`weight` is the cost in minutes² of one `unit`, at the level `normal`."""

    setting: str
    title: str
    unit: str
    weight: float


COMFORT_TERMS = (
    ComfortTerm("same_duty", "Same duty as the day before", "change of duty", 2),
    ComfortTerm("steady_starts", "Steady start times", "minute that a start moves", 0.025),
    ComfortTerm("days_off_together", "Days off together", "lone day off", 5),
    ComfortTerm("fair_weekends", "Fair weekends", "weekend day off the share, squared", 15),
    ComfortTerm("preferred_days_off", "Preferred days off", "such day worked", 2000),
    ComfortTerm("familiar_routes", "Familiar routes", "duty on an unfamiliar route", 3),
    ComfortTerm("less_overtime", "Less overtime", "minute of overtime", 0.02),
)


def next_monday() -> date:
    today = date.today()
    return today + timedelta(days=7 - today.weekday())


@dataclass(frozen=True)
class Settings:
    """`limits` overrides the preset (None lifts a rule); `levels` turns comfort terms."""

    start: date = field(default_factory=next_monday)
    weeks: int = 1
    repeats: int = 1
    upcoming_repeats: int = 1
    drivers: int | None = None
    balance: str = "period"
    rules: str = "basic"
    week_starts: int = 0
    comfort: bool = True
    overtime_after_hours: float = 40
    overtime_rate: float | None = None
    time_zone: str = ""
    limits: Mapping[str, float | None] = field(default_factory=dict)
    levels: Mapping[str, str] = field(default_factory=dict)

    @property
    def cycle_days(self) -> int:
        return 7 * self.weeks

    @property
    def period_days(self) -> int:
        """The length of the current period."""
        return self.cycle_days * self.repeats

    @property
    def week_counting(self) -> Weeks:
        first_day = (self.week_starts - self.start.weekday()) % 7
        return Weeks(first_day, self.rules in ROLLING_PRESETS)

    @property
    def active_rules(self) -> list[tuple[Rule, int]]:
        """Each rule in force, with its limit in minutes or days."""
        values = [
            (rule, self.limits.get(rule.setting, rule.presets.get(self.rules))) for rule in RULES
        ]
        return [(rule, rule.amount(value)) for rule, value in values if value is not None]

    @property
    def comfort_weights(self) -> dict[str, float]:
        def level(term: ComfortTerm) -> float:
            return LEVELS[self.levels.get(term.setting, "normal") if self.comfort else "off"]

        return {term.setting: term.weight * level(term) for term in COMFORT_TERMS}
