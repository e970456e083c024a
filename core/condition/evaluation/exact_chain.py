"""Price limits on one group exactly, by pushing the joint distribution of ages and readings forward.

The distribution is a matrix. Its rows are the combinations of a limit and the units' ages that can occur, and its
columns the patterns of readings. So many limits go forward at once, and readings move by one matrix product.
"""

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..scenario.wear_tables import Wear, faint
from .group_outcome import Course, Tick
from .reliability import reliability

LIMITS_AT_ONCE = 256


def codes_fit(wear: Wear) -> bool:
    """Whether a row's limit and ages fit into one integer."""
    return bool((2 * wear.intervals) ** wear.size * LIMITS_AT_ONCE < 2**62)


def exact_courses(wear: Wear, limits: Floats, tick: Tick) -> list[Course]:
    """For up to LIMITS_AT_ONCE limits. Infinity is never."""
    forward = _Forward(wear, limits)
    chosen = np.zeros((len(limits), wear.intervals, 2**wear.size))
    repairs = np.zeros((len(limits), wear.size))
    places, states = [], []
    for interval in range(wear.intervals):
        tick()
        chosen[:, interval] = forward.replace()
        repairs += forward.repairs()
        limit, worst = forward.worst_states()
        places.append(limit * wear.intervals + interval)
        states.append(worst)
        forward.wear_on()
    lowest = np.ones((len(limits), wear.intervals))
    np.minimum.at(lowest.ravel(), np.concatenate(places), reliability(wear, np.hstack(states)))
    replacements = chosen.sum(axis=1) @ wear.subsets.T
    shutdowns = np.minimum(chosen @ (wear.subsets.sum(axis=0) > wear.spare), 1)
    return [Course(replacements[[at]], repairs[[at]], shutdowns[[at]], lowest[at]) for at in range(len(limits))]


def _sums(places: Ints, weights: Floats, size: int) -> Floats:
    return np.asarray(np.bincount(places, weights, size), dtype=float)


class _Forward:
    def __init__(self, wear: Wear, limits: Floats) -> None:
        self.wear, self.limits = wear, limits
        self.base = 2 * wear.intervals
        self.strides = self.base ** np.arange(wear.size)
        self.limit_stride = self.base**wear.size
        self._set_rows(np.arange(len(limits)) * self.limit_stride + self.strides @ wear.first_ages)
        self.chances = np.zeros((len(limits), wear.patterns))
        self.chances[:, wear.pattern_of(wear.first_readings)] = 1
        self.renewed = wear.pattern_of(wear.pattern_readings[:, None, :] * ~wear.subsets[:, :, None])
        """What a pattern becomes, by the set that is replaced and the pattern."""

    def _set_rows(self, codes: Ints) -> None:
        self.codes, self.limit = codes, codes // self.limit_stride
        self.ages = codes // self.strides[:, None] % self.base

    def replace(self) -> Floats:
        """Returns the chance that each set of units is replaced, by limit and set."""
        wear, sets = self.wear, 2**self.wear.size
        chosen = np.zeros(self.chances.shape, dtype=np.uint8)
        for unit, readings in enumerate(wear.pattern_readings):
            due = wear.hazards[unit, self.ages[unit]] >= self.limits[self.limit, None]
            chosen |= (due.view(np.uint8) << unit)[:, readings]
        row, pattern = np.nonzero(self.chances)
        chances, replaced = self.chances[row, pattern], chosen[row, pattern]
        # A move is a row with a set to replace. It fixes the new ages, and there are far fewer moves than cells.
        move = row * sets + replaced
        weights = _sums(move, chances, len(self.codes) * sets)
        made = np.flatnonzero(weights)
        origin, which = np.divmod(made, sets)
        tally = _sums(self.limit[origin] * sets + which, weights[made], len(self.limits) * sets)
        codes = self.codes[origin] - self.strides @ (self.ages[:, origin] * wear.subsets[:, which])
        target = np.empty(len(weights), dtype=np.int64)
        codes, target[made] = np.unique(codes, return_inverse=True)
        cells = target[move] * wear.patterns + self.renewed[replaced, pattern]
        self.chances = _sums(cells, chances, len(codes) * wear.patterns).reshape(len(codes), -1)
        self._set_rows(codes)
        return tally.reshape(-1, sets)

    def repairs(self) -> Floats:
        """By limit and unit."""
        wear, counts = self.wear, []
        for unit, readings in enumerate(wear.pattern_readings):
            own = self.chances @ np.eye(wear.readings)[readings]
            by_row = np.einsum("rz,rz->r", own, wear.repairs[unit, self.ages[unit]])
            counts.append(_sums(self.limit, by_row, len(self.limits)))
        return np.transpose(counts)

    def worst_states(self) -> tuple[Ints, Ints]:
        """The limits and states among which the lowest reliability lies.

        A state is left out if another can occur in which one unit is a step worse and the others are the same.
        """
        wear, occurs = self.wear, self.chances > 0
        kept = occurs.copy()
        for unit, spec in enumerate(wear.units):
            kept &= ~self._one_age_on(occurs, unit, 1 if spec.shape >= 1 else -1)
            worse = wear.pattern_readings[unit] + (step := 1 if spec.sensitivity >= 0 else -1)
            has = np.flatnonzero((worse >= 0) & (worse < wear.readings))
            kept[:, has] &= ~occurs[:, has + step * wear.readings ** (wear.size - 1 - unit)]
        row, pattern = np.nonzero(kept)
        return self.limit[row], wear.states(self.ages[:, row], wear.pattern_readings[:, pattern])

    def _one_age_on(self, occurs: Flags, unit: int, step: int) -> Flags:
        wanted = self.codes + step * self.strides[unit]
        row = np.minimum(np.searchsorted(self.codes, wanted), len(wanted) - 1)
        same_life = (self.ages[unit] + step) // self.wear.intervals == self.ages[unit] // self.wear.intervals
        return np.asarray(occurs[row] & ((self.codes[row] == wanted) & same_life)[:, None])

    def wear_on(self) -> None:
        self.chances = faint(self.chances @ self.wear.pattern_moves)
        self.codes, self.ages = self.codes + self.strides.sum(), self.ages + 1
