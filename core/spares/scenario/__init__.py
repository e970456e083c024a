"""The inputs of the spares model, and its plan."""

from .inputs import MOST_PARTS, Plan, Scenario, Stock
from .part import MOST_UNITS, Part

__all__ = ["MOST_PARTS", "MOST_UNITS", "Part", "Plan", "Scenario", "Stock"]
