"""Numbering the duties of every cell. `arrays.py` defines the terms."""

from collections.abc import Mapping, Sequence

import numpy as np

from roster_core.domain.calendar.periods import Period
from roster_core.domain.plan.duties import Duty
from roster_core.domain.roster.roster import Roster

Names = Sequence[str | None]
# What a slot stands for: a duty's name and the number of one of its drivers' places, or, for
# training, None and the driver's name.
Place = tuple[str | None, int | str]
REST: Place = (None, 0)


class Slots:
    """The slots of all cells.

    `duties` and `places` have an entry for each slot, and a cell's entries begin at its `base`. By
    cell, `names` lists the duty names, and `courses` gives the slot of each driver in training.
    """

    def __init__(
        self, periods: Sequence[Period], revised: Roster | None, unlawful_trainees: set[str]
    ) -> None:
        """Days with the same duties share their entries.

        The `unlawful_trainees`, whose training breaks a rule by itself, get no slot for it.
        """
        self.duties: list[Duty | None] = []
        self.places: list[Place] = []
        self.base: list[int] = []
        self.names: list[Names] = []
        self.courses: list[dict[str, int]] = []
        # The minutes that each entry of a cell of totals stands for.
        self.totals: dict[int, int] = {}
        courses = {id(period): _courses(period, unlawful_trainees) for period in periods}
        orders: dict[tuple[object, ...], list[Place]] = {}
        bases: dict[tuple[object, ...], tuple[int, Names]] = {}
        for period in periods:
            for day, duties in enumerate(period.duties):
                alike = [
                    p
                    for p in periods
                    if (day in p.days_with_other_duties) == (day in period.days_with_other_duties)
                ]
                trainees = {who: c for p in alike for who, c in courses[id(p)][day].items()}
                withdrawn = _withdrawn(revised, day, duties)
                key = (*(id(p.duties[day]) for p in alike), *trainees.items(), *withdrawn)
                if key not in orders:
                    running = _in_order([p.duties[day] for p in alike], trainees)
                    orders[key] = [REST, *withdrawn, *running]
                day_courses = courses[id(period)][day]
                if (cell := (key, id(duties), *day_courses.items())) not in bases:
                    bases[cell] = len(self.duties), [name for name, _ in orders[key]]
                    self.places += orders[key]
                    self.duties += [_duty_in(place, duties, day_courses) for place in orders[key]]
                self.base.append(bases[cell][0])
                self.names.append(bases[cell][1])
                self.courses.append({who: orders[key].index((None, who)) for who in day_courses})

    def add_fixed(self, duty_by_driver: Mapping[int, Duty], drivers: int) -> np.ndarray:
        """Add a cell that no engine changes, and return each driver's slot in it."""
        self.base.append(len(self.duties))
        self.names.append([None, *(duty.name for duty in duty_by_driver.values())])
        self.duties += [None, *duty_by_driver.values()]
        self.places += [REST, *((duty.name, 0) for duty in duty_by_driver.values())]
        slots = np.zeros(drivers, np.int32)
        slots[list(duty_by_driver)] = np.arange(1, len(duty_by_driver) + 1)
        return slots

    def longest(self, cells: int) -> np.ndarray:
        """The minutes of the longest duty in each of the first `cells` cells."""
        minutes = np.array([duty.minutes if duty else 0 for duty in self.duties])
        spans = zip(self.base[:cells], self.names, strict=False)
        return np.array([minutes[base : base + len(names)].max() for base, names in spans])

    def add_totals(self, minutes_by_driver: Sequence[int]) -> np.ndarray:
        """Add a fixed cell with a number of minutes and no duty, and return each driver's slot."""
        minutes, slots = np.unique(minutes_by_driver, return_inverse=True)
        self.totals |= dict(enumerate(minutes.tolist(), len(self.duties)))
        self.base.append(len(self.duties))
        self.names.append([None] * len(minutes))
        self.duties += [None] * len(minutes)
        self.places += [REST] * len(minutes)
        return slots.astype(np.int32)


def _courses(period: Period, unlawful_trainees: set[str]) -> list[dict[str, Duty]]:
    days: list[dict[str, Duty]] = [{} for _ in period.duties]
    for (driver, day), course in period.training.items():
        if driver not in unlawful_trainees:
            days[day][driver] = course
    return days


def _in_order(days: Sequence[Mapping[str, Duty]], trainees: Mapping[str, Duty]) -> list[Place]:
    """A day's places in order of start."""
    starts: dict[Place, int] = {
        (name, copy): duty.start or 0
        for day in reversed(days)
        for name, duty in day.items()
        for copy in range(duty.drivers)
    }
    starts |= {(None, driver): course.start or 0 for driver, course in trainees.items()}
    return sorted(starts, key=starts.__getitem__)


def _withdrawn(revised: Roster | None, day: int, duties: Mapping[str, Duty]) -> list[Place]:
    """The published duties that no longer run. Each keeps a slot, so its cell counts as changed."""
    published = {line[day] for line in revised.lines.values()} if revised else set()
    return [(name, 0) for name in sorted(name for name in published if name and name not in duties)]


def _duty_in(place: Place, duties: Mapping[str, Duty], courses: Mapping[str, Duty]) -> Duty | None:
    """The duty or course in a place, or None if it does not run in this period."""
    name, which = place
    if isinstance(which, str):
        return courses.get(which)
    duty = duties.get(name or "")
    return duty if duty and which < duty.drivers else None
