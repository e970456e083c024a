"""Schedule: the known cases beside SCIP, families of hard cases, large plants, and a busy machine."""

import math
import os
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from statistics import mean

from benchmarks.measuring import Measured, Row, measure
from benchmarks.schedule_peer import by_scip
from core.base.results import Result
from core.base.validation import change
from core.schedule import Scenario, solve
from tests.core.schedule.lines import FAMILIES, REAL_FAMILIES, family, last_third, line, real_family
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


def solve_all(scenarios: list[Scenario]) -> list[tuple[Result, float]]:
    def timed(scenario: Scenario) -> tuple[Result, float]:
        start = time.perf_counter()
        return solve(scenario), time.perf_counter() - start

    return [timed(scenario) for scenario in scenarios]


def lines_row(name: str, scenarios: list[Scenario]) -> Row:
    run = measure(solve_all, scenarios)
    gaps, seconds = [result.gap for result, _ in run.value], [seconds for _, seconds in run.value]
    return Row(
        f"Schedule: {name}, {len(scenarios)} made-up lines (worst gap, mean time)",
        Measured(run.value, mean(seconds), run.megabytes),
        f"mean gap {100 * mean(gaps):.3f} %, worst time {max(seconds):.3g} s",
        gap=max(gaps),
    )


def family_row(name: str) -> Row:
    row = lines_row(name, family(name, range(24 if name == HARDEST else 3)))
    if name != HARDEST:
        return row
    met = row.gap <= 0.03 and mean(result.gap for result, _ in row.run.value) <= 0.01
    return replace(row, target="mean gap 1 %, worst 3 %", met=met)


def real_rows(size: int, periods: int, lines: int, gap: float, seconds: float) -> Iterator[Row]:
    for name in REAL_FAMILIES:
        row = lines_row(f"real stops, {size} × {periods}, {name}", real_family(name, range(lines), size, periods))
        met = row.gap <= gap and max(each for _, each in row.run.value) <= seconds and row.run.megabytes <= MEGABYTES
        yield replace(row, target=f"each within {gap:.1%} in {seconds} s and 1 GB", met=met)


def coasting_row() -> Row:
    scenarios = real_family("lowest cost", range(6))
    row = lines_row("jobs in the last third against the middle third", scenarios)
    priced = last_third([(each, result.plan) for each, (result, _) in zip(scenarios, row.run.value, strict=True)])
    free = last_third([(each, solve(change(each, price_wear_left=False)).plan) for each in scenarios])
    return replace(row, value=f"{priced:.0%} with wear priced, {free:.0%} without", target="80 %", met=priced >= 0.8)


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
    yield from real_rows(30, 36, 3, 0.015, 5)
    yield from real_rows(200, 60, 1, 0.02, 30)
    yield coasting_row()
    yield solved("80 × 24, ten times the compressor's parts", line(0, 80, 24))
    yield solved("8 × 156, the longest horizon", line(0, 8, 156))
    largest = line(0, 500, 156)
    yield solved("500 × 156 (the limit)", largest)
    yield solved("500 × 156, lowest cost", change(largest, objective="cost"))
    yield under_load()
