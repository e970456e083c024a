"""The age at which a plant does planned work, and whether a failure restarts that clock.

Planned jobs are a point process whose age at the next job is log-logistic about the plant's interval, with a few strays
at any age. Where a span's age is unknown it starts in the steady state. The evidence averages the likelihood over
intervals, spreads and shares of strays. Ages are binned on a lattice of logarithms, which keeps the work small.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import betainc, expit, logsumexp, softmax

from ...base.results import Flags, Floats
from .spans import Spans

_STEP = 0.03
_AGES = np.exp(np.arange(-200, 1) * _STEP)
"""As shares of the longest span."""
_INTERVALS = np.exp(np.arange(-160, 41) * _STEP)
_PUNCTUALITIES = (24.0, 10.0, 4.0)
"""Shapes of the log-logistic: four jobs in five come within 10, 25 and 70 % of the interval."""
_STRAYS = (0.01, 0.3)
"""Jobs at any age, for each interval that passes."""


@dataclass(frozen=True)
class Habit:
    jobs: int
    median: float | None
    """Of the ages at planned work, where any is known."""
    likeliest: float
    """The interval that best explains all the spans, those of unknown age too. A log that is too short to show
    it sets no upper limit, so this leans to the low side."""
    kept: bool
    """Whether units that reach the median age mostly get the work, and do not run far past it."""
    evidence: float
    """The log-likelihood of the planned jobs' times, to be compared with another clock's."""


def find_habit(spans: Spans, longest: float) -> Habit:
    """`longest` is an age that no span passes, and is the same for the clocks that are to be compared."""
    likelihood = np.zeros((len(_PUNCTUALITIES) * len(_STRAYS), len(_INTERVALS)))
    for part, (cumulative, log_rate) in zip((spans.known, ~spans.known), _hazards(), strict=True):
        passed = _binned(spans.exits / longest, part) - _binned(spans.entries / longest, part)
        likelihood += log_rate @ _binned(spans.exits / longest, part & spans.planned) - cumulative @ passed
    ages = spans.exits[spans.known & spans.planned & (spans.exits > 0)]
    median = float(np.median(ages)) if len(ages) else None
    late = 1.5 * (median or math.inf)
    overdue = int(np.sum((spans.entries <= late) & (spans.exits > late)))
    return Habit(
        jobs=int(spans.planned.sum()),
        median=median,
        likeliest=longest * float(_INTERVALS[np.searchsorted(softmax(likelihood).sum(axis=0).cumsum(), 0.3)]),
        kept=median is not None and overdue <= len(ages),
        evidence=float(logsumexp(likelihood)),
    )


def _binned(shares: Floats, wanted: Flags) -> Floats:
    places = np.rint(np.log(shares[wanted & (shares > 0)]) / _STEP).astype(int) + len(_AGES) - 1
    return np.bincount(places.clip(0, len(_AGES) - 1), minlength=len(_AGES)).astype(float)


@cache
def _hazards() -> tuple[tuple[Floats, Floats], ...]:
    """The cumulative rate and the log rate of jobs, by habit, interval and age: from new, and from the steady state."""
    ratio = _AGES / _INTERVALS[:, None]
    from_new, from_steady = [], []
    for shape in _PUNCTUALITIES:
        odds = shape * np.log(ratio)
        waiting = np.maximum(betainc(1 - 1 / shape, 1 / shape, expit(-odds)), 1e-300)
        # Until the odds can be told from 0, the chance of waiting falls in a straight line.
        mean = (math.pi / shape) / math.sin(math.pi / shape)
        waiting = np.where(odds < -20, 1 - ratio / mean, waiting)
        from_new.append((np.logaddexp(0, odds), shape * expit(odds) / ratio))
        from_steady.append((-np.log(waiting), expit(-odds) / (mean * waiting)))
    return tuple(
        (
            np.array([total + strays * ratio for total, _ in habits for strays in _STRAYS]),
            np.array([np.log((rate + strays) / _INTERVALS[:, None]) for _, rate in habits for strays in _STRAYS]),
        )
        for habits in (from_new, from_steady)
    )
