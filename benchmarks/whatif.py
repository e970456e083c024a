"""Sweeps and simulations of each page's first example."""

import time
from collections.abc import Iterator

from benchmarks.measuring import Measured, Row, measure
from core.modelling.dials import column_dial, spaced
from core.registry import MODEL_NAMES, model_named
from core.whatif.sweep import along, sweep

SWEPT_COLUMN = {
    "intervals": "scale",
    "schedule": "scale",
    "spares": "failure_rate",
    "redundancy": "mtbf",
    "inspection": "maintenance_cost",
    "condition": "replace_cost",
}


def timed_sweep(name: str) -> tuple[float, float, int]:
    """Seconds to the first point and to the last, and the number of plans. The workers run already, as on a server."""
    model = model_named(name)
    scenario = model.first_example
    dial = column_dial(scenario, model.tables[0], SWEPT_COLUMN[name])
    list(sweep(model, scenario, along(dial, [0.6, 1.7])))
    keep = model.solve(scenario).plan
    start, first = time.perf_counter(), None
    for _, points in sweep(model, scenario, along(dial, spaced(dial, 0.75, 1.5, 20)), "quick", keep):
        if first is None and any(point.result for point in points):
            first = time.perf_counter() - start
    return first, time.perf_counter() - start, sum(point.result is not None for point in points)


def simulate(name: str, scenario: object, plan: object) -> int:
    return model_named(name).simulate(scenario, plan, runs=10_000).runs


def rows() -> Iterator[Row]:
    for name in MODEL_NAMES:
        first, last, plans = measure(timed_sweep, name).value
        value = f"{plans} plans, the first after {first:.2f} s"
        target, met = "10 s; first in 2 s", last <= 10 and first <= 2
        yield Row(f"20-point sweep, {name}", Measured(None, last, 0), value, target=target, met=met)
    for name in MODEL_NAMES:
        scenario = model_named(name).first_example
        run = measure(simulate, name, scenario, model_named(name).solve(scenario).plan, repeats=2)
        yield Row(f"Simulation, {name}", run, f"{run.value:,} runs", target="2 s", met=run.seconds <= 2)
