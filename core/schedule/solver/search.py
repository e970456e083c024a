"""One search, for the best plan of a `Problem` and a bound on it. `solve` describes the steps."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...base.records import Effort
from ...base.results import Ints
from .beam_search import Branching, Patterns, regular_stops
from .branch_and_bound import Enumeration
from .fixed_stops import Candidate, Settled, settle
from .formulation import Problem
from .lagrangian import Prices, Relaxation
from .local_search import polish
from .neighbourhoods import nearby_stops
from .subgradient import ascend, dearer, first_prices
from .work_limits import Allowance

STEPS = 6
CLOSE = 1e-5
"""A relative gap that is not worth closing."""
FEW_PLANS = 20_000
"""So few plans are sooner tried than priced."""
COARSE_KNOTS, COARSE_SECANTS, FINE_SECANTS = 8, 6, 24
"""Plans and prices are sought on the coarse relaxation. The fine one only has to prove their worth."""
WIDE_GAP, DEARER = 0.01, 2.0
"""A gap this wide suggests that the limits are priced too low for whole stops, so dearer prices are scouted too."""
NARROW_GAP = 0.002
"""Branching on jobs is likely to close a gap this narrow, and so goes first."""
PROMISING = 1.002
"""A pattern's promise is rough, so one that is this close to the best plan is still polished."""
FEWEST_BRANCHES, FEWEST_JOBS = 50, 300
"""Narrower beams prove next to nothing."""
RESCUE_JOBS = 20
"""While there is no plan at all, even so narrow a beam is worth a try."""
LEAF_SHARE = 0.1
"""This share of the leaves, those with the weakest bounds, get an ascent of their own."""


class Search:
    """After any step, in any order, `best` is the best plan so far and no plan within the limits is below `bound`."""

    def __init__(self, problem: Problem, effort: Effort, watch: Callable[["Search"], None]) -> None:
        self.problem, self.watch = problem, watch
        self.allowance = Allowance.of(problem, effort)
        self.coarse = Relaxation(problem, COARSE_KNOTS, COARSE_SECANTS)
        self.fine = Relaxation(problem, self.allowance.fineness, FINE_SECANTS)
        self.best = Candidate.of(problem, idlest(problem))
        self._offer(Candidate.of(problem, youngest(problem)))
        self.ceiling = _ceiling(problem)
        self.bound = 0.0 if self.best.excess < np.inf else np.inf
        self.done = 0.0
        self.prices = Prices.free(problem)
        self._polished: set[bytes] = set()

    @property
    def cutoff(self) -> float:
        """Only plans below this are of interest."""
        return self.ceiling if self.best.excess else self.best.value * (1 - CLOSE)

    @property
    def gap(self) -> float:
        return max(1 - self.bound / self.best.value, 0.0) if self.best.value else 0.0

    @property
    def impossible(self) -> bool:
        """Whether it is proven that no plan keeps the limits."""
        return self.bound >= self.ceiling

    def run(self, start: Ints | None = None, any_plan: bool = False) -> None:
        """Take every step, until the bound meets the plan or, with `any_plan`, until a plan keeps the limits."""
        if start is not None:
            self._offer(Candidate.of(self.problem, start))
            self._polish(start, self.prices)
        for step in self._steps():
            if self.bound < self.cutoff and (self.best.excess or not any_plan):
                step()
                self.done = min(self.done + 1 / STEPS, 1.0)

    def _steps(self) -> Iterator[Callable[[], None]]:
        if np.log(np.maximum(self.problem.allowed.sum(axis=1), 1)).sum() < np.log(FEW_PLANS):
            yield self.branch_on_jobs
        yield from (self.try_regular_stops, self.price, self.scout)
        branchings = [self.branch_on_stops, self.branch_on_jobs]
        yield from reversed(branchings) if not self.best.excess and self.gap < NARROW_GAP else branchings
        yield self.move_stops

    def try_regular_stops(self) -> None:
        stops = regular_stops(self.problem, max(self.allowance.settled // 2, 3))
        settled = self._settle(self.prices, Patterns.unproven(stops, self.coarse.chord))
        if self.best.excess:
            self._polish_best(settled, 1)

    def price(self) -> None:
        bound, first = first_prices(self.coarse, self.prices, self.best.value, self._tick)
        self.bound = max(self.bound, bound)
        self.prices = ascend(self.coarse, first, self.cutoff, self.allowance.steps, self._tick)[1]
        self.bound = max(self.bound, self.fine.bound(self.prices)[0])

    def scout(self) -> None:
        self._scout_under(self.prices)
        if self.prices.limits_bite and (self.best.excess or self.gap > WIDE_GAP):
            self._scout_under(dearer(self.problem, self.prices, DEARER))

    def _scout_under(self, prices: Prices) -> None:
        found = Branching(self.coarse, prices).scout(self.ceiling, self.allowance.scouts, self._tick)
        if len(found.bounds):
            self._polish_best(self._settle(prices, found.first(self.allowance.settled)), self.allowance.polished)

    def branch_on_stops(self) -> None:
        if self.allowance.branches < FEWEST_BRANCHES:
            return
        prices, bounds = self.prices, np.array([self.bound])
        if prices.limits_bite and self.allowance.count_steps:
            prices = ascend(self.coarse, self._by_stop_count(), self.cutoff, self.allowance.count_steps, self._tick)[1]
            bounds = np.fmax(self.fine.bound(prices), self.bound)
            for case in np.argsort(bounds, kind="stable"):
                if bounds[case] < self.cutoff:
                    self._scout_under(prices.cases([case]))
        proven = np.inf
        for case in np.argsort(bounds, kind="stable"):
            cutoff = min(self.cutoff, proven)
            if bounds[case] < cutoff:
                bounds[case] = max(bounds[case], self._prove(prices.cases([case]), cutoff))
            proven = min(proven, bounds[case])
        self.bound = max(self.bound, proven)

    def branch_on_jobs(self) -> None:
        if self.allowance.jobs < FEWEST_JOBS and not self.best.excess:
            return
        width = max(self.allowance.jobs, RESCUE_JOBS)
        actions, bound = Enumeration(self.fine, self.prices).search(self.cutoff, width, self._tick)
        self.bound = max(self.bound, bound)
        if actions is not None:
            self._offer(Candidate.of(self.problem, actions))
            if self.bound < self.cutoff:
                self._polish(actions, self.prices)

    def move_stops(self) -> None:
        """Prices can mislead about whole stops, so while the gap is wide, try the patterns next to the best plan's."""
        dice = np.random.default_rng(0)
        for _ in range(self.allowance.rounds if self.allowance.moves else 0):
            before = self.best
            if not before.excess and self.gap < self.allowance.fair_gap:
                return
            stops = nearby_stops(self.problem, before.actions, self.allowance.moves, dice)
            settled = self._settle(self.prices, Patterns.unproven(stops, self.coarse.chord))
            self._polish_best(settled, self.allowance.polished)
            if self.best is before:
                return

    def _by_stop_count(self) -> Prices:
        """Fewer stops than the best plan, as many, and more. One price on a limit would buy a fraction of a stop."""
        problem, stops = self.problem, int(self.best.actions.any(axis=1).sum())
        counts = np.array([[0, stops, stops + 1], [stops - 1, stops, problem.periods]])
        counts = counts[:, (counts[1] >= problem.must_stop.sum()) & (counts[0] <= problem.may_stop.sum())]
        return replace(self.prices.cases([0] * counts.shape[1]), stop_counts=counts)

    def _prove(self, prices: Prices, cutoff: float) -> float:
        """A bound on the plans with this case's number of stops. The weakest patterns get prices of their own."""
        found = Branching(self.fine, prices).prove(cutoff, self.allowance.branches, self._tick)
        bounds = np.minimum(np.append(found.bounds, found.rest), found.rest)
        leaves = min(int(np.count_nonzero(bounds < found.rest)), self.allowance.leaves)
        if leaves:
            settled = self._settle(prices, found.first(leaves))
            self._polish_best(settled, self.allowance.polished)
            own = replace(
                settled.prices, tolls=settled.prices.tolls + self.fine.tolls_around(settled.prices, settled.actions)
            )
            bounds[:leaves] = np.fmax(bounds[:leaves], self.fine.bound(own))
            target = min(self.cutoff, bounds[leaves])
            weakest = np.argsort(bounds[:leaves], kind="stable")[: max(int(LEAF_SHARE * self.allowance.leaves), 1)]
            weakest = weakest[bounds[weakest] < target]
            if len(weakest) and self.allowance.leaf_steps:
                raised = ascend(self.coarse, own.cases(weakest), target, self.allowance.leaf_steps, self._tick)[1]
                bounds[weakest] = np.fmax(bounds[weakest], self.fine.bound(raised))
        return float(bounds.min())

    def _settle(self, prices: Prices, patterns: Patterns) -> Settled:
        prices = replace(prices, tolls=self.coarse.open_tolls(prices))
        settled = settle(self.coarse.grid, prices.for_stops(patterns.stops), patterns.slopes, self._tick)
        self._offer(settled.best)
        return settled

    def _polish_best(self, settled: Settled, most: int) -> None:
        for case in np.argsort(settled.promise, kind="stable")[:most]:
            key = settled.actions[..., case].tobytes()
            if key not in self._polished and settled.promise[case] < self.cutoff * PROMISING:
                self._polished.add(key)
                self._polish(settled.actions[..., case], settled.prices.cases([case]))

    def _polish(self, actions: Ints, prices: Prices) -> None:
        self._offer(polish(self.coarse.grid, actions, prices, self.allowance, self._tick))

    def _offer(self, found: Candidate) -> None:
        if found.beats(self.best):
            self.best = found

    def _tick(self) -> None:
        self.watch(self)


def idlest(problem: Problem) -> Ints:
    """The plan with no work but what is pinned."""
    return np.asarray(problem.allowed.argmax(axis=1))


def youngest(problem: Problem) -> Ints:
    """The plan that keeps every component as young as it can be. If this breaks an age limit, so does every plan."""
    return np.asarray(np.where(problem.allowed, problem.factors, np.inf).argmin(axis=1))


def _ceiling(problem: Problem) -> float:
    """More than any plan's value, so that a bound this high proves that there is no plan."""
    oldest = problem.age[:, None] + np.arange(problem.periods, dtype=float)[:, None, None]
    failures = np.maximum(problem.failures(oldest), problem.failures(np.zeros_like(oldest)))
    failures = np.maximum(failures, problem.renewals.max(axis=1, keepdims=True))
    stopped = np.full((problem.periods, 1), problem.times.max(axis=0).sum() + problem.lengths.max())
    spending = problem.periods * problem.costs.max(axis=0).sum() + problem.failure_cost @ failures.sum(axis=0)
    wear = float(problem.wear_prices.sum())
    measures = problem.measures(problem.broken_down(failures), stopped, problem.periods, spending, wear)
    return 2 * float(measures[problem.aim, 0]) + 1e-9
