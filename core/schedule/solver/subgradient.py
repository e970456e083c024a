"""The search for prices that make the relaxation's bound high: a first guess, then deflected subgradient steps."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...base.results import Floats
from ..evaluation.arrays import NONE, SERVICE
from .formulation import COST, LOSS, MEASURES, TINY, Problem
from .lagrangian import Prices, Relaxation, tangents_at
from .packing import Packing

WORTHS = np.geomspace(0.01, 30, 12)
"""First guesses at what all of a limit is worth, as multiples of the aim."""
SPLITS, SHIFT, SHIFT_DAMPING = 8, 3.0, 0.2
"""Tries at sharing out the cost of a stop. A share moves by a power of its component's jobs, which falls each try."""
MIXES = np.linspace(0, 1, 4)
"""First guesses at the mix."""
MEMORIES, LEAST_MEMORY = 14, 2
"""The direction is a running mean of subgradients, which damps zigzags. An ascent is this many times its memory."""
FIRST_STEP, STEP_DECAY = 0.2, 0.25
"""Steps start at this share of Polyak's length, and shrink by this factor over an ascent."""
LENGTHENING, SHORTENING = 1.1, 0.8
"""Besides, they lengthen after a gain and shorten after a loss."""
MOST_REACH, LEAST_SIZE = 0.05, 1e-3
"""A step aims to gain at most this share of the bound, which counts as at least this share of the target."""
LEAST_NORM = 0.01
"""A direction that has all but cancelled out must not make a step leap."""
LIMIT_PACE = 6.0
"""How much faster the price of a limit moves than the tolls, of which there are very many."""
MIX_PACE = 1.0
"""Likewise for the mix."""
OWN_MOVE = 0.3
"""The part of a toll's move that it does not share with the other actions of its cell."""
SHARED_MOVE = 2.0
"""How far a toll also follows the mean move of its component's tolls in all periods."""
PACKED_MOVES = 0.7, 2.0
"""The same two where stops pack whole jobs, whose sizes then matter."""
TANGENT_PACE = 0.1
"""Tangents follow the plans by this share of the way, so that they settle on their average."""


def first_prices(relaxation: Relaxation, free: Prices, value: float, tick: Callable[[], None]) -> tuple[float, Prices]:
    """The best bound of a few guesses at the price of each limit, and its prices. `value` is that of a fair plan."""
    problem = relaxation.problem
    worths = [free.measures]
    for measure in problem.limited:
        rates = WORTHS * value / max(problem.limits[measure], TINY)
        worths.append(free.measures + np.outer(np.arange(MEASURES) == measure, rates))
    measures = np.hstack(worths)
    tangents = tangents_at(problem, relaxation.grid.best(*relaxation.component_prices(free))[1])
    prices = replace(replace(free, tangents=tangents).cases([0] * measures.shape[1]), measures=measures)
    shares = np.full((problem.size, 1), 1 / problem.size)
    if prices.money.any():
        shares = _split_stop_cost(relaxation, tick)
        prices = replace(prices, tolls=_tolls(relaxation, prices, shares))
    if problem.side_by_side:
        prices = prices.cases([np.fmax(relaxation.bound(prices), -np.inf).argmax()] * len(MIXES))
        prices = replace(prices, mix=prices.mix + MIXES)
        prices = replace(prices, tolls=_tolls(relaxation, prices, shares))
    bounds = np.fmax(relaxation.bound(prices), -np.inf)
    return float(bounds.max()), prices.cases([bounds.argmax()])


def _split_stop_cost(relaxation: Relaxation, tick: Callable[[], None]) -> Floats:
    """Each component's share of a stop. Shares shift to the components that want stops most often."""
    problem = relaxation.problem
    prices = replace(Prices.free(problem), measures=np.eye(MEASURES)[:, [COST]])
    prices = replace(prices, mix=prices.mix + problem.side_by_side / 2)
    shares, tried = np.ones((problem.size, 1)), []
    for turn in range(SPLITS):
        tolls = _tolls(relaxation, prices, shares / shares.sum())
        least, plans = relaxation.grid.best(*relaxation.component_prices(replace(prices, tolls=tolls)))
        tried.append((least.sum(), shares / shares.sum()))
        jobs = np.count_nonzero(plans.actions, axis=0) + 1
        shares *= (jobs / jobs.max()) ** (SHIFT / (1 + turn * SHIFT_DAMPING))
        tick()
    return np.asarray(max(tried, key=lambda each: each[0])[1])


def _tolls(relaxation: Relaxation, prices: Prices, shares: Floats) -> Floats:
    """Tolls that add up to the cost of a stop and of its longest job."""
    problem, tolls = relaxation.problem, np.zeros_like(prices.tolls)
    tolls[~problem.must_stop, SERVICE:] = problem.stop_cost * shares * prices.money
    if problem.side_by_side:
        rates = prices.mix * prices.length_rate(problem, relaxation.chord)
        tolls += rates[:, None, None] * relaxation.longest_job.shared(shares)
    return tolls


def ascend(
    relaxation: Relaxation, prices: Prices, target: float, steps: int, tick: Callable[[], None], pace: float = 1.0
) -> tuple[Floats, Prices]:
    """The best bound of each case, and its prices. Steps aim at `target`, and end once all have reached it."""
    problem = relaxation.problem
    limit_scale = problem.size * problem.periods * (LIMIT_PACE / np.maximum(problem.limits, TINY)[:, None]) ** 2
    time_scale = problem.size / relaxation.longest**2
    mix_scale = problem.size * (MIX_PACE / max(problem.lengths.max(), TINY)) ** 2
    shares = _stop_shares(prices) * problem.stop_cost * (COST in problem.limited)
    best, kept = np.full(prices.measures.shape[-1], -np.inf), prices
    memory, stride, last = max(steps / MEMORIES, LEAST_MEMORY), np.full(len(best), pace * FIRST_STEP), best
    direction: list[Floats] = []
    moves = PACKED_MOVES if isinstance(relaxation, Packing) else (OWN_MOVE * (problem.aim == LOSS), SHARED_MOVE)
    for step in range(steps):
        bound, plans, slopes = relaxation.subgradient(prices)
        stride, last = stride * np.where(bound > last, LENGTHENING, SHORTENING), bound
        kept, best = prices.where(bound > best, kept), np.fmax(best, bound)
        if (best >= target).all():
            break
        # As money grows dearer so do stops, and the tolls that pay for them keep pace.
        slopes[0][COST] += np.einsum("taic,taic->c", shares, slopes[2])
        direction = [old + (new - old) / memory for old, new in zip(direction or slopes, slopes, strict=True)]
        measures = direction[0] * ((prices.measures > 0) | (direction[0] > 0))
        stop_time = direction[1] * ((prices.stop_time > 0) | (direction[1] > 0))
        tolls = _together(direction[2], *moves)
        norm = (limit_scale * measures**2).sum(axis=0) + time_scale * (stop_time**2).sum(axis=0)
        rate = prices.length_rate(problem, relaxation.chord)
        mix = direction[3] * np.where(direction[3] > 0, prices.mix < 1, prices.mix > 0) * (rate > 0)
        norm += mix_scale * (mix**2).sum(axis=0)
        norm += np.einsum("taic,taic->c", tolls, direction[2])
        reach = np.clip(target - best, 0, MOST_REACH * np.maximum(np.abs(best), LEAST_SIZE * target))
        length = stride * STEP_DECAY ** (step / steps) * reach / np.maximum(norm, LEAST_NORM)
        measures = np.maximum(prices.measures + length * limit_scale * measures, 0)
        pace = max(TANGENT_PACE, 1 / (step + 1))
        prices = replace(
            prices,
            measures=measures,
            stop_time=np.maximum(prices.stop_time + length * time_scale * stop_time, 0),
            mix=np.clip(prices.mix + length * mix_scale * mix / np.maximum(rate, TINY), 0, 1),
            tangents=prices.tangents + pace * (tangents_at(problem, plans) - prices.tangents),
            tolls=prices.tolls + length * tolls + shares * (measures - prices.measures)[COST],
        )
        tick()
    return best, kept


def dearer(problem: Problem, prices: Prices, factor: float) -> Prices:
    """With the price of every limit on a measure multiplied, and tolls to match."""
    measures = prices.measures.copy()
    measures[problem.limited] *= factor
    tolls = prices.tolls + _stop_shares(prices) * problem.stop_cost * (measures - prices.measures)[COST]
    return replace(prices, measures=measures, tolls=tolls)


def _stop_shares(prices: Prices) -> Floats:
    """Shaped like the tolls: each component's share of a stop that is still open to choice."""
    paid = np.maximum(prices.tolls.sum(axis=(0, 1)), TINY)
    shares = np.zeros_like(prices.tolls)
    shares[:, SERVICE:] = (prices.may_stop & ~prices.must_stop)[:, None, None] * paid / paid.sum(axis=0)
    return shares


def _together(slopes: Floats, apart: float, shared: float) -> Floats:
    """A stop's fixed cost is the same for every action and period, so a component's tolls mostly move together."""
    moves = apart * slopes + (1 - apart) * slopes.sum(axis=1, keepdims=True)
    moves += shared * moves.mean(axis=0)
    moves[:, NONE] = 0
    return np.asarray(moves)
