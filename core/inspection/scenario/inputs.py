"""The inputs: a machine's states, how it wears through them, and what looking and mending cost."""

import datetime
from collections.abc import Iterator
from typing import Literal

import numpy as np

from ...base.dates import Timeline
from ...base.fields import FRACTION, MONEY, TIME, Name, declare
from ...base.problems import Problem
from ...base.records import BaseScenario, Record, repeats
from ...base.results import Floats
from ...maths.markov_chain import wear_matrix
from ...maths.transition_matrix import ROUNDING, matrix_problems, rescaled
from .plan import MOST_DEMANDS, MOST_PERIODS, MOST_STATES, Choices, Plan

OUTPUT = "units per period"


class State(Record):
    name: Name = declare("State", "What an inspection finds, such as “Small crack”.", aliases=("condition", "finding"))
    output: float = declare(
        "Output",
        "What the machine makes in a whole period in this state.",
        unit=OUTPUT,
        ge=0,
        aliases=("production", "production rate", "capacity"),
    )
    maintenance_cost: float = declare(
        "Maintenance cost",
        "The cost of making the machine as new from this state.",
        unit=MONEY,
        ge=0,
        aliases=("repair cost", "PM cost", "cost"),
    )
    maintenance_time: float = declare(
        "Maintenance time",
        "How long the machine stands still for that.",
        0.0,
        unit=TIME,
        ge=0,
        aliases=("repair time", "PM time", "MTTR"),
    )
    mean_time_to_next: float | None = declare(
        "Mean time to next state",
        "How long the machine stays in this state, on average. Empty means for ever, as in the last state.",
        None,
        unit=TIME,
        gt=0,
        aliases=("mean time", "mean time in state", "time to next", "sojourn time"),
    )


class Demand(Record):
    level: float = declare("Demand", "What could be sold in one period.", unit=OUTPUT, ge=0, aliases=("demand level",))
    probability: float = declare(
        "Chance", "How often demand is at this level.", unit=FRACTION, ge=0, le=1, aliases=("share", "likelihood")
    )


class Scenario(BaseScenario):
    model: Literal["inspection"] = "inspection"
    policy: Literal["fixed", "adaptive"] = declare(
        "Inspection dates",
        "A calendar is easier to staff. Choosing each date from the last finding never costs more.",
        "fixed",
        choices={"fixed": "A fixed calendar", "adaptive": "Adaptive: set by each finding"},
    )
    periods: int = declare("Periods to plan", "How far ahead to plan.", 12, ge=1, le=MOST_PERIODS)
    period_length: float = declare(
        "Period length", "Inspections and maintenance happen at the start of a period.", 1.0, unit=TIME, gt=0
    )
    start_date: datetime.date | None = declare(
        "Start date", "The day of the first inspection. It puts dates on the plan.", None
    )
    inspection_cost: float = declare("Inspection cost", "The cost of one inspection.", unit=MONEY, ge=0)
    inspection_time: float = declare(
        "Inspection time", "How long the machine stands still for one inspection.", 0.0, unit=TIME, ge=0
    )
    lost_unit_cost: float = declare(
        "Cost of a lost unit", "What you lose for each unit that is wanted and not made.", unit=MONEY, ge=0
    )
    mean_time_to_shock: float | None = declare(
        "Mean time to a sudden failure",
        "For failures that come in any state without warning, such as lightning. Empty means never.",
        None,
        unit=TIME,
        rare=True,
        gt=0,
    )
    discount: float = declare(
        "Discount factor",
        "What a cost counts for if it falls one period later. 100 % means no discounting.",
        1.0,
        unit=FRACTION,
        rare=True,
        gt=0,
        le=1,
    )
    start_state: int = declare(
        "State at the start",
        "What the first inspection finds: 0 is the first row of the states (new), 1 the second, and so on.",
        0,
        rare=True,
        ge=0,
    )
    states: tuple[State, ...] = declare(
        "States",
        "One row for each state of wear, in order: new first, failed last.",
        min_length=2,
        max_length=MOST_STATES,
    )
    demand: tuple[Demand, ...] | None = declare(
        "Demand",
        "The levels that demand can take in a period, with chances that add up to 1. "
        "Leave it empty if all that a new machine makes is wanted.",
        None,
        min_length=1,
        max_length=MOST_DEMANDS,
    )
    transitions: tuple[tuple[float, ...], ...] | None = declare(
        "Wear matrix",
        "Optional, in place of the mean times: the chance of moving in one period from each state (a row) "
        "to each state (a column).",
        None,
        max_length=MOST_STATES,
    )
    plan: Plan | None = declare(
        "Today's plan", "When you inspect today. It is priced with the best maintenance for those dates.", None
    )

    @property
    def names(self) -> list[str]:
        return [state.name for state in self.states]

    @property
    def timeline(self) -> Timeline:
        return Timeline.of_starts(self)

    @property
    def noun(self) -> str:
        """What to call a period."""
        return self.timeline.noun

    @property
    def shape(self) -> tuple[int, int, int]:
        """How many periods, states and levels of demand there are."""
        return self.periods, len(self.states), len(self.demand) if self.demand else 1

    def moves(self) -> Floats:
        """The chance of moving from each state to each state in one period."""
        if self.transitions is not None:
            return rescaled(self.transitions)
        mean_times = [state.mean_time_to_next for state in self.states[:-1]]
        return wear_matrix(mean_times, self.mean_time_to_shock, self.period_length)

    def demands(self) -> tuple[Floats, Floats]:
        """The levels of demand, and their chances."""
        if self.demand is None:
            return np.array([self.states[0].output]), np.ones(1)
        return np.array([row.level for row in self.demand]), rescaled([[row.probability for row in self.demand]])[0]

    def problems(self) -> Iterator[Problem]:
        yield from repeats("states", self.names)
        if self.start_state >= len(self.states):
            yield Problem(self._no_such_state(self.start_state), ("start_state",))
        if self.demand and abs((total := sum(row.probability for row in self.demand)) - 1) > ROUNDING:
            yield Problem(f"the chances add up to {total:.6g}, and must add up to 1.", ("demand",))
        if self.transitions is not None:
            yield from matrix_problems(self.transitions, self.names, ("transitions",))

    def plan_problems(self, plan: Plan) -> Iterator[Problem]:
        if (last := max(plan.inspect_at or (1,))) > self.periods:
            yield Problem(self._no_such_period(last), ("inspect_at",))
        elif plan.rules is not None:
            yield from list(self._stray_rules(plan)) or self._missing_rule(Choices.of(plan.rules, self.shape))

    def _stray_rules(self, plan: Plan) -> Iterator[Problem]:
        periods, states, demands = self.shape
        for row, rule in enumerate(plan.rules or ()):
            for name in ("period", "maintain_at", "next_inspection"):
                if (getattr(rule, name) or 0) > periods:
                    yield Problem(self._no_such_period(getattr(rule, name)), ("rules", row, name))
            if rule.state >= states:
                yield Problem(self._no_such_state(rule.state), ("rules", row, "state"))
            if (rule.demand or 0) >= demands:
                message = f"must be empty or at most {demands - 1}, as the rows of demand count from 0."
                yield Problem(message, ("rules", row, "demand"))

    def _missing_rule(self, choices: Choices) -> Iterator[Problem]:
        levels, chances = self.demands()
        if missing := choices.first_without_rule(self.moves() > 0, self.start_state, chances > 0):
            period, state, demand = missing
            wanted = f" with a demand of {levels[demand]:,.10g}" if self.demand else ""
            message = f"none says what to do if “{self.names[state]}” is found in period {period + 1}{wanted}. Add one."
            yield Problem(message, ("rules",))

    def _no_such_period(self, period: int) -> str:
        return f"there is no period {period}: the last one is {self.periods}."

    def _no_such_state(self, state: int) -> str:
        return f"must be from 0 (“{self.names[0]}”) to {len(self.states) - 1} (“{self.names[-1]}”), not {state}."
