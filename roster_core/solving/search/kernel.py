"""The search's inner loop, compiled by Numba: two drivers exchange a block of days.

An exchange keeps every duty covered. It is priced from the cheapest term to the dearest, and
dropped as soon as it cannot be accepted, so that the rules are rarely read at all.
"""

import hashlib
import math
from pathlib import Path
from typing import Any

from numba import njit

from roster_core.solving import costs
from roster_core.solving.arrays import Arrays
from roster_core.solving.search.compiled import (
    BREACH,
    CALLED_IN,
    CHANGEOVERS,
    DISCOMFORT,
    OPEN_STANDBY,
    UNCOVERED,
    Knobs,
    State,
    below,
    uniform,
)
from roster_core.solving.search.deltas import (
    block_breach,
    evenness_change,
    expected_changeovers,
    find_edges,
    find_touched,
    may_exchange,
    pair_discomfort,
    rough_discomfort,
    swap,
)
from roster_core.solving.search.moves import counterpart_of, pick_block, pick_layers, pick_partner
from roster_core.solving.search.trades import best_block


def _exchange_blocks(p: Arrays, s: State, k: Knobs, moves: int) -> int:
    """Try `moves` exchanges under the Metropolis rule. Returns how many were tried."""
    for move in range(moves):
        if k.focused and uniform(s.random) < 0.75:
            one = int(s.focus[below(s.random, k.focused)])
        else:
            one = below(s.random, len(s.lines))
        low, high = pick_layers(p, s, k)
        together = high - low == p.layers
        first = 0 if together else p.known_days
        day = first + below(s.random, p.days - first)
        step = 2 * below(s.random, 2) - 1
        if s.breach[one] > 0 and s.trouble[one] >= 0 and uniform(s.random) < 0.6:
            layer = s.trouble[one] // p.days
            day = min(p.days - 1, max(first, s.trouble[one] % p.days + below(s.random, 3) - 1))
            if high == low + 1 and low > 0 and layer > 0:
                low, high = layer, layer + 1
        other = pick_partner(p, s, k, one, low * p.days + day, day, step)
        if not together and uniform(s.random) < 0.7:
            counterpart = counterpart_of(p, s, one, low, day)
            other = other if counterpart < 0 else counterpart
        if one == other:
            continue
        real = s.urgency[one] > 0 and s.urgency[other] > 0
        scan = k.scan if together else k.scan_upcoming if low > 0 else 0.0
        # What is left to spend: the move is accepted if this stays at or above zero.
        room = -k.temperature * math.log(1 - uniform(s.random))
        scanned = scan > 0 and real and uniform(s.random) < scan
        if scanned:
            size = best_block(p, s, k, one, other, low, high, room)
            if size == 0:
                continue
        else:
            size = pick_block(p, s, first, day, step)
        room -= k.evenness * evenness_change(p, s, one, other, low, high, size)
        clean = real and s.breach[one] + s.breach[other] == 0
        counted = not together and s.tally[CHANGEOVERS] > 1e-9
        hasty = clean and not counted and not scanned and not p.ring
        if hasty and room + k.comfort_reach < 0:
            continue
        comfortable = k.comfort > 0
        edges = find_edges(p, s, size, max(one, other) >= p.drivers) if comfortable else 0
        if comfortable and hasty and uniform(s.random) < 0.9:
            rough = rough_discomfort(p, s, one, other, low, high, size, edges)
            if room + k.temperature < rough:
                continue
        if not may_exchange(p, s, one, other, low, high, size):
            continue
        room -= k.uncovered * s.lost[UNCOVERED] + k.open_standby * s.lost[OPEN_STANDBY]
        room -= k.called_in * s.lost[CALLED_IN]
        changeovers = 0.0
        discomfort = 0.0
        breach = 0
        touched = find_touched(p, s, one, other)
        # Two passes of the same sums, before and after, keep the compiled code small.
        for sign in range(-1, 2, 2):
            if sign > 0:
                swap(p, s, one, other, low, high, size)
            if p.layers > 1:
                changeovers += sign * expected_changeovers(p, s, one, other, low, high, size)
            if comfortable:
                discomfort += sign * pair_discomfort(p, s, one, other, low, high, size, edges)
                for index in range(touched if p.ring else 0):
                    discomfort += sign * costs.ring_discomfort(p, s.lines[s.touched[index]])
            if sign > 0:
                changeovers *= abs(changeovers) > 1e-12
                room -= k.changeover * changeovers + k.comfort * discomfort
                if changeovers > 0 and s.tally[CHANGEOVERS] + changeovers > k.most_changeovers:
                    room = -math.inf
            for index in range(touched):
                driver = s.touched[index]
                most = math.inf if sign < 0 else room / k.breach - breach
                s.breach_change[index] *= sign > 0
                if s.breach[driver] > 0 if sign < 0 else most >= 0:
                    change = sign * block_breach(p, s, driver, low, high, size, most)
                    s.breach_change[index] += change
                    breach += change
        if room < k.breach * breach:
            swap(p, s, one, other, low, high, size)
            continue
        for layer in range(p.layers):
            s.distance[one, layer] += s.gain[layer]
            s.distance[other, layer] -= s.gain[layer]
        for index in range(touched):
            s.breach[s.touched[index]] += s.breach_change[index]
        for kind in range(len(s.lost)):
            s.tally[kind] += s.lost[kind]
        s.tally[BREACH] += breach
        s.tally[CHANGEOVERS] += changeovers
        s.tally[DISCOMFORT] += discomfort
        if k.until_lawful and s.tally[BREACH] == 0:
            return move + 1
    return moves


_HERE = Path(__file__).parent
# Numba's cache watches only this file, so the name carries the other sources' digest.
_INLINED = ("compiled", "cuts", "deltas", "moves", "trades", "../arrays", "../costs")
_sources = b"".join((_HERE / f"{name}.py").read_bytes() for name in _INLINED)
_exchange_blocks.__qualname__ += "_" + hashlib.sha256(_sources).hexdigest()[:8]
_options: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "nogil": True}
try:
    exchange_blocks = njit(cache=True, **_options)(_exchange_blocks)
except RuntimeError:
    # No folder can be written to, so every process compiles for itself.
    exchange_blocks = njit(**_options)(_exchange_blocks)
