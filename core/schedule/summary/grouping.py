"""What grouping work into stops saves, against each component keeping its own interval.

Each component gets the kind of work and the interval that would cost least if it were alone, and so paid for each of
its stops. Jobs that then fall together still share a stop. Wear left at the end is priced in both plans.
"""

import numpy as np

from ...base.results import Floats, Ints
from ..evaluation.arrays import REPLACE, SERVICE, Plant, chosen, plan_of
from ..evaluation.evaluate import figures_of, trace, trace_actions
from ..scenario import Plan, Scenario

EVERY_INTERVAL_TO = 16
"""Past this many periods, intervals are tried in steps of a tenth."""


def with_wear_priced(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={"objective": "cost", "price_wear_left": True})


def grouping_saves(scenario: Scenario, plan: Plan) -> float:
    priced = with_wear_priced(scenario)
    apart, together = (figures_of(priced, trace(priced, each)) for each in (own_interval_plan(scenario), plan))
    return apart["cost_with_wear"] - together["cost_with_wear"]


def own_interval_plan(scenario: Scenario) -> Plan:
    """It keeps age limits where an interval can, and blocked periods. Pins and the other limits play no part."""
    priced = with_wear_priced(scenario).model_copy(update={"pinned": None})
    plant = Plant.of(priced)
    offered = np.asarray(plant.allowed.any(axis=1))
    best = np.zeros(plant.allowed.shape[:2], dtype=np.int64)
    least_excess, least_cost = _alone(priced, plant, best)
    works = [work for work in range(SERVICE, REPLACE + 1) if offered[:, work].any()]
    for interval, first in _rules(priced, plant) if works else ():
        due = _due(priced, interval, first)
        for work in works:
            actions = work * (due & offered[:, work, None])
            excess, cost = _alone(priced, plant, actions)
            better = (excess < least_excess) | ((excess == least_excess) & (cost < least_cost))
            best[better], least_excess[better], least_cost[better] = actions[better], excess[better], cost[better]
    return plan_of(scenario, best)


def _rules(scenario: Scenario, plant: Plant) -> list[tuple[int, Ints]]:
    """Each interval with the period of each component's first job, when its age reaches that interval."""
    ages = np.minimum(np.round(plant.age / scenario.period_length), 1e9).astype(np.int64)
    # An old component's interval can be longer than the plan, and still end within it.
    longest = scenario.periods + min(int(ages.max()), 3 * scenario.periods)
    intervals = [1]
    while intervals[-1] < longest:
        intervals.append(round(intervals[-1] * 1.1) if intervals[-1] >= EVERY_INTERVAL_TO else intervals[-1] + 1)
    return [(interval, np.maximum(interval - ages, 1)) for interval in intervals]


def _due(scenario: Scenario, interval: int, first: Ints) -> Ints:
    """By component and period, 1 for a job. One that falls in a blocked period moves to the nearest free one."""
    periods = np.arange(1, scenario.periods + 1)
    free = np.setdiff1d(periods, scenario.blocked_periods)
    nearest = free[np.abs(periods[:, None] - free).argmin(axis=1)]
    rows, columns = np.nonzero((periods >= first[:, None]) & ((periods - first[:, None]) % interval == 0))
    due = np.zeros((len(first), scenario.periods), dtype=np.int64)
    due[rows, nearest[columns] - 1] = 1
    # A stop as the plan ends prevents no failure, and would only make the comparison look better.
    due[:, -1] = 0
    return due


def _alone(scenario: Scenario, plant: Plant, actions: Ints) -> tuple[Floats, Floats]:
    """By component: how far it passes its age limit, and its cost if no stop were shared."""
    traced = trace_actions(scenario, plant, actions)
    stops = scenario.stop_cost * (actions > 0) + scenario.stop_downtime_cost * chosen(plant.times, actions)
    oldest = traced.ages.max(axis=1) + scenario.period_length
    excess = np.maximum(oldest - plant.max_age * (1 + 1e-9), 0)
    return excess, sum(traced.costs.values(), stops).sum(axis=1) + traced.wear_left
