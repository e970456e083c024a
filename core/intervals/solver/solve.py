"""The cheapest interval of every row, within the budget, the crew's time and the age limits.

Each row gets a range: up to its age limit, and as far from today's interval as is sure enough to pay (`confidence`).
Allowed intervals within the ranges make a knapsack (`listed`). Any others are searched by `branch_and_bound`.
The gap is proven among the plans within those ranges, for the cost as `evaluate` averages it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.results import Broken, Flags, Floats, Progress, Result, Step, quietly
from ...base.units import plural
from ...base.words import duration, money, number, round_up
from ..evaluation.arrays import Plant
from ..evaluation.evaluate import named, price, typeable
from ..scenario.inputs import Plan, Scenario
from ..summary.reasons import explained
from .branch_and_bound import best_in_ranges
from .confidence import sure_ranges
from .limits import Limits
from .listed import best_listed, longest_listed

_SAME_COST = 1e-7
_RULE_DROPPED = (
    "Your limits cannot be met by changes that are sure enough to pay. The limits come first, so this plan has the "
    "lowest average cost, however unsure each change is."
)


def solve(scenario: Scenario, progress: Progress = quietly) -> Result[Plan]:
    """The plan with the least expected cost, or the limits that no plan can meet. It reads today's plan."""
    progress(Step(0.0))
    plant = Plant(scenario)
    limits, listed = Limits.of(plant), scenario.allowed_intervals is not None
    longest = longest_listed(plant, plant.max_age) if listed else plant.max_age
    if not (longest.all() and limits.met_by(plant, longest)):
        return Result("intervals", None, broken=tuple(_shortfalls(plant, longest)))
    low, high = sure_ranges(plant)
    high = longest_listed(plant, np.minimum(high, longest)) if listed else np.minimum(high, longest)
    notes = []
    if not limits.met_by(plant, high):
        low, high = np.zeros_like(low), longest
        notes.append(_RULE_DROPPED)

    def watch(done: float) -> None:
        progress(Step(done))

    if listed:
        intervals, bound = best_listed(plant, limits, low, high, watch)
    else:
        low, high, free = _useful_ranges(plant, low, high)
        intervals, bound = best_in_ranges(plant, limits, low, high, watch)
        # Ever shorter intervals would bring these rows' cost as near to 0 as one likes.
        bound -= float(plant.cost(plant.rows[free], intervals[free]).sum())
    intervals = _simplest(plant, limits, intervals, high)
    result = price(plant, plant.plan_of(intervals))
    figures, reasons = explained(plant, intervals)
    cost = result.figures["cost"]
    gap = 0.0 if bound >= cost * (1 - 1e-12) else 1 - bound / cost if bound > 1e-9 * cost else None
    return replace(result, figures={**result.figures, **figures}).proven(gap, [*notes, *reasons])


def drops_the_rule(result: Result[Plan]) -> bool:
    return _RULE_DROPPED in result.notes


def _useful_ranges(plant: Plant, low: Floats, high: Floats) -> tuple[Floats, Floats, Flags]:
    """Without what is too short to be the best. A row whose planned work is free has no best, and stays as it is."""
    useful, most = plant.shortest_useful.copy(), plant.scenario.max_planned_time
    if most is not None:
        # Free work can still take the crew's time. Up to its scale, a life has at least 1 / (e × interval) jobs.
        rows = plant.rows[(useful == 0) & (plant.job_time > 0)]
        useful[rows] = plant.job_time[rows] / (np.e * most) if most else np.inf
        for at, lives in plant.lives(rows):
            useful[rows[at]] = np.minimum(useful[rows[at]], lives.scale.min(axis=1))
    free = (useful == 0) & ~(low >= plant.today)
    kept = np.where(plant.allows(plant.today), plant.today, high)
    return np.where(free, kept, np.clip(useful, np.minimum(low, high), high)), np.where(free, kept, high), free


def _simplest(plant: Plant, limits: Limits, intervals: Floats, high: Floats) -> Floats:
    """Among intervals that cost the same, today's comes first, and then none at all."""
    cost = plant.cost(plant.rows, intervals)

    def same_at(others: Floats, possible: Flags) -> Flags:
        rows, same = plant.rows[possible & (others != intervals)], np.zeros(len(cost), dtype=bool)
        same[rows] = np.abs(plant.cost(rows, others[rows]) - cost[rows]) <= _SAME_COST * cost[rows]
        return same

    intervals = np.where(same_at(high, high == np.inf), np.inf, intervals)
    stays = same_at(plant.today, plant.allows(plant.today))
    if not limits.met_by(plant, np.where(stays, plant.today, intervals)):
        stays &= plant.today > intervals
    return np.where(stays, plant.today, intervals)


def _shortfalls(plant: Plant, longest: Floats) -> Iterator[Broken]:
    scenario, unit = plant.scenario, plant.scenario.time_unit
    shortest = min(scenario.allowed_intervals or (0.0,))
    for row in np.flatnonzero(longest == 0):
        limit = float(plant.max_age[row])
        message = (
            f"No allowed interval keeps “{plant.names[row]}” within its age limit of {duration(limit, unit)}. "
            f"Allow a shorter one, or raise the limit to {duration(shortest, unit)}."
        )
        yield Broken("max_age", limit, shortest, shortest, message)
    longest = np.where(longest == 0, shortest, longest)
    jobs = plant.rates(plant.rows, longest)[1]
    why = f"Age limits or the longest life call for planned work on {named(plant, jobs > 0)}. For that,"
    budget, spend = scenario.budget, float(plant.job_spend @ jobs)
    if budget is not None and spend > budget * (1 + 4e-10):
        amount = money(round_up(typeable(spend), 3 if spend < 100 else 4), scenario.currency)
        message = f"{why} the budget must be {amount}, not {money(budget, scenario.currency)}."
        yield Broken("budget", budget, spend, typeable(spend), message)
    most, time = scenario.max_planned_time, float(plant.job_time @ jobs)
    if most is not None and time > most * (1 + 4e-10):
        message = (
            f"{why} the crew's time must be {number(typeable(time), 6)} {plural(unit)}, not {duration(most, unit)}."
        )
        yield Broken("max_planned_time", most, time, typeable(time), message)
