"""Each driver's surplus or deficit, carried from period to period."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date

from roster_core.depot.record.archive import DriverTotals, PeriodTotals
from roster_core.depot.record.facts import CARRY_NOTHING, OPENING, Adjustment, DriverKey
from roster_core.domain.calendar.periods import period_of
from roster_core.domain.hours.account import fair_minutes, paused_drivers, time_account
from roster_core.domain.hours.quotas import type_balances
from roster_core.domain.hours.week_totals import minutes_in_each_week
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.roster import Roster


def totals_by_name(plan: Plan, roster: Roster) -> dict[str, DriverTotals]:
    """What the plan's own dates add to each account, without what was carried into them."""
    shares, surpluses, totals = period_of(plan).shares, type_balances(plan, roster), {}
    weeks = minutes_in_each_week(plan, roster)
    paused = paused_drivers(plan)
    for driver, account in zip(plan.crew, time_account(plan, roster), strict=True):
        carried = dict(driver.carried_types)
        types = tuple(
            (kind, round(surplus - carried.get(kind, 0), 6))
            for kind, surplus in sorted(surpluses.get(driver.driver, {}).items())
        )
        share = shares[driver.driver]
        totals[driver.driver] = DriverTotals(
            account.worked,
            account.credited,
            share,
            types,
            weeks[driver.driver],
            paused=driver.driver in paused,
        )
    return totals


class Balances:
    """A running account, to which periods and adjustments are added in the order of their dates."""

    def __init__(self) -> None:
        self.minutes = Counter[DriverKey]()
        self._types = defaultdict[DriverKey, dict[str, float]](dict)

    def types(self, driver: DriverKey) -> tuple[tuple[str, float], ...]:
        """The driver's surplus of each fair type."""
        surpluses = ((kind, round(value, 6)) for kind, value in self._types[driver].items())
        return tuple(sorted(item for item in surpluses if item[1]))

    def adjust(self, adjustments: Iterable[Adjustment]) -> None:
        for adjustment in sorted(adjustments, key=_order):
            driver = adjustment.driver
            if adjustment.reason in (OPENING, CARRY_NOTHING):
                self.minutes[driver], self._types[driver] = 0, {}
            self.minutes[driver] += adjustment.minutes
            self._add_types(driver, adjustment.types)

    def add_period(self, totals: PeriodTotals) -> None:
        """A driver with no share in the period, such as a spare, keeps their balance."""
        shares, minutes, kept = {}, {}, 0
        for driver, added in totals.items():
            if added.share:
                shares[driver] = added.share
                minutes[driver] = self.minutes[driver] + added.worked + added.credited
                if added.type_surplus:
                    self._add_types(driver, added.type_surplus)
            elif added.paused:
                kept += self.minutes[driver]
        for driver, fair in fair_minutes(minutes, shares, kept).items():
            self.minutes[driver] = round(minutes[driver] - fair)

    def _add_types(self, driver: DriverKey, surpluses: Iterable[tuple[str, float]]) -> None:
        for kind, surplus in surpluses:
            self._types[driver][kind] = self._types[driver].get(kind, 0) + surplus


def _order(adjustment: Adjustment) -> tuple[date, bool, bool]:
    """On one date the opening balance comes first, and carrying nothing overrules all else."""
    return adjustment.date, adjustment.reason != OPENING, adjustment.reason == CARRY_NOTHING
