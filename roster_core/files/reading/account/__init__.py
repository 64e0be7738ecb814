"""The account of cells: every filled cell is used, harmless for a stated reason, or in question.

The code for each shape of table only writes in a `Ledger` what it did with the cells. Every reader
then calls `settle` in `settle.py`, which is the one place that judges the rest:

    leftovers          asks about unread sheets, rows and columns with real data (`column_signs.py`)
    columns            asks about unread columns of numbers or words, with `duty_columns.py`
    implausible        asks about tables that were read, but are hardly what the file means
    implausible_grids  does the same for grids
    answers            asks about answers that fit no file, or several
    ways_out           offers to skip or retype what has a wrong value

`questions.py` defines a question and its answers, and `signs.py` what counts as real data.
"""
