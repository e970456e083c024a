"""Find the cheapest rule that keeps the reliability above its floor in every state that it can reach.

Limits come from `limit_search`, which tries every one that matters where it can; the best rule comes from
`dynamic_programme`. The gap is 0 where every alternative was priced exactly or ruled out, and None otherwise.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...base.problems import refuse
from ...base.results import Broken, Progress, Result, Step, quietly
from ...base.words import listing, money, percent
from ..evaluation.evaluate import input_notes, plan_of, price, workable_floor
from ..scenario.inputs import Plan, Scenario
from ..scenario.wear_tables import Wear, wear_of
from .dynamic_programme import Programme, best_problems
from .limit_search import Search


def solve(scenario: Scenario, progress: Progress = quietly) -> Result[Plan]:
    """The recommended plan under the scenario's `policy`. Raises an InputError if the best rule is out of reach."""
    wears = wear_of(scenario)
    result = _best_rule(wears[0], progress) if scenario.policy == "best" else best_limits(wears, progress)
    return result if result.plan is None else result.proven(result.gap, _shape_notes(wears, progress))


def best_limits(wears: Sequence[Wear], progress: Progress) -> Result[Plan]:
    search = Search(wears, progress)
    if wears[0].scenario.policy == "group_limits" and len(wears) > 1:
        *plans, proven = search.group_limits()
    else:
        *plans, proven = search.one_limit()
    search.done = 0.9
    # Sampling noise must not make a limit for each group look dearer than one limit, which is a case of it.
    results = [price(wears, plan, search.tick) for plan in plans[: 1 if proven else 2]]
    if feasible := [result for result in results if not result.broken]:
        return min(feasible, key=lambda result: result.figures["cost"]).proven(0.0 if proven else None)
    return _infeasible(wears, search.highest_floor, proven)


def _best_rule(wear: Wear, progress: Progress) -> Result[Plan]:
    refuse(best_problems(wear.scenario))
    programme = Programme(wear, progress)
    plan = programme.best_rules()
    return _infeasible([wear], programme.highest_floor(), True) if plan is None else price([wear], plan).proven(0.0)


def _infeasible(wears: Sequence[Wear], highest: float, proven: bool) -> Result[Plan]:
    scenario, nearest = wears[0].scenario, workable_floor(highest)
    kind = "rule" if scenario.policy == "best" else "limit"
    message = (
        f"No {kind} {'keeps' if proven else 'was found that keeps'} the reliability at {percent(scenario.floor)}. "
        f"The most that {'can be' if proven else 'was'} reached is {100 * nearest:.13g} %. "
        "Allow that, inspect more often, or lighten the load."
    )
    broken = Broken("min_reliability", scenario.floor, highest, nearest, message)
    return Result("condition", None, notes=tuple(input_notes(wears)), broken=(broken,))


def _shape_notes(wears: Sequence[Wear], progress: Progress) -> Iterator[str]:
    scenario = wears[0].scenario
    if ageless := [unit.name for unit in scenario.units if unit.shape <= 1]:
        never = price(wears, plan_of(scenario, [np.inf] * len(wears)), lambda: progress(Step(0.95)))
        yield (
            f"Age alone never justifies replacing {listing(ageless, 4)}: with a wear-out shape of 1 or less, failures "
            "do not grow more frequent with age. A bad reading still may. Running every unit to failure costs "
            f"{money(never.figures['cost'], scenario.currency)}."
        )
