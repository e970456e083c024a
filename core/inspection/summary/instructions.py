"""A plan as the findings that can really occur, each with its chance and what to do."""

from dataclasses import dataclass

import numpy as np

from ...base.results import Floats
from ..evaluation.arrays import Machine
from ..evaluation.evaluate import choices_of, period_chances
from ..scenario.inputs import Scenario
from ..scenario.plan import NEVER, Plan


@dataclass(frozen=True)
class Instruction:
    """Periods count from 1, and None is never."""

    period: int
    state: int
    demands: tuple[int, ...]
    """The rows of demand that it holds for. Empty where demand makes no difference."""
    maintain_at: int | None
    next_inspection: int | None
    chance: float

    @property
    def delay(self) -> int | None:
        return None if self.maintain_at is None else self.maintain_at - self.period

    @property
    def gap(self) -> int | None:
        return None if self.next_inspection is None else self.next_inspection - self.period


def instructions(scenario: Scenario, plan: Plan) -> list[Instruction]:
    machine = Machine.of(scenario)
    choices = choices_of(machine, plan)
    findings = period_chances(machine, choices, scenario.start_state)[:, 1].sum(axis=1)
    found = []
    for period, state in np.argwhere(findings.any(axis=2)).tolist():
        chances = findings[period, state].tolist()
        actions = zip(choices.maintain[period, state].tolist(), choices.inspect[period, state].tolist(), strict=True)
        demands: dict[tuple[int, int], list[int]] = {}
        for demand, action in enumerate(actions):
            if chances[demand] > 0:
                demands.setdefault(action, []).append(demand)
        found += [
            Instruction(
                period + 1,
                state,
                tuple(rows) if len(demands) > 1 else (),
                None if maintain == NEVER else maintain + 1,
                None if inspect == scenario.periods else inspect + 1,
                sum(chances[row] for row in rows),
            )
            for (maintain, inspect), rows in demands.items()
        ]
    return found


def state_chances(scenario: Scenario, plan: Plan) -> Floats:
    """By [period, state], at the start of the period and before any maintenance."""
    machine = Machine.of(scenario)
    return np.asarray(period_chances(machine, choices_of(machine, plan), scenario.start_state).sum(axis=(1, 2, 4)))
