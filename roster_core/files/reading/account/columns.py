"""Asking about unread columns whose heading or numbers may change what a table's rows say.

These columns hold no names or codes, so `leftovers.py` cannot know them. Each function named
`_ask_…` returns the question for one column, or "" if it is harmless.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from roster_core.files import cells, loose_dates, schema, vocabulary
from roster_core.files.reading.account.duty_columns import ask_about_days, ask_about_times
from roster_core.files.reading.account.questions import Answer, Question, about_column, place_in
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import SheetColumn, loose_date, try_parse
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.layout.find_titles import kind_in_titles
from roster_core.files.reading.options import ON, SCENARIO
from roster_core.files.schema import Table


def ask_about_columns(layout: Layout) -> Iterator[Question]:
    """Yield a question for each column of a table about which only the manager can decide."""
    table, sources = layout.table, layout.sources
    if table is None:
        return
    by_target = {source.target: source for source in sources if source.target}
    skipped = [source for source in sources if not source.target and source.filled]
    for source in skipped:
        question = _ask_about_status(table, source)
        if table is schema.DUTIES and not (
            source.mentions("paperwork") and source.holds(loose_date)
        ):
            question = (
                question
                or ask_about_days(source, by_target)
                or ask_about_times(source, by_target, skipped)
            )
        elif table is schema.DRIVERS:
            question = question or _ask_about_free_days(source)
            if by_target.keys().isdisjoint(("share", "contract_hours")):
                question = question or _ask_about_contract(source)
        elif table is schema.REQUESTS:
            question = (
                question
                or _ask_about_last_day(source, by_target)
                or _ask_about_part_days(source, by_target)
            )
        if question:
            yield about_source(layout, source, question)


def about_source(layout: Layout, source: SheetColumn, message: str) -> Question:
    """Ask what one of a table's columns is."""
    assert layout.table is not None
    sheet, index = layout.sheet, layout.sources.index(source)
    place = place_in(sheet, [layout.heading_row, *layout.body], [index])
    targets = [column.name for column in layout.table.readable]
    question = about_column(sheet, place, source.label, message, layout.label, targets)
    if layout.table is not schema.DUTIES:
        return question
    key = question.answers[0].key
    typed = (
        Answer("It marks the duties of some weekdays", "columns", key, ON, "Mon-Fri"),
        Answer("It has a scenario's minutes", "columns", key, SCENARIO, "winter"),
    )
    return replace(question, answers=(*question.answers, *typed))


def _ask_about_status(table: Table, source: SheetColumn) -> str:
    """Ask about a column such as `Cancelled` in which some rows are ticked."""
    negative = source.mentions("refused") and source.is_flags
    if (
        negative
        and schema.STATUS in table.input_only_columns
        and any(map(cells.switch, source.filled))
    ):
        return "marks some rows as not in force; remove those rows, or skip it"
    if table is schema.REQUESTS and any(vocabulary.is_one("refused", t) for t in source.filled):
        return "marks some rows as not in force; read it as status, or skip it"
    kind = schema.REQUEST.read(source.heading)
    if table is schema.REQUESTS and source.is_flags and kind in ("sick", "unpaid", "training"):
        return f"marks some rows as {kind}; give them that kind, or skip it"
    is_paid = table is schema.REQUESTS and match_headings.spaced(source.heading) == "paid"
    if is_paid and source.is_flags and not all(map(cells.switch, source.filled)):
        return "marks some rows as unpaid; give them the kind unpaid, or skip it"
    return ""


def _ask_about_part_days(source: SheetColumn, by_target: dict[str, SheetColumn]) -> str:
    """Ask about a skipped column of requests that marks half days, if none gives times."""
    if by_target.keys() & {"start", "minutes"}:
        return ""
    counted = vocabulary.mentions("days", match_headings.spaced(source.heading))
    fraction = counted and any((try_parse(cells.number, text) or 0) % 1 for text in source.filled)
    flagged = (
        source.mentions("part_day") and source.is_flags and any(map(cells.switch, source.filled))
    )
    worded = any(
        len(note.split()) < 4 and vocabulary.mentions("part_day", note) for note in source.filled
    )
    if fraction or flagged or worded:
        return "marks part of a day; add start and end times, or skip it for whole days"
    return ""


def _ask_about_free_days(source: SheetColumn) -> str:
    """Ask about a skipped column of drivers that says when they can work, or are away."""
    names_weekdays = source.holds(cells.weekdays, 0.5) and any(len(t) > 2 for t in source.filled)
    lists_days = kind_in_titles([source.heading]) and any(
        re.fullmatch(r"\d\d?(?: ?[,;-] ?\d\d?){2,}|\d\d? ?- ?\d\d?", t) for t in source.filled
    )
    is_bound = {"from", "to", "until"} & {*match_headings.spaced(source.heading).split()}
    if source.holds(cells.time_ranges) or (is_bound and source.clocks):
        return "may say at which times a driver can work; give those as requests, or skip it"
    if kind_in_titles([source.heading]) and source.holds(loose_date):
        return "may hold dates of absence; give those as requests, or skip it"
    if names_weekdays or lists_days:
        return "may say on which days a driver is away; give those as requests, or skip it"
    return ""


def _ask_about_contract(source: SheetColumn) -> str:
    """Ask about a skipped column of drivers that may hold contract hours or mark part time."""
    numbers = {try_parse(cells.number, text) for text in source.filled} - {None}
    is_fraction = 1 in numbers and all(number and 0.2 <= number <= 1 for number in numbers)
    is_workload = (
        source.mentions("workload")
        and not source.mentions("length")
        and not kind_in_titles([source.heading])
    )
    if source.is_flags and vocabulary.is_one("part_time", source.heading):
        return "marks part-timers; give their share, or skip it"
    if len(numbers) > 1 and (is_fraction or is_workload):
        return "may be contract hours; read a week's as contract_hours, others as share, or skip it"
    if source.holds(cells.percent) and {"100%"} < {t.replace(" ", "") for t in source.filled}:
        return "may be each driver's share of full time; read it as share, or skip it"
    if not source.holds(cells.hours, 0.9) or len(set(source.filled)) == 1:
        part_time = any(
            ("part" in text.casefold() and "time" in text.casefold())
            or vocabulary.is_one("part_time", text)
            for text in source.filled
        )
        return "marks part-timers; give their share, or skip it" if part_time else ""
    hours = [value for text in source.filled if (value := try_parse(cells.hours, text))] or [0]
    weekly = (
        min(hours) >= 8 and 35 <= max(hours) <= 48 and all(value * 4 % 1 == 0 for value in hours)
    )
    distinct = len(set(hours)) == len(hours) > 3
    if match_headings.unit_of(source.heading) == "hours" or (weekly and not distinct):
        return "may be contract hours; read a week's as contract_hours, others as share, or skip it"
    return ""


def _ask_about_last_day(source: SheetColumn, by_target: dict[str, SheetColumn]) -> str:
    """Ask about a skipped column of requests that may give their last day or their length."""
    first = by_target.get("date")
    if not first or by_target.keys() & {"until", "back_on"}:
        return ""
    if any(loose_dates.first_and_last(text)[1] for text in first.filled):
        return ""
    if (
        source.holds(loose_date)
        and not source.mentions("paperwork")
        and source.texts != first.texts
    ):
        return "may be the last day; read it as until, or skip it"
    words = match_headings.spaced(source.heading)
    counted = any(vocabulary.mentions(key, words) for key in ("days", "weeks"))
    counted |= any(
        vocabulary.mentions(key, text)
        for key in ("days", "weeks")
        for text in source.filled
        if text[0].isdigit()
    )
    counted |= words in ("duration", "length", "amount", "quantity")
    one_day = set(source.filled) == {"1"} and not vocabulary.mentions("weeks", words)
    if counted and not one_day and any(text[0].isdigit() for text in source.filled):
        return "counts days, but no column gives the last one; say how they are counted, or skip it"
    return ""
