"""Reading a key to the codes, such as `F = early 06:00-14:00`, wherever it stands on a sheet."""

import re
from collections import Counter
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from roster_core.files.reading.grids import words
from roster_core.files.reading.grids.clock_text import clock_text, is_clock

KEY = "a key to the codes"
_NO, _MAYBE, _SURELY = range(3)
_BY_EQUALS = re.compile(r"(?:^|[\s,;|(])([^\s=,;:|(]{1,20}) ?= ?")
_BY_SIGN = re.compile(r"(?:^|[,;|] ?|: )([^\s=,;:|]{1,5})(?:: | [-–—] | ?\.{3} ?)")
_BY_SPACE = re.compile(r"(?:^|[,;|] ?|: )([^\W\d]\w{0,2}) (?=\S{3})")
_IN_BRACKETS = re.compile(r"([^,;:()]{4,40}) \(([^\s()]{1,4})\)")


class Definition(NamedTuple):
    """A code and what is said about it. `is_marked` says that a sign such as `=` joins them."""

    code: str
    description: str
    is_marked: bool = False


def _is_code(text: str, codes: Container[str]) -> bool:
    """Whether a cell is short enough to be a code that is being explained."""
    if is_clock(text) or clock_text(text) or text in ("=", ":"):
        return False
    if text in codes:
        return len(text) <= 4 or not words.kind_named(text)
    return (
        len(text) <= 4
        and " " not in text
        and (text.isupper() or len(text) == 1)
        and text[0].isalnum()
    )


def _is_meaning(text: str) -> bool:
    return bool(words.kind_mentioned(text) or clock_text(text))


def _definitions_in_cell(text: str) -> list[Definition]:
    """The definitions that one cell holds whole, as in `V = volno, DOV = dovolená`."""
    if len(text) > 600 or (" " not in text and "=" not in text):
        return []
    for pattern in (_BY_EQUALS, _BY_SIGN, _BY_SPACE):
        marks = [mark for mark in pattern.finditer(text) if not is_clock(mark[1])]
        marks = [mark for mark in marks if not words.is_one("legend", mark[1])]
        ends = [*(mark.start() for mark in marks[1:]), len(text)]
        pairs = [
            (mark[1], text[mark.end() : end].strip(" ,;|"))
            for mark, end in zip(marks, ends, strict=False)
        ]
        if pattern is not _BY_EQUALS:
            pairs = [pair for pair in pairs if not re.fullmatch(r"[\d.:h]+(?: ?[ap]m)?", pair[1])]
        if pattern is _BY_SPACE:
            pairs = [pair for pair in pairs if pair[0].isupper() and _is_meaning(pair[1])]
        if pairs:
            # The code may also stand second, as in `Urlaub = U`.
            return [
                Definition(said, code, True)
                if 0 < len(said) <= 3 < len(code)
                else Definition(code, said, pattern is not _BY_SPACE)
                for code, said in pairs
            ]
    return [
        Definition(code, said.strip(), True)
        for said, code in _IN_BRACKETS.findall(text)
        if _is_code(code, ())
    ]


def _is_hours(definition: Definition, text: str) -> bool:
    """Whether a cell after a code's start and end is their length, such as `8:00`."""
    return is_clock(text) and clock_text(definition.description) is not None and text[1:2] == ":"


def definitions_in(row: Iterable[str], codes: Container[str]) -> list[Definition]:
    """The definitions in a row. `codes` are the texts that the grid's cells hold."""
    texts = [text for text in row if text and text not in ("=", ":")]
    if texts and words.mentions("legend", texts[0]) and not _definitions_in_cell(texts[0]):
        texts = texts[1:]
    ends_in_code = len(texts) > 1 and _is_code(texts[-1], codes)
    if ends_in_code and _is_meaning(texts[0]) and not _is_code(texts[0], codes):
        return [Definition(code, said) for said, code in pairwise(texts) if _is_code(code, codes)]
    found = list[Definition]()
    for text in texts:
        if in_cell := _definitions_in_cell(text):
            found += in_cell
        elif _is_code(text, codes) and not (found and text.isdecimal() and text not in codes):
            found.append(Definition(text, ""))
        elif found and not re.fullmatch(r"[\d.,]+", text) and not _is_hours(found[-1], text):
            found[-1] = found[-1]._replace(description=f"{found[-1].description} {text}".strip())
    return [definition for definition in found if definition.description]


def legend_rows(rows: Mapping[int, Sequence[str]], left: int, people: Container[str]) -> set[int]:
    """The numbers of those rows below a grid's headings that are a key, and no person's.

    The days begin in column `left`. A key is a run of rows that may each be part of one, and of
    which one surely is. Unless signs such as `=` mark it, it stands apart or under its own label.
    """
    rows_with = Counter(text for row in rows.values() for text in set(row[left:]) if text)
    scores, is_apart = dict[int, int](), False
    for number, row in rows.items():
        is_apart |= bool(scores) and number - 1 not in rows
        if any(text in people for text in row[:left]):
            scores[number] = _NO
        else:
            in_key = scores.get(number - 1, _NO) != _NO
            scores[number] = _evidence(row, left, rows_with, is_apart or in_key, in_key)
    runs = (list(run) for is_key, run in groupby(scores, lambda n: scores[n] != _NO) if is_key)
    return {number for run in runs if any(scores[n] == _SURELY for n in run) for number in run}


def _evidence(
    row: Sequence[str], left: int, rows_with: Counter[str], is_apart: bool, in_key: bool
) -> int:
    """Whether a row is part of a key. `rows_with` counts the rows that have a text under a day."""
    first, *others = texts = [*filter(None, row)]
    if words.is_one("legend", first.partition(":")[0]):
        # Key is also a surname, and a person's row repeats its codes.
        repeats = len({*others} - {"=", ":"}) < sum(text not in ("=", ":") for text in others)
        return _NO if repeats and first == "Key" else _SURELY
    is_marked = any(definition.is_marked for definition in _definitions_in_cell(first))
    under_days = Counter(filter(None, row[left:]))
    if not (is_apart or is_marked) or is_clock(first) or max(under_days.values(), default=0) > 2:
        return _NO
    codes = {text for text in texts if rows_with[text] > (text in under_days)}
    # A table of shifts has headings, and may also list some that nobody works.
    if len(others) < 6 and {"start", "end"} <= set(map(words.role_of, others)):
        return _MAYBE
    if 1 < len(others) < 5 and all(map(is_clock, others[:2])) and (first in codes or in_key):
        return _SURELY if first in codes else _MAYBE if codes.isdisjoint(others) else _NO
    found = definitions_in(row, codes)
    # `Leave, AQ` may also be a row of duties by dates, but `Leave, L, Sick, S` is a key.
    is_turned = len(found) > 1 and _is_meaning(first) and len(found[0].code) < 3
    if not (_definitions_in_cell(first) or _is_code(first, codes) or is_turned):
        return _NO
    is_telling = any(
        (is_marked and (_is_meaning(said) or rows_with[code]))
        or (words.kind_named(code) and words.kind_named(code) == words.kind_mentioned(said))
        or (rows_with[code] > (code in under_days) and said not in codes)
        for code, said, is_marked in found
    )
    is_worked = any(text in codes and not _is_code(text, ()) for text in under_days)
    return _SURELY if is_telling else _MAYBE if found and not is_worked else _NO


def add_to_legend(legend: dict[str, str], row: Iterable[str], codes: Collection[str]) -> bool:
    """Add what a row says about any of `codes`, and return whether it is a line of a key.

    Where two lines disagree about a code, it is left for the manager to explain.
    """
    found = [
        definition
        for definition in definitions_in(row, codes)
        if not definition.code.isdecimal() or clock_text(definition.description)
    ]
    for code, description, _ in found:
        earlier = legend.setdefault(code.casefold(), description)
        kinds = {words.kind_mentioned(text) for text in (earlier, description)}
        times = {said.as_written for text in (earlier, description) if (said := clock_text(text))}
        if len(kinds - {None}) > 1 or len(times) > 1:
            legend[code.casefold()] = "more than one thing"
        elif _is_meaning(description) and not _is_meaning(earlier):
            legend[code.casefold()] = description
    return any(code in codes or _is_meaning(said) for code, said, _ in found)
