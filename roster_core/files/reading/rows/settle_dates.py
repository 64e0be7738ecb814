"""Reading the dates of an upload together, so that one shows how to read another."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from roster_core.files import cells, schema
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.schema import Table
from roster_core.files.settings_table import is_date_setting


def settle_dates(extract: Extract, tables: Iterable[Table], order: str | None) -> None:
    """Rewrite every date in these tables as YYYY-MM-DD.

    If `order` is not given, a date such as 25/11/2026 shows how to read 02/11/2026 in the same
    upload. A request's day of return, `back_on`, becomes `until`, which is the day before.
    """
    dated = [
        (row, column.name)
        for table in tables
        for row in extract.tables.get(table.name, ())
        for column in table.readable
        if column.name in row
        and (
            column.kind is schema.DATE
            or (column.name == "value" and is_date_setting(row.get("setting", "")))
        )
    ]
    order = order or shown_order(row[name] for row, name in dated)
    for row, name in dated:
        with suppress(ValueError):
            row[name] = cells.calendar_date(row[name], order).isoformat()
    for row in extract.tables.get("requests", ()):
        if (back := row.pop("back_on", "")) and "until" not in row:
            day = try_parse(cells.calendar_date, back)
            row["until"] = str(day - timedelta(1)) if day and day > date.min else back


def shown_order(texts: Iterable[str]) -> str | None:
    """Return `dmy` or `mdy` if some of the dates prove that order and none the other."""
    orders = {cells.order_shown_by(text) for text in set(texts)} - {None}
    return orders.pop() if len(orders) == 1 else None
