"""Reading plans, rosters and histories from files as depots keep them.

Start with `read_upload` in `plans.py`. It runs four steps, each with a package of its own:

    formats   opens CSV files, workbooks, zips and transit feeds as sheets of text
    layout    finds the tables on a sheet, and their heading rows
    columns   decides what each column holds, from its heading and its values
    rows      skips titles and totals, and turns the other rows into rows of the plan's tables

The package `grids` reads rosters and leave planners, which have shapes of their own.
`rosters.py` and `history.py` use the same steps for a roster and for actual duty times.

Where a file can be read in two ways, the reader asks: it reports a fault that says what to decide.
The manager's answers come back as `ReadOptions` (`options.py`), and the file is read again.
Whatever is skipped is listed in a note.
"""
