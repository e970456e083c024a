"""The shape that every model has. The command line, the pages and the what-ifs know a model only by this."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Generic, Literal, Protocol, TypeVar

import pandas as pd

from ..base import words
from ..base.records import BaseScenario, Record
from ..base.results import RUNS, P, Progress, Result, Simulation
from ..base.validation import parse
from ..tables.inputs import InputTable

S = TypeVar("S", bound=BaseScenario)
S_contra = TypeVar("S_contra", bound=BaseScenario, contravariant=True)
P_contra = TypeVar("P_contra", bound=Record, contravariant=True)


class Solve(Protocol[S_contra, P]):
    def __call__(self, scenario: S_contra, progress: Progress = ...) -> Result[P]: ...


class Simulate(Protocol[S_contra, P_contra]):
    def __call__(self, scenario: S_contra, plan: P_contra, seed: int = 0, runs: int = RUNS) -> Simulation: ...


@dataclass(frozen=True)
class Figure:
    """How to show one number of `Result.figures`."""

    label: str
    help: str
    unit: str = ""
    better: Literal["higher", "lower"] | None = "lower"
    in_hours: bool = False
    """For time lost, which is shown in hours whatever the scenario's unit."""
    slight: float = 0.0
    """A change that stays below this value is neither good nor bad."""

    def show(self, value: float, scenario: BaseScenario) -> str:
        if self.in_hours:
            return words.time_lost(value, scenario.time_unit)
        return words.quantity(value, self.unit, scenario.time_unit, scenario.currency, digits=3)


@dataclass(frozen=True)
class Model(Generic[S, P]):
    name: str
    """The scenario's `model`, the folder's name and the page's URL path."""
    question: str
    needs: str
    """One sentence on the data that the user must bring."""
    scenario: type[S]
    evaluate: Callable[[S, P], Result[P]]
    solve: Solve[S, P]
    simulate: Simulate[S, P]
    tables: tuple[InputTable, ...]
    """The main table first. They are written into the scenario in this order."""
    figures: Mapping[str, Figure]
    """The figures that are single numbers, the headline ones first. A page shows the first four."""
    costs: Mapping[str, str]
    """The label of each key in `Result.costs`."""
    objective: Callable[[S], str]
    """The figure that `solve` optimises."""
    risks: tuple[str, ...]
    """The simulated figures whose spread a manager cares about: cost and downtime."""
    answer: Callable[[S, Result[P]], str]
    """The recommendation in one or two sentences of plain text. The result has a plan."""
    decisions: Callable[[S, P], Mapping[str, str]]
    """The plan in words, item by item. Plans with equal decisions count as the same recommendation."""
    outputs: Callable[[S, Result[P]], Mapping[str, pd.DataFrame]]
    """The CSVs of a result that has a plan, by file stem. Inputs and figures are added for every model."""
    assumptions: tuple[str, ...] | Callable[[S], tuple[str, ...]]
    cautions: tuple[str, ...] | Callable[[S], tuple[str, ...]]
    """When not to trust the answer."""
    source: str
    example_files: Mapping[str, Path]
    """By title."""
    cost_limit: str | None = None
    """The field that limits the expected `cost`, if there is one."""
    gain: Callable[[S, Result[P], Result[P]], str] | None = None
    """A sentence on what a result gains over today's, where today's plan takes too long to price in `answer`."""

    def answer_against(self, scenario: S, result: Result[P], today: Result[P] | None) -> str:
        gain = self.gain(scenario, result, today) if self.gain and today else ""
        return f"{self.answer(scenario, result)} {gain}".rstrip()

    @property
    def title(self) -> str:
        return self.name.capitalize()

    def assumed(self, scenario: S) -> tuple[str, ...]:
        return self.assumptions(scenario) if callable(self.assumptions) else self.assumptions

    def cautioned(self, scenario: S) -> tuple[str, ...]:
        return self.cautions(scenario) if callable(self.cautions) else self.cautions

    @cached_property
    def examples(self) -> dict[str, S]:
        return {
            title: parse(self.scenario, json.loads(file.read_bytes())) for title, file in self.example_files.items()
        }

    @property
    def first_example(self) -> S:
        """The one that the page opens on."""
        return next(iter(self.examples.values()))
