"""Plays a plan out, failure by failure.

Between two of its jobs a component ages steadily. Each next failure is a Weibull life, drawn given the age reached, and
mending it leaves that age as it was.
"""

from collections.abc import Iterator

import numpy as np

from ..base.results import RUNS, Floats, Simulation
from .scenario import Component, Plan, Scenario

MOST_EVENTS = 30
"""After this many failures between two jobs, the rest are drawn as one count, so that no input takes for ever."""
LARGEST_COUNT = 1e15


def simulate(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> Simulation:
    """The cost, failures and downtime of each run."""
    scenario.check_plan(plan)
    dice = np.random.default_rng(seed)
    cost, failures, downtime = np.zeros((3, runs))
    stops: set[int] = set()
    for component in scenario.components:
        jobs = plan.actions.get(component.name, {})
        for work, periods in jobs.items():
            cost += len(periods) * (component.cost(work) or 0)
            downtime += len(periods) * component.time(work)
            stops.update(periods)
        for start, end in _stretches(scenario, component, plan):
            events = _breakdowns(dice, component, start, end, runs)
            failures += events
            cost += events * component.failure_cost
    standing = failures * scenario.breakdown_time
    cost += standing * scenario.downtime_cost + len(stops) * scenario.stop_cost
    return Simulation({"cost": cost, "failures": failures, "downtime": downtime + standing})


def _stretches(scenario: Scenario, component: Component, plan: Plan) -> Iterator[tuple[float, float]]:
    """The ages at which each spell of running starts and ends."""
    jobs = plan.actions.get(component.name, {})
    age, done = component.age, 0
    for period, work in sorted((period, work) for work, periods in jobs.items() for period in periods):
        reached = age + (period - done) * scenario.period_length
        yield age, reached
        age, done = reached * component.age_factor(work), period
    yield age, age + (scenario.periods - done) * scenario.period_length


def _breakdowns(dice: np.random.Generator, component: Component, start: float, end: float, runs: int) -> Floats:
    # On the clock (age / scale)^shape, a Weibull life from any age is a standard exponential wait.
    with np.errstate(divide="ignore"):
        first, last = np.exp(component.shape * (np.log([start, end]) - np.log(component.scale)))
    events, running, left = np.zeros(runs), np.arange(runs), np.full(runs, last - first)
    for _ in range(MOST_EVENTS):
        left = left - dice.standard_exponential(len(left))
        failed = left > 0
        running, left = running[failed], left[failed]
        if not len(running):
            return events
        events[running] += 1
    counted = np.minimum(left, LARGEST_COUNT)
    events[running] += dice.poisson(counted) + (left - counted)
    return events
