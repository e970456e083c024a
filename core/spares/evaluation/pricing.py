"""What a stock of a part costs under either supply: for the stocks of a plan, or for every stock worth trying."""

from collections.abc import Sequence

from ..scenario import Scenario
from . import bought_once, reordered
from .stocks import Policy, Priced, Stocks

COSTS = {
    "purchase": "Purchases",
    "holding": "Holding spares",
    "maintenance": "Maintenance stops",
    "downtime": "Lost production",
    "usage": "Parts used and repaired",
    "ordering": "Placing orders",
}


def cost_kinds(scenario: Scenario) -> list[str]:
    """A storeroom that reorders pays for what it uses and keeps. What it buys now only counts against the budget."""
    absent = ("purchase",) if scenario.reorders else ("usage", "ordering")
    return [kind for kind in COSTS if kind not in absent]


def price_stocks(scenario: Scenario, stocks: Sequence[Policy]) -> Priced:
    """One value for each, in their order."""
    return (reordered.price_stocks if scenario.reorders else bought_once.price_stocks)(scenario, stocks)


def worthwhile(scenario: Scenario) -> Stocks:
    """Safe stocks that cost less than the smaller safe stocks of their row. No best plan needs another."""
    return (reordered.worthwhile if scenario.reorders else bought_once.worthwhile)(scenario)
