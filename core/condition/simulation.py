"""Play a plan inspection by inspection and failure by failure. It shares no formula with the evaluation."""

from collections.abc import Callable, Sequence

import numpy as np

from ..base.results import RUNS, Flags, Floats, Ints, Simulation
from .scenario.inputs import Group, Plan, Rule, Scenario, Unit

RUNS_AT_ONCE = 10_000
MOST_EVENTS = 30
"""Of one unit in one interval. Any further failures are drawn as a count."""

Decide = Callable[[int, Floats, Ints], Flags]
"""From an interval, and ages and readings by unit and run, to what is replaced."""


def simulate(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> Simulation:
    """The cost, replacements, repairs and shutdowns of each run."""
    scenario.check_plan(plan)
    random = np.random.default_rng(seed)
    parts = [_play(scenario, plan, random, min(RUNS_AT_ONCE, runs - done)) for done in range(0, runs, RUNS_AT_ONCE)]
    return Simulation({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _play(scenario: Scenario, plan: Plan, random: np.random.Generator, runs: int) -> dict[str, Floats]:
    cost, replacements, repairs = np.zeros((3, runs))
    shut = np.zeros((scenario.intervals, runs), dtype=bool)
    for group in scenario.groups:
        units = [unit for unit in scenario.units if unit.group == group.name]
        strain = _strain(scenario, group, units)
        if plan.limits is None:
            decide = _by_rules(units, plan.rules or ())
        else:
            decide = _by_limit(units, strain, plan.limits[group.name])
        ages = np.repeat([[unit.age] for unit in units], runs, axis=1)
        readings = np.repeat([[unit.state] for unit in units], runs, axis=1)
        for interval in range(scenario.intervals):
            replaced = decide(interval + 1, ages, readings) & ((ages > 0) | (readings > 0))
            ages, readings = ages * ~replaced, readings * ~replaced
            shut[interval] |= (~replaced).sum(axis=0) < group.required
            for at, unit in enumerate(units):
                failures = _failures(unit, ages[at], strain[at][readings[at]], scenario.interval, random)
                cost += unit.replace_cost * replaced[at] + unit.repair_cost * failures
                repairs += failures
            replacements += replaced.sum(axis=0)
            ages, readings = ages + scenario.interval, _next_readings(scenario, readings, random)
    shutdowns = shut.sum(axis=0).astype(float)
    cost += scenario.shutdown_cost * shutdowns
    return {"cost": cost, "replacements": replacements, "repairs": repairs, "shutdowns": shutdowns}


def _strain(scenario: Scenario, group: Group, units: Sequence[Unit]) -> Floats:
    """What speeds up each unit's failures, by unit and reading."""
    steps = np.outer([unit.sensitivity for unit in units], np.arange(len(scenario.reading_names)))
    return np.asarray(np.exp(steps) * (group.load / len(units)) ** scenario.load_exponent)


def _by_limit(units: Sequence[Unit], strain: Floats, limit: float | None) -> Decide:
    shape, scale = np.array([[[unit.shape], [unit.scale]] for unit in units]).transpose(1, 0, 2)

    def decide(interval: int, ages: Floats, readings: Ints) -> Flags:
        if limit is None:
            return np.zeros(ages.shape, dtype=bool)
        factor = np.take_along_axis(strain, readings, axis=1)
        with np.errstate(all="ignore"):
            hazard = np.where(factor > 0, shape / scale * (ages / scale) ** (shape - 1) * factor, 0)
        return np.asarray(hazard >= limit)

    return decide


def _by_rules(units: Sequence[Unit], rules: Sequence[Rule]) -> Decide:
    intervals = np.array([rule.interval for rule in rules])
    listed = np.array([(*rule.ages, *rule.states) for rule in rules])
    replacing = np.array([[unit.name in rule.replace for unit in units] for rule in rules])

    def decide(interval: int, ages: Floats, readings: Ints) -> Flags:
        rows = np.flatnonzero(intervals == interval)
        # Number the listed and the found situations alike, one age or reading after another.
        codes = np.zeros(len(rows) + ages.shape[1], dtype=np.int64)
        for own, found in zip(listed[rows].T, (*ages, *readings), strict=True):
            values = np.unique(own)
            nearest = np.searchsorted((values[1:] + values[:-1]) / 2, np.concatenate([own, found]))
            codes = codes * len(values) + nearest
            codes = np.searchsorted(np.unique(codes[: len(rows)]), codes)
        return np.asarray(replacing[rows[np.argsort(codes[: len(rows)])][codes[len(rows) :]]].T)

    return decide


def _failures(unit: Unit, ages: Floats, strain: Floats, length: float, random: np.random.Generator) -> Floats:
    """Failures come at exponential gaps on the unit's own clock, which a minimal repair does not set back."""
    start, end = ((age / unit.scale) ** unit.shape for age in (ages, ages + length))
    left, failures, running = (end - start) * strain, np.zeros(len(ages)), np.arange(len(ages))
    for _ in range(MOST_EVENTS):
        left = left - random.standard_exponential(len(left))
        running, left = running[left > 0], left[left > 0]
        if not len(running):
            return failures
        failures[running] += 1
    # Numpy draws no larger counts, and past this their spread is nothing beside their size.
    drawn = np.minimum(left, 1e18)
    failures[running] += random.poisson(drawn) + (left - drawn)
    return failures


def _next_readings(scenario: Scenario, readings: Ints, random: np.random.Generator) -> Ints:
    matrices = np.array(scenario.transitions).cumsum(axis=2)
    size = matrices.shape[1]
    ends = (matrices / matrices[..., -1:]).reshape(-1, size).T
    moved = np.zeros_like(readings)
    for at, own in enumerate(readings):
        partner = np.delete(readings, at, axis=0).max(axis=0, initial=0)
        row, draw = np.minimum(partner, len(matrices) - 1) * size + own, random.random(len(own))
        for end in ends[:-1]:
            moved[at] += draw >= end[row]
    return moved
