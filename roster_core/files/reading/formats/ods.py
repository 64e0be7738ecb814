"""OpenDocument spreadsheets as sheets of text, streamed so that the limits hold while reading."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from roster_core.domain.formatting import DAY, clock
from roster_core.files.reading.formats.damage import count_in, member_of, xml_events
from roster_core.files.reading.formats.sheets import (
    EPOCH,
    FIRST_DATE,
    MOST_COLUMNS,
    MOST_ROWS,
    UNCALCULATED,
    Intake,
    Sheet,
    column_letters,
    error_in,
    fill_down,
)

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_NUMBER = r"(\d{1,12}(?:\.\d+)?)"
_LENGTH = re.compile(
    rf"(-?)P(?:0+Y)?(?:0+M)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?"
)
_LONGEST_DURATION = 50 * 365 * DAY


def read_ods(file: str, data: bytes, intake: Intake) -> Iterator[Sheet]:
    """Yield the visible sheets of an .ods file, expanding its repeated rows and columns."""
    rows, merged, hidden = dict[int, list[str]](), list[tuple[int, int, int]](), list[int]()
    number, hidden_styles, tab = 1, set[str](), ""
    for event, element in xml_events(file, member_of(file, data, "content.xml"), "start", "end"):
        if event == "start":
            if element.tag == f"{_TABLE}table":
                tab = element.get(f"{_TABLE}name", "")
        elif element.tag == f"{_STYLE}style":
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            repeats = count_in(file, element, f"{_TABLE}number-rows-repeated", 1)
            if cells := _cells(file, element, tab, number, merged):
                copies = range(number, number + min(repeats, MOST_ROWS + 1))
                rows |= intake.take(file, ((copy, cells) for copy in copies))
                hidden += (
                    copies if element.get(f"{_TABLE}visibility", "visible") != "visible" else ()
                )
            number += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            sheet = Sheet(file, rows, tab)
            if element.get(f"{_TABLE}style-name") in hidden_styles:
                intake.notes.append(f"{file}: the hidden sheet {sheet.tab} was skipped.")
            else:
                fill_down(rows, merged)
                intake.note_hidden(sheet, hidden)
                yield sheet
            rows, merged, hidden, number = {}, [], [], 1


def _cells(
    file: str, row: Any, tab: str, number: int, merged: list[tuple[int, int, int]]
) -> list[str]:
    """A row's texts up to its last filled cell. Cells that span rows are added to `merged`."""
    cells, column = list[str](), 0
    for cell in row:
        repeats = count_in(file, cell, f"{_TABLE}number-columns-repeated", 1)
        if (span := count_in(file, cell, f"{_TABLE}number-rows-spanned", 1)) > 1:
            merged.append((column + 1, number, number + span - 1))
        if (text := _text(cell, tab, column, number)) and len(cells) <= MOST_COLUMNS:
            cells += [""] * (min(column, MOST_COLUMNS) - len(cells))
            cells += [text] * min(repeats, MOST_COLUMNS + 1)
        column += repeats
    return cells


def _shown(paragraph: Any) -> str:
    """The text that a paragraph displays. Tabs, line breaks and runs of spaces become a space."""
    for element in paragraph.iter():
        if element is not paragraph and element.tag != f"{_TEXT}span":
            element.text = f" {element.text or ''}"
    return "".join(paragraph.itertext())


def _text(cell: Any, tab: str, column: int, row: int) -> str:
    """A cell as text. Times, dates and numbers come from the stored value, not the display.

    An error, or a formula with no stored value, also names the cell.
    """
    paragraphs = cell.findall(f"{_TEXT}p")
    shown, kind = " ".join(map(_shown, paragraphs)), cell.get(f"{_OFFICE}value-type")
    if cell.get(f"{_CALC}value-type") == "error":
        return f"{shown if error_in(shown) else '#ERROR!'} in {tab}!{column_letters(column)}{row}"
    if cell.get(f"{_TABLE}formula") and not (kind or paragraphs):
        return f"{UNCALCULATED} in {tab}!{column_letters(column)}{row}"
    if kind == "time" and (length := _LENGTH.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in length.groups()[1:])
        total = round(60 * (24 * days + hours) + minutes + seconds / 60)
        return _time_text(-total if length[1] else total, shown)
    if kind == "date":
        return _date_text(cell.get(f"{_OFFICE}date-value", shown))
    if kind not in ("float", "currency", "percentage") or re.fullmatch(r"0\d+", shown):
        return shown
    try:
        value = float(cell.get(f"{_OFFICE}value", ""))
    except ValueError:
        return shown
    return (
        f"{value * 100:.12g}%"
        if kind == "percentage"
        else f"{value:.15g}" + ("%" if "%" in shown else "")
    )


def _time_text(minutes: int, shown: str) -> str:
    """Write a time cell, which holds either a duration or a moment counted from 1899.

    Only the display tells them apart: a long duration shows as `1800:00`, and a moment as its time
    of day. With no display, the size decides.
    """
    if shown:
        is_moment = minutes >= FIRST_DATE * DAY and not re.match(r"\D*\d{3}", shown)
    else:
        is_moment = minutes >= _LONGEST_DURATION
    return clock(minutes % DAY if is_moment else minutes)


def _date_text(stored: str) -> str:
    """Write a date cell to the nearest minute. On the calendar's first days it is a time."""
    try:
        moment = datetime.fromisoformat(stored).replace(tzinfo=None)
        minutes = round((moment - EPOCH) / timedelta(minutes=1))
        rounded = EPOCH + timedelta(minutes=minutes)
    except (ValueError, OverflowError):
        return stored
    if 0 <= minutes < FIRST_DATE * DAY:
        return clock(minutes)
    return str(rounded).removesuffix(" 00:00:00")
