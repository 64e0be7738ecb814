"""The `turnus` command.

Start with `main.py`, which defines the arguments and calls one function of `commands.py` for each
command. `sources.py` reads the files that it names, and `answers.py` has the options that answer
questions about them. `terminal.py` prints progress and results, and `serve.py` starts the
dashboard.
"""
