"""Branching on a subsystem's choices. Where a few subsystems outweigh the rest, blending theirs spoils the bound."""

from collections.abc import Iterator

import numpy as np

from ...base.results import Flags
from .column_generation import Relaxed
from .formulation import LOSS, Knapsack

CANDIDATES = 3


def halves(knapsack: Knapsack, relaxed: Relaxed) -> Iterator[tuple[Flags, Flags]]:
    """For the subsystems whose blend matters most: the choices that remain on either side of that blend."""
    own = knapsack.subsystem
    goal = knapsack.curves.at(relaxed.best_shares)[0] if knapsack.goal == LOSS else knapsack.worst_case()
    mean = np.bincount(own, relaxed.blend * goal)[own]
    spread = np.bincount(own, relaxed.blend * np.abs(goal - mean))
    blended = np.flatnonzero(np.bincount(own, relaxed.blend > 1e-6) > 1)
    for subsystem in blended[np.argsort(-spread[blended], kind="stable")][:CANDIDATES]:
        here = own == subsystem
        low = goal < mean
        if low[here].any() and not low[here].all():
            yield ~here | low, ~here | ~low
