"""Cells that mean something only beside the others of their column."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from roster_core.files import cells, schema
from roster_core.files.layout import Layout
from roster_core.files.sheets import cell_at

Body = dict[int, list[str]]
# From a column's distinct texts to how some of them are to be read.
Respelling = Callable[[set[str]], dict[str, str]]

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


def _contracts(texts: set[str]) -> dict[str, str]:
    """Weekly hours, if every driver has them, are shares of the largest."""
    with suppress(ValueError):
        values = {text: cells.hours(text) for text in texts}
        if min(values.values()) > 2 and max(values.values()) >= 20:
            full_time = max(values.values())
            return {text: f"{100 * value / full_time:.4g}%" for text, value in values.items()}
    return {}


_RESPELLINGS: dict[schema.Kind, Respelling] = {schema.CLOCK: _clock_times, schema.SHARE: _contracts}


def respell(layout: Layout, table: schema.Table, body: Body) -> Iterator[str]:
    """Rewrites such cells in `body`, and yields a note for each kind."""
    for kind, respelling in _RESPELLINGS.items():
        names = {column.name for column in table.columns if column.kind is kind}
        headed = enumerate(zip(layout.headings, layout.targets, strict=True))
        columns = [i for i, (heading, target) in headed if target in names and "%" not in heading]
        texts = {cell_at(row, index) for row in body.values() for index in columns}
        if read := respelling(texts):
            for number, row in body.items():
                body[number] = [read.get(t, t) if i in columns else t for i, t in enumerate(row)]
            yield f"read {min(read)} as {read[min(read)]}, and the others likewise"
