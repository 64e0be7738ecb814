"""Turning the rows of a sheet into rows of the plan's tables, once its columns are known.

Start with `Extract.take` in `take_rows.py`. It uses `classify_rows.py` to leave out titles and
totals, `ambiguous_cells.py` to rewrite times such as 5.45, and `join_pieces.py` to join the pieces
of a split duty.
"""
