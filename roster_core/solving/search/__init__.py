"""The search: simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983). See docs/search.md.

`../engines.py` calls it. First learn the terms (layer, cell, line, slot) in `../model/arrays.py`,
and `State`, `Proposal` and `Controls` in `terms.py`. Then read from the top:

    phases.py     `Search`, and its phases: restore feasibility, optimise, sweep λ
    schedules.py  how the temperature and the terms' weights move during a round
    rounds.py     a round, as short bursts of moves
    teams.py      a burst, shared among the cores
    kernel.py     one move: propose, cost, accept. From here on Numba compiles it.
    moves/        the moves, which only propose
    deltas.py     what a proposal costs, and `updates.py` what it changes

`params.py` has the parameters, and `temperatures.py` measures what depends on the plan.
`first_lines.py` and `dealing.py` make the first roster, and `state.py` sets up the `State`.
"""
