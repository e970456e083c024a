"""The best plans of renewed components under given prices: shortest paths from one planned replacement to the next.

`dynamic_programme` would give the same values, at many times the work.
"""

import numpy as np

from ...base.results import Floats, Ints
from ..evaluation.arrays import NONE, REPLACE
from .formulation import NEVER, Problem


class ShortestPaths:
    """For a problem of renewed components alone. A path is known by the period in which its present life began."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        periods = np.arange(problem.periods + 1, dtype=float)
        ages = np.maximum(periods[:, None] - periods, 0)[..., None, None] + np.zeros((problem.size, 1))
        ages[:, 0] += problem.age[:, None]
        self._failures, self._wear = problem.failures(ages[:-1]), problem.wear(ages[-1])
        self._too_old = NEVER * (ages[:-1] + 1 > problem.max_age[:, None])

    def best(self, prices: Floats, weights: Floats) -> tuple[Floats, Ints]:
        """By component and case: the least value, and by period too, the actions that reach it."""
        periods, cells = self.problem.periods, prices.shape[2:]
        paid, before = np.zeros((periods + 1, *cells)), np.zeros((periods + 1, *cells), dtype=np.int64)
        barred = np.asarray(self._too_old.any(axis=(1, 2, 3)) | prices[:, NONE].any(axis=(1, 2)))
        for period in range(periods):
            paths = paid[: period + 1]
            paths += weights[period] * self._failures[period, : period + 1]
            if barred[period]:
                paths += self._too_old[period, : period + 1]
            before[period + 1], paid[period + 1] = paths.argmin(axis=0), paths.min(axis=0) + prices[period, REPLACE]
            if barred[period]:
                paths += prices[period, NONE]
        paid += self._wear
        began, replaced = paid.argmin(axis=0)[None], np.zeros_like(before)
        while began.any():
            np.put_along_axis(replaced, began, REPLACE, axis=0)
            began = np.take_along_axis(before, began, axis=0)
        return paid.min(axis=0), replaced[1:]
