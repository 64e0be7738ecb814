"""The types that Python and the kernel share: the state, its controls, and a proposed change."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from roster_core.solving.model.arrays import Bools, Floats, Ints

# The entries of `State.tally`: every term of the cost but evenness, which `distance` gives.
BREACH, UNCOVERED, OPEN_STANDBY, CALLED_IN, CHANGEOVERS, DISCOMFORT = range(6)
# The rows of `State.traits`. The name of a day off is 0. WORKED is the minutes before the day.
NAME, START, END, WORKED = range(4)
# A cell with no clock times starts this late, and ends as early.
UNTIMED = 1e6
# The days of padding before a row of traits, which read as work with no name and no times.
MARGIN = 2
# A frame is a run of days that a move looks at. It has at most 31 days, and so 32 cuts.
CUTS = 32
# The best exchange costs all the sets of this many pieces at once, in a row.
LOW = 6
ROW = 2**LOW
# A piece is days `first` up to `last`. It costs `saving` less if the one before is taken too.
PIECE = np.dtype([("first", "i4"), ("last", "i4"), ("cost", "f4"), ("saving", "f4")])


class State(NamedTuple):
    """Where the search stands. The comment after a field names its axes.

    Lines beyond the drivers' belong to nobody: they hold the duties that are uncovered.
    """

    lines: Ints  # line, cell
    # Totals of each line, which the kernel keeps up to date. Teams share them.
    traits: Floats  # line, layer, trait, MARGIN + day: its duties, side by side for quick reading
    distance: Floats  # line, layer: from the fair share
    urgency: Floats  # line: what its squared distance is multiplied by; 0 with no share
    breach: Ints  # line: the minutes by which it fails the checks
    weekend_days: Ints  # line, layer
    type_counts: Ints  # line, layer, fair type
    week_minutes: Ints  # line, layer, week

    # Look-ups, which `lookups.py` makes and explains.
    checks_from: Ints
    checks_of: Ints
    always_checked: Bools
    least_gap: Floats
    counts_changes: Floats
    day_caps: Ints
    weekends: Ints
    requested: Bools
    unrestricted: Bools
    restricted_days: Ints
    has_wishes: Bools
    signs: Ints

    # Each team has its own copy of all that follows.
    members: Ints  # the lines that it may move
    focus: Ints  # the places there that most need a move
    holder: Ints  # cell, slot: the member who has it, or −1
    tally: Floats
    random: NDArray[np.uint64]
    # The proposed change (see `Proposal`).
    block: Ints
    chain: Ints
    cycle_ends: Ints
    # Scratch space for `deltas.py`.
    change: Floats
    block_minutes: Floats
    in_block: Ints
    edges: Ints
    touched: Ints
    breach_change: Ints
    seen: Ints
    # Scratch space for `moves/best_exchange.py`.
    cut_costs: Floats
    pieces: NDArray[Any]
    gains: Floats
    low_gains: Floats
    low_costs: Floats
    row: Floats
    high_sets: Floats


class Proposal(NamedTuple):
    """What a move proposes: lines pass round their duties on the days `State.block[:days]`.

    `State.chain` lists the lines, cycle after cycle, and `State.cycle_ends[:cycles]` says where
    each cycle ends. Each line takes the duties of the next in its cycle, and the last takes those
    of the first. An exchange is one cycle of two lines. Only layers `low` up to `high` change.
    """

    low: int
    high: int
    days: int
    cycles: int
    # How many moves it counts as, towards a limit on iterations.
    effort: int


class Cycle(NamedTuple):
    """One cycle of a proposal, whose lines are `State.chain[begin:end]`."""

    low: int
    high: int
    days: int
    begin: int
    end: int


class Controls(NamedTuple):
    """What Python sets for a burst of moves."""

    temperature: float = 0.0

    # The weight of each term of the cost. By default the last four rank above all else, in order.
    evenness: float = 0.0
    comfort: float = 0.0
    changeover: float = 0.0
    breach: float = 1e14
    uncovered: float = 1e13
    open_standby: float = 1e12
    called_in: float = 1e11
    most_changeovers: float = math.inf

    # The share of proposals that each move makes. The random exchange makes the rest.
    assignment: float = 0.0
    best_exchange: float = 0.0
    # The share of exchanges in some layers only, and of those, the share in one scenario only.
    apart: float = 0.0
    single: float = 0.0
    # The most that one exchange is thought to gain in comfort.
    comfort_reach: float = 0.0
    # The best exchange cuts two lines only where that costs less than this, into so many pieces.
    dearest_cut: float = 1.0
    most_pieces: int = 0

    # The first layer that may change.
    first_layer: int = 0
    # Whether the burst ends as soon as the team breaks no rule.
    until_lawful: bool = False
    members: int = 0  # how many entries of `State.members` count
    focus: int = 0  # and of `State.focus`

    @property
    def may_break_rules(self) -> bool:
        return self.breach < Controls().breach

    def typed(self) -> "Controls":
        """An int in place of a float would make Numba compile the kernel again."""
        values: list[Any] = [type(usual)(own) for own, usual in zip(self, Controls(), strict=True)]
        return Controls(*values)
