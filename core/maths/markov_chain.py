"""From mean times in each state to the chances of moving in one period, and in several."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ..base.results import Floats

FASTEST = 1e100
"""Moves a period. Anything faster is just as instant, and would overflow."""
TERMS = 14


def wear_matrix(mean_times: Sequence[float | None], mean_time_to_shock: float | None, period_length: float) -> Floats:
    """`mean_times` are those of every state but the last, failed, one. None is never."""
    size = len(mean_times) + 1
    *onward, shock = (min(period_length / (time or math.inf), FASTEST) for time in (*mean_times, mean_time_to_shock))
    rates = np.zeros((size, size))
    rates[range(size - 1), range(1, size)] = onward
    rates[:-1, -1] += shock
    return _exponential(rates)


def matrix_powers(moves: Floats, periods: int) -> Floats:
    """The chances of moving in 0, 1, ... up to that many periods."""
    return np.array(list(accumulate([moves] * periods, np.matmul, initial=np.eye(len(moves)))))


def _exponential(rates: Floats) -> Floats:
    """The matrix exponential, by uniformisation over a short step and then squaring.

    It never subtracts chances, so it stays exact for nearly equal rates, where scipy's expm loses digits, and an
    impossible move has a chance of exactly 0.
    """
    leaving = rates.sum(axis=1)
    fastest = leaving.max()
    squarings = max(math.frexp(fastest)[1], 0) + 3
    step = (rates + np.diag(fastest - leaving)) / 2.0**squarings
    chances = term = np.eye(len(rates))
    for order in range(1, TERMS + len(rates)):
        term = term @ step / order
        chances = chances + term
    for _ in range(squarings):
        chances = chances @ chances
        chances /= chances.sum(axis=1, keepdims=True)
    return chances
