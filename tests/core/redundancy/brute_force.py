"""Every design of a small plant, priced from the model's definition with none of the product's formulas."""

import itertools
import math

import numpy as np
from scipy.optimize import minimize

from core.base.validation import change
from core.redundancy import solve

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
        figures = figures * [-math.expm1(-scenario.horizon / row.mtbf) for row in rows]
    return figures * (1 + deviations * covered_overruns(len(rows), scenario.protection))


def worst(scenario, design, column):
    rows, units = zip(*(pair for subsystem in design for pair in subsystem), strict=True)
    return (outcomes(scenario, rows, column) @ units).max()


def loss(scenario, design, shares):
    total = 0
    for subsystem, share in zip(design, shares, strict=True):
        speed = 1 + (scenario.impact_factor - 1) * share / 100
        states = [(0, 1.0)]
        for row, units in subsystem:
            up, down = (time / (row.mtbf + row.mttr / speed) for time in (row.mtbf, row.mttr / speed))
            ways = [(n, math.comb(units, n) * up**n * down ** (units - n)) for n in range(units + 1)]
            states = [(running + n, chance * more) for running, chance in states for n, more in ways]
        fails = sum(chance for running, chance in states if running < row.required)
        works = sum(chance for running, chance in states if running >= row.required)
        total -= math.log1p(-fails) if fails < 0.5 else math.log(works)
    return total


def least_loss(scenario, design, room):
    none = np.zeros(len(design))
    scale = loss(scenario, design, none)
    if scenario.impact_factor == 1 or not scale:
        return scale
    costs = outcomes(scenario, [subsystem[0][0] for subsystem in design], "resource_cost")
    most = np.where(costs.any(axis=0) & (room <= 0), 0, 1)
    rows = np.vstack([100 * costs / (room if room > 0 else math.inf), np.ones(len(design))])
    found = minimize(
        lambda x: math.log(loss(scenario, design, 100 * x) / scale),
        none,
        method="SLSQP",
        bounds=[(0, top) for top in most],
        constraints={"type": "ineq", "fun": lambda x: 1 - rows @ x, "jac": lambda x: -rows},
        options={"ftol": 1e-13},
    )
    return loss(scenario, design, 100 * found.x / max((rows @ found.x).max(), 1))


def limit(scenario, field):
    return math.inf if getattr(scenario, field) is None else getattr(scenario, field)


def most_loss(scenario):
    return -math.log(scenario.min_availability) if scenario.objective == "cost" else math.inf


def optimum(scenario):
    """The least loss, or the least protected cost; infinite if no design fits."""
    best = math.inf
    columns = UNIT_COLUMNS | {"maintenance_limit": "repair_cost"}
    for design in reversed(list(designs(scenario))):
        hoped = loss(scenario, design, [100] * len(design))
        cost = worst(scenario, design, "cost")
        if hoped > most_loss(scenario) or (cost if scenario.objective == "cost" else hoped) >= best:
            continue
        if all(
            worst(scenario, design, name) <= limit(scenario, field) * (1 + 1e-12) for field, name in columns.items()
        ):
            room = limit(scenario, "maintenance_limit") - worst(scenario, design, "repair_cost")
            reached = least_loss(scenario, design, room)
            if reached <= most_loss(scenario):
                best = min(best, cost if scenario.objective == "cost" else reached)
    return best


def checked_value(scenario, plan):
    """A plan's loss or protected cost, once it has kept every limit under every overrun that is covered."""
    units = {(row.name, row.option): row.units for row in plan.design}
    design = [
        [(row, units[key]) for row in rows if (key := (row.name, row.option)) in units] for rows in groups(scenario)
    ]
    shares = list({row.name: row.share for row in plan.design}.values())
    resources = outcomes(scenario, [rows[0] for rows in groups(scenario)], "resource_cost") @ shares
    used = {field: worst(scenario, design, column) for field, column in UNIT_COLUMNS.items()}
    used["maintenance_limit"] = worst(scenario, design, "repair_cost") + resources.max()
    assert all(amount <= limit(scenario, field) * (1 + 1e-9) for field, amount in used.items()), used
    assert design in map(list, designs(scenario))
    assert sum(shares) <= 100 * (1 + 1e-9)
    reached = loss(scenario, design, shares)
    assert reached <= most_loss(scenario) * (1 + 1e-9) + 2e-16
    return used["cost_limit"] if scenario.objective == "cost" else reached


def assert_solved(scenario):
    """The answer is the optimum and its bound is true; or there is none, and the nearest limits give one."""
    result, best = solve(scenario), optimum(scenario)
    if result.plan is None:
        assert best == math.inf
        nearest = change(scenario, **{fault.field: fault.nearest for fault in result.broken})
        checked_value(nearest, solve(nearest).plan)
    else:
        assert result.status == "optimal"
        assert checked_value(scenario, result.plan) * (1 - result.gap) <= best * (1 + 1e-8)
    return result
