"""What a file's name, a sheet's name or a title row says: weekdays, a kind of leave or a year."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

from roster_core.domain.plan.validation import REQUEST_KINDS
from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.columns.column import ASK, try_parse
from roster_core.files.reading.columns.match_headings import spaced
from roster_core.files.reading.formats.sheets import Sheet

_ABSENCES = ("leave", "unpaid", "sick", "training")
_DATE = re.compile(r"\d{1,2}(?:st|nd|rd|th)?")


def days_in_title(title: str, german: bool = False, is_name: bool = False) -> str:
    """The weekdays that a title names, such as `Mon-Fri` for `M-F_DUTIES`, or "" for none.

    It returns ASK if the title is unclear, as `Except Sunday` is. In `Monday 2 November` the
    weekday is part of a date, and is not taken. `is_name` marks a file's or a sheet's name, in
    which a number after a weekday is no date.
    """
    words = cells.day_words(cells.from_german(title[:300]) if german else title[:300])
    ranges = {i + step for i, word in enumerate(words) if word == "-" for step in (-1, 1)}
    only_days = all(word in cells.DAY_WORDS or word == "-" for word in words)
    # Every word that names no day becomes a full stop. Short words such as "so" name a day only
    # in a range, or among other days.
    kept = [
        word if word == "-" or _names_day(word, only_days or i in ranges) else "."
        for i, word in enumerate(words)
    ]
    unclear = False
    for index, word in enumerate(kept) if not is_name else ():
        following = words[index + 1 : index + 3]
        dated = following and (_DATE.fullmatch(following[0]) or following[1:] == ["-"])
        in_range = index > 1 and kept[index - 1] == "-" and kept[index - 2] != "."
        if (
            word not in ".-"
            and dated
            and following[0].isalnum()
            and following[0][0].isdigit()
            and not in_range
        ):
            kept[index] = "."
            unclear |= not vocabulary.mentions("since", " ".join(words[max(0, index - 3) : index]))
    runs = [run.strip(" -") for run in " ".join(kept).split(".")]
    if days := try_parse(
        cells.weekdays, " ".join(run for run in runs if len(run) > 2 or only_days)
    ):
        negated = {"not", "except", "excluding", "ausser", "okrem", "krome"}.intersection(words)
        return ASK if negated else cells.say_weekdays(days)
    return ASK if unclear else ""


def _names_day(word: str, even_if_short: bool) -> bool:
    return word in cells.DAY_WORDS and word != "all" and (len(word) > 2 or even_if_short)


def _phrases_in(title: str) -> Iterator[str]:
    """Yield the title's runs of up to three words, the longest first."""
    words = re.sub(r"\d+", " ", spaced(title)).split()
    for length in (3, 2, 1):
        for first in range(len(words) - length + 1):
            yield " ".join(words[first : first + length])


def kind_in_titles(titles: Iterable[str]) -> str:
    """The kind of request that the titles name, as `Sick leave 2026` does, or "" if not just one.

    Short codes and words for a day off count only as a whole title.
    """
    kinds = set()
    for title in titles:
        if (whole := schema.REQUEST.read(title)) in REQUEST_KINDS:
            return str(whole)
        taken = set[str]()
        for phrase in _phrases_in(title):
            kind = schema.REQUEST.read(phrase)
            if phrase.startswith(vocabulary.phrases("words", "leave_stem")):
                kind = kind if kind in REQUEST_KINDS or " " in phrase else "leave"
            if kind in _ABSENCES and len(phrase) > 3 and taken.isdisjoint(phrase.split()):
                if phrase != "annual":
                    kinds.add(kind)
                taken.update(phrase.split())
    return kinds.pop() if len(kinds) == 1 else ""


def is_about_absence(sheet: Sheet) -> bool:
    """Whether a title at the top, or the name of the sheet or its file, speaks of absences.

    A file's name says nothing about a tab that is named after another table.
    """
    top = takewhile(lambda row: sum(map(bool, row)) == 1, islice(sheet.rows.values(), 3))
    headed = (
        [" ".join(row) for row in top] if any(len(row) > 1 for row in sheet.rows.values()) else []
    )
    for title in (sheet.tab, *headed, sheet.titles[-1]):
        phrases = set(_phrases_in(title))
        if kind_in_titles([title]) or not phrases.isdisjoint(
            vocabulary.phrases("tables", "requests")
        ):
            return True
        if title == sheet.tab and any(
            not phrases.isdisjoint((name, *vocabulary.phrases("tables", name)))
            for name in schema.PLAN_TABLES
        ):
            return False
    return False


def year_in(titles: Iterable[str]) -> int | None:
    """The year that the titles name, if they name only one and not as part of a date."""
    alone = r"(?<![\d./-])20\d\d(?![\d/]|[.-]\d)"
    years = {year for title in titles for year in re.findall(alone, title)}
    return int(years.pop()) if len(years) == 1 else None
