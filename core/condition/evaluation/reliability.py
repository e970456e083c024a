"""The chance that a group gets through one interval with no repairs, as each failure loads the survivors.

The chance of each subset of working units is stepped through the interval. Within a step a subset decays by its exact
exposure, and what flows into it arrives evenly. That keeps every chance positive and the total at 1 however high the
hazards, needs no special case where two rates are equal, and has an error in even powers of the step. So the steps
are halved, with Romberg's extrapolation, until each case has settled.

A higher hazard of any unit never raises the reliability: it fails no later, which loads the others no later.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..scenario.wear_tables import Wear, distinct_columns

TOLERANCE = 1e-7
"""On the change, at one halving, in the chance of failing, as a fraction of that chance. The error is far smaller."""
NEGLIGIBLE = 1e-12
BOUND_TOLERANCE = 1e-3
STEPS = (4, 8, 16, 32, 64, 128, 256, 512)
CELLS_AT_ONCE = 20_000


def falls_short(reliability: Floats | float, floor: float) -> Flags:
    return np.asarray(reliability) < floor - NEGLIGIBLE


def reliability(wear: Wear, states: Ints, tolerance: float = TOLERANCE) -> Floats:
    """`states` is by unit and case."""
    return 1 - _failure_chance(wear, states[:, None], tolerance)


def safe_reliability(wear: Wear, states: Ints) -> Floats:
    """A lower bound, where each unit may be in any of several states. `states` is by unit, alternative and case.

    At each moment every unit gets the highest hazard of its alternatives.
    """
    # The corners of that envelope slow the convergence, so stop early and allow for it.
    return np.maximum(1 - _failure_chance(wear, states, BOUND_TOLERANCE) * (1 + BOUND_TOLERANCE), 0)


def _failure_chance(wear: Wear, states: Ints, tolerance: float) -> Floats:
    distinct, which = distinct_columns(states.reshape(wear.size * states.shape[1], -1))
    distinct = distinct.reshape(*states.shape[:2], -1)
    at_once = max(CELLS_AT_ONCE // max(len(level.members) for level in _levels(wear.size, wear.group.required)), 1)
    chances = np.empty(distinct.shape[2])
    for start in range(0, len(chances), at_once):
        chances[start : start + at_once] = _extrapolated(wear, distinct[..., start : start + at_once], tolerance)
    return np.clip(chances, 0, 1)[which]


def _extrapolated(wear: Wear, states: Ints, tolerance: float) -> Floats:
    """Each case stops on its own, so its value does not depend on the cases beside it."""
    chances = _stepped(wear, states, STEPS[0])
    unsettled, row = np.arange(len(chances)), [chances.copy()]
    for steps in STEPS[1:]:
        finer = [_stepped(wear, states[..., unsettled], steps)]
        for order, coarser in enumerate(row, 1):
            finer.append(finer[-1] + (finer[-1] - coarser) / (4**order - 1))
        chances[unsettled] = finer[-1]
        moving = np.abs(finer[-1] - row[-1]) > tolerance * finer[-1] + NEGLIGIBLE
        unsettled, row = unsettled[moving], [values[moving] for values in finer]
        if not len(unsettled):
            break
    return chances


def _stepped(wear: Wear, states: Ints, steps: int) -> Floats:
    # Short steps first: a new unit's hazard is not smooth at age 0, and below shape 1 it is infinite there.
    grading = np.clip(2 / wear.column("shape").min(), 2, 20)
    used, places = np.unique(states, return_inverse=True)
    exposures = np.diff(wear.exposure(used, grading * np.log(np.arange(1, steps + 1) / steps)), axis=0, prepend=0)
    places, levels = places.reshape(states.shape), _levels(wear.size, wear.group.required)
    held = [np.zeros((len(level.members), states.shape[2])) for level in levels]
    held[0] += 1
    failed = np.zeros(states.shape[2])
    for table in np.maximum(exposures, 1e-300):
        exposure = table[places].max(axis=1)
        arriving: Floats = np.zeros(1)
        for level, chances in zip(levels, held, strict=True):
            total = level.members @ exposure
            strain = total * (wear.size / level.working) ** wear.scenario.load_exponent
            lost = -np.expm1(-strain)
            leaving = chances * lost + arriving * (1 - lost / strain)
            chances += arriving - leaving
            if level is not levels[-1]:
                arriving = np.einsum("sec,sec->sc", (leaving / total)[level.parents], exposure[level.failing])
        failed += leaving.sum(axis=0)
    return failed


@dataclass(frozen=True)
class _Level:
    """The subsets with one number of working units."""

    working: int
    members: Floats
    """By subset and unit."""
    parents: Ints
    failing: Ints
    """For each subset of the next level: those of this level that lead to it, and the unit whose failure does so."""


@cache
def _levels(size: int, required: int) -> list[_Level]:
    levels = []
    for working in range(size, required - 1, -1):
        subsets = [frozenset(subset) for subset in combinations(range(size), working)]
        smaller = [frozenset(subset) for subset in combinations(range(size), working - 1)]
        failing = [[unit for unit in range(size) if unit not in subset] for subset in smaller]
        parents = [
            [subsets.index(rest | {unit}) for unit in units] for rest, units in zip(smaller, failing, strict=True)
        ]
        members = np.array([[unit in subset for unit in range(size)] for subset in subsets], dtype=float)
        levels.append(_Level(working, members, np.array(parents), np.array(failing)))
    return levels
