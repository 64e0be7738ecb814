"""Random commands over three months and more, against one long plan put through the evaluator.

The long plan is built from a model that the test keeps for itself. It knows drivers by their first
names and has no periods, so it shares nothing with the depot but the evaluator.
"""

import copy
import os
import random
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from icalendar import Calendar

from roster_core import InputError, Roster, evaluate
from roster_core.depot.commands.absences import EndAbsence, ReportAbsence
from roster_core.depot.commands.actual_times import Overran, RecordActual
from roster_core.depot.commands.duties import CancelDuty, GiveDuty, Swap
from roster_core.depot.commands.periods import ClosePeriod, Publish
from roster_core.depot.commands.scenarios import TakeOnScenario
from roster_core.depot.commands.tables import publish_plan
from roster_core.depot.commands.undo import Undo, latest_to_undo
from roster_core.depot.planning.driver_days import days_of, events_of
from roster_core.depot.planning.faults import faults_in
from roster_core.depot.planning.to_plan import next_dates
from roster_core.depot.planning.views import totals_of, view_of
from roster_core.depot.preview import preview
from roster_core.depot.record.depot import Depot
from roster_core.domain.calendar.periods import duties_on
from roster_core.domain.formatting import dates_from, month_of
from roster_core.domain.hours.account import time_account
from roster_core.domain.plan.rows import ActualTime, Driver, Holiday, InForce, Request, Scenario
from roster_core.files.writing.calendars import calendar_file
from tests.support.depots import NOW, changing, edit, key, renaming
from tests.support.plans import duty, plan_of

SCALE = int(os.environ.get("TURNUS_TEST_SCALE", "1"))
START = date(2026, 11, 1)
CREW = (
    Driver("a"),
    Driver("b", contract_hours=40, carried_minutes=90),
    Driver("c", contract_hours=20, carried_minutes=-90),
    Driver("d"),
    Driver("e"),
)
NAMES = [driver.driver for driver in CREW]
EARLY, LATE = duty("E", "Mon-Sun", "05:00-13:00"), duty("L", "Mon-Sat", "14:00-23:30")
TABLES = {
    "crew": CREW,
    "holidays": [Holiday(date(2026, 12, 25), 6), Holiday(date(2027, 1, 1), 7)],
    "scenarios": [Scenario("snow", longer_by=10)],
}
RULES = [
    {"rules": "basic"},
    {"rules": "eu", "time_zone": "Europe/Bratislava"},
    {"rules": "slovakia", "limits": {"min_days_off": 2, "min_days_in_row": 2}},
]
LEAVE = Request("c", date(2026, 12, 29), "leave", date(2027, 1, 5))

drivers = st.sampled_from(NAMES)
# A month by its number, and a day that is mostly near one of its ends.
places = st.tuples(st.integers(0, 4), st.integers(-3, 2) | st.integers(0, 27))


@dataclass
class Model:
    rules: dict
    last: date = START - timedelta(1)
    cells: dict = field(default_factory=dict)
    names: dict = field(default_factory=lambda: {name: name for name in NAMES})
    # The minutes that each sick day earns.
    sick: dict = field(default_factory=dict)
    unpaid: set = field(default_factory=set)
    # The rows of actual times, by date and duty.
    actual: dict = field(default_factory=dict)
    snowy: set = field(default_factory=set)
    cancelled: set = field(default_factory=set)
    early_ends: dict = field(default_factory=dict)
    closed: set = field(default_factory=set)

    def plan(self, last=None):
        dates = dates_from(START, last or self.last)
        rows = [LATE, EARLY]
        for when in dates:
            since = max((day for day in self.early_ends if day <= when), default=None)
            if since and (when, "E") not in self.cancelled:
                rows.append(replace(EARLY, date=when, end=self.early_ends[since]))
        rows += [duty(name, times=0, date=when) for when, name in self.cancelled]
        sick = [Request(who, when, "sick", minutes=n) for (who, when), n in self.sick.items()]
        unpaid = [Request(who, when, "unpaid") for who, when in self.unpaid]
        plan = plan_of(
            *rows,
            **TABLES,
            **self.rules,
            requests=[LEAVE, *sick, *unpaid],
            start=START,
            until=dates[-1],
        )
        in_force = [InForce(when, "snow" if when in self.snowy else "") for when in dates]
        actual = tuple(row for rows in self.actual.values() for row in rows)
        return replace(plan, in_force=tuple(in_force), actual=actual)

    def roster(self):
        dates = dates_from(START, self.last)
        return Roster({who: tuple(self.cells.get((who, d)) for d in dates) for who in NAMES})


def replayed(editions):
    """The depot that the editions alone make, with nothing cached, as after a restart."""
    depot = Depot()
    for edition in editions:
        put = [change.after for change in edition.changes if change.after]
        drop = [change.before for change in edition.changes if not change.after]
        depot = depot.changed(put, drop).with_edition(edition)
    return depot


class DepotMachine(RuleBasedStateMachine):
    @initialize(seed=st.integers(0, 99), rules=st.sampled_from(RULES))
    def publish_three_months(self, seed, rules):
        self.depot, self.model, self.draw = Depot(), Model(rules), random.Random(seed)
        self.editions, self.models, self.uids = [], {}, {}
        plan = plan_of(
            EARLY, LATE, **TABLES, **rules, requests=[LEAVE], start=START, until=month_of(START)[1]
        )
        model, roster = self.next_month()
        self.run(publish_plan(plan, roster), model)
        self.keys = {name: key(self.depot, name) for name in NAMES}
        self.publish()
        self.publish()

    def next_month(self):
        model = copy.deepcopy(self.model)
        dates = dates_from(*month_of(model.last + timedelta(1)))
        model.last = dates[-1]
        plan = model.plan()
        for when in dates:
            free = [who for who in NAMES if who != "c" or not LEAVE.dates_within(when, when)]
            for who, name in zip(self.draw.sample(free, 2), duties_on(plan, when), strict=False):
                model.cells[who, when] = name
        lines = {model.names[n]: tuple(model.cells.get((n, d)) for d in dates) for n in NAMES}
        return model, Roster(lines)

    def date_at(self, place):
        period = self.depot.periods[place[0] % len(self.depot.periods)]
        return max(START, period.first + timedelta(place[1]))

    def run(self, command, model, may_refuse=False):
        """Apply the command, after which the depot must agree with `model`."""
        before = self.depot
        try:
            tried = preview(before, command)
        except InputError as error:
            assert may_refuse or (self.model.closed and "is closed" in str(error)), error
            return
        if tried.changes_nothing:
            return
        old_faults, old_cells = self.faults(), self.shifts()
        edition = tried.edition(NOW)
        self.editions.append(edition)
        self.depot = replayed(self.editions)
        self.models[edition.number], self.model = self.model, model
        new_faults, new_cells = self.faults(), self.shifts()
        assert {(c.driver, c.date, c.before, c.after) for c in tried.cells} == {
            (*place, old_cells.get(place), new_cells.get(place))
            for place in {*old_cells, *new_cells}
            if old_cells.get(place) != new_cells.get(place)
        }
        if before.periods:
            broken = {(self.first_name(v.driver), v.rule, v.date, v.amount) for v in tried.broken}
            assert broken == new_faults[0] - old_faults[0]
            assert set(tried.opened) == new_faults[1] - old_faults[1]
        for period in before.periods:
            assert totals_of(tried.after, period) == totals_of(self.depot, period) or (
                period not in self.depot.periods
            )
            if period.closed and period in self.depot.periods:
                assert totals_of(before, period) == totals_of(self.depot, period)

    def first_name(self, name):
        return next(first for first, now in self.model.names.items() if now == name)

    def faults(self):
        found = faults_in(self.depot, self.depot.periods)
        broken = {
            (self.first_name(v.driver), v.rule, v.date, v.amount) for _, v in found.violations
        }
        return broken, set(found.open_duties)

    def shifts(self):
        cells = self.depot.cells(date.min, date.max)
        return {(cell.driver, cell.date): cell.shift for cell in cells if cell.shift}

    def is_away(self, who, when):
        is_reported = (who, when) in self.model.sick or (who, when) in self.model.unpaid
        return is_reported or (who == "c" and LEAVE.dates_within(when, when))

    @precondition(lambda self: len(self.depot.periods) < 5)
    @rule()
    def publish(self):
        model, roster = self.next_month()
        self.run(Publish(*next_dates(self.depot), roster), model)

    @rule(who=drivers, place=places, days=st.integers(0, 2))
    def fall_sick(self, who, place, days):
        first, model = self.date_at(place), copy.deepcopy(self.model)
        last, plan = min(model.last, first + timedelta(days)), model.plan()
        if who == "c" and LEAVE.dates_within(first - timedelta(7), last + timedelta(7)):
            return
        if self.has_pay_entries(who, first, last):
            return
        for when in dates_from(first, last):
            lost = duties_on(plan, when).get(model.cells.pop((who, when), None))
            model.sick.setdefault((who, when), lost.minutes if lost else 0)
        self.run(ReportAbsence(self.keys[who], first, last), model)

    def has_pay_entries(self, who, first, last):
        """What sickness earns beside unpaid leave or actual times is tested on paper."""
        worked = {(row.driver, row.date) for rows in self.model.actual.values() for row in rows}
        return any((who, when) in self.model.unpaid | worked for when in dates_from(first, last))

    @rule(who=drivers, place=places, days=st.integers(0, 5))
    def take_unpaid_leave(self, who, place, days):
        first, model = self.date_at(place), copy.deepcopy(self.model)
        dates = dates_from(first, min(model.last, first + timedelta(days)))
        if not any((who, when) in model.sick for when in dates):
            model.unpaid |= {(who, when) for when in dates}
            model.cells |= {(who, when): None for when in dates}
            self.run(ReportAbsence(self.keys[who], first, dates[-1], "unpaid"), model)

    @rule(place=places, name=st.sampled_from("EL"), other=drivers, how=st.integers(0, 2))
    def record_actual_times(self, place, name, other, how):
        """An overrun, a duty that `other` finishes, or the planned times again."""
        when, model = self.date_at(place), copy.deepcopy(self.model)
        holder = next((who for who in NAMES if model.cells.get((who, when)) == name), None)
        rows = [row for (day, _), rows in model.actual.items() if day == when for row in rows]
        if how == 2 or holder is None:
            model.actual.pop((when, name), None)
            self.run(RecordActual(cleared=((when, name),)), model)
        elif not rows and (other, when) not in model.sick:
            start = duties_on(model.plan(), when)[name].start
            rows = [ActualTime(holder, when, name, end=start + (800 if how == 0 else 200))]
            rows += [ActualTime(other, when, name, start + 200)] if how else []
            model.actual[when, name] = rows
            by_key = tuple(replace(row, driver=self.keys[row.driver]) for row in rows)
            overran = Overran(self.keys[holder], when, (start + 800) % 1440)
            self.run(RecordActual(by_key) if how else overran, model)

    @precondition(lambda self: self.model.sick and not self.model.closed)
    @rule(choice=st.integers(0, 20))
    def come_back(self, choice):
        model = copy.deepcopy(self.model)
        who, when = sorted(model.sick)[choice % len(model.sick)]
        command = EndAbsence(self.keys[who], when)
        while model.sick.pop((who, when), None) is not None:
            when += timedelta(1)
        # Which duties return is tested on paper. Here the hours and the faults must follow them.
        for cell in preview(self.depot, command).cells:
            name = next(name for name, own in self.keys.items() if own == cell.driver)
            model.cells[name, cell.date] = cell.after and cell.after.name
        self.run(command, model)

    @rule(who=drivers, place=places, name=st.sampled_from(["E", "L", None]))
    def give(self, who, place, name):
        when, model = self.date_at(place), copy.deepcopy(self.model)
        model.cells |= {(n, when): None for n in NAMES if model.cells.get((n, when)) == name}
        model.cells[who, when] = name
        wrong = name and (self.is_away(who, when) or name not in duties_on(model.plan(), when))
        self.run(GiveDuty(self.keys[who], when, name), model, may_refuse=wrong)

    @rule(one=drivers, other=drivers, place=places, days=st.integers(0, 4))
    def swap(self, one, other, place, days):
        first, model = self.date_at(place), copy.deepcopy(self.model)
        dates = dates_from(first, min(model.last, first + timedelta(days)))
        for when in dates:
            model.cells[one, when] = self.model.cells.get((other, when))
            model.cells[other, when] = self.model.cells.get((one, when))
        away = any(self.is_away(who, when) for who in (one, other) for when in dates)
        self.run(Swap(self.keys[one], self.keys[other], first, dates[-1]), model, may_refuse=away)

    @rule(place=places, name=st.sampled_from("EL"))
    def cancel(self, place, name):
        when, model = self.date_at(place), copy.deepcopy(self.model)
        runs = name in duties_on(model.plan(), when) and (when, name) not in model.actual
        model.cancelled.add((when, name))
        model.cells |= {(n, when): None for n in NAMES if model.cells.get((n, when)) == name}
        self.run(CancelDuty(when, name), model, may_refuse=not runs)

    @rule(place=places, days=st.integers(0, 9), scenario=st.sampled_from(["snow", ""]))
    def take_on_a_scenario(self, place, days, scenario):
        first, model = self.date_at(place), copy.deepcopy(self.model)
        dates = set(dates_from(first, first + timedelta(days)))
        model.snowy = model.snowy | dates if scenario else model.snowy - dates
        self.run(TakeOnScenario(scenario, first, max(dates)), model)

    @precondition(lambda self: len(self.model.early_ends) < 2)
    @rule(place=places)
    def change_the_timetable(self, place):
        when, model = self.date_at(place), copy.deepcopy(self.model)
        if when > max(model.early_ends, default=date.min):
            model.early_ends[when] = end = 800 + 30 * len(model.early_ends)
            self.run(edit(self.depot, when, duties=changing("E", end=end)), model)

    @rule(who=drivers)
    def rename(self, who):
        model = copy.deepcopy(self.model)
        model.names[who] = new = f"{who} {self.depot.edition}"
        self.run(renaming(self.depot, model.last, self.model.names[who], new), model)

    @rule(month=st.integers(0, 1))
    def close_or_reopen(self, month):
        period, model = self.depot.periods[month], copy.deepcopy(self.model)
        model.closed ^= {period.first}
        self.run(ClosePeriod(period.first, not period.closed), model)

    @precondition(lambda self: (latest_to_undo(self.depot) or 0) > 3)
    @rule()
    def undo(self):
        number = latest_to_undo(self.depot)
        self.run(Undo(number), self.models[number])

    @invariant()
    def agrees_with_one_long_plan(self):
        plan, roster = self.model.plan(), self.model.roster()
        (report,) = evaluate(plan, roster).periods
        broken = {(v.driver, v.rule, v.date, v.amount) for v in report.violations}
        assert self.faults() == (broken, set(report.gaps))
        totals = [totals_of(self.depot, period) for period in self.depot.periods]
        for account in time_account(plan, roster):
            own = [each[self.keys[account.driver]] for each in totals]
            minutes = sum(t.worked for t in own), sum(t.credited for t in own)
            assert minutes == (account.worked, account.credited)

    @invariant()
    def pages_and_feeds_show_the_roster(self):
        plan, periods = self.model.plan(), self.depot.periods
        for who, line in self.model.roster().lines.items():
            dated = zip(dates_from(START, self.model.last), line, strict=True)
            duties = {when: duties_on(plan, when)[name] for when, name in dated if name}
            expected = {when: (d.name, d.start, d.end) for when, d in duties.items()}
            days = [
                day for period in periods for day in days_of(self.depot, self.keys[who], period)
            ]
            shifts = {day.date: day.shift for day in days if day.shift}
            assert {when: (s.name, s.start, s.end) for when, s in shifts.items()} == expected
            events = list(events_of(self.depot, self.keys[who], periods, NOW))
            taken_over = {(e.day, e.duty.name) for e in events if e.is_taken_over}
            assert taken_over == self.taken_over_by(who)
            events = [event for event in events if not event.is_taken_over]
            confirmed = {event.day: event.duty for event in events if not event.cancelled}
            assert {when: (d.name, d.start, d.end) for when, d in confirmed.items()} == expected
            assert all(self.uids.setdefault((who, e.day), e.uid) == e.uid for e in events)
            assert {e.day for e in events} >= {
                d for n, d in self.uids if n == who and d <= days[-1].date
            }

    def taken_over_by(self, who):
        rows = (row for rows in self.model.actual.values() for row in rows if row.driver == who)
        return {(r.date, r.duty) for r in rows if r.duty != self.model.cells.get((who, r.date))}

    def teardown(self):
        """Writing a feed is slow, so its text is read back only at the end."""
        if depot := getattr(self, "depot", None):
            events = events_of(depot, self.keys["a"], depot.periods, NOW)
            feed = Calendar.from_ical(calendar_file("a", events)).events
            shown = {
                (e.start.date(), str(e["summary"])) for e in feed if e["status"] == "CONFIRMED"
            }
            own = {(d, n) for (who, d), n in self.model.cells.items() if n and who == "a"}
            assert shown == own | {(d, f"{n} (taken over)") for d, n in self.taken_over_by("a")}
            assert view_of(depot, *next_dates(depot)).names[self.keys["a"]] == self.model.names["a"]


DepotMachine.TestCase.settings = settings(
    max_examples=8 * SCALE, stateful_step_count=25, suppress_health_check=list(HealthCheck)
)
TestDepot = DepotMachine.TestCase
