"""The best rules, by backward induction: for a given calendar, or with each next date free. Both are exact."""

from collections.abc import Collection

import numpy as np

from ...base.results import Floats, Progress, Step, quietly
from ..scenario.plan import NEVER, Choices
from .arrays import Machine
from .cost_to_go import Futures, first_cheapest


def best_rules(
    machine: Machine, calendar: Collection[int] | None, progress: Progress = quietly
) -> tuple[Choices, Floats]:
    """The choices, and their cost by [first state, first demand]. `calendar` counts from 1, and None is adaptive."""
    futures, choices = Futures(machine), Choices.empty(machine.shape)
    for period in range(machine.periods - 1, 0, -1):
        progress(Step(1 - period / machine.periods))
        if calendar is None or period + 1 in calendar:
            costs = _choose(futures, choices) @ machine.demand_chances
            futures.step_back(futures.seen_from_before(costs[:, None]), only=calendar is not None)
        else:
            futures.step_back()
    return choices, _choose(futures, choices)


def every_period_cost(machine: Machine, start: int) -> float:
    """With the best maintenance. No stretch is longer than a period, so the only choice is now or not."""
    running, maintaining = np.sum(list(machine.costs.values()), axis=0)[1]
    costs = np.zeros(len(running))
    for _ in range(machine.periods):
        later = machine.discount * machine.moves @ costs
        costs = np.minimum(running + later[:, None], maintaining + later[0]) @ machine.demand_chances
    return float(costs[start])


def _choose(futures: Futures, choices: Choices) -> Floats:
    """Fill in the present period's choices, and return their costs."""
    costs = np.concatenate(list(futures.costs()), axis=2)
    chosen = first_cheapest(costs)
    delays = futures.best_delays(chosen)
    choices.inspect[futures.period] = futures.dates[chosen]
    choices.maintain[futures.period] = np.where(delays < 0, NEVER, futures.period + delays)
    return np.asarray(costs.min(axis=2))
