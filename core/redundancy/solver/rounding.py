"""A first design, by rounding the relaxation. A narrow beam may find none, and without one no choice is ruled out."""

import numpy as np

from ...base.results import Floats, Ints
from .column_generation import Relaxed, Spend
from .formulation import LOSS, UNIT_SUMS, Knapsack

CANDIDATES = 40
"""For each subsystem."""


def rounded(knapsack: Knapsack, relaxed: Relaxed, spend: Spend) -> Ints:
    """Take the best choices at the prices, then swap one at a time, the cheapest relief first, until they fit.

    It returns their ids, even if no swap helps any more.
    """
    kept = knapsack.ranks(relaxed.excess) < CANDIDATES
    part, excess = knapsack[kept], relaxed.excess[kept]
    drawn, picks = _drawn(part, relaxed.thresholds, relaxed.best_shares[kept]), part.best(excess)
    for _ in range(10 * part.size):
        over = drawn[picks].sum(axis=0) - 1
        after = np.maximum(over + drawn - drawn[picks[part.subsystem]], 0).sum(axis=1)
        relief = np.maximum(over, 0).sum() - after
        spend(0.05 + drawn.size / 60_000)
        if not len(helping := np.flatnonzero(relief > 1e-12)):
            break
        swap = helping[((excess - excess[picks[part.subsystem]])[helping] / relief[helping]).argmin()]
        picks[part.subsystem[swap]] = swap
    return np.asarray(part.ids[picks])


def _drawn(knapsack: Knapsack, thresholds: Floats, shares: Floats) -> Floats:
    """The part of each limit that each choice takes. With the thresholds fixed, the reserves add up like the rest."""
    reserves = (
        np.maximum(knapsack.overruns - thresholds, 0).sum(axis=1) + knapsack.protection * thresholds / knapsack.size
    )
    sums = np.column_stack([knapsack.nominal + reserves, knapsack.curves.at(shares)[0]])
    limits = knapsack.allowed[[*range(UNIT_SUMS), LOSS]]
    return np.asarray(sums / np.where(limits > 0, limits, np.inf))
