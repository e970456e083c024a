"""One search, for the best plan of a `Problem` and a bound on it. `solve` describes the steps."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...base.records import Effort
from ...base.results import OPTIMAL_GAP, Ints
from .annealing import Annealing
from .beam_search import Branching, Patterns, regular_stops
from .branch_and_bound import Enumeration
from .fixed_stops import Candidate, Settled, settle
from .formulation import Problem
from .lagrangian import Prices, Relaxation
from .local_search import polish
from .packing import Packing
from .subgradient import ascend, dearer, first_prices
from .work_limits import WORK, Allowance

STEPS = 6
CLOSE = 1e-5
"""A relative gap that is not worth closing."""
FEW_PLANS = 20_000
"""So few plans are sooner tried than priced."""
COARSE_KNOTS, COARSE_SECANTS, FINE_SECANTS = 8, 6, 24
"""Plans and prices are sought on the coarse relaxation. The fine one only has to prove their worth."""
LIMITED_KNOTS = 64
"""Prices that are fitted to coarsely rounded ages prove little, so ascents have this many under an age limit."""
WARM_PACE, PACKING_PACE = 0.25, 2.0
"""An ascent from good prices takes shorter steps. Tolls for whole jobs have far to go."""
MOST_PACKED, PACKED_JOBS = 10, 2
"""More jobs than this fill a stop almost as well as fractions do. With fewer, the beam over jobs is this much wider."""
STUBBORN, ASTRAY = 3, 5
"""Multiples of the fair gap. Below the first, annealing is halved, and not repeated after packing. Above the second,
it goes before any branching, and packing is followed by branching on stops."""
WIDE_GAP, DEARER = 0.01, 2.0
"""A gap this wide suggests that the limits are priced too low for whole stops, so dearer prices are scouted too."""
NARROW_GAP = 0.002
"""Branching on jobs is likely to close a gap this narrow, and so goes first."""
PROMISING = 1.002
"""A pattern's promise is rough, so one that is this close to the best plan is still polished."""
FEWEST_BRANCHES, FEWEST_JOBS, FEWEST_COOLINGS = 50, 300, 4
"""Narrower beams prove next to nothing, and a quicker annealing finds as little."""
RESCUE_JOBS = 20
"""While there is no plan at all, even so narrow a beam is worth a try."""
LEAF_SHARE = 0.1
"""This share of the leaves, those with the weakest bounds, get an ascent of their own."""


class Search:
    """After any step, in any order, `best` is the best plan so far and no plan within the limits is below `bound`."""

    def __init__(self, problem: Problem, watch: Callable[["Search"], None]) -> None:
        self.problem, self.watch = problem, watch
        self.coarse = Relaxation(problem, COARSE_KNOTS, COARSE_SECANTS)
        self.pricing = self.coarse
        if (np.isfinite(problem.max_age) & ~problem.renewed).any():
            self.pricing = Relaxation(problem, COARSE_KNOTS, COARSE_SECANTS, LIMITED_KNOTS)
        self.best = Candidate.of(problem, idlest(problem))
        self._offer(Candidate.of(problem, youngest(problem)))
        self.ceiling = _ceiling(problem)
        self.bound = 0.0 if self.best.excess < np.inf else np.inf
        self.done = 0.0
        """In the units of `WORK`."""
        self.prices = Prices.free(problem)
        self._polished: set[bytes] = set()
        self._scouted: list[Ints] = []
        self._priced = 0
        """The subgradient steps so far."""
        self._dice = np.random.default_rng(0)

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

    def allow(self, effort: Effort) -> None:
        self.allowance = Allowance.of(self.problem, effort)
        self.fine = Relaxation(self.problem, self.allowance.fineness, FINE_SECANTS)

    def run(self, effort: Effort, start: Ints | None = None, any_plan: bool = False) -> None:
        """Take every step, until the bound meets the plan or, with `any_plan`, until a plan keeps the limits.

        A later run goes on from the plan, the bound and the prices of this one. Only `thorough` goes on from a plan
        that is already called optimal.
        """
        optimal = not self.best.excess and self.gap <= OPTIMAL_GAP
        if start is None and (self.bound >= self.cutoff or (optimal and effort == "standard")):
            return
        self.allow(effort)
        if start is not None:
            self._offer(Candidate.of(self.problem, start))
            self._polish(start, self.prices)
        for step in self._steps():
            if self.bound < self.cutoff and (self.best.excess or not any_plan):
                step()
                self.done += WORK[effort] / STEPS

    def _steps(self) -> Iterator[Callable[[], None]]:
        if np.log(np.maximum(self.problem.allowed.sum(axis=1), 1)).sum() < np.log(FEW_PLANS):
            yield self.branch_on_jobs
        if not self._priced:
            yield self.try_regular_stops
        yield from (self.price, self.scout)
        if self._worth_packing():
            yield from (self.anneal, self.pack)
            if self.best.excess or self.gap > STUBBORN * self.allowance.fair_gap:
                yield self.anneal
            if not self.best.excess and self.gap > ASTRAY * self.allowance.fair_gap:
                yield from (self.branch_on_stops, self.anneal)
            return
        if not self.best.excess and self.gap < NARROW_GAP:
            yield from (self.branch_on_jobs, self.branch_on_stops)
        elif self.best.excess or self.gap > ASTRAY * self.allowance.fair_gap:
            yield from (self.anneal, self.branch_on_stops, self.branch_on_jobs)
        else:
            yield from (self.branch_on_stops, self.branch_on_jobs, self.anneal)

    def _worth_counting(self) -> bool:
        allowance = self.allowance
        affordable = allowance.count_steps > 0 and allowance.branches >= FEWEST_BRANCHES
        return affordable and self.prices.limits_bite and self._stop_count <= allowance.counted

    def _worth_packing(self) -> bool:
        """Whether stops are full with a few jobs."""
        problem = self.problem
        if problem.side_by_side or not self.allowance.packing_steps or not self.prices.stop_time.any():
            return False
        lengths = problem.chosen(problem.times, self.best.actions[..., None])
        return bool(problem.longest_stop * np.count_nonzero(lengths) <= MOST_PACKED * lengths.sum())

    def try_regular_stops(self) -> None:
        stops = regular_stops(self.problem, max(self.allowance.settled // 2, 3))
        settled = self._settle(self.prices, Patterns.unproven(stops, self.coarse.chord))
        if self.best.excess:
            self._polish_best(settled, 1)

    def price(self) -> None:
        first, pace, steps = self.prices, WARM_PACE, max(self.allowance.steps - self._priced, self._priced)
        if not self._priced:
            bound, first = first_prices(self.coarse, self.prices, self.best.value, self._tick)
            self.bound, pace = max(self.bound, bound), 1.0
        self.prices = ascend(self.pricing, first, self.cutoff, steps, self._tick, pace)[1]
        self._priced = self.allowance.steps
        self.bound = max(self.bound, self.fine.bound(self.prices)[0])

    def scout(self) -> None:
        self._scouted = []
        self._scout_under(self.prices)
        # Branching on the number of stops will scout under prices of its own.
        wide = ASTRAY * self.allowance.fair_gap if self._worth_counting() and not self._worth_packing() else WIDE_GAP
        if self.prices.limits_bite and (self.best.excess or self.gap > wide):
            self._scout_under(dearer(self.problem, self.prices, DEARER))

    def _scout_under(self, prices: Prices) -> None:
        found = Branching(self.coarse, prices, proving=False).scout(self.ceiling, self.allowance.scouts, self._tick)
        if len(found.bounds):
            settled = self._settle(prices, found.first(self.allowance.settled))
            self._scouted.append(settled.actions[..., settled.promise.argsort(kind="stable")])
            self._polish_best(settled, self.allowance.polished)

    def branch_on_stops(self) -> None:
        if self.allowance.branches < FEWEST_BRANCHES:
            return
        prices, bounds = self.prices, np.array([self.bound])
        if self._worth_counting():
            prices = ascend(self.pricing, self._by_stop_count(), self.cutoff, self.allowance.count_steps, self._tick)[1]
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

    def pack(self) -> None:
        coarse, steps = Packing(self.problem, COARSE_KNOTS, LIMITED_KNOTS), self.allowance.packing_steps
        fine = Packing(self.problem, self.allowance.fineness, 8 * self.allowance.fineness)
        prices = ascend(coarse, self.prices, self.cutoff, steps, self._tick, PACKING_PACE)[1]
        self.bound = max(self.bound, fine.bound(prices)[0])
        self._enumerate(fine, prices, PACKED_JOBS * self.allowance.jobs)

    def branch_on_jobs(self) -> None:
        self._enumerate(self.fine, self.prices, self.allowance.jobs)

    def _enumerate(self, relaxation: Relaxation, prices: Prices, width: int) -> None:
        if width < FEWEST_JOBS and not self.best.excess:
            return
        actions, bound = Enumeration(relaxation, prices).search(self.cutoff, max(width, RESCUE_JOBS), self._tick)
        self.bound = max(self.bound, bound)
        if actions is not None:
            self._offer(Candidate.of(self.problem, actions))
            if self.bound < self.cutoff:
                self._polish(actions, self.prices)

    def anneal(self) -> None:
        """Prices mislead about whole jobs and stops, so where the gap is wide, the scouted plans are annealed."""
        rounds, gap = self.allowance.coolings, self.gap / self.allowance.fair_gap
        if not self.best.excess:
            rounds //= 1 if gap > STUBBORN else 2
            if gap < 1 or rounds < FEWEST_COOLINGS:
                return
        # The best plan is left out, since its offspring would soon crowd out all others.
        share = -(-self.allowance.chains // max(len(self._scouted), 1))
        starts = np.concatenate(
            [each[..., :share] for each in self._scouted or [self.best.actions[..., None]]], axis=-1
        )
        starts = starts.take(np.arange(self.allowance.chains), axis=-1, mode="wrap")
        annealing = Annealing(self.pricing.grid, self.prices, starts, self._dice)
        found = annealing.run(max(rounds, FEWEST_COOLINGS), self._tick)
        self._offer(found)
        if found.value < self.cutoff * PROMISING:
            self._polish(found.actions, self.prices)

    @property
    def _stop_count(self) -> int:
        return int(self.best.actions.any(axis=1).sum())

    def _by_stop_count(self) -> Prices:
        """Fewer stops than the best plan, as many, and more. One price on a limit would buy a fraction of a stop."""
        problem, stops = self.problem, self._stop_count
        counts = np.array([[0, stops, stops + 1], [stops - 1, stops, problem.periods]])
        counts = counts[:, (counts[1] >= problem.must_stop.sum()) & (counts[0] <= problem.may_stop.sum())]
        return replace(self.prices.cases([0] * counts.shape[1]), stop_counts=counts)

    def _prove(self, prices: Prices, cutoff: float) -> float:
        """A bound on the plans with this case's number of stops. The weakest patterns get prices of their own."""
        found = Branching(self.fine, prices, proving=True).prove(cutoff, self.allowance.branches, self._tick)
        bounds = np.minimum(np.append(found.bounds, found.rest), found.rest)
        leaves = min(int(np.count_nonzero(bounds < found.rest)), self.allowance.leaves)
        if leaves:
            settled = self._settle(prices, found.first(leaves))
            self._polish_best(settled, self.allowance.polished)
            tolls = self.fine.open_tolls(prices, proving=True) + self.fine.tolls_around(settled.prices, settled.actions)
            own = replace(settled.prices, tolls=tolls)
            bounds[:leaves] = np.fmax(bounds[:leaves], self.fine.bound(own))
            target = min(self.cutoff, bounds[leaves])
            weakest = np.argsort(bounds[:leaves], kind="stable")[: max(int(LEAF_SHARE * self.allowance.leaves), 1)]
            weakest = weakest[bounds[weakest] < target]
            if len(weakest) and self.allowance.leaf_steps:
                raised = ascend(self.pricing, own.cases(weakest), target, self.allowance.leaf_steps, self._tick)[1]
                bounds[weakest] = np.fmax(bounds[weakest], self.fine.bound(raised))
        return float(bounds.min())

    def _settle(self, prices: Prices, patterns: Patterns) -> Settled:
        prices = replace(prices, tolls=self.coarse.open_tolls(prices, proving=False))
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
    failures = np.maximum(failures, problem.renewals.max(axis=0)[:, None])
    stopped = np.full((problem.periods, 1), problem.times.max(axis=0).sum() + problem.lengths.max())
    spending = problem.periods * problem.costs.max(axis=0).sum() + problem.failure_cost @ failures.sum(axis=0)
    wear = float(problem.wear_prices.sum())
    measures = problem.measures(problem.broken_down(failures), stopped, problem.periods, spending, wear)
    return 2 * float(measures[problem.aim, 0]) + 1e-9
