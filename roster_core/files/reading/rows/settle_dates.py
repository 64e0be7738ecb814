"""Reading the dates of an upload together, so that one shows how to read another."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from roster_core.files import cells, loose_dates, schema
from roster_core.files.reading.account.questions import about_notation, place_in
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.schema import Table
from roster_core.files.settings_table import is_date_setting
from roster_core.files.tables import Row

_AMBIGUOUS = "could be day first or month first; say which, or write 2026-11-02"


def settle_dates(extract: Extract, tables: Iterable[Table], order: str | None) -> None:
    """Rewrite every date in these tables that has a year as YYYY-MM-DD.

    If `order` is not given, a date such as 25/11/2026 shows how to read 02/11/2026 in the same
    upload. Failing that, the manager is asked, once for each sheet.
    """
    dated = list(_dated_cells(extract, tables))
    # For finding the order, any leap year will do.
    whole = {
        text: loose_dates.with_year(text, 2000) if loose_dates.lacks_year(text) else text
        for text in {row[name] for row, name, _ in dated}
    }
    order, first_unclear = order or shown_order(whole.values()), dict[str, str]()
    for row, name, (label, number) in dated:
        text = row[name]
        day = _read(whole[text], order or "dmy")
        if not order and day != _read(whole[text], "mdy"):
            if (sheet := extract.sheets.get(label)) is None:
                continue
            message = first_unclear.setdefault(label, f"{name} '{text}' {_AMBIGUOUS}")
            written = [
                index for index, cell in enumerate(sheet.rows.get(number, ())) if text in cell
            ]
            place = place_in(sheet, [number], written or None)
            extract.faults.append(about_notation(sheet, place, "dates", message, label))
        if day:
            row[name] = day.isoformat() if whole[text] == text else f"{day.day}.{day.month}."


def settle_years(extract: Extract, tables: Iterable[Table], near: date | None) -> None:
    """Give each date with no year the one that brings it closest to the plan's day `near`.

    The first and the last day of a request are kept close to each other. A request's day of return,
    `back_on`, or its length then becomes `until`.
    """
    completed = dict[str, str]()
    for row, name, (label, _) in _dated_cells(extract, tables):
        if not loose_dates.lacks_year(row[name]):
            continue
        first, last = (
            try_parse(cells.calendar_date, row.get(key, "")) for key in ("date", "until")
        )
        # Half a year from one end of a request, every nearest date lies on the right side of it.
        try:
            beside = first + timedelta(182) if first else last - timedelta(182) if last else near
            day = loose_dates.nearest(row[name], beside, "dmy") if beside else None
        except (ValueError, OverflowError):
            continue
        if day:
            completed.setdefault(label, f"read {row[name]} as {day}, and the others likewise")
            row[name] = day.isoformat()
    extract.notes += [f"{label}: {note}." for label, note in completed.items()]
    for row in extract.tables.get("requests", ()):
        if (back := row.pop("back_on", "")) and "until" not in row:
            day = try_parse(cells.calendar_date, back)
            row["until"] = str(day - timedelta(1)) if day and day > date.min else back
        for unit in (unit for unit in schema.LENGTHS if unit in row):
            length = row.pop(unit)
            row.setdefault("until", _last_day(row.get("date", ""), length, unit))


def _last_day(first: str, length: str, unit: str) -> str:
    """The last day of a request with this length, or the length itself if it gives no date."""
    day, number = try_parse(cells.calendar_date, first), try_parse(cells.whole_number, length)
    if not (day and number and 0 < number < 1000 and day.year < 9000):
        return length
    if unit == "working_days":
        following = (day + timedelta(offset) for offset in range(2 * number + 2))
        return str([later for later in following if later.weekday() < 5][number - 1])
    return str(day + timedelta(number * (7 if unit == "weeks" else 1) - 1))


def _dated_cells(
    extract: Extract, tables: Iterable[Table]
) -> Iterator[tuple[Row, str, tuple[str, int]]]:
    """Yield the row, the column's name and the row's place for each cell that should be a date."""
    for table in tables:
        names = [column.name for column in table.readable if column.kind is schema.DATE]
        rows = extract.tables.get(table.name, ())
        for row, place in zip(rows, extract.places[table.name], strict=True):
            is_date_value = table is schema.SETTINGS and is_date_setting(row.get("setting", ""))
            for name in ["value"] if is_date_value else names:
                if name in row:
                    yield row, name, place


def _read(text: str, order: str) -> date | None:
    try:
        return cells.calendar_date(text, order)
    except ValueError:
        return None


def shown_order(texts: Iterable[str]) -> str | None:
    """Return `dmy` or `mdy` if some of the dates prove that order and none the other."""
    orders = {cells.order_shown_by(text) for text in set(texts)} - {None}
    return orders.pop() if len(orders) == 1 else None
