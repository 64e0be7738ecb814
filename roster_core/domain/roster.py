"""The roster: who works which duty on each day of the cycle."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Roster:
    """`lines` gives each driver's duty on each day of the cycle, or None for a day off."""

    lines: Mapping[str, tuple[str | None, ...]]
