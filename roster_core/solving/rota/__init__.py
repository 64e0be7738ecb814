"""Designing a rota.

`network.py` turns the rules into a graph, `flow.py` settles rest days and types on it with CBC,
`dealing.py` has the search deal out the real duties, and `design.py` runs them in turn.
"""
