"""What the page works out beside the user's own scenario."""

from dataclasses import dataclass

import numpy as np

from ..base.results import Floats, Result
from ..maths.weibull import long_run_rates
from ..modelling.dials import Dial, column_dial
from .evaluation.arrays import Plant
from .scenario.inputs import Plan, Scenario
from .simulation import draw_lives
from .tables import COMPONENTS

BAND = (10, 90)
"""The percentiles between which the band of doubt lies."""
LIFE_FACTORS = (0.5, 0.7, 0.85, 1.0, 1.2, 1.5, 2.0)


@dataclass(frozen=True)
class CostCurve:
    """One row's cost over the horizon, by interval."""

    intervals: Floats
    cost: Floats
    band: Floats | None
    """The two percentiles, for a row in doubt."""
    never: float
    """The cost without planned work."""


def cost_curve(scenario: Scenario, name: str, marked: list[float]) -> CostCurve:
    """Around the row's best interval, and through the `marked` ones."""
    row = next(row for row in scenario.components if row.name == name)
    plant = Plant(scenario.model_copy(update={"components": (row,), "plan": None}))
    best = float(plant.best_if_certain[0])
    around = [*marked, best if 0 < best < 3 * row.scale else row.scale]
    intervals = np.unique([*np.geomspace(min(around) / 4, 2.5 * max(around), 120), *marked])
    band = None
    if row.failures_seen is not None:
        shape, scale, renewed = (drawn[:, None] for drawn in draw_lives(row, np.random.default_rng(0), 1_000))
        ages = np.where(renewed, intervals, np.minimum(intervals, plant.longest))
        failing, working = long_run_rates(ages, shape, scale, renewed)
        band = np.percentile(plant.failure_cost * failing + plant.job_cost * working, BAND, axis=0)
    costs = plant.cost(plant.rows, np.append(intervals, np.inf))
    return CostCurve(intervals, costs[:-1], band, float(costs[-1]))


def no_planned_work(scenario: Scenario) -> Plan | None:
    """As a yardstick. Patching a unit for its whole longest life is so dear that it would flatter any plan."""
    if any(row.after_failure == "old" or row.other_chance for row in scenario.components):
        return None
    return Plan(intervals={row.name: None for row in scenario.components})


def without_budget(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={"budget": None})


def budgets_up_to(scenario: Scenario, unlimited: Result[Plan]) -> list[float]:
    """Round budgets up to just past what is worth spending, with the scenario's own."""
    most = unlimited.figures["planned_spend"]
    budgets = {float(f"{share * most:.2g}") for share in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.15)}
    return sorted(budgets | ({scenario.budget} if scenario.budget is not None else set()))


def life_dial(scenario: Scenario) -> Dial:
    return column_dial(scenario, COMPONENTS, "scale", label="Every typical life")
