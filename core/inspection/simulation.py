"""Plays a plan many times. Wear is drawn move by move in continuous time, unless a matrix was given."""

import numpy as np

from ..base.results import RUNS, Floats, Ints, Simulation
from .evaluation.arrays import Machine
from .evaluation.evaluate import choices_of
from .scenario.inputs import Scenario
from .scenario.plan import NEVER, Plan


def simulate(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> Simulation:
    scenario.check_plan(plan)
    choices, random = choices_of(Machine.of(scenario), plan), np.random.default_rng(seed)
    levels, chances = scenario.demands()
    output, price, repair_time = (
        np.array([getattr(state, name) for state in scenario.states])
        for name in ("output", "maintenance_cost", "maintenance_time")
    )
    length, failed = scenario.period_length, len(output) - 1
    state = np.full(runs, scenario.start_state)
    inspect_at, maintain_at = np.zeros(runs, dtype=np.int64), np.full(runs, NEVER)
    totals: dict[str, Floats] = {}
    for period in range(scenario.periods):
        demand = random.choice(len(levels), runs, p=chances)
        inspected = inspect_at == period
        maintain_at = np.where(inspected, choices.maintain[period, state, demand], maintain_at)
        inspect_at = np.where(inspected, choices.inspect[period, state, demand], inspect_at)
        maintained = maintain_at == period
        spent = inspected * scenario.inspection_cost + maintained * price[state]
        working_time = (length - inspected * scenario.inspection_time - maintained * repair_time[state]).clip(0)
        state = np.where(maintained, 0, state)
        short = (levels[demand].clip(max=output[0]) - output[state] * (working_time / length)).clip(0)
        worn = _wear(scenario, state, random) if scenario.transitions is None else _jump(scenario, state, random)
        events = {
            "cost": (spent + short * scenario.lost_unit_cost) * scenario.discount**period,
            "lost_units": short,
            "maintenances": maintained,
            "failure_chance": (worn == failed) & (state != failed),
            "inspections": inspected,
            "downtime": length - working_time * (output[state] > 0),
        }
        totals = {name: totals.get(name, 0.0) + values for name, values in events.items()}
        state = worn
    return Simulation(totals | {"failure_chance": totals["failure_chance"].clip(max=1)})


def _wear(scenario: Scenario, start: Ints, random: np.random.Generator) -> Ints:
    """The states a period later."""
    state, time_left = start.copy(), np.full(len(start), scenario.period_length)
    for index, row in enumerate(scenario.states[:-1]):
        if row.mean_time_to_next is not None:
            here = np.flatnonzero(state == index)
            time_left[here] -= random.exponential(row.mean_time_to_next, len(here))
            state[here[time_left[here] > 0]] += 1
    if scenario.mean_time_to_shock is not None:
        struck = random.exponential(scenario.mean_time_to_shock, len(state)) < scenario.period_length
        state[struck] = len(scenario.states) - 1
    return state


def _jump(scenario: Scenario, start: Ints, random: np.random.Generator) -> Ints:
    state = start.copy()
    for index, chances in enumerate(scenario.moves()):
        here = np.flatnonzero(start == index)
        state[here] = random.choice(len(chances), len(here), p=chances)
    return state
