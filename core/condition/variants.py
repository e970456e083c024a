"""What to set a recommendation beside: simpler and better rules, the other limits, and a model without load sharing."""

from contextlib import suppress
from functools import reduce

import numpy as np
import pandas as pd

from ..base.problems import InputError
from ..base.results import Progress, Result, Step, quietly
from ..base.validation import change
from .evaluation.evaluate import evaluate, limit_of, plan_of
from .evaluation.group_outcome import Options
from .evaluation.reliability import falls_short
from .scenario.inputs import Plan, Scenario
from .scenario.wear_tables import wear_of
from .solver.dynamic_programme import MOST_WORK, best_problems, work
from .solver.limit_search import coarse_grid, common_ladder, search_pricers, under_one_limit
from .solver.solve import best_limits, solve

CURVE_WORK = 160e6
CURVE_POINTS = (12, 200)


def never_replace(scenario: Scenario) -> Plan:
    return plan_of(scenario, [np.inf] * len(scenario.groups))


def by_age_alone(scenario: Scenario, progress: Progress = quietly) -> Result[Plan]:
    """The best limits for someone who takes no readings. They apply to the hazard at the best reading."""
    return best_limits(wear_of(scenario, by_age_alone=True), progress)


def other_policy(scenario: Scenario, progress: Progress = quietly) -> tuple[str, Result[Plan]] | None:
    """One limit beside a finer rule, or the finest rule beside one limit. None where that takes too long."""
    if scenario.policy == "best" or (scenario.policy == "group_limits" and len(scenario.groups) > 1):
        policy = "one_limit"
    elif len(scenario.groups) > 1:
        policy = "group_limits"
    elif any(best_problems(scenario)) or work(scenario)[-1] > MOST_WORK / 4:
        return None
    else:
        policy = "best"
    with suppress(InputError):
        return policy, solve(change(scenario, policy=policy, plan=None), progress)
    return None


def without_load_sharing(scenario: Scenario, progress: Progress = quietly) -> tuple[Result[Plan], Result[Plan] | None]:
    """What a model promises in which units neither load nor wear each other, and what its limit really does."""
    policy = "one_limit" if scenario.policy == "best" else scenario.policy
    simple = change(scenario, load_exponent=0, transitions=scenario.transitions[:1], policy=policy, plan=None)
    promised = solve(simple, progress)
    return promised, None if promised.plan is None else evaluate(scenario, promised.plan)


def limit_curve(
    scenario: Scenario, plan: Plan | None = None, group: str | None = None, progress: Progress = quietly
) -> pd.DataFrame:
    """Cost and lowest reliability at every limit that matters, or at a spread of them. The last is infinity: never.

    The limit is common to all groups. Given a `group`, it is that group's, and the others keep theirs from `plan`.
    """
    pricers = search_pricers(wear_of(scenario), lambda: progress(Step(0.5)))
    moving = [pricer for pricer in pricers if group in (None, pricer.wear.group.name)]
    steps = common_ladder(moving)
    places = coarse_grid(
        len(steps), int(np.clip(CURVE_WORK / sum(pricer.most_work for pricer in moving), *CURVE_POINTS))
    )
    held: list[Options] = []
    if plan is not None and plan.limits is not None:
        near = np.searchsorted(steps, limit_of(plan, moving[0].wear)) + np.arange(-1, 2)
        places = np.union1d(places, near.clip(0, len(steps) - 1))
        held = [pricer.options(np.array([limit_of(plan, pricer.wear)])) for pricer in pricers if pricer not in moving]
    whole = reduce(Options.beside, held, under_one_limit(moving, steps[places]))
    return pd.DataFrame(
        {
            "limit": steps[places],
            "cost": whole.cost(scenario.shutdown_cost),
            "lowest_reliability": whole.reliability,
            "allowed": ~falls_short(whole.reliability, scenario.floor),
            "exact": np.all([[course.exact for course in pricer.courses(steps[places])] for pricer in moving], axis=0),
        }
    )


def floors_to_try(scenario: Scenario, result: Result[Plan]) -> list[float]:
    """Round floors from about three times the present chance of failing to a fifth of it, and the present floor."""
    failing = max(1 - result.figures["lowest_reliability"], 1e-9)
    chances = {float(f"{chance:.2g}") for chance in np.geomspace(min(3 * failing, 1), failing / 5, 12)}
    return sorted({round(1 - chance, 12) for chance in chances} | ({scenario.floor} - {0}))
