"""Excel workbooks as sheets of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from roster_core.domain.errors import InputError
from roster_core.domain.words import clock
from roster_core.files.sheets import MOST_COLUMNS, MOST_ROWS, Intake, Sheet, refusal

_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


def read_workbook(file: str, data: bytes, intake: Intake) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):
            read = _xlsx if data.startswith(b"PK") else _xls
            return list(read(file, data, intake))
    except InputError:
        raise
    except Exception as error:  # The libraries raise all sorts for a damaged file.
        message = "it cannot be opened as a workbook; it may be damaged or have a password"
        raise refusal(file, message) from error


def _xlsx(file: str, data: bytes, intake: Intake) -> Iterator[Sheet]:
    import openpyxl
    from openpyxl.utils import range_boundaries

    archive = zipfile.ZipFile(io.BytesIO(data))
    book: Any = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    for tab in book.worksheets:
        if tab.sheet_state != "visible":
            intake.notes.append(f"{file}: the hidden sheet {tab.title} was skipped.")
            continue
        source = archive.read(tab._worksheet_path)
        if formula := _UNCALCULATED.search(source):
            place = f"{tab.title}!{formula[1].decode()}"
            raise refusal(file, f"the formula in {place} has no value; open and save the workbook")
        tab.reset_dimensions()
        texts = ([_text(cell.value, cell.number_format or "") for cell in row] for row in tab.rows)
        rows = intake.take(file, enumerate(texts, 1))
        merged = (range_boundaries(ref.decode()) for ref in _MERGED.findall(source))
        _fill_down(rows, merged)
        yield Sheet(file, rows, tab.title)


def _xls(file: str, data: bytes, intake: Intake) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            days = timedelta(days=cell.value)
            return _text(
                days if cell.value < 61 else xlrd.xldate_as_datetime(cell.value, book.datemode)
            )
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        return _text(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str)

    for tab in book.sheets():
        if tab.visibility:
            intake.notes.append(f"{file}: the hidden sheet {tab.name} was skipped.")
            continue
        rows = intake.take(file, enumerate(([*map(text, row)] for row in tab.get_rows()), 1))
        _fill_down(rows, ((c + 1, r + 1, c_end, r_end) for r, r_end, c, c_end in tab.merged_cells))
        yield Sheet(file, rows, tab.name)


def _fill_down(rows: dict[int, list[str]], merged: Iterable[Any]) -> None:
    """A cell merged over several rows holds for each of them."""
    allowance = MOST_ROWS
    for column, top, _, bottom in merged:
        if column <= min(MOST_COLUMNS, len(rows.get(top, ()))):
            below = range(top + 1, bottom + 1)[: max(0, allowance)]
            allowance -= len(below)
            for row in filter(None, map(rows.get, below)):
                row += [""] * (column - len(row))
                row[column - 1] = rows[top][column - 1]


def _text(value: object, number_format: str = "") -> str:
    """What the cell shows, in a spelling that leaves nothing to guess."""
    if isinstance(value, datetime) and value.year < 1905:
        # A time of 24:00 or later, in a cell that is not formatted as elapsed time.
        value = value - (datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31))
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return clock(round(value.total_seconds() / 60))
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in number_format:
            return f"{value * 100:.12g}%"
        width = len(number_format) if set(number_format) == {"0"} else 0
        return f"{value:.15g}".zfill(width)
    return "" if value is None else str(value)
