"""The chance that a change of interval pays, over the doubt.

Of two intervals, the longer is cheaper where the cost per unit of the time that it adds is below the shorter one's cost
rate. The logarithm of that ratio is almost linear in the doubt, so it can be interpolated between the nodes. The
difference of the two costs cannot: it vanishes where hardly a unit lives that long.
"""

import numpy as np

from ...base.results import Floats, Ints
from ...maths.weibull import cumulative_hazard, mean_cycle
from .arrays import Lives, Plant
from .quadrature import chance_not_negative

_TINY = 1e-300


def sureness(plant: Plant, rows: Ints, intervals: Floats) -> Floats:
    """That these doubtful rows cost no more at these intervals than at today's."""
    today, chance = plant.today[rows], np.zeros(len(rows))
    short, long = np.minimum(intervals, today), np.maximum(intervals, today)
    for at, lives in plant.lives(rows):
        costs = plant.job_cost[rows[at], None], plant.failure_cost[rows[at], None]
        ratio = _log_ratio(lives, lives.capped(short[at]), lives.capped(long[at]), *costs)
        gain = np.where((intervals < today)[at, None], ratio, -ratio)
        chance[at] += lives.weight.sum(axis=1) * chance_not_negative(gain)
    return np.minimum(chance.round(12), 1.0)


def _log_ratio(lives: Lives, short: Floats, long: Floats, planned: Floats, failure: Floats) -> Floats:
    early, late = (cumulative_hazard(age, lives.shape, lives.scale) for age in (short, long))
    if lives.renewed:
        cycle, longer = (mean_cycle(age, lives.shape, lives.scale) for age in (short, long))
        rate = (planned * np.exp(-early) - failure * np.expm1(-early)) / cycle
        failures, price = -np.exp(-early) * np.expm1(early - late), failure - planned
    else:
        cycle, longer = short, long
        rate, failures, price = (planned + failure * early) / cycle, late - early, failure
    # Where the added time is lost in rounding, the failures in it come at the hazard rate.
    hazard = np.divide(failures, longer - cycle, out=lives.shape * early / short, where=longer - cycle > 1e-9 * longer)
    ratio = np.log(np.maximum(price * hazard, _TINY)) - np.log(np.maximum(rate, _TINY))
    return np.where(short == long, 0.0, ratio)
