"""Each component's best plan under given prices: a dynamic programme over its age, for all components at once.

The state is the age z at the end of a period, known at a grid of knots. The values are lower bounds at any spacing:

- Under one plan, later failures are a sum of powers (a·z + c)^(shape − 1) with a, c ≥ 0. Each is concave in
  u = z^max(shape − 1, 1), by Minkowski's inequality, and so is the least over all plans. Interpolating in u therefore
  never overstates, and its error falls with the square of the spacing.
- An age limit breaks that concavity. Such a component's ages are rounded down, which is safe as its value only grows
  with age. Whole periods are knots, so running on and replacing lose nothing.
- With a shape below 1 a component fails least when it is oldest, so it is charged for the oldest that it can be.
- If such a component has an age limit too, its ages are rounded down, and it is forgiven the failures between the knot
  and its true age. Under any plan, being that much younger adds no more failures than those in all later periods
  together. For that to hold in money too, a failure must have the same price in every period.
- The price of the wear left at the end rises with age and is concave in it, so it upsets none of this.
- A renewed component has a knot at every age that it can reach, so its values are exact.

Plans are then rolled forward on true ages.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from ...base.results import Flags, Floats, Ints
from .formulation import NEVER, TINY, WORN, Problem
from .shortest_path import ShortestPaths

MOST_VALUES = 20_000_000
"""Rolling forward needs every period's values at once, so cases are taken in batches of no more than this: 160 MB."""
MOST_FAILURES = 1e100
"""Knots past the oldest age may have more failures than can be priced. To count fewer is safe."""
OVERDUE, OVERDUE_THINNING = 1.5, 4
"""No good plan lingers past this many typical lives, so knots there are this many times sparser."""
_KEY_SPAN = 1024.0
"""More than the logarithm of any age."""


@dataclass(frozen=True)
class Plans:
    """By period, component and case."""

    actions: Ints
    ages: Floats
    failures: Floats

    @classmethod
    def of(cls, problem: Problem, actions: Ints) -> Self:
        ages = problem.ages(actions)
        return cls(actions, ages, problem.failures(ages))

    def usable(self, problem: Problem) -> Flags:
        """By component and case: whether it does only what is allowed, and keeps to its age limit."""
        allowed = np.take_along_axis(problem.allowed.transpose(0, 2, 1), self.actions, axis=2).all(axis=0)
        return np.asarray(allowed & (self.ages.max(axis=0) + 1 <= problem.max_age[:, None]))

    def wear(self, problem: Problem) -> Floats:
        """By component and case."""
        return problem.wear((self.ages[-1] + 1) * problem.chosen(problem.factors, self.actions[-1]))

    def totals(self, problem: Problem) -> tuple[Floats, Floats]:
        """The measures, and each period's work."""
        work = problem.chosen(problem.times, self.actions).sum(axis=1)
        stops = self.actions.any(axis=1).sum(axis=0)
        spending = problem.spending(self.actions, self.failures).sum(axis=0)
        stopped, wear = problem.stop_lengths(self.actions, work), self.wear(problem).sum(axis=0)
        return problem.measures(problem.broken_down(self.failures), stopped, stops, spending, wear), work


class AgeGrid:
    """Prices are by period, action, component and case. Weights, the price of a failure, have no action axis."""

    def __init__(self, problem: Problem, fineness: int, limited_fineness: int = 0) -> None:
        """Components with an age limit get twice the fineness, or their own if that is more."""
        self.problem, self.fineness = problem, (fineness, max(2 * fineness, limited_fineness))
        knots = [_knots(problem, row, *self.fineness) for row in range(problem.size)]
        sizes = [len(each) for each in knots]
        owner = np.repeat(np.arange(problem.size), sizes)
        self.ages, self.size = np.concatenate(knots), len(owner)
        self.limited = np.isfinite(problem.max_age)
        self.rounded = self.limited | problem.renewed
        self.counted = self.rounded | (problem.shape >= 1)
        self.power = np.maximum(problem.shape - 1, 1)
        self.floor = _unavoidable_failures(problem, self.counted)
        self._last_cell = np.cumsum(sizes) - 2
        self._too_old = np.flatnonzero(self.ages > problem.max_age[owner])
        # Complex numbers sort by their real part first, so one search serves all components.
        self._exact_keys = owner + 1j * self.ages
        self._keys, self._places = owner * _KEY_SPAN + np.log(self.ages), np.arange(self.size, dtype=float)
        self._step = self._step_matrix(owner)
        self._wear = problem.wear(problem.factors[:, owner] * self.ages, owner)[..., None]
        self._first = self.locate(np.arange(problem.size), problem.age + 1)

    def locate(self, owner: Ints | int, ages: Floats) -> tuple[Ints, Floats]:
        """The knot at or below each age, and the weight of the next knot."""
        below = np.minimum(self._exact_keys.searchsorted(owner + 1j * ages, side="right") - 1, self._last_cell[owner])
        power, low = self.power[owner], self.ages[below]
        weight = ((ages / low) ** power - 1) / np.maximum((self.ages[below + 1] / low) ** power - 1, TINY)
        return below, np.minimum(weight, 1) * ~self.rounded[owner]

    def lived(self, owner: Ints | int, ages: Floats) -> Floats:
        """For components that are kept young, the failures from new to these ages. For others, 0."""
        problem = self.problem
        return np.asarray((ages * problem.kept_young[owner] / problem.scale[owner]) ** problem.shape[owner])

    def forgiven(self, owner: Ints | int, ages: Floats, below: Ints) -> Floats | float:
        """The most failures that rounding these ages down to those knots can add."""
        if not self.problem.kept_young.any():
            return 0.0
        return self.lived(owner, ages) - self.lived(owner, self.ages[below])

    def _step_matrix(self, owner: Ints) -> sparse.csr_array:
        """From the next period's values and weights, and this one's prices, to each action's value at each knot."""
        problem, size = self.problem, self.size
        after = problem.factors[:, owner] * self.ages
        below, weight = self.locate(owner, after + 1)
        failures = problem.failures(after, owner) * self.counted[owner]
        failures -= self.forgiven(owner, after + 1, below)
        prices = size + problem.size * np.arange(1, 5)[:, None] + owner
        columns = np.stack(np.broadcast_arrays(below, below + 1, size + owner, prices), axis=-1)
        entries = np.stack(np.broadcast_arrays(1 - weight, weight, np.minimum(failures, MOST_FAILURES), 1.0), axis=-1)
        matrix = sparse.csr_array(
            (entries.ravel(), columns.ravel().astype(np.int32), np.arange(0, entries.size + 1, 4, dtype=np.int32)),
            shape=(4 * size, size + 5 * problem.size),
        )
        matrix.eliminate_zeros()
        return matrix

    def step(self, period: int, later: Floats, weights: Floats, prices: Floats) -> tuple[Floats, Floats]:
        """One period back, given the next period's values and weights: each knot's value, and each action's there."""
        inputs = np.concatenate([later, weights, prices.reshape(-1, later.shape[-1])])
        options = (self._step @ inputs).reshape(4, self.size, -1)
        if period == self.problem.periods - 1 and self.problem.aim == WORN:
            options += self._wear
        values = np.minimum.reduce(options)
        if len(self._too_old):
            values[self._too_old] = NEVER
        return values, options

    def backward(self, prices: Floats, weights: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Every step, from the last period to the first."""
        values, later = np.zeros((self.size, prices.shape[-1])), np.zeros_like(weights[0])
        for period in reversed(range(len(prices))):
            values, options = self.step(period, values, later, prices[period])
            later = weights[period]
            yield values, options

    def least(self, prices: Floats, weights: Floats) -> Floats:
        """By component and case, a value that no plan is below."""
        if self.problem.renewed.any():
            return self._by_kind(prices, weights, False)[0]
        return self._at_start(deque(self.backward(prices, weights), maxlen=1)[0][0], weights)

    def _at_start(self, values: Floats, weights: Floats) -> Floats:
        below, weight = self._first[0], self._first[1][:, None]
        later = (1 - weight) * values[below] + weight * values[below + 1]
        return np.asarray(later + (weights * self.floor[..., None]).sum(axis=0))

    def best(self, prices: Floats, weights: Floats) -> tuple[Floats, Plans]:
        """`least`, and plans that come close to it."""
        if self.problem.renewed.any():
            least, actions = self._by_kind(prices, weights, True)
            return least, Plans.of(self.problem, actions)
        batch = max(MOST_VALUES // (len(prices) * self._step.shape[0]), 1)
        batches = (slice(first, first + batch) for first in range(0, prices.shape[-1], batch))
        found = [self._roll_forward(prices[..., cases], weights[..., cases]) for cases in batches]
        least, actions, ages = (np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True))
        return least, Plans(actions, ages, self.problem.failures(ages))

    @cached_property
    def _kinds(self) -> tuple[ShortestPaths, "AgeGrid | None"]:
        renewed = self.problem.renewed
        patched = None if renewed.all() else AgeGrid(self.problem.only(~renewed), *self.fineness)
        return ShortestPaths(self.problem.only(renewed)), patched

    def _by_kind(self, prices: Floats, weights: Floats, planning: bool) -> tuple[Floats, Ints]:
        """`least` and, when planning, the actions. Renewed components take a quicker way to them."""
        (paths, patched), renewed = self._kinds, self.problem.renewed
        least, actions = np.empty(weights.shape[1:]), np.empty(weights.shape, dtype=np.int64)
        least[renewed], actions[:, renewed] = paths.best(prices.compress(renewed, 2), weights.compress(renewed, 1))
        prices, weights = prices.compress(~renewed, 2), weights.compress(~renewed, 1)
        if patched and planning:
            least[~renewed], plans = patched.best(prices, weights)
            actions[:, ~renewed] = plans.actions
        elif patched:
            least[~renewed] = patched.least(prices, weights)
        return least, actions

    def _roll_forward(self, prices: Floats, weights: Floats) -> tuple[Floats, Ints, Floats]:
        """`least`, and the actions and ages of taking the action that looks best in each period."""
        steps = list(self.backward(prices, weights))
        problem, cases = self.problem, prices.shape[-1]
        actions = np.empty((problem.periods, problem.size, cases), dtype=np.int64)
        ages = np.empty(actions.shape)
        rows, columns = np.arange(problem.size)[:, None], np.arange(cases)
        offsets, oldest, factors = rows * _KEY_SPAN, self._keys[self._last_cell, None], problem.factors.T.ravel()
        latest = self._latest_ages(prices) if self.limited.any() else None
        age = np.repeat(problem.age[:, None], cases, axis=1)
        for period, (_, options) in enumerate(reversed(steps)):
            ages[period] = age
            age = age + 1
            place = np.interp(np.minimum(offsets + np.log(age), oldest), self._keys, self._places)
            below = place.astype(np.int64)
            weight, cells, flat = place - below, below * cases + columns, options.reshape(4, -1)
            weight[self.rounded] = 0
            values = flat.take(cells, axis=1) * (1 - weight) + flat.take(cells + cases, axis=1) * weight
            if latest is not None:
                values[age > latest[period]] = np.inf
            actions[period] = values.argmin(axis=0)
            age *= factors.take(4 * rows + actions[period])
        return self._at_start(steps[-1][0], weights), actions, ages

    def _latest_ages(self, prices: Floats) -> Floats:
        """For each action, the greatest age from which it lets a component keep to its limit until the end."""
        latest = np.where(prices < NEVER / 2, np.inf, -np.inf)
        limit, factors = self.problem.max_age[:, None], np.maximum(self.problem.factors, TINY)[..., None]
        for period in reversed(range(len(prices) - 1)):
            room = np.maximum(np.minimum(latest[period + 1].max(axis=0), limit) - 1, -1)
            np.minimum(latest[period], room / factors, out=latest[period])
        return latest


def _knots(problem: Problem, row: int, fineness: int, limited_fineness: int) -> Floats:
    """Powers of two apart, so that whole periods land on knots: closest when young, and sparse when long overdue."""
    age, limit = problem.age[row], problem.max_age[row]
    oldest = min(age + problem.periods, limit)
    overdue = max(OVERDUE * problem.scale[row], age) + 2
    octaves, start, width = [], 1.0, 4.0
    while start <= oldest:
        steps = fineness if start < overdue else max(fineness // OVERDUE_THINNING, 2)
        if limit < np.inf:
            # Rounding down errs more than interpolating does.
            steps = limited_fineness
        if not problem.renewed[row]:
            octaves.append(start + width * np.arange(steps) / steps)
        start, width = start + width, 2 * width
    knots = np.concatenate([*octaves, [1.0, start, 2 * start]])
    if limit < np.inf or problem.renewed[row]:
        running_on = np.cumsum([age, *[1.0] * problem.periods])[1:]
        knots = np.concatenate([knots, running_on, np.arange(1.0, problem.periods + 1)])
    if limit < np.inf:
        knots = np.append(knots, np.nextafter(max(limit, 1), np.inf))
    knots = np.unique(knots)
    return knots[: knots.searchsorted(max(oldest, 1), side="right") + 2]


def _unavoidable_failures(problem: Problem, counted: Flags) -> Floats:
    """By period and component, the failures that the programme does not count: those that no plan can lessen."""
    weakest = np.where(problem.allowed, problem.factors, 0).max(axis=1)
    ages = np.empty((problem.periods, problem.size))
    ages[0] = problem.age
    for period in range(1, problem.periods):
        ages[period] = (ages[period - 1] + 1) * weakest[period - 1]
    failures = problem.failures(ages[..., None])[..., 0]
    failures[1:, counted] = 0
    return failures
