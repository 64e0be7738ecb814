"""The three shapes in which a rule is handed to the engines."""

from dataclasses import dataclass
from typing import Literal

Quantity = Literal["days", "minutes", "driving"]


@dataclass(frozen=True)
class Gap:
    """At least `minutes` between one duty's end and the next one's start."""

    minutes: int


@dataclass(frozen=True)
class Cap:
    """At most `most` of a quantity in `days` days: any, or those from a week's `first_day`.

    `by_clock` counts what is worked after midnight on the date on which it falls.
    """

    quantity: Quantity
    most: int
    days: int
    first_day: int | None = None
    by_clock: bool = False


@dataclass(frozen=True)
class LongRest:
    """A gap of `minutes` starts at most `within` minutes after the last one ended."""

    minutes: int
    within: int


Limit = Gap | Cap | LongRest
