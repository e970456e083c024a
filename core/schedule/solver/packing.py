"""A tighter relaxation for stops that hold only a few jobs: each period packs whole jobs, as a knapsack.

Work is counted in small units, rounded down, so every set of jobs that fits a stop fits the knapsack. What the rounding
leaves out is charged at the least slope that the loss to a stop can have. A stop is taken to last as long as its work,
so the mix must be 0. The price of stop time is here just one more toll, in proportion to a job's time.
"""

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..evaluation.arrays import NONE, SERVICE
from .formulation import LOSS, NEVER, Problem
from .lagrangian import Prices, Relaxation, Unfinished

UNITS = 200
"""In the longest stop."""


class Packing(Relaxation):
    def __init__(self, problem: Problem, fineness: int, limited_fineness: int = 0) -> None:
        super().__init__(problem, fineness, 1, limited_fineness)
        self.unit = self.longest / UNITS
        self.sizes = np.minimum(problem.times / self.unit, UNITS + 1).astype(np.int64)
        self.flattest = 1 / (1 + self.longest)
        filled = self.unit * np.arange(UNITS + 1)
        self._bend = np.log1p(filled) - self.flattest * filled
        self._last: tuple[Prices, Floats, Floats] | None = None

    def _packed(self, prices: Prices) -> tuple[Floats, Floats]:
        """The offers; and by component, units filled, period and case, the least that it and all after it add."""
        if self._last is None or self._last[0] is not prices:
            problem = self.problem
            offers = (
                self.stop_offers(prices, self.flattest) - prices.stop_time[:, None, None] * problem.times[..., None]
            )
            table = np.empty((problem.size + 1, UNITS + 2, *prices.stop_time.shape))
            table[:, -1] = NEVER
            table[-1, :-1] = self._bend[:, None, None] * prices.measures[LOSS] + prices.money * problem.stop_cost
            for row in reversed(range(problem.size)):
                values, later = table[row, :-1], table[row + 1, :-1]
                np.add(later, offers[:, NONE, row], out=values)
                for action, size in enumerate(self.sizes[SERVICE:, row].tolist(), SERVICE):
                    fitting = values[: UNITS + 1 - size]
                    np.minimum(fitting, later[size:] + offers[:, action, row], out=fitting)
            self._last = prices, offers, table
        return self._last[1:]

    def stop_values(self, prices: Prices) -> tuple[Floats, Floats]:
        values = self._packed(prices)[1][0, 0]
        return values, np.full(values.shape, self.flattest)

    def wanted(self, prices: Prices, stops: Flags, slopes: Floats) -> tuple[Ints, Floats]:
        (offers, table), (periods, cases) = self._packed(prices), np.indices(stops.shape)
        actions, filled = [], np.zeros(stops.shape, dtype=np.int64)
        for row, sizes in enumerate(self.sizes.T):
            after = np.minimum(filled + sizes[:, None, None], UNITS + 1)
            actions.append((table[row + 1, after, periods, cases] + offers[:, :, row].swapaxes(0, 1)).argmin(axis=0))
            filled += sizes[actions[-1]]
        wanted = np.stack(actions, axis=1) * stops[:, None]
        return wanted, self.problem.chosen(self.problem.times, wanted).sum(axis=1)

    def unfinished(self, prices: Prices, period: int) -> Unfinished:
        table, rate = self._packed(prices)[1][1:, :, period, 0], prices.length_rate(self.problem, self.flattest)[0]

        def value(row: int, work: Floats, longest: Ints) -> Floats:
            return np.asarray(rate * work + table[row].take(np.minimum(work / self.unit, UNITS + 1).astype(np.int64)))

        return value
