"""The steady state of a part that is reordered between a min and a max: the (r, Q) policy with Poisson demand.

The shelf plus orders less waiting jobs, p, is uniform on l − Q + 1 … l. With X the demand in a lead time and Y that
in the time to fit a spare, max(X − p, 0) + Y installed places are empty. The k standbys cover the first of them, and
each further one stops a machine. Every figure is worked out for each p, and then averaged over a policy's window.

The cost at p has one valley: its slope weighs the log-concave chances of X by terms that change sign once. So for a
given l the cost falls with Q and then rises, while the fill rate only falls, and bisection finds the best Q exactly.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import gammainc

from ...base.results import Flags, Floats, Ints
from .downtime import poisson


@dataclass(frozen=True)
class Demand:
    """One value for each part with a given number of standbys, in the shape (any, 1)."""

    in_lead_time: Floats
    in_swap_time: Floats
    in_switch_time: Floats
    machines: Ints
    standbys: Ints
    most_short: Floats
    """The share of requests that may find the shelf empty."""


class Positions:
    """The figures at each p below `width`, which X must be all but sure to stay under. So must Y under `swaps`."""

    def __init__(self, demand: Demand, width: int, swaps: int) -> None:
        self.demand = demand
        chance = poisson(np.arange(width), demand.in_lead_time)
        chance /= chance.sum(axis=1, keepdims=True)
        # Each sum runs from the side where its terms are small, so that a far tail keeps its digits.
        short, filled = _sums_from(chance), _sums_before(chance)
        self._shelf = filled[:, :-1].cumsum(axis=1)
        self._least_idle, self._idle = _idle(demand, short, swaps)
        self._short_sums, self._idle_sums = _sums_from(short[:, :-1]), _sums_from(self._idle)
        self._filled_sums, self._shelf_sums = _sums_before(filled[:, :-1]), _sums_before(self._shelf)
        self._starts = np.arange(len(chance))[:, None] * (width + 1)

    def averages(self, spares: Ints, quantity: Ints) -> tuple[Floats, Floats, Floats, Flags]:
        """The units on the shelf, the machines standing, the share of requests short, and whether that is allowed."""
        past = self._starts + spares + 1
        first = past - quantity

        def mean(sums: Floats) -> Floats:
            return (sums.take(past) - sums.take(first)) / quantity

        short, filled = -mean(self._short_sums), mean(self._filled_sums)
        standing = np.clip(self._least_idle - mean(self._idle_sums), 0, self.demand.machines)
        allowed = short <= self.demand.most_short
        return mean(self._shelf_sums), standing, np.where(short < 0.5, np.abs(short), 1 - filled), allowed

    def best_quantities(self, spares: Ints, largest: Ints, keeping: Floats, standing: Floats, orders: Floats) -> Ints:
        """For each max, the cheapest Q up to `largest` that keeps the fill rate.

        The costs are those of a unit on the shelf, of a machine standing, and of ordering one at a time.
        """
        cost = keeping * self._shelf + standing * self._idle
        cost -= cost.min(axis=1, keepdims=True)
        above = np.arange(cost.shape[1]) > cost.argmin(axis=1)[:, None]
        sums = _sums_before(cost * above) - _sums_from(cost * ~above)
        cost, past = np.pad(cost, ((0, 0), (0, 1))), self._starts + spares + 1
        total, short_past = orders + sums.take(past), self._short_sums.take(past)
        floors, quantity = bool((self.demand.most_short < 1).any()), np.ones_like(past)
        for power in reversed(range(int(largest.max() - 1).bit_length())):
            tried = np.minimum(quantity + (1 << power), largest)
            first = past - tried
            # The window's lowest position pays if it costs less than the average without it.
            pays = cost.take(first) * tried < total - sums.take(first)
            if floors:
                pays &= (self._short_sums.take(first) - short_past) / tried <= self.demand.most_short
            quantity = np.where(pays, tried, quantity)
        return quantity


def _idle(demand: Demand, short: Floats, swaps: int) -> tuple[Floats, Floats]:
    """The machines standing with a shelf that is never empty, and how many more stand at each p."""
    standbys, machines, width = demand.standbys, demand.machines, short.shape[1] - 1
    waiting = _sums_from(short[:, 1:])
    lines, fitted = np.arange(len(short)), np.arange(swaps)
    chances = poisson(fitted, demand.in_swap_time)
    waiting_at, short_at = (
        sliding_window_view(np.pad(each, ((0, 0), (0, width))), width, axis=1) for each in (waiting, short)
    )
    switching = demand.in_switch_time * chances * (fitted < standbys)
    idle = np.zeros((len(short), width))
    for count in np.flatnonzero((chances > 1e-18).any(axis=0)).tolist():
        covered, all_down = (np.clip(places[:, 0] - count, 0, width) for places in (standbys, standbys + machines))
        idle += chances[:, count, None] * (waiting_at[lines, covered] - waiting_at[lines, all_down])
        if switching[:, count].any():
            idle -= switching[:, count, None] * short_at[lines, covered]
    least = (chances * np.clip(fitted - standbys, 0, machines) + switching).sum(axis=1, keepdims=True)
    return least + machines * gammainc(swaps, demand.in_swap_time), idle


def _sums_before(values: Floats) -> Floats:
    """One longer than `values`, as is `_sums_from`."""
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=sums[:, 1:])
    return sums


def _sums_from(values: Floats) -> Floats:
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values[:, ::-1], axis=1, out=sums[:, -2::-1])
    return sums
