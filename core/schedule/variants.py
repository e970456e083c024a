"""What the page sets beside a plan: simple rules, and the curves over budget and crews."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.fields import entries
from ..base.results import Ints, exceeds
from ..base.words import round_up
from ..modelling.dials import Dial, field_dial
from ..modelling.draft import Draft
from .evaluation.arrays import NONE, REPLACE, Plant, plan_of
from .evaluation.evaluate import figures_of, trace_actions
from .scenario import Plan, Scenario

POINTS = 8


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
        cost = figures.get("cost_with_wear", figures["cost"])
        return excess, -figures["index"] if scenario.objective == "index" else 0, cost

    every = min(range(1, max(scenario.periods, 2)), key=merit)
    return every, plan_of(scenario, _regular(scenario, every))


def _regular(scenario: Scenario, every: int) -> Ints:
    """A stop that falls in a blocked period waits for the next free one. None is made after the last period."""
    free = np.setdiff1d(np.arange(1, scenario.periods), scenario.blocked_periods)
    waits = np.searchsorted(free, np.arange(every, scenario.periods, every))
    stops = np.isin(np.arange(1, scenario.periods + 1), free[waits[waits < len(free)]])
    offered = np.array([component.replace_cost is not None for component in scenario.components])
    return np.where(offered[:, None] & stops, REPLACE, NONE)


def crew_numbers(scenario: Scenario) -> list[int]:
    """From one crew to a few more than today's. More than there are components would stand idle."""
    most = min(len(scenario.components), entries(Scenario)["crews"].limits.get("le", math.inf))
    near = {1, *range(max(scenario.crews - 2, 1), scenario.crews + 3)}
    return sorted(crews for crews in near if crews <= max(most, scenario.crews))


def budget_ends(scenario: Scenario) -> tuple[Scenario, Scenario]:
    """The scenarios whose answers are the cheapest plan, and the best one when money is no object."""
    free = scenario.model_copy(update={"budget": None, "min_uptime": None, "price_wear_left": False, "effort": "quick"})
    return free.model_copy(update={"objective": "cost"}), free.model_copy(update={"objective": "index"})


def budgets_between(low: float, high: float) -> list[float]:
    """Closer together at the cheap end, where the curve bends most."""
    steps = np.linspace(0, 1, POINTS) ** 1.5
    return sorted({round_up(low + step * max(high - low, 0)) for step in steps.tolist()})


def budget_dial(scenario: Scenario) -> Dial:
    """Sets the budget and asks for the most uptime within it, whatever the scenario's own aim."""
    dial = field_dial(scenario, "budget")

    def turn(draft: Draft[Any], budget: float) -> None:
        dial.turn(draft, budget)
        draft.values.update(objective="index", min_uptime=None, price_wear_left=False)

    return replace(dial, turn=turn)
