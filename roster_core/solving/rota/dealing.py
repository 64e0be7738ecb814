"""Assigning real duties to a rota's lines, as a problem for the simulated annealing.

The problem is one week long, with a "driver" for each line. But the rules also span the join from
each line to the next. So every line has further cells, called echoes, which copy its own week and
the weeks of the `ring` lines above it. There is one set of echoes for each scenario, at that
scenario's times, and the usual rule checks run along them.

Cell `7 × (1 + scenario × (ring + 1) + lag) + day` copies that day of the line `lag` above.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from roster_core.domain.calendar.periods import period_of
from roster_core.domain.plan.plan import Plan
from roster_core.domain.roster.evaluation import NEVER
from roster_core.domain.roster.roster import Roster
from roster_core.domain.rota.evaluation import RotaReport, evaluate_rota, weeks_of
from roster_core.domain.rota.rota import Line, Rota
from roster_core.domain.rules.limits import Average, Limit
from roster_core.domain.rules.working_time import AVERAGE_WEEK
from roster_core.solving.model import checks
from roster_core.solving.model.arrays import Ints, Weights
from roster_core.solving.model.builder import problem_of
from roster_core.solving.model.cell_layout import CellLayout
from roster_core.solving.model.problem import Problem
from roster_core.solving.options import Budget
from roster_core.solving.rejections import log_rejection
from roster_core.solving.rota.network import REST, groups_of
from roster_core.solving.search.loading import load_within

# Comfort is scaled up to come before even weeks. One change of duty then outweighs a line that is
# eight hours from the mean.
COMFORT_SCALE = 1e4
# The share of the limit on the average week above which a rota's mean line counts as near it.
NEAR_THE_AVERAGE = 0.95


def comfort_of(plan: Plan, scale: float = 1) -> Weights:
    """The comfort weights for a rota, times `scale`. Only the terms that a rota affects count.

    They apply even if the plan switches comfort off. Everyone works every line, so the hours are
    even anyway and nothing would be gained.
    """
    settings = replace(plan.settings, comfort=True, until=plan.settings.start, favour="balanced")
    usual = {term: scale * weight for term, weight in settings.comfort_weights.items()}
    rota_weights = {
        term: usual[term] for term in ("same_duty", "steady_starts", "days_off_together")
    }
    rota_weights["split_weekend"] = usual["fair_weekends"] / 2
    return Weights(*(rota_weights.get(term, 0.0) for term in Weights._fields))


class _RingLayout(CellLayout):
    """The cells of a one-week problem, with echoes in place of the days before the plan."""

    def _limits(self) -> list[Limit]:
        """A rota has no leave and no history, so its average week is a plain cap."""
        return [limit.cap if isinstance(limit, Average) else limit for limit in super()._limits()]

    def _fixed_cells(self) -> Ints:
        """Add the echo cells for every scenario, and return lines that are still empty."""
        self.past, self.ring = 0, max(1, ceil(self.reach / 7))
        slots, drivers, weeks = self.slots, len(self.crew), weeks_of(self.plan).values()
        for week in weeks:
            for weekday, (_, *names) in zip(self.periods[0].weekdays, slots.names, strict=False):
                duty_by_slot = {slot: week[weekday][name or ""] for slot, name in enumerate(names)}
                slots.add_fixed(duty_by_slot, max(drivers, len(duty_by_slot)))
            slots.base += slots.base[-7:] * self.ring
            slots.names += slots.names[-7:] * self.ring
        return np.zeros((drivers, len(slots.base)), np.int32)

    def timelines(self, extremes: checks.Extremes) -> list[checks.Timeline]:
        """For each scenario, the cells in order of time: the lines above, and then this line."""
        echoes = np.arange(7, len(self.slots.base)).reshape(-1, self.ring + 1, 7)
        echoes[0, 0] = range(7)
        before = 7 * self.ring
        return [
            checks.Timeline(weeks[::-1].ravel().tolist(), before, before, (), extremes)
            for weeks in echoes
        ]


def ring_problem(week: Plan) -> Problem:
    """Build the search's problem for a rota of this week.

    Everyone works every line, so qualifications and requests are ignored, and standby duties must
    be covered like any other.
    """
    layout = _RingLayout(week, [period_of(week)], [1.0], None)
    problem = problem_of(layout, NEVER).with_everyone_qualified().with_standby_required()
    return problem.with_arrays(
        has_restrictions=np.zeros_like(problem.arrays.has_restrictions),
        comfort=comfort_of(week, COMFORT_SCALE),
        ring=layout.ring,
    )


def ring_lines(problem: Problem, rota: Sequence[Line]) -> Ints:
    """Convert a rota to the search's array of lines, with the echo cells filled in."""
    lines = problem.lines([Roster(dict(zip(problem.plan.shares, rota, strict=True)))])
    for echo in range(1, lines.shape[1] // 7):
        lag = (echo - 1) % (problem.arrays.ring + 1)
        lines[:, 7 * echo : 7 * echo + 7] = np.roll(lines[:, :7], lag, axis=0)
    return lines


def first_deal(week: Plan, walk: Sequence[int], seed: int) -> tuple[Line, ...]:
    """Make a starting rota by giving each working day of the walk a duty of its group.

    Each run of working days draws a random lateness. A group's duties are handed out by start time
    in that order, so that a run tends to keep similar starts.
    """
    groups, generator = np.array(walk), np.random.default_rng(seed)
    runs = np.cumsum(groups == REST) % max(1, (groups == REST).sum())
    lateness = generator.random(len(groups))[runs].reshape(-1, 7)
    lines = np.full(lateness.shape, None)
    for day, day_groups in enumerate(groups_of(week)):
        order = np.argsort(lateness[:, day], kind="stable")
        for number, (planned, *_) in enumerate(day_groups):
            names = [duty.name for duty in sorted(planned, key=lambda duty: duty.start or 0)]
            lines[order[groups[day::7][order] == number], day] = names
    return tuple(map(tuple, lines.tolist()))


def dealt(week: Plan, first: Sequence[Line], budget: Budget, polish: bool) -> RotaReport:
    """Improve the rota `first` by simulated annealing, and return the evaluator's report on it.

    The search first restores feasibility. With `polish`, it then optimises comfort and even weeks.

    The average week ties each line to 17 others, which slows every move, and seldom binds. So the
    search keeps it only if it is near its limit, or if a rota that was found without it breaks it.
    """
    if not week.settings.limits_the_average or _is_near_the_average(week, len(first)):
        return _searched(week, week, first, budget, polish)
    limits = {**week.settings.limits, AVERAGE_WEEK.setting: None}
    lifted = replace(week, settings=replace(week.settings, limits=limits))
    report = _searched(week, lifted, first, budget.part(0.85), polish)
    if any(fault.rule == AVERAGE_WEEK.setting for fault in report.faults):
        return _searched(week, week, report.rota.lines, budget, polish=False)
    return report


def busiest_week_minutes(week: Plan) -> int:
    """All the minutes of a week's duties, at the planned times or in the longest scenario."""
    return max(
        sum(duty.minutes * duty.drivers for day in days for duty in day.values())
        for days in weeks_of(week).values()
    )


def _is_near_the_average(week: Plan, lines: int) -> bool:
    most = next(limit for rule, limit in week.settings.active_rules if rule is AVERAGE_WEEK)
    return busiest_week_minutes(week) > NEAR_THE_AVERAGE * most * lines


def _searched(
    week: Plan, searched_week: Plan, first: Sequence[Line], budget: Budget, polish: bool
) -> RotaReport:
    """Search under the rules of `searched_week`, and report under those of `week`."""
    load_within(budget)
    from roster_core.solving.search.phases import ENGINE, Search

    problem = ring_problem(searched_week)
    search = Search(problem, budget, ring_lines(problem, first))
    search.restore_feasibility(budget.part(0.8 if polish else 1))
    if polish and not search.score.breach:
        search.optimise(budget)
    lines = tuple(problem.rosters(search.best)[0].lines.values())
    report = evaluate_rota(week, Rota(lines, week.settings.week_starts))
    lifted = AVERAGE_WEEK.setting if searched_week is not week else None
    unexpected = [fault for fault in report.faults if fault.rule != lifted]
    if unexpected and not (search.score.breach or search.score.uncovered):
        log_rejection(ENGINE, unexpected)
    return report
