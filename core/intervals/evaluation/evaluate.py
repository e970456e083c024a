"""Price a plan, and name the limits that it breaks."""

from collections.abc import Iterator

import numpy as np

from ...base.results import Broken, Flags, Floats, Result, exceeds
from ...base.words import duration, listing, money, round_up, spoken_time, time_lost
from ..scenario.inputs import HORIZONS_OF_LIFE, Plan, Scenario
from .arrays import Plant

COSTS = {"planned": "Planned work", "failures": "Failures", "downtime": "Downtime"}


def evaluate(scenario: Scenario, plan: Plan) -> Result[Plan]:
    """The long-run cost of a plan over one horizon. A component that the plan leaves out gets no planned work."""
    scenario.check_plan(plan)
    return price(Plant(scenario), plan)


def price(plant: Plant, plan: Plan) -> Result[Plan]:
    intervals = plant.intervals_of(plan)
    failures, jobs = plant.rates(plant.rows, intervals)
    downtime = plant.job_time * jobs + plant.failure_time * failures
    costs = {
        "planned": float(plant.job_spend @ jobs),
        "failures": float(plant.failure_spend @ failures),
        "downtime": float(plant.downtime_cost @ downtime),
    }
    figures = {
        "cost": sum(costs.values()),
        "planned_spend": costs["planned"],
        "failures": float(plant.exposure @ failures),
        "downtime": float(downtime.sum()),
        "planned_time": float(plant.job_time @ jobs),
    }
    broken = (*_shared_limits(plant.scenario, figures), *_own_limits(plant, intervals))
    return Result("intervals", plan, figures, costs, tuple(_notes(plant, plan, intervals, downtime)), broken)


def named(plant: Plant, flags: Flags) -> str:
    return listing([f"“{plant.names[row]}”" for row in np.flatnonzero(flags)], 5)


def typeable(total: float) -> float:
    """A short limit that a sum meets, without the noise of adding."""
    return round_up(float(f"{total:.12g}"))


def _shared_limits(scenario: Scenario, figures: dict[str, float]) -> Iterator[Broken]:
    budget, spend = scenario.budget, figures["planned_spend"]
    if budget is not None and exceeds(spend, budget):
        over, limit = (money(amount, scenario.currency) for amount in (spend - budget, budget))
        yield Broken("budget", budget, spend, typeable(spend), f"Planned work is {over} over the budget of {limit}.")
    most, time = scenario.max_planned_time, figures["planned_time"]
    if most is not None and exceeds(time, most):
        over, limit = (time_lost(amount, scenario.time_unit) for amount in (time - most, most))
        message = f"Planned work takes {over} more than the crew's {limit}."
        yield Broken("max_planned_time", most, time, typeable(time), message)


def _own_limits(plant: Plant, intervals: Floats) -> Iterator[Broken]:
    unit = plant.scenario.time_unit
    for row in np.flatnonzero(intervals > plant.max_age * (1 + 1e-9)):
        limit, used = float(plant.max_age[row]), float(intervals[row]) if intervals[row] < np.inf else None
        work = f"an interval of {duration(used, unit)}" if used else "no planned work"
        message = f"“{plant.names[row]}” has {work}, and its age limit is {duration(limit, unit)}."
        yield Broken("max_age", limit, used, used, message)
    if (unlisted := ~plant.on_the_list(intervals)).any():
        message = f"The interval of {named(plant, unlisted)} is not among the allowed ones."
        yield Broken("allowed_intervals", None, float(intervals[unlisted][0]), None, message)


def _notes(plant: Plant, plan: Plan, intervals: Floats, downtime: Floats) -> Iterator[str]:
    scenario = plant.scenario
    if (unlisted := np.isnan(plant.intervals_of(plan, np.nan))).any():
        yield f"The plan does not list {named(plant, unlisted)}, so it was priced with no planned work there."
    if (worn_out := held_by_longest_life(plant, intervals)).any():
        ages = np.unique(plant.longest[worn_out])
        age = f"of {spoken_time(float(ages[0]), scenario.time_unit)}" if len(ages) == 1 else "that is set"
        usual = "" if scenario.longest_life else f" Unless you set it, that is {HORIZONS_OF_LIFE} horizons."
        yield (
            f"A unit that is only patched is renewed in the end. For {named(plant, worn_out)}, the cost takes that to "
            f"happen at the longest life {age}.{usual}"
        )
    if (slow := downtime > plant.exposure).any():
        yield (
            f"{named(plant, slow)} would stand for longer than the horizon. Check that “Typical life”, “Planned job "
            "time” and “Failure downtime” are in the same time unit."
        )


def held_by_longest_life(plant: Plant, intervals: Floats) -> Flags:
    """The rows that reach it and are patched, or may be patched and then owe a tenth of their failures to that."""
    held, rows = np.zeros(len(intervals), dtype=bool), plant.rows[intervals >= plant.longest]
    failures = plant.rates(rows, intervals[rows])[0]
    for at, lives in plant.lives(rows):
        if not lives.renewed:
            held[rows[at]] = lives.mean(lives.rates(intervals[rows[at]])[0]) >= 0.1 * failures[at]
    return held
