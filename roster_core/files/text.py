"""Users' text, kept as text."""

import re
import unicodedata
from functools import lru_cache
from itertools import chain, count

_TOTALS = "(?:grand |sub)?totals?|sum|spolu|celkom|celkem|s[uú][cč]et|sou[cč]et|suma"
_TOTAL = re.compile(rf"(?:{_TOTALS})(?:\W+(?:minutes|hours|time))?\W*", re.IGNORECASE)
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff]")
FORMULA_STARTS = ("=", "+", "-", "@")


def clean(text: str) -> str:
    """One line, single spaces, and accents composed, so that equal-looking names are equal."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub(" ", text))
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, for comparing headings and keywords."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def guard(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run, or the reader take for a total."""
    bare = text.lstrip("'")
    return f"'{text}" if bare.startswith(FORMULA_STARTS) or is_total(bare) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and guard(text[1:]) == text else text


def unique(name: str, taken: set[str]) -> str:
    """The name, numbered if `taken` has it in any case. It is then added to `taken`."""
    numbered = (f"{name}-{number}" for number in count(2))
    free = next(each for each in chain([name], numbered) if each.casefold() not in taken)
    taken.add(free.casefold())
    return free
