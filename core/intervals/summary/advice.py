"""The list to act on: each row's advice, with its saving, its sureness and its reason."""

from dataclasses import dataclass

import numpy as np

from ...base.results import Floats
from ...base.words import spoken_time
from ..evaluation.arrays import Plant
from ..scenario.inputs import Plan, Scenario
from .reasons import REASONS, chances, changed, reasons
from .wording import advised_words, interval_words

FLAT = 0.02
"""The range of a row holds the intervals that cost less than this share more than the advised one."""


@dataclass(frozen=True)
class Advice:
    """Intervals are None for no planned work. Costs are those of all the row's units over the horizon."""

    name: str
    today: float | None
    interval: float | None
    changed: bool
    low: float | None
    high: float | None
    cost_today: float | None
    """None for a row that today's plan does not list."""
    cost: float
    sureness: float | None
    """That the change pays. None without doubt, or without a change."""
    reason: str
    """A key of REASONS."""
    today_words: str
    words: str
    """The interval, rounded as people say it."""
    range_words: str

    @property
    def saving(self) -> float:
        return 0.0 if self.cost_today is None else self.cost_today - self.cost

    @property
    def why(self) -> str:
        return REASONS[self.reason]


def advise(scenario: Scenario, plan: Plan) -> list[Advice]:
    """The changes first, and of those the largest saving first."""
    plant = Plant(scenario)
    intervals, listed = plant.intervals_of(plan), ~np.isnan(plant.today)
    cost, cost_today = plant.cost(plant.rows, intervals), plant.cost(plant.rows, plant.intervals_of(scenario.plan))
    low, high = _flat_range(plant, intervals, cost)
    moved, chance, why = changed(plant, intervals), chances(plant, intervals), reasons(plant, intervals)
    advice = [
        Advice(
            name=row.name,
            today=_finite(plant.today[at]),
            interval=_finite(intervals[at]),
            changed=bool(moved[at]),
            low=_finite(low[at]),
            high=_finite(high[at]),
            cost_today=float(cost_today[at]) if listed[at] else None,
            cost=float(cost[at]),
            sureness=_finite(chance[at]),
            reason=why[at],
            today_words=interval_words(scenario, _finite(plant.today[at])) if listed[at] else "",
            words=advised_words(scenario, row, _finite(intervals[at])),
            range_words=_range_words(float(low[at]), float(high[at]), scenario.time_unit),
        )
        for at, row in enumerate(scenario.components)
    ]
    return sorted(advice, key=lambda each: (not each.changed, -each.saving, -each.cost))


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _flat_range(plant: Plant, intervals: Floats, cost: Floats) -> tuple[Floats, Floats]:
    most, very_old = cost * (1 + FLAT), 100 * np.maximum(plant.scale, plant.longest)

    def edge(near: Floats, far: Floats) -> Floats:
        for _ in range(13):
            middle = np.sqrt(near * far)
            cheap = plant.cost(plant.rows, middle) <= most
            near, far = np.where(cheap, middle, near), np.where(cheap, far, middle)
        return near

    start, shortest = np.minimum(intervals, very_old), np.minimum(intervals, plant.scale) / 1e4
    low = np.where(plant.cost(plant.rows, shortest) <= most, 0.0, edge(start, shortest))
    endless = plant.cost(plant.rows, np.full(len(cost), np.inf)) <= most
    return low, np.minimum(np.where(endless, np.inf, edge(start, np.maximum(very_old, start))), plant.max_age)


def _range_words(low: float, high: float, time_unit: str) -> str:
    if high == np.inf:
        return f"{spoken_time(low, time_unit)} or more" if low else "any"
    if not low:
        return f"up to {spoken_time(high, time_unit)}"
    (first, _, unit), last = spoken_time(low, time_unit).partition(" "), spoken_time(high, time_unit)
    return f"{first} to {last}" if last.endswith(f" {unit}") else f"{first} {unit} to {last}"
