"""The best design so far, and the trial of listed designs against it."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.results import Floats, Ints
from .beam_search import Listed
from .column_generation import Spend
from .formulation import LOSS, MAINTENANCE, UNIT_SUMS, Knapsack, Prices
from .shares import least_loss, share_out

TOLERANCE = 1e-7
"""A design counts as better only if it gains this fraction."""
CHUNK = 512


@dataclass(frozen=True)
class Design:
    """A design within all limits."""

    ids: Ints
    """Of each subsystem's choice."""
    shares: Floats
    value: float
    """Its sum for the goal."""


class Incumbent:
    def __init__(self, knapsack: Knapsack, spend: Spend) -> None:
        self._knapsack = knapsack
        self._spend = spend
        self._tried: set[bytes] = set()
        self._cuts: list[Prices] = []
        self.best: Design | None = None
        above_all = 2 * float(knapsack.most(knapsack.worst_case()).sum()) or 1.0
        self.ceiling = min(above_all, 1.001 * float(knapsack.allowed[knapsack.goal]) or above_all)
        """Only designs below this are of interest. Without a design, a bound that reaches it proves there is none."""
        self.bound = math.inf
        """No design that has been tried is below this, even if its shares were not the very best."""

    def try_design(self, ids: Ints) -> None:
        """Give a design its best shares, and keep it if it is within the limits and the best so far."""
        self._tried.add(ids.tobytes())
        design = self._knapsack[ids]
        sums, shares = design.sums(np.arange(design.size)[None])[0], np.zeros(design.size)
        hoped = sums.copy()
        if design.curves.gain:
            room = max(design.limits[MAINTENANCE] - sums[MAINTENANCE], 0)
            shared = share_out(design, room, self.ceiling if design.goal == LOSS else design.allowed[LOSS], self._spend)
            shares, sums[LOSS], hoped[LOSS] = shared.shares, shared.loss, shared.bound
            self._cuts = [*self._cuts[-1:], shared.prices]
        if np.all(hoped <= design.allowed):
            self.bound = min(self.bound, float(hoped[design.goal]))
        if np.all(sums <= design.allowed) and (value := float(sums[design.goal])) < self.ceiling:
            self.best, self.ceiling = Design(ids.copy(), shares, value), value * (1 - TOLERANCE)

    def try_listed(self, listed: Listed, prices: Prices, most: int) -> float:
        """Try up to `most` of the listed designs, the most promising first, and return a bound on the others."""
        last = len(self._tried) + most
        for start in range(0, len(listed.bounds), CHUNK):
            if listed.bounds[start] >= self.ceiling:
                break
            chunk = slice(start, start + CHUNK)
            left = self._try_chunk(listed.designs(chunk), listed.bounds[chunk], prices, last)
            if left < self.ceiling:
                return float(min([left, *listed.bounds[start + CHUNK :][:1]]))
        return math.inf

    def _try_chunk(self, ids: Ints, bounds: Floats, prices: Prices, last: int) -> float:
        """Each trial leaves a Benders cut, which rules out most of the other designs without a trial."""
        used = np.zeros(len(self._knapsack.ids), dtype=bool)
        used[ids] = True
        part, designs = self._knapsack[used], (np.cumsum(used) - 1)[ids]
        sums = part.sums(designs)
        self._spend(0.3 + designs.size * part.rows.shape[1] / 15_000)
        fits = (sums[:, :UNIT_SUMS] <= part.allowed[:UNIT_SUMS]).all(axis=1) & (bounds < self.ceiling)
        fits[fits] = [design.tobytes() not in self._tried for design in ids[fits]]
        ids, designs, bounds, sums = ids[fits], designs[fits], bounds[fits], sums[fits]
        rooms = np.maximum(part.limits[MAINTENANCE] - sums[:, MAINTENANCE], 0)
        sums[:, LOSS] = part.curves.ends[1][0][designs].sum(axis=1)
        cuts = [prices, *self._cuts] if part.curves.gain else []
        while len(ids):
            for cut in cuts:
                sums[:, LOSS] = np.maximum(sums[:, LOSS], least_loss(part, designs, rooms, cut))
                self._spend(0.5 + designs.size / 50_000)
            values = np.where(sums[:, LOSS] <= part.allowed[LOSS], np.maximum(bounds, sums[:, part.goal]), math.inf)
            pick = int(values.argmin())
            if values[pick] >= self.ceiling or len(self._tried) >= last:
                return float(values[pick])
            self.try_design(ids[pick])
            bounds[pick], cuts = math.inf, self._cuts[-1:]
        return math.inf
