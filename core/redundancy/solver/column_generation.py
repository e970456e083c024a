"""The linear relaxation, by column generation on HiGHS.

A column is a choice at one share, and each subsystem takes a blend of its columns. Protection is dualised as Bertsimas
and Sim do: a reserve is protection · threshold, plus whatever each overrun has above the threshold.
HiGHS only proposes prices. The bound is the Lagrangian at those prices, so it holds whatever HiGHS's tolerances.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...base.results import Floats, Ints
from ...maths import highs
from .formulation import LOSS, MAINTENANCE, UNIT_SUMS, Knapsack, Prices

GOAL_SIZE = 100.0
"""The goal is scaled to about this, because losses such as 1e-8 would drown in the solver's tolerances."""
STEEPEST = 1e5
"""The penalty for passing a limit, and the cap on coefficients, relative to the goal or the limit."""
MOST_ROUNDS = 60
_AROUND = np.array([-0.5, -0.15, 0, 0.15, 0.35, 0.6, 1.3])

Spend = Callable[[float], None]
"""Counts work, in units of very roughly a millisecond. It may raise to stop the search."""


@dataclass(frozen=True)
class Relaxed:
    bound: float
    prices: Prices
    excess: Floats
    """For each choice, how far above the bound any design with it must be."""
    best_shares: Floats
    """For each choice, at these prices."""
    blend: Floats
    """How much of each choice the relaxation takes."""
    shares: Floats
    """For each subsystem."""
    thresholds: Floats


def relax(knapsack: Knapsack, choices: Ints, shares: Floats, ceiling: float, tolerance: float, spend: Spend) -> Relaxed:
    """Solve from these first columns, until the bound is within `tolerance` of the optimum or reaches `ceiling`."""
    master = _Master(knapsack)
    master.add(choices, shares)
    best = None
    for _ in range(MOST_ROUNDS):
        objective, prices, charges = master.solve()
        spend(master.work + knapsack.overruns.size / 20_000)
        wanted, values = (array[0] for array in knapsack.values(prices))
        least = knapsack.least(values)
        bound = float(least.sum() - knapsack.credit(prices)[0])
        if best is None or bound > best[0]:
            best = bound, prices, values - least[knapsack.subsystem], wanted
        if best[0] >= min(ceiling, objective * (1 - tolerance)):
            break
        entering = knapsack.best(values)[charges - least > 0.1 * tolerance * objective / knapsack.size]
        if not master.add_around(entering, wanted[entering]) and master.well_scaled:
            break
    assert best is not None
    return Relaxed(*best, *master.solution())


class _Master:
    """Its rows: one for each subsystem, the six sums, and one for each overrun that can matter."""

    def __init__(self, knapsack: Knapsack) -> None:
        self.knapsack = knapsack
        size = knapsack.size
        self.limited = np.isfinite(knapsack.limits) & (np.arange(6) != knapsack.goal)
        self.matters = self.limited | (np.arange(6) == knapsack.goal)
        self.scales = np.where(self.limited & (knapsack.limits > 0), knapsack.limits, 1.0)
        if not knapsack.limits[MAINTENANCE] and (costs := knapsack.share_cost[knapsack.share_cost > 0]).size:
            # A limit of 0 has no size of its own. Even the least resources that help must count as passing it.
            self.scales[MAINTENANCE] = costs.min() / (1 + knapsack.curves.gain)
        if knapsack.goal != LOSS:
            widest = knapsack.worst_case()
            self.scales[knapsack.goal] = float(knapsack.least(widest).sum() or widest.max() or 1.0)

        # The fifth kind of overrun is that of the resources, which draws on maintenance as well.
        uncertain = np.zeros((UNIT_SUMS + 1, max(knapsack.slot_count, size)), dtype=bool)
        choice, make, kind = np.nonzero(knapsack.overruns * self.matters[:UNIT_SUMS])
        uncertain[kind, knapsack.slots[choice, make]] = True
        uncertain[UNIT_SUMS, :size] = knapsack.share_overrun * self.matters[MAINTENANCE] * knapsack.curves.gain > 0
        self.uncertain = uncertain
        self.overrun_row = (size + 5 + np.cumsum(uncertain)).reshape(uncertain.shape)
        self.kind_sum = np.minimum(np.arange(UNIT_SUMS + 1), MAINTENANCE)

        matrix, self.goal_costs = self._fixed_columns()
        self.fixed = len(self.goal_costs)
        overruns = int(uncertain.sum())
        upper = np.concatenate([np.ones(size), np.where(self.limited, knapsack.limits / self.scales, math.inf)])
        self.program = highs.program(
            0.0,
            matrix,
            row_lower=np.concatenate([np.ones(size), np.full(6 + overruns, -math.inf)]),
            row_upper=np.concatenate([upper, np.zeros(overruns)]),
            presolve="off",
            primal_feasibility_tolerance=1e-9,
        )
        self.choices, self.shares = np.zeros(0, dtype=np.int64), np.zeros(0)
        self.known: set[tuple[int, float]] = set()
        self.levels = np.zeros(0)
        self.scale = self.objective = 0.0
        self.work = 0.0

    def _fixed_columns(self) -> tuple[sparse.coo_array, Floats]:
        """Six columns that buy a way past each limit, five thresholds, and each overrun's part above its threshold."""
        size, goal = self.knapsack.size, self.knapsack.goal
        kinds = np.nonzero(self.uncertain)[0]
        rows, ones = self.overrun_row[self.uncertain], np.ones(len(kinds))
        sums = np.concatenate([np.arange(6), self.kind_sum, self.kind_sum[kinds]])
        drawn = np.concatenate([-np.ones(6), np.full(5, self.knapsack.protection), ones])
        columns = np.arange(len(sums))
        where = np.concatenate([size + sums, rows, rows]), np.concatenate([columns, 6 + kinds, columns[11:]])
        matrix = sparse.coo_array((np.concatenate([drawn, -ones, -ones]), where), (size + 6 + len(kinds), len(sums)))
        return matrix, np.maximum(drawn, 0) * (sums == goal) * self.scales[goal]

    def add(self, choices: Ints, shares: Floats) -> bool:
        """Add those of these columns that are new, and say whether any was."""
        fresh = [
            key for key in dict.fromkeys(zip(choices.tolist(), shares.tolist(), strict=True)) if key not in self.known
        ]
        if not fresh:
            return False
        self.known.update(fresh)
        choices, shares = (np.array(part) for part in zip(*fresh, strict=True))
        knapsack, count = self.knapsack, len(fresh)
        subsystem = knapsack.subsystem[choices]
        sums = np.column_stack([knapsack.nominal[choices], shares, knapsack.curves[choices].at(shares)[0]])
        sums[:, MAINTENANCE] += knapsack.share_cost[subsystem] * shares
        overruns = knapsack.overruns[choices] / self.scales[:UNIT_SUMS] * self.matters[:UNIT_SUMS]
        resources = knapsack.share_overrun[subsystem] * shares / self.scales[MAINTENANCE]
        values = np.column_stack(
            [
                np.ones(count),
                sums / self.scales * self.limited,
                overruns.reshape(count, -1),
                resources * self.uncertain[UNIT_SUMS, subsystem],
            ]
        )
        rows = np.column_stack(
            [
                subsystem,
                np.broadcast_to(knapsack.size + np.arange(6), sums.shape),
                self.overrun_row.T[knapsack.slots[choices], :UNIT_SUMS].reshape(count, -1),
                self.overrun_row[UNIT_SUMS, subsystem],
            ]
        )
        kept = values > 0
        starts = np.cumsum(kept.sum(axis=1)) - kept.sum(axis=1)
        entries = starts.astype(np.int32), rows[kept].astype(np.int32), np.minimum(values[kept], STEEPEST)
        self.program.addCols(count, np.zeros(count), np.zeros(count), np.full(count, math.inf), kept.sum(), *entries)
        self.choices, self.shares = np.append(self.choices, choices), np.append(self.shares, shares)
        self.goal_costs = np.append(self.goal_costs, sums[:, knapsack.goal])
        return True

    def add_around(self, choices: Ints, wanted: Floats) -> bool:
        """Add each choice at the share that the prices ask for, and at several around it and the present one."""
        present = self.solution()[1][self.knapsack.subsystem[choices]]
        shares = np.clip(wanted[:, None] + (present - wanted)[:, None] * _AROUND, 0, 100)
        return self.add(np.repeat(choices, len(_AROUND)), shares.ravel())

    @property
    def well_scaled(self) -> bool:
        return self.scale > 0 and (self.objective <= 0 or 0.03 < self.objective / self.scale < 30)

    def solve(self) -> tuple[float, Prices, Floats]:
        """The objective, the prices, and the value below which a subsystem's new column would improve the blend."""
        if not self.scale:
            least = np.full(self.knapsack.size, math.inf)
            np.minimum.at(least, self.knapsack.subsystem[self.choices], self.goal_costs[self.fixed :])
            self.scale = math.sqrt(least.sum()) * math.sqrt(self.goal_costs.max()) or self.goal_costs.max() or 1.0
        elif not self.well_scaled:
            self.scale = min(self.objective, 1e100)
        costs = np.minimum(self.goal_costs, STEEPEST * self.scale) / self.scale
        costs[:6] = STEEPEST
        self.program.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), GOAL_SIZE * costs)
        found = highs.run(self.program, solvable=True)
        if found.values is None:
            # Prices of zero give a weak bound, but a true one.
            found = replace(found, values=np.zeros(len(costs)))
        self.levels = np.maximum(np.asarray(found.values), 0)
        self.objective = float((costs * self.levels).sum()) * self.scale
        self.work = 1 + (len(costs) + len(found.duals)) / 600 * (
            1 + self.program.getInfo().simplex_iteration_count / 100
        )
        duals = found.duals * self.scale / GOAL_SIZE
        return self.objective, self._prices(duals), duals[: self.knapsack.size]

    def _prices(self, duals: Floats) -> Prices:
        """The duals, moved into the set within which the Lagrangian is a bound."""
        knapsack = self.knapsack
        weights = np.maximum(-duals[knapsack.size : knapsack.size + 6], 0) * self.limited / self.scales
        weights[knapsack.goal] = 1
        whole = (weights * self.scales)[self.kind_sum, None]
        counted = np.clip(-duals[self.overrun_row] * self.uncertain, 0, whole) / np.where(whole > 0, whole, 1)
        total = counted.sum(axis=1, keepdims=True)
        counted *= np.divide(knapsack.protection, total, out=np.ones_like(total), where=total > knapsack.protection)
        return Prices(weights[None], counted[:UNIT_SUMS].T, counted[UNIT_SUMS, : knapsack.size])

    def solution(self) -> tuple[Floats, Floats, Floats]:
        """The blend of choices, each subsystem's share, and the thresholds of the units' overruns."""
        levels = self.levels[self.fixed :]
        choices, knapsack = self.choices[: len(levels)], self.knapsack
        blend = np.bincount(choices, levels, len(knapsack.subsystem))
        shares = np.bincount(knapsack.subsystem[choices], levels * self.shares[: len(levels)], knapsack.size)
        return np.asarray(blend, float), np.asarray(shares, float), self.levels[6:10] * self.scales[:UNIT_SUMS]
