"""Recognising a column of a duties table that gives one scenario's times."""

import re
from contextlib import suppress
from statistics import median

from roster_core.files import cells, headings
from roster_core.files.text import fold

_SCENARIO_WORDS = re.compile(
    "good|average|bad|best|worst|optimistic|pessimistic|likely|winter|summer|holidays?|snow|"
    "dobry|priemerny|prumerny|zly|spatny|optimisticky|pesimisticky|zima|leto|sviatky|svatky"
)
_NOT_SCENARIOS = {
    "spread",
    "spreadover",
    "span",
    "break",
    "paid",
    "unpaid",
    "km",
    "pay",
    "rozpatie",
}


def like_planned(heading: str, texts: list[str], planned_heading: str, planned: list[str]) -> bool:
    """Whether a column looks like other times for the same duties."""
    hinted = headings.unit_of(heading) or fold(planned_heading).startswith("plan")
    if not hinted or set(fold(heading).split()) & _NOT_SCENARIOS:
        return False
    with suppress(ValueError, ZeroDivisionError):
        return 0.8 <= _usual(heading, texts) / _usual(planned_heading, planned) <= 1.5
    return False


def _usual(heading: str, texts: list[str]) -> float:
    in_hours = headings.unit_of(heading) == "hours"
    return median(cells.minutes(f"{t} h" if in_hours and ":" not in t else t) for t in texts)


def scenario_named(heading: str, known: set[str], alike: bool) -> str:
    name = headings.without_unit(heading)
    first, _, rest = name.partition(" ")
    prefixed = bool(rest) and fold(first) in ("scenario", "scenar")
    for scenario in sorted(known):
        if fold(scenario) in (fold(heading), fold(name), fold(rest) if prefixed else None):
            return scenario
    if prefixed:
        return rest
    return name if alike or _SCENARIO_WORDS.fullmatch(fold(name)) else ""
