"""A synthetic roster that is all its depot has, with its figures worked out on paper.

Ann works 32 hours, Bo 16 and Cy 16. Of the five pairs of working days in a row, four keep the duty.
In the fifth, Ann's start moves by 8 hours, which is 96 minutes on average, and leaves her 8 hours
of rest. Each of the four days off lies next to another.
"""

ROSTER = """Name,2027-01-04,2027-01-05,2027-01-06,2027-01-07
Ann Lee,14:00-22:00,14:00-22:00,06:00-14:00,06:00-14:00
Bo Day,06:00-14:00,06:00-14:00,OFF,OFF
Cy May,OFF,OFF,14:00-22:00,14:00-22:00
"""
FIGURES = {
    "Hours differ by": "16 hours",
    "Same duty as the day before": "80%",
    "Start moves on average": "96 minutes",
    "Days off next to another": "100%",
    "Broken rules": "1",
}
