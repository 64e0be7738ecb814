"""Turning the rows of a sheet into rows of the plan's tables, once its columns are known.

Start with `take_table` in `take_rows.py`, which adds the rows to an `Extract`. It uses
`classify_rows.py` to leave out titles and totals, `ambiguous_cells.py` and `units.py` to make each
cell clear, and then `take_duties.py` or `take_requests.py`. Once every table is in,
`settle_dates.py` and `match_drivers.py` complete the dates and the names.
"""
