"""Opening files, folders and zips, and choosing the reader for each file by its content."""

import io
import os
import re
import warnings
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from roster_core.domain.formatting import listing
from roster_core.files.reading.formats.excel import read_xls, read_xlsx
from roster_core.files.reading.formats.ods import read_ods
from roster_core.files.reading.formats.sheets import (
    MEGABYTE,
    MOST_FILE_BYTES,
    MOST_FILES,
    Intake,
    Sheet,
    refusal,
)
from roster_core.files.reading.formats.text import has_slavic_headings, read_delimited, read_pasted
from roster_core.files.text import clean, fold, unique

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
# The parts of a transit feed that say nothing of runs or of their dates. They can be very large.
_TIMETABLE = re.compile(
    "(stops|stop_times|stop_areas|trips|routes|route_networks|networks|shapes|frequencies|"
    "transfers|pathways|levels|feed_info|translations|attributions|areas|timeframes|fare_\\w+|"
    "vehicles|vehicle_assignments|booking_rules|location_\\w+|rider_categories)(_supplement)?\\.txt"
)
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


class File(NamedTuple):
    name: str
    data: bytes


class Pasted(File):
    """Cells that were copied from a spreadsheet, as UTF-8 text. Only tabs separate them.

    In a name such as `Pasted 1: Leave`, the title after the colon counts as a tab's name does.
    """


# A list of files is read as one source, as the files of a folder are.
Source = str | os.PathLike[str] | File | list[File]
_Single = str | os.PathLike[str] | File


def read_sheets(sources: Iterable[Source], encoding: str | None, intake: Intake) -> list[Sheet]:
    """Open every source and return all their sheets. Raises InputError for an unreadable file."""
    singles: list[_Single] = []
    for source in sources:
        singles += source if isinstance(source, list) else [source]
    names = [_name_of(given) for given in singles]
    if _is_feed(names):
        unread = [Path(name).name for name in names if _is_timetable(name)]
        if unread:
            intake.notes.append(f"Skipped the feed's {listing(unread, 30)}.")
        singles = [given for given in singles if not _is_timetable(_name_of(given))]
    found = [(given, file) for given in singles for file in _files(given, intake)]
    files = [file for _, file in found]
    slavic = any(has_slavic_headings(file.data) for file in files)
    sheets = []
    for name, file in zip(_distinct_names(found), files, strict=True):
        data = file.data
        if isinstance(file, Pasted):
            sheets.append(read_pasted(name, data, intake))
        elif data.startswith((b"PK\x03\x04", _OLD_WORKBOOK)):
            if data.startswith(b"PK") and not _is_workbook(name, _archive(name, data), intake):
                raise refusal(name, "a zip inside a zip or folder cannot be read")
            sheets += _read_workbook(name, data, intake)
        else:
            sheets.append(read_delimited(name, data, encoding, intake, slavic))
    return sheets


def _name_of(source: _Single) -> str:
    return source.name if isinstance(source, File) else os.fspath(source)


def _distinct_names(found: Sequence[tuple[_Single, File]]) -> list[str]:
    """A name for each file by which an answer can mean it alone.

    Namesakes get the folder or zip that they came from in front, or failing that a number.
    """
    counts, taken = Counter(fold(file.name) for _, file in found), set[str]()

    def folder(source: _Single, file: File) -> str:
        path = Path(_name_of(source))
        return clean(path.parent.name if path.name == file.name else path.name) or "file"

    return [
        f"{unique(folder(source, file), taken)}/{file.name}"
        if counts[fold(file.name)] > 1
        else file.name
        for source, file in found
    ]


def _read_workbook(name: str, data: bytes, intake: Intake) -> list[Sheet]:
    read = read_xls
    if data.startswith(b"PK"):
        read = read_ods if "mimetype" in _archive(name, data).namelist() else read_xlsx
    with warnings.catch_warnings(action="ignore"):
        return list(read(name, data, intake))


def _is_feed(names: Iterable[str]) -> bool:
    """Whether the file names include one that marks a GTFS or TODS transit feed."""
    signs = {"run_events.txt", "runcut.txt", "agency.txt", "calendar.txt", "calendar_dates.txt"}
    return any(PurePosixPath(name.lower()).name in signs for name in names)


def _is_timetable(name: str) -> bool:
    return bool(_TIMETABLE.fullmatch(PurePosixPath(name.lower()).name))


def _files(source: _Single, intake: Intake) -> Iterator[File]:
    """Yield the file that a source is, or the files in it if it is a folder or a zip."""
    if not isinstance(source, File):
        path = Path(source)
        try:
            if path.is_dir():
                inside = {entry.name: entry for entry in sorted(path.iterdir()) if entry.is_file()}
                for name in _wanted(path.name, list(inside), intake):
                    file = _load(inside[name])
                    intake.unpack(path.name, len(file.data))
                    yield file
                return
            source = _load(path)
        except OSError as error:
            raise refusal(
                str(error.filename or path), f"cannot be read: {error.strerror}"
            ) from None
    name = clean(source.name)
    _check_size(name, len(source.data))
    if source.data.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(source.data)):
        archive = _archive(name, source.data)
        if not _is_workbook(name, archive, Intake()):
            yield from _members(name, archive, intake)
            return
    yield source._replace(name=name)


def _load(path: Path) -> File:
    with path.open("rb") as stream:
        data = stream.read(MOST_FILE_BYTES + 1)
    _check_size(path.name, len(data))
    return File(clean(path.name), data)


def _check_size(name: str, size: int) -> None:
    if size > MOST_FILE_BYTES:
        raise refusal(name, f"it is larger than the limit of {MOST_FILE_BYTES // MEGABYTE} MB")


def _archive(name: str, data: bytes) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise refusal(name, "it is a damaged zip or workbook") from None


def _is_workbook(name: str, archive: zipfile.ZipFile, intake: Intake) -> bool:
    """Whether a zip archive is a workbook. If so, its unpacked size counts towards the limit."""
    names = archive.namelist()
    if "xl/workbook.bin" in names:
        raise refusal(name, "this kind of spreadsheet cannot be read; save it as .xlsx or CSV")
    if "[Content_Types].xml" not in names and "mimetype" not in names:
        return False
    # Python stops unpacking a member at its stated size, so the sizes can be trusted.
    intake.unpack(name, sum(member.file_size for member in archive.infolist()))
    return True


def _members(name: str, archive: zipfile.ZipFile, intake: Intake) -> Iterator[File]:
    """Yield the tables in a zip archive, checking their sizes before unpacking them."""
    members = {member.filename: member for member in archive.infolist() if not member.is_dir()}
    wanted = _wanted(name, list(members), intake)
    intake.unpack(name, sum(members[member].file_size for member in wanted))
    for member in wanted:
        _check_size(member, members[member].file_size)
        try:
            with archive.open(member) as stream:
                yield File(clean(member), stream.read(MOST_FILE_BYTES))
        except (
            zipfile.BadZipFile,
            zlib.error,
            LZMAError,
            RuntimeError,
            ValueError,
            OSError,
            EOFError,
        ):
            raise refusal(name, f"{member} in it is damaged or has a password") from None


def _wanted(container: str, names: list[str], intake: Intake) -> list[str]:
    """Choose the files to read in a folder or zip, and note the others.

    Hidden files, other types of file and a transit feed's timetable are left out.
    """
    paths = {name: PurePosixPath(name.lower()) for name in names}
    shown = [name for name, path in paths.items() if not path.name.startswith((".", "~$"))]
    wanted = [name for name in shown if paths[name].suffix in SUFFIXES]
    if _is_feed(wanted):
        wanted = [name for name in wanted if not _is_timetable(name)]
    if len(wanted) > MOST_FILES:
        raise refusal(container, f"it holds more than {MOST_FILES} tables")
    if not wanted:
        raise refusal(container, "it holds no CSV file or workbook")
    if skipped := [clean(name) for name in shown if name not in wanted]:
        intake.notes.append(f"Skipped in {container}: {listing(skipped, 30)}.")
    return wanted
