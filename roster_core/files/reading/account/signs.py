"""The signs of real data in an unread cell: a driver, a duty, a date, an absence or a time."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum
from functools import cached_property

from roster_core.domain.calendar.frames import frame_of
from roster_core.domain.plan.driver_names import plain_name
from roster_core.domain.plan.plan import Plan
from roster_core.files import cells, loose_dates, schema
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.text import fold, unguard

_ABSENCES = ("leave", "unpaid", "sick", "training")


class Sign(StrEnum):
    """A kind of real data, by the words that a question uses for it."""

    DRIVER = "drivers' names"
    DUTY = "duties' names"
    DATE = "the plan's dates"
    ABSENCE = "absence codes"
    CLOCK = "clock times"


@dataclass
class Signs:
    """The plan's names and dates, by which its data is recognised in cells that were not read.

    `period` is None if the plan's dates are not known, and then every date counts.
    """

    drivers: Collection[str] = ()
    duties: Collection[str] = ()
    period: tuple[date, date] | None = None
    names_by_id: Mapping[str, str] = field(default_factory=dict)
    _known: dict[str, Sign | None] = field(default_factory=dict, repr=False)

    @classmethod
    def of_plan(cls, plan: Plan, more_drivers: Iterable[str] = ()) -> "Signs":
        """The signs of a plan's data. `more_drivers` are names that only its roster has."""
        names = [name for row in plan.drivers for name in (row.driver, plain_name(row))]
        frame = frame_of(plan)
        # A plan that repeats has scenarios for the period after its own.
        last = frame.last + timedelta(frame.length if plan.scenarios else 0)
        ids = {row.id: plain_name(row) for row in plan.drivers if row.id}
        duties = {row.duty for row in plan.duties}
        return cls([*names, *more_drivers], duties, (frame.start, last), ids)

    @cached_property
    def _driver_keys(self) -> set[str]:
        return {
            name_key(name)
            for name in (*self.drivers, *self.names_by_id)
            if not _is_small_number(name)
        } - {""}

    @cached_property
    def _duty_keys(self) -> set[str]:
        return {name.casefold() for name in self.duties if not _is_small_number(name)}

    def of(self, text: str) -> Sign | None:
        """The kind of data that a whole cell is, if any. A sentence that names a driver is none."""
        if text not in self._known:
            self._known[text] = self._of(unguard(text)) if 0 < len(text) <= 200 else None
        return self._known[text]

    def _of(self, text: str) -> Sign | None:
        if text.casefold() in self._duty_keys:
            return Sign.DUTY
        if name_key(text) in self._driver_keys:
            return Sign.DRIVER
        if schema.REQUEST.read(text) in _ABSENCES:
            return Sign.ABSENCE
        parts = [part.strip() for part in re.split("[,;/]", text)]
        if parts[1:] and any(name_key(part) in self._driver_keys for part in parts if " " in part):
            return Sign.DRIVER
        if text.isdecimal() and len(text) != 8:
            return None
        if any(map(self._is_date, loose_dates.listed(text))):
            return Sign.DATE
        is_time = try_parse(cells.time_of_day, text) is not None and not text.endswith("h")
        ranges = try_parse(cells.time_ranges, text) if ":" in text else None
        return Sign.CLOCK if is_time or ranges else None

    def _is_date(self, text: str) -> bool:
        """Whether the text may be a day of the period, in either order and also with no year."""
        first, last = self.period or (date.min, date.max)
        text = loose_dates.first_and_last(cells.date_and_time(text)[0] or text)[0]
        texts = [text]
        if loose_dates.lacks_year(text):
            texts += [
                loose_dates.with_year(text, day.year) for day in self.period or (date.today(),)
            ]
        for written in texts:
            for order in ("dmy", "mdy"):
                try:
                    if first <= cells.calendar_date(written, order) <= last:
                        return True
                except ValueError:
                    continue
        return False


def name_key(name: str) -> str:
    """A key that is equal for `Jan Novák` and `NOVAK, Jan`."""
    return " ".join(sorted(fold(name).split()))


def _is_small_number(name: str) -> bool:
    """Whether a name is a number such as 7, which any count or total may equal by chance."""
    return name.isdecimal() and len(name) < 3
