"""An exact search for the multiple-choice knapsack with two limits and real-valued weights.

1. `in_whole_numbers` rescales the weights, so that sums are exact and equal sums are seen to be equal.
2. `shadow_prices` prices the limits. At those prices each group has a favourite, and each other choice a regret.
   A plan costs at least the Lagrangian bound plus its regrets, so a choice whose regret closes the gap is dropped.
3. `_Pass` is dynamic programming outwards from the favourites, over the groups nearest to a tie first. A partial plan
   is dropped if another dominates it, or if its bound, the best over a fan of nearby prices, cannot beat the best plan.
4. A pass keeps only so many partial plans, and remembers the lowest bound that it gave up. Wider passes follow until
   none is given up, which proves the optimum, or until the counted work is spent. The bound is true either way.
5. If the first pass leaves a gap and many groups are just alike, `pack_by_kind` counts them instead.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from ...base.results import Floats, Ints
from .identical_groups import pack_by_kind
from .relaxation import Knapsack, shadow_prices

CLOSE = 1e-10
"""A plan that is better by less than this share is not looked for: it is lost in rounding."""

_FIRST_WIDTH = 64
_WIDER = 8
_MOST_AT_ONCE = 400_000
_STEP_WORK = 500
"""What a step costs beside its partial plans."""
_RADII = (0.001, 0.004, 0.016, 0.06, 0.25, 1.0)


@dataclass(frozen=True)
class Packed:
    choices: Ints
    cost: float
    bound: float

    @property
    def gap(self) -> float:
        return 0.0 if self.bound >= self.cost * (1 - 2 * CLOSE) else 1 - max(self.bound, 0) / self.cost


Watch = Callable[[float, Packed | None], None]
"""Told the share of the work that is spent, and the best plan after each pass."""


def in_whole_numbers(usage: Floats, limit: float) -> tuple[Floats, float]:
    """Weights and their limit on a decimal scale of 13 digits, divided by their common factor.

    The limit gains 5 parts in 1e10: more than rounding 5,000 weights can add, and less than `exceeds` forgives.
    """
    if limit < 1e-300:
        return (usage > 0).astype(float), 0.0
    power = 10.0 ** math.floor(math.log10(limit))
    whole = np.rint(np.minimum(usage, 2 * limit) / power * 1e13).astype(np.int64)
    room = int(limit / power * 1e13 * (1 + 5e-10))
    factor = int(np.gcd.reduce(whole[whole <= room], initial=0)) or 1
    return np.where(whole <= room, whole // factor, room // factor + 1).astype(float), float(room // factor)


def pack(knapsack: Knapsack, start: Ints, work: int, watch: Watch, width: int = _FIRST_WIDTH) -> Packed:
    """The best plan, from the plan `start` that fits. Usages and limits are whole numbers, and costs not negative.

    The first pass keeps `width` partial plans, whatever the `work`. A good start needs few.
    """
    free = knapsack.best(knapsack.cost)
    if knapsack.fits(free):
        return Packed(free, *[float(knapsack.cost[free].sum())] * 2)
    prices = shadow_prices(knapsack)
    priced = knapsack.cost + prices @ knapsack.usage
    regret = priced - knapsack.least(priced)[knapsack.group]
    floor = float(knapsack.least(priced).sum() - prices @ knapsack.limits)
    # Summing large priced usages rounds, and a bound must not gain by that.
    floor -= 1e-14 * float(prices @ knapsack.limits)
    best, spent = Packed(start, float(knapsack.cost[start].sum()), floor), 0

    def meanwhile(*_: object) -> None:
        watch(min(spent / work, 0.99), None)

    while best.gap > 0 and spent < work and width <= _MOST_AT_ONCE:
        is_open = regret <= max(best.cost - floor, 0)
        core, choices = knapsack.only(is_open), np.flatnonzero(is_open)
        if width == _FIRST_WIDTH * _WIDER and (counted := pack_by_kind(core, regret[is_open], prices, meanwhile)):
            best = _improved(knapsack, best, choices[counted[0]], floor + counted[1])
        if best.gap > 0:
            search = _Pass(core, regret[is_open], prices, floor, best.cost)
            # The first pass always runs to its end, since it is what finds a good plan.
            for step_work in search.run(width, (work - spent) if spent else math.inf):
                spent += step_work
                meanwhile()
            best = _improved(knapsack, best, choices[search.plan()] if search.found else best.choices, search.given_up)
        watch(min(spent / work, 0.99), best)
        width *= _WIDER
    return best


def _improved(knapsack: Knapsack, best: Packed, choices: Ints, bound: float) -> Packed:
    """`bound` need hold only for plans that beat both."""
    cost, choices = min((best.cost, best.choices), (float(knapsack.cost[choices].sum()), choices), key=itemgetter(0))
    return Packed(choices, cost, max(best.bound, min(bound, cost)))


class _Pass:
    """A partial plan is a column of totals, cost and then usages, with the favourite in each group still to come."""

    def __init__(self, knapsack: Knapsack, regret: Floats, prices: Floats, floor: float, to_beat: float) -> None:
        self.knapsack, self.regret, self.floor, self.to_beat = knapsack, regret, floor, to_beat
        self.favourites = _balanced_favourites(knapsack, regret, prices)
        values = np.vstack([knapsack.cost, knapsack.usage])
        self.totals = values[:, self.favourites].sum(axis=1, keepdims=True)
        self.changes = values - values[:, self.favourites[knapsack.group]]
        self.fan = _fan(knapsack, prices)
        self.found: tuple[int, int, int] | None = None
        """The best plan: its number of earlier steps, its partial plan there, and its last choice."""
        self.steps: list[tuple[Ints, Ints]] = []
        """For each partial plan after each step, the one that it came from and the choice that it took."""
        self.given_up = math.inf

    def run(self, width: int, work: float) -> Iterator[int]:
        """Yields the work of each step."""
        knapsack = self.knapsack
        order, nearest = self._order()
        # At each price of the fan, and for each usage alone: the most that the groups after each step can take off.
        gains = np.array([knapsack.least(prices @ self.changes)[order] for prices in self.fan])
        gains = _sums_after(gains) - (self.fan[:, 1:] @ knapsack.limits * (1 + 1e-14))[:, None]
        room = knapsack.limits[:, None] - _sums_after(knapsack.least(self.changes[1:])[:, order])
        ends = np.append(knapsack.starts[1:], len(knapsack.cost))
        totals, bounds = self.totals, np.array([self.floor])
        self._note_best(totals, self.favourites[:1])
        for step, group in enumerate(order.tolist()):
            if nearest[step] >= self._target - self.floor:
                continue
            if work < 0:
                self.given_up = min(self.given_up, float(bounds.min()))
                return
            choices = np.arange(knapsack.starts[group], ends[group])
            choices = choices[self.regret[choices] < self._target - self.floor]
            grown = (totals[:, :, None] + self.changes[:, None, choices]).reshape(len(totals), -1)
            self._note_best(grown, choices)
            kept, bounds = self._survivors(grown, gains[:, step], room[:, step])
            following = ends[order[step + 1]] - knapsack.starts[order[step + 1]] if step + 1 < len(order) else 1
            kept, bounds = self._narrowed(kept, bounds, max(min(width, _MOST_AT_ONCE // following), 1))
            work -= grown.shape[1] + _STEP_WORK
            yield grown.shape[1] + _STEP_WORK
            if not len(kept):
                return
            totals = grown[:, kept]
            self.steps.append(((kept // len(choices)).astype(np.int32), choices[kept % len(choices)].astype(np.int32)))

    def plan(self) -> Ints:
        assert self.found is not None
        steps, partial, last = self.found
        taken = [last]
        for parents, choices in reversed(self.steps[:steps]):
            taken.append(choices[partial])
            partial = parents[partial]
        plan = self.favourites.copy()
        plan[self.knapsack.group[taken]] = taken
        return plan

    @property
    def _target(self) -> float:
        return self.to_beat * (1 - CLOSE)

    def _order(self) -> tuple[Ints, list[float]]:
        """The groups that have a choice, by the least change of prices that would tip them, and their least regrets."""
        regret = self.regret.copy()
        regret[self.favourites] = math.inf
        moved = self.fan[0, 1:] @ np.abs(self.changes[1:])
        with np.errstate(over="ignore"):
            tipping = self.knapsack.least(regret / np.maximum(moved, 1e-300))
        nearest = self.knapsack.least(regret)
        order = np.argsort(tipping, kind="stable")
        order = order[np.isfinite(nearest[order])]
        return order, nearest[order].tolist()

    def _note_best(self, grown: Floats, choices: Ints) -> None:
        cost = np.where((grown[1:] <= self.knapsack.limits[:, None]).all(axis=0), grown[0], math.inf)
        at = int(cost.argmin())
        if cost[at] < self._target:
            self.to_beat = float(cost[at])
            self.found = (len(self.steps), at // len(choices), int(choices[at % len(choices)]))

    def _survivors(self, grown: Floats, gains: Floats, room: Floats) -> tuple[Ints, Floats]:
        """The partial plans that can still fit and win, and that no other dominates, with their bounds."""
        hopeful = (self.fan[0] @ grown + gains[0] < self._target) & (grown[1:] <= room[:, None]).all(axis=0)
        kept = np.flatnonzero(hopeful)
        bounds = np.full(len(kept), -math.inf)
        for start in range(0, len(kept), 2_000):
            some = slice(start, start + 2_000)
            bounds[some] = (self.fan @ grown[:, kept[some]] + gains[:, None]).max(axis=0)
        kept, bounds = kept[bounds < self._target], bounds[bounds < self._target]
        best = _undominated(grown[:, kept], self.knapsack.limits)
        return kept[best], bounds[best]

    def _narrowed(self, kept: Ints, bounds: Floats, width: int) -> tuple[Ints, Floats]:
        if len(kept) <= width:
            return kept, bounds
        order = np.argsort(bounds, kind="stable")
        self.given_up = min(self.given_up, float(bounds[order[width]]))
        return kept[order[:width]], bounds[order[:width]]


def _balanced_favourites(knapsack: Knapsack, regret: Floats, prices: Floats) -> Ints:
    """Ties are settled so as to use the limits fully, which matters when many parts are alike."""
    favourites = knapsack.best(regret)
    excess = knapsack.usage[:, favourites].sum(axis=1) - knapsack.limits
    tied = regret <= 1e-9 * knapsack.cost[favourites][knapsack.group]
    tied[favourites] = False
    for choice in np.flatnonzero(tied):
        group = knapsack.group[choice]
        changed = excess + knapsack.usage[:, choice] - knapsack.usage[:, favourites[group]]
        if prices @ np.abs(changed) < prices @ np.abs(excess):
            favourites[group], excess = choice, changed
    return favourites


def _fan(knapsack: Knapsack, prices: Floats) -> Floats:
    """Rows of 1 and a price for each limit: the shadow prices first, then others around them."""
    scale = np.where(prices > 0, prices, prices @ knapsack.limits / np.maximum(knapsack.limits, 1))
    directions = np.array([way for way in itertools.product((-1, 0, 1), repeat=len(prices)) if any(way)])
    fan = np.maximum(np.vstack([prices, *(prices + radius * scale * directions for radius in _RADII)]), 0)
    return np.column_stack([np.ones(len(fan)), fan])


def _sums_after(values: Floats) -> Floats:
    sums = np.zeros_like(values)
    sums[:, :-1] = values[:, :0:-1].cumsum(axis=1)[:, ::-1]
    return sums


def _undominated(totals: Floats, limits: Floats) -> Ints:
    """Among plans that use the same of the coarser limit, those that cost less than all that use less of the other."""
    by_cost = np.argsort(totals[0], kind="stable")
    usage = totals[1:][np.argsort(-limits, kind="stable")][:, by_cost]
    rank = np.lexsort(usage)
    # Ranks fall by a whole run from one coarse usage to the next, so one running minimum serves them all.
    runs = np.cumsum((np.diff(usage[1:, rank], prepend=-1) != 0).any(axis=0))
    shifted = rank - runs * len(rank)
    best: Ints = by_cost[rank[shifted == np.minimum.accumulate(shifted)]]
    return best
