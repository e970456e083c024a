"""A plan stop by stop: who does what and when, how long it really lasts, and the calendar's entries."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.dates import Timeline
from ...base.results import Ints, exceeds
from ...base.units import hours_in
from ...base.words import listing, money, spoken_time
from ...modelling.calendar_file import Appointment
from ..evaluation.evaluate import Trace
from ..scenario import ACTIONS, WORK, Action, Component, Scenario
from .crews import roster


@dataclass(frozen=True)
class Job:
    component: str
    action: Action
    crew: int
    """From 1."""
    start: float
    """Counted from the start of the stop, as `end` is."""
    end: float


@dataclass(frozen=True)
class Stop:
    period: int
    jobs: tuple[Job, ...]
    """In the order of the components."""
    length: float
    """With each job done whole by one crew."""
    shortest: bool
    counted: float
    """The length that the model counts, as if a job could pass from one crew to another."""
    cost: float
    """Of the work and the stop, at the counted length."""

    @property
    def by_crew(self) -> list[Job]:
        return sorted(self.jobs, key=lambda job: (job.crew, job.start))

    @property
    def overrun(self) -> float:
        return self.length - self.counted if exceeds(self.length, self.counted) else 0.0


def stops_of(scenario: Scenario, traced: Trace) -> list[Stop]:
    stops = []
    for column in np.flatnonzero(traced.actions.any(axis=0)).tolist():
        work = work_in(scenario, traced.actions[:, column])
        times = tuple(component.time(action) for component, action in work)
        sequence = roster(times, scenario.crews)
        jobs = tuple(
            Job(component.name, action, crew + 1, start, start + time)
            for (component, action), crew, start, time in zip(work, sequence.crews, sequence.starts, times, strict=True)
        )
        cost = traced.stop_costs[column] + sum(traced.costs[kind][:, column].sum() for kind in WORK)
        counted = float(traced.stop_time[column])
        stops.append(Stop(column + 1, jobs, sequence.length, sequence.shortest, counted, float(cost)))
    return stops


def work_in(scenario: Scenario, actions: Ints) -> list[tuple[Component, Action]]:
    """The jobs of one period, from each component's action in it."""
    return [(row, ACTIONS[action]) for row, action in zip(scenario.components, actions.tolist(), strict=True) if action]


def work_words(work: Sequence[tuple[str, Action]], most: int) -> str:
    """“replace A and B, and service C”, from components and their actions. It names `most`, the heaviest work first."""
    if len({action for _, action in work}) == 1:
        return f"{work[0][1]} {listing((name for name, _ in work), most + 1)}"
    named = sorted(work, key=lambda job: -ACTIONS.index(job[1]))[: most + (len(work) == most + 1)]
    names = {kind: [name for name, action in named if action == kind] for kind in reversed(WORK)}
    clauses = [f"{kind} {listing(each, len(each))}" for kind, each in names.items() if each]
    if len(work) > len(named):
        clauses.append(f"do {len(work) - len(named)} more jobs")
    return ", and ".join(filter(None, [", ".join(clauses[:-1]), clauses[-1]]))


def overrun_notes(scenario: Scenario, stops: list[Stop]) -> Iterator[str]:
    """The model's length is what `max_stop_time` limits, and the real one can be longer."""
    limit, unit = scenario.max_stop_time, scenario.time_unit
    if limit is not None and (long := [stop for stop in stops if stop.overrun and exceeds(stop.length, limit)]):
        when = Timeline.of_ends(scenario).when([stop.period for stop in long], 4)
        yield (
            f"With each job done whole by one crew, the work {when} takes up to "
            f"{spoken_time(max(stop.length for stop in long), unit, 3)}, and the longest stop allowed is "
            f"{spoken_time(limit, unit, 3)}. Let two crews share a job, add a crew, or plan with a lower limit."
        )


def appointments(scenario: Scenario, stops: list[Stop]) -> list[Appointment]:
    days, unit = Timeline.of_ends(scenario).days, scenario.time_unit
    assert days is not None

    def line(job: Job) -> str:
        start = f"after {spoken_time(job.start, unit)}" if job.start else "at the start"
        crew = f"Crew {job.crew}, {start}" if scenario.crews > 1 else start.capitalize()
        return f"{crew}: {job.action} {job.component} ({spoken_time(job.end - job.start, unit)})"

    return [
        Appointment(
            stop.period,
            days[stop.period - 1],
            f"Maintenance stop, {spoken_time(stop.length, unit)}",
            "\n".join(
                [
                    *map(line, stop.by_crew),
                    f"The work and the stop cost {money(stop.cost, scenario.currency)}.",
                ]
            ),
            max(math.ceil(stop.length * (hours_in(unit) or 0) / 24 - 1e-9), 1),
        )
        for stop in stops
    ]
