"""Finding a grid's rows of days, and the date for which each heading stands.

`headings.py` recognises a row of days, and `bands.py` groups such rows into the top of a grid.
`column_dates.py` dates its columns, with the help of `titles.py` and `runs.py`. `row_dates.py`
serves the grids in which each row says which week or month it is.
"""
