"""Charts that several pages draw: cost breakdowns, and a figure over a swept input."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from core.base.fields import FRACTION, MONEY
from core.base.records import BaseScenario
from core.base.results import Result
from core.base.units import hours_in
from core.base.words import heading, listing, money
from core.modelling.dials import Dial
from core.modelling.model import Model
from core.whatif.sweep import Point, changes
from pages.ui import theme
from pages.ui.markup import label, wrapped
from pages.ui.theme import Chart

RECOMMENDED = "Recommended"
TODAY = "Today's plan"
OFF_THE_SCALE = 4
"""A plan that costs this many times the first one runs off the chart."""


def money_heading(text: str, scenario: BaseScenario) -> str:
    return heading(text, MONEY, scenario.time_unit, scenario.currency)


def cost_bars(
    model: Model[Any, Any],
    scenario: BaseScenario,
    names: Sequence[str],
    costs: Mapping[str, Sequence[float]],
    upright: str = "",
) -> go.Figure:
    """Stacked costs: a lying bar for each name, or upright ones at 1, 2, ... over an axis titled `upright`."""
    title = money_heading("Expected cost", scenario)
    if upright:
        figure = theme.new_figure(upright, title, barmode="stack", showlegend=True)
    else:
        figure = theme.new_figure(title, "", theme.rows_height(len(names), 34), barmode="stack", showlegend=True)
        figure.update_yaxes(theme.name_axis(names))
    places = [place + bool(upright) for place in range(len(names))]
    for index, kind in enumerate(model.costs):
        if any(values := costs.get(kind, ())):
            colour = theme.COST_COLOURS.get(kind, theme.SERIES[index % len(theme.SERIES)])
            hover = [
                f"{label(name)}<br>{model.costs[kind]}: {label(money(value, scenario.currency))}"
                for name, value in zip(names, values, strict=True)
            ]
            figure.add_bar(
                x=places if upright else values,
                y=values if upright else places,
                orientation="v" if upright else "h",
                name=model.costs[kind],
                marker=theme.fill(colour, index),
                hovertext=hover,
                hoverinfo="text",
            )
    return figure


def cost_breakdown(
    model: Model[Any, Any],
    scenario: BaseScenario,
    plans: Mapping[str, Result[Any]],
    title: str = "Where the money goes",
) -> Chart:
    """The costs of several plans, by their titles. One that breaks a limit is marked."""
    priced = {plan: result for plan, result in plans.items() if result.plan is not None}
    costs = {kind: [result.costs.get(kind, 0) for result in priced.values()] for kind in model.costs}
    figure = cost_bars(model, scenario, list(priced), costs)
    titles = [plan + (" *" if priced[plan].broken else "") for plan in priced]
    figure.update_yaxes(theme.name_axis(titles, 16, most_lines=3))
    figure.update_layout(height=theme.rows_height(len(priced), 50))
    totals = {plan: sum(result.costs.values()) for plan, result in priced.items()}
    # One ruinous plan must not shrink the others to slivers.
    alike = [total for total in totals.values() if total <= OFF_THE_SCALE * next(iter(totals.values()))]
    reach = (max(alike) if len(alike) > 1 else 0) or max(totals.values())
    figure.update_xaxes(range=[0, 1.1 * reach or 1])
    for place, total in enumerate(totals.values()):
        if total > 1.1 * reach:
            text = label(f"{money(total, scenario.currency)} ►")
            style = {"showarrow": False, "xanchor": "right", "bgcolor": "white", "font": {"color": theme.INK}}
            figure.add_annotation(x=1, xref="paper", y=place, text=text, **style)
    summary = " ".join(
        f"{plan}: {money(total, scenario.currency)}{' (* breaks a limit)' if priced[plan].broken else ''}."
        for plan, total in totals.items()
    )
    rows = [(plan, model.costs[kind], cost) for plan, result in priced.items() for kind, cost in result.costs.items()]
    table = pd.DataFrame(rows, columns=["Plan", "Kind", money_heading("Expected cost", scenario)])
    return Chart(title, figure, summary, table)


def figure_axis(model: Model[Any, Any], scenario: BaseScenario, name: str) -> tuple[str, float]:
    """The axis title of a figure, and the factor that turns its values into that unit."""
    figure = model.figures[name]
    if figure.unit == FRACTION:
        return f"{figure.label} (%)", 100.0
    if figure.in_hours and (hours := hours_in(scenario.time_unit)):
        return f"{figure.label} (hours)", hours
    return heading(figure.label, figure.unit, scenario.time_unit, scenario.currency), 1.0


def dial_axis(dial: Dial, scenario: BaseScenario) -> tuple[str, float]:
    """The same for a dial."""
    return (f"{dial.label} (%)", 100.0) if dial.unit == FRACTION else (dial.heading(scenario), 1.0)


def point_text(model: Model[Any, Any], scenario: BaseScenario, dials: Sequence[Dial], point: Point, name: str) -> str:
    """The hover text of a swept point."""
    lines = [f"{dial.label}: {dial.show(value, scenario)}" for dial, value in zip(dials, point.values, strict=True)]
    if point.result is None:
        lines.append(point.reason or "Not worked out yet")
    else:
        if (value := point.figure(name)) is not None:
            lines.append(f"{model.figures[name].label}: {model.figures[name].show(value, scenario)}")
        lines.append(model.answer(point.scenario, point.result))
    return "<br>".join(map(wrapped, lines))


def curve_figure(
    model: Model[Any, Any],
    scenario: BaseScenario,
    dial: Dial,
    points: Sequence[Point],
    name: str,
    mark_changes: bool = True,
) -> go.Figure:
    """The figure `name` over a dial. Points without a plan leave a gap, with a cross that gives the reason."""
    (x_title, x_scale), (y_title, y_scale) = dial_axis(dial, scenario), figure_axis(model, scenario, name)
    figure = theme.new_figure(x_title, y_title)
    x = [point.value * x_scale for point in points]
    y = [None if (value := point.figure(name)) is None else value * y_scale for point in points]
    hover = [point_text(model, scenario, [dial], point, name) for point in points]

    def add(title: str, chosen: Sequence[int], heights: Sequence[float | None], **style: Any) -> None:
        if any(heights[index] is not None for index in chosen):
            at, up, text = ([values[index] for index in chosen] for values in (x, heights, hover))
            figure.add_scatter(x=at, y=up, name=title, hovertext=text, **{"hoverinfo": "text", **style})

    everywhere = range(len(points))
    add("Best plan", everywhere, y, mode="lines+markers", line={"color": theme.RECOMMENDED})
    kept = [point.kept.figures.get(name) if point.kept else None for point in points]
    kept = [None if value is None else value * y_scale for value in kept]
    breaking = [index for index, point in enumerate(points) if point.kept and point.kept.broken]
    line = {"color": theme.TODAY, "dash": "dash"}
    add("Keeping the present plan", everywhere, kept, mode="lines", line=line, hoverinfo="name+y")
    marker = {"color": theme.TODAY, "symbol": "square-open", "size": 9}
    add("It breaks a limit", breaking, kept, mode="markers", marker=marker, hoverinfo="name+y")
    if mark_changes:
        marker = {"color": theme.ORANGE, "symbol": "diamond", "size": 12}
        add("The plan changes", changes(model, points), y, mode="markers", marker=marker)
    if failed := [index for index, point in enumerate(points) if point.reason]:
        # On an axis of their own, so that they sit at the foot and claim no value.
        figure.update_layout(yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True})
        marker = {"color": theme.RED, "symbol": "x", "size": 9}
        add("No plan", failed, [0.03] * len(points), mode="markers", marker=marker, yaxis="y2")
    if dial.current is not None and points and min(x) <= dial.current * x_scale <= max(x):
        now = dial.current * x_scale
        theme.mark_x(figure, now, "Now", "left" if now < (min(x) + max(x)) / 2 else "right")
    return figure


def curve_summary(
    model: Model[Any, Any], scenario: BaseScenario, dial: Dial, points: Sequence[Point], name: str
) -> str:
    """The ends of a curve, where its plan changes, and where it has none."""
    figure = model.figures[name]
    solved = [(point, value) for point in points if (value := point.figure(name)) is not None]
    sentences = []
    if solved:
        first, last = (
            f"{figure.show(value, scenario)} at {dial.show(point.value, scenario)}"
            for point, value in (solved[0], solved[-1])
        )
        sentences.append(f"{figure.label} goes from {first} to {last}.")
        turns = [dial.show(points[index].value, scenario) for index in changes(model, points)]
        if len(turns) > 4:
            sentences.append(f"The plan changes at {len(turns)} of the {len(points)} points.")
        else:
            sentences.append(
                f"A new plan takes over at or just before {listing(turns)}." if turns else "The plan stays the same."
            )
    if failed := [point for point in points if point.reason]:
        where = listing([dial.show(point.value, scenario) for point in failed], 4)
        sentences.append(f"There is no plan at {where}. At the first of these: {failed[0].reason}")
    return " ".join(sentences)
