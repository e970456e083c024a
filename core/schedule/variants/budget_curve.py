"""The curve of uptime against budget: where it starts and ends, and the dial that it turns."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...base.words import round_up
from ...modelling.dials import Dial, field_dial
from ...modelling.draft import Draft
from ..scenario import Scenario

POINTS = 8


def budget_ends(scenario: Scenario) -> tuple[Scenario, Scenario]:
    """The scenarios whose answers are the cheapest plan, and the best one when money is no object."""
    free = scenario.model_copy(update={"budget": None, "min_uptime": None, "effort": "quick"})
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
        draft.values.update(objective="index", min_uptime=None)

    return replace(dial, turn=turn)
