"""Redundancy: the known cases beside SCIP and RePyability, and made-up plants up to the stated limits."""

import math
from collections.abc import Iterator
from statistics import mean

import pandas as pd

from benchmarks.measuring import Measured, Row, measure
from core.base.results import OPTIMAL_GAP, Result
from core.base.validation import change
from core.redundancy import Plan, Scenario, simulate, solve
from core.sharing.files import load_scenario
from tests.core.redundancy.plants import plant
from tests.support import EXPECTED, OUTSIDE, case

PEER_SECONDS = 30
SEEDS = 2


def solve_all(scenarios: list[Scenario]) -> list[Result[Plan]]:
    return [solve(scenario) for scenario in scenarios]


def loss(result: Result[Plan]) -> float:
    return -math.log(result.figures["availability"])


def beside_scip(scenario: Scenario, ours: Measured) -> tuple[str, bool]:
    """SCIP's better run of two forms, and whether we prove the same gap five times as fast."""
    # Imported here, so that the peers' libraries do not count towards our memory.
    from benchmarks.redundancy_peers import by_scip

    runs = [measure(by_scip, scenario, convex, PEER_SECONDS) for convex in (False, True)]
    peer = min(runs, key=lambda run: (max(run.value[1], OPTIMAL_GAP), run.seconds))
    (found, gap), ratio = peer.value, peer.seconds / ours.seconds
    words = f"SCIP: {math.exp(-found):.8f}, gap {100 * gap:.3f} %, {peer.seconds:.3g} s ({ratio:.0f} × ours)"
    return words, ratio >= 5 and ours.value.gap <= max(gap, OPTIMAL_GAP)


def known(name: str, within: float, seconds: float, with_peer: bool = False) -> Row:
    scenario = case(f"redundancy-{name}")
    run = measure(solve, scenario, repeats=3)
    behind = loss(run.value) / -math.log(EXPECTED[f"redundancy-{name}"]["availability"]) - 1
    peer, ahead = beside_scip(scenario, run) if with_peer else ("", True)
    target = (
        f"within {100 * within:g} %, proven, in {seconds:g} s and 1 GB" + "; 5 times as fast as the peer" * with_peer
    )
    met = ahead and max(behind, run.value.gap) <= within and run.seconds <= seconds and run.megabytes <= 1024
    value = f"availability {run.value.figures['availability']:.8f}"
    return Row(f"Redundancy: {name}", run, value, behind, run.value.gap, peer, target, met)


def fyffe(mixing: bool) -> Row:
    from benchmarks.redundancy_peers import by_repyability

    optima = pd.read_csv(OUTSIDE / "fyffe_optima.csv", index_col="weight_limit")[
        "optimum_mixing" if mixing else "optimum"
    ]
    problem = load_scenario(OUTSIDE / "redundancy-fyffe.json")
    scenarios = [change(problem, weight_limit=weight, mixing=mixing) for weight in optima.index]
    ours, peer = measure(solve_all, scenarios, repeats=3), measure(by_repyability, scenarios)
    hits = int(((optima - [result.figures["availability"] for result in ours.value]).abs() <= 1e-6).sum())
    peer_hits, ratio = int(((optima - peer.value).abs() <= 1e-6).sum()), peer.seconds / ours.seconds
    return Row(
        f"Redundancy: Fyffe, all {len(optima)} weight limits, {'with' if mixing else 'without'} mixing",
        ours,
        f"{hits} optima",
        max(loss(result) / -math.log(best) - 1 for result, best in zip(ours.value, optima, strict=True)),
        max(result.gap for result in ours.value),
        f"RePyability: {peer_hits} optima, {peer.seconds:.3g} s ({ratio:.0f} × ours)",
        "every optimum to 1e-6; 5 times as fast as the peer",
        hits == len(optima) and ratio >= 5,
    )


def family(name: str, size: int, **fields: object) -> Row:
    """The worst time, memory and gap over several plants."""
    runs = [measure(solve, plant(seed, size, **fields)) for seed in range(SEEDS)]
    gaps, times = [run.value.gap for run in runs], [run.seconds for run in runs]
    worst = Measured(None, max(times), max(run.megabytes for run in runs))
    means = f"mean gap {100 * mean(gaps):.3f} %, mean time {mean(times):.2g} s"
    return Row(f"Redundancy: {name}, worst of {SEEDS}", worst, means, gap=max(gaps))


def rows() -> Iterator[Row]:
    yield known("production-line", OPTIMAL_GAP, 0.5, with_peer=True)
    yield known("production-line-nominal", OPTIMAL_GAP, 0.5)
    yield known("production-line-worst", OPTIMAL_GAP, 0.5)
    yield known("plant-50", 0.001, 5, with_peer=True)
    yield known("plant-200", 0.005, 20)
    if (OUTSIDE / "fyffe_optima.csv").exists():
        yield from map(fyffe, (False, True))

    yield family("50 subsystems of 3 makes, k out of n", 50, makes=3, required=3, protection=10)
    yield family("50 subsystems of 3 makes, mixed", 50, makes=3, mixing=True, protection=10)
    for size in (30, 100):
        yield family(f"{size} subsystems, prices 1,000 times apart", size, makes=2, protection=size / 10, spread=3)
    yield family("500 subsystems (the limit)", 500, protection=50)
    yield family("500 subsystems, cheapest for a target", 500, protection=50, objective="cost")
    yield family("500 subsystems with room for up to 100 units", 500, spares=80, required=20, room=4, protection=50)
    yield family("500 rows as 125 subsystems of 4 makes", 125, makes=4, protection=20)
    yield family("500 rows, mixed in 227,000 ways", 125, makes=4, spares=11, mixing=True, protection=20)

    large = case("redundancy-plant-200")
    run = measure(simulate, large, solve(large).plan)
    value = f"availability {run.value.summary('availability')['mean']:.5f}"
    yield Row("Redundancy: 10,000 simulated runs of plant-200", run, value)
