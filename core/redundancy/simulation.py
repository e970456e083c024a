"""Play a design out, failure by failure and repair by repair, and draw its overruns."""

from dataclasses import dataclass

import numpy as np

from ..base.results import RUNS, Flags, Floats, Ints, Simulation
from ..base.units import HOURS_A_YEAR, hours_in
from .evaluation.evaluate import amounts, built
from .evaluation.overruns import LIMITS
from .scenario import Plan, Scenario

MOST_EVENTS = 50_000
MOST_EVENTS_A_SUBSYSTEM = 4_000
"""A run is a year, or as much of it as has about this many events. Its mean is the same either way."""
EVENTS_A_BATCH = 5_000_000
DRAWS_A_BATCH = 2_000_000


@dataclass(frozen=True)
class _Plant:
    """By make and subsystem. Units that are repaired in no time are left out, and fewer are then required."""

    units: Floats
    life: Floats
    repair: Floats
    required: Ints


def simulate(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> Simulation:
    """Each run is one year from the steady state, with one draw of every overrun."""
    scenario.check_plan(plan)
    plant, random = _plant(scenario, plan), np.random.default_rng([seed, 0])
    events = 2 * (plant.units / (plant.life + plant.repair)).sum(axis=0)
    hours = hours_in(scenario.time_unit)
    # Where we do not know how long a year is, a run is the budget period.
    span = HOURS_A_YEAR / hours if hours else scenario.horizon or 1.0
    span /= max(1, span * events.sum() / MOST_EVENTS, span * events.max() / MOST_EVENTS_A_SUBSYSTEM)
    batch = max(int(EVENTS_A_BATCH / (span * events.sum() + 10 * plant.units.size)), 1)
    down = np.concatenate([_time_down(plant, span, min(batch, runs - done), random) for done in range(0, runs, batch)])
    down = np.minimum(down / span, 1)
    broken = np.any(list(draw_overruns(scenario, plan, seed, runs).values()), axis=0)
    return Simulation({"availability": 1 - down, "downtime": down * HOURS_A_YEAR, "overrun_risk": broken.astype(float)})


def _plant(scenario: Scenario, plan: Plan) -> _Plant:
    subsystems = built(scenario, plan)
    shape = max(1, *(len(subsystem.makes) for subsystem in subsystems)), len(subsystems)
    plant = _Plant(np.zeros(shape), np.ones(shape), np.ones(shape), np.array([part.required for part in subsystems]))
    for column, subsystem in enumerate(subsystems):
        speed = np.interp(subsystem.share, (0, 100), (1, scenario.impact_factor))
        for row, (make, units) in enumerate(subsystem.makes):
            if make.mttr <= 1e-100 * make.mtbf:
                plant.required[column] -= units
            else:
                plant.units[row, column] = units
                plant.life[row, column], plant.repair[row, column] = make.mtbf, make.mttr / speed
    return plant


def _time_down(plant: _Plant, span: float, runs: int, random: np.random.Generator) -> Floats:
    """Gillespie's method, for every subsystem of every run at once."""
    size = len(plant.required)
    run, column = np.divmod(np.arange(runs * size), size)
    failing, mending = span / plant.life[:, column], span / plant.repair[:, column]
    units, required = plant.units[:, column], plant.required[column]
    running = random.binomial(units.astype(int), mending / (failing + mending)).astype(float)
    clock = np.zeros(len(run))
    outages = []
    while len(run):
        rates = np.concatenate([running * failing, (units - running) * mending])
        for row in range(1, len(rates)):
            rates[row] += rates[row - 1]
        later = np.minimum(clock + random.standard_exponential(len(run)) / np.maximum(rates[-1], 1e-300), 1)
        out = np.flatnonzero((running.sum(axis=0) < required) & (clock < 1))
        outages.append((run[out], clock[out], later[out]))
        event = (rates <= random.random(len(run)) * rates[-1]).sum(axis=0)
        for row in range(len(running)):
            running[row] += event == row + len(running)
            running[row] -= event == row
        clock = later
        if (going := clock < 1).mean() < 0.7:
            run, clock, required = run[going], clock[going], required[going]
            running, units, failing, mending = (part[:, going] for part in (running, units, failing, mending))
    run, start, end = (np.concatenate(part) for part in zip(*outages, strict=True))
    return span * _covered(run, start, end, runs)


def _covered(run: Ints, start: Floats, end: Floats, runs: int) -> Floats:
    """The time for which at least one outage is under way. Times are 0 to 1, so runs can be laid end to end."""
    order = np.argsort(run + start)
    run, start, end = run[order], (run + start)[order], (run + end)[order]
    reached = np.maximum.accumulate(np.concatenate([[0.0], end]))[:-1]
    return np.asarray(np.bincount(run, np.maximum(end - np.maximum(start, reached), 0), runs), dtype=float)


def draw_overruns(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> dict[str, Flags]:
    """For each limit, whether each draw breaks it. Every figure is drawn evenly between its value and its worst."""
    columns, random = amounts(scenario, plan), np.random.default_rng([seed, 1])
    broken = {field: np.zeros(runs, dtype=bool) for field in LIMITS}
    for field, names in LIMITS.items():
        if (limit := getattr(scenario, field)) is not None:
            nominal = sum(columns[name].nominal.sum() for name in names)
            overruns = np.concatenate([columns[name].overrun for name in names])
            batch = DRAWS_A_BATCH // len(overruns)
            for done in range(0, runs, batch):
                drawn = (random.random((min(batch, runs - done), len(overruns))) * overruns).sum(axis=1)
                broken[field][done : done + batch] = nominal + drawn > limit * (1 + 1e-9)
    return broken
