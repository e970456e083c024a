"""What each unit can reach under a limit, whatever its partners do.

The group's real states are among the combinations of these. That bounds the work of pricing it exactly, and gives a
safe bound on its reliability.
"""

from collections.abc import Iterator

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..scenario.wear_tables import MOST_PATTERNS, Wear
from .exact_chain import codes_fit
from .reliability import safe_reliability

MOST_CELLS_AT_ONCE = 3_000_000
CELLS_PER_SUBSET = 50
"""One subset's share of a reliability takes about as long as this many cells of the distribution."""


def least_work(wear: Wear) -> float:
    """What the simplest limit takes to price exactly, in cells."""
    if wear.patterns > MOST_PATTERNS or not codes_fit(wear):
        return np.inf
    return float(wear.intervals * (wear.patterns + CELLS_PER_SUBSET * 2**wear.size))


def exact_work(wear: Wear, limits: Floats) -> Floats:
    """About how many cells each limit takes to price exactly, or infinity if they would not fit in memory."""
    work = np.full(len(limits), least_work(wear))
    if np.isfinite(least_work(wear)):
        for _, running in _running(wear, limits):
            rows = running.any(axis=0).sum(axis=0).prod(axis=0, dtype=float)
            cells = rows * max(wear.patterns, 2**wear.size)
            work += np.where(cells > MOST_CELLS_AT_ONCE, np.inf, cells * (1 + wear.patterns / 500))
    return work


def safe_lowest(wear: Wear, limits: Floats) -> Floats:
    """No state that can occur has a lower reliability. By limit and interval."""
    # Among a unit's states with one reading, the worst is the oldest, or below shape 1 the youngest.
    direction = np.where(wear.column("shape") >= 1, 1, -1)[:, None]
    readings = np.arange(wear.readings)[:, None]
    states = []
    for ages, running in _running(wear, limits):
        rank = np.where(running, ages[:, None, None] * direction, -2 * wear.intervals).max(axis=1)
        own = wear.states((rank * direction).swapaxes(0, 1), readings)
        own = np.where(np.swapaxes(running.any(axis=1), 0, 1), own, -1)
        states.append(np.where(own < 0, own.max(axis=1, keepdims=True), own))
    cases = np.stack(states, axis=-1).reshape(wear.size, wear.readings, -1)
    return safe_reliability(wear, cases).reshape(len(limits), -1)


def _running(wear: Wear, limits: Floats) -> Iterator[tuple[Ints, Flags]]:
    """For each interval some ages, and whether a unit can run so, by reading, age, unit and limit."""
    ages = np.array([0, wear.intervals])
    found = np.zeros((wear.readings, 2, wear.size, len(limits)), dtype=bool)
    found[wear.first_readings, wear.first_ages // wear.intervals, np.arange(wear.size)] = True
    hazards, leads_to = wear.hazards.T[..., None], wear.may_follow.T.astype(np.float32)
    for _ in range(wear.intervals):
        due = hazards[:, ages] >= limits
        running = found & ~due
        running[0, 0] |= (found & due).any(axis=(0, 1))
        live = running.any(axis=(0, 2, 3))
        ages, running = ages[live], running[:, live]
        yield ages, running
        moved = (leads_to @ running.reshape(wear.readings, -1).astype(np.float32)).reshape(running.shape) > 0
        ages, found = np.append(0, ages + 1), np.concatenate([np.zeros_like(moved[:, :1]), moved], axis=1)
