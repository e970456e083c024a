"""Intervals: 1,000 components beside relife and RePyability, and the largest plants with doubt and limits."""

import warnings
from collections.abc import Iterator

import numpy as np
from relife.lifetime_models import Weibull
from relife.policies import AgeReplacementPolicy
from repyability import NonRepairable
from surpyval import Weibull as SurpyvalWeibull

from benchmarks.measuring import Row, measure
from core.base.validation import change, parse
from core.intervals import MODEL, Plan, Scenario, advise, evaluate, simulate, solve
from tests.core.intervals.plants import limited, plant
from tests.support import EXPECTED, case

MONTHLY = [30, 61, 91, 122, 183, 274, 365, 548, 730, 1096, 1461, 1826]


def worn_parts(rows: int) -> list[dict[str, float]]:
    """All worth replacing, since relife has no answer otherwise. Times are in years, where its search starts well."""
    random = np.random.default_rng(0)
    shapes, scales, ratios = random.uniform(1.5, 4, rows), random.uniform(0.5, 5, rows), random.uniform(4, 20, rows)
    return [
        {"shape": shape, "scale": scale, "planned_cost": 100.0, "failure_cost": 100 * ratio}
        for shape, scale, ratio in zip(shapes.tolist(), scales.tolist(), ratios.tolist(), strict=True)
    ]


def scenario_of(parts: list[dict[str, float]]) -> Scenario:
    return parse(Scenario, {"components": [{"name": f"Part {at}", **part} for at, part in enumerate(parts)]})


def by_us(parts: list[dict[str, float]]) -> list[float]:
    """Checking the inputs is timed too."""
    return list(solve(scenario_of(parts)).plan.intervals.values())


def by_relife(parts: list[dict[str, float]]) -> list[float]:
    """A policy has one life, so each row is one call."""
    ages = []
    for part in parts:
        policy = AgeReplacementPolicy(Weibull(part["shape"], 1 / part["scale"]))
        try:
            with warnings.catch_warnings(action="ignore"):
                ages.append(float(policy.compute_optimal_ar(cf=part["failure_cost"], cp=part["planned_cost"])))
        except RuntimeError:
            ages.append(np.nan)
    return ages


def by_repyability(parts: list[dict[str, float]]) -> list[float]:
    ages = []
    for part in parts:
        unit = NonRepairable(SurpyvalWeibull.from_params([part["scale"], part["shape"]]))
        unit.set_costs_planned_and_unplanned(part["planned_cost"], part["failure_cost"])
        ages.append(float(unit.find_optimal_replacement()))
    return ages


def beside_peers(rows: int) -> Row:
    parts = worn_parts(rows)
    ours, scenario = measure(by_us, parts, repeats=5), scenario_of(parts)
    peers = {"relife": measure(by_relife, parts), "RePyability": measure(by_repyability, parts)}

    def cost(ages: list[float]) -> float:
        """A row that a peer could not solve takes our answer."""
        ages = np.where(np.nan_to_num(ages) > 0, ages, ours.value).tolist()
        intervals = {
            row.name: age if age < np.inf else None for row, age in zip(scenario.components, ages, strict=True)
        }
        return evaluate(scenario, Plan(intervals=intervals)).figures["cost"]

    same = {name: int(np.isclose(peer.value, ours.value, rtol=1e-3).sum()) for name, peer in peers.items()}
    behind = cost(ours.value) / min(cost(peer.value) for peer in peers.values()) - 1
    words = "; ".join(
        f"{name}: {peer.seconds:.3g} s ({peer.seconds / ours.seconds:.0f} × ours), {same[name]:,} the same within 0.1 %"
        for name, peer in peers.items()
    )
    met = min(peer.seconds for peer in peers.values()) >= 10 * ours.seconds and behind < 1e-9
    target = "10 times as fast as the faster peer, with the same answers"
    name = f"Intervals: {rows:,} components without limits"
    return Row(
        name, ours, f"cost {cost(ours.value):,.2f}", behind, 0.0, words, target, met and max(same.values()) == rows
    )


def rows() -> Iterator[Row]:
    for name in ("intervals-plant", "intervals-plant-budget"):
        run = measure(solve, case(name), repeats=5)
        cost, optimal = run.value.figures["cost"], run.value.status == "optimal"
        behind = cost / EXPECTED[name]["cost"] - 1
        title = f"Intervals: {name.removeprefix('intervals-')}"
        yield Row(title, run, f"cost {cost:,.2f}", behind, run.value.gap, target="optimal", met=optimal)
    yield beside_peers(1_000)

    # Every row has planned work today. One that may be patched for 20 years would dwarf the rest, and flatter the gap.
    largest = plant(5_000, 0)
    today = {row.name: largest.plan.intervals[row.name] or round(row.scale) for row in largest.components}
    largest = change(largest, plan={"intervals": today})
    cases = {
        "both fits on every row and a budget": limited(largest, 0.8),
        "the same without today's plan": limited(change(largest, plan=None), 0.6),
        "12 allowed intervals and a budget": limited(change(largest, allowed_intervals=MONTHLY, plan=None), 0.6),
    }
    for name, scenario in cases.items():
        run = measure(solve, scenario)
        met = run.value.gap < 1e-3 and run.seconds < 5 and run.megabytes < 500
        value, target = f"cost {run.value.figures['cost']:,.0f}", "5 s and 500 MB, gap under 0.1 %"
        yield Row(f"Intervals: 5,000 rows (the limit), {name}", run, value, gap=run.value.gap, target=target, met=met)
    run = measure(solve, limited(change(largest, plan=None), 0.6, 0.55))
    value = f"cost {run.value.figures['cost']:,.0f}"
    yield Row("Intervals: 5,000 rows with both fits, a budget and the crew's time", run, value, gap=run.value.gap)
    yield Row("Intervals: the list of advice for 5,000 rows", measure(advise, largest, solve(largest).plan))
    example = MODEL.first_example
    run = measure(simulate, example, solve(example).plan)
    yield Row("Intervals: 10,000 simulated years of the example", run, f"cost {run.value.summary('cost')['mean']:,.0f}")
