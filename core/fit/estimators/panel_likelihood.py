"""The likelihood of states found at inspections, for a chain of wear with sudden failures.

The chances over a gap are expm(Q·gap). Every distinct gap needs its own, so they are worked out together: the series of
expm(Q + fastest rate), whose terms are never negative, on a gap halved until it is short, and then squared back. That
stays accurate for equal rates, very unequal ones and tiny chances. The gradient retraces the same steps.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import factorial

from ...base.results import Floats, Ints

_SHORT = 2.0
"""The most moves that are expected within a halved gap."""
_TERMS = 20
"""Of the series, beyond those needed to reach the last state."""
_BLOCK_CELLS = 100_000


def generator(rates: Floats) -> Floats:
    """Q, from the rate at which each working state is left for the next, and last the rate of sudden failure."""
    working = np.arange(len(rates) - 1)
    matrix = np.zeros((len(rates), len(rates)))
    matrix[working, working + 1] = rates[:-1]
    matrix[working, -1] += rates[-1]
    matrix[working, working] = -rates[:-1] - rates[-1]
    return matrix


@dataclass(frozen=True)
class _Block:
    """Some of the distinct gaps, so that memory stays bounded."""

    gaps: Floats
    weights: Floats
    """(gap / longest gap)^n / n! for each term n."""
    cells: Ints
    """Flat places in an array by gap, state before and state after."""
    counts: Ints


class Moves:
    """Pairs of successive findings, and the gaps between them."""

    def __init__(self, before: Ints, after: Ints, gaps: Floats, states: int) -> None:
        self.states = states
        distinct, which = np.unique(gaps, return_inverse=True)
        cells, counts = np.unique((which * states + before) * states + after, return_counts=True)
        terms, size = np.arange(_TERMS + states), _BLOCK_CELLS // states**2
        self._blocks = []
        for first in range(0, len(distinct), size):
            some = distinct[first : first + size]
            low, high = np.searchsorted(cells, np.array([first, first + size]) * states**2)
            weights = (some[:, None] / some[-1]) ** terms / factorial(terms)
            self._blocks.append(_Block(some, weights, cells[low:high] - first * states**2, counts[low:high]))

    def log_likelihood(self, rates: Floats) -> tuple[float, Floats]:
        """With its gradient in the rates."""
        matrix = generator(rates)
        value, slope = 0.0, np.zeros_like(matrix)
        for block in self._blocks:
            exponential = _Exponential(matrix, block)
            chances = np.maximum(exponential.chances.ravel()[block.cells], 1e-200)
            pull = np.zeros(exponential.chances.size)
            pull[block.cells] = block.counts / chances
            value += float(block.counts @ np.log(chances))
            slope += exponential.gradient(pull.reshape(exponential.chances.shape))
        stay = slope.diagonal()[:-1]
        return value, np.append(slope.diagonal(1) - stay, (slope[:-1, -1] - stay).sum())

    def expected(self, rates: Floats) -> Floats:
        """How often each move is expected, given the states that the pairs began in."""
        total = np.zeros((self.states, self.states))
        for block in self._blocks:
            began = np.bincount(block.cells // self.states, block.counts, len(block.gaps) * self.states)
            total += (began.reshape(-1, self.states, 1) * _Exponential(generator(rates), block).chances).sum(axis=0)
        return total


class _Exponential:
    def __init__(self, matrix: Floats, block: _Block) -> None:
        size, terms = len(matrix), block.weights.shape[1]
        fastest = max(-float(matrix.diagonal().min()), 1e-200)
        halvings = max(math.ceil(math.log2(fastest * block.gaps[-1] / _SHORT)), 0)
        self._weights, self._length = block.weights, block.gaps[-1] / 2**halvings
        self._decay = np.exp(-fastest * block.gaps / 2**halvings)[:, None]
        self._powers = np.empty((terms, size, size))
        self._powers[0] = np.eye(size)
        self._powers[1] = (matrix + fastest * self._powers[0]) * self._length
        done = 1
        while done < terms - 1:
            more = min(done, terms - 1 - done)
            self._powers[done + 1 : done + 1 + more] = self._powers[1 : 1 + more] @ self._powers[done]
            done += more
        series = self._decay * (self._weights @ self._powers.reshape(terms, -1))
        self._stages = [series.reshape(-1, size, size)]
        for _ in range(halvings):
            self._stages.append(self._stages[-1] @ self._stages[-1])
        self.chances = self._stages[-1]

    def gradient(self, pull: Floats) -> Floats:
        """Of Σ pull · chances, in the entries of Q."""
        for stage in reversed(self._stages[:-1]):
            turned = np.ascontiguousarray(stage.transpose(0, 2, 1))
            pull = pull @ turned + turned @ pull
        on_power = (self._weights.T @ (self._decay * pull.reshape(len(pull), -1))).reshape(self._powers.shape)
        # Each power also pulls on the lower ones that it was built from. Doubling the reach sums that in few steps.
        reach = 1
        while reach < len(on_power):
            on_power[:-reach] += on_power[reach:] @ self._powers[reach].T
            reach *= 2
        size = pull.shape[1]
        return np.asarray(self._length * self._powers[:-1].reshape(-1, size).T @ on_power[1:].reshape(-1, size))
