"""Lagrangian decomposition: prices under which every component, and every period, decides alone.

- The limits on the measures, and that on each stop's length, are priced.
- The loss to breakdowns is convex in a period's failures, so a tangent bounds it below.
- The loss to a stop, ln(1 + W), is concave, so the least of some secants bounds it below.
- A stop is no shorter than any mix of its work and its longest job. The components pay for the work's part. The
  period pays for that of the longest job, and tries each job as the longest.
- Components and periods each have their own copy of the actions. A component pays a period a toll for each job, and a
  period stops only if the tolls cover what the stop costs.

Any prices give a valid bound. `subgradient` looks for good ones.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...base.results import Flags, Floats, Ints
from ..evaluation.arrays import NONE, SERVICE
from .dynamic_programme import AgeGrid, Plans
from .formulation import COST, LOSS, LOST, MEASURES, NEVER, ROUNDING, TINY, WORN, Problem
from .longest_job import LongestJob

STEEPEST_TANGENT = 0.99
"""The loss is infinite where breakdowns fill a period, so no tangent is taken nearer to that."""
SHORTEST_CHORD = 1e-6
"""As a share of the longest stop. A chord of no length has no slope."""
_ACTIONS = np.arange(4)[:, None, None]

Unfinished = Callable[[int, Floats, Ints], Floats]
"""The least value of a stop whose jobs are decided up to this component, given their work and their longest's level."""


@dataclass(frozen=True)
class Prices:
    """The last axis of each array is the case."""

    measures: Floats
    """That of the aim is 1."""
    stop_time: Floats
    mix: Floats
    """For each period, the part of a stop's length that is put down to its longest job, from 0 to 1."""
    tangents: Floats
    """For each period, the time lost to breakdowns at which the tangent is taken."""
    tolls: Floats
    may_stop: Flags
    must_stop: Flags
    stop_counts: Ints
    """The fewest and the most stops."""

    @classmethod
    def free(cls, problem: Problem) -> Self:
        """One case, in which only the aim counts."""
        periods = np.zeros((problem.periods, 1))
        measures = (np.arange(MEASURES) == problem.aim)[:, None].astype(float)
        stops = problem.may_stop[:, None], problem.must_stop[:, None]
        counts = np.array([[0], [problem.periods]])
        return cls(measures, periods, periods, periods, np.zeros_like(problem.barred), *stops, counts)

    def cases(self, chosen: ArrayLike) -> Self:
        return type(self)(*(getattr(self, part.name).take(chosen, axis=-1) for part in fields(self)))

    def for_stops(self, stops: Flags) -> Self:
        """This one case once for each pattern, with just that pattern's stops."""
        prices = self.cases(np.zeros(stops.shape[1], dtype=np.int64))
        return replace(prices, may_stop=stops, must_stop=stops, stop_time=prices.stop_time * stops)

    @property
    def money(self) -> Floats:
        return np.asarray(self.measures[COST] + self.measures[WORN])

    @property
    def limits_bite(self) -> bool:
        return bool((self.measures.sum(axis=0) > 1).any())

    def where(self, better: Flags, other: Self) -> Self:
        """These prices in the cases that are `better`, and the other's in the rest."""
        if better.all() or not better.any():
            return self if better.all() else other
        parts = (np.where(better, getattr(self, part.name), getattr(other, part.name)) for part in fields(self))
        return type(self)(*parts)

    def failure_weights(self, problem: Problem) -> Floats:
        rate = self.measures[LOSS] / (1 - self.tangents) + self.measures[LOST]
        weights = rate[:, None] * problem.breakdown_time[:, None] + problem.failure_cost[:, None] * self.money
        # `dynamic_programme` needs one price for these in all periods, and the lowest is safe.
        weights[:, problem.kept_young] = weights[:, problem.kept_young].min(axis=0)
        return np.asarray(weights)

    def length_rate(self, problem: Problem, slopes: Floats | float) -> Floats:
        """The price of a stop's length, where its loss rises with these slopes."""
        rate = problem.uptime * self.measures[LOST] + problem.stop_time_cost * self.money
        return np.asarray(rate + slopes * self.measures[LOSS])

    def work_rate(self, problem: Problem, slopes: Floats | float) -> Floats:
        """By period."""
        return np.asarray(self.stop_time + (1 - self.mix) * self.length_rate(problem, slopes))

    def job_prices(self, problem: Problem, slopes: Floats | float) -> Floats:
        """Without tolls, where the loss to a stop rises with these slopes."""
        rate = self.work_rate(problem, slopes)
        prices = rate[:, None, None] * problem.times[..., None] + self.money * problem.costs[..., None]
        prices += problem.barred
        if not self.may_stop[problem.may_stop].all():
            prices[:, SERVICE:] += NEVER * ~self.may_stop[:, None, None]
        return np.asarray(prices)

    def stop_prices(self, problem: Problem) -> Floats:
        """By period: the fixed cost of a stop, less the worth of the time that it offers."""
        offered = problem.longest_stop if problem.longest_stop < np.inf else 0
        return np.asarray(self.money * problem.stop_cost - self.stop_time * offered)

    def tangent_offsets(self) -> Floats:
        return np.asarray(self.measures[LOSS] * (-np.log1p(-self.tangents) - self.tangents / (1 - self.tangents)))

    def credit(self, problem: Problem) -> Floats:
        """The worth of the limits, and a margin for the rounding of sums that large."""
        worth = np.where(np.isfinite(problem.limits), problem.limits, 0) @ self.measures
        sizes = worth + np.abs(self.tolls).sum(axis=(0, 1, 2)) + np.abs(self.stop_prices(problem)).sum(axis=0)
        return np.asarray(worth + ROUNDING * sizes)


def tangents_at(problem: Problem, plans: Plans) -> Floats:
    return np.asarray(np.minimum(problem.broken_down(plans.failures), STEEPEST_TANGENT))


class Relaxation:
    """The bound at one fineness of the age grid and one number of secants."""

    def __init__(self, problem: Problem, fineness: int, secants: int, limited_fineness: int = 0) -> None:
        self.problem, self.grid = problem, AgeGrid(problem, fineness, limited_fineness)
        self.longest = max(problem.most_work, TINY)
        losses = np.linspace(0, np.log1p(self.longest), (secants if problem.aim == LOSS else 1) + 1)
        self.slopes = np.diff(losses) / np.diff(np.expm1(losses))
        self.intercepts = losses[:-1] - self.slopes * np.expm1(losses[:-1])
        self.chord = float(losses[-1] / self.longest)
        """Components pay for their time at this slope, so that the tolls need make up only the difference."""
        self.longest_job = LongestJob(problem)

    def component_prices(self, prices: Prices) -> tuple[Floats, Floats]:
        return prices.job_prices(self.problem, self.chord) + prices.tolls, prices.failure_weights(self.problem)

    def stop_offers(self, prices: Prices, slopes: Floats | float) -> Floats:
        """What each job adds to its period's value, under a secant."""
        rate = (slopes - self.chord) * prices.measures[LOSS] * (1 - prices.mix)
        return np.asarray(self.problem.barred - prices.tolls + rate[..., None, None, :] * self.problem.times[..., None])

    def least_jobs(self, prices: Prices, slopes: Floats | float) -> tuple[Floats, Floats]:
        """By period and case, under a secant: the least that jobs add to a stop's value, and a limit on each job."""
        rates = prices.mix * prices.length_rate(self.problem, slopes)
        return self.longest_job.least(self.stop_offers(prices, slopes), rates)

    def open_tolls(self, prices: Prices, proving: bool) -> Floats:
        """The part of the tolls that pays for the longest job. It is all that is due at a stop that is made anyway.

        Plans are best if every toll sheds its share of the fixed cost, and bounds if the shortest jobs shed it all.
        """
        problem, tolls = self.problem, np.maximum(prices.tolls, 0)
        if not prices.mix.any():
            return np.zeros_like(tolls)
        fixed = (np.maximum(prices.stop_prices(problem), 0) * ~prices.must_stop)[:, None]
        if proving:
            order, highest = problem.lengths.max(axis=0).argsort(kind="stable"), tolls.max(axis=1)
            paid = highest[:, order].cumsum(axis=1)[:, order.argsort()]
            kept = np.clip((paid - fixed) / np.maximum(highest, TINY), 0, 1) * (prices.mix > 0)[:, None]
        else:
            longest = (prices.mix * prices.length_rate(problem, self.chord))[:, None] * problem.lengths.max()
            kept = longest / np.maximum(longest + fixed, TINY)
        return np.asarray(tolls * kept[:, None])

    def stop_values(self, prices: Prices) -> tuple[Floats, Floats]:
        """By period and case: the value of stopping, and the slope of the secant that gives it."""

        def jobs(slope: float) -> Floats:
            return self.least_jobs(prices, slope)[0]

        rate, slopes = prices.measures[LOSS], self.slopes[:, None, None]
        values = np.array([jobs(slope) for slope in self.slopes])
        slopes = np.broadcast_to(slopes, values.shape)
        if self.longest == self.problem.longest_stop:
            # A flat secant would reward a stop longer than the limit. Turned to the chord's slope about its value at
            # the limit, it is still a bound on every stop that keeps the limit, and rewards none.
            turned = jobs(self.chord) + (slopes - self.chord) * self.longest * rate
            better = (slopes < self.chord) & (turned > values)
            values, slopes = np.where(better, turned, values), np.where(better, self.chord, slopes)
        values += self.intercepts[:, None, None] * rate
        slope = np.take_along_axis(slopes, values.argmin(axis=0)[None], axis=0)[0]
        return values.min(axis=0) + prices.stop_prices(self.problem), slope

    def wanted(self, prices: Prices, stops: Flags, slopes: Floats) -> tuple[Ints, Floats]:
        """The jobs that give these stops their values, and the work that each is paid to make room for."""
        offers = self.stop_offers(prices, slopes)
        if prices.mix.any():
            offers += NEVER * (self.problem.lengths[..., None] > self.least_jobs(prices, slopes)[1][:, None, None])
        return offers.argmin(axis=1) * stops[:, None], np.where(stops, self.problem.longest_stop, 0)

    def unfinished(self, prices: Prices, period: int) -> Unfinished:
        """Under the prices of one case."""
        problem, lengths, mix = self.problem, self.longest_job.lengths, prices.mix[period]
        rates = (self.slopes - self.chord) * prices.measures[LOSS] * (1 - mix)
        offers = problem.barred[period] - prices.tolls[period] + rates * problem.times[..., None]
        too_long = NEVER * (self.longest_job.levels[..., None, None] > np.arange(len(lengths)))
        # By component, secant and level: what the components after it add.
        rest = reduce(np.minimum, (offer[..., None] + barred for offer, barred in zip(offers, too_long, strict=True)))
        rest[:-1], rest[-1] = np.cumsum(rest[:0:-1], axis=0)[::-1], 0
        rest += (prices.stop_prices(problem)[period] + prices.measures[LOSS] * self.intercepts)[:, None]
        rest += (mix * prices.length_rate(problem, self.slopes))[:, None] * lengths
        rest = np.minimum.accumulate(rest[..., ::-1], axis=2)[..., ::-1]
        rates = prices.work_rate(problem, self.slopes)[period]

        def value(row: int, work: Floats, longest: Ints) -> Floats:
            lines = zip(rates, rest[row], strict=True)
            values = (rate * work + (ends[longest] if len(ends) > 1 else ends) for rate, ends in lines)
            return np.asarray(reduce(np.minimum, values))

        return value

    def period_values(self, prices: Prices) -> tuple[Floats, Flags, Floats]:
        """By period and case: its part of the bound, whether it stops, and under which slope."""
        values, slopes = self.stop_values(prices)
        order = np.where(prices.must_stop, -np.inf, np.where(prices.may_stop, values, np.inf))
        stops = order.argsort(axis=0, kind="stable").argsort(axis=0) < np.clip(
            (order < 0).sum(axis=0), *prices.stop_counts
        )
        stops = prices.must_stop | (prices.may_stop & stops)
        return values * stops + prices.tangent_offsets(), stops, slopes

    def tolls_around(self, prices: Prices, actions: Ints) -> Floats:
        """Tolls under which these actions are what each stop wants: the chords from its length to either extreme."""
        own = self.problem.chosen(self.problem.times, actions)
        work = np.clip(own.sum(axis=1), SHORTEST_CHORD * self.longest, (1 - SHORTEST_CHORD) * self.longest)[
            :, None, None
        ]
        longer = np.log1p((self.longest - work) / (1 + work)) / (self.longest - work)
        changes = self.problem.times[..., None] - own[:, None]
        tolls = (np.where(changes > 0, longer, np.log1p(work) / work) - self.chord) * changes * prices.measures[LOSS]
        tolls *= 1 - prices.mix[:, None, None]
        return np.asarray(tolls - tolls[:, :SERVICE])

    def bound(self, prices: Prices) -> Floats:
        components = self.grid.least(*self.component_prices(prices)).sum(axis=0)
        return np.asarray(components + self.period_values(prices)[0].sum(axis=0) - prices.credit(self.problem))

    def subgradient(self, prices: Prices) -> tuple[Floats, Plans, list[Floats]]:
        """The bound, the components' plans, and slopes: of the measures' prices, stop time's, tolls and the mix."""
        problem = self.problem
        components, plans = self.grid.best(*self.component_prices(prices))
        periods, stops, slopes = self.period_values(prices)
        wanted, room = self.wanted(prices, stops, slopes)
        longest = problem.chosen(problem.lengths, wanted).max(axis=1)
        tolls = (plans.actions[:, None] == _ACTIONS).astype(float) - (wanted[:, None] == _ACTIONS)
        tolls[:, NONE] = 0
        work = problem.chosen(problem.times, plans.actions).sum(axis=1)
        spending = problem.spending(plans.actions, plans.failures).sum(axis=0)
        stopped = work + prices.mix * (longest - work)
        used = problem.measures(problem.broken_down(plans.failures), stopped, stops.sum(axis=0), spending, 0.0)
        measures = np.where(np.isfinite(problem.limits)[:, None], used - problem.limits[:, None], 0)
        stop_time = work - room if problem.longest_stop < np.inf else np.zeros_like(work)
        bound = components.sum(axis=0) + periods.sum(axis=0) - prices.credit(problem)
        return bound, plans, [measures, stop_time, tolls, (longest - work) * problem.side_by_side]
