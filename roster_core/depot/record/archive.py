"""What a depot fetches only when it is needed, so that its age does not slow it down."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple, Protocol, TypeVar

from roster_core.depot.record.editions import Edition
from roster_core.depot.record.facts import DatedFact, DriverKey, PublishedPeriod

Dated = TypeVar("Dated", bound=DatedFact)


class DriverTotals(NamedTuple):
    """What one period adds to a driver's account. Nothing in it depends on earlier periods."""

    worked: int
    credited: int
    share: float
    # Each fair type, with the driver's count of it less their fair count.
    type_surplus: tuple[tuple[str, float], ...] = ()
    # The minutes that count towards the average week, in each calendar week of the period.
    weeks: tuple[int, ...] = ()
    # Whether the driver has no share because of unpaid leave, or a gap between two contracts.
    paused: bool = False


PeriodTotals = Mapping[DriverKey, DriverTotals]


class Archive(Protocol):
    """The stored depot as it was at one edition, even if later ones have been saved since."""

    def facts_between(self, kind: type[Dated], first: date, last: date) -> Iterable[Dated]:
        """The facts of that kind that have a date in that range, both ends included."""

    def totals(self, period: PublishedPeriod) -> PeriodTotals | None:
        """A cache, and no part of the record. With None, the depot works them out again."""

    def editions_from(self, number: int) -> Sequence[Edition]:
        """That edition and the later ones, oldest first."""


class NoArchive:
    """The archive of a depot that is wholly in memory."""

    def facts_between(self, kind: type[Dated], first: date, last: date) -> Iterable[Dated]:
        return ()

    def totals(self, period: PublishedPeriod) -> PeriodTotals | None:
        return None

    def editions_from(self, number: int) -> Sequence[Edition]:
        return ()
