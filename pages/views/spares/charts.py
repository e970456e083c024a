"""The charts and tables of the Spares page."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.base.fields import FRACTION
from core.base.results import Result
from core.base.words import count, listing, money, number, percent
from core.modelling.dials import Dial
from core.spares import MODEL, Neighbours, Plan, Priced, Scenario, stock_words
from core.whatif.sweep import Point, sweep_frame
from pages.ui import theme
from pages.ui.charts import cost_bars, curve_figure, money_heading
from pages.ui.markup import wrapped
from pages.ui.theme import Chart

MOST_PARTS_DRAWN = 15
STOCKOUT = f"Chance of running out ({FRACTION})"


def _words(stock: Priced) -> str:
    return stock_words(int(stock.standbys), int(stock.spares))


def _upgrade(scenario: Scenario, now: Priced, better: Priced) -> str:
    standbys, spares = int(better.standbys - now.standbys), int(better.spares - now.spares)
    if better.row == now.row and min(standbys, spares) >= 0:
        return listing(count(more, f"more {noun}") for more, noun in ((standbys, "standby"), (spares, "spare")) if more)
    return f"Change to {stock_words(int(better.standbys), int(better.spares), scenario.parts[better.row].option)}"


def _money(scenario: Scenario, amount: object) -> str:
    return money(np.asarray(amount).item(), scenario.currency)


def _about(scenario: Scenario, row: int) -> str:
    """The start of a caption, which in a storeroom says whose chart it is."""
    return f"{scenario.parts[row].title}. " if len(scenario.parts) > 1 else ""


def stock_list(scenario: Scenario, priced: Priced, today: Priced | None) -> pd.DataFrame:
    parts = [scenario.parts[row] for row in priced.row]
    frame = pd.DataFrame({"Part": [part.title for part in parts], "Standbys": priced.standbys, "Spares": priced.spares})
    if today is not None:
        grades = [
            scenario.parts[row].option if row != own else None for row, own in zip(today.row, priced.row, strict=True)
        ]
        stocks = zip(today.standbys, today.spares, grades, strict=True)
        frame["Today"] = [
            f"{standbys} + {spares}" + (f" ({grade})" if grade else "") for standbys, spares, grade in stocks
        ]
    frame["To buy"] = [
        f"{bought:,} for {_money(scenario, amount)}" if bought else None
        for bought, amount in zip(priced.bought, priced.purchase, strict=True)
    ]
    frame["Chance of running out"] = [percent(chance) for chance in priced.stockout.tolist()]
    return frame


def next_list(scenario: Scenario, now: Priced, better: Priced) -> pd.DataFrame:
    if not len(now.row):
        reason = "No further unit would save more than it costs"
        return pd.DataFrame(
            {"Nothing": [reason + ("." if scenario.warehouse_capacity is None else " and also fit the warehouse.")]}
        )
    outlays, savings = better.purchase - now.purchase, now.cost - better.cost
    return pd.DataFrame(
        {
            "Part": [scenario.parts[row].name for row in now.row],
            "Buy": [_upgrade(scenario, now[index], better[index]) for index in range(len(now.row))],
            "Extra purchase": [_money(scenario, outlay) for outlay in outlays],
            "Saves, after its price": [_money(scenario, saving) for saving in savings],
        }
    )


def cost_by_part(scenario: Scenario, priced: Priced) -> Chart:
    dearest = priced[np.argsort(-priced.cost, kind="stable")[:MOST_PARTS_DRAWN]]
    names = [scenario.parts[row].name for row in dearest.row]
    figure = cost_bars(MODEL, scenario, names, {kind: getattr(dearest, kind).tolist() for kind in MODEL.costs})
    summary = f"{names[0]} costs most: {_money(scenario, dearest.cost[0])} of {_money(scenario, priced.cost.sum())}."
    if len(priced.row) > len(names):
        summary += f" The {len(names)} dearest of {len(priced.row):,} parts are drawn; the CSV of costs has all."
    return Chart("Cost by part", figure, summary)


def budget_curve(scenario: Scenario, dial: Dial, unlimited: Result[Plan], points: Sequence[Point]) -> Chart:
    figure = curve_figure(MODEL, scenario, dial, points, "cost", mark_changes=False)
    figure.update_yaxes(rangemode="tozero")
    enough, least = (_money(scenario, unlimited.figures[name]) for name in ("purchase", "cost"))
    summary = f"The total cost is least, at {least}, with purchases of {enough}. A larger budget would not be spent."
    if any(point.reason for point in points):
        summary += " At the crosses, no plan keeps every part within its allowed chance of running out."
    return Chart("Cost against budget", figure, summary)


def rate_curve(scenario: Scenario, dial: Dial, index: int, points: Sequence[Point]) -> Chart:
    """The best stock of part number `index` in steps, over the total cost."""
    stocks = [point.result.plan.stock[index] if point.result and point.result.plan else None for point in points]
    rates = [point.value for point in points]
    counts = {kind: [getattr(stock, kind.lower(), None) for stock in stocks] for kind in ("Standbys", "Spares")}
    texts = [stock_words(stock.standbys, stock.spares, stock.option) if stock else None for stock in stocks]
    hover = [
        wrapped(f"At {dial.show(point.value, scenario)}: {text or point.reason}")
        for point, text in zip(points, texts, strict=True)
    ]
    figure = curve_figure(MODEL, scenario, dial, points, "cost", mark_changes=False)
    figure.update_traces(
        {"mode": "lines", "name": "Total cost", "line_color": theme.PURPLE}, selector={"name": "Best plan"}
    )
    for at, (kind, values) in enumerate(counts.items()):
        line = {"shape": "hvh", "color": theme.SERIES[at], "dash": theme.DASHES[at], "width": 3}
        figure.add_scatter(
            x=rates,
            y=values,
            name=kind,
            mode="lines",
            line=line,
            hovertext=hover,
            hoverinfo="text",
            yaxis="y3",
            legendrank=at,
        )
    most = max((value for values in counts.values() for value in values if value), default=1)
    upper = {"title": "Best number", "domain": [0.46, 1], "range": [-0.05 * most, 1.2 * most], "dtick": 1 + most // 8}
    figure.update_layout(
        height=460,
        showlegend=True,
        yaxis={"domain": [0, 0.38], "rangemode": "tozero"},
        yaxis3={**upper, "fixedrange": True, "automargin": True, "zeroline": False},
    )
    table = sweep_frame(MODEL, scenario, [dial.heading(scenario)], points)
    details = {"Part": list(scenario.grades())[index], "Grade": [stock and stock.option for stock in stocks], **counts}
    for at, (name, cells) in enumerate(details.items(), 1):
        table.insert(at, name, pd.Series(cells, table.index, dtype=object))
    return Chart("Best stock against failure rate", figure, _rate_summary(scenario, dial, index, rates, texts), table)


def _rate_summary(scenario: Scenario, dial: Dial, index: int, rates: list[float], texts: list[str | None]) -> str:
    low = high = rates.index(dial.current or 0)
    if texts[low] is None:
        return "The best stock at each failure rate."
    while low > 0 and texts[low - 1] == texts[high]:
        low -= 1
    while high + 1 < len(rates) and texts[high + 1] == texts[low]:
        high += 1
    span = (
        f"from about {number(rates[low])} to {dial.show(rates[high], scenario)}"
        if low < high
        else "only near today's rate"
    )
    names = list(scenario.grades())
    if len(names) == 1:
        return f"Keeping {texts[low]} is best {span}."
    return (
        f"{names[index]}. Keeping {texts[low]} is best {span}. The cost is that of the whole storeroom, planned anew."
    )


def cost_heatmap(scenario: Scenario, near: Neighbours) -> Chart:
    priced, cells = near.priced, list(np.ndindex(near.priced.row.shape))
    reasons = [listing(reason for reason, where in near.breaks.items() if where[cell]) for cell in cells]
    allowed = np.reshape([not reason for reason in reasons], priced.row.shape)
    best = (priced.standbys == near.chosen[0]) & (priced.spares == near.chosen[1])
    axes = {"x": priced.spares[0], "y": priced.standbys[:, 0], "xgap": 2, "ygap": 2, "hoverinfo": "skip"}
    figure = theme.new_figure("Spares", "Standbys", 380, showlegend=False)
    figure.add_heatmap(
        z=np.where(allowed, np.nan, 0), colorscale=[[0, theme.FAINT], [1, theme.FAINT]], showscale=False, **axes
    )
    figure.add_heatmap(
        z=np.where(allowed, priced.cost, np.nan),
        colorscale=theme.SCALE,
        colorbar=theme.colour_bar(figure, money_heading("Expected cost", scenario)),
        **axes,
    )
    hover = [
        f"{_words(priced[cell]).capitalize()}: {_money(scenario, priced.cost[cell])}."
        + (f" Not allowed: {reason}." if reason else "")
        for cell, reason in zip(cells, reasons, strict=True)
    ]
    figure.add_scatter(
        x=priced.spares.ravel(),
        y=priced.standbys.ravel(),
        mode="text",
        text=[_short(cost) for cost in priced.cost.ravel().tolist()],
        textfont={"color": np.where(allowed, theme.INK, theme.GREY).ravel().tolist(), "size": 11},
        hovertext=[wrapped(text) for text in hover],
        hoverinfo="text",
    )
    y, x = near.chosen
    figure.add_shape(
        type="rect", x0=x - 0.5, x1=x + 0.5, y0=y - 0.5, y1=y + 0.5, line={"color": theme.BLUE, "width": 4}
    )
    for update, values in ((figure.update_xaxes, priced.spares), (figure.update_yaxes, priced.standbys)):
        update(
            dtick=1,
            ticks="",
            showgrid=False,
            zeroline=False,
            range=[values.min() - 0.55, values.max() + 0.55],
        )
    summary = f"The framed cell is best: {_words(priced[best][0])}, for {_money(scenario, priced.cost[best])}."
    if broken := [reason for reason, where in near.breaks.items() if where.any()]:
        summary += f" Grey cells break a limit ({', '.join(broken)})"
        summary += ", given the other parts' stock." if len(scenario.grades()) > 1 else "."
    table = _stocks_frame(scenario, priced[np.ones_like(best)]).assign(**{"Not allowed because": reasons})
    return Chart("Cost of each mix of standbys and spares", figure, _about(scenario, priced.row[0, 0]) + summary, table)


def _short(amount: float) -> str:
    """At most five characters, to fit a cell on a phone."""
    rounded = float(f"{amount:.3g}")
    for size, letter in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if rounded >= size:
            return f"{rounded / size:.3g}{letter}"
    return f"{rounded:.{3 if rounded >= 1 else 2}g}"


def stockout_curve(scenario: Scenario, own: Priced, path: Priced) -> Chart:
    part, units = scenario.parts[own.row], path.standbys + path.spares
    at = int(np.flatnonzero(units == own.standbys + own.spares)[0])
    chances = [percent(chance) for chance in path.stockout.tolist()]
    hover = [f"{_words(path[index]).capitalize()}: {chance}" for index, chance in enumerate(chances)]
    figure = theme.new_figure("Standbys and spares together", "Chance of running out (%)", 380, showlegend=True)
    look = {"x": units, "y": 100 * path.stockout, "hovertext": hover, "hoverinfo": "text"}
    figure.add_scatter(**look, mode="lines+markers", line={"color": theme.GREY}, showlegend=False)
    figure.add_scatter(
        x=[units[at]],
        y=[100 * path.stockout[at]],
        mode="markers+text",
        name="Recommended",
        text=[chances[at]],
        textposition="top right",
        marker={"color": theme.RECOMMENDED, "size": 14, "symbol": "diamond"},
        hoverinfo="skip",
        cliponaxis=False,
    )
    if part.max_stockout is not None:
        line = {"color": theme.RED, "dash": "dash"}
        cap = [100 * part.max_stockout] * 2
        figure.add_scatter(x=units[[0, -1]], y=cap, mode="lines", line=line, name="Allowed", hoverinfo="skip")
    figure.update_xaxes(dtick=1 + units[-1] // 12, zeroline=False)
    figure.update_yaxes(rangemode="tozero", exponentformat="e")
    more = count(int(units[at + 1] - units[at]), "more spare")
    summary = f"With {_words(own)} the chance is {chances[at]}. With {more} it would be {chances[at + 1]}."
    return Chart(
        "Chance of running out against stock",
        figure,
        _about(scenario, int(own.row)) + summary,
        _stocks_frame(scenario, path),
    )


def _stocks_frame(scenario: Scenario, stocks: Priced) -> pd.DataFrame:
    part = scenario.parts[stocks.row[0]]
    return pd.DataFrame(
        {
            "Part": part.name,
            "Grade": part.option,
            "Standbys": stocks.standbys,
            "Spares": stocks.spares,
            money_heading("Expected cost", scenario): stocks.cost,
            STOCKOUT: stocks.stockout,
        }
    )
