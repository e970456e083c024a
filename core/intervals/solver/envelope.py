"""Each row's rates at a growing list of intervals, with a proof of how far they can sag between two of them.

Against ln(interval), the logarithms of the chance of failing, the chance of surviving and the mean cycle are all
concave. So a rate, which is one of the chances over the cycle, cannot fall below its chord by more than a term that
shrinks with the square of the step. Each rate of one life is also monotone, which bounds a step that ends at infinity.
"""

import numpy as np

from ...base.results import Flags, Floats, Ints
from ...maths.weibull import long_run_rates
from ..evaluation.arrays import Lives, Plant

_PIECES = 4
_TINY = 1e-300


class Envelope:
    """Points sorted by row and interval. A step runs from a point to the next of its row."""

    def __init__(self, plant: Plant, low: Floats, high: Floats) -> None:
        self.plant, self.work = plant, 0
        self.row = np.repeat(plant.rows, 1 + (low < high))
        first = np.diff(self.row, prepend=-1) > 0
        self.interval = np.where(first, low[self.row], high[self.row])
        self.rates = np.array(plant.rates(self.row, self.interval))
        """Failures and jobs, by point."""
        self.sag = np.zeros_like(self.rates)
        """The most that each can fall below its chord, in the step that starts at the point."""
        self.split(np.flatnonzero(self.interval < high[self.row]))

    def split(self, steps: Ints) -> None:
        """Cut these steps, which are sorted, into pieces."""
        start, end = self.interval[steps], self.interval[steps + 1]
        last = np.where(end < np.inf, end, start * 2.0**_PIECES)
        cuts = start[:, None] * (last / start)[:, None] ** (np.arange(_PIECES + 1) / _PIECES)
        cuts[:, -1] = end
        rates, sag = np.zeros((2, 2, len(steps), _PIECES))
        for at, lives in self.plant.lives(self.row[steps]):
            more_rates, more_sag = _priced_steps(lives, cuts[at])
            rates[:, at] += more_rates
            sag[:, at] += more_sag
            self.work += lives.shape.size * _PIECES
        copies = np.ones(len(self.row), dtype=int)
        copies[steps] = _PIECES
        new: Flags = np.repeat(copies > 1, copies)
        self.row, self.interval = np.repeat(self.row, copies), np.repeat(self.interval, copies)
        self.rates, self.sag = np.repeat(self.rates, copies, axis=1), np.repeat(self.sag, copies, axis=1)
        self.interval[new] = cuts[:, :-1].ravel()
        self.rates[:, new], self.sag[:, new] = rates.reshape(2, -1), sag.reshape(2, -1)


def _priced_steps(lives: Lives, cuts: Floats) -> tuple[Floats, Floats]:
    """Both rates at the start of each piece, and their sag in it: by rate, row and piece."""
    ages = cuts[:, :, None] if lives.renewed else np.minimum(cuts, lives.longest)[:, :, None]
    rates = np.array(long_run_rates(ages, lives.shape[:, None], lives.scale[:, None], lives.renewed))
    change = np.abs(np.diff(rates, axis=2))
    # An exponential lies below its chord by at most an eighth of its change times the change of its logarithm.
    sag = change * np.abs(np.diff(np.log(np.maximum(rates, _TINY)), axis=2)) / 8
    smooth = (cuts[:, 1:] < np.inf if lives.renewed else cuts[:, 1:] <= lives.longest)[:, :, None]
    if lives.renewed:
        # A concave function lies above its chord by at most a quarter of the step times its change of slope.
        ages = np.minimum(ages, 1 / _TINY)
        bend = np.diff(np.log(ages), axis=1) * np.abs(np.diff(ages * rates[1], axis=1)) / 4
        sag += bend * np.maximum(rates[:, :, :-1], rates[:, :, 1:])
    sag = np.where(smooth, np.minimum(sag, change), change)
    return np.einsum("qrpn,rn->qrp", rates[:, :, :-1], lives.weight), np.einsum("qrpn,rn->qrp", sag, lives.weight)
