"""From patterns of stops to plans. With the stops fixed, only the prices of the limits tie the components together."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...base.results import Floats, Ints
from .dynamic_programme import AgeGrid, Plans
from .formulation import LOSS, ROUNDING, TINY, Problem
from .lagrangian import Prices, tangents_at

LIMITED_STEPS, FREE_STEPS = 10, 4
"""Without limits only the tangents have to settle, which they soon do."""
FIRST_RATE = 0.03
"""A limit that is passed for the first time is priced as if all of it were worth this share of the aim."""
FIRST_STRIDE, LONGEST_STRIDE, LENGTHENING, SHORTENING = 0.4, 2.0, 1.3, 0.5
"""Strides are in the logarithm of a price. They lengthen until they overshoot, and then halve as in a bisection."""


@dataclass(frozen=True)
class Candidate:
    """One plan, by period and component."""

    actions: Ints
    excess: float
    """How far it passes the limits: 0 if it keeps them, and infinite if it breaks a pin or an age limit."""
    value: float

    @classmethod
    def of(cls, problem: Problem, actions: Ints) -> Self:
        return cls.best_of(problem, Plans.of(problem, actions[..., None]))

    @classmethod
    def best_of(cls, problem: Problem, plans: Plans) -> Self:
        measures, work = plans.totals(problem)
        excess = np.where(plans.usable(problem).all(axis=0), problem.excess(measures, work), np.inf)
        case = np.lexsort((measures[problem.aim], excess))[0]
        return cls(plans.actions[..., case].copy(), float(excess[case]), float(measures[problem.aim, case]))

    def beats(self, other: Self) -> bool:
        return (self.excess, self.value * (1 + ROUNDING)) < (other.excess, other.value)


@dataclass(frozen=True)
class Settled:
    """Each pattern's last prices and plan, and the best plan seen on the way."""

    prices: Prices
    actions: Ints
    promise: Floats
    """By case, about the best that its pattern can reach within the limits. It proves nothing."""
    best: Candidate


def settle(grid: AgeGrid, prices: Prices, slopes: Floats, tick: Callable[[], None]) -> Settled:
    """Alternate plans and prices. `slopes` guess the loss to a unit of stop time, by period and case.

    The tolls stay as they are, and stand for the price of each stop's longest job.
    """
    problem, limited = grid.problem, grid.problem.limited
    steps = LIMITED_STEPS if len(limited) or problem.longest_stop < np.inf else FREE_STEPS if problem.aim == LOSS else 1
    room = problem.most_work * prices.may_stop
    # The limits on the measures, and then that on each period's work, are priced alike.
    rates = np.concatenate([prices.measures[limited], prices.stop_time])
    sizes = np.maximum([*problem.limits[limited], *[room.sum(axis=0).max()] * problem.periods], TINY)[:, None]
    strides, sides = np.full(rates.shape, FIRST_STRIDE), np.zeros(rates.shape)
    promise, found = np.full(slopes.shape[1], -np.inf), []
    for step in range(steps):
        plans = grid.best(prices.job_prices(problem, slopes) + prices.tolls, prices.failure_weights(problem))[1]
        found.append(Candidate.best_of(problem, plans))
        measures, work = plans.totals(problem)
        over = np.concatenate([measures[limited] - problem.limits[limited, None], work - room])
        if step >= steps // 2:
            promise = np.maximum(promise, measures[problem.aim] + (rates * over).sum(axis=0))
        turned, sides = np.sign(over) * sides, np.sign(over)
        strides *= np.where(turned < 0, SHORTENING, np.where((turned > 0) & (rates > 0), LENGTHENING, 1.0))
        first = FIRST_RATE * measures[problem.aim] / sizes * (over > ROUNDING * work.max())
        rates = np.where(rates > 0, rates * np.exp(np.minimum(strides, LONGEST_STRIDE) * sides), first)
        weights = prices.measures.copy()
        weights[limited] = rates[: len(limited)]
        prices = replace(
            prices, measures=weights, stop_time=rates[len(limited) :], tangents=tangents_at(problem, plans)
        )
        slopes = 1 / (1 + work)
        tick()
    promise = np.where(plans.usable(problem).all(axis=0), promise, np.inf)
    return Settled(prices, plans.actions, promise, min(found, key=lambda plan: (plan.excess, plan.value)))
