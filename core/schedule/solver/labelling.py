"""Exact labelling: every way worth keeping in which a component can reach each period under given prices.

A label is an age and the price paid to get there. What follows is concave and rising in u (see `dynamic_programme`), so
only labels on the lower convex hull of (u, price) can matter, and they are few. A renewed component keeps a label
for each of its ages.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...base.results import Floats, Ints
from .dynamic_programme import AgeGrid
from .formulation import NEVER


@dataclass(frozen=True)
class Opening:
    """The labels at the end of one period, each followed by each action."""

    paid: Floats
    """By place, then action and component. It includes the next period's failures, but not the action."""
    reading: sparse.csr_array
    """Reads the next period's values at the ages that the labels then reach."""

    def values(self, later: Floats) -> Floats:
        """By action, component and case: the least of a whole plan but for that action's price."""
        totals = (self.reading @ later).reshape(*self.paid.shape, -1)
        totals += self.paid[..., None]
        return np.asarray(np.minimum.reduce(totals))


def openings(grid: AgeGrid, prices: Floats, weights: Floats) -> list[Opening]:
    """One for each period, under the prices and weights of one case."""
    problem = grid.problem
    owner, ages = np.arange(problem.size), problem.age + 1
    paid = (weights * grid.floor).sum(axis=0)
    found = []
    for period, later in enumerate([*weights[1:], np.zeros(problem.size)]):
        after = problem.factors[:, owner] * ages
        failures = problem.failures(after, owner)
        below, weight = grid.locate(owner, after + 1)
        paid = paid + later[owner] * (grid.counted[owner] * failures - grid.forgiven(owner, after + 1, below))
        if period == problem.periods - 1:
            paid += problem.wear(after, owner)
        found.append(_opening(grid, owner, paid, below, weight))
        ages = np.where(grid.limited[owner], grid.ages[below], after + 1)
        # Where age is an advantage, labels are compared net of the most that it can be worth.
        paid = paid + prices[period][:, owner] - later[owner] * grid.lived(owner, ages)
        kept = (paid < NEVER / 2) & (ages <= problem.max_age[owner])
        owner, ages, paid = _hull(grid, np.broadcast_to(owner, kept.shape)[kept], ages[kept], paid[kept])
        paid += later[owner] * grid.lived(owner, ages)
    return found


def _opening(grid: AgeGrid, owner: Ints, paid: Floats, below: Ints, weight: Floats) -> Opening:
    place = np.arange(len(owner)) - owner.searchsorted(owner)
    table = np.full((place.max(initial=0) + 1, 4, grid.problem.size), NEVER)
    rows = np.ravel_multi_index((place, np.arange(4)[:, None], owner), table.shape).ravel()
    table.flat[rows] = paid.ravel()
    cells = np.tile(rows, 2), np.concatenate([below, below + 1]).ravel()
    reading = sparse.csr_array((np.concatenate([1 - weight, weight]).ravel(), cells), shape=(table.size, grid.size))
    reading.eliminate_zeros()
    return Opening(table, reading)


def _hull(grid: AgeGrid, owner: Ints, ages: Floats, paid: Floats) -> tuple[Ints, Floats, Floats]:
    order = np.lexsort((paid, ages, owner))
    owner, ages, paid = owner[order], ages[order], paid[order]
    while True:
        follows = owner[1:] == owner[:-1]
        useless = np.zeros(len(owner), dtype=bool)
        comparable = ~grid.problem.renewed[owner[1:]] | (ages[1:] == ages[:-1])
        useless[1:] = follows & comparable & (paid[1:] >= paid[:-1])
        if not useless.any():
            inner = np.flatnonzero(follows[1:] & follows[:-1] & ~grid.rounded[owner[1:-1]]) + 1
            power = grid.power[owner[inner]]
            low, middle = ((ages[inner + side] / ages[inner + 1]) ** power for side in (-1, 0))
            useless[inner] = (paid[inner] - paid[inner - 1]) * (1 - low) > (paid[inner + 1] - paid[inner - 1]) * (
                middle - low
            )
        if not useless.any():
            return owner, ages, paid
        owner, ages, paid = owner[~useless], ages[~useless], paid[~useless]
