"""Made-up storerooms, for the tests and the benchmarks."""

import numpy as np

from core.base.validation import change
from core.spares import Scenario, solve


def random_part(random, name, **fixed):
    price = float(np.exp(random.uniform(4, 9)))
    return {
        "name": name,
        "failure_rate": float(np.exp(random.uniform(-1.5, 1.8))) / 365,
        "price": price,
        "downtime_cost": price * float(np.exp(random.uniform(-3, 0.5))),
        "holding_cost": price * random.uniform(0.05, 0.3),
        "maintenance_cost": price * random.uniform(0, 0.6),
        "switch_time": random.uniform(0, 0.2),
        "swap_time": random.uniform(0.2, 5),
        "max_standbys": int(random.integers(0, 3)),
        "max_spares": 10,
        "space": int(random.integers(1, 5)),
        **fixed,
    }


def storeroom(rows, seed=0, family="plain", money=0.7, space=0.65):
    """Real-valued prices, and limits at a share of what the best plan without limits would use."""
    random = np.random.default_rng(seed)
    parts = [random_part(random, f"Part {row}") for row in range(rows)]
    for row, part in enumerate(parts):
        if family == "real spaces":
            part["space"] = random.uniform(0.1, 4)
        elif family == "grades":
            part |= {"name": f"Part {row // 3}", "option": f"Grade {row % 3}", "on_hand": int(random.integers(0, 3))}
        elif family == "alike":
            part |= {**parts[row % 3], "name": part["name"]}
        elif family == "capped":
            part |= {"max_stockout": 0.4, "max_spares": None}
        elif family == "in proportion":
            # Every part repays money equally well, so no price on money tells them apart.
            part |= {key: parts[0][key] for key in ("failure_rate", "switch_time", "swap_time", "max_standbys")}
            part |= {"downtime_cost": part["price"], "holding_cost": 0, "maintenance_cost": 0}
            part["space"] = part["price"] / 100
    free = Scenario(horizon=365, time_unit="day", parts=parts)
    used = solve(free).figures
    return change(free, budget=money and money * used["purchase"], warehouse_capacity=space and space * used["space"])


def reordering(rows, seed=0, most_a_year=50, money=0.5, space=None, **fixed):
    """A storeroom that reorders, with no limit on any max. The more a part is used, the less it costs."""
    random, parts = np.random.default_rng(seed), []
    for row in range(rows):
        used, machines = np.exp(random.uniform(np.log(0.01), np.log(most_a_year))), int(random.choice([1, 2, 4, 12]))
        price = float(np.exp(random.uniform(4, 9)) / max(used, 1) ** 0.7)
        part = {"name": f"Part {row}", "machines": machines, "failure_rate": used / machines / 365, "price": price}
        part |= {"lead_time": random.uniform(3, 120), "downtime_cost": float(np.exp(random.uniform(4, 10)))}
        part |= {"order_cost": 60, "switch_time": 0.01, "swap_time": random.uniform(0.1, 1.5) / max(used, 1)}
        part |= {"max_standbys": int(random.integers(0, 3)) * (used < 10), "space": random.uniform(0.1, 4)}
        parts.append(part | ({"repair_cost": 0.3 * price} if price > 5000 else {}) | fixed)
    free = Scenario(supply="reordered", horizon=365, time_unit="day", parts=parts)
    used = solve(free).figures
    return change(free, budget=money and money * used["purchase"], warehouse_capacity=space and space * used["space"])


FAMILIES = ("plain", "real spaces", "grades", "alike", "capped", "in proportion")
