"""Recognising a column of a duties table that gives one scenario's times."""

from collections.abc import Sequence
from contextlib import suppress
from statistics import median

from roster_core.files import cells, vocabulary
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.columns.column import KnownNames, SheetColumn
from roster_core.files.reading.options import SCENARIO
from roster_core.files.schema import DUTIES
from roster_core.files.text import fold

_PAY = {"break", "paid", "unpaid", "pay"}


def name_scenario_columns(sources: Sequence[SheetColumn], known: KnownNames) -> None:
    """Give the target `scenario:NAME` to each column that holds a scenario's minutes."""
    by_target = {source.target: source for source in sources}
    planned = by_target.get("minutes")
    for source in sources if "scenario" not in by_target else ():
        if not (source.target or match_headings.match(DUTIES, source.heading.split(" column ")[0])):
            like = planned and like_planned(
                source.heading, source.filled, planned.heading, planned.filled
            )
            if name := scenario_named(source.heading, set(known.scenarios), bool(like)):
                source.target = SCENARIO + name


def like_planned(heading: str, texts: list[str], planned_heading: str, planned: list[str]) -> bool:
    """Whether a column looks like other working times for the same duties.

    The headings must hint at it, and its median must be 0.8 to 1.5 times the planned one.
    """
    hinted = match_headings.unit_of(heading) or fold(planned_heading).startswith("plan")
    if not hinted or vocabulary.mentions("length", heading) or set(fold(heading).split()) & _PAY:
        return False
    with suppress(ValueError, ZeroDivisionError):
        return (
            0.8
            <= _median_minutes(heading, texts) / _median_minutes(planned_heading, planned)
            <= 1.5
        )
    return False


def _median_minutes(heading: str, texts: list[str]) -> float:
    in_hours = match_headings.unit_of(heading) == "hours"
    return median(
        cells.minutes(f"{text} h" if in_hours and ":" not in text else text) for text in texts
    )


def scenario_named(heading: str, known: set[str], resembles_planned: bool) -> str:
    """The name of the scenario whose minutes stand under this heading, or "" if none.

    The heading must be a `known` scenario, read like `Scenario X`, or be a usual name such as
    `winter`. Any heading will do if the values resemble the planned times.
    """
    name = match_headings.without_unit(heading)
    first, _, rest = name.partition(" ")
    prefixed = bool(rest) and fold(first) in ("scenario", "scenar", "szenario")
    for scenario in sorted(known):
        if fold(scenario) in (fold(heading), fold(name), fold(rest) if prefixed else None):
            return scenario
    if prefixed:
        return rest
    return name if resembles_planned or vocabulary.is_one("scenario", name) else ""
