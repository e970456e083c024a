"""The price of the wear left at the end: of each component's next replacement, the share that it has used up."""

import numpy as np

from ...base.results import Floats
from ...maths.weibull import best_interval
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
    rows = scenario.components
    intervals = best_interval(
        [row.shape for row in rows],
        [row.scale for row in rows],
        replacement_prices(scenario),
        [row.failure_cost + scenario.downtime_cost * scenario.time_lost(row) for row in rows],
        [row.after_failure == "new" for row in rows],
    )
    return np.where([row.replace_cost is None for row in rows], np.inf, intervals)


def wear_left(scenario: Scenario, ages: Floats) -> Floats:
    """By component, at these ages."""
    return worn(ages, replacement_prices(scenario), own_intervals(scenario))


def worn(ages: Floats, prices: Floats, intervals: Floats) -> Floats:
    # An interval of 0 is that of a free replacement.
    return np.asarray(prices * np.minimum(ages, intervals) / np.maximum(intervals, np.finfo(float).tiny))
