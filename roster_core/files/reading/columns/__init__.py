"""Deciding which column of the plan format each column of a sheet holds.

That column is called its target: the target of a column headed "Sign on" is `start`.

Start with `name_columns.py`, which runs the other modules named `name_…` in turn. `column.py`
defines the `SheetColumn` that they all work on.
"""
