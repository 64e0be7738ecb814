"""Reading rosters and leave planners, which say what each person does on each date.

Every shape is first brought into one form, the entries of `entries.py`: a person, a date and the
text of their cell. Start with `read_entries` in `shapes.py`, which tries the shapes in turn:

    spells.py         a row for each person, with From and To several times over
    hours.py          a block for each day, with its hours along the top
    wall_calendar.py  day numbers under weekdays, with people below them
    across.py         days along the top, read with `side.py`, `body.py`, `lines.py` and others
    lists.py          a row for each duty, with its date beside it or above it
    down.py           days down the side, which is turned round and read as `across.py` does

`dates/` works out the date for which each heading stands.

`legends.py`, `codes.py` and `names.py` then say what the texts and names mean. The entries become a
roster for a plan in `fit_roster.py`, requests in `planners.py`, or a whole plan in
`roster_alone.py`. `set_apart.py` decides which sheets of a plan's upload are which.
"""
