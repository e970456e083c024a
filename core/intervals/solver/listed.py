"""With a list of allowed intervals, the problem is a multiple-choice knapsack."""

from collections.abc import Callable

import numpy as np

from ...base.results import Floats
from ...maths.knapsack.relaxation import Knapsack
from ...maths.knapsack.search import in_whole_numbers, pack
from ..evaluation.arrays import Plant
from .limits import Limits

WORK = {"quick": 1_000_000, "standard": 4_000_000, "thorough": 40_000_000}
"""Partial plans looked at."""


def options(plant: Plant) -> Floats:
    """The longest first."""
    return np.array([np.inf, *reversed(plant.scenario.allowed_intervals or ())])


def longest_listed(plant: Plant, high: Floats) -> Floats:
    """0 for a row that has none short enough."""
    return np.where(options(plant) <= high[:, None] * (1 + 1e-9), options(plant), 0.0).max(axis=1)  # type: ignore[no-any-return]


def best_listed(
    plant: Plant, limits: Limits, low: Floats, high: Floats, watch: Callable[[float], None]
) -> tuple[Floats, float]:
    """The best intervals and a bound on their cost. The longest ones meet the limits."""
    listed = options(plant)
    row, option = np.nonzero((listed >= low[:, None] * (1 - 1e-9)) & (listed <= high[:, None]))
    failures, jobs = plant.rates(row, listed[option])
    costs = np.full((len(low), len(listed) + 1), np.inf)
    cost = costs[row, option + 1] = plant.failure_cost[row] * failures + plant.job_cost[row] * jobs
    # An interval uses more of both limits than a longer one, so it must cost less than all of those.
    worthwhile = cost < np.minimum.accumulate(costs, axis=1)[row, option]
    row, option, jobs, cost = row[worthwhile], option[worthwhile], jobs[worthwhile], cost[worthwhile]
    whole = [in_whole_numbers(usage[row] * jobs, room) for usage, room in zip(limits.usage, limits.room, strict=True)]
    usage = np.reshape([usage for usage, _ in whole], (len(whole), len(row)))
    least = usage[:, np.diff(row, prepend=-1) > 0].sum(axis=1)
    knapsack = Knapsack(row, cost, usage, np.maximum([room for _, room in whole], least))
    packed = pack(knapsack, knapsack.starts, WORK[plant.scenario.effort], lambda done, _: watch(done))
    return listed[option[packed.choices]], packed.cost * (1 - packed.gap)
