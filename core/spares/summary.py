"""A plan in words, and as CSVs."""

import pandas as pd

from ..base.fields import FRACTION, MONEY, TIME
from ..base.results import Result
from ..base.words import count, heading, money, percent
from .evaluation.evaluate import price_plan, stocks_of
from .evaluation.pricing import COSTS
from .scenario import Plan, Scenario


def counted(standbys: int, spares: int) -> tuple[str, str]:
    return count(standbys, "standby") if standbys else "no standby", count(spares, "spare") if spares else "no spares"


def stock_words(standbys: int, spares: int, option: str | None = None) -> str:
    """“3 standbys and 2 spares”."""
    return " and ".join(counted(standbys, spares)) + (f" of grade “{option}”" if option else "")


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    stock, figures = result.plan.stock, result.figures
    standbys, spares = counted(sum(each.standbys for each in stock), sum(each.spares for each in stock))
    action = f"Install {standbys} and stock {spares}"
    cost = money(figures.get("exact_cost", figures["cost"]), scenario.currency)
    costs = f"{'That really costs' if 'exact_cost' in figures else 'Expect a total cost of'} {cost}"
    if len(stock) > 1:
        purchase = money(figures["purchase"], scenario.currency)
        buying = f"buying for {purchase}" if figures["purchase"] else "at no purchase cost"
        return f"{action} across {count(len(stock), 'part')}, {buying}. {costs}, lost production included."
    grade = f", using grade “{stock[0].option}”" if len(scenario.parts) > 1 and stock[0].option else ""
    return f"{action}{grade}. {costs}, and the chance of running out is {percent(figures['highest_stockout'])}."


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    return {
        scenario.parts[row].name: stock_words(standbys, spares, scenario.parts[row].option)
        for row, standbys, spares in stocks_of(scenario, plan)
    }


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None
    priced = price_plan(scenario, result.plan)
    parts = [scenario.parts[row] for row in priced.row]

    def headed(label: str, unit: str) -> str:
        return heading(label, unit, scenario.time_unit, scenario.currency)

    names = {"Part": [part.name for part in parts], "Grade": [part.option for part in parts]}
    purchases = {
        "Standbys": priced.standbys,
        "Spares": priced.spares,
        "Already owned": [part.on_hand for part in parts],
        "To buy": priced.bought,
        headed("Price", MONEY): [part.price for part in parts],
        headed("Purchases", MONEY): priced.purchase,
        "Warehouse space": priced.space,
        headed("Chance of running out", FRACTION): priced.stockout,
    }
    costs = {
        **{headed(label, MONEY): getattr(priced, kind) for kind, label in COSTS.items()},
        headed("Total cost", MONEY): priced.cost,
        headed("Downtime", TIME): priced.time_lost,
    }
    return {"purchase-list": pd.DataFrame({**names, **purchases}), "costs": pd.DataFrame({**names, **costs})}
