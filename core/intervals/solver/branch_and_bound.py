"""Intervals of any length: Lagrangian relaxation over the envelope, within branch and bound.

1. The envelope's points are the choices of a knapsack, whose shadow prices put a price on planned jobs.
2. Steps in which a row could be cheaper at those prices are split, until none is left. That proves a lower bound.
3. The best fractional plan mixes two points in at most two rows. Each of those takes the interval with the same
   rate of jobs, so the limits are met exactly.
4. For a certain life the cost is convex in the rate of jobs, and that plan is optimal. Doubt can spoil this. The mixed
   row's range is then cut in two, and both halves are searched.
"""

import heapq
import itertools
from collections.abc import Callable

import numpy as np
from scipy import sparse

from ...base.results import Floats, Ints
from ...maths import highs
from ...maths.knapsack.relaxation import Knapsack, shadow_prices
from ..evaluation.arrays import Plant
from .envelope import Envelope
from .limits import Limits

WORK = {"quick": 1_000_000, "standard": 5_000_000, "thorough": 40_000_000}
"""Points and nodes priced, after which no range is cut any more."""

_CLOSE_ENOUGH = 5e-5
_MOST_ROUNDS = 60
_MOST_POINTS = 1_500_000
_ROUND_WORK = 10_000
_ROOM = 1e6
"""Each limit is rescaled to this, so that no unit of money or time matters."""


def best_in_ranges(
    plant: Plant, limits: Limits, low: Floats, high: Floats, watch: Callable[[float], None]
) -> tuple[Floats, float]:
    """The best intervals and a bound on their cost. `high` meets the limits, and nothing below `low` is of use."""
    if not len(limits.room) or limits.met_by(plant, low):
        # The best interval of a certain row on its own is known.
        if not (plant.doubtful & (low < high)).any():
            return low, float(plant.cost(plant.rows, low).sum())
        limits, high = Limits(limits.usage[:0], limits.room[:0]), np.where(plant.doubtful, high, low)
    return _Search(plant, limits, low, high, watch).run(low, high)


class _Search:
    def __init__(self, plant: Plant, limits: Limits, low: Floats, high: Floats, watch: Callable[[float], None]) -> None:
        self.plant, self.limits, self.watch = plant, limits, watch
        self.envelope = Envelope(plant, low, high)
        self.best, self.best_cost = high, float(plant.cost(plant.rows, high).sum())
        # A small plant can afford intervals that are right to four digits.
        self.tolerance = 1e-9 if self.envelope.work < 50_000 else 3e-5
        self.work = WORK[plant.scenario.effort]
        least = limits.usage @ plant.rates(plant.rows, high)[1]
        room = np.maximum(limits.room * (1 - 1e-12), least * (1 + 1e-12))
        unit = np.where(room > 0, room, limits.usage.sum(axis=1) / plant.scale.max() + 1e-300) / _ROOM
        self.usage, self.room = limits.usage / unit[:, None], room / unit

    def run(self, low: Floats, high: Floats) -> tuple[Floats, float]:
        order = itertools.count()
        queue, settled = [(0.0, next(order), low, high)], np.inf
        while queue and queue[0][0] < self._target and (queue[0][1] == 0 or self.envelope.work < self.work):
            inherited, _, low, high = heapq.heappop(queue)
            bound, cut = self._relax(low, high)
            bound = max(bound, inherited)
            if cut is None or bound >= self._target:
                settled = min(settled, bound)
                continue
            row, interval = cut
            shorter, longer = high.copy(), low.copy()
            shorter[row] = longer[row] = interval
            heapq.heappush(queue, (bound, next(order), longer, high))
            if (self.usage @ self.plant.rates(self.plant.rows, shorter)[1] <= self.room).all():
                heapq.heappush(queue, (bound, next(order), low, shorter))
        return self.best, min(settled, self.best_cost, *(node[0] for node in queue))

    @property
    def _target(self) -> float:
        return self.best_cost * (1 - _CLOSE_ENOUGH)

    def _relax(self, low: Floats, high: Floats) -> tuple[float, tuple[int, float] | None]:
        """A bound within these ranges, and where to cut them. It keeps any better plan that it finds."""
        plant, envelope = self.plant, self.envelope
        for done in range(_MOST_ROUNDS):
            self.watch(max(done / (done + 6), min(envelope.work / self.work, 0.95)))
            points = np.flatnonzero(
                (envelope.interval >= low[envelope.row]) & (envelope.interval <= high[envelope.row])
            )
            row, (failures, jobs) = envelope.row[points], envelope.rates[:, points]
            cost = plant.failure_cost[row] * failures + plant.job_cost[row] * jobs
            knapsack = Knapsack(row, cost, self.usage[:, row] * jobs, self.room)
            prices = shadow_prices(knapsack)
            job_price = (plant.job_cost + prices @ self.usage)[row]
            priced = plant.failure_cost[row] * failures + job_price * jobs
            sag = plant.failure_cost[row] * envelope.sag[0, points] + job_price * envelope.sag[1, points]
            is_step = np.diff(row, append=-1) == 0
            floor = np.where(is_step, np.minimum(priced, np.roll(priced, -1)) - sag, priced)
            favourite = knapsack.best(priced)[row]
            steps = points[floor < priced[favourite] * (1 - 1e-13) - self.tolerance * cost[favourite]]
            envelope.work += len(points) + _ROUND_WORK
            if not len(steps) or done == _MOST_ROUNDS - 1 or len(envelope.row) > _MOST_POINTS:
                break
            envelope.split(steps)
        bound = float(knapsack.least(floor).sum() - prices @ self.room * (1 + 1e-14))
        shares = _fractional_plan(knapsack, priced)
        return bound, None if shares is None else self._unmix(points, knapsack, shares)

    def _unmix(self, points: Ints, knapsack: Knapsack, shares: Floats) -> tuple[int, float] | None:
        """Keep the real plan that a fractional one gives, if it is better. Returns where the two differ most."""
        plant, envelope, row = self.plant, self.envelope, knapsack.group
        at = envelope.interval[points]
        shortest, longest = (
            knapsack.least(np.where(shares > 0, at, np.inf)),
            -knapsack.least(np.where(shares > 0, -at, 0)),
        )
        mixed, plan = np.flatnonzero(shortest < longest), longest.copy()
        jobs = np.add.reduceat(shares * envelope.rates[1, points], knapsack.starts)
        plan[mixed] = _interval_with(plant, mixed, jobs[mixed], shortest[mixed], longest[mixed])
        costs = plant.cost(plant.rows, plan)
        if costs.sum() < self.best_cost and self.limits.met_by(plant, plan):
            self.best, self.best_cost = plan, float(costs.sum())
        excess = (costs - np.bincount(row, shares * knapsack.cost))[mixed]
        if not len(mixed) or excess.max() <= 1e-3 * _CLOSE_ENOUGH * self.best_cost:
            return None
        worst = int(mixed[excess.argmax()])
        envelope.split(points[(row == worst) & (at <= plan[worst]) & (at < longest[worst])][-1:])
        between = envelope.interval[envelope.row == worst]
        between = between[(between > shortest[worst]) & (between < longest[worst])]
        return (worst, float(between[np.abs(1 / between - 1 / plan[worst]).argmin()])) if len(between) else None


def _fractional_plan(knapsack: Knapsack, priced: Floats) -> Floats | None:
    """The share of each choice in the best plan that may mix them. Only choices that tie at the prices can have one."""
    row, favourites = knapsack.group, knapsack.best(priced)
    shares = np.zeros(len(row))
    shares[favourites] = 1.0
    if knapsack.fits(favourites) and np.array_equal(priced, knapsack.cost):
        return shares
    regret, total = priced - priced[favourites][row], float(priced[favourites].sum())
    room = knapsack.limits - knapsack.usage[:, favourites].sum(axis=1)
    for tie in (1e-12, 1e-9, 1e-6, 1e-3):
        others = np.flatnonzero((regret <= tie * total) & (shares == 0))
        if not len(others):
            continue
        change = np.vstack([knapsack.cost, knapsack.usage])
        change = change[:, others] - change[:, favourites[row[others]]]
        unit = np.maximum(np.abs(change).max(axis=1), 1e-300)
        group = np.unique(row[others], return_inverse=True)[1]
        one_each = sparse.csc_array((np.ones(len(others)), (group, np.arange(len(others)))))
        matrix = sparse.vstack([sparse.csc_array(change[1:] / unit[1:, None]), one_each])
        most = np.append(
            np.clip(room, -2 * len(others) * unit[1:], len(others) * unit[1:]) / unit[1:], np.ones(group.max() + 1)
        )
        program = highs.program(change[0] / unit[0], matrix, row_upper=most, primal_feasibility_tolerance=1e-10)
        if (taken := highs.run(program).values) is not None:
            shares[others] = np.maximum(taken, 0)
            shares[favourites] = np.maximum(1 - np.bincount(row[others], shares[others], len(favourites)), 0)
            return np.where(shares > 1e-14, shares, 0.0)
    return shares if knapsack.fits(favourites) else None


def _interval_with(plant: Plant, rows: Ints, jobs: Floats, short: Floats, long: Floats) -> Floats:
    """The shortest intervals with at most these rates of jobs. It searches inverses: `long` may be endless."""
    each, cuts = np.repeat(rows, 31), np.arange(1, 32) / 32
    for _ in range(9 if len(rows) else 0):
        tried = 1 / (np.outer(1 / short, 1 - cuts) + np.outer(1 / long, cuts))
        too_short = (plant.rates(each, tried.ravel())[1].reshape(tried.shape) > jobs[:, None]).sum(axis=1)
        ends, line = np.column_stack([short, tried, long]), np.arange(len(rows))
        short, long = ends[line, too_short], ends[line, too_short + 1]
    return long
