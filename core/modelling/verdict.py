"""A result in words, the same on the page, in the report and on the command line."""

from typing import Any

from ..base.fields import FRACTION
from ..base.records import BaseScenario
from ..base.results import Result
from ..base.words import number, percent, round_up
from .model import Figure, Model, S


def certainty(result: Result[Any]) -> str:
    """How sure a solver's answer is."""
    if result.gap is None:
        return "This is the best plan found. There is no proof that none is better."
    if result.status == "optimal":
        return "This plan is optimal for these inputs: it is proven that no plan is more than 0.01 % better."
    gap = percent(round_up(result.gap, 2))
    return f"This is the best plan found. It is proven that no plan is more than {gap} better."


def shown_figures(model: Model[S, Any], result: Result[Any]) -> dict[str, Figure]:
    return {name: figure for name, figure in model.figures.items() if result.figures.get(name) is not None}


def difference(figure: Figure, value: float, before: float, scenario: BaseScenario) -> str:
    """The change with its sign, or "" where there is none to speak of."""
    change = value - before
    if abs(change) <= 1e-9 * max(abs(value), abs(before)):
        return ""
    size = f"{number(100 * abs(change), 2)} points" if figure.unit == FRACTION else figure.show(abs(change), scenario)
    return f"{'+' if change > 0 else '-'}{size}"
