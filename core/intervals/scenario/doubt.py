"""What a row's cells say is unknown about its life, and the cells that say what a fit leaves unknown."""

import math
from typing import NamedTuple

import numpy as np

from ...base.records import Data
from ...base.results import Floats
from .inputs import LEAST_SHAPE, MOST_RATIO, MOST_SHAPE, MOST_SHAPE_DOUBT, AfterFailure, Component

CUT_OFF = 3.0
"""In standard deviations of ln(shape). Uncut, the mean cost of a patched unit would be infinite."""
PRIOR_SHAPE_DOUBT = 0.6
_VARIANCE_FROM_ONE_FAILURE = 6 / math.pi**2
"""Of ln(shape), fitted to complete lives."""
_NEGLIGIBLE = 1e-6


class Belief(NamedTuple):
    """ln(shape) is normal, with the deviation `shape_doubt`, and cut off.

    Apart from that, the cumulative hazard at `age` is (age / scale) ** shape times a Gamma(failures) / failures.
    """

    shape: float
    scale: float
    shape_doubt: float
    age: float
    failures: float


def beliefs_of(row: Component) -> list[tuple[AfterFailure, float, Belief]]:
    """Each thing that a failure may do to a row in doubt, with its chance. A certain row has none."""
    if row.failures_seen is None:
        return []
    chance = row.other_chance or 0.0
    own = _belief(row.shape, row.scale, row.failures_seen, row.shape_doubt, row.typical_age_ratio)
    beliefs = [(row.after_failure, 1 - chance, own)]
    if chance and row.other_shape and row.other_scale_ratio:
        scale, failures = row.scale * row.other_scale_ratio, row.other_failures_seen or row.failures_seen
        other = _belief(row.other_shape, scale, failures, row.other_shape_doubt, row.other_typical_age_ratio)
        beliefs.append(("old" if row.after_failure == "new" else "new", chance, other))
    return [belief for belief in beliefs if belief[1]]


def _belief(shape: float, scale: float, failures: float, shape_doubt: float | None, ratio: float | None) -> Belief:
    if shape_doubt is None:
        shape_doubt = (PRIOR_SHAPE_DOUBT**-2 + failures / _VARIANCE_FROM_ONE_FAILURE) ** -0.5
    return Belief(shape, scale, shape_doubt, scale * (ratio or 1.0), failures)


def possible_lives(beliefs: Floats, deviations: Floats, factors: Floats) -> tuple[Floats, Floats]:
    """Shapes and scales, from a Belief's five numbers, deviations of ln(shape) and factors on the hazard."""
    shape, scale, shape_doubt, age, _ = beliefs
    possible = np.clip(shape * np.exp(shape_doubt * deviations), LEAST_SHAPE, MOST_SHAPE)
    log_hazard = shape * np.log(age / scale) + np.log(factors)
    return possible, age * np.exp(np.clip(-log_hazard / possible, -60, 60))


def doubt_cells(
    after_failure: AfterFailure, new: Belief | None = None, old: Belief | None = None, chance_old: float = 0.0
) -> Data:
    """The cells of a row that give its life and its doubt. The belief of `after_failure` is needed."""
    own, other, chance = (new, old, chance_old) if after_failure == "new" else (old, new, 1 - chance_old)
    assert own is not None
    cells = {"scale": own.scale, **_cells(own)}
    if other is not None and chance >= _NEGLIGIBLE:
        cells |= {"other_chance": chance, "other_scale_ratio": _ratio(other.scale / own.scale)}
        cells |= {f"other_{name}": value for name, value in _cells(other).items()}
    return {"after_failure": after_failure, **{name: float(f"{value:.5g}") for name, value in cells.items()}}


def _cells(belief: Belief) -> dict[str, float]:
    return {
        "shape": min(max(belief.shape, LEAST_SHAPE), MOST_SHAPE),
        "failures_seen": min(max(belief.failures, 1.0), 1e9),
        "shape_doubt": min(belief.shape_doubt, MOST_SHAPE_DOUBT),
        "typical_age_ratio": _ratio(belief.age / belief.scale),
    }


def _ratio(value: float) -> float:
    return min(max(value, 1 / MOST_RATIO), MOST_RATIO)
