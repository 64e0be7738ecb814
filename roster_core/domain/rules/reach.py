"""How many days the rules look across, and so how much of its neighbours a plan must know."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta

from roster_core.domain.formatting import DAY
from roster_core.domain.plan.rows import PlanRows, Request
from roster_core.domain.rules.limits import (
    Average,
    Ban,
    Cap,
    DayCap,
    Gap,
    Limit,
    LongRest,
    Pattern,
    RollingDriving,
    unknown_shape,
)
from roster_core.domain.rules.patterns import pattern_rules

LEAST_DAYS = 14
# Days off on both sides of leave add up, so `max_days_off` looks across this much leave as well.
LONGEST_LEAVE = 28
# A run of working days is followed this far beyond a plan, since training may have no last day.
LONGEST_RUN = 366


def days_the_rules_look_across(plan: PlanRows) -> int:
    """Return how many days before its start and after its end a plan's rules can see duty by duty.

    The average week looks further, but needs only each week's total.
    """
    settings = plan.settings
    limits = [rule.limit(value, settings.week_counting) for rule, value in settings.active_rules]
    pattern_days = longest_pattern([rule.shape for rule in pattern_rules(plan)])
    if settings.limits.get("max_days_off"):
        pattern_days += LONGEST_LEAVE
    return max(
        [
            LEAST_DAYS,
            pattern_days,
            *(reach(limit) for limit in limits if not isinstance(limit, Average)),
        ]
    )


def days_to_see_whole_runs(
    margin: int, edge: date, step: int, worked: Callable[[date, date], Iterable[tuple[str, date]]]
) -> int:
    """Widen a margin until no driver works on every day of it, so that no run is cut short.

    It lies before the date `edge` if `step` is -1, and after it if that is 1. `worked` gives at
    least each driver's dates of duty or training from one date to another.
    """
    width = margin
    while width < LONGEST_RUN:
        first, last = sorted(edge + timedelta(step * days) for days in (1, width))
        days = Counter(who for who, when in set(worked(first, last)) if first <= when <= last)
        if width not in days.values():
            break
        width += margin
    return width


def training_days(requests: Iterable[Request], first: date, last: date) -> list[tuple[str, date]]:
    """List each driver's dates of training, which a run counts as days of work."""
    courses = (request for request in requests if request.kind == "training")
    return [(row.driver, when) for row in courses for when in row.dates_within(first, last)]


def reach(limit: Limit) -> int:
    """Return the most days that one check of a limit can span."""
    match limit:
        case Cap():
            return limit.days
        case Average():
            return limit.cap.days
        case DayCap():
            return 1
        case Gap():
            return _days_touched(limit.minutes)
        case LongRest():
            return _days_touched(limit.minutes + limit.within)
        case RollingDriving():
            return _days_touched(DAY)
    raise unknown_shape(limit)


def _days_touched(minutes: int) -> int:
    """A duty may end three days after the midnight that begins its date, and a rest one more."""
    return minutes // DAY + 4


def longest_pattern(patterns: Sequence[Pattern]) -> int:
    """Return the most days that it takes to see a pattern rule broken, not counting leave."""
    lengths = (
        len(pattern.kinds) if isinstance(pattern, Ban) else max(pattern.least, pattern.most) + 1
        for pattern in patterns
    )
    return max(lengths, default=0)
