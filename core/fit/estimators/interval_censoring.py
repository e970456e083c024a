"""Maximum likelihood for Weibull lives of which some are known only to have ended between two ages.

A life adds f(t) if it ended at t, R(low) − R(high) if between the two, and R(low) if it still runs; one that was first
seen at an entry age is divided by R(entry). The parameters are the logarithms of the shape and of the cumulative hazard
at a central age, which are nearly independent and free of the unit of time.
"""

import math
from functools import cached_property

import numpy as np

from ...base.results import Floats
from ..results import Bounds
from .powerlaw import LogQuantity, cumulative_hazard, exp
from .profile_likelihood import Peak

_LOW, _HIGH = np.array([math.log(0.02), -40.0]), np.array([math.log(200), 40.0])


class IntervalLaw:
    """It answers as `PowerLaw` does. `highs` equal `lows` for an exact failure, and are infinite for a survivor."""

    def __init__(self, entries: Floats, lows: Floats, highs: Floats, counts: Floats, shape: float | None) -> None:
        ended, exact = np.isfinite(highs), lows == highs
        self.fixed = shape is not None
        self._centre = float(np.average(np.log(highs[ended]), weights=counts[ended]))
        survived = np.concatenate([lows, entries])
        self._survived = np.log(survived[survived > 0]) - self._centre
        self._signs = np.concatenate([counts, -counts])[survived > 0]
        self._exact, self._exact_counts = np.log(lows[exact]) - self._centre, counts[exact]
        between = ended & ~exact
        self._highs, self._counts = np.log(highs[between]) - self._centre, counts[between]
        self._shares = lows[between] / highs[between]
        failures = counts[ended].sum()
        start = np.array([math.log(shape or 1.0), math.log(failures / counts.sum())])
        low, high = (np.array([start[0], limit[1]]) if self.fixed else limit for limit in (_LOW, _HIGH))
        self._peak = Peak(self._log_likelihood, start, np.full(2, failures**-0.5), low, high)
        self.shape = shape or math.exp(self._peak.at[0])
        self.log_scale = self._centre - self._peak.at[1] / self.shape

    def _log_likelihood(self, point: Floats) -> tuple[float, Floats]:
        shape, level = math.exp(point[0]), point[1]
        survived = self._signs * np.exp(np.minimum(level + shape * self._survived, 200))
        value = self._exact_counts @ (point[0] + level + shape * self._exact) - survived.sum()
        by_level = self._exact_counts.sum() - survived.sum()
        by_shape = self._exact_counts @ (1 + shape * self._exact) - shape * survived @ self._survived
        # The hazard that builds up within each interval, and its logarithm's slope.
        below = self._shares**shape
        log_within = level + shape * self._highs + np.log1p(-below)
        lean = shape * (self._highs - below * np.log(np.maximum(self._shares, 1e-300)) / (1 - below))
        within = np.exp(np.clip(log_within, -30, 6))
        weights = self._counts * within / np.expm1(within)
        value += self._counts @ (np.log(-np.expm1(-within)) + np.minimum(log_within + 30, 0))
        return float(value), np.array([by_shape + weights @ lean, by_level + weights.sum()])

    @cached_property
    def shape_bounds(self) -> Bounds:
        low, high = self._peak.span(0)
        return math.exp(low), exp(high)

    @cached_property
    def exists(self) -> bool:
        """Not where the likelihood only levels off, as when every part was looked at once and at one age."""

        def falls(move: Floats) -> bool:
            return self._log_likelihood(self._peak.at + move)[0] < self._peak.height - 1e-4

        if not falls(np.array([0.0, 1.0])) or abs(self.log_scale) > 600:
            return False
        return self.fixed or (self.shape_bounds[1] < math.inf and self._peak.at[0] > _LOW[0] + 1e-6)

    def expected(self, ages: Floats) -> Floats:
        return cumulative_hazard(ages, self.shape, self.log_scale)

    def estimate(self, quantity: LogQuantity) -> tuple[float, Bounds]:
        def smooth(point: Floats) -> tuple[float, Floats]:
            near = point + 1e-6 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
            shapes = np.exp(near[:, 0])
            values = quantity(shapes, self._centre - near[:, 1] / shapes)
            return float(values[0]), (values[1::2] - values[2::2]) / 2e-6

        low, high = self._peak.bounds(smooth)
        return exp(smooth(self._peak.at)[0]), (exp(low), exp(high))
