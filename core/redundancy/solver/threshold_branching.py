"""Branching on the thresholds of the protection.

The reserve for a column is the least, over a threshold t, of protection · t + Σ max(0, overrun − t). The relaxation
blends overruns before it compares them with t, and so underrates the reserve. Once t is confined to a range, the part
of each overrun above the range is certain, and only the part inside it can be underrated.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...base.results import Floats
from .column_generation import Relaxed
from .formulation import UNIT_SUMS, Knapsack


@dataclass(frozen=True)
class Box:
    """A range for the threshold of each of the units' sums."""

    low: Floats
    high: Floats

    def narrowed(self, knapsack: Knapsack) -> "Box | None":
        """The part that can hold the best threshold of a design, which is its largest overrun not counted in full."""
        rank = int(knapsack.protection)
        overruns = knapsack.overruns
        most, least = np.zeros((2, max(knapsack.slot_count, rank + 1), UNIT_SUMS))
        np.maximum.at(most, knapsack.slots, overruns)
        least[: knapsack.size] = knapsack.least(overruns.max(axis=1).T).T
        low = np.maximum(self.low, np.sort(least, axis=0)[-1 - rank])
        high = np.minimum(self.high, np.sort(most, axis=0)[-1 - rank])
        values = np.vstack([overruns.reshape(-1, UNIT_SUMS), np.zeros(UNIT_SUMS)])
        inside = (low <= values) & (values <= high)
        if not inside.any(axis=0).all():
            return None
        return Box(np.where(inside, values, np.inf).min(axis=0), np.where(inside, values, 0).max(axis=0))

    def confine(self, knapsack: Knapsack) -> Knapsack:
        """The problem with its thresholds in this box. Its own thresholds count from the box's low corner."""
        nominal = knapsack.nominal + np.maximum(knapsack.overruns - self.high, 0).sum(axis=1)
        nominal[knapsack.subsystem == 0] += knapsack.protection * self.low
        return replace(knapsack, nominal=nominal, overruns=np.clip(knapsack.overruns, self.low, self.high) - self.low)

    def at(self, thresholds: Floats) -> "Box":
        """The single point that the relaxation chose."""
        point = np.minimum(self.low + thresholds, self.high)
        return Box(point, point)

    def split(self, index: int, thresholds: Floats) -> tuple["Box", "Box"]:
        low, high = self.low[index], self.high[index]
        cut = low + np.clip(thresholds[index], 0.15 * (high - low), 0.85 * (high - low))
        cut = min(cut, np.nextafter(high, 0))
        here = np.arange(UNIT_SUMS) == index
        above = np.nextafter(cut, np.inf)
        return Box(self.low, np.where(here, cut, self.high)), Box(np.where(here, above, self.low), self.high)


def underrated(knapsack: Knapsack, relaxed: Relaxed) -> Floats:
    """By how much the relaxation underrates each reserve, in units of the goal."""
    taken = np.flatnonzero(relaxed.blend)
    blend, overruns = relaxed.blend[taken, None, None], knapsack.overruns[taken]
    blended = np.zeros((knapsack.slot_count, UNIT_SUMS))
    np.add.at(blended, knapsack.slots[taken], blend * overruns)
    true = (blend * np.maximum(overruns - relaxed.thresholds, 0)).sum(axis=(0, 1))
    rated = np.maximum(blended - relaxed.thresholds, 0).sum(axis=0)
    return np.asarray((true - rated) * relaxed.prices.weights[0, :UNIT_SUMS])
