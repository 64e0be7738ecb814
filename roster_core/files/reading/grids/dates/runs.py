"""Finding the run of dates that fits headings which lack the year or the month."""

from calendar import monthrange
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta

from roster_core.files.reading.grids.dates.headings import PartialDate
from roster_core.files.reading.grids.entries import UnclearDatesError

# A date for each heading, or None for a day that its month lacks, such as 31 November.
Run = tuple[date | None, ...]
_REMEDY = "give the first column's date as its days, or write 2026-11-02"


def runs_from(
    firsts: Iterable[date], partials: Sequence[PartialDate], order: str | None
) -> set[Run]:
    """Every run that fits the headings and begins on one of these dates."""
    orders = [order] if order else ["dmy", "mdy"]
    likely = (first for first in firsts if first.day in partials[0].numbers)
    runs = (_run_from(first, partials, tried) for first in likely for tried in orders)
    return {run for run in runs if run}


def days_from(first: date, count: int) -> list[date]:
    return [first + timedelta(offset) for offset in range(count)]


def complete_dates(
    partials: Sequence[PartialDate],
    month: int | None,
    year: int | None,
    near: date,
    order: str | None,
) -> Run:
    """Find the one run of dates that fits a grid's headings, and the month and year of its titles.

    Every possible first day is tried: in the year, or else within half a year of `near`. Headings
    that give both months and weekdays fit only one year in several, so they may lie further away.
    """
    numbers_only = all(len(heading.numbers) == 1 and not heading.month for heading in partials)
    has_month = bool(month) or not numbers_only
    has_weekdays = any(heading.weekdays for heading in partials)
    reach = 366 if has_month and (has_weekdays or len(partials) > 62) else 183
    firsts = (
        days_from(date(year - 1, 12, 1), 397)
        if year
        else days_from(near - timedelta(reach), 2 * reach + 1)
    )
    runs = {run: [*filter(None, run)] for run in runs_from(firsts, partials, order)}
    if numbers_only and month:
        runs = {
            run: days
            for run, days in runs.items()
            if any(
                day.month == month and year in (None, day.year)
                for day in (days[len(days) // 2], days[0])
            )
        }
    # Prefer the runs that are close to `near`, whole, begun by then, and in the month.
    preferences: tuple[Callable[[list[date]], bool], ...] = (
        lambda days: days[0] - timedelta(62) <= near <= days[-1],
        lambda days: len(days) == len(partials),
        lambda days: (days[-1] - days[0]).days == len(days) - 1,
        lambda days: days[0] <= near <= days[-1],
        lambda days: month in (None, days[len(days) // 2].month),
        lambda days: year in (None, days[len(days) // 2].year),
        lambda days: days[0] <= near,
    )
    for is_likely in preferences:
        runs = {run: days for run, days in runs.items() if is_likely(days)} or runs
    if len(runs) == 1:
        (run,) = runs
        if has_month or has_weekdays or run[0] == near:
            return run
    raise unclear(bool(runs))


def unclear(several: bool) -> UnclearDatesError:
    """The error for headings that fit several runs of dates, or none."""
    cause = (
        "could be several runs of dates"
        if several
        else "fit no run of dates, by their weekdays and month"
    )
    return UnclearDatesError(f"its headings {cause}; {_REMEDY}")


def _run_from(first: date, partials: Sequence[PartialDate], order: str) -> Run | None:
    """Date the headings from `first`, each within eight days after the one before.

    Return None if some heading fits no such date.
    """
    run, last = list[date | None](), None
    for heading in partials:
        numbers = heading.numbers[::-1] if order == "mdy" else heading.numbers
        month = numbers[1] if len(numbers) > 1 else heading.month
        if last and numbers[0] > last.day == monthrange(last.year, last.month)[1]:
            run.append(None)
            continue
        days: list[date] = days_from(last + timedelta(1), 8) if last else [first]
        last = next((day for day in days if day.day == numbers[0]), None)
        if last is None or month not in (None, last.month):
            return None
        if heading.weekdays and last.weekday() not in heading.weekdays:
            return None
        run.append(last)
    return tuple(run)


def only_run(runs: set[Run]) -> Run:
    """The one run among these. Raises UnclearDatesError if there are none or several."""
    if len(runs) != 1:
        raise unclear(bool(runs))
    return next(iter(runs))
