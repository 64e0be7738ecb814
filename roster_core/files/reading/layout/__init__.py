"""Finding where things stand on a sheet: its tables, heading rows and titles.

For a table with one record in each row, start with `lay_out` in `find_layout.py`. Before that,
`find_blocks.py` splits a sheet that holds several tables into blocks of one table each.
"""
