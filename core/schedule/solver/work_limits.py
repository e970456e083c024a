"""How much work each step of a search may do. It is counted, never timed, so a scenario always gets the same plan."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...base.records import Effort
from .formulation import Problem

WORK = {"quick": 0.2, "standard": 1.0, "thorough": 6.0}
FINENESS = {"quick": 16, "standard": 32, "thorough": 64}
MOST_COOLINGS = {"quick": 12, "standard": 24, "thorough": 72}
FAIR_GAP = {"quick": 0.04, "standard": 0.005, "thorough": 0.001}


def efforts(problem: Problem, most: Effort) -> list[Effort]:
    """Those that a search passes through. A plan so large that quick would save little has no quick search."""
    ladder: list[Effort] = ["quick", "standard", "thorough"]
    if Allowance.of(problem, "standard").steps < 2 * Allowance.of(problem, "quick").steps:
        return ladder[1 : max(ladder.index(most), 1) + 1]
    return ladder[: ladder.index(most) + 1]


@dataclass(frozen=True)
class Allowance:
    steps: int
    """Subgradient steps in one ascent."""
    count_steps: int
    """The same, for each range of the number of stops. With 0 that number is not branched on."""
    counted: int
    """Nor is it where the best plan has more stops than this, since a fraction of one then matters little."""
    leaf_steps: int
    """Subgradient steps for a few single patterns of stops."""
    packing_steps: int
    """The same, where stops pack whole jobs."""
    scouts: int
    """The width of the beam that looks for good patterns of stops."""
    settled: int
    """Patterns that are made into plans, after one scouting."""
    polished: int
    """Of those, the plans that are improved further."""
    rounds: int
    """Rounds of proposing and recombining, for one plan."""
    knapsack: int
    """The width of the beam that recombines."""
    branches: int
    """The width of the beam that proves a bound by branching on stops."""
    leaves: int
    """Of its complete patterns, those that get prices of their own."""
    jobs: int
    """The width of the beam that branches on single jobs."""
    chains: int
    """Plans that are annealed side by side."""
    coolings: int
    """Rounds of annealing."""
    fair_gap: float
    """Within this gap, nothing is annealed."""
    fineness: int
    """Knots for each doubling of age, on the grid that proves bounds."""

    @classmethod
    def of(cls, problem: Problem, effort: Effort) -> Self:
        def fitting(work: float, least: int, most: int) -> int:
            """A unit of any step takes time in proportion to the plan's cells, so large plans get fewer units."""
            units = WORK[effort] * work / (problem.size * problem.periods)
            return int(np.clip(units, least, max(most * WORK[effort], least)))

        # The figures were tuned on the families of the benchmarks, to give each step a similar share of the time.
        return cls(
            steps=fitting(3e6, 30, 120),
            count_steps=0 if effort == "quick" else fitting(1e6, 30, 80),
            counted=fitting(1.3e4, 12, problem.periods),
            leaf_steps=0 if effort == "quick" else fitting(1e6, 30, 30),
            packing_steps=0 if effort == "quick" else fitting(1.2e5, 0, 250) // 50 * 50,
            scouts=fitting(5e5, 6, 96),
            settled=fitting(6e4, 2, 32),
            polished=fitting(6e3, 1, 3),
            rounds=fitting(6e4, 3, 8),
            knapsack=fitting(1e5, 4, 64),
            branches=fitting(4e5, 0, 1000),
            leaves=fitting(4e4, 0, 200),
            jobs=fitting(4e5, 0, 30_000),
            chains=min(fitting(1.8e4, 8, 16), 40),
            coolings=min(fitting(6e4, 0, 60), MOST_COOLINGS[effort]),
            fair_gap=FAIR_GAP[effort],
            fineness=FINENESS[effort],
        )
