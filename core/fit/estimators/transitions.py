"""How a graded reading moves from one inspection to the next."""

import numpy as np
from scipy.linalg import fractional_matrix_power

from ...base.records import Data
from ...base.results import Floats, Ints
from ...base.words import count, duration, listing

_TOLERANCES = (0.02, 0.25)
"""How far a gap may be from the usual one. The first that takes in most gaps is used."""


def count_transitions(
    before: Ints, after: Ints, gaps: Floats, names: tuple[str, ...], time_unit: str
) -> tuple[Data, list[str]]:
    """The shares of moves over the usual gap, which are the maximum-likelihood chances, and notes."""
    if not len(gaps):
        return {}, ["No unit has two readings, so the log cannot tell how the reading moves."]
    interval = float(np.quantile(gaps, 0.5, method="lower"))
    off = np.abs(gaps / interval - 1)
    usual = off <= _TOLERANCES[0] if np.mean(off <= _TOLERANCES[0]) >= 0.8 else off <= _TOLERANCES[1]
    counts = np.zeros((len(names), len(names)), dtype=int)
    np.add.at(counts, (before[usual], after[usual]), 1)
    notes = [f"The chances of moving between readings hold for inspections {duration(interval, time_unit)} apart."]
    if odd := int((~usual).sum()):
        notes[0] += f" They leave out {count(odd, 'pair')} of readings with another gap, of {len(gaps):,}."
    if unseen := [f"“{name}”" for name, row in zip(names, counts, strict=True) if not row.any()]:
        notes.append(f"No reading follows {listing(unseen)} in the log, so a unit is taken to stay there.")
    return {"transitions": chances(1.0 * counts).tolist(), "moves": counts.tolist(), "interval": interval}, notes


def chances(counts: Floats) -> Floats:
    """Rows that sum to 1. A reading that was never left stays."""
    counts = counts + np.diag(counts.sum(axis=1) == 0)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def over_intervals(matrix: Floats, intervals: float) -> tuple[Floats, bool]:
    """The chances over another length of time, and whether they are exact.

    Not every matrix has a root made of chances. Without one, the part of an interval makes that part of the moves.
    """
    whole, part = divmod(round(intervals, 9), 1)
    power = np.linalg.matrix_power(matrix, int(whole))
    if not part:
        return chances(power), True
    if np.linalg.det(matrix) > 1e-9:
        root = fractional_matrix_power(matrix, part if not whole else 1 + part)
        if np.abs(np.imag(root)).max() < 1e-9 and np.real(root).min() > -1e-9:
            rest = np.linalg.matrix_power(matrix, max(int(whole) - 1, 0))
            return chances(np.maximum(rest @ np.real(root), 0)), True
    return chances(power @ ((1 - part) * np.eye(len(matrix)) + part * matrix)), False
