"""Making a plan from a roster, for a depot that has no list of duties.

The clock times in its cells become the duties, its names the drivers, its absences the requests
and its dates the period. The roster itself is then fitted to that plan.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

from roster_core.domain.errors import InputError
from roster_core.domain.formatting import count, date_span
from roster_core.domain.plan.plan import Plan
from roster_core.files import schema
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import Ranges, clock_text, name_for
from roster_core.files.reading.grids.codes import (
    UNKNOWN,
    WORK,
    Codes,
    Meaning,
    report_cells,
)
from roster_core.files.reading.grids.dates.runs import days_from
from roster_core.files.reading.grids.duty_rows import Worked, duty_rows
from roster_core.files.reading.grids.entries import Entry, SheetEntries
from roster_core.files.reading.grids.find_roster import ask_about_versions
from roster_core.files.reading.grids.fit_roster import RosterFile, fit_roster
from roster_core.files.reading.grids.names import (
    NameMatcher,
    ask_about_strangers,
    with_names_as_in_plan,
)
from roster_core.files.reading.grids.planners import add_drivers, add_requests, drivers_in
from roster_core.files.reading.grids.shapes import ask_about_long_columns
from roster_core.files.reading.options import MEANINGS, ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.tables import write_row

_NO_TIMES = "has no clear times; give them as 06:00-14:00, or say whether it is rest or an absence"
_TWELVE_HOURS = "could be before or after noon; give its times as 06:00-14:00"


def take_roster_alone(
    extract: Extract,
    parts: Sequence[SheetEntries],
    options: ReadOptions,
    given: Mapping[str, object],
) -> list[SheetEntries]:
    """Add the tables that a roster gives, and return its sheets with the duties' names as texts.

    `given` holds the settings that the upload has. Its dates and its drivers take precedence.
    """
    matcher = NameMatcher(drivers_in(extract))
    for found in parts:
        extract.merge(found.extract)
        extract.faults += ask_about_long_columns(found, options, found.sheet.name)
    extract.faults += ask_about_versions(parts)
    dates = _dates_of([entry for found in parts for entry in found.entries])
    if not dates:
        return []
    first, last = _add_period(extract, dates, given, any(found.is_week for found in parts))
    dates = [day for day in dates if first <= day <= last] or dates
    named, worked, absences, seen = [], list[Worked](), [], set[object]()
    for found in parts:
        entries = with_names_as_in_plan(found.entries, matcher, options)
        entries = [entry for entry in entries if dates[0] <= entry.date <= dates[-1]]
        read = _interpret(entries, Codes(found, options, ()), extract)
        report_cells(found, [pair[:2] for pair in read if pair[0].driver], extract)
        for entry, meaning, times in read:
            # Two sheets may both have the days where their months meet.
            if times and not (entry.driver and (entry.driver, entry.date, times) in seen):
                worked.append(Worked(meaning.name, entry.date, times, entry.unpaid))
                seen.add((entry.driver, entry.date, times))
            elif meaning.kind in words.ABSENCES and entry.driver and found.holders is None:
                absences.append((entry, Meaning(meaning.kind)))
        renamed = [
            e._replace(text=meaning.name) if times else e._replace(text="")
            for e, meaning, times in read
        ]
        named.append(replace(found, entries=renamed, legend={}, by_person=False))
    label, top = f"duties ({parts[0].sheet.name})", parts[0].layouts[0].heading_row
    for row in duty_rows(worked, dates):
        extract.add("duties", write_row(schema.DUTIES, row), label, top)
    add_requests(extract, absences)
    _add_people(extract, named, matcher, given)
    if worked:
        duties = count(len({duty.name for duty in worked}), "duty", "duties")
        extract.notes.append(f"The roster's clock times were read as {duties}.")
    return named


def _dates_of(entries: Sequence[Entry]) -> list[date]:
    """The roster's run of dates. A week or more that is empty at either end is not yet planned."""
    filled = [entry.date for entry in entries if entry.text]
    if not filled:
        return []
    first, last = min(entry.date for entry in entries), max(entry.date for entry in entries)
    first = first if (min(filled) - first).days < 7 else min(filled)
    last = last if (last - max(filled)).days < 7 else max(filled)
    return days_from(first, (last - first).days + 1)


def _add_period(
    extract: Extract, dates: Sequence[date], given: Mapping[str, object], is_week: bool
) -> tuple[date, date]:
    """Add the settings `start` and `until` that the upload lacks, and return the dates to read."""
    start, until = given.get("start"), given.get("until")
    if is_week or "weeks" in given or "repeats" in given:
        if not (start or is_week):
            extract.add("settings", {"setting": "start", "value": str(dates[0])}, "settings", 1)
        return dates[0], dates[-1]
    first = start if isinstance(start, date) else dates[0]
    last = until if isinstance(until, date) else dates[-1]
    added = {} if start else {"start": first}
    # With only a start, a plan is one week that repeats, and a week's roster fits that.
    if not until and (not start or last >= first + timedelta(7)):
        added["until"] = last
    for name, day in added.items():
        extract.add("settings", {"setting": name, "value": str(day)}, "settings", 1)
    if added:
        extract.notes.append(f"It plans the roster's dates, {date_span(first, last)}.")
    return first, last


def _interpret(
    entries: Sequence[Entry], codes: Codes, extract: Extract
) -> list[tuple[Entry, Meaning, Ranges | None]]:
    """Give each entry its meaning, and each duty its name and times. Ask where there are none.

    Words beside the times name the duty, unless they stand beside different times on one date, as
    a job's title does. A code with no times has those that it has everywhere else.
    """
    meanings = {text: codes.of(text) for text in {entry.text for entry in entries}}
    found = [meaning.times for meaning in meanings.values() if meaning.times]
    has_24_hour_clock = any(
        written.by_day is None and not re.search(r"\d ?[ap]", text.casefold())
        for text in meanings
        if (written := clock_text(text))
    ) or not any(times.by_day for times in found)
    settled = {
        text: meaning.times.settled(has_24_hour_clock)
        for text, meaning in meanings.items()
        if meaning.kind == WORK and meaning.times
    }
    times_of, on_date = defaultdict[str, set[Ranges | None]](set), set[object]()
    for entry in (entry for entry in entries if entry.text in settled):
        times_of[meanings[entry.text].name].add(settled[entry.text])
        on_date.add((meanings[entry.text].name, entry.date, settled[entry.text], entry.unpaid))
    variants = Counter(key[:2] for key in on_date if isinstance(key, tuple))
    shared = {name for (name, _), number in variants.items() if number > 1}
    read, unclear = (
        list[tuple[Entry, Meaning, Ranges | None]](),
        defaultdict[str, list[Entry]](list),
    )
    for entry in entries:
        meaning, times = meanings[entry.text], settled.get(entry.text)
        label = meaning.name or (entry.text if meaning.kind == UNKNOWN else "")
        if label and not meaning.times and len(times_of.get(label, ())) == 1:
            (times,) = times_of[label]
        if times:
            entry = entry._replace(
                unpaid=entry.unpaid or (meaning.times.unpaid if meaning.times else 0)
            )
            name = label if label and label not in shared else name_for(times)
            read.append((entry, Meaning(WORK, name), times))
        elif meaning.kind in (WORK, UNKNOWN):
            is_twelve_hours = meaning.times and meaning.times.by_day
            unclear[_TWELVE_HOURS if is_twelve_hours else _NO_TIMES].append(entry)
        else:
            read.append((entry, meaning, None))
    choices = [meaning for meaning in MEANINGS if meaning != "duty"]
    for message, asked in unclear.items():
        extract.faults += codes.ask(asked, message, codes.found.sheet.name, choices)
    return read


def _add_people(
    extract: Extract,
    parts: Sequence[SheetEntries],
    matcher: NameMatcher,
    given: Mapping[str, object],
) -> None:
    """Add the roster's drivers if the upload lists none. A rota needs one for each of its lines."""
    entries = [entry for found in parts for entry in found.entries]
    if (holders := parts[0].holders) is not None:
        if not matcher.drivers and "drivers" not in given:
            lines = {"setting": "drivers", "value": str(len(holders))}
            extract.add("settings", lines, "settings", 1)
        entries = [entry._replace(driver=holders.get(entry.driver, "")) for entry in entries]
    if not matcher.drivers:
        add_drivers(extract, entries)
    elif holders is None:
        filled = (entry for entry in entries if entry.text)
        extract.faults += ask_about_strangers(filled, matcher, parts[0].sheet.name)


def fitted_to(plan: Plan, parts: Sequence[SheetEntries]) -> RosterFile | None:
    """The roster from which a plan was made, or None if the settings chose other dates."""
    with suppress(InputError):
        return fit_roster(plan, parts, ReadOptions(), Extract()) if parts else None
    return None
