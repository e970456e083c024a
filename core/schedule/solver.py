"""A first solver: the better of two simple rules, with no proof."""

from ..result import Progress, Result, Step, quietly
from .baselines import best_regular_replacement, run_to_failure
from .evaluation import evaluate
from .scenario import Plan, Scenario


def solve(scenario: Scenario, progress: Progress = quietly) -> Result[Plan]:
    progress(Step(0.0))
    results = [evaluate(scenario, plan) for plan in (best_regular_replacement(scenario)[1], run_to_failure(scenario))]
    sign, figure = (-1, "index") if scenario.objective == "index" else (1, "cost")
    return min(results, key=lambda result: (len(result.broken), sign * result.figures[figure]))
