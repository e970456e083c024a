"""The rule that keeps today's interval unless a change is sure enough to pay.

For any one life the cost falls and then rises with the interval. So the intervals that beat today's lie next to it, and
the chance of beating it only falls with the distance. The rule therefore leaves each row one range, found by bisection.
"""

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..evaluation.arrays import Plant
from ..evaluation.sureness import sureness

WORTH_CHANGING = 0.005
"""A row in doubt also stays as it is if it can save less than this share of its cost."""

_STEP = 1.002
_HALVINGS = 11


def ruled_rows(plant: Plant) -> Ints:
    """Those in doubt whose interval today is known and allowed."""
    return plant.rows[plant.doubtful & plant.allows(plant.today) & (plant.scenario.min_confidence > 0)]


def sure_ranges(plant: Plant) -> tuple[Floats, Floats]:
    """The shortest and the longest interval that the rule allows each row."""
    low, high = np.zeros(len(plant.rows)), np.full(len(plant.rows), np.inf)
    rows = ruled_rows(plant)
    if not len(rows):
        return low, high
    today, scale = plant.today[rows], plant.scale[rows]
    very_old = np.maximum(8 * scale, plant.longest[rows])
    shortest = _edge(plant, rows, np.minimum(today, very_old) / _STEP, np.minimum(today, scale) / 1e4)
    longest = np.full(len(rows), np.inf)
    ends = np.flatnonzero(today < np.inf)
    ends = ends[sureness(plant, rows[ends], longest[ends]) < plant.scenario.min_confidence]
    longest[ends] = _edge(plant, rows[ends], today[ends] * _STEP, np.maximum(very_old, 2 * today)[ends])
    stays = ~_worth_changing(plant, rows, shortest, np.minimum(longest, np.maximum(plant.max_age[rows], today)))
    low[rows], high[rows] = np.where(stays, today, shortest), np.where(stays, today, longest)
    return low, high


def _edge(plant: Plant, rows: Ints, near: Floats, far: Floats) -> Floats:
    """The last interval from `near` towards `far` that is sure enough, or today's if there is none."""
    edge, least = plant.today[rows], plant.scenario.min_confidence
    moving = sureness(plant, rows, near) >= least
    rows, near, far = rows[moving], near[moving], far[moving]
    for _ in range(_HALVINGS):
        middle = np.sqrt(near * far)
        sure = sureness(plant, rows, middle) >= least
        near, far = np.where(sure, middle, near), np.where(sure, far, middle)
    edge[moving] = near
    return edge


def _worth_changing(plant: Plant, rows: Ints, shortest: Floats, longest: Floats) -> Flags:
    worth, moving = np.zeros(len(rows), dtype=bool), shortest < longest
    rows, shortest, longest = rows[moving], shortest[moving], longest[moving]
    first = np.clip(plant.shortest_useful[rows], shortest, np.where(longest < np.inf, longest, 8 * shortest))
    tried = np.column_stack([np.geomspace(first, np.minimum(longest, 8 * first), 6, axis=1), longest])
    worth[moving] = plant.cost(rows, tried).min(axis=1) < (1 - WORTH_CHANGING) * plant.cost(rows, plant.today[rows])
    return worth
