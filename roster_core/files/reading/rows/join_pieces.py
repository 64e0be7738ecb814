"""Joining the pieces of a split duty, which a file may give in several columns or rows.

The joined duty has the first piece's start, the last piece's end, and the sum of their minutes.
The gaps between the pieces become its `breaks`.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from roster_core.domain.formatting import DAY, clock
from roster_core.files import cells
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.schema import PIECES
from roster_core.files.tables import Row

LONGEST_SPAN, LONGEST_WORK = 17 * 60, 13 * 60
# Rows that agree in these columns describe the same duty.
_IDENTITY = ("duty", "days", "scenario", "date", "first_day", "last_day")

Piece = tuple[int, int]


def _on_one_clock(pieces: Sequence[Piece]) -> list[Piece] | None:
    """Count the pieces' times on past midnight, so that 01:00 after 22:00 becomes 25:00.

    Return None if the pieces overlap, are out of order, or span too long to be one duty.
    """
    first = pieces[0][0]
    times = [first + (time - first) % DAY for piece in pieces for time in piece]
    if any(earlier > later for earlier, later in pairwise(times)) or (
        len(pieces) > 1 and times[-1] - first > LONGEST_SPAN
    ):
        return None
    return list(zip(times[::2], times[1::2], strict=True))


def _breaks(pieces: Sequence[Piece], rows: Sequence[Row], unpaid: Sequence[Piece] = ()) -> Row:
    """The cell `breaks`, if there are any: the pieces' gaps, and the breaks that the rows give."""
    gaps = [(end, start) for (_, end), (start, _) in pairwise(pieces)]
    found = cells.say_time_ranges((start, end) for start, end in (*gaps, *unpaid) if start != end)
    texts = dict.fromkeys([found, *(row.get("breaks", "") for row in rows)])
    return {"breaks": ", ".join(filter(None, texts))} if any(texts) else {}


def join_columns(row: Row) -> Row:
    """Reduce a row's further pieces and unpaid breaks to `start`, `end`, `minutes` and `breaks`.

    Those input-only columns are removed from `row`. Minutes that the row states are kept. Raises
    ValueError with a message that can be shown as it is.
    """
    extra_cells = {
        name: row.pop(name) for name in list(row) if name.startswith(("start_", "end_", "unpaid"))
    }
    if not extra_cells:
        return row
    texts = row | extra_cells

    def read_time(name: str) -> int:
        if (time := try_parse(cells.time_of_day, texts.get(name, ""))) is None:
            raise ValueError(f"{name} '{texts.get(name, '')}' is not a time of day such as 05:07")
        return time

    try:
        pieces = (
            cells.time_ranges(extra_cells["start_to_end"]) if "start_to_end" in extra_cells else []
        )
    except ValueError as error:
        raise ValueError(f"'{extra_cells['start_to_end']}' {error}") from None
    pieces += [
        (read_time(start), read_time(end))
        for start, end in PIECES
        if start in texts or end in texts
    ]
    if not pieces:
        return row
    is_whole_day = len(pieces) == 1 and pieces[0][1] - pieces[0][0] == DAY
    if not (ordered := pieces if is_whole_day else _on_one_clock(pieces)):
        raise ValueError("its pieces overlap, or are out of order")
    unpaid = try_parse(cells.minutes, extra_cells.get("unpaid", "0"))
    if unpaid is None:
        raise ValueError(
            f"unpaid '{extra_cells['unpaid']}' is not a length of time such as 45 or 0:45"
        )
    timed_breaks = []
    if extra_cells.keys() & {"unpaid_start", "unpaid_end"}:
        timed_breaks.append((read_time("unpaid_start"), read_time("unpaid_end")))
    unpaid += sum((end - start) % DAY for start, end in timed_breaks)
    times = {"start": clock(ordered[0][0]), "end": clock(ordered[-1][1])}
    times |= _breaks(ordered, [row], timed_breaks)
    return {"minutes": str(sum(end - start for start, end in ordered) - unpaid), **row, **times}


def join_rows(rows: Sequence[tuple[int, Row]]) -> Iterator[tuple[list[int], Row]]:
    """Join successive rows that are pieces of one duty, and yield (row numbers, row).

    A row with times and no duty's name continues the duty above it, if its times follow on.
    """
    named = list[tuple[int, Row]]()
    for number, row in rows:
        previous = named[-1][1] if named else {}
        continues = "duty" not in row and "start" in row and _merge_pieces([previous, row])
        named.append(
            (
                number,
                {**{column: previous[column] for column in _IDENTITY if column in previous}, **row}
                if continues
                else row,
            )
        )
    for _, group in groupby(
        named, key=lambda numbered: [numbered[1].get(name) for name in _IDENTITY]
    ):
        same_duty = list(group)
        if len(same_duty) > 1 and (joined := _merge_pieces([row for _, row in same_duty])):
            yield [number for number, _ in same_duty], joined
        else:
            yield from (([number], row) for number, row in same_duty)


def _merge_pieces(rows: Sequence[Row]) -> Row | None:
    """Merge rows into one duty, or return None if their times cannot be one duty's pieces."""
    times = [
        [try_parse(cells.time_of_day, row.get(side, "")) for side in PIECES[0]] for row in rows
    ]
    pieces = [(start, end) for start, end in times if start is not None and end is not None]
    if len(pieces) < len(rows) or not (ordered := _on_one_clock(pieces)):
        return None
    lengths = [end - start for start, end in ordered]
    stated = [try_parse(cells.minutes, row.get("minutes", "")) for row in rows]
    # A stated time well above its piece's length is the whole duty's, and is counted only once.
    duty_totals = {
        given
        for given, length in zip(stated, lengths, strict=True)
        if given and given > length + 30
    }
    sum_of_pieces = sum(
        length if given is None else given for given, length in zip(stated, lengths, strict=True)
    )
    if len(duty_totals) > 1 or (minutes := max(duty_totals, default=sum_of_pieces)) > LONGEST_WORK:
        return None
    joined = {name: text for row in reversed(rows) for name, text in row.items()}
    for name in joined.keys() & {"driving", "in_service", "deadhead", "handling", "standing"}:
        joined[name] = str(sum(try_parse(cells.minutes, row.get(name, "")) or 0 for row in rows))
    return joined | {
        "start": clock(ordered[0][0]),
        "end": clock(ordered[-1][1]),
        "minutes": str(minutes),
        **_breaks(ordered, rows),
    }
