"""Formulas of the Weibull life and of the power-law process, which has the same hazard. All of them broadcast.

Planned work at a fixed age makes a unit new. A failure in between is either `renewed` (age replacement) or patched
(periodic overhaul with minimal repair). An interval of infinity is no planned work.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, gammainc

from ..base.results import Floats

_MOST_LOG_HAZARD = 300.0
"""Keeps every figure finite, whatever is multiplied by it."""
_NO_SURVIVOR = 30.0
"""One unit in 1e13 lives to this cumulative hazard, so planned work past it saves nothing."""


def expected_failures(ages: Floats, length: float, shape: Floats, scale: Floats) -> Floats:
    # The difference of two powers would lose its digits where the age dwarfs the period.
    ends = ages + length
    with np.errstate(divide="ignore", over="ignore"):
        share = -np.expm1(-shape * np.log1p(length / ages))
    return np.asarray(np.exp(shape * (np.log(ends) - np.log(scale))) * share)


def cumulative_hazard(age: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Floats:
    """(age / scale) ** shape: the failures by that age of a unit that is only patched."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.exp(np.minimum(np.multiply(shape, np.log(age) - np.log(scale)), _MOST_LOG_HAZARD)))


def mean_life(shape: ArrayLike, scale: ArrayLike) -> Floats:
    return np.asarray(np.multiply(scale, gamma(1 + np.divide(1, shape))))


def mean_cycle(interval: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Floats:
    """The mean time until a unit fails or reaches the interval, whichever comes first."""
    hazard = cumulative_hazard(interval, shape, scale)
    return np.where(hazard < 1e-16, interval, mean_life(shape, scale) * gammainc(np.divide(1, shape), hazard))


def long_run_rates(
    interval: ArrayLike, shape: ArrayLike, scale: ArrayLike, renewed: ArrayLike
) -> tuple[Floats, Floats]:
    """Failures and planned jobs per unit of time. A unit that is only patched needs a finite interval."""
    hazard = cumulative_hazard(interval, shape, scale)
    cycle = np.where(renewed, mean_cycle(interval, shape, scale), interval) if np.any(renewed) else interval
    failures, jobs = np.where(renewed, -np.expm1(-hazard), hazard), np.where(renewed, np.exp(-hazard), 1.0)
    return np.asarray(failures / cycle, dtype=float), np.asarray(jobs / cycle, dtype=float)


def best_interval(
    shape: ArrayLike, scale: ArrayLike, planned_cost: ArrayLike, failure_cost: ArrayLike, renewed: ArrayLike
) -> Floats:
    """The interval with the least long-run cost, which falls before it and rises after it (Barlow and Hunter, 1960).

    Infinity where no interval pays. 0 where planned work pays and costs nothing.
    """
    shape, scale, planned, failure, renewed = np.broadcast_arrays(shape, scale, planned_cost, failure_cost, renewed)
    extra = np.where(renewed, failure - planned, failure)
    pays = (shape > 1) & (extra > 0)
    ratio = np.divide(planned, extra, out=np.full(shape.shape, np.inf), where=pays)
    hazard = np.divide(ratio, shape - 1, out=ratio.copy(), where=pays)
    searched = pays & renewed.astype(bool) & (planned > 0)
    hazard[searched] = _best_hazard(shape[searched], ratio[searched])
    return np.asarray(scale * hazard ** (1 / shape))


def _best_hazard(shape: Floats, ratio: Floats) -> Floats:
    """Solve hazard rate × mean cycle − chance of failing = ratio, by Newton's method on the logarithms."""
    power, factor, last = 1 / shape, gamma(1 / shape), np.log(2 * _NO_SURVIVOR)
    log_hazard = np.minimum(np.log(ratio / (shape - 1)), last)
    for _ in range(40):
        hazard = np.exp(log_hazard)
        product = hazard ** (1 - power) * factor * gammainc(power, hazard)
        # Only a shape within rounding of 1 can lose the whole difference.
        excess = np.maximum(product + np.expm1(-hazard), 1e-17 * product)
        moved = np.minimum(log_hazard + np.log(ratio / excess) * excess / ((1 - power) * product), last)
        settled, log_hazard = np.all(np.abs(moved - log_hazard) < 1e-8), moved
        if settled:
            break
    return np.where(log_hazard < np.log(_NO_SURVIVOR), np.exp(log_hazard), np.inf)
