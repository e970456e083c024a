"""The Condition model: its cases, made-up plants up to the stated limits, and how close the sampled search comes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.measuring import Row, measure
from core.base.validation import change, parse
from core.condition import MODEL, Scenario, simulate, solve
from core.condition.variants import limit_curve
from tests.support import EXPECTED, case


def plant(groups: int, size: int, intervals: int, seed: int = 0, **fields: Any) -> Scenario:
    """A made-up plant of unequal, used units. Its floor rules out the cheapest limits."""
    random = np.random.default_rng(seed)
    units = [
        {
            "name": f"Unit {group + 1}.{unit + 1}",
            "group": f"Group {group + 1}",
            "shape": round(random.uniform(1.6, 2.8), 2),
            "scale": round(random.uniform(900, 1600)),
            "sensitivity": round(random.uniform(0.2, 0.6), 2),
            "repair_cost": round(random.uniform(15, 50)),
            "replace_cost": round(random.uniform(15, 35)),
            "age": round(random.uniform(0, 600)),
            "state": int(random.integers(3)),
        }
        for group in range(groups)
        for unit in range(size)
    ]
    data = {
        **case("condition-pump-station").to_data(),
        "name": "Made-up plant",
        "intervals": intervals,
        "units": units,
        "groups": [{"name": f"Group {at + 1}", "load": size, "required": (size + 1) // 2} for at in range(groups)],
    }
    return parse(Scenario, data | fields)


def solved(scenario: Scenario) -> dict[str, Any]:
    result = solve(scenario)
    return {**result.figures, "gap": result.gap}


def with_curve(scenario: Scenario) -> dict[str, Any]:
    curve = limit_curve(scenario)
    return solved(scenario) | {"limits": len(curve)}


def simulated(scenario: Scenario, plan: Any) -> float:
    return simulate(scenario, plan).summary("cost")["mean"]


def solve_row(title: str, scenario: Scenario, seconds: float | None = None, known: float | None = None) -> Row:
    run = measure(solved, scenario)
    cost, interval = run.value["cost"], run.value.get("cost_interval")
    return Row(
        f"Condition: {title}",
        run,
        f"{cost:,.3f}" if interval is None else f"{cost:,.0f} ± {interval[1] - cost:,.0f}",
        None if known is None else cost / known - 1,
        run.value["gap"],
        target="" if seconds is None else f"{seconds:g} s, 1 GB",
        met=None if seconds is None else run.seconds <= seconds and run.megabytes <= 1024,
    )


def rows() -> Iterator[Row]:
    known = {name: EXPECTED[f"condition-{name}"]["cost"] for name in ("panel", "panel-best", "pump-station")}
    run = measure(with_curve, case("condition-panel"), repeats=3)
    title, cost = f"Condition: panel, with its curve of {run.value['limits']} limits", run.value["cost"]
    yield Row(title, run, f"{cost:.3f}", cost / known["panel"] - 1, run.value["gap"], "", "0.5 s", run.seconds <= 0.5)
    yield solve_row("panel, best rule", case("condition-panel-best"), known=known["panel-best"])
    yield solve_row("pump station", case("condition-pump-station"), 2, known["pump-station"])
    for name, scenario in MODEL.examples.items():
        run = measure(simulated, scenario, solve(scenario).plan)
        yield Row(f"Condition: {name}, 10,000 runs", run, f"{run.value:.1f}", target="2 s", met=run.seconds <= 2)
    yield solve_row("panel over 156 intervals", change(case("condition-panel"), intervals=156))
    yield solve_row("best rule, 3 units over 16 intervals", plant(1, 3, 16, policy="best"))
    yield solve_row("3 groups of 3 over 20 intervals, a limit each", plant(3, 3, 20, policy="group_limits"))
    yield solve_row("10 groups of 4 over 52 intervals", plant(10, 4, 52), 20)
    yield solve_row("10 groups of 4 over 52 intervals, a limit each", plant(10, 4, 52, policy="group_limits"))
    yield solve_row("stated limits: 50 groups of 8 over 156 intervals", plant(50, 8, 156))
