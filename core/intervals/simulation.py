"""Play a plan unit by unit and event by event, from the steady state. It uses none of the formulas for the rates.

Each run draws one life for a row in doubt, which all the row's units share.
"""

import numpy as np
from numpy.random import Generator

from ..base.problems import InputError
from ..base.results import RUNS, Flags, Floats, Simulation
from .scenario.doubt import CUT_OFF, beliefs_of, possible_lives
from .scenario.inputs import Component, Plan, Scenario

MOST_EVENTS = 1e9
_AT_ONCE = 200_000


def simulate(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> Simulation:
    """Each figure of each run, summed over the rows."""
    scenario.check_plan(plan)
    _check_size(scenario, plan, runs)
    random = np.random.default_rng(seed)
    cost, spend, count, downtime = np.zeros((4, runs))
    for row in scenario.components:
        failures, jobs = _play_row(scenario, row, plan.intervals.get(row.name) or np.inf, random, runs)
        stood = row.failure_time * failures + row.planned_time * jobs
        cost += row.failure_cost * failures + row.planned_cost * jobs + scenario.downtime_cost_of(row) * stood
        spend, count, downtime = spend + row.planned_cost * jobs, count + failures, downtime + stood
    return Simulation({"cost": cost, "planned_spend": spend, "failures": count, "downtime": downtime})


def _check_size(scenario: Scenario, plan: Plan, runs: int) -> None:
    events = sum(
        row.count * (1 + scenario.horizon / min(row.scale, plan.intervals.get(row.name) or np.inf))
        for row in scenario.components
    )
    if max(runs, 1_000) * events > MOST_EVENTS:
        raise InputError(
            f"{runs:,} runs of about {events:,.0f} events each are too many to simulate. "
            "Use fewer runs, fewer units or a shorter horizon."
        )


def draw_lives(row: Component, random: Generator, runs: int) -> tuple[Floats, Floats, Flags]:
    """A shape, a scale and whether a failure renews, for each run."""
    if not (beliefs := beliefs_of(row)):
        return np.full(runs, row.shape), np.full(runs, row.scale), np.full(runs, row.after_failure == "new")
    kinds, chances, numbers = map(np.array, zip(*beliefs, strict=True))
    which, deviations = random.choice(len(beliefs), runs, p=chances), random.standard_normal(runs)
    while (far := np.abs(deviations) > CUT_OFF).any():
        deviations[far] = random.standard_normal(far.sum())
    failures = numbers[which, -1]
    return *possible_lives(numbers[which].T, deviations, random.gamma(failures) / failures), kinds[which] == "new"


def _play_row(scenario: Scenario, row: Component, interval: float, random: Generator, runs: int) -> Floats:
    """Failures and planned jobs, by run."""
    shape, scale, renewed = draw_lives(row, random, runs)
    events = np.zeros((2, runs))
    for first in range(0, runs * row.count, _AT_ONCE):
        units = np.arange(first, min(first + _AT_ONCE, runs * row.count)) % runs
        for play, run, age in (
            (_play_renewed, units[renewed[units]], interval),
            (_play_patched, units[~renewed[units]], min(interval, scenario.longest_life_of(row))),
        ):
            counts = play(shape[run], scale[run], age, scenario.horizon, random)
            events += [np.bincount(run, each, runs) for each in counts]
    return events


def _play_renewed(shape: Floats, scale: Floats, interval: float, horizon: float, random: Generator) -> Floats:
    events, unit = np.zeros((2, len(shape))), np.arange(len(shape))
    worn = _steady_wear(shape, scale, interval, random)
    now = -scale * worn ** (1 / shape)
    while len(unit):
        life = scale[unit] * (worn + random.standard_exponential(len(unit))) ** (1 / shape[unit])
        now = now + np.minimum(life, interval)
        going = now < horizon
        unit, now, worn = unit[going], now[going], np.zeros(1)
        events[(life[going] >= interval).astype(int), unit] += 1
    return events


def _steady_wear(shape: Floats, scale: Floats, interval: float, random: Generator) -> Floats:
    """(age / scale) ** shape of a unit at a random moment, drawn by rejection.

    An age is as common as the units that live to it, so this is Gamma(1 / shape), cut off at the interval.
    """
    worn, unit = np.zeros(len(shape)), np.arange(len(shape))
    with np.errstate(over="ignore"):
        oldest = np.maximum((interval / scale) ** shape, 1e-300)
    while len(unit):
        power, most = 1 / shape[unit], oldest[unit]
        # Where most of the Gamma is cut off, draw from a power law below the cut.
        short, peak = most < np.maximum(power, 1), np.clip(power - 1, 1e-300, most)
        below = np.where(short, most, 1) * (1 - random.random(len(unit))) ** (1 / (power - peak))
        odds = peak * (np.log(np.maximum(below, 1e-300)) - np.log(peak)) + peak - below
        worn[unit] = np.where(short, below, random.gamma(power))
        unit = unit[np.where(short, -random.standard_exponential(len(unit)) > odds, worn[unit] > most)]
    return worn


def _play_patched(shape: Floats, scale: Floats, interval: float, horizon: float, random: Generator) -> Floats:
    """Failures change nothing, so those between two overhauls are drawn at once."""
    first = interval * random.random(len(shape))
    jobs, last = np.divmod(first + horizon, interval)
    with np.errstate(over="ignore"):
        start, whole, end = (np.minimum((age / scale) ** shape, 1e130) for age in (first, interval, last))
    wear = np.maximum(jobs * whole + end - start, 0)
    return np.array([np.where(wear < 1e15, random.poisson(np.minimum(wear, 1e15)), wear), jobs])
