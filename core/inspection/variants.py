"""The inputs that the page's curves turn: the cost of an inspection, and how fast damage starts and grows."""

from typing import Any

from ..modelling.dials import FACTOR, Dial, column_dial, field_dial, spaced
from ..modelling.draft import Draft
from ..tables.matrix import matrix_rows
from .scenario.inputs import Scenario
from .tables import MATRIX, STATES

SPEEDS = tuple(quarters / 4 for quarters in range(1, 13))


def inspection_costs(scenario: Scenario) -> list[float]:
    """From nothing to twice today's. Where inspections are free, the dearest maintenance gives the scale."""
    highest = 2 * scenario.inspection_cost or max(state.maintenance_cost for state in scenario.states) / 10 or 1
    return spaced(field_dial(scenario, "inspection_cost"), 0, highest, 11)


def first_damage_dial(scenario: Scenario) -> Dial | None:
    return _wear_dial(scenario, range(1), "Rate of first damage")


def growth_dial(scenario: Scenario) -> Dial | None:
    return _wear_dial(scenario, range(1, len(scenario.states) - 1), "Speed of damage growth")


def _wear_dial(scenario: Scenario, states: range, label: str) -> Dial | None:
    """A factor on the rate of leaving some states. None if it would change nothing."""
    if scenario.transitions is None:
        wearing = any(scenario.states[state].mean_time_to_next for state in states)
        dial = column_dial(scenario, STATES, "mean_time_to_next", rows=states, label=label, inverse=True)
        return dial if wearing else None
    moves = scenario.moves()
    leaving = [state for state in states if 0 < moves[state, state] < 1]

    def turn(draft: Draft[Any], factor: float) -> None:
        # A matrix need not come from any rates, so only the chance of staying follows the rate.
        turned = moves.copy()
        for state in leaving:
            staying = moves[state, state]
            turned[state] *= (1 - staying**factor) / (1 - staying)
            turned[state, state] = staying**factor
        draft.tables[MATRIX.name] = matrix_rows(turned.clip(max=1).tolist(), scenario.names)

    return Dial(label, FACTOR, 1.0, turn) if leaving else None
