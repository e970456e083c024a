"""The peak of a log-likelihood of several parameters, and profile-likelihood bounds.

A bound is the furthest that a quantity can go while the log-likelihood stays within DROP of its peak. It is searched in
steps measured in standard errors: by a few quasi-Newton steps, and by SLSQP where those meet a limit or do not settle.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import minimize

from ...base.results import Floats

DROP = 1.352771727047702
"""Half the 90 % point of chi-squared with one degree of freedom."""

Smooth = Callable[[Floats], tuple[float, Floats]]
"""A value and its gradient."""


class Peak:
    """`steps` are rough standard errors. A parameter whose `low` and `high` are equal is held there."""

    def __init__(self, log_likelihood: Smooth, start: Floats, steps: Floats, low: Floats, high: Floats) -> None:
        self._steps, self._low, self._high = steps, low / steps, high / steps

        @lru_cache(maxsize=2)
        def remembered(point: bytes) -> tuple[float, Floats]:
            value, gradient = log_likelihood(np.clip(np.frombuffer(point) * steps, low, high))
            return value, gradient * steps

        self._scaled: Smooth = lambda point: remembered(point.tobytes())
        self._box = list(zip(self._low, self._high, strict=True))

        def negated(point: Floats) -> tuple[float, Floats]:
            value, gradient = self._scaled(point)
            return -value, -gradient

        found = minimize(
            negated,
            np.clip(start / steps, self._low, self._high),
            jac=True,
            method="L-BFGS-B",
            bounds=self._box,
            options={"ftol": 1e-15, "gtol": 1e-6, "maxiter": 500, "maxls": 40},
        )
        self._top: Floats = found.x
        self.height = -float(found.fun)
        self.at: Floats = np.clip(found.x * steps, low, high)

    def span(self, index: int) -> tuple[float, float]:
        """The bounds of one parameter. Where the log does not limit it, that is the very end of its range."""
        axis = np.eye(len(self.at))[index]
        low, high = self.bounds(lambda point: (point[index], axis))
        step = self._steps[index]
        return (
            -np.inf if low / step < self._low[index] + 1e-6 else low,
            np.inf if high / step > self._high[index] - 1e-6 else high,
        )

    def bounds(self, quantity: Smooth) -> tuple[float, float]:
        low, high = (
            self._furthest(quantity, way) if (bound := self._along_contour(quantity, way)) is None else bound
            for way in (-1.0, 1.0)
        )
        return low, high

    @cached_property
    def _covariance(self) -> Floats:
        """From the curvature at the peak. It only tells the searches where to start."""
        slope = self._scaled(self._top)[1]
        moves = np.where(self._top + 1e-4 < self._high, 1e-4, -1e-4)
        bend = np.array([slope - self._scaled(self._top + move)[1] for move in np.diag(moves)]) / moves[:, None]
        sizes, axes = np.linalg.eigh((bend + bend.T) / 2 + np.diag(slope**2))
        return np.asarray(axes / np.maximum(sizes, 0.01) @ axes.T)

    def _along_contour(self, quantity: Smooth, way: float) -> float | None:
        """Each step goes to the bound of a quadratic model, whose curvature learns from the step before (BFGS)."""
        point, covariance = self._top, self._covariance
        value, slope = self._scaled(point)
        for _ in range(10):
            lean = way * quantity(point * self._steps)[1] * self._steps
            room = 2 * (value - self.height + DROP) + float(slope @ covariance @ slope)
            move = covariance @ (slope + np.sqrt(max(room, 0.0) / (lean @ covariance @ lean)) * lean)
            point = point + move
            if not ((self._low <= point) & (point <= self._high)).all():
                return None
            if room > 0 and np.abs(move).max() < 3e-4:
                return quantity(point * self._steps)[0]
            before, (value, slope) = slope, self._scaled(point)
            if (bend := move @ (before - slope)) <= 1e-12 or value < self.height - 100:
                return None
            turn = np.eye(len(point)) - np.outer(move, before - slope) / bend
            covariance = turn @ covariance @ turn.T + np.outer(move, move) / bend
        return None

    def _furthest(self, quantity: Smooth, way: float) -> float:
        lean = quantity(self.at)[1] * self._steps
        error = float(np.sqrt(lean @ self._covariance @ lean))
        floor = self.height - DROP

        def objective(point: Floats) -> tuple[float, Floats]:
            value, gradient = quantity(point * self._steps)
            return -way * value / error, -way * gradient * self._steps / error

        within = {"type": "ineq", "fun": lambda x: self._scaled(x)[0] - floor, "jac": lambda x: self._scaled(x)[1]}
        best, guess = self._top, self._top + way * np.sqrt(2 * DROP) * self._covariance @ lean / error
        for _ in range(6):
            start = self._pulled_in(np.clip(guess, self._low, self._high), floor - DROP)
            options = {"ftol": 1e-7, "maxiter": 100}
            found = minimize(  # type: ignore[call-overload]
                objective, start, jac=True, method="SLSQP", bounds=self._box, constraints=within, options=options
            )
            guess = self._pulled_in(found.x, floor - 1e-5)
            best = min(best, guess, key=lambda point: objective(point)[0])
            if found.success and guess is found.x:
                break
        return quantity(best * self._steps)[0]

    def _pulled_in(self, point: Floats, floor: float) -> Floats:
        """The point, or one on the way from it to the peak, where the log-likelihood is above `floor`."""
        while self._scaled(point)[0] < floor:
            point = self._top + 0.7 * (point - self._top)
        return point
