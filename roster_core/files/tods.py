"""Duties from the runs and calendar of a Transit Operational Data Standard (TODS 2) feed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.settings import next_monday
from roster_core.domain.words import WEEKDAYS, clock, listing
from roster_core.files import cells
from roster_core.files.extraction import Extract
from roster_core.files.sheets import Sheet
from roster_core.files.tables import Row

_CALENDARS = {"calendar": ("service_id",), "calendar_dates": ("service_id", "date")}
TODS_FILES = ("run_events", *_CALENDARS, *(f"{name}_supplement" for name in _CALENDARS))
_EVENT_FIELDS = ("service_id", "run_id", "event_type", "start_time", "end_time")
_DAY_FIELDS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def is_tods(sheet: Sheet) -> bool:
    first = next(iter(sheet.rows.values()), [])
    return sheet.titles[0].lower() in TODS_FILES and "service_id" in map(str.lower, first)


def event_types(sheets: Iterable[Sheet]) -> list[str]:
    return sorted({row.get("event_type", "") for _, row in _records(sheets, "run_events")} - {""})


def _records(sheets: Iterable[Sheet], name: str) -> Iterator[tuple[int, Row]]:
    for sheet in sheets:
        if sheet.titles[0].lower() == name:
            (_, fields), *rows = sheet.rows.items()
            for number, row in rows:
                yield (
                    number,
                    {key.lower(): text for key, text in zip(fields, row, strict=False) if text},
                )


def _supplemented(sheets: Sequence[Sheet], name: str) -> list[Row]:
    """A supplement's row deletes or updates the row with its key, or else is added."""
    rows: dict[tuple[str | None, ...], Row] = {}
    for _, row in (*_records(sheets, name), *_records(sheets, f"{name}_supplement")):
        key = tuple(map(row.get, _CALENDARS[name]))
        if row.get("tods_delete") == "1":
            rows.pop(key, None)
        else:
            rows[key] = rows.get(key, {}) | row
    return list(rows.values())


class _Calendar:
    def __init__(self, sheets: Sequence[Sheet], services: set[str]) -> None:
        try:
            self.regular = [
                (
                    row["service_id"],
                    cells.calendar_date(row["start_date"]),
                    cells.calendar_date(row["end_date"]),
                    [row[day] == "1" for day in _DAY_FIELDS],
                )
                for row in _supplemented(sheets, "calendar")
                if row["service_id"] in services
            ]
            self.exceptions: dict[date, dict[str, bool]] = defaultdict(dict)
            for row in _supplemented(sheets, "calendar_dates"):
                if row["service_id"] in services:
                    day = cells.calendar_date(row["date"])
                    self.exceptions[day][row["service_id"]] = row["exception_type"] == "1"
        except (KeyError, ValueError) as error:
            cause = f"a row has no {error}" if isinstance(error, KeyError) else f"a date {error}"
            raise InputError([Fault(cause, "the TODS calendar")]) from None
        dates = [*self.exceptions, *(day for _, *ends, _ in self.regular for day in ends)]
        if not dates:
            message = "its services are in no calendar.txt or calendar_dates.txt; add one"
            raise InputError([Fault(message, "run_events.txt")])
        self.first, self.last = min(dates), max(dates)

    def usual(self, day: date) -> frozenset[str]:
        return frozenset(
            s for s, first, last, on in self.regular if first <= day <= last and on[day.weekday()]
        )

    def actual(self, day: date) -> frozenset[str]:
        states = dict.fromkeys(self.usual(day), True) | self.exceptions.get(day, {})
        return frozenset(service for service, runs in states.items() if runs)

    def week(self, days: Sequence[date]) -> list[frozenset[str]]:
        """Each weekday's services: the regular ones, or else those that it most often has."""
        week = []
        for weekday in range(7):
            own = [
                day for day in days if day.weekday() == weekday and self.first <= day <= self.last
            ]
            seen = Counter(self.actual(day) for day in own)
            regular = next(filter(None, map(self.usual, own)), None)
            week.append(regular or max(seen, key=lambda s: seen[s], default=frozenset()))
        return week


@dataclass
class _Run:
    row: int
    times: list[int] = field(default_factory=list)
    unpaid: set[int] = field(default_factory=set)


def take_tods(
    extract: Extract, sheets: Sequence[Sheet], unpaid: Sequence[str], settings: Mapping[str, object]
) -> None:
    """Add the feed's runs and holidays. `settings` may hold the plan's start and length."""
    types = event_types(sheets)
    if unknown := [name for name in unpaid if name.casefold() not in map(str.casefold, types)]:
        raise InputError(
            f"no event has the type {listing(unknown)}; there are {listing(types, 30)}"
        )
    runs = _runs(extract, sheets, {name.casefold() for name in unpaid})
    if not runs:
        extract.faults.append(Fault("there are no runs", "run_events.txt"))
        return
    calendar = _Calendar(sheets, {service for service, _ in runs})
    start = settings.get("start")
    if not isinstance(start, date):
        start = (
            next_monday()
            if calendar.first <= next_monday() <= calendar.last - timedelta(6)
            else calendar.first
        )
        extract.add("settings", {"setting": "start", "value": start.isoformat()}, "settings", 1)
    weeks, repeats, later = (
        int(str(settings.get(n, 1))) for n in ("weeks", "repeats", "upcoming_repeats")
    )
    until = settings.get("until")
    planned = (until - start).days + 1 if isinstance(until, date) else 7 * weeks * (repeats + later)
    length = min(7 * 106, max(28, planned), (date.max - start).days)
    days = [start + timedelta(offset) for offset in range(length)]
    week = calendar.week(days)
    names = Counter((run, day) for service, run in runs for day in range(7) if service in week[day])
    for (service, name), run in runs.items():
        if on := frozenset(day for day in range(7) if service in week[day]):
            first, last = min(run.times), max(run.times)
            row = {
                "duty": f"{name} ({service})" if any(names[name, day] > 1 for day in on) else name,
                "days": cells.say_weekdays(on),
                "start": clock(first),
                "end": clock(last),
                "minutes": str(last - first - len(run.unpaid)),
            }
            extract.add("duties", row, "run_events.txt", run.row)
    _holidays(extract, calendar, week, days[:planned])
    if idle := sorted({service for service, _ in runs}.difference(*week)):
        extract.notes.append(
            f"Skipped the runs of {listing(idle)}: not in the usual week from {start}."
        )
    extract.notes.append(
        f"Unpaid event types: {listing(unpaid, 30) or 'none chosen'}. All other time from a run's "
        f"first event to its last is paid. The feed's types are {listing(types, 30)}."
    )


def _runs(
    extract: Extract, sheets: Sequence[Sheet], unpaid: set[str]
) -> dict[tuple[str, str], _Run]:
    runs: dict[tuple[str, str], _Run] = {}
    for number, row in _records(sheets, "run_events"):
        try:
            service, name, kind, *texts = (row[key] for key in _EVENT_FIELDS)
            start, end = map(cells.time_of_day, texts)
        except (KeyError, ValueError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else f"a time {error}"
            extract.faults.append(Fault(cause, "run_events.txt", number))
            continue
        if end < start:
            cause = "the event ends before it starts; times after midnight go on from 24:00:00"
            extract.faults.append(Fault(cause, "run_events.txt", number))
        run = runs.setdefault((service, name), _Run(number))
        run.times += [start, end]
        if kind.casefold() in unpaid:
            run.unpaid.update(range(start, end))
    return runs


def _holidays(
    extract: Extract, calendar: _Calendar, week: list[frozenset[str]], days: list[date]
) -> None:
    odd = []
    for day in days:
        services = calendar.actual(day)
        if services == week[day.weekday()]:
            continue
        if services in week and calendar.first <= day <= calendar.last:
            runs_as = WEEKDAYS[6 - week[::-1].index(services)]
            extract.add(
                "holidays", {"date": day.isoformat(), "runs_as": runs_as}, "calendar_dates.txt", 1
            )
        else:
            odd.append(day.isoformat())
    if odd:
        extract.notes.append(
            f"On {listing(odd)} the feed runs no usual day's service; "
            "the usual duties are rostered."
        )
