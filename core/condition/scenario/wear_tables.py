"""How the units of one group wear: tables over every age and reading that an inspection can find.

An age is held as an index. With T intervals, index k < T is k intervals since a replacement, and index T + t is the
age after t intervals of a unit that is in use today. So one interval later, every index is one higher.
"""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...base.results import Flags, Floats, Ints
from ...maths.transition_matrix import rescaled

if TYPE_CHECKING:
    from .inputs import Group, Scenario, Unit

FAINTEST = 1e-150
"""Smaller chances are raised to this, so that no product underflows and hides a state that can occur."""
MOST_PATTERNS = 1_300
"""Combinations of readings in one group that can be followed exactly: their transition matrix has this many rows."""
SAME = 1e-9
"""Ages and hazards that differ by less than this fraction differ only by rounding."""


@dataclass(frozen=True, eq=False)
class Wear:
    scenario: "Scenario"
    group: "Group"
    units: tuple["Unit", ...]
    matrices: Floats
    """By worst partner reading, present reading and next reading."""
    by_age_alone: bool = False
    """Judge each unit as if it had the best reading. It still wears by its real one."""

    @property
    def size(self) -> int:
        return len(self.units)

    @property
    def intervals(self) -> int:
        return self.scenario.intervals

    @property
    def readings(self) -> int:
        return len(self.matrices)

    @property
    def patterns(self) -> int:
        """How many combinations of readings the group has."""
        return int(self.readings**self.size)

    @property
    def spare(self) -> int:
        """How many units can be replaced at once without a shutdown."""
        return self.size - self.group.required

    def column(self, field: str) -> Floats:
        return np.array([getattr(unit, field) for unit in self.units], dtype=float)

    @cached_property
    def first_ages(self) -> Ints:
        return np.where(self.column("age") > SAME * self.scenario.interval, self.intervals, 0)

    @cached_property
    def first_readings(self) -> Ints:
        return self.column("state").astype(np.int64)

    @cached_property
    def ages(self) -> Floats:
        """By unit and age index."""
        steps = self.scenario.interval * np.arange(self.intervals)
        return np.hstack([np.tile(steps, (self.size, 1)), self.column("age")[:, None] + steps])

    @cached_property
    def _log_strain(self) -> Floats:
        """What reading and load multiply the hazard by, with all units working. By unit, 1 and reading."""
        exponent = self.scenario.load_exponent
        load = exponent * _log(self.group.load / self.size) if exponent else 0.0
        return np.asarray(self.column("sensitivity")[:, None, None] * np.arange(self.readings) + load)

    @cached_property
    def hazards(self) -> Floats:
        """What a limit is compared with, by unit, age and reading. A new unit has -inf: it is never replaced."""
        shape, scale = self.column("shape")[:, None], self.column("scale")[:, None]
        by_age = (
            (shape - 1) * np.where(shape == 1, 0.0, _log(self.ages) - np.log(scale)) + np.log(shape) - np.log(scale)
        )
        strain = self._log_strain[..., np.zeros(self.readings, int)] if self.by_age_alone else self._log_strain
        logs = np.where(np.isneginf(strain), 0.0, by_age[..., None]) + strain
        # Finite, so that only "never" spares a unit whose hazard is infinite.
        hazards: Floats = np.exp(np.minimum(logs, 700))
        hazards[:, 0, : None if self.by_age_alone else 1] = -np.inf
        return hazards

    def states(self, ages: Ints, readings: Ints) -> Ints:
        """Places in the flattened tables, for arrays whose first axis is the unit."""
        units = np.arange(self.size).reshape(-1, *[1] * (ages.ndim - 1))
        return np.asarray((units * 2 * self.intervals + ages) * self.readings + readings)

    def exposure(self, states: Ints, log_shares: Floats) -> Floats:
        """The hazard's integral over the first shares of an interval, by share and state."""
        unit, age, reading = np.unravel_index(states, self.hazards.shape)
        shape, log_scale = self.column("shape")[unit], np.log(self.column("scale"))[unit]
        log_age, log_run = _log(self.ages[unit, age]), log_shares[:, None] + np.log(self.scenario.interval)
        # H(age + run) × (1 − H(age) / H(age + run)) loses no digits, however old the unit is.
        total = shape * (np.logaddexp(log_age, log_run) - log_scale) + self._log_strain[unit, 0, reading]
        return np.asarray(np.exp(total) * -np.expm1(-shape * np.logaddexp(0, log_run - log_age)))

    @cached_property
    def repairs(self) -> Floats:
        """Expected failures in an interval, by unit, age and reading."""
        return self.exposure(np.arange(self.hazards.size), np.zeros(1)).reshape(self.hazards.shape)

    @cached_property
    def may_follow(self) -> Flags:
        """Whether one reading can follow another, beside any partner."""
        return np.asarray((self.matrices[: None if self.size > 1 else 1] > 0).any(axis=0))

    @cached_property
    def pattern_readings(self) -> Ints:
        """By unit and pattern."""
        return np.indices((self.readings,) * self.size).reshape(self.size, -1)

    def pattern_of(self, readings: Ints) -> Ints:
        """The patterns of readings whose first axis is the unit."""
        return np.asarray(np.tensordot(self.readings ** np.arange(self.size)[::-1], readings, 1))

    @cached_property
    def pattern_moves(self) -> Floats:
        """The transition matrix of the whole group's readings."""
        rows = self.matrices[worst_partner(self.pattern_readings), self.pattern_readings]
        moves: Floats = reduce(lambda a, b: faint((a[:, :, None] * b[:, None, :]).reshape(len(a), -1)), rows)
        return moves

    @cached_property
    def subsets(self) -> Flags:
        """Every set of units, by unit and set. Bit i of a set's number is unit i."""
        return np.asarray((np.arange(2**self.size) >> np.arange(self.size)[:, None]) & 1 == 1)


def wear_of(scenario: "Scenario", by_age_alone: bool = False) -> list[Wear]:
    given = scenario.transitions
    matrices = faint(np.array([rescaled(given[min(worst, len(given) - 1)]) for worst in range(len(given[0]))]))
    return [
        Wear(
            scenario, group, tuple(unit for unit in scenario.units if unit.group == group.name), matrices, by_age_alone
        )
        for group in scenario.groups
    ]


def worst_partner(readings: NDArray[Any]) -> NDArray[Any]:
    """For each unit along the first axis, the worst reading among the others, or 0 if there are none."""
    worst, second = np.zeros_like(readings[0]), np.zeros_like(readings[0])
    for own in readings:
        second, worst = np.maximum(second, np.minimum(worst, own)), np.maximum(worst, own)
    return np.asarray(worst - (readings == worst) * (worst - second))


def distinct_columns(table: Ints) -> tuple[Ints, Ints]:
    """The different columns, and which of them each column is. Far quicker than numpy's `unique` along an axis."""
    order = np.lexsort(table[::-1])
    ordered = table[:, order]
    first = np.concatenate([[True], (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)])[: len(order)]
    which = np.empty(len(order), dtype=np.int64)
    which[order] = np.cumsum(first) - 1
    return ordered[:, first], which


def faint(chances: Floats) -> Floats:
    return np.asarray(np.maximum(chances, FAINTEST * (chances > 0)))


def _log(values: Floats | float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(values))
