"""A scenario as arrays, and plans as arrays of indices into ACTIONS, by component and period."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...base.results import Flags, Floats, Ints
from ...maths.weibull import expected_failures
from ..scenario import ACTIONS, WORK, Plan, Scenario

NONE, SERVICE, REPAIR, REPLACE = range(len(ACTIONS))


@dataclass(frozen=True)
class Plant:
    """The first axis of every array is the component."""

    period_length: float
    shape: Floats
    scale: Floats
    age: Floats
    max_age: Floats
    failure_cost: Floats
    costs: Floats
    """By action, as `times` and `factors` are. It is 0 where the action is not offered."""
    times: Floats
    factors: Floats
    allowed: Flags
    """By period and action: offered, not blocked, and not ruled out by a pin."""

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        rows = scenario.components
        return cls(
            period_length=scenario.period_length,
            shape=np.array([row.shape for row in rows]),
            scale=np.array([row.scale for row in rows]),
            age=np.array([row.age for row in rows]),
            max_age=np.array([np.inf if row.max_age is None else row.max_age for row in rows]),
            failure_cost=np.array([row.failure_cost for row in rows]),
            costs=np.array([[row.cost(action) or 0.0 for action in ACTIONS] for row in rows]),
            times=np.array([[row.time(action) for action in ACTIONS] for row in rows]),
            factors=np.array([[row.age_factor(action) for action in ACTIONS] for row in rows]),
            allowed=_allowed(scenario),
        )

    def ages(self, actions: Ints) -> Floats:
        """Effective ages at the start of each period."""
        factors = chosen(self.factors, actions)
        ages = np.empty(actions.shape)
        ages[:, 0] = self.age
        for period in range(1, actions.shape[1]):
            ages[:, period] = (ages[:, period - 1] + self.period_length) * factors[:, period - 1]
        return ages

    def failures(self, ages: Floats) -> Floats:
        """Expected failures in periods that start at these ages, a row for each component."""
        return expected_failures(ages, self.period_length, self.shape[:, None], self.scale[:, None])


def chosen(by_action: Floats, actions: Ints) -> Floats:
    """Each cell's entry in a table by component and action."""
    return by_action[np.arange(len(actions))[:, None], actions]


def _allowed(scenario: Scenario) -> Flags:
    offered = np.array([[row.cost(action) is not None for action in ACTIONS] for row in scenario.components])
    allowed = np.repeat(offered[:, None, :], scenario.periods, axis=1)
    allowed[:, [period - 1 for period in scenario.blocked_periods], SERVICE:] = False
    for row, component in enumerate(scenario.components):
        for action, periods in (scenario.pinned or {}).get(component.name, {}).items():
            allowed[row, [period - 1 for period in periods]] = [other == action for other in ACTIONS]
    return allowed


def actions_of(scenario: Scenario, plan: Plan) -> Ints:
    actions = np.zeros((len(scenario.components), scenario.periods), dtype=np.int64)
    for row, component in enumerate(scenario.components):
        for work, periods in plan.actions.get(component.name, {}).items():
            actions[row, [period - 1 for period in periods]] = ACTIONS.index(work)
    return actions


def plan_of(scenario: Scenario, actions: Ints) -> Plan:
    return Plan(
        actions={
            component.name: {
                work: tuple((np.flatnonzero(row == index) + 1).tolist())
                for index, work in enumerate(WORK, SERVICE)
                if index in row
            }
            for component, row in zip(scenario.components, actions, strict=True)
            if row.any()
        }
    )
