"""Finding the roster among a file's sheets."""

from collections.abc import Sequence
from dataclasses import replace

from roster_core.domain.formatting import listing
from roster_core.domain.plan.driver_names import plain_name
from roster_core.domain.plan.plan import Plan
from roster_core.files import schema
from roster_core.files.reading.account.questions import Answer, Question, about_sheet
from roster_core.files.reading.columns.column import KnownNames
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.codes import WORK, Codes
from roster_core.files.reading.grids.dates.bands import find_bands
from roster_core.files.reading.grids.entries import Context, Entry, SheetEntries
from roster_core.files.reading.grids.shapes import read_entries, read_keys
from roster_core.files.reading.layout.find_layout import Layout, lay_out
from roster_core.files.reading.options import SKIP, ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.single_table import likeliest_sheets, table_rows


def find_roster(
    plan: Plan,
    sheets: Sequence[Sheet],
    options: ReadOptions,
    extract: Extract,
    layouts: list[Layout],
) -> list[SheetEntries]:
    """Return the sheets that hold the roster, and append every sheet's layouts to `layouts`.

    All the sheets that give somebody a duty are parts of one roster.
    """
    known = KnownNames(
        (),
        {entry.driver for entry in plan.drivers},
        {row.duty for row in plan.duties},
        {entry.id: plain_name(entry) for entry in plan.drivers if entry.id},
    )
    context = Context(options, known, plan.settings.start)
    likeliest = likeliest_sheets(sheets, schema.ROSTER, options)
    candidates = [_read_sheet(plan, sheet, context) for sheet in likeliest]
    with_entries = {found.sheet.name for found in candidates if found.entries}
    for found in (found for found in candidates if found.is_grid):
        read_keys(found, [sheet for sheet in sheets if sheet.name not in with_entries])
    chosen = [found for found in candidates if _has_duties(found, context)] or [
        max(candidates, key=lambda found: (found.is_grid, _columns_read(found.layouts[0])))
    ]
    # Another grid of the same shape may be a week whose dates or codes are still in question.
    if chosen[0].is_grid:
        names = {found.sheet.name for found in chosen}
        chosen = [
            found for found in candidates if found.sheet.name in names or _is_like(found, chosen[0])
        ]
    by_sheet = {found.sheet.name: found for found in chosen}
    for sheet in sheets:
        read = by_sheet.get(sheet.name)
        layouts += read.layouts[:1] if read else [Layout(sheet, None, (0,), [], [])]
    if others := [sheet.name for sheet in sheets if sheet.name not in by_sheet and sheet.rows]:
        extract.notes.append(f"Read {listing(by_sheet)}, and skipped {listing(others)}.")
    for found in chosen:
        extract.merge(found.extract)
    extract.faults += ask_about_versions(chosen)
    return chosen


def _columns_read(layout: Layout) -> int:
    return sum(target != SKIP for target in layout.targets)


def _has_duties(found: SheetEntries, context: Context) -> bool:
    codes = Codes(found, context.options, context.known.duties)
    meanings = map(codes.of, {entry.text for entry in found.entries})
    return any(
        meaning.kind == WORK and (found.is_grid or meaning.name in context.known.duties)
        for meaning in meanings
    )


def _is_like(found: SheetEntries, roster: SheetEntries) -> bool:
    """Whether a sheet is a grid for other dates than the roster's, or for unclear ones."""
    if not found.is_grid or found.is_week:
        return False
    if not found.entries:
        return bool(found.extract.faults)
    dates, people = {entry.date for entry in roster.entries}, {e.driver for e in roster.entries}
    is_later = dates.isdisjoint(entry.date for entry in found.entries)
    return is_later and not people.isdisjoint(entry.driver for entry in found.entries)


def ask_about_versions(parts: Sequence[SheetEntries]) -> list[Question]:
    """Ask which sheet holds, if two say different things about one driver's day.

    A day on which a sheet is wholly empty, such as one of the next month, says nothing.
    """
    first_seen: dict[object, Entry] = {}
    for found in parts if len(parts) > 1 else ():
        filled = {entry.date for entry in found.entries if entry.text}
        for entry in (entry for entry in found.entries if entry.driver and entry.date in filled):
            other = first_seen.setdefault((entry.driver, entry.date), entry)
            if other.sheet.name != entry.sheet.name and other.text != entry.text:
                names = [other.sheet.name, entry.sheet.name]
                message = f"{listing(names)} hold different rosters for the same dates; choose one"
                answers = tuple(Answer(f"Skip {name}", "tables", name, SKIP) for name in names)
                return [replace(about_sheet(found.sheet, message, "roster"), answers=answers)]
    return []


def _read_sheet(plan: Plan, sheet: Sheet, context: Context) -> SheetEntries:
    """Read one sheet as a table of driver, date and duty, or else in one of the other shapes."""
    options, known = context.options, context.known
    layout = lay_out(sheet, [schema.ROSTER], options, known)
    by_target = {source.target: source for source in layout.sources}
    is_table = {"date", "duty"} <= by_target.keys() and by_target.keys() & {"driver", "last_name"}
    has_times = {"start", "end"} <= set(map(words.role_of, layout.headings))
    if (
        not is_table
        or (has_times and not by_target["duty"].holds_names(known.duties, 0.1))
        or (len(layout.targets) > 6 and find_bands(sheet, context))
    ) and (found := read_entries(sheet, context, plan.drivers)).layouts:
        return found
    found = SheetEntries(sheet, layouts=[layout])
    for number, row in table_rows(layout, options, found.extract, optional="duty"):
        if "scenario" not in row:
            # A feed's run has its service in its name where two services share a number.
            qualified = f"{row['duty']} ({row.get('service')})"
            duty = qualified if qualified in known.duties else row["duty"]
            column = layout.targets.index("duty")
            found.entries.append(Entry(sheet, number, column, row["driver"], row["date"], duty))
    return found
