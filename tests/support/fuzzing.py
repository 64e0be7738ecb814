"""Damaged uploads of every format, and every reader's turn at them.

A seed fixes an upload, so `read_everywhere(damaged_upload(seed))` repeats a failure.
"""

import csv
import io
from contextlib import suppress
from functools import cache, partial
from random import Random
from typing import NamedTuple

from roster_core import InputError, Plan, ReadOptions, read_plan
from roster_core.files.examples import template
from roster_core.files.reading.actual_times import read_actual_upload
from roster_core.files.reading.formats.files import File, read_sheets
from roster_core.files.reading.formats.sheets import Intake
from roster_core.files.reading.history import read_history_upload
from roster_core.files.reading.plans import Reading, read_upload
from roster_core.files.reading.rosters import read_roster_upload
from roster_core.files.writing.formats import zip_bytes
from roster_core.files.writing.plans import plan_csvs
from tests.files.reading.formats.test_tods import FEED
from tests.support import shapes, spreadsheets
from tests.support.mutations import AWKWARD_CELLS, mutate_bytes, mutate_member, mutate_rows

WORKBOOKS = {"xlsx": spreadsheets.xlsx, "xls": spreadsheets.xls, "ods": spreadsheets.ods}
FORMATS = ("csv", "txt", "zip", *WORKBOOKS)
ROUNDS_OF_ANSWERS = 3
_ENCODINGS = ("utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1250", "cp1252")
# Small synthetic files that fit the template's plan.
_SAMPLES = {
    "history": "date,duty,minutes\n2027-01-04,Early 1,455\n2027-01-05,Late 1,470\n",
    "actual": "driver,date,duty,start,end\nDriver 1,2027-01-04,Early 1,05:10,13:45\n"
    "Driver 2,2027-01-04,Late 1,14:30,23:10\n",
    "rota": "Line,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,Early 1,Early 1,R,R,Late 1,Weekend 1,R\n"
    "2,R,Express,Express,Early 2,R,R,Weekend 2\n",
    "leave": "Leave January 2027\nDriver,4,5,6,7,8,9,10\nDriver 1,AL,AL,,,sick,,\nDriver 2,,,AL\n",
    "roster": "Name,2027-01-04,2027-01-05,2027-01-06\nAnn Lee,06:00-14:00,OFF,14:00-22:00\n"
    "Bo Day,AL,06:00-14:00,06:00-14:00\n",
}


class Upload(NamedTuple):
    """`plan` is the one against which the files are read as a roster and as actual times."""

    format: str
    files: list[File]
    plan: Plan
    options: ReadOptions
    seed: int


@cache
def _template():
    """The template's plan, and the text of each of its files."""
    files = plan_csvs(template())
    return read_plan(*map(File._make, files.items())), {
        name: files[name].decode() for name in files
    }


def tables_in(sources):
    """The rows of each sheet in sound files, by a name that a workbook's tab may have."""
    return {
        sheet.titles[0][:31]: [sheet.rows.get(n + 1, []) for n in range(max(sheet.rows, default=0))]
        for sheet in read_sheets(sources, None, Intake())
    }


def _sound_upload(draw):
    """The tables of a random upload that can be read, and a plan that they fit."""
    (plan, whole), name = _template(), draw.choice(list(_SAMPLES))
    match draw.randrange(6):
        case 0:
            texts = {**whole, name: _SAMPLES[name]}
        case 1:
            texts = {"duties": shapes.saved_duties(draw, shapes.random_duties(draw))}
        case 2:
            plan, roster = shapes.random_roster(draw)
            texts = {"roster": shapes.saved_roster(draw, plan, roster)}
        case 3:
            texts = {**FEED, "agency.txt": "agency_name,agency_timezone\nBus,Europe/Dublin\n"}
        case _:
            texts = {name: _SAMPLES[name]}
    return tables_in(File(name, text.encode()) for name, text in texts.items()), plan


def _text(draw, rows):
    stream = io.StringIO()
    csv.writer(stream, delimiter=draw.choice(",,;\t|")).writerows(rows)
    return stream.getvalue().encode(draw.choice(_ENCODINGS), "replace")


def _saved(draw, tables, ending):
    if ending in WORKBOOKS:
        return [File(f"upload.{ending}", WORKBOOKS[ending](tables))]
    if ending == "zip":
        return [File("upload.zip", zip_bytes(dict(_saved(draw, tables, "txt"))))]
    return [File(f"{name}.{ending}", _text(draw, rows)) for name, rows in tables.items()]


def damaged_upload(seed, more_samples=()):
    """A sound upload, damaged at one or more levels. `more_samples` holds (tables, plan) pairs."""
    draw = Random(seed)
    is_given = more_samples and draw.random() < 0.5
    tables, plan = draw.choice(more_samples) if is_given else _sound_upload(draw)
    tables, ending = dict(tables), FORMATS[seed % len(FORMATS)]
    level = draw.choice(["rows", "rows", "rows", "member", "member", "bytes"])
    for _ in range(draw.randint(1, 5) if level == "rows" else draw.randint(0, 1)):
        name = draw.choice(list(tables))
        tables[name] = mutate_rows(draw, tables[name])
    files = _saved(draw, tables, ending)
    if level != "rows":
        index = draw.randrange(len(files))
        name, data = files[index]
        mutate = mutate_member if level == "member" and data.startswith(b"PK") else mutate_bytes
        for _ in range(draw.randint(1, 3)):
            data = mutate(draw, data)
        files[index] = File(name, data)
    options = ReadOptions(
        dates=draw.choice([None, None, "dmy", "mdy"]),
        durations=draw.choice([None, None, None, "hours", "minutes", "h.mm"]),
    )
    return Upload(ending, files, plan, options, seed)


def _read_and_answer(draw, read, options):
    """Read, answering questions at random for a few rounds. Returns whether it loaded."""
    for _ in range(ROUNDS_OF_ANSWERS):
        reading = read(options)
        loaded = reading.plan if isinstance(reading, Reading) else reading.loaded
        assert (loaded is None) == bool(reading.faults)
        for account in reading.account.sheets:
            assert all(verdict.reason for *_, verdict in account.cells())
        if not reading.questions:
            break
        for question in reading.questions:
            answer = draw.choice(question.answers)
            typed = draw.choice([answer.example, *AWKWARD_CELLS]) if answer.example else ""
            with suppress(InputError):
                options = answer.applied_to(options, typed)
    return loaded is not None


def read_everywhere(upload):
    """Give the upload to every reader, and return whether any of them could use it.

    Each must give its result or say what is wrong. Any exception is let through.
    """
    _, files, plan, options, seed = upload
    readers = (
        partial(read_upload, files, as_month=True),
        partial(read_roster_upload, plan, files[-1]),
        partial(read_history_upload, files[-1]),
        partial(read_actual_upload, plan, files[-1]),
    )
    outcomes = [_read_and_answer(Random(seed), read, options) for read in readers]
    return any(outcomes)
