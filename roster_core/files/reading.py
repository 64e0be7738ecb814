"""The one reader of plans, for the pages and the command line."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.plan import Plan
from roster_core.files import schema, tods
from roster_core.files.extraction import Extract
from roster_core.files.layout import SCENARIO, SKIP, Layout, ReadOptions, answer_for, lay_out
from roster_core.files.schema import PLAN_TABLES
from roster_core.files.settings_table import read_setting, setting_name, settings_from
from roster_core.files.sheets import Intake, Sheet
from roster_core.files.sources import Source, read_sheets
from roster_core.files.tables import Tables, plan_from, settings_rows

_TABLES = list(PLAN_TABLES.values())


@dataclass(frozen=True)
class Reading:
    """How an upload was understood. It has either a plan or faults.

    `mendable` holds the tables of a faulty upload if their cells are all that is wrong with it.
    """

    plan: Plan | None
    faults: tuple[Fault, ...]
    notes: tuple[str, ...] = ()
    tables: Tables = field(default_factory=dict)
    layouts: tuple[Layout, ...] = ()
    event_types: tuple[str, ...] = ()
    mendable: Tables | None = None

    def plan_or_error(self) -> Plan:
        if self.plan is None:
            raise InputError(self.faults)
        return self.plan


def read_plan(*sources: Source, options: ReadOptions | None = None) -> Plan:
    """A plan from a folder, zip, workbook or CSV file, or several. Raises InputError."""
    return read_upload(sources, options or ReadOptions()).plan_or_error()


def read_upload(
    sources: Iterable[Source], options: ReadOptions, base: Tables | None = None
) -> Reading:
    """With `base`, the upload replaces only the tables that it holds."""
    intake, extract = Intake(), Extract()
    layouts, feed = list[Layout](), list[Sheet]()
    plan, mendable, faults = None, None, tuple[Fault, ...]()
    try:
        sheets = read_sheets(sources, options.encoding, intake)
        feed = [sheet for sheet in sheets if tods.is_tods(sheet)]
        layouts = _layouts(
            [sheet for sheet in sheets if not tods.is_tods(sheet)], options, bool(feed or base)
        )
        extract.faults += _unused_answers(layouts, options)
        for layout in layouts:
            extract.take(layout, options)
        _override_settings(extract, options.settings)
        extract.settle_dates(_TABLES, options.dates)
        _keep_from(base or {}, extract, bool(feed))
        if feed:
            tods.take_tods(extract, feed, options.unpaid, _settings(extract.tables))
        if not extract.tables["duties"]:
            raise InputError(_without_duties(extract))
        plan = plan_from(extract.tables, extract.places, extract.faults)
    except InputError as error:
        faults = error.faults
        mendable = _mendable(extract, faults)
    notes = (*intake.notes, *extract.notes)
    types = tuple(tods.event_types(feed))
    return Reading(plan, faults, notes, dict(extract.tables), tuple(layouts), types, mendable)


def _mendable(extract: Extract, faults: Sequence[Fault]) -> Tables | None:
    """The editors can hold any cell, but the settings' form only known settings."""
    in_cells = all(fault.row and not fault.table.startswith("settings") for fault in faults)
    if extract.faults or not (in_cells and extract.tables["duties"]):
        return None
    return {**extract.tables, "settings": settings_rows(settings_from(_settings(extract.tables)))}


def _override_settings(extract: Extract, settings: Mapping[str, str]) -> None:
    names = set(map(setting_name, settings))
    for row in extract.tables["settings"]:
        if setting_name(row.get("setting", "")) in names:
            row.clear()
    for number, (name, value) in enumerate(settings.items(), 1):
        extract.add("settings", {"setting": name, "value": value}, "settings given apart", number)


def _keep_from(base: Tables, extract: Extract, has_feed: bool) -> None:
    duties = {row.get("duty") for row in extract.tables["duties"]}
    planned_only = not any("scenario" in row for row in extract.tables["duties"])
    for name, rows in base.items():
        replaced = bool(extract.tables[name]) or (name == "duties" and has_feed)
        for number, row in enumerate(rows, 1):
            # New planned times keep the scenarios of the duties that are still there.
            scenario = (
                name == "duties"
                and planned_only
                and "scenario" in row
                and row.get("duty") in duties
            )
            if scenario or not replaced:
                extract.add(name, row, f"your plan's {name}", number)


def _without_duties(extract: Extract) -> list[Fault]:
    """Why there are no duties, and whatever else is wrong that does not follow from that."""
    faults = extract.faults or [Fault("no duties were found in the upload", "duties")]
    try:
        plan_from({**extract.tables, "requests": []}, extract.places)
    except InputError as error:
        faults = faults + [fault for fault in error.faults if fault.table != "duties"]
    return faults


def _layouts(sheets: Sequence[Sheet], options: ReadOptions, has_duties: bool) -> list[Layout]:
    layouts = [lay_out(sheet, _TABLES, options) for sheet in sheets]
    listed = Extract()
    for layout in layouts:
        if layout.table is schema.SCENARIOS:
            listed.take(layout, options)
    names = [row.get("scenario", "") for row in listed.tables["scenarios"]]
    # With no duties recognised, the likeliest sheet is read as such, to name what it lacks.
    if not has_duties and not any(layout.table is schema.DUTIES for layout in layouts):
        rest = [each for each in layouts if each.table is None or len(layouts) == 1]
        forced = max(rest, key=lambda each: len(each.sheet.rows), default=None)
    else:
        forced = None
    return [
        lay_out(each.sheet, [schema.DUTIES], options, names)
        if each.table is schema.DUTIES or each is forced
        else each
        for each in layouts
    ]


def _unused_answers(layouts: Sequence[Layout], options: ReadOptions) -> list[Fault]:
    """A mistyped option must not be passed over in silence."""
    faults = []
    headings = [heading for layout in layouts for heading in layout.headings]
    known = {SKIP, *(name for table in _TABLES for name in table.names)}
    for heading, target in options.columns.items():
        if answer_for({heading: target}, headings) is None:
            faults.append(Fault(f"no file of the plan has the heading '{heading}'"))
        if target not in known and not (target.startswith(SCENARIO) and target != SCENARIO):
            faults.append(Fault(f"'{target}' is not a column's name, scenario:NAME or skip"))
    names = [
        name for each in layouts for name in (each.sheet.name, each.sheet.file, *each.sheet.titles)
    ]
    for name in (*options.tables, *options.days):
        if answer_for({name: ""}, names) is None:
            faults.append(Fault(f"there is no file or sheet '{name}'"))
    return faults


def _settings(tables: Tables) -> dict[str, object]:
    values = {}
    for row in tables.get("settings", ()):
        name = setting_name(row.get("setting", ""))
        with suppress(ValueError):
            values[name] = read_setting(name, row.get("value", ""))
    return values
