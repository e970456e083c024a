"""Plays a plan out, failure by failure.

Between two of its jobs a component ages steadily. Each next failure is a Weibull life, drawn given the age reached, and
mending it leaves that age as it was. A part that is replaced when it fails starts a new life instead.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..base.results import RUNS, Floats, Simulation
from .scenario import Component, Plan, Scenario

MOST_EVENTS = 30
"""After this many failures between two jobs, the rest are drawn as one count, so that no input takes for ever."""
MOST_LIVES = 200
"""Likewise for a part that is replaced when it fails. The rest follow from the mean and the spread of its lives."""
LARGEST_COUNT = 1e15


def simulate(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> Simulation:
    """The cost, failures and downtime of each run."""
    scenario.check_plan(plan)
    dice = np.random.default_rng(seed)
    cost, failures, downtime = np.zeros((3, runs))
    stops: dict[int, list[float]] = {}
    for component in scenario.components:
        jobs = plan.actions.get(component.name, {})
        for work, periods in jobs.items():
            cost += len(periods) * (component.cost(work) or 0)
            for period in periods:
                stops.setdefault(period, []).append(component.time(work))
        play = _renewals if component.after_failure == "new" else _breakdowns
        for start, end in _stretches(scenario, component, plan):
            events = play(dice, component, start, end, runs)
            failures += events
            cost += events * component.failure_cost
            downtime += events * scenario.time_lost(component)
    standing = sum(max(*jobs, sum(jobs) / scenario.crews) for jobs in stops.values())
    cost += downtime * scenario.downtime_cost + len(stops) * scenario.stop_cost + standing * scenario.stop_downtime_cost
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


def _renewals(dice: np.random.Generator, component: Component, start: float, end: float, runs: int) -> Floats:
    shape, scale = component.shape, component.scale
    events, running, left = np.zeros(runs), np.arange(runs), np.full(runs, end - start)
    for life in range(MOST_LIVES):
        waits = dice.standard_exponential(len(left))
        with np.errstate(over="ignore", divide="ignore"):
            if start and not life:
                # The part in place has already lived to `start`.
                clock = shape * (math.log(start) - math.log(scale))
                left = left - start * np.expm1(np.logaddexp(0, np.log(waits) - clock) / shape)
            else:
                left = left - scale * waits ** (1 / shape)
        failed = left > 0
        running, left = running[failed], left[failed]
        if not len(running):
            return events
        events[running] += 1
    first, second = math.lgamma(1 + 1 / shape), math.lgamma(1 + 2 / shape)
    lives, spread = left / scale * math.exp(-first), math.expm1(min(second - 2 * first, 50))
    events[running] += np.maximum(dice.normal(lives + (spread - 1) / 2, np.sqrt(lives * spread)).round(), 0)
    return events
