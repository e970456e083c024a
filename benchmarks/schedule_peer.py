"""The Schedule model as a MINLP for SCIP, with the options that the benchmark's cases use.

Ages follow from the actions by the convex hull of each choice, with no products and no loose big-M. The index is a sum
of logarithms, and money is scaled. SCIP starts from the best regular replacement, where that keeps to the budget.
"""

import math
import signal
from tempfile import NamedTemporaryFile

import numpy as np
from pyscipopt import Model, log, quicksum

from core.schedule import Scenario
from core.schedule.evaluation.evaluate import trace
from core.schedule.scenario import ACTIONS
from core.schedule.variants import best_regular_replacement


def by_scip(scenario: Scenario, seconds: float) -> tuple[float, float]:
    """SCIP's best value and its bound, as −ln(index) or as cost."""
    model, length, periods = Model(), scenario.period_length, range(scenario.periods)
    model.hideOutput()
    first, start = trace(scenario, best_regular_replacement(scenario)[1]), []

    def variable(value, **kind):
        start.append((model.addVar(**kind), float(value)))
        return start[-1][0]

    stops = [variable(first.actions[:, period].any(), vtype="B") for period in periods]
    failures, work = [[] for _ in periods], [[] for _ in periods]
    costs = [scenario.stop_cost * stop for stop in stops]
    for row, part in enumerate(scenario.components):
        offered = [action for action in ACTIONS if part.cost(action) is not None]
        age = variable(part.age, lb=part.age, ub=part.age)
        for period in periods:
            oldest, done = part.age + (period + 1) * length, ACTIONS[first.actions[row, period]]
            count = variable(first.failures[row, period])
            model.addCons(count >= ((age + length) / part.scale) ** part.shape - (age / part.scale) ** part.shape)
            end = first.ages[row, period] + length
            chosen = {action: variable(action == done, vtype="B") for action in offered}
            ends = {action: variable(end * (action == done), ub=oldest) for action in offered}
            model.addCons(quicksum(chosen.values()) == 1)
            model.addCons(quicksum(ends.values()) == age + length)
            model.addCons(stops[period] >= 1 - chosen["none"])
            for action in offered:
                model.addCons(ends[action] <= oldest * chosen[action])
                model.addCons(ends[action] >= length * chosen[action])
                work[period].append(part.time(action) / length * chosen[action])
                costs.append(part.cost(action) * chosen[action])
            age = variable(end * part.age_factor(done), ub=oldest)
            model.addCons(age == quicksum(part.age_factor(action) * ends[action] for action in offered))
            failures[period].append(count)
            costs.append((part.failure_cost + scenario.downtime_cost * scenario.breakdown_time) * count)

    money = max(part.failure_cost for part in scenario.components)
    aim = cost = quicksum(costs) / money
    if scenario.budget is not None:
        model.addCons(cost <= scenario.budget / money)
    if scenario.objective == "index":
        with np.errstate(divide="ignore"):
            losses = [variable(loss) for loss in -np.log(first.availability)]
        for period, loss in enumerate(losses):
            running = 1 - scenario.breakdown_time / length * quicksum(failures[period])
            model.addCons(loss >= log(1 + quicksum(work[period])) - log(running))
        aim, money = quicksum(losses), 1
    model.setObjective(aim)
    solution = model.createSol()
    for name, value in start:
        model.setSolVal(solution, name, value)
    model.addSol(solution)
    model.setParam("limits/time", seconds)
    # SCIP's Ipopt corrupts its memory on the larger cases when MUMPS orders by METIS, and then hangs.
    signal.alarm(int(2 * seconds) + 10)
    with NamedTemporaryFile("w") as options:
        print("mumps_pivot_order 0", file=options, flush=True)
        model.setParam("nlpi/ipopt/optfile", options.name)
        model.optimize()
    return money * model.getObjVal() if model.getNSols() else math.inf, money * max(model.getDualbound(), 0)
