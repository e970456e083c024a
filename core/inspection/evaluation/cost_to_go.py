"""The step that every backward search shares: pricing the stretch from one inspection to the next.

A future is a date for the next inspection, with the cost from there on in each state. Going back one period, the cost
of reaching it without maintenance follows from the one before. Maintenance makes the machine new, so what follows it
is that same cost for a new machine, as it stood in the period of the maintenance.
"""

from collections.abc import Iterator

import numpy as np

from ...base.results import Floats, Ints
from .arrays import Machine

TIE = 1 + 1e-11
"""Costs within this ratio are equal, so that neither rounding nor the choice of units decides between plans."""
BATCH = 100_000
"""Numbers worked on at once. More would fall out of the processor's cache."""


class Futures:
    """The futures open to an inspection in `period`, the furthest first. It starts with the end of the plan.

    Periods count from 0, and costs are discounted to `period`. Futures are the last axis of every array, since numpy
    is quickest along that one.
    """

    def __init__(self, machine: Machine) -> None:
        periods, states, _ = machine.shape
        cost = np.sum(list(machine.costs.values()), axis=0)
        self._discount, self._moves = machine.discount, machine.moves
        self._looking, self._looking_and_maintaining = cost[1]
        self._running, maintaining = cost[0] @ machine.demand_chances
        ahead = machine.powers[1:periods] * machine.discount ** np.arange(1, periods)[:, None, None]
        self._until_maintained = ahead @ maintaining
        """By [delay − 1, state found]: the periods after the inspection, up to and with that of the maintenance."""
        self._until_maintained[1:] += np.cumsum(ahead @ self._running, axis=0)[:-1]

        self.period = periods - 1
        self.dates: Ints = np.array([periods])
        self._left_alone = np.zeros((states, 1))
        """By [state, future]: every later period, without maintenance before the next inspection."""
        self._renewed = np.zeros((1, 1))
        """By [delay, future]: every period after that of the maintenance. Infinite from the next inspection on."""

    def seen_from_before(self, costs: Floats) -> Floats:
        """Costs by [state at the start of a period, future], as seen from each state a period earlier."""
        return self._discount * self._moves @ costs

    def step_back(self, inspecting: Floats | None = None, *, only: bool = False) -> None:
        """Go one period earlier. `inspecting` adds futures that inspect in the period left, `seen_from_before`.

        With `only`, that inspection is certain, and they replace the others.
        """
        kept = 0 if only else len(self.dates)
        added = self._left_alone[:, :0] if inspecting is None else inspecting
        running = self.seen_from_before(self._left_alone[:, :kept] + self._running[:, None])
        self._left_alone = np.concatenate([running, added], axis=1)
        self.dates = np.concatenate([self.dates[:kept], np.full(added.shape[1], self.period)])
        self.period -= 1
        renewed = np.full((self.dates[0] - self.period, len(self.dates)), np.inf)
        renewed[0] = self._left_alone[0]
        renewed[1:, :kept] = self._discount * self._renewed[: len(renewed) - 1, :kept]
        self._renewed = renewed

    def costs(self) -> Iterator[Floats]:
        """By [state found, demand, future], with the best maintenance, a batch of futures at a time."""
        states, demands = self._looking.shape
        first = 0
        while first < len(self.dates):
            delays = self.dates[first] - self.period - 1
            batch = slice(first, first + max(BATCH // (states * max(delays, demands)), 1))
            delayed = self._until_maintained[:delays, :, None] + self._renewed[1 : delays + 1, None, batch]
            not_now = np.minimum(self._left_alone[:, batch], delayed.min(axis=0, initial=np.inf))
            at_once = self._looking_and_maintaining[..., None] + self._renewed[0, batch]
            yield np.minimum(self._looking[..., None] + not_now[:, None], at_once)
            first = batch.stop

    def best_delays(self, chosen: Ints) -> Ints:
        """For a future chosen by [state found, demand], the periods until maintenance, or −1 for none.

        Of equal choices, none comes first and then the earliest.
        """
        renewed, states = self._renewed[:, chosen], np.arange(len(chosen))[:, None]
        never = self._looking + self._left_alone[states, chosen]
        at_once = self._looking_and_maintaining + renewed[0]
        delayed = self._looking + self._until_maintained[: len(renewed) - 1, :, None] + renewed[1:]
        return first_cheapest(np.concatenate([[never, at_once], delayed]), axis=0) - 1


def first_cheapest(costs: Floats, axis: int = -1) -> Ints:
    return np.asarray((costs <= TIE * costs.min(axis=axis, keepdims=True)).argmax(axis=axis))
