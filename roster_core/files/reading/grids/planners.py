"""Reading the grids of people and dates that are uploaded with a plan's tables.

A leave planner becomes requests. A roster is skipped, since it is loaded separately.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice

from roster_core.domain.plan.driver_names import shown_names
from roster_core.domain.plan.rows import Driver, Request
from roster_core.domain.plan.settings import next_monday
from roster_core.files import schema
from roster_core.files.reading.account.questions import Question, about_days, about_sheet
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.codes import (
    BLANK,
    OFF,
    UNKNOWN,
    WORK,
    Codes,
    Meaning,
    as_requests,
    report_cells,
)
from roster_core.files.reading.grids.dates.headings import YEARS
from roster_core.files.reading.grids.day_cells import is_tick
from roster_core.files.reading.grids.entries import Context, Entry, SheetEntries
from roster_core.files.reading.grids.names import (
    NameMatcher,
    ask_about_strangers,
    with_names_as_in_plan,
)
from roster_core.files.reading.grids.shapes import ask_about_long_columns, read_entries, read_keys
from roster_core.files.reading.layout.find_layout import Layout, chosen_table
from roster_core.files.reading.options import SKIP, ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.tables import write_row

_UNKNOWN_CODE = "is no known absence; say whether it is rest, leave, sick, training or a duty"
_PART_DAY = "marks part of a day; say what the whole day is, or list it with a start and an end"


def drivers_in(extract: Extract) -> list[Driver]:
    """The drivers whom the upload has listed so far."""
    rows = (row for row in extract.tables["drivers"] if row.get("driver"))
    people = [(row["driver"], row.get("id", "")) for row in rows]
    named = zip(shown_names(people), people, strict=True)
    return [Driver(name, id=staff_id) for name, (_, staff_id) in named]


def read_grids(
    extract: Extract,
    grids: Sequence[Sheet],
    others: Sequence[Sheet],
    options: ReadOptions,
    start: date,
) -> list[SheetEntries]:
    """Read the entries of each grid, with any key on the `others` sheets of its workbook."""
    # The plan is not checked yet, so its start may be a mistyped year.
    start = start if start.year in YEARS else next_monday()
    drivers = drivers_in(extract)
    duties = {row.get("duty", "") for row in extract.tables["duties"]}
    known = KnownNames((), {row.driver for row in drivers}, duties, extract.names_by_id())
    parts = [
        read_entries(sheet, Context(options, known, start, sheet.name), drivers) for sheet in grids
    ]
    for found in parts:
        read_keys(found, [sheet for sheet in others if sheet.file == found.sheet.file])
    return parts


def is_roster(codes: Codes) -> bool:
    """Whether a grid is a roster and no leave planner: by an answer, its cells or its titles."""
    found = codes.found
    if chosen := chosen_table(found.sheet, codes.options):
        return chosen == schema.ROSTER.name
    texts = Counter(entry.text for entry in found.entries)
    kinds = Counter[str]()
    for text, number in texts.items():
        meaning = codes.of(text)
        # An answer about a planner's code must not turn the planner into a roster.
        kinds[UNKNOWN if meaning.is_answered else meaning.kind] += number
    absences = sum(kinds[kind] for kind in words.ABSENCES)
    title = _title_of(found)
    if not found.entries and not codes.duties:
        return not words.mentions("planner", title)
    if words.mentions("planner", title) != words.mentions("roster", title):
        return kinds[WORK] > absences or (
            words.mentions("roster", title) and kinds[WORK] + kinds[UNKNOWN] > 0
        )
    if not found.entries:
        return any(text in codes.duties for row in found.sheet.rows.values() for text in row[1:])
    if codes.duties:
        return 4 * kinds[WORK] > absences
    return kinds[WORK] + kinds[UNKNOWN] > absences


def _title_of(found: SheetEntries) -> str:
    """The names of the sheet, and those of its first rows that are one cell."""
    rows = ([*filter(None, row)] for row in islice(found.sheet.rows.values(), 3))
    return " ".join(
        [*found.sheet.titles, *(row[0][:60] for row in rows if len(row) == 1 and "=" not in row[0])]
    )


def take_planners(
    extract: Extract, parts: Sequence[SheetEntries], options: ReadOptions
) -> list[Layout]:
    """Add the absences of the leave planners among these grids as requests, and return the layouts.

    If the plan lists no drivers, those of the planners are added.
    """
    matcher, layouts = NameMatcher(drivers_in(extract)), []
    duties = {row.get("duty", "") for row in extract.tables["duties"]}
    people, planners = list[Entry](), list[SheetEntries]()
    for found in parts:
        sheet, codes = found.sheet, Codes(found, options, duties)
        layout = next(iter(found.layouts), Layout(sheet, None, (0,), [], []))
        entries = with_names_as_in_plan(found.entries, matcher, options)
        if is_roster(codes):
            reason = "it is a roster, to check or repair beside the plan"
            extract.ledger.dismiss(sheet, sheet.rows, "a roster, which is loaded beside the plan")
        elif _is_planner(codes, entries, matcher):
            people += _take_planner(extract, codes, entries, matcher)
            layouts.append(layout)
            planners.append(found)
            continue
        else:
            reason = "it is a grid with no leave in it"
            planners += [found] if words.mentions("planner", _title_of(found)) else []
        extract.notes.append(f"{sheet.name} was skipped: {reason}.")
        layouts.append(
            replace(layout, table=None, targets=[SKIP] * len(layout.targets), is_grid=False)
        )
    extract.faults += _ask_about_empty_files(planners)
    if not matcher.drivers:
        add_drivers(extract, people)
    return layouts


def _ask_about_empty_files(planners: Sequence[SheetEntries]) -> Iterator[Question]:
    """Ask about a file whose planners are all empty, since it may mark the days by colour."""
    filled = {
        found.sheet.file
        for found in planners
        if found.extract.faults or any(entry.text for entry in found.entries)
    }
    for sheet in (found.sheet for found in planners if found.sheet.file not in filled):
        message = "it has no codes, and colours are not read; write a code such as AL, or skip it"
        yield about_sheet(sheet, message, sheet.name)


def _is_planner(codes: Codes, entries: Sequence[Entry], matcher: NameMatcher) -> bool:
    """Whether a grid that is no roster is about absences, and is not some other table of days."""
    found = codes.found
    if not entries:
        rows = found.sheet.rows.values()
        has_absences = any(words.kind_named(text) in words.ABSENCES for row in rows for text in row)
        is_called_planner = words.mentions("planner", _title_of(found))
        return bool(found.extract.faults) and (has_absences or is_called_planner)
    kinds = {codes.of(text).kind for text in {entry.text for entry in entries}}
    if kinds & {*words.ABSENCES}:
        return True
    is_of_people = (
        any(map(matcher.knows, {entry.driver for entry in entries}))
        or words.mentions("planner", _title_of(found))
        or any(map(words.heads_people, found.layouts[0].headings))
    )
    return is_of_people and not found.is_week


def _take_planner(
    extract: Extract, codes: Codes, entries: list[Entry], matcher: NameMatcher
) -> list[Entry]:
    """Add one planner's requests, and return those of its entries that name somebody."""
    found, label = codes.found, f"requests ({codes.found.sheet.name})"
    extract.merge(found.extract)
    meanings = _planner_meanings(codes, entries)
    read = [(entry, meanings[entry.text]) for entry in entries if entry.driver]
    extract.faults += ask_about_long_columns(found, codes.options, label)
    report_cells(found, read, extract)
    if found.is_week:
        message = "its days have no dates; give the first column's date as its days"
        first = entries[0]
        extract.faults.append(about_days(found.sheet, first.place, message, label, str(first.date)))
    filled = [(entry, meaning) for entry, meaning in read if meaning.kind != BLANK]
    if matcher.drivers:
        strangers = ask_about_strangers((entry for entry, _ in filled), matcher, label)
        extract.faults += strangers
        unknown = {question.subject for question in strangers}
        filled = [(entry, meaning) for entry, meaning in filled if entry.driver not in unknown]
    unclear = [
        entry
        for entry, meaning in filled
        if meaning.kind in (WORK, UNKNOWN) and meaning.name not in codes.duties
    ]
    halves = {
        text
        for text in {entry.text for entry in unclear}
        if words.is_part_day(f"{text} {found.legend.get(text.casefold(), '')}")
    }

    for message, is_half in ((_PART_DAY, True), (_UNKNOWN_CODE, False)):
        asked = [entry for entry in unclear if (entry.text in halves) == is_half]
        extract.faults += codes.ask(asked, message, label, with_times=False)
    add_requests(extract, [pair for pair in filled if pair[1].kind in (OFF, *words.ABSENCES)])
    for entry, meaning in filled:
        if meaning.kind == WORK and meaning.name in codes.duties:
            pin = Request(entry.driver, entry.date, "pin", duty=meaning.name)
            extract.add("requests", write_row(schema.REQUESTS, pin), label, entry.place.rows[0])
    extract.notes.append(f"{found.sheet.name}: its codes were read as requests.")
    return [entry for entry, _ in read]


def _planner_meanings(codes: Codes, entries: Sequence[Entry]) -> dict[str, Meaning]:
    """What each text means in a planner, where an ordinary day at work asks for nothing.

    A cross on a working day may be leave, unless the planner has another code for that.
    """
    meanings = {text: codes.of(text) for text in {entry.text for entry in entries}}
    has_leave = any(meaning.kind == "leave" for meaning in meanings.values())
    on_working_days = {entry.text for entry in entries if entry.date.weekday() < 5}
    for text, meaning in meanings.items():
        described = codes.found.legend.get(text.casefold())
        is_any_duty = (
            meaning.is_answered and meaning.kind == WORK and meaning.name not in codes.duties
        )
        if is_any_duty or (meaning.kind == UNKNOWN and words.is_one("present", described or text)):
            meanings[text] = Meaning(BLANK)
        elif is_tick(text) and meaning.kind == OFF and text in on_working_days:
            is_clear = has_leave or described or meaning.is_answered
            meanings[text] = meaning if is_clear else Meaning(UNKNOWN)
    return meanings


def add_requests(extract: Extract, absences: Iterable[tuple[Entry, Meaning]]) -> None:
    """Add absences to the table of requests, one row for each spell."""
    for entry, request in as_requests(absences):
        label = f"requests ({entry.sheet.name})"
        extract.add("requests", write_row(schema.REQUESTS, request), label, entry.place.rows[0])


def add_drivers(extract: Extract, entries: Iterable[Entry]) -> None:
    """Add everybody whom these entries name to the table of drivers."""
    for entry in {entry.driver: entry for entry in entries if entry.driver}.values():
        label = f"drivers ({entry.sheet.name})"
        extract.add("drivers", {"driver": entry.driver}, label, entry.place.rows[0])
