"""Prices a plan exactly, by carrying the chance of each state forward from one inspection to the next."""

from dataclasses import replace

import numpy as np

from ...base.results import Floats, Result
from ...maths.markov_chain import matrix_powers
from ..scenario.inputs import Scenario
from ..scenario.plan import NEVER, Choices, Plan
from .arrays import Machine
from .backward_induction import best_rules, every_period_cost
from .notes import input_notes


def evaluate(scenario: Scenario, plan: Plan) -> Result[Plan]:
    """A calendar without rules gets the best maintenance, and the result's plan holds those rules."""
    scenario.check_plan(plan)
    machine = Machine.of(scenario)
    choices = choices_of(machine, plan)
    if plan.rules is None:
        plan = Plan(inspect_at=plan.inspect_at, rules=choices.rules())
    return price(scenario, machine, plan, choices)


def every_period(scenario: Scenario) -> Plan:
    return Plan(inspect_at=tuple(range(1, scenario.periods + 1)))


def choices_of(machine: Machine, plan: Plan) -> Choices:
    return best_rules(machine, plan.calendar)[0] if plan.rules is None else Choices.of(plan.rules, machine.shape)


def price(scenario: Scenario, machine: Machine, plan: Plan, choices: Choices) -> Result[Plan]:
    chances = period_chances(machine, choices, scenario.start_state)
    expected = chances.sum(axis=0)
    discounted = np.tensordot(machine.discount ** np.arange(machine.periods), chances, 1)
    costs = {kind: float(np.vdot(discounted, cost)) for kind, cost in machine.costs.items()}
    figures = {
        "cost": sum(costs.values()),
        "lost_units": float(np.vdot(expected, machine.lost_units)),
        "failure_chance": _failure_chance(machine, choices, scenario.start_state),
        "maintenances": float(expected[:, 1].sum()),
        "inspections": float(expected[1].sum()),
        "downtime": float(np.vdot(expected, machine.downtime)),
        "every_period_cost": every_period_cost(machine, scenario.start_state),
    }
    notes = list(input_notes(scenario, machine.moves))
    if plan.inspect_at != plan.calendar:
        notes.append("Period 1 always has an inspection, so one was added to the calendar.")
    return Result(scenario.model, plan, figures, costs, tuple(notes))


def _failure_chance(machine: Machine, choices: Choices, start: int) -> float:
    """The expected number of failures, of a machine that is followed only as far as its first."""
    surviving = machine.moves.copy()
    surviving[:-1, -1] = 0
    until_failure = replace(machine, powers=matrix_powers(surviving, machine.periods))
    left_alone, maintained = period_chances(until_failure, choices, start).sum(axis=(0, 1, 4))
    return min(float(left_alone[:-1] @ machine.moves[:-1, -1] + maintained.sum() * machine.moves[0, -1]), 1.0)


def period_chances(machine: Machine, choices: Choices, start: int) -> Floats:
    """The chance of each kind of period, by [period, inspected, maintained, state at its start, demand]."""
    periods, states, demands = machine.shape
    chances = np.zeros((periods, 2, 2, states, demands))
    found, unseen = np.zeros((periods + 1, states)), np.zeros((periods, 2, states))
    found[0, start] = 1
    for period in range(periods):
        if not found[period].any():
            continue
        findings = np.outer(found[period], machine.demand_chances)
        maintain, inspect = choices.maintain[period], choices.inspect[period]
        chances[period, 1] = findings * (maintain != period), findings * (maintain == period)
        possible = findings > 0
        for date, end in sorted(set(zip(maintain[possible].tolist(), inspect[possible].tolist(), strict=True))):
            share = (findings * ((maintain == date) & (inspect == end))).sum(axis=1)
            path = share @ machine.powers[: end - period + 1]
            if date != NEVER:
                path[date - period + 1 :] = path[date - period].sum() * machine.powers[1 : end - date + 1, 0]
            if date > period:
                unseen[date, 1] += path[date - period]
                path[date - period] = 0
            unseen[period + 1 : end, 0] += path[1:-1]
            found[end] += path[-1]
    chances[:, 0] = unseen[..., None] * machine.demand_chances
    return chances
