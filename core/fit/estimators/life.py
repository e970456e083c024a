"""Weibull lives, from the ages at which parts failed, were found failed, or were last seen running."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln

from ...base.results import Floats
from ...base.words import count, number, spoken_time
from ..results import Bounds, Fit
from ..wording import ALL_AT_THE_END, NO_FINITE_FIT, cautions, wear_verdict
from .interval_censoring import IntervalLaw
from .nonparametric import kaplan_meier, turnbull
from .powerlaw import UNSEEN, Likelihood, LogQuantity, PowerLaw, exp, fit_power_law
from .spans import Spans

_TIMES: Mapping[str, LogQuantity] = {
    "scale": lambda shape, log_scale: log_scale,
    "mean_life": lambda shape, log_scale: log_scale + gammaln(1 + 1 / shape),
    "b10_life": lambda shape, log_scale: log_scale + math.log(-math.log(0.9)) / shape,
}
_UNKNOWN = dict.fromkeys(("shape", *_TIMES, "failure_rate"))
_MOST_SPANS = 200_000


@dataclass(frozen=True)
class Lives:
    """Each was watched from its entry age, and ended after `low` and by `high`."""

    entries: Floats
    lows: Floats
    highs: Floats
    """The same as `low` for a failure at a known age, and infinite for a part that still runs."""
    counts: Floats

    def merged(self) -> "Lives":
        """Lives that are alike, as one with their count."""
        order = np.lexsort((self.entries, self.highs, self.lows))
        ages = np.array([self.entries, self.lows, self.highs])[:, order]
        firsts = np.flatnonzero(np.append(True, (ages[:, 1:] != ages[:, :-1]).any(axis=0)))
        return Lives(ages[0, firsts], ages[1, firsts], ages[2, firsts], np.add.reduceat(self.counts[order], firsts))

    def spans(self) -> Spans:
        """One for each life, with a failure between two ages at their middle. Vast counts are scaled down."""
        each = np.repeat(
            np.arange(len(self.counts)), np.ceil(self.counts / max(self.counts.sum() / _MOST_SPANS, 1)).astype(int)
        )
        failed, never = np.isfinite(self.highs), np.zeros(len(self.counts), dtype=bool)
        exits = np.where(failed, (self.lows + self.highs) / 2, self.lows)
        spans = Spans(self.entries, exits, 1.0 * failed, never, ~never, ~failed, np.arange(len(exits))).where(each)
        return replace(spans, unit=np.arange(len(each)))


def fit_life(name: str, lives: Lives, time_unit: str, shape: float | None = None) -> Fit:
    lives = lives.merged()
    entries, lows, highs, counts = lives.entries, lives.lows, lives.highs, lives.counts
    failed = np.isfinite(highs)
    failures, survivors = int(counts[failed].sum()), int(counts[~failed].sum())
    law: PowerLaw | IntervalLaw | None
    if between := int(counts[failed & (lows < highs)].sum()):
        law = IntervalLaw(entries, lows, highs, counts, shape)
        law, why = law if law.exists else None, "the inspections do not show how the share failed grows with age"
    else:
        likelihood = Likelihood(lows, lows, entries, counts * failed, counts)
        if not failures:
            return _without_failures(name, likelihood, survivors, time_unit, shape or 1.0)
        law = fit_power_law(likelihood, shape)
        why = ALL_AT_THE_END if law or likelihood.peak_shape() > 1 else "the ages are spread too widely"
    if law is None:
        return Fit(name, "none", failures, survivors, NO_FINITE_FIT.format(why=why), _UNKNOWN, needs_shape=True)
    values = {"shape": law.shape}
    bounds: dict[str, Bounds] = {} if law.fixed else {"shape": law.shape_bounds}
    for key, quantity in _TIMES.items():
        values[key], bounds[key] = law.estimate(quantity)
    values["failure_rate"] = 1 / values["mean_life"]
    bounds["failure_rate"] = (1 / bounds["mean_life"][1], 1 / bounds["mean_life"][0])
    mean, tenth = (spoken_time(values[key], time_unit) for key in ("mean_life", "b10_life"))
    verdict = f"{wear_verdict(law.shape, bounds.get('shape'))} It lasts {mean} on average; one in ten fails by {tenth}."
    notes = list(cautions(failures, None if law.fixed else law.shape))
    if between:
        notes.append(f"For {count(between, 'failure')} the fit knows only between which two ages it came.")
    if late := int(counts[entries > 0].sum()):
        notes.append(f"For {count(late, 'part')} the record begins after new, and only the ages from then on count.")
    if values["mean_life"] > 2 * (longest := float(np.where(failed, highs, lows).max())):
        notes.append(
            f"No part was watched beyond {spoken_time(longest, time_unit)}, "
            "so the mean life and the typical life lie far outside the log."
        )
    if between:
        curve = turnbull(entries, lows, highs, counts, law.expected)
    else:
        curve = kaplan_meier(entries, lows, counts * failed, counts, law.expected)
    return Fit(name, "fitted", failures, survivors, verdict, values, bounds, tuple(notes), curve)


def _without_failures(name: str, likelihood: Likelihood, survivors: int, time_unit: str, shape: float) -> Fit:
    at = np.array([shape]), np.array([likelihood.log_scale(shape, UNSEEN)])
    bounds = {key: (exp(quantity(*at)[0]), math.inf) for key, quantity in _TIMES.items()}
    least = bounds["mean_life"][0]
    verdict = (
        f"Nothing failed, so there is only a limit. With 90 % confidence, at a shape of {number(shape)}, the mean life "
        f"is at least {spoken_time(least, time_unit)} and the failure rate at most {number(1 / least)} per {time_unit}."
    )
    return Fit(name, "bound", 0, survivors, verdict, _UNKNOWN, {**bounds, "failure_rate": (0.0, 1 / least)})
