"""What the log itself shows, with no Weibull assumed: the dots that a fit is drawn against."""

from collections.abc import Callable

import numpy as np

from ...base.results import Floats, Ints
from ..results import Curve, thinned

Expected = Callable[[Floats], Floats]
"""The fit's cumulative hazard."""

_TURNBULL_STEPS = 2_000


def at_risk(ages: Floats, entries: Floats, exits: Floats, counts: Floats) -> Floats:
    """How many were being watched just before each age."""

    def before(edges: Floats) -> Floats:
        order = np.argsort(edges)
        return np.asarray(np.append(0.0, np.cumsum(counts[order]))[np.searchsorted(edges[order], ages)])

    return before(entries) - before(exits)


def _steps(entries: Floats, exits: Floats, failures: Floats, counts: Floats, expected: Expected) -> tuple[Floats, ...]:
    """At each age with a failure: the failures for each unit watched, and what the fit expects of unwatched ages."""
    edges = np.unique(np.concatenate([entries[entries > 0], exits]))
    watched = at_risk(edges, entries, exits, counts)
    unseen = np.cumsum(np.diff(expected(edges), prepend=0) * (watched == 0))
    broke = np.bincount(np.searchsorted(edges, exits), failures, len(edges))
    return edges[broke > 0], broke[broke > 0] / watched[broke > 0], unseen[broke > 0]


def nelson(entries: Floats, exits: Floats, failures: Floats, expected: Expected) -> Curve:
    """The failures of one unit so far. Ages at which no unit was watched add nothing to either line."""
    ages, rates, unseen = _steps(entries, exits, failures, np.ones(len(exits)), expected)
    shown = thinned(np.arange(len(ages)))
    return Curve(ages[shown], np.cumsum(rates)[shown], (expected(ages) - unseen)[shown], "Nelson")


def kaplan_meier(entries: Floats, exits: Floats, failures: Floats, counts: Floats, expected: Expected) -> Curve:
    """The share failed. With late entries the log is silent on some ages, and the fit bridges them."""
    ages, shares, unseen = _steps(entries, exits, failures, counts, expected)
    # If all who were watched fail before others enter, a step to 100 % would hide every later one.
    shares[:-1][shares[:-1] >= 1] = -np.expm1(-1)
    surviving = np.cumprod(1 - shares)
    # The middle of each step is drawn: the top of the last can be 100 %, which Weibull paper lacks.
    middle = 1 - np.exp(-unseen) * (surviving + np.append(1.0, surviving[:-1])) / 2
    shown = thinned(np.arange(len(ages)))
    return Curve(ages[shown], middle[shown], -np.expm1(-expected(ages[shown])), "Kaplan–Meier")


def turnbull(entries: Floats, lows: Floats, highs: Floats, counts: Floats, expected: Expected) -> Curve:
    """The share failed, of lives that ended in (low, high], at high if the two are equal, or after low if high is inf.

    Self-consistency (EM) spreads each life over the cells between neighbouring ages, starting from the fit.
    """
    edges = np.unique(np.concatenate([[0.0], entries, lows, highs, [np.inf]]))
    last = np.searchsorted(edges, highs)
    first, entered = np.minimum(np.searchsorted(edges, lows), last - 1), np.searchsorted(edges, entries)
    size = len(edges) - 1

    def spread(weights: Floats, starts: Ints, ends: Ints) -> Floats:
        return np.asarray(np.cumsum(np.bincount(starts, weights, size + 1) - np.bincount(ends, weights, size + 1))[:-1])

    fitted = np.concatenate([[1.0], np.exp(-expected(edges[1:-1])), [0.0]])
    mass = (1e-6 - np.diff(fitted)) * (np.arange(size) >= entered.min())
    for _ in range(min(_TURNBULL_STEPS, 50 + 10**7 // len(counts))):
        after = np.append(np.cumsum(mass[::-1])[::-1], 0.0)
        inside = spread(counts / np.maximum(after[first] - after[last], 1e-300), first, last)
        # Each late entry stands for others, never seen, that failed before its age.
        missed = spread(counts / np.maximum(after[entered], 1e-300), 0 * entered, entered)
        before, mass = mass, mass * np.maximum(inside + missed, 0)
        mass /= mass.sum()
        if np.abs(mass - before).max() < 1e-8:
            break
    steps = np.flatnonzero(mass[:-1] > 1e-3 * mass[:-1].sum() / size)
    ages, failed = edges[1:][steps], 1 - fitted[entered.min()] * (1 - np.cumsum(mass)[steps])
    shown = thinned(np.flatnonzero(failed < 1 - 1e-6) if failed[0] < 1 - 1e-6 else np.arange(1))
    return Curve(ages[shown], failed[shown], -np.expm1(-expected(ages[shown])), "Turnbull")
