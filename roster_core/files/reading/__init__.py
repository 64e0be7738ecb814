"""Reading plans, rosters and histories from files as depots keep them.

Start with `read_upload` in `plans.py`. It runs four steps, each with a package of its own:

    formats   opens CSV files, workbooks, zips and transit feeds as sheets of text
    layout    finds the tables on a sheet, and their heading rows
    columns   decides what each column holds, from its heading and its values
    rows      skips titles and totals, and turns the other rows into rows of the plan's tables

The package `grids` reads rosters and leave planners, which have shapes of their own.
`rosters.py` and `history.py` use the same steps for a roster and for actual duty times.

The steps record what they did with each cell. The package `account` then judges whatever is left.

Where a file can be read in two ways, or real data was not read, the reader asks: it reports a fault
that is a `Question`. The manager's answers come back as `ReadOptions` (`options.py`), and the file
is read again.
"""
