"""Reading a plan from uploaded files. The pages and the command line both use this reader."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta

from roster_core.domain.errors import Fault, InputError
from roster_core.domain.formatting import date_span
from roster_core.domain.plan.checks.settings import MOST_WEEKS
from roster_core.domain.plan.plan import Plan
from roster_core.domain.plan.settings import Settings, next_month
from roster_core.files import cells, schema
from roster_core.files.reading.account.answers import unused_answers
from roster_core.files.reading.account.questions import (
    Question,
    questions_in,
)
from roster_core.files.reading.account.settle import Account, settle
from roster_core.files.reading.account.signs import Signs
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.formats import tods
from roster_core.files.reading.formats.files import Source, read_sheets
from roster_core.files.reading.formats.sheets import Intake, Sheet
from roster_core.files.reading.grids.entries import SheetEntries
from roster_core.files.reading.grids.fit_roster import RosterFile
from roster_core.files.reading.grids.planners import read_grids, take_planners
from roster_core.files.reading.grids.roster_alone import fitted_to, take_roster_alone
from roster_core.files.reading.grids.set_apart import set_apart
from roster_core.files.reading.layout.find_blocks import blocks_of
from roster_core.files.reading.layout.find_layout import (
    Layout,
)
from roster_core.files.reading.layout.find_tables import lay_out_blocks
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.reading.rows.match_drivers import match_drivers
from roster_core.files.reading.rows.settle_dates import settle_dates, settle_years
from roster_core.files.reading.rows.take_rows import take_table
from roster_core.files.schema import PLAN_TABLES
from roster_core.files.settings_table import read_setting, setting_name, settings_from
from roster_core.files.tables import Tables, plan_from, settings_rows

_TABLES = list(PLAN_TABLES.values())
# Any of these settings shows that the upload chooses its own period.
_CALENDAR_SETTINGS = {"start", "until", *Settings(until=date.max).ignored_settings}


@dataclass(frozen=True)
class Reading:
    """The outcome of reading an upload: a plan, or else the faults that prevent one.

    The other fields let a page show how the files were read, and ask about them:

        notes        what was skipped, renamed or assumed
        tables       the rows that were found, as text
        layouts      how each sheet and its columns were understood
        account      every sheet, with what became of each of its cells
        correctable  the tables, if every fault lies in a cell that the editors can correct
        event_types  the event types of a TODS feed, from which to choose the unpaid ones
        job_types    the job types of a TODS feed, from which to choose the drivers'
        roster       the manager's own roster, if the plan was made from it
    """

    plan: Plan | None
    faults: tuple[Fault, ...]
    notes: tuple[str, ...] = ()
    tables: Tables = field(default_factory=dict)
    layouts: tuple[Layout, ...] = ()
    event_types: tuple[str, ...] = ()
    correctable: Tables | None = None
    job_types: tuple[str, ...] = ()
    account: Account = field(default_factory=Account)
    roster: RosterFile | None = None

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.account.questions

    def plan_or_error(self) -> Plan:
        if self.plan is None:
            raise InputError(self.faults)
        return self.plan


def read_plan(*sources: Source, options: ReadOptions | None = None) -> Plan:
    """Read a plan from one or more folders, zips, workbooks or CSV files. Raises InputError."""
    return read_upload(sources, options or ReadOptions()).plan_or_error()


def read_upload(
    sources: Iterable[Source],
    options: ReadOptions,
    base: Tables | None = None,
    *,
    as_month: bool = False,
    shared_options: bool = False,
) -> Reading:
    """Read files into a plan. Faults are returned in the `Reading`, and not raised.

    `base` is the plan that is already open: the upload then replaces only the tables that it holds.
    With `as_month`, a plan that names no dates is given a month. An answer in `options` that fits
    no file is a fault, unless `shared_options` says that it may be meant for a roster.
    """
    intake, extract = Intake(), Extract()
    layouts, feed = list[Layout](), list[Sheet]()
    sheets, plan, faults = list[Sheet](), None, tuple[Fault, ...]()
    own_roster = list[SheetEntries]()
    try:
        sheets = read_sheets(sources, options.encoding, intake)
        feed = [sheet for sheet in sheets if tods.is_tods(sheet)]
        others = [sheet for sheet in sheets if not tods.is_tods(sheet)]
        apart = set_apart(others, options, bool(feed or base))
        blocks = [block for sheet in apart.tables for block in blocks_of(sheet, options)]
        layouts = lay_out_blocks(blocks, options, bool(feed or base or apart.rosters), extract)
        for layout in layouts:
            take_table(extract, layout, options)
        for sheet in feed:
            extract.ledger.use(sheet, sheet.rows, "part of a transit feed")
        _override_settings(extract, options.settings)
        settle_dates(extract, _TABLES, options.dates)
        _keep_tables_not_uploaded(base or {}, extract, bool(feed))
        if apart.rosters:
            given = _valid_settings(extract.tables)
            start = settings_from(given).start
            parts = read_grids(extract, apart.rosters, apart.keys + apart.tables, options, start)
            parts = [found for found in parts if found.layouts]
            layouts += [found.layouts[0] for found in parts]
            own_roster = take_roster_alone(extract, parts, options, given)
        given_settings = {
            setting_name(row.get("setting", "")) for row in extract.tables["settings"]
        }
        if not (_CALENDAR_SETTINGS & given_settings or apart.rosters):
            _add_default_period(extract, tods.usual_month(feed) if feed else next_month(), as_month)
        if feed:
            tods.take_tods(extract, feed, options, _valid_settings(extract.tables))
        settings = settings_from(_valid_settings(extract.tables))
        settle_years(extract, [schema.REQUESTS, schema.HOLIDAYS], settings.start)
        match_drivers(extract)
        grids = read_grids(extract, apart.grids, apart.keys + apart.tables, options, settings.start)
        layouts += take_planners(extract, grids, options)
        if not shared_options:
            extract.faults += unused_answers(layouts, options)
        if not extract.tables["duties"]:
            raise InputError(_faults_without_duties(extract))
        plan = plan_from(extract.tables, extract.places, extract.faults)
    except InputError as error:
        faults = error.faults
    signs = Signs.of_plan(plan) if plan else _signs_of(extract.tables)
    account = settle("plan", sheets, layouts, extract, options, signs, faults)
    return Reading(
        None if account.faults else plan,
        account.faults,
        (*intake.notes, *extract.notes),
        dict(extract.tables),
        tuple(layouts),
        tods.values_of(feed, "event_type"),
        _tables_to_correct(extract, account.faults),
        tods.values_of(feed, "job_type"),
        account,
        fitted_to(plan, own_roster) if plan and not account.faults else None,
    )


def _signs_of(tables: Tables) -> Signs:
    """The names and dates in the tables of a plan that could not be built."""
    drivers = [row.get("driver", "") for row in tables["drivers"]]
    settings = settings_from(_valid_settings(tables))
    weeks = min(max(settings.weeks * settings.repeats, 1), MOST_WEEKS)
    last = settings.until or min(settings.start, date(9000, 1, 1)) + timedelta(weeks=weeks)
    return Signs(drivers, [row.get("duty", "") for row in tables["duties"]], (settings.start, last))


def _add_default_period(extract: Extract, month: tuple[date, date], as_month: bool) -> None:
    """Add the settings `start` and `until` to an upload that names no period.

    If every duty has a date, the period runs from the first of them to the last. Otherwise it is
    `month` if `as_month` is set, and is left unset if not.
    """
    dates = [
        try_parse(cells.calendar_date, row.get("date", "")) for row in extract.tables["duties"]
    ]
    if dates and all(dates):
        month = min(filter(None, dates)), max(filter(None, dates))
    elif not as_month:
        return
    for name, day in zip(("start", "until"), month, strict=True):
        extract.add("settings", {"setting": name, "value": str(day)}, "settings", 1)
    extract.notes.append(
        f"It names no period, so it plans {date_span(*month)}. Settings change that."
    )


def _tables_to_correct(extract: Extract, faults: Sequence[Fault]) -> Tables | None:
    """The tables of a faulty upload if the editors can correct every fault, else None.

    The table editors can hold any wrong cell. The settings form can hold only valid settings.
    """
    in_cells = all(fault.row and not fault.table.startswith("settings") for fault in faults)
    if (
        extract.faults
        or questions_in(faults)
        or not (faults and in_cells and extract.tables["duties"])
    ):
        return None
    return {
        **extract.tables,
        "settings": settings_rows(settings_from(_valid_settings(extract.tables))),
    }


def _override_settings(extract: Extract, settings: Mapping[str, str]) -> None:
    """Replace rows of the settings table with the settings that were given in the options."""
    names = set(map(setting_name, settings))
    for row in extract.tables["settings"]:
        if setting_name(row.get("setting", "")) in names:
            row.clear()
    for number, (name, value) in enumerate(settings.items(), 1):
        extract.add("settings", {"setting": name, "value": value}, "settings given apart", number)


def _keep_tables_not_uploaded(base: Tables, extract: Extract, has_feed: bool) -> None:
    """Add the open plan's tables, `base`, wherever the upload has no such table."""
    duties = {row.get("duty") for row in extract.tables["duties"]}
    planned_only = not any("scenario" in row for row in extract.tables["duties"])
    for name, rows in base.items():
        replaced = bool(extract.tables[name]) or (name == "duties" and has_feed)
        for number, row in enumerate(rows, 1):
            # If only planned times were uploaded, the remaining duties keep their scenario rows.
            keeps_scenario_row = (
                name == "duties"
                and planned_only
                and "scenario" in row
                and row.get("duty") in duties
            )
            if keeps_scenario_row or not replaced:
                extract.add(name, row, f"your plan's {name}", number)


def _faults_without_duties(extract: Extract) -> list[Fault]:
    """The faults of an upload with no duties: the cause, and any faults in its other tables."""
    faults = extract.faults or [Fault("no duties were found in the upload", "duties")]
    try:
        plan_from({**extract.tables, "requests": []}, extract.places)
    except InputError as error:
        faults = faults + [fault for fault in error.faults if fault.table != "duties"]
    return faults


def _valid_settings(tables: Tables) -> dict[str, object]:
    """Parse the settings that are valid. Faulty ones are reported when the plan is built."""
    values = {}
    for row in tables.get("settings", ()):
        name = setting_name(row.get("setting", ""))
        with suppress(ValueError):
            values[name] = read_setting(name, row.get("value", ""))
    return values
