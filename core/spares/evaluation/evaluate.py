"""Price a plan, and name the limits that it breaks."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.fields import entries
from ...base.results import Broken, Floats, Ints, Result, exceeds
from ...base.words import count, listing, money, number, percent, round_down, round_up
from ..scenario import Part, Plan, Scenario
from .pricing import cost_kinds, price_stocks
from .stocks import Policy, Priced

MUCH_STANDING = 0.05


def evaluate(scenario: Scenario, plan: Plan) -> Result[Plan]:
    """The expected cost of a plan over the horizon. A part that the plan leaves out has no stock."""
    scenario.check_plan(plan)
    priced = price_plan(scenario, plan)
    parts = [scenario.parts[row] for row in priced.row.tolist()]
    costs = {kind: float(getattr(priced, kind).sum()) for kind in cost_kinds(scenario)}
    purchase, space = float(priced.purchase.sum()), float(priced.space.sum())
    figures = {
        "cost": sum(costs.values()),
        "purchase": purchase,
        "downtime": float(priced.time_lost.sum()),
        **(_reorder_figures if scenario.reorders else _stockout_figures)(parts, priced),
        "space": space,
    }
    if scenario.downtime_model == "published" and not scenario.reorders:
        figures["exact_cost"] = float(price_plan(exactly(scenario), plan).cost.sum())
    broken = (*_shared_limits(scenario, purchase, space), *_own_limits(scenario, parts, priced))
    return Result("spares", plan, figures, costs, tuple(_notes(scenario, plan, parts, priced)), broken)


def _stockout_figures(parts: list[Part], priced: Priced) -> dict[str, Any]:
    return {"stockout": _by_name(parts, priced.stockout), "highest_stockout": float(priced.stockout.max())}


def _reorder_figures(parts: list[Part], priced: Priced) -> dict[str, Any]:
    rates, prices = np.array([(part.machines * part.failure_rate, part.price) for part in parts]).T
    return {
        "fill_rate": _by_name(parts, 1 - priced.stockout),
        "overall_fill_rate": 1 - float(np.average(priced.stockout, weights=rates if rates.any() else None)),
        "stock_value": float(prices @ (priced.standbys + priced.held)),
        "overstock": float(prices @ surplus(parts, priced)),
    }


def _by_name(parts: list[Part], values: Floats) -> dict[str, float]:
    return {part.name: value for part, value in zip(parts, values.tolist(), strict=True)}


def surplus(parts: list[Part], priced: Priced) -> Ints:
    """The units owned beyond those that the plan keeps."""
    owned = np.array([part.on_hand for part in parts], dtype=np.int64)
    return np.maximum(owned - priced.standbys - priced.spares, 0)


def exactly(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={"downtime_model": "exact"})


def stocks_of(scenario: Scenario, plan: Plan) -> list[Policy]:
    """For every part, in the order of the table."""
    listed = {stock.name: stock for stock in plan.stock}
    return [
        Policy(scenario.row_of(stock, rows) or 0, stock.standbys, stock.spares, stock.order_quantity or 1)
        if (stock := listed.get(name))
        else Policy(rows[0], 0, 0)
        for name, rows in scenario.grades().items()
    ]


def price_plan(scenario: Scenario, plan: Plan) -> Priced:
    return price_stocks(scenario, stocks_of(scenario, plan))


def typeable(total: float, digits: int = 10) -> float:
    """A limit that a sum meets, without the noise of adding: 0.1 + 0.2 gives 0.3."""
    return round_up(float(f"{total:.12g}"), digits)


def _shared_limits(scenario: Scenario, purchase: float, space: float) -> Iterator[Broken]:
    budget, capacity = scenario.budget, scenario.warehouse_capacity
    if budget is not None and exceeds(purchase, budget):
        over, limit = (money(amount, scenario.currency) for amount in (purchase - budget, budget))
        yield Broken(
            "budget", budget, purchase, typeable(purchase), f"Purchases are {over} over the budget of {limit}."
        )
    if capacity is not None and exceeds(space, capacity):
        message = f"The spares need a space of {number(space, 6)}, and the warehouse has {number(capacity, 6)}."
        yield Broken("warehouse_capacity", capacity, space, typeable(space), message)


def _own_limits(scenario: Scenario, parts: list[Part], priced: Priced) -> Iterator[Broken]:
    columns = (priced.standbys.tolist(), priced.spares.tolist(), priced.stockout.tolist(), priced.safe.tolist())
    for part, standbys, spares, chance, safe in zip(parts, *columns, strict=True):
        for noun, used, most in (("standby", standbys, part.max_standbys), ("spare", spares, part.max_spares)):
            if exceeds(used, most):
                message = f"“{part.title}” has {count(used, noun)}, and the most allowed is {most:,}."
                yield Broken(f"max_{noun}s", most, used, used, message)
        if not safe and scenario.reorders:
            message = (
                f"The fill rate of “{part.title}” is {percent(1 - chance)}, "
                f"and you ask for {percent(part.min_fill_rate or 0)}."
            )
            yield Broken("min_fill_rate", part.min_fill_rate, 1 - chance, nearest_fill_rate(chance), message)
        elif not safe:
            message = (
                f"The chance that “{part.title}” runs out is {percent(chance)}, "
                f"and you allow {percent(part.max_stockout or 0)}."
            )
            yield Broken("max_stockout", part.max_stockout, chance, round_up(chance, 3), message)


def nearest_fill_rate(short: float) -> float:
    """A short figure that a stock with this share of requests short does meet."""
    return round_down(round(1 - round_up(max(short, 1e-6), 3), 12), 9)


def _notes(scenario: Scenario, plan: Plan, parts: list[Part], priced: Priced) -> Iterator[str]:
    listed = {stock.name for stock in plan.stock}
    if unlisted := [part for part in parts if part.name not in listed]:
        yield f"The plan does not list {named(unlisted)}, so it was priced with no standbys or spares there."
    if slow := [part for part in parts if max(part.switch_time, part.swap_time) >= scenario.horizon]:
        yield (
            f"For {named(slow)}, “Time to switch to a standby” or “Time to fit a spare” is as long as the horizon or "
            "longer. Check that all three are in the same time unit."
        )
    if frail := [part for part in parts if part.failure_rate * max(part.switch_time, part.swap_time) > 5]:
        yield (
            f"For {named(frail)}, a changeover takes over five times as long as a unit lasts. Check that "
            "“Failure rate”, “Time to switch to a standby” and “Time to fit a spare” are in the same time unit."
        )
    yield from _unused_inputs(scenario)
    if scenario.reorders:
        yield from _reorder_notes(scenario, parts, priced)
    elif owned := [part for part, left in zip(parts, surplus(parts, priced).tolist(), strict=True) if left]:
        yield f"You own more of {named(owned)} than this plan keeps. The rest counts for no cost, space or value."


def _unused_inputs(scenario: Scenario) -> Iterator[str]:
    """What is filled in for the other supply is kept, and hidden on the page."""
    unused = [
        f"“{entry.label}”"
        for records in ([scenario], scenario.parts)
        for entry in entries(type(records[0])).values()
        if entry.when not in (None, ("supply", scenario.supply)) and entry.name not in ("description", "lumpy")
        if any(getattr(record, entry.name) != entry.default for record in records)
    ]
    if unused:
        yield f"Not used where parts are {'reordered' if scenario.reorders else 'bought once'}: {listing(unused)}."


def _reorder_notes(scenario: Scenario, parts: list[Part], priced: Priced) -> Iterator[str]:
    lost = zip(parts, priced.time_lost.tolist(), strict=True)
    if idle := [part for part, time in lost if time > MUCH_STANDING * part.machines * scenario.horizon]:
        yield (
            f"The machines of {named(idle)} stand over {percent(MUCH_STANDING)} of the time. Failures are taken to "
            "keep coming while they stand, which errs towards more stock."
        )
    if lumpy := [part for part in parts if part.lumpy]:
        yield (
            f"The usage of {named(lumpy)} is lumpy: it varies far more than chance explains. Expect a lower fill rate "
            "than shown, unless the bursts are planned jobs that you order for ahead."
        )
    if unused := [part for part in parts if not part.failure_rate]:
        yield f"The rate of {named(unused)} is 0, so nothing calls for stock. If it can fail at all, give it a rate."


def named(parts: list[Part]) -> str:
    return listing([f"“{part.title}”" for part in parts], 5)
