"""The power-law process, from the ages at which repaired units failed."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.results import Flags, Floats
from ...base.words import count, duration, number, percent
from ..results import Bounds, Curve, Fit, thinned
from ..wording import ALL_AT_THE_END, ALL_AT_THE_START, NO_FINITE_FIT, cautions, wear_verdict
from .powerlaw import UNSEEN, Likelihood, PowerLaw, fit_power_law, mean_bounds


@dataclass(frozen=True)
class Histories:
    ages: Floats
    """Of every failure."""
    entries: Floats
    exits: Floats
    """The ages between which each unit was watched. A unit that was made new counts again."""
    failures: Floats
    """In each of those spans."""
    ends_in_failure: Flags
    repair_times: Floats
    present_age: float
    """The median of the units' ages where their records end."""


def fit_repairs(name: str, log: Histories, time_unit: str, shape: float | None = None) -> Fit:
    failures, survivors = len(log.ages), int((~log.ends_in_failure).sum())
    watched = float((log.exits - log.entries).sum())
    values: dict[str, Any] = dict.fromkeys(("shape", "scale", "mtbf", "mttr", "failure_rate", "trend"))
    values["age"] = log.present_age
    if not failures:
        least = watched / UNSEEN
        verdict = (
            f"Nothing failed in {duration(watched, time_unit)}, so there is only a limit. With 90 % confidence, at a "
            f"constant rate, the time between failures is at least {duration(least, time_unit)}."
        )
        limits = {"mtbf": (least, math.inf), "failure_rate": (0.0, 1 / least)}
        return Fit(name, "bound", 0, survivors, verdict, values, limits)
    values |= {"mtbf": watched / failures, "failure_rate": failures / watched, "trend": _laplace_test(log)}
    low, high = mean_bounds(values["mtbf"], failures)
    bounds: dict[str, Bounds] = {"mtbf": (low, high), "failure_rate": (1 / high, 1 / low)}
    if log.repair_times.any():
        values["mttr"] = mean = float(log.repair_times.mean())
        # Times that scatter more than exponential ones do count as fewer.
        bounds["mttr"] = mean_bounds(mean, len(log.repair_times) / max(float((log.repair_times / mean).var()), 1))
    likelihood = Likelihood(log.ages, log.exits, log.entries)
    law = fit_power_law(likelihood, shape)
    if law is None:
        why = ALL_AT_THE_END if likelihood.peak_shape() > 1 else ALL_AT_THE_START
        return Fit(name, "none", failures, survivors, NO_FINITE_FIT.format(why=why), values, bounds, needs_shape=True)
    values["shape"] = law.shape
    values["scale"], bounds["scale"] = law.estimate(lambda _, log_scale: log_scale)
    if not law.fixed:
        bounds["shape"] = law.shape_bounds
    verdict = (
        f"{wear_verdict(law.shape, bounds.get('shape'))} "
        f"A unit has failed every {duration(values['mtbf'], time_unit)} on average."
    )
    notes = [*_trend_note(values["trend"]), *cautions(failures, None if law.fixed else law.shape)]
    if ended := int(log.ends_in_failure.sum()):
        notes.append(
            f"For {count(ended, 'unit')} the record ends at a failure. Any time in service after that is missing, "
            "which makes failures look more frequent and wear faster."
        )
    return Fit(name, "fitted", failures, survivors, verdict, values, bounds, tuple(notes), _mean_cumulative(log, law))


def _laplace_test(log: Histories) -> dict[str, float] | None:
    """Without a trend, failures fall evenly over the time watched. One that ends a record has no such freedom."""
    longest = log.exits.max()
    entries, exits = log.entries / longest, log.exits / longest
    free = log.failures - log.ends_in_failure
    if free.sum() < 3:
        return None
    excess = (log.ages.sum() - log.exits[log.ends_in_failure].sum()) / longest - free @ (entries + exits) / 2
    statistic = float(excess / math.sqrt(free @ (exits - entries) ** 2 / 12))
    return {"statistic": statistic, "p_value": math.erfc(abs(statistic) / math.sqrt(2))}


def _trend_note(trend: dict[str, float] | None) -> list[str]:
    if trend is None:
        return []
    chance = "under 0.1 %" if trend["p_value"] < 0.001 else percent(float(f"{trend['p_value']:.2g}"))
    way = "rising" if trend["statistic"] > 0 else "falling"
    finding = f"the failure rate is {way}" if trend["p_value"] < 0.1 else "no clear trend"
    return [
        f"Trend test (Laplace, {number(trend['statistic'], 2)}): {finding}. "
        f"A steady rate would look this uneven in {chance} of logs."
    ]


def _mean_cumulative(log: Histories, law: PowerLaw) -> Curve:
    """Nelson's estimate of the failures of one unit. Ages at which no unit was watched add nothing to either line."""
    ages, failures = np.unique(log.ages, return_counts=True)
    entries, exits = np.sort(log.entries), np.sort(log.exits)

    def watched(at: Floats) -> Floats:
        return 1.0 * (np.searchsorted(entries, at) - np.searchsorted(exits, at))

    edges = np.unique(np.concatenate([ages, entries[entries > 0], exits]))
    fitted = np.cumsum(np.diff(law.expected(edges), prepend=0) * (watched(edges) > 0))
    shown = thinned(np.arange(len(ages)))
    return Curve(ages[shown], np.cumsum(failures / watched(ages))[shown], fitted[np.searchsorted(edges, ages[shown])])
