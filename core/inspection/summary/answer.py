"""A result in words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import TypeVar

from ...base.results import OPTIMAL_GAP, Result
from ...base.words import listing, money, number, spoken_time
from ..evaluation.evaluate import evaluate
from ..scenario.inputs import Scenario
from ..scenario.plan import Plan
from .instructions import Instruction, instructions

T = TypeVar("T")

MOST_DATES = 4
MOST_NUMBERS = 12
MOST_CLAUSES = 3


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    steps, calendar = instructions(scenario, result.plan), result.plan.calendar
    when = _adaptive_words(scenario, steps) if calendar is None else calendar_words(scenario, calendar)
    advice = f"Inspect {when}. {_maintenance_sentences(scenario, steps)}"
    saving = evaluate(scenario, scenario.plan).figures["cost"] - result.figures["cost"] if scenario.plan else 0
    if saving <= OPTIMAL_GAP * result.figures["cost"]:
        return advice
    horizon = spoken_time(scenario.periods * scenario.period_length, scenario.time_unit)
    return f"{advice} Over {horizon}, this saves {money(saving, scenario.currency)} against today's plan."


def calendar_words(scenario: Scenario, calendar: Sequence[int]) -> str:
    """“in months 1, 3 and 5”, or a long calendar by its rhythm."""
    timeline, gaps = scenario.timeline, sorted({later - earlier for earlier, later in pairwise(calendar)})
    most, first = (MOST_DATES, 2) if timeline.days else (MOST_NUMBERS, 4)
    if not gaps:
        return f"{timeline.when([1])} only"
    if len(gaps) == 1 and len(calendar) > MOST_DATES:
        return f"{timeline.every(gaps[0])}, from {timeline.words([1])} to {timeline.words(calendar[-1:])}"
    if len(calendar) <= most:
        return timeline.when(calendar, most)
    shortest, longest = timeline.span(gaps[0]), timeline.span(gaps[-1])
    if shortest.split()[-1].rstrip("s") == longest.split()[-1].rstrip("s"):
        shortest = shortest.split()[0]
    return f"{len(calendar)} times, {shortest} to {longest} apart, first {timeline.when(calendar[:first])}"


def _adaptive_words(scenario: Scenario, steps: list[Instruction]) -> str:
    timeline, dates = scenario.timeline, sorted({step.period for step in steps})
    if all(len({step.next_inspection for step in same}) == 1 for _, same in groupby(steps, lambda step: step.period)):
        return calendar_words(scenario, dates)
    followed = [(step.state, step.gap, step.chance) for step in steps if step.gap]
    groups = _grouped(_usual(followed))
    if 1 < len(groups) <= MOST_CLAUSES:
        gaps = [f"{timeline.span(gap)} after finding {state_words(scenario, states)}" for gap, states in groups]
        return f"{timeline.when([1])}, then as a rule {', and '.join(gaps)}"
    (gap,) = _usual((0, gap, chance) for _, gap, chance in followed).values()
    return f"{timeline.when([1])}, and set each next date by what you find: most often {timeline.span(gap)} later"


def _maintenance_sentences(scenario: Scenario, steps: list[Instruction]) -> str:
    """What is most often done in each state, the most urgent first, and where the plan departs from that."""
    if all(step.delay is None for step in steps):
        return "No maintenance pays for itself."
    usual = _usual((step.state, step.delay, step.chance) for step in steps)
    groups = _grouped(usual)
    clauses = [
        f"if you find {state_words(scenario, alike)}, maintain {delay_words(scenario, delay)}"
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
    where = scenario.timeline.words(exceptions) if len(exceptions) <= MOST_CLAUSES else "some inspections"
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


def state_words(scenario: Scenario, states: list[int]) -> str:
    first, last = (f"“{scenario.names[state]}”" for state in (states[0], states[-1]))
    if len(states) == 1:
        return first
    if states[-1] == len(scenario.states) - 1:
        return f"{first} or worse"
    return f"{first} or {last}" if len(states) == 2 else f"anything from {first} to {last}"


def delay_words(scenario: Scenario, delay: int) -> str:
    return f"{scenario.timeline.span(delay)} later" if delay else "at once"


def demand_words(scenario: Scenario, rows: Sequence[int]) -> str:
    """“demand 50 to 150” for neighbouring levels, and else a list."""
    levels = scenario.demands()[0].tolist()
    chosen = sorted(levels[row] for row in rows)
    if len(chosen) > 1 and sum(chosen[0] <= level <= chosen[-1] for level in levels) == len(chosen):
        return f"demand {number(chosen[0], 6)} to {number(chosen[-1], 6)}"
    return f"demand {', '.join(number(level, 6) for level in chosen)}"


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """Demand goes by its row, which keeps its name when a what-if turns the levels. So do periods without dates."""
    calendar, timeline = plan.calendar, scenario.timeline

    def name(period: int) -> str:
        return timeline.words([period]) if timeline.days else f"period {period}"

    on = "on" if timeline.days else "in"
    found = {"Inspect": "as each finding says" if calendar is None else listing(map(name, calendar), len(calendar))}
    for step in instructions(scenario, plan):
        rows = [row + 1 for row in step.demands]
        demand = f", demand in row {listing(rows, len(rows))}" if rows else ""
        action = "Do not maintain" if step.maintain_at is None else "Maintain at once"
        if step.delay:
            action = f"Maintain {on} {name(step.period + step.delay)}"
        if calendar is None:
            following = step.next_inspection
            action += f"; inspect next {on} {name(following)}" if following else "; no further inspection"
        when = name(step.period)
        found[f"{when[0].upper()}{when[1:]}, {scenario.states[step.state].name}{demand}"] = action
    return found
