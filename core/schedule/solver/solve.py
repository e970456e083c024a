"""The best plan, and a proof of how far from the optimum it can be.

The search (`search`) takes these steps, and ends as soon as its bound meets its plan:

1. `try_regular_stops`, for a first plan (`fixed_stops`).
2. `price` the limits and the stops (`subgradient`), so that each component is a dynamic programme of its own
   (`lagrangian`, `dynamic_programme`, `shortest_path`). That gives the first bound.
3. `scout` for good patterns of stops (`beam_search`), make plans of them (`fixed_stops`) and improve the best
   (`local_search`).
4. `branch_on_stops`: on their number and their periods, which closes most of the gap where stops are dear.
5. `branch_on_jobs` (`branch_and_bound`). On small cases this is complete, so the answer is exact.
6. `anneal` the best plans (`annealing`), where the gap is still wide.

Where a few jobs fill a stop, `pack` takes the place of steps 4 and 5: each stop is a knapsack (`packing`), and the
branching on jobs is guided by that.

Every bound is valid at any effort: grids, tangents and secants only ever understate. The gap is relative, on −ln(index)
or on cost. Work is counted (`work_limits`) and seeds are fixed, so a scenario always gets the same plan. If no plan
turns up, `infeasibility` looks harder, and then names the limit at fault and says whether that is proven.
"""

import time
from dataclasses import replace

import numpy as np

from ...base.records import Effort
from ...base.results import CLOCK_NOTE, Ints, Progress, Result, Step, quietly
from ..evaluation.arrays import plan_of
from ..evaluation.evaluate import evaluate
from ..scenario import Plan, Scenario
from ..summary.answer import explained
from .formulation import LOSS, Problem, aim_of
from .infeasibility import find_way
from .search import Search
from .work_limits import WORK, efforts

SECONDS = {"quick": 300.0, "standard": 900.0, "thorough": 3600.0}
"""A safety net, far above what the counted work takes."""
REPORT_SECONDS = 0.2
COASTING_NOTE = (
    "Wear left at the end costs nothing here, so the plan coasts through its last periods. "
    "Plan further ahead than you mean to carry out."
)


def solve(scenario: Scenario, progress: Progress = quietly) -> Result[Plan]:
    """The recommended plan. Today's plan plays no part."""
    runner = _Runner(scenario, progress)
    # The prices of what is not allowed may overflow, and are then merely infinite.
    with np.errstate(over="ignore", invalid="ignore"):
        search, ladder = Search(runner.problem, runner.watch), efforts(runner.problem, scenario.effort)
        # Each effort begins with all that the one below it does, and so cannot end with a worse plan.
        for effort in ladder:
            runner.advance(search, effort)
            lacking = search.best.excess or runner.result(search).broken
            if not lacking or (search.impossible and effort != ladder[-1]):
                continue
            way = find_way(scenario.model_copy(update={"effort": effort}), runner.run, search.impossible)
            if not way.faults:
                runner.advance(search, effort, way.actions)
            elif effort == ladder[-1]:
                notes = evaluate(scenario, plan_of(scenario, way.actions.T)).notes
                return Result(scenario.model, None, notes=(*notes, *runner.notes), broken=way.faults)
    result = runner.result(search)
    coasting = () if scenario.counts_wear else (COASTING_NOTE,)
    return explained(scenario, replace(result, notes=(*result.notes, *coasting, *runner.notes)))


class _OutOfTimeError(Exception):
    pass


class _Runner:
    """Runs the searches of one solve, reports on them, and minds the clock."""

    def __init__(self, scenario: Scenario, progress: Progress) -> None:
        self.scenario, self.progress = scenario, progress
        self.problem = Problem.of(scenario, aim_of(scenario))
        self.notes: tuple[str, ...] = ()
        self._work = sum(WORK[effort] for effort in efforts(self.problem, scenario.effort))
        self._deadline = time.monotonic() + SECONDS[scenario.effort]
        self._reported, self._shown, self._done = -np.inf, (np.inf, 0.0), 0.0

    def run(self, problem: Problem, effort: Effort, start: Ints | None = None, any_plan: bool = False) -> Search:
        search = Search(problem, self.watch)
        for rung, each in enumerate(efforts(problem, effort)):
            self.advance(search, each, None if rung else start, any_plan)
        return search

    def advance(self, search: Search, effort: Effort, start: Ints | None = None, any_plan: bool = False) -> None:
        try:
            search.run(effort, start, any_plan)
        except _OutOfTimeError:
            self.notes = (CLOCK_NOTE,)

    def result(self, search: Search) -> Result[Plan]:
        result = evaluate(self.scenario, plan_of(self.scenario, search.best.actions.T))
        # An index of 0 has no logarithm to measure a gap on.
        return result.proven(search.gap if search.problem.aim != LOSS or result.figures["index"] else None)

    def watch(self, search: Search) -> None:
        if time.monotonic() > self._deadline:
            raise _OutOfTimeError
        if time.monotonic() < self._reported + REPORT_SECONDS:
            return
        best, state = None, (search.best.value, search.bound)
        if search.problem is self.problem and not search.best.excess and state != self._shown:
            result = self.result(search)
            best, self._shown = None if result.broken else result, state
        self._done = min(max(self._done, search.done / self._work), 1.0)
        self.progress(Step(self._done, best))
        self._reported = time.monotonic()
