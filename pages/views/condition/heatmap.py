"""One unit's decisions as a heatmap of age against reading."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from core.base.fields import TIME
from core.base.results import Flags
from core.base.words import heading, number
from core.condition import AGE_DIGITS, Card, Rule, Scenario, age_text, age_unit
from pages.ui import theme
from pages.ui.markup import label
from pages.ui.theme import Chart

ACTIONS = {"Keep": ("#D9D9D9", ""), "Replace": (theme.ORANGE, "×"), "Depends on the time left": (theme.SKY, "?")}
"""The colour and the mark of each."""
AGES_PAST_THE_LAST_CHANGE = 3
MOST_TICKS = 8


def limit_map(scenario: Scenario, card: Card) -> Chart:
    ages = (
        f"{name}: {card.instruction(at, scenario.time_unit).lower()}" for at, name in enumerate(scenario.reading_names)
    )
    return _decision_map(scenario, card, card.kept, card.replaced, f"{'; '.join(ages)}.")


def partner_situations(scenario: Scenario, rules: Sequence[Rule], unit: int, interval: int) -> dict[str, list[Rule]]:
    """An inspection's rules by the state of one unit's partners, in words. Those with the most rules come first."""
    found: dict[tuple[tuple[float, int], ...], list[Rule]] = defaultdict(list)
    for rule in rules:
        if rule.interval == interval:
            found[tuple(own for at, own in enumerate(zip(rule.ages, rule.states, strict=True)) if at != unit)].append(
                rule
            )
    partners, names = [own.name for at, own in enumerate(scenario.units) if at != unit], scenario.reading_names
    return {
        "; ".join(
            f"{partner}: {age_text(age, scenario.time_unit)}, {names[reading]}"
            for partner, (age, reading) in zip(partners, state, strict=True)
        ): found[state]
        for state in sorted(found, key=lambda state: (-len(found[state]), state))
    }


def rule_map(scenario: Scenario, card: Card, rules: Sequence[Rule], interval: int, partners: str) -> Chart:
    at = scenario.units.index(card.unit)
    done = np.zeros((2, *card.kept.shape), dtype=bool)
    for rule in rules:
        done[int(card.unit.name in rule.replace), np.searchsorted(card.ages, rule.ages[at]), rule.states[at]] = True
    replaced = f"It is replaced in {done[1].sum()} of the {done.sum()} states that it can then be in."
    return _decision_map(scenario, card, done[0], done[1], f"At inspection {interval}, beside {partners}. {replaced}")


def _decision_map(scenario: Scenario, card: Card, kept: Flags, replaced: Flags, summary: str) -> Chart:
    unit, names = card.unit, scenario.reading_names
    kinds = np.where(kept & replaced, 2, np.where(replaced, 1, np.where(kept, 0, -1)))
    # A new unit is never replaced.
    kinds[card.ages == 0, 0] = 0
    today = int(np.abs(card.ages - unit.age).argmin())
    changing = np.flatnonzero((kinds[1:] != kinds[:-1]).any(axis=1))
    last = np.flatnonzero((kinds >= 0).any(axis=1)).max(initial=today)
    shown = min(max(changing.max(initial=0) + 1, today, 5) + AGES_PAST_THE_LAST_CHANGE, last + 1)
    ages, kinds, actions = card.ages[:shown], kinds[:shown].T, list(ACTIONS)
    time_unit, length = age_unit(ages, scenario.time_unit)
    x_title = heading("Age at the inspection", TIME, time_unit, "")
    figure = theme.new_figure(x_title, "", theme.rows_height(len(names), 40 if len(names) < 9 else 30), showlegend=True)
    theme.add_choices(
        figure,
        {f"{action} {mark}".strip(): colour for action, (colour, mark) in ACTIONS.items()},
        [[None if kind < 0 else kind for kind in row] for row in kinds.tolist()],
        text=[["" if kind < 0 else ACTIONS[actions[kind]][1] for kind in row] for row in kinds],
        hovertext=[
            [
                label(f"{name}, {age_text(age, scenario.time_unit)}: {actions[kind]}")
                for age, kind in zip(ages, row, strict=True)
            ]
            for name, row in zip(names, kinds, strict=True)
        ],
        textfont={"color": theme.INK, "size": 14},
    )
    marker = {"color": theme.BLUE, "symbol": "circle-open", "size": 22, "line": {"width": 3}}
    figure.add_scatter(x=[today], y=[unit.state], name="Today", mode="markers", marker=marker, hoverinfo="skip")
    ticks = list(range(0, len(ages), -(-len(ages) // MOST_TICKS)))
    figure.update_xaxes(
        tickvals=ticks,
        ticktext=[number(ages[tick] / length, AGE_DIGITS) for tick in ticks],
        range=[-0.5, len(ages) - 0.5],
        showgrid=False,
        zeroline=False,
    )
    figure.update_yaxes(theme.name_axis(names, 14))
    summary += f" Today it is {age_text(unit.age, scenario.time_unit)} old and reads “{names[unit.state]}”."
    summary += " An empty cell cannot occur." if (kinds[:, 1:] < 0).any() else ""
    return Chart(f"Keep or replace {unit.name}", figure, summary)
