"""Simulated annealing, for when prices alone cannot pack whole jobs into stops and budgets.

Several chains, each a whole plan, run side by side. A move redraws one component's plan from a pool, given the other
components, with the cheaper plans the likelier (Gibbs sampling). Limits may be passed at a price, which rises while
they are. After a few sweeps over the components, each chain's best replies join the pool, and the worst chains give
way to offspring of the best.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...base.results import Floats, Ints
from ..evaluation.arrays import SERVICE
from .dynamic_programme import AgeGrid, Plans
from .fixed_stops import Candidate
from .formulation import COST, LOSS, LOST, NEVER, TINY, WORN
from .lagrangian import Prices

HOT, COLD = 0.015, 0.002
"""The first and the last temperature, as shares of a component's mean part of the aim."""
SWEEPS, POOLED, CULLED = 4, 100, 0.4
"""In each round: the sweeps, the plans that a component keeps, and the share of the chains that give way."""
MOVED = 4
"""A stretch that is moved has about this many periods."""
SHARING = 2 / 3
"""No job would leave a stop that others pay for. So for this share of the rounds its users split its cost."""
LEAST_WORTH, OVERRUN_WORTH = 0.02, 0.3
"""At first all of a limit is worth at least this share of the aim, and so is all the time that stops could offer."""
LIMIT_PACES, OVERRUN_PACES = (1.15, 0.9), (1.3, 0.95)
"""What a sweep multiplies a price by, if its limit is passed and if not."""
KINK = 0.4
"""Passing a limit costs this much more than its price, and staying short of it earns this much less."""
UNLIKELY = -30.0
"""The logarithm of a chance that may as well be none. Far smaller numbers are slow to work with."""


@dataclass(frozen=True)
class _Pool:
    """Each component's plans. The arrays are padded to the largest number of them."""

    actions: Ints
    broken_down: Floats
    measures: Floats
    """By measure, component and plan, but for the stops. The loss to breakdowns is taken along the tangents."""
    jobs: list[sparse.csr_array]
    """For each component, from prices by period and kind of work to the sum of those that each plan pays."""
    regrets: list[Floats]
    """For each component and plan, the least by which it has been behind a chain's best reply."""


class Annealing:
    def __init__(self, grid: AgeGrid, prices: Prices, starts: Ints, dice: np.random.Generator) -> None:
        """There is a chain for each case of `starts`."""
        problem = self.problem = grid.problem
        self.grid, self.prices, self.dice, self.actions = grid, prices, dice, starts.copy()
        self.best = Candidate.best_of(problem, Plans.of(problem, starts))
        self.chains = np.arange(starts.shape[-1])
        self.limits = problem.limits[problem.limited, None]
        worth = LEAST_WORTH * self.best.value / np.maximum(self.limits, TINY)
        self.rates = np.maximum(prices.measures[problem.limited], worth).repeat(len(self.chains), axis=1)
        room = max(problem.periods * problem.longest_stop, TINY)
        self.overrun_rates = np.full((problem.periods, len(self.chains)), OVERRUN_WORTH * self.best.value / room)
        self.sharing = 1.0

    def run(self, rounds: int, tick: Callable[[], None]) -> Candidate:
        unit, pool = max(self.best.value / self.problem.size, TINY), None
        for turn, temperature in enumerate(unit * np.geomspace(HOT, COLD, rounds)):
            self.sharing = max(1 - turn / (SHARING * rounds), 0)
            pool, picks = self._pooled(pool, self._replies(temperature))
            for _ in range(SWEEPS):
                self._sweep(pool, picks, temperature)
                merits = self._review(pool, picks)
                tick()
            order, culled = merits.argsort(kind="stable"), int(CULLED * len(merits))
            order = np.append(order[:culled], order[: len(order) - culled])
            self.actions, self.rates = self.actions.take(order, axis=-1), self.rates[:, order]
            self.overrun_rates = self.overrun_rates[:, order]
            self._breed(culled)
        return self.best

    def _breed(self, count: int) -> None:
        """The first chains are copies. Each takes a stretch of time from a good chain, or has one moved by a period."""
        problem, dice, actions = self.problem, self.dice, self.actions
        free = np.flatnonzero(problem.may_stop & ~problem.must_stop)
        for chain in range(count if len(free) else 0):
            first = dice.integers(len(free))
            if dice.random() < 1 / 2:
                stretch = free[first:] if dice.random() < 1 / 2 else free[:first]
                actions[stretch, :, chain] = actions[stretch, :, dice.integers(count, len(self.chains))]
            else:
                stretch = free[first : first + 1 + dice.geometric(1 / MOVED)]
                actions[stretch, :, chain] = actions[np.roll(stretch, dice.choice([-1, 1])), :, chain]

    def _job_prices(
        self, work: Floats, longest: Floats, jobs: Ints, rows: slice | int
    ) -> tuple[Floats, list[Floats], Floats]:
        """What each kind of work adds, beside the others' jobs: to the aim, each limited measure and overrun."""
        problem = self.problem
        work = work[:, None] + problem.times[:, rows, None]
        stopped = problem.lengthened(work, longest[:, None], problem.lengths[:, rows, None])
        longer, overrun = stopped[:, SERVICE:] - stopped[:, :SERVICE], problem.overrun(work)
        share = (1 - self.sharing) * (jobs == 0) + self.sharing / (jobs + 1)
        cost = problem.stop_time_cost * longer + problem.stop_cost * share[:, None]
        added = {COST: cost, WORN: cost, LOST: problem.uptime * longer}
        if problem.aim == LOSS:
            added[LOSS] = np.log1p(longer / (1 + stopped[:, :SERVICE]))
        used = [added[measure] for measure in problem.limited]
        return added[problem.aim], used, overrun[:, SERVICE:] - overrun[:, :SERVICE]

    def _replies(self, temperature: float) -> Ints:
        """Each component's best plan in each chain, under disturbed prices."""
        problem, prices = self.problem, self.prices.cases(0 * self.chains)
        prices.measures[problem.limited] = self.rates
        added, used, overrun = self._job_prices(*problem.others(self.actions), slice(None))
        added = added + sum(rate * use for rate, use in zip(self.rates, used, strict=True))
        added += self.overrun_rates[:, None, None] * overrun * self.dice.random(overrun.shape[2:])
        jobs = problem.barred + prices.money * problem.costs[..., None]
        jobs[:, SERVICE:] += added + temperature * self.dice.standard_normal(added.shape)
        return self.grid.best(jobs, prices.failure_weights(problem))[1].actions

    def _pooled(self, old: _Pool | None, replies: Ints) -> tuple[_Pool, Ints]:
        """The chains' plans, these replies and the best of the old pool; and where each chain's plans are in it."""
        problem, marks = self.problem, self.dice.random(self.problem.periods)
        picks, plans = np.empty(replies.shape[1:], dtype=np.int64), []
        for row in range(problem.size):
            kept = [old.actions[:, row, old.regrets[row].argsort(kind="stable")[:POOLED]]] if old else []
            offered = np.hstack([self.actions[:, row], replies[:, row], *kept])
            _, first, places = np.unique((marks[:, None] * offered).sum(axis=0), return_index=True, return_inverse=True)
            picks[row] = places[self.chains]
            plans.append(offered[:, first])
        actions = np.zeros((problem.periods, problem.size, max(each.shape[1] for each in plans)), dtype=np.int64)
        for row, each in enumerate(plans):
            actions[:, row, : each.shape[1]] = each
        priced = Plans.of(problem, actions)
        spending, broken_down = (
            problem.spending(actions, priced.failures),
            priced.failures * problem.breakdown_time[:, None],
        )
        loss = (broken_down / (1 - self.prices.tangents[:, None])).sum(axis=0)
        measures = np.array([loss, spending, broken_down.sum(axis=0), spending + priced.wear(problem)])
        measures[problem.aim] += NEVER * ~priced.usable(problem)
        regrets = [np.full(each.shape[1], np.inf) for each in plans]
        return _Pool(actions, broken_down, measures, [_job_matrix(each) for each in plans], regrets), picks

    def _sweep(self, pool: _Pool, picks: Ints, temperature: float) -> None:
        problem, actions, chains = self.problem, self.actions, self.chains
        measures, work = self._totals(pool, picks)
        jobs, lengths = np.count_nonzero(actions, axis=1), problem.chosen(problem.lengths, actions)
        over, longest = measures[problem.limited] - self.limits, lengths[:, 0]
        for row in self.dice.permutation(problem.size):
            work -= problem.times[:, row][actions[:, row]]
            jobs -= actions[:, row] > 0
            if problem.side_by_side:
                lengths[:, row] = 0
                longest = lengths.max(axis=1)
            added, used, overrun = self._job_prices(work, longest, jobs, row)
            matrix, own = pool.jobs[row], pool.measures[:, row, : len(pool.regrets[row]), None]
            values = (
                matrix @ (added + self.overrun_rates[:, None] * overrun).reshape(-1, len(chains)) + own[problem.aim]
            )
            overs = [
                matrix @ use.reshape(-1, len(chains)) + own[measure]
                for measure, use in zip(problem.limited, used, strict=True)
            ]
            for passed, before, rate in zip(overs, over, self.rates, strict=True):
                passed += before - passed[picks[row], chains]
                values += rate * (passed + KINK * np.abs(passed))
            values -= values.min(axis=0)
            np.minimum(pool.regrets[row], values.min(axis=1), out=pool.regrets[row])
            chances = np.exp(np.fmax(values / -temperature, UNLIKELY)).cumsum(axis=0)
            picks[row] = (chances < chances[-1] * self.dice.random(len(chains))).sum(axis=0)
            over = np.array([passed[picks[row], chains] for passed in overs])
            actions[:, row] = chosen = pool.actions[:, row, picks[row]]
            work += problem.times[:, row][chosen]
            jobs += chosen > 0
            lengths[:, row] = problem.lengths[:, row][chosen]

    def _totals(self, pool: _Pool, picks: Ints) -> tuple[Floats, Floats]:
        problem, rows = self.problem, np.arange(self.problem.size)[:, None]
        own, work = pool.measures[:, rows, picks].sum(axis=1), problem.chosen(problem.times, self.actions).sum(axis=1)
        times = pool.broken_down[:, rows, picks].sum(axis=1), problem.stop_lengths(self.actions, work)
        return problem.measures(*times, self.actions.any(axis=1).sum(axis=0), own[COST], own[WORN] - own[COST]), work

    def _review(self, pool: _Pool, picks: Ints) -> Floats:
        """Keep the best plan and move the prices. Gives each chain's value, with its use of the limits priced."""
        problem = self.problem
        measures, work = self._totals(pool, picks)
        values, excess = measures[problem.aim], problem.excess(measures, work)
        leader = np.lexsort((values, excess))[0]
        if Candidate(self.actions, excess[leader], values[leader]).beats(self.best):
            found = Candidate.of(problem, self.actions[..., leader])
            self.best = found if found.beats(self.best) else self.best
        over, overrun = measures[problem.limited] - self.limits, problem.overrun(work)
        self.rates *= np.where(over > 0, *LIMIT_PACES)
        self.overrun_rates *= np.where(work > 0, np.where(overrun > 0, *OVERRUN_PACES), 1)
        penalties = (self.rates.mean(axis=1, keepdims=True) * over).sum(axis=0)
        return np.asarray(values + penalties + (self.overrun_rates * overrun).sum(axis=0))


def _job_matrix(actions: Ints) -> sparse.csr_array:
    (periods, count), (plan, period) = actions.shape, np.nonzero(actions.T)
    columns = 3 * period + actions[period, plan] - SERVICE
    return sparse.csr_array(
        (np.ones(len(plan)), columns, plan.searchsorted(np.arange(count + 1))), (count, 3 * periods)
    )
