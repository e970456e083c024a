"""Local search, which also mends a plan that passes a limit.

Every component proposes plans of its own, as replies to the others under disturbed prices. One proposal is then picked
for each, as in a knapsack, judging by the exact measures.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...base.results import Floats, Ints
from ..evaluation.arrays import SERVICE
from .dynamic_programme import AgeGrid, Plans
from .fixed_stops import Candidate
from .formulation import LOSS, NEVER, TINY, WORN, Problem
from .lagrangian import Prices
from .work_limits import Allowance

PROPOSALS = 16
PATIENCE = 2
"""Rounds in a row that may bring nothing."""
LIMIT_NOISE, JOB_NOISE = 0.5, 0.15
"""The most that prices are disturbed, as spreads of their logarithms: enough to change a job or two of a component."""
URGES, STRICTNESS, BEAM_STRICTNESS = (-2, 2), (-2, 3), (-1, 1)
"""No one price on passing a limit suits every plan, so they are drawn from between these powers of ten."""
OVERRUN_SHARE = 0.1
"""Where stop time has no price yet, all of it is taken to be worth this share of the aim."""
CENTRING = 0.1
"""A surcharge on missing a limit either way, which keeps the beam among plans that use just what there is."""
LEAST_RATE = 1e-9
"""So that even a limit with no price tells states apart."""


def polish(grid: AgeGrid, actions: Ints, prices: Prices, allowance: Allowance, tick: Callable[[], None]) -> Candidate:
    problem, dice = grid.problem, np.random.default_rng(0)
    best, idle = Candidate.of(problem, actions), 0
    for _ in range(allowance.rounds):
        pool = _proposals(grid, best, prices, dice)
        found = _recombine(problem, pool, prices, allowance.knapsack, dice, tick)
        best, idle = (found, 0) if found.beats(best) else (best, idle + 1)
        if idle == PATIENCE:
            break
    return best


def _disturbed(
    problem: Problem, current: Candidate, prices: Prices, shake: Floats, dice: np.random.Generator
) -> Prices:
    """A case for each proposal, free to stop anywhere. While a limit is passed, half of them press on it harder."""
    trial = prices.cases(np.zeros(PROPOSALS, dtype=np.int64))
    noise = np.zeros_like(trial.measures)
    noise[:WORN] = LIMIT_NOISE * shake * dice.standard_normal((WORN, PROPOSALS))
    noise[problem.aim] = 0
    measures = trial.measures * np.exp(noise)
    if current.excess:
        urges = 10 ** dice.uniform(*URGES, PROPOSALS) * (np.arange(PROPOSALS) % 2)
        measures += (current.value / np.maximum(problem.limits, TINY))[:, None] * urges
    stop_time = trial.stop_time * dice.uniform(0, 1 + LIMIT_NOISE, PROPOSALS)
    return replace(trial, measures=measures, stop_time=stop_time, may_stop=np.ones_like(trial.may_stop))


def _proposals(grid: AgeGrid, current: Candidate, prices: Prices, dice: np.random.Generator) -> Plans:
    """The current plan, then each component's best replies to the others under ever more disturbed prices."""
    problem, actions = grid.problem, current.actions[..., None]
    work, longest, others = problem.others(actions)
    work = work[:, None] + problem.times[..., None]
    stopped = problem.lengthened(work, longest[:, None], problem.lengths[..., None])
    shake = np.linspace(0, 1, PROPOSALS, dtype=np.float64)
    trial = _disturbed(problem, current, prices, shake, dice)
    # With all of a stop's length put down to its longest job, these leave the price of that length out.
    jobs = replace(trial, mix=np.ones_like(trial.mix)).job_prices(problem, 0.0)
    jobs += trial.length_rate(problem, 0.0) * (stopped - stopped[:, :SERVICE])
    jobs += trial.measures[LOSS] * (np.log1p(stopped) - np.log1p(stopped[:, :SERVICE]))
    jobs[:, SERVICE:] += trial.money * problem.stop_cost * (others == 0)[:, None]
    if problem.longest_stop < np.inf:
        strictness = _overrun_rate(problem, prices, current.value) * 10 ** dice.uniform(*STRICTNESS, PROPOSALS)
        jobs += strictness * (problem.overrun(work) - problem.overrun(work[:, :SERVICE]))
    jobs *= np.exp(JOB_NOISE * shake * dice.standard_normal(jobs.shape) * (jobs < NEVER / 2))
    plans = grid.best(jobs, trial.failure_weights(problem))[1]
    return Plans.of(problem, np.concatenate([actions, plans.actions], axis=-1))


def _overrun_rate(problem: Problem, prices: Prices, value: float) -> float:
    room = max(problem.longest_stop * prices.may_stop.sum(), TINY)
    return float(prices.stop_time.max() + OVERRUN_SHARE * value / room)


def _recombine(
    problem: Problem, pool: Plans, prices: Prices, width: int, dice: np.random.Generator, tick: Callable[[], None]
) -> Candidate:
    """A beam search over the components. Each state is a whole plan: the first of the pool, with some rows swapped."""
    usable, broken_down = pool.usable(problem), pool.failures * problem.breakdown_time[:, None]
    spending = np.array([problem.spending(pool.actions, pool.failures), pool.wear(problem)])
    cells = np.array([broken_down, problem.chosen(problem.times, pool.actions), pool.actions > 0])
    sums, spent = cells[..., :1].sum(axis=2), spending[..., :1].sum(axis=1)
    lengths, longest = problem.chosen(problem.lengths, pool.actions), np.zeros((problem.periods, 1))
    waiting = lengths[..., :1].copy()
    picks, best = np.zeros((1, problem.size), dtype=np.int16), 0
    rates, strictness = prices.measures[problem.limited, 0], 10 ** dice.uniform(*BEAM_STRICTNESS)
    fingerprints = np.einsum("t,tic->ic", dice.random(problem.periods), pool.actions)
    for row in dice.permutation(problem.size):
        offered = np.flatnonzero(usable[row])
        offered = offered[np.unique(fingerprints[row, offered], return_index=True)[1]]
        if not offered.any():
            continue
        changes = cells[:, :, row, offered] - cells[:, :, row, :1]
        sums = (sums[..., None, :] + changes[..., None]).reshape(3, problem.periods, -1)
        spent = (spent[:, None] + (spending[:, row, offered] - spending[:, row, :1])[..., None]).reshape(2, -1)
        broken_down, work, jobs = sums
        if problem.side_by_side:
            waiting[:, row] = 0
            longest = np.maximum(longest[:, None], lengths[:, row, offered, None]).reshape(work.shape)
        stopped = problem.lengthened(work, longest, waiting.max(axis=1)) if problem.side_by_side else work
        measures = problem.measures(broken_down, stopped, np.count_nonzero(jobs, axis=0), *spent)
        value, over = measures[problem.aim], (measures - problem.limits[:, None])[problem.limited]
        leader = np.lexsort((value, problem.excess(measures, work)))[0]
        if problem.longest_stop < np.inf:
            rate = strictness * _overrun_rate(problem, prices, value[leader])
            value = value + rate * problem.overrun(work).sum(axis=0)
        kept = np.union1d(_most_promising(value, over, rates, width), [leader])
        choice, parent = np.divmod(kept, len(picks))
        sums, spent, picks, best = sums[..., kept], spent[:, kept], picks[parent], int(kept.searchsorted(leader))
        longest = longest[:, kept] if problem.side_by_side else longest
        picks[:, row] = offered[choice]
        tick()
    return Candidate.of(problem, pool.actions[:, np.arange(problem.size), picks[best]])


def _most_promising(value: Floats, over: Floats, rates: Floats, width: int) -> Ints:
    """Of the states that no other beats in both value and use of the limits, the best once that use is priced."""
    front = np.arange(len(value))
    if len(rates):
        order = np.lexsort((value, (rates + LEAST_RATE) @ over))
        front = order[value[order] < np.minimum.accumulate(np.append(np.inf, value[order][:-1]))]
    merit = value + rates @ (over + CENTRING * np.abs(over))
    return front[np.argsort(merit[front], kind="stable")[:width]]
