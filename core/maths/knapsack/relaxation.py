"""A multiple-choice knapsack, and the prices on its limits that give the best lower bound."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.results import Flags, Floats, Ints

_MOST_ROUNDS = 60
_PRICE_STEPS = (1e-6, 1e-4, 1e-3, 0.004, 0.016, 0.06, 0.25, 1.0)


@dataclass(frozen=True)
class Knapsack:
    """Take one choice from each group, at the least cost, with the summed `usage` within `limits`."""

    group: Ints
    """Of each choice: sorted, and counted from 0 with none left out."""
    cost: Floats
    usage: Floats
    """By limit and choice."""
    limits: Floats

    @cached_property
    def starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.group, prepend=-1))

    def least(self, values: Floats) -> Floats:
        """The least of each group's values."""
        return np.minimum.reduceat(values, self.starts, axis=-1)

    def best(self, values: Floats) -> Ints:
        """The first choice with the least value in each group."""
        lowest = np.flatnonzero(values == self.least(values)[self.group])
        return lowest[np.searchsorted(lowest, self.starts)]

    def fits(self, choices: Ints) -> bool:
        return bool((self.usage[:, choices].sum(axis=1) <= self.limits).all())

    def only(self, keep: Flags) -> "Knapsack":
        return Knapsack(self.group[keep], self.cost[keep], self.usage[:, keep], self.limits)


def shadow_prices(knapsack: Knapsack) -> Floats:
    """The Lagrange multipliers of the limits. Any prices give a true bound, so rounding here costs only speed."""
    return _relax(knapsack, np.zeros(0))[0]


def good_start(knapsack: Knapsack, start: Ints) -> Ints:
    """A plan near the bound, if it beats `start`. The nearer a start is, the fewer choices a search need look at.

    Prices rise until the favourites fit. Then they fall, and each group takes its new favourite if there is room.
    """
    charge = shadow_prices(knapsack) @ knapsack.usage
    dearer = (knapsack.best(knapsack.cost + (1 + step) * charge) for step in _PRICE_STEPS)
    plan = next(filter(knapsack.fits, dearer), start).copy()
    room = knapsack.limits - knapsack.usage[:, plan].sum(axis=1)
    for step in _PRICE_STEPS:
        other = knapsack.best(knapsack.cost + (1 - step) * charge)
        needs = knapsack.usage[:, other] - knapsack.usage[:, plan]
        for group in np.flatnonzero((knapsack.cost[other] < knapsack.cost[plan]) & (room >= needs.T).all(axis=1)):
            if (needs[:, group] <= room).all():
                plan[group], room = other[group], room - needs[:, group]
    return plan if knapsack.cost[plan].sum() < knapsack.cost[start].sum() else start


def _relax(knapsack: Knapsack, fixed: Floats) -> tuple[Floats, Floats]:
    """With the first limits priced at `fixed`, the best prices of the others, and the fractional plan's totals.

    Totals are the cost and then each usage. The bound is concave in a price, and every plan gives a tangent to it.
    So the next price to try is where the tangents of a plan over the limit and of one within it cross.
    """
    at = len(fixed)
    if at == len(knapsack.limits):
        chosen = knapsack.best(knapsack.cost + fixed @ knapsack.usage)
        return fixed, np.append(knapsack.cost[chosen].sum(), knapsack.usage[:, chosen].sum(axis=1))

    def tangent(price: float) -> tuple[Floats, Floats, float, float]:
        prices, totals = _relax(knapsack, np.append(fixed, price))
        return prices, totals, totals[0] + fixed @ totals[1 : at + 1], totals[at + 1] - knapsack.limits[at]

    over = within = tangent(0.0)
    price = float(knapsack.cost.mean() / max(knapsack.usage[at].mean(), 1.0))
    for _ in range(_MOST_ROUNDS):
        if within[3] <= 0:
            break
        over, within, price = within, tangent(price), 16 * price
    if over[3] <= 0 or within[3] > 0:
        return within[:2]
    for _ in range(_MOST_ROUNDS):
        price = max((within[2] - over[2]) / (over[3] - within[3]), 0.0)
        tried, crossing = tangent(price), over[2] + price * over[3]
        if tried[2] + price * tried[3] >= crossing * (1 - 1e-12):
            break
        over, within = (tried, within) if tried[3] > 0 else (over, tried)
    share = within[3] / (within[3] - over[3])
    return tried[0], share * over[1] + (1 - share) * within[1]
