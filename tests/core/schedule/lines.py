"""Made-up lines for the tests and the benchmarks, in families that each stress one part of the solver."""

from collections.abc import Iterable

import numpy as np

from core.base.validation import change, parse
from core.schedule import Scenario, solve


def line(seed: int, size: int, periods: int, **fields) -> Scenario:
    dice = np.random.default_rng(seed)
    rows = []
    for number in range(1, size + 1):
        cost, time = dice.uniform(2_000, 25_000), dice.uniform(0.03, 0.1) / size
        rows.append(
            {
                "name": f"Part {number}",
                "shape": dice.uniform(1.5, 3.6),
                "scale": np.exp(dice.uniform(np.log(5), np.log(36))) * max(periods / 52, 1),
                "failure_cost": dice.uniform(15_000, 80_000),
                "service_cost": cost * dice.uniform(0.1, 0.2),
                "service_time": time * dice.uniform(0.3, 0.6),
                "service_age_factor": dice.uniform(0.55, 0.8),
                "repair_cost": cost * dice.uniform(0.25, 0.5),
                "repair_time": time * dice.uniform(0.6, 1.2),
                "repair_age_factor": dice.uniform(0.25, 0.5),
                "replace_cost": cost,
                "replace_time": time,
            }
        )
    plant = {"stop_cost": 2_500 * size, "downtime_cost": 20_000, "breakdown_time": 0.16 / size}
    return parse(Scenario, {"time_unit": "month", "periods": periods, "components": rows, **plant, **fields})


def real_line(seed: int, size: int, periods: int, **fields) -> Scenario:
    """With every field of real stops. Most parts are replaced when they fail, and jobs take from half an hour to 12."""
    dice = np.random.default_rng(seed)

    def spread(low: float, high: float) -> float:
        return np.exp(dice.uniform(np.log(low), np.log(high)))

    rows = []
    for number in range(1, size + 1):
        cost, time, scale = spread(200, 6_000), spread(0.5, 12) / 24 * min(30 / size, 1), spread(150, 1_200)
        row = {
            "name": f"Part {number}",
            "shape": dice.uniform(1.3, 3.6),
            "scale": scale,
            "age": scale * dice.uniform(0, 0.7),
            "failure_cost": cost * dice.uniform(1.5, 6),
            "breakdown_time": time * dice.uniform(2, 6) * (dice.random() > 0.1),
            "replace_cost": cost,
            "replace_time": time,
        }
        service = {
            "service_cost": cost * dice.uniform(0.1, 0.3),
            "service_time": time * dice.uniform(0.2, 0.5),
            "service_age_factor": dice.uniform(0.5, 0.8),
        }
        rows.append(row | ({"after_failure": "new"} if dice.random() < 0.6 else service))
    hour = 400 * max(size / 30, 1)
    plant = {"time_unit": "day", "period_length": 30, "periods": periods, "objective": "cost", "breakdown_time": 0.25}
    stops = {"stop_cost": hour * spread(2, 20), "downtime_cost": 24 * hour, "stop_downtime_cost": 24 * hour}
    stops |= {"crews": int(dice.integers(2, 5)), "price_wear_left": True}
    return parse(Scenario, {"components": rows, **plant, **stops, **fields})


def between(scenario: Scenario, figure: str, share: float) -> float:
    """This share of the way from the cheapest plan's figure to that of the plan with the best index."""
    ends = [solve(change(scenario, objective=aim, effort="quick")).figures[figure] for aim in ("cost", "index")]
    return ends[0] + share * (ends[1] - ends[0])


def with_rows(scenario: Scenario, every: int, fields) -> Scenario:
    rows = scenario.to_data()["components"]
    return change(scenario, components=[row if at % every else row | fields(row) for at, row in enumerate(rows)])


def tight_budget(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    return change(scenario, budget=between(scenario, "cost", dice.uniform(0.03, 0.3)))


def worn(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    return tight_budget(with_rows(scenario, 1, lambda row: {"age": row["scale"] * dice.uniform(0, 1.3)}), dice)


def dear_stops(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    return change(scenario, objective="cost", stop_cost=scenario.stop_cost * dice.uniform(1, 8))


def blocked(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    first = dice.integers(12)
    season = [period for period in range(1, scenario.periods + 1) if (period + first) % 12 < 4]
    return tight_budget(change(scenario, blocked_periods=season), dice)


def pinned(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    pins = {
        row.name: {dice.choice(["none", "service", "repair", "replace"]): [int(dice.integers(1, scenario.periods))]}
        for row in scenario.components[::4]
    }
    return tight_budget(change(scenario, pinned=pins), dice)


def short_stops(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    whole = sum(row.replace_time for row in scenario.components)
    return change(scenario, max_stop_time=whole * dice.uniform(0.15, 0.4), objective=dice.choice(["index", "cost"]))


def age_limits(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    limited = with_rows(scenario, 2, lambda row: {"max_age": max(row["scale"] * dice.uniform(0.25, 0.6), 3)})
    return change(limited, objective=dice.choice(["index", "cost"]))


def least_uptime(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    return change(scenario, objective="cost", min_uptime=between(scenario, "uptime", dice.uniform(0.4, 0.9)))


def no_wear(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    return tight_budget(with_rows(scenario, 3, lambda row: {"shape": dice.uniform(0.5, 1)}), dice)


def everything(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    scenario = with_rows(scenario, 5, lambda row: {"shape": dice.uniform(0.5, 1)})
    scenario = with_rows(scenario, 3, lambda row: {"max_age": max(row["scale"] * 0.6, 7), "age": dice.uniform(0, 3)})
    whole = sum(row.replace_time for row in scenario.components)
    season = [period for period in range(1, scenario.periods + 1) if period % 12 in (6, 7)]
    return tight_budget(change(scenario, max_stop_time=whole * 0.35, blocked_periods=season), dice)


def many_crews(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    return change(scenario, crews=int(dice.integers(6, 13)))


def most_uptime(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    return tight_budget(change(scenario, objective="index", price_wear_left=False), dice)


def wear_on_a_budget(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    """The budget is between the cost of coasting and that of not."""
    low, high = (
        solve(change(scenario, price_wear_left=wear, effort="quick")).figures["cost"] for wear in (False, True)
    )
    return change(scenario, budget=low + dice.uniform(0.3, 0.7) * abs(high - low))


def plant_rules(scenario: Scenario, dice: np.random.Generator) -> Scenario:
    scenario = with_rows(scenario, 4, lambda row: {"max_age": max(row["scale"] * 0.7, row["age"] + 120)})
    season = [period for period in range(1, scenario.periods + 1) if period % 12 in (6, 7, 8)]
    pins = {row.name: {"replace": [int(dice.integers(1, 6))]} for row in scenario.components[1::15]}
    times = [row.replace_time for row in scenario.components]
    longest = max(*times, 0.4 * sum(times) / scenario.crews)
    return change(scenario, blocked_periods=season, pinned=pins, max_stop_time=longest)


REAL_FAMILIES = {
    "lowest cost": lambda scenario, _: scenario,
    "many crews": many_crews,
    "most uptime on a tight budget": most_uptime,
    "wear on a budget": wear_on_a_budget,
    "least uptime": least_uptime,
    "age limits, short stops, pins and a season": plant_rules,
}
FAMILIES = {
    "tight budgets": tight_budget,
    "worn components": worn,
    "dear stops": dear_stops,
    "blocked seasons": blocked,
    "pins": pinned,
    "short stops": short_stops,
    "age limits": age_limits,
    "least uptime": least_uptime,
    "shapes below 1": no_wear,
    "all limits at once": everything,
}
SIZES = ((8, 24), (15, 30), (30, 36))


def family(name: str, seeds: Iterable[int]) -> list[Scenario]:
    first = 100 * list(FAMILIES).index(name)
    return [
        FAMILIES[name](line(first + seed, *SIZES[seed % len(SIZES)]), np.random.default_rng(first + seed))
        for seed in seeds
    ]


def real_family(name: str, seeds: Iterable[int], size: int = 30, periods: int = 36) -> list[Scenario]:
    first = 100 * list(REAL_FAMILIES).index(name)
    return [
        REAL_FAMILIES[name](real_line(first + seed, size, periods), np.random.default_rng(first + seed))
        for seed in seeds
    ]


def last_third(plans) -> float:
    """Of these scenarios and their plans: the jobs in the last third of the horizon, for each in the middle third."""
    thirds = [
        3 * (period - 1) // scenario.periods
        for scenario, plan in plans
        for jobs in plan.actions.values()
        for periods in jobs.values()
        for period in periods
    ]
    return thirds.count(2) / thirds.count(1)
