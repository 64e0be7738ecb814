"""Prices for the pairing model's cover constraints, and the bound that they give.

Any prices give a valid bound, so they need only be good. They come from Newton's method on a
smoothed Lagrangian dual, which takes a fraction of the time of CBC's simplex on this model.
"""

import time
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from roster_core.solving.arrays import Floats
from roster_core.solving.exact.pairing import Weekend

# Newton's method factorises a square matrix with a row for every second price.
MOST_PRICES = 4000
# The smoothing, in minutes², is lowered by steps to this.
FINEST, COOLING = 0.1, 4.0


class Priced(NamedTuple):
    """No roster costs less than `bound`, plus `extra[layer, a, b]` if it uses that pair."""

    bound: float
    extra: Floats


def price_pairs(weekend: Weekend, deadline: float) -> Priced:
    """Prices are indexed by layer, and then by the first day's slots followed by the second's."""
    wanted = np.hstack(weekend.wanted)
    prices: Floats = np.zeros(wanted.shape)
    last = prices
    finite = weekend.cost[np.isfinite(weekend.cost)]
    smoothing = max(FINEST, float(finite.mean()), float(weekend.prices.sum()))
    steps = 0
    while wanted.size <= MOST_PRICES and time.monotonic() < deadline:
        # Along the path the prices are nearly linear in the smoothing.
        guess = prices + (prices - last) / COOLING * (steps > 1)
        last, prices = prices, _maximise(weekend, guess, smoothing, deadline)
        if smoothing <= FINEST:
            break
        smoothing, steps = smoothing / COOLING, steps + 1
    return _lagrangian(weekend, prices)


def _reduced(weekend: Weekend, prices: Floats) -> Floats:
    first = weekend.cost.shape[1]
    return weekend.cost - prices[:, :first, None] - prices[:, None, first:]


def _lagrangian(weekend: Weekend, prices: Floats) -> Priced:
    """Without the cover constraints, each pair is decided by itself."""
    reduced = _reduced(weekend, prices)
    alone, kept = reduced[1:], reduced[1:] - weekend.prices[1:, None, None]
    without_x = np.minimum(0, alone).sum(axis=0)
    with_x = reduced[0] + np.minimum(0, kept).sum(axis=0)
    least = np.minimum(with_x, without_x)
    with_y = np.minimum(with_x + np.maximum(0, kept), without_x + np.maximum(0, alone))
    most_drivers = np.minimum.outer(*(day.max(axis=0) for day in weekend.wanted))
    bound = weekend.constant + (prices * np.hstack(weekend.wanted)).sum()
    return Priced(
        float(bound + (least * most_drivers).sum()), np.concatenate([with_x[None], with_y]) - least
    )


class _Smoothed:
    """The dual in which a pair's "least" becomes a soft minimum over the ways to use it."""

    def __init__(self, weekend: Weekend, prices: Floats, smoothing: float) -> None:
        reduced = _reduced(weekend, prices) / smoothing
        gain = weekend.prices[1:, None, None] / smoothing - reduced[1:]
        soft = np.maximum(gain, 0) + np.log1p(_exp(-np.abs(gain)))
        # The drivers on each pair now, the share of them who keep it, and those who move to it.
        self.current = _exp(soft.sum(axis=0) - reduced[0])
        self.keeps = np.concatenate([np.ones((1, *self.current.shape)), _exp(gain - soft)])
        self.moved = np.concatenate([np.zeros((1, *self.current.shape)), _exp(-reduced[1:])])
        self.drivers = self.current * self.keeps + self.moved
        wanted, drivers = np.hstack(weekend.wanted), self.current.sum() + self.moved.sum()
        self.value = (prices * wanted).sum() - smoothing * drivers
        self.slope = wanted - np.hstack([self.drivers.sum(axis=2), self.drivers.sum(axis=1)])

    def newton_step(self) -> Floats:
        """The first day's prices meet only across layers, so they are eliminated first."""
        layers, first, second = self.drivers.shape
        both = self.current * self.keeps[:, None] * self.keeps[None]
        both[np.diag_indices(layers)] = self.drivers
        ridge = 1e-3 * np.eye(layers)
        roots = np.linalg.inv(np.linalg.cholesky(both.sum(axis=3).transpose(2, 0, 1) + ridge))
        across = (roots @ both.transpose(2, 0, 1, 3).reshape(first, layers, -1)).reshape(
            first * layers, -1
        )
        pull = (roots @ self.slope[:, :first].T[:, :, None]).ravel()
        matrix, slots = -(across.T @ across), np.arange(second)
        own = both.sum(axis=2).transpose(2, 0, 1) + ridge
        matrix.reshape(layers, second, layers, second)[:, slots, :, slots] += own
        factor = cho_factor(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        later = cho_solve(factor, self.slope[:, first:].ravel() - across.T @ pull)
        earlier = roots.transpose(0, 2, 1) @ (pull - across @ later).reshape(first, layers, 1)
        return np.hstack([earlier[:, :, 0].T, later.reshape(layers, second)])


def _exp(exponent: Floats) -> Floats:
    # Subnormal numbers would slow the factorisation many times over.
    return np.exp(np.clip(exponent, -30, 200))


def _maximise(weekend: Weekend, prices: Floats, smoothing: float, deadline: float) -> Floats:
    here = _Smoothed(weekend, prices, smoothing)
    for _ in range(30):
        error = np.abs(here.slope).max()
        if error < 0.15 or time.monotonic() > deadline:
            break
        try:
            step = smoothing * here.newton_step()
        except LinAlgError:
            break
        for length in 0.5 ** np.arange(14):
            there = _Smoothed(weekend, prices + length * step, smoothing)
            if there.value > here.value:
                prices, here = prices + length * step, there
                break
        else:
            break
    return prices
