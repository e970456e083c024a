"""The likelihood of a Weibull law on all of a component's spans, those before a unit's first known renewal too.

A log starts in mid-life. Counting ages from its first day would flatten the shape, and leaving those spans out wastes
half of a short log. So a unit's age on that day is taken to be in the steady state of today's interval T.

- A part that is replaced when it fails has age a with density R(a) / ∫₀ᵀ R. Its first failure comes after x with
  density (R(x) − R(T)) / ∫₀ᵀ R, and so on for a planned job and for no event.
- A machine that is patched and first overhauled after x had age T − x.

Each term is divided by what the planned jobs alone would give, which `planned_ages` counts. So both likelihoods are
of the same failures, and can be compared.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln

from ...base.results import Floats
from .spans import Spans

_MOST_WAITS = 12
"""More first spans of one kind than this are pooled into so many."""
_LATE = 1.1
"""A unit that was seen to pass the interval is taken to be due this much later still."""
_STRAY = 0.02
_TINY = 1e-300


@dataclass(frozen=True)
class Waits:
    """Lengths of spans, each standing for its count."""

    lengths: Floats
    counts: Floats

    @classmethod
    def pooled(cls, lengths: Floats) -> Self:
        if len(lengths) <= _MOST_WAITS:
            return cls(lengths, np.ones(len(lengths)))
        groups = np.array_split(np.sort(lengths), _MOST_WAITS)
        return cls(np.array([group.mean() for group in groups]), np.array([float(len(group)) for group in groups]))


class SteadyLikelihood:
    def __init__(self, spans: Spans, renewed: bool, interval: float | None) -> None:
        spans = spans.where(spans.exits > spans.entries)
        self.interval, failed = interval, spans.failures > 0
        self.failures = int(failed.sum())
        aged = spans.known | (not renewed)
        start = np.zeros(len(failed)) if renewed else _starting_ages(spans, interval)
        entries, exits = (spans.entries + start)[aged], (spans.exits + start)[aged]
        self.typical_age = float(np.exp(np.log((spans.exits + start)[failed if failed.any() else ~failed]).mean()))
        self.exposure = float(np.sum(spans.exits - spans.entries))
        self._log_failed = np.log(exits[failed[aged]] / self.typical_age)
        ends, places = np.unique(np.concatenate([exits, entries]), return_inverse=True)
        signs = np.bincount(places, np.repeat([1.0, -1.0], len(exits)))
        wanted = (ends > 0) & (signs != 0)
        self._log_ends, self._signs = np.log(ends[wanted] / self.typical_age), signs[wanted]
        planned = spans.planned & ~failed
        self._waits = [Waits.pooled(spans.exits[~aged & kind]) for kind in (failed, planned, ~failed & ~planned)]

    def __call__(self, shapes: Floats, log_scales: Floats) -> Floats:
        """At each shape, and each of that shape's row of scales."""
        shape = shapes[:, None]
        level = np.minimum(shape * (np.log(self.typical_age) - log_scales), 200)
        exposure = np.exp(np.minimum(shape * self._log_ends, 200)) @ self._signs
        rates = (
            len(self._log_failed) * (np.log(shape / self.typical_age) + level) + (shape - 1) * self._log_failed.sum()
        )
        known: Floats = rates - np.exp(level) * exposure[:, None]
        return known + self._first_spans(shape[..., None], log_scales[..., None])

    def _first_spans(self, shape: Floats, log_scale: Floats) -> Floats | float:
        if not any(len(waits.lengths) for waits in self._waits):
            return 0.0
        failed, planned, running = self._waits

        def wear(age: Floats | float) -> Floats:
            return np.exp(np.clip(shape * (np.log(age) - log_scale), -500, 500))

        def log(value: Floats) -> Floats:
            return np.log(np.maximum(value, _TINY))

        power = 1 / shape
        log_life = log_scale + gammaln(1 + power)
        if (interval := self.interval) is None:
            first = (-wear(failed.lengths) - log_life) @ failed.counts
            return first + log(gammaincc(power, wear(running.lengths))) @ running.counts

        def due(ages: Floats) -> Floats:
            return np.maximum(interval, _LATE * ages)

        def unfailed(ages: Floats) -> Floats:
            left = gammainc(power, wear(due(ages))) - gammainc(power, wear(ages))
            return log_life + log(left / (1 - ages / due(ages)))

        ages, worn = failed.lengths, wear(failed.lengths)
        failing = log(-np.expm1(worn - wear(due(ages))) / (1 - ages / due(ages))) - worn
        # The job was on time, or a stray that says nothing of the part's age.
        on_time = np.log(interval) - wear(np.maximum(interval, planned.lengths))
        job = np.logaddexp(np.log1p(-_STRAY) + on_time, np.log(_STRAY * interval) - wear(planned.lengths))
        log_cycle = log_life + log(gammainc(power, wear(interval)))
        terms = [(failing, failed), (job, planned), (unfailed(running.lengths), running)]
        return sum((term - log_cycle) @ waits.counts for term, waits in terms)


def _starting_ages(spans: Spans, interval: float | None) -> Floats:
    """What to add to each span's ages for a patched machine. With no interval they count from the log's start."""
    if interval is None:
        return np.zeros(len(spans.exits))
    unknown, units = ~spans.known, int(spans.unit.max()) + 1
    waited = np.zeros(units)
    np.maximum.at(waited, spans.unit[unknown], spans.exits[unknown])
    overhauled = np.bincount(spans.unit[unknown & spans.planned], minlength=units) > 0
    ages = np.maximum((interval - waited) / np.where(overhauled, 1, 2), 0.05 * interval)
    return np.where(unknown, ages[spans.unit], 0.0)
