"""What a fit gives, as JSON and as a table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from ..base.fields import TIME
from ..base.records import VERSION, Data
from ..base.results import Floats, Ints, plain
from ..base.words import heading
from .grades import Grades

if TYPE_CHECKING:
    from .estimators.spans import Spans

Bounds = tuple[float, float]
"""At 90 %. A side that the log does not limit is 0 or infinite."""

QUANTITIES = {
    "shape": (
        "Wear-out shape",
        "",
        "The Weibull shape. Above 1, failures come faster with age. At 1, age does not matter.",
    ),
    "scale": (
        "Typical life",
        TIME,
        "The Weibull scale: the age by which one failure is expected, or 63 % have failed.",
    ),
    "mean_life": ("Mean life", TIME, "How long a part lasts on average."),
    "b10_life": ("B10 life", TIME, "The age by which one part in ten has failed."),
    "mtbf": ("Time between failures", TIME, "MTBF: all the time watched, divided by the failures."),
    "mttr": ("Repair time", TIME, "MTTR: the mean of the repair times of the failures."),
    "failure_rate": ("Failure rate", f"per {TIME}", "Failures of one unit, on average."),
    "sensitivity": ("Sensitivity", "", "One step of the reading multiplies the failure rate by e to this power."),
    "mean_time_to_next": ("Mean time in", TIME, "How long a unit stays in this state before it wears into the next."),
    "mean_time_to_shock": ("Mean time to a sudden failure", TIME, "For failures that skip the states of wear."),
}
"""The label, unit and help of each value that has bounds."""


@dataclass(frozen=True)
class Curve:
    """The log beside the fit, by age."""

    ages: Floats
    observed: Floats
    fitted: Floats
    estimate: Literal["Kaplan–Meier", "Turnbull", "Nelson"]
    """How `observed` was worked out. Nelson's counts the failures of one unit; the others give the share failed."""


def thinned(places: Ints, most: int = 200) -> Ints:
    """Few enough of them to draw, with the first and the last."""
    return np.asarray(places[np.unique(np.linspace(0, len(places) - 1, most).round().astype(int))])


@dataclass(frozen=True)
class Tally:
    """Counts in the log beside those that the fit expects."""

    labels: tuple[str, ...]
    observed: Floats
    fitted: Floats


@dataclass(frozen=True)
class Quantity:
    key: str
    label: str
    unit: str
    help: str
    value: float | None
    bounds: Bounds | None


@dataclass(frozen=True)
class Fit:
    name: str
    status: Literal["fitted", "bound", "none"]
    """With "bound" nothing failed, so there are only limits."""
    failures: int
    survivors: int
    verdict: str
    values: Mapping[str, Any]
    """None for what the log cannot tell."""
    bounds: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    curve: Curve | None = None
    tally: Tally | None = None
    needs_shape: bool = False
    """Whether there is no fit only because the log cannot tell the shape."""
    spans: Mapping[str, "Spans"] | None = field(default=None, compare=False, repr=False)
    """What it was fitted to, for each thing that a repair may do."""
    stated: str | None = None
    """What a repair does, if the user said so."""
    units: int | None = None

    def quantities(self) -> Iterator[Quantity]:
        """Each number that has a value or a bound."""
        for key, (label, unit, help) in QUANTITIES.items():
            value, bounds = self.values.get(key), self.bounds.get(key)
            if isinstance(value, list):
                for state, each, limits in zip(self.values["states"], value, bounds or (), strict=False):
                    yield Quantity(key, f"{label} “{state}”", unit, help, each, limits)
            elif value is not None or bounds:
                yield Quantity(key, label, unit, help, value, bounds)

    def to_data(self) -> Data:
        counts = {"failures": self.failures, "survivors": self.survivors}
        told = {"name": self.name, "status": self.status, **self.values, "bounds": self.bounds, **counts}
        return {**plain(told), "notes": [self.verdict, *self.notes]}


@dataclass(frozen=True)
class Report:
    """The fits of one log. It holds none of the log's rows."""

    kind: str
    time_unit: str
    dated: bool
    columns: Mapping[str, str]
    grades: Grades
    fits: tuple[Fit, ...]
    account: tuple[str, ...]
    notes: tuple[str, ...]
    last_day: date | None = None
    """The log's own, if some units' records stop at a failure before it."""

    def to_data(self) -> Data:
        return {
            "version": VERSION,
            "kind": self.kind,
            "time_unit": self.time_unit,
            "columns": dict(self.columns),
            "fits": [fit.to_data() for fit in self.fits],
            "notes": [*self.account, *self.notes],
        }

    def frame(self) -> pd.DataFrame:
        """One row for each fit. An open bound is an empty cell."""
        rows = []
        for fit in self.fits:
            row: Data = {"Name": fit.name, "Failures": fit.failures, "Survivors": fit.survivors}
            for each in fit.quantities():
                labels = (each.label, f"{each.label}, lower 90 % bound", f"{each.label}, upper 90 % bound")
                for label, value in zip(labels, (each.value, *(each.bounds or (None, None))), strict=True):
                    row[heading(label, each.unit, self.time_unit, "")] = plain(value)
            if after_failure := fit.values.get("after_failure"):
                row["After a failure"] = after_failure
            if trend := fit.values.get("trend"):
                row["Trend test, p-value"] = trend["p_value"]
            grades = fit.values.get("readings") or ()
            for before, chances in zip(grades, fit.values.get("transitions") or (), strict=False):
                row[heading("Inspection interval", TIME, self.time_unit, "")] = fit.values["interval"]
                row |= {f"Chance of {before} to {after}": p for after, p in zip(grades, chances, strict=True)}
            rows.append(row)
        verdicts = [" ".join((fit.verdict, *fit.notes)) for fit in self.fits]
        return pd.DataFrame(rows).assign(Verdict=verdicts)
