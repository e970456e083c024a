"""Risk: what simulated runs of a plan say beside its calculated figures."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..base.results import Result, Simulation
from ..base.words import unit_label
from ..modelling.model import Model, S

Played = Mapping[str, tuple[Result[Any], Simulation]]
"""By the plan's title."""


def chance_of_passing(simulation: Simulation, budget: float) -> float:
    return float((simulation.samples["cost"] > budget * (1 + 1e-9)).mean())


def as_it_falls(label: str) -> str:
    """A figure's label for single runs, whose values are not expected ones."""
    label = label.removeprefix("Expected ")
    return label[:1].upper() + label[1:]


def bad_case(model: Model[Any, Any], simulation: Simulation, name: str) -> float:
    """The value that only one run in twenty is worse than."""
    return simulation.summary(name)["p5" if model.figures[name].better == "higher" else "p95"]


def risk_frame(model: Model[S, Any], scenario: S, played: Played, in_words: bool = False) -> pd.DataFrame:
    """A row for each figure and plan: numbers for a CSV, or words for the screen."""
    rows = []
    for name, figure in model.figures.items():
        for title, (result, simulation) in played.items():
            if name not in simulation.samples:
                continue
            summary, bad = simulation.summary(name), bad_case(model, simulation, name)
            mean, error = summary["mean"], summary["standard_error"]
            values: dict[str, Any]
            if in_words:
                values = {
                    "Calculated": figure.show(result.figures[name], scenario),
                    "Simulated mean ± its error": f"{figure.show(mean, scenario)} ± {figure.show(error, scenario)}",
                    "Bad case (1 in 20)": figure.show(bad, scenario),
                }
            else:
                values = {
                    "Calculated": result.figures[name],
                    "Simulated mean": mean,
                    "Standard error": error,
                    "Median": summary["p50"],
                    "Bad case (1 in 20)": bad,
                    "Unit": unit_label(figure.unit, scenario.time_unit, scenario.currency),
                }
            rows.append({"Figure": as_it_falls(figure.label), "Plan": title, **values})
    return pd.DataFrame(rows)
