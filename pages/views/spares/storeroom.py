"""A whole storeroom: what to change, keep and buy, and what each part costs."""

import numpy as np
import pandas as pd

from core.base.words import count, listing, money, percent
from core.spares import MODEL, ON_DEMAND, Policy, Priced, Scenario, Stocks, over_horizon, policy_words, surplus
from pages.ui import theme
from pages.ui.charts import cost_bars, money_heading
from pages.ui.markup import label, wrapped
from pages.ui.theme import Chart

MOST_CHANGES_DRAWN = 8
MOST_PARTS_DRAWN = 15
MOST_OVERSTOCKED = 5


def part_name(scenario: Scenario, row: int) -> str:
    part = scenario.parts[row]
    return f"{part.description} ({part.name})" if part.description else part.name


def _policies(stocks: Stocks) -> list[Policy]:
    columns = (stocks.row, stocks.standbys, stocks.spares, stocks.order_quantity)
    return [Policy(*cells) for cells in zip(*(column.tolist() for column in columns), strict=True)]


def _levels(scenario: Scenario, stock: Policy) -> str:
    """For a narrow place: “3–8” for a min and a max, or “1 + 2” for standbys and spares."""
    if not scenario.reorders:
        return f"{stock.standbys:,} + {stock.spares:,}"
    least = stock.spares - stock.order_quantity
    levels = f"{least:,}–{stock.spares:,}" if least >= 0 else f"on demand, max {stock.spares:,}"
    return levels + (f" + {count(stock.standbys, 'standby')}" if stock.standbys else "")


def fill_words(fill_rate: float) -> str:
    """No usage is known well enough for more nines."""
    return "over 99.9 %" if 0.999 < fill_rate < 1 else percent(fill_rate)


def main_chart(scenario: Scenario, priced: Priced, today: Priced | None) -> Chart:
    """The changes that save most. With nothing to change, the parts that hold the most money."""
    stocks, prices = _policies(priced), np.array([scenario.parts[row].price for row in priced.row])
    value = prices * (priced.standbys + priced.held)
    key = "min–max" if scenario.reorders else "standbys + spares"
    before = stocks if today is None else _policies(today)
    if today is None or before == stocks:
        shown = np.argsort(-value, kind="stable")[:MOST_CHANGES_DRAWN].tolist()
        title, axis, amounts = "Where the money in stock is", "Money in stock", value
        kinds = {f"Advised {key}": shown}
        texts = [_levels(scenario, stock) for stock in stocks]
        summary = f"The bars show {len(shown)} of {count(len(stocks), 'part')}."
        summary += " Add today's plan under “Your data” to see what each change saves." if today is None else ""
    else:
        title, axis, amounts = "Changes that save most", f"Saving {over_horizon(scenario)}", today.cost - priced.cost
        changed = [at for at in np.argsort(-np.abs(amounts), kind="stable").tolist() if stocks[at] != before[at]]
        shown = sorted(changed[:MOST_CHANGES_DRAWN], key=lambda at: -amounts[at])
        way = np.sign(priced.standbys + priced.held - today.standbys - today.held)
        names = {1: "Keep more", -1: "Keep less", 0: "As many, kept differently"}
        kinds = {name: [at for at in shown if way[at] == sign] for sign, name in names.items()}
        texts = [
            f"{_levels(scenario, old)} → {_levels(scenario, new)}" for old, new in zip(before, stocks, strict=True)
        ]
        summary = f"Each bar gives today's {key}, then the advised."
        if len(changed) > len(shown):
            rest = money(float(f"{amounts[changed[len(shown) :]].sum():.2g}"), scenario.currency)
            summary += f" The rest, {count(len(changed) - len(shown), 'change')}, would save about {rest}."
    figure = theme.new_figure(
        money_heading(axis, scenario), "", min(theme.rows_height(len(shown)), 330), showlegend=True
    )
    for index, (kind, some) in enumerate(kinds.items()):
        figure.add_bar(
            x=amounts[some],
            y=[shown.index(at) for at in some],
            orientation="h",
            name=kind,
            marker=theme.fill(theme.SERIES[index], index),
            text=[label(texts[at]) for at in some],
            textposition="outside",
            textfont={"size": 12},
            constraintext="none",
            cliponaxis=False,
            hovertext=[
                wrapped(
                    f"{part_name(scenario, stocks[at].row)}: {policy_words(scenario, stocks[at])}. "
                    f"{axis}: {money(float(amounts[at]), scenario.currency)}."
                )
                for at in some
            ],
            hoverinfo="text",
        )
    parts = [scenario.parts[stocks[at].row] for at in shown]
    figure.update_layout(barmode="overlay", margin_r=70)
    figure.update_yaxes(theme.name_axis([part.description or part.name for part in parts], 20))
    return Chart(title, figure, summary)


def stock_list(scenario: Scenario, priced: Priced, today: Priced | None) -> pd.DataFrame:
    stocks, parts = _policies(priced), [scenario.parts[row] for row in priced.row]
    names = [part_name(scenario, stock.row) for stock in stocks]
    frame = pd.DataFrame(
        {"Part": [f"{name}, {part.option}" if part.option else name for name, part in zip(names, parts, strict=True)]}
    )
    if priced.standbys.any() or not scenario.reorders:
        frame["Standbys"] = priced.standbys
    if scenario.reorders:
        mins = (priced.spares - priced.order_quantity).tolist()
        frame["Min"] = [ON_DEMAND if least < 0 else f"{least:,}" for least in mins]
        frame["Max"] = [f"{most:,}" for most in priced.spares.tolist()]
        frame["Order quantity"] = [
            f"{stock.order_quantity:,}" if part.repair_cost is None else "repair"
            for stock, part in zip(stocks, parts, strict=True)
        ]
    else:
        frame["Spares"] = priced.spares
    if today is not None:
        frame["Today"] = [
            _levels(scenario, old) + (f" ({scenario.parts[old.row].option})" if old.row != new.row else "")
            for old, new in zip(_policies(today), stocks, strict=True)
        ]
    frame["Buy now"] = [
        f"{bought:,} for {money(amount, scenario.currency)}" if bought else None
        for bought, amount in zip(priced.bought.tolist(), priced.purchase.tolist(), strict=True)
    ]
    if scenario.reorders:
        frame["Fill rate"] = [fill_words(1 - short) for short in priced.stockout.tolist()]
    else:
        frame["Chance of running out"] = [percent(chance) for chance in priced.stockout.tolist()]
    return frame


def overstock_list(scenario: Scenario, priced: Priced) -> pd.DataFrame:
    """The most money first. The smallest amounts share the last row."""
    parts = [scenario.parts[row] for row in priced.row]
    extra = surplus(parts, priced)
    tied = extra * np.array([part.price for part in parts])
    order = [at for at in np.argsort(-tied, kind="stable").tolist() if extra[at]]
    shown = order if len(order) <= MOST_OVERSTOCKED else order[: MOST_OVERSTOCKED - 1]
    rows = [(part_name(scenario, priced.row[at]), f"{parts[at].on_hand:,}", extra[at], tied[at]) for at in shown]
    if rest := order[len(shown) :]:
        rows.append((f"{len(rest):,} more, in the CSV of min and max", "", extra[rest].sum(), tied[rest].sum()))
    frame = pd.DataFrame(rows, columns=["Part", "You have", "Too many", "Money tied up"])
    return frame.assign(**{"Money tied up": [money(amount, scenario.currency) for amount in frame["Money tied up"]]})


def _upgrade(scenario: Scenario, now: Policy, better: Policy) -> str:
    standbys, spares = better.standbys - now.standbys, better.spares - now.spares
    if better.row == now.row and min(standbys, spares) >= 0:
        return listing(count(more, f"more {noun}") for more, noun in ((standbys, "standby"), (spares, "spare")) if more)
    return f"Change to {policy_words(scenario, better)}"


def next_list(scenario: Scenario, now: Stocks, better: Stocks) -> pd.DataFrame:
    outlays, savings = (better.purchase - now.purchase).tolist(), (now.cost - better.cost).tolist()
    return pd.DataFrame(
        {
            "Part": [part_name(scenario, row) for row in now.row],
            "Buy": [_upgrade(scenario, *pair) for pair in zip(_policies(now), _policies(better), strict=True)],
            "Extra purchase": [money(outlay, scenario.currency) for outlay in outlays],
            "Lowers the total cost by": [money(saving, scenario.currency) for saving in savings],
        }
    )


def cost_by_part(scenario: Scenario, priced: Priced, kinds: list[str]) -> Chart:
    dearest = priced[np.argsort(-priced.cost, kind="stable")[:MOST_PARTS_DRAWN]]
    names = [scenario.parts[row].description or scenario.parts[row].name for row in dearest.row]
    figure = cost_bars(MODEL, scenario, names, {kind: getattr(dearest, kind).tolist() for kind in kinds})
    most, total = (money(float(cost), scenario.currency) for cost in (dearest.cost[0], priced.cost.sum()))
    summary = f"{names[0]} costs most: {most} of {total}."
    if len(priced.row) > len(names):
        summary += f" The {len(names)} dearest of {len(priced.row):,} parts are drawn; the CSV of costs has all."
    return Chart("Cost by part", figure, summary)
