"""A result in words and tables."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import TypeVar

import pandas as pd

from ...base.fields import FRACTION, MONEY
from ...base.results import Result
from ...base.words import count, heading, listing, number
from ..scenario.inputs import OUTPUT, Scenario
from ..scenario.plan import Plan
from .instructions import Instruction, instructions, state_chances

T = TypeVar("T")

MOST_DATES = 12
MOST_CLAUSES = 3


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    steps, calendar = instructions(scenario, result.plan), result.plan.calendar
    when = _adaptive_words(scenario, steps) if calendar is None else calendar_words(scenario, calendar)
    return f"Inspect {when}. {_maintenance_sentences(scenario, steps)}"


def calendar_words(scenario: Scenario, calendar: Sequence[int]) -> str:
    """“in months 1, 3 and 5”, or a long calendar by its rhythm."""
    noun, gaps = scenario.noun, sorted({later - earlier for earlier, later in pairwise(calendar)})
    if not gaps:
        return f"in {noun} 1 only"
    if len(gaps) == 1 and len(calendar) > 4:
        return f"every {noun if gaps == [1] else count(gaps[0], noun)}, from {noun} 1 to {noun} {calendar[-1]}"
    if len(calendar) <= MOST_DATES:
        return f"in {noun}s {listing(calendar, MOST_DATES)}"
    return f"{len(calendar)} times, {gaps[0]} to {gaps[-1]} {noun}s apart, first in {noun}s {listing(calendar[:4])}"


def _adaptive_words(scenario: Scenario, steps: list[Instruction]) -> str:
    noun, dates = scenario.noun, sorted({step.period for step in steps})
    if all(len({step.next_inspection for step in same}) == 1 for _, same in groupby(steps, lambda step: step.period)):
        return calendar_words(scenario, dates)
    followed = [(step.state, step.gap, step.chance) for step in steps if step.gap]
    groups = _grouped(_usual(followed))
    if 1 < len(groups) <= MOST_CLAUSES:
        gaps = [f"{count(gap, noun)} after finding {_state_words(scenario, states)}" for gap, states in groups]
        return f"in {noun} 1, then as a rule {', and '.join(gaps)}"
    (gap,) = _usual((0, gap, chance) for _, gap, chance in followed).values()
    return f"in {noun} 1, and set each next date by what you find: most often {count(gap, noun)} later"


def _maintenance_sentences(scenario: Scenario, steps: list[Instruction]) -> str:
    """What is most often done in each state, the most urgent first, and where the plan departs from that."""
    if all(step.delay is None for step in steps):
        return "No maintenance pays for itself."
    noun, usual = scenario.noun, _usual((step.state, step.delay, step.chance) for step in steps)
    groups = _grouped(usual)
    clauses = [
        f"if you find {_state_words(scenario, alike)}, maintain {delay_words(delay, noun)}"
        for delay, alike in sorted(groups, key=lambda group: (group[0] or 0, -group[1][0]))
        if delay is not None
    ]
    if not clauses:
        return "Most findings call for no maintenance: the decision table shows those that do."
    sentence = f"I{'; '.join(clauses[:MOST_CLAUSES])[1:]}."
    if len(clauses) > MOST_CLAUSES:
        return f"{sentence} The decision table has the other findings."
    exceptions = sorted({step.period for step in steps if step.delay != usual[step.state]})
    if not exceptions:
        return sentence
    where = f"{noun}{'s' * (len(exceptions) > 1)} {listing(exceptions)}" if len(exceptions) <= 4 else f"some {noun}s"
    return f"{sentence} The decision table has exceptions for {where}."


def _usual(choices: Iterable[tuple[int, T, float]]) -> dict[int, T]:
    """From (state, choice, chance), the likeliest choice in each state."""
    totals: dict[int, dict[T, float]] = defaultdict(lambda: defaultdict(float))
    for state, choice, chance in choices:
        totals[state][choice] += chance
    return {state: max(totals[state], key=totals[state].__getitem__) for state in sorted(totals)}


def _grouped(choices: dict[int, T]) -> list[tuple[T, list[int]]]:
    """Neighbouring states that have the same choice."""
    return [(choice, list(states)) for choice, states in groupby(choices, choices.__getitem__)]


def _state_words(scenario: Scenario, states: list[int]) -> str:
    first, last = (f"“{scenario.names[state]}”" for state in (states[0], states[-1]))
    if len(states) == 1:
        return first
    if states[-1] == len(scenario.states) - 1:
        return f"{first} or worse"
    return f"{first} or {last}" if len(states) == 2 else f"anything from {first} to {last}"


def delay_words(delay: int, noun: str) -> str:
    return f"{count(delay, noun)} later" if delay else "at once"


def demand_words(scenario: Scenario, rows: Sequence[int]) -> str:
    """“demand 50 to 150” for neighbouring levels, and else a list."""
    levels = scenario.demands()[0].tolist()
    chosen = sorted(levels[row] for row in rows)
    if len(chosen) > 1 and sum(chosen[0] <= level <= chosen[-1] for level in levels) == len(chosen):
        return f"demand {number(chosen[0], 6)} to {number(chosen[-1], 6)}"
    return f"demand {', '.join(number(level, 6) for level in chosen)}"


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """In periods and rows of demand, which keep their names when a what-if turns the length or the levels."""
    calendar = plan.calendar
    found = {"Inspect in periods": "set by each finding" if calendar is None else listing(calendar, len(calendar))}
    for step in instructions(scenario, plan):
        rows = [row + 1 for row in step.demands]
        demand = f", demand in row {listing(rows, len(rows))}" if rows else ""
        action = "Do not maintain" if step.delay is None else f"Maintain {delay_words(step.delay, 'period')}"
        if calendar is None:
            action += f"; inspect next in period {step.next_inspection}" if step.gap else "; no further inspection"
        found[f"Period {step.period}, {scenario.states[step.state].name}{demand}"] = action
    return found


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None
    frames = {"decision-table": _decision_frame(scenario, result.plan), "states": _state_frame(scenario, result.plan)}
    if "cost_by_state" in result.figures:
        frames["cost-by-starting-state"] = _start_frame(scenario, result.figures["cost_by_state"])
    return frames


def _decision_frame(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """A row with no demand holds for any."""
    (levels, chances), names = scenario.demands(), scenario.names
    rows = []
    for step in instructions(scenario, plan):
        total = chances[list(step.demands)].sum()
        shares: list[tuple[float | None, float]]
        shares = [(float(levels[row]), float(chances[row] / total)) for row in step.demands]
        rows += [
            (step.period, names[step.state], level, step.maintain_at, step.next_inspection, step.chance * share)
            for level, share in shares or [(None, 1.0)]
        ]
    demand = f"Only if demand is ({OUTPUT})"
    columns = ["Period", "State found", demand, "Maintain in period", "Next inspection", f"Chance ({FRACTION})"]
    frame = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[3:5], "Int64"))
    return frame if scenario.demand else frame.drop(columns=demand)


def _state_frame(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    rows = [
        (period, name, chance)
        for period, chances in enumerate(state_chances(scenario, plan).tolist(), 1)
        for name, chance in zip(scenario.names, chances, strict=True)
    ]
    return pd.DataFrame(rows, columns=["Period", "State", f"Chance at the start ({FRACTION})"])


def _start_frame(scenario: Scenario, cost_by_state: list[list[float]]) -> pd.DataFrame:
    levels = scenario.demands()[0].tolist()
    rows = [
        (name, level, cost)
        for name, costs in zip(scenario.names, cost_by_state, strict=True)
        for level, cost in zip(levels, costs, strict=True)
    ]
    cost_heading = heading("Expected cost of its own best plan", MONEY, scenario.time_unit, scenario.currency)
    return pd.DataFrame(rows, columns=["State at the start", f"First demand ({OUTPUT})", cost_heading])
