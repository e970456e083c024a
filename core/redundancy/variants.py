"""The other scenarios that the page solves, to set beside the user's own."""

from typing import Any

from ..modelling.dials import Dial, column_dial
from .evaluation.overruns import LIMITS, rates
from .scenario import Scenario
from .tables import TABLES

MORE = 0.1
MOST_LEVELS = 13
RATE_FACTORS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0)


def can_overrun(scenario: Scenario) -> bool:
    """Whether protection can matter."""
    counted = [*set_limits(scenario), *(["cost_limit"] if scenario.objective == "cost" else [])]
    return any(rates(scenario, column).overrun.any() for field in counted for column in LIMITS[field])


def set_limits(scenario: Scenario) -> list[str]:
    return [field for field in LIMITS if getattr(scenario, field) is not None]


def full_protection(scenario: Scenario) -> int:
    """The most rows that a design can use, and so the protection that covers the worst case."""
    return len(scenario.subsystems if scenario.mixing else scenario.rows_by_subsystem())


def protected(scenario: Scenario, protection: float) -> Scenario:
    return scenario.model_copy(update={"protection": float(protection)})


def protection_levels(scenario: Scenario) -> list[float]:
    """From none to the worst case. The user's own level is among them."""
    full = full_protection(scenario)
    if full < MOST_LEVELS:
        steps = 2 if 2 * full < MOST_LEVELS else 1
        levels = {step / steps for step in range(steps * full + 1)}
    else:
        levels = {float(round(full * step / (MOST_LEVELS - 1))) for step in range(MOST_LEVELS)}
    return sorted(levels | {min(scenario.protection, float(full))})


def loosened(scenario: Scenario, field: str) -> Scenario:
    update: dict[str, Any] = {field: float(f"{getattr(scenario, field) * (1 + MORE):.12g}")}
    return scenario.model_copy(update=update)


def failure_rate_dial(scenario: Scenario, subsystem: str | None) -> Dial:
    """A factor on the failure rate of one subsystem, or of all."""
    rows = None if subsystem is None else scenario.rows_by_subsystem()[subsystem]
    title = "All failure rates" if subsystem is None else f"Failure rate of {subsystem}"
    return column_dial(scenario, TABLES[0], "mtbf", rows=rows, label=title, inverse=True)
