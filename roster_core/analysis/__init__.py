"""Questions that take several solves, or that start from a roster which already exists.

To see how rosters are compared across scenarios, start at `tradeoff.py`.

    comparing.py   runs the solves that a comparison needs
    comparison.py  holds their results, and picks the best for each question
    pruning.py     drops the results that no answer needs
    worth.py       regret, EVPI and VSS
    curve.py       the trade-off between even hours and changeovers, for every λ
    mean_times.py  the roster for the scenarios' mean times, which VSS needs
    scenarios.py   makes scenarios from a percentage or from a history
    stress.py      simulates a roster under random delays and sickness
    standby/       how many drivers should stand by against sickness, and when
    check.py       judges an existing roster
    repair.py      repairs a published roster with the fewest changes
    rollover.py    starts the next period from a finished roster
"""
