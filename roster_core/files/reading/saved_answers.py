"""A manager's answers, kept for the next file that has the same headings."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from roster_core.files import cells
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import ReadOptions, rows_key, scoped, unscoped
from roster_core.files.text import fold

_SCOPED = ("rows", "columns", "codes")


def signature(layout: Layout, kind: str) -> str:
    """A hash of a file's headings, by which the next file of the same form is recognised.

    `kind` says what the file was uploaded as. The layout must have been read with no answers.
    Headings with digits, months or weekdays are left out, since they change from file to file.
    """
    changing = cells.MONTH_WORDS.keys() | cells.DAY_WORDS.keys()
    headings = (fold(text) for text in layout.headings if not any(map(str.isdigit, text)))
    words = [text for text in headings if text not in changing]
    return hashlib.sha256(json.dumps([kind, layout.is_grid, words]).encode()).hexdigest()


def answers_to_save(layouts: Sequence[Layout], kind: str, options: ReadOptions) -> dict[str, str]:
    """The answers in `options` as JSON, under the signature of each layout.

    Answers that name a row by its number are dropped, since rows move. Weekdays are stored by the
    file's name, because the files for weekdays and for Sundays have the same headings.
    """
    saved = {}
    for layout in (layout for layout in layouts if layout.headings):
        name = layout.sheet.name
        answers = {
            "table": options.tables.get(name),
            "days": {}
            if layout.is_grid
            else {
                sheet_name: days for sheet_name, days in options.days.items() if sheet_name == name
            },
            **_without_file_names(layout, layouts, options),
            "plain": {key: getattr(options, key) for key in ("durations", "dates", "encoding")},
        }
        saved[signature(layout, kind)] = json.dumps(answers)
    return saved


def _without_file_names(
    layout: Layout, layouts: Sequence[Layout], options: ReadOptions
) -> dict[str, Any]:
    """The answers for all sheets, and under `of_sheet` those for this one, less its name."""
    saved: dict[str, Any] = {"of_sheet": {}}
    for option in _SCOPED:
        general, of_sheet = {}, {}
        for key, answer in getattr(options, option).items():
            if option == "rows" and rows_key(key.rpartition(":")[2]):
                continue
            if rest := unscoped(layout.sheet, key):
                of_sheet[rest] = answer
            elif not any(unscoped(other.sheet, key) for other in layouts):
                general[key] = answer
        saved[option], saved["of_sheet"][option] = general, of_sheet
    return saved


def options_from_saved(
    layouts: Sequence[Layout], kind: str, saved: Mapping[str, str]
) -> ReadOptions:
    """Rebuild the options from the answers that `answers_to_save` saved for such layouts."""
    options = ReadOptions()
    for layout in layouts:
        if text := saved.get(signature(layout, kind)):
            answers = json.loads(text)
            table = {layout.sheet.name: answers["table"]} if answers["table"] else {}
            merged: dict[str, Any] = {
                key: {**getattr(options, key), **answers[key]}
                for key in ("days", "rows", "columns", "codes")
            }
            # Answers that a release saved have no part for one sheet.
            for option, of_sheet in answers.get("of_sheet", {}).items():
                merged[option] |= {scoped(layout.sheet, key): of_sheet[key] for key in of_sheet}
            options = replace(
                options, tables={**options.tables, **table}, **merged, **answers["plain"]
            )
    return options
