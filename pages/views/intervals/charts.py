"""Intervals today and as advised, and what they cost."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core import intervals
from core.base.fields import TIME
from core.base.results import Result
from core.base.units import HOURS, hours_in
from core.base.words import count, heading, money, percent, spoken_time
from core.intervals import BAND, MODEL, Advice, Plan, Scenario, span_words
from core.modelling.dials import Dial
from core.whatif.sweep import Point
from pages.ui import theme
from pages.ui.charts import cost_bars, curve_figure, money_heading
from pages.ui.markup import label
from pages.ui.theme import Chart

MOST_NAMED = 40
MOST_BARS = 15
_CALENDAR = (("hour", 1), ("hour", 6), ("day", 1), ("week", 1), ("week", 2), ("month", 1), ("month", 3), ("month", 6))
_YEARS = (1, 2, 5, 10, 20, 50)
_TODAY = {"color": theme.TODAY, "symbol": "circle-open", "size": 9, "line": {"width": 2}}
_ADVISED = {"color": theme.RECOMMENDED, "symbol": "diamond", "size": 10}


def time_axis(scenario: Scenario, low: float, high: float, never: float | None = None) -> dict[str, Any]:
    """A logarithmic axis with times as people say them. `never` is the place that stands for no planned work."""
    length = hours_in(scenario.time_unit) or 0
    usual = [
        HOURS[unit] * amount / length for unit, amount in (*_CALENDAR, *(("year", n) for n in _YEARS)) if length > 1
    ]
    if len(ticks := [tick for tick in usual if low <= tick <= high]) < 2:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        ticks = [tick for power in powers for step in (1, 2, 5) if low <= (tick := step * 10.0**power) <= high]
    ticks = ticks[:: math.ceil(len(ticks) / 8) or 1]
    words = [label(spoken_time(tick, scenario.time_unit)) for tick in ticks]
    return {
        "type": "log",
        "range": [math.log10(low), math.log10(1.3 * never if never else high)],
        "tickvals": [*ticks, *([never] if never else [])],
        "ticktext": [*words, *(["Never"] if never else [])],
    }


def today_and_advised(scenario: Scenario, advice: list[Advice]) -> Chart:
    finite = [interval for row in advice for interval in (row.today, row.interval) if interval] or [scenario.horizon]
    low, high = min(finite) / 1.6, max(finite) * 1.3
    never = high * max((high / low) ** 0.12, 1.3)
    places, advised = list(range(len(advice))), [row.interval or never for row in advice]
    today = [None if row.cost_today is None else row.today or never for row in advice]
    hover, named = [_hover(scenario, row) for row in advice], len(advice) <= MOST_NAMED
    style: dict[str, Any]
    order = "the largest saving first" if any(row.changed for row in advice) else "the dearest first"
    figure = theme.new_figure("" if named else f"Components, {order}", "Interval", showlegend=True)
    figure.update_yaxes(time_axis(scenario, low, high, never))
    if named:
        names = [label(row.name, 20) for row in advice]
        figure.update_xaxes(tickvals=places, ticktext=names, tickfont_size=11, range=[-0.6, len(advice) - 0.4])
    figure.update_xaxes(showgrid=False, zeroline=False)
    moved = [at for at in places if advice[at].changed]
    figure.add_scatter(
        x=[end for at in moved for end in (at, at, None)],
        y=[end for at in moved for end in (today[at], advised[at], None)],
        mode="lines",
        line={"color": theme.TODAY, "width": 1.5 if named else 0.3},
        hoverinfo="skip",
        showlegend=False,
    )
    for name, heights, marker in (("Today", today, _TODAY | {"size": 13}), ("Advised", advised, _ADVISED)):
        if any(heights):
            style = {"mode": "markers", "marker": marker if named else marker | {"size": 4}, "hoverinfo": "text"}
            figure.add_scatter(x=places, y=heights, name=name, hovertext=hover, **style)
    if not any(today):
        planned = sum(row.interval is not None for row in advice)
        return Chart("Advised intervals", figure, f"{planned:,} of the {len(advice):,} get planned work, {order}.")
    shorter = sum(advised[at] < (today[at] or 0) for at in moved)
    summary = (
        f"{count(shorter, 'component')} with more planned work, {len(moved) - shorter:,} with less, and "
        f"{sum(each is not None for each in today) - len(moved):,} unchanged. From the left: {order}."
    )
    return Chart("Today's intervals and the advised ones", figure, summary)


def _hover(scenario: Scenario, row: Advice) -> str:
    lines = [row.name, *([f"Today: {row.today_words}"] if row.today_words else []), f"Advised: {row.words}"]
    if row.changed:
        lines.append(f"Saves {money(row.saving, scenario.currency)} {span_words(scenario)}")
    return "<br>".join(label(line, 60) for line in lines)


def cost_by_interval(scenario: Scenario, row: Advice) -> Chart:
    curve = intervals.cost_curve(scenario, row.name, [interval for interval in (row.today, row.interval) if interval])
    span, x = span_words(scenario), curve.intervals
    figure = theme.new_figure("Interval", money_heading(f"Cost {span}", scenario), 290, showlegend=True)
    figure.update_xaxes(time_axis(scenario, x[0], x[-1]))
    top = max(2 * row.cost, 1.25 * min(row.cost_today or 0, 10 * row.cost), 1.2 * float(curve.cost.min())) or 1
    figure.update_yaxes(range=[0, top])
    if row.interval and (left := max(row.low or 0, x[0])) < (right := min(row.high or math.inf, x[-1])):
        figure.add_vrect(
            left, right, fillcolor=theme.FAINT, line_width=0, name="Nearly as good (within 2 %)", showlegend=True
        )
    if curve.band is not None:
        outline = {"x": [*x, *x[::-1]], "y": np.minimum([*curve.band[0], *curve.band[1][::-1]], 3 * top)}
        style = {"fill": "toself", "fillcolor": "rgba(31, 127, 192, 0.18)", "mode": "none", "hoverinfo": "skip"}
        figure.add_scatter(**outline, name="Band of doubt", **style)
    hover = [
        label(f"{intervals.interval_words(scenario, interval).capitalize()}: {money(cost, scenario.currency)}")
        for interval, cost in zip(x.tolist(), curve.cost.tolist(), strict=True)
    ]
    line: dict[str, Any] = {"color": theme.RECOMMENDED, "width": 3}
    figure.add_scatter(
        x=x, y=np.minimum(curve.cost, 3 * top), name="Cost", line=line, hovertext=hover, hoverinfo="text"
    )
    if curve.never < top:
        line = {"color": theme.RED, "dash": "dash"}
        figure.add_scatter(x=x[[0, -1]], y=[curve.never] * 2, name="Run to failure", mode="lines", line=line)
    _mark(figure, "Today", row.today, row.cost_today, _TODAY | {"size": 14})
    _mark(figure, "Advised", row.interval, row.cost, _ADVISED | {"size": 13, "color": theme.GREEN})
    columns = {heading("Interval", TIME, scenario.time_unit, ""): x, money_heading("Cost", scenario): curve.cost}
    if curve.band is not None:
        columns |= {
            money_heading(f"{at}th percentile", scenario): end for at, end in zip(BAND, curve.band, strict=True)
        }
    summary = _curve_summary(scenario, row, curve)
    return Chart(f"What each interval costs for {row.name}", figure, summary, pd.DataFrame(columns))


def _mark(figure: go.Figure, name: str, interval: float | None, cost: float | None, marker: dict[str, Any]) -> None:
    if interval:
        figure.add_scatter(x=[interval], y=[cost], name=name, mode="markers", marker=marker, hoverinfo="name")


def _curve_summary(scenario: Scenario, row: Advice, curve: intervals.CostCurve) -> str:
    sentences = [f"Advised: {row.words}, for {money(row.cost, scenario.currency)} {span_words(scenario)}."]
    if row.changed and row.cost_today is not None:
        sentences.append(f"Today: {row.today_words}, for {money(row.cost_today, scenario.currency)}.")
    if curve.band is not None:
        chance = percent((BAND[1] - BAND[0]) / 100)
        sentences.append(f"The life is in doubt, and the true cost is {chance} likely to lie within the band.")
    return " ".join(sentences)


def cost_by_component(scenario: Scenario, plan: Plan) -> Chart:
    frame = intervals.costs_by_row(scenario, plan)
    total = frame[money_heading("Total cost", scenario)]
    top = frame.loc[total.sort_values(ascending=False, kind="stable").index[:MOST_BARS]]
    costs = {kind: top[money_heading(words, scenario)].tolist() for kind, words in MODEL.costs.items()}
    figure = cost_bars(MODEL, scenario, top["Component"].tolist(), costs)
    summary = f"With the advised intervals, {top['Component'].iloc[0]} costs the most: "
    summary += f"{money(total.max(), scenario.currency)} {span_words(scenario)}."
    if len(top) < len(frame) and total.sum():
        summary += (
            f" These {len(top)} of the {len(frame):,} are {percent(total[top.index].sum() / total.sum())} of the cost."
        )
    return Chart("The components that cost most", figure, summary)


def cost_by_budget(scenario: Scenario, dial: Dial, unlimited: Result[Plan], points: Sequence[Point]) -> Chart:
    figure = curve_figure(MODEL, scenario, dial, points, "cost", mark_changes=False)
    enough, least = (money(unlimited.figures[name], scenario.currency) for name in ("planned_spend", "cost"))
    summary = f"Spending more than {enough} on planned work gains nothing: the total cost is then {least}."
    if unsure := [point for point in points if point.result and intervals.drops_the_rule(point.result)]:
        marker = {"color": theme.ORANGE, "symbol": "square-open", "size": 13, "line": {"width": 2}}
        x, y = [point.value for point in unsure], [point.figure("cost") for point in unsure]
        figure.add_scatter(x=x, y=y, name="Needs unsure changes", mode="markers", marker=marker, hoverinfo="skip")
        summary += f" A budget of {money(max(x), scenario.currency)} or less forces changes that are not sure to pay."
    return Chart("Total cost against the budget for planned work", figure, summary)


def cost_by_life(scenario: Scenario, dial: Dial, points: Sequence[Point]) -> Chart:
    figure = curve_figure(MODEL, scenario, dial, points, "cost", mark_changes=False)
    ends = [(point.value, cost) for point in points if (cost := point.figure("cost")) is not None]
    summary = " ".join(
        f"With lives {percent(factor)} as long, the best plan costs {money(cost, scenario.currency)}."
        for factor, cost in ends[:: max(len(ends) - 1, 1)]
    )
    return Chart("Total cost if parts lasted longer or shorter", figure, summary)
