"""One iCalendar file for each driver."""

import re
import uuid
from datetime import UTC, date, datetime, time, timedelta
from time import sleep
from zoneinfo import ZoneInfo

from roster_core.domain.duties import Duty
from roster_core.domain.periods import period_of
from roster_core.domain.result import Result
from roster_core.domain.words import duration
from roster_core.files.text import unique
from roster_core.files.writing.results import assignments

# Windows keeps these file names for devices.
_RESERVED = (
    "con",
    "prn",
    "aux",
    "nul",
    *(f"{kind}{n}" for kind in ("com", "lpt") for n in range(10)),
)
# A revision's number is its second, counted from here so that it stays a 32-bit number.
_FIRST_SECOND = datetime(2026, 1, 1, tzinfo=UTC)


def driver_calendars(result: Result) -> dict[str, bytes]:
    """The published period by file name. With no `time_zone`, times are local to the reader.

    A duty that the result's changes take away is cancelled.
    """
    from icalendar import Calendar, Event, Timezone

    settings, report = result.plan.settings, result.periods[0]
    zone = ZoneInfo(settings.time_zone) if settings.time_zone else None
    calendars = {driver: Calendar() for driver in result.roster.lines}
    lost = [change for change in report.changes if change.before and not change.after]
    period, now = period_of(result.plan), _own_second()

    def add(driver: str, day: date, duty: Duty, status: str) -> None:
        event = Event()
        event.add("uid", event_id(settings.name, driver, day))
        event.add("dtstamp", now)
        event.add("sequence", max(1, (now - _FIRST_SECOND) // timedelta(seconds=1)))
        event.add("status", status)
        event.add("summary", duty.name)
        event.add("description", f"{driver}: {duration(duty.minutes)} of work")
        if duty.start is None or duty.end is None:
            event.add("dtstart", day)
            event.add("dtend", day + timedelta(1))
        else:
            start = _moment(day, duty.start, zone)
            event.add("dtstart", start)
            event.add("dtend", max(start + timedelta(minutes=1), _moment(day, duty.end, zone)))
        calendars[driver].add_component(event)

    for driver, day, duty in assignments(result.plan, report):
        add(driver, day, duty, "CONFIRMED")
    for change in lost:
        name = str(change.before)
        duty = period.duties[period.day_of(change.date)].get(name) or Duty(name, 0)
        add(change.driver, change.date, duty, "CANCELLED")
    for driver, calendar in calendars.items():
        calendar.add("prodid", "-//Turnus//Roster//EN")
        calendar.add("version", "2.0")
        calendar.add("name", driver)
        if not calendar.subcomponents:
            # A calendar needs a component, and this one shows nothing.
            calendar.add_component(Timezone.from_tzid("UTC"))
    taken = set(_RESERVED)
    return {_file_name(driver, taken): each.to_ical() for driver, each in calendars.items()}


def event_id(depot: str, driver: str, day: date) -> str:
    """The same in every revision, so that importing a repair replaces the event."""
    space = uuid.uuid5(uuid.NAMESPACE_OID, depot) if depot else uuid.NAMESPACE_OID
    return str(uuid.uuid5(space, f"turnus/{driver}/{day}"))


def _own_second() -> datetime:
    """Waits for the next whole second, which no earlier revision can have had."""
    begins = datetime.now(UTC).replace(microsecond=0) + timedelta(seconds=1)
    while (left := (begins - datetime.now(UTC)).total_seconds()) > 0:
        sleep(left)
    return begins


def _moment(day: date, minutes: int, zone: ZoneInfo | None) -> datetime:
    """Duty times are wall-clock times, also on the night when the clocks change."""
    local = datetime.combine(day, time()) + timedelta(minutes=minutes)
    return local.replace(tzinfo=zone).astimezone(UTC) if zone else local


def _file_name(driver: str, taken: set[str]) -> str:
    return unique(re.sub(r"\W+", "-", driver).strip("-")[:50] or "driver", taken) + ".ics"
