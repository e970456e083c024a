"""Mean times in each state of wear, from the states found at inspections of any spacing.

Each rate r is searched as r·g / (1 + r·g), with g the median gap. That runs from 0, for never, to 1, for at once, and
the likelihood keeps a slope at both ends, so the search finds out when the log supports either.
"""

import math
from typing import Any

import numpy as np

from ...base.results import Floats, Ints
from ...base.words import listing, spoken_time
from ..results import Bounds, Fit, Tally
from .panel_likelihood import Moves
from .profile_likelihood import Peak

_NEVER, _AT_ONCE = 1e-9, 0.999
_FEW_MOVES = 10


def fit_states(
    name: str,
    before: Ints,
    after: Ints,
    gaps: Floats,
    names: tuple[str, ...],
    counts: tuple[int, int],
    time_unit: str,
) -> Fit:
    """Pairs of findings that begin in a working state and do not improve. `counts` are failures and survivors."""
    size, usual = len(names), float(np.median(gaps))
    moves = Moves(before, after, gaps / usual, size)

    def log_likelihood(point: Floats) -> tuple[float, Floats]:
        value, gradient = moves.log_likelihood(point / (1 - point))
        return value, gradient / (1 - point) ** 2

    high = np.full(size, _AT_ONCE)
    if size == 2:
        # With one working state, wear and sudden failure look the same.
        high[-1] = _NEVER
    start, steps = _first_guess(before, after, gaps / usual, size)
    peak = Peak(log_likelihood, start, steps, np.full(size, _NEVER), high)
    means, bounds = zip(*(_mean_time(peak, index, usual) for index in range(size)), strict=True)
    values: dict[str, Any] = {"states": list(names), "mean_time_to_next": list(means[:-1])}
    values["mean_time_to_shock"] = means[-1]
    limits = {"mean_time_to_next": list(bounds[:-1]), **({"mean_time_to_shock": bounds[-1]} if size > 2 else {})}
    observed = np.zeros((size, size))
    np.add.at(observed, (before, after), 1)
    tally = _tally(names, observed, moves.expected(peak.at / (1 - peak.at)))
    if (before == after).all():
        verdict = "No unit was seen to wear, so there are only lower limits on the time in each state."
        return Fit(name, "bound", *counts, verdict, values, limits, tally=tally)
    notes = _notes(names, means, np.triu(observed, 1).sum())
    verdict = _verdict(means, time_unit)
    return Fit(name, "fitted" if any(means) else "none", *counts, verdict, values, limits, notes, tally=tally)


def _first_guess(before: Ints, after: Ints, gaps: Floats, size: int) -> tuple[Floats, Floats]:
    """Moves over time spent, as if each gap were shared evenly among the states passed; and rough standard errors."""
    share = gaps / (after - before + 1)
    spent = np.cumsum(np.bincount(before, share, size + 1) - np.bincount(after + 1, share, size + 1))[: size - 1]
    left = np.cumsum(np.bincount(before, minlength=size) - np.bincount(after, minlength=size))[: size - 1]
    events = np.append(left, 0.2 * (after == size - 1).sum()) + 0.5
    rates = events / (np.append(spent, spent.sum()).clip(0) + 0.5)
    start = rates / (1 + rates)
    return start, start * (1 - start) / np.sqrt(events)


def _mean_time(peak: Peak, index: int, usual: float) -> tuple[float | None, Bounds]:
    """None where the best rate is never or at once, or the log says nothing about it."""

    def mean(share: float) -> float:
        return math.inf if share < 0 else 0.0 if share > 1 else float(usual * (1 - share) / share)

    slowest, fastest = peak.span(index)
    bounds = mean(fastest), mean(slowest)
    at_an_end = (slowest < 0 and peak.at[index] < 1e-4 * min(fastest, 1)) or peak.at[index] > _AT_ONCE - 1e-3
    return None if at_an_end or bounds == (0, math.inf) else mean(peak.at[index]), bounds


def _verdict(means: tuple[float | None, ...], time_unit: str) -> str:
    *wear, shock = means
    if not any(means):
        return "No finite fit exists: the inspections are too few or too far apart to tell how long any state lasts."
    if None in wear:
        course = "The log shows only part of the way from new to failed."
    else:
        course = f"Left alone, a new unit wears through to failure in {spoken_time(sum(filter(None, wear)), time_unit)}"
        course += " on average."
    if shock is None:
        return course + (" The log needs no sudden failures to explain it." if len(wear) > 1 else "")
    return f"{course} Sudden failures, which no inspection can foresee, come every {spoken_time(shock, time_unit)}."


def _notes(names: tuple[str, ...], means: tuple[float | None, ...], changes: float) -> tuple[str, ...]:
    notes = []
    if unknown := [f"“{name}”" for name, mean in zip(names[:-1], means, strict=False) if mean is None]:
        notes.append(
            f"The log cannot tell the mean time in {listing(unknown)}: too few units were seen in and after it."
        )
    if changes < _FEW_MOVES:
        notes.append(f"With fewer than {_FEW_MOVES} changes of state the fit is rough.")
    return tuple(notes)


def _tally(names: tuple[str, ...], observed: Floats, expected: Floats) -> Tally:
    before, after = np.nonzero((observed > 0) | (expected > 0.5))
    labels = tuple(f"{names[one]} → {names[other]}" for one, other in zip(before, after, strict=True))
    return Tally(labels, observed[before, after], expected[before, after])
