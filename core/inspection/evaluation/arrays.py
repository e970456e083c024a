"""A scenario as arrays: what one period brings, in each state and whatever is done in it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...base.results import Floats
from ...maths.markov_chain import matrix_powers
from ..scenario.inputs import Scenario


@dataclass(frozen=True)
class Machine:
    """A period's figures are by [inspected, maintained, state at its start, demand], with 0 for no and 1 for yes."""

    periods: int
    discount: float
    powers: Floats
    """The chances of moving from state to state in 0, 1, 2, ... periods."""
    demand_chances: Floats
    lost_units: Floats
    downtime: Floats
    costs: dict[str, Floats]

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        levels, chances = scenario.demands()
        output, cost, time = np.array(
            [(state.output, state.maintenance_cost, state.maintenance_time) for state in scenario.states]
        ).T[:, :, None]
        inspected, maintained, _, _ = np.indices((2, 2, *scenario.shape[1:]))
        stopped = np.minimum(inspected * scenario.inspection_time + maintained * time, scenario.period_length)
        pace = np.where(maintained, output[0], output)
        lost = np.maximum(np.minimum(levels, output[0]) - pace * (1 - stopped / scenario.period_length), 0)
        costs = {
            "inspection": inspected * scenario.inspection_cost,
            "maintenance": maintained * cost,
            "lost_output": lost * scenario.lost_unit_cost,
        }
        powers = matrix_powers(scenario.moves(), scenario.periods)
        downtime = np.where(pace > 0, stopped, scenario.period_length)
        return cls(scenario.periods, scenario.discount, powers, chances, lost, downtime, costs)

    @property
    def moves(self) -> Floats:
        return np.asarray(self.powers[1])

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.periods, len(self.moves), len(self.demand_chances)
