"""Inspection: the calendar search beside pricing every calendar, and at growing sizes. Random cases are made up."""

import statistics
from collections.abc import Iterator

from benchmarks.measuring import Row, measure
from core.base.validation import change
from core.inspection import Scenario, solve
from tests.core.inspection.cases import KINDS, Reference, calendars, random_case
from tests.support import case

FAMILY = 6


def solved(scenario: Scenario) -> tuple[float, float]:
    result = solve(scenario)
    return result.figures["cost"], result.gap


def priced_one_by_one(scenario: Scenario) -> float:
    """The source's method, fairly done: each length of stretch is tabulated once, and a calendar costs a few steps."""
    reference = Reference(scenario)
    costs = (reference.calendar_cost(calendar)[scenario.start_state] for calendar in calendars(scenario.periods))
    return float(min(by_demand @ reference.chances for by_demand in costs))


def beside_enumeration(periods: int, times: int = 0) -> Row:
    scenario = change(case("inspection-turbine-demand"), periods=periods)
    ours, peer = measure(solved, scenario, repeats=10), measure(priced_one_by_one, scenario)
    (cost, gap), ratio = ours.value, peer.seconds / ours.seconds
    behind = cost / peer.value - 1
    text = (
        f"All {2 ** (periods - 1):,} calendars: {peer.value:,.2f} in {peer.seconds:.3g} s, {ratio:,.0f} times as long"
    )
    target, met = (f"{times:,} times as fast", ratio >= times and abs(behind) < 1e-9) if times else ("", None)
    return Row(f"Inspection: turbine, {periods} periods", ours, f"{cost:,.2f}", behind, gap, text, target, met)


def alone(title: str, scenario: Scenario, seconds: float = 0) -> Row:
    run = measure(solved, scenario, repeats=3 if seconds else 1)
    target, met = (f"{seconds} s", run.seconds <= seconds) if seconds else ("", None)
    return Row(f"Inspection: {title}", run, f"{run.value[0]:,.2f}", gap=run.value[1], target=target, met=met)


def family(kind: str) -> Row:
    """The slowest run and the widest gap."""
    runs = [measure(solved, random_case(seed, 60, 10, 10, kind)) for seed in range(FAMILY)]
    slowest, gaps = max(runs, key=lambda run: run.seconds), [run.value[1] for run in runs]
    mean = statistics.mean(run.seconds for run in runs)
    return Row(
        f"Inspection: 60 periods, 10 states, 10 demands, “{kind}”, worst of {FAMILY}",
        slowest,
        f"mean {mean:.2g} s, mean gap {100 * statistics.mean(gaps):.3f} %",
        gap=max(gaps),
        target="2 s, 500 MB",
        met=slowest.seconds <= 2 and max(run.megabytes for run in runs) <= 500,
    )


def rows() -> Iterator[Row]:
    yield beside_enumeration(12)
    yield beside_enumeration(18, times=1000)
    turbine = case("inspection-turbine-demand")
    yield alone("turbine, 24 periods", change(turbine, periods=24), 0.2)
    yield alone("turbine, 24 periods, adaptive", change(turbine, periods=24, policy="adaptive"), 0.2)
    yield alone("turbine, 60 periods", change(turbine, periods=60))
    yield from map(family, KINDS)
    limits = "156 periods, 30 states, 50 demands"
    yield alone(f"{limits}, “wear”", random_case(3, 156, 30, 50, "wear"))
    yield alone(f"{limits}, “wear”, adaptive", random_case(3, 156, 30, 50, "wear", policy="adaptive"))
    yield alone(f"{limits}, “cycle”", random_case(2, 156, 30, 50, "cycle", inspection_cost=20))
