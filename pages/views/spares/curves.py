"""The best plan as one input varies: a part's rate or lead time, or the budget."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from core.base.fields import TIME
from core.base.results import Result
from core.base.words import money, number, percent
from core.modelling.dials import Dial
from core.spares import MODEL, Plan, Policy, Scenario, policy_words, stocks_of
from core.whatif.sweep import Point, sweep_frame
from pages.ui import theme
from pages.ui.charts import curve_figure
from pages.ui.markup import wrapped
from pages.ui.theme import Chart
from pages.views.spares.storeroom import part_name


def _over_cost(scenario: Scenario, dial: Dial, points: Sequence[Point], **upper: Any) -> go.Figure:
    """The total cost in a low panel, under one on the axis "y3" for what is decided."""
    figure = curve_figure(MODEL, scenario, dial, points, "cost", mark_changes=False)
    figure.update_traces(
        {"mode": "lines", "name": "Total cost", "line_color": theme.PURPLE}, selector={"name": "Best plan"}
    )
    return figure.update_layout(
        height=460,
        showlegend=True,
        yaxis={"domain": [0, 0.38], "rangemode": "tozero"},
        yaxis3={**upper, "domain": [0.46, 1], "fixedrange": True, "automargin": True, "zeroline": False},
    )


def budget_curve(scenario: Scenario, dial: Dial, unlimited: Result[Plan], points: Sequence[Point]) -> Chart:
    enough, least = (money(unlimited.figures[name], scenario.currency) for name in ("purchase", "cost"))
    summary = f"The total cost is least, at {least}, with purchases of {enough}. A larger budget would not be spent."
    if any(point.reason for point in points):
        own_limit = "at its least fill rate" if scenario.reorders else "within its allowed chance of running out"
        summary += f" At the crosses, no plan keeps every part {own_limit}."
    if not scenario.reorders:
        figure = curve_figure(MODEL, scenario, dial, points, "cost", mark_changes=False)
        return Chart("Cost against budget", figure.update_yaxes(rangemode="tozero"), summary)
    fills = {point.value: fill for point in points if (fill := point.figure("overall_fill_rate")) is not None}
    texts = [f"With {money(budget, scenario.currency)} to spend, {percent(fill)}" for budget, fill in fills.items()]
    figure = _over_cost(scenario, dial, points, title="Fill rate (%)")
    figure.add_scatter(
        x=list(fills),
        y=[100 * fill for fill in fills.values()],
        name="Fill rate",
        mode="lines+markers",
        line={"color": theme.RECOMMENDED},
        hovertext=[wrapped(text) for text in texts],
        hoverinfo="text",
        yaxis="y3",
        legendrank=0,
    )
    lead = f"{texts[0]} of requests are met from the shelf. " if texts else ""
    return Chart("Fill rate against money", figure, lead + summary)


def stock_curve(scenario: Scenario, dial: Dial, index: int, points: Sequence[Point]) -> Chart:
    """The best stock of part number `index` in steps, as one of its inputs varies."""
    plans = [point.result.plan if point.result else None for point in points]
    stocks = [stocks_of(scenario, plan)[index] if plan else None for plan in plans]
    values, texts = [point.value for point in points], [stock and policy_words(scenario, stock) for stock in stocks]
    hover = [
        wrapped(f"At {dial.show(point.value, scenario)}: {text or point.reason}")
        for point, text in zip(points, texts, strict=True)
    ]
    counts = _counts(scenario, stocks)
    every = [count for some in counts.values() for count in some if count is not None]
    high = max([1, *every])
    span = [-0.05 * high, 1.2 * high]
    figure = _over_cost(scenario, dial, points, title="Units", range=span, dtick=1 if high < 8 else None)
    for at, (kind, some) in enumerate(counts.items()):
        line = {"shape": "hvh", "color": theme.SERIES[at], "dash": theme.DASHES[at], "width": 3}
        look = {"mode": "lines", "line": line, "hovertext": hover, "hoverinfo": "text", "legendrank": at}
        figure.add_scatter(x=values, y=some, name=kind, yaxis="y3", **look)
    name, rows = list(scenario.grades().items())[index]
    table = sweep_frame(MODEL, scenario, [dial.heading(scenario)], points)
    details = {"Part": name, "Grade": [stock and scenario.parts[stock.row].option for stock in stocks], **counts}
    for at, (heading, cells) in enumerate(details.items(), 1):
        table.insert(at, heading, pd.Series(cells, table.index, dtype=object))
    summary = f"{part_name(scenario, rows[0])}. {_steady_range(scenario, dial, values, texts)}"
    if len(scenario.grades()) > 1:
        summary += " The cost is that of the whole storeroom, planned anew."
    return Chart(f"Best stock against {dial.label.lower()}", figure, summary, table)


def _counts(scenario: Scenario, stocks: list[Policy | None]) -> dict[str, list[int | None]]:
    standbys, spares = ([getattr(stock, kind, None) for stock in stocks] for kind in ("standbys", "spares"))
    if not scenario.reorders:
        return {"Standbys": standbys, "Spares": spares}
    # Ordering on demand has no min to draw.
    mins = [least if stock and (least := stock.spares - stock.order_quantity) >= 0 else None for stock in stocks]
    return {"Max": spares, "Min": mins} | ({"Standbys": standbys} if any(standbys) else {})


def _steady_range(scenario: Scenario, dial: Dial, values: list[float], texts: list[str | None]) -> str:
    low = high = values.index(dial.current or 0)
    if (best := texts[low]) is None:
        return f"The best stock at each {dial.label.lower()}."
    while low > 0 and texts[low - 1] == best:
        low -= 1
    while high + 1 < len(values) and texts[high + 1] == best:
        high += 1
    start = dial.show(values[low], scenario) if dial.unit == TIME else number(values[low])
    span = f"from about {start} to {dial.show(float(f'{values[high]:.3g}'), scenario)}"
    if low == high:
        span = f"only near today's {dial.show(float(f'{values[low]:.3g}'), scenario)}"
    return f"The best stock is {best}, {span}."
