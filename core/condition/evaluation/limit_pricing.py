"""The limits worth telling apart, and a group's course under each: exact where that is affordable, else sampled."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ...base.results import Floats, Ints
from ..scenario.inputs import Scenario
from ..scenario.wear_tables import SAME, Wear
from .exact_chain import LIMITS_AT_ONCE, exact_courses
from .group_outcome import Course, Options, Tick
from .monte_carlo import BATCHES, sampled_courses
from .reachability import exact_work

EXACT_PLAN_WORK = 100e6
"""The cells that pricing one plan exactly may take, shared evenly by the groups."""
CELLS_AT_ONCE = 150_000


def runs_for(scenario: Scenario, unit_intervals: float, least: int, most: int) -> int:
    """How many histories of the whole system make that many intervals of one unit."""
    runs = unit_intervals / (len(scenario.units) * scenario.intervals)
    return int(min(max(runs, least), most)) // BATCHES * BATCHES


def ladder(hazards: Floats) -> Floats:
    """One limit for each range between sorted hazards, from "replace everything" to infinity, which is never."""
    apart = np.diff(hazards) > SAME * hazards[1:] + 1e-300
    return np.concatenate([hazards[:1] / 2, (hazards[:-1] + np.diff(hazards) / 2)[apart], [np.inf]])


def middle(low: float, high: float) -> float:
    """A short figure from the middle of the limits above `low` and up to `high`."""
    if np.isinf(high):
        return high
    # An infinite hazard, of a used unit at age 0, leaves a range that has no middle.
    high = high if high < 1e300 else max(4 * low, 1e-300) if 0 < low < 1e299 else 2 * max(low, 1)
    centre = (low + high) / 2
    rounded = (float(f"{centre:.{digits}g}") for digits in range(1, 18))
    return next(value for value in rounded if abs(value - centre) <= (high - low) / 8)


class Pricer:
    """Remembers the courses of one group. Limits between the same two hazards share a rank, and a course."""

    def __init__(self, wear: Wear, runs: int, seed: int, most_work: float, tick: Tick) -> None:
        self.wear, self.runs, self.seed, self.tick = wear, runs, seed, tick
        self.most_exact_work = EXACT_PLAN_WORK / len(wear.scenario.groups)
        self.most_work = min(most_work, self.most_exact_work)
        self.priced: dict[int, tuple[float, Course]] = {}

    @cached_property
    def hazards(self) -> Floats:
        """Those that an inspection can find under some policy, sorted."""
        wear, found = self.wear, []
        one_reading = np.eye(wear.readings, dtype=bool)
        new, first = one_reading[0], one_reading[wear.first_readings]
        for interval in range(wear.intervals):
            found.append(wear.hazards[:, interval, new].ravel())
            found.append(wear.hazards[np.arange(wear.size), wear.first_ages + interval][first])
            new, first = new @ wear.may_follow, first @ wear.may_follow
        hazards = np.unique(np.concatenate(found))
        return hazards[hazards >= 0]

    @cached_property
    def limits(self) -> Floats:
        return ladder(self.hazards)

    def ranks(self, limits: Floats) -> Ints:
        return np.searchsorted(self.hazards, limits)

    def places(self, limits: Floats) -> Ints:
        """Where they stand on this group's own ladder."""
        return np.searchsorted(self.ranks(self.limits), self.ranks(limits))

    def distinct(self, limits: Floats) -> Floats:
        """One of these limits for each rank."""
        return limits[np.unique(self.ranks(limits), return_index=True)[1]]

    def tried(self) -> Floats:
        return np.sort([limit for limit, _ in self.priced.values()])

    def courses(self, limits: Floats) -> list[Course]:
        fresh = self.distinct(limits)
        fresh = fresh[[rank not in self.priced for rank in self.ranks(fresh).tolist()]]
        if len(fresh):
            work = exact_work(self.wear, fresh)
            small = work <= self.most_work
            self.price_exactly(fresh[small], work[small])
            if not small.all():
                self._keep(fresh[~small], sampled_courses(self.wear, fresh[~small], self.runs, self.seed, self.tick))
        return [self.priced[rank][1] for rank in self.ranks(limits).tolist()]

    def options(self, limits: Floats) -> Options:
        _, first, which = np.unique(self.ranks(limits), return_index=True, return_inverse=True)
        return Options.of(self.wear, self.courses(limits[first])).take(which)

    def price_exactly(self, limits: Floats, work: Floats) -> None:
        for batch in _batches(work / self.wear.intervals):
            self._keep(limits[batch], exact_courses(self.wear, limits[batch], self.tick))

    def _keep(self, limits: Floats, courses: Sequence[Course]) -> None:
        self.priced.update(zip(self.ranks(limits).tolist(), zip(limits.tolist(), courses, strict=True), strict=True))

    def same_policy(self, limit: float) -> tuple[float, float]:
        """The limits above the first figure and up to the second do what this priced one does."""
        low = high = int(np.searchsorted(self.hazards, limit))
        course = self.priced[low][1]
        alike = {rank: course.same_as(other) for rank, (_, other) in self.priced.items()}
        steps = self.ranks(self.limits).tolist()
        for rank in (step for step in reversed(steps) if step < low):
            if not alike.get(rank):
                break
            low = rank
        for rank in (step for step in steps if step > high):
            if not alike.get(rank):
                break
            high = rank
        edges = np.concatenate([[0], self.hazards, [np.inf]])
        return float(edges[low]), float(edges[high + 1])


def _batches(cells: Floats) -> Iterator[slice]:
    start = 0
    while start < len(cells):
        fitting = int(np.searchsorted(cells[start : start + LIMITS_AT_ONCE].cumsum(), CELLS_AT_ONCE))
        yield slice(start, start := start + max(fitting, 1))
