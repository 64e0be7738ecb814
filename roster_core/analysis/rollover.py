"""Starting the next period from a finished roster."""

from dataclasses import replace
from datetime import date, timedelta

from roster_core.domain.calendar.frames import next_period_settings
from roster_core.domain.calendar.margins import earlier_duties
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.formatting import DAY
from roster_core.domain.hours.account import time_account
from roster_core.domain.hours.lost_duties import with_lost_duties_credited
from roster_core.domain.hours.quotas import type_balances
from roster_core.domain.hours.week_totals import week_total_rows
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.rows import Driver, EarlierDuty, Request, with_days_off
from roster_core.domain.roster.evaluation import evaluate
from roster_core.domain.roster.plan_for_roster import plan_for_roster, with_repeats_unrolled
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rota.rota import Rota, lines_on, with_rota_shape
from roster_core.domain.rules.patterns import pattern_rules
from roster_core.domain.rules.reach import days_the_rules_look_across, days_to_see_whole_runs


def next_plan(plan: Plan, roster: Roster) -> Plan:
    """The plan for the period after `roster`, with the balances and all that its rules need."""
    return next_on_rota(plan, roster, None)


def next_on_rota(plan: Plan, roster: Roster, rota: Rota | None) -> Plan:
    """The next plan, in which drivers who have a line have moved down that rota.

    Later duties that fall on the next plan's own dates belong to its roster, and are left out.
    """
    # The roster may be unrolled, but the next one has the plan's own cycle again.
    settings = next_period_settings(plan)
    settings = with_rota_shape(settings, rota) if rota else settings
    plan = with_lost_duties_credited(plan_for_roster(plan, roster), roster)
    evaluate(plan, roster)  # Refuses a roster that does not fit the plan.
    start = settings.start
    since = _first_day_seen(plan, roster, start)
    last = settings.until or start + timedelta(7 * settings.weeks * settings.repeats - 1)
    drivers = _staying_drivers(plan, roster, rota, start, since)
    names = {entry.driver for entry in drivers}
    # Unrolling dates the requests and holidays in every repeat that they bind.
    unrolled = with_repeats_unrolled(plan, roster)
    earlier = [row for row in plan.earlier if not row.is_week_total]
    earlier = [row for row in (*earlier, *_last_days(plan, roster, since)) if row.date >= since]
    if settings.limits_the_average:
        earlier += week_total_rows(plan, roster)
    return replace(
        plan,
        settings=replace(settings, drivers=len(names) if plan.settings.drivers else None),
        drivers=drivers,
        requests=tuple(
            request
            for request in unrolled.requests
            if request.driver in names and _still_matters(request, since, start)
        ),
        holidays=tuple(holiday for holiday in unrolled.holidays if holiday.date >= since),
        in_force=tuple(entry for entry in plan.in_force if entry.date >= start),
        earlier=tuple(row for row in earlier if row.driver in names),
        # The actual times of this plan's own dates have become rows of `earlier`.
        actual=tuple(
            row
            for row in plan.actual
            if row.driver in names
            and (since <= row.date < plan.settings.start or row.date >= start)
        ),
        later=tuple(row for row in plan.later if row.date > last and row.driver in names),
    )


def _first_day_seen(plan: Plan, roster: Roster, start: date) -> date:
    """The earliest date that the rules of the plan from `start` look back at."""
    period = period_of(plan)
    worked = [
        (driver, plan.date_of(day))
        for driver, line in period.as_worked(roster).lines.items()
        for day, _ in (*earlier_duties(plan).get(driver, ()), *period.worked(driver, line))
    ]
    margin = days_the_rules_look_across(plan)
    return start - timedelta(days_to_see_whole_runs(margin, start, -1, lambda *_: worked))


def _staying_drivers(
    plan: Plan, roster: Roster, rota: Rota | None, start: date, since: date
) -> tuple[Driver, ...]:
    """The drivers who have not left by `start`, with their balances and their lines on it.

    Their contracts that ended before `since` are left out, as the rules no longer see them.
    """
    lines, types = lines_on(plan, start, rota), type_balances(plan, roster)
    values = {
        entry.driver: {
            "carried_minutes": account.balance,
            "carried_types": tuple(pair for pair in types[entry.driver].items() if pair[1]),
            "line": lines.get(entry.driver),
            "phone": entry.phone,
        }
        for entry, account in zip(plan.crew, time_account(plan, roster), strict=True)
        if (entry.last_day or start) >= start
    }
    rows = plan.rows_with(values)
    return tuple(row for row in rows if row.driver in values and (row.last_day or since) >= since)


def _last_days(plan: Plan, roster: Roster, since: date) -> tuple[EarlierDuty, ...]:
    """The roster's work as rows of `earlier`, and its days off if a pattern rule counts them."""
    period, worked = period_of(plan), []
    for driver, line in period.as_worked(roster).lines.items():
        for day, duty in period.worked(driver, line):
            # Actual times on two duties may span more than a row can. The end matters most.
            start = duty.start if duty.span <= DAY else (duty.end or 0) - DAY
            driving = duty.driving and min(DAY, duty.driving)
            details = min(DAY, duty.minutes), start, duty.end, driving, duty.type
            worked.append(EarlierDuty(driver, plan.date_of(day), duty.name, *details))
    dates = [when for when in period.dates if when >= since] if pattern_rules(plan) else []
    return with_days_off(worked, roster.lines, dates)


def _still_matters(request: Request, since: date, start: date) -> bool:
    """Whether the next plan needs a request. Its rules look back at absences, as far as `since`."""
    is_absence = request.takes_the_day or request.hours is not None
    return (request.until or request.date) >= (since if is_absence else start)
