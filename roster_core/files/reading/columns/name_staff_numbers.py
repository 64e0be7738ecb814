"""Finding the column of staff numbers: the drivers' ids, or in another table, who is meant."""

from collections import Counter
from collections.abc import Mapping, Sequence

from roster_core.files import cells, schema
from roster_core.files.reading.columns.column import SheetColumn
from roster_core.files.reading.options import SKIP
from roster_core.files.schema import Table
from roster_core.files.text import fold, unguard

_NAME_TARGETS = ("driver", "first_name", "last_name")


def name_staff_numbers(
    table: Table, sources: Sequence[SheetColumn], ids: Mapping[str, str]
) -> None:
    """Give a column of staff numbers its target, once the columns of names have theirs.

    `ids` has the plain name for each staff number that the plan knows.
    """
    if "driver" not in table.names:
        return
    names = [source for source in sources if source.target in _NAME_TARGETS]
    unassigned = [source for source in sources if not source.target and source.filled]
    numbers = [s for s in unassigned if s.is_headed_staff_number]
    if table is schema.DRIVERS:
        _name_ids(sources, names, numbers)
    elif not names:
        known = [source for source in numbers if source.holds_names(ids)]
        for source in (known or numbers)[:1]:
            source.target = "driver"
    elif not any(source.answered for source in names):
        # Names are easier to check, so they give way only where they cannot tell drivers apart.
        for source in [s for s in unassigned if _tells_namesakes_apart(s, names, ids)][:1]:
            source.target = "driver"
            for name_column in names:
                name_column.target = SKIP


def _name_ids(
    sources: Sequence[SheetColumn], names: Sequence[SheetColumn], numbers: Sequence[SheetColumn]
) -> None:
    """Beside names, staff numbers are the ids. Alone, they serve as the names."""
    has_name_parts = {"first_name", "last_name"} <= {source.target for source in names}
    taken_for_names = [
        source
        for source in names
        if has_name_parts and not source.answered
        if source.is_headed_staff_number or source.holds(cells.whole_number, 1)
    ]
    headed_id = [source for source in sources if source.target == "id"]
    for source in [*headed_id, *taken_for_names, *numbers][:1]:
        source.target = "id" if names or source.answered else "driver"


def _tells_namesakes_apart(
    source: SheetColumn, names: Sequence[SheetColumn], ids: Mapping[str, str]
) -> bool:
    """Whether a column has the id of the driver named in every row, and some share their name."""
    bearers = Counter(map(_words, ids.values()))
    rows = [
        (_words(ids.get(unguard(number), "")), _words(" ".join(parts)))
        for number, *parts in zip(source.texts, *(name.texts for name in names), strict=True)
    ]
    agree = all(by_id == by_name for by_id, by_name in rows)
    return agree and any(bearers[by_name] > 1 for _, by_name in rows)


def _words(name: str) -> frozenset[str]:
    return frozenset(fold(name).split())
