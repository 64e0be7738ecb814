"""Starting the next period from a finished roster."""

from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta

from roster_core.domain.evaluation import evaluate
from roster_core.domain.fitting import for_roster
from roster_core.domain.periods import following, period_of
from roster_core.domain.plan import EarlierDuty, Plan
from roster_core.domain.roster import Roster
from roster_core.solving.checks import reach

LEAST_DAYS_KEPT = 14


def next_plan(plan: Plan, roster: Roster) -> Plan:
    """The plan for the period after `roster`, carrying each driver's balance and last duties."""
    cycle, plan = plan.settings, for_roster(plan, roster)
    settings, period = plan.settings, period_of(plan)
    (report,) = evaluate(
        replace(plan, settings=replace(settings, balance="cumulative")), roster
    ).periods
    start = plan.date_of(len(period.dates))
    limits = (rule.limit(value, settings.week_counting) for rule, value in settings.active_rules)
    since = start - timedelta(max([LEAST_DAYS_KEPT, *map(reach, limits)]))
    worked = [
        EarlierDuty(driver, plan.date_of(day), d.name, d.minutes, d.start, d.end, d.driving)
        for driver, line in roster.lines.items()
        for day, d in period.worked(line)
    ]
    return replace(
        plan,
        # The roster may be unrolled, but the next one has the plan's own cycle again.
        settings=replace(following(cycle), drivers=settings.drivers),
        drivers=tuple(
            replace(entry, carried_minutes=round(report.distances[entry.driver]))
            for entry in plan.crew
        ),
        requests=tuple(each for each in plan.requests if (each.until or each.date) >= start),
        holidays=tuple(each for each in plan.holidays if each.date >= start),
        earlier=tuple(each for each in (*plan.earlier, *worked) if each.date >= since),
    )


def starting_afresh(plan: Plan, names: Collection[str]) -> Plan:
    """The plan with no balance for these drivers, and the others' measured among themselves."""
    others = [entry for entry in plan.drivers if entry.driver not in names]
    level = sum(e.carried_minutes for e in others) / (sum(e.share for e in others) or 1)
    balances = {
        entry.driver: round(entry.carried_minutes - level * entry.share) for entry in others
    }
    drivers = (replace(e, carried_minutes=balances.get(e.driver, 0)) for e in plan.drivers)
    return replace(plan, drivers=tuple(drivers))
