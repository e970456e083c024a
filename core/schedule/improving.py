"""From a pattern of stops to a good plan that keeps the limits.

`settle` finds the prices that suit each of many patterns. `polish` then lets every component propose plans under
prices near those, and `recombine` picks one for each, as in a knapsack, judging by the exact measures.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..result import Floats, Ints
from .ageing import AgeGrid, Plans
from .plant import SERVICE
from .problem import COST, LOSS, Problem
from .relaxation import STEEPEST_TANGENT, Prices

Q = dict(noise=0.15, spread=0.5, pen=0.1, kappa=1.0)


@dataclass(frozen=True)
class Candidate:
    """One plan, by period and component."""

    actions: Ints
    excess: float
    value: float

    @classmethod
    def of(cls, problem: Problem, actions: Ints) -> "Candidate":
        return cls.best_of(problem, Plans.of(problem, actions[..., None]))

    @classmethod
    def best_of(cls, problem: Problem, plans: Plans) -> "Candidate":
        measures, work = plans.totals(problem)
        excess = np.where(plans.usable(problem).all(axis=0), problem.excess(measures, work), np.inf)
        case = np.lexsort((measures[problem.aim], excess))[0]
        return cls(plans.actions[..., case].copy(), float(excess[case]), float(measures[problem.aim, case]))

    def beats(self, other: "Candidate") -> bool:
        return (self.excess, self.value * (1 + 1e-12)) < (other.excess, other.value)


@dataclass(frozen=True)
class Settled:
    prices: Prices
    actions: Ints
    promise: Floats
    """By case, about the best that its pattern can reach within the limits. It proves nothing."""
    best: Candidate


def settle(grid: AgeGrid, prices: Prices, slopes: Floats, steps: int, tick: Callable[[], None]) -> Settled:
    """Alternate plans and prices. The price of a limit moves by a factor, which shrinks when the plans change side."""
    problem = grid.problem
    limited = np.flatnonzero(np.isfinite(problem.limits))
    rates = np.concatenate([prices.measures[limited], prices.stop_time])
    strides, sides = np.full(rates.shape, 0.4), np.zeros(rates.shape)
    promise, best = np.full(slopes.shape[1], -np.inf), None
    for step in range(steps):
        plans = grid.best(prices.job_prices(problem, slopes), prices.failure_weights(problem))[1]
        found = Candidate.best_of(problem, plans)
        best = found if best is None or found.beats(best) else best
        measures, work = plans.totals(problem)
        room = min(problem.longest_stop, problem.times.max(axis=0).sum()) * prices.may_stop
        over = np.concatenate([measures[limited] - problem.limits[limited, None], work - room])
        priced = measures[problem.aim] + (rates * over).sum(axis=0)
        promise = np.maximum(promise, priced) if step >= steps // 2 else promise
        turned = np.sign(over) * sides
        strides *= np.where(turned < 0, 0.5, np.where((turned > 0) & (rates > 0), 1.3, 1.0))
        sides = np.sign(over)
        first = (
            0.03
            * measures[problem.aim]
            / np.maximum([*problem.limits[limited], *[room.sum(axis=0).max()] * len(work)], 1e-50)[:, None]
        )
        rates = np.where(
            rates > 0, rates * np.exp(np.minimum(strides, 2) * sides), first * (over > 1e-12 * np.abs(work).max())
        )
        weights = prices.measures.copy()
        weights[limited] = rates[: len(limited)]
        tangents = np.minimum(problem.breakdown_time * plans.failures.sum(axis=1), STEEPEST_TANGENT)
        prices, slopes = (
            replace(prices, measures=weights, stop_time=rates[len(limited) :], tangents=tangents),
            1 / (1 + work),
        )
        tick()
    assert best is not None
    return Settled(prices, plans.actions, np.where(plans.usable(problem).all(axis=0), promise, np.inf), best)


def polish(
    grid: AgeGrid, actions: Ints, prices: Prices, rounds: int, proposals: int, width: int, tick: Callable[[], None]
) -> Candidate:
    """Rounds of proposing and recombining, until two in a row bring nothing."""
    problem, dice = grid.problem, np.random.default_rng(0)
    best, idle = Candidate.of(problem, actions), 0
    for _ in range(rounds):
        pool = _proposals(grid, best, prices, proposals, dice)
        found = _recombine(problem, pool, prices, width, dice, tick)
        best, idle = (found, 0) if found.beats(best) else (best, idle + 1)
        if idle == 2:
            break
    return best


def _proposals(grid: AgeGrid, current: Candidate, prices: Prices, count: int, dice: np.random.Generator) -> Plans:
    """The current plan, then each component's best replies to the others under ever more disturbed prices."""
    problem, actions = grid.problem, current.actions[..., None]
    own = problem.chosen(problem.times, actions)
    work = (own.sum(axis=1, keepdims=True) - own)[:, None] + problem.times[..., None]
    alone = (actions > 0).sum(axis=1, keepdims=True) == (actions > 0)
    shake = np.linspace(0, 1, count)
    trial = Prices.cases(prices, np.zeros(count, dtype=np.int64))
    spread = np.exp(Q["spread"] * shake * dice.standard_normal((3, count)) * (np.arange(3) != problem.aim)[:, None])
    measures = trial.measures * spread
    if current.excess:
        urge = current.value / np.maximum(problem.limits, 1e-50)
        measures += urge[:, None] * (10 ** dice.uniform(-2, 2, count) * (np.arange(count) % 2))
    trial = replace(
        trial,
        measures=measures,
        may_stop=np.ones_like(trial.may_stop),
        stop_time=trial.stop_time * dice.uniform(0, 1.5, count),
    )
    jobs = trial.job_prices(problem, 0.0) + measures[LOSS] * (np.log1p(work) - np.log1p(work[:, :SERVICE]))
    jobs[:, SERVICE:] += measures[COST] * problem.stop_cost * alone[:, None]
    if problem.longest_stop < np.inf:
        strictness = _overrun_rate(problem, prices, current.value) * 10 ** dice.uniform(-2, 3, count)
        jobs += strictness * (problem.overrun(work) - problem.overrun(work[:, :SERVICE]))
    jobs *= np.exp(Q["noise"] * shake * dice.standard_normal(jobs.shape)) ** (jobs < 1e199)
    plans = grid.best(jobs, trial.failure_weights(problem))[1]
    return Plans.of(problem, np.concatenate([actions, plans.actions], axis=-1))


def _overrun_rate(problem: Problem, prices: Prices, value: float) -> float:
    return float(prices.stop_time.max() + 0.1 * value / max(problem.longest_stop * prices.may_stop.sum(), 1e-50))


def _recombine(
    problem: Problem, pool: Plans, prices: Prices, width: int, dice: np.random.Generator, tick: Callable[[], None]
) -> Candidate:
    """A beam search over the components. Each state is a whole plan: the first of the pool, with some rows swapped."""
    usable, spending = pool.usable(problem), problem.spending(pool.actions, pool.failures)
    cells = np.array([pool.failures, problem.chosen(problem.times, pool.actions), pool.actions > 0])
    sums, spent = cells[..., :1].sum(axis=2), spending[:, :1].sum(axis=0)
    picks = np.zeros((1, problem.size), dtype=np.int16)
    limited = np.flatnonzero(np.isfinite(problem.limits))
    rates, strictness = prices.measures[limited, 0], 10 ** dice.uniform(-1, 1) * Q["kappa"]
    marks = np.einsum("t,tic->ic", dice.random(problem.periods), pool.actions)
    for row in dice.permutation(problem.size):
        offered = np.flatnonzero(usable[row]) if usable[row].any() else np.zeros(1, dtype=np.int64)
        offered = offered[np.unique(marks[row, offered], return_index=True)[1]]
        if not offered.any():
            continue
        changes = cells[:, :, row, offered] - cells[:, :, row, :1]
        sums = (sums[..., None, :] + changes[..., None]).reshape(3, problem.periods, -1)
        spent = (spent + (spending[row, offered] - spending[row, 0])[:, None]).ravel()
        measures = problem.measures(sums[0], sums[1], np.count_nonzero(sums[2], axis=0), spent)
        value, over = measures[problem.aim], measures[limited] - problem.limits[limited, None]
        leader = np.lexsort((value, problem.excess(measures, sums[1])))[0]
        if problem.longest_stop < np.inf:
            value = value + strictness * _overrun_rate(problem, prices, value[leader]) * problem.overrun(sums[1]).sum(
                axis=0
            )
        front = _front(value, (rates + 1e-9) @ over) if len(limited) else np.arange(len(value))
        merit = (value + rates @ (over + Q["pen"] * np.abs(over)))[front]
        kept = np.union1d(front[np.argsort(merit, kind="stable")[:width]], [leader])
        choice, parent = np.divmod(kept, len(picks))
        sums, spent, picks, best = sums[..., kept], spent[kept], picks[parent], kept.searchsorted(leader)
        picks[:, row] = offered[choice]
        tick()
    winner = picks[best] if picks.any() else picks[0]
    return Candidate.of(problem, pool.actions[:, np.arange(problem.size), winner])


def _front(value: Floats, used: Floats) -> Ints:
    """The states that no other beats in both."""
    order = np.lexsort((value, used))
    return order[value[order] < np.minimum.accumulate(np.append(np.inf, value[order][:-1]))]
