"""What a design draws from each limit, the reserve that its protection needs, and its chance of overrunning."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.results import Floats, exceeds
from ..scenario import Scenario

LIMITS = {
    "cost_limit": ("cost",),
    "weight_limit": ("weight",),
    "volume_limit": ("volume",),
    "maintenance_limit": ("repair_cost", "resource_cost"),
}
"""The columns that draw on each limit. Each column is protected separately."""

FOURIER_TERMS = 1024


@dataclass(frozen=True)
class Column:
    """One figure for each row of the scenario: as entered, and the most by which it may overrun."""

    nominal: Floats
    overrun: Floats


def deviations(scenario: Scenario, column: str) -> Floats:
    own = (getattr(make, f"{column}_deviation") for make in scenario.subsystems)
    return np.array([scenario.deviation if deviation is None else deviation for deviation in own])


def rates(scenario: Scenario, column: str) -> Column:
    """What one unit draws from a limit; for `resource_cost`, what one percent of the resources does."""
    nominal = np.array([getattr(make, column) for make in scenario.subsystems])
    if column == "repair_cost":
        nominal *= [-math.expm1(-scenario.horizon / make.mtbf) for make in scenario.subsystems]
    return Column(nominal, nominal * deviations(scenario, column))


def reserve(overruns: Floats, protection: float) -> Floats:
    """The sum of the `protection` largest overruns along the last axis. A fraction counts part of the next one."""
    counted = np.clip(protection - np.arange(overruns.shape[-1]), 0, 1)
    return np.asarray((np.sort(overruns)[..., ::-1] * counted).sum(axis=-1))


def overrun_chance(nominal: float, overruns: Floats, limit: float | None) -> float:
    """The chance of passing a limit when each overrun is drawn evenly between none and all of it.

    The distribution of their sum is a Fourier series whose coefficients are products of sinc functions.
    """
    widest = float(overruns.sum())
    if limit is None or not exceeds(nominal + widest, limit):
        return 0.0
    if nominal >= limit:
        return 1.0
    room = (limit - nominal) / widest
    k = np.arange(1, FOURIER_TERMS + 1)
    coefficients = np.sinc(np.outer(overruns[overruns > 0] / widest, k)).prod(axis=0)
    within = room + float((coefficients * np.sin(2 * np.pi * k * (room - 0.5)) / (np.pi * k)).sum())
    # Further decimals would only show where the series was cut.
    return round(min(max(1 - within, 0.0), 1.0), 6)
