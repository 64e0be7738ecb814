"""Reading rosters and leave planners, which say what each person does on each date.

Every shape is first brought into one form, the entries of `entries.py`: a person, a date and the
text of their cell. Start with `read_entries` in `shapes.py`, which tries the shapes in turn:

    across.py   days along the top; `side.py`, `body.py` and `day_cells.py` read its rows
    down.py     days down the side, which is turned round and read as the first
    lists.py    a row for each duty or absence, with its date beside it or above it
    dates/      which date each heading stands for

`legends.py`, `codes.py` and `names.py` then say what the texts and names mean. The entries become a
roster for a plan in `find_roster.py`, requests in `planners.py`, or a whole plan in
`roster_alone.py`.
"""
