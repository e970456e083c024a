"""The price of the wear left at the end: of each component's next replacement, the share that it has used up."""

import math
from functools import lru_cache

import numpy as np
from scipy import optimize, special

from ...base.results import Floats
from ..scenario import Scenario


def replacement_prices(scenario: Scenario) -> Floats:
    """With the time that it takes, as if no other job ran beside it. 0 where replacement is not offered."""
    return np.array(
        [
            0.0 if row.replace_cost is None else row.replace_cost + scenario.stop_downtime_cost * row.replace_time
            for row in scenario.components
        ]
    )


def own_intervals(scenario: Scenario) -> Floats:
    """Each component's best interval between replacements, were it alone. Infinite where none pays or is offered."""
    return np.array(
        [
            math.inf
            if row.replace_cost is None
            else row.scale
            * _best(
                row.shape,
                price,
                row.failure_cost + scenario.downtime_cost * scenario.time_lost(row),
                row.after_failure == "new",
            )
            for row, price in zip(scenario.components, replacement_prices(scenario).tolist(), strict=True)
        ]
    )


@lru_cache(maxsize=4096)
def _best(shape: float, planned: float, failure: float, renewed: bool) -> float:
    if shape <= 1 or failure <= planned * renewed:
        return math.inf
    if not renewed or not planned:
        return float((planned / failure / (shape - 1)) ** (1 / shape))

    def slope(log: float) -> float:
        hazard = math.exp(log)
        lived = math.gamma(1 + 1 / shape) * special.gammainc(1 / shape, hazard)
        return float(shape * hazard ** (1 - 1 / shape) * lived + math.expm1(-hazard) - planned / (failure - planned))

    return math.inf if slope(600) < 0 else math.exp(optimize.brentq(slope, -600, 600) / shape)


def wear_left(scenario: Scenario, ages: Floats) -> Floats:
    """By component, at these ages."""
    return worn(ages, replacement_prices(scenario), own_intervals(scenario))


def worn(ages: Floats, prices: Floats, intervals: Floats) -> Floats:
    # An interval of 0 is that of a free replacement.
    return np.asarray(prices * np.minimum(ages, intervals) / np.maximum(intervals, np.finfo(float).tiny))
