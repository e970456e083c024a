"""Weibull lives, from the ages at which parts failed or were last seen running."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import gammaln

from ...base.results import Flags, Floats
from ...base.words import duration, number
from ..results import Bounds, Curve, Fit, thinned
from ..wording import ALL_AT_THE_END, NO_FINITE_FIT, cautions, wear_verdict
from .powerlaw import UNSEEN, Likelihood, LogQuantity, PowerLaw, exp, fit_power_law

_TIMES: Mapping[str, LogQuantity] = {
    "scale": lambda shape, log_scale: log_scale,
    "mean_life": lambda shape, log_scale: log_scale + gammaln(1 + 1 / shape),
    "b10_life": lambda shape, log_scale: log_scale + math.log(-math.log(0.9)) / shape,
}
_UNKNOWN = dict.fromkeys(("shape", *_TIMES, "failure_rate"))


def fit_life(name: str, ages: Floats, failed: Flags, counts: Floats, time_unit: str, shape: float | None = None) -> Fit:
    distinct, which = np.unique(ages, return_inverse=True)
    ended, broke = (np.bincount(which, weights).astype(float) for weights in (counts, counts * failed))
    failures, survivors = int(broke.sum()), int(ended.sum() - broke.sum())
    likelihood = Likelihood(distinct, distinct, failure_counts=broke, span_counts=ended)
    if not failures:
        return _without_failures(name, likelihood, survivors, time_unit, shape or 1.0)
    law = fit_power_law(likelihood, shape)
    if law is None:
        why = ALL_AT_THE_END if likelihood.peak_shape() > 1 else "the ages are spread too widely"
        return Fit(name, "none", failures, survivors, NO_FINITE_FIT.format(why=why), _UNKNOWN, needs_shape=True)
    values = {"shape": law.shape}
    bounds: dict[str, Bounds] = {} if law.fixed else {"shape": law.shape_bounds}
    for key, quantity in _TIMES.items():
        values[key], bounds[key] = law.estimate(quantity)
    values["failure_rate"] = 1 / values["mean_life"]
    bounds["failure_rate"] = (1 / bounds["mean_life"][1], 1 / bounds["mean_life"][0])
    mean, tenth = (duration(values[key], time_unit) for key in ("mean_life", "b10_life"))
    verdict = f"{wear_verdict(law.shape, bounds.get('shape'))} It lasts {mean} on average; one in ten fails by {tenth}."
    notes = list(cautions(failures, None if law.fixed else law.shape))
    if values["mean_life"] > 2 * likelihood.longest:
        notes.append(
            f"No part was watched beyond {duration(likelihood.longest, time_unit)}, "
            "so the mean life and the typical life lie far outside the log."
        )
    curve = _kaplan_meier(distinct, ended, broke, law)
    return Fit(name, "fitted", failures, survivors, verdict, values, bounds, tuple(notes), curve)


def _without_failures(name: str, likelihood: Likelihood, survivors: int, time_unit: str, shape: float) -> Fit:
    at = np.array([shape]), np.array([likelihood.log_scale(shape, UNSEEN)])
    bounds = {key: (exp(quantity(*at)[0]), math.inf) for key, quantity in _TIMES.items()}
    least = bounds["mean_life"][0]
    verdict = (
        f"Nothing failed, so there is only a limit. With 90 % confidence, at a shape of {number(shape)}, the mean life "
        f"is at least {duration(least, time_unit)} and the failure rate at most {number(1 / least)} per {time_unit}."
    )
    return Fit(name, "bound", 0, survivors, verdict, _UNKNOWN, {**bounds, "failure_rate": (0.0, 1 / least)})


def _kaplan_meier(ages: Floats, ended: Floats, broke: Floats, law: PowerLaw) -> Curve:
    """The share failed, at the middle of each step: the top of the last can be 100 %, which Weibull paper lacks."""
    surviving = np.cumprod(1 - broke / np.cumsum(ended[::-1])[::-1])
    middle = 1 - (surviving + np.append(1.0, surviving[:-1])) / 2
    shown = thinned(np.flatnonzero(broke))
    return Curve(ages[shown], middle[shown], -np.expm1(-law.expected(ages[shown])))
