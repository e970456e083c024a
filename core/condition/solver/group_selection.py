"""Choose one option for each group: the cheapest combination that meets the floor.

Branch and bound, a group at a time. A partial choice is dropped if even the best of the remaining groups would leave
it too unreliable, or no cheaper than the best choice known. While all the others fit in the beam, the answer is
proven. Where they do not, the beam keeps the cheapest at each level of reliability, and single changes polish the end.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ...base.results import Floats, Ints
from ..evaluation.group_outcome import Options, Tick
from ..evaluation.reliability import falls_short

LEVELS = 64


def ranking(options: Options, floor: float, shutdown_cost: float) -> Ints:
    """The best first: those that meet the floor by cost, then the others by reliability. Ties go to the later one."""
    cost, reliability = options.cost(shutdown_cost), options.reliability
    shortfall = np.where(falls_short(reliability, floor), floor - reliability, 0)
    mantissa, exponent = np.frexp(cost)
    rounded = np.ldexp(mantissa.round(12), exponent)
    return np.lexsort((-np.arange(len(cost)), -reliability.round(12), rounded, shortfall.round(14)))


@dataclass(frozen=True)
class Combiner:
    groups: Sequence[Options]
    floor: float
    shutdown_cost: float
    tick: Tick

    def best(self, starts: Sequence[Sequence[int]], work: float) -> tuple[list[int], bool]:
        """The choice, and whether it is proven. If none meets the floor, the most reliable one found."""
        safest = [int(group.reliability.argmax()) for group in self.groups]
        choice = self._best_of([self._polished(list(start)) for start in (*starts, safest)])
        useful = [_undominated(group) for group in self.groups]
        widest = work / sum(len(own) * self.groups[0].calm.shape[1] for own in useful)
        for width in (LEVELS, int(min(max(widest, 2 * LEVELS), 20_000))):
            found, proven = self._branch_and_bound(useful, self._cost_to_beat(choice), width)
            if found is not None:
                choice = self._best_of([choice, self._polished(found)])
            if proven:
                break
        return self._most_reliable(choice, useful, width) if proven else choice, proven

    def _most_reliable(self, choice: list[int], useful: list[Ints], width: int) -> list[int]:
        """Where no choice meets the floor, ask for just more than this one gives, until that fails too."""
        while falls_short(reached := float(self._together([choice]).reliability[0]), self.floor):
            found, proven = replace(self, floor=reached + 1e-9)._branch_and_bound(useful, np.inf, width)
            if found is None or not proven:
                break
            choice = self._polished(found)
        return choice

    def _together(self, choices: Sequence[Sequence[int]]) -> Options:
        columns = zip(self.groups, zip(*choices, strict=True), strict=True)
        return reduce(Options.beside, (group.take(list(own)) for group, own in columns))

    def _best_of(self, choices: list[list[int]]) -> list[int]:
        return choices[ranking(self._together(choices), self.floor, self.shutdown_cost)[0]]

    def _cost_to_beat(self, choice: list[int]) -> float:
        whole = self._together([choice])
        return np.inf if falls_short(whole.reliability[0], self.floor) else float(whole.cost(self.shutdown_cost)[0])

    def _polished(self, choice: list[int]) -> list[int]:
        """Give each group in turn its best option beside the others, until none changes."""
        for _ in range(20):
            before = list(choice)
            for at, group in enumerate(self.groups):
                self.tick()
                others = (other.take([choice[index]]) for index, other in enumerate(self.groups) if index != at)
                rest = reduce(Options.beside, others, _nothing(group))
                choice[at] = int(ranking(group.beside(rest), self.floor, self.shutdown_cost)[0])
            if choice == before:
                break
        return choice

    def _branch_and_bound(self, useful: list[Ints], to_beat: float, width: int) -> tuple[list[int] | None, bool]:
        groups = [group.take(own) for group, own in zip(self.groups, useful, strict=True)]
        hopes = [_nothing(groups[0])]
        for group in groups[:0:-1]:
            hopes.insert(0, hopes[0].beside(_ideal(group)))
        beam, choices, proven = _nothing(groups[0]), np.zeros((1, 0), dtype=np.int64), True
        for group, own, hope in zip(groups, useful, hopes, strict=True):
            hoped, bounds = beam.beside(hope), []
            for option in range(len(group)):
                self.tick()
                whole = hoped.beside(group.take([option]))
                bounds.append((whole.cost(self.shutdown_cost), whole.reliability))
            cost, reliability = np.transpose(bounds, (1, 0, 2)).reshape(2, -1)
            alive = np.flatnonzero((cost < to_beat) & ~falls_short(reliability, self.floor))
            if not len(alive):
                return None, proven
            if hope is hopes[-1]:
                alive = alive[[cost[alive].argmin()]]
            elif len(alive) > width:
                alive, proven = alive[_spread(cost[alive], reliability[alive] * (self.floor > 0))[:width]], False
            options, parents = np.divmod(alive, len(beam))
            beam, choices = beam.take(parents).beside(group.take(options)), np.c_[choices[parents], own[options]]
        return choices[0].tolist(), proven


def _nothing(like: Options) -> Options:
    return Options(np.zeros(1), np.ones_like(like.calm[:1]), np.ones_like(like.calm[:1]))


def _ideal(group: Options) -> Options:
    """As good as the best option in every respect."""
    return Options(group.own_cost.min(keepdims=True), group.calm.max(axis=0)[None], group.lowest.max(axis=0)[None])


def _undominated(group: Options) -> Ints:
    merits, kept = np.hstack([group.calm, group.lowest]), list[int]()
    for option in np.argsort(group.own_cost, kind="stable").tolist():
        if not (merits[kept] >= merits[option]).all(axis=1).any():
            kept.append(option)
    return np.array(kept)


def _spread(cost: Floats, reliability: Floats) -> Ints:
    """The cheapest of each level of reliability, then the second cheapest of each, and so on."""
    level = ((reliability - reliability.min()) / max(np.ptp(reliability), 1e-300) * (LEVELS - 1)).astype(int)
    order = np.lexsort((cost, level))
    place = np.arange(len(order)) - np.searchsorted(level[order], level[order])
    return order[np.argsort(place, kind="stable")]
