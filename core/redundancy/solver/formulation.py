"""The problem as the solver sees it: one choice and one share for each subsystem, and six sums to keep low."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..evaluation.evaluate import most_loss
from ..evaluation.overruns import LIMITS, rates, reserve
from ..scenario import Scenario
from .choices import Curves, list_choices

COST, WEIGHT, VOLUME, MAINTENANCE, SHARE, LOSS = range(6)
"""The sums. Units draw on the first four, which are those of LIMITS."""
UNIT_SUMS = 4
ROUNDING = 9e-10
"""A sum may pass its limit by this fraction, which is just less than `exceeds` forgives."""


@dataclass(frozen=True)
class Prices:
    """Sets of Lagrange multipliers: a weight for each sum, and how much of each overrun is counted as happening."""

    weights: Floats
    """One row for each set."""
    unit_overruns: Floats
    """By slot and sum. Each is 0 to 1, and together they stay within the protection."""
    share_overruns: Floats
    """The same, by subsystem."""


@dataclass(frozen=True)
class Knapsack:
    """The fields down to `overruns` have one entry for each choice, in the order of the subsystems."""

    ids: Ints
    """Numbers that stay the same when other choices are dropped."""
    subsystem: Ints
    rows: Ints
    curves: Curves
    slots: Ints
    """What overruns as one: a row of the scenario, or a whole subsystem where it can use only one make."""
    nominal: Floats
    overruns: Floats
    """By choice, make and sum."""
    slot_count: int
    share_cost: Floats
    share_overrun: Floats
    protection: float
    limits: Floats
    goal: int

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        subsystem, rows, curves = list_choices(scenario)
        columns = [rates(scenario, names[0]) for names in LIMITS.values()]
        resources = rates(scenario, "resource_cost")
        firsts = [own[0] for own in scenario.rows_by_subsystem().values()]
        slots = rows if rows.shape[1] > 1 else subsystem[:, None]
        units = curves.units[:, :, None]
        limits = [getattr(scenario, field) for field in LIMITS]
        protected = scenario.protection > 0
        return cls(
            ids=np.arange(len(subsystem)),
            subsystem=subsystem,
            rows=rows,
            curves=curves,
            slots=slots,
            nominal=(units * np.column_stack([column.nominal for column in columns])[rows]).sum(axis=1),
            overruns=units * np.column_stack([column.overrun * protected for column in columns])[rows],
            slot_count=int(slots.max()) + 1,
            share_cost=resources.nominal[firsts],
            share_overrun=resources.overrun[firsts] * protected,
            protection=min(scenario.protection, len(scenario.subsystems)),
            limits=np.array([*(math.inf if limit is None else limit for limit in limits), 100, most_loss(scenario)]),
            goal=COST if scenario.objective == "cost" else LOSS,
        )

    def __getitem__(self, which: Any) -> Self:
        """With only these choices."""
        fields = ("ids", "subsystem", "rows", "curves", "slots", "nominal", "overruns")
        return replace(self, **{name: getattr(self, name)[which] for name in fields})

    @property
    def size(self) -> int:
        """The number of subsystems."""
        return len(self.share_cost)

    @cached_property
    def starts(self) -> Ints:
        return np.searchsorted(self.subsystem, np.arange(self.size))

    @cached_property
    def allowed(self) -> Floats:
        return self.limits * (1 + ROUNDING)

    def least(self, values: Floats) -> Floats:
        """The lowest value in each subsystem, along the last axis."""
        return np.asarray(np.minimum.reduceat(values, self.starts, axis=-1))

    def most(self, values: Floats) -> Floats:
        return -self.least(-values)

    def best(self, values: Floats) -> Ints:
        """The choice with the lowest value in each subsystem."""
        lowest = np.flatnonzero(values == self.least(values)[self.subsystem])
        return lowest[np.searchsorted(lowest, self.starts)]

    def ranks(self, values: Floats) -> Ints:
        """Each choice's place in its subsystem, from 0 for the lowest value."""
        places = np.empty(len(values), dtype=np.int64)
        places[np.lexsort((values, self.subsystem))] = np.arange(len(values)) - self.starts[self.subsystem]
        return places

    def is_whole(self, kept: Flags) -> bool:
        """Whether every subsystem still has a choice."""
        return bool(np.logical_or.reduceat(kept, self.starts).all())

    def sums(self, designs: Ints) -> Floats:
        """The protected sums of designs, each a row of choices, before any resources are given out."""
        sums = np.zeros((len(designs), 6))
        for index in range(UNIT_SUMS):
            sums[:, index] = self.nominal[designs, index].sum(axis=1)
            if self.overruns[:, :, index].any():
                overruns = self.overruns[:, :, index][designs].reshape(len(designs), -1)
                sums[:, index] += reserve(overruns, self.protection)
        sums[:, LOSS] = self.curves.ends[0][0][designs].sum(axis=1)
        return sums

    def could_fit(self, ceiling: float) -> Flags:
        """The choices that stay within every limit when all other subsystems take as little of it as they can."""
        totals = self.least_sums[:, None] + (self._own_sums - self.least(self._own_sums)[:, self.subsystem])
        totals[:UNIT_SUMS] += self.overruns.max(axis=1).T * min(self.protection, 1)
        return np.asarray((totals <= self.allowed[:, None]).all(axis=0) & (totals[self.goal] < ceiling))

    @cached_property
    def least_sums(self) -> Floats:
        """No design has lower sums, even without protection."""
        return np.asarray(self.least(self._own_sums).sum(axis=1))

    @cached_property
    def _own_sums(self) -> Floats:
        return np.vstack([self.nominal.T, np.zeros(len(self.ids)), self.curves.ends[1][0]])

    def worst_case(self) -> Floats:
        """The most that each choice can add to the goal."""
        if self.goal == LOSS:
            return self.curves.ends[0][0]
        return np.asarray(self.nominal[:, self.goal] + self.overruns[:, :, self.goal].sum(axis=1))

    def resources(self, shares: Floats) -> float:
        """The protected cost of these shares."""
        return float((self.share_cost * shares).sum() + reserve(self.share_overrun * shares, self.protection))

    def share_values(self, prices: Prices) -> tuple[Floats, Floats]:
        """For each set of prices and each choice: the best share, and the weighted loss and cost of that share."""
        weights = prices.weights
        cost = (self.share_cost + prices.share_overruns * self.share_overrun)[self.subsystem]
        return self.curves.cheapest(weights[:, [LOSS]], weights[:, [MAINTENANCE]] * cost + weights[:, [SHARE]])

    def values(self, prices: Prices) -> tuple[Floats, Floats]:
        """The same with the weighted sums of the units added.

        Over the choices of any design within the limits, these add up to at most its goal plus `credit`.
        """
        shares, values = self.share_values(prices)
        drawn = self.nominal + np.einsum("cms,cms->cs", prices.unit_overruns[self.slots], self.overruns)
        return shares, values + np.einsum("ps,cs->pc", prices.weights[:, :UNIT_SUMS], drawn)

    def credit(self, prices: Prices) -> Floats:
        """The weighted limits. The goal's own limit is the search's business."""
        counted = np.isfinite(self.limits) & (np.arange(6) != self.goal)
        return np.asarray((prices.weights[:, counted] * self.allowed[counted]).sum(axis=1))
