"""The answers that a set of reading options holds, each in words, and taking one back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from roster_core.domain.formatting import listing
from roster_core.files.reading.account.questions import Answer
from roster_core.files.reading.options import (
    AS,
    DRIVER,
    DUTY,
    HEADING,
    KEEP,
    SKIP,
    ReadOptions,
    rows_key,
)

# The options that hold one value for the whole upload, with their labels and possible values.
NOTATIONS = {
    "durations": (
        "Plain numbers are",
        {
            "minutes": "Minutes",
            "hours": "Hours: 7.5 is 7:30",
            "h.mm": "Hours and minutes: 7.30 is 7:30",
        },
    ),
    "dates": ("Dates such as 02/11/2026 are", {"dmy": "Day first", "mdy": "Month first"}),
    "encoding": (
        "Text that is not Unicode is",
        {"windows-1250": "Central European", "windows-1252": "Western"},
    ),
}
_ROW_WORDS = {SKIP: "skipped", KEEP: "kept", HEADING: "the headings"}


def answers_in(options: ReadOptions, sheet_names: Sequence[str] = ()) -> list[Answer]:
    """Every answer in the options. Its label is a phrase that says what it does."""
    answers = [
        Answer(_label(option, key, value, sheet_names), option, key, value)
        for option in ("tables", "days", "columns", "rows", "codes")
        for key, value in getattr(options, option).items()
    ]
    for option, (label, choices) in NOTATIONS.items():
        if value := getattr(options, option):
            answers.append(Answer(f"{label}: {choices.get(value, value)}", option, "", value))
    return answers


def taken_back(options: ReadOptions, answer: Answer) -> ReadOptions:
    rest: Any = None
    if answer.key:
        given = getattr(options, answer.option)
        rest = {key: value for key, value in given.items() if key != answer.key}
    return replace(options, **{answer.option: rest})


def _label(option: str, key: str, value: str, sheet_names: Sequence[str]) -> str:
    meaning = "skipped" if value == SKIP else value
    if option == "tables":
        return f"{key} is {meaning}" if value == SKIP else f"{key} holds {value}"
    if option == "days":
        return f"The days of {key}: {value}"
    sheet = max((name for name in sheet_names if key.startswith(f"{name}:")), key=len, default="")
    subject = key.removeprefix(f"{sheet}:") if sheet else key
    place = f" in {sheet}" if sheet and len(sheet_names) > 1 else ""
    if option == "columns":
        return f"The column “{subject}”{place} is {meaning}"
    if option == "codes":
        value = value.removeprefix(AS)
        in_words = value.replace(":", " ", 1) if value.startswith((DUTY, DRIVER)) else value
        return f"“{subject}”{place} means {in_words}"
    numbers = rows_key(subject)
    if numbers == [0]:
        return f"There are no headings{place}"
    if len(numbers) == 1:
        return f"Row {subject}{place} is {_ROW_WORDS[value]}"
    if value == HEADING:
        return f"The row with “{subject}”{place} is the headings"
    rows = f"Rows {listing(map(str, numbers), 8)}" if numbers else f"Rows with “{subject}”"
    return f"{rows}{place} are {_ROW_WORDS[value]}"
