"""The words of rosters and leave planners, from the `grid_` sections of `vocabulary.toml`."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache

from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.columns import match_headings
from roster_core.files.text import fold, is_total
from roster_core.files.vocabulary import LANGUAGES

ABSENCES = ("leave", "unpaid", "sick", "training")
# Where a description has words for several kinds, as `unpaid leave` has, the first of these holds.
_KINDS = ("unpaid", "sick", "training", "leave", "off")

MONTHS = cells.MONTH_WORDS | {
    word: month
    for month in range(1, 13)
    for word in vocabulary.phrases("grid_months", str(month), LANGUAGES)
}
_KIND_BY_PHRASE = {
    phrase: kind
    for kind in _KINDS
    for section in ("kinds", "grid_kinds")
    for phrase in (kind, *vocabulary.phrases(section, kind, LANGUAGES))
}


def _week_in(*languages: str) -> dict[str, frozenset[int]]:
    """Map each spelling of a weekday in these languages to the weekdays that it may mean."""
    week = defaultdict[str, frozenset[int]](frozenset)
    for day, spellings in enumerate(vocabulary.phrases("grid_weekdays", "week", languages)):
        for spelling in spellings.split():
            week[spelling] |= {day % 7}
    return dict(week)


WEEKS = [_week_in(language) for language in LANGUAGES]
WEEKDAYS = _week_in(*LANGUAGES)


@cache
def _phrases(key: str) -> frozenset[str]:
    return frozenset(vocabulary.phrases("grid_words", key, LANGUAGES))


def is_one(key: str, text: str) -> bool:
    """Whether the whole text is one of the phrases under `key`."""
    return fold(text) in _phrases(key)


def mentions(key: str, text: str) -> bool:
    """Whether any word of the text is listed under `key`."""
    return not _phrases(key).isdisjoint(fold(text).split())


def heads_people(text: str) -> bool:
    """Whether the text is the heading of a column of names."""
    found = match_headings.match(schema.ROSTER, text)
    return is_one("person", text) or bool(found and found[0].endswith(("driver", "_name")))


def heads_duties(text: str) -> bool:
    """Whether the text is the heading of a column of duties."""
    return is_one("duty", text) or "duty" in match_headings.loose_matches(schema.DUTIES, text)


def is_summary(text: str) -> bool:
    """Whether the text labels a row of totals or counts."""
    return is_total(text) or vocabulary.mentions("summary", text) or mentions("count", text)


def is_part_day(text: str) -> bool:
    """Whether the text speaks of half a day, a morning or an afternoon."""
    by_sign = any(sign in text for sign in ("½", "1/2", "0.5", "0,5"))
    return by_sign or vocabulary.mentions("part_day", text) or mentions("part_day", text)


@lru_cache(maxsize=1024)
def role_of(heading: str) -> str:
    """What a column or row under one day holds: `start`, `end`, `pause`, `hours`, `part` or ""."""
    if len(heading) > 30 or not heading:
        return ""
    if vocabulary.mentions("pause", heading) or mentions("pause", heading):
        return "pause"
    matches = set(match_headings.loose_matches(schema.DUTIES, heading))
    for role in ("start", "end"):
        if role in matches or is_one(role, heading):
            return role
    if is_one("hours", heading) or match_headings.unit_of(heading):
        return "hours"
    return "part" if is_part_day(heading) else ""


def kind_named(text: str) -> str | None:
    """Return `off` or one of ABSENCES if the whole text is a word or a code for that."""
    return _KIND_BY_PHRASE.get(fold(text))


def kind_mentioned(text: str) -> str | None:
    """Return `off` or one of ABSENCES if a description such as `Vacation (paid)` has its word."""
    if kind := kind_named(text):
        return kind
    padded = f" {fold(text[:80])} "
    found = (
        kind
        for phrase, kind in _KIND_BY_PHRASE.items()
        if len(phrase) > 3 and f" {phrase} " in padded
    )
    return next(found, None)


def languages_shown_by(texts: Iterable[str]) -> frozenset[str]:
    """The languages of which the texts have a telling word. Slovak and Czech count as one."""
    seen = {word for text in texts for word in fold(text[:80]).split()}
    shown = {
        language
        for language in LANGUAGES
        if not seen.isdisjoint(vocabulary.phrases("grid_words", "language", (language,)))
    }
    return frozenset(shown | {"sk", "cs"} if shown & {"sk", "cs"} else shown)


def is_code_in(code: str, languages: Iterable[str]) -> bool:
    """Whether one of these languages has the code for a day off or an absence."""
    return any(
        fold(code) in vocabulary.phrases(section, kind, tuple(languages))
        for section in ("kinds", "grid_kinds")
        for kind in _KINDS
    )
