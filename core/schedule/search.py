"""One search, for the best plan of a `Problem` and a bound on it. `solver` describes the steps."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..result import Flags, Floats, Ints
from ..scenario import Effort
from .enumeration import Enumeration
from .improving import Candidate, Settled, polish, settle
from .patterns import Branching
from .problem import LOSS, Problem
from .relaxation import Prices, Relaxation

CLOSE = 1e-5
"""A relative gap that is not worth closing."""
FEW_PLANS = 20_000


@dataclass(frozen=True)
class Allowance:
    steps: int
    scouts: int
    settled: int
    polished: int
    rounds: int
    proposals: int
    knapsack: int
    branches: int
    leaves: int
    leaf_steps: int
    jobs: int
    fineness: int

    @classmethod
    def of(cls, problem: Problem, effort: Effort) -> "Allowance":
        cells = problem.size * problem.periods
        scale = {"quick": 0.2, "standard": 1.0, "thorough": 6.0}[effort]

        def fitting(work: float, least: int, most: int) -> int:
            return int(np.clip(scale * work / cells, least, max(most * scale, least)))

        return cls(
            steps=fitting(3e6, 50, 200),
            scouts=fitting(5e5, 6, 96),
            settled=fitting(6e4, 2, 32),
            polished=fitting(6e3, 1, 3),
            rounds=fitting(6e4, 3, 8),
            proposals=16,
            knapsack=fitting(1e5, 4, 64),
            branches=fitting(4e5, 0, 1000),
            leaves=fitting(4e4, 0, 200),
            leaf_steps=30,
            jobs=fitting(4e5, 0, 30_000),
            fineness={"quick": 16, "standard": 32, "thorough": 64}[effort],
        )


class Search:
    def __init__(self, problem: Problem, effort: Effort, watch: Callable[["Search"], None]) -> None:
        self.problem, self.watch = problem, watch
        self.allowance = Allowance.of(problem, effort)
        self.coarse = Relaxation(problem, 8, 6)
        self.fine = Relaxation(problem, self.allowance.fineness, 24)
        self.best = Candidate.of(problem, youngest(problem))
        self.ceiling = _ceiling(problem)
        self.bound, self.done = 0.0 if self.best.excess < np.inf else np.inf, 0.0
        self.prices = Prices.free(problem)
        self.polished: set[bytes] = set()

    @property
    def cutoff(self) -> float:
        """Only plans below this are of interest."""
        return self.ceiling if self.best.excess else self.best.value * (1 - CLOSE)

    def tick(self) -> None:
        self.watch(self)

    def offer(self, found: Candidate) -> None:
        if found.beats(self.best):
            self.best = found

    @property
    def gap(self) -> float:
        return max(1 - self.bound / self.best.value, 0.0) if self.best.value else 0.0

    @property
    def impossible(self) -> bool:
        """Whether it is proven that no plan keeps the limits."""
        return self.bound >= self.ceiling

    def run(self, start: Ints | None = None, any_plan: bool = False) -> None:
        if start is not None:
            self.offer(Candidate.of(self.problem, start))
            self._polish(start, self.prices)
        steps = [self._try_regular_stops, self._price, self._scout, self._branch_on_stops, self._branch_on_jobs]
        if np.log(np.maximum(self.problem.allowed.sum(axis=1), 1)).sum() < np.log(FEW_PLANS):
            steps.insert(0, self._branch_on_jobs)
        for step in steps:
            if self.bound < self.cutoff and (self.best.excess or not any_plan):
                step()
                self.done += 0.2
                LOG(self, step.__name__)

    def _try_regular_stops(self) -> None:
        periods = self.problem.periods
        gaps = np.unique(np.geomspace(1, periods, max(self.allowance.settled // 2, 3)).round())
        stops = np.diff(np.arange(periods + 1)[:, None] // gaps, axis=0) > 0
        free = np.flatnonzero(self.problem.may_stop)
        moved = np.zeros_like(stops)
        if len(free):
            period, case = np.nonzero(stops[:-1])
            moved[free[np.abs(free - period[:, None]).argmin(axis=1)], case] = True
        moved |= self.problem.must_stop[:, None]
        settled = self._settle(self.prices, moved, np.full(stops.shape, self.coarse.chord))
        if self.best.excess:
            self._polish_best(settled, 1)
        self.prices = replace(
            self.prices,
            measures=np.minimum(settled.prices.measures[:, [settled.promise.argmin()]], self.prices.measures),
        )

    def _price(self) -> None:
        self.prices = self.coarse.ascend(self.prices, self.cutoff, self.allowance.steps, self.tick)[1]
        self.bound = max(self.bound, self.fine.bound(self.prices)[0])

    def _scout(self) -> None:
        self._scout_under(self.prices)

    def _scout_under(self, prices: Prices) -> None:
        found = Branching(self.coarse, prices).search(self.ceiling, self.allowance.scouts, 6, True, self.tick)
        if len(found.bounds):
            first = np.arange(min(len(found.bounds), self.allowance.settled))
            self._polish_best(
                self._settle(prices, found.stops[:, first], found.slopes[:, first]), self.allowance.polished
            )

    def _branch_on_stops(self) -> None:
        if self.allowance.branches < 50:
            return
        prices, bounds = self.prices, np.array([self.bound])
        if self.prices.measures.sum() > 1:
            stops = int(self.best.actions.any(axis=1).sum())
            counts = np.array([[0, stops, stops + 1], [stops - 1, stops, self.problem.periods]])
            counts = counts[:, (counts[1] >= self.problem.must_stop.sum()) & (counts[0] <= self.problem.may_stop.sum())]
            prices = replace(prices.cases([0] * counts.shape[1]), stop_counts=counts)
            prices = self.coarse.ascend(prices, self.cutoff, self.allowance.steps, self.tick)[1]
            bounds = np.maximum(self.fine.bound(prices), self.bound)
            LOG(self, f"counts {counts[0]} {100 * (1 - bounds / self.best.value)}")
            for case in np.argsort(bounds):
                if bounds[case] < self.cutoff:
                    self._scout_under(prices.cases([case]))
            LOG(self, "scouted")
        proven = np.inf
        for case in np.argsort(bounds):
            if bounds[case] < min(self.cutoff, proven):
                bounds[case] = max(bounds[case], self._prove(prices.cases([case]), min(self.cutoff, proven)))
            proven = min(proven, bounds[case])
        self.bound = max(self.bound, proven)

    def _prove(self, prices: Prices, cutoff: float) -> float:
        found = Branching(self.fine, prices).search(cutoff, self.allowance.branches, 1, False, self.tick)
        bounds = np.minimum(np.append(found.bounds, found.rest), found.rest)
        leaves = np.arange(min(np.count_nonzero(bounds < found.rest), self.allowance.leaves))
        LOG(self, f"branch {len(found.bounds)} {100 * (1 - bounds[[0, len(leaves), -1]] / self.best.value)}")
        if len(leaves):
            settled = self._settle(prices, found.stops[:, leaves], found.slopes[:, leaves])
            self._polish_best(settled, self.allowance.polished)
            own = replace(settled.prices, tolls=self.fine.tolls_around(settled.prices, settled.actions))
            bounds[leaves] = np.fmax(bounds[leaves], self.fine.bound(own))
            LOG(self, f"settled {100 * (1 - np.sort(bounds[leaves])[:8] / self.best.value)}")
            target = min(self.cutoff, bounds[len(leaves)])
            worst = np.argsort(bounds[leaves], kind="stable")[: max(self.allowance.leaves // 10, 1)]
            worst = worst[bounds[worst] < target]
            if len(worst):
                bounds[worst] = np.fmax(
                    bounds[worst], self.fine.ascend(own.cases(worst), target, self.allowance.leaf_steps, self.tick)[0]
                )
            LOG(self, f"ascended {100 * (1 - np.sort(bounds[leaves])[:8] / self.best.value)}")
        return float(bounds.min())

    def _branch_on_jobs(self) -> None:
        width = max(self.allowance.jobs, 20) if self.best.excess else self.allowance.jobs
        if width < 300 and not self.best.excess:
            return
        actions, bound = Enumeration(self.fine, self.prices).search(self.cutoff, width, self.tick)
        self.bound = max(self.bound, bound)
        if actions is not None:
            self.offer(Candidate.of(self.problem, actions))
            if self.bound < self.cutoff:
                self._polish(actions, self.prices)

    def _settle(self, prices: Prices, stops: Flags, slopes: Floats) -> Settled:
        prices = prices.cases(np.zeros(stops.shape[1], dtype=np.int64))
        prices = replace(prices, may_stop=stops, must_stop=stops, stop_time=prices.stop_time * stops)
        problem = self.problem
        steps = 10 if np.isfinite([*problem.limits, problem.longest_stop]).any() else 4 if problem.aim == LOSS else 1
        settled = settle(self.coarse.grid, prices, slopes, steps, self.tick)
        self.offer(settled.best)
        return settled

    def _polish_best(self, settled: Settled, most: int) -> None:
        for case in np.argsort(settled.promise, kind="stable")[:most]:
            key = settled.actions[..., case].tobytes()
            if key not in self.polished and settled.promise[case] < self.cutoff * 1.002:
                self.polished.add(key)
                self._polish(settled.actions[..., case], settled.prices.cases([case]))

    def _polish(self, actions: Ints, prices: Prices) -> None:
        allowance = self.allowance
        self.offer(
            polish(
                self.coarse.grid, actions, prices, allowance.rounds, allowance.proposals, allowance.knapsack, self.tick
            )
        )


def youngest(problem: Problem) -> Ints:
    """The plan that keeps every component as young as it can be. If this breaks an age limit, so does every plan."""
    return np.asarray(np.where(problem.allowed, problem.factors, np.inf).argmin(axis=1))


def _ceiling(problem: Problem) -> float:
    """More than any plan's value, so that a bound this high proves that there is no plan."""
    oldest = problem.age[:, None] + np.arange(problem.periods)[:, None, None]
    failures = np.maximum(problem.failures(oldest), problem.failures(0 * oldest))
    work = np.full((problem.periods, 1), problem.times.max(axis=0).sum())
    spending = problem.periods * problem.costs.max(axis=0).sum() + problem.failure_cost @ failures.sum(axis=0)
    return 2 * float(problem.measures(failures.sum(axis=1), work, problem.periods, spending)[problem.aim, 0]) + 1e-9


def LOG(*_):
    pass
