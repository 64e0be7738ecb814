"""The manager's answers to the reader's questions, and corrections of what it misread."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from roster_core.domain.errors import InputError
from roster_core.files import cells
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.text import fold

SKIP, KEEP, HEADING = "skip", "keep", "heading"
# A column's answer may also be one of these, followed by a scenario's name or by weekdays.
SCENARIO, ON = "scenario:", "on:"
# A code's answer may also be one of these, followed by the name of a duty or of a driver.
DUTY, DRIVER = "duty:", "driver:"
# In a list, any cell's text may be answered with this and the text to read in its place.
AS = "as:"
UNITS = ("hours", "minutes", "h.mm")
# A sheet's answer may also be one of these: it lists requests that are all of that kind.
ABSENCE_LISTS = ("leave", "unpaid", "sick", "training", "off")
MEANINGS = ("rest", "leave", "unpaid", "sick", "training", "duty")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Instructions that override what the reader would work out by itself.

    columns    maps a heading to a column's name, `scenario:NAME`, `on:DAYS` or `skip`
    tables     maps a file or sheet to its table, to one of ABSENCE_LISTS, or to `skip`
    days       maps a file or sheet to its duties' weekdays, or to a grid's first date
    durations  is the unit of plain numbers: `hours`, `minutes` or `h.mm`
    dates      is `dmy` or `mdy`, for dates such as 02/11/2026
    encoding   is that of text files that are not Unicode
    unpaid     lists the event types of a TODS feed that are not working time
    settings   overrides the settings table, and is written in the same way
    rows       maps a row (`N`, `N,M` or a cell's text) to `heading`, `skip` or `keep`
    codes      maps a code to one of MEANINGS, a duty's name, its times, `driver:NAME` or `as:TEXT`
    jobs       lists the job types of a TODS feed that are drivers'

    A key of `columns`, `rows` or `codes` that begins with `SHEET:` holds for that sheet only.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, str] = field(default_factory=dict)
    days: Mapping[str, str] = field(default_factory=dict)
    durations: str | None = None
    dates: str | None = None
    encoding: str | None = None
    unpaid: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    rows: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, str] = field(default_factory=dict)
    jobs: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.durations not in (None, *UNITS):
            raise InputError(f"durations must be hours, minutes or h.mm, not '{self.durations}'")
        if self.dates not in (None, "dmy", "mdy"):
            raise InputError(f"dates must be dmy or mdy, not '{self.dates}'")
        for key, answer in self.rows.items():
            if answer not in (HEADING, SKIP, KEEP):
                raise InputError(f"'{key}' can be {HEADING}, {SKIP}, {KEEP}, not '{answer}'")
        for key, answer in self.codes.items():
            if answer in ("", DUTY, DRIVER, AS):
                raise InputError(f"'{key}' can be {', '.join(MEANINGS)} or a duty's name")

    def within(self, sheet: Sheet) -> "ReadOptions":
        """The options as they hold for one sheet: its own answers lose their `SHEET:` and win."""
        if not (self.rows or self.columns or self.codes):
            return self
        if (key := (sheet.file, sheet.tab)) not in self._by_sheet:
            self._by_sheet[key] = replace(
                self,
                columns=_for_sheet(self.columns, sheet),
                rows=_for_sheet(self.rows, sheet),
                codes=_for_sheet(self.codes, sheet),
            )
        return self._by_sheet[key]

    @cached_property
    def _by_sheet(self) -> dict[tuple[str, str], "ReadOptions"]:
        return {}

    @cached_property
    def _by_row_number(self) -> dict[int, str]:
        return {number: answer for key, answer in self.rows.items() for number in rows_key(key)}

    def for_column(self, heading: str, sheet: Sheet | None = None) -> str | None:
        """The answer for a column. The sheet may be left out after `within`."""
        return answer_for((self.within(sheet) if sheet else self).columns, [heading])

    def for_row(self, sheet: Sheet, number: int) -> str | None:
        """The answer for a row, which may be named by its number or by one of its cells."""
        if not self.rows:
            return None
        options = self.within(sheet)
        texts = (text for text in sheet.rows[number] if text and not rows_key(text))
        return options._by_row_number.get(number) or answer_for(options.rows, texts)

    def has_no_headings(self, sheet: Sheet) -> bool:
        """Whether the manager said that the headings are in row 0, which means there are none."""
        return self.within(sheet)._by_row_number.get(0) == HEADING

    def for_code(self, code: str, sheet: Sheet | None = None) -> str | None:
        """The answer for a code: one of MEANINGS, `duty:NAME`, `driver:NAME` or clock times."""
        answer = answer_for((self.within(sheet) if sheet else self).codes, [code])
        if answer is None or answer in MEANINGS or answer.startswith((DUTY, DRIVER, AS)):
            return answer
        return answer if try_parse(cells.time_ranges, answer) else DUTY + answer


def scoped(sheet: Sheet, key: str) -> str:
    """The key of an answer that holds for this sheet only."""
    return f"{sheet.name}:{key}"


def unscoped(sheet: Sheet, key: str) -> str | None:
    """The rest of a key that begins with one of this sheet's names and a colon, else None."""
    names = {fold(name) or name for name in sheet.names}
    ends = [index for index, letter in enumerate(key) if letter == ":"]
    fitting = [end for end in ends if (fold(key[:end]) or key[:end]) in names]
    # In `plan.xlsx: Leave:3`, the file's name is followed by that of a tab, perhaps another one.
    rest = key[max(fitting) + 1 :] if fitting else None
    return (
        None
        if rest and rest.startswith(" ") and sheet.tab and ":" in rest
        else rest and rest.strip()
    )


def rows_key(key: str) -> list[int]:
    """The row numbers in a key such as `21` or `5,7,9`, or [] if the key is a cell's text."""
    parts = key.split(",")
    return (
        [int(part) for part in parts] if all(p.isdecimal() and len(p) < 10 for p in parts) else []
    )


def _for_sheet(answers: Mapping[str, str], sheet: Sheet) -> dict[str, str]:
    for_this_sheet = {
        rest: answer for key, answer in answers.items() if (rest := unscoped(sheet, key))
    }
    others = {key: answer for key, answer in answers.items() if key not in for_this_sheet}
    return others | for_this_sheet


def answer_for(answers: Mapping[str, str], names: Iterable[str]) -> str | None:
    """The answer for the first of `names` that has one, ignoring case, accents and punctuation."""
    if not answers:
        return None
    folded = {fold(key) or key: value for key, value in answers.items()}
    found = (answers.get(name, folded.get(fold(name) or name)) for name in names)
    return next((answer for answer in found if answer is not None), None)
