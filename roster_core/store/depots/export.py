"""A whole depot as one file, and loading that file on any server.

The file is JSON lines, compressed with gzip, whose checksum shows any damage. The first line has
the format's version, the depot's name and controls, and the drivers' links. Each further line is
an edition. The record is what the editions leave when they are applied in turn, so it is not
written a second time. Every released version of the format must stay readable.
"""

import gzip
import io
import json
import logging
import zlib
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from itertools import pairwise
from typing import Any, NamedTuple

import sqlalchemy as sql

from roster_core.depot.planning.views import totals_of
from roster_core.depot.record.archive import Dated, NoArchive, PeriodTotals
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.editions import Edition
from roster_core.depot.record.facts import Cell, Fact, PublishedPeriod, identity_of
from roster_core.domain.errors import InputError
from roster_core.domain.plan.rows import ActualTime
from roster_core.files.reading.formats.sheets import MEGABYTE
from roster_core.store import tables as plan_tables
from roster_core.store.connection import insert_if_absent
from roster_core.store.database import MOST_BYTES_EACH, MOST_BYTES_PER_OWNER, Store, clean_id
from roster_core.store.depots import tables
from roster_core.store.depots.archive import newest_edition
from roster_core.store.depots.changes import changes_from
from roster_core.store.depots.depots import checked_controls
from roster_core.store.depots.writing import append_edition, insert_depot, replace_totals
from roster_core.store.errors import StoreError
from roster_core.store.plans import check_room, clean_name

FORMAT = 1
FILE_SUFFIX = ".turnus"
_KIND = "turnus depot"
_NOT_A_DEPOT = "This is not a depot file that Turnus wrote. Nothing was loaded."
_DAMAGED = "This depot file is damaged, so nothing was loaded. Download it again."
# What reading content of the wrong shape may raise.
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, AssertionError)


class Loaded(NamedTuple):
    """`links_in_use` counts the drivers' links that were left out because this server has them."""

    depot: str
    links_in_use: int


def export_depot(store: Store, depot_id: str) -> bytes:
    """Members are left out. Drivers' links are in it, so the file must be kept as private."""
    buffer = io.BytesIO()
    with store.transaction(writes=False) as db, gzip.open(buffer, "wb", compresslevel=6) as file:
        editions = newest_edition(db, depot_id)
        depot = db.execute(tables.depots.select().filter_by(id=depot_id)).one()
        links = db.execute(tables.driver_links.select().filter_by(depot=depot_id))
        header = {
            "kind": _KIND,
            "format": FORMAT,
            "name": depot.name,
            "controls": depot.controls,
            "editions": editions,
            "links": {row.driver: row.id for row in links},
        }
        file.write(_line(header))
        query = tables.editions.select().filter_by(depot=depot_id).order_by("number")
        for row in db.execute(query):
            entry = {name: getattr(row, name) for name in ("made", "author", "reason", "undoes")}
            file.write(_line(entry | {"changes": json.loads(zlib.decompress(row.changes))}))
    return buffer.getvalue()


def _line(content: dict[str, Any]) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"


def import_depot(store: Store, owner: str, email: str, data: bytes) -> Loaded:
    """Saves the file as a new depot of the owner's, or raises StoreError and saves nothing."""
    file = _read(data)
    with store.transaction() as db:
        depot_id = insert_depot(db, owner, file.name, {owner: email}, file.controls)
        sizes = [append_edition(db, depot_id, edition) or 0 for edition in file.editions]
        check_room(db, store, owner, max(sizes), "depot")
        replace_totals(db, depot_id, file.totals)
        added = [_add_link(db, depot_id, driver, link) for driver, link in file.links.items()]
    return Loaded(depot_id, added.count(False))


def _add_link(db: sql.Connection, depot_id: str, driver: str, link: str) -> bool:
    """A link that this server knows keeps leading where it does, so that no file can divert it."""
    if db.execute(plan_tables.driver_links.select().filter_by(id=link)).first():
        return False
    row = {"depot": depot_id, "driver": driver, "id": link}
    return insert_if_absent(db, tables.driver_links, row)


@dataclass(frozen=True)
class _DepotFile:
    name: str
    controls: str
    links: dict[str, str]
    editions: list[Edition]
    totals: dict[PublishedPeriod, PeriodTotals]


def _read(data: bytes) -> _DepotFile:
    if not data.startswith(b"\x1f\x8b"):
        raise StoreError(_NOT_A_DEPOT)
    try:
        lines = _lines(data)
        header = _header(next(lines, b""))
        editions = [_edition(number, json.loads(line)) for number, line in enumerate(lines, 1)]
        if not editions or len(editions) != header["editions"]:
            raise ValueError("editions are missing")
        depot = _replayed(editions)
        links = {driver: _text(link) for driver, link in header["links"].items()}
        _check_references(depot, links)
        # This makes each period's plan and checks its roster, as opening the depot will.
        totals = {period: totals_of(depot, period) for period in depot.periods}
        name, controls = clean_name(_text(header["name"]), "depot"), _text(header["controls"])
        if not isinstance(json.loads(controls), dict):
            raise ValueError("the controls are no JSON object")
    except (*_MALFORMED, InputError, OSError, EOFError, zlib.error, RecursionError) as error:
        logging.getLogger(__name__).warning("A depot file was refused: %r", error)
        raise StoreError(_DAMAGED) from error
    return _DepotFile(name, checked_controls(controls), links, editions, totals)


def _lines(data: bytes) -> Iterator[bytes]:
    """Unpacks no more than the storage limits would let a depot hold."""
    unpacked = 0
    with gzip.open(io.BytesIO(data)) as file:
        while line := file.readline(MOST_BYTES_EACH + 1):
            unpacked += len(line)
            if len(line) > MOST_BYTES_EACH or unpacked > MOST_BYTES_PER_OWNER:
                raise StoreError(
                    "This depot file is too large, so nothing was loaded. Unpacked, it may hold "
                    f"{MOST_BYTES_PER_OWNER // MEGABYTE} MB, and one edition "
                    f"{MOST_BYTES_EACH // MEGABYTE} MB."
                )
            yield line


def _header(line: bytes) -> dict[str, Any]:
    try:
        header = json.loads(line)
    except ValueError:
        header = None
    if not isinstance(header, dict) or header.get("kind") != _KIND:
        raise StoreError(_NOT_A_DEPOT)
    if header["format"] > FORMAT:
        raise StoreError(
            f"This depot file was written in format {header['format']} by a newer Turnus, and this "
            f"one reads format {FORMAT}. Nothing was loaded; upgrade Turnus to load it."
        )
    return header


def _edition(number: int, entry: dict[str, Any]) -> Edition:
    if entry["undoes"] is not None and entry["undoes"] not in range(1, number):
        raise ValueError(f"edition {number} undoes no earlier one")
    made, changes = datetime.fromtimestamp(entry["made"], UTC), changes_from(entry["changes"])
    author, reason = _text(entry["author"]), _text(entry["reason"])
    return Edition(number, made, author, reason, changes, entry["undoes"])


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{value!r:.40} is no text")
    # Half of a surrogate pair is valid JSON, but no database can store it.
    return value.encode().decode()


def _replayed(editions: list[Edition]) -> Depot:
    """The record after all the editions. Each change must start from what the earlier ones left."""
    facts: dict[Hashable, Fact] = {}
    for edition in editions:
        if len({change.identity for change in edition.changes}) < len(edition.changes):
            raise ValueError(f"edition {edition.number} changes one fact twice")
        for change in edition.changes:
            if facts.pop(identity_of(change.before or change.fact), None) != change.before:
                raise ValueError(f"edition {edition.number} does not follow from the one before")
            if change.after is not None:
                facts[change.identity] = change.after
    cells = [fact for fact in facts.values() if isinstance(fact, Cell | ActualTime)]
    others = (fact for fact in facts.values() if not isinstance(fact, Cell | ActualTime))
    return Depot.of(others, len(editions), _CellsByDate(cells))


def _check_references(depot: Depot, links: dict[str, str]) -> None:
    for key in {
        *depot.people,
        *links,
        *(f.driver for f in depot.facts_between(date.min, date.max)),
    }:
        depot.person(key)
    if not all(clean_id(link) and 32 <= len(link) <= 64 for link in links.values()):
        raise ValueError("a driver's link is malformed")
    if any(earlier.last >= later.first for earlier, later in pairwise(depot.periods)):
        raise ValueError("two periods overlap")


class _CellsByDate(NoArchive):
    """An archive in memory, so that checking a period does not go through years of cells."""

    def __init__(self, cells: Iterable[Cell | ActualTime]) -> None:
        self._cells = defaultdict[date, list[Cell | ActualTime]](list)
        for cell in cells:
            self._cells[cell.date].append(cell)

    def facts_between(self, kind: type[Dated], first: date, last: date) -> Iterable[Dated]:
        days = (cells for day, cells in self._cells.items() if first <= day <= last)
        return [cell for cells in days for cell in cells if isinstance(cell, kind)]
