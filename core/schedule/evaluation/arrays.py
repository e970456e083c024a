"""A scenario as arrays, and plans as arrays of indices into ACTIONS, by component and period."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...base.results import Flags, Floats, Ints
from ...maths.renewal import renewals
from ...maths.weibull import expected_failures
from ..scenario import ACTIONS, WORK, Plan, Scenario

NONE, SERVICE, REPAIR, REPLACE = range(len(ACTIONS))
KEPT_BITS = 38


@dataclass(frozen=True)
class Plant:
    """The first axis of every array is the component."""

    period_length: float
    crews: int
    shape: Floats
    scale: Floats
    age: Floats
    max_age: Floats
    failure_cost: Floats
    breakdown_time: Floats
    renewed: Flags
    """Replaced when it fails. Its age is then the time since its last planned replacement."""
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
            crews=scenario.crews,
            shape=np.array([row.shape for row in rows]),
            scale=np.array([row.scale for row in rows]),
            age=np.array([row.age for row in rows]),
            max_age=np.array([np.inf if row.max_age is None else row.max_age for row in rows]),
            failure_cost=np.array([row.failure_cost for row in rows]),
            breakdown_time=np.array([scenario.time_lost(row) for row in rows]),
            renewed=np.array([row.after_failure == "new" for row in rows]),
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

    def failures(self, actions: Ints) -> Floats:
        """Expected in each period."""
        failures = expected_failures(self.ages(actions), self.period_length, self.shape[:, None], self.scale[:, None])
        periods = np.arange(actions.shape[1])
        for row in np.flatnonzero(self.renewed).tolist():
            fitted = np.maximum.accumulate(np.append(0, periods[1:] * (actions[row, :-1] == REPLACE)))
            failures[row] = self.renewals(row)[(fitted == 0).astype(int), periods - fitted]
        return failures

    def renewals(self, row: int) -> Floats:
        """A renewed component's failures in each period after a planned replacement, and in each from today."""
        scale, age = tidy(np.array([self.scale[row], self.age[row]]) / self.period_length).tolist()
        return renewals(float(self.shape[row]), scale, age, self.allowed.shape[1])

    def stop_times(self, actions: Ints) -> Floats:
        """The crews share the work evenly, but no stop is shorter than its longest job."""
        times = chosen(self.times, actions)
        return np.asarray(np.maximum(times.sum(axis=0) / self.crews, times.max(axis=0)))


def tidy(values: ArrayLike) -> Floats:
    """Rounded to 11 digits or so. The same scenario in other units then gives the very same numbers, and plan."""
    mantissa, exponent = np.frexp(values)
    return np.asarray(np.ldexp(np.round(mantissa * 2.0**KEPT_BITS), exponent - KEPT_BITS))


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
