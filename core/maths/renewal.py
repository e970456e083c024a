"""The renewal function of a Weibull life: the failures to expect of a part that is replaced whenever it fails.

With R the chance to survive, the renewal function M solves ∫ R(t − s) dM(s) = 1 − R(t). M is taken as a line across
each step of a grid, and R by its mean over each step. That keeps the mean life, and so the long-run rate, however
coarse the grid. The equations are then one division of power series.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import fft, special

from ..base.results import Floats
from .weibull import expected_failures

STEPS_PER_SPREAD, FEWEST_STEPS, MOST_STEPS = 200, 16, 2**15
"""Lives spread over about scale / shape. The fewest steps are those of a period, the most those of the grid."""
_GAUSS = (1 + np.array([[-1], [1]]) / math.sqrt(3)) / 2


@lru_cache(maxsize=4096)
def renewals(shape: float, scale: float, age: float, periods: int) -> Floats:
    """Expected failures in each of so many periods of length 1: a row for a new part, and one for this age."""
    if shape == 1:
        failures = np.full((2, periods), 1 / scale)
    else:
        # Below a shape of 1 failures crowd at the start of a life, which takes finer steps too.
        wanted = STEPS_PER_SPREAD * max(shape, 8 / shape if shape < 1 else 2) / scale
        steps = math.ceil(min(max(wanted, FEWEST_STEPS), MOST_STEPS // periods))
        growth = _growth(shape, scale * steps, age * steps, periods * steps)
        failures = np.maximum(growth.reshape(2, periods, steps).sum(axis=2), 0)
    failures.flags.writeable = False
    return failures


def _growth(shape: float, scale: float, age: float, steps: int) -> Floats:
    """Of M and of the delayed M, in each step. Time is counted in steps."""
    starts = np.arange(steps, dtype=float)

    def failed(since: float, spans: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(-np.expm1(-expected_failures(since / spans, 1.0, np.array(shape), scale / spans)))

    new = _product(failed(0.0, starts + 1), _reciprocal(_mean_survival(shape, scale, steps)))
    if not age:
        return np.array([new, new])
    # Each failure of the first life starts an ordinary renewal process.
    aged = failed(age, starts + 1) + _product(new, failed(age, starts + _GAUSS).mean(axis=0))
    return np.array([new, np.diff(aged, prepend=0)])


def _mean_survival(shape: float, scale: float, steps: int) -> Floats:
    """The mean of R over each step, from its integral."""
    ends, inverse = np.arange(1.0, steps + 1), 1 / shape
    with np.errstate(over="ignore"):
        hazard = np.exp(shape * (np.log(ends) - math.log(scale)))
    # Each form of the integral would overflow where the other is used.
    early = hazard < inverse + 1
    lived = np.empty(steps)
    lived[early] = ends[early] * np.exp(-hazard[early]) * special.hyp1f1(1, 1 + inverse, hazard[early])
    if not early.all():
        lived[~early] = math.exp(math.log(scale) + math.lgamma(1 + inverse)) * special.gammainc(inverse, hazard[~early])
    return np.diff(lived, prepend=0)


def _product(first: Floats, second: Floats) -> Floats:
    """Of two power series, to the length of the first."""
    size = fft.next_fast_len(len(first) + len(second), real=True)
    return np.asarray(fft.irfft(fft.rfft(first, size) * fft.rfft(second, size), size)[: len(first)])


def _reciprocal(series: Floats) -> Floats:
    """Newton's method doubles the number of right terms at each turn."""
    inverse = 1 / series[:1]
    while len(inverse) < len(series):
        error = _product(series[: 2 * len(inverse)], inverse)[len(inverse) :]
        inverse = np.append(inverse, -_product(error, inverse))
    return inverse
