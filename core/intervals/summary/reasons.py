"""Why each row has the interval that it has."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.results import Flags, Floats
from ..evaluation.arrays import Plant
from ..evaluation.evaluate import held_by_longest_life, named
from ..evaluation.sureness import sureness

REASONS = {
    "unused": "There are no units of it.",
    "free_work": "Planned work costs nothing here, so nothing limits how often to do it. Enter its cost.",
    "max_age": "Its age limit allows no longer.",
    "history": "Not enough history to be sure that a change pays.",
    "free_failures": "A failure costs nothing here, so planned work cannot pay.",
    "no_wear": "It does not wear out, so age alone never justifies the work.",
    "cheap_failures": "A failure costs no more than the planned job.",
    "limits": "More often would pay, but the budget or the crew's time does more good elsewhere.",
    "longest_life": "No overhaul pays before its longest life.",
    "slow_wear": "It wears too slowly for planned work to pay.",
    "about_right": "Today's interval is about right.",
    "start": "It wears out, and a failure costs more than the work that prevents it.",
    "shorter": "Failures cost more than the extra work that prevents them.",
    "longer": "Today's work costs more than the failures that it prevents.",
    "best": "The best balance of planned work and failures.",
}
"""The first that holds is the reason."""

FEW_FAILURES = 5
_MUCH_BETTER = 0.99
_NOTED_IN_A_SMALL_PLANT = ("history", "free_failures", "no_wear", "cheap_failures", "slow_wear")
_SMALL_PLANT = 10


def chances(plant: Plant, intervals: Floats) -> Floats:
    """That each change pays. NaN for a row that is certain, unchanged or not in today's plan."""
    chance, rows = np.full(len(intervals), np.nan), plant.rows[plant.doubtful & changed(plant, intervals)]
    chance[rows] = sureness(plant, rows, intervals[rows])
    return chance


def changed(plant: Plant, intervals: Floats) -> Flags:
    return np.asarray(~np.isnan(plant.today) & (intervals != plant.today))


def reasons(plant: Plant, intervals: Floats) -> list[str]:
    """A key of REASONS for each row."""
    scenario, today, never = plant.scenario, plant.today, intervals == np.inf
    limited = scenario.budget is not None or scenario.max_planned_time is not None
    stays, alone = intervals == today, _best_alone(plant)
    asked = plant.rows[(stays & plant.doubtful | limited) & (alone != intervals) & (alone > 0)]
    could_gain, unsure = np.zeros((2, len(intervals)), dtype=bool)
    could_gain[asked] = plant.cost(asked, alone[asked]) < _MUCH_BETTER * plant.cost(asked, intervals[asked])
    asked = plant.rows[could_gain & stays & plant.doubtful]
    unsure[asked] = sureness(plant, asked, alone[asked]) < scenario.min_confidence
    holds = {
        "unused": plant.exposure == 0,
        "free_work": (plant.shortest_useful == 0) & ((plant.job_time == 0) | (scenario.max_planned_time is None)),
        "max_age": (intervals >= plant.max_age * (1 - 1e-9)) & ~never,
        "history": stays & (unsure | (plant.column("failures_seen") < FEW_FAILURES) & ~could_gain),
        "free_failures": never & (plant.failure_cost == 0),
        "no_wear": never & (plant.shape <= 1),
        "cheap_failures": never & plant.renewed & (plant.failure_cost <= plant.job_cost),
        "limits": _would_break_a_limit(plant, intervals, alone, could_gain & limited),
        "longest_life": never & ~plant.renewed,
        "slow_wear": never,
        "about_right": stays,
        "start": today == np.inf,
        "shorter": intervals < today,
        "longer": intervals > today,
    }
    return np.select(list(holds.values()), list(holds), "best").tolist()  # type: ignore[no-any-return]


def _would_break_a_limit(plant: Plant, intervals: Floats, others: Floats, asked: Flags) -> Flags:
    """If one of the `asked` rows, and no other, took its other interval."""
    breaks, rows = np.zeros(len(intervals), dtype=bool), plant.rows[asked]
    if len(rows):
        jobs = plant.rates(plant.rows, intervals)[1]
        more = plant.rates(rows, others[rows])[1] - jobs[rows]
        for usage, limit in (
            (plant.job_spend, plant.scenario.budget),
            (plant.job_time, plant.scenario.max_planned_time),
        ):
            if limit is not None:
                breaks[rows] |= (more > 0) & (usage @ jobs + usage[rows] * more > limit)
    return breaks


def _best_alone(plant: Plant) -> Floats:
    """Near enough each row's best interval without the shared limits and the rule of confidence."""
    best, listed = np.minimum(plant.best_if_certain, plant.max_age), plant.scenario.allowed_intervals
    if listed is None:
        return np.asarray(best)
    options = np.array([*listed, np.inf])
    above = np.searchsorted(options, best)
    both = options[np.column_stack([np.maximum(above - 1, 0), above])]
    costs = np.where(both <= plant.max_age[:, None], plant.cost(plant.rows, both), np.inf)
    return np.asarray(both[plant.rows, costs.argmin(axis=1)])


def explained(plant: Plant, intervals: Floats) -> tuple[dict[str, Any], list[str]]:
    """The figures and notes that a solved plan has beside its prices."""
    why, chance, rows = reasons(plant, intervals), chances(plant, intervals), plant.rows[changed(plant, intervals)]
    figures: dict[str, Any] = {"reasons": dict(zip(plant.names, why, strict=True))}
    if plant.scenario.plan is not None:
        figures["saving"] = float((plant.cost(rows, plant.today[rows]) - plant.cost(rows, intervals[rows])).sum())
        figures["sureness"] = {plant.names[row]: float(chance[row]) for row in np.flatnonzero(~np.isnan(chance))}
    return figures, list(_notes(plant, intervals, np.array(why)))


def _notes(plant: Plant, intervals: Floats, why: Any) -> Iterator[str]:
    if (worn_out := held_by_longest_life(plant, plant.today) & changed(plant, intervals)).any():
        yield (
            f"The saving on {named(plant, worn_out)} takes it to be patched today until its longest life. If it would "
            "be renewed sooner anyway, the saving is far smaller: check “Longest life”."
        )
    if plant.scenario.plan is not None and np.isnan(plant.today).any():
        yield (
            f"Today's plan does not list {named(plant, np.isnan(plant.today))}. No saving is counted for that, and "
            "today's figures take it as run to failure."
        )
    # In a large plant that has a plan today, such rows are ordinary, and the list of advice gives their reasons.
    ordinary = len(why) > _SMALL_PLANT and plant.scenario.plan is not None
    for reason in ("free_work", *(() if ordinary else _NOTED_IN_A_SMALL_PLANT)):
        if (why == reason).any():
            yield f"{named(plant, why == reason)}: {REASONS[reason]}"
