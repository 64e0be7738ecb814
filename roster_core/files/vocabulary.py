"""Look-ups in `vocabulary.toml`, the headings and keywords that the reader knows.

Every phrase is returned as `text.fold` leaves it: in lower case, without accents or punctuation.
"""

import tomllib
from functools import cache
from pathlib import Path

from roster_core.files.text import fold

LANGUAGES = ("en", "sk", "cs", "de", "fr", "es", "it", "nl")
_WORDS = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))


@cache
def phrases(section: str, key: str, languages: tuple[str, ...] = LANGUAGES) -> tuple[str, ...]:
    """The phrases under one key of a section, such as all the headings that mean `driver`."""
    entry = _WORDS[section].get(key, {})
    texts = (text for language in languages for text in entry.get(language, "").split(","))
    return tuple(filter(None, map(fold, texts)))


def meanings(section: str) -> dict[str, str]:
    """Map each phrase of a section to the key that it stands under."""
    return {phrase: key for key in _WORDS[section] for phrase in phrases(section, key)}


def is_one(key: str, text: str) -> bool:
    """Whether the whole text is one of the phrases under `key` in the section `words`."""
    return fold(text) in phrases("words", key)


def mentions(key: str, text: str) -> bool:
    """Whether any word of the text is listed under `key` in the section `words`."""
    return not set(fold(text).split()).isdisjoint(phrases("words", key))


@cache
def headings_in(*languages: str) -> frozenset[str]:
    """The headings that only these languages have."""

    def headings(among: tuple[str, ...]) -> set[str]:
        return {phrase for key in _WORDS["headings"] for phrase in phrases("headings", key, among)}

    others = tuple(language for language in LANGUAGES if language not in languages)
    return frozenset(headings(languages) - headings(others))
