"""A stop's choice of jobs where it pays for the longest of them: each job is tried as the longest, shortest first."""

import numpy as np

from ...base.results import Floats
from ..evaluation.arrays import SERVICE
from .formulation import NEVER, Problem


class LongestJob:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.lengths, self.levels = np.unique(problem.lengths * problem.side_by_side, return_inverse=True)
        """The lengths that jobs have, in order, and each job's place among them."""
        # No work lasts no time, and so stays first.
        ranks = problem.lengths.argsort(axis=0, kind="stable")
        self._ranked = ranks, np.arange(problem.size)
        lengths = problem.lengths[self._ranked][SERVICE:].ravel()
        self._order = lengths.argsort(kind="stable")
        pinned = (problem.lengths * (problem.allowed & ~problem.allowed[:, :SERVICE])).max(axis=(1, 2))
        self._tried = np.maximum(np.append(0, lengths[self._order]), pinned[:, None])[..., None]

    def least(self, offers: Floats, rates: Floats) -> tuple[Floats, Floats]:
        """By period and case: the least sum of offers and of the longest job at this rate, and a limit on that job."""
        least, longest = np.minimum.reduce(offers, axis=1).sum(axis=1), np.full(rates.shape, self._tried.max())
        if not len(timed := np.flatnonzero(rates.any(axis=1))):
            return least, longest
        best, levels = offers[timed][:, *self._ranked], self._tried[timed]
        for rank in range(SERVICE, best.shape[1]):
            np.minimum(best[:, rank - 1], best[:, rank], out=best[:, rank])
        # A pinned job is taken at every level, since none is shorter than it.
        best = np.where(best < NEVER / 2, best, best[:, -1:])
        gains = np.diff(best, axis=1).reshape(len(best), -1, best.shape[-1])[:, self._order]
        values = np.concatenate([best[:, :1].sum(axis=2), gains], axis=1).cumsum(axis=1) + rates[timed, None] * levels
        least[timed] = values.min(axis=1)
        longest[timed] = np.take_along_axis(levels, values.argmin(axis=1)[:, None], axis=1)[:, 0]
        return least, longest

    def shared(self, shares: Floats) -> Floats:
        """By action, component and case, lengths of which no stop's add up to more than its longest job.

        Each stretch of time is split, by these shares, among the components that have a job that reaches it.
        """
        reaching = ((self.problem.lengths.max(axis=0) >= self.lengths[:, None])[..., None] * shares).sum(axis=1)
        return np.asarray((np.diff(self.lengths, prepend=0)[:, None] / reaching).cumsum(axis=0)[self.levels] * shares)
