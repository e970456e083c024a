"""The search for the best fixed calendar: backwards, keeping only the endings that no other beats in every state.

A lower cost in every state at one inspection can never raise the cost at the inspection before. So an ending that is
beaten in every state is part of no best calendar, and dropping it is exact. Endings are compared as seen from the
period before, which is all that earlier periods can tell of them, and which drops many more.

If more than `width` are left in some period, the search is no longer exact, and runs in two forms. Dropping the surplus
gives real calendars. Merging each of the surplus into its nearest kept ending, at the lower cost in each state, gives
costs that no calendar can beat.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.results import Floats, Ints
from ..evaluation.arrays import Machine
from ..evaluation.cost_to_go import TIE, Futures, first_cheapest


@dataclass(frozen=True)
class Found:
    calendar: tuple[int, ...]
    """The cheapest from the start state, averaged over the first demand. Periods count from 1."""
    cost: float
    cost_by_state: Floats
    """By [first state, first demand], each with its own best calendar."""
    exact: bool


def search(machine: Machine, start: int, width: int, report: Callable[[float], None], merge: bool = False) -> Found:
    """With `merge`, the costs are lower bounds and the calendar means nothing."""
    futures, exact = Futures(machine), True
    endings: list[tuple[int, ...]] = [()]
    for period in range(machine.periods - 1, 0, -1):
        report((1 - period / machine.periods) ** 3)
        by_state = np.concatenate([machine.demand_chances @ costs for costs in futures.costs()], axis=1)
        costs = futures.seen_from_before(by_state)
        kept, surplus, nearest = _unbeaten(costs, width)
        exact = exact and not surplus.size
        if merge:
            for future in kept:
                costs[:, future] = costs[:, np.append(surplus[nearest == future], future)].min(axis=1)
        endings += [(period + 1, *endings[future]) for future in kept]
        futures.step_back(costs[:, kept])
    batches = [(machine.demand_chances @ costs[start], costs.min(axis=2)) for costs in futures.costs()]
    from_start = np.concatenate([costs for costs, _ in batches])
    cost_by_state = np.min([costs for _, costs in batches], axis=0)
    return Found((1, *endings[int(first_cheapest(from_start))]), float(from_start.min()), cost_by_state, exact)


def _unbeaten(costs: Floats, width: int) -> tuple[list[int], Ints, Ints]:
    """Up to `width` futures; those that none of them beats in every state; and the kept one nearest to each of these.

    Each next future is the one that it would hurt most to lose. Of equal ones the first is kept: it inspects latest.
    """
    left, lenient, totals = np.arange(costs.shape[1]), TIE * costs, costs.sum(axis=0)
    regret, nearest = np.full(len(left), np.inf), np.zeros(len(left), dtype=np.int64)
    kept: list[int] = []
    while left.size and len(kept) < width:
        worst_served = left[regret == regret.max()]
        candidate = worst_served[totals[worst_served].argmin()]
        alike = left[np.abs(totals[left] - totals[candidate]) <= (TIE - 1) * totals[candidate]]
        kept.append(int(alike[(costs[:, alike] <= TIE * costs[:, candidate, None]).all(axis=0).argmax()]))
        loss = (costs[:, kept[-1], None] - lenient).max(axis=0)
        nearest, regret = np.where(loss < regret, kept[-1], nearest), np.minimum(loss, regret)
        unbeaten = regret > 0
        left, regret, nearest = left[unbeaten], regret[unbeaten], nearest[unbeaten]
        lenient = lenient.compress(unbeaten, axis=1)
    return kept, left, nearest
