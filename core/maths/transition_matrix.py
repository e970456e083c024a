"""Checks on a matrix of transition chances as a user types it."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..base.problems import Path, Problem
from ..base.results import Floats

Matrix = Sequence[Sequence[float]]

ROUNDING = 0.0101
"""Chances that sum to within this of 1, as 0.33, 0.33 and 0.33 do, were rounded and are rescaled."""


def matrix_problems(matrix: Matrix, names: Sequence[str], where: Path) -> Iterator[Problem]:
    """Faults of a matrix that should have one row and one column for each name."""
    size = len(names)
    if len(matrix) != size or any(len(row) != size for row in matrix):
        yield Problem(f"needs {size} rows of {size} chances each.", where)
        return
    chances = np.array(matrix, dtype=float)
    turned = bool(np.all(np.abs(chances.sum(axis=0) - 1) <= ROUNDING))
    advice = "The columns add up to 1 instead: transpose it, so that rows become columns." if turned else ""
    for row, name in enumerate(names):
        total = chances[row].sum()
        if chances[row].min() < 0:
            yield Problem(f"a chance of moving from “{name}” is negative. Use 0 to 1.", (*where, row))
        elif abs(total - 1) > ROUNDING:
            message = f"the chances of moving from “{name}” add up to {total:.6g}, and must add up to 1. {advice}"
            yield Problem(message.rstrip(), (*where, row))


def rescaled(matrix: Matrix) -> Floats:
    """The matrix with rows that sum to exactly 1."""
    chances = np.array(matrix, dtype=float)
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def rescaling_notes(matrix: Matrix, names: Sequence[str], label: str) -> Iterator[str]:
    for name, row in zip(names, matrix, strict=True):
        if abs(sum(row) - 1) > 1e-9:
            yield f"{label}: the row for “{name}” adds up to {sum(row):.10g}, and was rescaled to 1."
