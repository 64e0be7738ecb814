"""The search: simulated annealing, in which two drivers exchange some days.

`engines.py` calls it. First learn the words (layer, cell, line, slot) in `../arrays.py`, and
`State`, `Move` and `Knobs` in `compiled.py`. A `price` is λ, and a `frozen` problem's published
roster is given. Moves `apart` change some layers only. Then read from the top:

    anneal.py     `Search`, and its phases: mend the rules, even out, loosen λ
    schedules.py  how the temperature and the terms' weights move during a round
    rounds.py     a round, as short bursts of moves
    teams.py      a burst, shared among the cores
    kernel.py     one move: propose, price, accept. From here on Numba compiles it.
    moves.py      proposing at random, or with `trades.py` and `cuts.py` the best of thousands
    deltas.py     pricing

`tuning.py` has the constants, `first_lines.py` and `dealing.py` make the first roster, and
`state.py` sets up the `State`.
"""
