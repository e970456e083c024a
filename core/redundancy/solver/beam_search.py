"""Beam search over the subsystems: list the designs that could still beat the best one found.

Any prices give a Lagrangian bound on every completion of a partial design. The relaxation's prices, scaled up and down
one at a time, give a bound that also sees when a limit is being overdrawn or left unused. Where the beam is too narrow,
the lowest bound among the partial designs that it drops is kept, so the list still proves something.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...base.results import Floats, Ints
from .column_generation import Spend
from .formulation import LOSS, UNIT_SUMS, Knapsack, Prices

_FACTORS = (0.0, 0.6, 0.87, 1.15, 1.5, 3.0)
_FIRST_PRICES = (0.1, 0.5, 2.0)
"""For a limit that the relaxation leaves slack: the goal's share that all of the limit is worth."""


@dataclass(frozen=True)
class Listed:
    bounds: Floats
    """Of the listed designs, rising."""
    unlisted: float
    """No other design is below this."""
    base: Ints
    levels: list[tuple[int, NDArray[np.int32], NDArray[np.int32]]]
    """For each subsystem with a choice to make: its number, and each partial design's parent and choice."""
    order: Ints

    def designs(self, which: slice) -> Ints:
        """One row of choice ids for each of these designs."""
        states = self.order[which]
        designs = np.tile(self.base, (len(states), 1))
        for subsystem, parents, choices in reversed(self.levels):
            designs[:, subsystem] = choices[states]
            states = parents[states].astype(np.int64)
        return designs


def list_designs(knapsack: Knapsack, prices: Prices, marks: Ints, ceiling: float, width: int, spend: Spend) -> Listed:
    """The designs with a bound below `ceiling`. Choices with equal `marks` are interchangeable."""
    excess, first, sets = _excesses(knapsack, prices)
    # A set without a weight on the goal only tests whether the limits can still be met.
    ceilings = np.where(np.arange(len(first)) < sets, ceiling, 0.0)
    ranked = np.lexsort((excess[:, 0], knapsack.subsystem))
    counts = np.diff(knapsack.starts, append=len(ranked))
    free = np.flatnonzero(counts > 1)
    breadth = 6 + width // 16
    states = first[None] if np.all(first <= ceilings) else np.zeros((0, len(first)))
    keys = np.zeros(len(states), dtype=np.int64)
    unlisted, levels = ceiling, []
    spend(2 + excess.size / 10_000)
    for subsystem in free[np.argsort(-excess[ranked[knapsack.starts[free] + 1], 0], kind="stable")]:
        choices = ranked[knapsack.starts[subsystem] :][: counts[subsystem]]
        if len(choices) > breadth:
            unlisted = min(unlisted, states[:, 0].min(initial=math.inf) + excess[choices[breadth], 0])
            choices = choices[:breadth]
        parents, picks, dropped = _extend(states[:, 0], excess[choices, 0], ceiling, 4 * width)
        states, keys = states[parents] + excess[choices[picks]], keys[parents] + marks[choices[picks]]
        spend(0.15 + states.size / 60_000)
        bounds = states[:, :sets].max(axis=1)
        kept = np.flatnonzero((states <= ceilings).all(axis=1))
        kept = kept[np.unique(keys[kept], return_index=True)[1]]
        if len(kept) > width:
            kept = kept[np.argsort(bounds[kept], kind="stable")]
            dropped, kept = min(dropped, bounds[kept[width]]), kept[:width]
        unlisted = min(unlisted, dropped)
        states, keys = states[kept], keys[kept]
        if not len(states):
            return Listed(np.zeros(0), float(unlisted), knapsack.ids[knapsack.starts], [], kept)
        levels.append(
            (int(subsystem), parents[kept].astype(np.int32), knapsack.ids[choices].astype(np.int32)[picks[kept]])
        )
    bounds = states[:, :sets].max(axis=1)
    order = np.argsort(bounds, kind="stable")
    return Listed(bounds[order], float(unlisted), knapsack.ids[knapsack.starts], levels, order)


def _extend(bounds: Floats, excess: Floats, ceiling: float, most: int) -> tuple[Ints, Ints, float]:
    """The `most` best pairs of a partial design and a choice, and the lowest bound among the other pairs."""
    pairs = (bounds[:, None] + excess).ravel()
    kept, dropped = np.flatnonzero(pairs < ceiling), math.inf
    if len(kept) > most:
        dropped = float(np.partition(pairs[kept], most)[most])
        kept = np.concatenate([np.flatnonzero(pairs < dropped), np.flatnonzero(pairs == dropped)])[:most]
    return kept // len(excess), kept % len(excess), dropped


def _excesses(knapsack: Knapsack, prices: Prices) -> tuple[Floats, Floats, int]:
    """What each choice adds to each bound, the bounds before any choice, and how many of them are on the goal."""
    base = prices.weights[0]
    limited = [index for index in range(6) if index != knapsack.goal and 0 < knapsack.limits[index] < math.inf]
    size = float(knapsack.least(knapsack.values(prices)[1][0]).sum() - knapsack.credit(prices)[0])
    others = np.arange(6) != knapsack.goal
    sets = [base, *(np.where(others, base * factor, base) for factor in _FACTORS)]
    for index in limited:
        tried = (
            base[index] * np.array(_FACTORS)
            if base[index]
            else np.array(_FIRST_PRICES) * max(size, 0) / knapsack.limits[index]
        )
        sets += [np.where(np.arange(6) == index, weight, base) for weight in tried]
    tests = [base * others, *(np.eye(6)[index] for index in limited if index < UNIT_SUMS or index == LOSS)]
    varied = replace(prices, weights=np.array([*sets, *tests]))
    values = knapsack.values(varied)[1]
    least = knapsack.least(values)
    excess = np.ascontiguousarray((values - least[:, knapsack.subsystem]).T)
    return excess, least.sum(axis=1) - knapsack.credit(varied), len(sets)


def twin_marks(knapsack: Knapsack) -> Ints:
    """A random number for each choice, equal for equal choices. Designs that only swap twins then add up equal."""
    size, own, curves = len(knapsack.ids), knapsack.subsystem, knapsack.curves
    facts = (curves.units, curves.odds, curves.required, knapsack.nominal, knapsack.overruns)
    table = np.column_stack(
        [fact.reshape(size, -1) for fact in (*facts, knapsack.share_cost[own], knapsack.share_overrun[own])]
    )
    kinds = np.unique(table.view(f"V{table.shape[1] * table.itemsize}").ravel(), return_inverse=True)[1]
    return np.random.default_rng(0).integers(-(2**63), 2**63, size)[kinds]
