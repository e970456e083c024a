"""Units that fail and run on: a power-law process if they are patched, and Weibull renewals if they are replaced."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...base.results import Flags, Floats
from ...base.words import count, number, percent, spoken_time
from ..results import Bounds, Fit
from ..wording import ALL_AT_THE_END, ALL_AT_THE_START, NO_FINITE_FIT, cautions, wear_finding, wear_verdict
from .nonparametric import at_risk, kaplan_meier, nelson
from .powerlaw import UNSEEN, PowerLaw, fit_power_law, mean_bounds
from .spans import Spans, lead_of_new

CLEAR_LEAD = 2.0
"""In log-likelihood: how far `new` must be ahead to be taken unasked."""
_TAKEN = {"new": "Taken as new after each failure", "old": "Taken as patched at each failure, and as worn as before"}


@dataclass(frozen=True)
class Component:
    """The records of units that are alike."""

    name: str
    unit_names: tuple[str, ...]
    spans: Mapping[str, Spans]
    """The same spans, with the ages that they have under `new` and under `old`."""
    closing: Flags
    """Whether a replacement or the record's end follows each span."""
    repair_times: Floats
    """Of the rows with a failure, NaN where there is none."""
    time_unit: str

    @property
    def units(self) -> int:
        return len(self.unit_names)

    @cached_property
    def lead(self) -> float | None:
        return lead_of_new(self.spans)

    def fit(self, after_failure: str = "auto", shape: float | None = None) -> Fit:
        stated = None if after_failure == "auto" else after_failure
        return replace(self._fit(after_failure, shape), spans=self.spans, stated=stated, units=self.units)

    def _fit(self, after_failure: str, shape: float | None) -> Fit:
        told = after_failure != "auto"
        taken = after_failure if told else "new" if (self.lead or 0) > CLEAR_LEAD else "old"
        every, spans = self.spans["old"], self.spans[taken]
        failures, ended = int(every.failures.sum()), int((self.closing & (every.failures > 0)).sum())
        counts = failures, int(self.closing.sum()) - ended
        values: dict[str, Any] = dict.fromkeys(("shape", "scale", "mtbf", "mttr", "failure_rate", "trend"))
        values |= {"age": _present_age(spans, taken), "after_failure": taken}
        watched = float((every.exits - every.entries).sum())
        if not failures:
            least = watched / UNSEEN
            verdict = (
                f"Nothing failed in {spoken_time(watched, self.time_unit)}, so there is only a limit. "
                "With 90 % confidence, at a constant rate, the time between failures is at least "
                f"{spoken_time(least, self.time_unit)}."
            )
            limits = {"mtbf": (least, math.inf), "failure_rate": (0.0, 1 / least)}
            return Fit(self.name, "bound", *counts, verdict, values, limits)
        used = spans.for_fit()
        means, bounds = self._means(watched, failures)
        values |= means | {"trend": _time_on_test(used) if taken == "new" else _laplace_test(used)}
        likelihood = used.likelihood()
        law = fit_power_law(likelihood, shape)
        why = [f"{_TAKEN[taken]}, {'as you set' if told else self._reason(taken)}.", *self._left_out(spans, used)]
        if law is None:
            verdict = NO_FINITE_FIT.format(why=ALL_AT_THE_END if likelihood.peak_shape() > 1 else ALL_AT_THE_START)
            return Fit(self.name, "none", *counts, verdict, values, bounds, tuple(why), needs_shape=True)
        values["shape"] = law.shape
        values["scale"], bounds["scale"] = law.estimate(lambda _, log_scale: log_scale)
        if not law.fixed:
            bounds["shape"] = law.shape_bounds
        verdict = (
            f"{wear_verdict(law.shape, bounds.get('shape'))} "
            f"A unit has failed every {spoken_time(values['mtbf'], self.time_unit)} on average."
        )
        notes = [
            *why,
            *(self._if_new(law) if taken == "old" and not told and not law.fixed else ()),
            *_trend_note(values["trend"], taken),
            *cautions(int(likelihood.failures), None if law.fixed else law.shape),
        ]
        if cut_short := int((every.last & (every.failures > 0)).sum()):
            notes.append(
                f"For {count(cut_short, 'unit')} the record ends at a failure. Any time in service after that is "
                "missing, which makes failures look more frequent and wear faster."
            )
        if taken == "new":
            curve = kaplan_meier(used.entries, used.exits, used.failures, np.ones(len(used.exits)), law.expected)
        else:
            curve = nelson(used.entries, used.exits, used.failures, law.expected)
        return Fit(self.name, "fitted", *counts, verdict, values, bounds, tuple(notes), curve)

    def _means(self, watched: float, failures: int) -> tuple[dict[str, float], dict[str, Bounds]]:
        values = {"mtbf": watched / failures, "failure_rate": failures / watched}
        low, high = mean_bounds(values["mtbf"], failures)
        bounds = {"mtbf": (low, high), "failure_rate": (1 / high, 1 / low)}
        if (times := self.repair_times[~np.isnan(self.repair_times)]).any():
            values["mttr"] = mean = float(times.mean())
            # Times that scatter more than exponential ones do count as fewer.
            bounds["mttr"] = mean_bounds(mean, len(times) / max(float((times / mean).var()), 1))
        return values, bounds

    def _reason(self, taken: str) -> str:
        if self.lead is None:
            return "since the log has too few failures to show what a repair does"
        if taken == "new":
            return "since the time from the last failure or replacement explains the failures clearly better than age"
        if self.lead < -CLEAR_LEAD:
            return "since age explains the failures clearly better than the time from the last one"
        return "since the log does not clearly show that a repair makes it new"

    def _left_out(self, spans: Spans, used: Spans) -> list[str]:
        notes = []
        if len(used.exits) < len(spans.exits):
            share = f"{int(used.failures.sum()):,} of the {count(self.spans['old'].failures.sum(), 'failure')}"
            notes.append(f"The shape and typical life rest on the time in which ages are known, with {share}.")
        elif not used.known.all():
            notes.append(
                "Ages count from when watching began. If the units were older, the fit understates their wear."
            )
        if 0 < (blank := int(np.isnan(self.repair_times).sum())) < len(self.repair_times):
            notes.append(f"The repair time leaves out {count(blank, 'failure')} without one.")
        return notes

    def _if_new(self, old: PowerLaw) -> list[str]:
        new = fit_power_law(self.spans["new"].for_fit().likelihood())
        if new is None or (finding := wear_finding(new.shape_bounds)) == wear_finding(old.shape_bounds):
            return []
        return [
            f"If a failed part is replaced, set that it is new after a failure: the shape is then {number(new.shape)}, "
            f"and the finding “{finding}”."
        ]


def _present_age(spans: Spans, after_failure: str) -> float:
    """The median over the units, where their records end."""
    ages = np.where((spans.failures > 0) & (after_failure == "new"), 0.0, spans.exits)[spans.last]
    return float(np.median(ages)) if len(ages) else 0.0


def _laplace_test(spans: Spans) -> dict[str, float] | None:
    """Without a trend, failures fall evenly over each life's time. One that ends the life has no such freedom."""
    begins = np.append(True, (spans.entries[1:] != spans.exits[:-1]) | (spans.unit[1:] != spans.unit[:-1]))
    ends, life = np.append(begins[1:], True), np.cumsum(begins) - 1
    entries, exits, ages = (each / spans.exits.max() for each in (spans.entries, spans.exits, spans.exits))
    entries, exits, free = entries[begins][life], exits[ends][life], np.maximum(spans.failures - ends, 0)
    return _evenness(free, ages - entries, exits - entries)


def _time_on_test(spans: Spans) -> dict[str, float] | None:
    """Laplace's test for parts that start from new: at a steady rate, failures fall evenly over all parts' time."""
    ages, which = np.unique(spans.exits / spans.exits.max(), return_inverse=True)
    watched = at_risk(ages, 0 * spans.exits, ages[which], np.ones(len(which)))
    passed, free = np.cumsum(np.diff(ages, prepend=0) * watched), np.bincount(which, spans.failures).astype(float)
    free[-1] = max(free[-1] - 1, 0)
    return _evenness(free, passed, np.full(len(ages), passed[-1]))


def _evenness(failures: Floats, places: Floats, lengths: Floats) -> dict[str, float] | None:
    if failures.sum() < 3:
        return None
    statistic = float(failures @ (places - lengths / 2) / math.sqrt(failures @ lengths**2 / 12))
    return {"statistic": statistic, "p_value": math.erfc(abs(statistic) / math.sqrt(2))}


def _trend_note(trend: dict[str, float] | None, after_failure: str) -> list[str]:
    if trend is None:
        return []
    chance = "under 0.1 %" if trend["p_value"] < 0.001 else percent(float(f"{trend['p_value']:.2g}"))
    way = "rising" if trend["statistic"] > 0 else "falling"
    clock = " with the age of each new part" if after_failure == "new" else ""
    finding = f"the failure rate is {way}{clock}" if trend["p_value"] < 0.1 else f"no clear trend{clock}"
    return [
        f"Trend test (Laplace, {number(trend['statistic'], 2)}): {finding}. "
        f"A steady rate would look this uneven in {chance} of logs."
    ]
