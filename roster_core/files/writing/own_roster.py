"""The figures by which a manager's own roster is set beside the one that Turnus makes.

The page and the command line both show these, so that they say the same.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from roster_core.domain.formatting import duration, listing
from roster_core.domain.roster.evaluation import PeriodReport

OWN, MADE = "Yours", "Turnus"


class Yardstick(NamedTuple):
    """`measure` gives a whole number as it is shown, or None if there is nothing to measure."""

    name: str
    # What it measures, as a sentence names it.
    aspect: str
    measure: Callable[[PeriodReport], int | None]
    write: Callable[[int], str]
    more_is_better: bool = False

    def text(self, report: PeriodReport) -> str:
        value = self.measure(report)
        return "–" if value is None else self.write(value)

    def judge(self, own: PeriodReport, made: PeriodReport) -> Literal["better", "worse", "same"]:
        """How Turnus's roster does against the manager's."""
        before, after = self.measure(own), self.measure(made)
        if before is None or after is None or before == after:
            return "same"
        return "better" if (after > before) == self.more_is_better else "worse"


def _whole(value: float | None, scale: int = 1) -> int | None:
    return None if value is None else round(value * scale)


_YARDSTICKS = (
    Yardstick(
        "Hours differ by", "even hours", lambda report: _whole(report.measures.spread), duration
    ),
    Yardstick(
        "Same duty as the day before",
        "keeping the same duty",
        lambda report: _whole(report.comfort.same_duty, 100),
        "{}%".format,
        more_is_better=True,
    ),
    Yardstick(
        "Start moves on average",
        "steady starts",
        lambda report: _whole(report.comfort.start_move_minutes),
        duration,
    ),
    Yardstick(
        "Days off next to another",
        "days off together",
        lambda report: _whole(report.comfort.days_off_together, 100),
        "{}%".format,
        more_is_better=True,
    ),
    Yardstick("Broken rules", "the rules", lambda report: len(report.violations), "{:,}".format),
)
_COVER = Yardstick("Uncovered duties", "cover", lambda report: len(report.gaps), "{:,}".format)


def yardsticks(*reports: PeriodReport) -> tuple[Yardstick, ...]:
    """The figures to show. Cover is among them only if one of the rosters leaves a duty open."""
    return (*_YARDSTICKS, _COVER) if any(report.gaps for report in reports) else _YARDSTICKS


def comparison_sentence(own: PeriodReport, made: PeriodReport) -> str:
    """Say in what Turnus's roster is better, and just as plainly in what it is worse."""
    better, worse = (
        listing(
            (stick.aspect for stick in yardsticks(own, made) if stick.judge(own, made) == way), 9
        )
        for way in ("better", "worse")
    )
    if better and worse:
        return f"Turnus's roster does better than yours on {better}. Yours does better on {worse}."
    if better:
        return f"Turnus's roster does better than yours on {better}."
    if worse:
        return f"Your roster does better than Turnus's on {worse}."
    return "Your roster and Turnus's are level on every figure."
