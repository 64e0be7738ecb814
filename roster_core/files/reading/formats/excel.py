"""Excel workbooks as sheets of text.

openpyxl and xlrd are used because they keep number formats and error cells, without which 007,
80%, a negative time and #N/A would all be misread.
"""

import io
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any

from roster_core.domain.formatting import DAY, clock
from roster_core.files.reading.formats.damage import (
    count_in,
    library_call,
    library_items,
    member_of,
    xml_events,
)
from roster_core.files.reading.formats.sheets import (
    EPOCH,
    FIRST_DATE,
    UNCALCULATED,
    Intake,
    Sheet,
    fill_down,
    refusal,
)

_EPOCHS = EPOCH, datetime(1904, 1, 1)
_LAST_DATE = (datetime.max - max(_EPOCHS)).days


@dataclass
class _Structure:
    """The parts of a worksheet that openpyxl's read-only mode leaves out.

    `formulas` maps each formula's cell to its stored value, `merged` lists the merged ranges, and
    `hidden` the numbers of hidden rows.
    """

    formulas: dict[str, str | None] = field(default_factory=dict)
    merged: list[str] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)


def _structure(file: str, source: bytes) -> _Structure:
    """Read the formulas, merged ranges and hidden rows from a worksheet's XML."""
    found = _Structure()
    if not any(sign in source for sign in (b"f>", b"<f ", b":f ", b"mergeCell", b"hidden")):
        return found
    for _, element in xml_events(file, source, "end"):
        tag = element.tag.rpartition("}")[2]
        if tag == "c" and element.find("{*}f") is not None:
            empty = "" if element.get("t") == "str" else None
            found.formulas[element.get("r", "")] = element.findtext("{*}v") or empty
        elif tag == "mergeCell":
            found.merged.append(element.get("ref", ""))
        elif tag == "row":
            number = count_in(file, element, "r", 0)
            if element.get("hidden") in ("1", "true"):
                found.hidden.append(number)
            element.clear()
    return found


def read_xlsx(file: str, data: bytes, intake: Intake) -> Iterator[Sheet]:
    """Yield the visible sheets of an .xlsx workbook. Formulas give their stored values."""
    import openpyxl
    from openpyxl.utils import range_boundaries

    if b"purl.oclc.org/ooxml" in member_of(file, data, "_rels/.rels"):
        raise refusal(file, "it is a Strict Open XML workbook; save it as an ordinary .xlsx")
    with library_call(file):
        book: Any = openpyxl.load_workbook(io.BytesIO(data), True, data_only=True, keep_links=False)
    # Dates stay numbers, since openpyxl would turn a negative time into a time of day.
    book._date_formats = book._timedelta_formats = set()
    tabs = [tab for tab in book.worksheets if tab.sheet_state == "visible"]
    hidden = (tab.title for tab in book.worksheets if tab not in tabs)
    intake.notes += [f"{file}: the hidden sheet {title} was skipped." for title in hidden]
    structures = [_structure(file, member_of(file, data, tab._worksheet_path)) for tab in tabs]
    stored = {value for structure in structures for value in structure.formulas.values()}
    # Programs that cannot calculate store zero everywhere, and ask Excel to do it on opening.
    placeholders = (
        stored <= {"0", "", None} and book.calculation and book.calculation.fullCalcOnLoad
    )
    for tab, structure in zip(tabs, structures, strict=True):
        uncalculated = {
            ref for ref, value in structure.formulas.items() if placeholders or value is None
        }
        tab.reset_dimensions()
        texts = (
            [_xlsx_text(file, cell, tab.title, uncalculated, book.epoch) for cell in row]
            for row in library_items(file, tab.rows)
        )
        sheet = Sheet(file, intake.take(file, enumerate(texts, 1)), tab.title)
        bounds: Iterator[Any] = library_items(file, map(range_boundaries, structure.merged))
        # A range of whole rows or columns lacks some of its bounds, and fills nothing.
        merged = (sides for sides in bounds if all(sides))
        fill_down(sheet.rows, ((column, top, bottom) for column, top, _, bottom in merged))
        intake.note_hidden(sheet, structure.hidden)
        yield sheet


def _xlsx_text(file: str, cell: Any, tab: str, uncalculated: set[str], epoch: datetime) -> str:
    """A cell as text. An error, or a formula with no stored value, also names the cell."""
    if uncalculated and getattr(cell, "coordinate", "") in uncalculated:
        return f"{UNCALCULATED} in {tab}!{cell.coordinate}"
    if cell.value is None:
        return ""
    if cell.data_type == "e":
        return f"{cell.value} in {tab}!{cell.coordinate}"
    with library_call(file):
        style = cell.number_format
    return _text(cell.value, style or "", epoch)


def read_xls(file: str, data: bytes, intake: Intake) -> Iterator[Sheet]:
    """Yield the visible sheets of a workbook in the old .xls format."""
    import xlrd

    with library_call(file):
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)

    def text(tab: Any, row: int, column: int) -> str:
        cell = tab.cell(row, column)
        if cell.value == "":
            return ""
        if cell.ctype == xlrd.XL_CELL_ERROR:
            place = f"{tab.name}!{xlrd.cellname(row, column)}"
            return f"{xlrd.error_text_from_code.get(cell.value, '#ERROR!')} in {place}"
        with library_call(file):
            style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        # xlrd knows the date formats that Excel names only by a number.
        unnamed = cell.ctype == xlrd.XL_CELL_DATE and not style
        return _text(cell.value, "d" if unnamed else style, _EPOCHS[bool(book.datemode)])

    for tab in book.sheets():
        if tab.visibility:
            intake.notes.append(f"{file}: the hidden sheet {tab.name} was skipped.")
            continue
        texts = ([text(tab, r, c) for c in range(tab.ncols)] for r in range(tab.nrows))
        sheet = Sheet(file, intake.take(file, enumerate(texts, 1)), tab.name)
        fill_down(sheet.rows, ((c + 1, top + 1, bottom) for top, bottom, c, _ in tab.merged_cells))
        intake.note_hidden(sheet, (n + 1 for n, row in tab.rowinfo_map.items() if row.hidden))
        yield sheet


@lru_cache(maxsize=256)
def _format_codes(style: str) -> str:
    """A number format without its literal text, colours and locale."""
    return re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^]]*\]|general', "", style.lower())


def _text(value: object, style: str, epoch: datetime) -> str:
    """Write a cell's value as its number format means it, in an unambiguous spelling.

    Dates become YYYY-MM-DD and times h:mm. Percent signs and leading zeros are kept.
    """
    if isinstance(value, datetime | date):
        return value.isoformat().replace("T", " ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return re.sub("_x00[01][0-9A-Fa-f]_", " ", str(value))
    if abs(value) > sys.float_info.max:
        return "#NUM!"
    codes = _format_codes(style)
    # A number too large for any date, such as a phone number, stays a number.
    if re.search("[dyhms]", codes) and abs(value) < _LAST_DATE:
        minutes = round(value * DAY)
        if value < FIRST_DATE or "[" in codes:
            return clock(minutes)
        if re.search("[hs]", codes) and not re.search("[dy]", codes):
            return clock(minutes % DAY)
        return _text(epoch + timedelta(minutes=minutes), "", epoch)
    if "%" in style:
        return f"{value * (100 if '%' in codes else 1):.12g}%"
    return f"{value:.15g}".zfill(len(style) if set(style) == {"0"} else 0)
