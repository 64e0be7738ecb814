"""From a plan to a problem."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import ceil
from typing import TypeVar

import numpy as np

from roster_core.domain.duties import Duty
from roster_core.domain.evaluation import NEVER
from roster_core.domain.periods import Period, earlier_duties, period_of
from roster_core.domain.plan import Plan
from roster_core.domain.roster import Roster
from roster_core.solving import checks
from roster_core.solving.arrays import FREE, Arrays, Bools, Floats, Ints, Weights
from roster_core.solving.problem import Problem

# Stands in for the clock times of a cell that has no timed duty.
FAR = 10**6

Key = TypeVar("Key")


def build_problem(
    plan: Plan, scenarios: Mapping[str, float], price: float = NEVER, current: Roster | None = None
) -> Problem:
    """The stochastic model over `scenarios` (none: deterministic), around `current` if given."""
    periods = (period_of(plan), *(period_of(plan, name) for name in scenarios))
    weights = [1.0, *(weight / sum(scenarios.values()) for weight in scenarios.values())]
    return _Builder(plan, periods, weights, current).problem(price)


def build_revision(plan: Plan, roster: Roster, first_day: int, price: float = NEVER) -> Problem:
    """The current period, from `first_day` on, with a price on each cell that leaves `roster`."""
    period = period_of(plan)
    periods = (period, replace(period, known_days=first_day))
    return _Builder(plan, periods, (0.0, 1.0), roster, first_day).problem(price)


class _Builder:
    def __init__(
        self,
        plan: Plan,
        periods: Sequence[Period],
        weights: Sequence[float],
        current: Roster | None,
        revised_from: int | None = None,
    ) -> None:
        self.current, self.revised_from = current, revised_from
        self.plan, self.periods, self.weights = plan, periods, weights
        self.crew = plan.crew
        self.index = {entry.driver: number for number, entry in enumerate(self.crew)}
        self.days = periods[0].days
        self.limits = [
            rule.limit(value, plan.settings.week_counting)
            for rule, value in plan.settings.active_rules
        ]
        self.reach = max(map(checks.reach, self.limits), default=0)
        self.duties: list[Duty | None] = []
        self.base: list[int] = []
        self.names: list[Sequence[str | None]] = []
        self._add_layers()
        self.blank = self._add_earlier_days()

    def _add_layers(self) -> None:
        """Days with the same duties share their slots, and their entries in `duties`."""
        slots: dict[tuple[int, ...], list[str | None]] = {}
        bases: dict[tuple[int, int], int] = {}
        for period in self.periods:
            for day, duties in enumerate(period.duties):
                alike = [p.duties[day] for p in self.periods if _alike(p, period, day)]
                if (key := tuple(map(id, alike))) not in slots:
                    slots[key] = self._slots(alike)
                names = self._with_withdrawn(slots[key], day)
                if (id(names), id(duties)) not in bases:
                    bases[id(names), id(duties)] = len(self.duties)
                    self.duties += [duties.get(name or "") for name in names]
                self.base.append(bases[id(names), id(duties)])
                self.names.append(names)

    @staticmethod
    def _slots(days: Sequence[Mapping[str, Duty]]) -> list[str | None]:
        """In order of start, so that the search finds similar duties side by side."""
        duties = {name: duty for day in reversed(days) for name, duty in day.items()}
        return [None, *sorted(duties, key=lambda name: duties[name].start or 0)]

    def _with_withdrawn(self, names: list[str | None], day: int) -> list[str | None]:
        """A revised duty that no longer runs keeps a slot, so that its cell counts as changed."""
        lines = (
            self.current.lines.values() if self.current and self.revised_from is not None else ()
        )
        withdrawn = {line[day] for line in lines}.difference(names)
        return [None, *sorted(map(str, withdrawn)), *names[1:]] if withdrawn else names

    def _add_earlier_days(self) -> Ints:
        earlier = earlier_duties(self.plan)
        past = min(self.reach, max((-worked[0].day for worked in earlier.values()), default=0))
        blank = np.zeros((len(self.crew), len(self.base) + past), np.int32)
        for day in range(-past, 0):
            worked = {name: e.duty for name, row in earlier.items() for e in row if e.day == day}
            blank[[self.index[name] for name in worked], day] = np.arange(1, len(worked) + 1)
            self.base.append(len(self.duties))
            self.names.append([None, *(duty.name for duty in worked.values())])
            self.duties += [None, *worked.values()]
        return blank

    def problem(self, price: float) -> Problem:
        frozen = self.current is not None
        parts = (self._arrays(), tuple(self.names), self.blank, frozen, self.revised_from)
        problem = Problem(self.plan, tuple(self.periods), price, *parts)
        if self.current is not None:
            self.blank[:] = problem.lines([self.current])
            known = self.blank[:, : problem.arrays.known_days]
            for first in range(self.days, len(self.periods) * self.days, self.days):
                past = slice(first, first + known.shape[1])
                self.blank[:, past] = problem.arrays.bound[:, past] = known
        return problem

    def _arrays(self) -> Arrays:
        settings, periods = self.plan.settings, self.periods
        duties = [duty or Duty("", 0) for duty in self.duties]
        amounts = _ints([(duty.minutes > 0, duty.minutes, duty.driving or 0) for duty in duties]).T
        start, end = _ints([(duty.start or 0, duty.end or 0) for duty in duties]).T
        timed = _ints([duty.start is not None for duty in duties])
        sorts = _numbered([(duty.route, duty.requires) for duty in duties])
        names = _numbered([duty.name for duty in duties])
        spans = [slice(b, b + len(day)) for b, day in zip(self.base, self.names, strict=True)]
        extremes = checks.Extremes(
            np.array([amounts[:, span].max(axis=1) for span in spans]).T,
            np.array([start[span].min(where=timed[span] > 0, initial=FAR) for span in spans]),
            np.array([end[span].max(where=timed[span] > 0, initial=-FAR) for span in spans]),
        )
        table, check_cells = checks.pack([*dict.fromkeys(self._checks(extremes))])
        weekend = np.array([self._fair_weekend_days(period) for period in periods]).T.round(6)
        barred, unfamiliar = self._suitability(list(sorts))
        bound, prefers_off = self._requests()
        return Arrays(
            drivers=len(self.crew),
            days=self.days,
            layers=len(periods),
            known_days=periods[-1].known_days,
            first_weekday=settings.start.weekday(),
            weight=np.array(self.weights),
            cycles=_ints([period.cycles for period in periods]),
            carry=periods[-1].earlier_cycles,
            offset=self._offsets(),
            base=_ints(self.base),
            slots=_ints([len(day) for day in self.names]),
            week=_ints([w for each in periods for w in each.week_numbers(settings.week_starts)]),
            bound=bound,
            amounts=np.ascontiguousarray(amounts),
            start=_ints(start),
            end=_ints(end),
            timed=timed,
            name=_ints([names[duty.name] for duty in duties]),
            sort=_ints([sorts[duty.route, duty.requires] for duty in duties]),
            barred=barred,
            holiday=np.array([day in periods[-1].other_days for day in range(self.days)]),
            excused=self._excused(),
            comfort=Weights(**{term: float(w) for term, w in settings.comfort_weights.items()}),
            unfamiliar=unfamiliar,
            prefers_off=prefers_off,
            weekend_least=_ints(np.floor(weekend)),
            weekend_most=_ints(np.ceil(weekend)),
            overtime_after=round(60 * settings.overtime_after_hours),
            checks=table,
            check_cells=check_cells,
        )

    def _checks(self, extremes: checks.Extremes) -> Iterator[checks.Check]:
        live = len(self.periods) * self.days
        earlier = list(range(live, len(self.base)))
        # Repeats beyond the longest rule's reach only repeat the same checks.
        enough = ceil(self.reach / self.days) + 1
        stretches = [
            list(range(layer * self.days, (layer + 1) * self.days)) * min(period.repeats, enough)
            for layer, period in enumerate(self.periods)
        ]
        week_start = self.plan.settings.week_counting.first_day
        timelines = [
            earlier + stretches[0][: period.first_day] + stretch
            for period, stretch in zip(self.periods, stretches, strict=True)
        ]
        past = len(earlier)
        if self.revised_from is not None:
            timelines = [earlier + stretches[1]]
            past += self.revised_from
            week_start -= self.revised_from
        for limit in self.limits:
            for timeline in timelines:
                for check in checks.lay_out(limit, timeline, past, week_start, extremes):
                    if self.current is None or self._is_open(check.cells[-1]):
                        yield check

    def _is_open(self, cell: int) -> bool:
        """Whether a cell is still to be decided, once the published roster is given."""
        return cell >= self.days and cell % self.days >= self.periods[-1].known_days

    def _offsets(self) -> Floats:
        shares = np.array([entry.share for entry in self.crew])
        carried = np.array([float(entry.carried_minutes) for entry in self.crew])
        credits = np.array([_in_order(period.credits, self.index) for period in self.periods])
        work = [sum(d.minutes for day in p.duties for d in day.values()) for p in self.periods]
        offsets = []
        for layer, period in enumerate(self.periods):
            own = carried * period.carries + period.cycles * credits[layer]
            own += period.earlier_cycles * credits[0]
            minutes = period.cycles * work[layer] + period.earlier_cycles * work[0]
            offsets.append(own - (own.sum() + minutes) * shares / shares.sum())
        return np.stack(offsets, axis=1)

    def _fair_weekend_days(self, period: Period) -> Floats:
        days = {day for day in period.weekend_days if period.duties[day]}
        present = np.full(len(self.crew), float(len(days)))
        for driver, day in period.leave:
            present[self.index[driver]] -= day in days
        present *= [entry.share for entry in self.crew]
        return np.asarray(
            present * sum(len(period.duties[day]) for day in days) / (present.sum() or 1)
        )

    def _suitability(self, sorts: Sequence[tuple[str, frozenset[str]]]) -> tuple[Bools, Bools]:
        profiles = _numbered([(entry.qualifications, entry.routes) for entry in self.crew])
        barred = [[not needs <= held for _, needs in sorts] for held, _ in profiles]
        strange = [
            [bool(known and r and r not in known) for r, _ in sorts] for _, known in profiles
        ]
        rows = [profiles[entry.qualifications, entry.routes] for entry in self.crew]
        return np.array(barred)[rows], np.array(strange)[rows]

    def _requests(self) -> tuple[Ints, Bools]:
        shape = (len(self.crew), len(self.periods) * self.days)
        bound = np.full(shape, FREE, np.int32)
        prefers_off = np.zeros(shape, bool)
        for layer, period in enumerate(self.periods):
            first = layer * self.days
            for (driver, day), name in period.bound.items():
                bound[self.index[driver], first + day] = self.names[first + day].index(name)
            for driver, day in period.prefers_off:
                prefers_off[self.index[driver], first + day] = True
        return bound, prefers_off

    def _excused(self) -> Bools:
        excused = np.zeros((len(self.crew), len(self.periods) * self.days), bool)
        for layer, period in enumerate(self.periods):
            for driver, day in period.excused:
                excused[self.index[driver], layer * self.days + day] = True
        return excused


def _alike(one: Period, other: Period, day: int) -> bool:
    return (day in one.other_days) == (day in other.other_days)


def _in_order(values: Mapping[str, int], names: Iterable[str]) -> list[int]:
    return [values[name] for name in names]


def _ints(values: object) -> Ints:
    return np.array(values, np.int32, order="C")


def _numbered(values: Sequence[Key]) -> dict[Key, int]:
    return {value: number for number, value in enumerate(dict.fromkeys(values))}
