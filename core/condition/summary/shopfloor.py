"""A plan as the shop floor needs it: for each unit, what to do today, and at which ages to replace at each reading."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.results import Flags, Floats
from ...base.units import known_unit, plural
from ...base.words import number
from ..evaluation.evaluate import limit_of
from ..scenario.inputs import Plan, Rule, Scenario, Unit
from ..scenario.wear_tables import Wear, wear_of

AGE_DIGITS = 6


@dataclass(frozen=True)
class Card:
    """One unit's part of a plan."""

    unit: Unit
    replace_today: bool
    hazard_today: float
    ages: Floats
    """Those that an inspection can find, rising."""
    replaced: Flags
    kept: Flags
    """By age and reading. The best rule may do both, depending on the partners and the time left, or meet neither."""

    def replacing(self, reading: int) -> tuple[float, float] | None:
        """The youngest and oldest age at which it may be replaced."""
        ages = self.ages[self.replaced[:, reading]]
        return (float(ages[0]), float(ages[-1])) if len(ages) else None

    def instruction(self, reading: int, time_unit: str) -> str:
        span, kept = self.replacing(reading), self.ages[self.kept[:, reading]]
        if span is None:
            return "Keep"
        if not len(kept):
            return "At any age"
        if kept[-1] < span[0]:
            return f"From {age_text(span[0], time_unit)}"
        if span[1] < kept[0]:
            return f"Up to {age_text(span[1], time_unit)}"
        return f"No sooner than {age_text(span[0], time_unit)}"


def age_unit(ages: Iterable[float], time_unit: str) -> tuple[str, float]:
    """The unit to say ages in, and its length in the scenario's. Days that make whole weeks are said in weeks."""
    in_weeks = known_unit(time_unit) == "day" and all(age % 7 == 0 for age in ages)
    return ("week", 7.0) if in_weeks else (time_unit, 1.0)


def age_text(age: float, time_unit: str, younger: float | None = None) -> str:
    """With all the figures that tell one inspection from the next. `younger` makes it a range."""
    ages = [age] if younger is None else [younger, age]
    unit, length = age_unit(ages, time_unit)
    amounts = " to ".join(number(each / length, AGE_DIGITS) for each in ages)
    return f"{amounts} {unit if amounts == '1' else plural(unit)}"


def cards(scenario: Scenario, plan: Plan) -> list[Card]:
    """In the order of the units."""
    found: dict[str, Card] = {}
    for wear in wear_of(scenario):
        own = _from_rules(wear, plan.rules) if plan.rules else _from_limit(wear, limit_of(plan, wear))
        found |= {card.unit.name: card for card in own}
    return [found[unit.name] for unit in scenario.units]


def _hazard_today(wear: Wear, at: int) -> float:
    """Not a number for a new unit, which no limit replaces."""
    hazard = float(wear.hazards[at, wear.first_ages[at], wear.first_readings[at]])
    return np.nan if hazard < 0 else np.inf if hazard > 1e300 else hazard


def _from_limit(wear: Wear, limit: float) -> list[Card]:
    found = []
    for at, unit in enumerate(wear.units):
        indices = np.union1d(np.arange(1, wear.intervals), wear.first_ages[at] + np.arange(wear.intervals))
        ages, first = np.unique([float(f"{age:.12g}") for age in wear.ages[at, indices]], return_index=True)
        due = wear.hazards[at, indices[first]] >= limit
        # Age 0 is found only today, at today's reading, and a new unit needs no instruction.
        occurs = (ages > 0)[:, None] | ((np.arange(wear.readings) == unit.state) & (unit.state > 0))
        today = bool(wear.hazards[at, wear.first_ages[at], unit.state] >= limit)
        found.append(Card(unit, today, _hazard_today(wear, at), ages, due & occurs, ~due & occurs))
    return found


def _from_rules(wear: Wear, rules: Sequence[Rule]) -> list[Card]:
    all_ages, readings = np.array([rule.ages for rule in rules]), np.array([rule.states for rule in rules])
    today = min(
        (rule for rule in rules if rule.interval == 1 and list(rule.states) == wear.first_readings.tolist()),
        key=lambda rule: np.abs(rule.ages - wear.column("age")).max(),
    )
    found = []
    for at, unit in enumerate(wear.units):
        ages, which = np.unique(all_ages[:, at], return_inverse=True)
        done = np.zeros((2, len(ages), wear.readings), dtype=bool)
        done[[int(unit.name in rule.replace) for rule in rules], which, readings[:, at]] = True
        done[:, ages == 0, 0] = False
        found.append(Card(unit, unit.name in today.replace, _hazard_today(wear, at), ages, done[1], done[0]))
    return found
