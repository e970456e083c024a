"""The best decision in each joint state of one group, by dynamic programming.

Backwards from the last interval, each state gets the cheapest set of units to replace, among those that leave a state
which meets the floor and cannot lead to a dead end. Forwards from today, the states that can occur become the rules.

An interval's arrays have an axis for each unit's reading, then one for each unit's age. Along an age axis lie the ages
0, 1, ... since a replacement, and last the age of the unit in use today, if that is not new.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base.problems import InputError, Problem
from ...base.results import Floats, Ints, Progress, Step
from ...base.words import count
from ..evaluation.reliability import falls_short, reliability
from ..scenario.inputs import MOST_RULES, Plan, Rule, Scenario
from ..scenario.rules import Inspection, first_situation, next_situations
from ..scenario.wear_tables import MOST_PATTERNS, Wear

MOST_WORK = 60e6
"""States times the sets of units that can be replaced in them."""
ROUGH = 0.01
STATES_AT_ONCE = 50_000


def best_problems(scenario: Scenario) -> Iterator[Problem]:
    """Why the best rule cannot be worked out."""
    if len(scenario.groups) > 1:
        message = (
            f"the best rule is for one group, and there are {len(scenario.groups)}. Choose a limit for each group."
        )
        yield Problem(message, ("policy",), "Kind of rule")
    elif (most := _most_intervals(scenario)) < scenario.intervals:
        size = f"{count(len(scenario.units), 'unit')} and {count(len(scenario.reading_names), 'reading')}"
        shorter = f", or plan at most {count(most, 'interval')}" if most else ""
        message = f"with {size}, the best rule has too many situations to work out. Choose one limit{shorter}."
        yield Problem(message, ("policy",), "Kind of rule")


def work(scenario: Scenario) -> Floats:
    """By the number of intervals planned, from 1."""
    used = np.array([unit.age > 0 for unit in scenario.units])
    ages = (np.arange(1.0, scenario.intervals + 1)[:, None] + used).prod(axis=1)
    return np.asarray(ages.cumsum() * (2.0 * len(scenario.reading_names)) ** len(used))


def _most_intervals(scenario: Scenario) -> int:
    if len(scenario.reading_names) ** len(scenario.units) > MOST_PATTERNS:
        return 0
    return int((work(scenario) <= MOST_WORK).sum())


class Programme:
    def __init__(self, wear: Wear, progress: Progress) -> None:
        self.wear, self.progress = wear, progress
        self.used = wear.first_ages > 0
        # Fewer replacements first, so that they win ties.
        self.sets = sorted(range(2**wear.size), key=int.bit_count)

    def best_rules(self) -> Plan | None:
        """None if no rule meets the floor."""
        wear, choices = self.wear, []
        prices = wear.column("replace_cost") @ wear.subsets
        prices += wear.scenario.shutdown_cost * (wear.subsets.sum(axis=0) > wear.spare)
        value = np.zeros(self._shape(wear.intervals))
        for interval, allowed in self._backwards(wear.scenario.floor):
            after = self._expected(self._one_interval_on(value)) + self._repair_costs(interval)
            after[falls_short(allowed, wear.scenario.floor)] = np.inf
            value, choice = np.full(after.shape, np.inf), np.zeros(after.shape, dtype=np.uint8)
            for replaced in self.sets:
                cost = self._renewing(after, replaced) + prices[replaced]
                better = cost < value * (1 - 1e-12)
                np.copyto(value, cost, where=better)
                choice[better] = replaced
            choices.append(choice)
        return None if np.isinf(self._today(value)) else self._rules(choices[::-1])

    def highest_floor(self) -> float:
        """The most that any rule can keep the reliability at: the same recursion, on the worst case."""
        wear = self.wear
        value = np.ones(self._shape(wear.intervals))
        for _, own in self._backwards(None):
            ahead = self._one_interval_on(value).reshape(wear.patterns, -1)
            worst = np.array([ahead[row > 0].min(axis=0) for row in wear.pattern_moves])
            after = np.minimum(own, worst.reshape(own.shape))
            value = after
            for replaced in self.sets:
                value = np.maximum(value, self._renewing(after, replaced))
        return self._today(value)

    def _shape(self, interval: int) -> tuple[int, ...]:
        return (*[self.wear.readings] * self.wear.size, *(interval + 1 + self.used).tolist())

    def _ages(self, unit: int, interval: int) -> Ints:
        return np.append(np.arange(interval + 1), np.full(int(self.used[unit]), self.wear.intervals + interval))

    def _spread(self, table: NDArray[Any], unit: int, interval: int) -> NDArray[Any]:
        """One unit's part of a table by unit, age and reading, shaped to broadcast over an interval's arrays."""
        own, shape = table[unit, self._ages(unit, interval)].T, [1] * (2 * self.wear.size)
        shape[unit], shape[self.wear.size + unit] = own.shape
        return np.asarray(own.reshape(shape))

    def _backwards(self, floor: float | None) -> Iterator[tuple[int, Floats]]:
        """Each interval with the reliability of its states, as precise as comparing it with the floor needs."""
        wear, shares = self.wear, work(self.wear.scenario)
        places = np.arange(wear.hazards.size).reshape(wear.hazards.shape)
        # States in which every unit has been replaced recur in each interval, and are worked out once.
        known = np.full((*self._shape(0)[: wear.size], *[wear.intervals] * wear.size), np.nan)
        for interval in reversed(range(wear.intervals)):
            renewed = (slice(None),) * wear.size + (slice(interval + 1),) * wear.size
            own = np.full(self._shape(interval), 1.0 if floor == 0 else np.nan)
            if floor != 0:
                own[renewed] = known[renewed]
            states = [np.broadcast_to(self._spread(places, unit, interval), own.shape) for unit in range(wear.size)]
            missing = np.flatnonzero(np.isnan(own))
            for piece in np.array_split(missing, len(missing) // STATES_AT_ONCE + 1):
                self.progress(Step(0.9 * (1 - shares[interval] / shares[-1])))
                own.flat[piece] = self._reliability(np.array([unit.flat[piece] for unit in states]), floor)
            known = own[renewed]
            yield interval, own

    def _reliability(self, states: Ints, floor: float | None) -> Floats:
        if floor is None:
            return reliability(self.wear, states)
        rough = reliability(self.wear, states, ROUGH)
        close = np.abs(rough - floor) <= 5 * ROUGH * (1 - floor) + 1e-9
        rough[close] = reliability(self.wear, states[:, close])
        return rough

    def _one_interval_on(self, value: Floats) -> Floats:
        """The next interval's values, at this interval's places: every age moves one along its axis."""
        return value[(slice(None),) * self.wear.size + (slice(1, None),) * self.wear.size]

    def _expected(self, value: Floats) -> Floats:
        """Over the next readings. Infinite if any that can occur is a dead end."""
        flat, moves = value.reshape(self.wear.patterns, -1), self.wear.pattern_moves
        dead = np.isinf(flat)
        return np.where(moves @ dead > 0, np.inf, moves @ np.where(dead, 0, flat)).reshape(value.shape)

    def _repair_costs(self, interval: int) -> Floats:
        costs = self.wear.repairs * self.wear.column("repair_cost")[:, None, None]
        return np.asarray(sum(self._spread(costs, unit, interval) for unit in range(self.wear.size)))

    def _renewing(self, after: Floats, replaced: int) -> Floats:
        """The values of the states that replacing a set leads to, shaped to broadcast."""
        return after[tuple(slice(1 if new else None) for new in self.wear.subsets[:, replaced]) * 2]

    def _today(self, value: Floats) -> float:
        return float(value[(*self.wear.first_readings, *self.used.astype(int))])

    def _rules(self, choices: list[NDArray[np.uint8]]) -> Plan:
        wear, inspections = self.wear, list[Inspection]()
        for interval, choice in enumerate(choices):
            ages, readings, chances = next_situations(wear, inspections[-1]) if inspections else first_situation(wear)
            replaced = wear.subsets[:, choice[(*readings, *np.minimum(ages, interval + 1))]]
            inspections.append(Inspection(ages, readings, replaced, chances))
        situations = np.cumsum([len(inspection.chances) for inspection in inspections])
        if situations[-1] > MOST_RULES:
            message = (
                f"the best rule lists {situations[-1]:,} situations, and the limit is {MOST_RULES:,}. "
                "Choose one limit, or plan fewer intervals."
            )
            raise InputError([Problem(message, ("policy",), "Kind of rule")])
        return Plan(rules=tuple(rule for numbered in enumerate(inspections, 1) for rule in self._written(*numbered)))

    def _written(self, interval: int, inspection: Inspection) -> Iterator[Rule]:
        self.progress(Step(0.9))
        names = [unit.name for unit in self.wear.units]
        tidy = np.array([[float(f"{age:.15g}") for age in own] for own in self.wear.ages])
        ages = np.take_along_axis(tidy, inspection.ages, axis=1)
        columns = (table.T.tolist() for table in (ages, inspection.readings, inspection.replaced))
        for own_ages, readings, replaced in zip(*columns, strict=True):
            chosen = tuple(name for name, due in zip(names, replaced, strict=True) if due)
            yield Rule(interval=interval, ages=own_ages, states=readings, replace=chosen)
