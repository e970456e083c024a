"""What the search works on: a scenario without its units, one measure to minimise, and limits on the others.

Time is counted in periods. A plan has four measures:

    LOSS   −ln(index)
    COST   its cost, as a multiple of the dearest single item
    LOST   breakdown time + u · stop time, which is at most periods · (1 − u) just when uptime is at least u
    WORN   COST and the wear left at the end

A stop's work is the time of its jobs, shared among the crews. Its length is that, or its longest job if that is more.
No job that outlasts the longest stop is allowed, so that limit is one on work alone.

A renewed component, which is replaced when it fails, has whole ages once it has been replaced to plan. Until then its
ages end in a half. So its age alone tells its failures, which are looked up.

Arrays run by period, action, component and case, as far as they have these axes. Cases are worked on side by side.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...base.results import Flags, Floats, Ints
from ...maths.weibull import expected_failures
from ..evaluation.arrays import NONE, SERVICE, Plant, tidy
from ..evaluation.wear import own_intervals, replacement_prices, worn
from ..scenario import Scenario

MEASURES = 4
LOSS, COST, LOST, WORN = range(MEASURES)

NEVER = 1e200
"""The price of what is not allowed. Infinity would give NaN where it is weighted by 0."""
SLACK = 1 + 5e-10
"""Limits may be passed by rounding, though by less than `evaluate` lets pass."""
ROUNDING = 1e-12
"""More than the relative error of any sum here."""
TINY = 1e-50
"""Stands in for a divisor of 0."""
LEAST_RUNNING = 1e-12
"""The share of a period below which the loss to breakdowns is continued as a line."""


@dataclass(frozen=True)
class Problem:
    aim: int
    limits: Floats
    """On each measure; infinite for none."""
    longest_stop: float
    uptime: float
    """The u in LOST."""
    money: float
    """What 1 of COST is worth."""
    stop_cost: float
    stop_time_cost: float
    breakdown_time: Floats
    shape: Floats
    scale: Floats
    age: Floats
    max_age: Floats
    failure_cost: Floats
    """With the cost of its downtime."""
    renewed: Flags
    renewals: Floats
    """By twice its age, and renewed component: the failures in a period."""
    hidden_age: Floats
    """What to add to an age that ends in a half, to get the true one."""
    wear_prices: Floats
    """0 unless the aim is WORN."""
    intervals: Floats
    """The age at which a component's wear has its full price."""
    costs: Floats
    times: Floats
    """What each job adds to the work."""
    lengths: Floats
    """How long each job lasts. With one crew the work alone sets a stop's length, and these are 0."""
    factors: Floats
    allowed: Flags

    @classmethod
    def of(cls, scenario: Scenario, aim: int, uptime: float | None = None) -> Self:
        """The measure that is the `aim` has no limit. `uptime` takes the place of the scenario's least."""
        plant, length = Plant.of(scenario), scenario.period_length
        failure_cost = plant.failure_cost + scenario.downtime_cost * plant.breakdown_time
        standing = scenario.stop_downtime_cost * plant.times.max()
        money = max(failure_cost.max(), plant.costs.max(), scenario.stop_cost, standing) or 1.0
        uptime = (scenario.min_uptime or 0.0) if uptime is None else uptime
        limits = np.full(MEASURES, np.inf)
        if scenario.budget is not None and aim != COST:
            limits[COST] = tidy(float(scenario.budget) / float(money)) * SLACK
        if uptime and aim != LOST:
            limits[LOST] = scenario.periods * (1 - uptime / SLACK)
        longest = np.inf if scenario.max_stop_time is None else float(tidy(scenario.max_stop_time / length)) * SLACK
        age, times = tidy(plant.age / length), tidy(plant.times / length)
        max_age = tidy(plant.max_age / length) * SLACK
        max_age[max_age >= age + scenario.periods] = np.inf
        true_age, (age, max_age) = age, _marked_ages(plant.renewed, age, max_age, scenario.periods)
        intervals = tidy(own_intervals(scenario) / length) if aim == WORN else np.full(len(age), np.inf)
        wear_prices = np.where(np.isfinite(intervals), tidy(replacement_prices(scenario) / money), 0)
        allowed = _worthwhile(plant, np.isfinite(max_age), wear_prices > 0) & (times <= longest)[:, None, :]
        return cls(
            aim=aim,
            limits=limits,
            longest_stop=longest,
            uptime=uptime,
            money=money,
            stop_cost=float(tidy(scenario.stop_cost / money)),
            stop_time_cost=float(tidy(scenario.stop_downtime_cost * length / money)),
            breakdown_time=tidy(plant.breakdown_time / length),
            shape=plant.shape,
            scale=tidy(plant.scale / length),
            age=age,
            max_age=max_age,
            failure_cost=tidy(failure_cost / money),
            renewed=plant.renewed,
            renewals=_renewals(plant, age),
            hidden_age=true_age - age,
            wear_prices=wear_prices,
            intervals=intervals,
            costs=tidy(plant.costs / money).T.copy(),
            times=times.T.copy() / scenario.crews,
            lengths=times.T.copy() * (scenario.crews > 1),
            factors=plant.factors.T.copy(),
            allowed=allowed.transpose(1, 2, 0).copy(),
        )

    def only(self, rows: Flags) -> Self:
        """With just these components."""
        parts = {name: value for name, value in vars(self).items() if name in self.__dataclass_fields__}
        arrays = {name: value for name, value in parts.items() if np.ndim(value) and name != "limits"}
        return replace(self, **{name: value[..., rows] for name, value in arrays.items()})

    @property
    def periods(self) -> int:
        return len(self.allowed)

    @property
    def size(self) -> int:
        return len(self.shape)

    @cached_property
    def limited(self) -> Ints:
        """The measures that have a limit."""
        return np.flatnonzero(np.isfinite(self.limits))

    @cached_property
    def kept_young(self) -> Flags:
        """The components that would fail less with age, but have an age limit."""
        return (self.shape < 1) & np.isfinite(self.max_age) & ~self.renewed

    @cached_property
    def side_by_side(self) -> bool:
        """Whether a stop's longest job can bear on a measure that counts."""
        timed = self.aim in (LOSS, LOST) or self.uptime > 0 or self.stop_time_cost > 0
        return timed and bool(self.lengths.any())

    @cached_property
    def most_work(self) -> float:
        """No stop takes longer."""
        return min(float(max(self.times.max(axis=0).sum(), self.lengths.max())), self.longest_stop)

    @cached_property
    def barred(self) -> Floats:
        """To add to prices, so that only what is allowed is chosen."""
        return np.where(self.allowed, 0.0, NEVER)[..., None]

    @cached_property
    def may_stop(self) -> Flags:
        return np.asarray(self.allowed[:, SERVICE:].any(axis=(1, 2)))

    @cached_property
    def must_stop(self) -> Flags:
        return np.asarray(~self.allowed[:, NONE].all(axis=1))

    def chosen(self, table: Floats, actions: Ints) -> Floats:
        """Each cell's entry in a table by action and component."""
        return table.ravel().take(actions * self.size + np.arange(self.size)[:, None])

    def ages(self, actions: Ints) -> Floats:
        """At the start of each period."""
        factors, ages = self.chosen(self.factors, actions), np.empty(actions.shape)
        ages[0] = self.age[:, None]
        for period in range(1, self.periods):
            ages[period] = (ages[period - 1] + 1) * factors[period - 1]
        return ages

    def failures(self, ages: Floats, owner: Ints | int | None = None) -> Floats:
        """In a period that starts at these ages. `owner` gives their components, where that is not an axis."""
        owner = np.arange(self.size)[:, None] if owner is None else owner
        failures = expected_failures(ages, 1.0, self.shape[owner], self.scale[owner])
        if not self.renewed.any():
            return failures
        places = np.minimum(2 * ages, len(self.renewals) - 1).astype(np.int64)
        return np.where(self.renewed[owner], self.renewals[places, owner], failures)

    def wear(self, ages: Floats, owner: Ints | int | None = None) -> Floats:
        """The price of ending the last period, and its job, at these ages."""
        owner = np.arange(self.size)[:, None] if owner is None else owner
        return worn(ages + self.hidden_age[owner] * (ages % 1 > 0), self.wear_prices[owner], self.intervals[owner])

    def broken_down(self, failures: Floats) -> Floats:
        """The time lost to the failures of all components."""
        return np.asarray(np.einsum("i,...ic->...c", self.breakdown_time, failures))

    def others(self, actions: Ints) -> tuple[Floats, Floats, Ints]:
        """By period, component and case, of all other components: the work, the longest job and the number of jobs."""
        own, lengths, busy = self.chosen(self.times, actions), self.chosen(self.lengths, actions), actions > 0
        if self.side_by_side:
            ranked = np.sort(np.append(lengths, 0 * lengths[:, :1], axis=1), axis=1)
            lengths = np.where(lengths == ranked[:, -1:], ranked[:, -2:-1], ranked[:, -1:])
        return own.sum(axis=1, keepdims=True) - own, lengths, busy.sum(axis=1, keepdims=True) - busy

    def lengthened(self, work: Floats, longest: Floats, job: Floats) -> Floats:
        """The length of a stop with this work, once it has a job of this length too."""
        return np.maximum(work, np.maximum(longest, job)) if self.side_by_side else work

    def stop_lengths(self, actions: Ints, work: Floats) -> Floats:
        return np.maximum(work, self.chosen(self.lengths, actions).max(axis=1)) if self.side_by_side else work

    def spending(self, actions: Ints, failures: Floats) -> Floats:
        """By component and case: all costs but those of the stops."""
        return np.asarray(
            self.chosen(self.costs, actions).sum(axis=0) + self.failure_cost[:, None] * failures.sum(axis=0)
        )

    def measures(
        self, broken_down: Floats, stopped: Floats, stops: ArrayLike, spending: Floats, wear: Floats | float
    ) -> Floats:
        """By measure and case, from the time that each period loses, the number of stops, and all other costs."""
        standing = stopped.sum(axis=0)
        cost = spending + self.stop_cost * np.asarray(stops) + self.stop_time_cost * standing
        # The logarithms are slow, and no limit needs them.
        loss = (breakdown_loss(broken_down) + np.log1p(stopped)).sum(axis=0) if self.aim == LOSS else 0 * cost
        return np.array([loss, cost, broken_down.sum(axis=0) + self.uptime * standing, cost + wear])

    def excess(self, measures: Floats, work: Floats) -> Floats:
        """By case: how far the limits are passed, each as a share of the limit."""
        limits = self.limits[:, None]
        passed = (np.maximum(measures - limits, 0) / np.maximum(limits, TINY)).sum(axis=0)
        return np.asarray(passed + self.overrun(work).sum(axis=0) / max(self.longest_stop, TINY))

    def overrun(self, work: Floats) -> Floats:
        return np.asarray(np.maximum(work - self.longest_stop, 0))


def aim_of(scenario: Scenario) -> int:
    return LOSS if scenario.objective == "index" else WORN if scenario.counts_wear else COST


def breakdown_loss(broken_down: Floats) -> Floats:
    """−ln(1 − x), continued as a steep line near 1, so that plans with an index of 0 can still be ranked."""
    capped = np.minimum(broken_down, 1 - LEAST_RUNNING)
    return np.asarray((broken_down - capped) / LEAST_RUNNING - np.log1p(-capped))


def _marked_ages(renewed: Flags, age: Floats, limit: Floats, periods: int) -> tuple[Floats, Floats]:
    """Renewed components start at a half, and get a limit that leaves each life as many periods as it truly has."""
    later = np.minimum(np.floor(limit), periods)
    first = np.clip(np.floor(limit - age), 0, later)
    return np.where(renewed, later - first + 0.5, age), np.where(renewed & np.isfinite(limit), later + 0.75, limit)


def _renewals(plant: Plant, age: Floats) -> Floats:
    periods = plant.allowed.shape[1]
    table = np.zeros((len(age), 4 * periods + 2))
    for row in np.flatnonzero(plant.renewed).tolist():
        table[row, : 2 * periods : 2], table[row, int(2 * age[row]) :: 2][:periods] = plant.renewals(row)
    return table.T


def _worthwhile(plant: Plant, limited: Flags, priced: Flags) -> Flags:
    """Unless it is pinned, work is pointless where it takes away no harmful age, or only wear that has no price."""
    pointless = np.zeros_like(plant.allowed)
    pointless[~priced, -1] = True
    pointless |= ((plant.factors == 1) | ((plant.shape <= 1) & ~limited)[:, None])[:, None, :]
    pointless[:, :, NONE] = False
    return plant.allowed & ~(pointless & plant.allowed[:, :, :SERVICE])
