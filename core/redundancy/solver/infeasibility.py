"""Which limits leave no design, and the nearest values that do."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...base.results import OPTIMAL_GAP, Broken
from ...base.words import round_up
from ..evaluation.evaluate import exact_percent, limit_amount, workable_target
from ..evaluation.overruns import LIMITS, rates
from ..scenario import Scenario, field_label
from .branch_and_bound import Search
from .formulation import LOSS, MAINTENANCE, SHARE, UNIT_SUMS, Knapsack
from .incumbent import Design


def settle_limits(
    scenario: Scenario, knapsack: Knapsack, report: Callable[[Search], None]
) -> tuple[Design | None, tuple[Broken, ...]]:
    """Take the limits one at a time, each under those before it, and move a limit only if it cannot be met.

    The design meets all the limits as moved. If none had to move, it is one that the main search missed.
    """
    limits = np.where(np.arange(6) == SHARE, knapsack.limits, math.inf)
    design = None
    broken: list[Broken] = []
    for index in _easiest_first(knapsack):
        search = Search(replace(knapsack, limits=limits.copy(), goal=index), scenario.effort, report)
        design = search.run(design, enough=knapsack.allowed[index]).best or design
        limits[index] = knapsack.limits[index]
        if search.best and search.best.value > knapsack.allowed[index]:
            fault = _fault(scenario, index, search.best.value, search.gap <= OPTIMAL_GAP, bool(broken))
            broken.append(fault)
            limits[index] = search.best.value * (1 + 1e-9) if index == LOSS else fault.nearest
    return design, tuple(broken)


def _easiest_first(knapsack: Knapsack) -> list[int]:
    """The blame falls on the last. That is the availability target, unless a limit cannot even buy a bare design."""
    limited = [index for index in (*range(UNIT_SUMS), LOSS) if math.isfinite(knapsack.limits[index])]
    smallest = knapsack.sums(np.array([knapsack.best(knapsack.nominal[:, index]) for index in range(UNIT_SUMS)]))
    strain = {LOSS: 1 + 1e-6}
    for index, (needed, limit) in enumerate(zip(smallest.diagonal().tolist(), knapsack.limits.tolist(), strict=False)):
        strain[index] = needed / limit if limit else math.inf if needed else 0.0
    if LOSS in limited:
        # The search cannot trade the shares' cost against a target, so the maintenance budget is settled first.
        strain[MAINTENANCE] = min(strain[MAINTENANCE], 1)
    return sorted(limited, key=strain.__getitem__)


def _fault(scenario: Scenario, index: int, value: float, proven: bool, after_others: bool) -> Broken:
    start = f"{'Even then, no' if after_others else 'No'} design {'' if proven else 'was found that '}"
    if index == LOSS:
        target, nearest = scenario.min_availability or 0.0, workable_target(value)
        message = (
            f"{start}reaches the availability target of {exact_percent(target)} within the limits. "
            f"Lower it to {exact_percent(nearest)}, or allow more."
        )
        return Broken("min_availability", target, math.exp(-value), nearest, message)
    field = list(LIMITS)[index]
    limit, nearest = getattr(scenario, field), round_up(value * (1 - 1e-12))
    reserved = scenario.protection and any(rates(scenario, column).overrun.any() for column in LIMITS[field])
    covered = " once overruns are covered" if reserved else ""
    message = (
        f"{start}fits the {field_label(field).lower()} of {limit_amount(scenario, field, limit, 6)}{covered}. "
        f"Raise it to {limit_amount(scenario, field, nearest, 6)}."
    )
    return Broken(field, limit, value, nearest, message)
