"""Writing plans, results, rotas and handouts as files.

Start with `results.py`, which makes the CSV files and `summary.json` of a result. `plans.py` writes
a plan so that it can be read again. `wall.py`, `rotas.py`, `calendars.py` and `slips.py` make what
drivers are given. `own_roster.py` words a manager's roster beside Turnus's.
`formats.py` has the CSV, zip and workbook writers that they share.
"""
