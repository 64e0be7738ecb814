"""Sheets of text saved as workbooks of each format, with numbers, times and dates as such."""

import io
import re
from contextlib import suppress
from datetime import date
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt

from roster_core.files.writing.formats import zip_bytes

NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style")
)
CALC = 'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
TIME, DATE = "[h]:mm", "yyyy-mm-dd"


def typed(text):
    """The value and the number format that a spreadsheet gives to text that is typed in."""
    if found := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])", text):
        return (60 * int(found[1]) + int(found[2])) / 1440, TIME
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return (date.fromisoformat(text) - date(1899, 12, 30)).days, DATE
    if re.fullmatch(r"-?[1-9][0-9]{0,14}(\.[0-9]+)?", text):
        return float(text), "General"
    return text, "General"


def xlsx(sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "strings_to_urls": False}) as book:
        styles = {code: book.add_format({"num_format": code}) for code in (TIME, DATE, "General")}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for index, (value, code) in enumerate(map(typed, row)):
                    sheet.write(number, index, value, styles[code])
    return stream.getvalue()


def xls(sheets):
    stream, book = io.BytesIO(), xlwt.Workbook()
    styles = {code: xlwt.easyxf(num_format_str=code) for code in (TIME, DATE, "General")}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for index, (value, code) in enumerate(map(typed, row[:256])):
                sheet.write(number, index, value, styles[code])
    book.save(stream)
    return stream.getvalue()


def ods_cell(shown, attributes='office:value-type="string"'):
    paragraph = f"<text:p>{escape(shown)}</text:p>" if shown else ""
    return f"<table:table-cell {attributes}>{paragraph}</table:table-cell>"


def ods_of_cells(sheets):
    """An OpenDocument spreadsheet whose sheets are rows of `ods_cell`s."""
    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>"
        + "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    content = (
        f"<office:document-content {NAMESPACES} {CALC}><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return zip_bytes({"mimetype": kind, "content.xml": content.encode()})


def ods(sheets):
    def cell(text):
        value, code = typed(text)
        if code == TIME:
            length = f"PT{text.replace(':', 'H')}M00S"
            return ods_cell(text, f'office:value-type="time" office:time-value="{length}"')
        if code == DATE:
            return ods_cell(text, f'office:value-type="date" office:date-value="{text}"')
        if isinstance(value, float):
            return ods_cell(text, f'office:value-type="float" office:value="{value}"')
        return ods_cell(text)

    return ods_of_cells({name: [map(cell, row) for row in rows] for name, rows in sheets.items()})
