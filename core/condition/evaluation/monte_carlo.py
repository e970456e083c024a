"""Price limits on a group that has too many joint states, from sampled histories of its readings.

Every limit sees the same random numbers, so the differences between limits are far sharper than their costs.
Failures are not drawn: a history is charged their expected number.
"""

from collections.abc import Iterator

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..scenario.wear_tables import Wear, worst_partner
from .group_outcome import Course, Tick
from .reachability import safe_lowest
from .reliability import reliability

BATCHES = 20
STUDENT_95 = 2.093
"""Standard errors on each side of a 95 % interval, from that many batches."""
WITNESS_RUNS = 24
CELLS_AT_ONCE = 60_000


def sampled_courses(wear: Wear, limits: Floats, runs: int, seed: int, tick: Tick) -> list[Course]:
    """`runs` is a multiple of BATCHES."""
    lowest, courses = safe_lowest(wear, limits), list[Course]()
    for chunk in _chunks(wear, limits, runs):
        replacements, repairs = np.zeros((2, wear.size, len(chunk), runs))
        shutdowns = np.zeros((wear.intervals, len(chunk), runs), dtype=bool)
        for interval, (replaced, states) in enumerate(_histories(wear, chunk, runs, seed)):
            tick()
            replacements += replaced
            repairs += wear.repairs.take(states)
            shutdowns[interval] = replaced.sum(axis=0, dtype=np.int8) > wear.spare
        means = [
            tally.reshape(-1, len(chunk), BATCHES, runs // BATCHES).mean(axis=-1).transpose(1, 2, 0)
            for tally in (replacements, repairs, shutdowns)
        ]
        for replaced_mean, repairs_mean, shutdowns_mean in zip(*means, strict=True):
            courses.append(Course(replaced_mean, repairs_mean, shutdowns_mean, lowest[len(courses)], exact=False))
    return courses


def witnessed_reliability(wear: Wear, limits: Floats, tick: Tick) -> Floats:
    """For each limit, the reliability of a bad state that really occurs. No lowest reliability is above it."""
    badness, witnesses = np.log(np.maximum(wear.repairs, 1e-300)), []
    for chunk in _chunks(wear, limits, WITNESS_RUNS):
        tick()
        states = np.concatenate([states for _, states in _histories(wear, chunk, WITNESS_RUNS, 0)], axis=2)
        witnesses.append(states[:, np.arange(len(chunk)), badness.take(states).sum(axis=0).argmax(axis=1)])
    return reliability(wear, np.hstack(witnesses))


def _chunks(wear: Wear, limits: Floats, runs: int) -> list[Floats]:
    size = max(CELLS_AT_ONCE // (wear.size * runs), 1)
    return [limits[start : start + size] for start in range(0, len(limits), size)]


def _histories(wear: Wear, limits: Floats, runs: int, seed: int) -> Iterator[tuple[Flags, Ints]]:
    """For each interval, what is replaced and the states that then run, by unit, limit and run."""
    random = np.random.default_rng([seed, wear.scenario.groups.index(wear.group)])
    shape, zeros = (wear.size, len(limits), runs), np.zeros((wear.size, 1, 1), dtype=np.int64)
    new = wear.states(zeros, zeros)
    aged = np.broadcast_to(wear.states(wear.first_ages[:, None, None], zeros) - new, shape).copy()
    readings = np.broadcast_to(wear.first_readings[:, None, None], shape).astype(np.int16)
    cumulative = wear.matrices.cumsum(axis=2).reshape(-1, wear.readings)
    # Dividing makes the last reading that has a chance end at exactly 1, so no draw passes it.
    thresholds = (cumulative / cumulative[:, -1:]).T[:-1].copy()
    for _ in range(wear.intervals):
        replaced = wear.hazards.take(new + aged + readings) >= limits[:, None]
        aged *= (kept := ~replaced)
        readings *= kept
        yield replaced, new + aged + readings
        draws = random.random((wear.size, 1, runs))
        rows = (worst_partner(readings) * wear.readings + readings).astype(np.intp)
        readings = np.zeros(shape, dtype=np.int16)
        for threshold in thresholds:
            readings += draws >= threshold.take(rows)
        aged += wear.readings
