"""Schedule: the known cases beside SCIP, families of hard cases, large plants, and a busy machine."""

import math
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from statistics import mean

from benchmarks.measuring import Measured, Row, measure
from benchmarks.schedule_peer import by_scip
from core.base.validation import change
from core.schedule import Scenario, solve
from tests.core.schedule.lines import FAMILIES, family, line
from tests.support import EXPECTED, case

PEER_SECONDS = float(os.environ.get("WEARPLAN_PEER_SECONDS", 60))

TARGETS = {
    "compressor": (0, 0.001, 1),
    "compressor-tight": (0, 0.005, 3),
    "compressor-cheapest": (0, 0.005, 3),
    "line-tight-20x36": (0, 0.02, 6),
    "line-50x52": (0.001, 0.01, 10),
    "line-200x60": (0.001, 0.01, 30),
}
"""The most that a plan may be behind the best known, its proven gap, and its seconds."""
THOROUGH_GAPS = {"compressor": 0.0001, "compressor-tight": 0.001, "compressor-cheapest": 0.001}
MEGABYTES = 1000
HARDEST = "all limits at once"
"""Its gaps vary so much that three lines would hide the worst."""


def minimised(figures, objective: str) -> float:
    return figures["cost"] if objective == "cost" else -math.log(figures["index"])


def shown(value: float, objective: str) -> str:
    if value == math.inf:
        return "no plan"
    return f"cost {value:,.0f}" if objective == "cost" else f"index {math.exp(-value):.6f}"


def solved(name: str, scenario: Scenario, known=None, repeats: int = 1) -> Row:
    run, aim = measure(solve, scenario, repeats=repeats), scenario.objective
    value = minimised(run.value.figures, aim)
    behind = None if known is None else value / minimised(known, aim) - 1
    return Row(f"Schedule: {name}", run, shown(value, aim), behind, run.value.gap)


def beside_scip(name: str, behind: float, gap: float, seconds: float) -> Row:
    scenario = case(f"schedule-{name}")
    row = solved(name, scenario, EXPECTED[f"schedule-{name}"], repeats=3 if seconds < 5 else 1)
    aim = scenario.objective
    try:
        peer = measure(by_scip, scenario, PEER_SECONDS)
        value, bound = peer.value
        words = f"{shown(value, aim)}, bound {shown(bound, aim)}, {peer.seconds:.3g} s, {peer.megabytes:,.0f} MB"
    except BrokenProcessPool:
        value, bound, words = math.inf, 0, "it crashed, or ran to twice its time limit"
    ours = minimised(row.run.value.figures, aim)
    met = row.behind <= behind and row.gap <= gap and row.run.seconds <= seconds and row.run.megabytes <= MEGABYTES
    return replace(
        row,
        peer=f"SCIP: {words}",
        target=f"{f'within {behind:.1%} of ' if behind else ''}best known, gap {gap:.1%}, {seconds} s; "
        "a better plan and bound than the peer",
        met=met and ours < value and ours * (1 - row.gap) > bound,
    )


def solve_all(scenarios: list[Scenario]) -> list[float]:
    return [solve(scenario).gap for scenario in scenarios]


def family_row(name: str) -> Row:
    scenarios = family(name, range(24 if name == HARDEST else 3))
    run = measure(solve_all, scenarios)
    return Row(
        f"Schedule: {name}, {len(scenarios)} made-up lines (worst gap, mean time)",
        Measured(run.value, run.seconds / len(scenarios), run.megabytes),
        f"mean gap {100 * mean(run.value):.3f} %",
        gap=max(run.value),
    )


def under_load() -> Row:
    scenario = case("schedule-compressor-tight")
    copies = 2 * len(os.sched_getaffinity(0))
    with ThreadPoolExecutor(copies) as threads:
        runs = list(threads.map(measure, [solve] * copies, [scenario] * copies))
    idle = solve(scenario)
    met = all(run.value == idle for run in runs)
    name = f"Schedule: compressor-tight, {copies} at once"
    return Row(name, runs[0], gap=idle.gap, target="the same plan and gap as alone", met=met)


def rows() -> Iterator[Row]:
    for name, targets in TARGETS.items():
        yield beside_scip(name, *targets)
    for name, gap in THOROUGH_GAPS.items():
        scenario, known = case(f"schedule-{name}"), EXPECTED[f"schedule-{name}"]
        row = solved(f"{name}, thorough", change(scenario, effort="thorough"), known)
        yield replace(row, target=f"best known, gap {gap:.2%}", met=row.behind <= 0 and row.gap <= gap)
        row = solved(f"{name}, quick", change(scenario, effort="quick"), known, repeats=3)
        yield replace(row, target="0.7 s", met=row.run.seconds <= 0.7)
    yield from map(family_row, FAMILIES)
    yield solved("80 × 24, ten times the compressor's parts", line(0, 80, 24))
    yield solved("8 × 156, the longest horizon", line(0, 8, 156))
    largest = line(0, 500, 156)
    yield solved("500 × 156 (the limit)", largest)
    yield solved("500 × 156, lowest cost", change(largest, objective="cost"))
    yield under_load()
