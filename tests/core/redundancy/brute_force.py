"""Every design of a small plant, priced from the model's definition with none of the product's code."""

import itertools
import math

import numpy as np
from scipy.optimize import minimize

UNIT_COLUMNS = {"cost_limit": "cost", "weight_limit": "weight", "volume_limit": "volume"}


def groups(scenario):
    names = dict.fromkeys(row.name for row in scenario.subsystems)
    return [[row for row in scenario.subsystems if row.name == name] for name in names]


def designs(scenario):
    """Each as a list, by subsystem, of (row, units)."""

    def ways(rows):
        for counts in itertools.product(range(rows[0].max_units + 1), repeat=len(rows)):
            used = [(row, units) for row, units in zip(rows, counts, strict=True) if units]
            if rows[0].required <= sum(counts) <= rows[0].max_units and (scenario.mixing or len(used) == 1):
                yield used

    return itertools.product(*map(ways, groups(scenario)))


def covered_overruns(count, protection):
    """Every extreme way in which `count` figures can overrun, as a fraction of each."""
    whole = min(int(protection), count)
    pattern = [1.0] * whole + [protection - whole] * (whole < count) + [0.0] * (count - whole - 1)
    return np.array(sorted(set(itertools.permutations(pattern))))


def outcomes(scenario, rows, column):
    """The rows' figures under each covered overrun."""
    own = [getattr(row, f"{column}_deviation") for row in rows]
    deviations = np.array([scenario.deviation if value is None else value for value in own])
    figures = np.array([getattr(row, column) for row in rows])
    if column == "repair_cost":
        figures = figures * [1 - math.exp(-scenario.horizon / row.mtbf) for row in rows]
    return figures * (1 + deviations * covered_overruns(len(rows), scenario.protection))


def worst(scenario, design, column):
    rows, units = zip(*(pair for subsystem in design for pair in subsystem), strict=True)
    return (outcomes(scenario, rows, column) @ units).max()


def loss(scenario, design, shares):
    total = 0
    for subsystem, share in zip(design, shares, strict=True):
        odds = [row.mtbf / row.mttr * (1 + (scenario.impact_factor - 1) * share / 100) for row, _ in subsystem]
        row, units = subsystem[0]
        if row.required == 1:
            down = math.prod((1 + d) ** -units for d, (_, units) in zip(odds, subsystem, strict=True))
        else:
            down = sum(math.comb(units, up) * odds[0] ** up for up in range(row.required)) / (1 + odds[0]) ** units
        total -= math.log1p(-down)
    return total


def least_loss(scenario, design, room):
    none = np.zeros(len(design))
    scale = loss(scenario, design, none)
    if scenario.impact_factor == 1:
        return scale
    costs = outcomes(scenario, [subsystem[0][0] for subsystem in design], "resource_cost")
    rows = np.vstack([costs / max(room, 1e-12), np.full(len(design), 0.01)]) * 100
    found = minimize(
        lambda x: math.log(loss(scenario, design, 100 * x) / scale),
        none,
        method="SLSQP",
        bounds=[(0, 1)] * len(design),
        constraints={"type": "ineq", "fun": lambda x: 1 - rows @ x, "jac": lambda x: -rows},
        options={"ftol": 1e-13},
    )
    return loss(scenario, design, 100 * found.x / max((rows @ found.x).max(), 1))


def optimum(scenario):
    """The least loss, or the least protected cost; infinite if no design fits."""
    best = math.inf
    most_loss = -math.log(scenario.min_availability) * (1 + 1e-9) if scenario.objective == "cost" else math.inf
    limits = {field: getattr(scenario, field) for field in (*UNIT_COLUMNS, "maintenance_limit")}
    limits = {field: math.inf if limit is None else limit * (1 + 1e-12) for field, limit in limits.items()}
    for design in reversed(list(designs(scenario))):
        hoped = loss(scenario, design, [100] * len(design))
        cost = worst(scenario, design, "cost")
        if hoped > most_loss or (cost if scenario.objective == "cost" else hoped) >= best:
            continue
        room = limits["maintenance_limit"] - worst(scenario, design, "repair_cost")
        if room >= 0 and all(worst(scenario, design, name) <= limits[field] for field, name in UNIT_COLUMNS.items()):
            reached = least_loss(scenario, design, room)
            if reached <= most_loss:
                best = min(best, cost if scenario.objective == "cost" else reached)
    return best
