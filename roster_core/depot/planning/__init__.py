"""What follows from a depot's record. None of it is stored as a fact.

Start with `views.py`, which makes the plan and the roster for any dates. It takes the tables from
`versions.py`, `staff.py` and `timetable.py`, and the balances from `balances.py`.
`driver_days.py` is what one driver sees, `faults.py` what breaks the rules, and `hours.py` what is
paid.
`days.py` is one date as the dispatcher sees it, and `covering.py` who can take its open duties.
`to_plan.py` says which dates the planning pages work on.
"""
