"""A result in words, and its CSVs."""

from collections.abc import Sequence

import pandas as pd

from ...base.fields import FRACTION, TIME
from ...base.results import OPTIMAL_GAP, Result
from ...base.words import heading, listing, money, spoken_time
from ..scenario.inputs import HAZARD, Plan, Rule, Scenario
from .shopfloor import Card, age_text, cards


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    own = cards(scenario, result.plan)
    if not any(card.replaced.any() for card in own):
        return "Replace nothing in this plan: repair units as they fail."
    today = f"Today, replace {listing((card.unit.name for card in own if card.replace_today), 5) or 'nothing'}."
    if result.plan.rules:
        return (
            "At each inspection, look up what to replace by the ages and readings of all the units together. " + today
        )
    names = scenario.reading_names
    spans = [(names[at], _first_ages(own, at, scenario.time_unit)) for at in dict.fromkeys([0, len(names) - 1])]
    examples = ", and ".join(f"{span} at “{name}”" for name, span in spans if span)
    if not examples or any(card.unit.shape < 1 and card.replaced.any() for card in own):
        return f"Replace each unit at the ages listed for its reading. {today}"
    return f"Replace each unit once it reaches the age listed for its reading: {examples}. {today}"


def gain(scenario: Scenario, result: Result[Plan], today: Result[Plan]) -> str:
    saving = today.figures["cost"] - result.figures["cost"]
    if today.broken or saving <= OPTIMAL_GAP * result.figures["cost"]:
        return ""
    horizon = spoken_time(scenario.intervals * scenario.interval, scenario.time_unit)
    return f"Over {horizon}, the rule saves {money(saving, scenario.currency)} against today's plan."


def _first_ages(own: Sequence[Card], reading: int, time_unit: str) -> str:
    ages = sorted({span[0] for card in own if (span := card.replacing(reading))})
    if not ages:
        return ""
    return age_text(ages[-1], time_unit, ages[0] if len(ages) > 1 else None)


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """By ages, not by the limit: another limit that replaces at the same ages is the same recommendation."""
    found = {}
    for card in cards(scenario, plan):
        ages = (
            f"{name}: {card.instruction(at, scenario.time_unit)}." for at, name in enumerate(scenario.reading_names)
        )
        found[card.unit.name] = " ".join([f"Today: {today_text(card)}.", *ages])
    if plan.rules:
        replacing = sum(bool(rule.replace) for rule in plan.rules)
        found["All units together"] = f"Replace something in {replacing:,} of {len(plan.rules):,} situations."
    return found


def today_text(card: Card) -> str:
    return "Replace" if card.replace_today else "Keep"


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None
    plan, own = result.plan, cards(scenario, result.plan)

    def headed(label: str, unit: str) -> str:
        return heading(label, unit, scenario.time_unit, scenario.currency)

    ages = [
        (card.unit.name, card.unit.group, name, card.instruction(at, scenario.time_unit), *(span or (None, None)))
        for card in own
        for at, name in enumerate(scenario.reading_names)
        for span in [card.replacing(at)]
    ]
    today = [
        (
            card.unit.name,
            card.unit.group,
            card.unit.age,
            scenario.reading_names[card.unit.state],
            card.hazard_today,
            (plan.limits or {}).get(card.unit.group),
            today_text(card),
        )
        for card in own
    ]
    lowest = result.figures["reliability_by_interval"]
    spans = [headed("Youngest age replaced", TIME), headed("Oldest age replaced", TIME)]
    rates = [headed("Failure rate", HAZARD), headed("Limit", HAZARD)]
    frames = {
        "replacement-ages": pd.DataFrame(ages, columns=["Unit", "Group", "Reading", "Replace", *spans]),
        "today": pd.DataFrame(today, columns=["Unit", "Group", headed("Age", TIME), "Reading", *rates, "Action"]),
        "reliability": pd.DataFrame(enumerate(lowest, 1), columns=["Interval", headed("Lowest reliability", FRACTION)]),
    }
    return frames | ({"rules": _rules_frame(scenario, plan.rules, headed("Age", TIME))} if plan.rules else {})


def _rules_frame(scenario: Scenario, rules: Sequence[Rule], age: str) -> pd.DataFrame:
    """A row for each situation, to be filtered in a spreadsheet."""
    names = scenario.reading_names
    columns: dict[str, Sequence[object]] = {"Interval": [rule.interval for rule in rules]}
    for at, unit in enumerate(scenario.units):
        columns[f"{age}: {unit.name}"] = [rule.ages[at] for rule in rules]
        columns[f"Reading: {unit.name}"] = [names[rule.states[at]] for rule in rules]
        columns[f"Action: {unit.name}"] = ["Replace" if unit.name in rule.replace else "Keep" for rule in rules]
    return pd.DataFrame(columns)
