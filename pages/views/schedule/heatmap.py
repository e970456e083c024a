"""The heatmap of a schedule: component by period, under a row that marks the stops."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from core.base.dates import Timeline, date_words
from core.base.fields import TIME
from core.base.words import count, heading, listing, number, spoken_time
from core.schedule import ACTION_LABELS, ACTIONS, Scenario, Trace
from pages.ui import theme
from pages.ui.charts import RECOMMENDED
from pages.ui.markup import label
from pages.ui.theme import Chart

VIEWS = ("Actions", "Effective age", "Expected failures")
NAME_WIDTH = 19
_SYMBOLS = {"service": "circle", "repair": "diamond", "replace": "square"}


def period_title(scenario: Scenario) -> str:
    timeline = Timeline.of_ends(scenario)
    if timeline.days:
        return ""
    if timeline.noun != "period" or (scenario.period_length, scenario.time_unit) == (1, "period"):
        return timeline.noun.capitalize()
    return f"Period of {spoken_time(scenario.period_length, scenario.time_unit)}"


def period_names(scenario: Scenario) -> list[str]:
    return list(map(Timeline.of_ends(scenario).name, range(1, scenario.periods + 1)))


def heatmap(scenario: Scenario, title: str, traced: Trace, shown: Sequence[Trace], view: str, rows: range) -> Chart:
    """`shown` are all plans on the screen, which share one colour scale."""
    names = [scenario.components[row].name for row in rows]
    periods = np.arange(1, scenario.periods + 1)
    row_height = 20 if max(map(len, names)) <= NAME_WIDTH else 28
    figure = theme.new_figure(period_title(scenario), "", 80 + row_height * (len(rows) + 1))
    figure.update_yaxes(theme.name_axis(["Stops", *names], NAME_WIDTH))
    figure.update_xaxes(range=[0.5, scenario.periods + 0.5], showgrid=False, zeroline=False, **period_ticks(scenario))
    cells = {"x": periods, "y": np.arange(1, len(rows) + 1), "xgap": 1, "ygap": 2, "hoverinfo": "skip"}
    if view == VIEWS[0]:
        colours = [theme.FAINT, *(theme.COST_COLOURS[action] for action in ACTIONS[1:])]
        scale = [[index / 3, colour] for index, colour in enumerate(colours)]
        figure.add_heatmap(z=traced.actions[rows], zmin=0, zmax=3, colorscale=scale, showscale=False, **cells)
    else:
        values = [each.ages if view == VIEWS[1] else each.failures for each in (traced, *shown)]
        key = theme.colour_bar(figure, "")
        highest = max(float(each.max()) for each in values) or 1.0
        figure.add_heatmap(z=values[0][rows], zmin=0, zmax=highest, colorscale=theme.SCALE, colorbar=key, **cells)
    figure.update_layout(
        height=figure.layout.height + (0 if view == VIEWS[0] else 90),
        showlegend=True,
        legend={"itemclick": False, "itemdoubleclick": False},
    )
    if view != VIEWS[0]:
        figure.update_layout(legend={"y": 0, "yanchor": "bottom"})
    stops = periods[traced.actions.any(axis=0)]
    _add_marks(figure, scenario, traced, rows, coloured=view == VIEWS[0])
    _add_stops(figure, scenario, traced)
    if title == RECOMMENDED:
        _add_pins(figure, scenario, names)
    _add_targets(figure, scenario, traced, rows)
    amounts = np.bincount(traced.actions.ravel(), minlength=len(ACTIONS))[1:].tolist()
    jobs = [
        count(amount, noun)
        for amount, noun in zip(amounts, ("service", "repair", "replacement"), strict=True)
        if amount
    ]
    summary = f"{count(len(stops), 'stop')}, with {listing(jobs)}."
    if not len(stops):
        summary = "No stops: everything runs until it fails."
    what = "what to do, and when" if view == VIEWS[0] else view.lower()
    what = heading(what, TIME if view == VIEWS[1] else "", scenario.time_unit, "")
    return Chart(f"{title if title != RECOMMENDED else 'Recommended plan'}: {what}", figure, summary)


def period_ticks(scenario: Scenario) -> dict[str, object]:
    """Few enough for a phone."""
    days = Timeline.of_ends(scenario).days
    ticks = list(range(1, scenario.periods + 1, math.ceil(scenario.periods / (5 if days else 8))))
    texts = ["<br>".join(date_words(days[tick - 1]).rsplit(" ", 1)) if days else str(tick) for tick in ticks]
    return {"tickmode": "array", "tickvals": ticks, "ticktext": texts, "tickangle": 0}


def _add_marks(figure: go.Figure, scenario: Scenario, traced: Trace, rows: range, coloured: bool) -> None:
    """A shape in each cell with work, so that colour is not the only sign."""
    for index, action in enumerate(ACTIONS[1:], 1):
        row, column = np.nonzero(traced.actions[rows] == index)
        colour = theme.COST_COLOURS[action] if coloured else "white"
        marker = {"symbol": _SYMBOLS[action], "color": colour, "line": {"color": theme.INK, "width": 1.5}}
        _add_layer(
            figure, ACTION_LABELS[action], column + 1, row + 1, {**marker, "size": 8 if scenario.periods < 40 else 5}
        )


def _add_stops(figure: go.Figure, scenario: Scenario, traced: Trace) -> None:
    stops, names = np.flatnonzero(traced.actions.any(axis=0)), period_names(scenario)
    hover = [label(f"{names[stop]}: {count(int((traced.actions[:, stop] > 0).sum()), 'job')}") for stop in stops]
    marker = {"symbol": "triangle-down", "color": theme.PURPLE, "size": 11}
    _add_layer(
        figure, "Stop", stops + 1, np.zeros(len(stops)), marker, hovertext=hover, hoverinfo="text", showlegend=False
    )
    blocked = scenario.blocked_periods
    _add_layer(figure, "Blocked", blocked, np.zeros(len(blocked)), {"symbol": "x", "color": theme.GREY, "size": 7})


def _add_pins(figure: go.Figure, scenario: Scenario, names: Sequence[str]) -> None:
    pins = scenario.to_data()["pinned"] or {}
    cells = [
        (period, row)
        for row, name in enumerate(names, 1)
        for periods in pins.get(name, {}).values()
        for period in periods
    ]
    marker = {"symbol": "circle-open", "color": theme.RED, "size": 19, "line": {"width": 2.5}}
    _add_layer(figure, "Pinned", [cell[0] for cell in cells], [cell[1] for cell in cells], marker)


def _add_targets(figure: go.Figure, scenario: Scenario, traced: Trace, rows: range) -> None:
    """A click on a heatmap reports nothing, so unseen points lie on top of it to take clicks and show the hover."""
    cells = [(row, period) for row in rows for period in range(scenario.periods)]
    periods = [label(name) for name in period_names(scenario)]
    hover = [
        f"{label(scenario.components[row].name, 40)}<br>{periods[period]}: "
        f"{ACTION_LABELS[ACTIONS[traced.actions[row, period]]].lower()}"
        f"<br>Effective age at the start: {label(spoken_time(traced.ages[row, period], scenario.time_unit))}"
        f"<br>Expected failures: {number(traced.failures[row, period], 2)}"
        for row, period in cells
    ]
    figure.add_scatter(
        x=[period + 1 for _, period in cells],
        y=[row - rows.start + 1 for row, _ in cells],
        customdata=[[row, period + 1] for row, period in cells],
        mode="markers",
        # Where points overlap, Plotly picks the last one, not the nearest. So they are tiny, and caught from afar.
        marker={"size": 2, "color": "rgba(0, 0, 0, 0)"},
        hovertext=hover,
        hoverinfo="text",
        hoverlabel={"bgcolor": "white", "font": {"color": theme.INK}},
        showlegend=False,
    )
    figure.update_layout(hovermode="closest", hoverdistance=max(20, 400 // scenario.periods))


def _add_layer(
    figure: go.Figure, name: str, x: object, y: object, marker: dict[str, object], **options: object
) -> None:
    if np.size(np.asarray(x)):
        figure.add_scatter(x=x, y=y, name=name, mode="markers", marker=marker, **{"hoverinfo": "skip", **options})
