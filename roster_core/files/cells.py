"""Parsers for one cell of text: numbers, durations, times, dates and weekdays.

A parser raises ValueError if it cannot read the text, or could read it in two ways. The message is
the end of a sentence, such as "is not a number". The caller puts the cell's text before it.
"""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache

from roster_core.domain.formatting import DAY, WEEKDAYS, clock
from roster_core.domain.plan.duties import EVERY_DAY
from roster_core.files import vocabulary
from roster_core.files.text import clean, fold, without_accents

_NUMBER = r"\d{1,12}(?:[.,]\d{0,20})?|[.,]\d{1,20}"
HOUR_WORDS = frozenset(vocabulary.phrases("words", "hours"))
MINUTE_WORDS = frozenset(vocabulary.phrases("words", "minutes"))
# In a cell, a unit may end in a full stop, and `m` after a number can only be minutes.
_HOURS = rf"(?:(?:{'|'.join(sorted(HOUR_WORDS))})\.?)"
_MINUTES = rf"(?:(?:m|{'|'.join(sorted(MINUTE_WORDS))})\.?)"
BARE_NUMBER = re.compile(rf"[-+]?(?:{_NUMBER})")
_SLASHED_DATE = re.compile(r"(\d{1,2})[/-](\d{1,2})[/-](\d{4}|\d{2})")

DAY_WORDS = {
    phrase.replace(" ", ""): frozenset(map(int, days))
    for phrase, days in vocabulary.meanings("weekdays").items()
}
MONTH_WORDS = {word: int(month) for word, month in vocabulary.meanings("months").items()}
_GERMAN_DAYS = re.compile(r"\b(?:mo|di|mi|fr|sa)\b", re.IGNORECASE)


def number(text: str) -> float:
    """Parse a number with a decimal point or comma, and perhaps spaces between thousands."""
    text = re.sub(r"(?<=\d) (?=\d{3}\b)", "", text).replace("−", "-")
    if not re.fullmatch(rf"{BARE_NUMBER.pattern}(?:[eE][-+]?\d{{1,2}})?", text):
        raise ValueError("is not a number")
    return float(text.replace(",", "."))


def whole_number(text: str) -> int:
    _refuse_thousands(text)
    value = number(text)
    if value % 1:
        raise ValueError("is not a whole number")
    return int(value)


def line_number(text: str) -> int | None:
    """Parse the number of a rota's line, such as `3` or `Line 3`.

    Return None for an empty cell or a word for a relief driver, who has no line.
    """
    words = vocabulary.phrases("headings", "line")
    parts = re.fullmatch(r"(\D*?)(\d{1,6})(?:[.,]0+)?\.?", text)
    if parts and fold(parts[1]) in ("", *words):
        return int(parts[2])
    if fold(text) and not vocabulary.is_one("relief", text):
        raise ValueError("is not the number of a rota's line")
    return None


def _refuse_thousands(text: str) -> None:
    """Refuse a number such as `1,250`, which is 1250 in English and 1.25 in German."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
        raise ValueError("could have decimals or thousands; write it without the separator")


def fraction(text: str) -> float:
    """Parse `0.25`, `25%` or `1/4`, all of which give 0.25."""
    if text.endswith("%"):
        return number(text[:-1].strip()) / 100
    if (parts := re.fullmatch(r"(\d{1,9}) ?/ ?(\d{1,9})", text)) and int(parts[2]):
        return float(Fraction(int(parts[1]), int(parts[2])))
    return number(text)


def percent(text: str) -> float:
    """Parse a percentage and keep its scale: `5%` gives 5.0."""
    if not text.endswith("%"):
        raise ValueError("is not a percentage such as 5%")
    return number(text[:-1].strip())


def share(text: str) -> float:
    """Parse a driver's share of full time: a fraction, or words such as `full time`."""
    if vocabulary.is_one("full_time", text):
        return 1.0
    try:
        return fraction(text)
    except ValueError:
        raise ValueError("is not a share of full time, such as 1, 0.5 or 80%") from None


def hours(text: str) -> float:
    """Parse a duration into hours. A plain number is hours, and `2250 minutes` gives 37.5."""
    if re.fullmatch(rf"{BARE_NUMBER.pattern}(?:[eE][-+]?\d+)?", text):
        return number(text)
    return minutes(text) / 60


@lru_cache(maxsize=8192)
def minutes(text: str) -> int:
    """Parse a duration such as `462`, `7:42`, `7 h 42 min` or `7.7 h`, to the nearest minute.

    A plain number is minutes, except that one such as `7.7` is refused, since it may be hours.
    """
    text = without_accents(text.lower()).replace("−", "-")
    if text.startswith("-") and not text.startswith("--"):
        return -minutes(text[1:].strip())
    if parts := re.fullmatch(rf"(\d{{1,5}}):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)? ?{_HOURS}?", text):
        return 60 * int(parts[1]) + int(parts[2]) + (int(parts[3] or 0) >= 30)
    if parts := re.fullmatch(rf"({_NUMBER}) ?{_HOURS}(?: ?([0-5]?\d) ?{_MINUTES}?)?", text):
        return round(60 * number(parts[1])) + int(parts[2] or 0)
    if parts := re.fullmatch(rf"((?:\d{{1,3}} (?=\d{{3}}\b))?(?:{_NUMBER})) ?{_MINUTES}", text):
        _refuse_thousands(parts[1])
        return int(number(parts[1]) + 0.5)
    _refuse_thousands(text)
    try:
        value = number(text)
    except ValueError:
        raise ValueError("is not a length of time such as 462 or 7:42") from None
    if value % 1 and value <= 24:
        raise ValueError(f"could be hours or minutes; write '{text} h' or '{text} min'")
    return int(value + 0.5)


def is_duration_with_unit(text: str) -> bool:
    """Whether the text is a length of time that names its unit, such as `462 minutes`."""
    amount = rf"\d[\d:., ]*(?:{_HOURS}(?: ?\d\d? ?{_MINUTES}?)?|{_MINUTES})"
    return text[:1].isdigit() and bool(re.fullmatch(amount, without_accents(text.lower())))


def date_and_time(text: str) -> tuple[str, str]:
    """Split `2026-11-02 05:07` into its date and its time. Any other text gives two empty ones."""
    parts = re.fullmatch(r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})(?:T|,? )(\d\d?\b.*|\d{4})", text)
    return (parts[1], parts[2]) if parts else ("", "")


@lru_cache(maxsize=8192)
def time_of_day(text: str) -> int:
    """Parse `05:07`, `5:07 pm`, `0507` or `25:10` into minutes from midnight."""
    pattern = r"(\d{1,2})(?:([:h.]?)([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?)? ?(?:([ap])(?:\.? ?m\.?)?)?"
    # After a date, a time may have its offset from UTC. It is the local time all the same.
    text = (
        re.sub(r"\+\d\d:?\d\d$|(?<=:\d\d:\d\d)-\d\d:?\d\d$", "", date_and_time(text)[1]) or text
    ).lower()
    if on_the_clock := re.fullmatch(r"(\d\d?)(?:[.:](\d\d))? ?uhr", text):
        text = f"{on_the_clock[1]}:{on_the_clock[2] or '00'}"
    text = {"noon": "12:00", "midnight": "0:00"}.get(text) or re.sub(r" ?uhr$", "", text)
    if next_day := re.fullmatch(r"(.+?) ?\(?\+1\)?", text):
        return time_of_day(next_day[1]) + DAY
    parts = re.fullmatch(pattern, text)
    # Without am or pm, 5.30 may be five and a half hours, and 530 may be minutes.
    # Without minutes, 12a may be a route.
    is_route = parts and text[-1] in "ap" and not parts[3]
    if (
        not parts
        or is_route
        or not (parts[5] or parts[2] in (":", "h") or re.fullmatch(r"\d{4}", text))
    ):
        raise ValueError("is not a time of day such as 05:07, 5:07 pm or 25:10")
    hour = int(parts[1])
    if parts[5]:
        if not 1 <= hour <= 12:
            raise ValueError("has am or pm with an hour outside 1 to 12")
        hour = hour % 12 + (12 if parts[5] == "p" else 0)
    return 60 * hour + int(parts[3] or 0) + (int(parts[4] or 0) >= 30)


def time_ranges(text: str) -> list[tuple[int, int]]:
    """Parse `06:00-14:00` or `06:00-09:30 / 14:00-18:00` into pairs of a start and an end."""
    pairs = [re.split(r" ?(?:[-–—]|\bto\b) ?", part.strip()) for part in re.split("[/,;&]", text)]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("is not a start and an end, such as 06:00-14:00")
    return [(time_of_day(start), time_of_day(end)) for start, end in pairs]


def hour_ranges(text: str) -> list[tuple[int, int]]:
    """Parse ranges as `time_ranges` does, and also short ones: `06-14`, `6.30-14 Uhr`, `6h-14h`.

    Use it only where times are expected, since `1-5` may be weekdays. `9-5` is refused, as no duty
    lasts twenty hours.
    """

    def in_full(time: re.Match[str]) -> str:
        return f"{time[1]}:{time[2] or '00'}" if int(time[1]) <= 24 else time[0]

    short = r"(?<![\d:.])(\d\d?)(?:[.h]([0-5]\d))?(?: ?h\b)?(?![\d:.]| ?[ap]\.?m)"
    ranges = time_ranges(
        re.sub(short, in_full, re.sub(r"\b(?:bis|à|a)\b(?!\.)", "-", text.lower()))
    )
    if any((end - start) % DAY > 16 * 60 for start, end in ranges):
        raise ValueError("is not a start and an end, such as 06:00-14:00")
    return ranges


def say_time_ranges(ranges: Iterable[tuple[int, int]]) -> str:
    """Write pairs of a start and an end, as `09:10-12:40, 14:00-14:30`."""
    return ", ".join(f"{clock(start)}-{clock(end)}" for start, end in ranges)


def order_shown_by(text: str) -> str | None:
    """Return `dmy` or `mdy` if a date such as 25/11/2026 has only one reading, else None."""
    parts = _SLASHED_DATE.search(text) if not re.search(r"\d{4}[/-]", text) else None
    if not parts or (int(parts[1]) > 12) == (int(parts[2]) > 12):
        return None
    return "dmy" if int(parts[1]) > 12 else "mdy"


@lru_cache(maxsize=4096)
def calendar_date(text: str, order: str | None = None) -> date:
    """Parse a date in any usual spelling, or as Excel's day number.

    A weekday before it and a time of midnight after it are ignored. `order` is `dmy` or `mdy`, and
    says how to read a date such as 02/11/2026.
    """
    text = re.sub(r"[ T]0?0:00(:00(\.0+)?)?Z?$", "", text)
    if (first_word := re.match(r"([^\W\d]{2,})[.,]* ", text)) and fold(first_word[1]) in DAY_WORDS:
        text = text[first_word.end() :]
    if re.fullmatch(r"[2-7]\d{4}", text):
        return date(1899, 12, 30) + timedelta(days=int(text))  # Excel's day number
    year, month, day = _date_parts(text, order)
    try:
        return datetime(year + 2000 if year < 100 else year, month, day).date()
    except ValueError:
        raise ValueError("is not a day of the calendar") from None


def _date_parts(text: str, order: str | None) -> tuple[int, int, int]:
    """Split a written date into (year, month, day), without checking that the day exists."""
    if parts := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", text):
        year, month, day = (int(part) for part in parts.groups() if part)
        return year, month, day
    if parts := re.fullmatch(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4}|\d\d)", text):
        return int(parts[3]), int(parts[2]), int(parts[1])
    if parts := _SLASHED_DATE.fullmatch(text):
        first, second, year = map(int, parts.groups())
        order = order_shown_by(text) or order
        if not order and first != second:
            raise ValueError("could be day first or month first; say which, or write 2026-11-02")
        return (year, first, second) if order == "mdy" else (year, second, first)
    words = [re.sub(r"(?<=\d)(st|nd|rd|th)$", "", word) for word in fold(text).split()]
    words = [word for word in words if word not in ("of", "de")]
    numbers = [int(word) for word in words if re.fullmatch(r"[0-9]{1,4}", word)]
    months = [MONTH_WORDS[word] for word in words if word in MONTH_WORDS]
    if (len(words), len(numbers), len(months)) != (3, 2, 1):
        raise ValueError("is not a date such as 2026-11-02, 2.11.2026 or 2 Nov 2026")
    day, year = sorted(numbers) if numbers[0] > 31 else numbers
    return year, months[0], day


def has_german_days(text: str) -> bool:
    """Whether the text has a German short weekday: Mo, Di, Mi, Fr or Sa."""
    return bool(_GERMAN_DAYS.search(text))


def from_german(text: str) -> str:
    """Replace the German weekdays So and Do with Sun and Thu.

    They would otherwise be read as Slovak or Czech, where they mean Saturday and "to".
    """
    return re.sub(r"(?i)\bso\b", "Sun", re.sub(r"(?i)\bdo\b", "Thu", text))


def day_words(text: str) -> list[str]:
    """Split a text about weekdays into words that can be looked up in DAY_WORDS.

    `Mon to Fri` gives `mon`, `-`, `fri`. A phrase such as `working days` becomes one word.
    """
    text = from_german(text) if has_german_days(text) else text
    # Slovak Št (Thursday) would lose its accent to become St (Wednesday).
    text = re.sub(r"\bšt\b", "thu", text.casefold())
    # Spanish "a" makes a range, while Slovak "a" means "and".
    text = re.sub(r"(?<=es) a ", " - ", text)
    pieces = re.split(r"[-–—]|\.\.|\b(?:to|through|thru|bis|až|az|do|au|à|al|t/m)\b", text)
    joined = " - ".join(map(fold, pieces))
    return re.sub(
        r"\b(working|week|work|every|all|pracovn.|vsedn.|kazdy) (?=d|end)", r"\1", joined
    ).split()


@lru_cache(maxsize=1024)
def weekdays(text: str) -> frozenset[int]:
    """Parse `Sat,Sun`, `Mon-Fri`, `weekend` or `MTWTF--` into weekday numbers. Monday is 0."""
    if re.fullmatch(r"[M._-][T._-][W._-][TR._-][F._-][S._-][SU._-]", text) and text.strip("._-"):
        return frozenset(day for day, letter in enumerate(text) if letter.isalpha())
    words = [
        word
        for word in day_words(text)
        if word not in ("and", "a", "und", "et", "y", "only", "od", "du")
    ]
    unknown = any(word not in DAY_WORDS and word != "-" for word in words)
    if unknown or not words or "-" in (words[0], words[-1]) or "- -" in " ".join(words):
        raise ValueError("is not a list of weekdays such as Mon-Fri, Sat,Sun or weekend")
    days: set[int] = set()
    for index, word in enumerate(words):
        if word == "-":
            first = max(DAY_WORDS[words[index - 1]])
            last = min(DAY_WORDS[words[index + 1]])
            days |= {(first + step) % 7 for step in range((last - first) % 7)}
        else:
            days |= DAY_WORDS[word]
    return frozenset(days)


def weekday(text: str) -> int:
    try:
        (day,) = weekdays(text)
    except ValueError:
        raise ValueError("is not one weekday, such as Sun") from None
    return day


def say_weekdays(days: frozenset[int]) -> str:
    """Write weekdays as a range such as `Mon-Fri` if they form one, else as a list."""
    ordered = sorted(days & EVERY_DAY)
    if len(ordered) > 2 and ordered[-1] - ordered[0] == len(ordered) - 1:
        return f"{WEEKDAYS[ordered[0]]}-{WEEKDAYS[ordered[-1]]}"
    return ",".join(WEEKDAYS[day] for day in ordered)


def names(text: str) -> frozenset[str]:
    """Parse a list of names that are separated by commas, semicolons or bars."""
    return frozenset(filter(None, map(clean, re.split(r"[,;|]", text))))


def switch(text: str) -> bool:
    """Parse yes or no, on or off, or a tick."""
    if vocabulary.is_one("yes", text) or text in ("✓", "✔", "•"):
        return True
    if vocabulary.is_one("no", text):
        return False
    raise ValueError("is neither yes nor no, on nor off")


def surpluses(text: str) -> tuple[tuple[str, float], ...]:
    """Read a number for each of some types of duty, such as `night: 0.5; late: -1`."""
    found = []
    for part in filter(None, map(str.strip, text.split(";"))):
        if not (pair := re.fullmatch(rf"(.+?)[ :=]+([-+−]?(?:{_NUMBER}))", part)):
            raise ValueError("is not a list of types and numbers such as night: 0.5; late: -1")
        found.append((pair[1], number(pair[2])))
    return tuple(found)


def say_surpluses(by_type: tuple[tuple[str, float], ...]) -> str:
    return "; ".join(f"{kind}: {surplus:.6f}".rstrip("0").rstrip(".") for kind, surplus in by_type)
