"""One iCalendar file for each driver."""

import re
import uuid
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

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


def driver_calendars(result: Result) -> dict[str, bytes]:
    """The current period by file name. With no `time_zone`, times are local to the reader."""
    from icalendar import Calendar, Event

    settings, calendars = result.plan.settings, {}
    zone = ZoneInfo(settings.time_zone) if settings.time_zone else None
    for driver in result.roster.lines:
        calendar = calendars[driver] = Calendar()
        calendar.add("prodid", "-//Turnus//Roster//EN")
        calendar.add("version", "2.0")
        calendar.add("name", driver)
    now = datetime.now(UTC).replace(microsecond=0)
    for driver, day, duty in assignments(result.plan, result.periods[0]):
        event = Event()
        # The same driver and date keep their id, so that importing a repair replaces the event.
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, f"turnus/{driver}/{day}")))
        event.add("dtstamp", now)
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
    taken = set(_RESERVED)
    return {_file_name(driver, taken): each.to_ical() for driver, each in calendars.items()}


def _moment(day: date, minutes: int, zone: ZoneInfo | None) -> datetime:
    """Duty times are wall-clock times, also on the night when the clocks change."""
    local = datetime.combine(day, time()) + timedelta(minutes=minutes)
    return local.replace(tzinfo=zone).astimezone(UTC) if zone else local


def _file_name(driver: str, taken: set[str]) -> str:
    return unique(re.sub(r"\W+", "-", driver).strip("-")[:50] or "driver", taken) + ".ics"
