"""The main chart of a single part: what its other stocks would cost."""

import numpy as np
import pandas as pd

from core.base.fields import FRACTION
from core.base.words import listing, money, percent
from core.spares import Neighbours, Plan, Priced, Scenario, over_horizon, policy_words, stock_words, stocks_of
from pages.ui import theme
from pages.ui.charts import money_heading
from pages.ui.markup import label, wrapped
from pages.ui.theme import Chart
from pages.views.spares.storeroom import fill_words

STOCKOUT = f"Chance of running out ({FRACTION})"
FILL_RATE = f"Fill rate ({FRACTION})"


def cost_against_max(scenario: Scenario, plan: Plan, near: Priced) -> Chart:
    own = stocks_of(scenario, plan)[0]
    at, mins = near.spares.tolist().index(own.spares), near.spares - near.order_quantity
    # What is used costs the same at any stock, and would only flatten the curve.
    costs, fills = (near.cost - near.usage).tolist(), (1 - near.stockout).tolist()
    hover = [
        wrapped(
            f"{policy_words(scenario, own._replace(spares=most, order_quantity=most - least)).capitalize()}: "
            f"{money(cost, scenario.currency)}, fill rate {fill_words(fill)}"
        )
        for least, most, cost, fill in zip(mins.tolist(), near.spares.tolist(), costs, fills, strict=True)
    ]
    figure = theme.new_figure("Max", money_heading("Cost, without the parts used", scenario), showlegend=False)
    look = {"mode": "lines+markers", "line": {"color": theme.GREY}, "hovertext": hover, "hoverinfo": "text"}
    figure.add_scatter(x=near.spares, y=costs, **look)
    figure.add_scatter(
        x=[own.spares],
        y=[costs[at]],
        mode="markers+text",
        text=[label(f"Advised: fill rate {fill_words(fills[at])}")],
        textposition="top center",
        marker={"color": theme.RECOMMENDED, "size": 14, "symbol": "diamond"},
        hoverinfo="skip",
        cliponaxis=False,
    )
    figure.update_xaxes(dtick=1 if len(costs) > np.ptp(near.spares) else None, zeroline=False)
    figure.update_yaxes(range=[0, 1.1 * min(max(costs), 3 * costs[at]) or 1])
    others = [
        f"A max of {near.spares[other]:,} would cost {money(abs(costs[other] - costs[at]), scenario.currency)} "
        f"{'more' if costs[other] >= costs[at] else 'less, but breaks a limit'}."
        for other in (at - 1, at + 1)
        if other >= 0
    ]
    summary = f"Costs {over_horizon(scenario)}, with the min moving along with the max. {' '.join(others)}"
    table = {"Min": mins, "Max": near.spares, money_heading("Total cost", scenario): near.cost, FILL_RATE: fills}
    return Chart("Cost of a lower or higher max", figure, summary, pd.DataFrame(table))


def _words(stock: Priced) -> str:
    return stock_words(int(stock.standbys), int(stock.spares))


def cost_heatmap(scenario: Scenario, near: Neighbours) -> Chart:
    priced, cells = near.priced, list(np.ndindex(near.priced.row.shape))
    reasons = [listing(reason for reason, where in near.breaks.items() if where[cell]) for cell in cells]
    allowed = np.reshape([not reason for reason in reasons], priced.row.shape)
    best = (priced.standbys == near.chosen[0]) & (priced.spares == near.chosen[1])
    axes = {"x": priced.spares[0], "y": priced.standbys[:, 0], "xgap": 2, "ygap": 2, "hoverinfo": "skip"}
    figure = theme.new_figure("Spares", "Standbys", 340, showlegend=False)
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
        f"{_words(priced[cell]).capitalize()}: {money(float(priced.cost[cell]), scenario.currency)}. "
        f"Chance of running out: {percent(float(priced.stockout[cell]))}."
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
    summary = (
        f"The framed cell is best: {_words(priced[best][0])}, for {money(priced.cost[best].item(), scenario.currency)}."
    )
    if broken := [reason for reason, where in near.breaks.items() if where.any()]:
        summary += f" Grey cells break a limit ({', '.join(broken)})."
    table = _stocks_frame(scenario, priced[np.ones_like(best)]).assign(**{"Not allowed because": reasons})
    return Chart("Cost of each mix of standbys and spares", figure, summary, table)


def _short(amount: float) -> str:
    """At most five characters, to fit a cell on a phone."""
    rounded = float(f"{amount:.3g}")
    for size, letter in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if rounded >= size:
            return f"{rounded / size:.3g}{letter}"
    return f"{rounded:.{3 if rounded >= 1 else 2}g}"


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
