"""Follow a plan of rules forward: the situations that it leads to, and the chance of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...base.problems import InputError, Problem, refuse
from ...base.results import Flags, Floats, Ints
from ...base.words import count, listing, number
from .wear_tables import MOST_PATTERNS, SAME, Wear, distinct_columns, faint

if TYPE_CHECKING:
    from .inputs import Rule


@dataclass(frozen=True)
class Inspection:
    """The situations that one inspection can find. Arrays are by unit and situation."""

    ages: Ints
    readings: Ints
    replaced: Flags
    chances: Floats

    @property
    def after(self) -> tuple[Ints, Ints]:
        """Ages and readings once the replacements are made."""
        return self.ages * ~self.replaced, self.readings * ~self.replaced


def first_situation(wear: Wear) -> tuple[Ints, Ints, Floats]:
    return wear.first_ages[:, None], wear.first_readings[:, None], np.ones(1)


def next_situations(wear: Wear, inspection: Inspection) -> tuple[Ints, Ints, Floats]:
    """The ages, readings and chances one interval later."""
    ages, readings = inspection.after
    distinct, rows = distinct_columns(ages)
    chances = np.zeros((distinct.shape[1], wear.patterns))
    np.add.at(chances, (rows, wear.pattern_of(readings)), inspection.chances)
    chances = faint(chances @ wear.pattern_moves)
    row, pattern = np.nonzero(chances)
    return distinct[:, row] + 1, wear.pattern_readings[:, pattern], chances[row, pattern]


def follow(wear: Wear, rules: Sequence["Rule"]) -> list[Inspection]:
    """Raises an InputError if a rule does not fit the units, or if a situation can occur that has no rule."""
    if wear.patterns > MOST_PATTERNS:
        raise InputError([Problem("cannot be priced for so many units and readings. Give limits instead.", ("rules",))])
    refuse(_misfits(wear, rules))
    by_interval: dict[int, list[int]] = defaultdict(list)
    for row, rule in enumerate(rules):
        by_interval[rule.interval - 1].append(row)
    inspections: list[Inspection] = []
    for interval in range(wear.intervals):
        ages, readings, chances = next_situations(wear, inspections[-1]) if inspections else first_situation(wear)
        rows = _matching(wear, interval, rules, by_interval[interval], np.vstack([ages, readings]))
        replaced = np.array([[unit.name in rules[row].replace for row in rows] for unit in wear.units])
        inspections.append(Inspection(ages, readings, replaced & ((ages > 0) | (readings > 0)), chances))
    return inspections


def _misfits(wear: Wear, rules: Sequence["Rule"]) -> Iterator[Problem]:
    names = {unit.name for unit in wear.units}
    for row, rule in enumerate(rules):
        if not len(rule.ages) == len(rule.states) == wear.size:
            yield Problem(f"needs {count(wear.size, 'age')} and as many readings: one for each unit.", ("rules", row))
        elif max(rule.states) >= wear.readings:
            yield Problem(f"must be from 0 to {wear.readings - 1}.", ("rules", row, "states"))
        elif rule.interval > wear.intervals:
            yield Problem(f"must be at most {wear.intervals}, the number of intervals.", ("rules", row, "interval"))
        elif not names.issuperset(rule.replace):
            yield Problem(f"must be among {listing(sorted(names))}.", ("rules", row, "replace"))


def _matching(wear: Wear, interval: int, rules: Sequence["Rule"], rows: list[int], situations: Ints) -> list[int]:
    """The row of the rule for each situation."""
    ages = np.array([rules[row].ages for row in rows], dtype=float).reshape(-1, wear.size).T
    readings = np.array([rules[row].states for row in rows], dtype=np.int64).reshape(-1, wear.size).T
    keys = np.vstack([_age_indices(wear, interval, ages), readings])
    known: dict[tuple[int, ...], int] = {}
    for row, key in zip(rows, map(tuple, keys.T.tolist()), strict=True):
        if known.setdefault(key, row) != row and min(key) >= 0:
            raise InputError([Problem(f"is for the same situation as row {known[key] + 1}. Keep one.", ("rules", row))])
    found = [known.get(key, -1) for key in map(tuple, situations.T.tolist())]
    if -1 in found:
        lacking = situations[:, found.index(-1)].reshape(2, -1)
        shown = listing(number(age, 6) for age in wear.ages[np.arange(wear.size), lacking[0]])
        message = (
            f"none says what to do in interval {interval + 1} at ages {shown} with readings {listing(lacking[1])}. "
            "Rules fit only the ages, intervals and readings that they were made for: work them out again."
        )
        raise InputError([Problem(message, ("rules",))])
    return found


def _age_indices(wear: Wear, interval: int, ages: Floats) -> Ints:
    """The index of each age, by unit, or -1 for one that this inspection cannot find."""
    indices = np.empty(ages.shape, dtype=np.int64)
    for unit, own in enumerate(ages):
        possible = np.append(np.arange(interval + 1), wear.first_ages[unit] + interval)
        known, first = np.unique(wear.ages[unit, possible], return_index=True)
        nearest = np.searchsorted((known[:-1] + known[1:]) / 2, own)
        close = np.abs(own - known[nearest]) <= SAME * (np.abs(own) + wear.scenario.interval)
        indices[unit] = np.where(close, possible[first[nearest]], -1)
    return indices
