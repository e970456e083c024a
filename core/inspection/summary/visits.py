"""A plan inspection by inspection, for the page's list and the calendar file."""

from dataclasses import dataclass
from itertools import groupby

from ...modelling.calendar_file import Appointment
from ..scenario.inputs import Scenario
from .answer import demand_words, state_words
from .instructions import Instruction

CERTAIN = 1 - 1e-9


@dataclass(frozen=True)
class Visit:
    period: int
    chance: float
    """That it takes place. With adaptive dates, that depends on what was found before."""
    maintenance_chance: float
    rules: tuple[str, ...]
    """What to do after each finding, in sentences."""


def visits(scenario: Scenario, steps: list[Instruction]) -> list[Visit]:
    found = []
    for period, same in groupby(steps, lambda step: step.period):
        findings = list(same)
        chance = sum(step.chance for step in findings)
        maintained = sum(step.chance for step in findings if step.maintain_at)
        found.append(Visit(period, min(chance, 1.0), min(maintained, 1.0), _rules(scenario, findings)))
    return found


def _rules(scenario: Scenario, findings: list[Instruction]) -> tuple[str, ...]:
    timeline = scenario.timeline
    alike: dict[tuple[tuple[int, ...], str], list[int]] = {}
    for step in findings:
        advice = "maintain at once" if step.delay == 0 else "do not maintain"
        if step.delay:
            advice = f"maintain {timeline.when([step.period + step.delay])}"
        if scenario.policy == "adaptive":
            following = step.next_inspection
            advice += f", and inspect next {timeline.when([following])}" if following else ", and inspect no more"
        alike.setdefault((step.demands, advice), []).append(step.state)
    rules = []
    for (demands, advice), states in alike.items():
        runs = [[state for _, state in run] for _, run in groupby(enumerate(states), lambda at: at[1] - at[0])]
        words = " or ".join(state_words(scenario, run) for run in runs)
        rules.append(f"If {words}{f', with {demand_words(scenario, demands)}' if demands else ''}: {advice}.")
    return tuple(rules)


def appointments(scenario: Scenario, steps: list[Instruction]) -> list[Appointment]:
    """Only inspections that are sure to take place. Each says which findings set which later dates."""
    days = scenario.timeline.days
    assert days is not None
    return [
        Appointment(visit.period, days[visit.period - 1], "Inspection", "\n".join(visit.rules))
        for visit in visits(scenario, steps)
        if visit.chance >= CERTAIN
    ]
