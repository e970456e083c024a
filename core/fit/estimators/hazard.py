"""Weibull proportional hazards, from readings that hold until the next inspection.

    rate = shape/scale · (age/scale)^(shape − 1) · exp(sensitivity · (reading − base reading))

It is fitted as exp(level + shape·u + slope·z) per unit of u, where u is log age and z the reading as a share of its
range, both measured from the failures' mean. In those terms the log-likelihood is concave, so its peak is the only one,
and neither the unit of time nor the size of the readings matters.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.results import Flags, Floats
from ...base.words import number, spoken_time
from ..grades import Grades, band_names
from ..results import Bounds, Fit, Tally
from ..wording import ALL_AT_THE_END, NO_FINITE_FIT, cautions, wear_verdict
from .powerlaw import UNSEEN, Likelihood, exp, fit_power_law
from .profile_likelihood import Peak

_SHAPES = (0.02, 200.0)
_STEEPEST = 200.0
"""Of the slope. A fit whose bounds reach these limits counts as none."""
_UNKNOWN = dict.fromkeys(("shape", "scale", "sensitivity"))


@dataclass(frozen=True)
class Stretches:
    """Spans of age with one reading each."""

    entries: Floats
    exits: Floats
    readings: Floats
    failures: Floats
    """At the exit."""
    counts: Floats
    """How many spans are just like this one."""


def fit_hazard(name: str, log: Stretches, survivors: int, grades: Grades, time_unit: str, shape: float | None) -> Fit:
    failures = int(log.failures.sum())
    plain = Likelihood(log.exits, log.exits, log.entries, log.failures, log.counts)
    values: dict[str, Any] = {**_UNKNOWN, "base_reading": grades.base}
    if not failures:
        least = exp(plain.log_scale(shape or 1.0, UNSEEN))
        verdict = (
            f"Nothing failed, so there is only a limit. With 90 % confidence, at a shape of {number(shape or 1)} and "
            f"readings like these, the typical life is at least {spoken_time(least, time_unit)}."
        )
        return Fit(name, "bound", 0, survivors, verdict, values, {"scale": (least, math.inf)})
    if why := _hopeless(log):
        return Fit(
            name, "none", failures, survivors, f"{why} Each unit's last row can be fitted as a lifetime.", values
        )
    by_age = fit_power_law(plain, shape)
    surface = _Surface(log)
    peak = surface.peak(by_age.shape if by_age else 1.0, shape)
    shapes, slopes = None if shape else peak.span(1), peak.span(2)
    if not np.isfinite(slopes).all() or (shapes and (shapes[1] == math.inf or peak.at[1] < 1.01 * _SHAPES[0])):
        why = ALL_AT_THE_END if plain.peak_shape() > _SHAPES[1] else "the failures are too few or too alike"
        verdict = "No finite fit exists: the failures are too few." if shape else NO_FINITE_FIT.format(why=why)
        return Fit(name, "none", failures, survivors, verdict, values, needs_shape=not shape)
    low, high = peak.bounds(lambda point: surface.log_scale(point, grades.base))
    scale = exp(surface.log_scale(peak.at, grades.base)[0])
    values |= {"shape": float(peak.at[1]), "scale": scale, "sensitivity": float(peak.at[2]) / surface.range}
    bounds: dict[str, Bounds] = {"shape": (max(shapes[0], 0.0), shapes[1])} if shapes else {}
    bounds |= {"scale": (exp(low), exp(high)), "sensitivity": (slopes[0] / surface.range, slopes[1] / surface.range)}
    verdict = (
        f"{_reading_verdict(values['sensitivity'], bounds['sensitivity'], grades, surface.range)} "
        f"{_age_verdict(values['shape'], bounds.get('shape'))}"
    )
    notes = tuple(cautions(failures, None if shape else values["shape"]))
    tally = _by_reading(log, surface.expected(peak.at)[0], grades)
    return Fit(name, "fitted", failures, survivors, verdict, values, bounds, notes, tally=tally)


def _hopeless(log: Stretches) -> str:
    low, high = log.readings.min(), log.readings.max()
    at_failure = log.readings[log.failures > 0]
    if low == high:
        return "The reading never changes, so the log cannot tell its effect."
    if at_failure.min() == high or at_failure.max() == low:
        end = "highest" if at_failure.min() == high else "lowest"
        return f"No finite fit exists: every failure came at the {end} reading, so its effect has no limit."
    return ""


class _Surface:
    """The log-likelihood over (level, shape, slope)."""

    def __init__(self, log: Stretches) -> None:
        self.failures = float(log.failures.sum())
        self.range = float(np.ptp(log.readings))
        self._log_age = float(log.failures @ np.log(log.exits)) / self.failures
        self._reading = float(log.failures @ log.readings) / self.failures
        self._u = np.log(log.exits) - self._log_age
        self._z = (log.readings - self._reading) / self.range
        late: Flags = log.entries > 0
        self._widths = np.where(late, np.log(log.exits / np.where(late, log.entries, log.exits)), 0.0)
        self._late, self._counts = 1.0 * late, log.counts

    def expected(self, point: Floats) -> tuple[Floats, Floats]:
        """Each stretch's expected failures, and their slope in the shape."""
        level, shape, slope = point
        at_exit = self._counts * np.exp(np.minimum(level + shape * self._u + slope * self._z, 200)) / shape
        before = self._late * np.exp(-shape * self._widths)
        expected = at_exit * (1 - before)
        return expected, expected * (self._u - 1 / shape) + at_exit * before * self._widths

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        expected, in_shape = self.expected(point)
        total = float(expected.sum())
        return self.failures * point[0] - total, np.array([self.failures - total, -in_shape.sum(), -expected @ self._z])

    def peak(self, near_shape: float, fixed: float | None) -> Peak:
        low, high = (fixed, fixed) if fixed else _SHAPES
        start = np.array([0.0, min(max(near_shape, low), high), 0.0])
        start[0] = math.log(self.failures / self.expected(start)[0].sum())
        shares = self.expected(start)[0] / self.failures
        spread = max(math.sqrt(shares @ (self._z - shares @ self._z) ** 2), 0.05)
        steps = np.array([1, max(start[1], 0.5), 1 / spread]) / math.sqrt(self.failures)
        return Peak(self, start, steps, np.array([-300, low, -_STEEPEST]), np.array([300, high, _STEEPEST]))

    def log_scale(self, point: Floats, reading: float) -> tuple[float, Floats]:
        level, shape, slope = point
        z = (reading - self._reading) / self.range
        beyond = (math.log(shape) - level - slope * z) / shape
        return self._log_age + beyond, np.array([-1, 1 / shape - beyond, -z]) / shape


def _reading_verdict(sensitivity: float, bounds: Bounds, grades: Grades, extent: float) -> str:
    if bounds[0] <= 0 <= bounds[1]:
        return "There is no evidence that the reading warns of failure: the bounds on the sensitivity include 0."
    step = 1.0 if grades.names else 10.0 ** math.floor(math.log10(extent / 2))
    factor = number(math.exp(abs(sensitivity) * step))
    if grades.names:
        change = "The reading warns of failure: each grade worse" if sensitivity > 0 else "Oddly, each grade better"
    else:
        change = f"The reading warns of failure: each {'rise' if sensitivity > 0 else 'fall'} of {number(step)}"
    return f"{change} multiplies the failure rate by {factor}."


def _age_verdict(shape: float, bounds: Bounds | None) -> str:
    if bounds and bounds[0] <= 1 <= bounds[1]:
        return "Beyond that there is no evidence of wear-out, so replacing by age alone may not pay."
    return wear_verdict(shape, bounds)


def _by_reading(log: Stretches, expected: Floats, grades: Grades) -> Tally:
    labels, bins = grades.names, (log.readings - grades.base).round().astype(int) if grades.names else None
    if bins is None:
        cuts = np.unique(np.quantile(log.readings, [0.2, 0.4, 0.6, 0.8], method="lower"))
        cuts = cuts[cuts > log.readings.min()] if cuts[-1] > log.readings.min() else log.readings.max(keepdims=True)
        labels, bins = band_names(cuts.tolist()), np.searchsorted(cuts, log.readings, side="right")
    observed, fitted = (np.bincount(bins, weights, len(labels)).astype(float) for weights in (log.failures, expected))
    return Tally(labels, observed, fitted)
