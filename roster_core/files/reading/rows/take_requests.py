"""Turning the rows of a list of absences into requests."""

from collections.abc import Iterator
from dataclasses import replace

from roster_core.domain.plan.validation import REQUEST_KINDS
from roster_core.files import cells, loose_dates, schema, vocabulary
from roster_core.files.reading.account.questions import Answer, about_code, place_in
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.layout.find_titles import year_in
from roster_core.files.reading.options import ABSENCE_LISTS, MEANINGS, ReadOptions, answer_for
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.tables import Row
from roster_core.files.text import fold

_MEANINGS = [meaning for meaning in MEANINGS if meaning != "duty"]
# An export gives a whole day these times.
_WHOLE_DAY = (0, 23 * 60 + 59, 24 * 60)


def take_requests(
    extract: Extract, layout: Layout, rows: list[tuple[int, Row]], options: ReadOptions
) -> list[str]:
    """Add rows to the requests table, and return notes. An unknown kind of request is asked."""
    year, notes = year_in(layout.titles), dict[str, None]()
    chosen = answer_for(options.tables, layout.sheet.names) or ""
    otherwise = chosen if chosen in ABSENCE_LISTS else ""
    is_total_time = "minutes" in layout.targets and "minutes" not in layout.headings
    for number, row in _one_row_for_each_date(rows):
        if "kind" in row and not (kind := _kind(row["kind"], options) or otherwise):
            place = place_in(layout.sheet, [number], [layout.targets.index("kind")])
            message = f"is no kind of request; say whether it is {', '.join(_MEANINGS)}"
            question = about_code(
                layout.sheet,
                place,
                row["kind"],
                message,
                layout.label,
                _MEANINGS,
                can_skip=True,
            )
            rest = Answer("Every unknown kind is leave", "tables", layout.sheet.name, "leave")
            extract.faults.append(replace(question, answers=(*question.answers, rest)))
            continue
        if "kind" in row:
            row["kind"] = kind
        if "date" in row and "until" not in row:
            row["date"], until = loose_dates.first_and_last(row["date"])
            row |= {"until": until} if until else {}
        if _split_off_times(row):
            notes["requests of several days were read as whole days, without their times"] = None
        if is_total_time and _is_total_of_several_days(row):
            del row["minutes"]
            notes["the hours of a request of several days are its total, and were skipped"] = None
        if year and all(loose_dates.lacks_year(row[key]) for key in row.keys() & {"date", "until"}):
            row |= {"date": loose_dates.with_year(row["date"], year)} if "date" in row else {}
        extract.add("requests", row, layout.label, number)
    return list(notes)


def _one_row_for_each_date(rows: list[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
    """Repeat a row for each date or range that its one cell lists."""
    for number, row in rows:
        if "date" in row and "until" not in row:
            yield from ((number, {**row, "date": text}) for text in loose_dates.listed(row["date"]))
        else:
            yield number, row


def _is_total_of_several_days(row: Row) -> bool:
    """Whether a request's time is too long to be each of its days' credit."""
    minutes = try_parse(cells.minutes, row.get("minutes", "")) or 0
    return minutes > 12 * 60 and row.get("until", row.get("date")) != row.get("date")


def _kind(text: str, options: ReadOptions) -> str:
    """The kind of request that a cell means, or "" if that is unknown.

    Words that every kind may have are ignored, as in `Vacation day` and `Sickness absence`.
    """
    if (answer := options.for_code(text)) in _MEANINGS:
        return "off" if answer == "rest" else str(answer)
    bare = " ".join(word for word in fold(text).split() if not vocabulary.is_one("any_kind", word))
    kinds = (schema.REQUEST.read(text), schema.REQUEST.read(bare) if len(bare) > 3 else "")
    return next((kind for kind in kinds if kind in REQUEST_KINDS), "")


def _split_off_times(row: Row) -> bool:
    """Take the clock times out of a request's dates. Within one day they become its start and end.

    Return whether times were dropped that are not those of a whole day.
    """
    times = []
    for name in ("date", "until"):
        day, clock = cells.date_and_time(row.get(name, ""))
        if day and (time := try_parse(cells.time_of_day, clock.removesuffix("Z"))) is not None:
            row[name] = day
            times.append(time)
    if all(time in _WHOLE_DAY for time in times):
        return False
    if row.get("until") == row.get("date") and len(set(times)) == 2 and "start" not in row:
        row["start"], row["end"] = cells.say_time_ranges([(times[0], times[1])]).split("-")
        return False
    return True
