"""The cheapest calendar, or the cheapest adaptive policy.

The adaptive policy comes from backward induction over the next date and the date of maintenance (`backward_induction`),
and is exact. The calendar comes from a backward search that drops beaten endings (`calendar_search`). That is exact too
unless too many endings are left. It is then widened, as far as `effort` allows, until a relaxed search proves that no
calendar is cheaper. Whatever difference remains is the gap.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...base.results import OPTIMAL_GAP, Floats, Progress, Result, Step, quietly
from ...base.words import percent, round_up
from ..evaluation.arrays import Machine
from ..evaluation.backward_induction import best_rules
from ..evaluation.evaluate import price
from ..scenario.inputs import Scenario
from ..scenario.plan import Plan
from .calendar_search import Found, search

WIDTHS = {"quick": (4, 16), "standard": (4, 16, 64), "thorough": (4, 16, 64, 256)}
"""How many endings each round keeps in a period."""
CLOSED = 1e-9


def solve(scenario: Scenario, progress: Progress = quietly) -> Result[Plan]:
    machine = Machine.of(scenario)
    progress(Step(0.0))
    if scenario.policy == "fixed":
        return _best_calendar(scenario, machine, progress)
    choices, cost_by_state = best_rules(machine, None, progress)
    return _with_table(price(scenario, machine, Plan(rules=choices.rules()), choices), cost_by_state).proven(0.0)


def _best_calendar(scenario: Scenario, machine: Machine, progress: Progress) -> Result[Plan]:
    widths, start = WIDTHS[scenario.effort], scenario.start_state

    def reporter(width: int, second_half: bool) -> Callable[[float], None]:
        before = sum(each for each in widths if each < width)
        return lambda done: progress(Step((before + width * (second_half + done) / 2) / sum(widths)))

    rounds: list[Found] = []
    bounds: list[Found] = []
    for width in widths:
        found = search(machine, start, width, reporter(width, False))
        rounds.append(found)
        bounds.append(found if found.exact else search(machine, start, width, reporter(width, True), merge=True))
        result, loosest = _answer(scenario, machine, rounds, bounds)
        if loosest <= CLOSED:
            break
        progress(Step(sum(each for each in widths if each <= width) / sum(widths), result))
    return result


def _answer(
    scenario: Scenario, machine: Machine, rounds: list[Found], bounds: list[Found]
) -> tuple[Result[Plan], float]:
    """The best of all rounds, and the largest gap of any of its costs."""
    best = min(rounds, key=lambda found: found.cost)
    choices, _ = best_rules(machine, best.calendar)
    result = price(scenario, machine, Plan(inspect_at=best.calendar, rules=choices.rules()), choices)
    cost_by_state = np.min([found.cost_by_state for found in rounds], axis=0)
    gap = _gap(np.array(best.cost), np.array(max(bound.cost for bound in bounds)))
    table_gap = _gap(cost_by_state, np.max([bound.cost_by_state for bound in bounds], axis=0))
    notes = []
    if table_gap > max(OPTIMAL_GAP, 2 * gap):
        within = percent(round_up(table_gap, 2))
        notes.append(f"The costs from other starting states are proven only to within {within} of the best.")
    return _with_table(result, cost_by_state).proven(gap, notes), max(gap, table_gap)


def _gap(costs: Floats, bounds: Floats) -> float:
    return float(np.max((costs - bounds) / np.where(costs > 0, costs, 1)))


def _with_table(result: Result[Plan], cost_by_state: Floats) -> Result[Plan]:
    return replace(result, figures={**result.figures, "cost_by_state": cost_by_state.tolist()})
