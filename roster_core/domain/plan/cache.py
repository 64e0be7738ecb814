"""Results that are worked out from a plan once and then kept with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from roster_core.domain.plan.duties import Duty, Week

if TYPE_CHECKING:
    from roster_core.domain.calendar.margins import Margin
    from roster_core.domain.calendar.periods import Period
    from roster_core.domain.rules.timeline import OtherTime


@dataclass
class PlanCache:
    """The results kept for one plan. A plan never changes, so they never go out of date."""

    # Filled by `PlanRows.week`. The key is a scenario and the number of timetable changes so far.
    weeks: dict[tuple[str, int], Week] = field(default_factory=dict)
    # Filled by `duties_on`. The key is its date, weekday and scenario.
    duties_by_date: dict[tuple[date, int | None, str], Mapping[str, Duty]] = field(
        default_factory=dict
    )
    # Filled by `period_of`. The key is a scenario, or "" for the published period.
    periods: dict[str, "Period"] = field(default_factory=dict)
    # Filled by `margin_before` and `margin_after`. The key is the first day after the join.
    margins: dict[int, "Margin"] = field(default_factory=dict)
    # Filled by `other_time`. The keys are a scenario, as for `periods`, and then a driver.
    other_time: dict[str, dict[str, "OtherTime"]] = field(default_factory=dict)
    # Filled in `changed_lines.py`: the published period at each possible scenario's times.
    published_under_scenarios: list["Period"] | None = None
