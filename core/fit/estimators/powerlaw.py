"""Maximum likelihood for the failure rate shape/scale · (age/scale)^(shape − 1).

It is the hazard of a Weibull life and the rate of a power-law process alike, so one likelihood serves both:

    log L = Σ over failures of log rate(age) − Σ over spans of ((exit/scale)^shape − (entry/scale)^shape)

At a given shape the best scale has a closed form, and what is left is concave in the shape. So the root of its slope is
the one maximum, and without a root no finite fit exists. Ages enter as logarithms of their share of the longest, so
nothing overflows and the unit of time does not matter.

The 90 % bounds of any quantity are its extremes on the contour where log L is DROP below its peak, which is what
profiling that quantity gives.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from ...base.results import Floats
from ..results import Bounds
from .profile_likelihood import DROP

SHAPES = (0.01, 1e6)
"""A best shape outside these counts as none."""
UNSEEN = math.log(10)
"""With this many failures expected, there is still a 10 % chance of seeing none."""
_NODES = 48

LogQuantity = Callable[[Floats, Floats], Floats]
"""The logarithm of a quantity, from shapes and logarithms of scales."""


class Likelihood:
    """Of failures at `ages`, seen in spans from `entries` to `exits`. Each stands for its count, or for one."""

    def __init__(
        self,
        ages: Floats,
        exits: Floats,
        entries: Floats | None = None,
        failure_counts: Floats | None = None,
        span_counts: Floats | None = None,
    ) -> None:
        self.longest = float(exits.max())
        failed = np.ones(len(ages)) if failure_counts is None else failure_counts
        spans = np.ones(len(exits)) if span_counts is None else span_counts
        entries = np.zeros(len(exits)) if entries is None else entries
        self.failures = float(failed.sum())
        self._log_sum = float(failed @ np.log(ages / self.longest))
        self._ends = np.log(np.concatenate([exits, entries[entries > 0]]) / self.longest)
        self._signs = np.concatenate([spans, -spans[entries > 0]])

    def log_exposure(self, shape: float) -> float:
        """Of the failures that would be expected if the scale were the longest age."""
        return math.log(self._signs @ np.exp(shape * self._ends))

    def profile(self, shape: float) -> float:
        """log L at the best scale for this shape, but for a constant."""
        return self.failures * (math.log(shape) - self.log_exposure(shape)) + shape * self._log_sum

    def height(self, shape: float) -> float:
        """The profile with its constant, so that two ways to count the same spans' ages can be compared."""
        constant = self.failures * (math.log(self.failures / self.longest) - 1) - self._log_sum
        return self.profile(shape) + constant

    def log_scale(self, shape: float, expected: float) -> float:
        """Of the scale at which so many failures are expected."""
        return math.log(self.longest) + (self.log_exposure(shape) - math.log(expected)) / shape

    def peak_shape(self) -> float:
        """The best shape within SHAPES."""

        def slope(log_shape: float) -> float:
            shape = math.exp(log_shape)
            terms = self._signs * np.exp(shape * self._ends)
            return float(1 + shape * (self._log_sum / self.failures - terms @ self._ends / terms.sum()))

        return _root(slope, 1.0, 1 if slope(0.0) > 0 else -1)


@dataclass(frozen=True)
class PowerLaw:
    likelihood: Likelihood
    shape: float
    fixed: bool

    @cached_property
    def log_scale(self) -> float:
        return self.likelihood.log_scale(self.shape, self.likelihood.failures)

    def expected(self, ages: Floats) -> Floats:
        """Failures of one unit from new: the cumulative hazard."""
        return cumulative_hazard(ages, self.shape, self.log_scale)

    @cached_property
    def shape_bounds(self) -> Bounds:
        floor = self.likelihood.profile(self.shape) - DROP
        low, high = (
            _root(lambda log_shape: self.likelihood.profile(math.exp(log_shape)) - floor, self.shape, way)
            for way in (-1, 1)
        )
        return (0.0 if low == SHAPES[0] else low), (math.inf if high == SHAPES[1] else high)

    def estimate(self, quantity: LogQuantity) -> tuple[float, Bounds]:
        """A quantity and its bounds."""
        around = quantity(*self._contour)
        low, high = (around.min(), around.max()) if self.fixed else (-_summit(-around), _summit(around))
        value = quantity(np.array([self.shape]), np.array([self.log_scale]))[0]
        return exp(value), (exp(low), exp(high))

    @cached_property
    def _contour(self) -> tuple[Floats, Floats]:
        """Shapes and log scales once around the contour, at even steps of an angle."""
        log, failures = self.likelihood, self.likelihood.failures
        if self.fixed:
            shapes = np.array([self.shape])
        else:
            low, high = np.log(np.clip(self.shape_bounds, *SHAPES))
            shapes = np.exp(low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, _NODES + 1))) / 2)
        left = np.array([log.profile(shape) for shape in shapes]) - log.profile(self.shape) + DROP
        centre = np.array([log.log_scale(shape, failures) for shape in shapes])
        fewer, more = (centre - change / shapes for change in _log_count_ratios(left / failures))
        back = slice(None) if self.fixed else slice(-2, 0, -1)
        return np.concatenate([shapes, shapes[back]]), np.concatenate([fewer, more[back]])


def fit_power_law(likelihood: Likelihood, shape: float | None = None) -> PowerLaw | None:
    """None if no finite fit exists."""
    if not likelihood.failures:
        return None
    law = PowerLaw(likelihood, shape or likelihood.peak_shape(), fixed=shape is not None)
    return law if (law.fixed or law.shape not in SHAPES) and abs(law.log_scale) < 600 else None


def mean_bounds(mean: float, events: float) -> Bounds:
    """For the mean time between so many events that come at a constant rate."""
    fewer, more = _log_count_ratios(np.array([DROP / events]))
    return mean * math.exp(-more[0]), mean * math.exp(-fewer[0])


def cumulative_hazard(ages: Floats, shape: float, log_scale: float) -> Floats:
    return np.exp(np.minimum(shape * (np.log(ages) - log_scale), 700))


def exp(logarithm: float) -> float:
    return math.exp(logarithm) if logarithm < 700 else math.inf


def _root(function: Callable[[float], float], shape: float, way: int) -> float:
    """The first shape, up or down from this one, at whose logarithm a function changes sign; else the end of SHAPES."""
    limit = SHAPES[way > 0]
    near, step = math.log(shape), 0.5
    sign = function(near) > 0
    while near != math.log(limit):
        far = (min if way > 0 else max)(near + way * step, math.log(limit))
        if (function(far) > 0) != sign:
            return math.exp(brentq(function, near, far, xtol=1e-12))
        near, step = far, 2 * step
    return limit


def _log_count_ratios(loss: Floats) -> Floats:
    """Both y with e^y − 1 − y = loss: how far the expected count may be from the count, at that loss per failure."""
    loss = np.maximum(loss, 1e-18)
    y: Floats = np.sqrt(2 * loss) * np.array([[-1.0], [1.0]])
    for _ in range(6):
        y -= (np.expm1(y) - y - loss) / np.expm1(y)
    return y


def _summit(ring: Floats) -> float:
    """The top of the parabola through the highest of a ring of values and its neighbours."""
    at = int(ring.argmax())
    before, top, after = ring[at - 1], ring[at], ring[(at + 1) % len(ring)]
    bend = 2 * top - before - after
    return float(top + (after - before) ** 2 / (8 * bend) if bend > 0 else top)
