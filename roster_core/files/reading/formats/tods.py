"""Duties from the runs and calendar of a Transit Operational Data Standard (TODS 2) feed."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.formatting import WEEKDAYS, clock, listing, month_of
from roster_core.domain.plan.settings import next_monday, next_month
from roster_core.domain.plan.validation import time_zones
from roster_core.files import cells, vocabulary
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.formats.tods_calendar import CALENDARS, Calendar, records
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.tables import Row

_FILES = ("run_events", "runcut", "agency", "employee_run_dates", *CALENDARS)
_EVENT_FIELDS = ("service_id", "run_id", "event_type", "start_time", "end_time")
# A run, which is a feed's word for a duty, is known by its service's id and its own.
RunKey = tuple[str, str]


def is_tods(sheet: Sheet) -> bool:
    """Whether the sheet is one of a feed's files, by its name and its fields."""
    fields = set(map(str.lower, next(iter(sheet.rows.values()), [])))
    known = sheet.titles[0].lower().removesuffix("_supplement") in _FILES
    return known and not fields.isdisjoint(("service_id", "agency_timezone"))


def values_of(sheets: Iterable[Sheet], name: str) -> tuple[str, ...]:
    """The different values of one field of `run_events.txt`, in order."""
    return tuple(sorted({row.get(name, "") for _, row in records(sheets, "run_events")} - {""}))


def usual_month(sheets: Sequence[Sheet]) -> tuple[date, date]:
    """Next month as far as the feed covers it, or else the feed's first month."""
    if not (services := set(values_of(sheets, "service_id"))):
        return next_month()
    calendar, (first, last) = Calendar(sheets, services), next_month()
    if calendar.first > last or calendar.last < first:
        first, last = month_of(calendar.first)
    return max(first, calendar.first), min(last, calendar.last)


@dataclass
class _Run:
    """The events of one run, in minutes. `row` is its first row in `run_events.txt`.

    `times` has every start and end, `unpaid` each minute of an unpaid event, and `paid` the other
    events.
    """

    row: int
    times: list[int] = field(default_factory=list)
    unpaid: set[int] = field(default_factory=set)
    paid: list[range] = field(default_factory=list)
    jobs: set[str] = field(default_factory=set)

    def duty(self, name: str, day: date | None = None, zone: str = "") -> Row:
        """The run as a row of the duties table, from its first event to its last.

        A minute is unpaid only if an unpaid event covers it and no paid event does.
        """
        first, last = min(self.times), max(self.times)
        unpaid = {minute for minute in self.unpaid if not any(minute in paid for paid in self.paid)}
        begins = sorted(minute for minute in unpaid if minute - 1 not in unpaid)
        ends = sorted(minute + 1 for minute in unpaid if minute + 1 not in unpaid)
        breaks = cells.say_time_ranges(
            (_on_the_clock(begin, day, zone), _on_the_clock(end, day, zone))
            for begin, end in zip(begins, ends, strict=True)
        )
        start, end = (_on_the_clock(minutes, day, zone) for minutes in (first, last))
        return {
            "duty": name,
            "start": clock(start),
            "end": clock(end),
            "minutes": str(last - first - len(unpaid)),
            **({"breaks": breaks} if breaks else {}),
        }


def _on_the_clock(minutes: int, day: date | None, zone: str) -> int:
    """Convert a feed's time on a date to minutes on the local clock.

    A feed counts from twelve hours before noon. That is midnight, except when the clocks change.
    """
    if not (day and zone):
        return minutes
    noon = datetime.combine(day, time(12), ZoneInfo(zone)).astimezone(UTC)
    local = (
        (noon + timedelta(minutes=minutes - 720)).astimezone(ZoneInfo(zone)).replace(tzinfo=None)
    )
    return max(0, (local - datetime.combine(day, time())) // timedelta(minutes=1))


def take_tods(
    extract: Extract, sheets: Sequence[Sheet], options: ReadOptions, settings: Mapping[str, object]
) -> None:
    """Add a feed's runs to `extract` as duties, with its holidays and time zone.

    `settings` may hold the plan's start and length, which decide the dates that are read.
    """
    types = values_of(sheets, "event_type")
    if not (runs := _drivers_runs(extract, sheets, options)):
        if any(records(sheets, "runcut")):
            message = "it has no times; supply a TODS run_events.txt, or each run's start and end"
            extract.faults.append(Fault(message, "runcut.txt"))
        elif not extract.tables["duties"]:
            extract.faults.append(Fault("the feed has no runs", "run_events.txt"))
        return
    calendar = Calendar(sheets, {service for service, _ in runs})
    start = settings.get("start")
    if not isinstance(start, date):
        covered = calendar.first <= next_monday() <= calendar.last - timedelta(6)
        start = next_monday() if covered else calendar.first
        extract.add("settings", {"setting": "start", "value": start.isoformat()}, "settings", 1)
    zone = str(settings.get("time_zone", ""))
    for _, agency in records(sheets, "agency"):
        if not zone and (zone := agency.get("agency_timezone", "")):
            extract.add("settings", {"setting": "time_zone", "value": zone}, "agency.txt", 2)
    weeks, repeats, upcoming_repeats = (
        int(str(settings.get(name, 1))) for name in ("weeks", "repeats", "upcoming_repeats")
    )
    until = settings.get("until")
    planned = (
        (until - start).days + 1
        if isinstance(until, date)
        else 7 * weeks * (repeats + upcoming_repeats)
    )
    length = min(7 * 106, max(28, planned), (date.max - start).days - 3)
    days = [start + timedelta(offset) for offset in range(length)]
    week = calendar.week(days)
    dates = [day for day in days[:planned] if until or calendar.first <= day <= calendar.last]
    _add_duties(
        extract,
        runs,
        week,
        {day: calendar.actual(day) for day in dates},
        zone if zone in time_zones() else "",
    )
    if outside := [
        str(day) for day in days[:planned] if not calendar.first <= day <= calendar.last
    ]:
        effect = "nothing runs" if until else "the usual duties are rostered"
        extract.notes.append(f"The feed does not cover {listing(outside)}, so there {effect}.")
    if any(records(sheets, "employee_run_dates")):
        extract.notes.append(
            "employee_run_dates.txt is a roster, to check or repair beside the plan."
        )
    extract.notes.append(
        f"Unpaid event types: {listing(options.unpaid, 30) or 'none chosen'}. "
        "All other time from a run's first event to its last is paid. "
        f"The feed's types are {listing(types, 30)}."
    )


def _add_duties(
    extract: Extract,
    runs: Mapping[RunKey, _Run],
    week: list[frozenset[str]],
    dates: Mapping[date, frozenset[str]],
    zone: str,
) -> None:
    """Add the duties of the usual week, and then the exceptions on single dates.

    `week` and `dates` give the services that run on each weekday and date. A date that runs another
    weekday's services, or none, becomes a holiday. Any other difference becomes dated rows. Runs
    that share an id on one day get their service added to their name.
    """
    clashing = set[RunKey]()
    for services in {*week, *dates.values()}:
        numbers = Counter(name for service, name in runs if service in services)
        clashing |= {key for key in runs if key[0] in services and numbers[key[1]] > 1}
    names = {key: f"{key[1]} ({key[0]})" if key in clashing else key[1] for key in runs}

    def duties(services: Collection[str], day: date | None = None) -> dict[str, tuple[int, Row]]:
        running = ((names[key], run) for key, run in runs.items() if key[0] in services)
        return {name: (run.row, run.duty(name, day, zone)) for name, run in running}

    for key, run in runs.items():
        if weekdays := frozenset(day for day in range(7) if key[0] in week[day]):
            row = {**run.duty(names[key]), "days": cells.say_weekdays(weekdays)}
            extract.add("duties", row, "run_events.txt", run.row)
    for day, services in dates.items():
        usual = week[day.weekday()]
        if services != usual and (services in week or not services):
            # The last weekday with these services is taken, so that Sunday wins over Saturday.
            runs_as = WEEKDAYS[6 - week[::-1].index(services)] if services else "none"
            extract.add("holidays", {"date": str(day), "runs_as": runs_as}, "calendar_dates.txt", 1)
            usual = services
        # Where the clocks change within two days, the same runs have other clock times.
        clocks_change = any(_on_the_clock(time, day, zone) != time for time in (0, 2 * 24 * 60))
        if services == usual and not clocks_change:
            continue
        before, after = duties(usual), duties(services, day)
        cancelled = {
            name: (number, {"duty": name, "minutes": "0"}) for name, (number, _) in before.items()
        }
        for name, (number, row) in (cancelled | after).items():
            if name not in before or row != before[name][1]:
                extract.add("duties", {**row, "date": str(day)}, "run_events.txt", number)
    if unused_services := sorted(
        {service for service, _ in runs}.difference(*week, *dates.values())
    ):
        extract.notes.append(
            f"Skipped the runs of {listing(unused_services)}: not on the plan's dates."
        )


def _chosen(given: Sequence[str], found: Sequence[str], what: str) -> set[str]:
    """The `given` types in lower case. Raises InputError if the feed lacks one of them."""
    if unknown := [name for name in given if name.casefold() not in map(str.casefold, found)]:
        raise InputError(
            f"no {what} has the type {listing(unknown)}; there are {listing(found, 30)}"
        )
    return {name.casefold() for name in given}


def _drivers_runs(
    extract: Extract, sheets: Sequence[Sheet], options: ReadOptions
) -> dict[RunKey, _Run]:
    """The runs whose job type is a driver's, by the manager's answer or by the type's name."""
    runs = _runs(extract, sheets, _chosen(options.unpaid, values_of(sheets, "event_type"), "event"))
    jobs = values_of(sheets, "job_type")
    driving = [job for job in jobs if len(jobs) == 1 or vocabulary.mentions("driving_job", job)]
    wanted = _chosen(options.jobs or driving, jobs, "job")
    if jobs and not wanted:
        raise InputError(
            [Fault(f"say which job types are drivers': {listing(jobs, 30)}", "run_events.txt")]
        )
    if others := [job for job in jobs if job.casefold() not in wanted]:
        extract.notes.append(
            f"Of the job types {listing(jobs, 30)}, skipped the runs of {listing(others, 30)}."
        )
    return {key: run for key, run in runs.items() if not run.jobs or run.jobs & wanted}


def _runs(extract: Extract, sheets: Sequence[Sheet], unpaid: set[str]) -> dict[RunKey, _Run]:
    """Group the events of `run_events.txt` into runs. `unpaid` holds the unpaid event types."""
    runs: dict[RunKey, _Run] = {}
    for number, row in records(sheets, "run_events"):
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
        else:
            run.paid.append(range(start, end))
        run.jobs.update(filter(None, [row.get("job_type", "").casefold()]))
    return runs
