"""The Condition page's shop-floor table, costs, curves and comparisons."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.base.fields import FRACTION, entries
from core.base.results import Result
from core.base.words import heading, listing, money, number, percent
from core.condition import HAZARD, MODEL, Card, Plan, Scenario, age_text, today_text
from core.modelling.dials import Dial
from core.whatif.sweep import Point
from pages.ui import theme
from pages.ui.charts import RECOMMENDED, TODAY, cost_breakdown, curve_figure, curve_summary, money_heading
from pages.ui.markup import label
from pages.ui.theme import Chart

NEVER = "Never replace"
BY_AGE = "By age alone"
POLICIES = entries(Scenario)["policy"].choices
MOST_TICKS = 5
RELIABILITY_AXIS = "Lowest reliability (%)"
RELIABILITY_COLUMN = heading("Lowest reliability", FRACTION, "", "")
LOAD_SHARING_CAPTION = (
    "The simpler model takes every unit to run at a load of 1, whatever its partners do, and uses only the first "
    "matrix of reading changes. Its limit is then applied, as it stands, to the real failure rates."
)


def shop_floor(scenario: Scenario, cards: Sequence[Card]) -> pd.DataFrame:
    names = scenario.reading_names
    rows = [
        (
            card.unit.name,
            f"{today_text(card)} ({age_text(card.unit.age, scenario.time_unit)}, {names[card.unit.state]})",
            *(card.instruction(at, scenario.time_unit) for at in range(len(names))),
        )
        for card in cards
    ]
    return pd.DataFrame(rows, columns=["Unit", "Today", *(f"If it reads “{name}”" for name in names)])


def shop_floor_caption(plan: Plan) -> str:
    if plan.rules:
        return (
            "This is only an outline: the best rule also looks at the partners and at the time left. "
            "Look up a situation above, or download the Rules CSV."
        )
    return (
        "At each inspection, replace a unit if its age is in the range under its reading. "
        "Where it says “Keep”, no age within this plan calls for it."
    )


def cost_by_rule(
    scenario: Scenario,
    result: Result[Plan],
    today: Result[Plan] | None,
    never: Result[Plan],
    by_age: Result[Plan],
    other: tuple[str, Result[Plan]] | None,
) -> Chart:
    plans = {f"{POLICIES[scenario.policy]} (recommended)": result} | ({POLICIES[other[0]]: other[1]} if other else {})
    plans |= ({TODAY: today} if today else {}) | {BY_AGE: by_age, NEVER: never}
    chart = cost_breakdown(MODEL, scenario, plans, "What readings are worth")
    if unmet := [f"“{title}”" for title, own in plans.items() if own.plan is None]:
        chart = replace(chart, summary=f"{chart.summary} Not shown, since it cannot meet the floor: {listing(unmet)}.")
    if by_age.plan is None:
        return chart
    saving = by_age.figures["cost"] - result.figures["cost"]
    amount = money(abs(saving), scenario.currency)
    if abs(saving) <= 1e-6 * result.figures["cost"]:
        worth = "Readings save nothing here: replacing by age alone costs the same."
    elif saving > 0:
        worth = f"This rule saves {amount} over replacing by age alone, before the cost of taking readings."
    else:
        worth = f"Readings do not pay with this kind of rule: replacing by age alone costs {amount} less."
    return replace(chart, summary=f"{worth} {chart.summary}")


def cost_against_limit(scenario: Scenario, result: Result[Plan], curve: pd.DataFrame, group: str | None) -> Chart:
    """`curve` is from `limit_curve`."""
    x_title = heading("Failure rate at which to replace", HAZARD, scenario.time_unit, "")
    shown = curve[np.isfinite(curve["limit"]) & (curve["limit"] > 0) & (curve["limit"] < 1e290)]
    figure = theme.new_figure(x_title, money_heading("Expected cost", scenario), 480, showlegend=False)
    lower = {"domain": [0, 0.42], "title": {"text": RELIABILITY_AXIS}, "fixedrange": True, "automargin": True}
    figure.update_layout(yaxis={"domain": [0.5, 1]}, yaxis2=lower, xaxis={"anchor": "y2", "type": "log"})
    figure.update_xaxes(_round_ticks(shown["limit"].tolist()))
    hover = [
        label(f"Limit {number(limit, 4)}: {money(cost, scenario.currency)}, {percent(lowest)}")
        for limit, cost, lowest in zip(shown["limit"], shown["cost"], shown["lowest_reliability"], strict=True)
    ]
    for axis, values in (("y", shown["cost"]), ("y2", 100 * shown["lowest_reliability"])):
        line = {"color": theme.RECOMMENDED, "shape": "hvh"}
        figure.add_scatter(
            x=shown["limit"], y=values, yaxis=axis, mode="lines", line=line, hovertext=hover, hoverinfo="text"
        )
    _shade_unreliable(figure, shown["limit"].tolist(), shown["allowed"].tolist())
    if scenario.floor:
        _mark_level(figure, 100 * scenario.floor, "y2", f"Floor: {percent(scenario.floor)}", theme.RED)
    summary = f"A low limit replaces early, and a high one late. {_mark_choice(figure, scenario, result, group)}"
    summary += " Shaded limits let the reliability fall too low." if not shown["allowed"].all() else ""
    summary += f" Only the limit for {group} varies." if group else ""
    summary += "" if curve["exact"].all() else " Some costs are simulated, and their reliabilities are safe bounds."
    headings = {
        "limit": heading(f"Limit for {group}" if group else "Limit", HAZARD, scenario.time_unit, ""),
        "cost": money_heading("Expected cost", scenario),
        "lowest_reliability": RELIABILITY_COLUMN,
        "allowed": "Meets the floor",
        "exact": "Exact",
    }
    table = curve.assign(limit=curve["limit"].where(np.isfinite(curve["limit"]))).rename(columns=headings)
    return Chart("Replacing sooner or later", figure, summary, table)


def _round_ticks(limits: Sequence[float]) -> dict[str, object]:
    """Plotly's own ticks on a logarithmic axis are bare digits and prefixes such as µ."""
    if not limits:
        return {}
    powers = range(int(np.floor(np.log10(limits[0]))), int(np.log10(limits[-1])) + 1)
    for steps in ((1, 2, 5), (1, 3), (1,)):
        ticks = [tick for power in powers for step in steps if limits[0] <= (tick := step * 10.0**power) <= limits[-1]]
        if len(ticks) <= MOST_TICKS:
            break
    ticks = ticks[:: -(-len(ticks) // MOST_TICKS)] if len(ticks) > 1 else [limits[0], limits[-1]]
    return {"tickvals": ticks, "ticktext": [number(tick, 2) for tick in ticks]}


def _shade_unreliable(figure: go.Figure, limits: Sequence[float], allowed: Sequence[bool]) -> None:
    edges = [*limits[:1], *((low + high) / 2 for low, high in pairwise(limits)), *limits[-1:]]
    for fine, run in groupby(range(len(limits)), allowed.__getitem__):
        if not fine:
            places = list(run)
            span = {"x0": edges[places[0]], "x1": edges[places[-1] + 1], "y0": 0, "y1": 1, "yref": "paper"}
            figure.add_shape(type="rect", fillcolor=theme.FAINT, line_width=0, layer="below", **span)


def _mark_level(figure: go.Figure, level: float, axis: str, text: str, colour: str) -> None:
    place = {"xref": "paper", "yref": axis}
    figure.add_shape(
        type="line", x0=0, x1=1, y0=level, y1=level, line={"color": colour, "dash": "dot", "width": 2}, **place
    )
    figure.add_annotation(x=1, y=level, text=label(text), showarrow=False, xanchor="right", yanchor="top", **place)


def _mark_choice(figure: go.Figure, scenario: Scenario, result: Result[Plan], group: str | None) -> str:
    """Returns the same in words."""
    assert result.plan is not None
    cost = result.figures["cost"]
    shown = money(cost, scenario.currency)
    if result.plan.limits is None:
        _mark_level(figure, cost, "y", "Best rule", theme.GREEN)
        return f"No limit that meets the floor costs less than the best rule, at {shown}."
    limit = result.plan.limits[group or scenario.groups[0].name]
    if not limit:
        choice = NEVER if limit is None else "Always replace"
        _mark_level(figure, cost, "y", choice, theme.GREEN)
        return f"The recommendation is to {choice.lower()}, at {shown}."
    marker = {"symbol": "star", "size": 15, "color": theme.ORANGE}
    for axis, value in (("y", cost), ("y2", 100 * result.figures["lowest_reliability"])):
        figure.add_scatter(
            x=[limit], y=[value], yaxis=axis, mode="markers", marker=marker, name=RECOMMENDED, hoverinfo="name"
        )
    theme.mark_x(figure, limit, RECOMMENDED, "left")
    return f"The recommended limit is {number(limit, 12)}, at a cost of {shown}."


def price_of_reliability(scenario: Scenario, dial: Dial, points: list[Point]) -> Chart:
    figure = curve_figure(MODEL, scenario, dial, points, "cost", mark_changes=False)
    costs = [(point.value, cost) for point in points if (cost := point.figure("cost")) is not None]
    steps = [
        f"{percent(floor)} adds {money(cost - before, scenario.currency)}"
        for (_, before), (floor, cost) in pairwise(costs)
        if floor > scenario.floor and cost > before * (1 + 1e-6)
    ]
    summary = curve_summary(MODEL, scenario, dial, points, "cost")
    if steps:
        summary = f"Raising the floor step by step: {listing(steps, 6)}."
        if failed := [point.value for point in points if point.reason]:
            summary += f" No rule of this kind was found for {percent(failed[0])}."
    return Chart("What more reliability costs", figure, summary)


def load_sharing(
    scenario: Scenario, result: Result[Plan], promised: Result[Plan], real: Result[Plan] | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """In words for the page, and in numbers for the CSV."""
    cases = {"With load sharing (recommended)": result, "What the simpler model promises": promised}
    cases |= {"What its limit really does": real} if real else {}
    words, numbers = [], []
    for title, own in cases.items():
        if own.plan is None:
            words.append((title, "None meets the floor", "", ""))
        else:
            limits, cost, lowest = _limits_text(own.plan), own.figures["cost"], own.figures["lowest_reliability"]
            verdict = percent(lowest) + (", below the floor" if own.broken else "")
            words.append((title, limits, money(cost, scenario.currency), verdict))
            numbers.append((title, limits, cost, lowest))
    first = ["Model", heading("Limit", HAZARD, scenario.time_unit, "")]
    return (
        pd.DataFrame(words, columns=[*first, "Expected cost", "Lowest reliability"]),
        pd.DataFrame(numbers, columns=[*first, money_heading("Expected cost", scenario), RELIABILITY_COLUMN]),
    )


def _limits_text(plan: Plan) -> str:
    if plan.limits is None:
        return POLICIES["best"]
    texts = {group: NEVER if limit is None else number(limit, 12) for group, limit in plan.limits.items()}
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return listing((f"{group}: {text}" for group, text in texts.items()), 4)
