"""A component's records, cut into spans of age that end in a failure or do not.

One likelihood serves whatever a repair does. Only the ages differ: they start again after each failure (`new`), or they
run on (`old`).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...base.results import Flags, Floats, Ints
from .powerlaw import Likelihood, fit_power_law


@dataclass(frozen=True)
class Spans:
    entries: Floats
    exits: Floats
    failures: Floats
    """How many there are at the exit."""
    planned: Flags
    """Whether it ends in a planned replacement."""
    known: Flags
    """Whether the age is known. If not, it counts from when watching began."""
    last: Flags
    """Whether the unit's record ends with it."""
    unit: Ints

    def where(self, chosen: Flags | Ints) -> Self:
        return type(self)(**{name: values[chosen] for name, values in vars(self).items()})

    def for_fit(self) -> Self:
        """Spans of unknown age flatten the shape, so they are used only where the others hold no failure."""
        return self.where(self.known) if self.failures[self.known].any() else self

    def likelihood(self) -> Likelihood:
        failed = self.failures > 0
        return Likelihood(self.exits[failed], self.exits, self.entries, self.failures[failed])


def renewed(old: Spans, after_failure: Flags) -> Spans:
    """The same spans if each failure brings a new part. Failures at one age count once, as no life is 0."""
    known = after_failure | (old.known & (old.entries == 0))
    lengths, once = old.exits - old.entries, np.minimum(old.failures, 1)
    return replace(old, entries=np.zeros(len(lengths)), exits=lengths, failures=once, known=known)


def lead_of_new(spans: Mapping[str, Spans]) -> float | None:
    """By how much `new` is ahead of `old` in log-likelihood, on the spans whose age `new` knows."""
    new = spans["new"].where(spans["new"].known)
    if not new.failures.any() or not (law := fit_power_law(new.likelihood())):
        return None
    old = replace(spans["old"].where(spans["new"].known), failures=new.failures).likelihood()
    return law.likelihood.height(law.shape) - old.height(old.peak_shape())
