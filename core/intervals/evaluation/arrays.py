"""A scenario as arrays by row. An interval of infinity is no planned work."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.results import Flags, Floats, Ints
from ...maths.weibull import best_interval, long_run_rates
from ..scenario.doubt import beliefs_of
from ..scenario.inputs import Plan, Scenario
from .quadrature import WEIGHTS, lives_at_nodes

_AT_ONCE = 40_000
"""Nodes priced together: few enough to stay in the processor's cache."""


@dataclass(frozen=True)
class Lives:
    """Possible lives of some units that a failure treats alike, by unit and node. A certain life has one node."""

    renewed: bool
    shape: Floats
    scale: Floats
    weight: Floats
    longest: Floats
    """In one column."""

    def __getitem__(self, at: Ints) -> "Lives":
        return Lives(self.renewed, self.shape[at], self.scale[at], self.weight[at], self.longest[at])

    def capped(self, intervals: Floats) -> Floats:
        """In one column, as these lives meet them."""
        return intervals[:, None] if self.renewed else np.minimum(intervals[:, None], self.longest)

    def rates(self, intervals: Floats) -> tuple[Floats, Floats]:
        return long_run_rates(self.capped(intervals), self.shape, self.scale, self.renewed)

    def mean(self, values: Floats) -> Floats:
        return np.asarray(np.einsum("rn,rn->r", values, self.weight))


class Plant:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, rows = scenario, scenario.components
        self.names = [row.name for row in rows]
        self.rows = np.arange(len(rows))
        self.shape, self.scale = self.column("shape"), self.column("scale")
        self.renewed: Flags = np.array([row.after_failure == "new" for row in rows])
        self.doubtful: Flags = np.array([row.failures_seen is not None for row in rows])
        self.max_age: Floats = np.array([row.max_age or np.inf for row in rows])
        self.longest = np.array([scenario.longest_life_of(row) for row in rows])
        self.downtime_cost = np.array([scenario.downtime_cost_of(row) for row in rows])
        # Times the rate of jobs or of failures of one unit, these give the row's total over the horizon.
        self.exposure = scenario.horizon * self.column("count")
        self.job_spend, self.job_time, self.failure_spend, self.failure_time = (
            self.exposure * self.column(name)
            for name in ("planned_cost", "planned_time", "failure_cost", "failure_time")
        )
        self.job_cost = self.job_spend + self.downtime_cost * self.job_time
        self.failure_cost = self.failure_spend + self.downtime_cost * self.failure_time
        self._groups = list(self._grouped_lives())

    def column(self, name: str) -> Floats:
        return np.array([getattr(row, name) for row in self.scenario.components], dtype=float)

    def intervals_of(self, plan: Plan | None, unlisted: float = np.inf) -> Floats:
        listed = plan.intervals if plan else {}
        return np.array([listed.get(name, unlisted) or np.inf for name in self.names])

    def plan_of(self, intervals: Floats) -> Plan:
        values = [None if interval == np.inf else interval for interval in intervals.tolist()]
        return Plan.model_construct(intervals=dict(zip(self.names, values, strict=True)))

    @cached_property
    def today(self) -> Floats:
        """NaN where today's plan has no entry."""
        return self.intervals_of(self.scenario.plan, np.nan)

    def allows(self, intervals: Floats) -> Flags:
        return np.asarray(self.on_the_list(intervals) & (intervals <= self.max_age * (1 + 1e-9)))

    def on_the_list(self, intervals: Floats) -> Flags:
        if self.scenario.allowed_intervals is None:
            return np.ones(len(intervals), dtype=bool)
        close = np.isclose(intervals[:, None], [*self.scenario.allowed_intervals, np.inf], rtol=1e-9, atol=0)
        return np.asarray(close.any(axis=1))

    def lives(self, rows: Ints) -> Iterator[tuple[Ints, Lives]]:
        """Places in `rows`, with their lives. A row that may be renewed or patched comes twice."""
        for position, lives in self._groups:
            places, step = np.flatnonzero(position[rows] >= 0), _AT_ONCE // lives.shape.shape[1]
            for start in range(0, len(places), step):
                some = places[start : start + step]
                yield some, lives[position[rows[some]]]

    def rates(self, rows: Ints, intervals: Floats) -> tuple[Floats, Floats]:
        """Failures and planned jobs of one unit per unit of time, averaged over the doubt."""
        failures, jobs = np.zeros((2, len(rows)))
        for at, lives in self.lives(rows):
            failing, working = lives.rates(intervals[at])
            failures[at] += lives.mean(failing)
            jobs[at] += lives.mean(working)
        return failures, jobs

    def cost(self, rows: Ints, intervals: Floats) -> Floats:
        """`intervals` has one entry or one line of entries for each of `rows`."""
        each = np.repeat(rows, intervals.size // max(len(rows), 1))
        failures, jobs = self.rates(each, intervals.ravel())
        return np.reshape(self.failure_cost[each] * failures + self.job_cost[each] * jobs, intervals.shape)

    @cached_property
    def best_if_certain(self) -> Floats:
        """Each row's best interval on its own, were its shape, scale and `after_failure` certain."""
        best = best_interval(self.shape, self.scale, self.job_cost, self.failure_cost, self.renewed)
        return np.where(self.renewed | (best < self.longest), best, np.inf)

    @cached_property
    def shortest_useful(self) -> Floats:
        """Below this the cost of every possible life falls as the interval grows. For a certain row it is the best."""
        shortest = np.where(self.doubtful, np.inf, self.best_if_certain)
        rows = self.rows[self.doubtful]
        for at, lives in self.lives(rows):
            planned, failure = self.job_cost[rows[at], None], self.failure_cost[rows[at], None]
            # The closed form for a patched unit is also a lower bound for a renewed one, at the extra cost of failing.
            best = best_interval(lives.shape, lives.scale, planned, failure - planned * lives.renewed, False)
            best = best if lives.renewed else np.where(best < lives.longest, best, np.inf)
            shortest[rows[at]] = np.minimum(shortest[rows[at]], best.min(axis=1))
        return shortest

    def _grouped_lives(self) -> Iterator[tuple[Ints, Lives]]:
        """With each row's position among them, or -1."""
        doubts = [
            (row, *each) for row in self.rows[self.doubtful] for each in beliefs_of(self.scenario.components[row])
        ]
        for renewed in (True, False):
            rows = self.rows[~self.doubtful & (self.renewed == renewed)]
            if len(rows):
                yield self._group(
                    rows, renewed, self.shape[rows, None], self.scale[rows, None], np.ones((len(rows), 1))
                )
            if alike := [doubt for doubt in doubts if (doubt[1] == "new") == renewed]:
                rows, _, chances, beliefs = map(np.array, zip(*alike, strict=True))
                yield self._group(rows, renewed, *lives_at_nodes(beliefs), chances[:, None] * WEIGHTS)

    def _group(self, rows: Ints, renewed: bool, shape: Floats, scale: Floats, weight: Floats) -> tuple[Ints, Lives]:
        position = np.full(len(self.rows), -1)
        position[rows] = np.arange(len(rows))
        return position, Lives(renewed, shape, scale, weight, self.longest[rows, None])
