"""Simple rules to compare a plan with."""

import numpy as np

from ...base.results import Ints, exceeds
from ..evaluation.arrays import NONE, REPLACE, Plant, plan_of
from ..evaluation.evaluate import figures_of, trace_actions
from ..scenario import Plan, Scenario


def run_to_failure(scenario: Scenario) -> Plan:
    """No planned work at all."""
    return Plan(actions={})


def best_regular_replacement(scenario: Scenario) -> tuple[int, Plan]:
    """The best k, by the scenario's aim, for "replace everything every k periods", and that plan.

    Rules within the budget come first; failing any, the cheapest. The other limits, and pins, play no part.
    """
    plant = Plant.of(scenario)

    def merit(every: int) -> tuple[float, ...]:
        figures = figures_of(scenario, trace_actions(scenario, plant, _regular(scenario, every)))
        excess = figures["cost"] if exceeds(figures["cost"], scenario.budget) else 0
        return excess, -figures["index"] if scenario.objective == "index" else 0, figures["cost"]

    every = min(range(1, max(scenario.periods, 2)), key=merit)
    return every, plan_of(scenario, _regular(scenario, every))


def _regular(scenario: Scenario, every: int) -> Ints:
    """A stop that falls in a blocked period waits for the next free one. None is made after the last period."""
    free = np.setdiff1d(np.arange(1, scenario.periods), scenario.blocked_periods)
    waits = np.searchsorted(free, np.arange(every, scenario.periods, every))
    stops = np.isin(np.arange(1, scenario.periods + 1), free[waits[waits < len(free)]])
    offered = np.array([component.replace_cost is not None for component in scenario.components])
    return np.where(offered[:, None] & stops, REPLACE, NONE)
