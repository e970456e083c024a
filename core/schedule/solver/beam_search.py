"""Branching on stops: a beam search over which periods stop, from the last period to the first.

A branch has decided the later periods, and carries every component's values under those decisions, free of all tolls
but those for the longest job. The earlier periods stay relaxed, and come in through `labelling`. A branch so costs one
step of the dynamic programme.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..evaluation.arrays import NONE, SERVICE
from .formulation import LOSS, NEVER, TINY, Problem
from .labelling import openings
from .lagrangian import Prices, Relaxation

REMEMBERED_STOPS = 3
"""Work further ahead than this hardly bears on a choice, so when scouting only the best of such twins is kept."""


@dataclass(frozen=True)
class Patterns:
    """Complete patterns, the most promising first."""

    stops: Flags
    slopes: Floats
    """By period and pattern, like `stops`: the slope of the secant that served best."""
    bounds: Floats
    rest: float
    """Unless the search was scouting, no plan with another pattern is below this."""

    @classmethod
    def unproven(cls, stops: Flags, slope: float) -> Self:
        return cls(stops, np.full(stops.shape, slope), np.zeros(stops.shape[1]), 0.0)

    def first(self, count: int) -> Self:
        rest = float(self.bounds[count:].min(initial=self.rest))
        return type(self)(self.stops[:, :count], self.slopes[:, :count], self.bounds[:count], rest)


def regular_stops(problem: Problem, count: int) -> Flags:
    """By period, up to `count` patterns from "always" to "never". A stop that is not allowed moves to the nearest."""
    free = np.flatnonzero(problem.may_stop)
    if not len(free):
        return stops_in(problem, [free])
    spacings = np.geomspace(1, problem.periods, count).round().astype(int)
    wanted = [np.arange(every - 1, problem.periods - 1, every) for every in spacings]
    return stops_in(problem, [free[np.abs(free - periods[:, None]).argmin(axis=1)] for periods in wanted])


def stops_in(problem: Problem, choices: list[Ints]) -> Flags:
    """By period, the distinct patterns that stop in each choice of periods, and wherever a pin demands it."""
    stops = np.zeros((problem.periods, len(choices)), dtype=bool)
    for case, periods in enumerate(choices):
        stops[periods, case] = True
    return np.unique(stops | problem.must_stop[:, None], axis=1)


class Branching:
    def __init__(self, relaxation: Relaxation, prices: Prices, proving: bool) -> None:
        """`proving` picks the tolls that suit `prove`, and else those that suit `scout`. Both are valid."""
        problem = relaxation.problem
        self.relaxation, self.prices = relaxation, prices
        tolled, self.weights = relaxation.component_prices(prices)
        self.openings = openings(relaxation.grid, tolled[..., 0], self.weights[..., 0])
        self.earlier = _earlier_stops(relaxation.stop_values(prices)[0][:, 0], prices)
        self.earlier += prices.tangent_offsets().sum() - prices.credit(problem)
        tolls = relaxation.open_tolls(prices, proving)
        self.jobs = prices.job_prices(problem, 0.0) + tolls
        self.slopes = prices.measures[LOSS] * (1 - prices.mix) * relaxation.slopes
        self.fixed = prices.stop_prices(problem) + prices.measures[LOSS] * relaxation.intercepts
        for secant, slope in enumerate(relaxation.slopes if problem.side_by_side else ()):
            rates = prices.mix * prices.length_rate(problem, slope)
            self.fixed[:, [secant]] += relaxation.longest_job.least(problem.barred - tolls, rates)[0]
        spans = problem.times.max(axis=0) + TINY
        self.shares = (spans / spans.sum())[:, None]

    def scout(self, cutoff: float, width: int, tick: Callable[[], None]) -> Patterns:
        """Varied patterns, of which nothing is proven. Short and long stops are told apart, a band for each secant."""
        return self._search(cutoff, width, True, tick)

    def prove(self, cutoff: float, width: int, tick: Callable[[], None]) -> Patterns:
        """Patterns with valid bounds. Stops of all lengths are one band."""
        return self._search(cutoff, width, False, tick)

    def _search(self, cutoff: float, width: int, scouting: bool, tick: Callable[[], None]) -> Patterns:
        relaxation, problem = self.relaxation, self.relaxation.problem
        bands = len(relaxation.slopes) if scouting else 1
        values, paid = np.zeros((relaxation.grid.size, 1)), np.zeros(1)
        later = np.zeros((problem.size, 1))
        recent, counts = np.zeros((2, 1), dtype=np.int64)
        trail, rest = [], cutoff
        for period in reversed(range(problem.periods)):
            options = self.openings[period].values(values)
            parts, totals = self._children(period, options, bands)
            stopping = (np.arange(bands + 1) < bands)[:, None]
            bounds = (totals.min(axis=1) + paid + self.earlier[period, counts + stopping]).ravel()
            order = np.argsort(bounds, kind="stable")[: np.count_nonzero(bounds < cutoff)]
            band, parent = np.divmod(order, len(paid))
            # The last few stops and their bands, as the digits of one number.
            base, recent = problem.periods * bands + 1, recent[parent]
            recent = np.where(
                band < bands, (recent * base + period * bands + band + 1) % base**REMEMBERED_STOPS, recent
            )
            counts = counts[parent] + (band < bands)
            kept = np.arange(len(order))
            if scouting:
                keys = recent * (problem.periods + 1) + counts * np.isfinite(problem.limits).any()
                kept = np.sort(np.unique(keys, return_index=True)[1])
            if len(kept) > width:
                rest, kept = min(rest, bounds[order[kept[width]]]), kept[:width]
            if not len(kept):
                nothing = np.zeros((problem.periods, 0))
                return Patterns(nothing > 0, nothing, bounds[:0], rest)
            band, parent, recent, counts = band[kept], parent[kept], recent[kept], counts[kept]
            prices, least = self._merged(period, parts, totals, band, parent)
            paid = paid[parent] + least
            values, later = values.take(parent, axis=1), later.repeat(len(parent), axis=1)
            values = relaxation.grid.step(period, values, later, prices)[0]
            later = self.weights[period]
            secant = np.where(band < bands, band * totals.shape[1] + totals[band, :, parent].argmin(axis=1), -1)
            trail.append((parent, secant))
            tick()
        secants = _followed(trail)
        return Patterns(secants >= 0, relaxation.slopes[np.maximum(secants, 0)], bounds[order[kept]], rest)

    def _children(self, period: int, options: Floats, bands: int) -> tuple[Floats, Floats]:
        """By band and secant: each component's value, and their total. The last band is not to stop."""
        options = options + self.jobs[period]
        times = self.relaxation.problem.times[..., None]
        parts = np.array([np.minimum.reduce(options + slope * times) for slope in self.slopes[period]])
        parts = parts.reshape(bands, -1, *parts.shape[1:])
        parts = np.concatenate([parts, np.broadcast_to(options[NONE], parts[:1].shape)])
        totals = parts.sum(axis=2)
        totals[:-1] += self.fixed[period].reshape(bands, -1, 1) + NEVER * ~self.prices.may_stop[period]
        totals[-1] += NEVER * self.prices.must_stop[period]
        return parts, totals

    def _merged(self, period: int, parts: Floats, totals: Floats, band: Ints, parent: Ints) -> tuple[Floats, Floats]:
        """One set of prices that is below every secant of a band, and the constant that goes with it.

        Each component may use any secant, if it pays its share of the amount by which that secant's total is higher.
        """
        own, totals = parts[band, :, :, parent].transpose(1, 2, 0), totals[band, :, parent].T
        least = totals.min(axis=0)
        rebates = own - self.shares * (totals - least)[:, None]
        stopping = band < len(parts) - 1
        slopes = self.slopes[period].reshape(len(parts) - 1, -1)[band * stopping].T
        times = self.relaxation.problem.times[..., None]
        prices = self.jobs[period] + reduce(
            np.minimum, (times * slope - rebate for slope, rebate in zip(slopes, rebates, strict=True))
        )
        prices[SERVICE:, :, ~stopping] = NEVER
        return prices, least


def _earlier_stops(values: Floats, prices: Prices) -> Floats:
    """By period, and by the number of stops from there on: the least value of the periods before it."""
    counts, (fewest, most) = np.arange(len(values) + 1), prices.stop_counts[:, 0]
    table = [np.where((fewest <= counts) & (counts <= most), 0.0, NEVER)]
    for value, may, must in zip(values[:-1], prices.may_stop[:, 0], prices.must_stop[:, 0], strict=False):
        table.append(np.minimum(table[-1] + NEVER * must, np.append(table[-1][1:] + value + NEVER * ~may, NEVER)))
    return np.array(table)


def _followed(trail: list[tuple[Ints, Ints]]) -> Ints:
    """By period and surviving branch, the choices that led to it."""
    branches, choices = np.arange(len(trail[-1][0])), []
    for parent, choice in reversed(trail):
        choices.append(choice[branches])
        branches = parent[branches]
    return np.array(choices)
