"""Play a plan failure by failure. It uses neither downtime formula, so it always shows what really happens."""

import numpy as np

from ..base.results import RUNS, Flags, Floats, Simulation
from .evaluation.evaluate import stocks_of
from .scenario import Part, Plan, Scenario


def simulate(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> Simulation:
    """The cost and the downtime of each run, summed over the parts."""
    scenario.check_plan(plan)
    random = np.random.default_rng(seed)
    cost, downtime = np.zeros(runs), np.zeros(runs)
    for row, standbys, spares in stocks_of(scenario, plan):
        part = scenario.parts[row]
        stood = play(part, standbys, spares, scenario.horizon, random, runs)[0]
        downtime += stood
        cost += scenario.own_or_usual(part, "downtime_cost") * stood + part.holding_cost * spares
        cost += part.price * max(standbys + spares - part.on_hand, 0) + (0 if standbys else part.maintenance_cost)
    return Simulation({"cost": cost, "downtime": downtime})


def play(
    part: Part, standbys: int, spares: int, horizon: float, random: np.random.Generator, runs: int
) -> tuple[Floats, Flags]:
    """For each run, how long the part's machine stood, and whether its last unit failed."""
    stood, ran_out = np.zeros(runs), np.zeros(runs, dtype=bool)
    going, left = np.arange(runs if part.failure_rate else 0), np.full(runs, horizon)
    for stop in [part.switch_time] * standbys + [part.swap_time] * spares + [np.inf]:
        if not len(going):
            break
        with np.errstate(over="ignore"):
            left = left - random.standard_exponential(len(going)) / part.failure_rate
        going, left = going[left > 0], left[left > 0]
        stood[going] += np.minimum(stop, left)
        left = left - stop
        if stop == np.inf:
            ran_out[going] = True
    return stood, ran_out
