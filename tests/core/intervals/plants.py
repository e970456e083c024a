"""Made-up plants for the tests and the benchmarks."""

import numpy as np

from core.base.validation import change, parse
from core.intervals import Belief, Plan, Scenario, doubt_cells, evaluate, solve

TIMES = ("scale", "planned_time", "failure_time", "max_age", "longest_life")


def one(shape=2.5, scale=1000, planned_cost=1, failure_cost=5, row=(), **fields):
    cells = {"shape": shape, "scale": scale, "planned_cost": planned_cost, "failure_cost": failure_cost, **dict(row)}
    return parse(Scenario, {"components": [{"name": "Pump", **cells}], **fields})


def plant(rows, seed, doubt=1.0, today=True, age_limits=0.0, **fields):
    """`doubt` is the share of rows that carry both fits, and `age_limits` that with an age limit."""
    random, components, intervals = np.random.default_rng(seed), [], {}

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def belief(shape, scale):
        failures = between(2, 150)
        return Belief(shape, scale, (2.8 + failures / 0.7) ** -0.5, scale * between(0.4, 1.2), failures)

    for index in range(rows):
        shape, scale, planned, patched = between(0.8, 4), between(200, 1200), between(200, 3000), random.random() < 0.3
        row = {
            "name": f"Part {index + 1}",
            "count": int(random.integers(1, 12)),
            "shape": shape,
            "scale": scale,
            "after_failure": "old" if patched else "new",
            "planned_cost": planned,
            "planned_time": between(0.02, 0.1),
            "failure_cost": planned * between(0.5, 3),
            "failure_time": between(0.1, 1.7),
        }
        if random.random() < doubt:
            own, other = belief(shape, scale), belief(shape * between(0.6, 1.3), scale * between(0.8, 1.3))
            chance = between(0.002, 0.45)
            fits = (other, own, 1 - chance) if patched else (own, other, chance)
            row |= doubt_cells(row["after_failure"], *fits)
        if random.random() < age_limits:
            row["max_age"] = scale * between(0.4, 2)
        components.append(row)
        intervals[row["name"]] = None if random.random() < 0.25 else round(scale * between(0.3, 1.6))
    data = {"time_unit": "day", "horizon": 365.25, "downtime_cost": 9600, "components": components}
    return parse(Scenario, {**data, "plan": {"intervals": intervals} if today else None, **fields})


def limited(scenario, budget=None, crew=None):
    """With limits that lie this share of the way from the least that is needed to all that is wanted."""
    never = {row.name: row.max_age for row in scenario.components}
    least = evaluate(scenario, Plan(intervals=never)).figures
    most = solve(scenario).figures
    shares = {"budget": (budget, "planned_spend"), "max_planned_time": (crew, "planned_time")}
    limits = {
        field: least[name] + share * (most[name] - least[name])
        for field, (share, name) in shares.items()
        if share is not None
    }
    return change(scenario, **limits)


def in_other_units(scenario, time, money):
    """Each time is `time` times as large, and each amount `money` times."""
    data = scenario.to_data()

    def scaled(record, factors):
        return record | {key: record[key] * factor for key, factor in factors.items() if record.get(key) is not None}

    factors = dict.fromkeys((*TIMES, "horizon", "max_planned_time"), time) | {"downtime_cost": money / time}
    factors |= dict.fromkeys(("planned_cost", "failure_cost", "budget"), money)
    data = scaled(data, factors) | {"components": [scaled(row, factors) for row in data["components"]]}
    data["allowed_intervals"] = [time * interval for interval in data["allowed_intervals"] or ()]
    if data["plan"]:
        data["plan"] = {"intervals": {name: each and time * each for name, each in data["plan"]["intervals"].items()}}
    return parse(Scenario, data)
