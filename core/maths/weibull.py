"""Formulas of the Weibull life and of the power-law process, which has the same hazard."""

import numpy as np

from ..base.results import Floats


def expected_failures(ages: Floats, length: float, shape: Floats, scale: Floats) -> Floats:
    # The difference of two powers would lose its digits where the age dwarfs the period.
    ends = ages + length
    with np.errstate(divide="ignore", over="ignore"):
        share = -np.expm1(-shape * np.log1p(length / ages))
    return np.asarray(np.exp(shape * (np.log(ends) - np.log(scale))) * share)
