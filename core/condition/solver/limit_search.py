"""Find the cheapest limits that meet the floor.

A policy changes only where a limit crosses a hazard that can occur, so a finite ladder of limits holds them all.

1. Rule out each limit under which a sampled history reaches a state below the floor. That state is a proof.
2. If the rest can be priced exactly within the effort, price them all: the best is then optimal.
3. Otherwise price a coarse grid of the ladder, and narrow in around the best. Nothing is then proven.

For a limit per group, the groups' priced limits are then combined by branch and bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ...base.results import Flags, Floats, Ints, Progress, Result, Step
from ..evaluation.evaluate import plan_of, result_of
from ..evaluation.group_outcome import Options, Tick
from ..evaluation.limit_pricing import Pricer, ladder, middle, runs_for
from ..evaluation.monte_carlo import witnessed_reliability
from ..evaluation.reachability import exact_work, least_work
from ..evaluation.reliability import falls_short
from ..scenario.inputs import Plan
from ..scenario.wear_tables import Wear
from .group_selection import Combiner, ranking

SEED = 0
ALWAYS_EXACT_WORK = 400_000


@dataclass(frozen=True)
class Budget:
    exact_work: float
    """Cells for pricing every limit exactly."""
    unit_intervals: float
    """For sampling one limit."""
    grid: int
    rounds: int
    combining_work: float


BUDGETS = {
    "quick": Budget(40e6, 0.4e6, 10, 4, 10e6),
    "standard": Budget(250e6, 2e6, 16, 7, 100e6),
    "thorough": Budget(2000e6, 8e6, 40, 10, 1000e6),
}


def search_pricers(wears: Sequence[Wear], tick: Tick) -> list[Pricer]:
    scenario = wears[0].scenario
    runs = runs_for(scenario, BUDGETS[scenario.effort].unit_intervals, 60, 10_000)
    # Exact wherever that is about as quick as sampling.
    return [Pricer(wear, runs, SEED, max(runs * wear.size * wear.intervals, ALWAYS_EXACT_WORK), tick) for wear in wears]


def common_ladder(pricers: Sequence[Pricer]) -> Floats:
    return ladder(np.unique(np.concatenate([pricer.hazards for pricer in pricers])))


def under_one_limit(pricers: Sequence[Pricer], limits: Floats) -> Options:
    return reduce(Options.beside, (pricer.options(limits) for pricer in pricers))


def coarse_grid(size: int, count: int) -> Ints:
    """Places on a ladder, both ends included. They crowd at the low end, where one step changes the most."""
    return np.arange(size) if size <= count else np.unique((np.linspace(0, 1, count) ** 2 * (size - 1)).astype(int))


class Search:
    def __init__(self, wears: Sequence[Wear], progress: Progress) -> None:
        self.wears, self.scenario, self.progress = wears, wears[0].scenario, progress
        self.budget, self.done = BUDGETS[self.scenario.effort], 0.0
        self.pricers = search_pricers(wears, self.tick)
        self.common = common_ladder(self.pricers)
        sampled = sum(pricer.runs * pricer.wear.size for pricer in self.pricers) * self.scenario.intervals
        self.gaps = int(self.budget.grid / 2 * min(self.budget.unit_intervals / sampled, 1) ** 2)
        """How many to halve in a round: fewer for a system so large that even the fewest runs pass the budget."""
        self.highest_floor = 0.0
        """The most reliable of the plans that led the search. As the floor, it would lead to that plan again."""

    def tick(self) -> None:
        self.progress(Step(self.done))

    def one_limit(self) -> tuple[Plan, bool]:
        """The best plan, or the most reliable if none meets the floor, and whether that is proven."""
        limit, proven = self._best_common(per_group=False)
        return self._common_plan(limit), proven

    def group_limits(self) -> tuple[Plan, Plan, bool]:
        """The same with a limit for each group, and the best plan with one limit, from which it started."""
        limit, exhaustive = self._best_common(per_group=True)
        limits = [limit] * len(self.pricers)
        for round_ in range(1 if exhaustive else self.budget.rounds):
            self.done = 0.5 + 0.4 * round_ / self.budget.rounds
            if not exhaustive:
                self._price_around(limits)
            limits, proven = self._combined(limits)
            self._report(limits)
        ranges = [pricer.same_policy(own) for pricer, own in zip(self.pricers, limits, strict=True)]
        plan = plan_of(self.scenario, [middle(*own) for own in ranges])
        return plan, self._common_plan(limit), exhaustive and proven

    def _common_plan(self, limit: float) -> Plan:
        lows, highs = zip(*(pricer.same_policy(limit) for pricer in self.pricers), strict=True)
        return plan_of(self.scenario, [middle(max(lows), min(highs))] * len(self.pricers))

    def _ranked(self, limits: Floats) -> Ints:
        return ranking(under_one_limit(self.pricers, limits), self.scenario.floor, self.scenario.shutdown_cost)

    def _best_common(self, per_group: bool) -> tuple[float, bool]:
        if (still_open := self._price_all_exactly(per_group)) is not None:
            limit = float(self.common[still_open][self._ranked(self.common[still_open])[0]])
            self._report([limit] * len(self.pricers))
            return limit, True
        tried = coarse_grid(len(self.common), self.budget.grid)
        for round_ in range(self.budget.rounds + 1):
            self.done = (0.5 if per_group else 0.9) * (round_ + 1) / (self.budget.rounds + 2)
            best = int(tried[self._ranked(self.common[tried])[0]])
            self._report([self.common[best]] * len(self.pricers))
            tried = _refined(tried, best, self.gaps // 2)
        return float(self.common[best]), False

    def _price_all_exactly(self, per_group: bool) -> Flags | None:
        """Steps 1 and 2. Returns which common limits were not ruled out, or None if they are too much work."""
        pricers, budget = self.pricers, self.budget.exact_work
        if sum(least_work(pricer.wear) * len(pricer.limits) for pricer in pricers) > budget:
            return None
        # Where no limit meets the floor, the most reliable one is wanted, and it is no worse than the ladder's ends.
        bar = min(self.scenario.floor, under_one_limit(pricers, self.common[[0, -1]]).reliability.max())
        own_open = [self._not_ruled_out(pricer, bar) for pricer in pricers]
        still_open = np.all(
            [own[pricer.places(self.common)] for pricer, own in zip(pricers, own_open, strict=True)],
            axis=0,
        )
        jobs = []
        for pricer, own in zip(pricers, own_open, strict=True):
            limits = pricer.distinct(np.r_[self.common[still_open], pricer.limits[own & per_group]])
            work = exact_work(pricer.wear, limits)
            budget -= work.sum()
            if budget < 0 or work.max() > pricer.most_exact_work:
                return None
            jobs.append((pricer, limits, work))
        for pricer, limits, work in jobs:
            # In pieces, so that the progress moves.
            for piece in np.array_split(np.arange(len(limits)), min(int(work.sum() / 10e6) + 1, len(limits))):
                pricer.price_exactly(limits[piece], work[piece])
                self.done += 0.5 * work[piece].sum() / (self.budget.exact_work - budget) * (1 if per_group else 1.8)
        return np.asarray(still_open)

    def _not_ruled_out(self, pricer: Pricer, bar: float) -> Flags:
        if bar == 0:
            return np.ones(len(pricer.limits), dtype=bool)
        return ~falls_short(witnessed_reliability(pricer.wear, pricer.limits, self.tick), bar - 1e-9)

    def _price_around(self, limits: Sequence[float]) -> None:
        """Step 3 for each group's own ladder."""
        for pricer, limit in zip(self.pricers, limits, strict=True):
            best = int(pricer.places(np.array([limit]))[0])
            pricer.courses(pricer.limits[_refined(np.unique(pricer.places(pricer.tried())), best, self.gaps)])

    def _combined(self, start: Sequence[float]) -> tuple[list[float], bool]:
        tried = [pricer.tried() for pricer in self.pricers]
        groups = [pricer.options(limits) for pricer, limits in zip(self.pricers, tried, strict=True)]
        places = [
            int(np.searchsorted(pricer.ranks(limits), pricer.ranks(np.array([limit]))[0]))
            for pricer, limits, limit in zip(self.pricers, tried, start, strict=True)
        ]
        combiner = Combiner(groups, self.scenario.floor, self.scenario.shutdown_cost, self.tick)
        choice, proven = combiner.best([places], self.budget.combining_work)
        return [float(limits[place]) for limits, place in zip(tried, choice, strict=True)], proven

    def _report(self, limits: Sequence[float]) -> None:
        courses = [pricer.courses(np.array([limit]))[0] for pricer, limit in zip(self.pricers, limits, strict=True)]
        best: Result[Plan] = result_of(self.wears, plan_of(self.scenario, limits), courses)
        self.highest_floor = max(self.highest_floor, best.figures["lowest_reliability"])
        self.progress(Step(self.done, None if best.broken else best))


def _refined(tried: Ints, best: int, count: int) -> Ints:
    """More places on a ladder: a third of the way to each neighbour of the best, and the middles of `count` gaps.

    Cost is jagged, since a small change of limit can put units in or out of step. So besides closing in, the gaps that
    are widest for their distance from the best are halved.
    """
    at = int(np.searchsorted(tried, best))
    close = [np.linspace(best, end, 4).round() for end in tried[max(at - 1, 0) : at + 2]]
    widths, middles = np.diff(tried), (tried[:-1] + tried[1:]) // 2
    promise = (widths - 1) / (np.abs(middles - best) + best / 4 + 1) ** 2
    return np.unique(np.concatenate([tried, *close, middles[np.argsort(-promise, kind="stable")[:count]]])).astype(int)
