"""Cells that mean something only beside the others of their column."""

import re
from collections.abc import Iterator

from roster_core.files import cells, schema
from roster_core.files.reading.find_layout import Layout
from roster_core.files.reading.sheets import cell_at

Body = dict[int, list[str]]

FEWEST_DOTTED = 10


def _clock_times(texts: set[str]) -> dict[str, str]:
    """Alone, 5.45 may be decimal hours. Among many that all stay below .60, it is 5:45."""
    dotted = {text for text in texts if re.fullmatch(r"\d+\.\d+", text)}
    endings = {text.partition(".")[2] for text in dotted}
    if len(dotted) < FEWEST_DOTTED or endings <= {"00", "25", "50"}:
        return {}
    if not all(re.fullmatch("[0-5][0-9]", ending) for ending in endings):
        return {}
    return {text: text.replace(".", ":") for text in dotted}


def _weekdays(texts: set[str], german: bool) -> dict[str, str]:
    """So is Sunday beside Mo-Fr or under German headings, and otherwise Saturday."""
    if not (german or any(map(cells.has_german_days, texts))):
        return {}
    return {text: own for text in texts if (own := cells.from_german(text)) != text}


def respell(layout: Layout, table: schema.Table, body: Body) -> Iterator[str]:
    """Rewrites such cells in `body`, and yields a note for each kind."""
    for kind in (schema.CLOCK, schema.DAYS):
        names = {column.name for column in table.readable if column.kind is kind}
        headed = enumerate(zip(layout.headings, layout.targets, strict=True))
        columns = [i for i, (heading, target) in headed if target in names and "%" not in heading]
        texts = {cell_at(row, index) for row in body.values() for index in columns}
        if read := _clock_times(texts) if kind is schema.CLOCK else _weekdays(texts, layout.german):
            for number, row in body.items():
                body[number] = [read.get(t, t) if i in columns else t for i, t in enumerate(row)]
            yield f"read {min(read)} as {read[min(read)]}, and the others likewise"
