"""A plan as CSVs."""

import pandas as pd

from ...base.fields import FRACTION, MONEY, TIME
from ...base.results import Result
from ...base.words import heading
from ..evaluation.evaluate import price_plan, surplus
from ..evaluation.pricing import COSTS, cost_kinds
from ..evaluation.stocks import Priced
from ..scenario import Plan, Scenario
from ..tables import ON_DEMAND


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None
    priced = price_plan(scenario, result.plan)
    parts = [scenario.parts[row] for row in priced.row]

    def headed(label: str, unit: str) -> str:
        return heading(label, unit, scenario.time_unit, scenario.currency)

    names = {"Part": [part.name for part in parts], "Grade": [part.option for part in parts]}
    purchases = {
        "Already owned": [part.on_hand for part in parts],
        "To buy": priced.bought,
        headed("Price", MONEY): [part.price for part in parts],
        headed("Purchases", MONEY): priced.purchase,
        "Warehouse space": priced.space,
    }
    costs = {
        **{headed(COSTS[kind], MONEY): getattr(priced, kind) for kind in cost_kinds(scenario)},
        headed("Total cost", MONEY): priced.cost,
        headed("Downtime", TIME): priced.time_lost,
    }
    if not scenario.reorders:
        stocks = {"Standbys": priced.standbys, "Spares": priced.spares}
        risk = {headed("Chance of running out", FRACTION): priced.stockout}
        return {"purchase-list": pd.DataFrame(names | stocks | purchases | risk), "costs": pd.DataFrame(names | costs)}
    names = {"Part": names["Part"], "Description": [part.description for part in parts], "Grade": names["Grade"]}
    levels = {
        "Min": _mins(priced),
        "Max": priced.spares,
        "Order quantity": priced.order_quantity,
        "Standbys": priced.standbys,
        headed("Fill rate", FRACTION): 1 - priced.stockout,
    }
    extra = surplus(parts, priced)
    overstock = {"Overstocked by": extra, headed("Money tied up", MONEY): extra * [part.price for part in parts]}
    against: dict[str, object] = {}
    if scenario.plan is not None:
        today = price_plan(scenario, scenario.plan)
        against = {"Today's min": _mins(today), "Today's max": today.spares}
        against[headed("Saving", MONEY)] = today.cost - priced.cost
    frame = pd.DataFrame({**names, **levels, **purchases, **overstock, **against})
    return {"min-and-max": frame, "costs": pd.DataFrame(names | costs)}


def _mins(priced: Priced) -> list[int | str]:
    return [ON_DEMAND if least < 0 else least for least in (priced.spares - priced.order_quantity).tolist()]
