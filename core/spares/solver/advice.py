"""What a user should know about the best plan: above all, which of their own limits holds it back."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from ...base.results import Floats, Result, exceeds
from ...base.words import listing, money, number
from ..evaluation.evaluate import named
from ..evaluation.pricing import worthwhile
from ..evaluation.stocks import Stocks
from ..scenario import Part, Plan, Scenario
from ..scenario.search_range import most_likely


def advice(scenario: Scenario, result: Result[Plan], chosen: Stocks, unlimited: Stocks) -> Iterator[str]:
    """`unlimited` is the best plan without the budget and the warehouse."""
    parts = [scenario.parts[row] for row in chosen.row.tolist()]
    if scenario.reorders:
        yield from _shared_limits(scenario, result, unlimited)
        yield from _own_limits(scenario, chosen[chosen.cost == unlimited.cost])
        unpriced = scenario.usual_order_cost is None and all(part.order_cost is None for part in parts)
        if unpriced and any(part.repair_cost is None for part in parts):
            yield "No cost of an order is given, so ordering one at a time seems free. Set “Usual cost of an order”."
        return
    if "exact_cost" in result.figures:
        claimed, real = (money(result.figures[name], scenario.currency) for name in ("cost", "exact_cost"))
        yield f"The published formula prices this plan at {claimed}. It really costs {real}. Use the exact formula."
    if short := [part for part in parts if result.figures["stockout"][part.name] > 0.5]:
        yield (
            f"With this plan, {named(short)} will more likely than not run out before the horizon ends. "
            "If you could reorder sooner than that, shorten the horizon."
        )


def _shared_limits(scenario: Scenario, result: Result[Plan], unlimited: Stocks) -> Iterator[str]:
    purchase, space = float(unlimited.purchase.sum()), float(unlimited.space.sum())
    needs = {}
    if exceeds(purchase, scenario.budget):
        needs["the budget"] = f"a budget of {money(purchase, scenario.currency)}"
    if exceeds(space, scenario.warehouse_capacity):
        needs["the warehouse"] = f"a capacity of {number(space, 6)}"
    saving = result.figures["cost"] - float(unlimited.cost.sum())
    if needs and saving > 1e-9 * result.figures["cost"]:
        yield (
            f"This plan is held back by {listing(needs)}. With {listing(needs.values())}, "
            f"the total cost would be {money(saving, scenario.currency)} lower."
        )


def _own_limits(scenario: Scenario, unlimited: Stocks) -> Iterator[str]:
    """Of the parts that the shared limits leave alone."""
    parts = [scenario.parts[row] for row in unlimited.row.tolist()]
    limits: dict[Literal["max_spares", "max_standbys"], str] = {"max_spares": "spares", "max_standbys": "standbys"}
    for field, noun in limits.items():
        looser = {
            at: part.model_copy(update={field: most})
            for at, part in enumerate(parts)
            if (most := _raised(scenario, part, field, int(unlimited.standbys[at])))
        }
        if looser:
            pays = _least_costs(scenario, list(looser.values())) < unlimited.cost[list(looser)] * (1 - 1e-9)
            if held := [part for part, paying in zip(looser.values(), pays.tolist(), strict=True) if paying]:
                yield f"“Most {noun}” holds back {named(held)}: more would cost less in all."


def _raised(scenario: Scenario, part: Part, field: str, standbys: int) -> int | None:
    """A higher limit to try. No standbys at all is a fact about the machine, not a limit to raise."""
    if field == "max_standbys":
        return standbys + 1 if standbys and standbys == part.max_standbys else None
    # One more does nothing for a part that is far short of a lead time's demand.
    return None if part.max_spares is None else max(part.max_spares + 1, most_likely(scenario.in_lead_time(part)))


def _least_costs(scenario: Scenario, parts: list[Part]) -> Floats:
    stocks = worthwhile(scenario.model_copy(update={"parts": tuple(parts), "budget": None, "warehouse_capacity": None}))
    least = np.full(len(parts), np.inf)
    np.minimum.at(least, stocks.row, stocks.cost)
    return least
