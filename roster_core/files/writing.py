"""Writing plans as CSV files, a zip or a workbook."""

import csv
import io
import os
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from roster_core.domain.errors import InputError
from roster_core.domain.plan import Plan
from roster_core.files import cells, schema
from roster_core.files.schema import PLAN_TABLES
from roster_core.files.tables import Tables, tables_of
from roster_core.files.text import FORMULA_STARTS, guard

Grid = list[list[Any]]


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Text is guarded against formulas. Excel needs a byte-order mark to read accents."""
    stream = io.StringIO()
    guarded = ([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(stream).writerows(guarded)
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            # A fixed date, so that equal content gives equal bytes.
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def new_workbook(stream: io.BytesIO) -> Any:
    """A workbook in which text never becomes a formula, a link or a number."""
    import xlsxwriter

    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    book = xlsxwriter.Workbook(stream, options)
    add_worksheet = book.add_worksheet

    def add_text_worksheet(name: str) -> Any:
        sheet = add_worksheet(name)
        # `write` would still take {=…} for an array formula.
        sheet.add_write_handler(
            str, lambda own, *args: own.write_string(*args) if args[2] else None
        )
        return sheet

    book.add_worksheet = add_text_worksheet
    return book


def _grids(tables: Tables, every_column: bool) -> dict[str, Grid]:
    grids: dict[str, Grid] = {}
    for name, table in PLAN_TABLES.items():
        rows = [row for row in tables.get(name, ()) if any(row.values())]
        columns = [
            column
            for column in table.columns
            if every_column or column.required or any(row.get(column.name) for row in rows)
        ]
        if rows or every_column:
            body = [[_typed(row.get(c.name, ""), c.kind) for c in columns] for row in rows]
            grids[name] = [[column.name for column in columns], *body]
    return grids


def _typed(text: str, kind: schema.Kind) -> str | int:
    whole = (
        kind is schema.DURATION
        and cells.BARE_NUMBER.fullmatch(text)
        and text.lstrip("-").isdecimal()
    )
    return int(text) if whole else text


def plan_csvs(tables: Tables, every_column: bool = False) -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(grid) for name, grid in _grids(tables, every_column).items()}


def plan_workbook(tables: Tables, every_column: bool = False) -> bytes:
    stream = io.BytesIO()
    with new_workbook(stream) as book:
        bold = book.add_format({"bold": True})
        as_text = book.add_format({"num_format": "@"})
        for name, (names, *rows) in _grids(tables, every_column).items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for index, column in enumerate(map(PLAN_TABLES[name].column, names)):
                # So that Excel leaves a name typed as 007 or 1/4 alone.
                literal = column.kind not in (schema.DURATION, schema.CLOCK, schema.DATE)
                sheet.set_column(
                    index, index, 22 if name == "settings" else 15, as_text if literal else None
                )
            sheet.write_row(0, 0, names, bold)
            for number, row in enumerate(rows, 1):
                plain = [
                    c if not isinstance(c, str) or c.startswith(FORMULA_STARTS) else guard(c)
                    for c in row
                ]
                sheet.write_row(number, 0, plain)
    return stream.getvalue()


def write_files(folder: str | os.PathLike[str], files: Mapping[str, bytes]) -> None:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            (Path(folder) / name).write_bytes(data)
    except OSError as error:
        raise InputError(f"cannot write to {error.filename or folder}: {error.strerror}") from None


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write a workbook (`.xlsx`), a zip of CSV files (`.zip`), or else a folder of them."""
    target, tables = Path(path), tables_of(plan)
    if target.suffix.lower() == ".xlsx":
        write_files(target.parent, {target.name: plan_workbook(tables)})
    elif target.suffix.lower() == ".zip":
        write_files(target.parent, {target.name: zip_bytes(plan_csvs(tables))})
    else:
        # An emptied table must not live on in its old file.
        emptied = {n: f for n, f in plan_csvs({}, True).items() if (target / n).exists()}
        write_files(target, emptied | plan_csvs(tables))
