"""Branch and bound over single jobs, period by period and component by component, on exact ages and measures.

All branches advance together. What is still undecided is bounded by the relaxation. If the branches never outnumber
the width, the search is complete: it proves the optimum, or that no plan exists. Otherwise it is a beam search, and the
best branch that it dropped bounds all that it missed.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..evaluation.arrays import NONE
from .formulation import COST, MEASURES, NEVER, WORN
from .lagrangian import Prices, Relaxation, Unfinished


@dataclass
class _Branches:
    """The last axis of each array is the branch."""

    ages: Floats
    """By component: at the end of this period, or of the next once its job is decided."""
    values: Floats
    """By component: the least that it has yet to pay, from that age on."""
    failures: Floats
    """By component: in the period that ends at that age."""
    measures: Floats
    """So far, but for this period's stop."""
    work: Floats
    longest: Ints
    """The longest job so far, as an index into the lengths that jobs have."""
    stopped: Flags

    def take(self, chosen: Ints) -> Self:
        return type(self)(*(getattr(self, part.name).take(chosen, axis=-1) for part in fields(self)))


class Enumeration:
    def __init__(self, relaxation: Relaxation, prices: Prices) -> None:
        problem = self.problem = relaxation.problem
        self.relaxation, self.prices = relaxation, prices
        tolled, weights = relaxation.component_prices(prices)
        steps = [values[:, 0] for values, _ in relaxation.grid.backward(tolled, weights)]
        self.values = [*reversed(steps), np.zeros(relaxation.grid.size)]
        self.weights = np.append(weights[..., 0], np.zeros((1, problem.size)), axis=0)
        periods = relaxation.period_values(prices)[0][:, 0] + (weights[..., 0] * relaxation.grid.floor).sum(axis=1)
        self.later = np.append(np.cumsum(periods[:0:-1])[::-1], 0) - prices.credit(problem)
        self.lengths, self.levels = relaxation.longest_job.lengths, relaxation.longest_job.levels

    def search(self, cutoff: float, width: int, tick: Callable[[], None]) -> tuple[Ints | None, float]:
        """The best plan found below the cutoff, if any, and a value that no plan is below."""
        problem, rows = self.problem, np.arange(self.problem.size)
        ages = problem.age[:, None]
        values = self._read(0, rows[:, None], ages + 1)
        stop = np.zeros(1), np.zeros(1, dtype=np.int64), np.zeros(1, dtype=bool)
        branches = _Branches(ages + 1, values, problem.failures(ages), np.zeros((MEASURES, 1)), *stop)
        self._start_period(branches, 0)
        trail, bound = [], cutoff
        for period in range(problem.periods):
            unfinished = self.relaxation.unfinished(self.prices, period)
            for row in range(problem.size):
                parent, action, branches, dropped = self._branch(branches, period, row, unfinished, cutoff, width)
                bound = min(bound, dropped)
                if row == problem.size - 1:
                    self._start_period(branches, period + 1)
                    kept = _undominated(branches, problem.aim, np.isfinite(problem.limits))
                    kept = kept[(branches.measures[:, kept] <= problem.limits[:, None]).all(axis=0)]
                    parent, action, branches = parent[kept], action[kept], branches.take(kept)
                if not len(parent):
                    return None, bound
                trail.append((parent.astype(np.int32), action.astype(np.int8)))
                tick()
        branch = int(branches.measures[problem.aim].argmin())
        bound, actions = min(bound, branches.measures[problem.aim, branch]), []
        for parents, choices in reversed(trail):
            actions.append(choices[branch])
            branch = parents[branch]
        return np.array(actions[::-1], dtype=np.int64).reshape(problem.periods, -1), bound

    def _read(self, period: int, rows: Ints | int, ages: Floats) -> Floats:
        grid, values = self.relaxation.grid, self.values[period]
        below, weight = grid.locate(rows, ages)
        forgiven = self.weights[period, rows] * grid.forgiven(rows, ages, below)
        return np.asarray((1 - weight) * values[below] + weight * values[below + 1] - forgiven)

    def _branch(
        self, branches: _Branches, period: int, row: int, unfinished: Unfinished, cutoff: float, width: int
    ) -> tuple[Ints, Ints, _Branches, float]:
        """Each surviving child's parent and action, the children, and the least bound of those crowded out."""
        problem, rates = self.problem, self.prices.measures[:, 0]
        actions = np.flatnonzero(problem.allowed[period, :, row])
        # Many branches share an age.
        distinct, index = np.unique(branches.ages[row], return_inverse=True)
        after = problem.factors[actions, row, None] * distinct
        failures = problem.failures(after, row)
        if period + 1 < problem.periods:
            values = self._read(period + 1, row, after + 1) + NEVER * (after + 1 > problem.max_age[row])
        else:
            values = problem.wear(after, row)
        weights = self.weights[period + 1] * self.relaxation.grid.counted
        work = branches.work + problem.times[actions, row, None]
        longest = np.maximum(branches.longest, self.levels[actions, row, None])
        stopped = branches.stopped | (actions != NONE)[:, None]
        others = branches.values[:row].sum(axis=0) + branches.values[row + 1 :].sum(axis=0)
        others += weights[:row] @ branches.failures[:row]
        bounds = rates @ branches.measures + others + self.later[period] + (values + weights[row] * failures)[:, index]
        stop = unfinished(row, work, longest)
        bounds += self.prices.money * problem.costs[actions, row, None] + np.where(stopped, stop, np.minimum(stop, 0))
        alive = np.flatnonzero((bounds < cutoff) & (work <= problem.longest_stop))
        dropped = np.inf
        if len(alive) > width:
            order = np.argsort(bounds.flat[alive], kind="stable")
            dropped, alive = bounds.flat[alive[order[width]]], alive[order[:width]]
        choice, parent = np.divmod(alive, len(index))
        children, cell = branches.take(parent), (choice, index[parent])
        children.ages[row], children.values[row] = after[cell] + 1, values[cell]
        children.work, children.stopped = work.ravel()[alive], stopped.ravel()[alive]
        children.failures[row], children.longest = failures[cell], longest.ravel()[alive]
        children.measures[[COST, WORN]] += problem.costs[actions[choice], row]
        return parent, actions[choice], children, float(dropped)

    def _start_period(self, branches: _Branches, period: int) -> None:
        """Charge the stop just made, and the failures of this period, which no later choice can change."""
        problem = self.problem
        failures = branches.failures * (period < problem.periods)
        length = np.maximum(branches.work, self.lengths[branches.longest])
        wear = branches.values.sum(axis=0) if period == problem.periods else 0.0
        branches.measures += problem.measures(
            problem.broken_down(failures)[None], length[None], branches.stopped, problem.failure_cost @ failures, wear
        )
        for part in (branches.work, branches.longest, branches.stopped):
            part.fill(0)


def _undominated(branches: _Branches, aim: int, limited: Flags) -> Ints:
    """Of branches with the same ages, those that neither the best nor the next better beats in all that counts."""
    # A fingerprint of the ages brings equal ones together. They are then compared in full.
    marks = (np.sqrt(np.arange(2, len(branches.ages) + 2))[:, None] * np.log(branches.ages)).sum(axis=0)
    order = np.lexsort((branches.measures[aim], marks))
    ages, used = branches.ages[:, order], branches.measures[limited][:, order]
    places, beaten = np.arange(len(order)), np.zeros(len(order), dtype=bool)
    for rival in (marks[order].searchsorted(marks[order]), places - 1):
        beaten |= (
            (places > 0)
            & (rival < places)
            & (marks[order][rival] == marks[order])
            & (ages[:, rival] == ages).all(axis=0)
            & (used[:, rival] <= used).all(axis=0)
        )
    return order[~beaten]
