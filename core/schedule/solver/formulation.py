"""What the search works on: a scenario without its units, one measure to minimise, and limits on the others.

Time is counted in periods. A plan has three measures, all sums over periods:

    LOSS   −ln(index)
    COST   its cost, as a multiple of the dearest single item
    LOST   breakdown time + u · work time, which is at most periods · (1 − u) just when uptime is at least u

Arrays run by period, action, component and case, as far as they have these axes. Cases are worked on side by side.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...base.results import Flags, Floats, Ints
from ...maths.weibull import expected_failures
from ..evaluation.arrays import NONE, SERVICE, Plant
from ..scenario import Scenario

LOSS, COST, LOST = range(3)

NEVER = 1e200
"""The price of what is not allowed. Infinity would give NaN where it is weighted by 0."""
SLACK = 1 + 5e-10
"""Limits may be passed by rounding, though by less than `evaluate` lets pass."""
ROUNDING = 1e-12
"""More than the relative error of any sum here."""
TINY = 1e-50
"""Stands in for a divisor of 0."""
LEAST_RUNNING = 1e-12
"""The share of a period below which the loss to breakdowns is continued as a line."""
KEPT_BITS = 38


@dataclass(frozen=True)
class Problem:
    aim: int
    limits: Floats
    """On each measure; infinite for none."""
    longest_stop: float
    uptime: float
    """The u in LOST."""
    money: float
    """What 1 of COST is worth."""
    stop_cost: float
    breakdown_time: float
    shape: Floats
    scale: Floats
    age: Floats
    max_age: Floats
    failure_cost: Floats
    """With the cost of its downtime."""
    costs: Floats
    times: Floats
    factors: Floats
    allowed: Flags

    @classmethod
    def of(cls, scenario: Scenario, aim: int, uptime: float | None = None) -> Self:
        """The measure that is the `aim` has no limit. `uptime` takes the place of the scenario's least."""
        plant, length = Plant.of(scenario), scenario.period_length
        failure_cost = plant.failure_cost + scenario.downtime_cost * scenario.breakdown_time
        money = max(failure_cost.max(), plant.costs.max(), scenario.stop_cost) or 1.0
        uptime = (scenario.min_uptime or 0.0) if uptime is None else uptime
        limits = np.full(3, np.inf)
        if scenario.budget is not None and aim != COST:
            limits[COST] = _tidy(float(scenario.budget) / float(money)) * SLACK
        if uptime and aim != LOST:
            limits[LOST] = scenario.periods * (1 - uptime / SLACK)
        longest = np.inf if scenario.max_stop_time is None else float(_tidy(scenario.max_stop_time / length)) * SLACK
        age, times = _tidy(plant.age / length), _tidy(plant.times / length)
        max_age = _tidy(plant.max_age / length) * SLACK
        max_age[max_age >= age + scenario.periods] = np.inf
        allowed = _worthwhile(plant, np.isfinite(max_age)) & (times <= longest)[:, None, :]
        return cls(
            aim=aim,
            limits=limits,
            longest_stop=longest,
            uptime=uptime,
            money=money,
            stop_cost=float(_tidy(scenario.stop_cost / money)),
            breakdown_time=float(_tidy(scenario.breakdown_time / length)),
            shape=plant.shape,
            scale=_tidy(plant.scale / length),
            age=age,
            max_age=max_age,
            failure_cost=_tidy(failure_cost / money),
            costs=_tidy(plant.costs / money).T.copy(),
            times=times.T.copy(),
            factors=plant.factors.T.copy(),
            allowed=allowed.transpose(1, 2, 0).copy(),
        )

    @property
    def periods(self) -> int:
        return len(self.allowed)

    @property
    def size(self) -> int:
        return len(self.shape)

    @cached_property
    def limited(self) -> Ints:
        """The measures that have a limit."""
        return np.flatnonzero(np.isfinite(self.limits))

    @cached_property
    def kept_young(self) -> Flags:
        """The components that would fail less with age, but have an age limit."""
        return (self.shape < 1) & np.isfinite(self.max_age)

    @cached_property
    def most_work(self) -> float:
        """No stop takes longer."""
        return min(float(self.times.max(axis=0).sum()), self.longest_stop)

    @cached_property
    def barred(self) -> Floats:
        """To add to prices, so that only what is allowed is chosen."""
        return np.where(self.allowed, 0.0, NEVER)[..., None]

    @cached_property
    def may_stop(self) -> Flags:
        return np.asarray(self.allowed[:, SERVICE:].any(axis=(1, 2)))

    @cached_property
    def must_stop(self) -> Flags:
        return np.asarray(~self.allowed[:, NONE].all(axis=1))

    def chosen(self, table: Floats, actions: Ints) -> Floats:
        """Each cell's entry in a table by action and component."""
        return table.ravel().take(actions * self.size + np.arange(self.size)[:, None])

    def ages(self, actions: Ints) -> Floats:
        """At the start of each period."""
        factors, ages = self.chosen(self.factors, actions), np.empty(actions.shape)
        ages[0] = self.age[:, None]
        for period in range(1, self.periods):
            ages[period] = (ages[period - 1] + 1) * factors[period - 1]
        return ages

    def failures(self, ages: Floats) -> Floats:
        return expected_failures(ages, 1.0, self.shape[:, None], self.scale[:, None])

    def spending(self, actions: Ints, failures: Floats) -> Floats:
        """By component and case: all costs but those of the stops."""
        return np.asarray(
            self.chosen(self.costs, actions).sum(axis=0) + self.failure_cost[:, None] * failures.sum(axis=0)
        )

    def measures(self, failures: Floats, work: Floats, stops: ArrayLike, spending: Floats) -> Floats:
        """By measure and case, from each period's failures and work time, the number of stops, and all other costs."""
        broken_down = self.breakdown_time * failures
        return np.array(
            [
                (breakdown_loss(broken_down) + np.log1p(work)).sum(axis=0),
                spending + self.stop_cost * np.asarray(stops),
                broken_down.sum(axis=0) + self.uptime * work.sum(axis=0),
            ]
        )

    def excess(self, measures: Floats, work: Floats) -> Floats:
        """By case: how far the limits are passed, each as a share of the limit."""
        limits = self.limits[:, None]
        passed = (np.maximum(measures - limits, 0) / np.maximum(limits, TINY)).sum(axis=0)
        return np.asarray(passed + self.overrun(work).sum(axis=0) / max(self.longest_stop, TINY))

    def overrun(self, work: Floats) -> Floats:
        return np.asarray(np.maximum(work - self.longest_stop, 0))


def breakdown_loss(broken_down: Floats) -> Floats:
    """−ln(1 − x), continued as a steep line near 1, so that plans with an index of 0 can still be ranked."""
    capped = np.minimum(broken_down, 1 - LEAST_RUNNING)
    return np.asarray((broken_down - capped) / LEAST_RUNNING - np.log1p(-capped))


def _worthwhile(plant: Plant, limited: Flags) -> Flags:
    """Unless it is pinned, work is pointless after the last period, and where it takes away no harmful age."""
    pointless = np.zeros_like(plant.allowed)
    pointless[:, -1] = True
    pointless |= ((plant.factors == 1) | ((plant.shape <= 1) & ~limited)[:, None])[:, None, :]
    pointless[:, :, NONE] = False
    return plant.allowed & ~(pointless & plant.allowed[:, :, :SERVICE])


def _tidy(values: ArrayLike) -> Floats:
    """Rounded to 11 digits or so. The same scenario in other units then gives the very same numbers, and plan."""
    mantissa, exponent = np.frexp(values)
    return np.asarray(np.ldexp(np.round(mantissa * 2.0**KEPT_BITS), exponent - KEPT_BITS))
