"""Finding the plan's duty that each entry of a roster stands for, by its name or by its times."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from roster_core.domain.calendar.periods import duties_on
from roster_core.domain.formatting import DAY
from roster_core.domain.plan.duties import Duty, resolve
from roster_core.domain.plan.plan import Plan
from roster_core.files import cells
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.grids.clock_text import Ranges, is_clock, name_for
from roster_core.files.reading.grids.codes import UNKNOWN, WORK, Codes, Meaning
from roster_core.files.reading.grids.entries import Entry
from roster_core.files.reading.rows.extract import Extract

UNKNOWN_CODE = "is no duty of the plan; say whether it is rest, leave, sick, training or a duty"
_SEVERAL = "fits several duties of the plan; say which, or write their names in the roster"
# A duty's start and end within the day. The end is None for looking up a start alone.
_Times = tuple[int, int | None]


class DutyFinder:
    """Looks up the duties of a plan by their clock times."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.names = {row.duty for row in plan.duties}
        self._patterns = {pattern for name in self.names if "9" in (pattern := _pattern(name))}
        self._on_any_day = _by_times(resolve(row) for row in plan.duties if not row.scenario)
        self._on_date: dict[date, dict[_Times, dict[str, Duty]]] = {}

    def with_times(self, readings: Iterable[Ranges], day: date) -> list[str]:
        """The duties with such times on that date, or failing that on any date."""
        readings = list(readings)
        found = self._look_up([(times[0][0] % DAY, times[-1][1] % DAY) for times in readings], day)
        # Of several duties from one start to one end, the breaks or the name may tell which.
        exact = [
            name
            for name, duty in found.items()
            for times in readings
            if name == name_for(times) or (len(times) > 1 and duty.minutes < duty.span)
        ]
        return exact or list(found)

    def starting_at(self, text: str, day: date) -> list[str]:
        """The duties that begin at the time of day which is all that a cell holds."""
        start = try_parse(cells.time_of_day, text) if is_clock(text) else None
        return [] if start is None else list(self._look_up([(start % DAY, None)], day))

    def _look_up(self, keys: list[_Times], day: date) -> dict[str, Duty]:
        if day not in self._on_date:
            self._on_date[day] = _by_times(duties_on(self.plan, day).values())
        for index in (self._on_date[day], self._on_any_day):
            if found := {name: duty for key in keys for name, duty in index.get(key, {}).items()}:
                return found
        return {}

    def is_like_a_name(self, code: str) -> bool:
        """Whether a code is numbered as the plan's duties are: `E12` is like `L7`."""
        return _pattern(code) in self._patterns


def _pattern(name: str) -> str:
    return re.sub(r"[^\W\d]", "a", re.sub(r"\d+", "9", name))


def _by_times(duties: Iterable[Duty]) -> dict[_Times, dict[str, Duty]]:
    index = defaultdict[_Times, dict[str, Duty]](dict)
    for duty in duties:
        if duty.start is not None and duty.end is not None:
            index[duty.start % DAY, duty.end % DAY][duty.name] = duty
            index[duty.start % DAY, None][duty.name] = duty
    return index


def interpret(
    entries: Iterable[Entry], codes: Codes, finder: DutyFinder, extract: Extract
) -> Iterator[tuple[Entry, Meaning]]:
    """Yield each entry of one sheet with its meaning, in which work has the duty's name.

    A grid's unknown code is asked about instead. One that is formed like the plan's names is kept
    as a duty, as is any in a table, and the evaluator then reports that no such duty runs.
    """
    unclear = defaultdict[str, list[Entry]](list)
    for entry in entries:
        meaning = codes.of(entry.text)
        if meaning.kind not in (WORK, UNKNOWN) or meaning.name in finder.names:
            yield entry, meaning
            continue
        names = (
            finder.with_times(meaning.times.readings, entry.date)
            if meaning.times
            else finder.starting_at(entry.text, entry.date)
        )
        is_named = not meaning.times and (meaning.is_answered or finder.is_like_a_name(entry.text))
        if len(names) == 1:
            yield entry, Meaning(WORK, names[0])
        elif is_named or not codes.found.is_grid:
            yield entry, Meaning(WORK, meaning.name if is_named and meaning.name else entry.text)
        elif meaning.is_answered and codes.options.for_code(entry.text, entry.sheet) == "duty":
            yield entry, Meaning(WORK, entry.text)
        else:
            unclear[_SEVERAL if names else UNKNOWN_CODE].append(entry)
    for message, asked in unclear.items():
        extract.faults += codes.ask(asked, message, "roster")
