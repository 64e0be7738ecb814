"""Deciding which column of the plan format each column of a sheet holds.

That column is called its target: the target of a column headed "Sign on" is `start`.

Start with `name_columns.py`, which sets the targets with the help of `match_headings.py`,
`name_times.py` and `name_scenarios.py`.
`column.py` defines the `SheetColumn` that they all work on.
"""
