"""CSV and TSV, in whatever encoding and dialect they were saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.formats.sheets import Intake, Sheet, refusal

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DELIMITERS = ",;\t|"
_SAMPLE_SIZE = 20_000


def read_delimited(
    file: str, data: bytes, encoding: str | None, intake: Intake, slavic: bool
) -> Sheet:
    """Read a CSV or TSV file, detecting its encoding and its delimiter.

    `slavic` says that the upload has Slovak or Czech headings, which favours their code page.
    """
    text = _decode(file, data, encoding, intake, slavic).rstrip("\x1a\x00")
    if "\x00" in text:
        raise refusal(file, "it is not a text table or a workbook")
    declared = re.match(r'\s*"?sep=(.)"?[,;\t]*(?=[\r\n])', text[:100], re.IGNORECASE)
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text)
    rows = _rows(file, text[declared.end() :] if declared else text, delimiter)
    return Sheet(file, intake.take(file, rows), delimiter=delimiter)


def read_pasted(name: str, data: bytes, intake: Intake) -> Sheet:
    """Read cells from the clipboard. A single column has no tab, and its commas are only text."""
    rows = _rows(name, data.decode(errors="replace"), "\t")
    file, _, title = name.partition(": ")
    return Sheet(file, intake.take(name, rows), title, delimiter="\t")


def has_slavic_headings(data: bytes) -> bool:
    """Whether the first lines of a file have a heading that only Slovak or Czech has."""
    head = data[:2000].decode("cp1250", "replace").splitlines()[:10]
    return any(
        match_headings.has_heading_in(re.split(f'[{_DELIMITERS}"]', line), "sk", "cs")
        for line in head
    )


def _decode(file: str, data: bytes, encoding: str | None, intake: Intake, slavic: bool) -> str:
    """Decode a file as Unicode if it is that, else by `encoding`, else by a guessed code page."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    head = data[:_SAMPLE_SIZE]
    if not marked and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or "utf-8")
    except UnicodeError:
        if marked:
            raise refusal(file, f"it begins as {marked} text, but is damaged or not text") from None
    if encoding:
        try:
            return data.decode(encoding)
        except (UnicodeError, LookupError):
            raise refusal(file, f"it cannot be read as {encoding}") from None
    return _in_code_page(file, data, intake, slavic)


def _in_code_page(file: str, data: bytes, intake: Intake, slavic: bool) -> str:
    """Decode text as Windows-1250 or Windows-1252, whichever gives fewer odd characters.

    If the two differ and the headings do not decide, a note shows both. Damaged UTF-8 and other
    alphabets are refused.
    """
    lenient = data.decode("utf-8", "replace")
    damaged = lenient.count("\ufffd")
    if 2 * damaged < len(re.findall("[^\x00-\x7f\ufffd]", lenient)):
        row = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        raise refusal(file, f"it is UTF-8, but row {row} has a character in another encoding")
    pages = ["windows-1250", "windows-1252"] if slavic else ["windows-1252", "windows-1250"]
    readings = {page: data.decode(page, "replace") for page in pages}
    # A wrong code page often puts a symbol inside a word: Ko¾aj for Koľaj.
    oddities = {page: len(re.findall("[\ufffd¼¾¹³]", text)) for page, text in readings.items()}
    chosen, other = sorted(pages, key=lambda page: oddities[page])
    text = readings[chosen]
    # No word of a Latin alphabet has five accented letters in a row.
    if re.search("\ufffd|[\xa1-\u017f\u02c7-\u02dd]{5}", text):
        raise refusal(file, "its encoding is unknown; save it as UTF-8, or name the encoding")
    if text != readings[other] and not slavic:
        place = next(
            i for i, (a, b) in enumerate(zip(text, readings[other], strict=True)) if a != b
        )
        word, alternative = (
            readings[page][max(0, place - 8) : place + 8] for page in (chosen, other)
        )
        intake.notes.append(
            f"{file} does not state its encoding, and was read as {chosen}: {word!r}. "
            f"If that should be {alternative!r}, choose the encoding {other}."
        )
    return text


def _delimiter(text: str) -> str:
    """Choose the delimiter that gives the most known headings, and then the widest rows."""

    def score(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(
                islice(csv.reader(io.StringIO(text[:_SAMPLE_SIZE], ""), delimiter=delimiter), 30)
            )
        except csv.Error:
            return 0, 0
        known = max((match_headings.count_known(row) for row in rows), default=0)
        widths = sorted(len(row) for row in rows if any(row)) or [0]
        return known, min(widths[len(widths) // 2], next((len(row) for row in rows if any(row)), 0))

    return max(_DELIMITERS, key=score)


def _rows(file: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield (row number, cells), and refuse a file in which a quote is never closed."""
    reader = csv.reader(io.StringIO(text, ""), delimiter=delimiter, skipinitialspace=True)
    number = width = 0
    try:
        for number, row in enumerate(reader, 1):
            for index, cell in enumerate(row):
                if ("\n" in cell or "\r" in cell) and _swallows_rows(cell, delimiter, width):
                    raise refusal(file, f"row {number} opens a quote that runs on into the next")
                # Excel users keep leading zeros by writing ="007".
                if cell.startswith('="') and cell.endswith('"'):
                    row[index] = cell[2:-1]
            width = len(row) if any(row) else width
            yield number, row
    except csv.Error as error:
        raise refusal(
            file, f"row {number + 1} cannot be read ({error}); is a quote open?"
        ) from None


def _swallows_rows(cell: str, delimiter: str, width: int) -> bool:
    """Whether a cell's later lines are as wide as rows, which an unclosed quote would lose."""
    return width > 1 and any(line.count(delimiter) >= width - 1 for line in cell.splitlines()[1:])
