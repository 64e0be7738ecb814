"""Where two drivers' lines could cross over at little cost, such as beside days off.

Cut n lies just before day `first + n`. These prices only guide the choice of an exchange, which
`deltas.py` then prices exactly. They read `State.traits` in loops of a fixed length, and in 32
bits, so that each loop becomes a few vector instructions.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from roster_core.solving.arrays import Arrays, Ints
from roster_core.solving.search.compiled import (
    CUTS,
    END,
    MARGIN,
    NAME,
    START,
    UNTIMED,
    Knobs,
    State,
    Trade,
    below,
    compiled,
    uniform,
)


@compiled
def _moved(before: int, after: int) -> np.int32:
    return np.int32(abs(np.int32(after - before))) if max(before, after) < UNTIMED else np.int32(0)


@compiled
def _changed(before: int, after: int) -> np.int32:
    return np.int32((before != after) & (before > 0) & (after > 0))


@compiled
def _lone_days(a: Ints, b: Ints, n: int) -> np.int32:
    """The lone days off that a cut adds. The names `a` and `b` are read from two days before."""
    begun = np.int32((a[n] > 0) & (a[n + 1] == 0)) - np.int32((b[n] > 0) & (b[n + 1] == 0))
    ending = np.int32((a[n + 3] > 0) & (a[n + 2] == 0)) - np.int32((b[n + 3] > 0) & (b[n + 2] == 0))
    lone = begun * (np.int32(b[n + 2] > 0) - np.int32(a[n + 2] > 0))
    return np.int32(lone + ending * (np.int32(b[n + 1] > 0) - np.int32(a[n + 1] > 0)))


@compiled
def price_cuts(p: Arrays, s: State, k: Knobs, t: Trade) -> None:
    """Fills `cut_cost` with the discomfort that each cut adds; infinite if it takes a rest."""
    cost, weight = s.cut_cost, 0.0
    for layer in range(t.low, t.high):
        weight += k.comfort * p.weight[layer]
    steady = np.float32(weight * p.comfort.steady_starts)
    same = np.float32(weight * p.comfort.same_duty)
    alone = np.float32(weight * p.comfort.days_off_together)
    cell, counted = MARGIN + t.low * p.days + t.first, s.counts_changes[t.first :]
    a, b = s.traits[t.one, NAME, cell - 2 :], s.traits[t.other, NAME, cell - 2 :]
    x, y = s.traits[t.one, START, cell - 1 :], s.traits[t.other, START, cell - 1 :]
    for n in range(CUTS):
        moved = _moved(x[n], y[n + 1]) + _moved(y[n], x[n + 1])
        moved -= _moved(x[n], x[n + 1]) + _moved(y[n], y[n + 1])
        changed = _changed(a[n + 1], b[n + 2]) + _changed(b[n + 1], a[n + 2])
        changed -= _changed(a[n + 1], a[n + 2]) + _changed(b[n + 1], b[n + 2])
        cost[n] = (
            steady * np.float32(np.int32(moved))
            + same * np.float32(np.int32(changed * counted[n]))
            + alone * np.float32(_lone_days(a, b, n))
        )
    for layer in range(t.low, t.high):
        cell = MARGIN + layer * p.days + t.first
        a, b = s.traits[t.one, END, cell - 1 :], s.traits[t.other, END, cell - 1 :]
        x, y = s.traits[t.one, START, cell:], s.traits[t.other, START, cell:]
        gap = s.gap[cell - MARGIN :]
        for n in range(CUTS):
            short = min(np.int32(y[n] - a[n]), np.int32(x[n] - b[n])) < gap[n]
            cost[n] = np.float32(math.inf) if short else cost[n]
    if t.first == 0:
        cost[0] = 0.0
    if t.last == p.days:
        cost[t.last - t.first] = 0.0


@compiled
def choose_cuts(p: Arrays, s: State, k: Knobs, t: Trade) -> int:
    """A mask of the cuts that might pay. Around days that are alike, only the cheapest counts."""
    cell = MARGIN + t.low * p.days + t.first
    mine, theirs = s.traits[t.one, NAME, cell:], s.traits[t.other, NAME, cell:]
    urgency = max(s.urgency[t.one], s.urgency[t.other])
    dearest = np.float32(k.dearest_cut * math.sqrt(urgency) * (0.5 + uniform(s.random)))
    cuts = cheap = alike = 0
    for n in range(CUTS):
        cheap |= int(s.cut_cost[n] <= dearest) << n
        alike |= int(mine[n] == theirs[n]) << n
    cheap &= (2 << (t.last - t.first)) - 1
    previous = count = 0
    while cheap:
        cut = trailing_zeros(cheap)
        cheap &= cheap - 1
        between = (1 << cut) - (1 << previous)
        if count and alike & between == between:
            if s.cut_cost[cut] >= s.cut_cost[previous]:
                continue
            cuts ^= 1 << previous
            count -= 1
        cuts |= 1 << cut
        count += 1
        previous = cut
    for _ in range(count - k.most_pieces - 1):
        one, other = _some_cut(s, cuts), _some_cut(s, cuts)
        cuts ^= 1 << (one if s.cut_cost[one] > s.cut_cost[other] else other)
    return cuts


@compiled
def _some_cut(s: State, cuts: int) -> int:
    skipped = below(s.random, CUTS)
    later = cuts >> skipped << skipped
    return int(trailing_zeros(later if later else cuts))
