"""The account of cells: every filled cell is used, harmless for a stated reason, or in question.

The code for each shape of table only writes in a `Ledger` what it did with the cells. Every reader
then calls `settle` in `settle.py`, which is the one place that judges the rest:

    leftovers     asks about unread sheets and rows that hold real data
    columns       asks about unread columns, with the help of `duty_columns.py`
    implausible   asks about results that were read, but are hardly what the file means
    answers       asks about answers that fit no file, or several

`questions.py` defines a question and its answers, and `signs.py` what counts as real data.
"""
