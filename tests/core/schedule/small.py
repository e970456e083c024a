"""Small random scenarios with every option, and their optima by trying all plans.

That uses no model code but the renewal function and each component's own interval, which have tests of their own.
"""

import itertools
from dataclasses import dataclass, replace
from unittest.mock import patch

import numpy as np
import pytest

from core.base.validation import change, parse
from core.maths.renewal import renewals
from core.schedule import Scenario, solve
from core.schedule.evaluation.arrays import tidy
from core.schedule.evaluation.wear import own_intervals
from core.schedule.solver import search as searching
from core.schedule.solver.fixed_stops import Candidate
from core.schedule.solver.formulation import LOSS, Problem, aim_of
from core.schedule.solver.search import Search

WORK = ("service", "repair", "replace")
ROUNDING = 1 + 1e-9
LAST_DIGITS = 1e-14
"""An index next to 1 has no more digits, so neither has its logarithm."""
SIZES = ((1, 5), (2, 4), (3, 3), (2, 3), (4, 2))


def random_component(dice, name, length):
    row = {
        "name": name,
        "shape": dice.choice(
            [dice.uniform(0.4, 1), 1, dice.uniform(1, 2), dice.uniform(2, 4)], p=[0.15, 0.05, 0.3, 0.5]
        ),
        "scale": length * dice.uniform(1.5, 6),
        "age": length * dice.choice([0, dice.uniform(0, 4)]),
        "failure_cost": dice.uniform(0, 900),
        "service_age_factor": dice.uniform(0.5, 1),
        "repair_age_factor": dice.uniform(0, 0.6),
    }
    for size, work in enumerate(WORK, 1):
        row[f"{work}_cost"] = None if dice.random() < 0.15 else size * dice.uniform(0, 90)
        row[f"{work}_time"] = length * size * dice.uniform(0, 0.012) * (dice.random() > 0.05)
    if dice.random() < 0.3:
        row["max_age"] = row["age"] + length * dice.uniform(0.9, 3)
    if dice.random() < 0.2:
        row["causes"] = [
            {
                "name": f"cause {share}",
                "probability": share,
                "service_factor": dice.random(),
                "repair_factor": dice.random(),
            }
            for share in (0.3, 0.7)
        ]
    return row


def make_awkward(dice, data):
    """Zeros, twins, long stops, and numbers far from the usual."""
    rows, length = data["components"], data["period_length"]
    odd = {"failure_cost": [0, 1e7], "shape": [0.05, 1, 2, 9], "scale": [0.7 * length, 1e4 * length]}
    for work in WORK:
        odd[f"{work}_cost"], odd[f"{work}_time"] = [0, 1e6], [0, 0.3 * length, 2 * length]
    odd |= {"service_age_factor": [0, 1], "repair_age_factor": [0, 1], "age": [1e-9 * length, 30 * length]}
    for row in rows:
        row |= {field: dice.choice(values) for field, values in odd.items() if dice.random() < 0.15}
        if "max_age" in row and dice.random() < 0.5:
            row["max_age"] = row["age"] + length * dice.integers(1, 4)
    if dice.random() < 0.3:
        rows[-1], data["pinned"] = rows[0] | {"name": rows[-1]["name"]}, None
    odd = {"breakdown_time": [0, 0.4 * length], "downtime_cost": [0], "max_stop_time": [0], "stop_cost": [1e6]}
    data |= {field: dice.choice(values) for field, values in odd.items() if dice.random() < 0.15}


def make_real(dice, data):
    """Some of the fields of real stops, each by chance."""
    length = data["period_length"]
    for row in data["components"]:
        if dice.random() < 0.5:
            row["breakdown_time"] = length * dice.uniform(0, 0.12) * (dice.random() > 0.2)
        if dice.random() < 0.45 and not {"service", "repair"} & set((data["pinned"] or {}).get(row["name"], ())):
            row["after_failure"] = "new"
    data["crews"] = int(dice.choice([1, 2, 2, 3, 9]))
    data["stop_downtime_cost"] = dice.uniform(0, 8000) / length * (dice.random() > 0.25)
    data["price_wear_left"] = bool(dice.random() < 0.7)


def unlimited_scenario(seed, awkward=False, sizes=SIZES):
    """With no budget and no least uptime."""
    dice = np.random.default_rng(seed)
    size, periods = sizes[dice.integers(len(sizes))]
    length = dice.choice([1, 0.25, 30])
    rows = [random_component(dice, f"Part {row}", length) for row in range(size)]
    blocked = [period for period in range(1, periods + 1) if dice.random() < 0.12]
    pinned = {}
    for row in rows:
        action, period = dice.choice(["none", *WORK]), int(dice.integers(1, periods + 1))
        if dice.random() < 0.25 and (action == "none" or (row[f"{action}_cost"] is not None and period not in blocked)):
            pinned[row["name"]] = {action: [period]}
    data = {
        "objective": dice.choice(["index", "cost"]),
        "periods": periods,
        "period_length": length,
        "stop_cost": dice.choice([0, dice.uniform(0, 400)]),
        "downtime_cost": dice.uniform(0, 2000) / length,
        "breakdown_time": length * dice.uniform(0.005, 0.06),
        "blocked_periods": blocked,
        "max_stop_time": length * dice.uniform(0.003, 0.04) if dice.random() < 0.4 else None,
        "components": rows,
        "pinned": pinned,
    }
    if awkward:
        make_awkward(dice, data)
    if dice.random() < 0.6:
        make_real(dice, data)
    return parse(Scenario, data)


def random_scenario(seed, awkward=False, sizes=SIZES):
    scenario, dice = unlimited_scenario(seed, awkward, sizes), np.random.default_rng([seed, 1])
    # Limits bite only near what the plans can reach.
    plans = every_plan(scenario)
    low, high = plans.cost.min(), plans.cost[plans.index.argmax()]
    budget = low + dice.uniform(-0.15, 1.1) * (high - low + 0.01 * low)
    high, low = plans.uptime.max(), plans.uptime[plans.cost.argmin()]
    uptime = float(np.clip(high - dice.uniform(-0.15, 1.1) * (high - low + 1e-4), 0, 1))
    return change(
        scenario,
        budget=max(budget, 0) if dice.random() < 0.6 else None,
        min_uptime=uptime if dice.random() < 0.4 else None,
    )


def kept_young(scenario, seed):
    """The first component fails less with age, and has an age limit."""
    dice, (first, *others) = np.random.default_rng([seed, 2]), scenario.to_data()["components"]
    limit = first["age"] + scenario.period_length * dice.uniform(1, 3)
    return change(scenario, components=[first | {"shape": dice.uniform(0.1, 1), "max_age": limit}, *others])


@dataclass
class Plans:
    index: np.ndarray
    uptime: np.ndarray
    cost: np.ndarray
    wear: np.ndarray
    longest_stop: np.ndarray
    young_enough: np.ndarray


def component_plans(scenario, row, interval):
    """For each of its sequences: breakdown time, work time and whether it works, by period; cost; wear; too old."""
    length, renewed = scenario.period_length, row.after_failure == "new"
    breakdown_time = scenario.breakdown_time if row.breakdown_time is None else row.breakdown_time
    lives = renewed and renewals(row.shape, *tidy([row.scale / length, row.age / length]).tolist(), scenario.periods)
    factors = {"none": 1, "service": row.service_age_factor, "repair": row.repair_age_factor, "replace": 0}
    for work in WORK[:2] if row.causes else ():
        factors[work] = sum(cause.probability * getattr(cause, f"{work}_factor") for cause in row.causes)
    offered = ["none", *(work for work in WORK[2 * renewed :] if getattr(row, f"{work}_cost") is not None)]
    pins = {
        period: action for action, periods in (scenario.pinned or {}).get(row.name, {}).items() for period in periods
    }
    choices = [
        [pins[period]] if period in pins else ["none"] if period in scenario.blocked_periods else offered
        for period in range(1, scenario.periods + 1)
    ]
    for sequence in itertools.product(*choices):
        age, oldest, failures = row.age, 0, []
        life = iter(lives[1] if renewed else ())
        for action in sequence:
            end = age + scenario.period_length
            failures.append(next(life) if renewed else (end / row.scale) ** row.shape - (age / row.scale) ** row.shape)
            life = iter(lives[0]) if renewed and action == "replace" else life
            age, oldest = end * factors[action], max(oldest, end)
        cost = sum(getattr(row, f"{action}_cost", 0) for action in sequence)
        cost += sum(failures) * (row.failure_cost + scenario.downtime_cost * breakdown_time)
        wear = 0
        if scenario.price_wear_left and 0 < interval < np.inf:
            wear = (row.replace_cost + scenario.stop_downtime_cost * row.replace_time) * min(age / interval, 1)
        times = [getattr(row, f"{action}_time", 0) for action in sequence]
        too_old = row.max_age is not None and oldest > row.max_age * ROUNDING
        down = [count * breakdown_time for count in failures]
        yield [*down, *times, *(action != "none" for action in sequence), cost, wear, too_old]


def every_plan(scenario):
    periods = scenario.periods
    sums, longest = np.zeros((1, 3 * periods + 3)), np.zeros((1, periods))
    for row, interval in zip(scenario.components, own_intervals(scenario), strict=True):
        own = np.array(list(component_plans(scenario, row, interval)))
        sums = (sums[:, None] + own).reshape(-1, sums.shape[1])
        longest = np.maximum(longest[:, None], own[:, periods : 2 * periods]).reshape(-1, periods)
    down, work, jobs = np.split(sums[:, :-3], 3, axis=1)
    work = np.maximum(work / scenario.crews, longest)
    running, total = scenario.period_length - down, scenario.period_length + work
    return Plans(
        index=(np.maximum(running, 0) / total).prod(axis=1),
        uptime=np.maximum(running.sum(axis=1), 0) / total.sum(axis=1),
        cost=sums[:, -3] + (scenario.stop_cost * (jobs > 0) + scenario.stop_downtime_cost * work).sum(axis=1),
        wear=sums[:, -2],
        longest_stop=work.max(axis=1),
        young_enough=sums[:, -1] == 0,
    )


def feasible(scenario, plans):
    kept = plans.young_enough & (plans.uptime * ROUNDING >= (scenario.min_uptime or 0))
    for used, limit in ((plans.cost, scenario.budget), (plans.longest_stop, scenario.max_stop_time)):
        kept &= limit is None or used <= limit * ROUNDING
    return kept


def objective(scenario, index, cost):
    with np.errstate(divide="ignore"):
        return -np.log(index) if scenario.objective == "index" else cost


def value_of(scenario, result):
    return objective(scenario, result.figures["index"], result.figures.get("cost_with_wear", result.figures["cost"]))


def optimum(scenario):
    """The least −ln(index) or cost, or None if no plan keeps the limits."""
    plans = every_plan(scenario)
    values = objective(scenario, plans.index, plans.cost + plans.wear)[feasible(scenario, plans)]
    return values.min() if len(values) else None


def with_nearest(scenario, result):
    """The scenario with each broken limit's nearest value typed in."""
    data = scenario.to_data()
    for broken in result.broken:
        rows = [row for row in data["components"] if broken.field == "max_age" and f"“{row['name']}”" in broken.message]
        (rows[0] if rows else data)[broken.field] = broken.nearest
    return parse(Scenario, data)


def assert_solved_exactly(scenario):
    """The plan is the optimum and says so, or there is none, and the nearest values work."""
    best, result = optimum(scenario), solve(scenario)
    if best is None:
        assert (result.status, result.plan) == ("infeasible", None)
        assert not any("could not prove" in broken.message for broken in result.broken)
        assert solve(with_nearest(scenario, result)).plan is not None
    elif best < np.inf:
        value = value_of(scenario, result)
        assert result.status == "optimal"
        assert value == pytest.approx(best, rel=1e-4, abs=LAST_DIGITS)
        assert value * (1 - result.gap) <= best * ROUNDING + LAST_DIGITS
    else:
        assert (result.status, result.figures["index"], result.gap) == ("feasible", 0, None)


def assert_bounds_hold(scenario, width):
    """Each step on its own, with beams of this width. No plan is ever accepted, so no bound can hide behind one."""
    best = optimum(scenario)
    problem = Problem.of(scenario, aim_of(scenario))
    if best is None or best == np.inf:
        return
    best /= 1 if problem.aim == LOSS else problem.money
    search = Search(problem, lambda _: None)
    search.allow("quick")
    search.allowance = replace(
        search.allowance, steps=12, count_steps=8, leaf_steps=5, rounds=1, branches=width, jobs=width, leaves=3
    )
    search.allowance = replace(search.allowance, packing_steps=12)
    # As if a plan a tenth worse than the best were all that could be found.
    search.best = replace(search.best, excess=0.0, value=1.1 * best)
    with (
        patch.object(Candidate, "beats", return_value=False),
        patch.multiple(searching, FEWEST_BRANCHES=1, FEWEST_JOBS=1, RESCUE_JOBS=1),
        np.errstate(over="ignore", invalid="ignore"),
    ):
        packing = [search.pack] if problem.longest_stop < np.inf and not problem.side_by_side else []
        for step in (search.price, search.branch_on_stops, search.branch_on_jobs, *packing):
            search.bound = 0.0
            step()
            assert search.bound <= best * ROUNDING + LAST_DIGITS, step.__name__
