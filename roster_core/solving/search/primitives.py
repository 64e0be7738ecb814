"""Random numbers and bit masks, for the kernel."""

import math

import numpy as np

from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.terms import State


@compiled
def uniform(state: State) -> float:
    """Vigna's xorshift64*. Each team has its own generator, so the cores share none."""
    x = state.random[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    state.random[0] = x
    return float(np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@compiled
def below(state: State, bound: int) -> int:
    """A random whole number from 0 up to `bound`."""
    return int(uniform(state) * bound)


@compiled
def exponential(state: State) -> float:
    """A random number with a mean of one. It exceeds c with probability exp(−c)."""
    return -math.log(1 - uniform(state))


@compiled
def count_bits(mask: int) -> int:
    """The compiler knows this loop, and makes one instruction of it."""
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


@compiled
def lowest_bit(mask: int) -> int:
    """The position of a mask's lowest bit."""
    return count_bits((mask & -mask) - 1)


@compiled
def bit_range(begin: int, end: int) -> int:
    """The mask with the bits from `begin` up to `end`."""
    return (1 << end) - (1 << begin)
