"""How much work each step of a search may do. It is counted, never timed, so a scenario always gets the same plan."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...base.records import Effort
from .formulation import Problem

WORK = {"quick": 0.2, "standard": 1.0, "thorough": 6.0}
FINENESS = {"quick": 16, "standard": 32, "thorough": 64}
FAIR_GAP = {"quick": 0.04, "standard": 0.01, "thorough": 0.002}


@dataclass(frozen=True)
class Allowance:
    steps: int
    """Subgradient steps in one ascent."""
    count_steps: int
    """The same, for each range of the number of stops. With 0 that number is not branched on."""
    leaf_steps: int
    """The same, for a few single patterns of stops."""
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
    moves: int
    """Patterns next to the best plan's that are made into plans, in one round."""
    fair_gap: float
    """Within this gap, no stops are moved."""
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
            leaf_steps=0 if effort == "quick" else fitting(1e6, 30, 30),
            scouts=fitting(5e5, 6, 96),
            settled=fitting(6e4, 2, 32),
            polished=fitting(6e3, 1, 3),
            rounds=fitting(6e4, 3, 8),
            knapsack=fitting(1e5, 4, 64),
            branches=fitting(4e5, 0, 1000),
            leaves=fitting(4e4, 0, 200),
            jobs=fitting(4e5, 0, 30_000),
            moves=fitting(1.2e5, 0, 150),
            fair_gap=FAIR_GAP[effort],
            fineness=FINENESS[effort],
        )
